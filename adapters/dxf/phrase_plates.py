"""Reads a plate's size and grade, as in `PL 3/4x12x12 A36`."""

import re

from bimcheck.catalog import find_steel

from .phrase_parts import LENGTH, PLATE, SIZES, THICK, length, sizes, without
from .statements import StatedFacts

# In mm. A greater size is a side of the plate.
_MAX_THICKNESS = 150
# Of only two sizes, the lesser is a thickness if it is at most this share of the greater.
_MAX_THICKNESS_TO_WIDTH = 0.25
# In mm. A greater size is no anchor's diameter.
_MAX_SHANK_DIAMETER = 65.0

# `, ASTM A572 GR. 50`, ` (S355)`, or nothing
_GRADE = r"(?:[ ,(]*(?:ASTM )?(?:A ?(?:36|572|992)|S\d{3}\w*)(?:[ -]*GR\w*\.? ?\d+)?\)?)?"
# `PL 1/2X10X10 A36`
_PLATE_THEN_SIZES = re.compile(rf"(?:{PLATE}) ?{SIZES}(?: ?SQ\.?| ?THK\.?)?{_GRADE}")
# `10X10X1/2 EMBED PLATE`
_SIZES_THEN_PLATE = re.compile(
    rf"{SIZES}(?: ?SQ\.?| ?THK\.?)?{_GRADE} ?(?:EMBED |BASE |STEEL )?(?:{PLATE}){_GRADE}"
)
# `PL 1/2" THK.`
_PLATE_THEN_THICKNESS = re.compile(rf"(?:{PLATE}) ?{LENGTH}(?! ?(?:Ø|DIA|-))(?: ?THK\.?)?{_GRADE}")
# `1/2" THICK BASE PLATE`
_THICKNESS_THEN_PLATE = re.compile(
    rf"{LENGTH}(?: ?THK\.?| THICK)? (?:EMBED |BASE |STEEL )?(?:{PLATE}){_GRADE}"
)
_PLATE_PHRASES = (
    _PLATE_THEN_SIZES,
    _SIZES_THEN_PLATE,
    _PLATE_THEN_THICKNESS,
    _THICKNESS_THEN_PLATE,
)
# `10"X10" EMBED`, `10" SQ. EMBED`
_SIZES_THEN_EMBED = re.compile(rf"(?:{SIZES}|{LENGTH} ?SQ\.?) ?EMBED\b")
# `1/2" THK`
_NAMED_THICKNESS = re.compile(rf"({LENGTH}) ?{THICK}")
# `PL 1/2"`, `20 THK`, `20 PLATE`
_LONE_THICKNESS = re.compile(rf"(?:{PLATE}) ?({LENGTH})|({LENGTH}) ?(?:{THICK}|{PLATE})")


def plate_facts(text: str, metric: bool) -> StatedFacts:
    """The thickness, the two sides and the yield strength in a phrase about a plate."""
    facts: StatedFacts = {}
    found = _plate_sizes(text, metric)
    if _starts_with_thickness(found):
        facts["plate_thickness"] = found.pop(0)
    if len(found) == 2:
        facts["plate"] = tuple(found)
    if steel := find_steel(text, facts.get("plate_thickness", 0.0)):
        facts["plate_fy"] = steel.fya
    return facts


def _plate_sizes(text: str, metric: bool) -> list[float]:
    """Up to three sizes of a plate, with the one that may be its thickness first."""
    found = sorted(sizes(text, metric))
    if not found and (lone := _LONE_THICKNESS.search(text)):
        return [length(lone[1] or lone[2], metric) or 0.0]
    if len(found) != 2:
        return found
    if named := _NAMED_THICKNESS.search(text):
        thickness = length(named[1], metric) or found[0]
        if found[0] == found[1]:
            return [thickness, *found]
        # The thickness may be one of the two sizes already.
        if thickness not in found:
            return sorted([*found, thickness])
    if "SQ" in text:
        found.append(found[1])
    return found


def _starts_with_thickness(found: list[float]) -> bool:
    if len(found) == 2:
        return 0 < found[0] <= _MAX_THICKNESS_TO_WIDTH * found[1]
    return bool(found) and 0 < found[0] <= _MAX_THICKNESS


def take_plate(text: str, metric: bool) -> tuple[StatedFacts, str]:
    """What a callout says of its plate, and the callout without that phrase."""
    for pattern in _PLATE_PHRASES:
        for match in pattern.finditer(text):
            if not _is_of_washer(match):
                return plate_facts(match[0], metric), without(match)
    # In `10"x10" EMBED` the word means the plate; in `3/4"x10" EMBED` it is the anchor's depth.
    for match in _SIZES_THEN_EMBED.finditer(text):
        facts = plate_facts(match[0], metric)
        if "SQ" in match[0] or min(facts.get("plate", (0,))) > _MAX_SHANK_DIAMETER:
            return facts, without(match)
    return {}, text


def _is_of_washer(match: re.Match[str]) -> bool:
    before = match.string[: match.start()].rstrip()
    after = match.string[match.end() :].lstrip()
    return before.endswith("WASHER") or after.startswith("WASHER")
