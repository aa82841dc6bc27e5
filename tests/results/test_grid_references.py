"""Grid references, from the grids of IFC files and drawings. Sizes are in mm."""

import csv
import math
import zipfile

import pytest

from sample_models.builder import Builder, frame
from sample_models.embeds import embed
from sample_models.step import Raw, typed
from tests.drawing_helpers import embed_of, floor
from tests.helpers import PLANT, audit_models, block, design, only, run

LETTERS = {name: [(-1000, y), (5000, y)] for name, y in (("A", 0), ("B", 2000), ("C", 4000))}
NUMBERS = {name: [(x, -1000), (x, 5000)] for name, x in (("1", 0), ("2", 2000), ("3", 4000))}
# Of the point (2150, 2305).
USUAL = "B/2 + 305 mm towards C, 150 mm towards 3, EL +0 mm"


def model(x=2150, y=2305, **options):
    b = Builder(**options)
    block(b, x=(-400, 400), y=(-400, 400))
    embed(b, "E", design(2, 2), frame((x, y, 0)))
    return b


def reference(*builders, units="si"):
    return only(*builders, units=units)["grid"]


def renamed(family, prefix):
    return {prefix + name: points for name, points in family.items()}


def test_without_a_grid_there_is_no_reference():
    assert reference(model()) is None


@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "ft"), ("IFC4", "m"), ("IFC4X3", "mm")])
def test_letters_come_first_in_any_schema_and_unit(schema, unit):
    b = model(schema=schema, unit=unit)
    b.grid(NUMBERS, LETTERS)
    assert reference(b) == USUAL


@pytest.mark.parametrize(
    ("x", "y", "units", "expected"),
    [
        (2000, 4000, "si", "C/2, EL +0 mm"),
        (-1500, 1900, "si", "B/1 + 100 mm towards A, 1500 mm beyond 1, EL +0 mm"),
        # 317.5 mm is 12 1/2 in, and 609 mm rounds up to 24 in.
        (609, 317.5, "us", "A/1 + 1'-0 1/2\" towards B, 2'-0\" towards 2, EL +0'-0\""),
    ],
)
def test_wording(x, y, units, expected):
    b = model(x, y)
    b.grid(LETTERS, NUMBERS)
    assert reference(b, units=units) == expected


def test_a_lone_line_has_its_sides_named_by_the_models_axes():
    b = model(-200, 0)
    b.grid(LETTERS, {"1": NUMBERS["1"]})
    assert reference(b) == "A/1 + 200 mm on the -X side of 1, EL +0 mm"


def test_a_turned_model_keeps_its_references():
    b = model(world=frame((90_000, -40_000, 4500), turn=37))
    b.grid(LETTERS, NUMBERS)
    assert reference(b) == USUAL.replace("+0", "+4500")


def test_offsets_are_square_to_skew_lines():
    b = model(500, 300)
    b.grid(LETTERS, {"1": [(0, 0), (3000, 4000)], "2": [(2000, 0), (5000, 4000)]})
    # 0.8 x 500 - 0.6 x 300 = 220
    assert reference(b) == "A/1 + 300 mm towards B, 220 mm towards 2, EL +0 mm"


def test_a_third_family_serves_where_it_is_nearer():
    b = model(1000, 2100)
    b.grid(LETTERS, NUMBERS, {"7": [(-500, 100), (2500, 4100)]})
    assert reference(b) == "B/7 + 100 mm towards C, EL +0 mm"


def trimmed_arc(b, radius):
    centre = b.file.add("IfcAxis2Placement2D", b.point((0, 0)))
    ends = ([typed("IfcParameterValue", angle)] for angle in (0.0, math.pi / 2))
    circle = b.file.add("IfcCircle", centre, float(radius))
    return b.file.add("IfcTrimmedCurve", circle, *ends, True, Raw(".PARAMETER."))


def indexed_arc(b, radius):
    points = [[radius * x, radius * y] for x, y in ((1.0, 0.0), (0.6, 0.8), (0.0, 1.0))]
    listed = b.file.add("IfcCartesianPointList2D", points)
    return b.file.add("IfcIndexedPolyCurve", listed, [typed("IfcArcIndex", [1, 2, 3])])


@pytest.mark.parametrize("arc", [trimmed_arc, indexed_arc])
def test_a_radial_grid(arc):
    b = model(4800, 1400)
    rays = {"1": [(0, 0), (8000, 0)], "2": [(0, 0), (4800, 6400)], "3": [(0, 0), (0, 8000)]}
    b.grid(rays, {"A": arc(b, 3000), "B": arc(b, 5200), "C": arc(b, 7000)})
    # The point is 5000 from the centre.
    assert reference(b) == "B/1 + 200 mm towards A, 1400 mm towards 2, EL +0 mm"


def test_endless_and_offset_lines():
    b = model()
    add = b.file.add
    east = add("IfcLine", b.point((0, 0)), add("IfcVector", b.direction((1, 0)), 1.0))
    offsets = {"B": 2000.0, "C": 4000.0}
    letters = {name: add("IfcOffsetCurve2D", east, y, False) for name, y in offsets.items()}
    b.grid({"A": east, **letters}, NUMBERS)
    assert reference(b) == USUAL


def test_the_grid_that_covers_the_point_is_used_and_then_the_nearest_level():
    b = model()
    b.grid(renamed(LETTERS, "N"), NUMBERS, at=frame((3200, 0, 0)))
    b.grid(renamed(LETTERS, "R"), NUMBERS, at=frame((150, 305, 4000)))
    b.grid(LETTERS, NUMBERS, at=frame((0, 0, -600)))
    assert reference(b) == USUAL


def test_a_grid_far_away_is_not_used():
    b = model()
    b.grid(LETTERS, NUMBERS, at=frame((500_000, 0, 0)))
    assert reference(b) is None


def test_a_grid_in_another_file_is_moved_with_its_file():
    other = Builder(seed="grid", map_conversion=(1010, 2000, 0, 90))
    other.grid(LETTERS, NUMBERS, at=frame((0, 10_000, 0), turn=-90))
    assert reference(model(map_conversion=(1000, 2000, 0, 0)), other) == USUAL


@pytest.mark.parametrize(
    "curve", [Raw("$"), Raw("#99999"), Raw("#1"), [(0, 0), (0, 0)], [(0, 0), (1e300, 0)]]
)
def test_a_malformed_grid_costs_only_itself(curve):
    b = model()
    b.grid({"X": curve, "Y": [(0, 2305), (5000, 2305)]}, NUMBERS)
    b.grid(LETTERS, NUMBERS)
    results = audit_models(b, units="si")
    (record,) = results.records
    assert (record["grid"], record["status"]) == (USUAL, only(model())["status"])
    assert sum("is not used for grid references" in each for each in results.data["warnings"]) == 1


def test_the_cache_notices_a_changed_grid_and_the_baseline_does_not(tmp_path):
    def check(*options):
        arguments = ("--units", "si", "--cache", tmp_path / "cache", "--out", tmp_path / "out")
        done = run("check", tmp_path / "model.ifc", *arguments, *options)
        assert not done.stderr
        with (tmp_path / "out" / "embedments.csv").open(encoding="utf-8-sig") as table:
            return next(csv.DictReader(table))

    model().write(tmp_path / "model.ifc")
    assert check()["grid"] == ""
    baseline = (tmp_path / "out" / "results.json").rename(tmp_path / "baseline.json")
    b = model()
    b.grid(LETTERS, NUMBERS)
    b.write(tmp_path / "model.ifc")
    for _ in range(2):
        row = check("--baseline", baseline)
        assert (row["grid"], row["change"], list(row)[-1]) == (USUAL, "same", "grid")
        assert 'class="grid-line"' in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_grid_that_is_malformed_on_every_storey_gives_one_warning():
    b = model()
    for level in (0, 3000, 6000):
        b.grid(LETTERS, at=frame((0, 0, level)))
    (warning,) = (each for each in audit_models(b).data["warnings"] if "grid" in each)
    assert "do not cross. The same holds for 2 other grids." in warning


def test_a_drawings_grid_gives_no_elevation():
    draft = floor()
    for name, at in (("A", -12), ("B", 60)):
        draft.lines([(-100, at), (100, at)], "S-GRID")
        draft.text(name, (-108, at - 2), 5)
    for name, at in (("1", -60), ("2", 6)):
        draft.lines([(at, -100), (at, 100)], "S-GRID")
        draft.text(name, (at - 2, 104), 5)
    draft.exploded(design(2, 2), (0, 0))
    assert embed_of(draft)["grid"] == "A/2 + 1'-0\" towards B, 0'-6\" towards 1"


def test_the_sample_plants_references_reach_bcf_and_inspect_lists_its_grid(tmp_path):
    run("check", PLANT, "--remedies", "none", "--out", tmp_path)
    with zipfile.ZipFile(tmp_path / "issues.bcf") as archive:
        topics = b"".join(map(archive.read, archive.namelist()))
    # PB-1 stands on the crossing, 96 in below the floor.
    assert b"Grid C/4, EL -8" in topics
    assert "A, B, C / 1, 2, 3, 4" in run("inspect", PLANT).stdout
