"""What a drawing states about an embed or a piece of concrete, and how statements are merged."""

import math
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from bimcheck.catalog import find_steel
from bimcheck.findings import Finding
from bimcheck.model.words import mark_key

from .layout import Text

# Values in mm and MPa, by key. A key is either that of a setting, or one of these:
#   mark             the embed's or the member's mark
#   embedment        the depth as quoted, which is not always hef
#   length           the anchor's overall length
#   projection       how much of it stands out of the concrete
#   count, quantity  the number of anchors; a quantity may also be the number of embeds
#   spacing          one spacing, or one for each direction
#   bolt_circle      the diameter of the circle that the anchors lie on
#   plate            the plate's two sides
#   bolt             present for a cast-in bolt whose kind is not named
#   far_face         present for an embed in the soffit, or in the back of a wall
#   height, level    a pedestal's height, and the level of the top of the concrete
#   varies           present if the thickness is said to vary
#   lightweight      present for lightweight concrete
StatedFacts = dict[str, Any]

# Two sizes within this share are the same, rounded differently or given in other units.
_SAME_SIZE_TOLERANCE = 0.01


class Unread(NamedTuple):
    """What was not understood in one text."""

    # In upper case. Empty if all was understood.
    clauses: tuple[str, ...]
    # The whole text, as written.
    text: str
    where: str
    # Empty for a schedule's cell or an attribute.
    layer: str = ""

    @classmethod
    def of(cls, label: Text, where: str, clauses: Iterable[str]) -> "Unread":
        """The record for some clauses of a label."""
        return cls(tuple(clauses), text=label.one_line, where=where, layer=label.source.layer)


class Statement(NamedTuple):
    """What one callout, note, schedule row or set of attributes says."""

    facts: StatedFacts
    # The words by which a message refers to it.
    where: str
    findings: tuple[Finding, ...] = ()
    unread: tuple[Unread, ...] = ()
    # Whether it holds for one copy of a block alone, and not for others of the same mark.
    is_of_one_copy: bool = False


class MergedFacts(NamedTuple):
    """All that is stated of one thing, with one value for each fact."""

    facts: StatedFacts
    # For each key, where its value was stated.
    sources: dict[str, str]
    findings: list[Finding]


def only_keys(facts: StatedFacts, keys: Collection[str]) -> StatedFacts:
    """A copy of the facts with just these keys."""
    return {key: value for key, value in facts.items() if key in keys}


def without_keys(facts: StatedFacts, keys: Collection[str]) -> StatedFacts:
    """A copy of the facts without these keys."""
    return {key: value for key, value in facts.items() if key not in keys}


def distinct(statements: Iterable[Statement]) -> list[Statement]:
    """The first of each set of statements that say the same, so that a repeat counts once."""
    found: dict[str, Statement] = {}
    for statement in statements:
        clauses = [clause for unread in statement.unread for clause in unread.clauses]
        found.setdefault(repr((statement.facts, clauses)), statement)
    return list(found.values())


def values_agree(first: Any, second: Any) -> bool:
    """Whether two values of one fact mean the same, however each is rounded or spelt."""
    if isinstance(first, tuple) and isinstance(second, tuple):
        return all(values_agree(pick(first), pick(second)) for pick in (min, max))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=_SAME_SIZE_TOLERANCE)
    if isinstance(first, str) and isinstance(second, str):
        return _meaning(first) == _meaning(second)
    return bool(first == second)


def _meaning(text: str) -> object:
    return find_steel(text) or mark_key(text)


def contradiction(message: str) -> Finding:
    """The finding for two things on a drawing that cannot both be true."""
    return Finding("ambiguous-note", message, "incomplete", "make the drawing say one thing")


def merge(statements: Iterable[Statement], fallbacks: Iterable[Statement] = ()) -> MergedFacts:
    """Takes each fact from its first statement. If another differs, that is a finding.

    Of two sizes that differ, the lesser is kept. Fallbacks, such as notes for the whole drawing,
    only give what is still missing.
    """
    merged = MergedFacts(facts={}, sources={}, findings=[])
    for rank in (statements, fallbacks):
        decided = set(merged.facts)
        for statement in rank:
            merged.findings.extend(
                each for each in statement.findings if each not in merged.findings
            )
            for key, value in statement.facts.items():
                if key not in decided:
                    _add_fact(merged, key, value, statement.where)
    return merged


def _add_fact(merged: MergedFacts, key: str, value: Any, where: str) -> None:
    if key in merged.facts:
        earlier = merged.facts[key]
        if values_agree(value, earlier):
            return
        message = f"Its {key} differs between {merged.sources[key]} and {where}."
        merged.findings.append(contradiction(message))
        if not (isinstance(value, float) and value < earlier):
            return
    merged.facts[key] = value
    merged.sources[key] = where
