"""Reads the entities of a layout, and of every block and xref that it inserts."""

import math
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from ezdxf.math import Vec3
from ezdxf.xclip import XClip

from bimcheck.errors import InputError
from bimcheck.model import Array

from .document import Document, find_xref, open_document
from .entities import Shape, shapes_of
from .lettering import Lettering, text_words
from .options import Use

# Blocks within blocks multiply, so without these a small file could take any time and memory.
_MAX_NESTING = 32
_MAX_ENTITIES = 2_000_000
# A block's curves are turned into chords once for each power of this in its scale.
_SCALE_STEP = 4.0
# A block that is scaled to nothing must still have a logarithm of its scale.
_MIN_SCALE = 1e-9
# A dynamic block's copy is anonymous, and holds its original's handle in this extended data.
_DYNAMIC_BLOCK_DATA = "AcDbBlockRepBTag"
_HANDLE_GROUP_CODE = 1005


class Insert(NamedTuple):
    """An INSERT entity, with the content of its block or xref."""

    name: str
    content: "BlockContent"
    is_xref: bool
    # The corners, in the block, of the area that the drafter sees. None if it is not clipped.
    clip: Array | None
    # A point of the block goes to (x, y, 1) @ matrix.
    matrix: Array
    # For an array of copies: the steps between columns and between rows, and how many of each.
    steps: Array
    counts: tuple[int, int]
    # Their values by tag, those of the block's constant attributes included.
    attributes: dict[str, str]
    attribute_texts: list[Lettering]


class Unread(NamedTuple):
    """An entity, block or xref that could not be read."""

    problem: str
    # A missing block may hold anything, so it matters whatever layer it is on.
    matters_on_any_layer: bool = False


class BlockItem(NamedTuple):
    """One shape in a block, with the handle and layer of its entity."""

    handle: str
    layer: str
    shape: Shape | Insert | Unread


class BlockContent(NamedTuple):
    """What a block, an xref or a layout holds, in its own coordinates."""

    items: list[BlockItem]
    # The number of items once every block within it is exploded.
    exploded_count: int
    # How deep the blocks within it nest.
    depth: int


class _BlockId(NamedTuple):
    path: Path
    # Empty for a file's model space, which is what an xref inserts.
    name: str = ""


class _Definition(NamedTuple):
    """The block or xref that an INSERT refers to."""

    id: _BlockId
    # The name that the drafter sees.
    name: str
    document: Document
    entities: Iterable[Any]
    is_xref: bool


class BlockReader:
    """Reads one drawing's blocks and xrefs, each once for each rough scale that it is used at.

    Throughout, `unit_mm` is the size in mm of the unit that the entities are drawn in.
    """

    def __init__(self, document: Document, block_use: Callable[[str], Use]) -> None:
        self._document = document
        self._block_use = block_use
        self._contents: dict[tuple[_BlockId, int], BlockContent] = {}
        self._xrefs: dict[Path, Document] = {}
        self._missing_xrefs: list[Path] = []
        self._being_read = [_BlockId(document.path.resolve())]

    @property
    def xref_paths(self) -> list[Path]:
        """The xrefs that have been read, then the paths where one was looked for in vain."""
        return [*self._xrefs, *self._missing_xrefs]

    @property
    def hidden_in_xrefs(self) -> set[str]:
        """The layers that are off or frozen in the xrefs that have been read."""
        return {name for xref in self._xrefs.values() for name in hidden_layers(xref)}

    def read(self, entities: Iterable[Any], unit_mm: float) -> BlockContent:
        """The content of one of the drawing's layouts."""
        return self._content(self._document, entities, unit_mm)

    def _content(self, document: Document, entities: Iterable[Any], unit_mm: float) -> BlockContent:
        items = []
        count = 0
        depth = 0
        for entity in entities:
            layer = "0"
            # Entities of unknown kinds have no properties but their handles.
            if entity.dxf.is_supported("layer"):
                if entity.dxf.invisible:
                    continue
                layer = text_words(entity.dxf.layer)
            for shape in self._shapes(document, entity, unit_mm):
                items.append(BlockItem(handle=entity.dxf.handle, layer=layer, shape=shape))
                count += 1
                if isinstance(shape, Insert):
                    count += math.prod(shape.counts) * (shape.content.exploded_count + 1)
                    depth = max(depth, shape.content.depth + 1)
                    self._check_limits(count, depth, shape.name)
        return BlockContent(items=items, exploded_count=count, depth=depth)

    def _check_limits(self, count: int, depth: int, name: str) -> None:
        if count > _MAX_ENTITIES or depth > _MAX_NESTING:
            problem = (
                f"blocks nest more than {_MAX_NESTING} deep, or open out to more "
                f"than {_MAX_ENTITIES:,} entities"
            )
            raise self._block_error(problem, name)

    def _block_error(self, problem: str, name: str) -> InputError:
        advice = "Mend the block, or list it in ignore_blocks under [dxf]."
        return InputError(self._document.path, problem, advice, f"block '{name}'")

    def _shapes(
        self, document: Document, entity: Any, unit_mm: float
    ) -> list[Shape | Insert | Unread]:
        try:
            if entity.dxftype() == "INSERT":
                return list(self._insert(document, entity, unit_mm))
            return list(shapes_of(entity, unit_mm))
        except (NotImplementedError, ArithmeticError, ValueError, TypeError, LookupError):
            return [Unread(f"A {entity.dxftype()} entity could not be read")]

    def _insert(self, document: Document, entity: Any, unit_mm: float) -> Iterator[Insert | Unread]:
        block = entity.block()
        name = entity.dxf.name if block is None else _block_name(block)
        if self._block_use(name) == "ignore":
            return
        if block is None:
            yield Unread(f"The block '{name}' is not defined", matters_on_any_layer=True)
            return
        matrix = _plan_matrix(entity)
        if block.block.is_xref or block.block.is_xref_overlay:
            yield from self._xref_insert(document, entity, name, matrix, unit_mm)
            return
        definition = _Definition(
            id=_BlockId(document.path.resolve(), block.name),
            name=name,
            document=document,
            entities=block,
            is_xref=False,
        )
        yield self._insert_of(definition, entity, matrix, unit_mm)

    def _xref_insert(
        self, document: Document, entity: Any, name: str, matrix: Array, unit_mm: float
    ) -> Iterator[Insert | Unread]:
        header = entity.block().block
        reference = header.dxf.get("xref_path") or name
        path, missing = find_xref(document.path, reference)
        self._missing_xrefs += missing
        if not path:
            problem = f"The xref '{reference}' is not beside the drawing as a DXF file"
            yield Unread(problem, matters_on_any_layer=True)
            return
        # An overlay shows only in the drawing that attaches it.
        if header.is_xref_overlay and document is not self._document:
            return
        if path not in self._xrefs:
            self._xrefs[path] = open_document(path)
        xref = self._xrefs[path]
        base_point = Vec3(xref.drawing.header.get("$INSBASE") or (0, 0))
        matrix[2, :2] -= np.array(base_point.xyz[:2]) @ matrix[:2, :2]
        if xref.repaired:
            yield Unread(f"The xref '{reference}' is damaged", matters_on_any_layer=True)
        definition = _Definition(
            id=_BlockId(path.resolve()),
            name=name,
            document=xref,
            entities=xref.drawing.modelspace(),
            is_xref=True,
        )
        yield self._insert_of(definition, entity, matrix, unit_mm)

    def _insert_of(
        self, definition: _Definition, entity: Any, matrix: Array, unit_mm: float
    ) -> Insert:
        dxf = entity.dxf
        scale = max(abs(dxf.xscale), abs(dxf.yscale), _MIN_SCALE)
        content = self._definition_content(definition, unit_mm * scale)
        attribute_texts = []
        for attribute in entity.attribs:
            attribute_texts += _lettering_among(shapes_of(attribute, unit_mm))
        block_texts = _lettering_among(item.shape for item in content.items)
        texts = (*block_texts, *attribute_texts)
        return Insert(
            name=definition.name,
            content=content,
            is_xref=definition.is_xref,
            clip=_clip(entity),
            matrix=matrix,
            steps=_array_steps(entity),
            counts=(
                _array_count(dxf.column_count, dxf.column_spacing),
                _array_count(dxf.row_count, dxf.row_spacing),
            ),
            attributes={each.tag: each.text for each in texts if each.tag and each.text},
            attribute_texts=attribute_texts,
        )

    def _definition_content(self, definition: _Definition, unit_mm: float) -> BlockContent:
        if definition.id in self._being_read:
            raise self._block_error("the block or xref holds itself", definition.name)
        if len(self._being_read) > _MAX_NESTING:
            raise self._block_error(f"blocks nest more than {_MAX_NESTING} deep", definition.name)
        power = round(math.log(unit_mm, _SCALE_STEP))
        key = (definition.id, power)
        if key not in self._contents:
            self._being_read.append(definition.id)
            self._contents[key] = self._content(
                definition.document, definition.entities, _SCALE_STEP**power
            )
            self._being_read.pop()
        return self._contents[key]


def _clip(entity: Any) -> Array | None:
    if not (entity.has_extension_dict and XClip(entity).is_clipping_enabled):
        return None
    path = XClip(entity).get_block_clipping_path()
    corners = np.array([(x, y) for x, y in path.vertices]).reshape(-1, 2)
    # Nothing is known to show through a boundary that is inverted or damaged.
    is_plain = not path.is_inverted_clip and len(corners) > 2 and np.isfinite(corners).all()
    return corners if is_plain else corners[:0]


def hidden_layers(document: Document) -> set[str]:
    """The layers that a file has off or frozen, in upper case and as their entities name them."""
    names = set()
    for layer in document.drawing.layers:
        if layer.is_off() or layer.is_frozen():
            # A drawing lists the layers of its xrefs as `XREF|LAYER`.
            names.add(text_words(layer.dxf.name).upper().rpartition("|")[2])
    return names


def _block_name(block: Any) -> str:
    """A block's name, or for a copy of a dynamic block the name of its original."""
    record = block.block_record
    if record.has_xdata(_DYNAMIC_BLOCK_DATA):
        for tag in record.get_xdata(_DYNAMIC_BLOCK_DATA):
            if tag.code == _HANDLE_GROUP_CODE and (original := block.doc.entitydb.get(tag.value)):
                return text_words(original.dxf.name)
    return text_words(block.name)


def _plan_matrix(entity: Any) -> Array:
    """An INSERT's 4 x 4 matrix without the row and column for z."""
    kept = (0, 1, 3)
    return np.array(list(entity.matrix44().rows()))[np.ix_(kept, kept)]


def _array_steps(entity: Any) -> Array:
    dxf = entity.dxf
    steps = []
    for turn, spacing in ((0, dxf.column_spacing), (90, dxf.row_spacing)):
        step = entity.ocs().to_wcs(Vec3.from_deg_angle(dxf.rotation + turn, spacing))
        steps.append(step.xyz[:2])
    return np.array(steps)


def _array_count(count: int, spacing: float) -> int:
    """How many columns or rows an INSERT has. Copies that coincide count as one."""
    return max(count, 1) if spacing else 1


def _lettering_among(shapes: Iterable[Shape | Insert | Unread]) -> list[Lettering]:
    return [shape for shape in shapes if isinstance(shape, Lettering)]
