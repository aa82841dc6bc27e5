"""`results.ifc`: the markers and keep-out zones, laid over the first model."""

import shutil
import zipfile

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import numpy as np
import pytest
from ifcopenshell.api.pset import add_pset, edit_pset
from ifcopenshell.util.element import get_psets
from ifcopenshell.util.geolocation import get_helmert_transformation_parameters

import bimcheck
from sample_models.builder import Builder, frame
from sample_models.embeds import embed
from tests.adapters.ifc.helpers import concrete, plates
from tests.drawing_helpers import DRAWINGS
from tests.helpers import INCH, at, design, slab

MARKER = "bimcheck marker"
TENSION = "bimcheck keep-out zone, tension"
SHEAR = "bimcheck keep-out zone, shear"
# Express rules are run from source files that ifcopenshell leaves open.
pytestmark = pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)


@pytest.fixture
def model(tmp_path):
    """A plate with four studs at 6 in, 8 in from an opening, in a folder of its own."""
    (tmp_path / "job").mkdir()
    return plates(concrete(Builder())).write(tmp_path / "job/model.ifc")


def overlay(paths, out, **options):
    results = bimcheck.audit(paths, out=out, remedies="none", **options)
    return results, ifcopenshell.open(out / "results.ifc")


def element(file, object_type):
    (found,) = (each for each in file.by_type("IfcElement") if each.ObjectType == object_type)
    return found


def mesh(product):
    """Its vertices in inches, and its triangles."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, product)
    vertices = np.reshape(shape.geometry.verts, (-1, 3)) * 1000 / INCH
    return vertices, np.reshape(shape.geometry.faces, (-1, 3))


def bounds(product):
    vertices, _ = mesh(product)
    return [*vertices.min(axis=0), *vertices.max(axis=0)]


def volume(product):
    """It is positive only if the faces point outwards."""
    vertices, triangles = mesh(product)
    return np.linalg.det((vertices - vertices[0])[triangles]).sum() / 6


def faults(file, express_rules=True):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log, express_rules=express_rules)
    return log.statements


@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "ft"), ("IFC4", "mm"), ("IFC4X3", "m")])
def test_it_is_valid_in_the_schema_and_unit_of_the_model(tmp_path, schema, unit):
    path = plates(concrete(Builder(schema, unit))).write(tmp_path / "model.ifc")
    results, file = overlay(path, tmp_path / "out")
    assert file.schema == schema
    # The rules of each schema take seconds to load, and those of IFC4X3 add nothing here.
    assert not faults(str(tmp_path / "out/results.ifc"), express_rules=schema != "IFC4X3")
    hef = results.records[0]["anchors"][0]["hef"]
    reach = 3 + 1.5 * hef
    assert bounds(element(file, TENSION)) == pytest.approx(
        [-reach, -reach, -hef, reach, reach, 0], abs=0.01
    )
    assert volume(element(file, MARKER)) > 0
    assert bounds(element(file, MARKER))[2] == pytest.approx(0, abs=0.01)


def test_the_zones_and_properties_of_a_loaded_plate(model, tmp_path):
    loads = tmp_path / "loads.csv"
    loads.write_text("embedment,case,N [kip],Vx [kip]\nE,wind,1,90\n")
    results, file = overlay(model, tmp_path / "out", loads=loads)
    (record,) = results.records
    marker = element(file, MARKER)
    assert marker.Name == "E: fail"
    properties = get_psets(marker)["bimcheck_Results"]
    assert properties["Status"] == "fail"
    assert properties["GoverningCase"] == "wind"
    assert properties["Ratio"] == pytest.approx(record["ratio"], abs=1e-4)
    assert properties["SourceElements"].split() == record["elements"]
    # A frustum 6 in deep, from 6 + 1 in square round the heads to 6 + 18 in square.
    assert volume(element(file, TENSION)) == pytest.approx(6 / 3 * (49 + 7 * 24 + 576), rel=0.01)
    # The back row of a welded plate is 11 in from the edge: 1.5 x 11 = 16.5 in.
    assert bounds(element(file, SHEAR)) == pytest.approx([-3, -19.5, -16.5, 8, 19.5, 0], abs=0.01)
    assert volume(element(file, SHEAR)) == pytest.approx((6 + 39) / 2 * 11 * 16.5, rel=0.01)
    layers = {layer.Name for layer in file.by_type("IfcPresentationLayerAssignment")}
    assert layers == {"BIMCHECK-FAIL", "BIMCHECK-KEEP-OUT-TENSION", "BIMCHECK-KEEP-OUT-SHEAR"}
    _, unloaded = overlay(model, tmp_path / "out")
    for kind in (MARKER, TENSION):
        assert element(unloaded, kind).GlobalId == element(file, kind).GlobalId


def test_like_embedments_share_their_shapes(tmp_path):
    b = slab()
    for x in (-60, 0, 60):
        embed(b, "E", design(2, 2), at(x, turn=x))
    _, file = overlay(b.write(tmp_path / "model.ifc"), tmp_path / "out")
    assert len(file.by_type("IfcElement")) == 6
    assert len(file.by_type("IfcRepresentationMap")) == 2


def test_an_embedment_with_no_concrete_has_only_a_marker(tmp_path):
    _, file = overlay(plates(Builder()).write(tmp_path / "model.ifc"), tmp_path / "out")
    assert [each.Name for each in file.by_type("IfcElement")] == ["E: incomplete"]


def test_a_model_with_no_embedments_gives_a_valid_file(tmp_path):
    _, file = overlay(slab().write(tmp_path / "model.ifc"), tmp_path / "out")
    assert not file.by_type("IfcElement")
    assert not faults(file, express_rules=False)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_it_has_the_georeferencing_of_the_first_file(tmp_path, schema):
    first = concrete(
        Builder(schema, map_conversion=(500_000, 6_000_000, 10, 0) if schema == "IFC4" else None)
    )
    # The steel's origin is 1 m farther east.
    second = Builder(world=frame((-1000, 0, 0)), map_conversion=(500_001, 6_000_000, 10, 0))
    paths = [first.write(tmp_path / "a.ifc"), plates(second).write(tmp_path / "b.ifc")]
    source = ifcopenshell.open(paths[0])
    if schema == "IFC2X3":
        found = add_pset(source, source.by_type("IfcProject")[0], "ePSet_MapConversion")
        place = {"Eastings": 500_000.0, "Northings": 6e6, "OrthogonalHeight": 10.0, "Scale": 0.001}
        edit_pset(source, found, properties={**place, "XAxisAbscissa": 1.0, "XAxisOrdinate": 0.0})
    site = source.createIfcSite(ifcopenshell.guid.new())
    site.RefLatitude, site.RefElevation = (-33, -52, -4, 0), 12.5
    source.by_type("IfcProject")[0].RepresentationContexts[0].TrueNorth = source.createIfcDirection(
        (0.6, 0.8)
    )
    source.write(paths[0])
    _, file = overlay(paths, tmp_path / "out")
    conversion = get_helmert_transformation_parameters(file)
    assert conversion == get_helmert_transformation_parameters(source)
    assert conversion.e == 500_000
    site = file.by_type("IfcSite")[0]
    assert (site.RefLatitude, site.RefElevation) == ((-33, -52, -4, 0), 12.5)
    assert file.by_type("IfcProject")[0].RepresentationContexts[0].TrueNorth[0] == (0.6, 0.8)
    assert bounds(element(file, TENSION)) == pytest.approx([-12, -12, -6, 12, 12, 0], abs=0.01)
    assert not faults(file, express_rules=False)


@pytest.mark.parametrize("moved", ["site", "world", "elements"])
def test_it_lies_over_a_model_that_is_far_from_the_origin(tmp_path, moved):
    far = (5e8, 6e9, 1e5)
    b = Builder(world=frame(far, turn=90) if moved == "elements" else None)
    path = plates(concrete(b, opening=False)).write(tmp_path / "model.ifc")
    source = ifcopenshell.open(path)
    axes = source.createIfcAxis2Placement3D(
        source.createIfcCartesianPoint(far),
        source.createIfcDirection((0.0, 0.0, 1.0)),
        source.createIfcDirection((0.0, 1.0, 0.0)),
    )
    if moved == "world":
        source.by_type("IfcProject")[0].RepresentationContexts[0].WorldCoordinateSystem = axes
    if moved == "site":
        place = source.createIfcLocalPlacement(None, axes)
        for each in source.by_type("IfcLocalPlacement"):
            if each != place and not each.PlacementRelTo:
                each.PlacementRelTo = place
        source.createIfcSite(ifcopenshell.guid.new(), ObjectPlacement=place)
    source.write(path)
    _, file = overlay(path, tmp_path / "out")
    # The slab is 400 in square and 18 in thick, and the zone 24 in square and 6 in deep.
    margins = np.subtract(bounds(element(file, TENSION)), bounds(source.by_type("IfcSlab")[0]))
    assert margins == pytest.approx([188, 188, 12, -188, -188, 0], abs=0.01)


@pytest.mark.parametrize("mark", ["it's \\X2\\ <script>#1;\"%s", "Ø 锚 😀\n\0\1é", "é'" * 200])
def test_text_stays_text(model, tmp_path, mark):
    results = bimcheck.audit(model, remedies="none")
    results.data["embedments"][0]["mark"] = mark
    results.write(tmp_path / "out")
    path = tmp_path / "out/results.ifc"
    assert path.read_text("ascii").replace("\n", "").isprintable()
    file = ifcopenshell.open(path)
    marker = element(file, MARKER)
    assert get_psets(marker)["bimcheck_Results"]["Mark"] == mark.replace("\0", " ")
    assert len(marker.Name) <= 255
    assert marker.Name.endswith(": non-ductile")
    assert not faults(file, express_rules=False)


def test_the_cache_and_parsed_results_give_the_same_file(model, tmp_path):
    def data(folder):
        return (tmp_path / folder / "results.ifc").read_bytes()

    for name in ("first", "cached"):
        results = bimcheck.audit(model, out=tmp_path / name, cache=tmp_path / "cache")
    assert results.records
    results.write(tmp_path / "parsed")
    assert data("first") == data("cached") == data("parsed")


def test_it_is_never_audited(model):
    folder = model.parent
    for _ in range(2):
        results = bimcheck.audit(folder, out=folder)
        assert len(results.outline["files"]) == 1
        assert not results.outline["warnings"]
    copy = shutil.copy(folder / "results.ifc", folder / "a copy.ifc")
    for paths in (folder, [copy, model], [folder / "results.ifc", model]):
        results = bimcheck.audit(paths)
        assert [file["path"] for file in results.outline["files"]] == [str(model)]
        assert "was not audited" in results.outline["warnings"][0]
    with pytest.raises(bimcheck.InputError, match="results of an audit"):
        bimcheck.audit(copy)


def test_markers_that_were_zipped_or_saved_again_are_left_out(model, tmp_path):
    _, file = overlay(model, tmp_path / "out")
    file.write(tmp_path / "saved.ifc")
    with zipfile.ZipFile(tmp_path / "packed.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "out/results.ifc", "results.ifc")
    results = bimcheck.audit([tmp_path / "saved.ifc", tmp_path / "packed.ifczip", model])
    assert [record["status"] for record in results.records] == ["non-ductile"]
    assert not results.outline["skipped"]
    assert sum("markers and zones" in each for each in results.outline["warnings"]) == 2


def test_a_model_named_results_is_audited_and_kept(model):
    own = model.rename(model.with_name("results.ifc"))
    content = own.read_bytes()
    for _ in range(2):
        results = bimcheck.audit(own.parent, out=own.parent, remedies="none")
        assert len(results.summaries) == 1
        (warning,) = results.outline["warnings"]
        assert "results.bimcheck.ifc" in warning
    bimcheck.audit(DRAWINGS / "floor_blocks_mm.dxf", out=own.parent)
    assert [path.name for path in own.parent.glob("*.ifc")] == ["results.ifc"]
    assert own.read_bytes() == content


def test_an_audit_with_no_model_removes_a_stale_file(model, tmp_path):
    overlay(model, tmp_path / "out")
    bimcheck.audit(DRAWINGS / "floor_blocks_mm.dxf", out=tmp_path / "out")
    assert not (tmp_path / "out/results.ifc").exists()
