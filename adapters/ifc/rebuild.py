"""Builds solids a second time, so that the kernel's cuts can be checked against them.

Straight-sided extrusions, half-spaces and all boolean operations are worked out here. The kernel
is asked only for placements, and for other solids one at a time, with nothing to cut.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from manifold3d import CrossSection, Manifold

from bimcheck.model import Array

from .kernel import mesh_item, placement_matrix
from .layers import as_manifold
from .outlines import anticlockwise, corners_of, has_one_meaning, is_simple, rings_of
from .schema import ITEMS, MAPPED_REPRESENTATION, MAPPING_SOURCE, MAX_NESTING, Entity

# In mm. Concrete that is thinner than this is left by rounding, and is no missed cut.
MIN_THICKNESS = 1.0
# Two meshes of one curve differ by slivers, up to this share of its diameter at 16 sides.
_FACETING = 0.01
_FACETED = ("IfcFacetedBrep", "IfcTessellatedItem")
# Volumes that differ by a smaller share are those of one solid.
_VOLUME_TOLERANCE = 1e-3
# In mm. An extrusion that rises less than this is flat.
_MIN_RISE = 1e-3


class Rebuilt(NamedTuple):
    """A solid in mm, and the thickness by which another mesh of it may differ."""

    solid: Any
    tolerance: float = MIN_THICKNESS


class UnsoundError(Exception):
    """A shape that encloses nothing definite. `points` tell where it is, if that is known."""

    def __init__(self, points: Array | None = None) -> None:
        super().__init__()
        self.points = points


# What building raises on an unsound shape, or on one with attributes missing or of the wrong type.
UNREADABLE = (UnsoundError, AttributeError, IndexError, RuntimeError, TypeError, ValueError)


def placed_items(representation: Entity) -> Iterator[tuple[Entity, Array]]:
    """Each use of an item in a representation, with the 4 x 4 matrix of its mapping, in mm."""
    for item in representation[ITEMS] or ():
        if not item.is_a("IfcMappedItem"):
            yield item, np.eye(4)
            continue
        source = item[MAPPING_SOURCE]
        mapping = placement_matrix(item.MappingTarget) @ placement_matrix(source.MappingOrigin)
        for inner, matrix in placed_items(source[MAPPED_REPRESENTATION]):
            yield inner, mapping @ matrix


def needs_checking(item: Entity) -> bool:
    """Whether an item is cut by a boolean, a void or an outline that meets itself."""
    if item.is_a("IfcBooleanResult") or item.is_a("IfcCsgSolid"):
        return True
    rings = rings_of(item.SweptArea) if item.is_a() == "IfcExtrudedAreaSolid" else None
    return rings is not None and (len(rings) > 1 or not is_simple(rings))


def corners_of_box(solid: Any) -> Array:
    """The lowest and the highest corner of a solid's box."""
    return np.reshape(solid.bounding_box(), (2, 3))


class Rebuilder:
    """Builds the solids of one file, each only once."""

    def __init__(self, mm_per_unit: float) -> None:
        self._scale = mm_per_unit
        self._built: dict[int, Rebuilt] = {}

    def build(self, item: Entity | None, depth: int = 0) -> Rebuilt:
        """An item in the coordinates of its representation. Raises `UnsoundError`."""
        if item is None or depth > MAX_NESTING:
            raise UnsoundError
        if item.id() not in self._built:
            if item.is_a("IfcCsgSolid"):
                built = self.build(item.TreeRootExpression, depth + 1)
            elif item.is_a("IfcBooleanResult"):
                built = self._boolean(item, depth)
            else:
                built = self._extrusion(item) or _meshed_alone(item)
            self._built[item.id()] = built
        return self._built[item.id()]

    def _boolean(self, item: Entity, depth: int) -> Rebuilt:
        # Exporters chain hundreds of cuts through the first operand, so that is no recursion.
        steps: dict[int, Entity] = {}
        while item is not None and item.is_a("IfcBooleanResult"):
            if item.id() in steps:
                raise UnsoundError
            steps[item.id()] = item
            item = item.FirstOperand
        solid, tolerance = self.build(item, depth + 1)
        for step in reversed(steps.values()):
            operand = step.SecondOperand
            if operand is not None and operand.is_a("IfcHalfSpaceSolid"):
                other = self._half_space(operand, solid)
            else:
                other = self.build(operand, depth + 1)
            tolerance = max(tolerance, other.tolerance)
            if step.Operator == "UNION":
                solid = solid + other.solid
            elif step.Operator == "INTERSECTION":
                solid = solid ^ other.solid
            else:
                solid = solid - other.solid
        return Rebuilt(solid, tolerance)

    def _half_space(self, item: Entity, host: Any) -> Rebuilt:
        """As much of a half-space as could meet a solid."""
        if host.is_empty():
            return Rebuilt(host)
        if item.BaseSurface is None or not item.BaseSurface.is_a("IfcPlane"):
            raise UnsoundError
        box = corners_of_box(host)
        size = 2 * float(np.linalg.norm(box[1] - box[0]))
        middle = box.mean(axis=0)
        block = Manifold.cube((size, size, size), center=True).translate(middle)
        if item.is_a("IfcPolygonalBoundedHalfSpace"):
            ring = corners_of(item.PolygonalBoundary)
            if ring is None or not has_one_meaning(ring):
                raise UnsoundError
            position = placement_matrix(item.Position)
            level = (middle - position[:3, 3]) @ position[:3, 2]
            prism = Manifold.extrude(self._section([ring]), size)
            block = prism.translate((0, 0, level - size / 2)).transform(position[:3])
        plane = placement_matrix(item.BaseSurface.Position)
        # The flag is true if the normal points away from the half-space.
        normal = -plane[:3, 2] if item.AgreementFlag else plane[:3, 2]
        return Rebuilt(block.trim_by_plane(normal, float(normal @ plane[:3, 3])))

    def _extrusion(self, item: Entity) -> Rebuilt | None:
        """A straight-sided extrusion; None for any other solid."""
        if item.is_a() != "IfcExtrudedAreaSolid":
            return None
        rings = _rectangle(item.SweptArea, self._scale) or rings_of(item.SweptArea)
        if rings is None:
            return None
        direction = np.array(item.ExtrudedDirection.DirectionRatios)
        sweep = np.eye(4)
        sweep[:3, 2] = direction / (np.linalg.norm(direction) or 1) * item.Depth * self._scale
        matrix = (placement_matrix(item.Position) @ sweep)[:3]
        if item.Depth <= 0 or abs(sweep[2, 2]) < _MIN_RISE:
            # How far it was meant to reach is not known.
            raise UnsoundError
        if not all(map(has_one_meaning, rings)):
            ends = [(*corner, end, 1) for corner in rings[0] * self._scale for end in (0, 1)]
            raise UnsoundError(np.array(ends) @ matrix.T)
        return Rebuilt(Manifold.extrude(self._section(rings), 1.0).transform(matrix))

    def _section(self, rings: list[Array]) -> Any:
        section, *voids = (CrossSection([anticlockwise(ring) * self._scale]) for ring in rings)
        for void in voids:
            section = section - void
        return section


def _rectangle(profile: Entity | None, mm_per_unit: float) -> list[Array] | None:
    if profile is None or profile.is_a() != "IfcRectangleProfileDef":
        return None
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (profile.XDim, profile.YDim) / 2
    position = placement_matrix(profile.Position)
    return [corners @ position[:2, :2].T + position[:2, 3] / mm_per_unit]


def _meshed_alone(item: Entity) -> Rebuilt:
    mesh = mesh_item(item)
    if mesh is None or mesh.is_flat:
        raise UnsoundError
    solid = as_manifold(mesh)
    if solid is None or solid.is_empty():
        # A closed mesh with seams cannot be cut with, but its hull can if that is the same solid.
        solid = Manifold.hull_points(mesh.vertices)
        if not mesh.is_closed or abs(solid.volume() / mesh.volume - 1) > _VOLUME_TOLERANCE:
            raise UnsoundError(mesh.vertices)
    if any(map(item.is_a, _FACETED)):
        return Rebuilt(solid)
    diameter = float(np.median(np.ptp(mesh.vertices, axis=0)))
    return Rebuilt(solid, max(MIN_THICKNESS, _FACETING * diameter))
