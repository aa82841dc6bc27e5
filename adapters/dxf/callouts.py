"""Decides which embed each mark and callout belongs to."""

import re
from collections import deque
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

from bimcheck.findings import Finding
from bimcheck.geometry.boxes import clusters

from . import phrases
from .facts import Statement, heading, same, tagged
from .items import Sheet, Text
from .options import STEEL
from .schedules import Schedules
from .symbols import Symbol

# A label with no leader is looked for this far from an embed: in mm, or in heights of its text.
_REACH, _REACH_IN_HEIGHTS = 600.0, 10.0
# Another embed within this many times the distance is as likely to be meant.
_AS_NEAR = 1.3
_SIZES = {"diameter", "count", "hef", "embedment", "plate", "plate_thickness", "length"}
_LIST_OF_NOTES = re.compile(r"(?m)^(\d{1,2}[.)] |(GENERAL )?NOTES:?$)")
_EMBED_MARK = re.compile(r"(EP|BP|AB|AR|EMB?|PL|WP|HP)([-_.]?\d|-[A-Z])", re.I)
_OTHER_TRADES = re.compile(r"GRID|BEAM|FLOR|SLAB|DOOR|ROOM|BAR|WALL|FND|FOOT|FTG", re.I)
_TYPICAL = re.compile(r"\bTYP|\bPLACES\b|\bPLCS\b|\bU\.?N\.?O\b|\bALL\b", re.I)


class _Claim(NamedTuple):
    label: Text
    statement: Statement

    @property
    def topics(self) -> set[str]:
        """What it settles. Two labels near one embed seldom settle the same thing."""
        return self.statement.facts.keys() & {"mark", "diameter", "plate"} or {"other"}


@dataclass
class Annotation:
    said: dict[Symbol, list[Statement]]
    # What holds for all that look alike, unless they say otherwise.
    typical: dict[Hashable, list[Statement]] = field(default_factory=dict)
    # Callouts and scheduled marks that point at no embed.
    unplaced: list[Text] = field(default_factory=list)
    used: set[Text] = field(default_factory=set)

    def topics(self, symbol: Symbol) -> set[str]:
        return {key for statement in self.said[symbol] for key in statement.facts}


def likeness(symbol: Symbol) -> Hashable:
    """Equal for embeds that are drawn alike."""
    sizes = sorted(round(size) for spot in symbol.spots for size in spot.diameters[:1])
    spread = (
        shapely.multipoints([spot.at for spot in symbol.spots]).convex_hull.length
        if symbol.spots
        else 0
    )
    return (len(symbol.spots), *sizes, round(spread / 2), round(symbol.shape.length / 2))


class _Annotator:
    def __init__(self, sheet: Sheet, symbols: Sequence[Symbol], schedules: Schedules) -> None:
        self.sheet, self.symbols, self.schedules = sheet, symbols, schedules
        self.tree = shapely.STRtree([symbol.shape for symbol in symbols])
        self.found = Annotation({symbol: self._attributes(symbol) for symbol in symbols})

    def _attributes(self, symbol: Symbol) -> list[Statement]:
        found: list[Statement] = []
        for block in reversed(symbol.blocks):
            if block.attributes:
                where = f"the attributes of block {block.name}, handle {block.handle}"
                statement = tagged(block.attributes, self.sheet.metric, where)
                # The mark of a bolt within an embed's block is not the embed's.
                marked = any("mark" in each.facts and each.where != where for each in found)
                if marked and len(symbol.blocks) > len(symbol.spots):
                    statement = statement._replace(
                        facts={k: v for k, v in statement.facts.items() if k != "mark"}
                    )
                found.append(statement)
        return found

    def _mark(self, label: Text) -> str | None:
        words = label.text.replace(":", " ").replace(",", " ").split()
        starts = (label.text.split("\n")[0], *words[:1])
        known = next((w for w in starts if w in self.schedules.embeds and not w.isdigit()), None)
        mark = known or phrases.leading_mark(label.text)
        if not known and mark and mark.upper() in self.schedules.concrete:
            return None
        return mark

    def claim(self, label: Text) -> tuple[_Claim, bool] | None:
        """What a label would say of an embed, and whether it is surely about one."""
        if not label.tips and _LIST_OF_NOTES.search(label.text.upper()):
            return None
        where = f"the text at {self.sheet.place(label.source, label.at)}"
        if label.tag:
            blocks = label.source.within
            statement = tagged(blocks[0].attributes, self.sheet.metric, where)
            if heading(label.tag)[0] != "mark" or "thickness" in statement.facts:
                statement = Statement(dict(phrases.callout(label.text, self.sheet.metric)), where)
            elif label.text.upper() in self.schedules.concrete:
                return None
        else:
            statement = Statement(dict(phrases.callout(label.text, self.sheet.metric)), where)
            if mark := self._mark(label):
                statement.facts["mark"] = mark
        facts, mark = statement.facts, statement.facts.get("mark", "")
        sized = facts.keys() & _SIZES
        general = phrases.EVERYWHERE.search(label.text.upper()) or len(label.text) > 250
        pointed = mark or label.tips
        if not facts or not (pointed or (sized and not general)):
            return None
        sure = bool(
            sized
            or label.tips
            or mark.upper() in self.schedules.embeds
            or _EMBED_MARK.match(mark)
            or label.source.use in STEEL
            or re.search("EMB|ANCH|BOLT", label.source.layer.upper())
        )
        if not sure and (
            _OTHER_TRADES.search(label.source.layer) or len(label.text) > len(mark) + 8
        ):
            return None
        return _Claim(label, statement), sure

    def give(self, claim: _Claim, symbol: Symbol) -> None:
        self.found.said[symbol].append(claim.statement)
        self.found.used.add(claim.label)
        if _TYPICAL.search(claim.label.text):
            self.found.typical.setdefault(likeness(symbol), []).append(claim.statement)

    def candidates(self, label: Text) -> list[tuple[float, Symbol]]:
        near = self.tree.query(label.box, "dwithin", max(_REACH, _REACH_IN_HEIGHTS * label.height))
        shapes = self.tree.geometries[near]
        distances = (
            shapely.distance(label.box, shapes) + shapely.distance(shapely.Point(label.at), shapes)
        ) / 2
        return [
            (d, self.symbols[i])
            for d, i in sorted(zip(distances.tolist(), near.tolist(), strict=True))
        ]

    def by_leader(self, claim: _Claim) -> None:
        reach = max(75.0, 2 * claim.label.height)
        hits = {
            self.symbols[i]: None
            for tip in claim.label.tips
            for i in self.tree.query_nearest(shapely.Point(tip), reach, all_matches=False)
        }
        for symbol in hits:
            self.give(claim, symbol)

    def _options(self, claims: Sequence[_Claim]) -> dict[int, list[Symbol]]:
        """The embeds that each claim may mean, by its index."""
        nearest: dict[int, list[Symbol]] = {}
        beside: dict[int, list[Symbol]] = {}
        for i, (label, _) in enumerate(claims):
            if near := self.candidates(label):
                limit = _AS_NEAR * near[0][0] + 0.25 * label.height
                nearest[i] = [symbol for distance, symbol in near if distance <= limit]
                reach = label.box.distance(near[0][1].shape) + 2 * label.height
                close = [s for _, s in near if label.box.distance(s.shape) <= reach]
                beside[i] = list(dict.fromkeys(nearest[i] + close))
        # Two labels that contradict each other at one embed show that nearness misleads along
        # that row: each would slip to its neighbour. There only elimination is trusted.
        first: dict[tuple[Symbol, str], int] = {}
        contested = set()
        for i, options in nearest.items():
            for topic in claims[i].topics - {"other"} if len(options) == 1 else ():
                rival = claims[first.setdefault((options[0], topic), i)]
                if not same(rival.statement.facts[topic], claims[i].statement.facts[topic]):
                    contested.add(i)
        first = {}
        links = [
            (i, first.setdefault((symbol, topic), i))
            for i, options in beside.items()
            for symbol in options
            for topic in claims[i].topics
        ]
        for row in clusters(nearest, links):
            if contested.intersection(row):
                nearest |= {i: beside[i] for i in row}
        return nearest

    def by_nearness(self, claims: Sequence[_Claim]) -> None:
        """The clear cases go first, and take their embeds out of the running for the others."""
        waiting = self._options(claims)
        rivals: dict[Symbol, list[int]] = {}
        for i, options in waiting.items():
            for symbol in options:
                rivals.setdefault(symbol, []).append(i)

        def still_open(i: int) -> list[Symbol]:
            free = [s for s in waiting[i] if not claims[i].topics & self.found.topics(s)]
            return free or waiting[i]

        queue = deque(sorted(waiting, key=lambda i: len(waiting[i])))
        while queue:
            i = queue.popleft()
            if i in waiting and len(options := still_open(i)) == 1:
                del waiting[i]
                self.give(claims[i], options[0])
                queue.extend(rivals[options[0]])
        for claim, options in [(claims[i], still_open(i)) for i in waiting]:
            self.found.used.add(claim.label)
            message = f"'{claim.label.text}', {claim.statement.where}, is as near to another embed."
            finding = Finding(
                "ambiguous-note", " ".join(message.split()), "incomplete", "give the note a leader"
            )
            for symbol in options:
                self.found.said[symbol].append(Statement({}, "", (finding,)))


def annotate(
    sheet: Sheet, symbols: Sequence[Symbol], labels: Sequence[Text], schedules: Schedules
) -> Annotation:
    annotator = _Annotator(sheet, symbols, schedules)
    found, own = (
        annotator.found,
        {block for symbol in symbols for block in symbol.blocks if block.attributes},
    )
    claims = [
        made
        for label in labels
        if not (label.tag and label.source.within[0] in own) and (made := annotator.claim(label))
    ]
    for claim, _ in claims:
        annotator.by_leader(claim)
    annotator.by_nearness([claim for claim, sure in claims if sure and not claim.label.tips])
    guesses = [
        (near[0][0], near[0][1], claim)
        for claim, sure in claims
        if not sure and (near := annotator.candidates(claim.label))
    ]
    for _, symbol, claim in sorted(guesses, key=lambda guess: guess[0]):
        if "mark" not in found.topics(symbol):
            annotator.give(claim, symbol)
    for claim, _ in claims:
        facts = claim.statement.facts
        about_anchors = (
            facts.keys() & {"diameter", "count"}
            or facts.get("mark", "").upper() in schedules.embeds
        )
        if about_anchors and claim.label not in found.used:
            found.unplaced.append(claim.label)
    return found
