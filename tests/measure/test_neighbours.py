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
    found = neighbours(*placements, table="embedment,N (kip)\n*,5\n")
    assert sum(map(area, found.values())) == near(shapely.union_all(squares).area, 0.002)


@pytest.mark.parametrize(("second", "union"), [((0, 10), 34 * 12), ((-4, 14), 36 * 18 + 8 * 12)])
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


@pytest.mark.parametrize(("small_opening", "lost"), [("0 in", 0), ("2 in", 2)])
def test_a_sleeve_hides_neither_the_edge_nor_the_neighbours_at_it(small_opening, lost):
    b = Builder()
    host = block(b, x=(-200, 16), z=(-30, 0))
    b.opening(host, box(b, (13, 15), (-1, 1), (-31, 1)))
    row = [(mark, design(), at(0, y)) for mark, y in (("A", -12), ("B", 0), ("C", 12))]
    project = {"defaults": {"small_opening": small_opening}}
    check = neighbours(*row, b=b, table=TOWARDS_EDGE, project=project)["B"]["shear.breakout"]
    # Of its 48 in of edge, 24 are shared with one neighbour and 24 with both. A sleeve that is too
    # small to be an edge takes its own width from the latter.
    assert check["A_Vc"] == near((24 / 2 + (24 - lost) / 3) * 24)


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
    between = lug_breakout(slab(x=(-200, 20.5)), 0, -24, 24)
    # It loses half of 22 in at each end of its 46.
    assert between["A_Vc"] == near(24 / 46 * (46 * 18 - 6 * 2))


def test_a_lug_breaks_out_through_the_weaker_concrete_at_an_edge():
    b = slab(x=(-200, 14))
    block(b, x=(14, 20.5), material="Concrete 2500 psi")
    assert lug_breakout(b, 0)["f_c"] == near(2500)


# --- Shares by load. Two studs with an hef of 6, 10 apart, have 180 in² each and 144 in common.

PAIR = (("A", design(), at(0, 0)), ("B", design(), at(10, 0)))


def rows(*cases):
    """A load table from a mark, a case, N and Vx for each row."""
    return "".join(f"{mark},{case},{n},{vx},0,0,0,0\n" for mark, case, n, vx in cases)


@pytest.mark.parametrize(
    ("loads_of_b", "kept"),
    [
        ([("wind", 6, 0)], 1 / 2),
        ([("wind", 2, 0)], 3 / 4),
        ([("WIND", 2, 0), ("snow", 9, 0)], 3 / 4),
        ([("wind", -5, 0), ("snow", 9, 0)], 1),
        ([("wind", 0, 4)], 1),
        ([("ice", 1, 0), ("snow", 12, 0)], 1 / 3),
        ([], 1 / 2),
    ],
)
def test_an_overlap_is_shared_by_the_loads_of_that_case(loads_of_b, kept):
    table = rows(("A", "wind", 6, 0), *(("B", *each) for each in loads_of_b))
    assert area(neighbours(*PAIR, table=table)["A"]) == near(180 + 144 * kept)


def test_only_a_neighbours_anchors_in_tension_take_a_share():
    pair = (("A", design(), at()), ("B", design(2, 1, 12), at(20)))
    found = [
        area(neighbours(*pair, table=f"A,1,4,0,0,0,0,0\nB,1,0,0,0,0,{moment},0\n")["A"])
        for moment in (30, -30)
    ]
    assert found[0] < 300 and found[1] == near(324)


def test_pryout_is_shared_by_the_shears():
    check = neighbours(*PAIR, table=rows(("A", 1, 0, 1), ("B", 1, 5, 3)))["A"]["shear.pryout"]
    assert (check["A_Nc"], check["V_alone"]) == (near(180 + 144 / 4), near(2 * 22.31))


def test_bond_is_shared_by_the_tensions():
    project = {"defaults": {"kind": "adhesive"}}
    rod = design(hef=8, end="plain", steel="A36")
    found = neighbours(
        ("A", rod, at()),
        ("B", rod, at(3)),
        table=rows(("A", 1, 0.4, 0), ("B", 1, 0.1, 0)),
        project=project,
        code="aci318-14",
    )
    check = found["A"]["tension.bond"]
    side = 2 * check["c_Na"]
    assert check["A_Na"] == near(side * (3 + 0.8 * (side - 3)))


def test_blowout_is_shared_by_the_tensions():
    deep = design(diameter=0.75, hef=20)
    pair = (("A", deep, at(0, 0)), ("B", deep, at(0, 6)))
    table = rows(("A", 1, 9, 0), ("B", 1, 3, 0))
    check = neighbours(*pair, b=slab(x=(-200, 3), z=(-40, 0)), table=table)["A"]["tension.blowout"]
    assert check["nominal"] == near((6 + 12 * 3 / 4) / 18 * check["N_alone"])


# --- At an edge


def at_edge(second, loads=(3, 2), turn=0, **options):
    """Two studs with shears towards an edge that is 8 in from the first."""
    pair = (("A", design(), at()), ("B", design(), at(*second, turn=turn)))
    table = "embedment,Fx (kip)\nA,{}\nB,{}\n".format(*loads)
    return neighbours(*pair, b=slab(x=(-200, 8)), table=table, **options)


@pytest.mark.parametrize("turn", [0, 90, 200])
def test_a_side_face_is_shared_by_the_shears_towards_it(turn):
    assert at_edge((0, 10), turn=turn)["A"]["shear.breakout"]["A_Vc"] == near((10 + 14 * 0.6) * 12)


def test_a_neighbour_that_is_pulled_away_from_an_edge_takes_nothing_of_it():
    assert at_edge((0, 10), (3, -3))["A"]["shear.breakout"]["A_Vc"] == near(24 * 12)


def test_a_neighbour_behind_takes_nothing_and_carries_the_one_in_front():
    found = at_edge((-9, 2))
    front, back = (found[mark]["shear.breakout"] for mark in "AB")
    assert (front["A_Vc"], front["demand"]) == (near(24 * 12), near(3))
    assert (back["A_Vc"], back["demand"], back["V_carried"]) == (near(51 * 18), near(5), near(3))
    assert "also carries the shear of A@0_0_0" in found["B"].messages


@pytest.mark.parametrize(("code", "demand"), [("aci349-06", 3), ("aci318-19", 5)])
def test_a_close_neighbour_behind_loads_the_front_where_the_edition_says_so(code, demand):
    assert at_edge((-5, 0), code=code)["A"]["shear.breakout"]["demand"] == near(demand)


def test_no_small_move_turns_a_neighbour_in_front_into_one_beside():
    ratios = [at_edge((-6, y))["B"]["shear.breakout"]["ratio"] for y in (8.9, 9.1, 17.9, 18.1)]
    assert (ratios[0], ratios[2]) == (near(ratios[1], 0.02), near(ratios[3], 0.02))


def test_lugs_in_line_load_one_face():
    b = slab(x=(-200, 10.5), y=(-7, 7), z=(-12, 0))
    pair = (("A", design(2, 2), at()), ("B", design(2, 2), at(-25)))
    lugs = {"defaults": {"lug": "6 x 2 x 1 in", "lug_direction": "x"}}
    table = "embedment,Fx (kip)\nA,11\nB,7\n"
    found = neighbours(*pair, b=b, table=table, project=lugs)
    front, back = (found[mark]["lug.breakout"] for mark in "AB")
    assert (front["demand"], back["demand"]) == (near(11), near(18))
    assert back["nominal"] == near(4 * 4000**0.5 * (14 * 12 - 6 * 2) / 1000)


# --- A group, split in two


def test_neighbours_within_three_hef_have_the_edge_factor_of_their_group():
    pair = (("A", design(), at()), ("B", design(), at(-11)))
    found = neighbours(*pair, b=slab(x=(-200, 3)), table=rows(("A", 1, 1, 0), ("B", 1, 5, 0)))
    assert found["B"]["tension.breakout"]["psi_ed_N"] == near(0.7 + 0.3 * 3 / 9)


def test_neighbours_within_three_hef_share_an_edge_however_far_it_is():
    pair = (("A", design(), at()), ("B", design(), at(0, 10)))
    b = slab(x=(-400, 80), y=(-400, 400))
    check = neighbours(*pair, b=b, table=TOWARDS_EDGE)["A"]["shear.breakout"]
    assert check["A_Vc"] == near((10 + 230 / 2) * 18)


# --- Ductility. One stud of 1/2 in has 12.76 kip of steel.


def test_neighbours_within_three_hef_reach_their_steel_strength_together():
    # Alone, 0.85 x 15.9 kip outlasts the steel. With half of the overlap, 8 / 9 of it does not.
    stud = design(hef=4.8)
    pair = (("A", stud, at()), ("B", stud, at(11.2)))
    found = neighbours(*pair, table=rows(("A", 1, 5, 0), ("B", 1, 0.05, 0)))["A"]
    assert found["ductility.tension"]["N_cb"] == near(8 / 9 * 15.96)
    assert found["ductile"]["tension"] is False


@pytest.mark.parametrize(("apart", "steel_of_b"), [(16, 12.76), (24, 1)])
def test_a_farther_neighbour_counts_for_ductility_with_its_load_only(apart, steel_of_b):
    pair = (("A", design(), at()), ("B", design(), at(0, apart)))
    table = "embedment,Fx (kip)\nA,4\nB,1\n"
    found = neighbours(*pair, b=slab(x=(-200, 12)), table=table)["A"]
    kept = (apart + (36 - apart) * 12.76 / (12.76 + steel_of_b)) / 36
    alone = found["shear.breakout"]["V_cb_alone"]
    assert found["ductility.shear"]["V_cb"] == near(kept * alone)


def test_shear_carried_from_afar_does_not_end_the_exemption_of_a_slight_load():
    found = at_edge((-30, 0), (9, 0.5))["B"]
    assert found["shear.breakout"]["ratio"] > 0.2 and found["ductile"]["shear"] is None
