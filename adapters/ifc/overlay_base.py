"""Takes from a model what `results.ifc` needs to lie over it: schema, unit and georeferencing."""

import json
import re

import numpy as np
from ifcopenshell.util.placement import get_local_placement

from .overlay_file import BLOCK, CONTEXT, HISTORY, PROJECT, SITE, Base, project_guid
from .project_units import MM_PER_METRE, ProjectUnits
from .schema import MALFORMED, Entity, File
from .step_values import real

# IFC2X3 has no entity for a map conversion, and holds it in these property sets.
_MAP_SETS = ("epset_mapconversion", "epset_projectedcrs")
# Texts are matched too, so that a "#" in one is not taken for a reference.
_TEXT_OR_REFERENCE = re.compile(r"'[^']*'|#(\d+)")


class _Copier:
    """Copies entities, and all that they refer to, under new numbers."""

    def __init__(self, file: File) -> None:
        self._file = file
        # By the model's STEP id.
        self.numbers: dict[int, int] = {}
        self.lines: list[str] = []

    def add(self, entity: str) -> str:
        """Adds a new entity, and returns the reference to it."""
        ref = f"#{BLOCK + len(self.lines)}"
        self.lines.append(f"{ref}={entity};")
        return ref

    def copy(self, entity: Entity | None) -> str:
        """The reference to an entity's copy."""
        if entity is None:
            return "$"
        if entity.id() not in self.numbers:
            _, _, content = entity.to_string().partition("=")
            ref = self.add(_TEXT_OR_REFERENCE.sub(self._renumbered, content))
            self.numbers[entity.id()] = int(ref[1:])
        return f"#{self.numbers[entity.id()]}"

    def _renumbered(self, found: re.Match[str]) -> str:
        return self.copy(self._file.by_id(int(found[1]))) if found[1] else found[0]


def overlay_base(file: File, units: ProjectUnits) -> str:
    """A `Base` as JSON. Of a model with damaged georeferencing, it has only the schema."""
    base = Base(schema=file.schema_identifier)
    try:
        return json.dumps(_carried_over(file, units, base), allow_nan=False)
    except (*MALFORMED, RecursionError):
        return json.dumps(base)


def _carried_over(file: File, units: ProjectUnits, base: Base) -> Base:
    copier = _Copier(file)
    project = file.by_type("IfcProject")[0]
    base = base._replace(
        project_name=str(project.Name or ""),
        mm_per_unit=units.metres * MM_PER_METRE,
        length_unit=copier.copy(units.length_unit),
    )
    contexts = file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
    spatial = [context for context in contexts if context.CoordinateSpaceDimension != 2]
    if context := min(spatial, key=lambda each: each.ContextType != "Model", default=None):
        if context.WorldCoordinateSystem:
            base = base._replace(world=copier.copy(context.WorldCoordinateSystem))
        base = base._replace(true_north=copier.copy(context.TrueNorth))
    if file.schema != "IFC2X3":
        for operation in file.by_type("IfcCoordinateOperation")[:1]:
            copier.numbers[operation.SourceCRS.id()] = CONTEXT
            copier.copy(operation)
    _copy_map_sets(copier, base, project, PROJECT)
    for site in file.by_type("IfcSite")[:1]:
        base = _with_site(base, site)
        _copy_map_sets(copier, base, site, SITE)
    return base._replace(entities=tuple(copier.lines))


def _with_site(base: Base, site: Entity) -> Base:
    """Some programs drop or replace a site's placement, so the overlay's must be the model's."""
    angles = [
        f"({','.join(str(int(part)) for part in angle)})" if angle else "$"
        for angle in (site.RefLatitude, site.RefLongitude)
    ]
    elevation = "$" if site.RefElevation is None else real(site.RefElevation)
    base = base._replace(site_reference=",".join([*angles, elevation]))
    if not (site.ObjectPlacement and site.ObjectPlacement.is_a("IfcLocalPlacement")):
        return base
    matrix = get_local_placement(site.ObjectPlacement)
    z_axis = matrix[:3, 2] / np.linalg.norm(matrix[:3, 2])
    y_axis = np.cross(z_axis, matrix[:3, 0])
    y_axis /= np.linalg.norm(y_axis)
    axes = (matrix[:3, 3], np.cross(y_axis, z_axis), y_axis, z_axis)
    return base._replace(site_axes=tuple(tuple(each.tolist()) for each in axes))


def _copy_map_sets(copier: _Copier, base: Base, owner: Entity, number: int) -> None:
    """Gives the entity with this number those of the owner's property sets that place the map."""
    for relation in owner.IsDefinedBy or ():
        found = getattr(relation, "RelatingPropertyDefinition", None)
        name = str(getattr(found, "Name", ""))
        if not found or name.lower() not in _MAP_SETS:
            continue
        properties = ",".join(map(copier.copy, found.HasProperties))
        guid, link = (project_guid(base, f"{role} {len(copier.lines)}") for role in ("set", "link"))
        copy = copier.add(f"IFCPROPERTYSET({guid},#{HISTORY},'{name}',$,({properties}))")
        copier.add(f"IFCRELDEFINESBYPROPERTIES({link},#{HISTORY},$,$,(#{number}),{copy})")
