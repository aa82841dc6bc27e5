"""Turns an IFC file into the common model.

The file is opened (`source`), the elements that may matter are chosen (`selection`) and meshed
(`meshing`) unless they are copies (`copies`), and each solid is classified (`substances`). Steel is
then recognised as rods, plates and other parts (`steel_shapes`) and placed (`steel_table`), and
concrete is cut to its concrete layers (`concrete`). Reinforcement is read apart (`rebars`).
"""

import math
from collections.abc import Hashable
from itertools import filterfalse
from pathlib import Path

from bimcheck.findings import Finding, doubt
from bimcheck.model import Doubt, Element, Model, OpenItem, Part, Plate, Rod, Skipped, Solid
from bimcheck.model.columns import batches_of, vectors_of
from bimcheck.model.words import Substance
from bimcheck.reading.adapter import ReadOptions

from .bulk import ids_of
from .concrete import concrete_solids
from .copies import CopyGroup, Links, find_copies
from .cuts import uncut_rods, unverified_cuts
from .elements import ElementIndex, ElementInfo
from .georeference import map_matrices
from .grid_lines import read_grids
from .kernel import MeshedElement, MeshedShape
from .meshing import mesh_all
from .overlay_base import overlay_base
from .placement import Matrix, keeps_sizes, placed_mesh
from .project_units import MM_PER_METRE, ProjectUnits
from .read_only import read_only_entities
from .rebars import RebarReader, Reinforcement
from .representations import ANYWHERE, possible_box
from .schema import MALFORMED, Entity
from .selection import NEITHER_STEEL_NOR_CONCRETE, RESULTS_OF_AN_AUDIT, InventoryKey, Selection
from .source import open_model
from .steel import rod_element, steel_element
from .steel_recipes import SteelRecipe
from .steel_shapes import ShapeRecogniser
from .steel_table import SteelTable
from .steelwork import is_plainly_steelwork
from .substances import ElementSolid, SubstanceClassifier, materials_of_item

_STEEL_LABELS = {Rod: "steel rod", Plate: "steel plate, nut or washer", Part: "other steel"}


class IfcReader:
    """Reads one IFC file. Call `model` once."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self._path = path
        self._still_working = options.still_working
        source = self._source = open_model(path)
        self._file = source.file
        self._warnings = source.warnings
        self._spoilt = source.spoilt
        self._has_parse_errors = source.has_parse_errors
        self._still_working()
        self._units = ProjectUnits(self._file, path)
        with read_only_entities():
            self._elements = ElementIndex(self._file, path, self._units, options)
            self._selection = Selection(self._elements, self._spoilt, self._still_working)
        self._links = Links(
            relations=self._elements.relations,
            placements=source.placements,
            mapped=source.mapped,
            categories=self._elements.categories,
            shapes=self._selection.shapes,
        )
        self._classifier = SubstanceClassifier(self._elements)
        self._recogniser = ShapeRecogniser()

        self._concrete: list[Solid] = []
        self._concrete_sources: list[ElementSolid] = []
        self._grout: list[Solid] = []
        self._steel = SteelTable()
        self._recipes: dict[Hashable, SteelRecipe] = {}
        self._doubts: list[Doubt] = []
        self._open_items: list[OpenItem] = []
        # The reader carries on the two accounts that the selection began.
        self._skipped = self._selection.skipped
        self._inventory = self._selection.inventory
        # Freeing a large file takes time. This cycle leaves it to the garbage collector, which an
        # isolated process never runs.
        self._itself = self

    def model(self) -> Model:
        """The file's shapes in mm, with an account of all that was left out or is in doubt."""
        with read_only_entities():
            for entity, error in self._selection.malformed:
                self._note_damaged(entity, repr(error))
            self._add_elements(self._selection.to_mesh)
            reinforcement = self._reinforcement()
            grids, grid_warnings = read_grids(self._source, self._units, self._path)
        self._inventory.update(reinforcement.inventory)
        self._doubts += unverified_cuts(
            self._file,
            self._concrete_sources,
            mm_per_unit=self._units.metres * MM_PER_METRE,
            is_damaged=self._has_parse_errors,
            ignored_openings=self._elements.ignored_openings(self._file),
            still_working=self._still_working,
        )
        for recipe in self._recipes.values():
            for key in recipe.inventory_keys:
                self._inventory[key] += recipe.repeats
        rods, plates, parts = self._steel.placed()
        return Model(
            file=str(self._path),
            concrete=tuple(self._concrete),
            grout=tuple(self._grout),
            rods=rods,
            plates=plates,
            parts=parts,
            doubts=tuple(self._doubts),
            skipped=tuple(self._skipped),
            to_map=map_matrices(self._file, self._units.metres),
            warnings=(
                *self._warnings,
                *self._unread_set_warnings(),
                *self._result_warnings(),
                *grid_warnings,
            ),
            open_items=tuple(self._open_items),
            fitted_rules=tuple(sorted(self._elements.fitted_rules)),
            inventory=tuple((*key, count) for key, count in sorted(self._inventory.items())),
            rebars=reinforcement.rebars,
            unread_rebars=reinforcement.unread,
            grids=grids,
            overlay_base=overlay_base(self._file, self._units),
        )

    def _reinforcement(self) -> Reinforcement:
        """Reads the bars. Any that prove to be anchors are added as steel instead."""
        selection = self._selection
        reader = RebarReader(
            source=self._source,
            elements=self._elements,
            units=self._units,
            shapes=selection.shapes,
            still_working=self._still_working,
        )
        anchors = {}
        if selection.possible_anchors:
            _, plates, _ = self._steel.placed()
            ids = reader.with_heads(selection.possible_anchors, vectors_of(plates, "origin"))
            anchors = {key: self._elements.entities[key] for key in ids}
        if anchors:
            self._add_elements(anchors)
        return reader.read([key for key in selection.rebars if key not in anchors])

    def _unread_set_warnings(self) -> list[str]:
        return [
            f"{self._path}: nothing was read from the property set '{name}'. Check its name, and "
            "the names and values of its properties."
            for name in sorted(self._elements.unread_sets)
        ]

    def _result_warnings(self) -> list[str]:
        if RESULTS_OF_AN_AUDIT not in self._inventory:
            return []
        return [f"{self._path} holds the markers and zones of an audit, which were not audited."]

    def _add_elements(self, chosen: dict[int, Entity]) -> None:
        """Meshes and adds some elements, given by STEP id."""
        sound = dict(chosen)
        for key in filter(self._spoilt.__contains__, chosen):
            self._note_damaged(sound.pop(key), self._spoilt[key])
        meshed_ids: set[int] = set()
        all_meshed = mesh_all(self._file, sound, self._copies(sound), self._still_working)
        for batch in batches_of(all_meshed):
            self._still_working()
            entities = [meshed.entity for meshed in batch]
            ids = ids_of(entities)
            meshed_ids.update(ids)
            infos = self._elements.read_together(ids, entities)
            for key, meshed, info in zip(ids, batch, infos, strict=True):
                try:
                    self._add_element(key, meshed, info or self._elements.info(meshed.entity))
                except MALFORMED as error:
                    self._note_damaged(meshed.entity, repr(error))
        for key in filterfalse(meshed_ids.__contains__, sound):
            self._selection.note_unmeshed(sound[key])

    def _copies(self, entities: dict[int, Entity]) -> list[CopyGroup]:
        """The groups of elements of one shape. A file with anything amiss has none."""
        if self._warnings or self._spoilt:
            return []
        return find_copies(
            self._file, entities, self._links, self._units.metres, self._still_working
        )

    def _note_damaged(self, entity: Entity, problem: str) -> None:
        """Accounts for an element that may be anything: an anchor, its concrete or an edge."""
        element = self._elements.bare_element(entity)
        self._inventory[InventoryKey(element.category, "damaged")] += 1
        self._skipped.append(Skipped.of(element, f"it is damaged: {problem}"))
        subject = f"The {element.category} '{element.name}' ({element.id}) is damaged"
        cure = 'mend it, or [[classify]] it as = "ignore"'
        # The problem names STEP ids, which change from one export to the next.
        self._open_items.append(
            OpenItem(
                kind="damaged-element",
                file=element.file,
                place=f"#{entity.id()}",
                message=f"{subject}, so any anchors that it is or holds were not checked: {cure}.",
            )
        )
        if is_plainly_steelwork(entity, self._elements, self._units.metres * MM_PER_METRE):
            return
        box = ANYWHERE
        if entity.id() not in self._spoilt:
            box = possible_box(self._file, entity, self._units.metres * MM_PER_METRE)
        finding = doubt("not-meshed", f"{subject}, and may be nearby.", cure)
        self._doubts.append(Doubt(box, finding))

    def _add_element(self, key: int, meshed: MeshedElement, info: ElementInfo) -> None:
        entity, shape, matrix = meshed
        if shape is None or not shape.is_complete or not math.isfinite(sum(matrix)):
            self._note_failed_mesh(entity, info.element)
        if shape is None:
            return
        if not keeps_sizes(matrix):
            self._add_solids(entity, info, shape, matrix)
            return
        likeness = self._likeness(key, info, shape)
        if known := self._recipes.get(likeness):
            self._steel.add(known.numbers, known.repeat_for(info.element), matrix)
        elif recipe := self._add_solids(entity, info, shape, matrix):
            self._recipes[likeness] = recipe

    def _likeness(self, key: int, info: ElementInfo, shape: MeshedShape) -> Hashable:
        """All that decides whether an element is steel and, but for its place, what it gives."""
        element = info.element
        return (
            shape,
            info.material_set,
            info.traits,
            info.assembly_traits,
            element.category,
            element.name,
            element.description,
            element.role,
            key in self._selection.possible_welds,
        )

    def _add_solids(
        self, entity: Entity, info: ElementInfo, shape: MeshedShape, matrix: Matrix
    ) -> SteelRecipe | None:
        """Adds each solid of an element. Gives its recipe if all were steel, and none in doubt."""
        self._still_working()
        recipe = SteelRecipe(info.element)
        doubts_before = len(self._doubts)
        is_steel = True
        for item in shape.items:
            solid = ElementSolid(
                entity=entity,
                info=info,
                mesh=item.mesh,
                matrix=matrix,
                materials=materials_of_item(info.material_set, item.style, len(shape.items)),
                all_items=shape.items,
            )
            is_steel &= self._add_solid(solid, recipe) == "steel"
        return recipe if is_steel and len(self._doubts) == doubts_before else None

    def _note_failed_mesh(self, entity: Entity, element: Element) -> None:
        self._inventory[InventoryKey(element.category, "could not be meshed")] += 1
        message = (
            f"The {element.category} '{element.name}' ({element.id}) nearby could not be meshed, "
            "in whole or in part."
        )
        box = possible_box(self._file, entity, self._units.metres * MM_PER_METRE)
        self._doubts.append(Doubt(box, Finding("not-meshed", message, "incomplete")))
        reason = "its shape could not be meshed, so it may hide an anchor or an edge"
        self._skipped.append(Skipped.of(element, reason))

    def _add_solid(self, solid: ElementSolid, recipe: SteelRecipe) -> Substance:
        decision = self._classifier.classify(solid)
        if decision.doubt:
            self._doubts.append(decision.doubt)
        if decision.substance == "steel":
            self._add_steel(solid, recipe)
        elif decision.substance == "concrete":
            self._add_concrete(solid, decision.by_class)
        elif decision.substance == "grout":
            self._add_grout(solid)
        else:
            self._inventory[InventoryKey(_material_label(solid), NEITHER_STEEL_NOR_CONCRETE)] += 1
        return decision.substance

    def _add_steel(self, solid: ElementSolid, recipe: SteelRecipe) -> None:
        styles = [item.style for item in solid.all_items if item.style]
        element = steel_element(solid.info.element, solid.materials, styles)
        label = _material_label(solid)
        pieces, matrix = self._recogniser.recognise(solid.mesh, solid.matrix)
        if solid.entity.id() in self._selection.possible_welds:
            pieces = [piece for piece in pieces if isinstance(piece.shape, Rod)]
        for piece in pieces:
            owner = element
            if isinstance(piece.shape, Rod):
                properties = self._elements.inherited_properties(solid.entity)
                owner = rod_element(element, piece.shape, solid.info.material_set, properties)
                self._doubts += uncut_rods(solid)
            number = self._steel.number(piece)
            self._steel.add([number], [owner], matrix)
            key = InventoryKey(label, _STEEL_LABELS[type(piece.shape)])
            self._inventory[key] += 1
            recipe.note(number, owner, key)

    def _add_concrete(self, solid: ElementSolid, by_class: bool) -> None:
        properties = self._elements.inherited_properties(solid.entity)
        solids, doubts = concrete_solids(solid, properties, by_class)
        self._concrete += solids
        self._concrete_sources.append(solid)
        self._doubts += doubts
        self._inventory[InventoryKey(_material_label(solid), "concrete")] += 1

    def _add_grout(self, solid: ElementSolid) -> None:
        mesh = placed_mesh(solid.mesh, solid.matrix)
        self._grout.append(Solid(solid.info.element, mesh.vertices, mesh.triangles))
        self._inventory[InventoryKey(_material_label(solid), "grout")] += 1


def _material_label(solid: ElementSolid) -> str:
    """What the inventory calls a solid."""
    names = dict.fromkeys(material.name for material in solid.materials if material.name)
    return " | ".join(names) or f"{solid.info.element.category} with no material"
