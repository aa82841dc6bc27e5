"""Covers a plate with a grid of elements, in mm.

Grid lines follow the straight sides of the plate and of its attachment, and pass through the
anchors. A cell that the outline cuts counts with the share of it that is plate. Nodes beside a
round attachment are moved onto it. Nodes are numbered along y first.
"""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.loads.plate_elements import jacobians
from bimcheck.model import Array, Indices, Mask

# A plate's stiffness is its decay length over its side, which is the root of its area. At each of
# these stiffnesses, the usual element is the side over the divisions, and elements grow by a share
# of their distance from the attachment, the anchors and the edges. A thin plate bends in short
# waves. A thick one needs an even mesh, to place its neutral axis.
_STIFFNESSES = (0.05, 0.07, 0.15, 0.65)
_DIVISIONS = (10, 8, 8, 22)
_GROWTHS = (0.6, 0.85, 0.85, 0.6)
# The least number of divisions where the outline or the attachment cuts across the cells.
_DIVISIONS_IF_CUT = 13
# A tube whose inside is narrower than this many decay lengths holds the plate there as if solid.
_SOLID_WITHIN = 4.0
# A plate that needs more nodes than this would take seconds and gigabytes.
_MAX_NODES = 4500
# In mm. Lines that are closer are one line, and a node that is this near to steel is on it.
_SAME_LINE = 0.6
# A side has a grid line if it runs along an axis for this share of an element's size.
_MIN_SIDE = 0.3
# A line that only refines the mesh is left out if it is within this share of a size of another.
_MIN_GAP = 0.18
# Beside the attachment an element is this many decay lengths, but at least a share of the usual.
_SIZE_IN_DECAYS = 0.5
_MIN_SIZE = 0.17
# A shape whose hull fills less of its bounds is round or turned. Such an attachment's sides cut
# across the cells, which are therefore at most this share of the usual size.
_MIN_SQUARE_FILL = 0.9
_MAX_SIZE_AT_CURVES = 0.4
# However small it is, there are this many cells across it.
_CELLS_ACROSS_CURVES = 12
# At an anchor it is this many decay lengths, as the plate pries close behind it.
_SIZE_AT_ANCHORS = 0.5
# At the plate's edges an element is this share of the usual size.
_SIZE_AT_EDGES = 0.3
# Sizes are worked out at this many places on each axis. A span may be short of this share of one.
_SIZE_SAMPLES = 401
_SPARE_ELEMENT = 0.25
# A cell with less than this share of plate in it is left out.
_MIN_FILL = 1e-3
# Moving its nodes must leave a cell at least this share of its area, at each Gauss point.
_MIN_AREA_KEPT = 0.1


class MeshError(Exception):
    """A plate that cannot be meshed. The message completes "The plate cannot be analysed: "."""


class Geometry(NamedTuple):
    """A plate in plan."""

    plate: shapely.Geometry
    # The part of it that has concrete under it, which may be empty.
    bearing: shapely.Geometry
    footprint: shapely.Geometry
    # By anchor and axis; and by anchor, the side of the square over which it grips the plate.
    anchors: Array
    grips: Array

    def turned(self, axes: Array) -> "Geometry":
        """The same in other axes, which are the columns of a matrix."""
        plate, bearing, footprint = shapely.transform(self[:3], lambda points: points @ axes)
        return Geometry(plate, bearing, footprint, self.anchors @ axes, self.grips)


@dataclass(frozen=True, eq=False)
class Mesh:
    """A grid over a plate."""

    x: Array
    y: Array
    # By node and axis. Some have been moved onto the attachment.
    nodes: Array
    # The four nodes of each cell that holds any plate, and the share of it that does.
    cells: Indices
    fill: Array
    # By node: whether any of those cells has it, and whether the attachment holds it.
    is_used: Mask
    is_held: Mask


def crossings(x: Array, y: Array) -> Array:
    """By node and axis, the places at which some grid lines cross."""
    return np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)


def _is_square(shape: shapely.Geometry, bounds: shapely.Geometry) -> bool:
    """Whether a shape's outer sides mostly follow a rectangle round it."""
    return bool(shape.convex_hull.area >= _MIN_SQUARE_FILL * bounds.area)


def axes_of_mesh(footprint: shapely.Geometry) -> Array | None:
    """As columns, the axes of an attachment that is turned on its plate; None for any other.

    A grid can cut the plate's outline with less harm than it can the thin walls on it.
    """
    tightest = shapely.oriented_envelope(footprint)
    if _is_square(footprint, footprint.envelope) or not _is_square(footprint, tightest):
        return None
    start, end = shapely.get_coordinates(tightest)[:2]
    cos, sin = (end - start) / math.dist(start, end)
    return np.array([[cos, -sin], [sin, cos]])


def mesh_of(geometry: Geometry, decay: float, refinement: float = 1.0) -> Mesh:
    """The mesh of a plate. A `refinement` of 2 halves the elements. Raises MeshError.

    `decay` is the length over which the bearing pressure dies away beside the attachment.
    """
    if geometry.plate.is_empty or geometry.plate.geom_type != "Polygon":
        raise MeshError("its outline is not one piece")
    if not geometry.footprint.intersects(geometry.plate):
        raise MeshError("its attachment does not stand on it")
    side = math.sqrt(geometry.plate.area)
    divisions = float(np.interp(decay / side, _STIFFNESSES, _DIVISIONS))
    if not all(_is_square(each, each.envelope) for each in (geometry.plate, geometry.footprint)):
        divisions = max(divisions, _DIVISIONS_IF_CUT)
    size = side / divisions
    geometry = geometry._replace(footprint=_with_narrow_tubes_filled(geometry, decay))
    x, y = (_grid_lines(geometry, axis, size, decay, refinement) for axis in (0, 1))
    if len(x) * len(y) > _MAX_NODES * refinement**2:
        raise MeshError(f"its mesh would need {len(x) * len(y)} nodes")
    grid = crossings(x, y)
    numbers = np.arange(len(grid)).reshape(len(x), len(y))
    corners = [numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]]
    cells = np.stack(corners, axis=-1).reshape(-1, 4)
    boxes = np.hstack([grid[cells[:, 0]], grid[cells[:, 2]]])
    areas, _ = areas_within(geometry.plate, boxes)
    fill = areas / (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)
    cells, fill = cells[fill > _MIN_FILL], fill[fill > _MIN_FILL]
    is_used = np.zeros(len(grid), dtype=bool)
    is_used[cells] = True
    is_held = _held_nodes(geometry.footprint, grid, numbers) & is_used
    nodes = _onto_attachment(geometry.footprint, grid, cells, is_held)
    return Mesh(x=x, y=y, nodes=nodes, cells=cells, fill=fill, is_used=is_used, is_held=is_held)


def _with_narrow_tubes_filled(geometry: Geometry, decay: float) -> shapely.Geometry:
    """The footprint without those openings in which the plate could hardly bend."""
    parts = [geometry.footprint]
    for part in shapely.get_parts(geometry.footprint):
        for inside in map(shapely.Polygon, part.interiors):
            has_anchor = shapely.intersects_xy(inside, *geometry.anchors.T).any()
            if inside.area < (_SOLID_WITHIN * decay) ** 2 and not has_anchor:
                parts.append(inside)
    return shapely.union_all(parts)


def areas_within(shape: shapely.Geometry, boxes: Array) -> tuple[Array, Array]:
    """The area of a shape within each of some boxes, and its centroid where there is any.

    The boxes are rows of x, y, x and y.
    """
    if shape.is_empty:
        return np.zeros(len(boxes)), boxes[:, :2]
    bounds = np.array(shape.bounds)
    low, high = np.maximum(boxes[:, :2], bounds[:2]), np.minimum(boxes[:, 2:], bounds[2:])
    areas = np.maximum(high - low, 0).prod(axis=1)
    centroids = (low + high) / 2
    if math.isclose(shape.area, (bounds[2:] - bounds[:2]).prod()):
        return areas, centroids
    cells = shapely.box(*boxes.T)
    shapely.prepare(shape)
    (cut,) = np.nonzero(~shapely.covers(shape, cells))
    pieces = shapely.intersection(shape, cells[cut])
    areas[cut] = shapely.area(pieces)
    has_area = areas[cut] > 0
    centroids[cut[has_area]] = shapely.get_coordinates(shapely.centroid(pieces[has_area]))
    return areas, centroids


def _straight_sides(shape: shapely.Geometry, axis: int, least_length: float) -> list[float]:
    """The coordinates on an axis of a shape's two ends, and of its sides that are square to it."""
    if shape.is_empty:
        return []
    found = list(shape.bounds[axis::2])
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        points = shapely.get_coordinates(ring)
        runs = np.abs(np.diff(points, axis=0))
        is_square = (runs[:, axis] < _SAME_LINE) & (runs[:, 1 - axis] >= least_length)
        found += sorted(points[:-1][is_square, axis])
    return found


def _grid_lines(
    geometry: Geometry, axis: int, size: float, decay: float, refinement: float
) -> Array:
    """The coordinates of the grid lines on one axis, in order."""
    low, high = geometry.plate.bounds[axis::2]
    lines = [low, high]

    def add(candidates: list[float], gap: float) -> None:
        # All are held against the same lines, so that a symmetric plate gets a symmetric mesh.
        places = np.unique(candidates)
        is_clear = (np.abs(places[:, None] - lines) > gap).all(axis=1)
        inside = places[is_clear & (places > low) & (places < high)]
        for close in np.split(inside, np.flatnonzero(np.diff(inside) > gap) + 1):
            if len(close) and np.ptp(close) <= 2 * gap:
                lines.append(float(close[0] + close[-1]) / 2)

    for shape in (geometry.footprint, geometry.plate, geometry.bearing):
        add(_straight_sides(shape, axis, _MIN_SIDE * size), _SAME_LINE)
    add(geometry.anchors[:, axis].tolist(), _MIN_GAP * size)

    # The elements that each span needs are the integral of one over their size.
    places = np.linspace(low, high, _SIZE_SAMPLES)
    density = 1 / _element_sizes(geometry, axis, places, size, decay)
    needed = np.append(0, np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(places)))
    spans = []
    for start, end in itertools.pairwise(sorted(lines)):
        first, last = np.interp([start, end], places, needed)
        count = round(math.ceil(last - first - _SPARE_ELEMENT) * refinement)
        spans += [
            [start],
            np.interp(np.linspace(first, last, max(count, 1) + 1)[1:-1], needed, places),
        ]
    return np.concatenate([*spans, [high]])


def _element_sizes(
    geometry: Geometry, axis: int, places: Array, size: float, decay: float
) -> Array:
    """The size of the elements at some places on an axis.

    The bearing pressure changes fastest beside the attachment, and at the plate's edges.
    """
    footprint = geometry.footprint
    growth = np.interp(decay / math.sqrt(geometry.plate.area), _STIFFNESSES, _GROWTHS)
    least = min(max(_SIZE_IN_DECAYS * decay, _MIN_SIZE * size), size)
    sides = np.array(_straight_sides(footprint, axis, _MIN_SIDE * size))
    sizes = least + growth * np.abs(places[:, None] - sides).min(axis=1)
    if not _is_square(footprint, footprint.envelope):
        # A round attachment has a side at every place within its bounds.
        is_within = (places > sides.min()) & (places < sides.max())
        at_curves = min(least, _MAX_SIZE_AT_CURVES * size, np.ptp(sides) / _CELLS_ACROSS_CURVES)
        sizes[is_within] = np.minimum(sizes[is_within], at_curves)
    to_anchor = np.abs(places[:, None] - geometry.anchors[:, axis]).min(axis=1)
    at_anchors = max(_SIZE_AT_ANCHORS * decay, _MIN_SIZE * size)
    sizes = np.minimum(sizes, at_anchors + growth * to_anchor)
    to_edge = np.minimum(places - places[0], places[-1] - places)
    sizes = np.minimum(sizes, _SIZE_AT_EDGES * size + growth * to_edge)
    return np.asarray(np.minimum(sizes, size))


def _held_nodes(footprint: shapely.Geometry, grid: Array, numbers: Indices) -> Mask:
    """The nodes under the attachment, and the nearer one wherever it passes between two."""
    points = shapely.points(grid)
    distances = shapely.distance(footprint, points)
    is_under = distances <= _SAME_LINE
    first = np.concatenate([numbers[:-1].ravel(), numbers[:, :-1].ravel()])
    second = np.concatenate([numbers[1:].ravel(), numbers[:, 1:].ravel()])
    lengths = np.abs(grid[first] - grid[second]).sum(axis=1)
    # Each pair has its nearer node first.
    pairs = np.column_stack([first, second])
    pairs = np.take_along_axis(pairs, distances[pairs].argsort(axis=1), axis=1)
    near, far = distances[pairs].T
    may_cross = (near + far <= lengths) & ~is_under[pairs[:, 0]]
    pairs = pairs[may_cross]
    is_held = np.array(is_under)
    is_held[pairs[shapely.intersects(footprint, shapely.linestrings(grid[pairs])), 0]] = True
    return is_held


def _onto_attachment(
    footprint: shapely.Geometry, grid: Array, cells: Indices, is_held: Mask
) -> Array:
    """The nodes, with each held one that borders on free plate moved to the attachment's side."""
    is_mixed = is_held[cells].any(axis=1) & ~is_held[cells].all(axis=1)
    mixed = cells[is_mixed]
    bordering = np.unique(mixed[is_held[mixed]])
    # The outside of a tube is what the plate bends about.
    outside = shapely.multilinestrings(shapely.get_exterior_ring(shapely.get_parts(footprint)))
    filled = shapely.multipolygons(shapely.polygons(shapely.get_parts(outside)))
    is_outside = ~is_held & ~shapely.contains_xy(filled, *grid.T)
    faces_out = np.isin(bordering, mixed[is_outside[mixed].any(axis=1)])
    sides = np.where(faces_out, outside, footprint.boundary)
    nodes = grid.copy()
    lines = shapely.shortest_line(sides, shapely.points(grid[bordering]))
    nodes[bordering] = shapely.get_coordinates(lines)[::2]
    areas = np.linalg.det(jacobians(grid[mixed]))
    while True:
        is_crushed = (np.linalg.det(jacobians(nodes[mixed])) < _MIN_AREA_KEPT * areas).any(axis=0)
        if not is_crushed.any():
            return nodes
        crushed = mixed[is_crushed]
        nodes[crushed] = (nodes[crushed] + grid[crushed]) / 2
