"""The footprint of the attachment on a plate, as it is modelled or as a setting states it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.axes import Frame
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.geometry.meshes import View
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Array, Indices, Part, Plate, Point, Ring
from bimcheck.model.shapes import prism_mesh, rectangle
from bimcheck.model.vectors import along, turned

# mm². A smaller section is steel that only grazes the plate.
_MIN_FOOTPRINT_AREA = 1.0
# Steel that lies alike on its plate to these decimals of a mm has one footprint.
_DECIMALS = 6
# How many footprints, and meshes of flat parts, are kept for the next embedment that has them.
_REMEMBERED = 512


class _Steel(NamedTuple):
    """A mesh in the frame of its section, as the bytes of its arrays, which can be compared."""

    vertices: bytes
    triangles: bytes

    def section(self) -> shapely.Geometry:
        """The area inside the mesh where z is zero."""
        vertices = np.frombuffer(self.vertices).reshape(-1, 3)
        triangles = np.frombuffer(self.triangles, np.intp).reshape(-1, 3)
        return View(vertices, triangles, np.zeros(3), np.eye(3)).section(0.0)


def footprint_of(
    modelled: ModelledEmbedment, frame: Frame, outline: Ring
) -> shapely.Geometry | None:
    """The section, just above the plate, of the steel that stands on it; None if none does.

    `outline` is the plate's, in the frame. Like attachments on like plates give the same object.
    """
    if not modelled.plate or not modelled.touching:
        return None
    height = modelled.gap + modelled.plate.thickness + JOINT
    above_plate = along(frame.origin, frame.normal, height)
    standing = []
    for shape in modelled.touching:
        vertices, triangles = _mesh(shape)
        in_frame = _rounded((vertices - above_plate) @ frame.matrix.T)
        if in_frame[:, 2].max() > 0:
            standing.append(_Steel(in_frame.tobytes(), np.asarray(triangles, np.intp).tobytes()))
    if not standing:
        return None
    return _footprint(tuple(standing), _rounded(np.array(outline)).tobytes())


def _rounded(coordinates: Array) -> Array:
    # Adding zero turns -0.0 into 0.0, so that equal points have equal bytes.
    return coordinates.round(_DECIMALS) + 0.0


@lru_cache(_REMEMBERED)
def _footprint(standing: tuple[_Steel, ...], outline: bytes) -> shapely.Geometry | None:
    plate = shapely.Polygon(np.frombuffer(outline).reshape(-1, 2))
    footprint = shapely.union_all([steel.section() for steel in standing]).intersection(plate)
    if footprint.area > _MIN_FOOTPRINT_AREA:
        # Buffering by nothing drops the stray lines and points that an intersection can leave.
        return footprint.buffer(0)
    return None


def _mesh(shape: Part | Plate) -> tuple[Array, Indices]:
    """A shape's vertices, in the model's coordinates, and its triangles."""
    if isinstance(shape, Part):
        return shape.placed_vertices(), shape.triangles
    vertices, triangles = _flat_mesh(shape.rings, shape.thickness)
    axes = np.array([shape.x_axis, shape.y_axis, shape.normal])
    return shape.origin + vertices @ axes, triangles


@lru_cache(_REMEMBERED)
def _flat_mesh(rings: tuple[Ring, ...], thickness: float) -> tuple[Array, Indices]:
    return prism_mesh(shapely.Polygon(rings[0], rings[1:]), 0, thickness)


@lru_cache(_REMEMBERED)
def stated_footprint(sizes: tuple[float, ...], centre: Point, angle: float) -> shapely.Geometry:
    """The section of an attachment that a setting gives by its sizes, turned by `angle` radians.

    The first two sizes are the overall ones along x and y, and alone make a solid section. A third
    is the wall of a tube. A third and fourth are the flange and web of an I, its web along x.
    """
    size_x, size_y, *thicknesses = sizes
    section = shapely.Polygon(rectangle(size_x, size_y))
    if len(thicknesses) == 1:
        (wall,) = thicknesses
        if 2 * wall < min(size_x, size_y):
            section -= shapely.Polygon(rectangle(size_x - 2 * wall, size_y - 2 * wall))
    elif len(thicknesses) == 2:
        flange, web = thicknesses
        between_flanges = shapely.Polygon(rectangle(size_x - 2 * flange, 2 * size_y))
        section -= between_flanges - shapely.Polygon(rectangle(size_x, web))
    axes = np.array([turned((1.0, 0.0), angle), turned((0.0, 1.0), angle)])
    return shapely.transform(section, lambda points: points @ axes + centre)
