"""Gathers lines of text into labels, and finds where their leaders point."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.model import Point
from bimcheck.model.vectors import turned

from . import phrases
from .items import Sheet, Text


def _follows(upper: Text, lower: Text, metric: bool) -> bool:
    """Whether one line of text continues another, directly above it."""
    height = upper.height
    # An attribute, often unseen, must not swallow the text that happens to stand by it.
    if (upper.tag or lower.tag) and upper.source.within != lower.source.within:
        return False
    if abs(lower.height / height - 1) > 0.05 or abs(lower.angle - upper.angle) > 0.01:
        return False
    across, down = turned((lower.at[0] - upper.at[0], lower.at[1] - upper.at[1]), -upper.angle)
    if abs(across) > height or not 0.9 * height < -down < 2.1 * height:
        return False
    if upper.tips or lower.tips:
        return False
    if phrases.is_mark(lower.text) or phrases.EVERYWHERE.search(upper.text.upper()):
        return False
    said = (phrases.callout(each.text, metric).keys() - {"kind", "bolt"} for each in (upper, lower))
    return not next(said) & next(said)


def _stacked(texts: Sequence[Text], metric: bool) -> list[Text]:
    points = shapely.points(np.reshape([text.at for text in texts], (-1, 2)))
    pairs = shapely.STRtree(points).query(points, "dwithin", [2.4 * text.height for text in texts])
    links = (
        (a, b)
        for a, b in zip(*pairs.tolist(), strict=True)
        if a != b and _follows(texts[a], texts[b], metric)
    )
    labels = []
    for group in clusters(range(len(texts)), links):
        lines = sorted((texts[i] for i in group), key=lambda text: -turned(text.at, -text.angle)[1])
        if len(lines) > 1:
            hull = shapely.multipoints(
                [corner for line in lines for corner in line.corners]
            ).convex_hull
            lines[0] = replace(
                lines[0],
                text="\n".join(line.text for line in lines),
                corners=tuple(hull.exterior.coords),
            )
        labels.append(lines[0])
    return labels


def _drawn_leaders(sheet: Sheet, targets: shapely.STRtree) -> list[tuple[Point, Point]]:
    """Chains of plain lines with one end at a target: leaders that were exploded."""
    lines = [
        shapely.linestrings(s.points)
        for s in sheet.strokes
        if s.source.use in ("", "notes", "anchor", "plate")
        and not s.closed
        and not s.arc
        and 1 < len(s.points) < 5
        and not any(w in s.source.layer.upper() for w in ("GRID", "DIM", "CNTR", "CENT"))
    ]
    chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines))) if lines else []
    found = []
    for chain in chains:
        ends = [chain.coords[0], chain.coords[-1]]
        hits = [len(targets.query(shapely.Point(end), "dwithin", 25.0)) > 0 for end in ends]
        if hits[0] != hits[1] and len(chain.coords) < 5:
            found.append((ends[hits[1]], ends[hits[0]]))
    return found


def find_labels(sheet: Sheet, texts: Iterable[Text], targets: shapely.STRtree) -> list[Text]:
    """`targets` are the shapes of the embeds."""
    labels = _stacked(list(texts), sheet.metric)
    tree = shapely.STRtree([label.box for label in labels])
    tips: dict[int, list[Point]] = {}
    for leaders, reach in ((sheet.leaders, 5.0), (_drawn_leaders(sheet, targets), 1.5)):
        led = set(tips)
        for tip, tail in leaders if labels else ():
            point = shapely.Point(tail)
            index = int(tree.nearest(point))
            label = labels[index]
            close = label.box.distance(point) <= reach * label.height
            if close and index not in led and math.dist(tip, tail) > label.height:
                tips.setdefault(index, []).append(tip)
    return [
        replace(label, tips=label.tips or tuple(tips[i])) if i in tips else label
        for i, label in enumerate(labels)
    ]
