"""Turns an IFC file into the common model."""

import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from bimcheck.catalog import find_steel
from bimcheck.findings import Finding
from bimcheck.geometry.boxes import box_of
from bimcheck.model import Doubt, Element, Model, Part, Plate, Rod, Skipped, Solid, words
from bimcheck.plugins import ReadOptions
from bimcheck.settings.vocabulary import read_settings
from bimcheck.units import parse_quantity

from . import concrete, kernel, steel
from .concrete import substance_of
from .elements import Described, Material, Register
from .kernel import Instance, Item
from .measures import Measures
from .mesh import Mesh
from .openings import uncut_openings
from .rods import find_rod
from .source import Entity, open_model

# These cannot hold an anchor or be its concrete, and are not meshed unless their names say so.
_UNRELATED = (
    *("IfcDistributionElement", "IfcFurnishingElement", "IfcDoor", "IfcWindow", "IfcCovering"),
    *("IfcTransportElement", "IfcGeographicElement", "IfcReinforcingElement"),
)
_WELDS = "IfcFastener"
_THICKEST_MISLABELLED_ROD = 65.0
_NOT_THINGS = ("IfcFeatureElement", "IfcVirtualElement")
_ROLES = {
    "anchor": "steel",
    "steel": "steel",
    "concrete": "concrete",
    "precast": "concrete",
    "grout": "grout",
}


def _is_rigid(m: tuple[float, ...]) -> bool:
    lengths = (
        math.hypot(m[0], m[4], m[8]),
        math.hypot(m[1], m[5], m[9]),
        math.hypot(m[2], m[6], m[10]),
    )
    return all(abs(length - 1) < 1e-6 for length in lengths)


def _moved(mesh: Mesh, matrix: tuple[float, ...]) -> Mesh:
    rows = np.reshape(matrix, (3, 4))
    return Mesh(mesh.vertices @ rows[:, :3].T + rows[:, 3], mesh.triangles)


class Reader:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path, self.options = path, options
        self.file, self.warnings = open_model(path)
        options.still_working()
        self.measures = Measures(self.file, path)
        self.register = Register(self.file, path, self.measures, options)
        self.solids: dict[str, list[Solid]] = {"concrete": [], "grout": []}
        self.steel: list[steel.Shape] = []
        self.doubts: list[Doubt] = []
        self.skipped: list[Skipped] = []
        self.inventory: Counter[tuple[str, str]] = Counter()
        self._hosts: dict[Entity, list[Solid]] = {}
        self._rods: dict[Mesh, bool] = {}
        self._shapes: dict[Mesh, list[steel.Shape]] = {}

    def model(self) -> Model:
        for instance in kernel.mesh_all(self.file, self._relevant(), self.options.still_working):
            described = self.register.describe(instance.entity)
            if (
                instance.geometry is None
                or not instance.geometry.whole
                or not all(map(math.isfinite, instance.matrix))
            ):
                self._failed(instance.entity, described.element)
            if instance.geometry:
                styles = [item.style for item in instance.geometry.items if item.style]
                for item in instance.geometry.items:
                    self._add(instance, item, described, styles)
        self.doubts += uncut_openings(self.file, self._hosts, self.options.still_working)
        return Model(
            str(self.path),
            concrete=tuple(self.solids["concrete"]),
            grout=tuple(self.solids["grout"]),
            rods=tuple(shape for shape in self.steel if isinstance(shape, Rod)),
            plates=tuple(shape for shape in self.steel if isinstance(shape, Plate)),
            parts=tuple(shape for shape in self.steel if isinstance(shape, Part)),
            doubts=tuple(self.doubts),
            skipped=tuple(self.skipped),
            to_map=self.measures.to_map(self.file),
            warnings=tuple(self.warnings),
            inventory=tuple((*key, count) for key, count in sorted(self.inventory.items())),
        )

    def _relevant(self) -> list[Entity]:
        wanted = []
        classes: dict[str, str] = {}
        for entity in self.file.by_type("IfcElement"):
            name = entity.is_a()
            if name not in classes:
                unrelated = (
                    "unrelated" if name == _WELDS or any(map(entity.is_a, _UNRELATED)) else ""
                )
                classes[name] = "no thing" if any(map(entity.is_a, _NOT_THINGS)) else unrelated
                self.options.still_working()
            if classes[name] == "no thing" or entity[6] is None:
                continue
            role = self.register.role(entity)
            named = role or words.says(words.ANCHOR, entity[2] or "")
            if role == "ignore":
                self.inventory[name, "left out by the project file"] += 1
                if words.says(words.ANCHOR, entity[2] or "") or "Fastener" in name:
                    self.skipped.append(
                        Skipped.of(
                            self.register.describe(entity).element, "left out by the project file"
                        )
                    )
            elif classes[name] and not named:
                self.inventory[name, "not meshed, by its class"] += 1
            elif (
                not named
                and (makeup := self.register.makeup(entity)).materials
                and all(substance_of(m) == "other" for m in makeup.materials)
            ):
                self.inventory[" | ".join(makeup.names), "neither steel nor concrete"] += 1
            else:
                wanted.append(entity)
        return wanted

    def _failed(self, entity: Entity, element: Element) -> None:
        self.inventory[element.category, "could not be meshed"] += 1
        message = (
            f"The {element.category} '{element.name}' ({element.id}) nearby could not be meshed, "
            "in whole or in part."
        )
        box = kernel.rough_box(self.file, entity, self.measures.metres * 1000)
        self.doubts.append(Doubt(box, Finding("not-meshed", message, "incomplete")))
        self.skipped.append(
            Skipped.of(
                element, "its shape could not be meshed, so it may hide an anchor or an edge"
            )
        )

    def _shapes_in(self, mesh: Mesh) -> list[steel.Shape]:
        if mesh not in self._shapes:
            self._shapes[mesh] = steel.shapes_in(mesh)
        return self._shapes[mesh]

    def _is_rod(self, mesh: Mesh) -> bool:
        if mesh not in self._rods:
            slender = len(mesh.triangles) >= 20 and mesh.volume < 15 * mesh.areas.sum()
            rod = find_rod(mesh, Element("", "")) if slender else None
            self._rods[mesh] = rod is not None and rod.diameter <= _THICKEST_MISLABELLED_ROD
        return self._rods[mesh]

    def _add(self, instance: Instance, item: Item, described: Described, styles: list[str]) -> None:
        element, makeup, _ = described
        materials = list(makeup.materials)
        substances = {substance_of(material) for material in materials} - {""}
        # A style speaks for its solid where the element's materials are several, or say nothing.
        by_style = [material for material in materials if material.name == item.style]
        if (len(materials) != 1 or not substances) and (by_style or words.substance(item.style)):
            one_of_many = len(instance.geometry.items) > 1 if instance.geometry else False
            if one_of_many or len(materials) < 2:
                materials = by_style[:1] or [Material(item.style)]
                substances = {substance_of(materials[0])} - {""}
        substance, by_class = _ROLES.get(element.role), False
        if substance is None and not substances:
            substance, by_class = concrete.unnamed_substance(
                element, self.register.known_of_whole(instance.entity), item.mesh
            )
        elif substance is None:
            substance = next(s for s in ("concrete", "steel", "grout", "other") if s in substances)
            thin = (
                substance == "concrete"
                and "steel" in substances
                and makeup.axis is None
                and item.mesh.volume < 20 * item.mesh.areas.sum()
            )
            # Shape decides: exporters give bolts a concrete material, and mortar its anchor's.
            if substance != "steel" and (thin or self._is_rod(item.mesh)):
                substance = "steel"
        label = (
            " | ".join(dict.fromkeys(m.name for m in materials if m.name))
            or f"{element.category} with no material"
        )
        if substance == "steel":
            self._add_steel(instance, item, self._as_steel(described, materials, styles), label)
        elif substance == "concrete":
            self._add_concrete(instance, item.mesh, described, materials, by_class)
        elif substance == "grout":
            mesh = _moved(item.mesh, instance.matrix)
            self.solids["grout"].append(Solid(element, mesh.vertices, mesh.triangles))
        if substance != "steel":
            self.inventory[
                label, "neither steel nor concrete" if substance == "other" else substance
            ] += 1

    def _as_steel(
        self, described: Described, materials: list[Material], styles: list[str]
    ) -> Element:
        element = described.element
        names = [material.name for material in materials]
        if len({find_steel(name) for name in names} - {None}) > 1:
            names = [name for name in names if words.says(words.ANCHOR, name)][:1]
        material = next((name for name in names if find_steel(name)), names[0] if names else "")
        extra = [
            text
            for text in dict.fromkeys([*styles, element.material])
            if text not in (material, "") and text not in element.description
        ]
        if material == element.material and not extra:
            return element
        return replace(
            element, material=material, description=" | ".join([element.description, *extra])
        )

    def _as_rod(self, element: Element, entity: Entity, diameter: float) -> Element:
        """Adds what the standard property sets say of a bolt."""
        known = self.register.known_of_whole(entity)
        materials = self.register.describe(entity).makeup.materials
        facts = (materials[0].facts if len(materials) == 1 else None) or {}
        if "fya" in facts and "futa" in facts and not find_steel(element.material):
            figures, unusable = read_settings(
                {key: facts[key] for key in ("fya", "futa")}, f"the material '{element.material}'"
            )
            element = (
                element if unusable else replace(element, settings={**figures, **element.settings})
            )
        if str(known.get("diameter", "")).endswith(" m") and "diameter" not in element.settings:
            stated = parse_quantity(known["diameter"], "length")
            if stated > 0 and abs(stated / diameter - 1) > 0.05:
                message = (
                    f"The property AnchorBoltDiameter is {stated:.4g} mm, but the rod is drawn "
                    f"{diameter:.4g} mm thick."
                )
                element = replace(
                    element,
                    findings=(
                        *element.findings,
                        Finding("size-differs", message, "incomplete", 'diameter = "..."'),
                    ),
                )
        return element

    def _add_steel(self, instance: Instance, item: Item, element: Element, label: str) -> None:
        matrix = instance.matrix
        if _is_rigid(matrix):
            shapes = self._shapes_in(item.mesh)
        else:
            shapes, matrix = steel.shapes_in(_moved(item.mesh, matrix)), steel.IN_PLACE
        for shape in shapes:
            own = (
                self._as_rod(element, instance.entity, shape.diameter)
                if isinstance(shape, Rod)
                else element
            )
            self.steel.append(steel.placed(shape, own, matrix))
            self.inventory[
                label,
                {Rod: "steel rod", Plate: "steel plate, nut or washer", Part: "other steel"}[
                    type(shape)
                ],
            ] += 1

    def _add_concrete(
        self,
        instance: Instance,
        mesh: Mesh,
        described: Described,
        materials: list[Material],
        by_class: bool,
    ) -> None:
        element, makeup, _ = described
        cores = [
            material for material in materials if substance_of(material) == "concrete"
        ] or materials
        pieces = [(mesh, cores)]
        others = [
            m
            for m in materials
            if m not in cores and (m.thickness > 1 or substance_of(m) in ("other", "grout"))
        ]
        problem = "" if mesh.is_closed and not mesh.is_flat else "is not a closed solid"
        if others and not element.role:
            layers = concrete.concrete_layers(mesh, makeup)
            problem = problem or ("has layers whose place cannot be told" if layers is None else "")
            pieces = layers or pieces
        known = self.register.known_of_whole(instance.entity)
        for piece, its_materials in pieces:
            own, unit = concrete.as_concrete(element, its_materials, known, by_class)
            piece = _moved(piece, instance.matrix)
            solid = Solid(own, piece.vertices, piece.triangles, unit)
            self.solids["concrete"].append(solid)
            self._hosts.setdefault(instance.entity, []).append(solid)
            if problem:
                message = (
                    f"The concrete '{element.name}' ({element.id}) {problem}, so its faces may be "
                    "misplaced."
                )
                cure = (
                    'export its layers as parts, or [[classify]] it as = "concrete"'
                    if "layers" in problem
                    else ""
                )
                self.doubts.append(
                    Doubt(
                        box_of(piece.vertices),
                        Finding("doubtful-concrete", message, "incomplete", cure),
                    )
                )
