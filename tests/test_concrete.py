"""The concrete as it is built. Unless a test says otherwise, hef is 6 in and a square is 18 in."""

import math
import random

import numpy as np
import pytest
from manifold3d import Manifold

from bimcheck.units import INCH
from sample_models.builder import Builder, frame, polygon
from sample_models.embeds import Design, embed
from tests.helpers import (
    at,
    block,
    box,
    design,
    mm,
    near,
    only,
    same_figures,
    slab,
)

CONCRETE = "Concrete 4000 psi"
ROOT_FC = 4000**0.5 / 1000


def prism(b, corners, z=(-18, 0), **more):
    return b.element(
        "IfcSlab",
        "Slab",
        [b.prism([mm(*corner) for corner in corners], *mm(*z))],
        material=CONCRETE,
        **more,
    )


def with_stud(b, embedment=None, place=None, **options):
    embed(b, "E", embedment or design(), place)
    return only(b, **options)


def area(result):
    return result["tension.breakout"]["A_Nc"]


def edge(result):
    return result["geometry"]["edge_min"]


def cut_slab(*cuts):
    b = Builder()
    host = block(b)
    for bounds in cuts:
        b.opening(host, box(b, *bounds))
    return b


@pytest.mark.parametrize(("gap", "distance"), [(0, 200), (2.9, 200), (-30, 200), (5, 4)])
def test_pieces_within_3_mm_are_one_body(gap, distance):
    b = slab(x=(-200, 4))
    block(b, x=(4 + gap / INCH, 200))
    result = with_stud(b)
    assert (edge(result), "merged-joint" in result.codes) == (near(distance), distance == 200)


def test_an_anchor_in_the_joint_itself():
    b = slab(x=(-200, -0.04))
    block(b, x=(0.04, 200))
    assert (area(with_stud(b)), only(b)["geometry"]["thickness"]) == (near(324), near(18))


@pytest.mark.parametrize(
    ("material", "joints", "distance"),
    [
        ("Precast concrete 4000 psi", None, 4),
        ("Precast concrete 4000 psi", "merge", 200),
        (CONCRETE, "edge", 4),
    ],
)
def test_precast_stands_alone_unless_the_project_says(material, joints, distance):
    b = slab(x=(-200, 4), material=material)
    block(b, x=(4, 200), material=material)
    assert edge(
        with_stud(b, project={"override": [{"match": {"mark": "E"}, "joints": joints}]})
    ) == near(distance)


def test_a_precast_unit_keeps_its_own_parts():
    b = Builder()
    parts = [block(b, x=(-200, 4)), block(b, x=(4, 30))]
    block(b, x=(30, 200))
    b.gather(
        b.element(
            "IfcElementAssembly",
            "Unit",
            properties={"Tekla Assembly": {"Cast unit type": "Precast"}},
        ),
        parts,
    )
    assert edge(with_stud(b)) == near(30)


@pytest.mark.parametrize(("joint", "in_tension", "in_shear"), [(5, 3000, 3000), (12, 4000, 3000)])
def test_the_weakest_concrete_in_a_breakout_counts(joint, in_tension, in_shear):
    b = slab(x=(-200, joint))
    block(b, x=(joint, 20), material="Concrete 3000 psi")
    result = with_stud(b, table="E,1,3,3,0,0,0,0\n")
    assert (result["tension.breakout"]["f_c"], result["shear.breakout"]["f_c"]) == (
        near(in_tension),
        near(in_shear),
    )


def test_only_the_concrete_layer_of_a_wall_counts():
    b = Builder()
    layers = b.layers([("Plaster", 20), ("Concrete C30/37", 200), ("Insulation", 100)], axis=2)
    b.element("IfcWall", "Wall", [b.box((-3000, 3000), (0, 320), (0, 3000))], material=layers)
    bolt = Design(diameter=16, hef=120, plate=(100, 100, 10), end="hex", steel="4.6", gap=20)
    result = with_stud(b, bolt, frame((0, 20, 1500), (0, -1, 0)), units="si")
    assert (result["anchors"][0]["hef"], result["geometry"]["thickness"]) == (near(120), near(200))


def test_layers_that_cannot_be_placed_are_not_trusted():
    b = Builder()
    block(b, material=b.layers([("Screed", 50), (CONCRETE, 200)], axis=3))
    assert "doubtful-concrete" in with_stud(b).codes


@pytest.mark.parametrize(
    "z",
    [(-20, 1), (-2, 1), (-0.5, 1), (-20, -5)],
    ids=["opening", "recess", "shallow step", "void from below"],
)
def test_openings_recesses_and_steps_are_edges(z):
    result = with_stud(cut_slab(((5, 60), (-40, 40), z)))
    assert (edge(result), area(result)) == (near(5), near(14 * 18))


def test_a_recess_below_the_head_thins_the_member_for_shear():
    b = slab(x=(-200, 20), z=(-10, 0))
    block(b, x=(-200, 8), z=(-30, -10))
    result = with_stud(b, table="E,1,0,3,0,0,0,0\n")
    assert (result["geometry"]["thickness"], edge(result)) == (near(30), near(20))
    assert result["shear.breakout"]["A_Vc"] == near(60 * 10)


def test_concrete_behind_an_opening_does_not_count():
    # The shadow of a slot 2 in wide at 3 in is 6 in wide at 9 in.
    assert area(with_stud(cut_slab(((3, 4), (-1, 1), (-20, 1))))) == near(324 - (2 + 6) / 2 * 6)


def test_a_sleeve():
    b = Builder()
    b.opening(block(b), b.cylinder(4 * INCH, -600, 10, mm(6, 0)))
    result = with_stud(b)
    # The shadow is a triangle out to 9 in, less the kite between the anchor and the sleeve's
    # tangents.
    half = math.asin(2 / 6)
    assert (edge(result), area(result)) == (
        near(4),
        near(324 - 81 * math.tan(half) + 2 * 32**0.5 - 4 * (math.pi / 2 - half)),
    )


def test_a_re_entrant_corner():
    result = with_stud(cut_slab(((3, 300), (4, 300), (-20, 1))))
    assert (edge(result), area(result)) == (near(5), near(324 - 6 * 5))


def test_an_opening_off_to_one_side_is_no_near_edge():
    result = with_stud(cut_slab(((0.5, 30), (60, 90), (-20, 1))), table="E,1,0,5,0,0,0,0\n")
    assert (result["status"], result["shear.breakout"]["c_a1"] > 59) == ("pass", True)


def test_a_skew_edge():
    # x + y = 12 cuts a triangle with legs of 12 off the group's 24 in square.
    b = Builder()
    prism(b, [(-200, -200), (212, -200), (-200, 212)])
    result = with_stud(b, design(2, 2))
    assert (edge(result), area(result)) == (near(6 / 2**0.5), near(576 - 72))


def test_shear_meets_a_skew_edge_at_its_true_direction():
    b = Builder(world=frame(turn=30))
    block(b, x=(-200, 8))
    embed(b, "E", design(), frame(turn=-30))
    check = only(b, table="E,1,0,4,0,0,0,0\n")["shear.breakout"]
    assert (check["demand"], check["nominal"]) == (
        near(4 * math.cos(math.radians(30))),
        near(8 * 8**0.2 * 0.5**0.5 * ROOT_FC * 8**1.5),
    )


def test_a_round_pier_has_four_edges():
    b = Builder()
    b.element("IfcColumn", "Pier", [b.cylinder(24 * INCH, -1500, 0)], material=CONCRETE)
    result = with_stud(b, design(hef=12), table="E,1,5,3,0,0,0,0\n")
    check = result["tension.breakout"]
    assert (edge(result), check["h_ef"], check["A_Nc"]) == (
        near(12, 0.01),
        near(8, 0.01),
        near(math.pi * 144, 0.01),
    )
    # The breakout's flanks, at 1.5 to 1, leave the circle 1.5 / sqrt(3.25) of the radius to each
    # side.
    assert result["shear.breakout"]["A_Vc"] == near(2 * 12 * 1.5 / 3.25**0.5 * 18, 0.02)


def test_an_octagonal_pier():
    b = Builder()
    prism(b, polygon(12 / math.cos(math.pi / 8), 8, start=22.5), (-60, 0))
    result = with_stud(b, design(2, 2, hef=12))
    assert (edge(result), area(result)) == (
        near(12 - 3 * 2**0.5),
        near(8 * 144 * math.tan(math.pi / 8)),
    )
    assert result["tension.breakout"]["h_ef"] == near(9 / 1.5)


def test_a_circular_bolt_pattern():
    # Six squares on a 10 in radius: 38 x 18 across the middle, and two bands 28 wide and 8.66 high.
    bolts = Design(tuple(polygon(10 * INCH, 6)), *mm(0.75, 6), mm(26, 26, 1), "hex", "A36")
    result = with_stud(slab(), bolts)
    assert (area(result), result["geometry"]["spacing_min"]) == (
        near(38 * 18 + 2 * 28 * 75**0.5),
        near(10),
    )


def test_a_pedestal_has_its_own_edges_and_the_footings_depth():
    b = slab(z=(-34, -10))
    block(b, (-11, 11), (-11, 11), (-10, 0), kind="IfcColumn")
    result = with_stud(b, design(2, 2, hef=14))
    assert (edge(result), result["geometry"]["thickness"], area(result)) == (
        near(8),
        near(34),
        near(22 * 22),
    )


@pytest.mark.parametrize(("top", "foot", "distance"), [(8, 2, 6), (8, 14, 8)])
def test_a_sloping_side_is_taken_where_it_is_nearest(top, foot, distance):
    b = Builder()
    section = [mm(*corner) for corner in ((-100, -18), (foot, -18), (top, 0), (-100, 0))]
    b.element("IfcSlab", "Slab", [b.prism(section, -5000, 5000)], frame(z=(0, -1, 0)), CONCRETE)
    assert edge(with_stud(b)) == near(distance)


@pytest.mark.parametrize(("chamfer", "distance"), [(0.75, 8), (1, 8), (2, 6)])
def test_a_small_chamfer_is_no_edge(chamfer, distance):
    b = Builder()
    section = [
        mm(*corner)
        for corner in ((-100, -18), (8, -18), (8, -chamfer), (8 - chamfer, 0), (-100, 0))
    ]
    b.element("IfcSlab", "Slab", [b.prism(section, -5000, 5000)], frame(z=(0, -1, 0)), CONCRETE)
    assert edge(with_stud(b)) == near(distance)


def test_upright_anchors_in_a_floor_laid_to_a_fall():
    b = Builder()
    section = [mm(*corner) for corner in ((-100, -18), (100, -18), (100, -2), (-100, 2))]
    b.element("IfcSlab", "Slab", [b.prism(section, -5000, 5000)], frame(z=(0, -1, 0)), CONCRETE)
    result = with_stud(b, design(2, 2, end="hex", steel="A36", gap=20))
    assert (
        edge(result) > 96,
        sorted(a["hef"] for a in result["anchors"])[0],
        result["status"],
    ) == (True, near(5.94), "non-ductile")


def test_anchors_in_a_slabs_side():
    result = with_stud(slab(x=(-200, 0), z=(-12, 0)), place=at(0, 0, -5, (1, 0, 0)))
    assert (edge(result), result["geometry"]["thickness"], area(result)) == (
        near(5),
        near(200),
        near(12 * 18),
    )
    assert result["axes"]["y"] == pytest.approx([0, 0, 1])


@pytest.mark.parametrize("clearance", [0, 0.25])
def test_a_pocket_cut_for_the_plate_is_no_edge(clearance):
    half = 4.5 + clearance
    result = with_stud(cut_slab(((-half, half), (-half, half), (-0.375, 1))), design(2, 2))
    assert (edge(result), result["anchors"][0]["hef"], area(result)) == (
        near(197),
        near(6),
        near(576),
    )


def test_holes_cut_for_the_anchors_are_no_edges():
    b = Builder()
    b.opening(block(b), b.cylinder(22, -160, 10))
    result = with_stud(
        b,
        design(diameter=0.75, end="plain", steel="A36"),
        project={"defaults": {"kind": "adhesive"}},
    )
    assert (edge(result), result["anchors"][0]["hef"], result["geometry"]["thickness"]) == (
        near(200),
        near(6),
        near(18),
    )


def test_a_plate_that_covers_the_cone_does_not_add_to_hef():
    assert with_stud(slab(), design(hef=4, plate=(14, 14, 1)))["anchors"][0]["hef"] == near(3)


def test_mixed_sizes_on_one_plate():
    b = slab()
    plate = b.element("IfcPlate", "P", [box(b, (-6, 6), (-2, 2), (-0.5, 0))], material="A36")
    for x, diameter, head, hef in ((-3, 0.5, 1, 6), (3, 0.75, 1.25, 8)):
        profile = [
            mm(*pair)
            for pair in ((head, -hef - 0.3), (head, -hef), (diameter, -hef), (diameter, -0.5))
        ]
        b.element("IfcMember", "Stud", [b.turned(profile, 16, mm(x, 0))], material="A108")
    result = only(b, table="P,1,10,0,0,0,0,0\n")
    assert plate and [(a["diameter"], a["hef"]) for a in result["anchors"]] == [
        (near(0.5), near(6)),
        (near(0.75), near(8)),
    ]
    assert (
        area(result),
        result["tension.steel"]["nominal"],
        result["tension.steel"]["demand"],
    ) == (near(24 * 18), near(12.76), near(5))


def test_anchors_that_miss_or_pierce_fail():
    missing = with_stud(slab(x=(-200, 1)), design(2, 2))
    assert (missing["status"], "misses-concrete" in missing.codes, len(missing["anchors"])) == (
        "fail",
        True,
        4,
    )
    piercing = with_stud(slab(z=(-5, 0)), design(2, 2))
    assert (piercing["status"], "pierces-concrete" in piercing.codes) == ("fail", True)


def _random_pieces(seed):
    """A slab with an opening and a downstand, cut by planes at any angle."""
    rng = random.Random(seed)
    whole = Manifold.cube(mm(60, 50, 12)).translate(mm(-20, -14, -12)) + Manifold.cube(
        mm(60, 12, 10)
    ).translate(mm(-20, -6, -22))
    pieces = [whole - Manifold.cube(mm(8, 8, 40)).translate(mm(11, 7, -30))]
    for _ in range(4 if seed else 0):
        normal = (
            np.array([rng.gauss(0, 1) for _ in range(3)])
            if rng.random() < 0.7
            else np.eye(3)[rng.randrange(3)]
        )
        normal /= np.linalg.norm(normal)
        offset = float(normal @ mm(rng.uniform(-9, 9), rng.uniform(-9, 9), rng.uniform(-9, 0)))
        pieces = [
            part
            for piece in pieces
            for half in piece.split_by_plane(tuple(normal), offset)
            for part in half.decompose()
            if part.volume() > 1
        ]
    b = Builder()
    for piece in pieces:
        mesh = piece.to_mesh64()
        b.element(
            "IfcSlab",
            "Piece",
            [b.brep(mesh.vert_properties[:, :3], mesh.tri_verts.tolist())],
            material=CONCRETE,
        )
    return with_stud(b, design(2, 2, hef=8), table="E,1,9,3,-4,20,0,15\nE,2,2,-5,1,0,30,0\n")


@pytest.mark.parametrize("seed", range(1, 13))
def test_cutting_the_concrete_into_pieces_changes_nothing(seed):
    same_figures(_random_pieces(0), _random_pieces(seed))
