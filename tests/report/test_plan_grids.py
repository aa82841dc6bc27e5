"""The grid lines and bubbles on the report's plans."""

from bimcheck.model import GridLine
from bimcheck.report.plan_grids import drawn_lines, lines_on_wall
from sample_models.embeds import embed
from tests.helpers import audit_models, design, slab

AWKWARD = "<script>\"'\\é"


def test_lines_are_cut_to_the_plan_with_a_bubble_at_the_top_or_left():
    lines = [
        ("1", [(50, 900), (50, -900)]),
        ("A", [(900, 70), (-900, 70)]),
        ("9", [(500, 0), (500, 90)]),
    ]
    assert drawn_lines(lines, (0, 0), (200, 100), 1.0) == [
        ("1", [(50, 11), (50, 89)], 9),
        ("A", [(11, 70), (189, 70)], 9),
    ]


def test_a_crowded_bubble_goes_to_the_other_end_or_is_left_out():
    lines = [(str(x), [(x, -900), (x, 900)]) for x in (50, 52, 54)]
    first, second, third = drawn_lines(lines, (0, 0), (200, 100), 1.0)
    assert (first.points[0], second.points[0], third.half_width) == ((50, 11), (52, 89), 0)


def test_a_wall_shows_the_lines_that_pass_through_it():
    lines = [
        GridLine("A", ((-500, 300), (9000, 300))),
        GridLine("1", ((0, 0), (0, 9000))),
        GridLine("B", ((5000, 800), (9000, 800))),
    ]
    ((name, points),) = lines_on_wall(lines, (0, 0, 0), (0, 1, 0))
    assert (name, [x for x, _ in points]) == ("A", [300, 300])


def test_names_stay_text_and_bubbles_stay_in_view_when_zoomed(show):
    b = slab()
    embed(b, "E", design(2, 2))
    b.grid({"A": [(-9000, 100), (9000, 100)]}, {AWKWARD: [(100, -9000), (100, 9000)]})
    page = show(audit_models(b))
    assert page.locator(".grid-line text").all_text_contents() == ["A", AWKWARD]
    for _ in range(3):
        page.get_by_label("Zoom in").first.click()
    plan = page.locator(".plan svg").bounding_box()
    for bubble in page.locator(".grid-line rect").all():
        box = bubble.bounding_box()
        assert 0 <= box["x"] - plan["x"] <= plan["width"] - box["width"]
        assert 0 <= box["y"] - plan["y"] <= plan["height"] - box["height"]
