"""Drawings that other people made."""

import ezdxf

import bimcheck
from sample_models.drafting import Draft
from tests.drawing_helpers import ONE, STUDS
from tests.helpers import near, write_toml


def test_third_party_drawings_are_read_once_their_unit_is_known(third_party, tmp_path):
    config = write_toml(tmp_path / "p.toml", dxf={"units": "in"})
    for path in (third_party / "dxf").iterdir():
        results = bimcheck.audit(path)
        assert not results.records and all("units = " in error for error in results.errors)
        assert bool(results.errors) == (path.name.startswith("r12") or "house" in path.name)
        assert not bimcheck.audit(path, config=config, out=tmp_path).errors


def test_slab_thickness_is_read_from_a_revit_schedule(third_party, tmp_path):
    draft = Draft("mm")
    draft.document = ezdxf.readfile(third_party / "dxf" / "revit_plan_with_schedules.dxf")
    draft.space = draft.document.modelspace()
    draft.insert(ONE, (50, 360), **STUDS)
    draft.insert(ONE, (370, 200), **STUDS)
    results = bimcheck.audit(draft.write(tmp_path / "plan.dxf"), units="si")
    assert sorted(r["geometry"]["thickness"] for r in results.records) == [near(150), near(200)]
