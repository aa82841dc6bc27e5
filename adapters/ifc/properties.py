"""The few properties that matter, picked out of an IFC file's property sets and materials."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, TypedDict

from bimcheck.findings import Finding
from bimcheck.model import Value, words
from bimcheck.model.components import COMPONENTS
from bimcheck.settings.layers import STRENGTHS
from bimcheck.units import parse_quantity

from .project_units import ProjectUnits
from .schema import NAME, PROPERTIES, PROPERTY_NAME, PROPERTY_UNIT, PROPERTY_VALUE, Entity, optional

# In MPa. A strength outside this range is a placeholder, or is in the wrong unit.
_MIN_FC = 7
_MAX_FC = 150

# Property names are compared in lower case, without spaces or punctuation.
# The names of a mark, the most telling first.
_MARKS = ("assemblycastunitmark", "assemblymark", "embedmark", "mark", "piecemark", "assemblypos")
_CASTING_METHODS = ("castunittype", "constructionmethod", "castingmethod")
_CONCRETE_STRENGTH = re.compile(
    r"(concrete)?compress(ive|ion)(strength)?|strengthclass|concrete(grade|class|strength)|fck?"
    r"|concretecompression|beton(kwaliteit|sterkteklasse|güte|guete|klasse)|sterkteklasse"
    r"|(druck)?festigkeitsklasse|classederésistance"
)
_KEPT_AS_GIVEN: dict[str, Literal["density", "diameter", "fya", "futa"]] = {
    "massdensity": "density",
    "density": "density",
    "anchorboltdiameter": "diameter",
    "yieldstress": "fya",
    "ultimatestress": "futa",
}
# IFC2X3 holds these as attributes, where IFC4 has a list of properties.
_MATERIAL_ATTRIBUTES = {
    "CompressiveStrength": "PRESSUREUNIT",
    "YieldStress": "PRESSUREUNIT",
    "UltimateStress": "PRESSUREUNIT",
    "MassDensity": "MASSDENSITYUNIT",
}
# The name of a set written for bimcheck, which may end in the name of a load case.
_BIMCHECK_SET = re.compile(
    r"(?:e?pset_)?bim[ _-]?check(?:settings|(?:[ _-]*loads?[ _:-]*|[ _:-]+)(?P<case>.*))?", re.I
)
_BIMCHECK_WORD = re.compile(r"bim[ _-]?check", re.I)
_COMPONENT_OF_KEY = {name.lower(): name for name in COMPONENTS}


class StandardProperties(TypedDict, total=False):
    """What the usual property sets of modelling programs say. A key is absent if none says it."""

    mark: str
    fc: Value
    precast: bool
    # Present if a property set that is meant for concrete is attached.
    has_concrete_set: bool
    # As the file gives them: a number, or text with or without a unit.
    density: Any
    diameter: Any
    fya: Any
    futa: Any
    # For an element: each fc that it or its type states, and those that it states itself.
    strengths: list[Value]
    own_strengths: list[Value]
    # For an assembly: whether its name or its place of assembly suggests a precast unit.
    factory_made: bool


@dataclass
class PropertyValues:
    """What one property set says, or all the sets of an element together."""

    standard: StandardProperties = field(default_factory=StandardProperties)
    settings: dict[str, Value] = field(default_factory=dict)
    # Components by case name, in N and N-mm.
    loads: dict[str, dict[str, float]] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


def read_property_set(definition: Entity, units: ProjectUnits) -> PropertyValues:
    """Reads one property set: in full if it was written for bimcheck, else only what matters."""
    if not definition.is_a("IfcPropertySet"):
        return PropertyValues()
    name = (definition[NAME] or "").strip()
    properties = definition[PROPERTIES] or ()
    match = _BIMCHECK_SET.fullmatch(name)
    if match and (not match["case"] or _holds_input(name, properties)):
        return _read_bimcheck_set(name, properties, units, case=match["case"] or "model")
    standard = _standard_properties(_named_values(properties, units, _is_standard), name)
    if name.startswith("Pset_PrecastConcreteElement"):
        standard.setdefault("precast", True)
    if name.startswith(("Pset_PrecastConcreteElement", "Pset_ConcreteElement")):
        standard["has_concrete_set"] = True
    return PropertyValues(standard=standard)


def is_unread_bimcheck_set(definition: Entity, values: PropertyValues) -> bool:
    """Whether a set is named for bimcheck, and yet nothing was taken from it."""
    if values.standard or values.settings or values.loads:
        return False
    return bool(_BIMCHECK_WORD.search(definition[NAME] or ""))


def read_material_properties(holder: Entity, units: ProjectUnits) -> StandardProperties:
    """Reads one IfcMaterialProperties."""
    listed = optional(holder, "Properties") or optional(holder, "ExtendedProperties")
    named_values = list(_named_values(listed or (), units, _is_standard))
    for name, unit_type in _MATERIAL_ATTRIBUTES.items():
        if number := optional(holder, name):
            named_values.append((name, units.quantity(number, unit_type)))
    return _standard_properties(named_values, f"the material '{holder.Material.Name}'")


def merge_sets(of_type: Iterable[PropertyValues], own: Iterable[PropertyValues]) -> PropertyValues:
    """All the sets of an element together. Its own override its type's, property by property."""
    merged = PropertyValues()
    _overlay(merged, of_type)
    _overlay(merged, own)
    return merged


def _overlay(merged: PropertyValues, sets: Iterable[PropertyValues]) -> None:
    """Lays sets of equal rank over what is merged so far, and notes where they disagree."""
    inherited_strengths = merged.settings.keys() & STRENGTHS
    given: dict[str, object] = {}
    for values in sets:
        merged.standard.update(values.standard)
        merged.settings |= values.settings
        merged.findings += values.findings
        for case, load in values.loads.items():
            merged.loads.setdefault(case, {}).update(load)
        for name, value in _statements(values).items():
            if given.setdefault(name, value) != value:
                message = f"Two property sets give different values for {name}."
                merged.findings += (_bad_property(message),)
    if "steel" in given:
        # The inherited strengths were those of another steel.
        for key in inherited_strengths - given.keys():
            del merged.settings[key]


def _statements(values: PropertyValues) -> dict[str, object]:
    """Each setting and load of a set, under the name that a message would give it."""
    stated = {key.rstrip("_"): setting.value for key, setting in values.settings.items()}
    for case, load in values.loads.items():
        stated |= {f"{name} in case '{case}'": number for name, number in load.items()}
    return stated


def _bad_property(message: str) -> Finding:
    return Finding("bad-property", message, "incomplete")


def _named_values(
    properties: Iterable[Entity], units: ProjectUnits, is_wanted: Callable[[str], bool]
) -> Iterator[tuple[str, Any]]:
    """The name and value of each wanted property that is not blank."""
    for each in properties:
        name = each[PROPERTY_NAME]
        if name and is_wanted(name):
            value = _value_of(each, units)
            if value is not None and str(value).strip():
                yield name, value


def _value_of(entity: Entity, units: ProjectUnits) -> Any:
    if entity.is_a("IfcPropertySingleValue"):
        return units.value_of(entity[PROPERTY_VALUE], entity[PROPERTY_UNIT])
    if entity.is_a("IfcPropertyEnumeratedValue") and entity[PROPERTY_VALUE]:
        enumeration = entity.EnumerationReference
        return units.value_of(entity[PROPERTY_VALUE][0], enumeration and enumeration.Unit)
    return None


def _is_single_value(entity: Entity) -> bool:
    if entity.is_a("IfcPropertyEnumeratedValue"):
        return len(entity[PROPERTY_VALUE] or ()) < 2
    return bool(entity.is_a("IfcPropertySingleValue"))


def _normalised(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


@cache
def _is_standard(name: str) -> bool:
    key = _normalised(name)
    if key in _MARKS or key in _CASTING_METHODS or key in _KEPT_AS_GIVEN:
        return True
    return bool(_CONCRETE_STRENGTH.fullmatch(key))


def _concrete_strength(value: Any, source: str) -> Value | None:
    """fc from a stress or from the name of a grade; None if it is neither, or is implausible."""
    try:
        strength = parse_quantity(value, "stress")
    except ValueError:
        return words.concrete_strength(str(value))
    if _MIN_FC <= strength <= _MAX_FC:
        return Value(strength, "model", source)
    return None


def _standard_properties(
    named_values: Iterable[tuple[str, Any]], source: str
) -> StandardProperties:
    standard = StandardProperties()
    marks = {}
    for name, value in named_values:
        key = _normalised(name)
        if key in _MARKS:
            marks[key] = str(value).strip()
        elif key in _CASTING_METHODS:
            if words.says(words.IN_PLACE, str(value)):
                standard["precast"] = False
            elif words.says(words.PRECAST, str(value)):
                standard["precast"] = True
        elif key in _KEPT_AS_GIVEN:
            standard[_KEPT_AS_GIVEN[key]] = value
        elif strength := _concrete_strength(value, f"{source}.{name}"):
            standard.setdefault("fc", strength)
    if marks:
        standard["mark"] = marks[min(marks, key=_MARKS.index)]
    return standard


def _holds_input(set_name: str, properties: Iterable[Entity]) -> bool:
    """False for a set such as `Bimcheck Results`, which holds no setting and no load."""
    from bimcheck.settings.fields import key_of
    from bimcheck.settings.vocabulary import KEYS

    if "load" in set_name.lower():
        return True
    keys = {key_of(each[PROPERTY_NAME] or "") for each in properties}
    return any(key in KEYS or key in _COMPONENT_OF_KEY for key in keys)


def _read_bimcheck_set(
    set_name: str, properties: Iterable[Entity], units: ProjectUnits, case: str
) -> PropertyValues:
    """Reads the mark, the settings and one load case. Each unusable property gets a finding."""
    from bimcheck.settings.fields import key_of
    from bimcheck.settings.vocabulary import read_settings

    values = PropertyValues()
    setting_texts = {}
    for name, value in _named_values(properties, units, is_wanted=bool):
        key = key_of(name)
        if key == "mark":
            values.standard["mark"] = str(value).strip()
        elif key in _COMPONENT_OF_KEY:
            try:
                number = parse_quantity(value, "moment" if key[0] in "mt" else "force")
                values.loads.setdefault(case, {})[_COMPONENT_OF_KEY[key]] = number
            except ValueError as error:
                message = f"The load '{name}' in the model was not used: {error}."
                values.findings += (_bad_property(message),)
        else:
            setting_texts[name] = value
    values.settings, findings = read_settings(setting_texts, "the property set Bimcheck")
    values.findings += findings
    for each in properties:
        if not _is_single_value(each):
            message = (
                f"The property '{each[PROPERTY_NAME]}' of the set {set_name} was not used: "
                "it is no single value."
            )
            values.findings += (_bad_property(message),)
    return values
