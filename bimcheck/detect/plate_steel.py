"""The steel on a plate, in plan: the plate's outline and the lugs."""

from dataclasses import dataclass

import numpy as np

from bimcheck.detect import limits
from bimcheck.detect.axes import Frame
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Array, Part, Plate, Point, Ring
from bimcheck.model.shapes import rectangle
from bimcheck.model.vectors import dot, signed_area

# mm. Keeps a plate with no height from dividing by zero.
_MIN_HEIGHT = 1.0


@dataclass(frozen=True)
class Lug:
    """A flat shear lug in plan, in mm. It takes the shear along `normal`."""

    centre: Point
    normal: Point
    width: float
    thickness: float
    # Below the concrete face.
    depth: float

    @property
    def outline(self) -> Ring:
        """The four corners of the lug in plan."""
        x, y = self.centre
        cos, sin = self.normal
        return tuple(
            (x + ahead * cos - aside * sin, y + ahead * sin + aside * cos)
            for ahead, aside in rectangle(self.thickness, self.width)
        )


def plate_rings(plate: Plate, frame: Frame) -> tuple[Ring, ...]:
    """A plate in a frame's x and y: its outline anticlockwise, then its openings clockwise."""
    origin = frame.place(plate.origin)
    x_axis = frame.direction(plate.x_axis)
    y_axis = frame.direction(plate.y_axis)
    rings = []
    for index, ring in enumerate(plate.rings):
        placed = tuple(
            (origin[0] + x * x_axis[0] + y * y_axis[0], origin[1] + x * x_axis[1] + y * y_axis[1])
            for x, y in ring
        )
        is_outline = index == 0
        is_anticlockwise = signed_area(placed) > 0
        if is_anticlockwise != is_outline:
            placed = placed[::-1]
        rings.append(placed)
    return tuple(rings)


def _corners(plate: Plate) -> Array:
    """The corners of a plate's outline, in the model's coordinates."""
    axes = np.array([plate.x_axis, plate.y_axis])
    return np.asarray(plate.origin + np.array(plate.rings[0]) @ axes)


def is_lug(shape: Part | Plate, modelled: ModelledEmbedment) -> bool:
    """Whether a shape is a stout plate that runs squarely from the base plate into the concrete."""
    if not isinstance(shape, Plate):
        return False
    if abs(dot(shape.normal, modelled.normal)) > limits.MAX_LUG_COSINE:
        return False
    heights_over_face = (_corners(shape) - modelled.shanks[0].point) @ modelled.normal
    depth = -heights_over_face.min()
    mean_width = shape.area / max(np.ptp(heights_over_face), _MIN_HEIGHT)
    starts_at_base_plate = abs(heights_over_face.max() - modelled.gap) <= JOINT
    # The lug of a let-in plate starts below the face, and must be that much deeper.
    depth_of_plate = -min(modelled.gap, 0)
    is_deep_enough = depth > limits.MIN_LUG_DEPTH + depth_of_plate
    is_stout = depth <= limits.MAX_LUG_ASPECT * mean_width
    return bool(starts_at_base_plate and is_deep_enough and is_stout)


def lugs_of(modelled: ModelledEmbedment, frame: Frame) -> tuple[Lug, ...]:
    """The lugs among the steel that touches an embedment's plate, in a frame on its face."""
    return tuple(
        _measure_lug(shape, frame)
        for shape in modelled.touching
        if isinstance(shape, Plate) and is_lug(shape, modelled)
    )


def _measure_lug(plate: Plate, frame: Frame) -> Lug:
    """A lug's place in plan, its size, and the depth of its tip below the frame's origin."""
    mid_plane = _corners(plate) + np.multiply(plate.normal, plate.thickness / 2)
    corners = (mid_plane - frame.origin) @ frame.matrix.T
    in_plan = corners[:, :2]
    heights = corners[:, 2]
    normal = frame.direction(plate.normal)
    # The position of each corner along the width of the lug.
    sideways = in_plan @ (-normal[1], normal[0])
    centre = (in_plan[sideways.argmin()] + in_plan[sideways.argmax()]) / 2
    # A tapered or notched lug counts with its mean width.
    mean_width = plate.area / float(np.ptp(heights))
    return Lug(
        centre=(centre[0], centre[1]),
        normal=normal,
        width=min(float(np.ptp(sideways)), mean_width),
        thickness=plate.thickness,
        depth=-heights.min(),
    )
