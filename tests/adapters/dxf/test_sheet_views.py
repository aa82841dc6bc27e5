"""Sections, enlarged views, viewports and elevations. Sizes are in inches."""

import pytest
from ezdxf.math import Vec2

from tests.drawing_helpers import CORNERS, Sketch, embed_of, embeds

RODS = '(4) 3/4"Ø HEADED ANCHOR BOLTS'


def footing(sketch, x=0, times=1, callout=RODS + ', 9" EMBED', note='20" THK', side=30):
    """A square footing about (x, 0), with four anchors at 6 in."""
    half = side / 2 * times
    sketch.box(x - half, -half, x + half, half, "S-FOOT")
    for dx, dy in CORNERS:
        sketch.space.add_circle((x + dx * times, dy * times), 0.375 * times, {"layer": "S-ANCH"})
    if callout:
        sketch.space.add_leader([(x + 3 * times, 3 * times), (x + half + 8, half + 12)])
        sketch.text(callout, x + half + 10, half + 10)
    if note:
        sketch.text(note, x - half + 1, -half + 1)
    return sketch


def dimension(sketch, start, end, text="<>", factor=1):
    angle = 90 if start[0] == end[0] else 0
    style = {"dimlfac": factor}
    sketch.space.add_linear_dim(start, start, end, text=text, angle=angle, override=style).render()


def section(sketch, thickness, title="SECTION B-B", width=30, depth=None, text="<> EMBED"):
    """A section with its top at y = -200, and a rod whose head is 1 in thick."""
    half = width / 2
    sketch.box(-half, -200 - thickness, half, -200, "S-FOOT")
    dimension(sketch, (half, -200), (half, -200 - thickness))
    sketch.text(title, -half, -215 - thickness)
    if depth:
        sketch.space.add_line((3, -195), (3, -200 - depth), {"layer": "S-ANCH"})
        sketch.box(2, -200 - depth, 4, -199 - depth, "S-ANCH")
        dimension(sketch, (3, -200), (3, -200 - depth), text)
    return sketch


def sizes(record):
    """The least edge distance, the thickness and hef."""
    geometry = record["geometry"]
    return pytest.approx((geometry["edge_min"], geometry["thickness"], record["anchors"][0]["hef"]))


@pytest.mark.parametrize(("text", "hef"), [("<> EMBED", 8), ("<>", 8 - 1), ('7 1/2" EMB.', 7.5)])
def test_a_section_gives_thickness_and_depth(text, hef):
    plan = footing(Sketch(slab=False), callout=RODS, note="")
    assert sizes(embed_of(section(plan, 17, depth=8, text=text))) == (12, 17, hef)


def test_a_thinner_section_contradicts_a_note():
    record = embed_of(section(footing(Sketch(slab=False)), 14))
    assert sizes(record) == (12, 14, 9)
    assert "ambiguous-note" in record.codes


def test_a_shallower_section_is_a_doubt_until_its_title_is_ignored():
    sketch = section(footing(Sketch(slab=False)), 20, depth=5)
    assert "section-differs" in embed_of(sketch).codes
    assert "section-differs" not in embeds(sketch, dxf={"ignore_titles": ["SECTION B*"]})[0].codes


def test_a_section_is_of_the_footing_that_is_as_wide():
    sketch = footing(footing(Sketch(slab=False)), x=400, side=44, note="")
    narrow, wide = embeds(section(sketch, 13, width=44))
    assert sizes(narrow) == (12, 20, 9)
    assert sizes(wide) == (19, 13, 9)


def test_a_section_that_may_be_of_either_footing_puts_both_in_doubt():
    sketch = section(footing(footing(Sketch(slab=False)), x=400), 11)
    assert all("section-differs" in record.codes for record in embeds(sketch))


@pytest.mark.parametrize(("thickness", "title"), [(20, "SECTION 2"), (6, "CURB SECTION")])
def test_a_section_that_agrees_or_is_of_another_member_says_nothing(thickness, title):
    record = embed_of(section(footing(Sketch(slab=False)), thickness, title, width=18))
    assert not {"section-differs", "ambiguous-note"} & set(record.codes)


@pytest.mark.parametrize("by_dimension", [True, False])
def test_an_enlarged_view_beside_a_plan_is_brought_to_full_size(by_dimension):
    sketch = footing(footing(Sketch(slab=False)), x=900, times=6, side=16)
    sketch.text('FOUNDATION PLAN\nSCALE: 1/4" = 1\'-0"', -15, -40)
    if by_dimension:
        dimension(sketch, (852, -48), (948, -48), factor=1 / 6)
    else:
        sketch.text('ENLARGED PLAN\nSCALE: 1 1/2" = 1\'-0"', 852, -70)
    plan, enlarged = embeds(sketch)
    assert sizes(plan) == (12, 20, 9)
    assert sizes(enlarged) == (5, 20, 9)
    assert "enlarged-view" in enlarged.codes


def test_a_full_size_view_stays_so_whatever_its_scale_note():
    sketch = footing(Sketch(slab=False))
    sketch.text("PLAN\nSCALE 2:1", -15, -40)
    record = embed_of(sketch)
    assert sizes(record) == (12, 20, 9)
    assert "not-to-scale" not in record.codes


def test_a_scale_note_that_nothing_confirms_is_a_doubt():
    sketch = footing(Sketch(slab=False), times=2, callout="")
    sketch.text("PLAN\nSCALE 2:1", -15, -55)
    assert "not-to-scale" in embed_of(sketch).codes
    assert "not-to-scale" not in embed_of(sketch, dxf={"full_size": True}).codes


def test_a_dimension_in_other_units_is_no_enlargement():
    sketch = footing(Sketch(slab=False))
    dimension(sketch, (-15, -15), (15, -15), factor=25.4)
    record = embed_of(sketch)
    assert sizes(record) == (12, 20, 9)
    assert "not-to-scale" not in record.codes


@pytest.mark.parametrize("twist", [0, 90, 30])
def test_a_leader_on_paper_reaches_its_anchors_through_the_viewport(twist):
    sketch = footing(footing(Sketch(slab=False)), x=200, callout="")
    paper = sketch.document.layout("Layout1")
    viewport = paper.add_viewport((12, 9), (14, 14), (0, 0), 14 * 24)
    viewport.dxf.view_target_point = (100, 0, 0)
    viewport.dxf.view_twist_angle = twist
    tip = Vec2(12, 9) + Vec2(203 - 100, 3).rotate_deg(twist) / 24
    paper.add_leader([tip, (21, 9)])
    paper.add_mtext(RODS + ', 4" EMBED', {"insert": (21.1, 9), "char_height": 0.1})
    assert [sizes(record) for record in embeds(sketch)] == [(12, 20, 9), (12, 20, 4)]


def wall(title):
    sketch = Sketch(slab=False)
    sketch.box(500, 0, 700, 110, "A-WALL")
    sketch.text('9" THK WALL', 620, 20)
    sketch.text(title, 520, -20)
    return sketch.embed(540, 30, '(4) 3/4"Ø x 5" HEADED STUDS')


def test_a_title_stands_a_wall_up():
    record = embed_of(wall("PANEL 7 EAST ELEVATION"))
    assert record["axes"]["origin"] == pytest.approx([540, 0, 30], abs=0.01)
    assert record["geometry"]["thickness"] == pytest.approx(9)


def test_a_level_is_no_title():
    sketch = footing(Sketch(slab=False), x=50)
    sketch.text("TOP OF FOOTING ELEVATION 98'-0\"", 35, -30)
    assert embed_of(sketch)["axes"]["z"] == pytest.approx([0, 0, 1])


def test_an_elevation_beside_a_plan_is_a_doubt():
    sketch = footing(wall("NORTH ELEVATION"))
    sketch.text("PLAN", -15, -30)
    assert ["elevation-as-plan" in record.codes for record in embeds(sketch)] == [False, True]
