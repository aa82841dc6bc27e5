"""Reads a file's reinforcing bars and meshes by their centre lines. Nothing here is meshed."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimcheck.geometry.boxes import box_of, grown
from bimcheck.model import Array, Box, Rebars, UnreadRebar
from bimcheck.model.columns import batches_of
from bimcheck.model.rebars import NO_REBARS

from .bar_shapes import BarShapes, ShapeReader
from .bulk import attributes_of, ids_of
from .curves import CurveReader
from .elements import ElementIndex
from .local_placements import any_relative_matrices
from .polylines import Polylines
from .project_units import MM_PER_METRE, ProjectUnits
from .representations import ANYWHERE, NOT_BODIES, representations_of
from .schema import (
    CONTEXT,
    GLOBAL_ID,
    IDENTIFIER,
    ITEMS,
    MALFORMED,
    NAME,
    PLACEMENT,
    REPRESENTATION_TYPE,
    REPRESENTATIONS,
    Entity,
    optional,
)
from .selection import InventoryKey
from .source import OpenModel

# In mm. Points closer than this are one point.
_SAME_POINT = 0.01
# In mm. Anything thinner or thicker is no bar, or is written in the wrong unit.
_MIN_DIAMETER = 1.0
_MAX_DIAMETER = 100.0
# In mm: the longest bar that mills stock. What is lost of a damaged one lies within this reach.
_STOCK_LENGTH = 18_000.0
# In its own diameters. A shorter cylinder is a head, a nut or a washer.
_MAX_HEAD = 1.5
# Damage to these leaves the rest of a bar where it belongs.
_PARTS_OF_A_SOLID = (
    "IfcCurve",
    "IfcCompositeCurveSegment",
    "IfcSweptDiskSolid",
    "IfcTopologicalRepresentationItem",
)


class Reinforcement(NamedTuple):
    """A file's bars, with the lines for `bimcheck inspect`."""

    rebars: Rebars
    unread: tuple[UnreadRebar, ...]
    inventory: Counter[InventoryKey]


class RebarReader:
    """Reads the bars of one file. `shapes` holds each element's Representation by STEP id."""

    def __init__(
        self,
        source: OpenModel,
        elements: ElementIndex,
        units: ProjectUnits,
        shapes: Mapping[int, Entity | None],
        still_working: Callable[[], None],
    ) -> None:
        self._still_working = still_working
        self._source = source
        self._elements = elements
        self._shapes = shapes
        self._mm = units.metres * MM_PER_METRE
        self._solids = ShapeReader(source.file, CurveReader(self._mm, units.radians))
        self._curves = replace(self._solids, reads_curves=True)
        self._unread: list[UnreadRebar] = []
        self._inventory: Counter[InventoryKey] = Counter()

    def read(self, ids: list[int]) -> Reinforcement:
        """The bars of some elements, given by STEP id. Call this once."""
        if not ids:
            return Reinforcement(NO_REBARS, (), Counter())
        with np.errstate(all="ignore"):
            tables = [self._checked(batch, bars) for batch, bars in self._placed(ids)]
        return Reinforcement(Rebars.joined(tables), tuple(self._unread), self._inventory)

    def with_heads(self, ids: list[int], nuts: Array) -> list[int]:
        """Those of some elements that have a head or a nut, as a solid of their own or not.

        `nuts` are the middles of the faces of the file's flat steel parts, (parts, 3) in mm.
        """
        found = []
        nuts = nuts[np.isfinite(nuts).all(axis=1)]
        with np.errstate(all="ignore"):
            for batch, bars in self._placed(ids):
                is_stubby = bars.lines.totals(bars.lines.chords) < _MAX_HEAD * bars.diameters
                is_no_bar = is_stubby | (bars.diameters == 0)
                has_nut = bars.lines.pass_near(nuts, bars.diameters / 2)
                found += [batch[owner] for owner in np.unique(bars.owners[is_no_bar | has_nut])]
        return found

    def _placed(self, ids: list[int]) -> Iterator[tuple[list[int], BarShapes]]:
        """Each batch of some elements, with their bars in the model's coordinates."""
        matrices = self._matrices(ids)
        for rows in batches_of(range(len(ids))):
            self._still_working()
            batch = ids[rows[0] : rows[-1] + 1]
            yield batch, self._bars(batch).moved(matrices[rows])

    def _matrices(self, ids: list[int]) -> Array:
        """The matrix from each element's own coordinates to the model's in mm, (elements, 3, 4)."""
        placements = attributes_of(map(self._elements.entities.__getitem__, ids), PLACEMENT)
        keys = [each.id() if hasattr(each, "is_a") else 0 for each in placements]
        metres = self._mm / MM_PER_METRE
        matrices = self._source.placements.matrices(keys, metres, any_relative_matrices)
        matrices[[each is None for each in placements]] = np.eye(4)[:3]
        matrices[:, :, :3] *= self._mm
        return matrices

    def _bars(self, ids: list[int]) -> BarShapes:
        """The bars of some elements, in their own coordinates. Malformed ones are split off."""
        with contextlib.suppress(*MALFORMED):
            return self._sound_bars(ids)
        if len(ids) == 1:
            return BarShapes.of(self._remains(ids[0]), 0.0, "its shape is malformed")
        halves = np.array_split(np.arange(len(ids)), 2)
        return BarShapes.merged(
            [self._bars([ids[row] for row in half]).owned_by(half) for half in halves]
        )

    def _remains(self, key: int) -> Polylines:
        """Points that bound a malformed element, if its solids can be told from its maps."""
        with contextlib.suppress(*MALFORMED):
            body = _body_items(representations_of(self._elements.entities[key]))
            points = replace(self._solids, only_bounds=True).read([body]).lines.points
            return Polylines.of([points])
        return Polylines.unread(1)

    def _sound_bars(self, ids: list[int]) -> BarShapes:
        listed = attributes_of(map(self._shapes.__getitem__, ids), REPRESENTATIONS)
        bars = self._solids.read([_body_items(each or ()) for each in listed])
        counts = np.bincount(bars.owners, minlength=len(ids))
        wanting = np.union1d(np.flatnonzero(counts == 0), bars.owners[bars.problems != ""])
        if not len(wanting):
            return bars
        axes = self._curves.read([_axis_items(listed[row] or ()) for row in wanting])
        nominal = np.array([self._nominal_diameter(ids[row]) for row in wanting])
        axes = replace(axes, diameters=nominal[axes.owners]).owned_by(wanting)
        # An axis stands in for a body only if it has a sound line for each of its solids.
        is_sound = (axes.problems == "") & (axes.diameters > 0)
        sound = np.bincount(axes.owners[is_sound], minlength=len(ids))
        is_by_axis = (counts == 0) | (sound >= counts)
        shapeless = np.setdiff1d(np.flatnonzero(counts == 0), axes.owners)
        nothing = BarShapes.of(Polylines.unread(len(shapeless)), 0.0, "it has no shape")
        return BarShapes.merged(
            [
                bars.at(np.flatnonzero(~is_by_axis[bars.owners])),
                axes.at(np.flatnonzero(is_by_axis[axes.owners])),
                nothing.owned_by(shapeless),
            ]
        )

    def _nominal_diameter(self, key: int) -> float:
        """The one diameter that an element or its type states, in the file's unit; else 0."""
        for entity in (self._elements.entities[key], self._elements.relations.types.get(key)):
            names = ("", "LongitudinalBar", "TransverseBar")
            stated = {optional(entity, f"{name}NominalDiameter") for name in names} - {None, 0}
            if len(stated) == 1:
                return float(stated.pop())
        return 0.0

    def _checked(self, ids: list[int], bars: BarShapes) -> Rebars:
        """Those of some elements' placed bars that are sound. The others are noted as unread."""
        bars.lines.points[np.abs(bars.lines.points) > max(ANYWHERE)] = np.nan
        lines = bars.lines.without_repeats(_SAME_POINT)
        problems = bars.problems
        is_sized = (bars.diameters >= _MIN_DIAMETER) & (bars.diameters <= _MAX_DIAMETER)
        for is_faulty, problem in (
            (~lines.are_read, "its place cannot be worked out"),
            (lines.counts < 2, "it has no length"),
            (lines.double_back(_MIN_DIAMETER), "it doubles back on itself"),
            (~is_sized, "its diameter is not given, or is not that of a bar"),
        ):
            problems[is_faulty & (problems == "")] = problem
        spoilt = self._source.spoilt
        for row in [row for row, key in enumerate(ids) if key in spoilt]:
            problems[bars.owners == row] = f"it is damaged: {spoilt[ids[row]]}"
        is_read = problems == ""
        unread = bars.at(np.flatnonzero(~is_read))
        for row in np.unique(unread.owners):
            self._note_unread(ids[row], unread.at(np.flatnonzero(unread.owners == row)))
        return self._table(ids, replace(bars, lines=lines).at(np.flatnonzero(is_read)))

    def _table(self, ids: list[int], bars: BarShapes) -> Rebars:
        entities = list(map(self._elements.entities.__getitem__, ids))
        stated = zip(attributes_of(entities, GLOBAL_ID), ids, strict=True)
        global_ids = [str(text or f"#{key}") for text, key in stated]
        names = [str(text or "") for text in attributes_of(entities, NAME)]
        owners = bars.owners.tolist()
        categories = list(map(self._elements.categories.__getitem__, ids))
        for category, count in Counter(map(categories.__getitem__, owners)).items():
            self._inventory[InventoryKey(category, "reinforcing bar")] += count
        return Rebars(
            points=bars.lines.points,
            starts=bars.lines.starts,
            # A size that was converted from another unit must still equal its nominal one.
            diameters=bars.diameters.round(6),
            ids=tuple(map(global_ids.__getitem__, owners)),
            names=tuple(map(names.__getitem__, owners)),
        )

    def _note_unread(self, key: int, bars: BarShapes) -> None:
        element = self._elements.bare_element(self._elements.entities[key])
        self._inventory[InventoryKey(element.category, "reinforcement that could not be read")] += 1
        self._unread.append(
            UnreadRebar(
                id=element.id,
                name=element.name,
                file=element.file,
                reason=bars.problems[0],
                box=self._box(key, bars),
            )
        )

    def _box(self, key: int, bars: BarShapes) -> Box | None:
        """Where the unread bars of an element may lie."""
        if not bars.lines.are_read.all():
            return None
        reach = min(np.nan_to_num(bars.diameters).max(), _MAX_DIAMETER) / 2
        if key in self._source.spoilt:
            if not self._is_in_place(self._elements.entities[key]):
                return None
            reach = _STOCK_LENGTH
        box = grown(np.array(box_of(bars.lines.points)), max(reach, 0.0))
        return box_of(box.reshape(2, 3))

    def _is_in_place(self, entity: Entity) -> bool:
        """Whether a spoilt element is damaged only within its solids."""
        parts = self._source.file.traverse(entity)
        damaged = (
            part
            for part, key in zip(parts, ids_of(parts), strict=True)
            if key in self._source.damaged
        )
        return all(any(map(part.is_a, _PARTS_OF_A_SOLID)) for part in damaged)


def _purpose(representation: Entity) -> str:
    return (representation.get_argument(IDENTIFIER) or "").lower()


def _body_items(representations: Sequence[Entity]) -> list[Entity]:
    """The items to read solids from."""
    bodies = [each for each in representations if _purpose(each) == "body"]
    return _items_of(
        bodies or [each for each in representations if _purpose(each) not in NOT_BODIES]
    )


def _axis_items(representations: Sequence[Entity]) -> list[Entity]:
    """The items to read curves from."""
    axes = [each for each in representations if _purpose(each) == "axis"]
    return _items_of(axes) or _body_items(representations)


def _items_of(representations: Sequence[Entity]) -> list[Entity]:
    """The items of the first representation and its like. Others show the same bars again."""
    if len(representations) > 1:
        kinds = [
            (*ids_of([each[CONTEXT]]), _purpose(each), each[REPRESENTATION_TYPE])
            for each in representations
        ]
        pairs = zip(representations, kinds, strict=True)
        representations = [each for each, kind in pairs if kind == kinds[0]]
    return [item for each in representations for item in each.get_argument(ITEMS) or ()]
