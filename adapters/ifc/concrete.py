"""Which elements are concrete, what kind, and which of their layers."""

import itertools
import re
from dataclasses import replace
from typing import Any

import numpy as np

from bimcheck.findings import Finding
from bimcheck.geometry.boxes import box_of
from bimcheck.model import Element, Value, words
from bimcheck.model.words import Substance
from bimcheck.settings import layers as precedence

from .elements import Makeup, Material
from .mesh import Mesh
from .properties import is_light
from .steel import find_plate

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
_THICKEST_BEDDING = 120.0
_THICKEST_MISLABELLED_PLATE, _WIDEST_MISLABELLED_PLATE = 50.5, 1000.0


def substance_of(material: Material) -> Substance:
    found = words.substance(material.name) or words.substance(material.category)
    return found or ("concrete" if material.facts and "fc" in material.facts else "")


def unnamed_substance(
    element: Element, known: dict[str, Any], mesh: Mesh
) -> tuple[Substance, bool]:
    """For an element whose material does not say; and whether only its class suggests concrete."""
    bulk = mesh.volume / max(float(mesh.areas.sum()), 1.0)
    named = words.substance(element.name) or words.substance(element.description)
    # An "anchor foundation" is named for what it holds.
    if named == "steel" and bulk > 40 and element.category.startswith(_CONCRETE_CLASSES):
        named = "steel" if words.says(words.STEEL, element.words) else ""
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


def bedding_of(element: Element, mesh: Mesh) -> Substance | None:
    """What concrete named as grout or screed is; "" if not so named, and None if in doubt."""
    named, outright = words.bedding(element.name)
    if not named:
        return ""
    return named if outright and 2 * mesh.volume <= _THICKEST_BEDDING * mesh.areas.sum() else None


def is_steel_plate(element: Element, mesh: Mesh, beside_rods: bool) -> bool:
    """Whether a solid with a concrete material is too small and thin to be concrete."""
    classes = (*_CONCRETE_CLASSES, "IfcBuildingElementPart")
    if element.category.startswith(classes) and not beside_rods:
        return False
    if np.ptp(mesh.vertices, axis=0).max() > _WIDEST_MISLABELLED_PLATE or mesh.is_flat:
        return False
    plate = find_plate(mesh)
    return plate is not None and plate.thickness <= _THICKEST_MISLABELLED_PLATE


def overlapping_shells(mesh: Mesh) -> list[Mesh]:
    """The mesh, or its shells if they run into each other, where one would cancel the other."""
    shells = mesh.solids()
    if not 1 < len(shells) <= 200:
        return [mesh]
    boxes = np.array([box_of(shell.vertices) for shell in shells])
    low, high = boxes[:, None, :3], boxes[:, None, 3:]
    others = ~np.eye(len(shells), dtype=bool)
    meet = ((low < boxes[:, 3:] - 1) & (boxes[:, :3] < high - 1)).all(axis=2) & others
    within = ((low > boxes[:, :3] - 1) & (high < boxes[:, 3:] + 1)).all(axis=2) & others
    # A shell within another, or one that faces the other way, may be a cavity.
    alike = len({shell.signed_volume > 0 for shell in shells}) == 1
    apart = meet.any() and alike and not within.any() and all(s.is_closed for s in shells)
    return shells if apart else [mesh]


def _strength_of(material: Material) -> Value | None:
    fc: Value | None = (material.facts or {}).get("fc")
    return fc or words.concrete_strength(material.name)


def mixes(materials: list[Material]) -> list[list[Material]]:
    """The concretes that state a strength, then those that do not."""
    groups = [
        [material for material in materials if bool(_strength_of(material)) == stated]
        for stated in (True, False)
    ]
    return [group for group in groups if group] or [[]]


def _strength(
    element: Element, materials: list[Material], makeup: Makeup, known: dict[str, Any]
) -> tuple[Value | None, tuple[Finding, ...]]:
    # Of several concretes in one element, the weakest counts.
    by_material = min(
        filter(None, map(_strength_of, materials)), key=lambda fc: fc.value, default=None
    )
    beside = (m for m in makeup.materials if m.thickness and substance_of(m) == "concrete")
    if not by_material and any(map(_strength_of, beside)):
        # What the element states is its graded layer's strength, not this one's.
        return None, ()
    titles = [t for t in (element.name, *element.description.split(" | ")) if t not in makeup.names]
    stated = [*known.get("strengths", ()), by_material, *map(words.concrete_strength, titles)]
    found = [fc for fc in stated if fc]
    sure = [fc for fc in found if fc.origin != "assumed"]
    own = [fc for fc in known.get("own_strengths", ()) if fc.origin != "assumed"]
    if not sure:
        # In a name, what looks like a grade may be a mark: "B12".
        return next(iter(found), None), ()
    fc = min(own or sure, key=lambda each: each.value)
    other = max(sure, key=lambda each: abs(each.value - fc.value))
    if abs(other.value / fc.value - 1) < 0.03:
        return fc, ()
    message = (
        f"The strength of '{element.name}' is {fc.value:.3g} MPa by {fc.source} but "
        f"{other.value:.3g} MPa by {other.source}; "
        f"{'its own property' if own else 'the lowest'} was used."
    )
    return fc, (Finding("strengths-differ", message, cure='fc = "..."'),)


def as_concrete(
    element: Element,
    materials: list[Material],
    makeup: Makeup,
    known: dict[str, Any],
    by_class: bool,
) -> tuple[Element, str]:
    """The element with its strength and weight, and its precast unit if it has one."""
    names = [material.name for material in materials]
    facts = [material.facts or {} for material in materials]
    settings, findings = dict(element.settings), element.findings
    fc, notes = _strength(element, materials, makeup, known)
    of_whole = precedence.stated(element.lineage()[1:]).get("fc")
    if fc and "fc" not in settings and not (of_whole and of_whole.value <= fc.value):
        settings["fc"] = fc
        findings += notes
    text = " | ".join([*names, element.name])
    if words.says(words.LIGHTWEIGHT, text):
        settings.setdefault("lambda_", Value(_ASSUMED_LAMBDA, "assumed", "its name"))
    elif any(is_light(each.get("density")) for each in (known, *facts)):
        settings.setdefault("lambda_", Value(_ASSUMED_LAMBDA, "assumed", "its density"))

    said = " | ".join(
        [text, element.description if not element.material or len(names) == 1 else ""]
    )
    suggested = known.get("factory_made") or words.says(words.PRECAST, said)
    precast = known.get("precast", suggested and not words.says(words.IN_PLACE, said))
    if element.role in ("precast", "concrete"):
        precast = element.role == "precast"
    whole = element.assembly
    is_unit = whole and (
        whole.category == "IfcElementAssembly" or element.category == "IfcBuildingElementPart"
    )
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
