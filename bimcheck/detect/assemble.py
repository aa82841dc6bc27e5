"""Finds the embedments of one model, by running the stages of detection in order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import filterfalse

from bimcheck.detect.bare_plates import find_bare_plates
from bimcheck.detect.contacts import with_grout, with_touching_steel
from bimcheck.detect.copies import Copies, place_copies
from bimcheck.detect.crossings import PlateTable
from bimcheck.detect.depths import measure_group
from bimcheck.detect.ends import EndFinder
from bimcheck.detect.grouping import Group, group_anchors
from bimcheck.detect.leftovers import list_leftover_steel, with_left_out_notes
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.detect.pockets import find_rims
from bimcheck.detect.recognise import Recognition, recognise
from bimcheck.detect.voids import with_void_findings
from bimcheck.geometry.concrete import Concrete
from bimcheck.model import Model, Plate, Skipped
from bimcheck.model.columns import values_of


@dataclass(frozen=True, eq=False)
class Detection:
    """All that was detected in one model."""

    modelled_embedments: list[ModelledEmbedment]
    skipped: list[Skipped]
    concrete: Concrete
    # The ids of the model's assemblies that hold concrete, such as precast units.
    cast_units: set[str]
    # How many rods were taken for ordinary steelwork.
    steelwork: int


def assemble(model: Model, joints_of: Callable[[ModelledEmbedment, set[str]], str]) -> Detection:
    """Finds a model's embedments, and lists the steel in its concrete that is not checked.

    `joints_of` gives the `joints` setting for an embedment, given the ids of the cast units.
    """
    is_schematic = model.kind != "model"
    concrete = Concrete(model.concrete)
    cast_units = _cast_units(model)
    copies, recognition = _recognise_with_copies(model, concrete)
    remainder = copies.remainder(model)
    groups = group_anchors(recognition, cast_units, is_schematic)
    copied = [copy.modelled for copy in copies.placed]
    if not is_schematic:
        groups += find_bare_plates(remainder, recognition, _plates_of([*copied, *groups]), concrete)

    embedments = [_with_joints(copy, joints_of(copy, cast_units)) for copy in copied]
    end_finder = EndFinder(recognition.rods_per_plate)
    for group, rim in zip(groups, find_rims(groups, concrete), strict=True):
        # The setting can depend on the embedment's mark and host, which only measuring shows.
        modelled = measure_group(group, rim, "auto", concrete, end_finder)
        joints = joints_of(modelled, cast_units)
        if joints != "auto":
            modelled = measure_group(group, rim, joints, concrete, end_finder)
        embedments.append(modelled)
    if copied and groups:
        embedments = _in_order_of_rods(embedments, model)

    used_plates = recognition.plates_on_rods.union(_plates_of(groups))
    other_plates = list(filterfalse(used_plates.__contains__, remainder.plates))
    embedments = with_touching_steel(embedments, model.parts, other_plates)
    embedments = with_grout(embedments, model.grout)

    skipped = [*model.skipped, *recognition.skipped]
    skipped += list_leftover_steel(model.parts, other_plates, concrete, embedments, skipped)
    if not is_schematic:
        embedments = with_void_findings(embedments, concrete)
        embedments = with_left_out_notes(embedments, recognition.skipped_rods, skipped)
    return Detection(
        modelled_embedments=embedments,
        skipped=skipped,
        concrete=concrete,
        cast_units=cast_units,
        steelwork=_count_steelwork(recognition, groups),
    )


def _cast_units(model: Model) -> set[str]:
    """The ids of the assemblies that hold concrete."""
    # A lineage starts with the element itself.
    return {each.id for solid in model.concrete for each in solid.element.lineage()[1:]}


def _plates_of(embedments: Sequence[ModelledEmbedment | Group]) -> list[Plate]:
    """The base plates of those that have one."""
    return [each.plate for each in embedments if each.plate]


def _recognise_with_copies(model: Model, concrete: Concrete) -> tuple[Copies, Recognition]:
    """The embedments that can be placed as copies, and what all the other rods are."""
    plates = PlateTable(model.plates)
    copies = place_copies(model, plates, concrete)
    recognition = recognise(model, copies.remainder(model).rods, plates, concrete)
    # A rod that was joined from pieces, or lengthened by its weld, may reach a copy's plate.
    clear = copies.clear_of(recognition.plates_on_rods, model)
    if len(clear.placed) < len(copies.placed):
        recognition = recognise(model, clear.remainder(model).rods, plates, concrete)
    return clear, recognition


def _with_joints(copy: ModelledEmbedment, joints: str) -> ModelledEmbedment:
    """A copy with its setting. Its anchors meet one piece of concrete, so no depth changes."""
    return copy if joints == copy.joints else replace(copy, joints=joints)


def _in_order_of_rods(embedments: list[ModelledEmbedment], model: Model) -> list[ModelledEmbedment]:
    """Those with a plate and anchors come first, as the model has their first rods.

    The order decides which of two embedments with one mark and place is numbered second.
    """
    positions = {element: index for index, element in enumerate(values_of(model.rods, "element"))}

    def position(modelled: ModelledEmbedment) -> int:
        if modelled.plate and not modelled.is_bare_plate:
            return positions[modelled.shanks[0].element]
        return len(model.rods)

    return sorted(embedments, key=position)


def _count_steelwork(recognition: Recognition, groups: Sequence[Group]) -> int:
    """How many rods are neither skipped nor in a group; grouping takes some in and drops others."""
    grouped = {rod.core for group in groups for rod in group.rods}
    return sum(rod.core not in grouped for rod in (*recognition.steelwork, *recognition.anchors))
