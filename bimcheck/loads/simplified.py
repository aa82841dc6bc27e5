"""The hand methods: the lever arm of ACI 349.2R and the stress block of AISC Design Guide 1.

Both are stated for one axis. Under two moments each axis takes its part of N, and the forces add.
Units are N and mm, and a rectangle is given by its bounds (x_min, y_min, x_max, y_max).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.axes import ROW_TOLERANCE
from bimcheck.loads.elastic import TINY_FORCE, Reactions, bearing_centre, on_anchors_alone
from bimcheck.model import Array, Mask

# A moment that is less than this share of both together is rounding.
_NEGLIGIBLE_MOMENT = 1e-9
# In mm. The compression may act this far beyond the plate's edge, for rounding.
_EDGE_TOLERANCE = 0.1
# Compression at the very edge still bears on a strip, of this share of the centroid's distance.
_MIN_BEARING_STRIP = 0.1
# A plate that fills this share of its bounding box is a rectangle.
_RECTANGULAR_FILL = 0.999
# This many halvings find the length of a stress block to a millionth of the plate's.
_BISECTIONS = 20


class Bending(NamedTuple):
    """One moment, with distances measured from the centroid towards the side in tension."""

    # The coordinate, 0 for x or 1 for y, and the sense along it in which the tension grows.
    axis: int
    sign: float
    # The resultant of the anchors on that side, and the farthest of them.
    anchors_at: float
    outer_row: float
    # This axis's part of N, and the size of the moment.
    axial: float
    moment: float

    @property
    def moment_about_anchors(self) -> float:
        """The moment that the compression must balance, about the anchors in tension."""
        return self.moment - self.axial * self.anchors_at


class CompressionZone(NamedTuple):
    """Where the concrete bears: the resultant's distance from the centroid, and the area."""

    distance: float
    area: float


# A hand method: it places the compression for one moment, or gives None if nothing can balance it.
HandMethod = Callable[[Bending], CompressionZone | None]


def by_hand_method(
    points: Array, stiffness: Array, actions: Array, pivot: HandMethod, plate_area: float
) -> Reactions:
    """The reactions of a plate that turns about the compression that a hand method places.

    `stiffness` is each anchor's E A, and `actions` are rows of N, Σ F x and Σ F y.
    """
    linear = on_anchors_alone(points, stiffness, actions)
    tension = np.zeros_like(linear.tension)
    balanced = np.ones(len(actions), dtype=bool)
    bearing = np.zeros((len(actions), 3))
    area = np.zeros(len(actions))
    for case, (axial, *moments) in enumerate(actions.tolist()):
        if linear.balanced[case] and linear.tension[case].min() >= -TINY_FORCE:
            # Every anchor is in tension, so nothing bears.
            tension[case] = linear.tension[case]
            continue
        for bending in _bendings(points, stiffness, axial, moments):
            zone = pivot(bending)
            if zone is None:
                balanced[case] = False
                continue
            tension[case] += _anchor_tension(points, stiffness, bending, zone.distance)
            area[case] += zone.area
        bearing[case] = (tension[case].sum() - axial, *(tension[case] @ points - moments))
        area[case] = min(area[case], plate_area) if any(moments) else plate_area
    return Reactions(
        tension=tension,
        compression=np.maximum(bearing[:, 0], 0),
        area=area,
        centre=bearing_centre(bearing),
        balanced=balanced,
    )


def lever_arm(
    arm: float | None, attachment: tuple[float, ...] | None, plate: tuple[float, ...]
) -> HandMethod:
    """The lever-arm method (ACI 349.2R).

    The compression acts `arm` from the outer row in tension, or else at the attachment's face.
    """

    def pivot(bending: Bending) -> CompressionZone | None:
        if arm:
            distance = arm - bending.outer_row
        else:
            distance = _to_compressed_side(attachment or plate, bending)
        edge = _to_compressed_side(plate, bending)
        if distance + bending.anchors_at <= 0 or distance > edge + _EDGE_TOLERANCE:
            return None
        length = max(2 * (edge - distance), _MIN_BEARING_STRIP * edge)
        return CompressionZone(distance, area=_width_across(plate, bending) * length)

    return pivot


def stress_block(pressure: float, shape: shapely.Geometry) -> HandMethod:
    """The stress-block method (AISC Design Guide 1).

    The concrete bears at `pressure`, its design strength, on as much of the plate as is needed.
    """
    if shape.area < _RECTANGULAR_FILL * shape.envelope.area:
        return lambda bending: _block_under_any_shape(pressure, shape, bending)
    bounds = shape.bounds
    return lambda bending: _block_under_rectangle(pressure, bounds, bending)


def _bendings(points: Array, stiffness: Array, axial: float, moments: list[float]) -> list[Bending]:
    """One load case as a moment about each axis that has one, with its part of the axial load."""
    both = sum(map(abs, moments))
    bendings = []
    for axis, moment in enumerate(moments):
        if abs(moment) <= _NEGLIGIBLE_MOMENT * both:
            continue
        sign = np.sign(moment)
        arms = sign * points[:, axis]
        in_tension = _on_tension_side(arms)
        bending = Bending(
            axis=axis,
            sign=sign,
            anchors_at=float(np.average(arms[in_tension], weights=stiffness[in_tension])),
            outer_row=float(arms.max()),
            axial=axial * abs(moment) / both,
            moment=abs(moment),
        )
        bendings.append(bending)
    return bendings


def _on_tension_side(arms: Array) -> Mask:
    """The anchors beyond the centroid, or all of them if none is."""
    beyond = arms > ROW_TOLERANCE
    if beyond.any():
        return beyond
    return np.ones(len(arms), dtype=bool)


def _anchor_tension(points: Array, stiffness: Array, bending: Bending, distance: float) -> Array:
    """Each anchor's tension, in proportion to its distance from the compression."""
    arms = bending.sign * points[:, bending.axis]
    weights = stiffness * (arms + distance) * _on_tension_side(arms)
    about_compression = max(bending.moment + bending.axial * distance, 0.0)
    tension: Array = about_compression / (weights @ (arms + distance)) * weights
    if tension.sum() < bending.axial:
        # So much uplift that nothing bears: the other anchors take the rest.
        actions = np.zeros((1, 3))
        actions[0, 0] = bending.axial
        actions[0, 1 + bending.axis] = bending.sign * bending.moment
        tension = np.maximum(on_anchors_alone(points, stiffness, actions).tension[0], 0)
    return tension


def _to_compressed_side(bounds: tuple[float, ...], bending: Bending) -> float:
    """The distance from the centroid to the side of a rectangle that is in compression."""
    if bending.sign > 0:
        return -bounds[bending.axis]
    return bounds[2 + bending.axis]


def _width_across(bounds: tuple[float, ...], bending: Bending) -> float:
    """The length of the side of a rectangle that is in compression."""
    across = 1 - bending.axis
    return bounds[2 + across] - bounds[across]


def _block_under_rectangle(
    pressure: float, plate: tuple[float, ...], bending: Bending
) -> CompressionZone | None:
    """The length of the block solves a quadratic, from the moments about the anchors."""
    edge = _to_compressed_side(plate, bending)
    width = _width_across(plate, bending)
    depth = bending.anchors_at + edge
    discriminant = depth**2 - 2 * bending.moment_about_anchors / (pressure * width)
    if discriminant < 0:
        return None
    # The block must also be long enough to carry an axial compression.
    length = max(depth - discriminant**0.5, -bending.axial / (pressure * width), 0.0)
    return CompressionZone(distance=edge - length / 2, area=length * width)


def _block_under_any_shape(
    pressure: float, plate: shapely.Geometry, bending: Bending
) -> CompressionZone | None:
    """The shortest block that balances the moment and any axial compression, by bisection."""

    def balances_moment(zone: CompressionZone) -> bool:
        resisted = pressure * zone.area * (zone.distance + bending.anchors_at)
        return resisted >= bending.moment_about_anchors

    too_short = 0.0
    long_enough = bending.anchors_at + _to_compressed_side(plate.bounds, bending)
    zone = _strip_of(plate, bending, long_enough)
    if not balances_moment(zone):
        return None
    for _ in range(_BISECTIONS):
        length = (too_short + long_enough) / 2
        trial = _strip_of(plate, bending, length)
        if balances_moment(trial) and pressure * trial.area >= -bending.axial:
            long_enough = length
            zone = trial
        else:
            too_short = length
    return zone


def _strip_of(plate: shapely.Geometry, bending: Bending, length: float) -> CompressionZone:
    """The part of a plate that lies within a length of its compressed side."""
    bounds = list(plate.bounds)
    axis = bending.axis
    if bending.sign > 0:
        bounds[2 + axis] = bounds[axis] + length
    else:
        bounds[axis] = bounds[2 + axis] - length
    strip = plate & shapely.box(*bounds)
    return CompressionZone(distance=-bending.sign * strip.centroid.coords[0][axis], area=strip.area)
