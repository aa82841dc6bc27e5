"""The hand methods: the lever arm of ACI 349.2R and the stress block of AISC Design Guide 1.

Both are stated for one axis. Under two moments each axis takes its part of N, and the forces add.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.axes import ROW_TOLERANCE
from bimcheck.loads.elastic import Reactions, on_anchors_alone
from bimcheck.model import Array


class Bending(NamedTuple):
    """One moment, with distances measured from the centroid towards the side in tension."""

    axis: int
    sign: float
    # The resultant of the anchors on that side.
    anchors_at: float
    outer_row: float
    axial: float
    moment: float


# Gives the distance from the centroid to the compression, and the area in compression.
Pivot = Callable[[Bending], tuple[float, float] | None]


def about_pivot(
    points: Array, stiffness: Array, actions: Array, pivot: Pivot, plate_area: float
) -> Reactions:
    linear = on_anchors_alone(points, stiffness, actions)
    tension, balanced = np.zeros_like(linear.tension), np.ones(len(actions), dtype=bool)
    bearing, area = np.zeros((len(actions), 3)), np.zeros(len(actions))
    for case, (axial, *moments) in enumerate(actions.tolist()):
        total = sum(map(abs, moments))
        if linear.balanced[case] and linear.tension[case].min() >= -1e-9:
            tension[case] = linear.tension[case]
            continue
        for axis, moment in enumerate(moments):
            if abs(moment) <= 1e-9 * total:
                continue
            sign, part = np.sign(moment), axial * abs(moment) / total
            arms = sign * points[:, axis]
            pulled = (
                arms > ROW_TOLERANCE
                if arms.max() > ROW_TOLERANCE
                else np.ones(len(arms), dtype=bool)
            )
            at = float(np.average(arms[pulled], weights=stiffness[pulled]))
            found = pivot(Bending(axis, sign, at, float(arms.max()), part, abs(moment)))
            if found is None:
                balanced[case] = False
                continue
            distance, patch = found
            weights = stiffness * (arms + distance) * pulled
            pull = max(abs(moment) + part * distance, 0.0) / (weights @ (arms + distance))
            forces = pull * weights
            if forces.sum() < part:
                # So much uplift that nothing bears: the other anchors take the rest.
                one_axis = np.zeros((1, 3))
                one_axis[0, [0, 1 + axis]] = part, moment
                forces = np.maximum(on_anchors_alone(points, stiffness, one_axis).tension[0], 0)
            tension[case] += forces
            area[case] += patch
        bearing[case] = (tension[case].sum() - axial, *(tension[case] @ points - moments))
        area[case] = min(area[case], plate_area) if total else plate_area
    centre = bearing[:, 1:] / np.maximum(bearing[:, :1], 1e-9)
    return Reactions(tension, np.maximum(bearing[:, 0], 0), area, centre, balanced)


def _far_side(bounds: tuple[float, ...], bending: Bending) -> float:
    """From the centroid to the side of a rectangle that is in compression."""
    return -bounds[bending.axis] if bending.sign > 0 else bounds[2 + bending.axis]


def lever_arm(
    arm: float | None, attachment: tuple[float, ...] | None, plate: tuple[float, ...]
) -> Pivot:
    """The compression acts `arm` from the outer row in tension, or at the attachment's face."""

    def pivot(bending: Bending) -> tuple[float, float] | None:
        distance = arm - bending.outer_row if arm else _far_side(attachment or plate, bending)
        edge = _far_side(plate, bending)
        if distance + bending.anchors_at <= 0 or distance > edge + 0.1:
            return None
        width = plate[3 - bending.axis] - plate[1 - bending.axis]
        return distance, width * max(2 * (edge - distance), 0.1 * edge)

    return pivot


def _block_under_any_shape(pressure: float, plate: shapely.Geometry) -> Pivot:
    def pivot(bending: Bending) -> tuple[float, float] | None:
        def block(length: float) -> tuple[float, float]:
            bounds = list(plate.bounds)
            near = bending.axis + (2 if bending.sign > 0 else 0)
            bounds[near] = bounds[(near + 2) % 4] + bending.sign * length
            patch = plate & shapely.box(*bounds)
            return -bending.sign * patch.centroid.coords[0][bending.axis], patch.area

        def enough(length: float) -> bool:
            distance, area = block(length)
            about_anchors = bending.moment - bending.axial * bending.anchors_at
            return pressure * area * (distance + bending.anchors_at) >= about_anchors

        low, high = 0.0, bending.anchors_at + _far_side(plate.bounds, bending)
        if not enough(high):
            return None
        for _ in range(20):
            middle = (low + high) / 2
            holds = enough(middle) and pressure * block(middle)[1] >= -bending.axial
            low, high = (low, middle) if holds else (middle, high)
        return block(high)

    return pivot


def stress_block(pressure: float, shape: shapely.Geometry) -> Pivot:
    """The concrete bears at its design strength over as much of the plate as is needed."""
    if shape.area < 0.999 * shape.envelope.area:
        return _block_under_any_shape(pressure, shape)
    plate = shape.bounds

    def pivot(bending: Bending) -> tuple[float, float] | None:
        edge = _far_side(plate, bending)
        width = plate[3 - bending.axis] - plate[1 - bending.axis]
        depth = bending.anchors_at + edge
        about_anchors = bending.moment - bending.axial * bending.anchors_at
        root = depth**2 - 2 * about_anchors / (pressure * width)
        if root < 0:
            return None
        length = max(depth - root**0.5, -bending.axial / (pressure * width), 0.0)
        return edge - length / 2, length * width

    return pivot
