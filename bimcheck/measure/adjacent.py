"""Places the neighbours of many embedments in the frame of each. Lengths are in mm."""

from collections.abc import Sequence
from itertools import chain, pairwise, repeat, starmap
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import table_of
from bimcheck.geometry.tolerances import JOINT, SAME_FACING_COSINE
from bimcheck.measure.cones import AdjacentGroup
from bimcheck.measure.rectangles import Rectangle
from bimcheck.measure.survey import Survey
from bimcheck.model import Array, Indices, Mask, Vector
from bimcheck.support.columns import Runs, figures_by_row, take


class Neighbour(NamedTuple):
    """Another embedment's anchors, in the model's coordinates."""

    name: str
    points: tuple[Vector, ...]
    normal: Vector
    hef: float
    diameter: float


class PlacedGroups(NamedTuple):
    """A table of neighbours' anchors, each neighbour in the frame of a site that it stands by."""

    # A position in the list of neighbours that they were placed from.
    other: Indices
    # Whether it is on the member's far face.
    is_opposite: Mask
    hef: Array
    diameter: Array
    # By field of `Rectangle` and row: round the anchors.
    bounds: Array
    anchor_count: Indices
    # By axis and anchor, row after row.
    points: Array


class Placing:
    """`PlacedGroups` with the figures that are read one site at a time."""

    def __init__(self, neighbours: Sequence[Neighbour], groups: PlacedGroups) -> None:
        self.neighbours = neighbours
        self.groups = groups
        self.others: list[int] = groups.other.tolist()
        self.bounds: list[list[float]] = groups.bounds.T.tolist()
        # Where each row's anchors start among `groups.points`, and where the last row's end.
        self._starts = [0, *groups.anchor_count.cumsum().tolist()]

    def group(self, row: int) -> AdjacentGroup:
        """The neighbour in one row."""
        neighbour = self.neighbours[self.others[row]]
        x, y = self.groups.points[:, self._starts[row] : self._starts[row + 1]].tolist()
        left, bottom, right, top = self.bounds[row]
        return AdjacentGroup(
            name=neighbour.name,
            points=tuple(zip(x, y, strict=True)),
            hef=neighbour.hef,
            diameter=neighbour.diameter,
            bounds=(left, bottom, right, top),
        )


class SiteNeighbours(NamedTuple):
    """One site's rows of a `Placing`. Few of them are ever wanted as an `AdjacentGroup`."""

    placing: Placing
    # The rows of those on its own face, and straight after them of those on the member's far face.
    adjacent: range
    opposite: range

    @property
    def rows(self) -> range:
        """Those on both faces."""
        return range(self.adjacent.start, self.opposite.stop)

    def names(self) -> list[str]:
        """The names of those on both faces."""
        neighbours = self.placing.neighbours
        others = self.placing.others[self.adjacent.start : self.opposite.stop]
        return [neighbours[other].name for other in others]

    def groups(self, rows: range) -> list[AdjacentGroup]:
        """The groups in some of the rows."""
        return list(map(self.placing.group, rows))

    def within(self, bounds: Rectangle) -> list[AdjacentGroup]:
        """The groups on its own face whose bounds meet a rectangle."""
        left, bottom, right, top = bounds
        rows = self.adjacent
        return [
            self.placing.group(row)
            for row, (x0, y0, x1, y1) in enumerate(
                self.placing.bounds[rows.start : rows.stop], rows.start
            )
            if x0 <= right and x1 >= left and y0 <= top and y1 >= bottom
        ]


class Placed(NamedTuple):
    """The neighbours that stand in the plan region of each of some sites."""

    by_site: list[SiteNeighbours]
    # For each pair of site and neighbour, in the region or not: whether they are on one face.
    is_on_face: Mask


def components(vectors: Array, axes: Array) -> Array:
    """The dot products of two tables of vectors, each by axis and row."""
    return np.asarray(vectors[0] * axes[0] + vectors[1] * axes[1] + vectors[2] * axes[2])


def _in_plan(points: Array, frames: Array) -> tuple[Array, Array]:
    """The x and y of points of the model. `frames` is by field of `Frame`, axis and point."""
    offsets = points - frames[0]
    return components(offsets, frames[1]), components(offsets, frames[2])


class NeighbourAnchors:
    """The anchors of some embedments, as a table from which to place them beside others."""

    def __init__(self, neighbours: Sequence[Neighbour]) -> None:
        self._neighbours = neighbours
        points = [each.points for each in neighbours]
        self._runs = Runs.of_lists(points)
        # By axis and anchor, and by axis and neighbour.
        self._points = figures_by_row(list(chain.from_iterable(points)), 3)
        self._normals = figures_by_row([each.normal for each in neighbours], 3)
        self._hef = np.array([each.hef for each in neighbours])
        self._diameter = np.array([each.diameter for each in neighbours])

    def place(self, surveys: Sequence[Survey], owner: Indices, other: Indices) -> Placed:
        """Places the neighbour at each position in `other` beside the site at that in `owner`."""
        vectors = [(*each.layout.frame, *each.standing.face.frame) for each in surveys]
        # By field of `Frame`, axis and site: first the site's own, and then that of its face.
        frames = (
            table_of(list(chain.from_iterable(vectors)), 3).reshape(-1, 8, 3).transpose(1, 2, 0)
        )
        paired = take(frames, owner)
        first_anchor = take(self._points, self._runs.starts[other])
        height = components(first_anchor - paired[0], paired[3])
        facing = components(take(self._normals, other), paired[3])
        thickness = np.array([max(each.standing.thicknesses) for each in surveys])[owner]
        is_on_face = (
            (facing > SAME_FACING_COSINE) & (height >= -JOINT) & (height < self._hef[other])
        )
        is_far = (facing < -SAME_FACING_COSINE) & (height < 0) & (-height <= thickness + JOINT)
        regions = np.array([each.layout.outline.shape for each in surveys], dtype=object)
        is_inside = shapely.contains_xy(regions[owner], *_in_plan(first_anchor, paired[4:]))

        pairs = np.flatnonzero((is_on_face | is_far) & is_inside)
        # Each site has two runs: those on its own face, and those on the far one.
        run = 2 * owner[pairs] + is_far[pairs]
        pairs = pairs[np.argsort(run, kind="stable")]
        placing = self._placing(other[pairs], is_far[pairs], take(frames[:3], owner[pairs]))
        ends = np.bincount(run, minlength=2 * len(surveys)).cumsum().tolist()
        runs = list(starmap(range, pairwise([0, *ends])))
        by_site = list(map(SiteNeighbours, repeat(placing), runs[::2], runs[1::2]))
        return Placed(by_site, is_on_face)

    def none(self) -> SiteNeighbours:
        """What a site has that none of these stands by."""
        nobody = np.zeros(0, dtype=np.intp)
        placing = self._placing(nobody, nobody > 0, frames=np.zeros((3, 3, 0)))
        return SiteNeighbours(placing, adjacent=range(0), opposite=range(0))

    def _placing(self, other: Indices, is_opposite: Mask, frames: Array) -> Placing:
        """Some of the neighbours, each in a frame of its own."""
        pair, anchor = self._runs.rows_of(other)
        points = np.array(_in_plan(take(self._points, anchor), take(frames, pair)))
        runs = Runs(pair, len(other))
        groups = PlacedGroups(
            other=other,
            is_opposite=is_opposite,
            hef=self._hef[other],
            diameter=self._diameter[other],
            bounds=np.concatenate([runs.least(points), runs.greatest(points)]),
            anchor_count=runs.lengths,
            points=points,
        )
        return Placing(self._neighbours, groups)


NO_NEIGHBOURS = NeighbourAnchors([]).none()
