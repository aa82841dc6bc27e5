"""Gives each embedment the rows that are meant for it."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.errors import InputError
from bimcheck.geometry.boxes import BoxIndex
from bimcheck.loads.cases import EARTHQUAKE, SUSTAINED, TOTAL, Loads, fold, to_local
from bimcheck.loads.combine import combined, is_listed, with_parts
from bimcheck.loads.table import FILL_DOWN, LoadTable
from bimcheck.model import Array
from bimcheck.model.components import COMPONENTS
from bimcheck.settings.layers import with_assemblies
from bimcheck.settings.project import Project, glob_matches
from bimcheck.specify.embedment import Embedment
from bimcheck.support.wording import counted


class Batch(NamedTuple):
    """The rows of a table that have one key."""

    table: LoadTable
    indices: list[int]

    def place(self, index: int) -> str:
        return f"row {self.table.rows[index]}"


class _Finder:
    """A key is an id, else a mark, else the id or mark of a part, else a pattern."""

    def __init__(self, embedments: Sequence[Embedment]) -> None:
        self.embedments = embedments
        self.exact: dict[str, list[int]] = {}
        self.lookups: list[dict[str, list[int]]] = [{}, {}]
        for index, embedment in enumerate(embedments):
            identity = embedment.identity
            for key in {identity.mark, identity.id, *identity.names["id"]}:
                self.exact.setdefault(key, []).append(index)
            for lookup, keys in zip(
                self.lookups, ((identity.id, identity.mark), identity.aliases), strict=True
            ):
                for key in {fold(key) for key in keys}:
                    lookup.setdefault(key, []).append(index)

    def named(self, key: str) -> list[int]:
        if key in self.exact:
            return self.exact[key]
        for lookup in self.lookups:
            if found := lookup.get(fold(key)):
                return found
        if key.startswith("'"):
            # Written so that a spreadsheet does not take the mark for a formula.
            return self.named(key.lstrip("'"))
        if "*" in key or "?" in key:
            return sorted(
                {
                    i
                    for name, found in self.lookups[0].items()
                    if glob_matches((key,), [name])
                    for i in found
                }
            )
        return []

    def at(self, table: LoadTable, tolerance: float) -> dict[int | None, list[int]]:
        """The rows of each embedment, in a table that gives coordinates."""
        assert table.places is not None
        given = table.places.shape[1]
        origins = np.array([e.axes.origin for e in self.embedments]).reshape(-1, 3)[:, :given]
        origins, places = (
            np.pad(points, ((0, 0), (0, 3 - given))) for points in (origins, table.places)
        )
        near = BoxIndex(np.hstack([origins, origins])).near(np.hstack([places, places]), tolerance)
        rows: dict[int | None, list[int]] = {}
        for index, (place, found) in enumerate(zip(places, near, strict=True)):
            ranked = sorted((float(np.linalg.norm(origins[i] - place)), i) for i in found)
            ranked = [(distance, i) for distance, i in ranked if distance <= tolerance]
            if len(ranked) > 1 and ranked[1][0] < 2 * ranked[0][0] + 1:
                first, second = (self.embedments[i].identity.id for _, i in ranked[:2])
                raise InputError(
                    table.source,
                    f"these coordinates could mean {first} or {second}",
                    "Give Z as well, lower the tolerance under [load_table], or name the "
                    "embedment.",
                    f"row {table.rows[index]}",
                )
            rows.setdefault(ranked[0][1] if ranked else None, []).append(index)
        return rows


def assign(
    tables: Sequence[LoadTable], embedments: Sequence[Embedment], project: Project
) -> tuple[list[Loads | None], list[str]]:
    """Each embedment's loads in its local axes, and warnings about the rows that fit none."""
    finder = _Finder(embedments)
    batches: list[list[Batch]] = [[] for _ in embedments]
    warnings: list[str] = []
    seen: dict[tuple[object, ...], tuple[LoadTable, int]] = {}
    for table in tables:
        _refuse_unnamed_cases(table, project)
        warnings += table.warnings
        if not table.rows:
            warnings.append(f"{table.source}: the table holds no loads.")
        warnings += [
            f"{table.source}, row {row}: no load was read for '{key}'; the row was passed over."
            for row, key in table.blank
            if key and (finder.named(key) or finder.named(re.split(r"[\s,;|]", key)[0]))
        ]
        if table.places is None:
            by_key: dict[str, list[int]] = {}
            for index, key in enumerate(table.keys):
                by_key.setdefault(key, []).append(index)
            matches = [(f"'{key}'", finder.named(key), rows) for key, rows in by_key.items()]
        else:
            found = finder.at(table, project.load_table.tolerance)
            matches = [
                ("its coordinates", [] if i is None else [i], rows) for i, rows in found.items()
            ]
        for key, targets, rows in matches:
            if targets:
                _refuse_duplicates(table, rows, (fold(key), targets[0]), seen)
            else:
                numbers = ", ".join(str(table.rows[i]) for i in rows)
                warnings.append(
                    f"{table.source}, row {numbers}: no embedment matches {key}; "
                    f"{counted(len(rows), 'load')} not checked."
                )
            for target in targets:
                batches[target].append(Batch(table, rows))
    for own, embedment in zip(batches, embedments, strict=True):
        own += _model_loads(
            embedment,
            {fold(b.table.cases[i]) for b in own for i in b.indices}
            if _has_model_loads(embedment)
            else set(),
        )
    every = {b.table for own in batches for b in own} | set(tables)
    cases = {fold(case): case for table in every for case in sorted(set(table.cases))}
    _check_listed(project, cases)
    warnings += _check_combinations(project, cases)
    loads = [
        _loads(own, e, project, warnings) if own else None
        for own, e in zip(batches, embedments, strict=True)
    ]
    return loads, list(dict.fromkeys(warnings))


def _refuse_unnamed_cases(table: LoadTable, project: Project) -> None:
    """Among named cases, a blank would escape its factors, or part from the other anchors' rows."""
    rows = zip(table.rows, table.cases, table.anchors or [0] * len(table.rows), strict=True)
    by_name = bool(project.combination or project.cases.given())
    blanks = {row: case == f"row {row}" for row, case, anchor in rows if anchor or by_name}
    if any(blanks.values()) and not all(blanks.values()):
        row = next(row for row, blank in blanks.items() if blank)
        raise InputError(
            table.source, "the row names no case", f"Give its name, {FILL_DOWN}", f"row {row}"
        )


def _refuse_duplicates(
    table: LoadTable,
    rows: list[int],
    key: object,
    seen: dict[tuple[object, ...], tuple[LoadTable, int]],
) -> None:
    for index in rows:
        case = table.cases[index]
        if case == f"row {table.rows[index]}":
            continue
        entry = (key, fold(case), table.anchors[index] if table.anchors else 0)
        first, at = seen.setdefault(entry, (table, index))
        if (first, at) != (table, index):
            where = "" if first is table else f" of {first.source}"
            raise InputError(
                table.source,
                f"case '{case}' is a duplicate of row {first.rows[at]}{where} for the same "
                "embedment",
                "Remove one row, or give the cases different names.",
                f"row {table.rows[index]}",
            )


def _has_model_loads(embedment: Embedment) -> bool:
    return any(each.loads for each in with_assemblies(embedment.modelled.elements))


def _model_loads(embedment: Embedment, taken: set[str]) -> list[Batch]:
    """The loads held in the model, but for cases that a table gives again."""
    holders = with_assemblies(embedment.modelled.elements)[::-1]
    held: dict[str, tuple[str, Mapping[str, float]]] = {}
    for case, load in (item for each in holders for item in each.loads.items()):
        if fold(case) in taken:
            continue
        other = held.get(fold(case), (case, load))[1]
        if other != load:
            raise InputError(
                embedment.identity.file,
                f"the model holds two different loads named '{case}'",
                "Keep one, on the assembly or the plate, or give that case in a load table.",
                embedment.identity.id,
            )
        held[fold(case)] = (case, load)
    cases = dict(held.values())
    if not cases:
        return []
    values = np.full((len(cases), 3, 7), np.nan)
    values[:, TOTAL] = [[load.get(name, 0.0) for name in COMPONENTS] for load in cases.values()]
    indices = list(range(len(cases)))
    return [
        Batch(
            LoadTable(
                embedment.identity.file, [0] * len(cases), [""] * len(cases), list(cases), values
            ),
            indices,
        )
    ]


def _check_listed(project: Project, cases: dict[str, str]) -> None:
    """A misspelt name would leave a load unreversed, or its earthquake part at zero."""
    for key, patterns in project.cases.given().items() if cases else ():
        for pattern in patterns:
            if not any(is_listed((pattern,), case) for case in cases):
                raise InputError(
                    "the project file",
                    f"no load table has a case '{pattern}'",
                    f"Use one of: {', '.join(sorted(cases.values()))}.",
                    f"[cases] {key}",
                )


def _check_combinations(project: Project, cases: dict[str, str]) -> list[str]:
    if not project.combination:
        return []
    for combination in project.combination:
        if len(set(map(fold, combination.factors))) < len(combination.factors):
            raise InputError(
                "the project file",
                "a case is given twice, in different spellings",
                "Remove one.",
                f"combination '{combination.name}'",
            )
        for case in combination.factors:
            if cases and fold(case) not in cases:
                raise InputError(
                    "the project file",
                    f"no load table has a case '{case}'",
                    f"Use one of: {', '.join(sorted(cases.values()))}.",
                    f"combination '{combination.name}'",
                )
    used = {fold(case) for combination in project.combination for case in combination.factors}
    unused = sorted(case for key, case in cases.items() if key not in used)
    return (
        [
            f"No combination uses the load cases {', '.join(unused)}; they were checked as "
            "they stand, unfactored."
        ]
        if unused
        else []
    )


def _loads(
    batches: list[Batch], embedment: Embedment, project: Project, warnings: list[str]
) -> Loads:
    names = [batch.table.cases[i] for batch in batches for i in batch.indices]
    is_global = np.repeat([b.table.is_global for b in batches], [len(b.indices) for b in batches])
    values = to_local(
        np.concatenate([b.table.values[b.indices] for b in batches]), is_global, embedment.axes
    )
    rows = [(batch, i) for batch in batches for i in batch.indices]
    if any(batch.table.anchors for batch in batches):
        loads = _with_direct(rows, names, values, embedment)
    else:
        loads = Loads(tuple(names), values)
    if len(batches) > 1:
        _note_repeats(rows, embedment, project, warnings)
    return combined(with_parts(loads, project.cases), project)


def _note_repeats(
    rows: list[tuple[Batch, int]], embedment: Embedment, project: Project, warnings: list[str]
) -> None:
    """A case can reach an embedment twice: by its id and its mark, say."""
    seen: dict[tuple[str, int], tuple[Batch, int]] = {}
    for batch, index in rows:
        table, case = batch.table, batch.table.cases[index]
        anchor = table.anchors[index] if table.anchors else 0
        first, at = seen.setdefault((fold(case), anchor), (batch, index))
        if first is batch or case == batch.place(index):
            continue
        other = first.place(at) + ("" if first.table is table else f" of {first.table.source}")
        if project.combination:
            raise InputError(
                table.source,
                f"{embedment.identity.id} gets case '{case}' from two rows, this and {other}",
                "Keep one, so that it can be combined.",
                batch.place(index),
            )
        warnings.append(
            f"{table.source}, {batch.place(index)}: {other} also gives case '{case}' to "
            f"{embedment.identity.mark}; each was checked by itself, not their sum."
        )


def _with_direct(
    rows: list[tuple[Batch, int]], names: list[str], values: Array, embedment: Embedment
) -> Loads:
    count = len(embedment.anchors)
    given: set[tuple[str, int]] = set()
    cases: dict[object, tuple[str, Array, Array]] = {}
    for position, ((batch, index), name) in enumerate(zip(rows, names, strict=True)):
        anchor = batch.table.anchors[index] if batch.table.anchors else 0
        if anchor > count:
            problem = f"{embedment.identity.id} has {counted(count, 'anchor')}, not {anchor}"
            raise InputError(
                batch.table.source,
                problem,
                "Use the numbers in the report's plan.",
                batch.place(index),
            )
        if anchor:
            whole = np.zeros((3, 7))
            whole[[SUSTAINED, EARTHQUAKE]] = np.nan
            unnamed = name == batch.place(index)
            key = "anchor forces" if unnamed else name
            if (fold(key), anchor) in given:
                raise InputError(
                    batch.table.source,
                    f"anchor {anchor} of {embedment.identity.id} gets a second force in one case",
                    "Remove one row, or give the cases different names.",
                    batch.place(index),
                )
            given.add((fold(key), anchor))
            cases.setdefault(fold(key), (key, whole, np.zeros((count, 3))))[2][anchor - 1] = values[
                position, TOTAL, :3
            ]
        else:
            cases[position] = (name, values[position], np.full((count, 3), np.nan))
    for (batch, index), name in zip(rows, names, strict=True):
        if fold(name) in cases and not (batch.table.anchors and batch.table.anchors[index]):
            raise InputError(
                batch.table.source,
                f"case '{name}' acts both on single anchors and on the whole embedment",
                "Give it in one form, or give the two different names.",
                batch.place(index),
            )
    kept, loads, direct = zip(*cases.values(), strict=True)
    return Loads(kept, np.array(loads), np.array(direct))
