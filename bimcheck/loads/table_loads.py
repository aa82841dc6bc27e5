"""Turns the rows of load tables that reach one embedment into its contributions."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bimcheck.findings import Finding, doubt
from bimcheck.loads.case_names import is_listed
from bimcheck.loads.cases import Loads, V, fold, turned_into
from bimcheck.loads.combine import with_parts
from bimcheck.loads.contributions import Contribution
from bimcheck.loads.offsets import placed
from bimcheck.loads.ranges import Bounded, with_bounds
from bimcheck.loads.rows import RowGroup, rows_in
from bimcheck.loads.single_anchors import loads_with_anchor_forces, refuse_cases_in_both_forms
from bimcheck.loads.sources import RowSources
from bimcheck.loads.table import LoadTable
from bimcheck.model.exports import MAX_STEP, MIN_STEP
from bimcheck.settings.project import Cases, Project
from bimcheck.specify.embedment import Embedment
from bimcheck.support.wording import listed

_BOUNDS = (MAX_STEP, MIN_STEP)
_BOUNDS_NOTE = Finding(
    "load-bounds",
    "Envelopes and spectra were checked at every corner, which is on the safe side.",
)


def table_contributions(
    groups: list[RowGroup], embedment: Embedment, project: Project
) -> list[Contribution]:
    """The contributions of some groups of rows. All forces on single anchors make one."""
    on_anchors = []
    if any(group.table.anchors for group in groups):
        refuse_cases_in_both_forms(list(rows_in(groups)))
        on_anchors = _with_anchor(groups, has_anchor=True)
        groups = _with_anchor(groups, has_anchor=False)
    contributions = [
        replace(_contribution(layer, embedment, project), adds_with=adds_with)
        for group in groups
        for layer, adds_with in _layers(group)
    ]
    if on_anchors:
        contributions.append(_anchor_forces(on_anchors, embedment, project.cases))
    return contributions


def _with_anchor(groups: list[RowGroup], *, has_anchor: bool) -> list[RowGroup]:
    chosen = (
        RowGroup(table, [index for index in indices if bool(table.anchor_of(index)) == has_anchor])
        for table, indices in groups
    )
    return [group for group in chosen if group.indices]


def _layers(group: RowGroup) -> list[tuple[RowGroup, str]]:
    """The rows in sets that have each case at one node, with what each set is added to.

    The nodes of one table add up. A row that only repeats another's case is checked by itself.
    """
    table, indices = group
    if table.places is None and not table.has_inferred_cases:
        return [(group, "")]
    nodes_by_case: dict[str, dict[tuple[int, ...], int]] = {}
    seen: Counter[tuple[str, int, str]] = Counter()
    layers: dict[tuple[int, int], list[int]] = {}
    for index in indices:
        # Rows without a name are laid out as one case, which they may be.
        case = fold(table.cases[index]) if table.names_case(index) else ""
        nodes = nodes_by_case.setdefault(case, {})
        layer = nodes.setdefault(table.node_of(index), len(nodes))
        subject = (case, layer, table.step_of(index))
        layers.setdefault((layer, seen[subject]), []).append(index)
        seen[subject] += bool(case)
    together = "" if table.places is None else f"nodes of {table.source}"
    return [
        (RowGroup(table, rows), "" if repeat else together) for (_, repeat), rows in layers.items()
    ]


def _contribution(group: RowGroup, embedment: Embedment, project: Project) -> Contribution:
    table, indices = group
    cases = project.cases
    bounded = _bounded(group, cases)
    names = bounded.loads.names
    made = Contribution(
        loads=with_parts(_local(bounded.loads, table, embedment), cases),
        steps=bounded.steps,
        source=table.source,
        factored=factored_names(bounded.loads, cases),
        findings=_findings(bounded, table),
    )
    places = None
    if table.places is not None:
        index_of = {fold(table.cases[index]): index for index in indices}
        places = table.places[[index_of[fold(name)] for name in names]]
    return placed(made, places, embedment, project.load_table)


def factored_names(loads: Loads, cases: Cases) -> frozenset[str]:
    """The folded names of the cases that the project says are factored already."""
    if not cases.factored:
        return frozenset()
    return frozenset(fold(name) for name in loads.names if is_listed(cases.factored, name))


def may_have_bounds(table: LoadTable, cases: Cases) -> bool:
    """Whether some rows may be an envelope or a spectrum."""
    return bool(table.steps or table.kinds or cases.spectrum)


def _is_spectrum(table: LoadTable, name: str, cases: Cases) -> bool:
    return table.kinds.get(fold(name)) == "spectrum" or is_listed(cases.spectrum, name)


def _bounded(group: RowGroup, cases: Cases) -> Bounded:
    """The rows with each Max joined to its Min. One without the other stays as it is written."""
    table, indices = group
    rows = _rows(group)
    steps = list(map(table.step_of, indices))
    if not may_have_bounds(table, cases):
        return Bounded(rows, tuple(steps))
    spellings: dict[str, str] = {}
    names = tuple(spellings.setdefault(fold(name), name) for name in rows.names)
    spectra = {name for name in spellings.values() if _is_spectrum(table, name, cases)}
    half_given = []
    for name, members in _bounds_by_case(names, steps).items():
        # A shear of unknown direction has no range, so both bounds take the larger.
        rows.values[members, :, V] = np.abs(rows.values[members, :, V]).max(axis=0)
        if len(members) == 1 and name not in spectra:
            half_given.append(name)
            steps[members[0]] = ""
    bounded = with_bounds(replace(rows, names=names), steps, spectra)
    return bounded._replace(half_given=tuple(half_given))


def _bounds_by_case(names: tuple[str, ...], steps: list[str]) -> dict[str, list[int]]:
    bounds: dict[str, list[int]] = {}
    for at, step in enumerate(steps):
        if step in _BOUNDS:
            bounds.setdefault(names[at], []).append(at)
    return bounds


def _findings(bounded: Bounded, table: LoadTable) -> tuple[Finding, ...]:
    findings = [] if bounded.loads.ranges is None else [_BOUNDS_NOTE]
    if bounded.half_given:
        message = f"{table.source} has only a Max or only a Min in {listed(bounded.half_given)}."
        cure = (
            "both bounds; the case in [cases] spectrum, if it acts either way; or the step's "
            "column in ignore under [load_table], if the row's loads act together"
        )
        findings.append(doubt("half-envelope", message, cure))
    return tuple(findings)


def _anchor_forces(groups: list[RowGroup], embedment: Embedment, cases: Cases) -> Contribution:
    """The forces on single anchors. Their source is "" if several tables give them."""
    rows = list(rows_in(groups))
    for row in rows:
        if row.table.step_of(row.position) in _BOUNDS or _is_spectrum(row.table, row.case, cases):
            raise row.error(
                "a force on a single anchor cannot be an envelope or a spectrum",
                "Give this case as a load on the whole embedment.",
            )
    values = np.concatenate([local_rows(each, embedment).values for each in groups])
    loads = loads_with_anchor_forces(rows, values, embedment)
    sources = {group.table.source for group in groups}
    return Contribution(
        loads=with_parts(loads, cases),
        steps=("",) * len(loads.names),
        source=sources.pop() if len(sources) == 1 else "",
    )


@lru_cache(maxsize=256)
def _shared(names: tuple[str, ...]) -> tuple[str, ...]:
    """One object for equal lists of cases, so that it is pickled once."""
    return names


def _rows(group: RowGroup) -> Loads:
    """Some rows as load cases, in their table's axes."""
    table, indices = group
    return Loads(
        names=_shared(tuple(group.among(table.cases))),
        values=table.values.take(indices, axis=0),
        sources=RowSources(table.source, group.among(table.rows)),
    )


def local_rows(group: RowGroup, embedment: Embedment) -> Loads:
    """Some rows as load cases, in an embedment's axes."""
    return _local(_rows(group), group.table, embedment)


def _local(loads: Loads, table: LoadTable, embedment: Embedment) -> Loads:
    if table.is_global:
        return turned_into(loads, embedment.axes.matrix)
    return loads
