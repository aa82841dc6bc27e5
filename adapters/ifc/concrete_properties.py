"""The strength, the weight and the precast unit that an IFC file states for concrete."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from bimcheck.findings import Finding, OtherReading
from bimcheck.model import Element, Value, words
from bimcheck.settings import layers as settings_layers

from .elements import ElementInfo
from .materials import Material, MaterialSet
from .properties import StandardProperties

# The factor for all-lightweight concrete, the lowest, since a model does not say which kind it is.
_ASSUMED_LAMBDA = 0.75
# In kg/m³. The upper limit is ACI 318's 135 lb/ft³; a figure below the lower is in another unit.
_MIN_LIGHTWEIGHT_DENSITY = 800
_MAX_LIGHTWEIGHT_DENSITY = 2160.0
# Strengths within this share of each other are one grade, rounded in different units.
_SAME_STRENGTH = 0.03

_BY_CLASS = Finding(
    "concrete-by-class",
    "Nothing names the host's material; it was taken for concrete by its class.",
    cure='[[classify]] with as = "ignore", if it is not',
)


class _ChosenStrength(NamedTuple):
    """The fc that counts, and a finding if the file states another too."""

    fc: Value
    findings: tuple[Finding, ...] = ()


def concrete_element(
    info: ElementInfo, materials: list[Material], properties: StandardProperties, by_class: bool
) -> Element:
    """The element with the strength and weight of the piece that is made of these materials."""
    element = info.element
    settings = dict(element.settings)
    findings = element.findings
    strength = _strength(info, materials, properties)
    if strength and not _is_overruled(strength.fc, element):
        settings["fc"] = strength.fc
        findings += strength.findings
    if evidence := _lightweight_evidence(element, materials, properties):
        settings.setdefault("lambda_", Value(_ASSUMED_LAMBDA, "assumed", evidence))
    if by_class:
        findings += (_BY_CLASS,)
    material = materials[0].name if materials else element.material
    return replace(element, settings=settings, findings=findings, material=material)


def precast_unit(
    element: Element, materials: list[Material], properties: StandardProperties
) -> str:
    """The id of the precast unit that a piece belongs to; "" if it is cast in place."""
    if not _is_precast(element, materials, properties):
        return ""
    whole = element.assembly
    if whole and (
        whole.category == "IfcElementAssembly" or element.category == "IfcBuildingElementPart"
    ):
        return whole.id
    return element.id


def _names_text(element: Element, materials: list[Material]) -> str:
    return " | ".join([*(material.name for material in materials), element.name])


def _is_precast(
    element: Element, materials: list[Material], properties: StandardProperties
) -> bool:
    if element.role in ("precast", "concrete"):
        return element.role == "precast"
    if "precast" in properties:
        return properties["precast"]
    text = _names_text(element, materials) + " | "
    if not element.material or len(materials) == 1:
        text += element.description
    is_suggested = properties.get("factory_made", False) or words.says(words.PRECAST, text)
    return is_suggested and not words.says(words.IN_PLACE, text)


def _lightweight_evidence(
    element: Element, materials: list[Material], properties: StandardProperties
) -> str | None:
    """What shows the concrete to be lightweight, in words; None if nothing does."""
    if words.says(words.LIGHTWEIGHT, _names_text(element, materials)):
        return "its name"
    sources = [properties, *(material.properties for material in materials)]
    if any(_is_lightweight_density(source.get("density")) for source in sources):
        return "its density"
    return None


def _is_lightweight_density(density: Any) -> bool:
    number = re.match(r"[\d.]+(e[-+]?\d+)?", str(density))
    if not number:
        return False
    return _MIN_LIGHTWEIGHT_DENSITY < float(number[0]) < _MAX_LIGHTWEIGHT_DENSITY


def _is_overruled(fc: Value, element: Element) -> bool:
    """Whether the element has a setting for fc, or its assembly has one that is no higher."""
    if "fc" in element.settings:
        return True
    of_assembly = settings_layers.stated(element.lineage()[1:]).get("fc")
    return of_assembly is not None and of_assembly.value <= fc.value


def _strength(
    info: ElementInfo, materials: list[Material], properties: StandardProperties
) -> _ChosenStrength | None:
    """fc from the properties, the materials and the names; None if none of them states it."""
    of_materials = [fc for material in materials if (fc := material.fc)]
    if not of_materials and _has_graded_layer(info.material_set):
        # What the element states is its graded layer's strength, not this one's.
        return None
    stated = list(properties.get("strengths", ()))
    if of_materials:
        stated.append(_weakest(of_materials))
    stated += _strengths_in_names(info)
    if not stated:
        return None
    # In a name, what looks like a grade may be a mark, such as "B12". It is the last resort.
    certain = _certain(stated)
    if not certain:
        return _ChosenStrength(stated[0])
    return _reconciled(info.element, certain, own=_certain(properties.get("own_strengths", [])))


def _has_graded_layer(material_set: MaterialSet) -> bool:
    return any(
        layer.thickness and layer.substance == "concrete" and layer.fc
        for layer in material_set.materials
    )


def _strengths_in_names(info: ElementInfo) -> list[Value]:
    """The strengths in the element's name and description, other than in its materials' names."""
    texts = [info.element.name, *info.element.description.split(" | ")]
    texts = [text for text in texts if text not in info.material_set.names]
    return list(filter(None, map(words.concrete_strength, texts)))


def _certain(strengths: list[Value]) -> list[Value]:
    return [fc for fc in strengths if fc.origin != "assumed"]


def _weakest(strengths: list[Value]) -> Value:
    return min(strengths, key=lambda fc: fc.value)


def _reconciled(element: Element, strengths: list[Value], own: list[Value]) -> _ChosenStrength:
    """The lowest that the element's own properties state, or else the lowest of all."""
    fc = _weakest(own or strengths)
    other = max(strengths, key=lambda each: abs(each.value - fc.value))
    if abs(other.value / fc.value - 1) < _SAME_STRENGTH:
        return _ChosenStrength(fc)
    used = "its own property" if own else "the lowest"
    message = (
        f"The strength of '{element.name}' is {fc.value:.3g} MPa by {fc.source} but "
        f"{other.value:.3g} MPa by {other.source}; {used} was used."
    )
    lowest = _weakest(strengths).value
    readings: tuple[OtherReading, ...] = ()
    if lowest < fc.value * (1 - _SAME_STRENGTH):
        readings = (OtherReading("With the lowest", settings=(("fc", lowest),)),)
    cure = 'fc = "..." in an [[override]]'
    return _ChosenStrength(
        fc, (Finding("strengths-differ", message, cure=cure, readings=readings),)
    )
