"""Sets out many embedments on their faces: the frame of each, and the sides round it.

Lengths are in mm. A table's rows run along the last axis of each array.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, compress, starmap
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.axes import Frame
from bimcheck.measure.edge_finder import EdgeFinder
from bimcheck.measure.face import Face
from bimcheck.measure.outline import (
    Outline,
    Side,
    TabledSides,
    as_sides,
    in_frames,
    nearest_on,
    offsets_from,
)
from bimcheck.measure.placement import Placement, angle_by_edges, angles_of_rows, patterns_of
from bimcheck.measure.small_holes import part_small_holes
from bimcheck.model import Array, Plate, Point, Vector
from bimcheck.support.columns import Runs, figures_by_row, take

# In radians. Rows that are turned from the local axes by no more than this lie along them.
_NO_TURN = 1e-7


class Standing(NamedTuple):
    """How an embedment stands on its face, which is all that its site is measured from."""

    face: Face
    # The local axes of its loads.
    axes: Frame
    plate: Plate | None
    # Where its seated anchors enter the concrete, in the model's coordinates.
    anchors: Sequence[Vector]
    # That of the deepest anchor.
    depth: float
    # How far its breakouts can matter.
    reach: float
    # The concrete's, at each anchor.
    thicknesses: Sequence[float]
    thickness_is_stated: bool
    # The width up to which a hole is no free edge.
    small_opening: float


class Layout(NamedTuple):
    """An embedment's anchors and the concrete round them in one frame. See `Site`."""

    frame: Frame
    placement: Placement
    outline: Outline
    points: list[Point]
    small_holes: shapely.Geometry
    all_sides: list[Side]
    sides: list[Side]
    edge_distances: list[float]


class Survey(NamedTuple):
    """An embedment as it is set out along its rows of anchors."""

    standing: Standing
    # The turn from the local axes of the loads to the rows.
    angle: float
    layout: Layout
    # What finds its edges, and its position there.
    edge_finder: EdgeFinder
    position: int


def survey(standings: Sequence[Standing]) -> list[Survey]:
    """Sets out some embedments, together where they have as many anchors."""
    by_count: dict[int, list[int]] = {}
    for index, standing in enumerate(standings):
        by_count.setdefault(len(standing.anchors), []).append(index)
    found: dict[int, Survey] = {}
    for indices in by_count.values():
        found.update(zip(indices, _surveys([standings[i] for i in indices]), strict=True))
    return [found[index] for index in range(len(standings))]


def _surveys(standings: Sequence[Standing]) -> Iterator[Survey]:
    """Sets out embedments that have as many anchors: in their local axes, then along their rows."""
    layouts = _layouts(standings, [each.axes for each in standings])
    patterns = patterns_of([each.points for each in layouts])
    angles = list(map(_angle_of_rows, standings, layouts, patterns))
    if turned := [index for index, angle in enumerate(angles) if abs(angle) > _NO_TURN]:
        frames = [standings[index].axes.turned(angles[index]) for index in turned]
        again = _layouts([standings[index] for index in turned], frames)
        for index, layout in zip(turned, again, strict=True):
            layouts[index] = layout
    finder = _edge_finder(layouts)
    for index, standing in enumerate(standings):
        yield Survey(standing, angles[index], layouts[index], finder, position=index)


def _edge_finder(layouts: Sequence[Layout]) -> EdgeFinder:
    return EdgeFinder([each.points for each in layouts], [each.sides for each in layouts])


def _angle_of_rows(standing: Standing, layout: Layout, pattern: bytes) -> float:
    """The turn from the local axes, in which the layout is, to the rows of anchors."""
    choices = angles_of_rows(standing.axes, standing.plate, pattern)
    return angle_by_edges(choices, layout.points, layout.sides)


class _Place(NamedTuple):
    """The first fields of a `Layout`, which come before its sides."""

    frame: Frame
    placement: Placement
    outline: Outline
    points: list[Point]
    small_holes: shapely.Geometry


def _layouts(standings: Sequence[Standing], frames: Sequence[Frame]) -> list[Layout]:
    """Embedments that have as many anchors, each in its frame."""
    places = []
    nearby = []
    for standing, frame in zip(standings, frames, strict=True):
        points = list(map(frame.place, standing.anchors))
        placement = Placement.of(frame, standing.face.frame)
        outline = standing.face.outline(standing.depth)
        perforated = part_small_holes(outline, standing.small_opening)
        radius = 2 * standing.reach + max(starmap(math.hypot, points))
        nearby.append(perforated.solid.table_around(*placement, radius))
        holes = perforated.holes_around(placement, radius)
        places.append(_Place(frame, placement, outline, points, holes))
    return list(_with_sides(places, nearby))


def _with_sides(places: Sequence[_Place], nearby: Sequence[Array]) -> Iterator[Layout]:
    """Places with their sides and edge distances. `nearby` has each one's `table_around`."""
    owner = np.arange(len(places)).repeat([each.shape[1] for each in nearby])
    table, is_real = in_frames(np.concatenate(nearby, axis=1), take(_placements(places), owner))
    table = table[:, is_real]
    runs = Runs(owner[is_real], len(places))

    anchors = figures_by_row(list(chain.from_iterable([each.points for each in places])), 2)
    # By axis, anchor and side.
    points = take(anchors.reshape(2, len(places), -1).transpose(0, 2, 1), runs.owner)
    _, inside = offsets_from(table, points)
    is_faced = np.asarray((inside > 0).any(axis=0))
    x, y = points - nearest_on(table, points)
    distances = np.where(is_faced, np.hypot(x, y), np.inf)

    sides = as_sides(table)
    all_sides = _in_runs(sides, table, runs)
    faced = _in_runs(
        list(compress(sides, is_faced.tolist())),
        table[:, is_faced],
        Runs(runs.owner[is_faced], len(places)),
    )
    least = runs.least(distances).T.tolist()
    for place, every, facing, to_edges in zip(places, all_sides, faced, least, strict=True):
        yield Layout(*place, all_sides=every, sides=facing, edge_distances=to_edges)


def _in_runs(sides: list[Side], table: Array, runs: Runs) -> list[TabledSides]:
    """Each owner's sides, which the table has too."""
    spans = map(slice, runs.starts.tolist(), runs.lengths.cumsum().tolist())
    return [TabledSides(sides[span], table[:, span]) for span in spans]


def _placements(places: Sequence[_Place]) -> Array:
    """By figure and place: the x and y of its origin on the face, and its turn's cos and sin."""
    placements = (each.placement for each in places)
    return figures_by_row([(*at, math.cos(turn), math.sin(turn)) for at, turn in placements], 4)
