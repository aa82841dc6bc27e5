"""Turns an assessment into its entry of `results.json`, from which every other output is made."""

import itertools
import math
from functools import lru_cache
from operator import attrgetter

from bimcheck.assessment.assessment import Allowable, Assessment
from bimcheck.catalog import Head
from bimcheck.codes.calculation import Scheme
from bimcheck.codes.check import Check
from bimcheck.findings import Finding
from bimcheck.loads.cases import MOMENT_XY, SHEAR_XY, N, T
from bimcheck.model import Value
from bimcheck.model.vectors import turned
from bimcheck.results.bar_groups import bar_records
from bimcheck.results.conversion import Converter, converter
from bimcheck.results.flexure import flexure_record
from bimcheck.results.records import (
    CURE_PREFIX,
    AllowableRecord,
    AnchorRecord,
    AxesRecord,
    CheckRecord,
    EmbedmentRecord,
    FindingRecord,
    GeometryRecord,
    InputRecord,
    InputRecords,
    LoadRecord,
)
from bimcheck.specify.embedment import Anchor, Embedment
from bimcheck.support.plain import fields_of
from bimcheck.units import REPORT_UNITS, Dimension, UnitSystem

# The inputs that have a unit; the others are words, flags and pure numbers.
_INPUT_DIMENSIONS: dict[str, Dimension] = {
    "cover": "length",
    "development_length": "length",
    "diameter": "length",
    "far_edge": "length",
    "hef": "length",
    "hook_length": "length",
    "lever_arm": "length",
    "lug_weld": "length",
    "plate_thickness": "length",
    "reinforcement_bar": "length",
    "reinforcement_distance": "length",
    "reinforcement_length": "length",
    "small_opening": "length",
    "stand_off": "length",
    "stretch_length": "length",
    "thickness": "length",
    "bearing_area": "area",
    "shear_reinforcement": "area",
    "stress_area": "area",
    "tension_reinforcement": "area",
    "anchor_stiffness": "stiffness",
    "bed_modulus": "bed modulus",
    "ec": "stress",
    "fc": "stress",
    "futa": "stress",
    "fya": "stress",
    "grout_fc": "stress",
    "plate_fy": "stress",
    "reinforcement_fy": "stress",
    "weld_strength": "stress",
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
_BY_EDGE = Value("by edge", "measured", "the modelled bars")
_always_shown = attrgetter(*_ALWAYS_SHOWN)
# A `Value` as a tuple, which is quicker to hash and to compare.
_value_fields = fields_of(Value)


def _input_record(key: str, setting: Value, units: UnitSystem) -> InputRecord:
    value = setting.value
    unit = ""
    if dimension := _INPUT_DIMENSIONS.get(key):
        value = value / units.sizes[dimension]
        unit = units.labels[dimension]
    elif isinstance(value, Head):
        value = f"{units.show(value.width)} wide, {units.show(value.thickness)} thick"
    elif isinstance(value, tuple):
        value = " x ".join(map(units.show, value))
    return {"value": value, "unit": unit, "origin": setting.origin, "source": setting.source}


@lru_cache(maxsize=4096)
def _input_records(settings: tuple[tuple[str, Value], ...], report_units: str) -> InputRecords:
    """Equal settings give the very same dictionary, by which the report groups like anchors."""
    units = REPORT_UNITS[report_units]
    # A setting whose name is a keyword of Python, such as lambda, has a trailing underscore.
    return {key.rstrip("_"): _input_record(key, setting, units) for key, setting in settings}


def _finding_record(finding: Finding) -> FindingRecord:
    message = finding.message
    if finding.cure and finding.status != "pass":
        message += CURE_PREFIX + finding.cure
    return {
        "code": finding.code,
        "message": message,
        "status": finding.status,
        "cure": finding.cure,
    }


class Recorder:
    """Makes the records of embedments, in the report's units. Both units are "us" or "si"."""

    def __init__(self, formula_units: str, report_units: str) -> None:
        self._units_name = report_units
        self._units = REPORT_UNITS[report_units]
        self._length_size = self._units.sizes["length"]
        self._formula_units = formula_units
        self._converters: dict[Scheme, Converter] = {}
        # Like embedments share their checks of lengths, and so the records of those. By the id() of
        # the check, which is kept too so that no other object can take that id.
        self._length_checks: dict[int, tuple[Check, CheckRecord]] = {}
        # By an anchor as specified and as checked, the fields that do not depend on its place.
        self._anchor_fields: dict[tuple[Anchor, Anchor | None], AnchorRecord] = {}
        self._own_inputs: dict[tuple[object, ...], InputRecords] = {}

    def record(self, assessment: Assessment) -> EmbedmentRecord:
        """An embedment's record, as yet without a grid reference, remedies, changes or waiver."""
        embedment = assessment.embedment
        verdict = assessment.verdict
        identity = embedment.identity
        host = embedment.modelled.host
        governing = verdict.governing
        anchors = self._anchors(assessment)
        self._add_forces(assessment, anchors)
        record: EmbedmentRecord = {
            "id": identity.id,
            "mark": identity.mark,
            "status": verdict.status,
            "ratio": governing.ratio if governing else None,
            "governing": governing.id if governing else None,
            "ductile": dict(verdict.ductile),
            "file": identity.file,
            "source": identity.source,
            "storey": identity.storey,
            "grid": None,
            "host": host.element.name if host else None,
            "elements": list({element.id: None for element in embedment.modelled.elements}),
            "axes": self._axes(embedment),
            "anchors": anchors,
            "geometry": self._geometry(assessment),
            "inputs": self._inputs(assessment),
            "checks": [
                self._length_check(check) if check.dimension == "length" else self._check(check)
                for check in verdict.checks
            ],
            "findings": [_finding_record(finding) for finding in verdict.findings],
            "remedies": [],
            "load": self._load(assessment),
        }
        self._add_optional_fields(assessment, record)
        return record

    def _add_optional_fields(self, assessment: Assessment, record: EmbedmentRecord) -> None:
        subject = assessment.subject
        if assessment.allowable:
            record["allowable"] = self._allowable(assessment.allowable)
        if subject and subject.bar_uses:
            record["bars"] = bar_records(subject, self._units)
        if flexure := assessment.flexure:
            record["flexible_plate"] = flexure_record(flexure, assessment.seated, self._units)

    def _allowable(self, allowable: Allowable) -> AllowableRecord:
        force = self._units.sizes["force"]
        return {
            "N": allowable.tension / force,
            "V": allowable.shear / force,
            "Mx": allowable.moment_x / force / self._length_size,
            "My": allowable.moment_y / force / self._length_size,
            "greatest_sum": allowable.greatest_sum,
            "rule": allowable.rule,
            "covers_plate": allowable.covers_plate,
            "status": allowable.outcome.status,
            "remark": allowable.outcome.cause,
        }

    def _length(self, value: float) -> float | None:
        """A length in the report's units; None if it is infinite, as when there is no edge."""
        if math.isinf(value):
            return None
        return value / self._length_size

    def _axes(self, embedment: Embedment) -> AxesRecord:
        axes = embedment.axes
        return {
            "origin": [value / self._length_size for value in axes.origin],
            "x": list(axes.x_axis),
            "y": list(axes.y_axis),
            "z": list(axes.normal),
        }

    def _inputs(self, assessment: Assessment) -> InputRecords:
        shown = _always_shown(assessment.embedment.settings)
        given = assessment.values
        key = (shown, tuple(given), *map(_value_fields, given.values()))
        inputs = self._own_inputs.get(key)
        if inputs is None:
            pairs = zip(_ALWAYS_SHOWN, shown, strict=True)
            values = {name: Value(value, "standard") for name, value in pairs} | given
            if assessment.embedment.settings.reinforcement == "model":
                values["edge_reinforcement"] = given.get("edge_reinforcement", _BY_EDGE)
            inputs = self._own_inputs[key] = _input_records(tuple(values.items()), self._units_name)
        return inputs

    def _anchors(self, assessment: Assessment) -> list[AnchorRecord]:
        embedment = assessment.embedment
        subject = assessment.subject
        has_host = bool(embedment.modelled.host)
        size = self._length_size
        as_checked: dict[int, Anchor] = {}
        if subject:
            as_checked = dict(zip(assessment.seated, subject.anchors, strict=True))
        records: list[AnchorRecord] = []
        pairs = zip(embedment.modelled.shanks, embedment.anchors, strict=True)
        for index, (shank, anchor) in enumerate(pairs):
            key = (anchor, as_checked.get(index, anchor) if has_host else None)
            record = (self._anchor_fields.get(key) or self._add_anchor_fields(*key)).copy()
            x, y, z = shank.point
            record["position"] = [x / size, y / size, z / size]
            record["seated"] = index in as_checked if subject else shank.seated
            records.append(record)
        return records

    def _add_anchor_fields(self, anchor: Anchor, checked: Anchor | None) -> AnchorRecord:
        """A record for like anchors to copy. `checked` is None without concrete."""
        fields: AnchorRecord = {
            "position": [],
            "kind": anchor.kind,
            "diameter": anchor.diameter / self._length_size,
            # Rounded, so that 12 in does not come back from mm as 11.999999999999998.
            "hef": round(checked.hef / self._length_size, 10) if checked else None,
            "seated": False,
            "inputs": _input_records(tuple(anchor.values.items()), self._units_name),
        }
        self._anchor_fields[anchor, checked] = fields
        return fields

    def _add_forces(self, assessment: Assessment, anchors: list[AnchorRecord]) -> None:
        """Gives each seated anchor its force in the governing case, if forces were computed."""
        forces = assessment.verdict.forces
        if forces is None or not assessment.subject:
            return
        case = assessment.verdict.governing_case
        angle = assessment.subject.site.angle
        size = self._units.sizes["force"]
        name = forces.names[case]
        shears = forces.shear[case].tolist()
        tensions = forces.tension[case].tolist()
        for index, shear, tension in zip(assessment.seated, shears, tensions, strict=True):
            shear_x, shear_y = turned(shear, angle)
            anchors[index]["force"] = {
                "case": name,
                "N": tension / size,
                "Vx": shear_x / size,
                "Vy": shear_y / size,
            }

    def _load(self, assessment: Assessment) -> LoadRecord | None:
        """The governing case, turned back from the frame of the site to the local axes."""
        forces = assessment.verdict.forces
        if forces is None or not assessment.subject:
            return None
        case = assessment.verdict.governing_case
        angle = assessment.subject.site.angle
        # Adding zero turns -0.0 into 0.0.
        load = (forces.applied[case] / self._units.sizes["force"] + 0.0).tolist()
        shear_x, shear_y = turned(load[SHEAR_XY], angle)
        moment_x, moment_y = turned(load[MOMENT_XY], angle)
        return {
            "case": forces.names[case],
            "N": load[N],
            "Vx": shear_x,
            "Vy": shear_y,
            "Mx": moment_x / self._length_size,
            "My": moment_y / self._length_size,
            "T": load[T] / self._length_size,
            "source": forces.sources[case] if forces.sources else "",
        }

    def _geometry(self, assessment: Assessment) -> GeometryRecord:
        if not assessment.subject:
            points = [shank.point for shank in assessment.embedment.modelled.shanks]
            spacings = itertools.starmap(math.dist, itertools.combinations(points, 2))
            spacing = min(spacings, default=math.inf)
            return {"edge_min": None, "spacing_min": self._length(spacing), "thickness": None}
        site = assessment.subject.site
        return {
            "edge_min": self._length(min(site.edge_distances)),
            "spacing_min": self._length(site.least_spacing),
            "thickness": self._length(min(site.thicknesses)),
        }

    def _length_check(self, check: Check) -> CheckRecord:
        known = self._length_checks.get(id(check))
        if known is None:
            known = self._length_checks[id(check)] = (check, self._check(check))
        return known[1]

    def _check(self, check: Check) -> CheckRecord:
        size = self._units.sizes[check.dimension]
        scheme, doubles = check.working
        converted = self._converters.get(scheme) or self._add_converter(scheme)
        return {
            "id": check.id,
            "clause": check.clause,
            "case": check.case,
            "ok": bool(check.ok),
            "nominal": None if check.nominal is None else check.nominal / size,
            "design": None if check.design is None else check.design / size,
            "demand": None if check.demand is None else check.demand / size,
            "ratio": check.ratio,
            "unit": self._units.labels[check.dimension],
            "note": check.note,
            "values": converted(doubles),
        }

    def _add_converter(self, scheme: Scheme) -> Converter:
        self._converters[scheme] = converter(scheme.symbols, self._formula_units, self._units_name)
        return self._converters[scheme]
