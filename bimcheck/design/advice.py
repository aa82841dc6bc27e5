"""An embedment's remedies, as its record and its findings give them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from bimcheck.assessment.assessor import Assessment, Assessor
from bimcheck.assessment.plugin_checks import with_plugins
from bimcheck.design.remedies import Remedy, Solver
from bimcheck.findings import STATUSES, Finding
from bimcheck.loads.cases import Loads
from bimcheck.results.records import NO_REMEDY, Record
from bimcheck.specify.embedment import Embedment
from bimcheck.units import UnitSystem


def _record(remedy: Remedy, harm: str, units: UnitSystem) -> Record:
    def written(value: Any, unit: str) -> Any:
        size = units.sizes["area" if unit.endswith("²") else "length"]
        return value if isinstance(value, bool) else f"{value / size:.10g} {unit.replace('²', '2')}"

    unit = units.labels[remedy.dimension]
    settings = {key: written(value, units.labels["length"]) for key, value in remedy.also.items()}
    return {
        "key": remedy.key,
        "value": round(remedy.value / units.sizes[remedy.dimension], 9),
        "unit": unit,
        "message": remedy.words + harm,
        "settings": {}
        if remedy.direction
        else {remedy.key: written(remedy.value, unit), **settings},
        "direction": remedy.direction and list(remedy.direction),
    }


def advise(
    assessment: Assessment,
    assessor: Assessor,
    loads: Mapping[str, Loads | None],
    assessor_with: Callable[[Embedment], Assessor],
    units: str,
) -> tuple[Assessment, list[Record]]:
    """`loads` are by id. `assessor_with` has the same surroundings, but one embedment changed."""
    embedment, verdict, specifier = assessment.embedment, assessment.verdict, assessor.specifier
    if assessment.subject is None:
        return assessment, []

    def check(each: Embedment, by: Assessor = assessor) -> Assessment:
        return with_plugins(by.assess(each, loads[each.identity.id]))

    def harm(remedy: Remedy) -> str:
        """A deeper or moved anchor takes concrete from its neighbours."""
        if remedy.key not in ("hef", "move"):
            return ""
        trial, around = remedy.applied(embedment, specifier), assessor.neighbour_index
        others = [around.embedments[i] for i in around.around(trial)[0]]
        after = assessor_with(trial) if others else assessor
        statuses = ((e, check(e).verdict.status, check(e, after).verdict.status) for e in others)
        return "".join(
            f" But {other.identity.id} would go from {old} to {new}."
            for other, old, new in statuses
            if STATUSES.index(new) < STATUSES.index(old)
        )

    solver = Solver(assessment, assessment.subject, specifier, check, units)
    if cures := solver.cures():
        return assessment, [_record(remedy, harm(remedy), specifier.units) for remedy in cures]
    message = (
        "No single change of depth, head, diameter, place or reinforcement is enough to cure it."
    )
    if reliefs := solver.reliefs():
        message += " Each of these meets the loads, but leaves it non-ductile. "
        message += " ".join(remedy.words + harm(remedy) for remedy in reliefs)
    findings = (*verdict.findings, Finding(NO_REMEDY, message))
    return replace(assessment, verdict=replace(verdict, findings=findings)), []
