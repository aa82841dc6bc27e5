"""Gathers all that is said of an embed: at it, under its mark, and of the whole sheet."""

from collections.abc import Iterator, Sequence

from bimcheck.model import words
from bimcheck.model.words import mark_key

from . import phrases
from .callouts import Annotation, likeness
from .facts import Settled, Statement, distinct, settle
from .items import Sheet, Text
from .schedules import Schedules
from .symbols import Symbol

_ALL_ANCHORS = "anchors"


def _for_its_mark(said: Sequence[Statement]) -> Iterator[Statement]:
    """What callouts at one embed say of all that share its mark."""
    for statement in said:
        facts = {k: v for k, v in statement.facts.items() if k not in ("mark", "far_face")}
        if facts and "attributes" not in statement.where:
            yield Statement(facts, statement.where)


def _general(sentence: str, metric: bool) -> tuple[str, phrases.Facts]:
    """The subject of a note that stands by no embed, and what it says."""
    sized = phrases.callout(sentence, metric)
    if not sized.get("diameter"):
        return phrases.general_steel(sentence)
    # Plain "ALL BOLTS" are those of the steelwork.
    anchors = "kind" in sized or words.says(words.ANCHOR, sentence)
    return _ALL_ANCHORS, sized if anchors and phrases.EVERYWHERE.search(sentence) else {}


class Descriptions:
    def __init__(
        self,
        annotation: Annotation,
        schedules: Schedules,
        details: dict[Symbol, Text],
        notes: Sequence[tuple[Sheet, Text]],
        metric: bool,
    ) -> None:
        self.annotation, self.schedules = annotation, schedules
        self.typical = {look: distinct(said) for look, said in annotation.typical.items()}
        lent: dict[str, list[Statement]] = {}
        for symbol, said in annotation.said.items():
            titled = phrases.leading_mark(details[symbol].text) if symbol in details else None
            if mark := self._mark(said) or titled:
                lent.setdefault(mark_key(mark), []).extend(_for_its_mark(said))
        self.by_mark = {mark: distinct(said) for mark, said in lent.items()}
        general: dict[str, list[Statement]] = {}
        for sheet, label in notes:
            where = f"the note at {sheet.place(label.source, label.at)}"
            for sentence in phrases.statements(label.text):
                subject, facts = _general(sentence, metric)
                if facts:
                    general.setdefault(subject, []).append(Statement(facts, where))
        self.general = {subject: distinct(said) for subject, said in general.items()}

    @staticmethod
    def _mark(said: Sequence[Statement]) -> str:
        return next((str(each.facts["mark"]) for each in said if "mark" in each.facts), "")

    def of(self, symbol: Symbol) -> Settled:
        said = list(self.annotation.said[symbol])
        if not said:
            said = list(self.typical.get(likeness(symbol), ()))
        if not self._mark(said):
            said += [
                Statement({"mark": block.name}, "its block's name")
                for block in symbol.blocks
                if block.name in self.schedules.embeds
            ][:1]
        mark = mark_key(self._mark(said))
        said += self.schedules.embeds.rows(mark)
        said += self.by_mark.get(mark, ())
        if symbol.spots and not said:
            said = list(self.general.get(_ALL_ANCHORS, ()))
        stated = {key: value for each in reversed(said) for key, value in each.facts.items()}
        if not (stated or symbol.spots):
            return settle(said)
        kind = stated.get("kind", "headed-bolt" if "bolt" in stated else "")
        subject = {"headed-stud": "stud", "headed-bolt": "bolt", "hooked-bolt": "bolt"}.get(
            kind, ""
        )
        typical = [] if "diameter" in stated or mark else self.typical.get(likeness(symbol), [])
        return settle(
            said, [*typical, *self.general.get(subject, ()), *self.general.get("plate", ())]
        )
