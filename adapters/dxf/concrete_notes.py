"""General notes about concrete, such as `ALL SLABS 12" THK U.N.O.`, and what they apply to."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from . import phrases
from .layout import Note, Text
from .options import DrawingOptions
from .phrase_concrete import unread_in_concrete_note
from .phrase_leftovers import weighty
from .regions import Region
from .statements import StatedFacts, Statement, Unread, only_keys, without_keys
from .unread import unread_doubts

# The kinds of member that a note or a layer may name. For a layer, the first that matches counts.
_MEMBERS = {
    "footing": re.compile(r"FOOT|FTG|FOUNDATION|FND|\bMATS?\b|RAFT"),  # `ALL FOOTINGS`
    "wall": re.compile(r"WALL"),  # `ALL WALLS`
    "pedestal": phrases.PEDESTAL,
    "slab": re.compile(r"SLAB|FLOOR|FLOR|S\.?O\.?G"),  # `ALL SLABS`
    "other": re.compile(r"BEAM|COLUMN|STAIR|PILE|PAVING|CURB"),  # `ALL BEAMS`
}
# What an outline may be if its layer names no kind of member.
_LIKELY_MEMBERS = {"footing", "slab"}


class GeneralNote(NamedTuple):
    """A sentence about the concrete of a whole drawing."""

    # The kinds of member that it names, if any.
    members: frozenset[str]
    statement: Statement


def read_general_notes(
    notes: Sequence[Note], used_labels: set[Text], options: DrawingOptions
) -> list[GeneralNote]:
    """The general notes about concrete. `used_labels` are those that some region has taken."""
    found: dict[tuple[frozenset[str], str], GeneralNote] = {}
    for note in notes:
        for sentence in phrases.sentences(note.label.text):
            facts = _general_facts(sentence, note.layout.metric, note.label in used_labels)
            if not facts:
                continue
            members = frozenset(_members_named(sentence))
            clauses = weighty(unread_in_concrete_note(sentence, note.layout.metric))
            unread = Unread.of(note.label, note.where, clauses)._replace(text=sentence)
            findings = tuple(unread_doubts([unread], options))
            general = GeneralNote(members=members, statement=Statement(facts, note.where, findings))
            # A note that is repeated at every footing counts once: its first copy, in last place.
            key = (members, repr((facts, clauses)))
            found[key] = found.pop(key, general)
    return list(found.values())


def _general_facts(sentence: str, metric: bool, is_used: bool) -> StatedFacts:
    facts = phrases.concrete_note(sentence, metric)
    if phrases.APPLIES_TO_ALL.search(sentence):
        return without_keys(facts, ("level", "height"))
    if is_used:
        return {}
    # A strength that is stated apart from any outline needs no "unless noted".
    return only_keys(facts, ("fc", "lightweight"))


def _members_named(text: str) -> list[str]:
    return [member for member, pattern in _MEMBERS.items() if pattern.search(text)]


def notes_for_region(
    region: Region, notes: Sequence[GeneralNote], is_elevation: bool
) -> list[Statement]:
    """What the general notes state of one region, with one fact to each statement."""
    member = _member(region, is_elevation)
    statements = []
    for key in ("thickness", "fc", "lightweight"):
        applying = _notes_on(key, member, notes)
        if region.states(key):
            # What is unclear in a general note does not touch a region that has its own.
            applying = [each._replace(findings=()) for each in applying]
        # Where the drawing's notes differ, each plan has its own, which stands within it.
        own_values = [each.facts[key] for each in region.general_notes if key in each.facts]
        statements += [each for each in applying if each.facts[key] in own_values] or applying
    return statements


def _member(region: Region, is_elevation: bool) -> str | None:
    """The kind of member that a region is, or None if its layer does not say."""
    if region.kind == "pedestal":
        return "pedestal"
    if is_elevation:
        return "wall"
    return next(iter(_members_named(region.loop.source.layer.upper())), None)


def _notes_on(key: str, member: str | None, notes: Sequence[GeneralNote]) -> list[Statement]:
    """The notes that give one fact for this kind of member, or else for no kind in particular."""
    wanted = {member} if member else _LIKELY_MEMBERS
    named = []
    unnamed = []
    for members, statement in notes:
        if key not in statement.facts:
            continue
        one_fact = statement._replace(facts={key: statement.facts[key]})
        if members & wanted:
            named.append(one_fact)
        elif not members:
            unnamed.append(one_fact)
    # A general thickness is not a pedestal's height.
    if key == "thickness" and member == "pedestal":
        return named
    return named or unnamed
