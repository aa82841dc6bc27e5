"""Legs of modelled bars as anchor reinforcement, against arithmetic on paper in kN and mm.

Under ACI 318M-08 with f'c 25 and f_y 420, a bar of 12 has 113.1 mm2 and holds 0.75 x 47.5 = 35.63.
It needs 0.8 x 420 x 12 / (1.1 x 5 x 2.5) = 293, so 300 straight, and 0.24 x 420 x 12 / 5 = 242
hooked, or 169 with ample cover.
"""

import math

import numpy as np
import pytest

from bimcheck.assessment.assessor import Assessor
from bimcheck.codes.subject import Subject
from sample_models.builder import Builder, frame
from sample_models.embeds import Design, embed
from sample_models.rebars import Bar, add_bars
from tests.helpers import audit_models, by_mark, near

HEADER = "embedment,case,N (kN),Vx (kN),Vy (kN),Mx (kN-m),My (kN-m),T (kN-m)\n"
LEG = 35.63
PIER = ((-200, 200), (-200, 200), (-1200, 0))
# Its edge is 150 ahead of the origin, along x.
SLAB = ((-2000, 150), (-2000, 2000), (-250, 0))


def bolts(*points, hef=400, **more):
    return Design(
        points or ((0, 0),),
        24,
        hef,
        **{"plate": None, **more},
        end="heavy-hex",
        steel="F1554 Gr 105",
    )


def audit(bars, *loads, concrete=(PIER,), anchors=None, others=(), code="aci318m-08", **settings):
    """The result of embedment E among some bars, which are corners or `Bar`s."""
    b = Builder()
    for x, y, z, *material in concrete:
        b.element("IfcSlab", "Concrete", [b.box(x, y, z)], None, *material or ["Concrete 25 MPa"])
    anchors = anchors or bolts()
    embed(b, "E", anchors, **settings.pop("own", {}))
    for x, y in others:
        embed(b, "F", anchors, frame((x, y, 0)))
    for bar in bars:
        add_bars(b, bar if isinstance(bar, Bar) else Bar(bar, 12, 42))
    defaults = {"reinforcement": "model", "reinforcement_fy": "420 MPa", **settings}
    table = HEADER + "".join(f"E,{at},{load}\n" for at, load in enumerate(loads))
    results = audit_models(
        b, project={"defaults": defaults}, table=table if loads else None, code=code, units="si"
    )
    return by_mark(results)["E"]


def upright(x, y=0, top=-30, bottom=-1150):
    return [(x, y, bottom), (x, y, top)]


def hairpin(y=0, ahead=18, length=900, z=-50):
    """Its bend fits a bolt of 24 if `ahead` is 18."""
    corners = [(-length, y - 18, z), (ahead, y - 18, z), (ahead, y + 18, z), (-length, y + 18, z)]
    return Bar(corners, 12, 18)


N = "60,0,0,0,0,0"
V = "0,60,0,0,0,0"
PAIR = [upright(-60), upright(60)]


@pytest.fixture
def uses(monkeypatch):
    """Gives the uses of the bars, as the first embedment's checks recorded them."""
    subjects = []
    measure = Assessor._measure

    def keeping(self, trials):
        found = measure(self, trials)
        subjects.extend(each.subject for each in found)
        return found

    monkeypatch.setattr(Assessor, "_measure", keeping)
    return lambda: subjects[0].bar_uses


def area(result, check="tension.breakout"):
    return result[check].get("A_s")


# --- Tension


def test_straight_legs_replace_the_breakout():
    check = audit(PAIR, N)["tension.breakout"]
    # They cross the cone 400 - 60 / 1.5 = 360 down.
    assert (check["design"], check["l_d"]) == (near(2 * LEG), near(300))
    assert (check["l_inside"], check["l_beyond"]) == (near(330), near(790))


def test_without_the_setting_a_note_says_what_they_would_give():
    result = audit(PAIR, N, reinforcement=None)
    (note,) = [each for each in result["findings"] if each["code"] == "reinforcement-available"]
    assert "226" in note["message"]
    assert "0.842" in note["message"]
    assert (note["cure"], area(result)) == ('reinforcement = "model"', None)
    assert result["checks"] == audit([], N, reinforcement=None)["checks"]


@pytest.mark.parametrize(("bars", "load"), [(PAIR, "5,0,0,0,0,0"), ([upright(60, top=-300)], N)])
def test_there_is_no_such_note_if_they_would_not_help(bars, load):
    assert "reinforcement-available" not in audit(bars, load, reinforcement=None).codes


@pytest.mark.parametrize(
    ("bar", "why"),
    [
        (upright(150, 150), "212.1 mm from the nearest anchor; the limit is 200 mm"),
        (upright(0, 60, top=-100), "260 mm inside the breakout"),
        (upright(0, 60, bottom=-600), "240 mm beyond the breakout"),
        (upright(0, 60, top=-380), "does not cross"),
        (Bar(upright(0, 120), 20), "290 mm inside the breakout"),
        (upright(0, 197, top=0), "breaks the surface"),
        ([(-150, 100, -50), (150, 100, -50)], "runs across the force"),
        (upright(63, bottom=-900), "in the place of another leg"),
        # It has 400 - 160 / 1.5 = 293 in the concrete, however far it sticks out.
        (upright(0, 160, top=500), "293.3 mm inside"),
        # The tail has 100 of the 144 that it needs.
        ([(0, 150, -1150), (0, 150, -56), (0, 8, -56)], "no standard hook"),
        # The tail leaves the pier.
        ([(0, 150, -1150), (0, 150, -56), (0, 350, -56)], "no standard hook"),
    ],
)
def test_a_bar_that_misses_a_rule_is_listed_with_its_reason(bar, why, uses):
    assert area(audit([*PAIR, bar], N)) == near(226.2)
    (reason,) = [use.remark for use in uses() if use.role == "tension" and not use.counts]
    assert why in reason


@pytest.mark.parametrize(
    "hook",
    [
        [(0, 150, -56), (0, -40, -56)],
        [(0, 150, -56), (0, 66, -56), (0, 66, -165)],
        # The corner of a bend of 135° lies 42 / tan(22.5°) - 42 beyond its crown.
        [(0, 150, 3.4), (0, 150 - 130, 3.4 - 130)],
    ],
    ids=["90", "180", "135"],
)
def test_a_standard_hook_develops_a_leg_that_is_too_short_straight(hook):
    check = audit([*PAIR, [(0, 150, -1150), *hook]], N)["tension.breakout"]
    # 400 - 150 / 1.5 - 50; the side cover of 44 does not shorten the hook.
    assert (check["n_legs"], check["l_inside"], check["l_dh"]) == (3, near(250), near(241.9))


def test_a_u_bar_and_a_closed_tie_have_two_legs_each():
    u_bar = [(-100, 0, -1150), (-100, 0, -56), (100, 0, -56), (100, 0, -1150)]
    ring = [(0, 100, -300), (0, 100, -56), (0, -100, -56), (0, -100, -600), (0, 100, -600)]
    assert area(audit([u_bar, [*ring, ring[0]]], N)) == near(4 * 113.1)


def test_bars_of_mixed_sizes_add_and_a_leaning_one_gives_its_component():
    leaning = [(0, -140, -1100), (0, 70, -30)]
    result = audit([Bar(upright(-60), 10), upright(60), leaning], N)
    assert area(result) == near(78.54 + 113.1 + 113.1 * 1070 / math.hypot(1070, 210))


@pytest.mark.parametrize(
    ("below", "counts"),
    [((), False), ((((-900, 900), (-900, 900), (-1200, -600)),), True)],
)
def test_legs_are_developed_only_in_concrete_but_on_into_a_footing(below, counts):
    stub = ((-200, 200), (-200, 200), (-600, 0))
    assert bool(area(audit(PAIR, N, concrete=(stub, *below)))) == counts


def on_footing(material, top=-500, bottom=-700):
    pier = ((-200, 200), (-200, 200), (top, 0))
    footing = ((-900, 900), (-900, 900), (-1500, top), material)
    return audit([upright(x, bottom=bottom) for x in (-60, 60)], N, concrete=(pier, footing))


def test_a_leg_is_developed_in_the_weakest_concrete_that_it_needs():
    # With f'c 16 it needs 0.8 x 420 x 12 / (1.1 x 4 x 2.5) = 366.5, from 360 down.
    assert area(on_footing("Concrete 25 MPa")) == near(226.2)
    assert area(on_footing("Concrete 16 MPa")) is None
    assert on_footing("Concrete 16 MPa", bottom=-740)["tension.breakout"]["l_d"] == near(366.5)
    # The 300 that it needs are all in the pier.
    assert area(on_footing("Concrete 16 MPa", top=-670)) == near(226.2)


def test_an_assumed_strength_of_the_footing_is_reported_if_legs_need_it():
    assert "strength is not known" in on_footing("Concrete", bottom=-1100).messages
    assert "strength is not known" not in on_footing("Concrete", top=-900).messages


def test_any_lightweight_concrete_takes_a_lambda_of_three_quarters():
    # 293.2 / 0.75
    result = audit(PAIR, N, anchors=bolts(hef=500), **{"lambda": 0.85})
    assert result["tension.breakout"]["l_d"] == near(391)


def test_bars_over_no_5_count_in_tension_with_a_note():
    # Hooked, a bar of 20 needs 0.24 x 420 x 20 / 5 = 403, and has 600 - 120 / 1.5 - 50 = 470.
    bars = [Bar([(x, 0, -1190), (x, 0, -60), (x, 320, -60)], 20, 70) for x in (-120, 120)]
    pier = ((-200, 200), (-400, 400), (-1250, 0))
    result = audit(bars, N, concrete=(pier,), anchors=bolts(hef=600))
    assert (area(result), "large-legs" in result.codes) == (near(628.3), True)


def test_a_bar_that_is_written_in_short_pieces_still_crowds_a_leg():
    chopped = [(60, 20, z) for z in range(-1150, 0, 70)]
    assert area(audit([upright(60, -20), Bar(chopped, 12), upright(-60)], N)) is None


def test_only_the_nearest_bars_that_do_not_count_are_listed(uses):
    ties = [[(-150, y, -50), (150, y, -50)] for y in range(40, 190, 15)]
    audit([*PAIR, *ties], N)
    assert [use.counts for use in uses() if use.role == "tension"] == [True] * 2 + [False] * 4


def test_a_leg_that_runs_into_an_opening_is_developed_only_up_to_it(uses):
    above, below = (((-200, 200), (-200, 200), z) for z in ((-600, 0), (-1200, -700)))
    beside = ((-200, 0), (-200, 200), (-700, -600))
    audit(PAIR, N, concrete=(above, beside, below))
    assert [use.counts for use in uses()] == [True, False]
    assert "240 mm beyond" in uses()[1].remark


def test_level_legs_in_a_wall_are_top_bars():
    b = Builder()
    at = frame((5e5, 2e5, 3000), (0.6, 0.8, 0), turn=37)
    solid = b.box((-450, 450), (-450, 450), (-1200, 0))
    b.element("IfcWall", "Wall", [solid], at, material="Concrete 25 MPa")
    embed(b, "E", bolts(hef=500), at)
    places = [frame(turn=turn) for turn in range(0, 360, 45)]
    add_bars(b, Bar(upright(100), 12), "tekla", places, at)
    project = {"defaults": {"reinforcement": "model", "reinforcement_fy": "420 MPa"}}
    options = {"table": f"{HEADER}E,1,{N}\n", "code": "aci318m-08", "units": "si"}
    check = by_mark(audit_models(b, project=project, **options))["E"]["tension.breakout"]
    assert (check["design"], check["l_d"]) == (near(8 * LEG), near(1.3 * 293.2))


def test_legs_at_the_anchors_that_a_moment_presses_down_do_not_help():
    four = bolts((-100, -100), (100, -100), (-100, 100), (100, 100), plate=(300, 300, 40))
    cage = [upright(140, y, top=-20) for y in (-140, -40, 40, 140)]
    lifted, pressed = (audit(cage, f"0,0,0,0,{my},0", anchors=four) for my in (-25, 25))
    assert (lifted["tension.breakout"]["design"], area(pressed)) == (near(4 * LEG), None)


def test_legs_stated_bars_and_plain_concrete_are_checked_side_by_side():
    stated = {
        "tension_reinforcement": "300 mm2",
        "reinforcement_bar": "12 mm",
        "reinforcement_distance": "60 mm",
        "reinforcement_length": "700 mm",
        "reinforcement_hooked": True,
    }
    model = {"reinforcement": "model"}
    cases = {"A": (model, 12), "B": (stated, 12), "C": ({}, 12), "D": (model, 14), "E": (model, 20)}
    b = Builder()
    for number, (mark, (settings, diameter)) in enumerate(cases.items()):
        at = frame((3000 * number, 0, 0))
        b.element("IfcColumn", "Pier", [b.box(*PIER)], at, material="Concrete 30 MPa")
        embed(b, mark, bolts(), at, **settings)
        for corners in PAIR:
            add_bars(b, Bar(corners, diameter), at=at)
    table = HEADER + "".join(f"{mark},1,{N}\n" for mark in cases)
    results = by_mark(audit_models(b, table=table, code="aci318m-08", units="si"))
    areas = [area(results[mark]) for mark in cases]
    assert areas == [near(226.2), near(300), None, near(307.9), None]


def test_nothing_lies_under_a_stated_thickness():
    assert area(audit(PAIR, N, own={"thickness": "600 mm"})) is None


def test_a_stated_development_length_serves_both_sides():
    short = [upright(x, top=-150, bottom=-570) for x in (-60, 60)]
    assert area(audit(short, N)) is None
    assert area(audit(short, N, development_length="200 mm")) == near(226.2)


def test_close_bars_need_more_length():
    # c_b is 20, so 0.8 x 420 x 12 / (1.1 x 5 x 20 / 12) = 440, and they have 330.
    assert area(audit([upright(60, -20), upright(60, 20), upright(-60)], N)) is None


@pytest.mark.parametrize(("top", "legs"), [(-700, 2), (-500, 2), (-200, None)])
def test_a_lapped_dowel_crowds_a_leg_only_where_it_lies(top, legs):
    # In contact it needs 0.8 x 420 x 12 / (1.1 x 5) = 733. It has 330 inside and 790 beyond.
    dowels = [upright(x, top=top) for x in (-72, 72)]
    assert audit([*PAIR, *dowels], N)["tension.breakout"].get("n_legs") == legs


WALL = ((-600, 600), (-120, 120), (-1200, 0))
TWO = bolts((-150, 0), (150, 0), hef=500)
THREE_LEFT = [upright(-230), upright(-150, 70), upright(-150, -70)]


def test_an_anchor_without_legs_is_not_covered_by_the_others():
    result = audit(THREE_LEFT, "100,0,0,0,0,0", concrete=(WALL,), anchors=TWO)
    assert (area(result), "no leg serves anchor 2" in result.messages) == (None, True)


def test_the_anchor_with_the_fewest_legs_governs_and_a_leg_between_is_shared():
    options = {"concrete": ((*WALL[:1], (-100, 100), WALL[2]),), "anchors": TWO}
    left = [upright(-230), upright(-150, 60), upright(-150, -60)]
    load = "100,0,0,0,0,0"
    # The right anchor has its own leg and the middle one, for half the load.
    uneven = audit([*left, upright(0), upright(230)], load, **options)["tension.breakout"]
    assert (uneven["A_s"], uneven["design"]) == (near(5 * 113.1), near(4 * LEG))
    even = audit([upright(-230), upright(0), upright(230)], load, **options)["tension.breakout"]
    assert even["design"] == near(3 * LEG)


def test_a_leg_that_a_neighbour_can_use_counts_by_half():
    anchors = bolts(hef=500, plate=(100, 100, 25))
    bars = [upright(-80), upright(0, 70), upright(150)]
    result = audit(bars, N, concrete=(WALL,), anchors=anchors, others=[(300, 0)])
    assert area(result) == near(2.5 * 113.1)


def test_legs_that_are_weaker_than_the_concrete_leave_it():
    result = audit([upright(60)], "30,0,0,0,0,0")
    assert (area(result), "no more than the concrete" in result.messages) == (None, True)


def test_a_stated_area_takes_the_place_of_the_legs():
    stated = {
        "tension_reinforcement": "300 mm2",
        "reinforcement_bar": "12 mm",
        "reinforcement_distance": "60 mm",
        "reinforcement_length": "700 mm",
        "reinforcement_hooked": True,
    }
    result = audit(PAIR, N, **stated)
    assert (area(result), "the two do not add" in result.messages) == (near(300), True)


def test_the_setting_says_when_it_can_do_nothing():
    assert "no-modelled-bars" in audit([], N).codes
    assert "not-in-edition" in audit(PAIR, N, code="aci318-05").codes


def test_an_embedment_without_loads_gets_the_strength_of_its_legs():
    assert audit(PAIR)["tension.breakout"]["design"] == near(2 * LEG)


def test_ductility_sets_the_legs_against_the_steel():
    # 2 x 47.5 against 353 x 862 = 304.
    assert audit(PAIR, N, code="aci349-06")["ductile"]["tension"] is False


# --- Shear


def in_slab(bars, load=V, anchors=None, **more):
    return audit(bars, load, concrete=(SLAB,), anchors=anchors or bolts(hef=180), **more)


def test_a_hairpin_that_wraps_the_anchor_holds_the_edge(uses):
    check = in_slab([hairpin()])["shear.breakout"]
    # Its legs are 36 apart, so c_b / d_b is 1.5: 0.8 x 420 x 12 / (1.1 x 5 x 1.5).
    assert (check["design"], check["l_d"]) == (near(2 * LEG), near(488.7))
    assert [use.counts for use in uses() if use.role == "shear"] == [True, True]


@pytest.mark.parametrize(
    "bar",
    [
        hairpin(ahead=60),
        hairpin(length=400),
        hairpin(z=-200),
        Bar([(-900, -18, -50), (18, -18, -50), (18, 18, -50), (-80, 18, -50)], 12, 18),
        Bar([(100, -18, -50), (-18, -18, -50), (-18, 18, -50), (100, 18, -50)], 12, 18),
    ],
    ids=["loose", "short", "deep", "one leg", "backwards"],
)
def test_a_hairpin_that_cannot_hold_leaves_the_concrete(bar):
    assert area(in_slab([bar]), "shear.breakout") is None


def test_a_splayed_hairpin_gives_its_component():
    # Its legs are 30° from the force, so their lines meet 18 / sin(30°) ahead of the anchor.
    splayed = Bar([(-830, -500, -50), (36, 0, -50), (-830, 500, -50)], 12, 18)
    assert area(in_slab([splayed]), "shear.breakout") == near(226.2 * 0.866)


def test_a_trial_counts_the_same_legs_without_their_reasons(monkeypatch):
    monkeypatch.setattr(Subject, "is_trial", property(lambda _: True, lambda *_: None))
    line = bolts((0, 0), (-200, 0), hef=180)
    assert area(in_slab([hairpin()], anchors=line), "shear.breakout") == near(226.2)
    u_bar = [(-100, 0, -1150), (-100, 0, -56), (100, 0, -56), (100, 0, -1150)]
    assert area(audit([u_bar, upright(0, 60, top=-100)], N)) == near(226.2)


def test_a_note_says_what_a_hairpin_would_give_to_the_anchors_in_line():
    line = bolts((0, 0), (-200, 0), hef=180)
    result = in_slab([hairpin()], anchors=line, reinforcement=None)
    assert "of anchor reinforcement in shear" in result.messages


def test_a_shear_along_the_edge_stays_with_the_concrete():
    held, plain = (in_slab(bars, "0,0,60,0,0,0")["shear.breakout"] for bars in ([hairpin()], []))
    assert held["ratio"] == near(plain["ratio"])


def test_each_anchor_at_an_edge_needs_its_hairpin():
    pair = bolts((0, -100), (0, 100), hef=180)
    both = in_slab([hairpin(-100), hairpin(100)], anchors=pair)
    assert both["shear.breakout"]["design"] == near(4 * LEG)
    assert area(in_slab([hairpin(100)], anchors=pair), "shear.breakout") is None


def test_a_hairpin_on_the_front_anchor_is_developed_beyond_the_back_one():
    line = bolts((0, 0), (-200, 0), hef=180)
    assert in_slab([hairpin()], anchors=line)["shear.breakout"]["design"] == near(2 * LEG)
    assert area(in_slab([hairpin(length=600)], anchors=line), "shear.breakout") is None


@pytest.mark.parametrize(("edge_bars", "legs"), [(1, 4), (0, None)])
def test_stirrups_count_if_they_enclose_an_edge_bar(edge_bars, legs):
    slab = ((-2000, 350), (-2000, 2000), (-300, 0))
    ring = [(-100, -240), (-700, -240), (-700, -56), (294, -56), (294, -240), (-100, -240)]
    stirrups = [[(x, y, z) for x, z in ring] for y in (-120, -40, 40, 120)]
    edge_bar = [(270, -900, -80), (270, 900, -80)]
    result = audit(
        stirrups + [edge_bar] * edge_bars, V, concrete=(slab,), anchors=bolts(hef=180),
        reinforcement_fy="350 MPa",
    )  # fmt: skip
    assert result["shear.breakout"].get("n_legs") == legs


def test_legs_that_cross_a_lugs_wedge_replace_its_breakout():
    slab = ((-2000, 350), (-200, 200), (-300, 0))
    anchors = bolts((0, -130), (0, 130), hef=180, plate=(300, 340, 25), lug=(150, 50, 25))
    hooked = [[(-900, y, -70), (294, y, -70), (294, y, -260)] for y in np.arange(-90, 91, 30.0)]
    result = audit(hooked, "0,150,0,0,0,0", concrete=(slab,), anchors=anchors, code="aci349-06")
    assert area(result, "lug.breakout") == near(7 * 113.1)
