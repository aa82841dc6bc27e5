"""Opens blocks and xrefs, so that everything lies in one system of coordinates."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from ezdxf.math import Vec3

from bimcheck.errors import InputError
from bimcheck.model import Array

from .document import Document, find_beside, open_document
from .entities import Cells, Curve, Leader, Shape, shapes_of
from .facts import names_an_anchor
from .items import Instance, Sheet, Source, Stroke, Text
from .lettering import LINE_PITCH, Lettering, text_words
from .options import CONCRETE, STEEL, DrawingOptions, Use

DEEPEST_NESTING = 32
MOST_ENTITIES = 2_000_000
_FARTHEST = 1e12


class _Insert(NamedTuple):
    name: str
    content: "_Content"
    # Row vectors: a point of the block goes to (x, y, 1) @ matrix.
    matrix: Array
    # Of a MINSERT: the steps between columns and rows, and how many of each.
    steps: Array
    counts: tuple[int, int]
    attributes: dict[str, str]
    labels: list[Lettering]


class _Unread(NamedTuple):
    what: str
    anywhere: bool = False


class _Entry(NamedTuple):
    handle: str
    layer: str
    shape: Shape | _Insert | _Unread


class _Content(NamedTuple):
    entries: list[_Entry]
    size: int
    depth: int
    is_xref: bool = False


def _true_name(block: Any) -> str:
    """A dynamic block's copy is anonymous, and names its original in extended data."""
    record = block.block_record
    if record.has_xdata("AcDbBlockRepBTag"):
        for tag in record.get_xdata("AcDbBlockRepBTag"):
            if tag.code == 1005 and (original := block.doc.entitydb.get(tag.value)):
                return text_words(original.dxf.name)
    return text_words(block.name)


class Flattener:
    def __init__(self, document: Document, options: DrawingOptions, unit: float) -> None:
        self.document, self.unit = document, unit
        self._layer_use, self._block_use = cache(options.layer_use), cache(options.block_use)
        self._contents: dict[tuple[Path, str, int], _Content] = {}
        self._xrefs: dict[Path, Document] = {}
        self._missing: list[Path] = []
        self._open: list[tuple[Path, str]] = [(document.path.resolve(), "")]

    def sheet(self, layout: Iterable[Any]) -> Sheet:
        content = self._content(self.document, layout, self.unit)
        sheet = Sheet(self.unit, xrefs=[*self._xrefs, *self._missing])
        self._place(sheet, content, np.diag([self.unit, self.unit, 1.0]), None)
        return sheet

    def _refuse(self, problem: str, name: str) -> InputError:
        cure = "Mend the block, or list it in ignore_blocks under [dxf]."
        return InputError(self.document.path, problem, cure, f"block '{name}'")

    def _content(self, document: Document, entities: Iterable[Any], unit: float) -> _Content:
        entries, size, depth = [], 0, 0
        for entity in entities:
            # Entities of unknown kinds have no attributes but their handles.
            known = entity.dxf.is_supported("layer")
            if known and entity.dxf.invisible:
                continue
            handle, layer = entity.dxf.handle, text_words(entity.dxf.layer) if known else "0"
            for shape in self._shapes(document, entity, unit):
                entries.append(_Entry(handle, layer, shape))
                size += 1
                if isinstance(shape, _Insert):
                    size += math.prod(shape.counts) * (shape.content.size + 1)
                    depth = max(depth, shape.content.depth + 1)
                    if size > MOST_ENTITIES or depth > DEEPEST_NESTING:
                        raise self._refuse(
                            f"blocks nest more than {DEEPEST_NESTING} deep, or open out to more "
                            f"than {MOST_ENTITIES:,} entities",
                            shape.name,
                        )
        return _Content(entries, size, depth)

    def _shapes(
        self, document: Document, entity: Any, unit: float
    ) -> list[Shape | _Insert | _Unread]:
        try:
            if entity.dxftype() == "INSERT":
                return list(self._insert(document, entity, unit))
            return list(shapes_of(entity, unit))
        except (NotImplementedError, ArithmeticError, ValueError, TypeError, LookupError):
            return [_Unread(f"A {entity.dxftype()} entity could not be read")]

    def _insert(self, document: Document, entity: Any, unit: float) -> Iterator[_Insert | _Unread]:
        block, dxf = entity.block(), entity.dxf
        name = _true_name(block) if block is not None else dxf.name
        if self._block_use(name) == "ignore":
            return
        if block is None:
            yield _Unread(f"The block '{name}' is not defined", anywhere=True)
            return
        matrix = np.array(list(entity.matrix44().rows()))[np.ix_((0, 1, 3), (0, 1, 3))]
        entities, key = block, (document.path.resolve(), block.name)
        if is_xref := block.block.is_xref or block.block.is_xref_overlay:
            reference = block.block.dxf.get("xref_path") or name
            found, missing = find_beside(document.path, reference)
            self._missing += missing
            if not found:
                what = f"The xref '{reference}' is not beside the drawing as a DXF file"
                yield _Unread(what, anywhere=True)
                return
            key = (found.resolve(), "")
            if block.block.is_xref_overlay and document is not self.document:
                return
            if found not in self._xrefs:
                self._xrefs[found] = open_document(found)
            document = self._xrefs[found]
            entities, base = document.drawing.modelspace(), document.drawing.header.get("$INSBASE")
            matrix[2, :2] -= np.array(Vec3(base or (0, 0)).xyz[:2]) @ matrix[:2, :2]
            if document.repaired:
                yield _Unread(f"The xref '{reference}' is damaged", anywhere=True)
        if key in self._open:
            raise self._refuse("the block or xref holds itself", name)
        if len(self._open) > DEEPEST_NESTING:
            raise self._refuse(f"blocks nest more than {DEEPEST_NESTING} deep", name)
        # Curves are traced once for each rough scale.
        scale = round(math.log(unit * max(abs(dxf.xscale), abs(dxf.yscale), 1e-9), 4))
        if (*key, scale) not in self._contents:
            self._open.append(key)
            content = self._content(document, entities, 4.0**scale)
            self._contents[*key, scale] = content._replace(is_xref=is_xref)
            self._open.pop()
        content = self._contents[*key, scale]
        labels = [s for a in entity.attribs for s in shapes_of(a, unit) if isinstance(s, Lettering)]
        constants = [e.shape for e in content.entries if isinstance(e.shape, Lettering)]
        attributes = {
            each.tag: each.text for each in (*constants, *labels) if each.tag and each.text
        }
        steps = [
            entity.ocs().to_wcs(Vec3.from_deg_angle(dxf.rotation + turn, spacing)).xyz[:2]
            for turn, spacing in ((0, dxf.column_spacing), (90, dxf.row_spacing))
        ]
        counts = (
            max(dxf.column_count, 1) if dxf.column_spacing else 1,
            max(dxf.row_count, 1) if dxf.row_spacing else 1,
        )
        yield _Insert(name, content, matrix, np.array(steps), counts, attributes, labels)

    def _source(self, entry: _Entry, parent: Source | None) -> Source:
        if parent is None:
            return Source(entry.handle, entry.layer, self._layer_use(entry.layer))
        layer = parent.layer if entry.layer == "0" else entry.layer
        use: Use = parent.use if entry.layer == "0" else self._layer_use(layer)
        if parent.use == "ignore" or (not use and parent.use in (*STEEL, "part")):
            use = parent.use
        return Source(parent.handle, layer, use, parent.within)

    def _place(self, sheet: Sheet, content: _Content, matrix: Array, parent: Source | None) -> None:
        linear, shift = matrix[:2, :2], matrix[2, :2]
        for entry in content.entries:
            source, shape = self._source(entry, parent), entry.shape
            sheet.layers[source.layer, self._layer_use(source.layer)] += 1
            if isinstance(shape, _Insert):
                self._place_insert(sheet, shape, matrix, source)
            elif source.use == "ignore":
                continue
            elif isinstance(shape, _Unread):
                if shape.anywhere or source.use in (*STEEL, *CONCRETE, "opening"):
                    sheet.losses.append(
                        f"{shape.what} (handle {source.handle}, layer {source.layer})."
                    )
            elif isinstance(shape, Cells):
                sheet.tables.append((source, shape.rows))
            elif isinstance(shape, Lettering):
                _place_text(sheet, shape, matrix, source)
            elif not np.abs(points := shape.points @ linear + shift).max(initial=0) < _FARTHEST:
                place = f"handle {source.handle}, layer {source.layer}"
                cure = "Erase the entity or draw it again."
                raise InputError(self.document.path, "a coordinate is not a number", cure, place)
            elif isinstance(shape, Leader):
                sheet.leaders.append((tuple(points[0]), tuple(points[1])))
            elif len(points):
                sheet.strokes.append(_stroke(shape, points, matrix, source))

    def _place_insert(self, sheet: Sheet, insert: _Insert, matrix: Array, source: Source) -> None:
        named = "" if insert.content.is_xref else self._block_use(insert.name)
        own = named or ("plate" if names_an_anchor(tuple(insert.attributes)) else "")
        use = source.use if source.use == "ignore" or (source.use and own in ("", "part")) else own
        # A tag is named after what it labels, and its outline is no steel.
        if source.use == "notes" or (use in STEEL and _is_tag(insert.name)):
            use = "notes"
        for cell in np.ndindex(insert.counts):
            moved = np.eye(3)
            moved[2, :2] = cell @ insert.steps
            moved = moved @ matrix
            instance = Instance(insert.name, source.handle, use, insert.attributes)
            inner = source._replace(use=use, within=(instance, *source.within))
            placed = insert.matrix @ moved
            if insert.content.is_xref:
                inner = source._replace(use=use if use == "ignore" else "", layer="0")
            self._place(sheet, insert.content, placed, inner)
            if insert.attributes and use != "ignore":
                sheet.labelled.append((inner, (placed[2, 0], placed[2, 1])))
                for label in insert.labels:
                    _place_text(sheet, label, moved, inner)


def _is_tag(name: str) -> bool:
    return name.upper().replace("_", "-").replace(" ", "-").rsplit("-")[-1] in ("TAG", "LABEL")


def _stroke(curve: Curve, points: Array, matrix: Array, source: Source) -> Stroke:
    arc = None
    if curve.arc:
        (a, b, _), (c, d, _), (e, f, _) = matrix.tolist()
        (x, y), radius, sweep = curve.arc
        scale = math.hypot(a, b)
        if (
            math.isclose(scale, math.hypot(c, d), rel_tol=1e-6)
            and abs(a * c + b * d) < 1e-6 * scale**2
        ):
            arc = ((a * x + c * y + e, b * x + d * y + f), radius * scale, sweep)
    return Stroke(source, points, curve.closed, arc, curve.hatched)


def _place_text(sheet: Sheet, shape: Lettering, matrix: Array, source: Source) -> None:
    points = np.array([*shape.points, *shape.tips]) @ matrix[:2, :2] + matrix[2, :2]
    if shape.text and np.isfinite(points).all():
        at, a, b, c, d, *tips = map(tuple, points.tolist())
        height = math.dist(a, d) / (1 + LINE_PITCH * (shape.lines - 1))
        angle = math.atan2(b[1] - a[1], b[0] - a[0])
        sheet.texts.append(
            Text(source, shape.text, at, (a, b, c, d), height, angle, tuple(tips), shape.tag)
        )
