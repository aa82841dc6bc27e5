"""The concrete behind one plane face: its plan region to any depth, and its thickness.

All the embedments on a face share one `Face`, so each section is cut once. Depths are in mm below
the face. Levels are heights above it, and so are negative in the concrete.
"""

import copy
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.axes import Frame
from bimcheck.detect.limits import POCKET_CLEARANCE
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.detect.plate_steel import plate_rings
from bimcheck.findings import PlanChange
from bimcheck.geometry.concrete import Concrete, Span, body_of, runs
from bimcheck.geometry.meshes import View
from bimcheck.geometry.tolerances import CHAMFER, JOINT
from bimcheck.measure import surfaces
from bimcheck.measure.outline import Outline
from bimcheck.measure.surfaces import Creases, Layers, Undersides
from bimcheck.measure.tolerances import SAME_LEVEL
from bimcheck.model import Array, Point, Solid
from bimcheck.model.vectors import dot, minus, perpendiculars

# Embedments share a face's sections, so their normals may differ only by floating-point error.
_SAME_NORMAL_COSINE = 1 - 1e-12
# A hole that stays within this many diameters of an anchor's axis was cut for that anchor.
_HOLE_RADIUS = 2
# In mm. Pieces are sought to this depth, or to a power of two above it, so few searches are made.
_MIN_SEARCH_DEPTH = 64
# Depths that agree to this many decimals share their sections.
_DEPTH_DECIMALS = 3
# High enough that closing the joints leaves sharp corners as they were.
_MITRE_LIMIT = 20.0
# A piece's extent in plan is taken from cuts near its foot, at its middle and near its top.
_PLAN_CUTS = (0.02, 0.5, 0.98)
# In mm. A ray first looks this far for an underside, which is enough for most members.
_FIRST_REACH = 1000.0


class _Extent(NamedTuple):
    """The lowest and the highest level of a piece."""

    low: float
    high: float


class _Pocket(NamedTuple):
    """A recess that a plate fills."""

    plan: shapely.Polygon
    depth: float


class Face:
    """A plane face of one body of concrete. `host` is the piece of its first embedment."""

    def __init__(self, concrete: Concrete, modelled: ModelledEmbedment, host: Solid) -> None:
        self.concrete = concrete
        self.host = host
        self.joints = modelled.joints
        x_axis, y_axis = perpendiculars(modelled.normal)
        self.frame = Frame(
            origin=modelled.shanks[0].point, x_axis=x_axis, y_axis=y_axis, normal=modelled.normal
        )
        self._body = body_of(host, self.joints)
        self._pockets: list[_Pocket] = []
        self._anchor_holes: list[shapely.Polygon] = []
        self._plan_changes: Sequence[PlanChange] = ()

        # The rest are caches.
        self._views: dict[Solid, View] = {}
        self._extents: dict[Solid, _Extent] = {}
        self._pieces: dict[float, list[Solid]] = {}
        self._layers: dict[tuple[Solid, ...], Layers] = {}
        self._sections: dict[tuple[Solid, float], shapely.Geometry] = {}
        self._outlines_by_depth: dict[float, Outline] = {}
        self._outlines_by_levels: dict[tuple[float, ...], Outline] = {}
        self._even_thicknesses: dict[float, float | None] = {}
        self._lone_slabs: dict[float, bool] = {}
        self._undersides: dict[float, Undersides] = {}
        self._endings: dict[tuple[Outline, Outline], shapely.Geometry] = {}
        self._creases: dict[int, Creases] = {}
        self._piece_boxes: dict[float, shapely.STRtree] = {}
        # For `ThicknessGauge`, as the trials of a search measure along the same lines.
        self.least_depths: dict[tuple[Frame, Point, Point, float, float], float] = {}

    def holds(self, modelled: ModelledEmbedment) -> bool:
        """Whether an embedment lies in this plane and faces the same way."""
        normal = self.frame.normal
        offset = dot(minus(modelled.shanks[0].point, self.frame.origin), normal)
        return abs(offset) < SAME_LEVEL / 2 and dot(modelled.normal, normal) > _SAME_NORMAL_COSINE

    def fill_cuts_for(self, modelled: ModelledEmbedment) -> None:
        """Records the pocket and holes that an embedment fills, so that they are not edges."""
        if modelled.pocket and modelled.plate:
            plate = shapely.Polygon(plate_rings(modelled.plate, self.frame)[0])
            plan = plate.buffer(POCKET_CLEARANCE, join_style="mitre")
            self._pockets.append(_Pocket(plan=plan, depth=modelled.pocket))
        for shank in modelled.shanks:
            # An anchor has a probe if its concrete was found beside its axis, and not on it.
            if any(shank.probe_offset):
                axis = shapely.Point(self.frame.place(shank.point))
                self._anchor_holes.append(axis.buffer(_HOLE_RADIUS * shank.diameter + JOINT))

    def with_plan(self, changes: Sequence[PlanChange]) -> "Face":
        """A copy whose plan region is changed at every depth. It shares the pieces' sections."""
        face = copy.copy(self)
        face._plan_changes = changes
        face._outlines_by_depth = {}
        face._outlines_by_levels = {}
        face._endings = {}
        return face

    # Pieces

    def pieces(self, depth: float) -> list[Solid]:
        """The pieces of the host's body that may be joined to it within a depth."""
        depth = _search_depth(depth)
        if depth not in self._pieces:
            self._pieces[depth] = self._joined_pieces(depth)
        return self._pieces[depth]

    def _joined_pieces(self, depth: float) -> list[Solid]:
        joined = [self.host]
        seen = {self.host}
        # The list grows as it is walked.
        for piece in joined:
            for other in self.concrete.touching[piece]:
                if other in seen or body_of(other, self.joints) != self._body:
                    continue
                seen.add(other)
                extent = self._extent(other)
                if extent.low < -SAME_LEVEL and extent.high > -depth:
                    joined.append(other)
        return joined

    def _pieces_above(self, depth: float) -> list[Solid]:
        """The joined pieces that do rise above a depth."""
        return [piece for piece in self.pieces(depth) if self._extent(piece).high > -depth]

    def pieces_under(self, area: shapely.Geometry, depth: float) -> list[Solid]:
        """The pieces that have concrete within an area of the face, down to a depth."""
        depth = round(depth, _DEPTH_DECIMALS)
        pieces = self.pieces(depth)
        searched = _search_depth(depth)
        if searched not in self._piece_boxes:
            self._piece_boxes[searched] = shapely.STRtree(list(map(self._box_of, pieces)))
        near = [pieces[i] for i in sorted(self._piece_boxes[searched].query(area))]
        shapely.prepare(area)
        return [piece for piece in near if self._reaches_into(piece, area, depth)]

    def _box_of(self, piece: Solid) -> shapely.Geometry:
        """A rectangle that holds a piece's plan at any depth."""
        axes = np.transpose([self.frame.x_axis, self.frame.y_axis])
        places = (piece.vertices - self.frame.origin) @ axes
        return shapely.box(*(places.min(axis=0) - JOINT), *(places.max(axis=0) + JOINT))

    def _reaches_into(self, piece: Solid, area: shapely.Geometry, depth: float) -> bool:
        """Whether a piece takes up some of an area between the face and a depth."""
        extent = self._extent(piece)
        if extent.high <= JOINT - depth:
            return False
        low = max(extent.low, -depth)
        high = min(extent.high, 0.0)
        levels = [low + (high - low) * share for share in _PLAN_CUTS]
        return any(area.intersects(self._section(piece, level)) for level in levels)

    def _extent(self, piece: Solid) -> _Extent:
        if piece not in self._extents:
            heights = (piece.vertices - self.frame.origin) @ self.frame.normal
            self._extents[piece] = _Extent(low=float(heights.min()), high=float(heights.max()))
        return self._extents[piece]

    def _view(self, piece: Solid) -> View:
        if piece not in self._views:
            origin = np.array(self.frame.origin)
            self._views[piece] = View(piece.vertices, piece.triangles, origin, self.frame.matrix)
        return self._views[piece]

    def _views_of(self, pieces: Iterable[Solid]) -> list[View]:
        return [self._view(piece) for piece in pieces]

    def _layers_of(self, pieces: Sequence[Solid]) -> Layers:
        key = tuple(pieces)
        if key not in self._layers:
            self._layers[key] = Layers(self._views_of(pieces))
        return self._layers[key]

    def _section(self, piece: Solid, level: float) -> shapely.Geometry:
        if (piece, level) not in self._sections:
            self._sections[piece, level] = self._view(piece).section(level)
        return self._sections[piece, level]

    # The plan region

    def outline(self, depth: float) -> Outline:
        """The concrete that is present at every level from the face down to a depth."""
        depth = round(depth, _DEPTH_DECIMALS)
        if depth not in self._outlines_by_depth:
            pieces = self._pieces_above(depth)
            levels = self._layers_of(pieces).cut_levels(depth)
            if levels not in self._outlines_by_levels:
                cuts = [self._concrete_at(pieces, level) for level in levels]
                region = cuts[0] if len(cuts) == 1 else shapely.intersection_all(cuts)
                self._outlines_by_levels[levels] = Outline(self._changed(region))
            self._outlines_by_depth[depth] = self._outlines_by_levels[levels]
        return self._outlines_by_depth[depth]

    def _changed(self, region: shapely.Geometry) -> shapely.Geometry:
        for change in self._plan_changes:
            shell, *holes = (list(map(self.frame.place, ring)) for ring in change.rings)
            shape = shapely.Polygon(shell, holes).buffer(0)
            # The buffer drops the lines that are left where two outlines only touch.
            region = (region & shape if change.keeps_inside else region - shape).buffer(0)
        return region

    def _concrete_at(self, pieces: Sequence[Solid], level: float) -> shapely.Geometry:
        """The pieces' section at a level, with joints, pockets, chamfers and holes filled in."""
        shapes = [self._section(piece, level) for piece in pieces]
        for pocket in self._pockets:
            if level > -pocket.depth - SAME_LEVEL / 2:
                shapes.append(pocket.plan)
        if level > -CHAMFER:
            for piece in pieces:
                shapes += surfaces.chamfers(self._view(piece))
        if len(shapes) == 1:
            return self._with_anchor_holes_filled(shapes[0])
        merged = shapely.union_all([shape for shape in shapes if not shape.is_empty])
        return self._with_anchor_holes_filled(_with_joints_closed(merged))

    def _with_anchor_holes_filled(self, section: shapely.Geometry) -> shapely.Geometry:
        if not self._anchor_holes:
            return section
        rings = [ring for part in shapely.get_parts(section) for ring in part.interiors]
        # shapely refuses an empty list, but takes None for a missing shape.
        voids = np.atleast_1d(shapely.polygons(rings or None))
        filled = shapely.STRtree(self._anchor_holes).query(voids, predicate="within")[0]
        return shapely.union_all([section, *voids[filled]])

    # Thickness

    def even_thickness(self, depth: float) -> float | None:
        """The one thickness of all the pieces at the face; None if they are not slabs of one.

        Recesses within `depth` do not count, and more concrete may lie beneath.
        """
        if depth not in self._even_thicknesses:
            bottom = self._extent(self.host).low
            is_even = self._layers_of(self._pieces_above(depth)).end_only_at(bottom, depth)
            self._even_thicknesses[depth] = -bottom if is_even else None
        return self._even_thicknesses[depth]

    def is_lone_slab(self, depth: float) -> bool:
        """Whether the thickness is even, and nothing adds to it from beneath."""
        if depth not in self._lone_slabs:
            self._lone_slabs[depth] = self._is_lone_slab(depth)
        return self._lone_slabs[depth]

    def _is_lone_slab(self, depth: float) -> bool:
        thickness = self.even_thickness(depth)
        if thickness is None:
            return False
        pieces = self.pieces(thickness + JOINT)
        return all(self._extent(piece).low > -thickness - SAME_LEVEL for piece in pieces)

    def undersides(self, above: float) -> Undersides:
        """The pieces' level and sloping surfaces that are less deep than `above`."""
        if above not in self._undersides:
            views = self._views_of(self.pieces(above))
            self._undersides[above] = surfaces.undersides_above(views, above)
        return self._undersides[above]

    def ending_between(self, shallow: float, deep: float) -> shapely.Geometry:
        """The part of the plan region at one depth that does not reach another."""
        upper = self.outline(shallow)
        lower = self.outline(deep)
        if (upper, lower) not in self._endings:
            # Narrow strips are dropped, since a chamfer at an edge's foot does not thin the member.
            core = (upper.shape - lower.shape).buffer(-CHAMFER / 2, join_style="mitre")
            ending = core.buffer(CHAMFER / 2, join_style="mitre")
            shapely.prepare(ending)
            self._endings[upper, lower] = ending
        return self._endings[upper, lower]

    def depths(self, points: Array, starts_within: float) -> list[float]:
        """The depth of unbroken concrete under points of the face, in the model's coordinates.

        It is 0 where no concrete starts within the given depth.
        """
        down = np.tile(np.negative(self.frame.normal), (len(points), 1))
        reach = starts_within + _FIRST_REACH
        while True:
            lines = self.concrete.cast(points, down, 0.0, reach)
            depths = [self._unbroken_depth(spans, starts_within) for spans in lines]
            if max(depths) < reach - JOINT:
                return depths
            # A piece that was out of reach may carry the concrete on.
            reach = 2 * max(depths)

    def _unbroken_depth(self, spans: Sequence[Span], starts_within: float) -> float:
        for run in runs(spans, self.joints):
            is_at_face = run.start <= starts_within and run.end > JOINT
            if is_at_face and body_of(run.first, self.joints) == self._body:
                return run.end
        return 0.0

    def breaks(self, start: Array, end: Array, depth: float) -> Array:
        """The fractions of a line in the face at which the concrete's underside may change."""
        pieces = self.pieces(depth)
        # A deeper search only adds pieces, so their number tells which they are.
        count = len(pieces)
        if count not in self._creases:
            self._creases[count] = Creases(self._views_of(pieces))
        return self._creases[count].crossed_by(start, end)


def _search_depth(depth: float) -> float:
    """The depth to which pieces are sought, for those within a depth."""
    return 2.0 ** math.ceil(math.log2(max(depth, _MIN_SEARCH_DEPTH)))


def _with_joints_closed(section: shapely.Geometry) -> shapely.Geometry:
    swollen = section.buffer(JOINT / 2, join_style="mitre", mitre_limit=_MITRE_LIMIT)
    return swollen.buffer(-JOINT / 2, join_style="mitre", mitre_limit=_MITRE_LIMIT)


def faces_of(
    modelled_embedments: Sequence[ModelledEmbedment], concrete: Concrete
) -> dict[ModelledEmbedment, Face]:
    """The face of each embedment that is in concrete. Those in one plane of one body share it."""
    by_piece: dict[tuple[Solid, str], list[Face]] = {}
    faces = {}
    for modelled in modelled_embedments:
        if modelled.host is None:
            continue
        candidates = by_piece.get((modelled.host, modelled.joints), ())
        face = next((face for face in candidates if face.holds(modelled)), None)
        if face is None:
            face = Face(concrete, modelled, modelled.host)
            for piece in face.pieces(0.0):
                by_piece.setdefault((piece, modelled.joints), []).append(face)
        face.fill_cuts_for(modelled)
        faces[modelled] = face
    return faces
