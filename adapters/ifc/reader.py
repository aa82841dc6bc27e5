"""Turns an IFC file into the common model."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from bimcheck.catalog import find_steel
from bimcheck.findings import Finding
from bimcheck.geometry.boxes import box_of
from bimcheck.model import Doubt, Element, Model, Part, Plate, Rod, Skipped, Solid, Vector, words
from bimcheck.reading.adapter import ReadOptions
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
from .selection import Selection
from .source import Entity, open_model

_THICKEST_MISLABELLED_ROD = 65.0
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
        self.selection = Selection(self.file, self.register, options.still_working)
        self.skipped, self.inventory = self.selection.skipped, self.selection.inventory
        self._hosts: dict[Entity, list[Solid]] = {}
        self._rods: dict[Mesh, bool] = {}
        self._shapes: dict[Mesh, tuple[list[steel.Shape], Vector]] = {}
        self._alike: dict[bytes, list[steel.Shape]] = {}

    def model(self) -> Model:
        wanted, seen = self.selection.wanted, set()
        for instance in kernel.mesh_all(self.file, wanted, self.options.still_working):
            seen.add(id(instance.entity))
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
        for entity in wanted:
            if id(entity) not in seen:
                self.selection.without_solid(entity)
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

    def _shapes_in(self, mesh: Mesh) -> tuple[list[steel.Shape], Vector]:
        """The shapes, and the point of the mesh that they are measured from."""
        if mesh not in self._shapes:
            # Exporters that map nothing write the same stud again and again, in different places.
            x, y, z = origin = mesh.vertices[0]
            local = mesh.vertices - origin
            key = (np.round(local, 5) + 0.0).tobytes() + mesh.triangles.tobytes()
            if key not in self._alike:
                self._alike[key] = steel.shapes_in(Mesh(local, mesh.triangles))
            self._shapes[mesh] = self._alike[key], (float(x), float(y), float(z))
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
        if substance == "concrete" and not element.role and makeup.is_one_piece:
            substance = self._despite_material(instance, item.mesh, element, bool(substances))
        label = (
            " | ".join(dict.fromkeys(m.name for m in materials if m.name))
            or f"{element.category} with no material"
        )
        if substance == "steel":
            self._add_steel(instance, item, self._as_steel(described, materials, styles), label)
        elif substance == "concrete":
            for shell in concrete.overlapping_shells(item.mesh):
                self._add_concrete(instance, shell, described, materials, by_class)
        elif substance == "grout":
            mesh = _moved(item.mesh, instance.matrix)
            self.solids["grout"].append(Solid(element, mesh.vertices, mesh.triangles))
        if substance != "steel":
            self.inventory[
                label, "neither steel nor concrete" if substance == "other" else substance
            ] += 1

    def _despite_material(
        self, instance: Instance, mesh: Mesh, element: Element, by_material: bool
    ) -> str:
        """Exporters give grout, screed and plates the material of the concrete they lie on."""
        if bedding := concrete.bedding_of(element, mesh):
            return bedding
        if bedding is None:
            message = (
                f"'{element.name}' ({element.id}) is named as grout or screed, but was taken for "
                "concrete."
            )
            cure = '[[classify]] it as = "concrete", "grout" or "ignore"'
            box = box_of(_moved(mesh, instance.matrix).vertices)
            self.doubts.append(
                Doubt(box, Finding("doubtful-concrete", message, "incomplete", cure))
            )
        items = instance.geometry.items if instance.geometry else []
        beside_rods = len(items) > 1 and any(self._is_rod(each.mesh) for each in items)
        is_plate = (by_material or beside_rods) and concrete.is_steel_plate(
            element, mesh, beside_rods
        )
        return "steel" if is_plate else "concrete"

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

    def _as_rod(self, element: Element, entity: Entity, rod: Rod) -> Element:
        """Adds what its shape and the standard property sets say of a bolt."""
        diameter, drawn = rod.diameter, rod.element
        if drawn.settings:
            element = replace(
                element,
                settings={**drawn.settings, **element.settings},
                findings=element.findings + drawn.findings,
            )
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
            shapes, (x, y, z) = self._shapes_in(item.mesh)
            rows = (matrix[:4], matrix[4:8], matrix[8:])
            matrix = tuple(v for a, b, c, d in rows for v in (a, b, c, a * x + b * y + c * z + d))
        else:
            shapes, matrix = steel.shapes_in(_moved(item.mesh, matrix)), steel.IN_PLACE
        if self.selection.rods_only and instance.entity.id() in self.selection.rods_only:
            shapes = [shape for shape in shapes if isinstance(shape, Rod)]
        for shape in shapes:
            own = (
                self._as_rod(element, instance.entity, shape) if isinstance(shape, Rod) else element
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
        # A piece with graded and ungraded layers is there once as each, so that the weaker counts
        # whatever strength the settings give the ungraded one.
        pieces = [(piece, mix) for piece, some in pieces for mix in concrete.mixes(some)]
        for piece, its_materials in pieces:
            own, unit = concrete.as_concrete(element, its_materials, makeup, known, by_class)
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
