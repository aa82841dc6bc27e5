"""Decides which rods are anchors, and which end of each is in the concrete."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from bimcheck.detect.candidate import Candidate, is_named_anchor
from bimcheck.detect.classify import RodKind, classify
from bimcheck.detect.coaxial import merge_coaxial
from bimcheck.detect.crossings import add_crossings, extend_studs_to_plates
from bimcheck.detect.flanges import add_flange_crossings
from bimcheck.detect.probing import add_concrete_spans
from bimcheck.detect.rods import FittedRod, RodsPerPlate, count_rods_per_plate
from bimcheck.geometry.concrete import Concrete
from bimcheck.model import Model, Plate, Skipped


@dataclass(frozen=True, eq=False)
class Recognition:
    """A model's rods, sorted by what they are taken for."""

    rods_per_plate: RodsPerPlate
    # Each points from its outer end into the concrete.
    anchors: list[FittedRod] = field(default_factory=list)
    # Rods outside the concrete that are not anchors on their own showing.
    steelwork: list[FittedRod] = field(default_factory=list)
    # The rods that are left unchecked, and the report's entry for each.
    skipped_rods: list[FittedRod] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def plates_on_rods(self) -> set[Plate]:
        """The plates, nuts and washers that any rod crosses."""
        return set(self.rods_per_plate)


def recognise(model: Model, concrete: Concrete) -> Recognition:
    """Puts each rod together with its plates and its concrete, and decides what it is."""
    rods = merge_coaxial(model.rods, model.plates)
    # Either leg of an L-shaped rod could be its shank, so both are measured.
    other_legs = {rod: FittedRod.of(rod.core.other_leg) for rod in rods if rod.core.other_leg}
    add_crossings([*rods, *other_legs.values()], model.plates)
    if model.kind == "model":
        rods = extend_studs_to_plates(rods, model.plates)
    rods_and_legs = [*rods, *other_legs.values()]
    add_concrete_spans(rods_and_legs, concrete)
    add_flange_crossings(_possibly_on_flanges(rods_and_legs), model.parts)

    recognition = Recognition(rods_per_plate=count_rods_per_plate(rods_and_legs))
    for rod in rods:
        ways_round = _ways_round(rod, other_legs.get(rod), model)
        candidates = [Candidate.of(way, recognition.rods_per_plate) for way in ways_round]
        likeliest = max(candidates, key=Candidate.plausibility)
        decision = classify(likeliest)
        if decision.kind is RodKind.ANCHOR:
            recognition.anchors.append(likeliest.rod)
        elif decision.kind is RodKind.SKIPPED:
            recognition.skipped_rods.append(likeliest.rod)
            recognition.skipped.append(Skipped.of(rod.element, decision.reason))
        else:
            recognition.steelwork.append(likeliest.rod)
    return recognition


def _possibly_on_flanges(rods: Sequence[FittedRod]) -> list[FittedRod]:
    """The rods worth the slow search for a flange: possible anchors that share no plate yet."""
    rods_per_plate = count_rods_per_plate(rods)
    found = []
    for rod in rods:
        if any(rods_per_plate[crossing.plate] > 1 for crossing in rod.crossings):
            continue
        # `spans` is empty for a rod that meets no concrete.
        if rod.spans or rod.core.hook or is_named_anchor(rod):
            found.append(rod)
    return found


def _ways_round(rod: FittedRod, other_leg: FittedRod | None, model: Model) -> list[FittedRod]:
    """The rod, starting from each of the ends that could be its outer one.

    `other_leg` is an L-shaped rod with its other leg taken for the shank; None for other shapes.
    """
    ways = [rod]
    if other_leg:
        ways.append(other_leg)
    # A hook is always the inner end, and drawn or typed-in rods come the right way round.
    if model.kind == "model" and not rod.core.hook:
        ways.append(rod.reversed())
    return ways
