"""Pieces of concrete that meet. By default hef is 6 in and a cone's square is 18 in wide."""

import random

import numpy as np
import pytest
from manifold3d import Manifold

from bimcheck.units import INCH
from sample_models.builder import Builder
from tests.adapters.ifc.metric_parts import checked, metric_slab, studs
from tests.helpers import block, design, mm, near, only, same_figures, slab
from tests.measure.helpers import CONCRETE, area, edge, with_stud


@pytest.mark.parametrize(("gap", "distance"), [(0, 200), (2.9, 200), (-30, 200), (5, 4)])
def test_pieces_within_3_mm_are_one_body(gap, distance):
    b = slab(x=(-200, 4))
    block(b, x=(4 + gap / INCH, 200))
    result = with_stud(b)
    assert (edge(result), "merged-joint" in result.codes) == (near(distance), distance == 200)


def test_an_anchor_in_the_joint_itself_has_its_whole_cone():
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
def test_precast_stands_alone_unless_the_project_merges_its_joints(material, joints, distance):
    b = slab(x=(-200, 4), material=material)
    block(b, x=(4, 200), material=material)
    assert edge(
        with_stud(b, project={"override": [{"match": {"mark": "E"}, "joints": joints}]})
    ) == near(distance)


def test_the_parts_of_one_precast_unit_are_one_body():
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


def test_a_plate_across_an_open_joint_is_incomplete():
    b = studs(Builder())
    metric_slab(b, x=(-900, -10))
    metric_slab(b, x=(10, 900))
    result = checked(b)
    assert (result["status"], result.codes) == ("incomplete", ["spans-joint"])
