"""Makes doubts of the wording that was not understood, unless the project file accepts it."""

from collections.abc import Iterable, Sequence

from bimcheck.findings import Finding, doubt
from bimcheck.settings.project import glob_matches

from . import phrases
from .layout import Layout, Note, Text
from .options import DrawingOptions, without_xref
from .phrase_anchors import unread_in_callout
from .phrase_concrete import unread_in_concrete_note
from .phrase_leftovers import weighty
from .regions import Region
from .statements import Statement, Unread


def unread_of_label(label: Text, layout: Layout) -> Unread:
    """What is left over when a label is read as a callout."""
    where = f"the text at {layout.place(label.source, label.at)}"
    return Unread.of(label, where, unread_in_callout(label.text, layout.metric))


def without_unread_mark(statement: Statement, mark: str) -> Statement:
    """A mark that only a schedule shows to be one has been understood after all."""
    unread = [
        each._replace(clauses=tuple(clause for clause in each.clauses if clause != mark.upper()))
        for each in statement.unread
    ]
    return statement._replace(unread=tuple(unread))


def unread_doubts(unread: Iterable[Unread], options: DrawingOptions) -> list[Finding]:
    """A doubt for each text that has clauses which no setting accepts."""
    findings = []
    for each in dict.fromkeys(unread):
        if glob_matches(options.accept_text_layers, (each.layer, without_xref(each.layer))):
            continue
        if clauses := [clause for clause in each.clauses if not _is_accepted(clause, options)]:
            findings.append(_doubt(each, clauses))
    return findings


def _is_accepted(clause: str, options: DrawingOptions) -> bool:
    # A clause that is copied from a message may hold what a glob takes for a wildcard.
    is_quoted = any(clause == phrase.upper() for phrase in options.accept_phrases)
    return is_quoted or glob_matches(options.accept_phrases, (clause,))


def _doubt(unread: Unread, clauses: Sequence[str]) -> Finding:
    quoted = ", ".join(f"'{_as_written(clause, unread.text)}'" for clause in clauses)
    message = f"Not understood in {unread.where}: {quoted}. The whole text is '{unread.text}'."
    listed = ", ".join('"{}"'.format(clause.replace('"', '\\"')) for clause in clauses)
    cure = f"reword it or, if it changes nothing, give accept_phrases = [{listed}] under [dxf]"
    if unread.layer:
        cure += f', or accept_text_layers = ["{unread.layer}"]'
    return doubt("unread-text", message, cure)


def _as_written(clause: str, text: str) -> str:
    """A clause in the letter case that it has in its text, if it can be found there."""
    start = text.upper().find(clause)
    if start < 0 or len(text.upper()) != len(text):
        return clause
    return text[start : start + len(clause)]


def add_unread_concrete_notes(
    regions: Sequence[Region], notes: Sequence[Note], used: set[Text], options: DrawingOptions
) -> None:
    """Gives each region the doubts about its own notes, which are among the `used` labels."""
    unread = {note.where: _unread_of_region(note) for note in notes if note.label in used}
    for region in regions:
        own = [unread[each.where] for each in region.statements if each.where in unread]
        for finding in unread_doubts(own, options):
            region.statements.append(Statement(facts={}, where="", findings=(finding,)))


def _unread_of_region(note: Note) -> Unread:
    clauses: list[str] = []
    for sentence in phrases.sentences(note.label.text):
        left = unread_in_concrete_note(sentence, note.layout.metric)
        # The other sentences of a list of notes may be about anything.
        states_facts = phrases.concrete_note(sentence, note.layout.metric)
        if "thickness" in states_facts or "height" in states_facts:
            clauses += left
        elif not phrases.mentions_anchors(sentence):
            clauses += weighty(left)
    return Unread.of(note.label, note.where, clauses)
