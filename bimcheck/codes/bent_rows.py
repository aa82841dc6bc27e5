"""Rows of anchors that follow a curved or faceted edge, or turn a corner, for blowout (D.5.4.2).

A row is unrolled into a straight one. Its length is measured from anchor to anchor, and a corner of
the concrete adds the face that lies beyond the anchors there, c_a1 on each side.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple, Protocol

import numpy as np

from bimcheck.codes.tolerances import ROUNDING
from bimcheck.measure.edges import Members
from bimcheck.measure.outline import Side
from bimcheck.model import Array, Point

# An anchor loads the faces that are up to this many times as far from it as the nearest one.
_NEAR_FACE = 1.5
# D.5.4.2: anchors under this many times c_a1 apart blow out together.
_MAX_SPACING = 6
# The same along the face, which is longer where it rounds a corner or the end of a wall.
_MAX_SPACING_ON_FACE = _MAX_SPACING + 4
# In radians. A boundary that turns by less is a facet of a curve, and has no corner there.
_LEAST_CORNER = math.radians(75)
# Edge distances that differ by less than this factor do not each start a row of their own.
_SAME_ROW = 1.1


class Plan(Protocol):
    """Anchors in their concrete: those of one `Site`, or with their neighbours'."""

    @property
    def all_sides(self) -> Sequence[Side]:
        """The sides of the concrete."""

    @property
    def points(self) -> Sequence[Point]:
        """The anchors' places."""

    @property
    def edge_distances(self) -> Sequence[float]:
        """From each anchor to the nearest side."""


class BentRow(NamedTuple):
    """Anchors in their order along an edge that is not straight. Lengths are in mm."""

    members: Members
    # Each one's distance along the unrolled row, and from the edge.
    places: tuple[float, ...]
    distances: tuple[float, ...]
    # The length all round if the row closes on itself; otherwise None.
    perimeter: float | None = None


class _Foot(NamedTuple):
    """The point of a face that is nearest to an anchor. A corner anchor has one on each face."""

    # How far along the boundary it is, and how many corners of the concrete come before it.
    place: float
    corners: int
    # The position of its side in the boundary.
    side: int
    member: int
    point: Point
    distance: float


# The feet of one row, each with its distance along the row.
_Run = list[tuple[_Foot, float]]


class _Boundary(NamedTuple):
    """The feet on an unbroken run of sides, in order."""

    feet: list[_Foot]
    # Once round: the length, which is infinite if the run does not close, and the corners.
    length: float
    corners: int


def bent_rows(site: Plan, limits: Mapping[int, float]) -> list[BentRow]:
    """The rows that run along more than one side of the concrete.

    `limits` has, for each anchor that may blow out, the edge distance under which it does.
    """
    rows = []
    for sides in _unbroken_runs(site.all_sides):
        boundary = _boundary(site, sides, limits)
        if len({foot.side for foot in boundary.feet}) < 2:
            continue
        c_a1 = 0.0
        for distance in sorted(foot.distance for foot in boundary.feet):
            if distance > _SAME_ROW * c_a1:
                c_a1 = distance
                rows += _rows_on(boundary._replace(feet=_in_row(boundary.feet, c_a1)), c_a1)
    return list(dict.fromkeys(rows))


def worst_stretches(row: BentRow, tension: Array) -> list[BentRow]:
    """For each load case, the stretch of a row with the most tension for its length of edge.

    `tension` is by load case and anchor, for all anchors. A ring's stretches run on past its start.
    """
    count = len(row.members)
    laps = 2 if row.perimeter else 1
    members = row.members * laps
    distances = row.distances * laps
    places = np.concatenate([np.add(row.places, lap * (row.perimeter or 0)) for lap in range(laps)])
    first, last = np.triu_indices(len(members), k=1)
    is_stretch = (first < count) & (last - first < count)
    first = first[is_stretch]
    last = last[is_stretch]
    lengths = places[last] - places[first] + _MAX_SPACING * min(distances)

    worst = set()
    for forces in tension[:, members]:
        if forces.any():
            running = np.cumsum(forces)
            loads = running[last] - running[first] + forces[first]
            worst.add(int((loads / lengths).argmax()))
    spans = [slice(first[index], last[index] + 1) for index in sorted(worst)]
    return [BentRow(members[span], tuple(places[span].tolist()), distances[span]) for span in spans]


def _unbroken_runs(sides: Sequence[Side]) -> Iterator[list[Side]]:
    """The sides joined end to start. A run that closes begins at a corner, if it has one."""
    following = {}
    starts = np.array([side.at(0) for side in sides])
    for side in sides:
        gaps = np.abs(starts - side.at(side.length)).max(axis=1)
        if gaps.min() < ROUNDING:
            following[side] = sides[int(gaps.argmin())]
    continued = set(following.values())
    unused = set(sides)
    for start in sorted(sides, key=lambda side: (side in continued, side.turn_a < _LEAST_CORNER)):
        run = []
        current: Side | None = start
        while current is not None and current in unused:
            unused.remove(current)
            run.append(current)
            current = following.get(current)
        if run:
            yield run


def _boundary(site: Plan, sides: list[Side], limits: Mapping[int, float]) -> _Boundary:
    """Where each anchor is nearest to each face, from corner to corner, of a run of sides."""
    nearest: dict[tuple[int, int], _Foot] = {}
    length = 0.0
    corners = 0
    for index, side in enumerate(sides):
        corners += side.turn_a >= _LEAST_CORNER
        for member, limit in limits.items():
            point = site.points[member]
            along, inside = side.offset(point)
            if not 0 < inside < limit:
                continue
            distance = math.dist(point, side.nearest(point))
            if distance >= min(limit, _NEAR_FACE * site.edge_distances[member]):
                continue
            foot = _Foot(
                place=length + min(max(along, 0), side.length),
                corners=corners,
                side=index,
                member=member,
                point=point,
                distance=distance,
            )
            if distance < nearest.setdefault((member, corners), foot).distance:
                nearest[member, corners] = foot
        length += side.length
    if math.dist(sides[0].at(0), sides[-1].at(sides[-1].length)) >= ROUNDING:
        length = math.inf
    return _Boundary(feet=sorted(nearest.values()), length=length, corners=corners)


def _spacing(one: _Foot, other: _Foot) -> float:
    """The distance between two anchors, less the part of it that runs away from the edge."""
    setback = one.distance - other.distance
    return math.sqrt(max(math.dist(one.point, other.point) ** 2 - setback**2, 0))


def _in_row(feet: list[_Foot], c_a1: float) -> list[_Foot]:
    """The feet of the anchors at `c_a1`, and of those further in but not behind them."""
    near = [foot for foot in feet if foot.distance >= c_a1]
    return [
        foot
        for foot in near
        if not any(
            other.member != foot.member and _spacing(foot, other) <= foot.distance - other.distance
            for other in near
            if other.distance < foot.distance
        )
    ]


def _gap_before(boundary: _Boundary, index: int, c_a1: float) -> float:
    """The length of row from the previous foot to this one; infinite if they are too far apart."""
    before = boundary.feet[index - 1]
    foot = boundary.feet[index]
    on_face = foot.place - before.place
    corners = foot.corners - before.corners
    if index == 0:
        on_face += boundary.length
        corners += boundary.corners
    # Two corners have a whole face between them, to which the row does not come close.
    if corners > 1:
        return math.inf
    spacing = _spacing(before, foot)
    if spacing >= _MAX_SPACING * c_a1 - ROUNDING or on_face >= _MAX_SPACING_ON_FACE * c_a1:
        return math.inf
    return spacing + 2 * c_a1 * corners


def _rows_on(boundary: _Boundary, c_a1: float) -> list[BentRow]:
    """The bent rows among a boundary's feet, which are those of one row at `c_a1`."""
    gaps = [_gap_before(boundary, index, c_a1) for index in range(len(boundary.feet))]
    runs = _runs(boundary.feet, gaps)
    perimeter = None
    if len(runs) == 1 and math.inf not in gaps:
        perimeter = sum(gaps)
    rows = [_unrolled(run, perimeter) for run in runs if _is_bent(run)]
    return [row for row in rows if len(row.members) > 1]


def _runs(feet: list[_Foot], gaps: list[float]) -> list[_Run]:
    """The feet, cut at each wide gap and wherever an anchor comes round a second time."""
    # Start after a wide gap or, in a ring, between two anchors.
    start = min(
        range(len(feet)), key=lambda i: (gaps[i] < math.inf, feet[i].member == feet[i - 1].member)
    )
    runs = [[(feet[start], 0.0)]]
    for index in [*range(start + 1, len(feet)), *range(start)]:
        foot = feet[index]
        previous, place = runs[-1][-1]
        passed = {each.member for each, _ in runs[-1]} - {previous.member}
        if gaps[index] == math.inf or foot.member in passed:
            runs.append([(foot, 0.0)])
        else:
            runs[-1].append((foot, place + gaps[index]))
    return runs


def _is_bent(run: _Run) -> bool:
    """Whether a row follows a curve, or turns a corner with more than a pair on some face.

    Pairs on flat faces, such as the four anchors of a pedestal, are the straight rows of D.5.4.2.
    """
    sides = {foot.side for foot, _ in run}
    feet_on_face = Counter(foot.corners for foot, _ in run)
    if len(sides) > len(feet_on_face):
        return True
    return len(sides) > 1 and max(feet_on_face.values()) > 2


def _unrolled(run: _Run, perimeter: float | None) -> BentRow:
    """A row from its feet and their places. A corner anchor stands midway between its feet."""
    members = []
    places = []
    distances = []
    for member, entries in groupby(run, key=lambda entry: entry[0].member):
        feet, its_places = zip(*entries, strict=True)
        members.append(member)
        places.append(sum(its_places) / len(its_places))
        distances.append(min(foot.distance for foot in feet))
    return BentRow(tuple(members), tuple(places), tuple(distances), perimeter)
