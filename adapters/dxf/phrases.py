"""The readers of a drawing's wording, gathered under one name for the rest of the adapter.

They take text, and return what it states in mm and MPa. Their `metric` argument says whether the
drawing is metric, which decides the unit of a bare number.
"""

from .phrase_anchors import anchor_kind, callout, mentions_anchors, steel_note
from .phrase_concrete import OPENING, PEDESTAL, concrete_note, concrete_part, plausible_strength
from .phrase_marks import is_mark, leading_mark
from .phrase_parts import length, sizes
from .phrase_plates import plate_facts
from .phrase_sentences import APPLIES_TO_ALL, sentences

__all__ = [
    "APPLIES_TO_ALL",
    "OPENING",
    "PEDESTAL",
    "anchor_kind",
    "callout",
    "concrete_note",
    "concrete_part",
    "is_mark",
    "leading_mark",
    "length",
    "mentions_anchors",
    "plate_facts",
    "plausible_strength",
    "sentences",
    "sizes",
    "steel_note",
]
