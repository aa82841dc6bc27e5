"""Whole drawings: the samples, units, versions, xrefs, damage and the marked-up copy."""

import shutil
from pathlib import Path

import ezdxf
import pytest

import bimcheck
from sample_models.drafting import Draft
from sample_models.embeds import embed
from tests.drawing_helpers import DEFAULTS, FOUR, ONE, STUDS, embed_of, floor, refusal
from tests.helpers import PLANT, ROOT, Result, at, design, near, run, same_figures, slab, write_toml

DRAWINGS = ROOT / "sample_models" / "drawings"


@pytest.fixture(scope="module")
def modelled():
    return {record["id"]: record for record in bimcheck.audit(PLANT, remedies="none").records}


@pytest.mark.parametrize("style", ["blocks", "exploded"])
@pytest.mark.parametrize("unit", ["in", "mm"])
def test_the_drawn_floor_equals_the_modelled_one(style, unit, modelled):
    results = bimcheck.audit(
        DRAWINGS / f"floor_{style}_{unit}.dxf", config=DRAWINGS / "bimcheck.toml", remedies="none"
    )
    assert len(results.records) == 20 and not results.data["warnings"]
    for record in results.records:
        # The two formats draw the round sleeve with different chords.
        same_figures(record, modelled[record["id"]], rel=0.01)


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_versions(version, form, tmp_path):
    draft = floor(version=version)
    draft.insert(FOUR, (10, 40), mark="Ä-1 %%c^J", **STUDS)
    record = embed_of(draft, dxf={"units": "in"}, form=form, out=tmp_path)
    assert record["geometry"]["edge_min"] == near(7) and record["mark"].startswith("Ä-1")
    assert ezdxf.readfile(tmp_path / "plan.checked.dxf").query('TEXT[layer ? "BIMCHECK.*"]')


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r")]
)
def test_encodings(encoding, newline, tmp_path):
    draft = floor()
    draft.insert(FOUR, (10, 40), mark="Ä-1", **STUDS)
    path = draft.write(tmp_path / "PLAN.DXF")
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", newline).encode(encoding))
    assert bimcheck.audit(tmp_path).records[0]["mark"] == "Ä-1"


@pytest.mark.parametrize(
    ("drawn", "code"), [("in", 0), ("in", 4), ("in", 6), ("mm", 1), ("mm", 6), ("ft", 1), ("m", 4)]
)
def test_unknown_or_absurd_units_are_refused_until_set(drawn, code):
    draft = floor(drawn)
    draft.insert(FOUR, (10, 40), **STUDS)
    draft.document.header["$INSUNITS"] = code
    assert "units = " in refusal(draft)
    assert embed_of(draft, dxf={"units": drawn})["geometry"]["edge_min"] == near(7)


def test_dimension_text_exposes_a_wrong_unit_or_a_false_distance():
    draft = floor()
    draft.insert(FOUR, (10, 40), **STUDS)
    for end, text in ((240, "20'-0\""), (120, "10'-0\""), (7, '4"')):
        draft.space.add_linear_dim((0, -20), (0, 37), (end, 37), text=text).render()
    assert "not-to-scale" in embed_of(draft).codes
    draft.document.header["$INSUNITS"] = 5
    assert 'units = "in"' in refusal(draft)


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("share", [0.3, 0.9, 0.999])
def test_a_file_cut_short(form, share, tmp_path):
    path = floor().write(tmp_path / "cut.dxf", form)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    results = bimcheck.audit(path)
    assert results.exit_code == 2 and "cut short" in results.errors[0]


@pytest.mark.parametrize(
    ("levels", "copies", "words"), [(0, 1, "itself"), (12, 10, "open out"), (500, 1, "deep")]
)
def test_circular_and_runaway_blocks(levels, copies, words):
    draft = floor()
    for level in range(levels + 1):
        block = draft.document.blocks.new(f"B{level}")
        block.add_circle((0, 0), 1)
        for _ in range(copies if level or not levels else 0):
            block.add_blockref(f"B{max(level - 1, 0)}", (0, 0))
    draft.space.add_blockref(f"B{levels}", (0, 0))
    assert words in refusal(draft)


def test_an_xref_is_read_once_and_missed_aloud(tmp_path):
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


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (FOUR, None),
        (design(3, 2, 6, 0.75), "anchor count"),
        (design(2, 2, 6, 0.5), "anchor size"),
        (design(2, 2, 7, 0.75), "spacing"),
        (design(2, 2, 6, 0.75, 8), "embedment 6 in"),
    ],
)
def test_a_drawing_is_held_against_the_model(other, words, tmp_path):
    draft, model = floor(), slab()
    draft.insert(FOUR, (40, 40), mark="EP-1", **STUDS)
    embed(model, "EP-1", other, at())
    records = bimcheck.audit(
        [draft.write(tmp_path / "a.dxf"), model.write(tmp_path / "a.ifc")]
    ).records
    for record in map(Result, records):
        assert ("drawing-differs" in record.codes) == bool(words)
        assert (words or "") in record.messages


def test_the_marked_up_copy(tmp_path):
    original = shutil.copy(DRAWINGS / "floor_blocks_mm.dxf", tmp_path)
    options = {"config": DRAWINGS / "bimcheck.toml", "out": tmp_path}
    results = bimcheck.audit(tmp_path, **options)
    assert Path(original).read_bytes() == (DRAWINGS / "floor_blocks_mm.dxf").read_bytes()
    copy = ezdxf.readfile(tmp_path / "floor_blocks_mm.checked.dxf")
    assert not copy.audit().has_errors
    clouds = copy.modelspace().query('LWPOLYLINE[layer=="BIMCHECK-FAIL"]')
    assert len(clouds) == results.counts["fail"] > 0
    x, y, _ = results.records[0]["axes"]["origin"]
    middle = [sum(values) / len(values) for values in zip(*clouds[0].get_points("xy"), strict=True)]
    assert middle == pytest.approx([25.4 * x, 25.4 * y], abs=20)
    assert len(bimcheck.audit(tmp_path, **options).records) == len(results.records)


def test_inspect_and_init(tmp_path):
    shutil.copy(DRAWINGS / "floor_blocks_in.dxf", tmp_path)
    assert ["S-SLAB-OPNG", "opening", "3"] in [
        line.split() for line in run("inspect", tmp_path).stdout.splitlines()
    ]
    run("init", tmp_path)
    assert '# opening_layers = ["S-SLAB-OPNG"]' in (tmp_path / "bimcheck.toml").read_text()


def test_third_party_drawings(third_party, tmp_path):
    config = write_toml(tmp_path / "p.toml", dxf={"units": "in"})
    for path in (third_party / "dxf").iterdir():
        results = bimcheck.audit(path)
        assert not results.records and all("units = " in error for error in results.errors)
        assert bool(results.errors) == (path.name.startswith("r12") or "house" in path.name)
        assert not bimcheck.audit(path, config=config, out=tmp_path).errors


def test_slab_thickness_from_a_real_schedule(third_party, tmp_path):
    draft = Draft("mm")
    draft.document = ezdxf.readfile(third_party / "dxf" / "revit_plan_with_schedules.dxf")
    draft.space = draft.document.modelspace()
    draft.insert(ONE, (50, 360), **STUDS)
    draft.insert(ONE, (370, 200), **STUDS)
    results = bimcheck.audit(draft.write(tmp_path / "plan.dxf"), units="si")
    assert sorted(r["geometry"]["thickness"] for r in results.records) == [near(150), near(200)]


def test_a_solid_on_an_opening_layer_is_not_lost():
    draft = floor()
    draft.insert(ONE, (40, 40), **STUDS)
    draft.space.add_region(dxfattribs={"layer": "S-SLAB-OPNG"}).sab = b"none"
    assert "REGION" in embed_of(draft).messages
