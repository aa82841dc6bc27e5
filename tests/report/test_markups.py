"""The copy of a drawing on which the results are marked."""

import shutil
from pathlib import Path

import ezdxf
import pytest

import bimcheck
from tests.drawing_helpers import DRAWINGS


def test_the_marked_up_copy_clouds_each_failure_and_leaves_the_original_alone(tmp_path):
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
