"""The grade, strengths and size that an IFC file states for a steel element."""

from dataclasses import replace

from bimcheck.catalog import find_steel
from bimcheck.findings import Finding
from bimcheck.model import Element, Rod, words
from bimcheck.units import parse_quantity

from .materials import Material, MaterialSet
from .properties import StandardProperties

# A stated diameter within this share of the drawn one is the same size, faceted or rounded.
_DIAMETER_TOLERANCE = 0.05


def steel_element(element: Element, materials: list[Material], styles: list[str]) -> Element:
    """The element with the material that best names its grade.

    Its styles and its former material join its description, since they too may name a grade.
    """
    material = _grade_material(materials)
    other_words = [
        text
        for text in dict.fromkeys([*styles, element.material])
        if text not in (material, "") and text not in element.description
    ]
    if material == element.material and not other_words:
        return element
    description = " | ".join([element.description, *other_words])
    return replace(element, material=material, description=description)


def rod_element(
    element: Element, rod: Rod, material_set: MaterialSet, properties: StandardProperties
) -> Element:
    """The element with what its rod's shape, its material and its properties add about a bolt."""
    measured = rod.element
    if measured.settings:
        element = replace(
            element,
            settings={**measured.settings, **element.settings},
            findings=element.findings + measured.findings,
        )
    if len(material_set.materials) == 1:
        element = _with_material_strengths(element, material_set.materials[0].properties)
    return _with_diameter_checked(element, rod.diameter, properties)


def _grade_material(materials: list[Material]) -> str:
    """The name that best gives the grade. Of several grades, only one named for anchors counts."""
    names = [material.name for material in materials]
    grades = {find_steel(name) for name in names} - {None}
    if len(grades) > 1:
        return next((name for name in names if words.says(words.ANCHOR, name)), "")
    for name in names:
        if find_steel(name):
            return name
    return next(iter(names), "")


def _with_material_strengths(element: Element, properties: StandardProperties) -> Element:
    """Takes fya and futa from the material's properties, if its name is no known grade."""
    if "fya" not in properties or "futa" not in properties or find_steel(element.material):
        return element
    from bimcheck.settings.vocabulary import read_settings

    stated = {"fya": properties["fya"], "futa": properties["futa"]}
    strengths, problems = read_settings(stated, f"the material '{element.material}'")
    if problems:
        return element
    return replace(element, settings={**strengths, **element.settings})


def _with_diameter_checked(
    element: Element, drawn: float, properties: StandardProperties
) -> Element:
    """Adds a finding if the property AnchorBoltDiameter contradicts the rod as it is drawn."""
    is_length = str(properties.get("diameter", "")).endswith(" m")
    if not is_length or "diameter" in element.settings:
        return element
    stated = parse_quantity(properties["diameter"], "length")
    if stated > 0 and abs(stated / drawn - 1) > _DIAMETER_TOLERANCE:
        message = (
            f"The property AnchorBoltDiameter is {stated:.4g} mm, but the rod is drawn "
            f"{drawn:.4g} mm thick."
        )
        finding = Finding("size-differs", message, "incomplete", cure='diameter = "..."')
        return replace(element, findings=(*element.findings, finding))
    return element
