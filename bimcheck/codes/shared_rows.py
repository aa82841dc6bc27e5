"""The neighbours' claims on a row in blowout, which runs on into their anchors (D.5.4.2).

The row may run straight along one edge, or follow a curve or turn a corner (`bent_rows.py`).
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.codes.bent_rows import BentRow, bent_rows
from bimcheck.codes.claims import Claimant, Claimants
from bimcheck.codes.mode import Mode
from bimcheck.codes.sharing import Sharing
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import LENGTH_NOISE
from bimcheck.measure.edges import Edge, Members
from bimcheck.measure.outline import Side
from bimcheck.measure.rectangle_cells import cells_of_rectangles
from bimcheck.measure.rectangles import Rectangle, covered_area
from bimcheck.model import Array, Point

# D.5.4.2 amounts to a length of edge of this many times c_a1 on each side of an anchor.
_BLOWOUT_REACH = 3
# D.5.4.1: an anchor can blow out where c_a1 is under this many times hef.
_CLOSE_TO_EDGE = 0.4
# A neighbour's anchors up to this many times as far from the edge as a row continue it.
_MAX_STAGGER = 1.5
# In mm. Only lengths are shared in blowout, so any depth will do that leaves no slivers.
_STRIP_DEPTH = 100.0

# By anchor, the stretches of the side face that it blows out.
_Strips = dict[int, list[Rectangle]]


class _JointPlan(NamedTuple):
    """The anchors of several embedments, in the frame and the concrete of one."""

    all_sides: Sequence[Side]
    points: Sequence[Point]
    edge_distances: Sequence[float]


class _JointRow(NamedTuple):
    """A bent row through several embedments."""

    row: BentRow
    # For each position in the row: the neighbour, or None for the checked one, and its anchor.
    owners: list[tuple[Claimant | None, int]]


class SharedRows:
    """Finds what shares each row in blowout of one embedment."""

    def __init__(self, claimants: Claimants) -> None:
        self._claimants = claimants
        self._subject = claimants.subject

    def sharings(self, mode: Mode, edge: Edge | None, members: Members) -> list[Sharing]:
        """The claims on some anchors, once for each row in which they run on into a neighbour.

        `edge` is None if they are a bent row themselves.
        """
        c_a1 = float(mode.calc["c_a1"])
        found = [_in_bent_row(mode, members, c_a1, joint) for joint in self._joint_rows]
        if edge:
            found.insert(0, self._in_straight_row(mode, edge, members))
        return [sharing for sharing in found if sharing]

    def _near(self, c_a1: float) -> list[Claimant]:
        reach = 2 * _BLOWOUT_REACH * _MAX_STAGGER * c_a1
        return self._claimants.among(self._subject.site.adjacent_within(reach))

    def _in_straight_row(self, mode: Mode, edge: Edge, row: Members) -> Sharing | None:
        c_a1 = edge.least(row)
        others: dict[Claimant, _Strips] = {}
        for other in self._near(c_a1):
            for index, limit in _limits(other.neighbour.subject).items():
                _, distance = edge.side.offset(other.points[index])
                if 0 < distance < min(limit, _MAX_STAGGER * c_a1):
                    place = edge.side.place(other.points[index])
                    others.setdefault(other, {})[index] = _strips(place, distance)
        return _sharing(mode, [each for i in row for each in _strips(edge.place[i], c_a1)], others)

    @cached_property
    def _joint_rows(self) -> list[_JointRow]:
        """The bent rows that this embedment and its neighbours would form as one group."""
        site = self._subject.site
        own = _limits_near_edges(self._subject)
        owners: list[tuple[Claimant | None, int]] = [(None, i) for i in own]
        points = [site.points[i] for i in own]
        limits = list(own.values())
        for other in self._near(max(limits, default=0.0)):
            for index, limit in _limits_near_edges(other.neighbour.subject).items():
                x, y = other.points[index].tolist()
                owners.append((other, index))
                points.append((x, y))
                limits.append(limit)
        if len(points) == len(own):
            return []
        distances = [
            min(math.dist(at, side.nearest(at)) for side in site.all_sides) for at in points
        ]
        rows = bent_rows(_JointPlan(site.all_sides, points, distances), dict(enumerate(limits)))
        return [_JointRow(row, [owners[i] for i in row.members]) for row in rows]


def _limits(subject: Subject) -> dict[int, float]:
    """For each headed anchor, the edge distance under which it can blow out (D.5.4.1)."""
    return {
        index: _CLOSE_TO_EDGE * anchor.hef - LENGTH_NOISE
        for index, anchor in enumerate(subject.anchors)
        if anchor.headed
    }


def _limits_near_edges(subject: Subject) -> dict[int, float]:
    """The `_limits` of the anchors that are within theirs."""
    distances = subject.site.edge_distances
    return {index: limit for index, limit in _limits(subject).items() if distances[index] < limit}


def _in_bent_row(mode: Mode, members: Members, c_a1: float, joint: _JointRow) -> Sharing | None:
    """The claims on some of the checked embedment's anchors along one bent row, unrolled."""
    row = joint.row
    own: list[Rectangle] = []
    others: dict[Claimant, _Strips] = {}
    for (other, index), place, distance in zip(
        joint.owners, row.places, row.distances, strict=True
    ):
        if other:
            others.setdefault(other, {})[index] = _strips(place, distance, row.perimeter)
        elif index in members:
            own += _strips(place, c_a1, row.perimeter)
    return _sharing(mode, own, others)


def _sharing(
    mode: Mode, own: list[Rectangle], others: Mapping[Claimant, _Strips]
) -> Sharing | None:
    """The neighbours' claims on a length of edge; None if no neighbour is in the row."""
    if not (own and others):
        return None
    claims = []
    lengths = []
    for other, strips in others.items():
        neighbour = other.neighbour
        members = list(strips)
        length = [strip for each in strips.values() for strip in each]
        load = None
        if neighbour.forces is not None:
            load = neighbour.forces.tension[:, members].clip(min=0).sum(axis=1)
        steel = neighbour.tension_steel[members].sum()
        claims.append(other.claim(load, steel, covered_area(length)))
        lengths.append(length)
    return Sharing(
        claims=claims,
        cells=cells_of_rectangles(own, lengths),
        load=mode.demand,
        area=covered_area(own),
        alone=mode.nominal,
    )


def length_beyond_ends(edge: Edge, row: Members, kept: Array) -> Array:
    """The length of edge that a row in blowout is left beyond its two ends, by load case."""
    s = edge.place[row[-1]] - edge.place[row[0]]
    return np.asarray(kept * (s + 2 * _BLOWOUT_REACH * edge.least(row)) - s)


def _strips(place: float, c_a1: float, perimeter: float | None = None) -> list[Rectangle]:
    """The stretch of the side face that one anchor blows out, as strips of a fixed depth.

    In a ring, what runs past either end of the `perimeter` comes in at the other.
    """
    start = place - _BLOWOUT_REACH * c_a1
    end = place + _BLOWOUT_REACH * c_a1
    if perimeter is None:
        return [(start, 0.0, end, _STRIP_DEPTH)]
    spans = [
        (max(start + lap, 0.0), min(end + lap, perimeter)) for lap in (-perimeter, 0, perimeter)
    ]
    return [(low, 0.0, high, _STRIP_DEPTH) for low, high in spans if low < high]
