"""The loads that a model, or a typed-in file, holds for an embedment."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bimcheck.errors import InputError
from bimcheck.loads.cases import LOAD_SHAPE, TOTAL, fold
from bimcheck.loads.rows import RowGroup, rows_in
from bimcheck.loads.table import LoadTable
from bimcheck.model import Element
from bimcheck.model.components import COMPONENTS
from bimcheck.settings.layers import with_assemblies
from bimcheck.specify.embedment import Embedment


class _ModelCase(NamedTuple):
    name: str
    components: Mapping[str, float]


def model_loads(embedment: Embedment, from_tables: list[RowGroup]) -> RowGroup | None:
    """An embedment's own loads as rows of a table; None if it has none.

    A case that a load table gives again is left out, since the table wins.
    """
    if not embedment.modelled.states_anything:
        return None
    holders = [each for each in with_assemblies(embedment.modelled.elements) if each.loads]
    if not holders:
        return None
    overridden = {fold(row.case) for row in rows_in(from_tables)}
    cases = _distinct_cases(embedment, holders, overridden)
    if not cases:
        return None
    values = np.full((len(cases), *LOAD_SHAPE), np.nan)
    for index, case in enumerate(cases):
        values[index, TOTAL] = [case.components.get(name, 0.0) for name in COMPONENTS]
    table = LoadTable(
        source=embedment.identity.file,
        rows=[0] * len(cases),
        keys=[""] * len(cases),
        cases=[case.name for case in cases],
        values=values,
    )
    return RowGroup(table, indices=list(range(len(cases))))


def _distinct_cases(
    embedment: Embedment, holders: list[Element], overridden: set[str]
) -> list[_ModelCase]:
    """Each case once. Parts and assemblies may repeat a case, but they must agree on it."""
    cases: dict[str, _ModelCase] = {}
    for holder in reversed(holders):
        for name, components in holder.loads.items():
            key = fold(name)
            if key in overridden:
                continue
            if key in cases and cases[key].components != components:
                raise InputError(
                    embedment.identity.file,
                    f"the model holds two different loads named '{name}'",
                    "Keep one, on the assembly or the plate, or give that case in a load table.",
                    embedment.identity.id,
                )
            cases[key] = _ModelCase(name, components)
    return list(cases.values())
