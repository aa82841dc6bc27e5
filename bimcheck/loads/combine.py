"""Load combinations over unfactored cases."""

import itertools

import numpy as np

from bimcheck.errors import InputError
from bimcheck.loads.cases import EARTHQUAKE, SUSTAINED, TOTAL, Loads, V, fold
from bimcheck.model import Array
from bimcheck.settings.project import Cases, Project, glob_matches

_MOST_REVERSIBLE = 8


def is_listed(patterns: tuple[str, ...], case: str) -> bool:
    return glob_matches(tuple(map(fold, patterns)), [fold(case)])


def with_parts(loads: Loads, cases: Cases) -> Loads:
    """Fills in the sustained and earthquake parts from what the project says of each case."""
    if not (cases.sustained or cases.earthquake):
        return loads
    values = loads.values.copy()
    for part, patterns in ((SUSTAINED, cases.sustained), (EARTHQUAKE, cases.earthquake)):
        if patterns:
            listed = np.array([is_listed(patterns, name) for name in loads.names])
            if part == SUSTAINED and loads.direct is not None:
                for case in np.flatnonzero(listed & ~np.isnan(loads.direct[:, 0, 0])):
                    raise InputError(
                        "the project file",
                        f"case '{loads.names[case]}' has forces on single anchors, which cannot "
                        "have a sustained part",
                        "Give this case as a load on the whole embedment.",
                        "[cases] sustained",
                    )
            missing = np.isnan(values[:, part, 0])
            values[missing, part] = (values[:, TOTAL] * listed[:, None])[missing]
    return Loads(loads.names, values, loads.direct)


def combined(loads: Loads, project: Project) -> Loads:
    if not (project.combination or project.cases.reversible):
        return loads
    index = {fold(name): i for i, name in enumerate(loads.names)}
    recipes = [
        (
            c.name,
            {
                index[fold(case)]: factor
                for case, factor in c.factors.items()
                if fold(case) in index
            },
        )
        for c in project.combination
    ]
    used = {case for _, factors in recipes for case in factors}
    recipes += [(name, {i: 1.0}) for i, name in enumerate(loads.names) if i not in used]
    names, weights = [], []
    for name, factors in recipes:
        reversible = [i for i in factors if is_listed(project.cases.reversible, loads.names[i])]
        if len(reversible) > _MOST_REVERSIBLE:
            raise InputError(
                "the project file",
                f"more than {_MOST_REVERSIBLE} reversible cases",
                "Split the combination.",
                f"combination '{name}'",
            )
        for signs in itertools.product((1, -1), repeat=len(reversible)) if factors else ():
            row = np.zeros(len(loads.names))
            row[list(factors)] = list(factors.values())
            row[reversible] *= signs
            senses = " ".join(
                f"{'+' if sign > 0 else '-'}{loads.names[i]}"
                for i, sign in zip(reversible, signs, strict=True)
            )
            names.append(f"{name} ({senses})" if senses else name)
            weights.append(row)
    matrix = np.array(weights)

    def mix(values: Array, by: Array) -> Array:
        return np.asarray(np.tensordot(by, np.nan_to_num(values), axes=1))

    values = mix(loads.values, matrix)
    # Shears of unknown direction cannot be trusted to cancel.
    values[..., V] = mix(np.abs(loads.values[..., V]), np.abs(matrix))
    values[mix(np.isnan(loads.values) * 1.0, np.abs(matrix)) > 0] = np.nan
    direct = None
    if loads.direct is not None:
        is_direct = ~np.isnan(loads.direct[:, 0, 0])
        has_direct, has_whole = (np.abs(matrix) @ which > 0 for which in (is_direct, ~is_direct))
        if (has_direct & has_whole).any():
            name = names[int((has_direct & has_whole).argmax())]
            raise InputError(
                "the project file",
                "forces on single anchors are mixed with loads on the plate",
                "Give all its cases in one form.",
                f"combination '{name}'",
            )
        direct = mix(loads.direct, matrix)
        direct[~has_direct] = np.nan
    return Loads(tuple(names), values, direct)
