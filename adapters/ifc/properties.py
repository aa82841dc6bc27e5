"""The few properties that matter, picked out of an IFC file's property sets and materials."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from bimcheck.findings import Finding
from bimcheck.model import Value, words
from bimcheck.model.components import COMPONENTS
from bimcheck.settings.fields import key_of
from bimcheck.settings.layers import STRENGTHS
from bimcheck.settings.vocabulary import KEYS, read_settings
from bimcheck.units import parse_quantity

from .measures import Measures
from .source import Entity

_MARKS = ("assemblycastunitmark", "assemblymark", "embedmark", "mark", "piecemark", "assemblypos")
_STRENGTH = re.compile(
    r"(concrete)?compress(ive|ion)(strength)?|strengthclass|concrete(grade|class|strength)|fck?|concretecompression"
    r"|beton(kwaliteit|sterkteklasse|güte|guete|klasse)|sterkteklasse|(druck)?festigkeitsklasse|classederésistance"
)
_CASTING = ("castunittype", "constructionmethod", "castingmethod")
_OTHERS = {
    "massdensity": "density",
    "density": "density",
    "anchorboltdiameter": "diameter",
    "yieldstress": "fya",
    "ultimatestress": "futa",
}
_LOAD_SET = re.compile(
    r"(?:e?pset_)?bim[ _-]?check(?:settings|(?:[ _-]*loads?[ _:-]*|[ _:-]+)(.*))?", re.I
)
_COMPONENTS = {name.lower(): name for name in COMPONENTS}
_HEAVIEST_LIGHTWEIGHT = 2160.0


@dataclass
class Facts:
    """What one property set, or one material, says."""

    # By the names in _OTHERS, and "mark", "fc", "precast" and "concrete".
    known: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Value] = field(default_factory=dict)
    loads: dict[str, dict[str, float]] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


def _values(properties: Any, measures: Measures, wanted: Any) -> Iterator[tuple[str, Any]]:
    for each in properties or ():
        if (name := each[0]) and wanted(name):
            value = None
            if each.is_a("IfcPropertySingleValue"):
                value = measures.value_of(each[2], each[3])
            elif each.is_a("IfcPropertyEnumeratedValue") and each[2]:
                value = measures.value_of(each[2][0])
            if value is not None and str(value).strip():
                yield name, value


def _is_single(entity: Entity) -> bool:
    if entity.is_a("IfcPropertyEnumeratedValue"):
        return len(entity[2] or ()) < 2
    return bool(entity.is_a("IfcPropertySingleValue"))


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


@cache
def _matters(name: str) -> bool:
    key = _squeezed(name)
    return key in _MARKS or key in _CASTING or key in _OTHERS or bool(_STRENGTH.fullmatch(key))


def strength_of(value: Any, source: str) -> Value | None:
    try:
        strength = parse_quantity(value, "stress")
    except ValueError:
        return words.concrete_strength(str(value))
    return Value(strength, "model", source) if 7 <= strength <= 150 else None


def _standard(pairs: Iterator[tuple[str, Any]], source: str) -> dict[str, Any]:
    known: dict[str, Any] = {}
    marks = {}
    for name, value in pairs:
        key = _squeezed(name)
        if key in _MARKS:
            marks[key] = str(value).strip()
        elif key in _CASTING:
            if words.says(words.IN_PLACE, str(value)) or words.says(words.PRECAST, str(value)):
                known["precast"] = not words.says(words.IN_PLACE, str(value))
        elif key in _OTHERS:
            known[_OTHERS[key]] = value
        elif strength := strength_of(value, f"{source}.{name}"):
            known.setdefault("fc", strength)
    if marks:
        known["mark"] = marks[min(marks, key=_MARKS.index)]
    return known


def _own_set(pairs: Iterator[tuple[str, Any]], case: str) -> Facts:
    facts, texts = Facts(), {}
    for name, value in pairs:
        key = key_of(name)
        if key == "mark":
            facts.known["mark"] = str(value).strip()
        elif key in _COMPONENTS:
            try:
                number = parse_quantity(value, "moment" if key[0] in "mt" else "force")
                facts.loads.setdefault(case, {})[_COMPONENTS[key]] = number
            except ValueError as error:
                facts.findings += (
                    Finding(
                        "bad-property",
                        f"The load '{name}' in the model was not used: {error}.",
                        "incomplete",
                    ),
                )
        else:
            texts[name] = value
    facts.settings, findings = read_settings(texts, "the property set Bimcheck")
    facts.findings += findings
    return facts


def _is_foreign(name: str, definition: Entity) -> bool:
    """A set such as `Bimcheck Results`, which holds nothing that is read."""
    keys = {key_of(each[0] or "") for each in definition[4] or ()}
    return "load" not in name.lower() and not any(key in KEYS or key in _COMPONENTS for key in keys)


def facts_of_set(definition: Entity, measures: Measures) -> Facts:
    if not definition.is_a("IfcPropertySet"):
        return Facts()
    name = (definition[2] or "").strip()
    if (own := _LOAD_SET.fullmatch(name)) and not (own[1] and _is_foreign(name, definition)):
        facts = _own_set(_values(definition[4], measures, bool), own[1] or "model")
        facts.findings += tuple(
            Finding(
                "bad-property",
                f"The property '{each[0]}' of the set {name} was not used: it is no single value.",
                "incomplete",
            )
            for each in definition[4] or ()
            if not _is_single(each)
        )
        return facts
    facts = Facts(_standard(_values(definition[4], measures, _matters), name))
    if name.startswith("Pset_PrecastConcreteElement"):
        facts.known.setdefault("precast", True)
    if name.startswith(("Pset_PrecastConcreteElement", "Pset_ConcreteElement")):
        facts.known["concrete"] = True
    return facts


def merged(of_type: Iterable[Facts], own: Iterable[Facts]) -> Facts:
    """An element's sets override its type's one property at a time; its own must agree."""
    whole = Facts()
    for sets in (of_type, own):
        given: dict[str, object] = {}
        inherited = whole.settings.keys() & STRENGTHS
        for facts in sets:
            whole.known |= facts.known
            whole.settings |= facts.settings
            whole.findings += facts.findings
            said = {key.rstrip("_"): value.value for key, value in facts.settings.items()}
            for case, load in facts.loads.items():
                whole.loads.setdefault(case, {}).update(load)
                said |= {f"{name} in case '{case}'": value for name, value in load.items()}
            for name, value in said.items():
                if given.setdefault(name, value) != value:
                    message = f"Two property sets give different values for {name}."
                    whole.findings += (Finding("bad-property", message, "incomplete"),)
        for key in inherited - given.keys() if "steel" in given else ():
            del whole.settings[key]
    return whole


def facts_of_material(holder: Entity, measures: Measures) -> dict[str, Any]:
    """From an IfcMaterialProperties: a list in IFC4, attributes in IFC2X3."""
    listed = getattr(holder, "Properties", None) or getattr(holder, "ExtendedProperties", None)
    pairs = list(_values(listed, measures, _matters))
    for name, kind in (
        ("CompressiveStrength", "PRESSUREUNIT"),
        ("YieldStress", "PRESSUREUNIT"),
        ("UltimateStress", "PRESSUREUNIT"),
        ("MassDensity", "MASSDENSITYUNIT"),
    ):
        if number := getattr(holder, name, None):
            pairs.append((name, measures.with_unit(number, kind)))
    return _standard(iter(pairs), f"the material '{holder.Material.Name}'")


def is_light(density: Any) -> bool:
    """Under 135 lb/ft³, as ACI 318 has it."""
    number = re.match(r"[\d.]+(e[-+]?\d+)?", str(density))
    return bool(number and 800 < float(number[0]) < _HEAVIEST_LIGHTWEIGHT)
