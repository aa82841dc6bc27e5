"""Statements about an embed or a piece of concrete, from attributes and schedule columns."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from bimcheck.catalog import find_steel
from bimcheck.findings import Finding
from bimcheck.model.words import mark_key
from bimcheck.settings.fields import key_of
from bimcheck.settings.vocabulary import KEYS, read_settings
from bimcheck.units import NUMBER

from . import phrases
from .phrases import Facts

Pairs = tuple[tuple[str, str], ...]
_ANCHOR = r"(?:(?:HEADED|ANCHOR|STUD|BOLT|ROD|A B|AB)S? )*"
# Headings and tags that are not keys of the settings vocabulary; the first that matches counts.
_HEADINGS = (
    (
        "mark",
        r"(\w+ ){0,2}(MARK|MK|TAG)( NO)?|PIECEMARK|ID|(EMBED|PLATE|SLAB|FOOTING) (NO|ID|TYPE)",
    ),
    ("plate_thickness", r"(\w+ )?(PL|PLATE) (SIZE )?(T|TP|THK|THICKNESS)|TP"),
    ("plate_fy", r"(\w+ )?(PL|PLATE) (STEEL|GRADE|MATERIAL)"),
    ("plate", r"(\w+ )?(PL|PLATE)( SIZE.*| DIM\w*)?"),
    ("diameter", rf"{_ANCHOR}(SIZE )?(DIA|DIAM|DIAMETER|Ø|DA)"),
    ("hef", rf"{_ANCHOR}(.* )?(H ?EF|EFF\w* EMBED\w*( DEPTH)?)"),
    ("embedment", rf"{_ANCHOR}(MIN )?(EMBED|EMBEDMENT|EMB)( DEPTH| LENGTH)?"),
    ("length", rf"{_ANCHOR}(LENGTH|LEN|LG)|(ANCHOR|STUD|BOLT|ROD)S? L"),
    ("hook_length", rf"{_ANCHOR}(HOOK|HK)( LENGTH| LEN)?"),
    ("projection", rf"{_ANCHOR}PROJ\w*"),
    (
        "count",
        r"(ANCHOR|STUD|BOLT|ROD)S? (QTY|NO|COUNT|NUMBER|QUANTITY)|(NO|NUMBER|"
        r"QTY) (OF )?(ANCHOR|STUD|BOLT|ROD)S",
    ),
    ("quantity", r"QTY|NO|N|COUNT|NUMBER|QUANTITY"),
    ("spacing", rf"{_ANCHOR}(SPACING|SPA|GAGE|GAUGE)"),
    ("steel", rf"{_ANCHOR}(STEEL|GRADE|MATERIAL|STEEL GRADE|SPEC)"),
    ("kind", rf"{_ANCHOR}(TYPE|KIND)"),
    ("thickness", r"((SLAB|WALL|CONC\w*|FOOTING) )?(THK|THICK|THICKNESS|DEPTH)|T|D"),
    ("height", r"H|HT|HEIGHT"),
    ("fc", r"F ?C|CONC\w*( STRENGTH| GRADE)?|STRENGTH"),
    ("face", r"FACE|SIDE"),
    (
        "words",
        rf"{_ANCHOR}(ANCHORS?|STUDS?|BOLTS?|RODS?|SIZE)|HEADED STUDS?|DESC\w*|REMARKS?|NOTES?|"
        r"CALLOUT",
    ),
)
_LENGTHS = {
    *("diameter", "hef", "embedment", "length", "projection", "thickness", "height"),
    *("plate_thickness", "hook_length", "cover", "stand_off"),
}
_SIZES = ("diameter", "length", "embedment", "hef")
_UNIT_IN_HEADING = re.compile(
    r"[(\[,] *(mm|cm|m|in|inch|inches|ft|psi|ksi|mpa)\.? *[)\]]?\s*$", re.I
)
_BLANK = re.compile(r"[\s.-]*|N/?A", re.I)
ANCHOR_FACTS = frozenset(("kind", "diameter", "hef", "embedment", "count", "product"))
_THICKEST_PLATE = 76.3


class Statement(NamedTuple):
    """Facts, and where they were found in words."""

    facts: Facts
    where: str
    findings: tuple[Finding, ...] = ()


@lru_cache(maxsize=4096)
def heading(text: str) -> tuple[str | None, str]:
    """The key that a column heading or an attribute's tag stands for, and its unit."""
    unit = _UNIT_IN_HEADING.search(text)
    text = text[: unit.start()] if unit else text
    spaced = re.sub(r"[\W_]+", " ", text.upper().replace("'", "").replace("#", " NO ")).strip()
    named = (key for key, pattern in _HEADINGS if re.fullmatch(pattern, spaced))
    key = key_of(spaced) if key_of(spaced) in KEYS else next(named, None)
    return key, unit[1] if unit else ""


@lru_cache(maxsize=4096)
def names_an_anchor(tags: tuple[str, ...]) -> bool:
    keys = {heading(tag)[0] for tag in tags}
    return bool(keys & {"hef", "embedment", "product"}) or {"diameter", "kind"} <= keys


def _read(key: str, text: str, metric: bool) -> Facts | None:
    """None leaves the text to the settings vocabulary."""
    upper = text.upper()
    if key == "mark":
        return {key: text}
    if key in ("count", "quantity"):
        return {key: int(number[0])} if (number := re.search(r"\d{1,3}", text)) else {}
    if key in _LENGTHS:
        bare = re.sub(r"Ø|DIA\.?|MIN\.?|THK\.?|LG\.?|^M(?=\d)", "", upper)
        size = phrases.length(bare, metric or upper.startswith("M"))
        return {key: size} if size else None
    if key == "spacing":
        found = phrases.sizes(text, metric) or (
            phrases.length(re.sub(r" *O\.?C\.?", "", upper), metric),
        )
        return {key: found} if all(found) else {}
    if key == "plate" or (key == "plate_fy" and not re.fullmatch(rf"{NUMBER} *[A-Z]+", upper)):
        return phrases.plate_facts(f"PL {upper}", metric)
    if key == "fc":
        strength = phrases.strength(f"FC={upper}", metric)
        return {key: strength} if strength and 7 <= strength <= 150 else None
    if key == "grout" and re.search(r"\d\d|\d ?(\"|MM|IN)|/", upper):
        return {key: True, "stand_off": gap} if (gap := phrases.length(upper, metric)) else None
    if key == "face":
        return {"far_face": True} if re.search("SOFFIT|UNDER|BOT|FAR", upper) else {}
    if key == "words":
        return {**phrases.concrete_note(upper, metric), **phrases.callout(text, metric)}
    if key == "kind" and read_settings({key: text}, "")[1]:
        return phrases.callout(text, metric)
    return None


def _plate_length_named(pairs: Pairs) -> Pairs:
    """A plain LENGTH next to a WIDTH is the plate's, and must not pass for the anchors'."""
    names = [_UNIT_IN_HEADING.sub("", tag).strip().upper() for tag, _ in pairs]
    for i, name in enumerate(names):
        beside = [j for j in (i - 1, i + 1) if 0 <= j < len(names)]
        lengths = [j for j in beside if names[j] in ("LENGTH", "LEN", "LG")]
        if name in ("WIDTH", "W", "BREADTH") and lengths:
            # Of two, the one that follows the anchors' own column is theirs.
            plates = lengths[-1] if phrases.names_anchors(names[lengths[0] - 1]) else lengths[0]
            return pairs[:plates] + pairs[plates + 1 :]
    return pairs


@lru_cache(maxsize=4096)
def _tagged(pairs: Pairs, metric: bool) -> tuple[Facts, tuple[Finding, ...]]:
    facts: Facts = {}
    findings: list[Finding] = []
    pairs = _plate_length_named(pairs)
    for tag, text in sorted(pairs, key=lambda pair: heading(pair[0])[0] != "words"):
        key, unit = heading(tag)
        no_hook = key == "hook_length" and re.fullmatch(r'NO|NONE|0"?', text.upper())
        if key is None or no_hook or _BLANK.fullmatch(text):
            continue
        lacks_unit = re.search(r"\d$", text) and text[0] not in "Mm"
        if unit and lacks_unit and key not in ("mark", "words"):
            text = f"{text} {unit}"
        if key == "words" and phrases.names_anchors(tag):
            text = f"{text} {tag}"
        read = _read(key, text, metric)
        if read is None and key in KEYS:
            values, problems = read_settings({key: text}, "{}")
            read = {name: value.value for name, value in values.items()}
            findings += problems
        elif read is None:
            findings.append(
                Finding("bad-property", f"'{text}' under {tag} in {{}} is no length.", "incomplete")
            )
        if key == "words" and not all(
            same(facts.get(k, v), v) for k, v in (read or {}).items() if k in _SIZES
        ):
            message = f"'{text}' in {{}} gives another size than the rest of that row."
            findings.append(Finding("ambiguous-note", message, "incomplete"))
            read = {**(read or {}), **facts}
        facts |= read or {}
        if kind := phrases.kind_of(tag.upper().replace("_", " ")):
            facts.setdefault("kind", kind)
    if "hook_length" in facts:
        facts.setdefault("kind", "hooked-bolt")
    if facts.keys() & ANCHOR_FACTS and facts.get("thickness", math.inf) < _THICKEST_PLATE:
        facts["plate_thickness"] = facts.pop("thickness")
    return facts, tuple(findings)


def tagged(texts: Mapping[str, str] | Pairs, metric: bool, where: str) -> Statement:
    """Reads a block's attributes, or a schedule's row by its headings."""
    facts, findings = _tagged(texts if isinstance(texts, tuple) else tuple(texts.items()), metric)
    named = (Finding(f.code, f.message.replace("{}", where, 1), f.status) for f in findings)
    return Statement(facts, where, tuple(named))


def distinct(statements: Iterable[Statement]) -> list[Statement]:
    """The first of each that says the same, so that a repeated note is weighed once."""
    found: dict[str, Statement] = {}
    for statement in statements:
        found.setdefault(repr(statement.facts), statement)
    return list(found.values())


def same(a: Any, b: Any) -> bool:
    if isinstance(a, tuple) and isinstance(b, tuple):
        return same(min(a), min(b)) and same(max(a), max(b))
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=0.01)
    if isinstance(a, str) and isinstance(b, str):
        return (find_steel(a) or mark_key(a)) == (find_steel(b) or mark_key(b))
    return bool(a == b)


class Settled(NamedTuple):
    facts: Facts
    # Where each was stated.
    sources: dict[str, str]
    findings: list[Finding]


def settle(statements: Iterable[Statement], fallbacks: Iterable[Statement] = ()) -> Settled:
    """The first statement of each fact; one that contradicts it is a finding.

    Fallbacks, such as notes for the whole sheet, only give what is still missing.
    """
    settled = Settled({}, {}, [])
    for tier in (statements, fallbacks):
        closed = set(settled.facts)
        for facts, where, findings in tier:
            settled.findings.extend(findings)
            for key, value in facts.items():
                if key not in settled.facts:
                    settled.facts[key], settled.sources[key] = value, where
                elif key not in closed and not same(value, settled.facts[key]):
                    message = f"Its {key} differs between {settled.sources[key]} and {where}."
                    settled.findings.append(
                        Finding(
                            "ambiguous-note",
                            message,
                            "incomplete",
                            "make the drawing say one thing",
                        )
                    )
                    if isinstance(value, float) and value < settled.facts[key]:
                        settled.facts[key], settled.sources[key] = value, where
    return settled
