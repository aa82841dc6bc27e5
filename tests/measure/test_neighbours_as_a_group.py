"""Neighbours against the group that they would form, and with bars. In inches and kips."""

from dataclasses import replace

from tests.helpers import near
from tests.properties.designs import FAR, Design, check

BOLTS = Design(
    code="aci318-19",
    kind="headed-bolt",
    diameter=0.75,
    hef=10,
    points=(),
    slab=(-FAR, -FAR, 12, FAR),
    thickness=40,
    fc=4000,
    plate_thickness=0,
    options={},
    cases=({"Vx": 2},),
)
BARS = {
    "shear_reinforcement": "0.9 in2",
    "reinforcement_bar": "3/8 in",
    "reinforcement_distance": "1 in",
    "reinforcement_length": "30 in",
    "reinforcement_hooked": True,
}


def placed(base, *groups):
    """The records of some groups of anchors, with the base's load on each anchor."""
    return check(*(replace(base, points=points).loaded_by(len(points)) for points in groups))


def test_close_rows_side_by_side_each_bring_all_their_shear():
    first, _ = placed(BOLTS, ((0, 0), (-7, 0)), ((0, 10), (-7, 10)))
    # The front anchors halve 36 + 10 in of edge, 18 in deep.
    assert (first["shear.breakout"]["A_Vc"], first["shear.breakout"]["demand"]) == (
        near(23 * 18),
        near(4),
    )


def test_close_rows_run_on_into_a_neighbour():
    first, _ = placed(BOLTS, ((0, 0), (-9, 0)), ((-18, 0),))
    assert first["shear.breakout"]["demand"] == near(6)


def test_bars_carry_the_neighbours_in_each_breakout_that_they_hold():
    base = replace(BOLTS, code="aci349-06", options=BARS)
    # The two anchors are over 3 c_a1 apart, and each has its own neighbour in front.
    rear, *_ = placed(base, ((0, -20), (0, 20)), ((6, -20),), ((6, 20),))
    found = rear["shear.breakout"]
    assert (found["V_r"], found["V_carried"], found["demand"]) == (near(54), near(4), near(8))
    assert "also carries the shear" in rear.messages


def test_a_row_in_blowout_runs_round_a_corner_into_a_neighbour():
    base = replace(BOLTS, hef=20, slab=(-3, -3, FAR, FAR), cases=({"N": 5},))
    for record in placed(base, ((3, 0), (8, 0), (13, 0)), ((0, 4), (0, 9), (0, 14))):
        found = record["tension.blowout"]
        # Unrolled, the gap is 5 in and 2 c_a1, so 7 in of each row's 28 are halved.
        assert found["N_sbg"] == near((28 - 3.5) / 18 * found["N_sb"])


def test_rims_of_inset_plates_share_their_edge():
    options = {"shear_friction": True, "flush": True}
    base = replace(BOLTS, code="aci349-06", kind="headed-stud", plate_thickness=1, options=options)
    base = replace(base, points=((0, 0),), slab=(-FAR, -FAR, 12.5, FAR))
    with_neighbour = check(base, replace(base, points=((0, 15),)))[0]["lug.breakout"]
    # A 5 in rim, 10 in from the edge, has 25 in of it, and halves 10 of them.
    assert with_neighbour["A_Vc"] == near(20 / 25 * (25 * 11 - 5))
