"""All the concrete of one space: which pieces touch, and where a line passes through them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.geometry.boxes import BoxIndex, box_of, clusters, segment_boxes
from bimcheck.geometry.meshes import View, frame_about
from bimcheck.model import Array, Solid, Vector
from bimcheck.model.vectors import cross, minus, unit

# Pieces this close are touching; the hundredth absorbs rounding.
JOINT = 3.01


class Span(NamedTuple):
    """A stretch of a line inside concrete, with the pieces and triangles at its two ends."""

    start: float
    end: float
    first: Solid
    last: Solid
    entry: int
    exit: int

    def reversed(self, length: float) -> "Span":
        return Span(
            length - self.end, length - self.start, self.last, self.first, self.exit, self.entry
        )

    def within(self, length: float) -> float:
        return min(self.end, length) - max(self.start, 0.0)


def body_of(solid: Solid, joints: str) -> Hashable:
    """Pieces with the same body merge where they touch."""
    if joints == "merge":
        return ""
    return (solid.element.file, solid.element.id) if joints == "edge" else solid.unit


def runs(spans: Iterable[Span], joints: str) -> list[Span]:
    """The spans joined up across the joints within each body."""
    bodies: dict[Hashable, list[Span]] = {}
    for span in sorted(spans, key=lambda span: span.start):
        found = bodies.setdefault(body_of(span.first, joints), [])
        if not found or span.start > found[-1].end + JOINT:
            found.append(span)
        elif span.end > found[-1].end:
            found[-1] = found[-1]._replace(end=span.end, last=span.last, exit=span.exit)
    return [span for found in bodies.values() for span in found]


class Concrete:
    def __init__(self, solids: Sequence[Solid]) -> None:
        self.solids = solids
        self.index = BoxIndex([box_of(solid.vertices) for solid in solids])
        self._views: dict[tuple[int, Vector], tuple[View, Array]] = {}
        self._normals: dict[tuple[Solid, int], Vector] = {}

    @cached_property
    def touching(self) -> dict[Solid, list[Solid]]:
        """The pieces that may touch each piece, judged by their boxes."""
        near = self.index.near(self.index.boxes, JOINT)
        return {
            s: [self.solids[i] for i in found] for s, found in zip(self.solids, near, strict=True)
        }

    @cached_property
    def connected_solids(self) -> dict[Solid, list[Solid]]:
        """For each piece, all the pieces that could be one body with it."""
        links = ((a, b) for a, near in self.touching.items() for b in near)
        return {solid: lump for lump in clusters(self.solids, links) for solid in lump}

    def normal(self, solid: Solid, triangle: int) -> Vector:
        if (solid, triangle) not in self._normals:
            a, b, c = solid.vertices[solid.triangles[triangle]].tolist()
            self._normals[solid, triangle] = unit(cross(minus(b, a), minus(c, a)))
        return self._normals[solid, triangle]

    def cast(
        self, origins: Array, directions: Array, start: float, end: float | Array
    ) -> list[list[Span]]:
        """Each line's spans in the pieces that it may meet between two distances."""
        origins, directions = np.reshape(origins, (-1, 3)), np.reshape(directions, (-1, 3))
        reach = segment_boxes(origins + directions * start, origins + (directions.T * end).T)
        # Opposite directions, and those equal but for rounding, share a view.
        signs = np.where(directions @ (0.53, 0.29, 0.79) < 0, -1.0, 1.0)
        keys = [tuple(key) for key in np.round(directions * signs[:, None], 7).tolist()]
        batches = defaultdict(list)
        for line, piece in zip(*(i.tolist() for i in self.index.pairs(reach, JOINT)), strict=True):
            batches[piece, keys[line]].append(line)

        spans: list[list[Span]] = [[] for _ in origins]
        for (piece, direction), lines in batches.items():
            solid = self.solids[piece]
            view, frame = self._view(piece, direction)
            local = (origins[lines] - solid.vertices[0]) @ frame.T
            point, z, triangle = view.crossings(local[:, :2])
            distance = (z - local[point, 2]) * signs[lines][point]
            hits = defaultdict(list)
            for i, *hit in zip(point.tolist(), distance.tolist(), triangle.tolist(), strict=True):
                hits[lines[i]].append(hit)
            for line, found in hits.items():
                found.sort()
                for (a, entry), (b, exit_) in zip(found[::2], found[1::2], strict=False):
                    spans[line].append(Span(a, b, solid, solid, entry, exit_))
        return spans

    def _view(self, piece: int, direction: Vector) -> tuple[View, Array]:
        if (piece, direction) not in self._views:
            solid, frame = self.solids[piece], frame_about(unit(direction))
            view = View(solid.vertices, solid.triangles, solid.vertices[0], frame)
            self._views[piece, direction] = view, frame
        return self._views[piece, direction]

    def contains(self, points: Array) -> list[bool]:
        spans = self.cast(points, np.tile((0.0, 0.0, 1.0), (len(points), 1)), 0.0, 0.0)
        return [any(span.start < -1 and span.end > 1 for span in runs(s, "merge")) for s in spans]
