"""Embedments that share concrete. Sizes are in inches."""

import random

import pytest

from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import at, audit_models, block, box, by_mark, design, near, slab
from tests.measure.helpers import area

TOWARDS_EDGE = "embedment,Fx (kip)\n*,3\n"


def neighbours(*placements, b=None, **options):
    """The results, by mark, of embedments each given as a mark, a design and a place."""
    b = b or slab()
    for mark, embedment, place in placements:
        embed(b, mark, embedment, place)
    return by_mark(audit_models(b, **options))


def lug_breakout(b, *places):
    """The lug breakout of the first of a row of embedments along the edge."""
    lugs = {"defaults": {"lug": "6 x 2 x 1 in", "lug_direction": "x"}}
    row = [(mark, design(2, 2), at(0, y)) for mark, y in zip("ABC", places, strict=False)]
    return neighbours(*row, b=b, table=TOWARDS_EDGE, project=lugs)["A"]["lug.breakout"]


def test_a_symmetric_pair_gets_half_of_the_overlap_each():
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
def test_shares_of_overlapping_cones_add_up_to_their_union(seed):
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
def test_embedments_on_other_faces_are_flagged_where_cones_meet_or_steel_clashes(
    other, code, status
):
    found = neighbours(
        ("A", design(), at()), ("B", design(), other), b=slab(x=(-200, 8), z=(-10, 0))
    )
    assert (code in found["A"].codes, found["A"]["status"]) == (True, status)


def test_a_sleeve_hides_neither_the_edge_nor_the_neighbours_at_it():
    b = Builder()
    host = block(b, x=(-200, 16), z=(-30, 0))
    b.opening(host, box(b, (13, 15), (-1, 1), (-31, 1)))
    row = [(mark, design(), at(0, y)) for mark, y in (("A", -12), ("B", 0), ("C", 12))]
    assert neighbours(*row, b=b, table=TOWARDS_EDGE)["B"]["shear.breakout"]["A_Vc"] == near(12 * 24)


def test_the_top_and_the_soffit_share_an_edge():
    pair = (("A", design(), at()), ("B", design(), at(z=-18, normal=(0, 0, -1))))
    for record in neighbours(*pair, b=slab(x=(-200, 16)), table=TOWARDS_EDGE).values():
        assert record["shear.breakout"]["A_Vc"] == near(48 * 9) and "neighbour" in record.codes


def test_neighbours_in_one_row_share_its_blowout():
    deep = design(1, 2, 4, 0.75, 20)
    pair = (("A", deep, at(0, -4)), ("B", deep, at(0, 4)))
    for record in neighbours(*pair, b=slab(x=(-200, 3), z=(-40, 0))).values():
        check = record["tension.blowout"]
        assert check["N_sbg"] == near((1 + 12 / 18) / 2 * check["N_sb"])


def test_a_lug_shares_an_edge_with_its_neighbours():
    assert lug_breakout(slab(x=(-200, 20.5)), 0)["b_face"] == near(6 + 2 * 20)
    assert lug_breakout(slab(x=(-200, 20.5)), 0, -24, 24)["b_face"] == near(24)


def test_a_lug_breaks_out_through_the_weaker_concrete_at_an_edge():
    b = slab(x=(-200, 14))
    block(b, x=(14, 20.5), material="Concrete 2500 psi")
    assert lug_breakout(b, 0)["f_c"] == near(2500)
