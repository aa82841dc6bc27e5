"""What a sheet says to do, and its notes, divided between its one page and its full working."""

from typing import Literal, NamedTuple

from bimcheck.findings import Status
from bimcheck.results.records import EmbedmentRecord
from bimcheck.results.summary import problem
from bimcheck.results.verdict_words import sorted_findings

# The room on a printed page, as templates/sheet.css lays it out with its smallest pictures.
# These lines are shared by the checks, the advice and the notes.
_PAGE_LINES = 31
# The allowable loads take this many more lines than the applied loads do.
_ALLOWABLE_LINES = 5
# A line holds more than this, unless it is all capitals.
_LINE_LETTERS = 120
# The letters that a status and the words before a setting add to a finding.
_LABEL_LETTERS = 30
# More notes than this would bury what matters.
_MAX_NOTES = 3

Role = Literal["finding", "remedy", "no-remedy", "note"]


class Item(NamedTuple):
    """A finding that lowers the status, a remedy, the lack of one, or a note."""

    role: Role
    status: Status
    message: str
    cure: str = ""


class Advice(NamedTuple):
    """What to do and the notes, as far as the page has room for them, and the rest."""

    to_do: list[Item]
    notes: list[Item]
    further: list[Item]


def advice(record: EmbedmentRecord) -> Advice:
    """An embedment's items. None is on the page unless all that matter more are too."""
    items = _items(record)
    room = _PAGE_LINES - len(record["checks"])
    if record["checks"] and not record["load"]:
        room -= _ALLOWABLE_LINES
    divided = Advice([], [], [])
    for item in items:
        room -= 1 + (len(item.message) + len(item.cure) + _LABEL_LETTERS) // _LINE_LETTERS
        if item.role == "note":
            fits = room >= 0 and len(divided.notes) < _MAX_NOTES
            (divided.notes if fits else divided.further).append(item)
        else:
            fits = room >= 0 or not divided.to_do
            (divided.to_do if fits else divided.further).append(item)
    return divided


def _items(record: EmbedmentRecord) -> list[Item]:
    lowering, no_remedy, notes = sorted_findings(record)
    return [
        *[Item("finding", each["status"], problem(each), each["cure"]) for each in lowering],
        *[Item("remedy", "pass", each["message"]) for each in record["remedies"]],
        *[Item("no-remedy", "pass", each["message"]) for each in no_remedy],
        *[Item("note", "pass", each["message"], each["cure"]) for each in notes],
    ]
