"""Whole drawings: versions, encodings, xrefs and damage."""

import math
import random

import ezdxf
import pytest
from ezdxf.math import Matrix44

import bimcheck
from sample_models import plant_drawings
from sample_models.drafting import Draft
from tests.drawing_helpers import DEFAULTS, FOUR, ONE, STUDS, audit_draft, embed_of, floor
from tests.helpers import Result, near, same_figures, write_toml


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_old_and_new_versions_are_read_and_marked_up_as_text_or_binary(version, form, tmp_path):
    draft = floor(version=version)
    draft.insert(FOUR, (10, 40), mark="Ä-1 %%c^J", **STUDS)
    record = embed_of(draft, dxf={"units": "in"}, form=form, out=tmp_path)
    assert record["geometry"]["edge_min"] == near(7) and record["mark"].startswith("Ä-1")
    assert ezdxf.readfile(tmp_path / "plan.checked.dxf").query('TEXT[layer ? "BIMCHECK.*"]')


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r")]
)
def test_a_drawing_is_read_in_any_encoding_and_with_any_line_end(encoding, newline, tmp_path):
    draft = floor()
    draft.insert(FOUR, (10, 40), mark="Ä-1", **STUDS)
    path = draft.write(tmp_path / "PLAN.DXF")
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", newline).encode(encoding))
    assert bimcheck.audit(tmp_path).records[0]["mark"] == "Ä-1"


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("share", [0.3, 0.9, 0.999])
def test_a_drawing_that_is_cut_short_is_refused(form, share, tmp_path):
    path = floor().write(tmp_path / "cut.dxf", form)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    results = bimcheck.audit(path)
    assert results.exit_code == 2 and "cut short" in results.errors[0]


def test_an_xref_is_read_once_and_a_missing_one_is_reported(tmp_path):
    base, top = floor(), Draft()
    base.insert(ONE, (100, 60), mark="OLD", **STUDS)
    top.document.add_xref_def(r"P:\job\Base.dwg", "Base")
    top.space.add_blockref("Base", (1000, 0))
    top.insert(FOUR, (1010, 40), mark="NEW", **STUDS)
    top.write(tmp_path / "top.dxf")
    (alone,) = map(Result, bimcheck.audit(tmp_path).records)
    assert alone["status"] == "incomplete" and "Base.dwg" in alone.messages
    base.write(tmp_path / "base.DXF")
    found = {r["mark"]: r["geometry"]["edge_min"] for r in bimcheck.audit(tmp_path).records}
    assert found == {"NEW": near(7), "OLD": near(60)}


def test_each_drawing_has_its_own_coordinates_and_settings(tmp_path):
    for unit in ("in", "mm"):
        draft = floor(unit)
        draft.insert(FOUR, (40, 40), **STUDS)
        draft.document.header["$INSUNITS"] = 0
        draft.write(tmp_path / f"{unit}.dxf")
    table = {"units": "in", "drawing": [{"file": "mm.*", "units": "mm"}]}
    write_toml(tmp_path / "bimcheck.toml", defaults=DEFAULTS, dxf=table)
    first, second = bimcheck.audit(tmp_path).records
    same_figures(first, second)
    assert first["status"] != "fail"


@pytest.mark.parametrize("seed", range(2))
def test_moving_and_turning_a_drawing_changes_nothing(seed):
    rng = random.Random(seed)
    draft = plant_drawings.exploded("in")
    before = audit_draft(draft).records
    matrix = Matrix44.z_rotate(rng.uniform(0, math.tau)) @ Matrix44.translate(
        rng.uniform(-1e6, 1e6), 4e5, 0
    )
    for entity in draft.space:
        entity.transform(matrix)

    def order(record):
        return record["mark"], round(record["geometry"]["edge_min"], 1)

    after = audit_draft(draft).records
    for a, b in zip(sorted(before, key=order), sorted(after, key=order), strict=True):
        same_figures(a, b, rel=0.005)
