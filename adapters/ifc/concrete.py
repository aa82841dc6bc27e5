"""Which elements are concrete, what kind, and which of their layers."""

import itertools
import re
from dataclasses import replace
from typing import Any

import numpy as np

from bimcheck.findings import Finding
from bimcheck.model import Element, Value, words
from bimcheck.model.words import Substance

from .elements import Makeup, Material
from .mesh import Mesh
from .properties import is_light

_CONCRETE_CLASSES = (
    "IfcSlab",
    "IfcWall",
    "IfcFooting",
    "IfcPile",
    "IfcRamp",
    "IfcStair",
    "IfcCaisson",
)
_MEMBER_CLASSES = ("IfcBeam", "IfcColumn")
_FOUNDATION = re.compile(
    r"pedestal|footing|foundation|fundament|plinth|\bpier\b|\bslab\b|pile.?cap", re.I
)
_THINNEST_MEMBER = 100.0
_ASSUMED_LAMBDA = 0.75


def substance_of(material: Material) -> Substance:
    found = words.substance(material.name) or words.substance(material.category)
    return found or ("concrete" if material.facts and "fc" in material.facts else "")


def unnamed_substance(
    element: Element, known: dict[str, Any], mesh: Mesh
) -> tuple[Substance, bool]:
    """For an element whose material does not say; and whether only its class suggests concrete."""
    bulk = mesh.volume / max(float(mesh.areas.sum()), 1.0)
    named = words.substance(element.name) or words.substance(element.description)
    # Sets of one template are often put on every element, bolts and plates included.
    plausible = bulk > 12 or element.category.startswith(_CONCRETE_CLASSES)
    if plausible and (known.get("concrete") or "fc" in element.settings):
        return "concrete", False
    if named == "grout" or (named in ("concrete", "other") and plausible):
        return named, False
    massive = bulk > _THINNEST_MEMBER / 4 and named != "steel"
    by_class = (
        element.category.startswith(_CONCRETE_CLASSES)
        and named != "steel"
        and (bulk > 8 or np.ptp(mesh.vertices, axis=0).max() > 1000)
    )
    if by_class or (
        massive
        and (element.category.startswith(_MEMBER_CLASSES) or _FOUNDATION.search(element.name))
    ):
        return "concrete", not known.get("fc")
    return "steel", False


def as_concrete(
    element: Element, materials: list[Material], known: dict[str, Any], by_class: bool
) -> tuple[Element, str]:
    """The element with its strength and weight, and its precast unit if it has one."""
    names = [material.name for material in materials]
    facts = [material.facts or {} for material in materials]
    layers = [
        fact.get("fc") or words.concrete_strength(name)
        for fact, name in zip(facts, names, strict=True)
    ]
    # Of several concretes in one element, the weakest counts.
    by_material = min(filter(None, layers), key=lambda fc: fc.value, default=None)
    stated = [
        known.get("fc"),
        by_material,
        words.concrete_strength(f"{element.name} | {element.description}"),
    ]
    settings = dict(element.settings)
    if strengths := sorted(filter(None, stated), key=lambda fc: fc.origin == "assumed"):
        settings.setdefault("fc", strengths[0])
    text = " | ".join([*names, element.name])
    if words.says(words.LIGHTWEIGHT, text):
        settings.setdefault("lambda_", Value(_ASSUMED_LAMBDA, "assumed", "its name"))
    elif any(is_light(each.get("density")) for each in (known, *facts)):
        settings.setdefault("lambda_", Value(_ASSUMED_LAMBDA, "assumed", "its density"))

    said = " | ".join(
        [text, element.description if not element.material or len(names) == 1 else ""]
    )
    precast = known.get(
        "precast", words.says(words.PRECAST, said) and not words.says(words.IN_PLACE, said)
    )
    if element.role in ("precast", "concrete"):
        precast = element.role == "precast"
    whole = element.assembly
    is_unit = whole and (
        whole.category == "IfcElementAssembly" or element.category == "IfcBuildingElementPart"
    )
    findings = element.findings
    if by_class:
        message = "Nothing names the host's material; it was taken for concrete by its class."
        findings += (
            Finding(
                "concrete-by-class", message, cure='[[classify]] with as = "ignore", if it is not'
            ),
        )
    element = replace(
        element,
        settings=settings,
        findings=findings,
        material=names[0] if names else element.material,
    )
    return element, (whole.id if whole and is_unit else element.id) if precast else ""


def concrete_layers(mesh: Mesh, makeup: Makeup) -> list[tuple[Mesh, list[Material]]] | None:
    """The concrete layers cut out of a layered element; None where their place cannot be told."""
    import manifold3d

    layers = makeup.materials
    if makeup.axis is None:
        return None
    heights = mesh.vertices[:, makeup.axis] * makeup.sense
    is_concrete = [substance_of(layer) == "concrete" for layer in layers]
    cores = list(itertools.compress(layers, is_concrete))
    if abs(np.ptp(heights) - sum(layer.thickness for layer in cores)) < 1:
        return [(mesh, cores)]
    if abs(np.ptp(heights) - sum(layer.thickness for layer in layers)) > 1:
        return None
    signed = np.linalg.det(mesh.corners - mesh.vertices[0]).sum()
    triangles = mesh.triangles if signed > 0 else mesh.triangles[:, ::-1]
    try:
        whole = manifold3d.Manifold(
            manifold3d.Mesh64(
                np.ascontiguousarray(mesh.vertices),
                np.ascontiguousarray(triangles, dtype=np.uint64),
            )
        )
    except manifold3d.ManifoldError:
        return None
    normal = np.eye(3)[makeup.axis] * makeup.sense
    pieces, start = [], float(heights.min())
    for concrete, run in itertools.groupby(
        zip(is_concrete, layers, strict=True), key=lambda pair: pair[0]
    ):
        materials = [layer for _, layer in run]
        end = start + sum(layer.thickness for layer in materials)
        if concrete:
            cut = (
                whole.trim_by_plane(tuple(normal), start)
                .trim_by_plane(tuple(-normal), -end)
                .to_mesh64()
            )
            if len(cut.tri_verts):
                pieces.append(
                    (
                        Mesh(
                            np.array(cut.vert_properties[:, :3]),
                            np.array(cut.tri_verts, dtype=np.intp),
                        ),
                        materials,
                    )
                )
        start = end
    return pieces
