"""Embedments that share concrete."""

import random

import pytest

from sample_models.embeds import embed
from tests.helpers import (
    at,
    audit_models,
    block,
    by_mark,
    design,
    near,
    slab,
)

CONCRETE = "Concrete 4000 psi"
ROOT_FC = 4000**0.5 / 1000


def area(result):
    return result["tension.breakout"]["A_Nc"]


def neighbours(*placements, b=None, **options):
    b = b or slab()
    for mark, embedment, place in placements:
        embed(b, mark, embedment, place)
    return by_mark(audit_models(b, **options))


def test_a_symmetric_pair_gets_half_each():
    pair = (("A", design(), at(0, 0)), ("B", design(), at(10, 0)))
    found = neighbours(*pair)
    assert (area(found["A"]), area(found["B"]), found["A"]["tension.breakout"]["A_Nc_alone"]) == (
        near(14 * 18),
        near(14 * 18),
        near(324),
    )
    assert "B@254_0_0" in found["A"].messages
    assert area(neighbours(*pair, project={"defaults": {"neighbours": False}})["A"]) == near(324)


@pytest.mark.parametrize("seed", range(8))
def test_shares_add_up_to_the_union(seed):
    import shapely.affinity

    rng, placements, squares = random.Random(seed), [], []
    for index, (x, y) in enumerate(((0, 0), (15, 2), (3, 16), (17, 17))):
        hef, turn = rng.choice([4, 6, 6, 7.5, 9]), rng.uniform(0, 90)
        placements.append((str(index), design(2, 2, 4, hef=hef), at(x, y, turn=turn)))
        half = 2 + 1.5 * hef
        squares.append(
            shapely.affinity.rotate(shapely.box(x - half, y - half, x + half, y + half), turn)
        )
    assert sum(map(area, neighbours(*placements).values())) == near(
        shapely.union_all(squares).area, 0.002
    )


@pytest.mark.parametrize(
    ("second", "union"), [((0, 10), 34 * 12), ((-4, 14), 36 * 18 + 8 * 12), ((-8, 0), 48 * 18)]
)
def test_shares_of_a_side_face_add_up_to_the_union(second, union):
    pair = (("A", design(), at(0, 0)), ("B", design(), at(*second)))
    found = neighbours(*pair, b=slab(x=(-200, 8)), table="A,1,0,3,0,0,0,0\nB,1,0,3,0,0,0,0\n")
    shares = [result["shear.breakout"]["A_Vc"] for result in found.values()]
    assert sum(shares) == near(union) and min(shares) > 100


def test_separate_pedestals_share_nothing():
    b = slab(z=(-40, -20))
    for x in (0, 16):
        block(b, (x - 6, x + 6), (-6, 6), (-20, 0))
    found = neighbours(("A", design(hef=10), at(0, 0)), ("B", design(hef=10), at(16, 0)), b=b)
    assert "neighbour" not in found["A"].codes


@pytest.mark.parametrize(
    ("other", "code", "status"),
    [
        (at(2, 0, -10, (0, 0, -1)), "cones-meet", "incomplete"),
        (at(8, 3, -4, (1, 0, 0)), "cones-meet", "incomplete"),
        (at(0, 0, -10, (0, 0, -1)), "clash", "fail"),
        (at(-30, 0, -10, (0, 0, -1)), "plate-not-checked", "non-ductile"),
    ],
)
def test_embedments_on_other_faces(other, code, status):
    found = neighbours(
        ("A", design(), at()), ("B", design(), other), b=slab(x=(-200, 8), z=(-10, 0))
    )
    assert (code in found["A"].codes, found["A"]["status"]) == (True, status)
