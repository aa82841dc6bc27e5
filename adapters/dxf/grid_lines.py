"""Finds the straight lines on grid layers, by the names that stand at their ends."""

import math
import re
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.model import Grid, GridLine
from bimcheck.model.grids import families_by_direction

from .layout import Layout
from .spatial import matching_pairs

# In text heights: how far a grid line's name may stand from its end.
_BUBBLE_REACH = 5
# `B`, `12`, `C.5`, `A'`
_GRID_NAME = re.compile(r"([A-Z]{1,2}|\d{1,3})(\.\d+)?'?")


class NamedLine(NamedTuple):
    """A line with a text that may be its name, and how far that stands from its end."""

    line: GridLine
    gap: float


def named_lines(layout: Layout) -> list[NamedLine]:
    """For each text that may name a grid line, the line whose end is nearest."""
    lines = [
        stroke.points
        for stroke in layout.strokes
        if "GRID" in stroke.source.layer.upper() and len(stroke.points) == 2
    ]
    named = []
    ends = np.reshape(lines, (-1, 2))
    for text in layout.texts:
        if not lines or not _GRID_NAME.fullmatch(text.text.upper()):
            continue
        middle = text.box.centroid.coords[0]
        nearest = int(np.hypot(*(ends - middle).T).argmin())
        gap = math.dist(ends[nearest], middle)
        if gap <= _BUBBLE_REACH * text.height and np.ptp(lines[nearest // 2], axis=0).any():
            points = tuple((x, y) for x, y in lines[nearest // 2].tolist())
            named.append(NamedLine(GridLine(text.text.upper(), points), gap))
    return named


def drawn_grids(layout: Layout, file: str) -> tuple[Grid, ...]:
    """A grid for each set of named lines that cross, since a sheet may hold several plans."""
    # Of several texts by one line, such as its bubble and a dimension, the nearest is its name.
    furthest_first = sorted(named_lines(layout), key=lambda each: -each.gap)
    by_points = {line.points: line for line, _ in furthest_first}
    lines = sorted(by_points.values(), key=lambda line: (len(line.name), line.name))
    if not lines:
        return ()
    shapes = np.array([shapely.LineString(line.points) for line in lines])
    crossings = matching_pairs(shapely.STRtree(shapes), shapes, "intersects")
    groups = clusters(range(len(lines)), crossings)
    grids = (families_by_direction(lines[index] for index in group) for group in groups)
    return tuple(Grid("", file, families) for families in grids if len(families) > 1)
