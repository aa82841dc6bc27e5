"""Openings, sleeves and pockets. By default hef is 6 in and a cone's square is 18 in wide."""

import math
import random

import pytest

from bimcheck.units import INCH
from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import block, design, mm, near, only
from tests.measure.helpers import area, cut_slab, edge, with_stud


@pytest.mark.parametrize(
    "z",
    [(-20, 1), (-2, 1), (-0.5, 1), (-20, -5)],
    ids=["opening", "recess", "shallow step", "void from below"],
)
def test_openings_recesses_and_steps_are_edges(z):
    result = with_stud(cut_slab(((5, 60), (-40, 40), z)))
    assert (edge(result), area(result)) == (near(5), near(14 * 18))


def test_concrete_behind_an_opening_does_not_count():
    # The shadow of a slot 3 in wide at 3 in is 9 in wide at 9 in.
    assert area(with_stud(cut_slab(((3, 4), (-1.5, 1.5), (-20, 1))))) == near(324 - (3 + 9) / 2 * 6)


def test_a_round_sleeve_takes_its_shadow_off_the_cone():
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


def test_an_opening_off_to_one_side_is_no_near_edge():
    result = with_stud(cut_slab(((0.5, 30), (60, 90), (-20, 1))), table="E,1,0,5,0,0,0,0\n")
    assert (result["status"], result["shear.breakout"]["c_a1"] > 59) == ("pass", True)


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


@pytest.mark.parametrize("seed", range(6))
def test_no_opening_makes_an_embedment_stronger_in_tension(seed):
    rng, strengths = random.Random(seed), []
    angle = rng.uniform(0, math.tau)
    for cut in (False, True):
        b = Builder()
        host = b.element(
            "IfcSlab",
            "Beam",
            [b.box(mm(-200, 200), mm(-9, 9), mm(-30, 0))],
            material="Concrete 4000 psi",
        )
        if cut:
            b.opening(
                host,
                b.cylinder(
                    40, -900, 10, mm(rng.choice([-1, 1]) * rng.uniform(6, 14), 3 * math.sin(angle))
                ),
            )
        embed(b, "E", design(2, 2, hef=10))
        strengths.append(only(b)["tension.breakout"]["nominal"])
    assert strengths[1] <= strengths[0] * (1 + 1e-9)
