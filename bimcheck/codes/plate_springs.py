"""The springs that hold a flexible plate: as stated, or after EN 1993-1-8 Table 6.11."""

import math
from typing import NamedTuple

from bimcheck.codes.moduli import STEEL_MODULUS, concrete_modulus
from bimcheck.codes.subject import Subject
from bimcheck.specify.embedment import Anchor

# In diameters: how far an anchor stretches within the concrete, and its washer with half its nut.
_STRETCH_IN_CONCRETE = 8.0
_WASHER_AND_HALF_NUT = 0.6
# The concrete shortens as a column would that is this many times the root of its loaded area.
_SHORTENING_LENGTH = 1.275
# In plate thicknesses: how far the compression spreads on each side of the attachment's wall.
_SPREAD = 2.0


class PlateSprings(NamedTuple):
    """The springs of one plate. Each has the way in which it was assumed; empty if it is stated."""

    # By anchor, in N/mm.
    anchors: tuple[float, ...]
    anchors_assumed: str
    # In N/mm³; 0 under a plate that stands off.
    bed: float
    bed_assumed: str


def stretch_length(subject: Subject, anchor: Anchor, thickness: float) -> float:
    """L_b, over which an anchor stretches. Slip is left out, as a stiffer anchor pries more."""
    diameter = subject.real.get(anchor, anchor).diameter
    length = min(_STRETCH_IN_CONCRETE * diameter, anchor.hef) + max(subject.settings.stand_off, 0)
    if not anchor.welded:
        length += thickness + _WASHER_AND_HALF_NUT * diameter
    return length


def springs_of(subject: Subject, thickness: float) -> PlateSprings:
    """The springs under a subject's plate, whose attachment must be known."""
    settings = subject.settings
    show = subject.units.show
    rigidities = [
        STEEL_MODULUS * subject.real.get(anchor, anchor).stress_area for anchor in subject.anchors
    ]
    anchors = [settings.anchor_stiffness or 0.0] * len(rigidities)
    anchors_assumed = bed_assumed = ""
    if not settings.anchor_stiffness:
        lengths = [stretch_length(subject, anchor, thickness) for anchor in subject.anchors]
        anchors = [rigidity / length for rigidity, length in zip(rigidities, lengths, strict=True)]
        anchors_assumed = f"E A_se over a length of {show(min(lengths))}, with no slip"

    bed = 0.0 if subject.stands_off else settings.bed_modulus
    if bed is None:
        # Under a thick plate this gives the forces of the elastic method, which has one length.
        length = min(_shortening_length(subject, thickness), sum(rigidities) / sum(anchors))
        bed = concrete_modulus(subject) / length
        bed_assumed = f"E_c over a depth of {show(length)}"
    return PlateSprings(tuple(anchors), anchors_assumed, bed, bed_assumed)


def _shortening_length(subject: Subject, thickness: float) -> float:
    """The depth over which the concrete shortens, under a strip along a side of the attachment."""
    assert subject.footprint is not None
    left, bottom, right, top = subject.footprint.bounds
    width = 2 * _SPREAD * thickness
    return _SHORTENING_LENGTH * math.sqrt(width * (max(right - left, top - bottom) + width))
