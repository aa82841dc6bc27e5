"""A sheet's 3D view: its bodies, its controls, and when it is painted."""

import pytest
from playwright.sync_api import expect

import bimcheck
from bimcheck.report import page as report_page
from tests.helpers import BOLT, PLANT, STUD, edges, load
from tests.report.bar_cases import CAGE, PEDESTAL, USES, give_bars
from tests.report.helpers import audit_typed
from tests.report.typed_cases import CASES, FOUR, LUG

INCH = 25.4
# Anchors at (+-4, +-4) in and 6 in deep, with an edge at x = 10 in, in a slab of 16 in.
NEAR_EDGE = {**STUD, **FOUR, "hef": "6 in", "thickness": "16 in", "edges": edges(right=6)}
ONE = {"P": (NEAR_EDGE, load(N=5, Vx=3))}
VIEW = "[...solidViews.values()][0]"
IS_PAINTED = f"{VIEW}?.isPainted"
POINTS = f"""([layer, style]) => {VIEW}.bodies[layer]
    .filter((part) => !style || part.style === style)
    .flatMap((part) => part.rings?.flat() ?? part.line ?? [])"""


def seen(page):
    """The first view's canvas, once it has been scrolled to and painted."""
    canvas = page.locator("[data-picture=solid] canvas").first
    canvas.scroll_into_view_if_needed()
    # The page's policy forbids the eval that wait_for_function needs for a bare expression.
    page.wait_for_function(f"() => {IS_PAINTED}")
    return canvas


def picture(page):
    return seen(page).evaluate("(canvas) => canvas.toDataURL()")


def extent(page, layer, style=None, where=lambda _: True):
    """In inches, the lowest x, y and z of a layer's points, and then the highest."""
    points = filter(where, page.evaluate(POINTS, [layer, style]))
    axes = list(zip(*points, strict=True))
    return [pick(axis) / INCH for pick in (min, max) for axis in axes]


def near(*inches):
    return pytest.approx(inches, abs=0.03)


def test_the_tension_cone_runs_from_the_heads_to_the_area_and_ends_at_the_edge(show, tmp_path):
    page = show(audit_typed(tmp_path, ONE))
    seen(page)
    # 4 + 1.5 x 6 = 13 in, but for the edge.
    assert extent(page, "tension") == near(-13, -13, -6, 10, 13, 0)
    at_heads = extent(page, "tension", where=lambda point: point[2] < -5.99 * INCH)
    assert at_heads == near(-4, -4, -6, 4, 4, -6)
    # At the edge, 6 in from the heads, it has risen by 6 / 1.5 = 4 in.
    assert extent(page, "tension", where=lambda point: point[0] > 9.99 * INCH)[2:4] == near(-2, 10)
    assert extent(page, "concrete", "free")[2:4] == near(-16, 10)
    assert extent(page, "plate", "plate")[:2] == near(-6, -6)


def test_the_shear_breakout_runs_from_the_anchor_to_its_area_on_the_edge(show, tmp_path):
    keys = {**STUD, "hef": "6 in", "thickness": "16 in", "edges": edges(right=6)}
    page = show(audit_typed(tmp_path, {"P": (keys, load(Vx=3))}))
    seen(page)
    # 1.5 x 6 = 9 in to each side, and down.
    assert extent(page, "shear") == near(0, -9, -9, 6, 9, 0)
    assert extent(page, "shear", where=lambda point: point[0] < 0.1) == near(0, 0, 0, 0, 0, 0)


def test_a_slab_has_cut_sides_and_a_pedestal_has_none(show, tmp_path):
    page = show(audit_typed(tmp_path, ONE))
    seen(page)
    assert page.evaluate(POINTS, ["concrete", "cut"])
    page = show(audit_typed(tmp_path, {"P": (PEDESTAL, load(N=5))}))
    seen(page)
    assert not page.evaluate(POINTS, ["concrete", "cut"])


def test_a_raised_plate_has_its_lug_and_its_stub(show, tmp_path):
    page = show(audit_typed(tmp_path, {"P": ({**LUG, "stand_off": "1 in"}, load(Vx=5))}))
    seen(page)
    assert extent(page, "plate", "plate") == near(-6, -6, 1, 6, 6, 2)
    assert extent(page, "plate", "attachment")[:3] == near(-2.5, -2.5, 2)
    assert extent(page, "plate", "lug")[2] < 0


def test_only_the_anchors_that_pull_are_marked_and_break_out(show, tmp_path):
    keys = {**BOLT, **FOUR, "hef": "6 in"}
    page = show(audit_typed(tmp_path, {"P": (keys, load(My=100))}))
    seen(page)
    pulled, idle = extent(page, "anchors", "pulled"), extent(page, "anchors", "anchor")
    assert pulled[0] * idle[0] < 0
    x0, _, _, x1, _, _ = extent(page, "tension", where=lambda point: point[2] < -5.99 * INCH)
    assert pulled[0] < x0 <= x1 < pulled[3]


def test_bars_stand_where_they_are_modelled(show, tmp_path, monkeypatch):
    give_bars(monkeypatch, CAGE, USES)
    page = show(audit_typed(tmp_path, {"P": (PEDESTAL, load(N=5))}))
    seen(page)
    # The bars are 16, 16 and 20 mm thick, and the last ends on a white stripe.
    for style, expected in {
        "counted": [-240, 224, -1150, 240, 240, -50],
        "rejected": [-8, -240, -1150, 8, -224, -50],
        "clashes": [-280, -160, -210, 275, -140, -190],
    }.items():
        assert [INCH * each for each in extent(page, "bars", style)] == pytest.approx(
            expected, abs=16
        )
    assert page.evaluate(POINTS, ["bars", "faint"])


def test_the_nearer_of_two_crossing_faces_shows_on_each_side(show, tmp_path):
    page = show(audit_typed(tmp_path, ONE))
    reds = page.evaluate("""() => {
        const raster = new Raster(10, 1);
        const ramp = (a, b) => [[[0, -1, a], [10, -1, b], [10, 2, b], [0, 2, a]]];
        raster.clear();
        raster.fill(ramp(0, 100), [200, 0, 0]);
        raster.fill(ramp(100, 0), [100, 0, 0]);
        raster.tint(ramp(75, 75), [127.5, 255, 255]);
        return [1, 4, 6, 9].map((x) => raster.image.data[4 * x]);
    }""")
    assert reds == [100, 50, 100, 200]


def test_every_layer_is_painted_and_can_be_switched_off(show, tmp_path, monkeypatch):
    give_bars(monkeypatch, CAGE, USES)
    page = show(audit_typed(tmp_path, {"P": (PEDESTAL, load(N=5, Vx=2))}))
    pictures = {picture(page)}
    for layer in ("Concrete", "Plate", "Anchors", "Bars", "Tension breakout", "Shear breakout"):
        page.locator(".solid-layers").get_by_label(layer).uncheck()
        pictures.add(picture(page))
    assert len(pictures) == 7


def test_dragging_and_keys_turn_it_and_reset_turns_it_back(show, tmp_path):
    page = show(audit_typed(tmp_path, ONE))
    pictures = [picture(page)]
    canvas = seen(page)
    canvas.drag_to(canvas, target_position={"x": 40, "y": 60})
    pictures.append(picture(page))
    for key in ("ArrowLeft", "ArrowDown", "+"):
        page.keyboard.press(key)
        pictures.append(picture(page))
    assert len(set(pictures)) == 5
    page.get_by_role("button", name="Reset the view").click()
    assert picture(page) == pictures[0]


def test_the_wheel_zooms_only_with_ctrl(show, tmp_path):
    page = show(audit_typed(tmp_path, ONE))
    first = picture(page)
    scrolls = """(canvas, ctrlKey) =>
        canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: -9, ctrlKey, cancelable: true }))"""
    assert seen(page).evaluate(scrolls, False)
    assert picture(page) == first
    assert not seen(page).evaluate(scrolls, True)
    assert picture(page) != first


def test_each_kind_of_embedment_is_painted_for_paper_and_not_before(show, tmp_path):
    page = show(audit_typed(tmp_path, CASES))
    painted = "[...solidViews.values()].filter((view) => view.isPainted).length"
    assert page.evaluate(painted) <= 1
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate(painted) == len(CASES)
    assert page.evaluate("[...solidViews.values()].every((view) => view.fit.scale > 0)")


def test_a_packed_sheet_with_a_hostile_mark_has_the_same_view(show, tmp_path, monkeypatch):
    results = audit_typed(tmp_path, {'</script><u>"\\é': ONE["P"]})
    unpacked = picture(show(results))
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", 0)
    page = show(results)
    page.locator("#table a").click()
    assert picture(page) == unpacked
    expect(page.locator("u")).to_have_count(0)


def test_floors_walls_and_soffits_stand_as_in_the_building(show):
    page = show(bimcheck.audit(PLANT, remedies="none"))
    upwards = page.evaluate("""() => Object.fromEntries([...solidViews.values()].map((view) => [
        view.canvas.closest("article").querySelector("h2").textContent.trim().split(/\\s/)[0],
        view.sketch.solid.axes[2][2],
    ]))""")
    assert [upwards[mark] for mark in ("EP-1", "WP-1", "HP-1")] == [1, 0, -1]
