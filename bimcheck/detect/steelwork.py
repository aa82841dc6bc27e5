"""The steel on a plate, in plan: the plate's outline, the attachment's footprint and the lugs."""

from dataclasses import dataclass

import numpy as np
import shapely

from bimcheck.detect.axes import Frame
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.geometry.concrete import JOINT
from bimcheck.geometry.meshes import View
from bimcheck.model import Array, Indices, Part, Plate, Point, Ring
from bimcheck.model.shapes import prism_mesh, rectangle
from bimcheck.model.vectors import along, dot, signed_area, turned

_LEAST_LUG_DEPTH = 10.0


@dataclass(frozen=True)
class Lug:
    """A flat lug; it takes the shear along `normal`. `depth` is below the concrete face."""

    centre: Point
    normal: Point
    width: float
    thickness: float
    depth: float

    @property
    def outline(self) -> Ring:
        (x, y), (nx, ny) = self.centre, self.normal
        corners = rectangle(self.thickness, self.width)
        return tuple((x + a * nx - b * ny, y + a * ny + b * nx) for a, b in corners)


def plate_rings(plate: Plate, frame: Frame) -> tuple[Ring, ...]:
    """The plate's outline anticlockwise, then its openings clockwise."""
    x0, y0 = frame.place(plate.origin)
    (a, b), (c, d) = frame.direction(plate.x_axis), frame.direction(plate.y_axis)
    rings = [
        tuple((x0 + x * a + y * c, y0 + x * b + y * d) for x, y in ring) for ring in plate.rings
    ]
    return tuple(r if (signed_area(r) > 0) == (i == 0) else r[::-1] for i, r in enumerate(rings))


def _corners(plate: Plate) -> Array:
    return np.asarray(
        plate.origin + np.array(plate.rings[0]) @ np.array([plate.x_axis, plate.y_axis])
    )


def is_lug(shape: Part | Plate, modelled: ModelledEmbedment) -> bool:
    """Whether a shape is a stout plate, square to the base plate, from its back into the
    concrete.
    """
    if not isinstance(shape, Plate) or abs(dot(shape.normal, modelled.normal)) > 0.02:
        return False
    heights = (_corners(shape) - modelled.shanks[0].point) @ modelled.normal
    depth, width = -heights.min(), shape.area / max(np.ptp(heights), 1.0)
    on_plate = abs(heights.max() - modelled.gap) <= JOINT
    # A strap is long and narrow; it anchors in tension, and is listed instead.
    return bool(on_plate and depth > _LEAST_LUG_DEPTH - min(modelled.gap, 0) and depth <= 2 * width)


def lugs_of(modelled: ModelledEmbedment, frame: Frame) -> tuple[Lug, ...]:
    lugs = []
    for plate in modelled.touching:
        if isinstance(plate, Plate) and is_lug(plate, modelled):
            middle = _corners(plate) + np.multiply(plate.normal, plate.thickness / 2)
            local = (middle - frame.origin) @ frame.matrix.T
            nx, ny = frame.direction(plate.normal)
            across = local[:, :2] @ (-ny, nx)
            centre = (local[across.argmin(), :2] + local[across.argmax(), :2]) / 2
            width = min(float(np.ptp(across)), plate.area / float(np.ptp(local[:, 2])))
            lugs.append(
                Lug((centre[0], centre[1]), (nx, ny), width, plate.thickness, -local[:, 2].min())
            )
    return tuple(lugs)


def _mesh(shape: Part | Plate) -> tuple[Array, Indices]:
    if isinstance(shape, Part):
        return shape.placed_vertices(), shape.triangles
    vertices, triangles = prism_mesh(
        shapely.Polygon(shape.rings[0], shape.rings[1:]), 0, shape.thickness
    )
    return shape.origin + vertices @ np.array([shape.x_axis, shape.y_axis, shape.normal]), triangles


def footprint_of(modelled: ModelledEmbedment, frame: Frame) -> shapely.Geometry | None:
    """The section, just above the plate, of the steel that stands on it."""
    plate = modelled.plate
    if not plate or not modelled.touching:
        return None
    top = along(frame.origin, frame.normal, modelled.gap + plate.thickness + JOINT)
    sections = [
        View(*_mesh(shape), np.array(top), frame.matrix).section(0.0) for shape in modelled.touching
    ]
    footprint = shapely.union_all(sections).intersection(
        shapely.Polygon(plate_rings(plate, frame)[0])
    )
    return footprint.buffer(0) if footprint.area > 1 else None


def stated_footprint(sizes: tuple[float, ...], centre: Point, angle: float) -> shapely.Geometry:
    """Two sizes make a solid bar, three a tube, and four an I-section with its web along x."""
    x, y, *walls = sizes
    outline = shapely.Polygon(rectangle(x, y))
    if len(walls) == 1 and 2 * walls[0] < min(x, y):
        outline -= shapely.Polygon(rectangle(x - 2 * walls[0], y - 2 * walls[0]))
    elif len(walls) == 2:
        between = shapely.Polygon(rectangle(x - 2 * walls[0], 2 * y))
        outline -= between - shapely.Polygon(rectangle(x, walls[1]))
    axes = np.array([turned((1.0, 0.0), angle), turned((0.0, 1.0), angle)])
    return shapely.transform(outline, lambda points: points @ axes + centre)
