"""The rules that tell an anchor from reinforcement, lifting gear and ordinary steelwork."""

from dataclasses import dataclass
from enum import Enum, auto

from bimcheck.detect import limits
from bimcheck.detect.candidate import Candidate, is_stated_anchor
from bimcheck.detect.rods import Crossing, FittedRod
from bimcheck.geometry.concrete import Span
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Collar, words

LIFTING_ANCHOR_REASON = "a lifting anchor, which the codes do not cover"


class RodKind(Enum):
    """What becomes of a rod."""

    # It is checked.
    ANCHOR = auto()
    # It is not checked, but the report lists it with the reason.
    SKIPPED = auto()
    # It has nothing to do with the concrete, and is only counted.
    STEELWORK = auto()


@dataclass(frozen=True)
class Decision:
    """What a rod is taken for. Only a skipped rod has a `reason`, which the report prints."""

    kind: RodKind
    reason: str = ""


_ANCHOR = Decision(RodKind.ANCHOR)
_STEELWORK = Decision(RodKind.STEELWORK)


def _skipped(reason: str) -> Decision:
    """The decision to leave a rod unchecked, with the reason that the report prints."""
    return Decision(RodKind.SKIPPED, reason)


def classify(candidate: Candidate) -> Decision:
    """Decides what a rod is. A role given in the project file overrules its names and shape."""
    role = candidate.rod.element.role
    if role == "anchor":
        return _ANCHOR
    if role == "steel":
        if candidate.host_span:
            return _skipped("the project file says that it is not an anchor")
        return _STEELWORK
    decision = _classify_by_name_and_shape(candidate)
    if decision.kind is RodKind.ANCHOR and _is_shear_connector(candidate):
        return _skipped("a shear connector on a steel member, not an embedment")
    return decision


def _classify_by_name_and_shape(candidate: Candidate) -> Decision:
    """Sets aside the products that the codes do not cover, and judges the rest by their place."""
    if _is_named_for_lifting(candidate):
        return _skipped(LIFTING_ANCHOR_REASON)
    if candidate.is_described_as(words.COUPLER) and not _is_plainly_a_bolt(candidate):
        return _skipped("a coupler, which the codes do not cover")
    if candidate.rod.core.looped:
        if candidate.host_span or candidate.is_named_anchor:
            return _skipped("a U-bar, loop or kinked bar, which the codes do not cover")
        return _STEELWORK
    if candidate.host_span:
        return _classify_in_concrete(candidate, candidate.host_span)
    if _is_anchor_without_concrete(candidate):
        return _ANCHOR
    return _STEELWORK


def _is_named_for_lifting(candidate: Candidate) -> bool:
    """Whether the names of a rod, or of its assembly, make it a lifting anchor."""
    # Several studs on a plate are an embedment, whatever is lifted from it.
    if candidate.has_head and candidate.rods_on_plate > 1:
        return False
    if candidate.is_described_as(words.LIFTING):
        return True
    # The assembly's name speaks only for a rod with no plate.
    if candidate.outer_plates:
        return False
    rod_and_assembly = candidate.rod.element.lineage()[:2]
    return words.says(words.LIFTING, " | ".join(each.words for each in rod_and_assembly))


def _is_plainly_a_bolt(candidate: Candidate) -> bool:
    """Whether a rod is solid, with a head in concrete and an outer plate, whatever its name."""
    if candidate.rod.core.hollow or candidate.host_span is None:
        return False
    return candidate.has_head and bool(candidate.outer_plates)


def _is_shear_connector(candidate: Candidate) -> bool:
    """Whether a rod is a stud on top of a beam: the beam carries the slab, and is not anchored."""
    host_span = candidate.host_span
    if not candidate.outer_plates:
        return host_span is None and candidate.is_described_as(words.SHEAR_CONNECTOR)
    welded_plates = candidate.welded_plates
    if not welded_plates:
        return False
    plate = welded_plates[0].plate
    # Area over width is the plate's length.
    is_beam_flange = (
        plate.area / plate.width > limits.MIN_BEAM_FLANGE_LENGTH
        and plate.element.category == "IfcBeam"
        and not words.says(words.ANCHOR, plate.element.words)
    )
    stands_upright = candidate.rod.axis[2] > limits.MIN_UPRIGHT_COSINE
    # A beam's flange lies under the slab; the leg of an embedded angle lies inside it.
    plate_is_outside_concrete = host_span is None or host_span.start > -JOINT
    return is_beam_flange and stands_upright and plate_is_outside_concrete


# --- Rods in concrete ---


def _classify_in_concrete(candidate: Candidate, host_span: Span) -> Decision:
    """A rod in concrete is an anchor unless a rule says otherwise. The first that fits decides."""
    if _is_duct(candidate):
        return _skipped("a duct, sleeve or tube in concrete")
    if _is_sleeve(candidate):
        return _skipped("a sleeve or tube in concrete")
    if _is_named_reinforcement(candidate):
        return _skipped("reinforcement, which is designed by other chapters")
    if _is_too_long_without_a_head(candidate, host_span):
        return _skipped("a long bar with no head, taken for reinforcement or a tie")
    if _is_buried_without_a_plate(candidate):
        return _skipped("a bar wholly inside concrete, with no plate")
    if _is_shaped_for_lifting(candidate, host_span):
        return _skipped("a rod with a forged head at each end, taken for a lifting anchor")
    # The remaining rules are guesses from shape, which an anchor's name overrules.
    if candidate.is_named_anchor:
        return _ANCHOR
    if _barely_enters_concrete(candidate, host_span):
        return _classify_shallow(candidate, host_span)
    if _passes_through_without_bearing(candidate, host_span):
        return _skipped("a bar that passes through concrete without bearing on it")
    return _ANCHOR


def _classify_shallow(candidate: Candidate, host_span: Span) -> Decision:
    """A shallow rod is an anchor if it is a welded headed stud, or holds a plate to concrete."""
    if candidate.welded_plates and candidate.has_head:
        return _ANCHOR
    if _holds_plate_to_concrete(candidate, host_span):
        return _ANCHOR
    return _skipped("a bolt that barely enters concrete, taken for steelwork")


def _holds_plate_to_concrete(candidate: Candidate, host_span: Span) -> bool:
    """Whether a bolt through an exposed plate is held by concrete, and not by steel behind it."""
    if not candidate.outer_plates or candidate.cover > JOINT:
        return False
    rod = candidate.rod
    backs = [each.end for each in candidate.plates if each.start < candidate.head_start]
    start = max([host_span.start, 0.0, *backs])
    # Any nut or head in the concrete counts here, however far the bolt runs on beyond it.
    fittings: list[Collar | Crossing] = [*rod.collars, *rod.crossings]
    bearings = [each.start for each in fittings if each.end > start + JOINT]
    gripped = min([host_span.end, rod.length, *bearings]) - start
    if bearings:
        return gripped >= limits.MIN_CLAMPED_CONCRETE * rod.diameter
    # A plain bolt through two plates joins them, though its nut may not be drawn.
    holds_one_plate = candidate.has_nut and len(candidate.plates) == 1
    return holds_one_plate and gripped >= limits.MIN_PLAIN_EMBEDMENT * rod.diameter


def _is_duct(candidate: Candidate) -> bool:
    """Whether a rod that fastens nothing is named as a duct, or is a tube of a duct's size."""
    rod = candidate.rod
    if candidate.outer_plates or is_stated_anchor(rod.element):
        return False
    is_wide = rod.diameter >= limits.MIN_DUCT_DIAMETER
    if rod.core.hollow and is_wide and rod.length >= limits.MIN_DUCT_LENGTH * rod.diameter:
        return True
    # A bolt may share an element, and so a name, with the duct in which it stands.
    has_bolt_ends = any((rod.core.hook, candidate.has_nut, candidate.has_head))
    could_be_bolt = not rod.core.hollow and (has_bolt_ends or not is_wide)
    return not could_be_bolt and words.names_a_duct(rod.element.name)


def _is_sleeve(candidate: Candidate) -> bool:
    """Whether a rod is a tube with no head, or is named as a sleeve with nothing to gainsay it."""
    rod = candidate.rod
    if rod.core.hollow and not candidate.has_head:
        return True
    if candidate.is_named_anchor or _is_plainly_a_bolt(candidate):
        return False
    return words.says(words.SLEEVE, rod.element.name)


def _is_named_reinforcement(candidate: Candidate) -> bool:
    """Whether a rod is called reinforcement, unless it is a named anchor with a head or a nut."""
    if candidate.is_named_anchor and (candidate.has_head or candidate.has_nut):
        return False
    return candidate.is_described_as(words.REINFORCEMENT)


def _is_too_long_without_a_head(candidate: Candidate, host_span: Span) -> bool:
    """Whether a rod with no head and no anchor's name is as slender as reinforcement."""
    rod = candidate.rod
    if candidate.is_named_anchor or candidate.has_head:
        return False
    if rod.core.hook:
        is_fastened = candidate.has_nut or bool(candidate.outer_plates)
        return not is_fastened and rod.length / rod.diameter > limits.MAX_ANCHOR_LENGTH
    # A bolt may stand far out of the concrete, so with a nut only the embedded part counts.
    length = host_span.within(rod.length) if candidate.has_nut else rod.length
    return length > limits.MAX_PLAIN_EMBEDMENT * rod.diameter


def _is_buried_without_a_plate(candidate: Candidate) -> bool:
    """Whether a rod lies so far under the face that nothing could be fastened to it."""
    return candidate.cover > limits.MAX_EXPOSED_COVER and not candidate.outer_plates


def _is_shaped_for_lifting(candidate: Candidate, host_span: Span) -> bool:
    """Whether a rod has only a short forged head at each end, one of them at or near the face."""
    rod = candidate.rod
    if rod.crossings or is_stated_anchor(rod.element):
        return False
    ends = _forged_ends(rod)
    # The face is at `host_span.start` along the rod: below zero if the rod is recessed.
    starts_near_face = abs(host_span.start) < limits.MAX_LIFTING_RECESS * rod.diameter
    if ends is None or not starts_near_face:
        return False
    # A head may stand clear in a modelled recess, but so does a nut. That, or an anchor's name,
    # calls for the very shape of a pin.
    if candidate.is_named_anchor or host_span.start >= JOINT:
        return not rod.core.hollow and _are_ends_of_a_pin(*ends, rod.diameter)
    return True


def _forged_ends(rod: FittedRod) -> tuple[Collar, Collar] | None:
    """The short heads at a rod's outer and inner ends; None unless it has just those two."""
    ends = [
        collar
        for collar in rod.collars
        if collar.start < limits.END_TOLERANCE or collar.end > rod.length - limits.END_TOLERANCE
    ]
    longest_head = limits.MAX_LIFTING_HEAD_LENGTH * rod.diameter
    if len(ends) != 2 or any(collar.end - collar.start > longest_head for collar in ends):
        return None
    outer, inner = sorted(ends, key=lambda collar: collar.start)
    return outer, inner


def _are_ends_of_a_pin(head: Collar, foot: Collar, diameter: float) -> bool:
    """Whether both ends are round, with a head for a clutch to grip and a wider foot."""
    are_round = all(end.area <= limits.MAX_ROUND_AREA_RATIO * end.width**2 for end in (head, foot))
    return (
        are_round
        and head.width >= limits.MIN_LIFTING_HEAD_WIDTH * diameter
        and foot.width >= limits.MIN_LIFTING_FOOT_RATIO * head.width
    )


def _barely_enters_concrete(candidate: Candidate, host_span: Span) -> bool:
    """Whether a rod is a short bolt with its nut encased, or has next to no embedment."""
    rod = candidate.rod
    has_encased_nut = candidate.has_nut and candidate.cover > JOINT
    if has_encased_nut and rod.length / rod.diameter < limits.MAX_STEELWORK_BOLT_LENGTH:
        return True
    # The embedment starts behind the face and the plates, and ends at the head or the far face.
    start = max([host_span.start, 0.0, *(crossing.end for crossing in candidate.outer_plates)])
    end = min(host_span.end, candidate.head_start)
    return end - start < limits.MIN_EMBEDMENT * rod.diameter


def _passes_through_without_bearing(candidate: Candidate, host_span: Span) -> bool:
    """Whether a rod stands out of both faces, with no plate, nut or head on it."""
    # The span is measured along the rod, from its outer end.
    passes_through = host_span.start > 0 and host_span.end < candidate.rod.length
    return passes_through and candidate.is_bare and not candidate.plates


# --- Rods that touch no concrete ---


def _is_anchor_without_concrete(candidate: Candidate) -> bool:
    """Whether a rod is named or shaped like an anchor, so that its concrete must be missing."""
    rod = candidate.rod
    if rod.core.hollow or candidate.is_described_as(words.REINFORCEMENT):
        return False
    if candidate.is_named_anchor:
        return True
    if rod.core.hook:
        return _is_shaped_like_a_hooked_bolt(candidate)
    if not candidate.outer_plates or candidate.is_described_as(words.OTHER_FASTENER):
        return False
    return _is_shaped_like_a_straight_anchor(candidate)


def _is_shaped_like_a_hooked_bolt(candidate: Candidate) -> bool:
    """Whether a bent rod has a plate or a nut, or else the proportions of an L-bolt."""
    rod = candidate.rod
    if candidate.outer_plates or candidate.has_nut:
        return True
    longest_hook = min(limits.MAX_HOOK_LENGTH * rod.diameter, limits.MAX_HOOK_SHARE * rod.length)
    return (
        rod.core.hook <= longest_hook
        and rod.length <= limits.MAX_ANCHOR_LENGTH * rod.diameter
        and rod.diameter > limits.MIN_L_BOLT_DIAMETER
    )


def _is_shaped_like_a_straight_anchor(candidate: Candidate) -> bool:
    """Whether a straight rod on a plate reaches as far beyond it as a stud or anchor bolt would."""
    rod = candidate.rod
    back_of_plates = max(crossing.end for crossing in candidate.plates)
    free_length = (rod.length - back_of_plates) / rod.diameter  # in diameters
    if candidate.welded_plates:
        is_stud = candidate.has_head and not candidate.has_nut
        return is_stud and free_length >= limits.MIN_STUD_FREE_LENGTH
    longest = limits.MAX_ANCHOR_LENGTH if candidate.has_head else limits.MAX_PLAIN_FREE_LENGTH
    return candidate.has_nut and limits.MIN_BOLT_FREE_LENGTH <= free_length <= longest
