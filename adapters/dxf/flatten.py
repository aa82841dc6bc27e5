"""Explodes blocks and xrefs, so that everything lies in one system of coordinates."""

import math
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import shapely

from bimcheck.errors import InputError
from bimcheck.model import Array

from .blocks import BlockContent, BlockItem, BlockReader, Insert, Unread
from .document import Document
from .entities import Curve, LeaderEnds, TableCells
from .headings import tags_describe_anchor
from .layout import (
    MAX_COORDINATE,
    Arc,
    AttributedBlock,
    BlockReference,
    Layout,
    Leader,
    Source,
    Stroke,
    TableEntity,
    Text,
)
from .lettering import Lettering, box_height
from .options import MODELLED_USES, STEEL_USES, DrawingOptions, Use

# A block whose two scales agree within this share keeps its circles round.
_EVEN_SCALE_TOLERANCE = 1e-6
# In mm. What a clip hides of no more than this width is still seen.
_CLIP_TOLERANCE = 6.5


class Flattener:
    """Turns each of a drawing's layouts into a `Layout`.

    Throughout, `matrix` takes a block's point (x, y, 1) to the layout's coordinates in mm.
    """

    def __init__(self, document: Document, options: DrawingOptions, unit_mm: float) -> None:
        self._path = document.path
        self._unit_mm = unit_mm
        self._layer_use = cache(options.layer_use)
        self._block_use = cache(options.block_use)
        self._blocks = BlockReader(document, self._block_use)

    def flatten(self, entities: Iterable[Any]) -> Layout:
        """All that the entities of model space or of a paper layout show."""
        content = self._blocks.read(entities, self._unit_mm)
        layout = Layout(unit_mm=self._unit_mm, xrefs=self._blocks.xref_paths)
        layout.hidden_in_xrefs = self._blocks.hidden_in_xrefs
        self._place(layout, content, np.diag([self._unit_mm, self._unit_mm, 1.0]), None)
        return layout

    def _source(self, item: BlockItem, parent: Source | None) -> Source:
        """An item's layer and use, either of which it may inherit from the block round it."""
        if parent is None:
            return Source(handle=item.handle, layer=item.layer, use=self._layer_use(item.layer))
        if item.layer == "0":
            return parent
        use = self._layer_use(item.layer)
        if parent.use == "ignore" or (not use and parent.use in (*STEEL_USES, "part")):
            use = parent.use
        return Source(handle=parent.handle, layer=item.layer, use=use, blocks=parent.blocks)

    def _place(
        self, layout: Layout, content: BlockContent, matrix: Array, parent: Source | None
    ) -> None:
        for item in content.items:
            source = self._source(item, parent)
            shape = item.shape
            layout.layers[source.layer, self._layer_use(source.layer)] += 1
            if isinstance(shape, Insert):
                self._place_insert(layout, shape, matrix, source)
            elif source.use == "ignore":
                continue
            elif isinstance(shape, Unread):
                _record_unread(layout, shape, source)
            elif isinstance(shape, TableCells):
                layout.tables.append(TableEntity(source=source, rows=shape.rows))
            elif isinstance(shape, Lettering):
                _place_text(layout, shape, matrix, source)
            else:
                self._place_lines(layout, shape, matrix, source)

    def _place_lines(
        self, layout: Layout, shape: Curve | LeaderEnds, matrix: Array, source: Source
    ) -> None:
        points = _transformed(shape.points, matrix)
        # Written with `not`, so that NaN is refused too.
        if not np.abs(points).max(initial=0) < MAX_COORDINATE:
            advice = "Erase the entity or draw it again."
            place = f"handle {source.handle}, layer {source.layer}"
            raise InputError(self._path, "a coordinate is not a number", advice, place)
        if isinstance(shape, LeaderEnds):
            layout.leaders.append(Leader(tip=tuple(points[0]), tail=tuple(points[1])))
        elif len(points):
            arc = _placed_arc(shape.arc, matrix)
            layout.strokes.append(
                Stroke(source, points, closed=shape.closed, arc=arc, hatched=shape.hatched)
            )

    def _insert_use(self, insert: Insert, layer_use: Use) -> Use:
        """What an inserted block is taken for, by its layer, its name and its attributes."""
        if layer_use in ("ignore", "notes"):
            return layer_use
        use: Use = "" if insert.is_xref else self._block_use(insert.name)
        if not use and tags_describe_anchor(tuple(insert.attributes)):
            use = "plate"
        if layer_use and use in ("", "part"):
            use = layer_use
        # A tag is named after what it labels, and its outline is no steel.
        if use in STEEL_USES and _is_tag(insert.name):
            return "notes"
        return use

    def _place_insert(self, layout: Layout, insert: Insert, matrix: Array, source: Source) -> None:
        use = self._insert_use(insert, source.use)
        if insert.clip is not None and use not in ("ignore", "notes"):
            layout.clipped.add(insert.name)
        if insert.is_xref and use != "ignore":
            layout.xref_inserts.add((source.layer, source.handle))
        for column_and_row in np.ndindex(insert.counts):
            offset = np.eye(3)
            offset[2, :2] = column_and_row @ insert.steps
            # Attributes are in the coordinates of the INSERT, and not those of its block.
            outer_matrix = offset @ matrix
            block_matrix = insert.matrix @ outer_matrix
            inner_source = _source_within(insert, use, source)
            first = len(layout.strokes)
            self._place(layout, insert.content, block_matrix, inner_source)
            _record_clip(layout, first, insert.clip, block_matrix)
            if insert.attributes and use != "ignore":
                at = (block_matrix[2, 0], block_matrix[2, 1])
                layout.attributed_blocks.append(AttributedBlock(source=inner_source, at=at))
                for text in insert.attribute_texts:
                    _place_text(layout, text, outer_matrix, inner_source)


def _source_within(insert: Insert, use: Use, source: Source) -> Source:
    """What the entities of one copy of a block inherit. Those of an xref keep their own layers."""
    if insert.is_xref:
        return source._replace(use=use if use == "ignore" else "", layer="0")
    reference = BlockReference(
        name=insert.name, handle=source.handle, use=use, attributes=insert.attributes
    )
    return source._replace(use=use, blocks=(reference, *source.blocks))


def _record_clip(layout: Layout, first: int, clip: Array | None, matrix: Array) -> None:
    """Notes the area in which the strokes from the index `first` on are seen."""
    if clip is not None:
        seen = shapely.make_valid(shapely.Polygon(_transformed(clip, matrix)))
        # A clip is often drawn along the edges of the concrete.
        seen = seen.buffer(_CLIP_TOLERANCE)
        layout.clipped_strokes += [(stroke, seen) for stroke in layout.strokes[first:]]


def _is_tag(block_name: str) -> bool:
    last_word = block_name.upper().replace("_", "-").replace(" ", "-").split("-")[-1]
    return last_word in ("TAG", "LABEL")


def _record_unread(layout: Layout, unread: Unread, source: Source) -> None:
    if unread.matters_on_any_layer or source.use in MODELLED_USES:
        layout.unread.append(f"{unread.problem} (handle {source.handle}, layer {source.layer}).")


def _transformed(points: Array, matrix: Array) -> Array:
    return np.asarray(points @ matrix[:2, :2] + matrix[2, :2])


def _placed_arc(arc: Arc | None, matrix: Array) -> Arc | None:
    """The arc in the layout's coordinates. None if uneven scaling makes an ellipse of it."""
    if arc is None:
        return None
    (xx, xy, _), (yx, yy, _), (shift_x, shift_y, _) = matrix.tolist()
    scale = math.hypot(xx, xy)
    if not math.isclose(scale, math.hypot(yx, yy), rel_tol=_EVEN_SCALE_TOLERANCE):
        return None
    is_square = abs(xx * yx + xy * yy) < _EVEN_SCALE_TOLERANCE * scale**2
    if not is_square:
        return None
    x, y = arc.centre
    centre = (xx * x + yx * y + shift_x, xy * x + yy * y + shift_y)
    return Arc(centre=centre, radius=arc.radius * scale, sweep=arc.sweep)


def _place_text(layout: Layout, lettering: Lettering, matrix: Array, source: Source) -> None:
    points = _transformed(np.array([*lettering.points, *lettering.tips]), matrix)
    if not lettering.text or not np.isfinite(points).all():
        return
    at, lower_left, lower_right, upper_right, upper_left, *tips = map(tuple, points.tolist())
    text = Text(
        source=source,
        text=lettering.text,
        at=at,
        corners=(lower_left, lower_right, upper_right, upper_left),
        height=math.dist(lower_left, upper_left) / box_height(lettering.line_count),
        angle=math.atan2(lower_right[1] - lower_left[1], lower_right[0] - lower_left[0]),
        tips=tuple(tips),
        tag=lettering.tag,
    )
    layout.texts.append(text)
