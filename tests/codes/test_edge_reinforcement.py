"""psi_c,V from the modelled bars (D.6.2.7), through the whole audit. Bars are placed in mm.

Unless a test says otherwise, one stud stands 200 from an edge at +x and is pushed towards it. Its
breakout is 3 x 200 = 600 wide, and 1.5 (200 - 50) = 225 deep at a bar 50 inside the edge.
"""

import pytest

from bimcheck.pipeline import jobs
from sample_models.builder import Builder, frame
from sample_models.embeds import Design, embed, grid
from sample_models.rebars import STYLES, Bar, add_bars
from tests.helpers import audit_models, by_mark, near, only

MODEL = {"reinforcement": "model"}
STUD = Design()
TWO_ROWS = Design(grid(2, 1, 300), plate=(380, 80, 10), end="hex", steel="F1554 Gr 36")
# So thick that its far edges, which have no bars, do not govern.
SLAB = ((-2000, 200), (-2000, 2000), (-1500, 0))


def along(x=150, z=-50, y=(-1900, 1900), diameter=16):
    """A straight bar along y."""
    return Bar([(x, y[0], z), (x, y[1], z)], diameter)


def u_bars(spacing, first=-600, last=600, corners=((-500, -37), (163, -37), (163, -410))):
    """U-bars at the edge, round the bar of `along()`."""
    shape = [*corners, (corners[0][0], corners[-1][1])]
    places = range(first, last + 1, spacing)
    return [Bar([(x, y, z) for x, z in shape], 10, 25) for y in places]


def member(bars, box=SLAB, design=STUD, place=None, style="revit", turn=0, opening=None):
    """A model of a box of concrete with its bars and the embedment E, all moved to a place."""
    place = frame() if place is None else place
    b = Builder()
    host = b.element("IfcSlab", "Member", [b.box(*box)], place, "Concrete 4000 psi")
    if opening:
        b.opening(host, b.box(*opening, (-500, 50)), place)
    embed(b, "E", design, place @ frame(turn=turn))
    for bar in bars:
        add_bars(b, bar, style, at=place)
    return b


def audited(model, shear=(2, 0), settings=MODEL, **options):
    """The result under a shear in kips."""
    table = f"E,LC1,0,{shear[0]},{shear[1]},0,0,0"
    return only(model, project={"defaults": settings}, table=table, **options)


def factor(model, **options):
    return audited(model, **options)["shear.breakout"]["psi_c_V"]


@pytest.mark.parametrize(
    ("bars", "expected"),
    [
        pytest.param([], 1.0, id="no bar"),
        pytest.param([along()], 1.2, id="a bar"),
        pytest.param([along(diameter=12.7)], 1.2, id="No. 4"),
        pytest.param([along(diameter=12)], 1.0, id="12 mm"),
        pytest.param([along(x=-30)], 1.0, id="behind the anchor"),
        pytest.param([along(x=250)], 1.0, id="beyond the edge"),
        pytest.param([along(x=198)], 1.0, id="half out of the edge"),
        pytest.param([along(z=30)], 1.0, id="above the face"),
        pytest.param([along(z=-220)], 1.2, id="just within the breakout"),
        pytest.param([along(z=-230)], 1.0, id="too deep"),
        # 20 in front of the anchor, the breakout is only 30 deep.
        pytest.param([along(x=20)], 1.0, id="under the apex"),
        pytest.param([along(y=(-300, 300))], 1.2, id="just long enough"),
        pytest.param([along(y=(-1900, 280))], 1.0, id="stops short"),
        pytest.param([along(y=(1900, -1900))], 1.2, id="drawn backwards"),
        pytest.param([along(y=(-1900, 250)), along(134, y=(-250, 1900))], 1.2, id="lapped"),
        pytest.param([along(y=(-1900, 50)), along(134, y=(-50, 1900))], 1.0, id="short lap"),
        pytest.param([along(y=(-1900, 0)), along(y=(0, 1900))], 1.0, id="butted"),
        pytest.param([Bar([(-900, 90, -50), (160, 90, -50)], 16)], 1.0, id="square to the edge"),
        pytest.param([along(), *u_bars(100)], 1.4, id="stirrups at 100"),
        pytest.param([along(), *u_bars(150)], 1.2, id="stirrups at 150"),
        pytest.param([along(), *u_bars(100, last=100)], 1.2, id="stirrups stop short"),
        pytest.param([along(), *u_bars(100, last=-100), *u_bars(100, 100)], 1.2, id="one missing"),
        pytest.param(u_bars(100), 1.0, id="stirrups alone"),
        pytest.param([along(x=180), *u_bars(100)], 1.2, id="bar outside the stirrups"),
        pytest.param([along(x=176), *u_bars(100)], 1.2, id="bar tied to their outside"),
        # The bend's centre is at (138, -62), so this bar's is 25.5 from it, and the stirrup's 25.
        pytest.param([along(156, -44), *u_bars(100)], 1.4, id="bar drawn into their bends"),
        pytest.param([along(z=-20), *u_bars(100)], 1.2, id="bar over the stirrups"),
        pytest.param([along(diameter=10), *u_bars(100)], 1.0, id="thin bar in stirrups"),
        pytest.param(
            [along(), *(Bar(each.corners[:3], 10, 25) for each in u_bars(100))], 1.2, id="L-bars"
        ),
        pytest.param(
            [along(y=(-1900, 250)), along(134, y=(-250, 1900)), *u_bars(100)],
            1.4,
            id="lapped in stirrups",
        ),
    ],
)
def test_what_counts_as_edge_reinforcement(bars, expected):
    assert factor(member(bars)) == expected


def test_the_strength_rises_by_the_factor():
    # V_b = 7 (4 / 0.5)^0.2 sqrt(0.5) sqrt(4000) 7.874^1.5 = 10.48 kip, and 1.2 times that is 12.58.
    model = member([along()], design=Design(plate=(76, 76, 6)))
    assert audited(model)["shear.breakout"]["nominal"] == near(12.58)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("normal", [(0, 0, -1), (1, 0, 0), (0.6, -0.8, 0)])
def test_walls_and_soffits_in_each_style(style, normal):
    place = frame((5000, -3000, 2000), normal)
    model = member([along(), *u_bars(100)], place=place, style=style)
    assert only(model, project={"defaults": MODEL})["shear.breakout"]["psi_c_V"] == 1.4


@pytest.mark.parametrize("turn", [30, 45, 90])
def test_a_plate_that_is_skew_to_its_edge(turn):
    four = Design(grid(2, 2, 100), plate=(160, 160, 10))
    model = member([along(), *u_bars(100, -900, 900)], design=four, turn=turn)
    assert only(model, project={"defaults": MODEL})["shear.breakout"]["psi_c_V"] == 1.4


def test_a_bar_that_is_skew_to_the_edge_does_not_count():
    assert factor(member([Bar([(-200, -900, -30), (190, 400, -30)], 16)])) == 1.0


def test_one_edge_s_bar_does_nothing_for_another():
    corner = member([along(y=(-1900, 160))], box=((-2000, 200), (-2000, 200), (-450, 0)))
    assert factor(corner, shear=(2, 0)) == 1.2
    assert factor(corner, shear=(0, 2)) == 1.0


def test_shear_along_an_edge_takes_that_edge_s_bar():
    assert factor(member([along()]), shear=(0, 2)) == 1.2


@pytest.mark.parametrize(("end", "expected"), [(125, 1.2), (90, 1.0)])
def test_a_bar_may_end_a_cover_short_of_a_side_face(end, expected):
    model = member([along(y=(-1900, end))], box=((-2000, 200), (-2000, 200), (-450, 0)))
    assert factor(model) == expected


def test_a_side_face_just_beyond_the_breakout_also_keeps_the_bar_back():
    model = member([along(y=(-1900, 270))], box=((-2000, 200), (-2000, 320), (-450, 0)))
    assert factor(model) == 1.2


@pytest.mark.parametrize(("reach", "expected"), [(1900, 1.2), (250, 1.0)])
def test_the_bar_beside_an_opening_must_run_past_it(reach, expected):
    model = member(
        [along(y=(-reach, reach))],
        box=((-3000, 3000), (-3000, 3000), (-450, 0)),
        opening=((200, 900), (-250, 250)),
    )
    assert factor(model) == expected


@pytest.mark.parametrize(
    ("bar", "expected"),
    [
        # The rows are 150 and 450 from the edge, so their breakouts are 450 and 1350 wide.
        (along(x=250), 1.2),
        (along(x=250, y=(-400, 400)), 1.0),
        (along(x=0), 1.0),
    ],
)
def test_a_back_row_needs_a_bar_across_its_own_breakout_in_front_of_all_rows(bar, expected):
    model = member([bar], box=((-2000, 300), (-2000, 2000), (-450, 0)), design=TWO_ROWS)
    check = audited(model, settings={**MODEL, "shear_row": "back"})["shear.breakout"]
    assert (check["c_a1"], check["psi_c_V"]) == (near(450 / 25.4), expected)


def test_stirrups_count_across_a_wide_breakout():
    # 500 from the edge, the breakout is 1500 wide.
    corners = ((-500, -37), (463, -37), (463, -410))
    bars = [along(x=450), *u_bars(100, -900, 900, corners)]
    assert factor(member(bars, box=((-2000, 500), (-2000, 2000), (-1500, 0)))) == 1.4


@pytest.mark.parametrize(
    ("places", "expected"), [(range(-300, 301, 100), 1.4), ((-305, -295, -5, 5, 295, 305), 1.2)]
)
def test_a_narrow_breakout_takes_the_spacing_from_the_stirrups_beside_it(places, expected):
    # 65 from the edge, the breakout is 195 wide, and holds one stirrup or one pair.
    shape = ((-500, -15), (48, -15), (48, -410), (-500, -410))
    stirrups = [Bar([(x, y, z) for x, z in shape], 8) for y in places]
    model = member([along(35, -30), *stirrups], box=((-2000, 65), (-2000, 2000), (-1500, 0)))
    assert factor(model) == expected


def _tie(start_midway=False):
    """The corners of a closed tie in a member 400 square."""
    corners = [(155, -155), (155, 155), (-155, 155), (-155, -155)]
    if start_midway:
        return [(155, 0), *corners[1:], corners[0], (155, 0)]
    return [*corners, corners[0]]


@pytest.mark.parametrize("start_midway", [False, True])
@pytest.mark.parametrize("shear", [(2, 0), (0, 2), (-2, 0)])
def test_a_tie_s_side_is_an_edge_bar_on_top_of_a_pedestal(shear, start_midway):
    ties = [Bar([(x, y, -z) for x, y in _tie(start_midway)], 13, 33) for z in (50, 150, 250)]
    pedestal = member(ties, box=((-200, 200), (-200, 200), (-900, 0)))
    assert factor(pedestal, shear=shear) == 1.2


@pytest.mark.parametrize(("spacing", "expected"), [(100, 1.4), (150, 1.2)])
def test_ties_enclose_the_corner_bar_on_the_side_of_a_column(spacing, expected):
    places = range(-930, 931, spacing)
    ties = [Bar([(x, y, z - 200) for x, z in _tie()], 10, 25) for y in places]
    bars = [along(x, z, diameter=20) for x in (-138, 138) for z in (-62, -338)]
    column = member([*bars, *ties], box=((-200, 200), (-2000, 2000), (-400, 0)))
    assert factor(column, settings={**MODEL, "far_edge": "1 m"}) == expected


@pytest.mark.parametrize(("bars", "expected"), [([along()], 1.2), ([along(x=-90)], 1.0)])
def test_a_lug_s_breakout_takes_the_bar_in_front_of_it(bars, expected):
    points = ((-100, -80), (-100, 80))
    base = Design(points, 19, 300, (300, 300, 25), "hex", "F1554 Gr 36", lug=(150, 75, 25))
    result = audited(member(bars, design=base), code="aci318-19")
    assert result["lug.breakout"]["psi_c_V"] == expected


def test_neighbours_each_take_the_bars_across_their_own_breakout():
    b = member([along(y=(-1900, 350))])
    embed(b, "F", STUD, frame((0, 400, 0)))
    table = "E,LC1,0,2,0,0,0,0\nF,LC1,0,2,0,0,0,0"
    results = by_mark(audit_models(b, project={"defaults": MODEL}, table=table))
    assert [results[mark]["shear.breakout"]["psi_c_V"] for mark in "EF"] == [1.2, 1.0]


def test_stated_and_modelled_edges_in_one_audit():
    b = member([along()])
    embed(b, "F", STUD, frame((0, 1000, 0)), edge_reinforcement="none")
    embed(b, "G", STUD, frame((0, -1000, 0)), edge_reinforcement="bar-and-stirrups")
    results = by_mark(audit_models(b, project={"defaults": MODEL}))
    assert [results[mark]["shear.breakout"]["psi_c_V"] for mark in "EFG"] == [1.2, 1.0, 1.4]
    assert ["edge-bars" in results[mark].codes for mark in "EFG"] == [False, False, True]
    assert "the modelled bars give only 1.2" in results["G"].messages
    assert results["E"]["inputs"]["edge_reinforcement"]["source"] == "the modelled bars"


def test_uncracked_concrete_needs_no_bar():
    assert factor(member([along()]), settings={**MODEL, "cracked": False}) == 1.4


@pytest.mark.parametrize(
    ("bars", "shear", "is_noted"),
    [([along()], 9, True), ([along()], 0.5, False), ([along(x=-30)], 9, False)],
)
def test_bars_that_are_not_asked_for_are_only_mentioned_where_they_would_help(
    bars, shear, is_noted
):
    result = audited(member(bars), shear=(shear, 0), settings={})
    plain = audited(member([]), shear=(shear, 0), settings={})
    assert ("edge-bars" in result.codes) == is_noted
    assert (result["status"], result["checks"]) == (plain["status"], plain["checks"])


@pytest.fixture
def assessments(monkeypatch):
    """Gathers the assessments of the audits that follow."""
    gathered = []
    assess = jobs.assess_with_allowable_loads

    def gathering(enquiries):
        found = assess(enquiries)
        gathered.extend(found)
        return found

    monkeypatch.setattr(jobs, "assess_with_allowable_loads", gathering)
    return gathered


def test_each_bar_that_was_weighed_is_recorded_with_its_figures(assessments):
    bars = [
        along(),
        along(x=-30),
        along(z=-300),
        along(x=120, diameter=10),
        along(x=100, y=(-1900, 100)),
        *u_bars(150, -225, 225),
    ]
    audited(member(bars), units="si")
    [assessment] = assessments
    uses = [use for use in assessment.subject.bar_uses if use.role == "edge"]
    assert sorted((use.counts, use.remark) for use in uses) == [
        (False, "crosses only 400 mm of the 600 mm needed"),
        *[(False, "encloses the edge bar, but stirrups are up to 150 mm apart, over 101.6 mm")] * 4,
        (False, "is 10 mm in diameter, under 12.7 mm"),
        (False, "lies 230 mm from the edge, behind the front row at 200 mm"),
        (False, "lies 300 mm deep, where the breakout is 225 mm deep"),
        (True, "runs along the edge, 50 mm from it and 50 mm deep"),
    ]
    [check] = [each for each in assessment.verdict.checks if each.id == "shear.breakout"]
    [step] = [each for each in check.working.steps if each.symbol == "psi_c_V"]
    assert step.remark == "cracked; a modelled bar runs along this edge"
