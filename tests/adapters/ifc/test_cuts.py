"""Cuts that the kernel makes wrongly or not at all. Sizes are in mm.

The studs stand at x = ±100, and each cut leaves an edge at x = 170, which is 70 from them.
"""

import random

import pytest
from manifold3d import Manifold

from adapters.ifc.leftovers import leftovers, mesh_of
from adapters.ifc.mesh import Mesh
from adapters.ifc.reader import IfcReader
from adapters.ifc.rebuild import Rebuilt
from bimcheck.reading.adapter import ReadOptions
from sample_models.builder import Builder, frame
from sample_models.step import Raw
from tests.adapters.ifc.metric_parts import C30, body, checked, studs

EDGE = 170
SLOT = [(EDGE, -600), (EDGE + 450, -600), (EDGE + 450, 600), (EDGE, 600)]
BOX_FACES = [(3, 2, 1, 0), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
WAYS = ["opening", "whole", "boolean", "mapped"]
DAMAGES = ["none", "spike", "crossed", "open", "flat"]


def boolean(b, first, second, operator="DIFFERENCE"):
    return b._item("IfcBooleanResult", Raw(f".{operator}."), first, second)


def slab(b, *items):
    return b.element("IfcSlab", "Deck", items, material=C30)


def cut_slab(b, cutter, way):
    """Adds a slab that is cut in one of the `WAYS`."""
    if way == "opening":
        b.opening(slab(b, body(b)), cutter)
    elif way == "whole":
        part = b.element("IfcBuildingElementPart", "Layer", [body(b)], material=C30, storey=None)
        b.opening(b.gather(slab(b), [part]), cutter)
    elif way == "boolean":
        slab(b, boolean(b, body(b), cutter))
    else:
        symbol = b.symbol([boolean(b, body(b), cutter)])
        shifted = b.mapped(symbol, frame((900, 40, 0), turn=90))
        back = frame(turn=-90) @ frame((-900, -40, 0))
        b.element("IfcSlab", "Deck", [shifted], back, material=C30)


def damaged_cutter(b, damage, rng):
    corner = rng.randrange(4)
    ring = SLOT[corner:] + SLOT[:corner]
    if damage == "spike":
        x, y = ring[-1]
        ring += [(x, y * rng.uniform(1.01, 1.4)), (x, y)]
    elif damage == "crossed":
        ring[:2] = ring[1::-1]
    elif damage == "open":
        vertices = [(x, y, z) for z in (-450, 50) for x, y in ring]
        return b.brep(vertices, rng.sample(BOX_FACES, 5))
    return b.prism(ring, -450, -450 if damage == "flat" else 50)


def read(b, tmp_path):
    return IfcReader(b.write(tmp_path / "deck.ifc"), ReadOptions()).model()


@pytest.mark.parametrize("unit", ["mm", "ft"])
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("is_round", [False, True])
def test_a_sound_cut_raises_no_doubt(way, unit, is_round, tmp_path):
    b = Builder(unit=unit, world=frame((52000, -9000, 3100), turn=33))
    cutter = b.cylinder(900, -450, 50, (620, 0)) if is_round else b.prism(SLOT, -450, 50)
    cut_slab(b, cutter, way)
    assert not read(b, tmp_path).doubts


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_cut_keeps_its_edge_and_anchors_or_is_in_doubt(way, damage):
    for seed in range(2):
        rng = random.Random(f"{way} {damage} {seed}")
        b = studs(Builder(unit=rng.choice(["mm", "m", "in"]), world=frame(turn=rng.uniform(0, 90))))
        cut_slab(b, damaged_cutter(b, damage, rng), way)
        result = checked(b)
        assert len(result["anchors"]) == 4
        if result["status"] not in ("incomplete", "fail"):
            assert result["geometry"]["edge_min"] == pytest.approx(EDGE - 100, abs=0.5)


@pytest.mark.parametrize("is_bounded", [False, True])
@pytest.mark.parametrize("agrees", [False, True])
def test_a_half_space_is_verified(is_bounded, agrees, tmp_path):
    b = Builder(unit="in")
    plane = b.file.add("IfcPlane", b.axes(frame((EDGE, 0, 0), z=(-1 if agrees else 1, 0, 0))))
    if is_bounded:
        boundary = b._loop([(0, -600), (900, -600), (900, 600), (0, 600)])
        half = b.file.add("IfcPolygonalBoundedHalfSpace", plane, agrees, b.axes(frame()), boundary)
    else:
        half = b.file.add("IfcHalfSpaceSolid", plane, agrees)
    slab(b, boolean(b, body(b), half))
    assert not read(b, tmp_path).doubts


def test_a_cut_that_another_item_fills_raises_no_doubt(tmp_path):
    b = Builder()
    slab(b, boolean(b, body(b), b.prism(SLOT, -450, 50)), b.prism(SLOT, -400, -200))
    assert not read(b, tmp_path).doubts


def test_an_opening_above_its_slab_is_in_doubt():
    b = studs(Builder())
    b.opening(slab(b, body(b)), b.prism(SLOT, 2800, 3300))
    assert "uncut-opening" in checked(b).codes


def test_an_opening_in_the_part_that_is_trimmed_off_is_not(tmp_path):
    b = Builder()
    trimmed = boolean(b, body(b), b.box((150, 1600), (-1600, 1600), (-450, 50)))
    b.opening(slab(b, trimmed), b.prism(SLOT, -450, 50))
    assert not read(b, tmp_path).doubts


def test_an_opening_that_is_repeated_in_the_next_pour_is_not(tmp_path):
    b = Builder()
    for x in ((-2000, 0), (0, 2000)):
        b.opening(slab(b, body(b, x)), b.prism(SLOT, -450, 50))
    assert not read(b, tmp_path).doubts


@pytest.mark.parametrize(("x", "is_doubted"), [(0, True), (9000, False)])
def test_a_shape_whose_element_cannot_be_parsed_is_in_doubt_in_concrete(x, is_doubted, tmp_path):
    b = Builder()
    b.opening(slab(b, body(b)), b.prism(SLOT, -450, 50), frame((x, 0, 0)))
    path = b.write(tmp_path / "deck.ifc")
    text = path.read_text().replace("IFCOPENINGELEMENT", "IFCHOLE").replace("RELVOIDS", "RELCUTS")
    path.write_text(text)
    assert bool(IfcReader(path, ReadOptions()).model().doubts) == is_doubted


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("other", ["Body-Fallback", "Body"])
def test_a_second_body_never_fills_the_first_unnoticed(order, other, tmp_path):
    b = Builder()
    bodies = [
        b.file.add("IfcShapeRepresentation", b.context, name, "SweptSolid", [body(b, (-300, end))])
        for name, end in (("Body", EDGE), (other, 1500))
    ]
    b.file.rooted(
        "IfcFooting",
        Name="Concrete pad",
        ObjectPlacement=b.file.add("IfcLocalPlacement", None, b.axes(frame())),
        Representation=b.file.add("IfcProductDefinitionShape", Representations=bodies[::order]),
    )
    model = read(b, tmp_path)
    (solid,) = model.concrete
    is_larger_used = other == "Body" and order == -1
    assert solid.vertices[:, 0].max() == pytest.approx(1500 if is_larger_used else EDGE)
    assert bool(model.doubts) == is_larger_used


@pytest.mark.parametrize("is_cut", [False, True])
def test_concrete_whose_faces_turn_both_ways_is_probed(is_cut):
    void = Manifold.cube((300, 500, 900)).translate((410, 230, -200))
    block = Manifold.cube((2000, 1300, 350))
    mesh = mesh_of(block - void if is_cut else block)
    mesh.triangles[0] = mesh.triangles[0, ::-1].copy()
    (lumps,) = leftovers(Mesh(mesh.vertices, mesh.triangles), [Rebuilt(void)])
    assert bool(lumps) != is_cut


def test_a_cut_in_a_rod_that_the_kernel_gives_up_on_is_in_doubt(tmp_path):
    b = Builder()
    rod = b.element("IfcMember", "Anchor rod", [b.turned([(24, -420), (24, 60)])], material="Steel")
    vertices = [
        (x, y, z) for z in (-500, -200) for x, y in ((-40, -40), (40, -40), (40, 40), (-40, 40))
    ]
    b.opening(rod, b.brep(vertices, [BOX_FACES[0], *BOX_FACES[1:5]]))
    model = read(b, tmp_path)
    (found,) = model.rods
    assert model.doubts or min(found.start[2], found.end[2]) == pytest.approx(-200)
