"""Reads callouts and general notes about anchors.

A callout is read by taking one phrase after another out of its text, so that no length is used
twice. The order matters: lengths that have a name go first, and the bare size last.
"""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from bimcheck.catalog import find_steel
from bimcheck.model import words

from .phrase_circles import take_angles, take_bolt_circle, unexplained_angles
from .phrase_leftovers import left_of_callout
from .phrase_marks import leading_mark
from .phrase_parts import BOLT, EQUALS, LENGTH, PLATE, STUD, length, sizes, take
from .phrase_plates import take_plate
from .statements import StatedFacts

# What the anchors are.

# `HEADED STUDS`
_STUD_WORD = re.compile(STUD)
# `ANCHOR RODS`
_BOLT_WORD = re.compile(BOLT)
# `STUDS`, `A.B.`
_ANCHOR_WORD = re.compile(f"{STUD}|{BOLT}")
# `PLATES`
_PLATE_WORD = re.compile(PLATE)
# `3" HOOK`
_HOOK_WORD = re.compile(r"\bHOOK\b")
# Anchors that are no cast-in bolts, though the callout may not say what they are: `HILTI`, `DOWEL`
_NOT_CAST_IN = re.compile(
    r"DEFORMED|\bD\.?B\.?A\b|POST.?INSTALLED|\bDRILL(?!ED (?:PIER|SHAFT))|DOWEL|"
    r"\b(?:HILTI|HIT|KWIK|SIMPSON|TITEN|DEWALT|POWERS|FISCHER|RAMSET|CHEMSET|RED ?HEAD|TAPCON)\b"
)
# The first that matches counts.
_HEADS = {
    "heavy-hex": re.compile(r"(HEAVY|HVY\.?).?HEX"),  # `HVY. HEX`
    "hex": re.compile(r"\bHEX"),  # `HEX NUT`
    "square": re.compile(r"SQ\w*\.? HEAD"),  # `SQ. HEAD`
}
# `AT SOFFIT`, `FAR SIDE`
_FAR_FACE = re.compile(r"SOFFIT|UNDERSIDE|\bU/S\b|FAR (SIDE|FACE)|BOT(TOM|\.)? OF SLAB")
# `ALL ANCHOR RODS SHALL`
_ALL_ANCHORS_ARE = re.compile(r"ALL (ANCHOR (BOLTS|RODS)|ANCHORS|A\.B\S*) (SHALL|ARE|TO BE)\b")
# `SHALL NOT BE`
_NEGATION = re.compile(r"\bNOT?\b")

# Lengths that have a name.

# What may stand between a value and its name: ` MIN. `
_MIN = r"\.? ?(?:MIN\.? )?"
# `EMBEDMENT DEPTH`, `EMB`
_EMBEDMENT = r"(?:EMBEDMENT(?: DEPTH| LENGTH)?|EMBEDDED|EMB(?:ED)?(?:\.? DEPTH|\.? LENGTH)?)\b"
# For each fact, the first pattern that matches counts.
_NAMED_LENGTHS = {
    "hef": (
        re.compile(rf"\bH_?EF{EQUALS}({LENGTH})"),  # `HEF = 6"`
        re.compile(rf"({LENGTH}){_MIN}(?:HEF|EFF\w*\.? {_EMBEDMENT})"),  # `6" EFF. EMBED`
        re.compile(rf"EFF\w*\.? {_EMBEDMENT}{EQUALS}({LENGTH})"),  # `EFF. EMBED 6"`
    ),
    "embedment": (
        re.compile(rf"{_EMBEDMENT}\.? ?[=:] ?({LENGTH})"),  # `EMBED: 9"`
        re.compile(rf"(?<![A-Z-])({LENGTH}){_MIN}{_EMBEDMENT}(?! (?:{PLATE}))"),  # `9" MIN. EMBED`
        re.compile(rf"{_EMBEDMENT}{EQUALS}({LENGTH})(?! ?(?:Ø|DIA))"),  # `EMBED 9"`
    ),
    "projection": (
        re.compile(rf"({LENGTH}){_MIN}PROJ"),  # `4" PROJ.`
        re.compile(rf"PROJ\w*{EQUALS}({LENGTH})"),  # `PROJECTION = 4"`
    ),
    "hook_length": (
        re.compile(rf"({LENGTH}){_MIN}HOOK\b"),  # `3" HOOK`
        re.compile(rf"\bHOOK{EQUALS}({LENGTH})"),  # `HOOK = 3"`
    ),
    "stand_off": (
        re.compile(rf"({LENGTH})(?: THK\.?)? ?(?:N\.?S\.? |NON.?SHRINK )?GROUT"),  # `1" N.S. GROUT`
    ),
}
# The depth is captured in `12" EMBED INCL. 2" GROUT`.
_INCLUDING_GROUT = re.compile(
    rf"((?:{_EMBEDMENT}|\bH_?EF\b)(?:{EQUALS}{LENGTH})?)[ .,;(]*INCL\w*\.? ?(?:OF )?"
    rf"(?={_NAMED_LENGTHS['stand_off'][0].pattern})"
)
_DEPTH_KEYS = ("hef", "embedment")
# A number that is more likely a count than a second depth: `4`
_SMALL_NUMBER = re.compile(r"\d\d?")

# Spacing, count, size and length.

# `@ 6"`, `AT 150 X 200`, but not `AT 4 PLACES`
_SPACING = re.compile(
    rf"(?:@|\bAT) ?({LENGTH}(?: ?X ?{LENGTH})?)(?! ?(?:PLACES|PLCS|LOC|CORNERS|SIDES))"
)
_COUNT_FORMS = (
    re.compile(r"\((\d{1,3})\)"),  # `(4)`
    re.compile(r"(?<![\w./-])(\d{1,3}) ?(?:NOS?\b\.?|PCS\b\.?|OFF\b|X ?(?=M\d|Ø))"),  # `4 NO.`
    re.compile(r"(?<![\w./-])(\d{1,2}) (?=M\d|Ø)"),  # `4 M20`
)
# What may follow a diameter: ` DIA. X 6"`
_AFTER_DIAMETER = rf"(?:[ .]*(?:Ø|DIA\w*\.?))?(?: ?X ?{LENGTH})?"
_SIZE_FORMS = (
    re.compile(rf"(?<![A-Z])(M\d{{1,2}}(?!\d)(?: ?X ?\d\.\d+)?{_AFTER_DIAMETER})"),  # `M20 X 400`
    re.compile(rf"((?<![A-Z]){LENGTH}(?= ?(?:Ø|DIA)){_AFTER_DIAMETER})"),  # `3/4"Ø X 6"`
    re.compile(rf"(?:Ø|\bDIA\.?) ?({LENGTH}{_AFTER_DIAMETER})"),  # `Ø19 X 150`
    # `3/4" X 6" HEADED STUDS`
    re.compile(rf"((?<![A-Z]){LENGTH}(?: ?X ?{LENGTH})?)(?=[A-Z .;]*(?:{STUD}|{BOLT}))"),
)
_LENGTH_FORMS = (
    re.compile(rf"({LENGTH}) ?(?:LG|LONG|OVERALL)\b"),  # `6" LG`
    # `A.B. X 16"`
    re.compile(rf"(?:(?<=\.[BR]\. )|(?<=BOLTS |STUDS )|(?<=RODS ))X ?({LENGTH})(?! ?X)"),
    re.compile(rf"\bL ?= ?({LENGTH})"),  # `L=400`
)
# What a size holds besides its diameter and length: `Ø`, `DIA.`, the pitch in `M20X2.5`
_DIAMETER_SIGN_OR_PITCH = re.compile(r"Ø|DIA\w*\.?|(?<=\d) ?X ?\d\.\d+(?= ?X|$)")
# ` X `
_TIMES = re.compile(r" ?X ?")

# Wording that is rewritten before a callout is read.

# `  `
_SPACES = re.compile(r"\s+")
# A count that would be read as whole inches: `4-3/4"Ø`
_COUNT_BEFORE_FRACTION = re.compile(r"(?<![\d'/.-])([2-9]|\d\d) ?- ?(?=\d+/\d+ ?\"? ?(Ø|DIA))")
# `4-M20`, `4-1 1/4"`
_COUNT_BEFORE_SIZE = re.compile(
    r"(?<![\d'/.X(-])(\d{1,2}) ?- ?(?=M\d|Ø|\d+(?:[ -]\d+/\d+|\.\d+)?(?![\d/]))"
)
# `HK.`
_HOOK_ABBREVIATION = re.compile(r"\bHK\b\.?")
# A size that must not pass for the anchor's: `1"Ø OVERSIZED HOLES`, `Ø50 PVC SLEEVE`
_HOLE = re.compile(
    rf"(?:Ø ?{LENGTH}|{LENGTH}(?: ?(?:Ø|DIA\w*\.?)|(?<=[\"M]))) ?"
    r"(?:(?:OVERSIZED?|STD\.?|NAIL|VENT|GROUT|BOLT|DRILLED|CORED|PIPE|PVC) )?"
    r"(?:HOLES?|SLEEVES?)\b(?! ANCHOR)"
)
# The word LENGTH where it is the anchor's own: `BOLT LENGTH = `, `, LENGTH `
_ANCHOR_LENGTH_WORD = re.compile(
    rf"(^|[;,] ?|\b(?:BOLT|ROD|STUD|ANCHOR|OVERALL|TOTAL|A\.?[BR]\.?)S? )LENGTH{EQUALS}"
)
# Fails after a length that the next word names, as in 4" PROJ, unless that word has its own.
_NOT_NAMED_BY_NEXT_WORD = (
    rf"(?![\"'. ]*(?:MM ?)?(?:Ø|DIA|X ?\d|LG|LONG|THK|PL|NO|OFF|GR|OVERALL|"
    rf"{_MIN}(?:PROJ|HOOK|THREAD|THD|GROUT|N\.?S|NON|EDGE|HEF|O\.?C)\w*\b(?!{EQUALS}\d)))"
)
# A length that is not the embedment, although that word follows it: `X 16" EMBED 9"`
_LENGTH_BEFORE_EMBEDMENT = re.compile(
    rf"((?:X|\bL ?=|\b(?:PROJ\w*|HOOK|(?<!EMBED )(?<!MENT )LENGTH){EQUALS}) ?{LENGTH}) "
    rf"(?={_EMBEDMENT}{EQUALS}(?>{LENGTH}){_NOT_NAMED_BY_NEXT_WORD})"
)


class SteelNote(NamedTuple):
    """What a general note says of all the studs, bolts or plates on a drawing."""

    subject: str
    facts: StatedFacts


class _AnchorSize(NamedTuple):
    """A size such as `3/4"Ø x 6"`."""

    # In mm; 0 if it cannot be read.
    diameter: float
    # As written; None if the size is only a diameter.
    length_text: str | None
    # Whether the callout's other bare numbers are in mm.
    metric: bool


def anchor_kind(text: str) -> str | None:
    """The kind of anchor that a text in upper case names, or None."""
    if kind := words.anchor_kind(_HOOK_WORD.sub("HOOKED", text)):
        return kind
    if _STUD_WORD.search(text):
        return "headed-stud"
    return None


def mentions_anchors(text: str) -> bool:
    """Whether a text speaks of studs, bolts, rods or anchors."""
    return bool(_ANCHOR_WORD.search(text.upper()))


def callout(text: str, metric: bool) -> StatedFacts:
    """Reads the like of `PL 3/4x12x12 w/ (4) 3/4"Ø x 6" HEADED STUDS`.

    The result is cached, so copy it before changing it.
    """
    return _read_callout(text, metric)[0]


@lru_cache(maxsize=4096)
def unread_in_callout(text: str, metric: bool) -> tuple[str, ...]:
    """The clauses of a callout that gave no fact and are no filler, in upper case."""
    _, rest = _read_callout(text, metric)
    return left_of_callout(rest, has_steel=find_steel(text) is not None)


@lru_cache(maxsize=4096)
def _read_callout(text: str, metric: bool) -> tuple[StatedFacts, str]:
    """The facts in a callout, and the text that was not taken for them."""
    facts, after_plate = take_plate(_normalised(text), metric)
    angles, text = take_angles(after_plate)
    circle, text = take_bolt_circle(text, metric)
    lengths, text = _take_depths_and_grout(_disambiguated(text), metric)
    spacing, text = take(text, _SPACING)
    count, text = take(text, *_COUNT_FORMS)
    size, text = take(text, *_SIZE_FORMS)
    if _FAR_FACE.search(text):
        facts["far_face"] = True
    if not _is_about_anchors(text, lengths, has_count_and_size=bool(count and size)):
        return facts, after_plate
    length_text = None
    if size:
        lengths["diameter"], length_text, metric = _anchor_size(size, metric)
    if length_text is None:
        length_text, text = take(text, *_LENGTH_FORMS)
    if length_text:
        lengths["length"] = length(length_text, metric) or 0.0
    if spacing:
        facts["spacing"] = _spacing(spacing, metric)
    if count:
        facts["count"] = int(count)
    if "stand_off" in lengths:
        facts["grout"] = True
    rest = text + unexplained_angles(angles, facts.get("count", 0))
    return {**facts, **circle, **lengths, **_kind_steel_and_head(text)}, rest


def _normalised(text: str) -> str:
    """A callout on one line and in upper case, without its mark, with counts in brackets."""
    if mark := leading_mark(text):
        text = text.replace(mark, ";", 1)
    text = _SPACES.sub(" ", text.upper().replace("\n", " ; "))
    text = _COUNT_BEFORE_FRACTION.sub(r"(\1) ", text)
    text = _COUNT_BEFORE_SIZE.sub(r"(\1) ", text)
    return _HOOK_ABBREVIATION.sub("HOOK", text)


def _disambiguated(text: str) -> str:
    """A callout in which no hole passes for the anchor, and no other length for the embedment."""
    text = _HOLE.sub(" ; ", text)
    text = _ANCHOR_LENGTH_WORD.sub(r"\1L=", text)
    return _LENGTH_BEFORE_EMBEDMENT.sub(r"\1 ; ", text)


def _take_depths_and_grout(text: str, metric: bool) -> tuple[dict[str, float], str]:
    """The named lengths and the rest, with the grout taken off a depth that includes it."""
    lengths, rest = _take_named_lengths(_INCLUDING_GROUT.sub(r"\1 ; ", text), metric)
    if not _INCLUDING_GROUT.search(text):
        return lengths, rest
    depths = [key for key in _DEPTH_KEYS if key in lengths]
    grout = lengths.get("stand_off", math.inf)
    if not depths or any(lengths[key] <= grout for key in depths):
        return _take_named_lengths(text, metric)
    return lengths | {key: lengths[key] - grout for key in depths}, rest


def _take_named_lengths(text: str, metric: bool) -> tuple[dict[str, float], str]:
    """The depths, projection, hook and grout in a callout, and the callout without them."""
    lengths = {}
    for key, patterns in _NAMED_LENGTHS.items():
        written, rest = take(text, *patterns)
        if not written or not (value := length(written, metric)):
            continue
        lengths[key] = value
        text = rest
        if key == "hook_length":
            # The word that gave the kind of anchor has just been taken out.
            text += " HOOKED"
        if key in _DEPTH_KEYS:
            # Of two depths, as in `12" EMBED (8" EMBED AT EDGE)`, the lesser is safe for all.
            written, rest = take(text, *patterns)
            is_length = written and not _SMALL_NUMBER.fullmatch(written)
            if is_length and (second := length(written, metric)):
                lengths[key] = min(value, second)
                text = rest
    return lengths, text


def _is_about_anchors(text: str, lengths: dict[str, float], has_count_and_size: bool) -> bool:
    if has_count_and_size or any(key in lengths for key in _DEPTH_KEYS):
        return True
    return mentions_anchors(text) or anchor_kind(text) is not None


def _anchor_size(size: str, metric: bool) -> _AnchorSize:
    diameter, *lengths = _TIMES.split(_DIAMETER_SIGN_OR_PITCH.sub("", size))
    if diameter.startswith("M"):
        diameter = diameter.strip("M .")
        in_mm = True
    else:
        diameter = diameter.strip(" .")
        in_mm = "MM" in size or (metric and '"' not in size and "/" not in size)
    return _AnchorSize(
        diameter=length(diameter, in_mm) or 0.0, length_text=next(iter(lengths), None), metric=in_mm
    )


def _spacing(text: str, metric: bool) -> tuple[float, ...]:
    """One spacing, or one for each direction."""
    return sizes(text, metric) or (length(text, metric) or 0.0,)


def _kind_steel_and_head(text: str) -> StatedFacts:
    facts: StatedFacts = {}
    if kind := anchor_kind(text):
        facts["kind"] = kind
    elif _BOLT_WORD.search(text) and not _NOT_CAST_IN.search(text):
        facts["bolt"] = True
    if steel := find_steel(text):
        facts["steel"] = steel.name
    for head, pattern in _HEADS.items():
        if pattern.search(text):
            facts.setdefault("head", head)
    return facts


def steel_note(sentence: str) -> SteelNote | None:
    """Reads the like of `ALL STUDS SHALL BE ASTM A108`.

    None if the sentence is about none of studs, anchor bolts and plates, or about anchors and
    plates at once.
    """
    mentions_plates = _PLATE_WORD.search(sentence)
    if not _ANCHOR_WORD.search(sentence):
        if mentions_plates and (steel := find_steel(sentence)):
            return SteelNote(subject="plate", facts={"plate_fy": steel.fya})
        return None
    if mentions_plates:
        return None
    if _STUD_WORD.search(sentence):
        return SteelNote(subject="stud", facts=_general_anchor_facts(sentence))
    # Other bolts are those of the steelwork.
    if words.says(words.ANCHOR, sentence):
        return SteelNote(subject="bolt", facts=_general_anchor_facts(sentence))
    return None


def _general_anchor_facts(sentence: str) -> StatedFacts:
    stated = _kind_steel_and_head(sentence)
    facts: StatedFacts = {key: stated[key] for key in ("steel", "head") if key in stated}
    # A note on some kind of anchor does not say that the others are of that kind.
    is_of_all = _ALL_ANCHORS_ARE.match(sentence) and not _NEGATION.search(sentence)
    if is_of_all and stated.get("kind") in ("hooked-bolt", "adhesive"):
        facts["kind"] = stated["kind"]
    return facts
