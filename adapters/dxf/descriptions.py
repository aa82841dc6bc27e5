"""Gathers all that is said of an embed: at it, under its mark, and of the whole sheet."""

from collections.abc import Sequence

from . import phrases
from .callouts import Annotation, likeness
from .facts import Settled, Statement, settle
from .items import Sheet, Text
from .schedules import Schedules
from .symbols import Symbol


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
        self.by_mark: dict[str, dict[str, Statement]] = {}
        for symbol, said in annotation.said.items():
            titled = phrases.leading_mark(details[symbol].text) if symbol in details else None
            if mark := self._mark(said) or titled:
                for statement in said:
                    facts = {
                        k: v for k, v in statement.facts.items() if k not in ("mark", "far_face")
                    }
                    if facts and "attributes" not in statement.where:
                        self.by_mark.setdefault(mark.upper(), {}).setdefault(
                            repr(facts), Statement(facts, statement.where)
                        )
        self.general: dict[str, list[Statement]] = {}
        for sheet, label in notes:
            for sentence in phrases.statements(label.text):
                subject, facts = phrases.general_steel(sentence)
                if facts and not phrases.callout(sentence, metric).get("diameter"):
                    where = f"the note at {sheet.place(label.source, label.at)}"
                    self.general.setdefault(subject, []).append(Statement(facts, where))

    @staticmethod
    def _mark(said: Sequence[Statement]) -> str:
        return next((str(each.facts["mark"]) for each in said if "mark" in each.facts), "")

    def of(self, symbol: Symbol) -> Settled:
        said = list(self.annotation.said[symbol])
        if not said:
            said = list(self.annotation.typical.get(likeness(symbol), ()))
        if not self._mark(said):
            said += [
                Statement({"mark": block.name}, "its block's name")
                for block in symbol.blocks
                if block.name.upper() in self.schedules.embeds
            ][:1]
        mark = self._mark(said).upper()
        said += self.schedules.embeds.get(mark, ())
        said += self.by_mark.get(mark, {}).values()
        stated = {key: value for each in reversed(said) for key, value in each.facts.items()}
        if not (stated or symbol.spots):
            return settle(said)
        kind = stated.get("kind", "headed-bolt" if "bolt" in stated else "")
        subject = {"headed-stud": "stud", "headed-bolt": "bolt", "hooked-bolt": "bolt"}.get(
            kind, ""
        )
        typical = (
            []
            if "diameter" in stated or mark
            else self.annotation.typical.get(likeness(symbol), [])
        )
        return settle(
            said, [*typical, *self.general.get(subject, ()), *self.general.get("plate", ())]
        )
