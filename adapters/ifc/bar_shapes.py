"""Reads the items of shape representations as round bars, in the file's unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, product

import numpy as np

from bimcheck.model import Array, Indices

from .bulk import attributes_of, classes_of
from .curves import CurveReader, positions_by_class
from .frames import axes_matrices, directions_of, distinct, numbers_from, operator_matrices
from .polylines import Polylines, runs
from .representations import NOT_SOLIDS, points_and_reach
from .schema import (
    ITEMS,
    MALFORMED,
    MAPPED_REPRESENTATION,
    MAPPING_SOURCE,
    MAPPING_TARGET,
    SWEPT_AREA,
    Entity,
    File,
)
from .swept_disks import read_swept_disks
from .tubes import circles_round, tubes_in

_MAPPING_ORIGIN = 0
# IfcExtrudedAreaSolid and IfcCircleProfileDef
_SOLID_POSITION, _EXTRUDED_DIRECTION, _DEPTH = 1, 2, 3
_PROFILE_POSITION, _PROFILE_RADIUS = 2, 3
# IfcArbitraryClosedProfileDef
_OUTER_CURVE = 2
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

    def moved(self, matrices: Array) -> BarShapes:
        """The bars under their owners' matrices, (owners, 3 or 4, 4), whose axes are square."""
        matrices = matrices[self.owners]
        lines = self.lines.moved(matrices)
        scales = np.linalg.norm(matrices[:, :3, :3], axis=1)
        diameters = self.diameters * scales.max(axis=1)
        problems = self.problems.copy()
        is_stretched = np.ptp(scales, axis=1) > _SAME_SCALE * scales.max(axis=1)
        for bar in np.flatnonzero(is_stretched & (self.diameters > 0) & (problems == "")):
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

    def read(self, representations: Sequence[Entity | None]) -> BarShapes:
        """The bars of some representations. Raises one of MALFORMED if any is malformed."""
        return self._lists([each or () for each in attributes_of(representations, ITEMS)])

    def _lists(self, lists: list[Sequence[Entity]]) -> BarShapes:
        items = list(chain.from_iterable(lists))
        tables = [
            self._of_class(name, list(map(items.__getitem__, positions))).owned_by(positions)
            for name, positions in positions_by_class(items).items()
        ]
        owners = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.intp))
        return BarShapes.merged(tables).owned_by(owners)

    def _of_class(self, name: str, items: list[Entity]) -> BarShapes:
        example = items[0]
        if name == "IfcMappedItem":
            return self._mapped(items)
        if self.reads_curves and example.is_a("IfcGeometricSet"):
            return self._lists(attributes_of(items, 0))
        if self.reads_curves and example.is_a("IfcCurve"):
            return self._bounded(BarShapes.of(self.curves.read(items), 0.0), items)
        if self.reads_curves or any(map(example.is_a, NOT_SOLIDS)):
            return BarShapes.merged([])
        items, which = distinct(items)
        if self.only_bounds:
            bars = BarShapes.of(Polylines.unread(len(items)), 0.0)
        elif example.is_a("IfcSweptDiskSolid"):
            lines, diameters, has_ends = read_swept_disks(items, self.curves)
            bars = BarShapes.of(lines, diameters)
            bars.problems[~has_ends] = "its StartParam and EndParam do not fit its directrix"
        elif name == "IfcExtrudedAreaSolid":
            bars = self._extruded(items)
        else:
            bars = self._surfaces(items)
        return self._bounded(bars, items).copied(which)

    def _mapped(self, items: list[Entity]) -> BarShapes:
        sources, which = distinct(attributes_of(items, MAPPING_SOURCE))
        shown = self.read(attributes_of(sources, MAPPED_REPRESENTATION))
        origins = axes_matrices(attributes_of(sources, _MAPPING_ORIGIN))
        targets = operator_matrices(attributes_of(items, MAPPING_TARGET))
        return shown.moved(origins).copied(which).moved(targets)

    def _extruded(self, solids: list[Entity]) -> BarShapes:
        profiles = attributes_of(solids, SWEPT_AREA)
        starts = np.full((len(solids), 3), np.nan)
        radii = np.zeros(len(solids))
        for name, rows in positions_by_class(profiles).items():
            chosen = list(map(profiles.__getitem__, rows))
            if name == "IfcCircleProfileDef":
                starts[rows] = axes_matrices(attributes_of(chosen, _PROFILE_POSITION))[:, :3, 3]
                radii[rows] = numbers_from(chosen, _PROFILE_RADIUS)
            elif name == "IfcArbitraryClosedProfileDef":
                outlines = self.curves.read(attributes_of(chosen, _OUTER_CURVE))
                starts[rows], radii[rows] = circles_round(outlines.without_repeats(0.0))
        along = directions_of(attributes_of(solids, _EXTRUDED_DIRECTION))
        ends = starts + along * numbers_from(solids, _DEPTH)[:, None]
        lines = Polylines.through(np.hstack([starts, ends]).reshape(-1, 3), [2] * len(solids))
        matrices = axes_matrices(attributes_of(solids, _SOLID_POSITION))
        return BarShapes.of(lines, 2 * radii).moved(matrices)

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
            for line, diameter in tubes or [(np.full((1, 3), np.nan), 0.0)]:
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
