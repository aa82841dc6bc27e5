"""Neighbouring embedments: which are near each other, whose steel clashes and whose cones meet."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from bimcheck.geometry.boxes import BoxIndex, grown, table_of
from bimcheck.geometry.concrete import body_of
from bimcheck.geometry.tolerances import SAME_FACING_COSINE
from bimcheck.measure.adjacent import Neighbour, NeighbourAnchors, components
from bimcheck.measure.edges import reach_to_edge
from bimcheck.model import Array, Indices, Mask, Vector
from bimcheck.model.shapes import rectangle
from bimcheck.model.vectors import along, dot, minus
from bimcheck.specify.embedment import Embedment
from bimcheck.support.columns import figures_by_row, take

# In hef. A breakout's square reaches 1.5, and a washer may add a little.
MAX_BREAKOUT_REACH = 1.6
# In diameters. c_Na is about this for a very strong adhesive, and less for the rest.
MAX_BOND_REACH = 20
# In mm³; less is two cones that only touch.
_MIN_CONE_OVERLAP = 1000.0
# In mm; shanks that overlap by less only touch.
_MIN_CLASH = 0.1
# In mm. The shortest anchor still needs an axis with a direction.
_MIN_AXIS_LENGTH = 1.0
# The squared sine of the angle below which two axes are parallel.
_PARALLEL_SINE_SQUARED = 1e-9
_UNIT_SQUARE = rectangle(2, 2)


def cone_radius(embedment: Embedment) -> float:
    """The furthest that the corner of any projected area can be from its anchor."""
    reach = MAX_BREAKOUT_REACH * embedment.hef
    if any(anchor.kind == "adhesive" for anchor in embedment.anchors):
        reach = max(reach, MAX_BOND_REACH * embedment.diameter)
    return math.sqrt(2) * reach


def edge_reach(embedment: Embedment) -> float:
    """The distance from an edge within which the embedment shares that edge's breakout."""
    return reach_to_edge(embedment.hef, embedment.diameter)


def anchor_boxes(embedments: Sequence[Embedment]) -> Array:
    """The box round each embedment's anchors, from the face to the deepest tip."""
    if not embedments:
        return np.empty((0, 6))
    counts = [len(each.anchors) for each in embedments]
    firsts = np.cumsum(counts) - counts
    # These have a row for each anchor.
    tops = table_of([shank.point for each in embedments for shank in each.modelled.shanks], 3)
    tips = np.array([anchor.tip for each in embedments for anchor in each.anchors])
    normals = table_of([each.modelled.normal for each in embedments], 3)
    to_tips = normals * -np.maximum.reduceat(tips, firsts)[:, None]
    low = np.minimum.reduceat(tops, firsts) + np.minimum(to_tips, 0.0)
    high = np.maximum.reduceat(tops, firsts) + np.maximum(to_tips, 0.0)
    return np.hstack([low, high])


def _by_anchors(embedments: Sequence[Embedment], reach: Callable[[Embedment], float]) -> Array:
    """Each embedment's value of a `reach` that depends on its anchors alone."""
    examples = {each.anchors: each for each in embedments}
    reaches = {anchors: reach(example) for anchors, example in examples.items()}
    return np.array([reaches[each.anchors] for each in embedments])


def cone_boxes(embedments: Sequence[Embedment], boxes: Array | None = None) -> Array:
    """The box that holds each embedment's cones in tension. `boxes` are its `anchor_boxes`."""
    if boxes is None:
        boxes = anchor_boxes(embedments)
    return grown(boxes, _by_anchors(embedments, cone_radius))


def influence_boxes(embedments: Sequence[Embedment], boxes: Array | None = None) -> Array:
    """The box that holds each embedment's breakouts. Two affect each other only if these meet.

    `boxes` are the `anchor_boxes`, if they are at hand.
    """
    if boxes is None:
        boxes = anchor_boxes(embedments)
    size = (boxes[:, 3:] - boxes[:, :3]).max(axis=1, initial=0)
    return grown(boxes, 1.5 * (_by_anchors(embedments, edge_reach) + size))


def as_neighbour(embedment: Embedment) -> Neighbour:
    """What another embedment's site needs to know of this one."""
    return Neighbour(
        name=embedment.identity.id,
        points=tuple(shank.point for shank in embedment.modelled.shanks),
        normal=embedment.modelled.normal,
        hef=min(anchor.hef for anchor in embedment.anchors),
        diameter=embedment.diameter,
    )


class Nearby(NamedTuple):
    """The embedments near one, as indices into a `NeighbourIndex`."""

    # Those whose cones may reach its own.
    close: list[int]
    # The rest that may share an edge with it, on its face or on the far one.
    level: list[int]


class NearPairs(NamedTuple):
    """Pairs of an embedment that was asked about and one in a `NeighbourIndex` that is `Nearby`.

    They are in the order of the first, with the close ones ahead of the rest.
    """

    owner: Indices
    other: Indices
    is_close: Mask
    # Whether they are close enough for their shanks to meet.
    may_clash: Mask


class _Extents(NamedTuple):
    """The room that some embedments take. Each array's last axis is by embedment."""

    # The corners of the `anchor_boxes`, by axis.
    low: Array
    high: Array
    # The plane of the face, by axis.
    origin: Array
    normal: Array
    cone_radius: Array
    hef: Array
    diameter: Array
    # The same for an embedment and its altered copies.
    identity: Indices

    @classmethod
    def of(cls, embedments: Sequence[Embedment], boxes: Array) -> "_Extents":
        """`boxes` are the `anchor_boxes`."""
        return cls(
            low=boxes.T[:3],
            high=boxes.T[3:],
            origin=figures_by_row([each.axes.origin for each in embedments], 3),
            normal=figures_by_row([each.axes.normal for each in embedments], 3),
            cone_radius=_by_anchors(embedments, cone_radius),
            hef=_by_anchors(embedments, lambda each: each.hef),
            diameter=_by_anchors(embedments, lambda each: each.diameter),
            identity=np.array([id(each.identity) for each in embedments]),
        )

    def at(self, rows: Indices) -> "_Extents":
        """The extents of the embedments at some positions."""
        return _Extents(*[take(column, rows) for column in self])


class NeighbourIndex:
    """A spatial index of embedments, which finds those that may affect each other."""

    def __init__(self, embedments: Sequence[Embedment]) -> None:
        self.embedments = embedments
        self.neighbours = [as_neighbour(each) for each in embedments]
        self.anchors = NeighbourAnchors(self.neighbours)
        self.is_in_concrete = np.array([bool(each.modelled.host) for each in embedments])
        boxes = anchor_boxes(embedments)
        self._influence = influence_boxes(embedments, boxes)
        self._index = BoxIndex(self._influence)
        self._extents = _Extents.of(embedments, boxes)
        self._positions = {id(each): at for at, each in enumerate(embedments)}

    def _measure(self, embedments: Sequence[Embedment]) -> tuple[Array, _Extents]:
        """The `influence_boxes` and the extents, which are at hand if all are in the index."""
        positions = np.array(
            [self._positions.get(id(each), -1) for each in embedments], dtype=np.intp
        )
        if (positions >= 0).all():
            return self._influence[positions], self._extents.at(positions)
        boxes = anchor_boxes(embedments)
        return influence_boxes(embedments, boxes), _Extents.of(embedments, boxes)

    def pairs(self, embedments: Sequence[Embedment]) -> NearPairs:
        """The others near some embedments, which may be altered copies of those in the index."""
        influence, extents = self._measure(embedments)
        owner, other = self._index.pairs(influence)
        own = extents.at(owner)
        theirs = self._extents.at(other)
        gap = np.maximum(theirs.low - own.high, own.low - theirs.high).max(axis=0, initial=0)
        is_close = gap <= theirs.cone_radius + own.cone_radius
        # A shank leaves its box by no more than its radius, and the least length of its axis.
        may_clash = is_close & (gap <= (own.diameter + theirs.diameter) / 2 + 2 * _MIN_AXIS_LENGTH)

        facing = components(theirs.normal, own.normal)
        height = components(theirs.origin - own.origin, own.normal)
        on_this_face = (facing > SAME_FACING_COSINE) & (np.abs(height) < own.hef)
        on_far_face = facing < -SAME_FACING_COSINE
        is_near = (is_close | on_this_face | on_far_face) & (own.identity != theirs.identity)
        kept = np.flatnonzero(is_near)
        kept = kept[np.lexsort((~is_close[kept], owner[kept]))]
        return NearPairs(owner[kept], other[kept], is_close[kept], may_clash[kept])

    def around(self, embedment: Embedment) -> Nearby:
        """The others near one embedment, which may be an altered copy of one in the index."""
        _, other, is_close, _ = self.pairs([embedment])
        return Nearby(close=other[is_close].tolist(), level=other[~is_close].tolist())


class _Capsule(NamedTuple):
    """An anchor's shank, as all that is within a radius of a line segment."""

    start: Vector
    end: Vector
    radius: float


def _capsules(embedment: Embedment) -> list[_Capsule]:
    capsules = []
    for shank, anchor in zip(embedment.modelled.shanks, embedment.anchors, strict=True):
        radius = anchor.diameter / 2
        # The rounded end stops where the steel does.
        length = max(anchor.tip - radius, _MIN_AXIS_LENGTH)
        end = along(shank.point, embedment.modelled.normal, -length)
        capsules.append(_Capsule(start=shank.point, end=end, radius=radius))
    return capsules


def _axis_distance(a: _Capsule, b: _Capsule) -> float:
    """The least distance between two segments, `a.start + s u` and `b.start + t v`."""
    u = minus(a.end, a.start)
    v = minus(b.end, b.start)
    w = minus(a.start, b.start)
    uu = dot(u, u)
    uv = dot(u, v)
    vv = dot(v, v)
    uw = dot(u, w)
    vw = dot(v, w)
    skew = uu * vv - uv * uv
    s = 0.0
    if skew > _PARALLEL_SINE_SQUARED * uu * vv:
        s = min(max((uv * vw - vv * uw) / skew, 0.0), 1.0)
    t = min(max((uv * s + vw) / vv, 0.0), 1.0)
    s = min(max((uv * t - uw) / uu, 0.0), 1.0)
    return math.dist(along(a.start, u, s), along(b.start, v, t))


def clash(a: Embedment, b: Embedment) -> bool:
    """Whether a shank of one embedment runs into a shank of the other."""
    if dot(a.axes.normal, b.axes.normal) > SAME_FACING_COSINE and _stand_well_apart(a, b):
        return False
    return any(
        _axis_distance(first, second) < first.radius + second.radius - _MIN_CLASH
        for first, second in itertools.product(_capsules(a), _capsules(b))
    )


def _stand_well_apart(a: Embedment, b: Embedment) -> bool:
    """A quick test that rules out a clash between embedments that face the same way."""
    widest_a = max(anchor.head_width for anchor in a.anchors)
    widest_b = max(anchor.head_width for anchor in b.anchors)
    clear = widest_a + widest_b + a.diameter + b.diameter + a.hef
    pairs = itertools.product(a.modelled.shanks, b.modelled.shanks)
    return all(math.dist(first.point, second.point) > clear for first, second in pairs)


def cones_meet(a: Embedment, b: Embedment) -> bool:
    """Whether the pyramids of two embedments on different faces of one body overlap."""
    if a.modelled.host is None or b.modelled.host is None:
        return False
    joints = a.modelled.joints
    if body_of(a.modelled.host, joints) != body_of(b.modelled.host, joints):
        return False
    overlap = _breakout_hull(a, a.axes.origin) ^ _breakout_hull(b, a.axes.origin)
    return bool(overlap.volume() > _MIN_CONE_OVERLAP)


def _breakout_hull(embedment: Embedment, origin: Vector) -> Any:
    """The convex hull of the anchors' breakout pyramids about an origin, as a Manifold."""
    # Imported here, since most runs never need it.
    from manifold3d import Manifold

    axes = embedment.axes
    points = []
    for shank, anchor in zip(embedment.modelled.shanks, embedment.anchors, strict=True):
        centre = minus(shank.point, origin)
        points.append(along(centre, axes.normal, -anchor.hef))
        points += [along(centre, axes.vector(corner), 1.5 * anchor.hef) for corner in _UNIT_SQUARE]
    return Manifold.hull_points(np.array(points))
