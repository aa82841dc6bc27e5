"""Reads fields, which are texts that have a name: a block's attributes, or a schedule's cells."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from bimcheck.findings import Finding
from bimcheck.settings.vocabulary import KEYS, read_settings
from bimcheck.units import NUMBER

from . import phrases
from .headings import UNIT_IN_HEADING, read_heading
from .layout import BlockReference
from .phrase_anchors import unread_in_callout
from .phrase_leftovers import weighty
from .statements import StatedFacts, Statement, Unread, only_keys, values_agree, without_keys

# Pairs of a name and a text. It is no mapping, since two columns may have one heading.
Fields = tuple[tuple[str, str], ...]

# Facts that show a row or a block to be about anchors.
ANCHOR_KEYS = frozenset(("kind", "diameter", "hef", "embedment", "count", "product"))
_ANCHOR_SIZE_KEYS = ("diameter", "length", "embedment", "hef")
_LENGTH_KEYS = (
    *_ANCHOR_SIZE_KEYS,
    *("projection", "thickness", "height", "plate_thickness", "hook_length", "cover", "stand_off"),
)
# In mm, just over 3 in. Beside anchors, a lesser THICKNESS is the plate's and not the concrete's.
_MAX_PLATE_THICKNESS = 76.3
# Stands in a cached message for the place of the fields, which differs from copy to copy.
_WHERE = "{}"

# `--`, `N/A`, or nothing
_BLANK = re.compile(r"[\s.-]*|N/?A", re.I)
# `NONE`, `0"`
_NO_HOOK = re.compile(r'NO|NONE|0"?')
# `300`, `10 X 10`
_ENDS_IN_DIGIT = re.compile(r"\d$")
# `4 EA.`
_COUNT = re.compile(r"\d{1,3}")
# What may stand round a length: `3/4" DIA.`, `M20`
_AROUND_LENGTH = re.compile(r"Ø|DIA\.?|MIN\.?|THK\.?|LG\.?|^M(?=\d)")
# ` O.C.`
_ON_CENTRE = re.compile(r" *O\.?C\.?")
# `50 KSI`
_NUMBER_WITH_UNIT = re.compile(rf"{NUMBER} *[A-Z]+")
# A size under GROUT, where a yes or no might stand: `25`, `1"`, `3/4`
_GROUT_THICKNESS = re.compile(r"\d\d|\d ?(\"|MM|IN)|/")
# `SOFFIT`, `BOTTOM`
_FAR_FACE = re.compile("SOFFIT|UNDER|BOT|FAR")


def read_attributes(block: BlockReference, metric: bool, where: str) -> Statement:
    """What a block's attributes state. `where` is how a message should refer to them."""
    return read_fields(tuple(block.attributes.items()), metric, where)


def read_fields(fields: Fields, metric: bool, where: str) -> Statement:
    """What some fields state. `where` is how a message should refer to them."""
    cached = _read_fields(fields, metric)
    findings = [
        replace(finding, message=finding.message.replace(_WHERE, where, 1))
        for finding in cached.findings
    ]
    unread = tuple(each._replace(where=where) for each in cached.unread)
    return Statement(facts=cached.facts, where=where, findings=tuple(findings), unread=unread)


@lru_cache(maxsize=4096)
def _read_fields(fields: Fields, metric: bool) -> Statement:
    facts: StatedFacts = {}
    findings: list[Finding] = []
    unread: list[Unread] = []
    for name, text in _free_text_first(_without_plate_length(fields)):
        key = read_heading(name).key
        if key is None or _is_blank(key, text):
            continue
        text = _completed(name, text)
        field = _read_field(key, name, text, metric)
        findings += field.findings
        unread += _unread(key, text, metric)
        if key == "free_text" and not _sizes_agree(facts, field.facts):
            message = f"'{text}' in {_WHERE} gives another size than the rest of that row."
            findings.append(Finding("ambiguous-note", message, "incomplete"))
            facts |= without_keys(field.facts, facts)
        else:
            facts |= field.facts
        if kind := phrases.anchor_kind(name.upper().replace("_", " ")):
            facts.setdefault("kind", kind)
    _add_implied_facts(facts)
    return Statement(facts=facts, where=_WHERE, findings=tuple(findings), unread=tuple(unread))


def _unread(key: str, text: str, metric: bool) -> list[Unread]:
    """What is left over in a field that is read as a callout. Remarks are prose."""
    if key != "free_text" or phrases.concrete_note(text.upper(), metric):
        return []
    clauses = unread_in_callout(text, metric)
    if "diameter" not in phrases.callout(text, metric):
        clauses = weighty(clauses)
    return [Unread(clauses, text=" ".join(text.split()), where=_WHERE)] if clauses else []


def _without_plate_length(fields: Fields) -> Fields:
    """Drops a plain LENGTH next to a WIDTH: it is the plate's, and not the anchors'."""
    names = [UNIT_IN_HEADING.sub("", name).strip().upper() for name, _ in fields]
    for column, name in enumerate(names):
        if name not in ("WIDTH", "W", "BREADTH"):
            continue
        beside = [other for other in (column - 1, column + 1) if 0 <= other < len(names)]
        lengths = [other for other in beside if names[other] in ("LENGTH", "LEN", "LG")]
        if not lengths:
            continue
        dropped = lengths[0]
        # Of two, the one that follows the anchors' own column is theirs.
        if phrases.mentions_anchors(names[dropped - 1]):
            dropped = lengths[-1]
        return fields[:dropped] + fields[dropped + 1 :]
    return fields


def _free_text_first(fields: Fields) -> list[tuple[str, str]]:
    """The fields in an order in which a column for one fact overrides any free text."""
    return sorted(fields, key=lambda field: read_heading(field[0]).key != "free_text")


def _is_blank(key: str, text: str) -> bool:
    if key == "hook_length" and _NO_HOOK.fullmatch(text.upper()):
        return True
    return bool(_BLANK.fullmatch(text))


def _completed(name: str, text: str) -> str:
    """A field's text with what its name adds: the unit of a number, or the word for the anchors."""
    key, unit = read_heading(name)
    if key == "free_text":
        return f"{text} {name}" if phrases.mentions_anchors(name) else text
    lacks_unit = _ENDS_IN_DIGIT.search(text) and text[0] not in "Mm"
    if unit and lacks_unit and key != "mark":
        return f"{text} {unit}"
    return text


def _sizes_agree(earlier: StatedFacts, later: StatedFacts) -> bool:
    sizes = only_keys(later, _ANCHOR_SIZE_KEYS)
    return all(values_agree(earlier.get(key, size), size) for key, size in sizes.items())


def _add_implied_facts(facts: StatedFacts) -> None:
    if "hook_length" in facts:
        facts.setdefault("kind", "hooked-bolt")
    if facts.keys() & ANCHOR_KEYS and facts.get("thickness", math.inf) < _MAX_PLATE_THICKNESS:
        facts["plate_thickness"] = facts.pop("thickness")


def _read_field(key: str, name: str, text: str, metric: bool) -> Statement:
    """Reads one field as a drafter would write it, or failing that as a setting."""
    if key in _READERS and (facts := _READERS[key](key, text, metric)) is not None:
        return Statement(facts=facts, where=_WHERE)
    if key in KEYS:
        values, problems = read_settings({key: text}, _WHERE)
        facts = {setting: value.value for setting, value in values.items()}
        return Statement(facts=facts, where=_WHERE, findings=tuple(problems))
    message = f"'{text}' under {name} in {_WHERE} is no length."
    finding = Finding("bad-property", message, "incomplete")
    return Statement(facts={}, where=_WHERE, findings=(finding,))


# The readers below are listed in `_READERS`. One that returns None leaves the text to the settings.


def _mark(key: str, text: str, metric: bool) -> StatedFacts:
    return {key: text}


def _count(key: str, text: str, metric: bool) -> StatedFacts:
    if number := _COUNT.search(text):
        return {key: int(number[0])}
    return {}


def _length(key: str, text: str, metric: bool) -> StatedFacts | None:
    upper = text.upper()
    is_metric_thread = upper.startswith("M")
    if size := phrases.length(_AROUND_LENGTH.sub("", upper), metric or is_metric_thread):
        return {key: size}
    return None


def _spacing(key: str, text: str, metric: bool) -> StatedFacts:
    if spacings := phrases.sizes(text, metric):
        return {key: spacings}
    if spacing := phrases.length(_ON_CENTRE.sub("", text.upper()), metric):
        return {key: (spacing,)}
    return {}


def _plate(key: str, text: str, metric: bool) -> StatedFacts:
    return phrases.plate_facts(f"PL {text.upper()}", metric)


def _plate_steel(key: str, text: str, metric: bool) -> StatedFacts | None:
    if _NUMBER_WITH_UNIT.fullmatch(text.upper()):
        return None
    return _plate(key, text, metric)


def _concrete_strength(key: str, text: str, metric: bool) -> StatedFacts | None:
    if fc := phrases.plausible_strength(f"FC={text.upper()}", metric):
        return {key: fc}
    return None


def _grout(key: str, text: str, metric: bool) -> StatedFacts | None:
    upper = text.upper()
    if _GROUT_THICKNESS.search(upper) and (thickness := phrases.length(upper, metric)):
        return {key: True, "stand_off": thickness}
    return None


def _face(key: str, text: str, metric: bool) -> StatedFacts:
    if _FAR_FACE.search(text.upper()):
        return {"far_face": True}
    return {}


def _free_text(key: str, text: str, metric: bool) -> StatedFacts:
    return {**phrases.concrete_note(text.upper(), metric), **phrases.callout(text, metric)}


def _kind(key: str, text: str, metric: bool) -> StatedFacts | None:
    _, problems = read_settings({key: text}, "")
    # A TYPE column may hold a whole callout.
    if problems:
        return phrases.callout(text, metric)
    return None


_READERS: dict[str, Callable[[str, str, bool], StatedFacts | None]] = {
    **dict.fromkeys(_LENGTH_KEYS, _length),
    "mark": _mark,
    "count": _count,
    "quantity": _count,
    "spacing": _spacing,
    "plate": _plate,
    "plate_fy": _plate_steel,
    "fc": _concrete_strength,
    "grout": _grout,
    "face": _face,
    "free_text": _free_text,
    "kind": _kind,
}
