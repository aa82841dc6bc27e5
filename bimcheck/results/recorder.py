"""The entries of `results.json`, from which every other output is made."""

import math
from collections.abc import Mapping
from functools import lru_cache

from bimcheck.assessment.assessor import Assessment
from bimcheck.catalog import Head
from bimcheck.codes.calculation import dimension_of
from bimcheck.codes.check import Check
from bimcheck.codes.subject import Subject
from bimcheck.findings import Finding
from bimcheck.model import Value
from bimcheck.model.vectors import turned
from bimcheck.results.records import Record
from bimcheck.specify.embedment import Anchor
from bimcheck.units import FORMULA_UNITS, REPORT_UNITS, Dimension, UnitSystem

_DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys(
        ("diameter", "hef", "hook_length", "stretch_length", "thickness", "cover"), "length"
    ),
    **dict.fromkeys(
        ("lever_arm", "stand_off", "plate_thickness", "lug_weld", "reinforcement_bar"), "length"
    ),
    **dict.fromkeys(("reinforcement_distance", "reinforcement_length"), "length"),
    **dict.fromkeys(
        ("stress_area", "bearing_area", "tension_reinforcement", "shear_reinforcement"), "area"
    ),
    **dict.fromkeys(
        ("fya", "futa", "fc", "ec", "grout_fc", "plate_fy", "weld_strength", "reinforcement_fy"),
        "stress",
    ),
}
# These decide every result, so they are listed even where nobody has set them.
_ALWAYS_SHOWN = (
    "cracked",
    "supplementary_reinforcement",
    "edge_reinforcement",
    "load_factors",
    "distribution",
    "cover",
)


def _input(key: str, value: Value, units: UnitSystem) -> Record:
    plain, unit = value.value, ""
    if key in _DIMENSIONS:
        plain, unit = plain / units.sizes[_DIMENSIONS[key]], units.labels[_DIMENSIONS[key]]
    elif isinstance(plain, Head):
        plain = f"{units.show(plain.width)} wide, {units.show(plain.thickness)} thick"
    elif isinstance(plain, tuple):
        plain = " x ".join(map(units.show, plain))
    return {"value": plain, "unit": unit, "origin": value.origin, "source": value.source}


@lru_cache(maxsize=4096)
def _inputs(values: tuple[tuple[str, Value], ...], units: str) -> Record:
    return {key.rstrip("_"): _input(key, value, REPORT_UNITS[units]) for key, value in values}


def finding_record(finding: Finding) -> Record:
    return {
        "code": finding.code,
        "message": finding.message
        + (f" To settle it: {finding.cure}" if finding.cure and finding.status != "pass" else ""),
        "status": finding.status,
        "cure": finding.cure,
    }


class _Scales(dict[str, float]):
    """From the units of the formulas to those of the report, by symbol."""

    def __init__(self, source: UnitSystem, target: UnitSystem) -> None:
        self.source, self.target = source, target

    def __missing__(self, symbol: str) -> float:
        dimension = dimension_of(symbol)
        return self.setdefault(symbol, self.source.sizes[dimension] / self.target.sizes[dimension])


class Recorder:
    def __init__(self, formula_units: str, report_units: str) -> None:
        self.name, self.units = report_units, REPORT_UNITS[report_units]
        self._scales = _Scales(FORMULA_UNITS[formula_units], self.units)
        self._anchor_inputs: dict[Anchor, Record] = {}

    def _length(self, value: float | None) -> float | None:
        return None if value is None or math.isinf(value) else value / self.units.sizes["length"]

    def _check(self, check: Check) -> Record:
        size, scales = self.units.sizes[check.dimension], self._scales
        values: Mapping[str, float] = check.working.values or {}
        return {
            "id": check.id,
            "clause": check.clause,
            "case": check.case,
            "ok": bool(check.ok),
            "nominal": None if check.nominal is None else check.nominal / size,
            "design": None if check.design is None else check.design / size,
            "demand": None if check.demand is None else check.demand / size,
            "ratio": check.ratio,
            "unit": self.units.labels[check.dimension],
            "note": check.note,
            "values": {symbol: value * scales[symbol] for symbol, value in values.items()},
        }

    def _anchors(self, assessment: Assessment) -> list[Record]:
        embedment, subject, length = (
            assessment.embedment,
            assessment.subject,
            self.units.sizes["length"],
        )
        checked = dict(zip(assessment.seated, subject.anchors if subject else (), strict=True))
        found = []
        for index, (shank, anchor) in enumerate(
            zip(embedment.modelled.shanks, embedment.anchors, strict=True)
        ):
            if anchor not in self._anchor_inputs:
                self._anchor_inputs[anchor] = _inputs(tuple(anchor.values.items()), self.name)
            found.append(
                {
                    "position": [value / length for value in shank.point],
                    "kind": anchor.kind,
                    "diameter": anchor.diameter / length,
                    "hef": checked.get(index, anchor).hef / length
                    if embedment.modelled.host
                    else None,
                    "seated": index in checked if subject else shank.seated,
                    "inputs": self._anchor_inputs[anchor],
                }
            )
        return found

    def _geometry(self, assessment: Assessment) -> Record:
        subject, shanks = assessment.subject, assessment.embedment.modelled.shanks
        if subject:
            spacing = subject.site.spacings[0][0] if subject.site.spacings else None
        else:
            spacing = min(
                (math.dist(a.point, b.point) for i, a in enumerate(shanks) for b in shanks[:i]),
                default=None,
            )
        return {
            "edge_min": self._length(min(subject.site.edge_distances) if subject else None),
            "spacing_min": self._length(spacing),
            "thickness": self._length(min(subject.site.thicknesses) if subject else None),
        }

    def _forces(self, assessment: Assessment, subject: Subject, anchors: list[Record]) -> None:
        """Adds each anchor's force in the governing case, as Vx, Vy and N in the local axes."""
        forces, case = assessment.verdict.forces, assessment.verdict.governing_case
        if forces is not None:
            size, angle = self.units.sizes["force"], subject.site.angle
            for index, (x, y), n in zip(
                assessment.seated,
                forces.shear[case].tolist(),
                forces.tension[case].tolist(),
                strict=True,
            ):
                vx, vy = turned((x, y), angle)
                anchors[index]["force"] = {
                    "case": forces.names[case],
                    "N": n / size,
                    "Vx": vx / size,
                    "Vy": vy / size,
                }

    def record(self, assessment: Assessment) -> Record:
        embedment, verdict = assessment.embedment, assessment.verdict
        identity, axes, host = embedment.identity, embedment.axes, embedment.modelled.host
        governing = verdict.governing
        standard = {
            key: Value(getattr(embedment.settings, key), "standard") for key in _ALWAYS_SHOWN
        }
        anchors = self._anchors(assessment)
        if assessment.subject:
            self._forces(assessment, assessment.subject, anchors)
        return {
            "id": identity.id,
            "mark": identity.mark,
            "status": verdict.status,
            "ratio": governing and governing.ratio,
            "governing": governing and governing.id,
            "ductile": dict(verdict.ductile),
            "file": identity.file,
            "source": identity.source,
            "storey": identity.storey,
            "host": host.element.name if host else None,
            "elements": list(dict.fromkeys(element.id for element in embedment.modelled.elements)),
            "axes": {
                "origin": [self._length(v) for v in axes.origin],
                "x": list(axes.x_axis),
                "y": list(axes.y_axis),
                "z": list(axes.normal),
            },
            "anchors": anchors,
            "geometry": self._geometry(assessment),
            "inputs": _inputs(tuple({**standard, **assessment.values}.items()), self.name),
            "checks": [self._check(check) for check in verdict.checks],
            "findings": [finding_record(finding) for finding in verdict.findings],
            "remedies": [],
        }
