"""The lines of an [[override]] that would resolve an embedment's findings.

A line is in force only if its value is the one that was assumed or tried. Any other value is an
example, which could earn a pass that nobody has checked, so its line is a comment.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from bimcheck.results.records import InputRecords
from bimcheck.settings.layers import STEEL_FIGURES
from bimcheck.settings.vocabulary import SettingsWithPattern
from bimcheck.specify.draft import ANCHOR_KEYS
from bimcheck.support.toml import as_toml

_KEYS = frozenset(name.rstrip("_") for name in SettingsWithPattern.model_fields)
_PAIR = re.compile(r'(\w+) = ("[^"\\]*"|\[[\d, ]+\]|true|false|[\d.]+\d)')
# Settings joined by "and", then perhaps a condition or an alternative.
_SETTINGS = re.compile(
    rf"(?P<pairs>{_PAIR.pattern}(?: and {_PAIR.pattern})*)"
    r"(?: in an \[\[override\]\])?(?:, (?P<remark>.*))?"
)
_BLANK = '"..."'
_ASSUMED = "Assumed: confirm or correct it"
_TRIED = "Assumed for a trial: confirm or correct it"
_EXAMPLE = "Example only: give the true value, and remove the first #"
_NOT_FOR_ALL = "Assumed for some anchors, but would apply to all: state it in the model"
_KEPT = "As already stated, since naming a steel would replace it: confirm it"
# The findings that name the value which was assumed or tried.
_COMMENTS = {
    "assumed-value": _ASSUMED,
    "not-in-edition": _ASSUMED,
    "plate-steel": _ASSUMED,
    "flexible-plate": _TRIED,
    "grout-not-checked": _TRIED,
    "plastic-analysis": _TRIED,
    "plate-not-checked": _TRIED,
    "screw-steel": _TRIED,
    "seismic-figures-not-used": _TRIED,
    "thread-ductility": _TRIED,
    "weld-not-checked": _TRIED,
}
# These assumptions are not on the safe side.
_CAUTIONS = {
    "kind": "UNSAFE unless the anchor is cast in and has a head",
    "hef": "UNSAFE if the anchor bears at a lesser depth",
    "diameter": "UNSAFE if the anchor is thinner",
}


class Suggestion(NamedTuple):
    """One line of an [[override]]. `value` is written as TOML."""

    key: str
    value: str
    comment: str
    in_force: bool

    def __str__(self) -> str:
        line = f"{self.key} = {self.value}  # {self.comment}."
        return line if self.in_force else f"# {line}"


@lru_cache(maxsize=1024)
def suggestions_for(code: str, cure: str) -> tuple[Suggestion, ...]:
    """The settings that a finding asks for; none if they do not belong in its own [[override]]."""
    match = _SETTINGS.fullmatch(cure)
    if not match:
        return ()
    pairs = _PAIR.findall(match["pairs"])
    if any(key not in _KEYS for key, _ in pairs):
        return ()
    return tuple(_suggestion(code, key, value, match["remark"]) for key, value in pairs)


def _suggestion(code: str, key: str, value: str, remark: str | None) -> Suggestion:
    in_force = code in _COMMENTS and value != _BLANK
    comment = _COMMENTS[code] if in_force else _EXAMPLE
    if in_force and key in _CAUTIONS:
        comment += f". {_CAUTIONS[key]}"
    if remark:
        comment += f" ({remark})"
    return Suggestion(key, value, comment, in_force)


def for_one_override(
    suggestions: Iterable[Suggestion], anchors: Sequence[InputRecords]
) -> tuple[Suggestion, ...]:
    """One embedment's suggestions, made safe to apply together to anchors with these inputs."""
    distinct = _distinct(suggestions)
    values_in_force = Counter(each.key for each in distinct if each.in_force)
    lines = []
    for each in distinct:
        if not each.in_force:
            if not values_in_force[each.key]:
                lines.append(each)
        elif values_in_force[each.key] > 1 or _differs_between(anchors, each.key):
            lines.append(each._replace(comment=_NOT_FOR_ALL, in_force=False))
        else:
            lines.append(each)
            if each.key == "steel" and each.comment == _ASSUMED:
                lines += _stated_figures(anchors[0])
    return tuple(lines)


def _distinct(suggestions: Iterable[Suggestion]) -> list[Suggestion]:
    """Each key with each of its values once, those in force first."""
    distinct: dict[tuple[str, str], Suggestion] = {}
    for each in sorted(suggestions, key=lambda each: not each.in_force):
        distinct.setdefault((each.key, each.value), each)
    return list(distinct.values())


def _differs_between(anchors: Sequence[InputRecords], key: str) -> bool:
    """Whether one value for a key would replace another that some of the anchors have."""
    if key not in ANCHOR_KEYS:
        return False
    keys = (key, *STEEL_FIGURES) if key == "steel" else (key,)
    values = {
        tuple(inputs[each]["value"] if each in inputs else None for each in keys)
        for inputs in anchors
    }
    return len(values) > 1


def _stated_figures(inputs: InputRecords) -> list[Suggestion]:
    """The figures that are known although the steel is not, and that its name would displace."""
    lines = []
    for key in STEEL_FIGURES:
        figure = inputs.get(key)
        if figure and figure["origin"] not in ("assumed", "standard"):
            value = f"{figure['value']:g} {figure['unit']}" if figure["unit"] else figure["value"]
            lines.append(Suggestion(key, as_toml(value), _KEPT, in_force=True))
    return lines
