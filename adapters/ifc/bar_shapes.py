"""Reads the items of shape representations as round bars, in the file's unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, product

import numpy as np

from bimcheck.model import Array, Indices, Mask

from .bar_pieces import MAX_END_GAP, joined_pieces, possibly_in_pieces
from .bulk import attributes_of, classes_of
from .curves import CurveReader, positions_by_class
from .frames import axes_matrices, distinct, operator_matrices
from .polylines import Polylines, runs
from .representations import NOT_SOLIDS, points_and_reach
from .schema import (
    ITEMS,
    MALFORMED,
    MAPPED_REPRESENTATION,
    MAPPING_SOURCE,
    MAPPING_TARGET,
    Entity,
    File,
)
from .swept_disks import are_hollow, read_swept_disks
from .swept_profiles import SWEPT_PROFILES, read_swept_profiles
from .tubes import Tube, tubes_in

_MAPPING_ORIGIN = 0
# Scales that differ by less than this share are one scale.
_SAME_SCALE = 1e-3


@dataclass(frozen=True, eq=False)
class BarShapes:
    """The bars that some things show: items, representations or elements.

    A bar with a problem has, for its line, any points that bound it. It has NaN if none is known.
    """

    lines: Polylines
    # Zero where there is only a line.
    diameters: Array
    # For each bar, a text that completes "Its centre line could not be read: ", or "".
    problems: Array
    # For each bar, the position of the thing that shows it.
    owners: Indices

    @classmethod
    def of(cls, lines: Polylines, diameters: Array | float, problem: str = "") -> BarShapes:
        """One bar for each thing."""
        count = len(lines)
        problems = np.full(count, problem, dtype=object)
        return cls(lines, np.zeros(count) + diameters, problems, np.arange(count))

    @classmethod
    def merged(cls, tables: Sequence[BarShapes]) -> BarShapes:
        """The bars of any number of tables, in the order of their owners."""
        if len(tables) == 1:
            return tables[0]
        tables = [cls.of(Polylines.of([]), 0.0), *tables]
        merged = cls(
            Polylines.stacked([table.lines for table in tables]),
            np.concatenate([table.diameters for table in tables]),
            np.concatenate([table.problems for table in tables]),
            np.concatenate([table.owners for table in tables]),
        )
        return merged.at(np.argsort(merged.owners, kind="stable"))

    def at(self, bars: Indices) -> BarShapes:
        """The bars at some positions."""
        if np.array_equal(bars, np.arange(len(self.owners))):
            return self
        return BarShapes(
            self.lines.at(bars), self.diameters[bars], self.problems[bars], self.owners[bars]
        )

    def owned_by(self, owners: Sequence[int] | Indices) -> BarShapes:
        """The same bars, where each present owner is part of a new one."""
        return replace(self, owners=np.asarray(owners, dtype=np.intp)[self.owners])

    def copied(self, shown: Indices) -> BarShapes:
        """The bars of new owners, each of which shows all those of one present owner."""
        firsts = np.searchsorted(self.owners, shown)
        counts = np.searchsorted(self.owners, shown, side="right") - firsts
        copies = self.at(runs(firsts, counts))
        return replace(copies, owners=np.repeat(np.arange(len(shown)), counts))

    def joined(self, may_be_piece: Mask, gap: float) -> BarShapes:
        """The bars, with each owner's pieces made one where their ends lie within `gap`."""
        rows = np.flatnonzero(may_be_piece & (self.problems == ""))
        if not (np.diff(self.owners[rows]) == 0).any():
            return self
        pieces = self.at(rows)
        whole = []
        is_kept = np.ones(len(self.owners), dtype=bool)
        for owner in possibly_in_pieces(pieces.lines, pieces.owners, gap).tolist():
            own = np.flatnonzero(pieces.owners == owner)
            if found := joined_pieces(pieces.lines.at(own), pieces.diameters[own], gap):
                whole.append(BarShapes.of(*found).owned_by([owner] * len(found[0])))
                is_kept[rows[own]] = False
        return BarShapes.merged([self.at(np.flatnonzero(is_kept)), *whole])

    def moved(self, matrices: Array) -> BarShapes:
        """The bars under their owners' matrices, (owners, 3 or 4, 4), whose axes are square."""
        matrices = matrices[self.owners]
        lines = self.lines.moved(matrices)
        scales = np.linalg.norm(matrices[:, :3, :3], axis=1)
        diameters = self.diameters * scales.max(axis=1)
        problems = self.problems.copy()
        is_stretched = np.ptp(scales, axis=1) > _SAME_SCALE * scales.max(axis=1)
        for bar in np.flatnonzero(is_stretched & (self.diameters > 0) & (problems == "")).tolist():
            across = _scale_across(self.lines.line(bar), scales[bar])
            if across:
                diameters[bar] = self.diameters[bar] * across
            else:
                problems[bar] = "it is scaled out of round"
        return BarShapes(lines, diameters, problems, self.owners)


def _scale_across(line: Array, scales: Array) -> float | None:
    """The scale of a bar's section, if the bar is straight and is stretched only along itself."""
    sizes = np.ptp(line, axis=0)
    across = scales[sizes <= _SAME_SCALE * sizes.max()]
    if len(across) == 2 and np.ptp(across) <= _SAME_SCALE * across[0]:
        return float(across[0])
    return None


@dataclass(frozen=True)
class ShapeReader:
    """Reads the solids of representations or, with `reads_curves`, their curves.

    With `only_bounds` it gives just a box for each solid.
    """

    file: File
    curves: CurveReader
    reads_curves: bool = False
    only_bounds: bool = False

    def read(self, lists: Sequence[Sequence[Entity]]) -> BarShapes:
        """The bars of some lists of items. Raises one of MALFORMED if any is malformed."""
        items = list(chain.from_iterable(lists))
        by_class = positions_by_class(items)
        tables = [
            self._of_class(name, list(map(items.__getitem__, positions))).owned_by(positions)
            for name, positions in by_class.items()
        ]
        owners = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.intp))
        bars = BarShapes.merged(tables)
        # Each mapped item of a group is a whole bar, even if it ends where the next one starts.
        may_be_piece = ~np.isin(bars.owners, by_class.get("IfcMappedItem", []))
        return bars.owned_by(owners).joined(may_be_piece, MAX_END_GAP / self.curves.mm)

    def _of_class(self, name: str, items: list[Entity]) -> BarShapes:
        example = items[0]
        if name == "IfcMappedItem":
            return self._mapped(items)
        if self.reads_curves and example.is_a("IfcGeometricSet"):
            return self.read(attributes_of(items, 0))
        if self.reads_curves and example.is_a("IfcCurve"):
            return self._bounded(BarShapes.of(self.curves.read(items), 0.0), items)
        if self.reads_curves or any(map(example.is_a, NOT_SOLIDS)):
            return BarShapes.merged([])
        items, which = distinct(items)
        return self._solids(name, items).copied(which)

    def _solids(self, name: str, items: list[Entity]) -> BarShapes:
        if self.only_bounds:
            bars = BarShapes.of(Polylines.unread(len(items)), 0.0)
        elif items[0].is_a("IfcSweptDiskSolid"):
            lines, diameters, has_ends = read_swept_disks(items, self.curves)
            bars = BarShapes.of(lines, diameters)
            bars.problems[~has_ends] = "its StartParam and EndParam do not fit its directrix"
            bars.problems[are_hollow(items)] = "it is hollow"
        elif name in SWEPT_PROFILES:
            bars = BarShapes.of(*read_swept_profiles(items, self.curves))
        else:
            bars = self._surfaces(items)
        return self._bounded(bars, items)

    def _mapped(self, items: list[Entity]) -> BarShapes:
        sources, which = distinct(attributes_of(items, MAPPING_SOURCE))
        lists = attributes_of(attributes_of(sources, MAPPED_REPRESENTATION), ITEMS)
        shown = self.read([each or () for each in lists])
        origins = axes_matrices(attributes_of(sources, _MAPPING_ORIGIN))
        targets = operator_matrices(attributes_of(items, MAPPING_TARGET))
        return shown.moved(origins).copied(which).moved(targets)

    def _surfaces(self, items: list[Entity]) -> BarShapes:
        mm = self.curves.mm
        lines = []
        diameters = []
        owners = []
        for owner, item in enumerate(items):
            try:
                tubes = tubes_in(item, mm)
            except MALFORMED:
                tubes = None
            for line, diameter in tubes or [Tube(np.full((1, 3), np.nan), 0.0)]:
                lines.append(line / mm)
                diameters.append(diameter / mm)
                owners.append(owner)
        return BarShapes.of(Polylines.of(lines), np.array(diameters)).owned_by(owners)

    def _bounded(self, bars: BarShapes, items: list[Entity]) -> BarShapes:
        """The bars of some items, with a problem and a box for each that has no line."""
        unread = np.flatnonzero(~bars.lines.are_read)
        failed = [items[owner] for owner in bars.owners[unread]]
        bars.problems[unread] = list(map(_problem_of, failed))
        bars.diameters[unread] = 0.0
        boxes = Polylines.of([self._corners_round(item) for item in failed])
        return replace(bars, lines=bars.lines.replaced(unread, boxes))

    def _corners_round(self, item: Entity) -> Array:
        # What is cut away from a solid does not make it larger.
        solid = item
        if item.is_a("IfcBooleanResult") and item.Operator != "UNION" and item.FirstOperand:
            solid = item.FirstOperand
        parts = self.file.traverse(solid)
        if not any(name.startswith("IfcCartesianPoint") for name in classes_of(parts)):
            return np.full((1, 3), np.nan)
        points, reach = points_and_reach(parts)
        known = np.array(points or [(0.0, 0.0, 0.0)])
        sides = zip(known.min(axis=0) - reach, known.max(axis=0) + reach, strict=True)
        return np.array(list(product(*sides)))


def _problem_of(item: Entity) -> str:
    if item.is_a("IfcSweptDiskSolid") or item.is_a("IfcCurve"):
        return "its curve is broken, or of a kind that is not read"
    return f"its {item.is_a()} is not a plain round bar"
