"""What depends only on the shapes of a plate, of its attachment and of its anchor pattern.

Each is measured once, on rounded coordinates, and is shared by the embedments that have it.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.ring_sides import Sides
from bimcheck.measure.footprint import SIDES, Footprint
from bimcheck.measure.outline import Side, nearest_on
from bimcheck.measure.side_distances import Boundaries
from bimcheck.measure.site import Site
from bimcheck.model import Array, Point, Ring
from bimcheck.model.vectors import signed_area

# Coordinates in mm are rounded to this many decimals, which takes off the noise of placing.
# It moves a ratio by far less than the margin within which two ratios tie.
_DECIMALS = 6
# How many shapes of each kind are remembered.
_REMEMBERED = 1024
# In mm²: a smaller piece of the plate is a sliver left by clipping.
_SLIVER_AREA = 1
# In mm² and mm: an empty bearing patch counts as this large, so that its ratio is finite.
LEAST_AREA = 1.0
LEAST_SIZE = 1.0


def rings_of(shape: shapely.Geometry) -> list[Ring]:
    """The outlines of a shape, anticlockwise, and its openings, clockwise."""
    return _rings_of_each([shape])[0]


def _rings_of_each(shapes: Sequence[shapely.Geometry]) -> list[list[Ring]]:
    parts, shape_of = shapely.get_parts(shapes, return_index=True)
    counts = shapely.area(parts) > _SLIVER_AREA
    rings, part_of = shapely.get_rings(shapely.orient_polygons(parts[counts]), return_index=True)
    corners = iter(map(tuple, shapely.get_coordinates(rings).tolist()))
    lengths = shapely.get_num_coordinates(rings).tolist()
    found: list[list[Ring]] = [[] for _ in shapes]
    for number, length in zip(shape_of[counts][part_of].tolist(), lengths, strict=True):
        # Shapely repeats a ring's first corner at its end; a `Ring` does not.
        found[number].append(tuple(itertools.islice(corners, length))[:-1])
    return found


def is_clear_of_edges(site: Site, outline: Ring) -> bool:
    """Whether a plate is plainly all on concrete. If not, it may still be."""
    anchor = site.points[0]
    radius = max(map(math.dist, outline, itertools.repeat(anchor)))
    if radius <= site.edge_distances[0]:
        return True
    # Beyond the reach, not every side is known.
    if radius > site.reach or site.has_small_holes:
        return False
    # Each side must be further off than the whole plate, or have it all on the concrete's hand.
    return all(
        math.dist(anchor, side.nearest(anchor)) > radius
        or min([side.offset(corner)[1] for corner in (anchor, *outline)]) > 0
        for side in site.all_sides
    )


def _rounded(coordinates: Array) -> Array:
    # Adding zero turns -0.0, which has other bytes, into 0.0.
    return coordinates.round(_DECIMALS) + 0.0


def _shape_keys(shapes: Sequence[shapely.Geometry]) -> list[bytes]:
    return list(shapely.to_wkb(shapely.transform(np.array(shapes), _rounded)))


def _shape_from_key(key: bytes) -> shapely.Geometry:
    """Rounding may close a hairline gap, which has to be mended."""
    shape = shapely.from_wkb(key)
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure")


class PlateShape:
    """A plate with its anchor pattern. `points` has a row of x and y for each anchor."""

    def __init__(self, rings: Sequence[Array], points: Array) -> None:
        self.points = points
        self.has_area = bool(signed_area(tuple(rings[0].tolist())))
        self.outline = shapely.Polygon(rings[0])
        self.with_openings = shapely.Polygon(rings[0], rings[1:])
        # Along x and y.
        self.size: Array = np.ptp(rings[0], axis=0)


def plate_shape(rings: Sequence[Ring], points: Sequence[Point]) -> PlateShape:
    """The shape of a plate, given as its outline and then its openings, with anchors at points."""
    return plate_shapes([(points, *rings)])[0]


def plate_shapes(plates: Sequence[Sequence[Sequence[Point]]]) -> list[PlateShape]:
    """The shapes of plates, each given as its anchors, its outline and then its openings."""
    flat = itertools.chain.from_iterable
    places = _rounded(np.fromiter(flat(flat(flat(plates))), float)).reshape(-1, 2)
    shapes = []
    end = 0
    for plate in plates:
        lengths = list(map(len, plate))
        start = end
        end += sum(lengths)
        shapes.append(_plate_shape(places[start:end].tobytes(), *lengths))
    return shapes


@lru_cache(_REMEMBERED)
def _plate_shape(key: bytes, *lengths: int) -> PlateShape:
    points, *rings = np.split(np.frombuffer(key).reshape(-1, 2), np.cumsum(lengths[:-1]))
    return PlateShape(rings, points)


def footprints_of(shapes: Sequence[shapely.Geometry]) -> list[Footprint]:
    """The footprint of each section."""
    return list(map(_footprint, _shape_keys(shapes))) if shapes else []


@lru_cache(_REMEMBERED)
def _footprint(key: bytes) -> Footprint:
    return Footprint(_shape_from_key(key))


def clearances(sites: Sequence[Site], shapes: Sequence[PlateShape]) -> Array:
    """The least distance from each plate to an edge of its site; infinite if there is none."""
    boundaries = Boundaries([site.all_sides for site in sites])
    owner = boundaries.runs.owner
    if not len(owner):
        return np.full(len(sites), np.inf)
    sides = Side(*boundaries.sides)
    # By side, end and axis.
    ends = np.array([sides.at(0), sides.at(sides.length)]).transpose(2, 0, 1)
    outlines = np.array([shape.outline for shape in shapes])
    # A plate lies within its radius of the middle of its bounds, so only sides that are within
    # twice that of the one nearest to the middle can be the nearest to the plate.
    low, high = shapely.bounds(outlines).T.reshape(2, 2, -1)[..., owner]
    middle = (low + high) / 2
    from_middle = np.hypot(*(nearest_on(boundaries.sides, middle) - middle))
    near = from_middle <= boundaries.runs.least(from_middle)[owner] + np.hypot(*(high - low))
    distances = np.full(len(owner), np.inf)
    distances[near] = shapely.distance(outlines[owner[near]], shapely.linestrings(ends[near]))
    return boundaries.runs.least(distances)


class Overhangs(NamedTuple):
    """The parts of a bearing area that lie beyond the attachment, in the order of `SIDES`."""

    # The sides of each, and last of the whole area: by part, start or end, (1, x, y) and side.
    # A part with fewer sides than another is filled up with sides of no length.
    sides: Array
    # The coordinate at which each bends, and how far it runs beyond that.
    roots: Array
    lengths: Array


class BearingArea:
    """The part of a plate that has concrete under it, and the attachment that stands on it."""

    def __init__(self, shape: shapely.Geometry, footprint: Footprint) -> None:
        self._shape = shape
        self._footprint = footprint
        self._patches: dict[float, Array] = {}
        self.is_empty = not any(
            part.area > _SLIVER_AREA for part in getattr(shape, "geoms", [shape])
        )
        self.area = float(shape.area)
        low, high = np.reshape(shape.bounds, (2, 2))
        # Along x and y.
        self.size: Array = high - low

    def patches(self, reach: float) -> Array:
        """The areas, and then the longer sides, of what bears of each of `Footprint.patches`."""
        if reach not in self._patches:
            parts = shapely.intersection(self._footprint.patches(reach), self._shape)
            areas = shapely.area(parts)
            x0, y0, x1, y1 = shapely.bounds(parts).T
            sizes = np.where(areas > 0, np.maximum(x1 - x0, y1 - y0), LEAST_SIZE)
            self._patches[reach] = np.array([np.maximum(areas, LEAST_AREA), sizes])
        return self._patches[reach]

    @cached_property
    def overhangs(self) -> Overhangs:
        """The overhang at each side of the attachment. One that is not there has no area."""
        roots = []
        lengths = []
        boxes = np.tile(self._shape.bounds, (len(SIDES), 1))
        for box, (axis, sign) in zip(boxes, SIDES, strict=True):
            root = self._footprint.bending_line(axis, sign)
            lengths.append(sign * (box[axis + 2 * (sign > 0)] - root))
            box[axis + 2 * (sign < 0)] = root
            roots.append(root)
        beyond = shapely.intersection(self._shape, shapely.box(*boxes.T))
        beyond[np.less_equal(lengths, 0)] = None
        parts = _rings_of_each([*beyond, self._shape])
        counts = [sum(map(len, rings)) for rings in parts]
        sides = np.zeros((len(parts), 2, 3, max(counts)))
        for part, rings in enumerate(parts):
            if rings:
                sides[part, ..., : counts[part]] = np.swapaxes(Sides.of(rings), 1, 2)
        return Overhangs(sides=sides, roots=np.array(roots), lengths=np.array(lengths))


def bearing_area(
    site: Site, is_clear: bool, shape: PlateShape, footprint: Footprint
) -> BearingArea:
    """What bears of a plate, which is less than all of it where it overhangs the concrete.

    `is_clear` is what `is_clear_of_edges` gives.
    """
    whole = shape.with_openings
    if is_clear or (part := site.concrete_within(whole)) is whole:
        return _whole_area(shape, footprint)
    return _partial_area(_shape_keys([part])[0], footprint)


@lru_cache(_REMEMBERED)
def _whole_area(shape: PlateShape, footprint: Footprint) -> BearingArea:
    return BearingArea(shape.with_openings, footprint)


@lru_cache(_REMEMBERED)
def _partial_area(key: bytes, footprint: Footprint) -> BearingArea:
    return BearingArea(_shape_from_key(key), footprint)


class LeverArms(NamedTuple):
    """How far the anchors are from the sections of a plate that they bend."""

    # By side of the attachment and anchor; 0 for an anchor that is not beyond that side.
    beyond_sides: Array
    # By anchor: `Footprint.arm_between_flanges`, and failing that `.arms_past_corners`.
    between_flanges: Array
    past_corner: Array


@lru_cache(_REMEMBERED)
def lever_arms(shape: PlateShape, footprint: Footprint) -> LeverArms:
    """The lever arms of a plate's anchors about an attachment."""
    beyond = [footprint.beyond(shape.points, axis, sign) for axis, sign in SIDES]
    points = [(x, y) for x, y in shape.points.tolist()]
    between = np.array([footprint.arm_between_flanges(point) for point in points])
    past_corner = footprint.arms_past_corners(shape.points)
    return LeverArms(np.maximum(beyond, 0), between, past_corner * (between == 0))
