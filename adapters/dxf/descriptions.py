"""Gathers all that is stated of an embed: at it, under its mark, and for the whole drawing."""

import re
from collections.abc import Iterator, Mapping, Sequence

from bimcheck.model import words
from bimcheck.model.words import mark_key

from . import phrases
from .callouts import LIST_OF_NOTES, EmbedAnnotations, appearance
from .drawn_embeds import DrawnEmbed
from .layout import Note, Text
from .options import DrawingOptions
from .phrase_anchors import SteelNote, unread_in_callout
from .phrase_leftovers import weighty
from .schedules import Schedules
from .statements import MergedFacts, StatedFacts, Statement, Unread, distinct, merge, without_keys
from .unread import unread_doubts

# The subject of a general note that gives a size, such as `ALL STUDS 3/4"Ø x 6" U.N.O.`
_ALL_ANCHORS = "anchors"
# The subject of the general notes that apply to each kind of anchor.
_NOTE_SUBJECTS = {"headed-stud": "stud", "headed-bolt": "bolt", "hooked-bolt": "bolt"}
# `REDUCE EMBEDMENT TO 6"`
_NEW_DEPTH = re.compile(r"\bEMBEDMENT (?:DEPTH )?(?:TO|BY) \d")


class Descriptions:
    """Everything on a drawing that may describe an embed."""

    def __init__(
        self,
        annotations: EmbedAnnotations,
        schedules: Schedules,
        details: Mapping[DrawnEmbed, Text],
        notes: Sequence[Note],
        options: DrawingOptions,
    ) -> None:
        """`details` gives the title of each embed that is drawn in a detail."""
        self._at_embed = annotations.statements
        self._unread_at = annotations.unread
        self._options = options
        self._schedules = schedules
        self._typical = {key: distinct(each) for key, each in annotations.typical.items()}
        self._by_mark = _statements_by_mark(annotations, details)
        unused = [note for note in notes if note.label not in annotations.used_labels]
        self._general = _general_statements(unused)
        self._unread_of_all = _unread_depths(unused)

    def describe(self, embed: DrawnEmbed) -> MergedFacts:
        """All that is stated of one embed. Typical and general notes only fill the gaps."""
        statements = self._own_statements(embed)
        mark = mark_key(_first_mark(statements))
        statements += self._schedules.embeds.rows(mark)
        statements += self._by_mark.get(mark, ())
        if embed.anchors and not statements:
            statements = self._general.get(_ALL_ANCHORS, [])
        stated: StatedFacts = {}
        for statement in reversed(statements):
            stated |= statement.facts
        if not stated and not embed.anchors:
            return merge(statements)
        fallbacks: list[Statement] = []
        if not mark and "diameter" not in stated:
            fallbacks += self._typical.get(appearance(embed), [])
        fallbacks += self._general_notes_for(stated)
        merged = merge(statements, fallbacks)
        unread = [each for statement in (*statements, *fallbacks) for each in statement.unread]
        unread += [*self._unread_at.get(embed, ()), *self._unread_of_all]
        merged.findings.extend(unread_doubts(unread, self._options))
        return merged

    def _own_statements(self, embed: DrawnEmbed) -> list[Statement]:
        """Its attributes and callouts, or else those of a typical embed that is drawn alike."""
        statements = list(self._at_embed[embed] or self._typical.get(appearance(embed), []))
        if not _first_mark(statements):
            for block in embed.blocks:
                if block.name in self._schedules.embeds:
                    statements.append(Statement({"mark": block.name}, "its block's name"))
                    break
        return statements

    def _general_notes_for(self, stated: StatedFacts) -> list[Statement]:
        kind = stated.get("kind", "headed-bolt" if "bolt" in stated else "")
        subject = _NOTE_SUBJECTS.get(kind, "")
        return [*self._general.get(subject, ()), *self._general.get("plate", ())]


def _first_mark(statements: Sequence[Statement]) -> str:
    for statement in statements:
        if "mark" in statement.facts:
            return str(statement.facts["mark"])
    return ""


def _statements_by_mark(
    annotations: EmbedAnnotations, details: Mapping[DrawnEmbed, Text]
) -> dict[str, list[Statement]]:
    """What the callouts at each embed state of all that share its mark, by the mark's key."""
    by_mark: dict[str, list[Statement]] = {}
    for embed, statements in annotations.statements.items():
        mark: str | None = _first_mark(statements)
        if not mark and embed in details:
            mark = phrases.leading_mark(details[embed].text)
        if mark:
            by_mark.setdefault(mark_key(mark), []).extend(_shared_by_mark(statements))
    return {key: distinct(statements) for key, statements in by_mark.items()}


def _shared_by_mark(statements: Sequence[Statement]) -> Iterator[Statement]:
    """The statements without what holds for only one copy: its attributes, and its face."""
    for statement in statements:
        facts = without_keys(statement.facts, ("mark", "far_face"))
        if facts and not statement.is_of_one_copy:
            yield Statement(facts=facts, where=statement.where, unread=statement.unread)


def _general_statements(notes: Sequence[Note]) -> dict[str, list[Statement]]:
    """What the notes that stand by no embed state, by their subject."""
    by_subject: dict[str, list[Statement]] = {}
    for note in notes:
        for sentence in phrases.sentences(note.label.text):
            general = _general_note(sentence, note.layout.metric)
            if general and general.facts:
                clauses = unread_in_callout(sentence, note.layout.metric)
                if general.subject != _ALL_ANCHORS:
                    clauses = weighty(clauses)
                unread = Unread.of(note.label, note.where, clauses)._replace(text=sentence)
                statement = Statement(facts=general.facts, where=note.where, unread=(unread,))
                by_subject.setdefault(general.subject, []).append(statement)
    return {subject: distinct(statements) for subject, statements in by_subject.items()}


def _unread_depths(notes: Sequence[Note]) -> list[Unread]:
    """The items in lists of notes that give anchors a depth, but do not say which anchors."""
    unread = []
    for note in notes:
        if note.label.tips or not LIST_OF_NOTES.search(note.label.text.upper()):
            continue
        for sentence in phrases.sentences(note.label.text):
            facts = phrases.callout(sentence, note.layout.metric)
            has_depth = "hef" in facts or "embedment" in facts or _NEW_DEPTH.search(sentence)
            is_of_bars = words.says(words.REINFORCEMENT, sentence)
            if has_depth and not is_of_bars and "diameter" not in facts:
                clauses = (sentence.strip(" ."),)
                unread.append(Unread.of(note.label, note.where, clauses)._replace(text=sentence))
    return unread


def _general_note(sentence: str, metric: bool) -> SteelNote | None:
    facts = phrases.callout(sentence, metric)
    if not facts.get("diameter"):
        return phrases.steel_note(sentence)
    # Plain "ALL BOLTS" are those of the steelwork.
    is_about_anchors = "kind" in facts or words.says(words.ANCHOR, sentence)
    if is_about_anchors and phrases.APPLIES_TO_ALL.search(sentence):
        return SteelNote(subject=_ALL_ANCHORS, facts=facts)
    return None
