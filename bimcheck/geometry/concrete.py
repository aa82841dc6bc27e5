"""All the concrete of a federated model: which pieces touch, and where lines pass through them."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.geometry.boxes import BoxIndex, box_of, box_round, clusters, segment_boxes
from bimcheck.geometry.meshes import View, frame_about
from bimcheck.geometry.tolerances import JOINT, SKEW_DIRECTION
from bimcheck.model import Array, Indices, Solid, Vector
from bimcheck.model.vectors import cross, minus, unit

# Directions that agree to this many decimals differ only by rounding.
_DIRECTION_DECIMALS = 7
# In mm. A point with less concrete above or below it is on the surface, not inside.
_MIN_DEPTH_INSIDE = 1


class Span(NamedTuple):
    """A stretch of a line inside concrete, with the pieces and triangles at its two ends."""

    # Distances along the line, in mm.
    start: float
    end: float
    # The piece at each end.
    first: Solid
    last: Solid
    # The triangle of `first` by which the line enters, and that of `last` by which it leaves.
    entry: int
    exit: int

    def reversed(self, length: float) -> "Span":
        """The same stretch, measured back from the far end of a line of this length."""
        start, end, first, last, entry, exit_ = self
        return Span(length - end, length - start, first=last, last=first, entry=exit_, exit=entry)

    def within(self, length: float) -> float:
        """How much of it lies between 0 and a length; negative if it is wholly outside."""
        start = self.start if self.start > 0.0 else 0.0
        return (self.end if self.end < length else length) - start


class SpanTable(NamedTuple):
    """The spans of many lines, with a row for each. A span lies in one piece."""

    # The index of the line, and that of the piece among the solids.
    lines: Indices
    pieces: Indices
    # As in `Span`.
    starts: Array
    ends: Array
    entries: Indices
    exits: Indices


_NO_INDICES = np.empty(0, dtype=np.intp)
_NO_SPANS = SpanTable(
    lines=_NO_INDICES,
    pieces=_NO_INDICES,
    starts=np.empty(0),
    ends=np.empty(0),
    entries=_NO_INDICES,
    exits=_NO_INDICES,
)


def body_of(solid: Solid, joints: str) -> Hashable:
    """A key for the piece's body under the `joints` setting. One body merges where it touches."""
    if joints == "merge":
        return ""
    if joints == "edge":
        return (solid.element.file, solid.element.id)
    return solid.unit


def runs(spans: Sequence[Span], joints: str) -> list[Span]:
    """The spans joined up across the joints within each body."""
    if len(spans) < 2:
        return list(spans)
    by_body: dict[Hashable, list[Span]] = {}
    for span in sorted(spans, key=lambda span: span.start):
        joined = by_body.setdefault(body_of(span.first, joints), [])
        if not joined or span.start > joined[-1].end + JOINT:
            joined.append(span)
        elif span.end > joined[-1].end:
            joined[-1] = joined[-1]._replace(end=span.end, last=span.last, exit=span.exit)
    return [span for joined in by_body.values() for span in joined]


class Concrete:
    """The pieces of concrete in a model, indexed for finding neighbours and casting lines."""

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
            solid: [self.solids[i] for i in indices]
            for solid, indices in zip(self.solids, near, strict=True)
        }

    @cached_property
    def connected_solids(self) -> dict[Solid, list[Solid]]:
        """For each piece, all the pieces that could be one body with it."""
        links = ((solid, other) for solid, near in self.touching.items() for other in near)
        return {solid: group for group in clusters(self.solids, links) for solid in group}

    @cached_property
    def connected_boxes(self) -> dict[Solid, Array]:
        """For each piece, the box round its `connected_solids`."""
        own = dict(zip(self.solids, self.index.boxes, strict=True))
        boxes: dict[Solid, Array] = {}
        for solid, group in self.connected_solids.items():
            if solid not in boxes:
                boxes |= dict.fromkeys(group, box_round(np.array([own[each] for each in group])))
        return boxes

    def normal(self, solid: Solid, triangle: int) -> Vector:
        """The unit normal of one of a piece's triangles. It may point in or out."""
        if (solid, triangle) not in self._normals:
            a, b, c = solid.vertices[solid.triangles[triangle]].tolist()
            self._normals[solid, triangle] = unit(cross(minus(b, a), minus(c, a)))
        return self._normals[solid, triangle]

    def normals(self, pieces: Indices, triangles: Indices) -> Array:
        """`normal` for many triangles, as rows. `pieces` are indices among the solids."""
        firsts, products = self._cross_products
        chosen = products.take(firsts[pieces] + triangles, axis=0)
        return np.asarray(chosen / np.sqrt(np.einsum("tk,tk->t", chosen, chosen))[:, None])

    @cached_property
    def _cross_products(self) -> tuple[Indices, Array]:
        """The row of each piece's first triangle, and each triangle's product of two sides."""
        corners = np.concatenate([solid.vertices[solid.triangles] for solid in self.solids])
        a, b, c = corners.transpose(1, 0, 2)
        firsts = np.cumsum([0, *(len(solid.triangles) for solid in self.solids)])
        return firsts, np.cross(b - a, c - a)

    def cast(
        self, origins: Array, directions: Array, start: float, end: float | Array
    ) -> list[list[Span]]:
        """Each line's spans in the pieces that it may meet between two distances."""
        return self.by_line(self.span_table(origins, directions, start, end), np.size(origins) // 3)

    def by_line(self, table: SpanTable, line_count: int) -> list[list[Span]]:
        """The spans of each of the lines that a table was made for."""
        spans: list[list[Span]] = [[] for _ in range(line_count)]
        rows = zip(*(column.tolist() for column in table), strict=True)
        for line, piece, start, end, entry, exit_ in rows:
            solid = self.solids[piece]
            spans[line].append(Span(start, end, first=solid, last=solid, entry=entry, exit=exit_))
        return spans

    def span_table(
        self, origins: Array, directions: Array, start: float, end: float | Array
    ) -> SpanTable:
        """What `cast` finds, as a table."""
        origins = np.reshape(origins, (-1, 3))
        directions = np.reshape(directions, (-1, 3))
        reach = segment_boxes(origins + directions * start, origins + (directions.T * end).T)
        # Opposite directions, and those equal but for rounding, share a view.
        signs = np.where(directions @ SKEW_DIRECTION < 0, -1.0, 1.0)
        rounded = np.round(directions * signs[:, None], _DIRECTION_DECIMALS)
        lines, pieces = self.index.pairs(reach, JOINT)

        tables = []
        for pairs in _equal_rows(np.column_stack([pieces, rounded[lines]])):
            batch = lines[pairs]
            direction = tuple(rounded[batch[0]].tolist())
            found = self._spans_in(int(pieces[pairs[0]]), direction, origins[batch], signs[batch])
            tables.append(found._replace(lines=batch[found.lines]))
        return SpanTable._make(map(np.concatenate, zip(_NO_SPANS, *tables, strict=True)))

    def _spans_in(self, piece: int, direction: Vector, origins: Array, signs: Array) -> SpanTable:
        """The spans of parallel lines in one piece. A line whose sign is -1 runs backwards."""
        solid = self.solids[piece]
        view, frame = self._view(piece, direction)
        local = (origins - solid.vertices[0]) @ frame.T
        lines, heights, triangles = view.crossings(local[:, :2])
        distances = (heights - local[lines, 2]) * signs[lines]
        # `lines` is in order already, so this only sorts the hits along each line.
        order = np.lexsort((triangles, distances, lines))

        # A line enters and leaves by turns. A leaky mesh may leave one hit over.
        rank_on_line = np.arange(len(lines)) - np.searchsorted(lines, lines)
        leaving = np.flatnonzero(rank_on_line % 2)
        entries = order[leaving - 1]
        exits = order[leaving]
        return SpanTable(
            lines=lines[exits],
            pieces=np.full(len(exits), piece),
            starts=distances[entries],
            ends=distances[exits],
            entries=triangles[entries],
            exits=triangles[exits],
        )

    def _view(self, piece: int, direction: Vector) -> tuple[View, Array]:
        """A piece seen along a direction, and the axes of that view."""
        if (piece, direction) not in self._views:
            solid = self.solids[piece]
            frame = frame_about(unit(direction))
            view = View(solid.vertices, solid.triangles, solid.vertices[0], frame)
            self._views[piece, direction] = (view, frame)
        return self._views[piece, direction]

    def contains(self, points: Array) -> list[bool]:
        """Whether each point is inside the concrete, rather than outside it or on its surface."""
        upwards = np.tile((0.0, 0.0, 1.0), (len(points), 1))
        return [_surround_origin(spans) for spans in self.cast(points, upwards, 0.0, 0.0)]


def _equal_rows(table: Array) -> list[Indices]:
    """The indices of each set of equal rows, with the sets in the order of their first rows."""
    if not len(table):
        return []
    order = np.lexsort(table.T)
    ordered = table[order]
    changes = np.flatnonzero((ordered[1:] != ordered[:-1]).any(axis=1)) + 1
    return sorted(np.split(order, changes), key=lambda indices: indices[0])


def _surround_origin(spans: Sequence[Span]) -> bool:
    return any(
        run.start < -_MIN_DEPTH_INSIDE and run.end > _MIN_DEPTH_INSIDE
        for run in runs(spans, "merge")
    )
