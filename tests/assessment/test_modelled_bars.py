"""Bars that clash with an embedment, and bars that could not be read. Sizes are in mm."""

import pytest

from sample_models.builder import frame
from sample_models.embeds import Design, embed
from sample_models.rebars import STYLES, Bar, add_bars
from tests.helpers import only, slab

# A heavy hex head for M20 is 34 wide, and the plate lies on the face.
BOLT = Design(diameter=20, hef=200, plate=(200, 200, 20), end="heavy-hex", steel="F1554 Gr 36")
ROD = Design(diameter=20, hef=200, plate=(200, 200, 20), end="plain", steel="F1554 Gr 36")
ADHESIVE = {"kind": "adhesive"}
PULL = "E,LC1,1,0,0,0,0,0\n"


def along_x(y, depth=100, diameter=16):
    return Bar([(-2000, y, -depth), (2000, y, -depth)], diameter)


def hairpin(overlap):
    """A U of 12 round a shank of 20 at the origin. It would touch at a radius of 10 + 6."""
    x = overlap - 16
    return Bar([(600, 30, -60), (x, 30, -60), (x, -30, -60), (600, -30, -60)], 12, 30)


def model(design, *bars, style="revit", at=None, **settings):
    b = slab()
    embed(b, "E", design, at, **settings)
    for bar in bars:
        add_bars(b, bar, style, at=at, name="B1")
    return b


def finding(result, code="bar-clash"):
    found = [each for each in result["findings"] if each["code"] == code]
    assert len(found) <= 1
    return found[0] if found else None


def clash(design, *bars, project=None, **more):
    return finding(only(model(design, *bars, **more), units="si", project=project))


@pytest.mark.parametrize("style", STYLES)
def test_bar_through_a_cast_in_shank_is_a_note(style):
    # 10 + 8 - 13 = 5.
    found = clash(BOLT, along_x(13), style=style, at=frame((300, 200, 0), turn=25))
    assert found["status"] == "pass"
    assert found["message"].startswith("1 bar clashes with the shank of anchor 1: 'B1' (")
    assert found["message"].endswith("The greatest overlap is 5 mm.")


def test_touching_is_not_overlapping():
    assert not clash(BOLT, along_x(17.8))


def test_clearance_is_between_the_surfaces():
    # 38 - 10 - 8 = 20.
    assert "smallest gap is 20 mm" in clash(BOLT, along_x(38), bar_clearance="25 mm")["message"]
    assert not clash(BOLT, along_x(38), bar_clearance="20 mm")


def test_bar_that_is_cut_short_of_the_shank_is_clear():
    assert not clash(BOLT, Bar([(11, 0, -100), (900, 0, -100)], 25))


def test_head_and_washer_clash_and_a_bar_may_lie_on_them():
    assert "the head of anchor 1" in clash(BOLT, along_x(20, depth=206))["message"]
    washered = Design(**{**vars(BOLT), "washer": (100, 20)})
    assert "the washer of anchor 1" in clash(washered, along_x(50, depth=210))["message"]
    assert not clash(washered, along_x(30, depth=192))


@pytest.mark.parametrize("turn", [0, 90, 200])
def test_hook_clashes_only_on_its_own_side(turn):
    hooked = Design(**{**vars(BOLT), "end": "hook", "hook": 80})
    at = frame(turn=turn)
    ahead, behind = (Bar([(x, -900, -210), (x, 900, -210)], 16) for x in (60, -60))
    assert "the hook of anchor 1" in clash(hooked, ahead, at=at)["message"]
    assert not clash(hooked, behind, at=at)


def test_lug_and_let_in_plate_clash():
    points = ((-150, 0), (150, 0))
    lugged = Design(
        **{**vars(BOLT), "points": points, "plate": (400, 200, 20), "lug": (150, 80, 25)}
    )
    assert "the lug" in clash(lugged, along_x(60, depth=60))["message"]
    assert not clash(lugged, along_x(90, depth=60))
    # The plate's back is 25 down, and the bar's top 28 - 8 = 20.
    let_in = Design(diameter=12.7, hef=150, plate=(200, 200, 25))
    assert "overlap is 5 mm" in clash(let_in, along_x(70, depth=28))["message"]
    assert not clash(let_in, along_x(70, depth=33))


@pytest.mark.parametrize("overlap", [-1, 0, 2])
def test_hairpin_that_touches_its_anchor_is_no_clash(overlap):
    assert not clash(BOLT, hairpin(overlap), bar_clearance="25 mm")


def test_corner_of_a_tie_that_touches_its_anchor_is_no_clash():
    corners = [(500, -15, -60), (-15, -15, -60), (-15, 500, -60)]
    assert not clash(BOLT, Bar(corners, 12), bar_clearance="25 mm")


def test_hairpin_through_its_anchor_clashes():
    assert clash(BOLT, hairpin(12))


def test_straight_bar_that_touches_is_no_hairpin():
    assert "They touch." in clash(BOLT, along_x(18), bar_clearance="25 mm")["message"]


def test_drilled_hole_is_wider_and_deeper_than_its_anchor():
    # The hole is 20 + 3.175 wide and 200 + 12.7 deep, so bars touch at 19.59 and 220.7.
    for bar in (along_x(19.6), along_x(0, depth=218), hairpin(0)):
        found = clash(ROD, bar, **ADHESIVE)
        assert found["status"] == "incomplete"
        assert "the drilled hole of anchor 1" in found["message"]
        assert found["cure"]
    assert not clash(ROD, along_x(20), along_x(0, depth=222), **ADHESIVE)


def test_product_gives_the_hole():
    product = {"kind": "adhesive", "hole_diameter": "30 mm", "hole_depth": "250 mm"}
    project = {"products": {"P": product}}
    # 15 + 8 - 21 = 2.
    found = clash(ROD, along_x(21, depth=240), product="P", project=project)
    assert "overlap is 2 mm" in found["message"]


def test_anchor_of_unknown_kind_may_be_drilled():
    found = clash(ROD, along_x(5))
    assert found["status"] == "incomplete"
    assert "kind is not known" in found["message"]


def test_deeper_reading_of_a_doubt_meets_its_own_bars():
    def doubt(*bars):
        b = model(ROD, *bars, hef="150 mm", product="P")
        project = {"products": {"P": {**ADHESIVE, "category": 1}}}
        return finding(only(b, project=project, code="aci318-19"), "size-differs")["status"]

    assert doubt() == "pass"
    assert doubt(along_x(0, depth=190)) == "incomplete"


@pytest.mark.parametrize("present", [[], [along_x(0, depth=50)]])
def test_remedy_says_that_it_drills_into_a_bar(present):
    def deepening(*bars):
        b = model(ROD, *bars, **ADHESIVE)
        result = only(b, table="E,LC1,2.5,0,0,0,0,0\n", remedies="all", code="aci318-19")
        assert result["status"] == "fail"
        return next(each["message"] for each in result["remedies"] if each["key"] == "hef")

    assert "bar-clash" not in deepening()
    assert "incomplete (bar-clash)" in deepening(*present, along_x(0, depth=225))


# --- Unread bars


def with_unread(design, x=0, **settings):
    """A model with a block that claims to be a bar, and so has no centre line."""
    b = model(design, **settings)
    block = b.box((-50, 50), (-50, 50), (-150, -50))
    b.element("IfcReinforcingBar", "Odd", [block], frame((x, 0, 0)))
    return b


def unread(b, **options):
    return finding(only(b, **options), "unread-bars")


def test_unread_bar_is_a_note_by_a_cast_in_anchor():
    found = unread(with_unread(BOLT))
    assert found["status"] == "pass"
    assert "'Odd'" in found["message"]
    assert not unread(with_unread(BOLT, x=4000))


def test_unread_bar_matters_if_a_hole_may_meet_it():
    assert unread(with_unread(ROD, **ADHESIVE))["status"] == "incomplete"
    assert unread(with_unread(ROD, x=550, **ADHESIVE))["status"] == "pass"


def test_unread_bar_that_might_count_matters_unless_the_concrete_is_enough():
    b = with_unread(BOLT, reinforcement="model")
    assert unread(b, table=PULL, code="aci318-19")["status"] == "pass"
    assert unread(b, table="E,LC1,90,0,0,0,0,0\n", code="aci318-19")["status"] == "incomplete"


def test_ignoring_an_unread_bar_settles_it():
    project = {"classify": [{"match": {"name": "Odd"}, "as": "ignore"}]}
    assert not unread(with_unread(ROD, **ADHESIVE), project=project)
