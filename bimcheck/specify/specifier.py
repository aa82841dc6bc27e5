"""Applies the project's settings to what was measured."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from bimcheck.catalog import Head, find_steel
from bimcheck.detect.axes import local_axes
from bimcheck.detect.modelled import Bearing, ModelledEmbedment, Shank
from bimcheck.findings import Finding, assumption
from bimcheck.geometry.concrete import JOINT
from bimcheck.model import Element, Value, words
from bimcheck.settings import layers
from bimcheck.settings.layers import Values, combine, stated
from bimcheck.settings.project import Project
from bimcheck.settings.vocabulary import Settings
from bimcheck.specify.anchors import ANCHOR_KEYS, AnchorSpecifier, Measured
from bimcheck.specify.embedment import Anchor, Embedment, Identity
from bimcheck.specify.identity import host_names, identify
from bimcheck.units import PSI, UnitSystem

ASSUMED_FC = 3000 * PSI
_CONCRETE_KEYS = ("fc", "lambda_")


class Mix(NamedTuple):
    """The concrete of one piece."""

    fc: Value
    lambda_: Value
    findings: tuple[Finding, ...]


@lru_cache(maxsize=1024)
def _rounded(head: Head | None) -> Head | None:
    return head and Head(round(head.width, 4), round(head.thickness, 4), round(head.area, 3))


def _disagreements(anchors: list[Element], settled: Values) -> Iterator[Finding]:
    """A key that holds for the whole embedment must be the same on all anchors that state it."""
    first: Values = {}
    for key, value in (item for anchor in anchors for item in anchor.settings.items()):
        shared = key not in ANCHOR_KEYS and key not in settled
        if shared and first.setdefault(key, value).value != value.value:
            name = key.rstrip("_")
            message = f"Its anchors give different values for {name}."
            yield Finding("bad-property", message, "incomplete", f'{name} = "..."')


class Specifier:
    """Remembers what it has settled, since a plant repeats a few designs many times."""

    def __init__(self, project: Project, units: UnitSystem) -> None:
        self.project, self.units = project, units
        self._defaults = layers.defaults_of(project)
        self._overrides: dict[tuple[int, ...], Values] = {}
        self._anchors: dict[tuple[object, ...], Anchor] = {}
        self._settings: dict[tuple[object, ...], Settings] = {}
        overrides = (project.defaults, *project.override)
        self._sets_joints = any("joints" in each.model_fields_set for each in overrides)

    def overrides(self, names: Mapping[str, tuple[str, ...]]) -> Values:
        matching = layers.matching_overrides(self.project, names)
        if matching not in self._overrides:
            self._overrides[matching] = layers.overrides_of(self.project, matching)
        return self._overrides[matching]

    def joints(self, modelled: ModelledEmbedment, cast_units: set[str], source: str) -> str:
        hosts = [modelled.host.element] if modelled.host else []
        given = combine(stated(modelled.elements), stated(hosts), self._defaults)
        if self._sets_joints:
            given = combine(self.overrides(identify(modelled, cast_units, source).names), given)
        return str(given["joints"].value) if "joints" in given else "auto"

    def embedment(
        self, modelled: ModelledEmbedment, identity: Identity, changes: Values | None = None
    ) -> Embedment:
        """`changes` win over everything; remedies are tried with them."""
        axes = local_axes(modelled)
        order = sorted(
            modelled.shanks,
            key=lambda s: tuple(round(v + 0.137) for v in axes.place(s.point)[::-1]),
        )
        modelled = replace(modelled, shanks=tuple(order))
        above = (
            combine(changes, self.overrides(identity.names))
            if changes
            else self.overrides(identity.names)
        )
        parts = modelled.elements
        plate = [modelled.plate.element] if modelled.plate else []
        hosts = [modelled.host.element] if modelled.host else []
        below = combine(stated(hosts), self._defaults)
        schematic = identity.source != "model"
        known: dict[Element, Values] = {}
        anchors = []
        for shank in modelled.shanks:
            if shank.element not in known:
                known[shank.element] = combine(above, stated([shank.element, *plate]), below)
            anchors.append(self._anchor(shank, known[shank.element], schematic))

        given = combine(
            above, stated([*parts[len(plate) :], *plate]), self._measured(modelled), below
        )
        values = {
            k: v for k, v in given.items() if k not in ANCHOR_KEYS and k not in _CONCRETE_KEYS
        }
        key = tuple((name, value.value) for name, value in values.items())
        if key not in self._settings:
            self._settings[key] = Settings().model_copy(update=dict(key))
        findings = [
            *modelled.findings,
            *(f for anchor in dict.fromkeys(anchors) for f in anchor.findings),
        ]
        findings += _disagreements(parts[len(plate) :], above)
        findings += [f for each in layers.with_assemblies([*parts, *hosts]) for f in each.findings]
        findings += [
            assumption(f"{name} is not stated; {value.source}.", f'{name} = "..."')
            for name, value in values.items()
            if value.origin == "assumed"
        ]
        return Embedment(
            identity,
            modelled,
            axes,
            tuple(anchors),
            self._settings[key],
            values,
            tuple(dict.fromkeys(findings)),
        )

    def _anchor(self, shank: Shank, given: Values, schematic: bool) -> Anchor:
        bearing = shank.bearing
        if bearing and (head := _rounded(bearing.head)):
            bearing = Bearing(round(bearing.depth, 3), head, _rounded(bearing.washer))
        element = shank.element
        names = element.words + (f" | {element.assembly.name}" if element.assembly else "")
        measured = Measured(
            round(shank.diameter, 3),
            round(shank.tip, 3),
            bearing,
            round(shank.hook, 3),
            shank.welded and not schematic,
            element.material,
            words.anchor_kind(names),
            schematic,
        )
        key = (measured, *(item for item in given.items() if item[0] in ANCHOR_KEYS))
        if key not in self._anchors:
            self._anchors[key] = AnchorSpecifier(measured, given, self.project, self.units).anchor()
        return self._anchors[key]

    def _measured(self, modelled: ModelledEmbedment) -> Values:
        values: Values = {}
        if modelled.grouted or modelled.gap < -JOINT:
            values["grout"] = Value(modelled.grouted, "measured")
        if modelled.gap > JOINT:
            values["stand_off"] = Value(round(modelled.gap, 3), "measured")
        if plate := modelled.plate:
            if plate.thickness:
                values["plate_thickness"] = Value(round(plate.thickness, 3), "measured")
            if steel := find_steel(plate.element.material, round(plate.thickness, 1)):
                values["plate_fy"] = Value(steel.fya, "model", steel.name)
        return values

    def mix(self, embedment: Embedment, piece: Element) -> Mix:
        """The strength and weight of a piece of concrete that an embedment breaks out."""
        names = {**embedment.identity.names, "host": host_names(piece)}
        own = stated([piece])
        given = combine(
            self.overrides(names), stated(embedment.modelled.elements), own, self._defaults
        )
        fc = given.get("fc", Value(ASSUMED_FC, "assumed"))
        lambda_ = given.get("lambda_", Value(1.0, "standard"))
        # A general default of 1 does not make lightweight concrete heavy.
        if "lambda_" in own and lambda_.origin == "default" and lambda_.value == 1:
            lambda_ = own["lambda_"]
        findings = []
        strength = self.units.show(fc.value, "stress")
        if fc.origin == "assumed":
            why = (
                f"{fc.source} may be a cube strength"
                if fc.source
                else "The concrete's strength is not known"
            )
            findings.append(assumption(f"{why}; {strength} was assumed.", f'fc = "{strength}"'))
        if lambda_.origin == "assumed":
            message = (
                f"The concrete is lightweight by {lambda_.source}; lambda {lambda_.value} was "
                "assumed."
            )
            findings.append(assumption(message, f"lambda = {lambda_.value}"))
        return Mix(fc, lambda_, tuple(findings))
