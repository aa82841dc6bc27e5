"""Reads notes about concrete: its thickness, height, level, strength and weight."""

import itertools
import re
from functools import lru_cache

from bimcheck.model import words
from bimcheck.units import NUMBER, parse_number, unit_size

from .phrase_leftovers import left_of_concrete_note
from .phrase_parts import EQUALS, LENGTH, PLATE, STUD, THICK, length, take, without
from .statements import StatedFacts

# A number outside these is of something else. Sizes are in mm, and strengths in MPa.
_MIN_SIZE = 40
_MAX_SIZE = 10_000
_MIN_STRENGTH = 7
_MAX_STRENGTH = 150
# A bare thickness of this much is in mm even on an inch drawing, as in a metric xref.
_MIN_BARE_MM = 100
# A bare strength of more than this is in psi.
_MAX_BARE_MPA_OR_KSI = 500
# Concrete with a density between these, in lb/ft³, is lightweight.
_MIN_LIGHTWEIGHT_DENSITY = 80
_MAX_LIGHTWEIGHT_DENSITY = 135

# `OPNG`, `SUMP`
OPENING = re.compile(
    r"\b(OPENING|OP'?NG|OPEN|VOID|HOLE|SLEEVE|PENETRATION|BLOCK.?OUT|PIT|SUMP|TRENCH|RECESS|SHAFT)"
)
# `PEDESTAL`, `EQUIPMENT PAD`
PEDESTAL = re.compile(r"\b(PEDESTALS?|PED|PIERS?|PLINTHS?|CURBS?|KERBS?|PADS?(?! F))\b")
# Other things that have a thickness or a depth: `GROUT`, `VAPOR BARRIER`, `SAWCUT`
NOT_CONCRETE = re.compile(
    rf"{PLATE}|{STUD}|BOLT|WASHER|GROUT|COVER|TOPPING|SCREED|BLINDING|LEAN|MUD|INSULAT|FILL\b|"
    r"GRAVEL|SAND\b(?!.?L)|STONE|SUB.?BASE|MASONRY|CMU|GRATING|JOINT|MEMBRANE|VAPOU?R|PLYWOOD|GYP|"
    r"SAW|\bPCC\b|RECESS|DEPRESS"
)
# What parts the courses of a floor: `SLAB ON GRAVEL`
_BETWEEN_COURSES = re.compile(r" (?:ON|OVER|W/|WITH) ")
# `2" TOPPING`
_TOPPING = re.compile("TOPPING|SCREED")
# `, `
_BETWEEN_CLAUSES = re.compile(r"[,;] ")

# `SLAB`, `S.O.G`
_MEMBER = r"(?:SLAB|WALL|MAT|RAFT|FOOTING|FTG|S\.?O\.?G)\b"
# Any number of words on how a member is built: `ELEVATED TWO-WAY CONC. `
_CONSTRUCTION = (
    r"(?:(?:R\.?C|REINF\w*|CONC\w*|STRUCT\w*|ELEVATED|SUSPENDED|(?:ONE|TWO).WAY|P\.?T|"
    r"POST.TENSIONED|COMPOSITE|FLAT|SOLID|C\.?I\.?P|CAST.IN.PLACE|PRECAST|[NL]\.?W|"
    r"(?:NORMAL|LIGHT).?WEIGHT|FLOOR|ROOF|BASE|GROUND|FOUNDATION|SHEAR|MIN|NOM|NEW|EXIST\w*)\.? )*"
)
# Fails where a number is a level, a strength or a second side: after "EL. ", "= " or "X ".
_START_OF_SIZE = r"(?<![\w.+=-])(?<![X=] )(?<!EL )(?<!EL\. )(?<!SSL )"
# `1'-6"`, `200 MM`
_LENGTH_WITH_UNIT = rf"(?:\d'-)?{NUMBER} ?(?:\"|MM|IN\.?)"
# For each fact, the first pattern that matches counts.
_SIZE_FORMS = {
    "height": (
        re.compile(rf"({LENGTH}) ?(?:HIGH|HT|TALL)\b"),  # `30" HIGH`
        re.compile(rf"\b(?:H|HT|HEIGHT)\.? ?[=:] ?({LENGTH})"),  # `H=750`
    ),
    "thickness": (
        # Of a range, the first figure is the least: `8" TO 12" THK`
        re.compile(rf"({LENGTH})(?: MIN\.?)? TO {LENGTH}(?: MAX\.?)? ?{THICK}"),
        re.compile(rf"({LENGTH})(?<!\d\.)(?:(?<=IN)\.)? ?{THICK}"),  # `18" THK`
        re.compile(rf"{THICK}{EQUALS}({LENGTH})"),  # `THICKNESS = 450`
        re.compile(rf"(?<![\w.])[TD] ?= ?({LENGTH})"),  # `T=450`
        # `8 CONC. SLAB`
        re.compile(rf"{_START_OF_SIZE}({LENGTH}) (?:R\.?C\.? |REINF\w*\.? |CONC\w*\.? )*{_MEMBER}"),
        # `8" TWO-WAY SLAB`
        re.compile(rf"{_START_OF_SIZE}({_LENGTH_WITH_UNIT}|\d{{3}}) {_CONSTRUCTION}{_MEMBER}"),
        # `6" N.W. CONCRETE`
        re.compile(rf"{_START_OF_SIZE}({_LENGTH_WITH_UNIT}) {_CONSTRUCTION}CONC(?:RETE)?\.?$"),
    ),
}
# `THICKNESS VARIES`
_THICKNESS_VARIES = re.compile(rf"{THICK}\.? VARIES")
# Captures the sign and the size of a level: `T.O.C. EL. 100'-0"`, `SSL -0.150`
_LEVEL = re.compile(
    r"\b(?:T\.?/? ?O\.? ?[CSFP]|T/(?:CONC|SLAB|FTG|PED)\w*|"
    rf"S\.?S\.?L)\b[ .=:EL]*([-+]?) ?({LENGTH})"
)
# `12.500`
_DECIMAL = re.compile(r"\d+\.\d+")
# `F'C = 4000 PSI`
_FC = re.compile(rf"\bF ?'? ?C'?{EQUALS}({NUMBER}) ?(PSI|KSI|MPA|N/MM2)?")
# `CONCRETE`, `C30/37`
_ABOUT_CONCRETE = re.compile(r"CONC|SLAB|FOOTING|\bC\d\d/\d\d")
# Other things that have a strength: `SOIL BEARING`, `REBAR`
_ABOUT_SOIL_OR_STEEL = re.compile(r"SOIL|BEARING|REBAR|REINF|STEEL")
# `CONCRETE 115 PCF`
_DENSITY = re.compile(r"CONC[^,;]*?\b(\d{2,3}) ?PCF")
# The wording of the facts that are no sizes.
_OTHER_FACTS = {
    "level": _LEVEL,
    "fc": re.compile(
        rf"{_FC.pattern}|{NUMBER} ?(?:PSI|KSI|MPA|N/MM2)|\bL?C ?\d\d/\d\d|\b(?:N|FC) ?\d\d\b"
    ),
    "lightweight": re.compile(r"\d+ ?PCF"),
}


@lru_cache(maxsize=4096)
def concrete_note(sentence: str, metric: bool) -> StatedFacts:
    """What a sentence in upper case says of concrete.

    The result is cached, so copy it before changing it.
    """
    text = concrete_part(sentence)
    if not text:
        return {}
    facts: StatedFacts = {}
    for key, patterns in _SIZE_FORMS.items():
        written, text = take(text, *patterns)
        if size := _plausible_size(written, sentence, metric):
            facts[key] = size
    if "thickness" not in facts and _THICKNESS_VARIES.search(text):
        facts["varies"] = True
    if (level := _level(text, metric)) is not None:
        facts["level"] = level
    if fc := plausible_strength(sentence, metric):
        facts["fc"] = fc
    if words.says(words.LIGHTWEIGHT, sentence) or _has_lightweight_density(text):
        facts["lightweight"] = True
    return facts


@lru_cache(maxsize=4096)
def unread_in_concrete_note(sentence: str, metric: bool) -> tuple[str, ...]:
    """The clauses of a sentence in upper case that gave no fact and are no filler."""
    facts = concrete_note(sentence, metric)
    part = concrete_part(sentence)
    rest = sentence
    for key, patterns in _SIZE_FORMS.items():
        match = next(filter(None, (pattern.search(part) for pattern in patterns)), None)
        if match and key in facts:
            rest = rest.replace(match[0], " ; ", 1)
            part = without(match)
    for key, pattern in _OTHER_FACTS.items():
        if key in facts:
            rest = pattern.sub(" ; ", rest, count=1)
    return left_of_concrete_note(rest)


def concrete_part(sentence: str) -> str:
    """A sentence as far as it is about concrete: up to the clause that names something else."""
    text, *other_courses = _BETWEEN_COURSES.split(sentence)
    if _TOPPING.search(text):
        text = next((course for course in other_courses if "SLAB" in course), text)
    clauses = _BETWEEN_CLAUSES.split(text)
    return ", ".join(itertools.takewhile(lambda clause: not NOT_CONCRETE.search(clause), clauses))


def _plausible_size(written: str, sentence: str, metric: bool) -> float | None:
    if not written:
        return None
    # Only a mat is ever as much as 100 in thick.
    is_bare_mm = written.isdecimal() and int(written) >= _MIN_BARE_MM and "MAT" not in sentence
    size = length(written, metric or is_bare_mm)
    if size and _MIN_SIZE <= size <= _MAX_SIZE:
        return size
    return None


def _level(text: str, metric: bool) -> float | None:
    """The level of the top of the concrete, in mm. None if the text gives none."""
    match = _LEVEL.search(text)
    if not match:
        return None
    sign, written = match.groups()
    level = length(written, metric)
    if level is None:
        return None
    # Metric levels are written in metres, with a decimal point.
    if metric and _DECIMAL.fullmatch(written):
        level *= 1000
    return -level if sign == "-" else level


def plausible_strength(text: str, metric: bool) -> float | None:
    """The concrete's strength in MPa. None if the text gives none that concrete could have."""
    fc = _strength(text, metric)
    if fc and _MIN_STRENGTH <= fc <= _MAX_STRENGTH:
        return fc
    return None


def _strength(text: str, metric: bool) -> float | None:
    match = _FC.search(text)
    if match and (number := parse_number(match[1])):
        unit = match[2] or _unit_of_bare_strength(number, metric)
        return number * (unit_size(unit, "stress") or 0.0)
    if not _ABOUT_CONCRETE.search(text) or _ABOUT_SOIL_OR_STEEL.search(text):
        return None
    grade = words.concrete_strength(text)
    if grade and grade.origin == "model":
        return float(grade.value)
    return None


def _unit_of_bare_strength(number: float, metric: bool) -> str:
    if number > _MAX_BARE_MPA_OR_KSI:
        return "psi"
    return "mpa" if metric else "ksi"


def _has_lightweight_density(text: str) -> bool:
    match = _DENSITY.search(text)
    return match is not None and _MIN_LIGHTWEIGHT_DENSITY < int(match[1]) < _MAX_LIGHTWEIGHT_DENSITY
