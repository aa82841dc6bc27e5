"""Damaged elements, grid placements, neighbouring schemas and limits. Sizes are in mm."""

import ifcopenshell
import pytest
from bimcheck_adapters.ifc.adapter import read

import bimcheck
from bimcheck.reading.adapter import ReadOptions
from sample_models.builder import Builder
from tests.adapters.ifc.helpers import concrete, plates
from tests.helpers import block, near, write_toml


@pytest.fixture
def path(tmp_path):
    """A model of an embed in a slab, and of a pier that is the cube from 0 to 254 mm."""
    b = plates(concrete(Builder()))
    block(b, x=(0, 10), y=(0, 10), z=(0, 10), name="Pier", kind="IfcColumn")
    return b.write(tmp_path / "model.ifc")


def opened(path):
    """The parsed model, and its pier."""
    file = ifcopenshell.open(path)
    return file, file.by_type("IfcColumn")[0]


def point(file, *coordinates):
    """A new IfcCartesianPoint."""
    return file.createIfcCartesianPoint(tuple(map(float, coordinates)))


@pytest.mark.parametrize("placement", ["$", "#999999", "#999998"])
def test_a_damaged_element_is_listed_and_doubted_until_it_is_ignored(path, placement):
    file, pier = opened(path)
    pier.ObjectPlacement = file.createIfcLocalPlacement()
    entities = f"IFCLOCALPLACEMENT($,{placement});"
    if placement == "#999998":
        entities += "#999998=IFCAXIS2PLACEMENT3D(#999997,$,$);"
        entities += "#999997=IFCCARTESIANPOINT((-inf,NaN,0.));"
    path.write_text(file.to_string().replace("IFCLOCALPLACEMENT($,$);", entities))
    model = read(path, ReadOptions())
    assert [entry.name for entry in model.skipped] == ["Pier"]
    assert [item.kind for item in model.open_items] == ["damaged-element"]
    (record,) = bimcheck.audit(path).records
    assert "not-meshed" in [finding["code"] for finding in record["findings"]]
    rule = {"match": {"name": "Pier"}, "as": "ignore"}
    misspelt = {"match": {"name": "Peir"}, "as": "ignore"}
    config = write_toml(path.with_name("project.toml"), classify=[rule, misspelt])
    results = bimcheck.audit(path, config=config)
    (warning,) = [text for text in results.data["warnings"] if "[[classify]]" in text]
    assert "Peir" in warning
    (record,) = results.records
    assert "not-meshed" not in [finding["code"] for finding in record["findings"]]


@pytest.mark.parametrize(
    ("material", "is_rolled", "length", "is_doubted"),
    [
        ("S355", True, 4200, False),
        ("S355", True, 150, True),
        ("S355", False, 4200, True),
        ("Concrete C30/37", True, 4200, True),
    ],
)
def test_a_damaged_steel_member_casts_no_doubt(tmp_path, material, is_rolled, length, is_doubted):
    b = plates(concrete(Builder()))
    b.element("IfcColumn", "Post", [b.box((0, 90), (0, 90), (0, length))], material=material)
    path = b.write(tmp_path / "model.ifc")
    file, post = opened(path)
    if is_rolled:
        section = file.createIfcIShapeProfileDef("AREA", None, None, 200.0, 200.0, 9.0, 15.0)
        post.Representation.Representations[0].Items[0].SweptArea = section
    post.ObjectPlacement = file.createIfcLocalPlacement()
    file.write(path)
    model = read(path, ReadOptions())
    assert ([entry.name for entry in model.skipped], bool(model.doubts)) == (["Post"], is_doubted)


def test_a_damaged_opening_spoils_its_host(path):
    file, _ = opened(path)
    file.by_type("IfcOpeningElement")[0].ObjectPlacement = file.createIfcLocalPlacement()
    file.write(path)
    assert [entry.name for entry in read(path, ReadOptions()).skipped] == ["Slab"]


@pytest.mark.parametrize(
    ("is_round", "turn", "corner"),
    [
        # Left of an axis along +x is +y, and left of one along +y is -x.
        (False, None, (5000 - 30, 3000 + 20, 700)),
        (False, (0.0, 1.0), (5000 - 30 - 254, 3000 + 20, 700)),
        # A radius of 5080 - 30 meets y = 3020 + 10 in a 3-4-5 triangle.
        (True, None, (4040, 3020, 700)),
    ],
)
def test_a_grid_placement_is_followed(path, is_round, turn, corner):
    file, pier = opened(path)
    along = file.createIfcPolyline([point(file, 0, 3000), point(file, 9000, 3000)])
    across = file.createIfcPolyline([point(file, 5000, 0), point(file, 5000, 9000)])
    if is_round:
        across = file.createIfcCircle(file.createIfcAxis2Placement2D(point(file, 0, -10)), 5080.0)
    axes = [file.createIfcGridAxis(None, curve, True) for curve in (along, across)]
    raised = file.createIfcAxis2Placement3D(point(file, 0, 0, 600))
    placement = file.createIfcLocalPlacement(None, raised)
    file.createIfcGrid("0" * 22, ObjectPlacement=placement, UAxes=axes[:1], VAxes=axes[1:])
    pier.ObjectPlacement = file.createIfcGridPlacement(
        file.createIfcVirtualGridIntersection(axes, (20.0, 30.0, 100.0)),
        turn and file.createIfcDirection(turn),
    )
    file.write(path)
    (solid,) = [s for s in read(path, ReadOptions()).concrete if s.element.name == "Pier"]
    assert tuple(solid.vertices.min(axis=0)) == near(corner, rel=1e-6)


@pytest.mark.parametrize("schema", ["IFC4X1", "IFC4X2"])
def test_the_schemas_between_ifc4_and_ifc4x3_are_read(path, schema):
    points = "#999999=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.)),('a','b'));"
    text = path.read_text().replace("'IFC4'", f"'{schema}'").replace("DATA;", f"DATA;\n{points}")
    path.write_text(text.replace("IFCSLAB(", "IFCSLABSTANDARDCASE("))
    model = read(path, ReadOptions())
    assert (len(model.concrete), len(model.rods), model.warnings) == (2, 4, ())


def test_a_moved_world_coordinate_system_draws_a_warning(path):
    file, _ = opened(path)
    context = file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)[0]
    context.WorldCoordinateSystem = file.createIfcAxis2Placement3D(point(file, 0, 80, 0))
    # With no parse error, a shape that nothing uses is not that of a lost opening.
    shape = file.by_type("IfcSlab")[0].Representation
    file.createIfcProductDefinitionShape(None, None, shape.Representations)
    file.write(path)
    model = read(path, ReadOptions())
    (warning,) = model.warnings
    assert ("WorldCoordinateSystem" in warning, model.doubts) == (True, ())


def test_an_enumeration_has_its_own_unit_and_an_unread_set_draws_a_warning(path):
    file, pier = opened(path)
    values = [file.createIfcLengthMeasure(14.0)]
    unit = file.createIfcSIUnit(None, "LENGTHUNIT", "CENTI", "METRE")
    choices = file.createIfcPropertyEnumeration("Depths", values, unit)
    for title, key in (("Bimcheck", "hef"), ("Bimcheck Piers", "deepness")):
        chosen = file.createIfcPropertyEnumeratedValue(key, None, values, choices)
        holder = file.createIfcPropertySet("1" * 22, None, title, None, [chosen])
        file.createIfcRelDefinesByProperties("2" * 22, None, None, None, [pier], holder)
    file.write(path)
    model = read(path, ReadOptions())
    (solid,) = [s for s in model.concrete if s.element.name == "Pier"]
    (warning,) = model.warnings
    assert (solid.element.settings["hef"].value, "Bimcheck Piers" in warning) == (near(140), True)


@pytest.mark.parametrize(
    ("levels", "copies", "says"), [(65, 1, "64 deep"), (2, 1001, "1,000,000 items")]
)
def test_the_limits_on_mapped_items_hold(tmp_path, levels, copies, says):
    b = Builder()
    items = [b.box((0, 9), (0, 9), (0, 9))]
    for _ in range(levels):
        symbol = b.symbol(items)
        items = [b.mapped(symbol) for _ in range(copies)]
    b.element("IfcSlab", "Nest", items)
    (error,) = bimcheck.audit(b.write(tmp_path / "nest.ifc")).errors
    assert says in error


@pytest.mark.parametrize("is_element", [True, False])
def test_an_element_written_twice_or_unlike_entries_of_one_number_are_refused(path, is_element):
    file, pier = opened(path)
    key = (pier if is_element else file.by_type("IfcProductDefinitionShape")[0]).id()
    lines = path.read_text().splitlines()
    (row,) = [row for row, line in enumerate(lines) if line.startswith(f"#{key}=")]
    lines.insert(row, lines[row] if is_element else f"#{key}=IFCCARTESIANPOINT((0.,0.,0.));")
    path.write_text("\n".join(lines))
    with pytest.raises(bimcheck.InputError, match=f"#{key}.*two entries have this number"):
        read(path, ReadOptions())


def test_a_point_that_is_written_twice_does_no_harm(path):
    lines = path.read_text().splitlines()
    row = next(row for row, line in enumerate(lines) if "IFCCARTESIANPOINT(" in line)
    lines.insert(row, lines[row])
    path.write_text("\n".join(lines))
    model = read(path, ReadOptions())
    assert (len(model.concrete), model.skipped, model.warnings) == (2, (), ())
