"""Rows of anchors and lugs at an edge: which neighbours are at it, and who is behind whom."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.edges import Edge, Members
from bimcheck.measure.rectangle_cells import Unions
from bimcheck.measure.tolerances import ON_LINE
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import take

# A row counts as partly inside a breakout up to this many times as far aside as the breakout's
# flank. So no small move turns a neighbour in front into a neighbour beside.
_FADES_OUT_AT = 2.0
# Edges whose directions have this cosine between them, about 8°, have the same rows.
_SAME_EDGE_COSINE = 0.99


class Bearing(NamedTuple):
    """A lug, or the rim of a plate, from which an edge can break out. See `AnchorRows`."""

    start: float
    end: float
    distance: float
    spread: float
    depth: float


class Extents(NamedTuple):
    """Stretches of an edge that hold some rows, with the most that their breakouts reach aside."""

    start: Array
    end: Array
    reach: Array

    def take(self, rows: Indices) -> "Extents":
        """Some of the stretches."""
        return Extents(*(column[rows] for column in self))

    def may_meet(self, others: "Extents") -> Mask:
        """False where no breakout in one can overlap a breakout, or hold a row, in the other."""
        gap = np.maximum(others.start - self.end, self.start - others.end)
        return np.asarray(gap <= _FADES_OUT_AT * np.maximum(self.reach, others.reach))


class AnchorRows(NamedTuple):
    """A table of rows of anchors, and of lugs, from which an edge can break out."""

    # Where each anchor or lug starts and ends, by anchor and row, in order along the edge.
    # A row with fewer than the others has its last repeated.
    start: Array
    end: Array
    anchor_count: Indices
    # From the edge.
    distance: Array
    # How far the breakout reaches sideways and down for each unit of that distance.
    spread: Array
    # The depth from which it starts, which only a lug has.
    depth: Array

    @classmethod
    def of_anchors(cls, places: Array, members: Mask, distance: Array) -> "AnchorRows":
        """Rows from anchors' places along the edge and flags, both by anchor and row."""
        counts = members.sum(axis=0)
        in_order = np.sort(np.where(members, places, np.inf), axis=0)[: counts.max(initial=1)]
        in_order = np.minimum(in_order, in_order[counts - 1, np.arange(len(counts))])
        return cls(
            start=in_order,
            end=in_order,
            anchor_count=counts,
            distance=distance,
            spread=np.full(len(counts), CONE_SPREAD),
            depth=np.zeros(len(counts)),
        )

    @classmethod
    def of_bearings(cls, bearings: Sequence[Bearing], length: int = 1) -> "AnchorRows":
        """A row for each lug or rim, with room for `length` anchors."""
        start, end, distance, spread, depth = np.array(bearings, dtype=float).T
        return cls(
            start=np.tile(start, (length, 1)),
            end=np.tile(end, (length, 1)),
            anchor_count=np.ones(len(bearings), dtype=np.intp),
            distance=distance,
            spread=spread,
            depth=depth,
        )

    def followed_by(self, bearings: Sequence[Bearing]) -> "AnchorRows":
        """These rows, and then one for each lug or rim."""
        more = AnchorRows.of_bearings(bearings, length=len(self.start))
        return AnchorRows(*(np.concatenate(both, axis=-1) for both in zip(self, more, strict=True)))

    def take(self, rows: Indices) -> "AnchorRows":
        """Some of the rows, which may repeat."""
        return AnchorRows(*(take(column, rows) for column in self))

    def extents(self) -> Extents:
        """The stretch of the edge that each row takes up."""
        return Extents(self.start[0], self.end[-1], self.spread * self.distance)

    def widest_gap(self) -> Array:
        """The greatest spacing of a row's anchors, or the width of a lug."""
        between = (self.start[1:] - self.end[:-1]).max(axis=0, initial=0.0)
        return np.asarray(np.maximum(between, self.end[0] - self.start[0]))

    def reach(self, greatest_reach: Array) -> Array:
        """How far each breakout runs sideways and down."""
        return np.asarray(np.minimum(self.spread * self.distance, greatest_reach))

    def patches(self, thickness: Array, reach: Array) -> Array:
        """The breakouts on the edge's face, with no side edge in the way.

        They are by field of `Rectangle`, anchor and row, in places along the edge and depths.
        """
        patches = np.zeros((4, *self.start.shape))
        patches[0] = self.start - reach
        patches[2] = self.end + reach
        patches[3] = np.minimum(self.depth + reach, thickness)
        return patches

    def part_inside(self, behind: "AnchorRows") -> Array:
        """How much of each row lies inside the breakout of another, from 0 to 1."""
        flank = behind.spread * (behind.distance - self.distance)
        middle = (self.start + self.end) / 2
        aside = np.full(middle.shape, np.inf)
        for start, end in zip(behind.start, behind.end, strict=True):
            np.minimum(aside, np.maximum(start - middle, middle - end), out=aside)
        is_in_front = flank > 0
        parts = (_FADES_OUT_AT - aside / np.where(is_in_front, flank, 1.0)) / (_FADES_OUT_AT - 1)
        parts = np.minimum(np.maximum(parts, 0.0), 1.0)
        parts *= np.arange(len(parts))[:, None] < self.anchor_count
        return np.asarray(is_in_front * parts.sum(axis=0) / self.anchor_count)


def area_of(patches: Array) -> Array:
    """The area that each row's `patches` cover, with overlaps counted once."""
    start, top, end, bottom = patches
    gaps = np.maximum(start[1:] - end[:-1], 0.0).sum(axis=0)
    return np.asarray((end[-1] - start[0] - gaps) * (bottom[0] - top[0]))


def unions_of(patches: Array, rows: Indices) -> Unions:
    """Some rows' `patches`, each row's as the union that has its number."""
    bounds = take(patches, rows).transpose(0, 2, 1).reshape(4, -1)
    return Unions(np.repeat(rows, patches.shape[1]), bounds)


def shares_between(distances: Array, at: Array) -> tuple[Indices, Array]:
    """The last row that is no farther than `at`, and the share that the next row has there.

    `distances` is by rank and list of rows, and ends in infinity. Outside the rows, the first or
    the last has all.
    """
    lists = np.arange(len(at))
    last = np.isfinite(distances).sum(axis=0) - 1
    rank = np.argmax(at < distances[1:], axis=0)
    rank = np.where(at < distances[0], 0, rank)
    rank = np.where(at > distances[last, lists], last, rank)
    is_between = (rank < last) & (at >= distances[0])
    before = np.where(is_between, distances[rank, lists], 0.0)
    after = np.where(is_between, distances[rank + 1, lists], np.inf)
    return rank, (at - before) / (after - before)


def distances_by_rank(distance: Array, rank: Indices) -> Array:
    """The least distance in each row, by rank and list of rows, from figures by anchor and list.

    A rank that a list lacks is at infinity. There are at least three, and all lack the last.
    """
    count = rank.shape[1]
    least = np.full((max(rank.max(initial=0) + 2, 3), count), np.inf)
    in_a_row = rank >= 0
    np.minimum.at(least.ravel(), (rank * count + np.arange(count))[in_a_row], distance[in_a_row])
    return least


def offsets(sides: Array, points: Array) -> tuple[Array, Array]:
    """`Side.offset` for sides by field and row, and points by axis, anchor and row."""
    ax, ay, dx, dy = sides[:4]
    x = points[0] - ax
    y = points[1] - ay
    return x * dx + y * dy, y * dx - x * dy


def nearest_at_side(sides: Array, points: Array, reach: Array) -> tuple[Mask, Indices]:
    """Whether each group is wholly inside a side's line and within reach, and its nearest anchor.

    `sides` is by field of `Side` and group, and `points` by axis, anchor and group.
    """
    ax, ay, dx, dy, length, turn_a, turn_b = sides
    along, inside = offsets(sides, points)
    # This follows `Side.nearest` step by step, as rounding picks among anchors that are level.
    foot = np.minimum(np.maximum(along, 0.0), length)
    distances = np.hypot(points[0] - (ax + dx * foot), points[1] - (ay + dy * foot))
    least = distances.min(axis=0)
    # Past the end of an opening, a neighbour is no longer at the same edge.
    is_abreast = (along.max(axis=0) >= -np.where(turn_a > 0, least, ON_LINE)) & (
        along.min(axis=0) <= length + np.where(turn_b > 0, least, ON_LINE)
    )
    return (inside.min(axis=0) > 0) & (least <= reach) & is_abreast, distances.argmin(axis=0)


def rows_facing(edges: Sequence[Edge], x: float, y: float) -> tuple[Members, ...] | None:
    """The rows at the first of some edges that lies in a direction; None if none does."""
    for edge in edges:
        its_x, its_y = edge.direction
        if its_x * x + its_y * y > _SAME_EDGE_COSINE:
            return edge.rows
    return None
