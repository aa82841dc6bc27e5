"""The lines that stand for the modelled bars in a picture."""

import zlib

import numpy as np
import orjson
import shapely

from bimcheck.report.bar_sketch import COUNTS, OTHER, BarSketch, View
from bimcheck.results.bar_groups import BarGroup, BarKind
from tests.report.bar_cases import leg, table, tie

PLAN = View(np.eye(3), (0, 0, 0), low=(-500, -500, -600), high=(500, 500, 0), step=2.0)
SECTION = PLAN._replace(axes=np.eye(3)[[0, 2, 1]], low=(-500, -1200, -500), high=(500, 0, 500))


def counted(key, *bars):
    return BarGroup(key, BarKind("V", 16, "tension", True, ""), list(bars))


def lines(bars, view, *groups):
    """The standing, the letters and the points in mm of each line."""
    step, rows, moves = BarSketch(bars, groups).seen_in(view)
    points = iter((np.reshape(moves, (-1, 2)).cumsum(axis=0) * step).tolist())
    return [(row[0], row[2], [next(points) for _ in range(row[3])]) for row in rows]


def test_a_tie_seen_edge_on_is_one_stroke():
    assert lines(table(("T", 10, tie(-100))), SECTION) == [(OTHER, "", [[-246, -100], [246, -100]])]


def test_a_simplified_bend_stays_within_two_steps_of_the_bar():
    line = tie(-100, radius=16)
    ((_, _, points),) = lines(table(("T", 10, line)), PLAN)
    assert len(points) < len(line)
    assert shapely.LineString(points).hausdorff_distance(shapely.LineString(line[:, :2])) <= 4


def test_bars_behind_one_another_share_a_line_and_its_letters():
    bars = table(*(("V", 16, leg(100, y)) for y in (0, 100, 200)))
    ((standing, letters, _),) = lines(bars, SECTION, counted("A", 2), counted("B", 1))
    assert (standing, letters) == (COUNTS, "AB")


def test_only_a_weighed_bar_shows_from_beyond_the_depth_of_the_view():
    bars = table(("T", 10, tie(-900)), ("V", 16, leg(900, 0)))
    assert lines(bars, PLAN) == []
    assert [letters for _, letters, _ in lines(bars, PLAN, counted("A", 0, 1))] == ["A"]


def test_a_thicket_is_thinned_to_a_kilobyte_but_keeps_what_counts():
    points = np.random.default_rng(0).uniform(-500, 0, (400, 8, 3))
    bars = table(*(("V", 16, line) for line in points))
    seen = BarSketch(bars, [counted("A", 399)]).seen_in(PLAN)
    assert seen[1][0][:3] == [COUNTS, 16, "A"]
    assert len(zlib.compress(orjson.dumps(seen), 1)) < 1000
