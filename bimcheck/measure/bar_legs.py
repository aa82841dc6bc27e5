"""The legs of a bar: its stretches that run along a force, with their hooks. Lengths are in mm.

A station is a distance along a leg, which is taken in the direction of the force.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bimcheck.model import Array, Vector
from bimcheck.model.vectors import along, dot, minus, scaled

# A bar that is turned from a force by more than 60° lies along the breakout surface, not across it.
LEAST_COSINE = 0.5 - 1e-6
# In mm. A shorter piece of a centre line is an exporter's noise.
_LEAST_PIECE = 0.05
# Pieces whose directions agree within 1° are one.
_IN_LINE_COSINE = math.cos(math.radians(1))
# In diameters. A shorter piece is a chord of a bend.
_LEAST_STRAIGHT = 3.0
# In diameters. A longer way round to a tail is the bar's shape, and no hook.
_LONGEST_BEND = 30.0
# 7.1: for hooks of 180°, 135° and 90°, less 5° for modelling, the tail in diameters and in mm.
_TAILS = ((175.0, 4, 63.5), (130.0, 6, 75.0), (85.0, 12, 0.0))
# In mm. Bar schedules round a tail by about this much.
_TAIL_TOLERANCE = 2.0
# In degrees. A bar that turns this far in all is a tie or a stirrup.
_STIRRUP_TURN = 330.0


class Piece(NamedTuple):
    """A straight piece of a centre line."""

    start: Vector
    direction: Vector
    length: float

    @property
    def end(self) -> Vector:
        """Where it ends."""
        return along(self.start, self.direction, self.length)

    def reversed(self) -> "Piece":
        """The same piece, from its other end."""
        return Piece(self.end, scaled(self.direction, -1.0), self.length)


class Hook(NamedTuple):
    """A standard hook at one end of a leg (7.1)."""

    # From the end of the leg's last straight to the outside of the bend.
    reach: float
    # As much of the tail as a standard hook has.
    tail: Piece
    # Whether it turns by less than 180°, so that the cover over its tail matters.
    is_open: bool


class Leg(NamedTuple):
    """A stretch of one bar that runs along a force. Its head is the end that the force pulls."""

    bar: int
    diameter: float
    pieces: list[Piece]
    # Where each piece starts, and where the last one ends.
    stations: list[float]
    # The positions of the pieces that are no chords of bends; at least the longest.
    straights: list[int]
    foot_hook: Hook | None
    head_hook: Hook | None
    # The rest of the bar, on from the head.
    onward: list[Piece]
    is_stirrup: bool

    @property
    def main(self) -> Piece:
        """The longest piece."""
        return max(self.pieces, key=lambda piece: piece.length)

    @property
    def top(self) -> float:
        """The height of its point that is nearest to the face."""
        return max(self.pieces[-1].end[2], *(piece.start[2] for piece in self.pieces))

    def piece_at(self, station: float) -> int:
        """The position of the piece at a station, or of the nearest."""
        return sum(start <= station for start in self.stations[1:-1])

    def point_at(self, station: float) -> Vector:
        """The point of the centre line at a station."""
        at = self.piece_at(station)
        piece = self.pieces[at]
        return along(piece.start, piece.direction, station - self.stations[at])


def legs_of(bar: int, line: Array, diameter: float, force: Vector) -> Iterator[Leg]:
    """The legs of a centre line, which is by point and axis. `force` is a unit vector."""
    points: list[Vector] = list(map(tuple, line.tolist()))
    is_closed = len(points) > 3 and math.dist(points[0], points[-1]) <= diameter
    # A closed tie has no ends, so its legs are those that start in the second of three laps.
    pieces = _pieces(points[:-1] * 3 + points[:1] if is_closed else points)
    count = len(pieces)
    firsts = range(count // 3, 2 * (count // 3)) if is_closed else range(count)
    turns = (_angle(a.direction, b.direction) for a, b in itertools.pairwise(pieces))
    is_stirrup = is_closed or sum(turns) >= _STIRRUP_TURN
    backwards = [piece.reversed() for piece in reversed(pieces)]
    for first, last, sense in _runs(pieces, force):
        if first not in firsts:
            continue
        before = backwards[count - first :]
        after = pieces[last:]
        if sense > 0:
            yield _leg(bar, diameter, pieces[first:last], (before, after), is_stirrup)
        else:
            run = backwards[count - last : count - first]
            yield _leg(bar, diameter, run, (after, before), is_stirrup)


def way_back(leg: Leg, force: Vector) -> tuple[list[Piece], float]:
    """A hairpin's pieces, round to the end of its other leg, and the length of that leg.

    The length is 0 if the bar does not turn back from the leg's head.
    """
    for first, last, sense in itertools.islice(_runs(leg.onward, force), 1):
        if sense < 0:
            length = sum(piece.length for piece in leg.onward[first:last])
            return leg.pieces + leg.onward[:last], length
    return leg.pieces, 0.0


def _pieces(points: Sequence[Vector]) -> list[Piece]:
    """The pieces between some points, with those in line joined."""
    pieces: list[Piece] = []
    start = points[0]
    for end in points[1:]:
        if math.dist(start, end) < _LEAST_PIECE:
            continue
        piece = _between(start, end)
        if pieces and dot(piece.direction, pieces[-1].direction) > _IN_LINE_COSINE:
            piece = _between(pieces.pop().start, end)
        pieces.append(piece)
        start = end
    return pieces


def _between(start: Vector, end: Vector) -> Piece:
    length = math.dist(start, end)
    return Piece(start, scaled(minus(end, start), 1 / length), length)


def _angle(first: Vector, second: Vector) -> float:
    """The angle between two unit vectors, in degrees."""
    return math.degrees(math.acos(max(-1.0, min(dot(first, second), 1.0))))


def _runs(pieces: Sequence[Piece], force: Vector) -> Iterator[tuple[int, int, int]]:
    """Each range of pieces that run with the force, with 1, or against it, with -1."""
    cosines = (dot(piece.direction, force) for piece in pieces)
    senses = ((cosine >= LEAST_COSINE) - (cosine <= -LEAST_COSINE) for cosine in cosines)
    first = 0
    for sense, run in itertools.groupby(senses):
        last = first + len(list(run))
        if sense:
            yield first, last, sense
        first = last


def _leg(
    bar: int,
    diameter: float,
    run: list[Piece],
    rests: tuple[list[Piece], list[Piece]],
    is_stirrup: bool,
) -> Leg:
    """A leg from its pieces, and from the rest of the bar as it leaves the foot and the head."""
    lengths = [piece.length for piece in run]
    least = min(_LEAST_STRAIGHT * diameter, max(lengths))
    straights = [at for at, length in enumerate(lengths) if length >= least]
    to_foot = [piece.reversed() for piece in run[straights[0] :: -1]]
    from_foot, from_head = rests
    return Leg(
        bar=bar,
        diameter=diameter,
        pieces=run,
        stations=list(itertools.accumulate(lengths, initial=0.0)),
        straights=straights,
        foot_hook=_hook(to_foot + from_foot, diameter),
        head_hook=_hook(run[straights[-1] :] + from_head, diameter),
        onward=from_head,
        is_stirrup=is_stirrup,
    )


def _hook(path: Sequence[Piece], diameter: float) -> Hook | None:
    """The standard hook that follows the first of some pieces, if there is one (7.1)."""
    straight, *rest = path
    bend_start = straight.end
    reach = 0.0
    travelled = 0.0
    for piece in rest:
        reach = max(reach, dot(minus(piece.start, bend_start), straight.direction))
        turn = _angle(straight.direction, piece.direction)
        for least_turn, diameters, least_tail in _TAILS:
            tail = max(diameters * diameter, least_tail) - _TAIL_TOLERANCE
            if turn >= least_turn and piece.length >= tail:
                is_open = turn < _TAILS[0][0]
                return Hook(reach + diameter / 2, piece._replace(length=tail), is_open)
        travelled += piece.length
        if travelled > _LONGEST_BEND * diameter:
            break
    return None
