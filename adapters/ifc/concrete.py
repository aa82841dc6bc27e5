"""Turns an element's concrete into the solids of the common model."""

from typing import NamedTuple

from bimcheck.findings import Finding
from bimcheck.geometry.boxes import box_of
from bimcheck.model import Doubt, Element, Solid

from .concrete_properties import concrete_element, precast_unit
from .layers import ConcretePiece, concrete_layers, split_overlapping_shells
from .materials import Material
from .mesh import Mesh
from .placement import placed_mesh
from .properties import StandardProperties
from .substances import ElementSolid


class _Defect(NamedTuple):
    """Why the faces of some concrete cannot be trusted, and how to resolve that."""

    problem: str
    cure: str = ""


_NOT_CLOSED = _Defect("is not a closed solid")
_UNPLACED_LAYERS = _Defect(
    "has layers whose place cannot be told",
    cure='export its layers as parts, or [[classify]] it as = "concrete"',
)


def concrete_solids(
    source: ElementSolid, properties: StandardProperties, by_class: bool
) -> tuple[list[Solid], list[Doubt]]:
    """The placed solids of one meshed item, and doubts about those whose faces may be misplaced."""
    element = source.info.element
    solids = []
    doubts = []
    for shell in split_overlapping_shells(source.mesh):
        pieces, defect = _concrete_pieces(source, shell)
        for piece in pieces:
            for materials in _graded_and_ungraded(piece.materials):
                mesh = placed_mesh(piece.mesh, source.matrix)
                solid = Solid(
                    element=concrete_element(source.info, materials, properties, by_class),
                    vertices=mesh.vertices,
                    triangles=mesh.triangles,
                    unit=precast_unit(element, materials, properties),
                )
                solids.append(solid)
                if defect:
                    doubts.append(Doubt(box_of(mesh.vertices), _finding(element, defect)))
    return solids, doubts


def _concrete_pieces(
    source: ElementSolid, shell: Mesh
) -> tuple[list[ConcretePiece], _Defect | None]:
    """A shell without its layers of other materials, and its defect if it has one."""
    concretes = [material for material in source.materials if material.substance == "concrete"]
    whole = [ConcretePiece(shell, concretes or source.materials)]
    defect = None
    if not shell.is_closed or shell.is_flat:
        defect = _NOT_CLOSED
    # A [[classify]] rule makes all of the element concrete.
    if source.info.element.role or not _has_other_layers(source.materials):
        return whole, defect
    layers = concrete_layers(shell, source.info.material_set)
    if layers is None:
        return whole, defect or _UNPLACED_LAYERS
    return layers or whole, defect


def _has_other_layers(materials: list[Material]) -> bool:
    """Whether something else takes up room beside a material that is named as concrete."""
    others = [material for material in materials if material.substance != "concrete"]
    if len(others) == len(materials):
        return False
    return any(other.is_thick_layer or other.substance in ("other", "grout") for other in others)


def _graded_and_ungraded(materials: list[Material]) -> list[list[Material]]:
    """The materials in one group, or in two if only some of them state a strength.

    A piece is then delivered once for each group, so that the weaker counts whatever strength the
    settings give the ungraded one.
    """
    graded = [material for material in materials if material.fc]
    ungraded = [material for material in materials if not material.fc]
    if graded and ungraded:
        return [graded, ungraded]
    return [materials]


def _finding(element: Element, defect: _Defect) -> Finding:
    message = (
        f"The concrete '{element.name}' ({element.id}) {defect.problem}, so its faces may be "
        "misplaced."
    )
    return Finding("doubtful-concrete", message, "incomplete", defect.cure)
