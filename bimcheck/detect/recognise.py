"""Decides which rods are anchors, and which end of each is in the concrete."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from bimcheck.detect.candidate import Candidate, is_named_anchor
from bimcheck.detect.classify import Decision, RodKind, classify
from bimcheck.detect.coaxial import merge_coaxial
from bimcheck.detect.crossings import PlateTable, add_crossings, extend_studs_to_plates
from bimcheck.detect.flanges import add_flange_crossings
from bimcheck.detect.likeness import RodShapes, wording
from bimcheck.detect.probing import add_concrete_spans
from bimcheck.detect.rods import FittedRod, RodsPerPlate, count_rods_per_plate
from bimcheck.geometry.concrete import Concrete
from bimcheck.model import Model, Plate, Rod, Skipped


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


def recognise(
    model: Model, pieces: Sequence[Rod], plates: PlateTable, concrete: Concrete
) -> Recognition:
    """Puts some of a model's rods together with plates and concrete, and decides what each is."""
    rods = merge_coaxial(pieces, plates)
    # Either leg of an L-shaped rod could be its shank, so both are measured.
    other_legs = {rod: FittedRod.of(rod.core.other_leg) for rod in rods if rod.core.other_leg}
    add_crossings([*rods, *other_legs.values()], plates)
    if model.kind == "model":
        rods = extend_studs_to_plates(rods, plates)
    rods_and_legs = [*rods, *other_legs.values()]
    add_concrete_spans(rods_and_legs, concrete)
    if model.parts:
        add_flange_crossings(_possibly_on_flanges(rods_and_legs), model.parts)

    recognition = Recognition(rods_per_plate=count_rods_per_plate(rods_and_legs))
    judge = _Judge(model, recognition.rods_per_plate)
    for rod in rods:
        likeliest, decision = judge.judge(rod, other_legs.get(rod))
        if decision.kind is RodKind.ANCHOR:
            recognition.anchors.append(likeliest)
        elif decision.kind is RodKind.SKIPPED:
            recognition.skipped_rods.append(likeliest)
            recognition.skipped.append(Skipped.of(rod.element, decision.reason))
        else:
            recognition.steelwork.append(likeliest)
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


class _Way(Enum):
    """Which end of a rod is taken for its outer one."""

    AS_READ = auto()
    OTHER_LEG = auto()
    REVERSED = auto()

    def of(
        self, rod: FittedRod, other_leg: FittedRod | None, like: FittedRod | None = None
    ) -> FittedRod:
        """The rod, starting from this end. `like` is one of its shape that does so already."""
        if self is _Way.AS_READ:
            return rod
        if self is _Way.REVERSED:
            return rod.reversed(like)
        assert other_leg
        return other_leg


class _Judge:
    """Decides which way round rods are and what they are, once for all that are alike."""

    def __init__(self, model: Model, rods_per_plate: RodsPerPlate) -> None:
        self._is_schematic = model.kind != "model"
        self._rods_per_plate = rods_per_plate
        self._shapes = RodShapes(rods_per_plate)
        # For each shape, its way round and the first rod that was put that way.
        self._ways: dict[int, tuple[_Way, FittedRod]] = {}
        self._decisions: dict[Hashable, Decision] = {}

    def judge(self, rod: FittedRod, other_leg: FittedRod | None) -> tuple[FittedRod, Decision]:
        """The rod from its likeliest outer end, and what it is taken for.

        `other_leg` is an L-shaped rod with its other leg taken for the shank; None for others.
        """
        shape = self._shapes.number(rod, other_leg)
        if known := self._ways.get(shape):
            way, first = known
            likeliest = way.of(rod, other_leg, first)
        else:
            way = self._likeliest_way(rod, other_leg)
            likeliest = way.of(rod, other_leg)
            self._ways[shape] = (way, likeliest)
        likeliest.shape = shape
        key = (shape, wording(likeliest))
        decision = self._decisions.get(key)
        if decision is None:
            decision = classify(Candidate.of(likeliest, self._rods_per_plate))
            self._decisions[key] = decision
        return likeliest, decision

    def _likeliest_way(self, rod: FittedRod, other_leg: FittedRod | None) -> _Way:
        ways = [_Way.AS_READ]
        if other_leg:
            ways.append(_Way.OTHER_LEG)
        # A hook is always the inner end, and drawn or typed-in rods come the right way round.
        if not self._is_schematic and not rod.core.hook:
            ways.append(_Way.REVERSED)

        def plausibility(way: _Way) -> tuple[float, ...]:
            return Candidate.of(way.of(rod, other_leg), self._rods_per_plate).plausibility()

        return max(ways, key=plausibility)
