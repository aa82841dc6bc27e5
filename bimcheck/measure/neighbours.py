"""Neighbouring embedments: who is near whom, whose steel clashes and whose cones meet."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from bimcheck.geometry.boxes import BoxIndex, grown
from bimcheck.geometry.concrete import body_of
from bimcheck.measure.edges import reach_to_edge
from bimcheck.measure.site import Neighbour
from bimcheck.model import Array, Vector
from bimcheck.model.shapes import rectangle
from bimcheck.model.vectors import along, dot, minus
from bimcheck.specify.embedment import Embedment

# In mm³; less is two cones that only touch.
_LEAST_OVERLAP = 1000.0


def cone_radius(embedment: Embedment) -> float:
    """No projected area reaches further from an anchor; c_Na is at most some 20 diameters."""
    bonded = any(anchor.kind == "adhesive" for anchor in embedment.anchors)
    return math.sqrt(2) * max(1.6 * embedment.hef, 20 * embedment.diameter * bonded)


def edge_reach(embedment: Embedment) -> float:
    return reach_to_edge(embedment.hef, embedment.diameter)


def anchor_boxes(embedments: Sequence[Embedment]) -> Array:
    boxes = []
    for embedment in embedments:
        normal, depth = embedment.modelled.normal, max(anchor.tip for anchor in embedment.anchors)
        points = [
            p
            for shank in embedment.modelled.shanks
            for p in (shank.point, along(shank.point, normal, -depth))
        ]
        axes = list(zip(*points, strict=True))
        boxes.append((*map(min, axes), *map(max, axes)))
    return np.reshape(boxes, (-1, 6))


def cone_boxes(embedments: Sequence[Embedment]) -> Array:
    return grown(anchor_boxes(embedments), np.array([cone_radius(each) for each in embedments]))


def influence_boxes(embedments: Sequence[Embedment]) -> Array:
    """Two embedments can affect each other only where these meet."""
    boxes = anchor_boxes(embedments)
    size = (boxes[:, 3:] - boxes[:, :3]).max(axis=1, initial=0)
    return grown(boxes, 1.5 * (np.array([edge_reach(each) for each in embedments]) + size))


def as_neighbour(embedment: Embedment) -> Neighbour:
    points = tuple(shank.point for shank in embedment.modelled.shanks)
    hef = min(anchor.hef for anchor in embedment.anchors)
    return Neighbour(
        embedment.identity.id, points, embedment.modelled.normal, hef, embedment.diameter
    )


class NeighbourIndex:
    def __init__(self, embedments: Sequence[Embedment]) -> None:
        self.embedments = embedments
        self.neighbours = [as_neighbour(each) for each in embedments]
        self._positions = {each: index for index, each in enumerate(embedments)}
        self._boxes = anchor_boxes(embedments)
        self._index = BoxIndex(influence_boxes(embedments))
        self._radii = np.array([cone_radius(each) for each in embedments])
        self._frames = np.reshape(
            [(*each.axes.origin, *each.axes.normal) for each in embedments], (-1, 6)
        )

    def around(self, embedment: Embedment) -> tuple[list[int], list[int]]:
        """The others whose cones may reach this one's, and the rest that are near on its face or
        on the far one.
        """
        if (index := self._positions.get(embedment)) is None:
            box, influence = anchor_boxes([embedment])[0], influence_boxes([embedment])
        else:
            box, influence = self._boxes[index], self._index.boxes[index]
        near = self._index.pairs(influence)[1]
        frames = self._frames[near]
        apart = np.maximum(self._boxes[near, :3] - box[3:], box[:3] - self._boxes[near, 3:]).max(
            axis=1, initial=0
        )
        close = apart <= self._radii[near] + cone_radius(embedment)
        normal = embedment.axes.normal
        facing, height = frames[:, 3:] @ normal, (frames[:, :3] - embedment.axes.origin) @ normal
        level = ((facing > 0.98) & (np.abs(height) < embedment.hef)) | (facing < -0.98)
        found = (near[which].tolist() for which in (close, level & ~close))
        first, second = (
            [i for i in some if self.embedments[i].identity is not embedment.identity]
            for some in found
        )
        return first, second


def _distance(a: tuple[Vector, Vector], b: tuple[Vector, Vector]) -> float:
    """The least distance between two line segments."""
    u, v, w = minus(a[1], a[0]), minus(b[1], b[0]), minus(a[0], b[0])
    uu, uv, vv, uw, vw = dot(u, u), dot(u, v), dot(v, v), dot(u, w), dot(v, w)
    skew = uu * vv - uv * uv
    s = min(max((uv * vw - vv * uw) / skew, 0.0), 1.0) if skew > 1e-9 * uu * vv else 0.0
    t = min(max((uv * s + vw) / vv, 0.0), 1.0)
    s = min(max((uv * t - uw) / uu, 0.0), 1.0)
    return math.dist(along(a[0], u, s), along(b[0], v, t))


def _shafts(embedment: Embedment) -> list[tuple[tuple[Vector, Vector], float]]:
    """Each anchor as a segment with a radius; the rounded end stops where the steel does."""
    normal = embedment.modelled.normal
    return [
        (
            (shank.point, along(shank.point, normal, -max(anchor.tip - anchor.diameter / 2, 1.0))),
            anchor.diameter / 2,
        )
        for shank, anchor in zip(embedment.modelled.shanks, embedment.anchors, strict=True)
    ]


def clash(a: Embedment, b: Embedment) -> bool:
    if dot(a.axes.normal, b.axes.normal) > 0.98:
        reach = (
            max(x.head_width for x in a.anchors)
            + max(x.head_width for x in b.anchors)
            + a.diameter
            + b.diameter
        )
        points = itertools.product(a.modelled.shanks, b.modelled.shanks)
        if all(math.dist(p.point, q.point) > reach + a.hef for p, q in points):
            return False
    return any(
        _distance(p, q) < r + s - 0.1
        for (p, r), (q, s) in itertools.product(_shafts(a), _shafts(b))
    )


def cones_meet(a: Embedment, b: Embedment) -> bool:
    """Whether the pyramids of two embedments on different faces of one body overlap."""
    from manifold3d import Manifold

    hosts, joints = (a.modelled.host, b.modelled.host), a.modelled.joints
    if (
        hosts[0] is None
        or hosts[1] is None
        or body_of(hosts[0], joints) != body_of(hosts[1], joints)
    ):
        return False
    bodies = []
    for each in (a, b):
        points = []
        for shank, anchor in zip(each.modelled.shanks, each.anchors, strict=True):
            centre, reach = minus(shank.point, a.axes.origin), 1.5 * anchor.hef
            points.append(along(centre, each.axes.normal, -anchor.hef))
            points += [along(centre, each.axes.vector(corner), reach) for corner in rectangle(2, 2)]
        bodies.append(Manifold.hull_points(np.array(points)))
    return bool((bodies[0] ^ bodies[1]).volume() > _LEAST_OVERLAP)
