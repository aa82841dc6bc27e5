"""The wording of callouts and notes. Each reader returns facts, in mm and MPa, by key."""

import itertools
import re
from functools import lru_cache
from typing import Any

from bimcheck.catalog import find_steel
from bimcheck.model import words
from bimcheck.units import INCH, NUMBER, parse_number, parse_quantity, unit_size

Facts = dict[str, Any]

_UNIT = r'(?:"|(?:MM|CM|M|IN|INCH|INCHES|FT)(?![A-WYZ])|\')'
_LENGTH = rf"(?<![\d./])(?:\d+ ?' ?-? ?{NUMBER} ?\"|\d+'-{NUMBER}|{NUMBER}(?: ?{_UNIT})?)(?![\d/])"
_IS = r"\.? ?(?:\((?:MIN|TYP)\.?\) ?)?(?:=|:|IS|OF|SHALL BE|TO BE|ARE)? ?(?:MIN\.? )?"
_MIN = r"\.? ?(?:MIN\.? )?"
_STUD = r"(?<!THREADED )\bSTUDS?\b|\bH\.?[SC]\.?A\b|\bH\.?A\.?S\.|\bW\.?H\.?S\b|\bNELSON"
_BOLT = r"\bA\.? ?[BR]\.(?!P)|\bAB'?S?\b(?![- ]?\d)|BOLTS?\b|\bRODS?\b|\bANCHORS?\b|\bANCH\b"
_PLATE = r"\b(?:PL|PLT|PLATES?|BPL)(?![A-Z])\.?|⅊"
_SIZES = rf"({_LENGTH})(?: ?(?:THK\.?|SQ\.?))? ?[X*] ?({_LENGTH})(?: ?[X*] ?({_LENGTH}))?"
_EMBEDMENT = r"(?:EMBEDMENT(?: DEPTH| LENGTH)?|EMBEDDED|EMB(?:ED)?(?:\.? DEPTH|\.? LENGTH)?)\b"
_THICK = r"(?:THICKNESS|THICK|THK|DEEP|DP|DEPTH)\b"
# A length that the next word takes for itself, as in `4" PROJ`, unless that word has its own.
_UNCLAIMED = (
    rf"(?![\"'. ]*(?:MM ?)?(?:Ø|DIA|X ?\d|LG|LONG|THK|PL|NO|OFF|GR|OVERALL|"
    rf"{_MIN}(?:PROJ|HOOK|THREAD|THD|GROUT|N\.?S|NON|EDGE|HEF|O\.?C)\w*\b(?!{_IS}\d)))"
)
_WIDEST_SHANK = 65.0
_NOT_CONCRETE = re.compile(
    rf"{_PLATE}|{_STUD}|BOLT|WASHER|GROUT|COVER|TOPPING|SCREED|BLINDING|LEAN|MUD|INSULAT|FILL\b|"
    r"GRAVEL|SAND\b(?!.?L)|STONE|SUB.?BASE|MASONRY|CMU|GRATING|JOINT|MEMBRANE|VAPOU?R|PLYWOOD|GYP|"
    r"SAW|\bPCC\b|RECESS|DEPRESS"
)
EVERYWHERE = re.compile(r"\bU\.? ?(?:N\.? ?O|O\.? ?N|O\.? ?S|N\.? ?S)\b|\bUNLESS\b|\bALL\b")
OPENING = re.compile(
    r"\b(OPENING|OP'?NG|OPEN|VOID|HOLE|SLEEVE|PENETRATION|BLOCK.?OUT|PIT|SUMP|TRENCH|RECESS|SHAFT)"
)
PEDESTAL = re.compile(r"\b(PEDESTALS?|PED|PIERS?|PLINTHS?|CURBS?|KERBS?|PADS?(?! F))\b")
_MARK = r"[A-Z]{1,4}[-_.]?\d{1,5}(?:[-.]\d{1,4})?[A-Z]{0,2}|(?:EP|BP|AB|AR|EMB?)-[A-Z]{1,2}"
# Anchors that are no cast-in bolts, though their callout may not say what they are.
_NOT_CAST_IN = (
    r"DEFORMED|\bD\.?B\.?A\b|POST.?INSTALLED|\bDRILL(?!ED (?:PIER|SHAFT))|DOWEL|"
    r"\b(?:HILTI|HIT|KWIK|SIMPSON|TITEN|DEWALT|POWERS|FISCHER|RAMSET|CHEMSET|RED ?HEAD|TAPCON)\b"
)
# The size of a hole or a sleeve, which must not pass for the anchor's.
_HOLE = (
    rf"(?:Ø ?{_LENGTH}|{_LENGTH}(?: ?(?:Ø|DIA\w*\.?)|(?<=[\"M]))) ?"
    r"(?:(?:OVERSIZED?|STD\.?|NAIL|VENT|GROUT|BOLT|DRILLED|CORED|PIPE|PVC) )?"
    r"(?:HOLES?|SLEEVES?)\b(?! ANCHOR)"
)
# What may stand before the word LENGTH where it is the anchor's own.
_BEFORE_ITS_LENGTH = r"^|[;,] ?|\b(?:BOLT|ROD|STUD|ANCHOR|OVERALL|TOTAL|A\.?[BR]\.?)S? "
_MEMBER = r"(?:SLAB|WALL|MAT|RAFT|FOOTING|FTG|S\.?O\.?G)\b"
_ITS_BUILD = (
    r"(?:(?:R\.?C|REINF\w*|CONC\w*|STRUCT\w*|ELEVATED|SUSPENDED|(?:ONE|TWO).WAY|P\.?T|"
    r"POST.TENSIONED|COMPOSITE|FLAT|SOLID|C\.?I\.?P|CAST.IN.PLACE|PRECAST|[NL]\.?W|"
    r"(?:NORMAL|LIGHT).?WEIGHT|FLOOR|ROOF|BASE|GROUND|FOUNDATION|SHEAR|MIN|NOM|NEW|EXIST\w*)\.? )*"
)
# Where a size can begin that is no level, strength or second side.
_AFRESH = r"(?<![\w.+=-])(?<![X=] )(?<!EL )(?<!EL\. )(?<!SSL )"
_WITH_UNIT = rf"(?:\d'-)?{NUMBER} ?(?:\"|MM|IN\.?)"


def length(text: str, metric: bool) -> float | None:
    """A bare number is in mm on a metric drawing and in inches otherwise; a fraction is inches."""
    text = text.strip()
    try:
        if re.fullmatch(NUMBER, text):
            return parse_number(text) * (1.0 if metric and "/" not in text else INCH)
        return parse_quantity(text, "length")
    except ValueError:
        return None


def sizes(text: str, metric: bool) -> tuple[float, ...]:
    """The lengths in `12 x 12 x 3/4"`; the last unit serves those without one."""
    if not (match := re.search(_SIZES, text.upper())):
        return ()
    parts = [part for part in match.groups() if part]
    units = re.findall(r'"|MM|IN', " ".join(parts))
    metric = units[-1] == "MM" if units else metric and "/" not in "".join(parts)
    return tuple(size for part in parts if (size := length(part, metric)))


def _take(text: str, *patterns: str) -> tuple[str | None, str]:
    """What the first pattern that matches captures, and the text without the match."""
    for pattern in patterns:
        if match := re.search(pattern, text):
            return match[1], f"{text[: match.start()]} ; {text[match.end() :]}"
    return None, text


def is_mark(text: str) -> bool:
    return bool(re.fullmatch(_MARK, text.upper())) and not (
        re.fullmatch(r"M\d+|PL\d+", text.upper()) or find_steel(text)
    )


def leading_mark(text: str) -> str | None:
    match = re.match(
        r"(?:(?:EMBED|DETAIL|PLATE|TYPE|MARK|MK\.?|BASE) +)*\"?([\w.-]*\w)", text, re.I
    )
    word = match[1].split("_")[0] if match and not is_mark(match[1]) else match[1] if match else ""
    return word if is_mark(word) else None


def plate_facts(text: str, metric: bool) -> Facts:
    facts: Facts = {}
    found = sorted(sizes(text, metric))
    if len(found) == 2 and (thick := re.search(rf"({_LENGTH}) ?{_THICK}", text)):
        found = (
            sorted({*found, length(thick[1], metric) or found[0]})
            if found[0] != found[1]
            else [length(thick[1], metric) or found[0], *found]
        )
    if len(found) == 2 and "SQ" in text:
        found.append(found[1])
    if not found and (
        one := re.search(rf"(?:{_PLATE}) ?({_LENGTH})|({_LENGTH}) ?(?:{_THICK}|{_PLATE})", text)
    ):
        found = [length(one[1] or one[2], metric) or 0.0]
    if found and 0 < found[0] <= (150 if len(found) != 2 else 0.25 * found[1]):
        facts["plate_thickness"] = found.pop(0)
    if len(found) == 2:
        facts["plate"] = tuple(found)
    if steel := find_steel(text, facts.get("plate_thickness", 0.0)):
        facts["plate_fy"] = steel.fya
    return facts


def _without_plate(text: str, metric: bool) -> tuple[Facts, str]:
    grade = r"(?:[ ,(]*(?:ASTM )?(?:A ?(?:36|572|992)|S\d{3}\w*)(?:[ -]*GR\w*\.? ?\d+)?\)?)?"
    for pattern in (
        rf"(?:{_PLATE}) ?{_SIZES}(?: ?SQ\.?| ?THK\.?)?{grade}",
        rf"{_SIZES}(?: ?SQ\.?| ?THK\.?)?{grade} ?(?:EMBED |BASE |STEEL )?(?:{_PLATE}){grade}",
        rf"(?:{_PLATE}) ?{_LENGTH}(?! ?(?:Ø|DIA|-))(?: ?THK\.?)?{grade}",
        rf"{_LENGTH}(?: ?THK\.?| THICK)? (?:EMBED |BASE |STEEL )?(?:{_PLATE}){grade}",
    ):
        for match in re.finditer(pattern, text):
            before, after = text[: match.start()], text[match.end() :]
            if not (after.lstrip().startswith("WASHER") or before.rstrip().endswith("WASHER")):
                return plate_facts(match[0], metric), f"{before} ; {after}"
    # In `10"x10" EMBED` the word is the plate; in `3/4"x10" EMBED` it is the anchor's depth.
    for match in re.finditer(rf"(?:{_SIZES}|{_LENGTH} ?SQ\.?) ?EMBED\b", text):
        facts = plate_facts(match[0], metric)
        if "SQ" in match[0] or min(facts.get("plate", (0,))) > _WIDEST_SHANK:
            return facts, f"{text[: match.start()]} ; {text[match.end() :]}"
    return {}, text


def kind_of(text: str) -> str | None:
    named = words.anchor_kind(re.sub(r"\bHOOK\b", "HOOKED", text))
    return named or ("headed-stud" if re.search(_STUD, text) else None)


def names_anchors(text: str) -> bool:
    return bool(re.search(f"{_STUD}|{_BOLT}", text.upper()))


def _described(text: str) -> Facts:
    """What is said of anchors in words, without sizes."""
    facts: Facts = {}
    if kind := kind_of(text):
        facts["kind"] = kind
    elif re.search(_BOLT, text) and not re.search(_NOT_CAST_IN, text):
        facts["bolt"] = True
    if steel := find_steel(text):
        facts["steel"] = steel.name
    for head, pattern in (
        ("heavy-hex", r"(HEAVY|HVY\.?).?HEX"),
        ("hex", r"\bHEX"),
        ("square", r"SQ\w*\.? HEAD"),
    ):
        if re.search(pattern, text):
            facts.setdefault("head", head)
    return facts


@lru_cache(maxsize=4096)
def callout(text: str, metric: bool) -> Facts:
    """Reads the like of `PL 3/4x12x12 w/ (4) 3/4"Ø x 6" HEADED STUDS`."""
    if mark := leading_mark(text):
        text = text.replace(mark, ";", 1)
    text = re.sub(r"\s+", " ", text.upper().replace("\n", " ; "))
    # A count before a fraction would otherwise be read as whole inches.
    text = re.sub(r"(?<![\d'/.-])([2-9]|\d\d) ?- ?(?=\d+/\d+ ?\"? ?(Ø|DIA))", r"(\1) ", text)
    text = re.sub(
        r"(?<![\d'/.X(-])(\d{1,2}) ?- ?(?=M\d|Ø|\d+(?:[ -]\d+/\d+|\.\d+)?(?![\d/]))", r"(\1) ", text
    )
    facts, text = _without_plate(re.sub(r"\bHK\b\.?", "HOOK", text), metric)
    text = re.sub(_HOLE, " ; ", text)
    text = re.sub(rf"({_BEFORE_ITS_LENGTH})LENGTH{_IS}", r"\1L=", text)
    # In `x 16" EMBED 9"` the first length is the bolt's own.
    text = re.sub(
        rf"((?:X|\bL ?=|\b(?:PROJ\w*|HOOK|(?<!EMBED )(?<!MENT )LENGTH){_IS}) ?{_LENGTH}) "
        rf"(?={_EMBEDMENT}{_IS}(?>{_LENGTH}){_UNCLAIMED})",
        r"\1 ; ",
        text,
    )
    taken = {}
    for key, patterns in (
        (
            "hef",
            (
                rf"\bH_?EF{_IS}({_LENGTH})",
                rf"({_LENGTH}){_MIN}(?:HEF|EFF\w*\.? {_EMBEDMENT})",
                rf"EFF\w*\.? {_EMBEDMENT}{_IS}({_LENGTH})",
            ),
        ),
        (
            "embedment",
            (
                rf"{_EMBEDMENT}\.? ?[=:] ?({_LENGTH})",
                rf"(?<![A-Z-])({_LENGTH}){_MIN}{_EMBEDMENT}(?! (?:{_PLATE}))",
                rf"{_EMBEDMENT}{_IS}({_LENGTH})(?! ?(?:Ø|DIA))",
            ),
        ),
        ("projection", (rf"({_LENGTH}){_MIN}PROJ", rf"PROJ\w*{_IS}({_LENGTH})")),
        ("hook_length", (rf"({_LENGTH}){_MIN}HOOK\b", rf"\bHOOK{_IS}({_LENGTH})")),
        ("stand_off", (rf"({_LENGTH})(?: THK\.?)? ?(?:N\.?S\.? |NON.?SHRINK )?GROUT",)),
    ):
        found, rest = _take(text, *patterns)
        if found and (value := length(found, metric)):
            taken[key], text = value, rest + (" HOOKED" if key == "hook_length" else "")
            # Of two depths, as in `12" EMBED (8" EMBED AT EDGE)`, the lesser is safe for all.
            again, rest = _take(text, *patterns) if key in ("hef", "embedment") else (None, "")
            if again and not re.fullmatch(r"\d\d?", again) and (other := length(again, metric)):
                taken[key], text = min(value, other), rest
    spacing, text = _take(text, rf"(?:@|\bAT) ?({_LENGTH}(?: ?X ?{_LENGTH})?)")
    count, text = _take(
        text,
        r"\((\d{1,3})\)",
        r"(?<![\w./-])(\d{1,3}) ?(?:NOS?\b\.?|PCS\b\.?|OFF\b|X ?(?=M\d|Ø))",
        r"(?<![\w./-])(\d{1,2}) (?=M\d|Ø)",
    )
    long = rf"(?:[ .]*(?:Ø|DIA\w*\.?))?(?: ?X ?{_LENGTH})?"
    size, text = _take(
        text,
        rf"(?<![A-Z])(M\d{{1,2}}(?!\d)(?: ?X ?\d\.\d+)?{long})",
        rf"((?<![A-Z]){_LENGTH}(?= ?(?:Ø|DIA)){long})",
        rf"(?:Ø|\bDIA\.?) ?({_LENGTH}{long})",
        rf"((?<![A-Z]){_LENGTH}(?: ?X ?{_LENGTH})?)(?=[A-Z .;]*(?:{_STUD}|{_BOLT}))",
    )
    stated_length, text = _take(text, rf"({_LENGTH}) ?(?:LG|LONG)\b", rf"\bL ?= ?({_LENGTH})")
    if re.search(r"SOFFIT|UNDERSIDE|\bU/S\b|FAR (SIDE|FACE)|BOT(TOM|\.)? OF SLAB", text):
        facts["far_face"] = True
    has_depth = taken.keys() & {"hef", "embedment"}
    if not (names_anchors(text) or kind_of(text) or (count and size) or has_depth):
        return facts
    if size:
        first, *rest_of_it = re.split(
            r" ?X ?", re.sub(r"Ø|DIA\w*\.?|(?<=\d) ?X ?\d\.\d+(?= ?X|$)", "", size)
        )
        thread = first.startswith("M")
        in_mm = thread or "MM" in size or (metric and '"' not in size and "/" not in size)
        taken["diameter"] = (
            length(first.strip("M .") if thread else first.strip(" ."), in_mm) or 0.0
        )
        stated_length, metric = next(iter(rest_of_it), stated_length), in_mm
    if stated_length:
        taken["length"] = length(stated_length, metric) or 0.0
    if spacing:
        facts["spacing"] = sizes(spacing, metric) or (length(spacing, metric) or 0.0,)
    if count:
        facts["count"] = int(count)
    return {**facts, **taken, **_described(text)}


def _starts_aside(line: str) -> bool:
    """Whether a line has its own subject. A lone `GROUT` finishes the line above it."""
    return bool(_NOT_CONCRETE.search(line) and re.search(r"\d|JOINT|SAW", line))


def statements(text: str) -> list[str]:
    """A note's sentences; a short note wrapped over two or three lines is one."""
    lines = text.upper().replace("_", " ").split("\n")
    numbered = any(re.match(r"\(?\d{1,2}[.)] |NOTES?:?$", line) for line in lines)
    thicknesses = sum(bool(re.search(_THICK, line)) for line in lines)
    if len(lines) <= 3 and not numbered and thicknesses < 2:
        # A line about something else starts a clause, so that it does not spoil those above.
        parted = [f"; {line}" if _starts_aside(line) else f" {line}" for line in lines[1:]]
        return ["".join((lines[0], *parted))]
    found: list[str] = []
    for line in lines:
        if found and (
            re.fullmatch(rf"\(?(?:{EVERYWHERE.pattern})[^\d]*", line)
            or found[-1].endswith((" BE", ",", "="))
        ):
            found[-1] += f" {line}"
        else:
            found.append(re.sub(r"^\(?\d{1,2}[.)] ", "", line))
    return found


def general_steel(statement: str) -> tuple[str, Facts]:
    """What a note such as `ALL STUDS SHALL BE ASTM A108` is about, and what it says."""
    if re.search(_STUD, statement):
        subject = "stud"
    elif re.search(_BOLT, statement):
        subject = "bolt" if words.says(words.ANCHOR, statement) else ""
    else:
        steel = find_steel(statement) if re.search(_PLATE, statement) else None
        return "plate", {"plate_fy": steel.fya} if steel else {}
    said = _described(statement) if subject and not re.search(_PLATE, statement) else {}
    facts: Facts = {key: said[key] for key in ("steel", "head") if key in said}
    # A note on some kind of anchor does not say that the others are of that kind.
    of_all = re.match(r"ALL (ANCHOR (BOLTS|RODS)|ANCHORS|A\.B\S*) (SHALL|ARE|TO BE)\b", statement)
    if (
        of_all
        and not re.search(r"\bNOT?\b", statement)
        and said.get("kind") in ("hooked-bolt", "adhesive")
    ):
        facts["kind"] = said["kind"]
    return subject, facts


def strength(text: str, metric: bool) -> float | None:
    match = re.search(rf"\bF ?'? ?C'?{_IS}({NUMBER}) ?(PSI|KSI|MPA|N/MM2)?", text)
    if match and (number := parse_number(match[1])):
        unit = match[2] or ("psi" if number > 500 else "mpa" if metric else "ksi")
        return number * (unit_size(unit, "stress") or 0.0)
    named = words.concrete_strength(text)
    about_concrete = re.search(r"CONC|SLAB|FOOTING|\bC\d\d/\d\d", text)
    soil = re.search(r"SOIL|BEARING|REBAR|REINF|STEEL", text)
    return (
        float(named.value)
        if named and named.origin == "model" and about_concrete and not soil
        else None
    )


def of_concrete(statement: str) -> str:
    """A statement as far as it is about concrete: up to the clause that names something else."""
    text, *layers = re.split(r" (?:ON|OVER|W/|WITH) ", statement)
    if re.search("TOPPING|SCREED", text):
        text = next((layer for layer in layers if "SLAB" in layer), text)
    clauses = re.split(r"[,;] ", text)
    return ", ".join(itertools.takewhile(lambda each: not _NOT_CONCRETE.search(each), clauses))


@lru_cache(maxsize=4096)
def concrete_note(statement: str, metric: bool) -> Facts:
    facts: Facts = {}
    if not (text := of_concrete(statement)):
        return facts
    for key, patterns in (
        (
            "height",
            (rf"({_LENGTH}) ?(?:HIGH|HT|TALL)\b", rf"\b(?:H|HT|HEIGHT)\.? ?[=:] ?({_LENGTH})"),
        ),
        (
            "thickness",
            (
                # Of a range, the first figure is the least.
                rf"({_LENGTH})(?: MIN\.?)? TO {_LENGTH}(?: MAX\.?)? ?{_THICK}",
                rf"({_LENGTH})(?<!\d\.)(?:(?<=IN)\.)? ?{_THICK}",
                rf"{_THICK}{_IS}({_LENGTH})",
                rf"(?<![\w.])[TD] ?= ?({_LENGTH})",
                rf"{_AFRESH}({_LENGTH}) (?:R\.?C\.? |REINF\w*\.? |CONC\w*\.? )*{_MEMBER}",
                rf"{_AFRESH}({_WITH_UNIT}|\d{{3}}) {_ITS_BUILD}{_MEMBER}",
                rf"{_AFRESH}({_WITH_UNIT}) {_ITS_BUILD}CONC(?:RETE)?\.?$",
            ),
        ),
    ):
        found, text = _take(text, *patterns)
        # A bare 150 is in mm even on an inch drawing, as in a metric xref.
        in_mm = metric or bool(
            found and found.isdecimal() and int(found) >= 100 and "MAT" not in statement
        )
        if found and (size := length(found, in_mm)) and 40 <= size <= 10_000:
            facts[key] = size
    if "thickness" not in facts and re.search(rf"{_THICK}\.? VARIES", text):
        facts["varies"] = True
    level = re.search(
        r"\b(?:T\.?/? ?O\.? ?[CSFP]|T/(?:CONC|SLAB|FTG|PED)\w*|"
        rf"S\.?S\.?L)\b[ .=:EL]*([-+]?) ?({_LENGTH})",
        text,
    )
    if level and (size := length(level[2], metric)) is not None:
        # Metric levels are written in metres, with a decimal point.
        in_metres = metric and re.fullmatch(r"\d+\.\d+", level[2])
        facts["level"] = size * (1000 if in_metres else 1) * (-1 if level[1] == "-" else 1)
    if (fc := strength(statement, metric)) and 7 <= fc <= 150:
        facts["fc"] = fc
    density = re.search(r"CONC[^,;]*?\b(\d{2,3}) ?PCF", text)
    if words.says(words.LIGHTWEIGHT, statement) or (density and 80 < int(density[1]) < 135):
        facts["lightweight"] = True
    return facts
