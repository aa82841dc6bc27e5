"""The inputs that a sheet's one page gives: those of the anchors, the concrete and the plate."""

import math
from typing import NamedTuple

from bimcheck.codes.groups import numbered
from bimcheck.codes.subject import Subject
from bimcheck.report.environment import value_text
from bimcheck.results.records import AnchorRecord, EmbedmentRecord, InputRecord, InputRecords
from bimcheck.units import UnitSystem

# By key, the words for a value, with a place for it; for a flag, its words if true and if false.
Phrases = dict[str, str | tuple[str, str]]

_ANCHOR: Phrases = {
    "product": "{}",
    "diameter": "diameter {}",
    "steel": "{}",
    "fya": "fya {}",
    "futa": "futa {}",
    "head": "head {}",
    "washer": "washer {}",
    "hook_length": "hook {}",
}
_CONCRETE: Phrases = {
    "fc": "f′c {}",
    "lambda": "λ {}",
    "cracked": ("cracked", "uncracked"),
    "cover": "cover {}",
    "seismic": ("seismic design", ""),
    "supplementary_reinforcement": (
        "supplementary reinforcement",
        "no supplementary reinforcement",
    ),
    "edge_reinforcement": "edge reinforcement: {}",
    "tension_reinforcement": "anchor reinforcement in tension {}",
    "shear_reinforcement": "anchor reinforcement in shear {}",
}
_PLATE: Phrases = {
    "plate_thickness": "thickness {}",
    "plate_fy": "fy {}",
    "stand_off": "stand-off {}",
    "grout": ("grouted", ""),
    "attachment": "attachment {}",
    "lug": "lug {}",
    "distribution": "{} distribution",
}
# More types of anchor than this would crowd the page; the full working has them all.
_MAX_TYPES = 2
# The sides and diagonals of a rectangle match to within this, in mm.
_SQUARENESS = 0.5


class AnchorType(NamedTuple):
    """The anchors that share some inputs, and which they are, in words."""

    label: str
    inputs: InputRecords
    anchors: list[AnchorRecord]


def anchor_types(record: EmbedmentRecord) -> list[AnchorType]:
    """Groups an embedment's anchors by their inputs, which like anchors share as one object."""
    anchors = record["anchors"]
    groups: dict[int, list[int]] = {}
    for index, anchor in enumerate(anchors):
        groups.setdefault(id(anchor["inputs"]), []).append(index)
    return [
        AnchorType(numbered(members), anchors[members[0]]["inputs"], [anchors[i] for i in members])
        for members in groups.values()
    ]


def anchors_text(record: EmbedmentRecord, length_unit: str) -> str:
    """The anchors in a line or two, with the depths that the checks took."""
    types = anchor_types(record)
    texts = []
    for _, inputs, anchors in types[:_MAX_TYPES]:
        kind = _marked(f"{len(anchors)} × {anchors[0]['kind']}", inputs.get("kind"))
        words = [kind, *_words(inputs, _ANCHOR)]
        if depths := sorted(each["hef"] for each in anchors if each["hef"] is not None):
            ends = dict.fromkeys(map(value_text, (depths[0], depths[-1])))
            words.insert(1, _marked(f"hef {' to '.join(ends)} {length_unit}", inputs.get("hef")))
        texts.append(" · ".join(words))
    if others := sum(len(each.anchors) for each in types[_MAX_TYPES:]):
        texts.append(f"and {others} more, in the full working")
    return "; ".join(texts) or "–"


def concrete_text(inputs: InputRecords) -> str:
    """The concrete and its reinforcement in a line or two."""
    return " · ".join(_words(inputs, _CONCRETE)) or "–"


def plate_size(subject: Subject | None, units: UnitSystem) -> str:
    """The sides of a rectangular plate, to go before `plate_text`; no text for any other."""
    if subject is None or not subject.plate or len(subject.plate[0]) != 4:
        return ""
    a, b, c, d = subject.plate[0]
    pairs = ((a, b, c, d), (b, c, d, a), (a, c, b, d))
    if any(abs(math.dist(p, q) - math.dist(r, s)) > _SQUARENESS for p, q, r, s in pairs):
        return ""
    short, long = sorted((math.dist(a, b), math.dist(b, c)))
    return f"{value_text(long / units.sizes['length'])} × {units.show(short)} · "


def plate_text(inputs: InputRecords) -> str:
    """The plate and what is fixed to it, in a line."""
    return " · ".join(_words(inputs, _PLATE)) or "–"


def _words(inputs: InputRecords, phrases: Phrases) -> list[str]:
    pairs = [(inputs[key], phrase) for key, phrase in phrases.items() if key in inputs]
    return [_marked(text, each) for each, phrase in pairs if (text := _phrased(each, phrase))]


def _phrased(setting: InputRecord, phrase: str | tuple[str, str]) -> str:
    value = setting["value"]
    if isinstance(phrase, str):
        return phrase.format(f"{value_text(value)} {setting['unit']}".rstrip())
    if isinstance(value, str):
        # A flag that holds for one direction only.
        return f"{phrase[0]} in {value}"
    return phrase[0] if value else phrase[1]


def _marked(text: str, setting: InputRecord | None) -> str:
    if setting and setting["origin"] == "assumed":
        return f"{text} (assumed)"
    return text
