"""Gathers lines of text into labels, and finds where their leaders point."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.model import Point
from bimcheck.model.vectors import turned

from . import phrases
from .layout import Layout, Leader, Stroke, Text
from .spatial import has_match, matching_pairs, point_array

# The lines of one label agree in height within this share, and in angle within these radians.
_HEIGHT_TOLERANCE = 0.05
_ANGLE_TOLERANCE = 0.01
# In text heights: how far apart two lines of one label are, and how far the next is looked for.
_MIN_LINE_SPACING = 0.9
_MAX_LINE_SPACING = 2.1
_NEXT_LINE_REACH = 2.4
# In text heights: how far a leader's tail may be from its text. Plain lines get less benefit of
# the doubt than a leader entity.
_LEADER_TAIL_REACH = 5.0
_PLAIN_LINE_TAIL_REACH = 1.5
# In mm: how near to an embed a plain line must end to be a leader.
_PLAIN_LINE_TIP_REACH = 25.0
# A line with more bends is no leader.
_MAX_LEADER_POINTS = 4
# Lines on layers with these in their names run to anchors, but are no leaders.
_NOT_LEADER_LAYERS = ("GRID", "DIM", "CNTR", "CENT")


def find_labels(layout: Layout, texts: Iterable[Text], embed_tree: shapely.STRtree) -> list[Text]:
    """The texts as labels: lines that belong together are joined, and leaders are attached."""
    labels = _join_lines(list(texts), layout.metric)
    if not labels:
        return []
    exploded = _exploded_leaders(layout, embed_tree)
    # A leader entity overrides plain lines, and a multileader's own tips override both.
    tips = _tips_by_label(labels, exploded, _PLAIN_LINE_TAIL_REACH)
    tips |= _tips_by_label(labels, layout.leaders, _LEADER_TAIL_REACH)
    for index, label_tips in tips.items():
        if not labels[index].tips:
            labels[index] = replace(labels[index], tips=tuple(label_tips))
    return labels


def _join_lines(texts: Sequence[Text], metric: bool) -> list[Text]:
    points = point_array([text.at for text in texts])
    reaches = [_NEXT_LINE_REACH * text.height for text in texts]
    links = []
    for upper, lower in matching_pairs(shapely.STRtree(points), points, "dwithin", reaches):
        if upper != lower and _continues(texts[upper], texts[lower], metric):
            links.append((upper, lower))
    groups = clusters(range(len(texts)), links)
    return [_as_one_label([texts[i] for i in group]) for group in groups]


def _as_one_label(lines: list[Text]) -> Text:
    if len(lines) == 1:
        return lines[0]
    lines = sorted(lines, key=lambda line: -turned(line.at, -line.angle)[1])
    hull = shapely.multipoints([corner for line in lines for corner in line.corners]).convex_hull
    text = "\n".join(line.text for line in lines)
    return replace(lines[0], text=text, corners=tuple(hull.exterior.coords))


def _continues(upper: Text, lower: Text, metric: bool) -> bool:
    """Whether one line of text continues another."""
    # An attribute, often unseen, must not swallow the text that happens to stand by it.
    if (upper.tag or lower.tag) and upper.source.blocks != lower.source.blocks:
        return False
    if upper.tips or lower.tips or not _is_directly_below(upper, lower):
        return False
    if phrases.is_mark(lower.text) or phrases.APPLIES_TO_ALL.search(upper.text.upper()):
        return False
    # Two lines that state the same fact are two callouts.
    upper_keys = phrases.callout(upper.text, metric).keys()
    lower_keys = phrases.callout(lower.text, metric).keys()
    return upper_keys & lower_keys <= {"kind", "bolt"}


def _is_directly_below(upper: Text, lower: Text) -> bool:
    height = upper.height
    if abs(lower.height / height - 1) > _HEIGHT_TOLERANCE:
        return False
    if abs(lower.angle - upper.angle) > _ANGLE_TOLERANCE:
        return False
    along, up = turned((lower.at[0] - upper.at[0], lower.at[1] - upper.at[1]), -upper.angle)
    return abs(along) <= height and _MIN_LINE_SPACING * height < -up < _MAX_LINE_SPACING * height


def _exploded_leaders(layout: Layout, embed_tree: shapely.STRtree) -> list[Leader]:
    """Chains of plain lines with just one end at an embed."""
    strokes = filter(_may_be_leader, layout.strokes_for("", "notes", "anchor", "plate"))
    lines = [shapely.linestrings(stroke.points) for stroke in strokes]
    if not lines:
        return []

    def is_at_embed(end: Point) -> bool:
        return has_match(embed_tree, shapely.Point(end), "dwithin", _PLAIN_LINE_TIP_REACH)

    leaders = []
    for chain in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines))):
        if len(chain.coords) > _MAX_LEADER_POINTS:
            continue
        start, *_, end = chain.coords
        starts_at_embed = is_at_embed(start)
        if starts_at_embed == is_at_embed(end):
            continue
        if starts_at_embed:
            leaders.append(Leader(tip=start, tail=end))
        else:
            leaders.append(Leader(tip=end, tail=start))
    return leaders


def _may_be_leader(stroke: Stroke) -> bool:
    if stroke.closed or stroke.arc or not 1 < len(stroke.points) <= _MAX_LEADER_POINTS:
        return False
    layer = stroke.source.layer.upper()
    return not any(word in layer for word in _NOT_LEADER_LAYERS)


def _tips_by_label(
    labels: Sequence[Text], leaders: Sequence[Leader], reach: float
) -> dict[int, list[Point]]:
    """The leaders' tips, by the index of the label within `reach` text heights of each tail."""
    tree = shapely.STRtree([label.box for label in labels])
    tips: dict[int, list[Point]] = {}
    for leader in leaders:
        tail = shapely.Point(leader.tail)
        index = int(tree.nearest(tail))
        label = labels[index]
        is_near = label.box.distance(tail) <= reach * label.height
        if is_near and math.dist(leader.tip, leader.tail) > label.height:
            tips.setdefault(index, []).append(leader.tip)
    return tips
