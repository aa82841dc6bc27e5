"""The directions in which it may help to move an embedment."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bimcheck.codes.check import Check
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.edges import ShearBreakoutSurface
from bimcheck.measure.site import Site
from bimcheck.model import Point

_EDGE = "the edge"
# In multiples of hef. An edge that is further off matters only if a shear check names it.
_MAX_EDGE_DISTANCE = 2
# Directions with this cosine between them, about 26 degrees, count as one.
_SAME_DIRECTION_COSINE = 0.9
# Two unit vectors whose sum is no longer than this are nearly opposite, and form no corner.
_MIN_CORNER_SUM = 0.5
# Each direction costs a search, with a full check at every step.
_MAX_DIRECTIONS = 3


class MoveDirection(NamedTuple):
    """A unit vector in the site's plan, and the words for what it leads away from."""

    vector: Point
    away_from: str


class _Obstacle(NamedTuple):
    """An edge or an adjacent group, with its distance in mm."""

    distance: float
    direction: MoveDirection


def _near_edges(site: Site) -> Iterator[_Obstacle]:
    for side in site.sides:
        distance, anchor = min((math.dist(each, side.nearest(each)), each) for each in site.points)
        if 0 < distance < _MAX_EDGE_DISTANCE * site.depth:
            foot = side.nearest(anchor)
            away = ((anchor[0] - foot[0]) / distance, (anchor[1] - foot[1]) / distance)
            yield _Obstacle(distance, MoveDirection(vector=away, away_from=_EDGE))


def _adjacent_groups(site: Site) -> Iterator[_Obstacle]:
    for group in site.adjacent_within(CONE_SPREAD * site.depth):
        x, y = (sum(values) / len(values) for values in zip(*group.points, strict=True))
        if distance := math.hypot(x, y):
            away = (-x / distance, -y / distance)
            # The concrete is shared, as if there were an edge half-way.
            yield _Obstacle(distance / 2, MoveDirection(vector=away, away_from=group.name))


def _edges_in_shear(checks: Iterable[Check]) -> Iterator[_Obstacle]:
    for check in checks:
        if isinstance(check.place, ShearBreakoutSurface):
            edge = check.place.edge
            x, y = edge.direction
            direction = MoveDirection(vector=(-x, -y), away_from=_EDGE)
            yield _Obstacle(edge.least(edge.rows[0]), direction)


def _nearest_first(obstacle: _Obstacle) -> tuple[float, Point]:
    """A sort key, under which rounding noise does not decide between equal distances."""
    return round(obstacle.distance, 1), obstacle.direction.vector


def _differ(first: MoveDirection, second: MoveDirection) -> bool:
    cosine = first.vector[0] * second.vector[0] + first.vector[1] * second.vector[1]
    return cosine < _SAME_DIRECTION_COSINE


def _away_from_both(first: MoveDirection, second: MoveDirection) -> MoveDirection | None:
    """The direction midway between two; None if they are nearly opposite."""
    x = first.vector[0] + second.vector[0]
    y = first.vector[1] + second.vector[1]
    length = math.hypot(x, y)
    if length <= _MIN_CORNER_SUM:
        return None
    away_from = f"{first.away_from} and {second.away_from}"
    if first.away_from == second.away_from:
        away_from = "the corner"
    return MoveDirection(vector=(x / length, y / length), away_from=away_from)


def move_directions(site: Site, checks: Iterable[Check]) -> list[MoveDirection]:
    """The directions away from the two nearest edges or neighbours, and away from both."""
    obstacles = [*_near_edges(site), *_adjacent_groups(site), *_edges_in_shear(checks)]
    directions: list[MoveDirection] = []
    for obstacle in sorted(obstacles, key=_nearest_first):
        if all(_differ(obstacle.direction, other) for other in directions):
            directions.append(obstacle.direction)
    if len(directions) > 1 and (diagonal := _away_from_both(directions[0], directions[1])):
        directions.insert(2, diagonal)
    return directions[:_MAX_DIRECTIONS]
