"""A rod is the same rod however it is meshed. Sizes are in mm."""

import itertools
import math

import numpy as np
import pytest

from adapters.ifc.mesh import Mesh
from adapters.ifc.rods import find_rod
from sample_models.builder import frame, polygon
from tests.adapters.ifc import metric_parts
from tests.detect.helpers import nut, plate, steel
from tests.helpers import audit_models, only, slab


def ring(diameter, level, points, start=0.0, slope=0.0):
    """Points round a circle, each an angle and a place. A slope cuts it as a chisel does."""
    angles = [start + math.tau * index / points for index in range(points)]
    radius = diameter / 2
    places = [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]
    return [
        (angle, (x, y, level + slope * (x + radius)))
        for angle, (x, y) in zip(angles, places, strict=True)
    ]


def lofted(rings):
    """The vertices and triangles of a closed solid through rings of any numbers of points."""
    vertices = [place for each in rings for _, place in each]
    firsts = [0, *itertools.accumulate(map(len, rings))]
    triangles = [(0, index + 1, index) for index in range(1, firsts[1] - 1)]
    top = firsts[-2]
    triangles += [(top, index, index + 1) for index in range(top + 1, firsts[-1] - 1)]
    for number in range(len(rings) - 1):
        # Walk round two rings together, always stepping on the one whose next point comes first.
        steps = sorted(
            (angle + math.tau * (index == 0), side, firsts[number + side] + index)
            for side in (0, 1)
            for index, (angle, _) in enumerate(rings[number + side])
        )
        reached = firsts[number : number + 2]
        for _, side, vertex in steps:
            triangles.append((reached[0], vertex, reached[1]))
            reached[side] = vertex
    return np.array(vertices), np.array(triangles)


def remeshed(random, diameter, bottom, top, head=0.0):
    """A rod with uneven rings, stray vertices, and either a head 12 thick or a chisel tip."""

    def uneven(width, level, slope=0.0):
        points = int(random.choice([6, 7, 8, 12, 17, 30]))
        return ring(width, level, points, random.uniform(0, math.tau / points), slope)

    if head:
        rings = [ring(head, bottom, 24), ring(head, bottom + 12, 24), uneven(diameter, bottom + 12)]
    else:
        rings = [ring(diameter, bottom, int(random.choice([8, 16, 30])), 0, random.uniform(0, 1))]
    for level in np.linspace(bottom, top, random.integers(2, 6))[1:-1]:
        scatter = random.choice([0, 0.08]) * (top - bottom)
        rings.append(
            [
                (angle, (x, y, z + random.uniform(-scatter, scatter)))
                for angle, (x, y, z) in uneven(diameter, level)
            ]
        )
    vertices, triangles = lofted([*rings, uneven(diameter, top)])
    # Splitting a face at its middle leaves a vertex inside the true surface.
    for face in random.choice(len(triangles), random.integers(0, 4), replace=False):
        a, b, c = triangles[face]
        middle = len(vertices)
        vertices = np.vstack([vertices, vertices[[a, b, c]].mean(axis=0)])
        triangles[face] = (a, b, middle)
        triangles = np.vstack([triangles, (b, c, middle), (c, a, middle)])
    return vertices, triangles


@pytest.mark.parametrize("head", [0, 2], ids=["chisel tip", "headed"])
def test_remeshing_changes_no_size_of_a_rod(head):
    for seed in range(150):
        random = np.random.default_rng(seed)
        diameter = random.choice([10, 16, 24, 36])
        length = diameter * random.uniform(5, 25)
        vertices, triangles = remeshed(random, diameter, 0, length, head * diameter)
        turn = frame(z=random.normal(size=3))[:3, :3]
        rod = find_rod(Mesh(np.round(vertices @ turn.T, 2), triangles))
        assert rod, seed
        assert rod.diameter == pytest.approx(diameter, rel=0.005), seed
        ends = sorted((np.array([rod.start, rod.end]) @ turn).tolist(), key=lambda end: end[2])
        assert np.abs(np.subtract(ends, [(0, 0, 0), (0, 0, length)])).max() < 0.2, seed
        assert not (rod.hook or rod.hollow or rod.element.settings), seed
        widths = [collar.width for collar in rod.collars]
        assert widths == pytest.approx([head * diameter] if head else [], rel=0.01), seed


def test_remeshing_neither_passes_a_failing_bolt_nor_loses_it():
    # Breakout is under 24 x 4000^0.5 x 6^1.5 = 22.3 kip for a bolt less than 6 in deep.
    b = slab()
    for seed in range(12):
        random = np.random.default_rng(seed)
        place = frame((700 * seed - 4000, 0, 0))
        shank = b.brep(*(each.tolist() for each in remeshed(random, 20, -139, 60, head=36)))
        steel(b, "Rod", shank, nut(b, 20, 36), place=place, material="8.8")
        steel(b, f"B{seed}", b.box((-60, 60), (-60, 60), (0, 20)), place=place)
    table = "".join(f"B{seed},1,25,0,0,0,0,0\n" for seed in range(12))
    records = audit_models(b, table=table).records
    assert [record["status"] for record in records] == ["fail"] * 12
    assert [record["anchors"][0]["hef"] for record in records] == pytest.approx([5] * 12, abs=0.01)


@pytest.mark.parametrize("slope", [0, 0.8], ids=["sharing a ring", "sharing a vertex"])
def test_a_rod_is_parted_from_mortar_that_shares_its_vertices(slope):
    b = slab()
    plate(b, (0, 15))
    vertices, triangles = lofted([ring(16, -127, 12, slope=slope), ring(16, 50, 8)])
    mortar = b.prism(polygon(9, 12), -127, 0, holes=[polygon(8, 12)])
    steel(b, "Epoxy rod", b.brep(vertices.tolist(), triangles.tolist()), mortar, nut(b, 15, 28))
    (anchor,) = only(b)["anchors"]
    assert (anchor["diameter"] * 25.4, anchor["hef"]) == pytest.approx((16, 5), rel=0.01)


def test_vertices_crowded_on_one_side_do_not_move_a_hexagonal_shank():
    corners = ring(20, 0, 6)
    (_, first), (_, second) = corners[:2]
    crowd = [(0.1 * k, tuple(np.add(first, np.subtract(second, first) * k / 9))) for k in range(9)]
    lower = [*crowd, *corners[1:]]
    upper = [(angle, (x, y, 200)) for angle, (x, y, _) in lower]
    rod = find_rod(Mesh(*lofted([lower, upper])))
    assert (rod.diameter, *rod.start[:2]) == pytest.approx((20, 0, 0), abs=0.01)


def test_a_twisted_square_bar_and_a_cone_are_no_rods():
    square = [ring(30, 100 * level, 4, start=0.02 * level) for level in range(4)]
    cone = [ring(40, 0, 16), ring(25, 100, 9), ring(10, 200, 7)]
    assert [find_rod(Mesh(*lofted(rings))) for rings in (square, cone)] == [None, None]


def misshapen(b, tip, head):
    """A short bolt whose shank fits no cylinder. Nearly all its triangles are in its head."""
    top = head + math.copysign(10, head - tip)
    rings = [ring(14, tip, 4), ring(20, head, 5, 0.3), ring(36, head, 90), ring(36, top, 90)]
    vertices, triangles = lofted(rings if tip < head else rings[::-1])
    return b.brep(vertices.tolist(), triangles.tolist())


def test_a_misshapen_bolt_is_listed_though_its_head_is_outside_the_concrete():
    b = slab()
    steel(b, "Fixing", misshapen(b, tip=-25, head=55))
    assert [entry["name"] for entry in audit_models(b).data["skipped"]] == ["Fixing"]


def test_a_misshapen_stud_is_listed_though_it_shares_an_element_with_its_plate():
    b = slab()
    studs = [metric_parts.stud(b, at) for at in metric_parts.POINTS]
    steel(b, "Fixing", metric_parts.plate(b), *studs, misshapen(b, tip=-20, head=-75))
    results = audit_models(b)
    assert [len(record["anchors"]) for record in results.records] == [4]
    assert [entry["name"] for entry in results.data["skipped"]] == ["Fixing"]
