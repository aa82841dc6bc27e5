"""Which bars count, the room for them and their hooks, against arithmetic in kips and inches."""

import pytest

from sample_models.embeds import embed
from tests.codes.helpers import BASE, DEEP, ROOT_FC
from tests.helpers import block, design, edges, load, near, only, slab, typed

BARS = {
    "reinforcement_bar": "1/2 in",
    "reinforcement_distance": "1.5 in",
    "reinforcement_length": "30 in",
    "reinforcement_hooked": True,
}
PIER = {
    **BASE,
    **BARS,
    "hef": "20 in",
    "thickness": "60 in",
    "edges": edges(left=6, right=6, top=6, bottom=6),
    "tension_reinforcement": "1.6 in2",
    "attachment": "8 x 8 x 1/2 in",
}
LUG = {
    **BASE,
    **BARS,
    "lug": "9 x 2.5 x 1.5 in",
    "edges": edges(right=4, top=4, bottom=4),
    "shear_reinforcement": "3 in2",
}


def direct(*forces):
    """A load table that gives each anchor's tension and its shear along y."""
    rows = [f"E,D,{anchor},{n},{vy}\n" for anchor, (n, vy) in enumerate(forces, 1)]
    return "embedment,case,anchor,N (kip),Vy (kip)\n" + "".join(rows)


def test_a_moment_leaves_only_the_bars_of_the_lifted_row():
    check = typed(PIER, load(Mx=400), code="aci318-14")["tension.breakout"]
    assert (check["r_bars"], check["design"]) == (near(0.5), near(0.75 * 0.8 * 60))


def test_the_bars_at_the_most_loaded_anchor_govern():
    table = direct((20, 0), (8, 0), (8, 0), (4, 0))
    result = typed(PIER, table=table, code="aci318-14")
    assert (result["status"], result["tension.breakout"]["ratio"]) == (
        "fail",
        near(20 / (0.75 * 0.4 * 60)),
    )


def test_close_anchors_share_their_bars():
    # Across the diagonal a bar is at most 7.07 + 1.5 in away, which is within half of hef.
    table = direct((20, 0), (8, 0), (8, 0), (4, 0))
    result = typed(PIER, table=table, code="aci318-14", spacing="5 in")
    assert result["tension.breakout"]["ratio"] == near(40 / (0.75 * 1.6 * 60))


@pytest.mark.parametrize("spacing", ["8 in", "30 in"])
@pytest.mark.parametrize("other", [0, 0.1, 7])
def test_anchors_side_by_side_in_shear_have_only_their_own_bars(spacing, other):
    result = typed(
        {**DEEP, **BARS},
        table=direct((0, -7), (0, -other)),
        code="aci318-14",
        grid=[2, 1],
        spacing=spacing,
        edges=edges(bottom=3),
        shear_reinforcement="0.4 in2",
    )
    assert result["shear.breakout"]["ratio"] == near(7 / (0.75 * 0.2 * 60))


@pytest.mark.parametrize(
    ("force", "keys", "status"),
    [
        # The bars need 18.97 in, and have the thickness less 20 + 1.5 - 1 in.
        (45, {"thickness": "39.5 in"}, "pass"),
        (45, {"thickness": "39.4 in"}, "incomplete"),
        (45, {"thickness": "30 in", "development_length": "9 in"}, "pass"),
        (45, {"thickness": "30 in", "development_length": "10 in"}, "incomplete"),
        (45, {"thickness": "24 in", "development_length": "1 in"}, "incomplete"),
        (45, {"thickness": "30 in", "reinforcement_runs_on": True}, "pass"),
        (45, {"thickness": "30 in", "reinforcement_runs_on": False}, "fail"),
        # The concrete holds this without the bars.
        (5, {"thickness": "30 in"}, "pass"),
    ],
)
def test_bars_in_tension_need_room_under_the_breakout(force, keys, status):
    assert typed(PIER, load(N=force), code="aci318-14", **keys)["status"] == status


@pytest.mark.parametrize(("behind", "status"), [(25.2, "pass"), (25.1, "incomplete")])
def test_bars_in_shear_need_room_behind_the_back_row(behind, status):
    # A top bar needs 1.3 x 18.97 = 24.67 in, and has the distance to the far side less 1.5 - 1 in.
    result = typed(
        {**BASE, **BARS},
        load(Vx=20),
        code="aci318-14",
        edges=edges(right=4, left=behind),
        shear_reinforcement="0.8 in2",
    )
    assert (result["status"], "reinforcement-room" in result.codes) == (status, status != "pass")


@pytest.mark.parametrize("joints", ["merge", "edge"])
@pytest.mark.parametrize(("footing_top", "status"), [(-18, "pass"), (-20, "incomplete")])
def test_bars_may_run_on_into_a_footing_that_the_model_shows(joints, footing_top, status):
    b = slab(x=(-5, 5), y=(-5, 5))
    block(b, z=(-48, footing_top), name="Footing")
    embed(b, "E", design(diameter=0.75, hef=14))
    keys = {**BARS, "tension_reinforcement": "0.4 in2", "joints": joints}
    result = only(
        b,
        project={"override": [{"match": {"mark": "E"}, **keys}]},
        table="embedment,N (kip)\nE,12\n",
        code="aci318-14",
    )
    assert result["status"] == status


@pytest.mark.parametrize(
    ("code", "cover", "edge", "length"),
    [
        ("aci318-14", 2, 4.5, 0.7 * 0.02 * 60 * 0.5 / ROOT_FC),
        ("aci349-06", 2, 4, 0.02 * 60 * 0.5 / ROOT_FC),
        ("aci318-14", 1.5, 6, 0.02 * 60 * 0.5 / ROOT_FC),
        ("aci318-19", 1.5, 4.75, 1.6 * (4 / 15 + 0.6) * 60 * 0.5**1.5 / (55 * ROOT_FC)),
        ("aci318-19", 1.5, 4.5, 1.6 * 1.25 * (4 / 15 + 0.6) * 60 * 0.5**1.5 / (55 * ROOT_FC)),
    ],
)
def test_a_hook_is_shorter_where_its_cover_is_certain(code, cover, edge, length):
    sides = edges(left=edge, right=6, top=6, bottom=6)
    result = typed(PIER, load(N=30), code=code, cover=f"{cover} in", edges=sides)
    assert result["tension.breakout"]["l_dh"] == near(length)


@pytest.mark.parametrize(("stated", "counted"), [(17.4, True), (17.6, False)])
def test_a_stated_development_length_is_needed_inside_the_breakout_too(stated, counted):
    # There are 20 - 1.5 / 1.5 - 1.5 = 17.5 in.
    result = typed(PIER, load(N=45), code="aci318-19", development_length=f"{stated} in")
    assert (result["status"] == "pass", "17.5 in inside" in result.messages) == (
        counted,
        not counted,
    )


def test_bars_replace_the_breakout_of_a_lug_under_aci_349():
    check = typed(LUG, load(Vx=25))["lug.breakout"]
    assert (check["clause"], check["ratio"]) == ("D.11.2", near(25 / (0.75 * 3 * 60)))


def test_the_bars_of_a_lug_need_room_behind_it():
    result = typed(LUG, load(Vx=25), edges=edges(right=4, left=4, top=4, bottom=4))
    assert "reinforcement-room" in result.codes


@pytest.mark.parametrize(
    ("base", "keys", "says"),
    [
        (LUG, {"code": "aci318-19"}, "not used for the lug"),
        (LUG, {"edges": None}, "the lug loads no edge"),
        (LUG, {"reinforcement_distance": "5 in"}, "at most"),
        (LUG, {"lug": None, "edges": None}, "the shear loads no edge"),
        (PIER, {"tension_reinforcement": "0.05 in2"}, "no more than the concrete"),
    ],
)
def test_bars_that_are_not_used_say_why(base, keys, says):
    assert says in typed(base, load(N=5, Vx=5), **keys).messages


def test_bars_in_any_lightweight_concrete_are_developed_with_a_lambda_of_0_75():
    check = typed(PIER, load(N=20), code="aci318-14", **{"lambda": 0.85})["tension.breakout"]
    # 0.02 x 60,000 x 0.5 / (0.75 x 63.25) = 12.65 in, before any factor for cover.
    assert check["l_dh"] / check["psi_cover"] == near(12.65)
