"""Applies the project's settings to a modelled embedment, and to the concrete round it."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from bimcheck.catalog import find_steel
from bimcheck.detect.axes import Frame, local_axes
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.findings import Finding, OtherReading, assumption, doubt
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Element, Value
from bimcheck.settings import layers
from bimcheck.settings.layers import Values, combine, stated
from bimcheck.settings.project import Project
from bimcheck.settings.vocabulary import Settings
from bimcheck.specify.anchors import specify_anchor
from bimcheck.specify.as_drawn import length_doubts, with_drawn_sizes
from bimcheck.specify.draft import ANCHOR_KEYS, Measured
from bimcheck.specify.embedment import Anchor, Embedment, Identity
from bimcheck.specify.identity import host_names, identify
from bimcheck.specify.likeness import EmbedmentTypes
from bimcheck.specify.measured import DECIMALS, measure_anchor
from bimcheck.specify.patterns import PATTERN_KEYS, with_pattern
from bimcheck.units import PSI, UnitSystem

# A low strength for structural concrete, used where none is given.
ASSUMED_FC = 3000 * PSI
# These belong to a piece of concrete, and not to the embedment.
_CONCRETE_KEYS = ("fc", "lambda_")
_NOT_OF_EMBEDMENT = frozenset((*ANCHOR_KEYS, *_CONCRETE_KEYS, *PATTERN_KEYS))
# In mm. Rounding at an odd fraction keeps the anchors of a row together, even at half a mm.
_ROUNDING_OFFSET = 0.137


class Mix(NamedTuple):
    """The strength in MPa and the lightweight factor of one piece of concrete."""

    fc: Value
    lambda_: Value
    findings: tuple[Finding, ...]


class _Design(NamedTuple):
    """What all the embedments of one type share. The fields are as in `Embedment`."""

    anchors: tuple[Anchor, ...]
    settings: Settings
    values: Values
    findings: tuple[Finding, ...]


def _measure_plate(modelled: ModelledEmbedment) -> Values:
    """The settings that the model shows of the plate, and of how it sits on the concrete."""
    values: Values = {}
    is_let_in = modelled.gap < -JOINT
    if modelled.grouted or is_let_in:
        values["grout"] = Value(modelled.grouted, "measured")
    if modelled.gap > JOINT:
        values["stand_off"] = Value(round(modelled.gap, DECIMALS), "measured")
    if plate := modelled.plate:
        if plate.thickness:
            values["plate_thickness"] = Value(round(plate.thickness, DECIMALS), "measured")
        if steel := find_steel(plate.element.material, round(plate.thickness, 1)):
            values["plate_fy"] = Value(steel.fya, "model", steel.name)
    return values


def _plate_doubts(
    modelled: ModelledEmbedment, values: Values, units: UnitSystem
) -> Iterator[Finding]:
    """A doubt for a stated thickness or stand-off that the modelled plate contradicts."""
    if not modelled.plate:
        return
    if modelled.plate.thickness:
        yield from length_doubts(values, "plate_thickness", modelled.plate.thickness, units.show)
    if "stand_off" in values and abs(values["stand_off"].value - max(modelled.gap, 0.0)) > JOINT:
        yield from length_doubts(values, "stand_off", max(modelled.gap, 0.0), units.show)


def _screw_doubts(socket: Anchor, screw: Anchor, units: UnitSystem) -> Iterator[Finding]:
    """A doubt if a screw's steel is, or may be, weaker than its socket's, which is checked."""
    # An anchor has no futa of its own where its product's tested strengths are used.
    if "futa" not in screw.values or screw.futa >= socket.futa:
        return
    grade = screw.values.get("steel")
    if grade and grade.origin == screw.values["futa"].origin:
        name = str(grade.value)
        cure = f'steel = "{name}"'
        reading = OtherReading("With the screw's steel", settings=(("steel", name),))
    else:
        futa = units.show(screw.futa, "stress")
        name = f"a steel with futa {futa}"
        cure = f'futa = "{futa}" and fya = "{units.show(screw.fya, "stress")}"'
        strengths = (("futa", screw.futa), ("fya", screw.fya))
        reading = OtherReading("With the screw's strengths", settings=strengths)
    message = f"The screw is of {name}, which is weaker than the steel of its socket."
    if screw.values["futa"].origin == "assumed":
        message = "The screw's steel is not known, and may be weaker than that of its socket."
        reading = replace(reading, label=f"With {name}")
    yield doubt("screw-steel", message, cure, reading)


def _unless_settled(finding: Finding, settled: Values) -> Finding:
    """An element's finding, as a mere note if it is about keys that are now given."""
    # Only a finding whose cure is the diameter: a wrong count or spacing has the same code.
    is_of_diameter = finding.code == "size-differs" and finding.cure.startswith("diameter =")
    if is_of_diameter and "diameter" in settled:
        return replace(finding, status="pass", cure="")
    keys = {key for reading in finding.readings for key, _ in reading.settings}
    if keys and keys <= settled.keys():
        return replace(finding, readings=())
    return finding


def _unsettled_by_overrides(findings: Sequence[Finding], overrides: Values) -> list[Finding]:
    """Detection's findings, with a tube's as a mere note once its stress area is given."""
    if "stress_area" not in overrides:
        return list(findings)
    return [
        replace(finding, status="pass", cure="") if finding.code == "hollow-insert" else finding
        for finding in findings
    ]


def _in_rows(modelled: ModelledEmbedment, axes: Frame) -> ModelledEmbedment:
    """The embedment with its anchors in the order of their numbers: by local y, then by x."""
    shanks = modelled.shanks
    places = [axes.place(shank.point) for shank in shanks]
    keys = [(round(y + _ROUNDING_OFFSET), round(x + _ROUNDING_OFFSET)) for x, y in places]
    if keys == sorted(keys):
        return modelled
    order = sorted(range(len(keys)), key=keys.__getitem__)
    return modelled.with_shanks(tuple([shanks[index] for index in order]))


def _host_elements(modelled: ModelledEmbedment) -> list[Element]:
    """The host's element, if there is a host."""
    return [modelled.host.element] if modelled.host else []


def _plate_elements(modelled: ModelledEmbedment) -> list[Element]:
    """The plate's element, if there is a plate."""
    return [modelled.plate.element] if modelled.plate else []


def _stated_by_steel(modelled: ModelledEmbedment) -> Values:
    """The settings that an embedment's plate, its anchors and their assemblies state."""
    return stated(modelled.elements) if modelled.states_anything else {}


@lru_cache(maxsize=256)
def _stated_by_concrete(piece: Element) -> Values:
    """The settings that a piece of concrete and its assemblies state."""
    return stated([piece])


def _disagreements(anchors: Sequence[Element], overrides: Values) -> Iterator[Finding]:
    """A finding wherever anchors differ on a setting that holds for the whole embedment."""
    first_seen: Values = {}
    for anchor in anchors:
        for key, value in anchor.settings.items():
            if key in ANCHOR_KEYS or key in overrides:
                continue
            if first_seen.setdefault(key, value).value != value.value:
                name = key.rstrip("_")
                yield Finding(
                    code="bad-property",
                    message=f"Its anchors give different values for {name}.",
                    status="incomplete",
                    cure=f'{name} = "..."',
                )


def _assumptions(values: Values) -> Iterator[Finding]:
    """A finding for each value that an adapter had to assume."""
    for name, value in values.items():
        if value.origin == "assumed":
            yield assumption(f"{name} is not stated; {value.source}.", f'{name} = "..."')


def _mix_assumptions(fc: Value, lambda_: Value, units: UnitSystem) -> Iterator[Finding]:
    if fc.origin == "assumed":
        strength = units.show(fc.value, "stress")
        if fc.source:
            reason = f"{fc.source} may be a cube strength"
        else:
            reason = "The concrete's strength is not known"
        yield assumption(f"{reason}; {strength} was assumed.", f'fc = "{strength}"')
    if lambda_.origin == "assumed":
        message = (
            f"The concrete is lightweight by {lambda_.source}; lambda {lambda_.value} was assumed."
        )
        yield assumption(message, f"lambda = {lambda_.value}")


class Specifier:
    """Applies one project's settings to embedments.

    It remembers what it has settled, since a plant repeats a few designs many times.
    """

    def __init__(self, project: Project, units: UnitSystem) -> None:
        self.project = project
        self.units = units
        self._defaults = layers.defaults_of(project)
        self._overrides: dict[tuple[int, ...], Values] = {}
        self._anchors: dict[tuple[object, ...], Anchor] = {}
        self._settings: dict[tuple[object, ...], Settings] = {}
        self._types = EmbedmentTypes()
        self._designs: dict[Hashable, _Design] = {}
        tables = (project.defaults, *project.override)
        self._sets_joints = any("joints" in table.model_fields_set for table in tables)

    def overrides(self, names: Mapping[str, tuple[str, ...]]) -> Values:
        """The settings of the [[override]] tables that match an embedment's names."""
        if not self.project.override:
            return {}
        matching = layers.matching_overrides(self.project, names)
        if matching not in self._overrides:
            self._overrides[matching] = layers.overrides_of(self.project, matching)
        return self._overrides[matching]

    def joints(self, modelled: ModelledEmbedment, cast_units: set[str], source: str) -> str:
        """An embedment's `joints` setting, which detection needs before the others are applied."""
        of_steel = _stated_by_steel(modelled)
        of_host = _stated_by_concrete(modelled.host.element) if modelled.host else {}
        if not (self._sets_joints or "joints" in of_steel or "joints" in of_host):
            return "auto"
        given = combine(of_steel, of_host, self._defaults)
        if self._sets_joints:
            given = combine(self.overrides(identify(modelled, cast_units, source).names), given)
        if "joints" not in given:
            return "auto"
        return str(given["joints"].value)

    def embedment(
        self, modelled: ModelledEmbedment, identity: Identity, changes: Values | None = None
    ) -> Embedment:
        """A modelled embedment with its settings applied.

        `changes` win over everything; remedies are tried with them.
        """
        overrides = self.overrides(identity.names)
        if changes:
            overrides = combine(changes, overrides)
        modelled, pattern_findings = with_pattern(modelled, overrides, self.units)
        axes = local_axes(modelled)
        modelled = _in_rows(modelled, axes)
        schematic = identity.source != "model"
        key = (self._types.key(modelled), schematic, tuple(overrides.items()), *pattern_findings)
        design = self._designs.get(key)
        if design is None:
            design = self._design(modelled, overrides, schematic, pattern_findings)
            self._designs[key] = design
        return Embedment(
            identity=identity,
            modelled=modelled,
            axes=axes,
            anchors=design.anchors,
            settings=design.settings,
            values=design.values,
            findings=design.findings,
            changes=changes or {},
        )

    def _design(
        self,
        modelled: ModelledEmbedment,
        overrides: Values,
        schematic: bool,
        pattern_findings: Sequence[Finding],
    ) -> _Design:
        """The anchors, settings and findings of an embedment whose anchors are in their order."""
        parts = modelled.elements
        plate = _plate_elements(modelled)
        rods = parts[len(plate) :]
        host = _host_elements(modelled)
        fallbacks = combine(stated(host), self._defaults)
        anchors = self._anchors_of(modelled, overrides, fallbacks, schematic)

        measured = _measure_plate(modelled)
        own = combine(overrides, stated([*rods, *plate]))
        given = with_drawn_sizes(combine(own, measured, fallbacks), measured)
        values = {key: value for key, value in given.items() if key not in _NOT_OF_EMBEDMENT}

        findings = [*pattern_findings, *_unsettled_by_overrides(modelled.findings, overrides)]
        for anchor in dict.fromkeys(anchors):
            findings += anchor.findings
        findings += self._doubts_of_screws(modelled, anchors, overrides, fallbacks)
        findings += _disagreements(rods, overrides)
        for element in layers.with_assemblies([*parts, *host]):
            findings += [_unless_settled(finding, own) for finding in element.findings]
        if not schematic:
            findings += _plate_doubts(modelled, values, self.units)
        findings += _assumptions(values)
        return _Design(
            anchors=anchors,
            settings=self._settings_with(values),
            values=values,
            findings=tuple(dict.fromkeys(findings)),
        )

    def _settings_with(self, values: Values) -> Settings:
        """The built-in defaults, with these values in their place."""
        key = tuple((name, value.value) for name, value in values.items())
        if key not in self._settings:
            self._settings[key] = Settings().model_copy(update=dict(key))
        return self._settings[key]

    def _anchors_of(
        self, modelled: ModelledEmbedment, overrides: Values, fallbacks: Values, schematic: bool
    ) -> tuple[Anchor, ...]:
        """The anchor of each shank. `fallbacks` are the host's settings and the defaults."""
        plate = _plate_elements(modelled)
        given: dict[Element, Values] = {}
        anchors = []
        for shank in modelled.shanks:
            element = shank.element
            if element not in given:
                values = combine(overrides, stated([element, *plate]), fallbacks)
                given[element] = with_drawn_sizes(values, measured={})
            measured = measure_anchor(shank, schematic or modelled.is_bare_plate)
            if modelled.is_bare_plate:
                # The element is the plate, whose steel is not that of its anchors.
                measured = measured._replace(material="")
            anchors.append(self._anchor(measured, given[element]))
        return tuple(anchors)

    def _doubts_of_screws(
        self,
        modelled: ModelledEmbedment,
        anchors: Sequence[Anchor],
        overrides: Values,
        fallbacks: Values,
    ) -> Iterator[Finding]:
        """Compares each socket with the anchor that it would be if made of its screw's steel."""
        for shank, socket in zip(modelled.shanks, anchors, strict=True):
            futa = socket.values.get("futa")
            if shank.screw and futa and futa.origin != "override":
                measured = measure_anchor(shank, schematic=False)
                measured = measured._replace(material=shank.screw.material)
                given = combine(overrides, stated([shank.screw]), fallbacks)
                screw = self._anchor(measured, with_drawn_sizes(given, measured={}))
                yield from _screw_doubts(socket, screw, self.units)

    def _anchor(self, measured: Measured, given: Values) -> Anchor:
        key = (measured, *((name, value) for name, value in given.items() if name in ANCHOR_KEYS))
        if key not in self._anchors:
            self._anchors[key] = specify_anchor(measured, given, self.project, self.units)
        return self._anchors[key]

    def mix(self, embedment: Embedment, piece: Element) -> Mix:
        """The strength and weight of a piece of concrete that an embedment breaks out."""
        overrides = self.overrides({**embedment.identity.names, "host": host_names(piece)})
        of_piece = _stated_by_concrete(piece)
        of_steel = _stated_by_steel(embedment.modelled)
        given = combine(embedment.changes, overrides, of_steel, of_piece, self._defaults)
        fc = given.get("fc", Value(ASSUMED_FC, "assumed"))
        lambda_ = given.get("lambda_", Value(1.0, "standard"))
        # A general default of 1 does not make lightweight concrete heavy.
        if "lambda_" in of_piece and lambda_.origin == "default" and lambda_.value == 1:
            lambda_ = of_piece["lambda_"]
        findings = tuple(_mix_assumptions(fc, lambda_, self.units))
        return Mix(fc=fc, lambda_=lambda_, findings=findings)
