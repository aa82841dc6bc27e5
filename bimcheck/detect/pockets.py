"""Finds plates that lie in a pocket cut for them, whose floor is not the real concrete face."""

from collections.abc import Iterable, Sequence

import numpy as np

from bimcheck.detect import limits
from bimcheck.detect.grouping import Group
from bimcheck.geometry.concrete import Concrete, Span, body_of, runs
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Plate, Solid, Vector
from bimcheck.model.vectors import along, dot, minus

# mm. The concrete round a plate is looked for this far above and below the plate's back.
_SEARCH_DEPTH = 100.0
# mm. The lines are moved this far towards the plate, off the round figure where a wall may stand.
_NUDGE = 1
# One beyond each side of the plate.
_LINES_PER_RIM = 4

# The concrete on each of four lines round a plate. The lines run as the anchors do, and distances
# are from the level of the plate's back, so concrete that rises above it starts below zero.
Rim = list[list[Span]]


def find_rims(groups: Sequence[Group], concrete: Concrete) -> list[Rim]:
    """The concrete round each group's plate; empty where no plate lies on the concrete."""
    lying = {group: back for group in groups if (back := back_of_plate(group))}
    plates = [group.plate for group in lying if group.plate]
    backs = list(lying.values())
    inwards = [group.rods[0].axis for group in lying]
    rims = dict(zip(lying, rims_round(plates, backs, inwards, concrete), strict=True))
    return [rims.get(group, []) for group in groups]


def back_of_plate(group: Group) -> Vector | None:
    """Where a group's first rod leaves its plate's back; None unless the plate lies on concrete."""
    rod = group.rods[0]
    crossing = rod.crossing_of(group.plate)
    host_span = rod.host_span()
    if not (crossing and host_span) or abs(host_span.start - crossing.end) > JOINT:
        return None
    return rod.at(crossing.end)


def rims_round(
    plates: Sequence[Plate], backs: Sequence[Vector], inwards: Sequence[Vector], concrete: Concrete
) -> list[Rim]:
    """The concrete round each plate, given a point on its back and the direction of its anchors."""
    if not plates:
        return []
    points = np.array(list(map(_points_round_plate, plates, backs)))
    directions = np.repeat(inwards, _LINES_PER_RIM, axis=0)
    lines = concrete.cast(points, directions, -_SEARCH_DEPTH, _SEARCH_DEPTH)
    return [lines[first : first + _LINES_PER_RIM] for first in range(0, len(lines), _LINES_PER_RIM)]


def _points_round_plate(plate: Plate, on_back: Vector) -> list[Vector]:
    """A point beyond each side of a plate, level with a point on its back."""
    back_level = dot(minus(on_back, plate.origin), plate.normal)
    back = along(plate.origin, plate.normal, back_level)
    xs, ys = zip(*plate.rings[0], strict=True)
    points = []
    for axis, coordinates in ((plate.x_axis, xs), (plate.y_axis, ys)):
        points.append(along(back, axis, min(coordinates) - limits.POCKET_CLEARANCE + _NUDGE))
        points.append(along(back, axis, max(coordinates) + limits.POCKET_CLEARANCE - _NUDGE))
    return points


def rises_anywhere(rim: Rim) -> bool:
    """Whether any concrete round a plate is high enough to be the side of a pocket."""
    return any(-span.start > limits.MIN_POCKET_DEPTH for spans in rim for span in spans)


def pocket_depth(rim: Rim, hosts: Iterable[Solid], joints: str, plate_top: float) -> float:
    """How far the anchors' own body of concrete rises round their plate; 0 if there is no pocket.

    `plate_top` is the height of the plate's outer face over the concrete that it lies on. Concrete
    that rises higher is a wall or a step beside the plate.

    `rim` is the concrete on lines round the plate, and `hosts` the solids that hold the anchors.
    `joints` is the setting that says which touching pieces of concrete are one body.
    """
    if not rises_anywhere(rim):
        return 0.0
    bodies = {body_of(host, joints) for host in hosts}
    rises = []
    for spans in rim:
        for span in runs(spans, joints):
            # Spans run inwards from the back of the plate.
            rise = -span.start
            reaches_back_of_plate = span.start < JOINT < span.end
            is_own_body = body_of(span.first, joints) in bodies
            if reaches_back_of_plate and is_own_body and rise <= plate_top + JOINT:
                rises.append(rise)
    # A rise on one side alone is a step.
    if len(rises) > 1 and min(rises) > limits.MIN_POCKET_DEPTH:
        return min(rises)
    return 0.0
