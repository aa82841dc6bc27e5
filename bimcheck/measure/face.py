"""The concrete behind one plane face: its plan region to any depth, and its thickness.

All the embedments on a face share one `Face`, so each section is cut once.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np
import shapely

from bimcheck.detect.assemble import POCKET_CLEARANCE
from bimcheck.detect.axes import Frame
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.detect.steelwork import plate_rings
from bimcheck.geometry.concrete import JOINT, Concrete, body_of, runs
from bimcheck.geometry.meshes import View
from bimcheck.measure.outline import Outline
from bimcheck.model import Array, Solid
from bimcheck.model.vectors import dot, minus, perpendiculars
from bimcheck.units import INCH

CHAMFER = INCH + 0.1
_FLAT, _UPRIGHT = 1 - 1e-8, 1e-4
# A face that falls away by no more than 1 in 10 is still the face.
_GENTLE = 0.995
_HAIR = 0.01


class Face:
    def __init__(self, concrete: Concrete, modelled: ModelledEmbedment, host: Solid) -> None:
        self.concrete, self.host, self.joints = concrete, host, modelled.joints
        self.frame = Frame(
            modelled.shanks[0].point, *perpendiculars(modelled.normal), modelled.normal
        )
        self._pockets: list[tuple[shapely.Polygon, float]] = []
        self._holes: list[shapely.Polygon] = []
        self._views: dict[Solid, View] = {}
        self._extents: dict[Solid, tuple[float, float]] = {}
        self._pieces: dict[float, list[Solid]] = {}
        self._sections: dict[tuple[Solid, float], shapely.Geometry] = {}
        self._by_depth: dict[float, Outline] = {}
        self._by_levels: dict[tuple[float, ...], Outline] = {}
        self._uniform: dict[float, float | None] = {}
        self._undersides: dict[float, tuple[list[float], bool]] = {}
        self._endings: dict[tuple[Outline, Outline], shapely.Geometry] = {}
        self._creases: dict[int, tuple[Array, shapely.STRtree]] = {}
        self._footprints: dict[float, tuple[list[Solid], shapely.STRtree]] = {}

    def holds(self, modelled: ModelledEmbedment) -> bool:
        offset = dot(minus(modelled.shanks[0].point, self.frame.origin), self.frame.normal)
        return abs(offset) < _HAIR / 2 and dot(modelled.normal, self.frame.normal) > 1 - 1e-12

    def fill_cuts_for(self, modelled: ModelledEmbedment) -> None:
        """What was cut out of the concrete for an embedment is filled by it, and is no edge."""
        if modelled.pocket and modelled.plate:
            outline = shapely.Polygon(plate_rings(modelled.plate, self.frame)[0])
            self._pockets.append(
                (outline.buffer(POCKET_CLEARANCE, join_style="mitre"), modelled.pocket)
            )
        for shank in modelled.shanks:
            if any(shank.probe):
                reach = 2 * shank.diameter + JOINT
                self._holes.append(shapely.Point(self.frame.place(shank.point)).buffer(reach))

    def pieces(self, depth: float) -> list[Solid]:
        """The pieces of the host's body that may be joined to it within a depth."""
        depth = 2.0 ** math.ceil(math.log2(max(depth, 64)))
        if depth not in self._pieces:
            body = body_of(self.host, self.joints)
            found, seen = [self.host], {self.host}
            for piece in found:
                for other in self.concrete.touching[piece]:
                    if other not in seen and body_of(other, self.joints) == body:
                        seen.add(other)
                        low, high = self._extent(other)
                        if low < -_HAIR and high > -depth:
                            found.append(other)
            self._pieces[depth] = found
        return self._pieces[depth]

    def _extent(self, solid: Solid) -> tuple[float, float]:
        if solid not in self._extents:
            heights = (solid.vertices - self.frame.origin) @ self.frame.normal
            self._extents[solid] = (float(heights.min()), float(heights.max()))
        return self._extents[solid]

    def _view(self, solid: Solid) -> View:
        if solid not in self._views:
            origin = np.array(self.frame.origin)
            self._views[solid] = View(solid.vertices, solid.triangles, origin, self.frame.matrix)
        return self._views[solid]

    def _section(self, solid: Solid, level: float) -> shapely.Geometry:
        if (solid, level) not in self._sections:
            self._sections[solid, level] = self._view(solid).section(level)
        return self._sections[solid, level]

    def outline(self, depth: float) -> Outline:
        """The concrete that is present at every level from the face down to a depth."""
        depth = round(depth, 3)
        if depth not in self._by_depth:
            pieces = [p for p in self.pieces(depth) if self._extent(p)[1] > -depth]
            levels = _levels([self._view(piece) for piece in pieces], depth)
            if levels not in self._by_levels:
                slices = [self._slice(pieces, level) for level in levels]
                self._by_levels[levels] = Outline(shapely.intersection_all(slices))
            self._by_depth[depth] = self._by_levels[levels]
        return self._by_depth[depth]

    def _slice(self, pieces: Sequence[Solid], level: float) -> shapely.Geometry:
        shapes = [self._section(piece, level) for piece in pieces]
        shapes += [pocket for pocket, depth in self._pockets if level > -depth - _HAIR / 2]
        if level > -CHAMFER:
            shapes += [shape for piece in pieces for shape in _chamfers(self._view(piece))]
        merged = shapely.union_all([shape for shape in shapes if not shape.is_empty])
        if len(shapes) > 1:
            closing = {"join_style": "mitre", "mitre_limit": 20.0}
            merged = merged.buffer(JOINT / 2, **closing).buffer(-JOINT / 2, **closing)
        if self._holes:
            voids = shapely.polygons(
                [r for part in shapely.get_parts(merged) for r in part.interiors] or None
            )
            voids = np.atleast_1d(voids)
            inside = shapely.STRtree(self._holes).query(voids, predicate="within")[0]
            merged = shapely.union_all([merged, *voids[inside]])
        return merged

    def pieces_under(self, area: shapely.Geometry, depth: float) -> list[Solid]:
        """The pieces that have concrete within an area of the face, down to a depth."""
        depth = round(depth, 3)
        if depth not in self._footprints:
            pieces = [p for p in self.pieces(depth) if self._extent(p)[1] > JOINT - depth]
            shapes = []
            for piece in pieces:
                low, high = max(self._extent(piece)[0], -depth), min(self._extent(piece)[1], 0.0)
                levels = (low + (high - low) * share for share in (0.02, 0.5, 0.98))
                shapes.append(shapely.union_all([self._section(piece, level) for level in levels]))
            self._footprints[depth] = pieces, shapely.STRtree(shapes)
        pieces, tree = self._footprints[depth]
        return [pieces[i] for i in sorted(tree.query(area, predicate="intersects"))]

    def even_thickness(self, depth: float) -> float | None:
        """The thickness, if all the pieces at the face are slabs of it; more may lie beneath."""
        if depth not in self._uniform:
            views = [self._view(p) for p in self.pieces(depth) if self._extent(p)[1] > -depth]
            bottom = self._extent(self.host)[0]
            ends = np.concatenate(
                [np.stack([v.low, v.high])[:, v.flatness > _UPRIGHT].ravel() for v in views]
            )
            even = (ends > -depth) | (np.abs(ends - bottom) < _HAIR)
            self._uniform[depth] = -bottom if even.all() else None
        return self._uniform[depth]

    def undersides(self, above: float) -> tuple[list[float], bool]:
        """The depths, less than one, of the pieces' level surfaces; and whether others slope."""
        if above not in self._undersides:
            views = [self._view(piece) for piece in self.pieces(above)]
            low, high, flatness = (
                np.concatenate([getattr(view, name) for view in views])
                for name in ("low", "high", "flatness")
            )
            within = (flatness > _UPRIGHT) & (high > _HAIR - above)
            level = high - low < _HAIR
            depths = np.unique(np.round(-high[within & level], 2)).tolist()
            self._undersides[above] = depths, bool((within & ~level & (low < -CHAMFER)).any())
        return self._undersides[above]

    def ending_between(self, shallow: float, deep: float) -> shapely.Geometry:
        """The part of the plan region at one depth that does not reach another."""
        key = upper, lower = self.outline(shallow), self.outline(deep)
        if key not in self._endings:
            # A chamfer at an edge's foot does not thin the member.
            core = (upper.shape - lower.shape).buffer(-CHAMFER / 2, join_style="mitre")
            self._endings[key] = core.buffer(CHAMFER / 2, join_style="mitre")
            shapely.prepare(self._endings[key])
        return self._endings[key]

    def is_lone_slab(self, depth: float) -> bool:
        """Whether nothing adds to the even thickness from beneath."""
        thickness = self.even_thickness(depth)
        if thickness is None:
            return False
        return all(self._extent(p)[0] > -thickness - _HAIR for p in self.pieces(thickness + JOINT))

    def depths(self, points: Array, starts_within: float) -> list[float]:
        """The depth of unbroken concrete under points of the face; 0 where there is none."""
        body = body_of(self.host, self.joints)
        down = np.tile(np.negative(self.frame.normal), (len(points), 1))
        reach = starts_within + 1000.0
        while True:
            depths = [
                next(
                    (
                        run.end
                        for run in runs(spans, self.joints)
                        if run.start <= starts_within
                        and run.end > JOINT
                        and body_of(run.first, self.joints) == body
                    ),
                    0.0,
                )
                for spans in self.concrete.cast(points, down, 0.0, reach)
            ]
            if max(depths) < reach - JOINT:
                return depths
            reach = 2 * max(depths)

    def breaks(self, start: Array, end: Array, depth: float) -> Array:
        """The fractions of a line in the face at which the concrete's underside may change."""
        views = [self._view(piece) for piece in self.pieces(depth)]
        key = len(views)
        if key not in self._creases:
            corners = np.concatenate(
                [v.corners[(v.flatness > _UPRIGHT) & (v.low < -CHAMFER)] for v in views]
            )
            edges = np.stack([corners[..., :2], corners[:, (1, 2, 0), :2]], axis=2).reshape(
                -1, 2, 2
            )
            self._creases[key] = edges, shapely.STRtree(shapely.linestrings(edges))
        edges, tree = self._creases[key]
        edges = edges[tree.query(shapely.linestrings([start, end]), predicate="crosses")]
        run, side, to = end - start, edges[:, 1] - edges[:, 0], edges[:, 0] - start
        across = run[0] * side[:, 1] - run[1] * side[:, 0]
        return np.asarray(
            (to[:, 0] * side[:, 1] - to[:, 1] * side[:, 0])[across != 0] / across[across != 0]
        )


def _levels(views: Sequence[View], depth: float) -> tuple[float, ...]:
    """The levels at which to cut so as to see the least concrete between the face and a depth."""
    low, high, flatness, areas = (
        np.concatenate([getattr(view, name) for view in views])
        for name in ("low", "high", "flatness", "areas")
    )
    corners = np.concatenate([view.corners[..., 2].ravel() for view in views])
    bounds = np.unique(np.round(np.append(corners[corners < 0], 0.0), 2))[::-1].tolist()
    beds = np.append(low[(flatness > _GENTLE) & (areas > 1)], 0.0)
    sloping = (flatness > _UPRIGHT) & (flatness < _FLAT) & (areas > 1e-3)
    levels = []
    for top, bottom in itertools.pairwise(bounds):
        foot = max(bottom, -depth)
        if top - foot < 3 * _HAIR:
            continue
        # A thin layer beside a level surface is a joint or a rounding error.
        if top - foot <= JOINT and (np.abs(beds[:, None] - (top, foot)) < 2 * _HAIR).any():
            continue
        if (sloping & (low < top - _HAIR) & (high > foot + _HAIR)).any():
            levels += [top - _HAIR, (top + foot) / 2, foot + _HAIR]
            levels += [-CHAMFER - _HAIR] if foot < -CHAMFER < top else []
        else:
            levels.append((top + bottom) / 2)
    return tuple(levels) or (-depth / 2,)


def _chamfers(view: View) -> list[shapely.Polygon]:
    """In plan, the narrow bevels in the top inch, and the gentle falls of the face itself."""
    sloping = (
        (view.flatness > _UPRIGHT)
        & (view.flatness < _FLAT)
        & (view.high > -CHAMFER)
        & (view.low < 0)
    )
    fall = (view.high - view.low) * view.flatness / np.sqrt(np.maximum(1 - view.flatness**2, 1e-12))
    bevel = (view.low > -CHAMFER) & (view.high < JOINT) & (fall <= CHAMFER)
    gentle = (view.flatness > _GENTLE) & (view.high > -JOINT)
    return view.shadows(np.flatnonzero(sloping & (bevel | gentle) & (view.areas > 1e-3)))


def faces_of(
    modelled_embedments: Sequence[ModelledEmbedment], concrete: Concrete
) -> dict[ModelledEmbedment, Face]:
    known: dict[tuple[Solid, str], list[Face]] = {}
    faces = {}
    for modelled in modelled_embedments:
        if host := modelled.host:
            face = next(
                (f for f in known.get((host, modelled.joints), ()) if f.holds(modelled)), None
            )
            if face is None:
                face = Face(concrete, modelled, host)
                for piece in face.pieces(0.0):
                    known.setdefault((piece, modelled.joints), []).append(face)
            face.fill_cuts_for(modelled)
            faces[modelled] = face
    return faces
