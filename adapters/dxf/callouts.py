"""Decides which embed each mark and callout belongs to."""

import re
from collections import deque
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

from bimcheck.findings import Finding
from bimcheck.geometry.boxes import clusters
from bimcheck.model import words

from . import phrases
from .drawn_embeds import DrawnEmbed, anchor_hull, embed_tree
from .fields import read_attributes
from .headings import read_heading
from .layout import AS_NEAR_RATIO, BlockReference, Layout, Text
from .options import STEEL_USES
from .schedules import Schedules
from .statements import Statement, Unread, values_agree, without_keys
from .unread import unread_of_label, without_unread_mark

# A label with no leader may stand this far from its embed: in mm, or in text heights.
_REACH = 600.0
_REACH_IN_HEIGHTS = 10.0
# In text heights. Distances that differ by less are the same, as the size of lettering is a guess.
_DISTANCE_TOLERANCE = 0.25
# In text heights. An embed that is only this much further off than the nearest is beside it too.
_BESIDE_REACH = 2
# In letters. A longer text with no leader or mark is a general note.
_MAX_CALLOUT_LENGTH = 250
# A text with more letters than this after what looks like a mark is about something else.
_MAX_LETTERS_AFTER_MARK = 8
# In mm. Perimeters are rounded to this step when embeds are compared by their looks.
_PERIMETER_STEP = 2

_SIZE_KEYS = {"diameter", "count", "hef", "embedment", "plate", "plate_thickness", "length"}
# Two callouts at one embed seldom both state one of these.
_MAIN_KEYS = {"mark", "diameter", "plate"}

# `GENERAL NOTES:`, `1. ALL STUDS`
LIST_OF_NOTES = re.compile(r"(?m)^(\d{1,2}[.)] |(GENERAL )?NOTES:?$)")
# `EMBED PLAN`
_TITLE = re.compile(r"(?im)\b(EMBED|BOLT|ROD|PLATE) (PLAN|LAYOUT|DETAIL|SCHEDULE)$")
# `EP-1`, `BP2`
_EMBED_MARK = re.compile(r"(EP|BP|AB|AR|EMB?|PL|WP|HP)([-_.]?\d|-[A-Z])", re.I)
# `S-EMBD-IDEN`
_EMBED_LAYER = re.compile("EMB|ANCH|BOLT")
# Layers with the marks of other things: `S-GRID-IDEN`, `A-DOOR`
_OTHER_LAYER = re.compile(r"GRID|BEAM|FLOR|SLAB|DOOR|ROOM|BAR|WALL|FND|FOOT|FTG", re.I)
# `TYP.`, `4 PLACES`
_TYPICAL = re.compile(r"\bTYP|\bPLACES\b|\bPLCS\b|\bU\.?N\.?O\b|\bALL\b", re.I)


@dataclass(frozen=True, eq=False)
class _Callout:
    """A label that may be about an embed, with what it states."""

    label: Text
    statement: Statement
    # False for a lone mark that may as well be that of a grid line, a beam or a door.
    is_certain: bool

    @property
    def main_keys(self) -> set[str]:
        return self.statement.facts.keys() & _MAIN_KEYS


class _NearbyEmbed(NamedTuple):
    distance: float
    embed: DrawnEmbed


_Candidates = dict[_Callout, list[DrawnEmbed]]


@dataclass
class EmbedAnnotations:
    """What the attributes and callouts on a layout state of each embed."""

    statements: dict[DrawnEmbed, list[Statement]]
    # What callouts marked TYP. state, by the `appearance` of their embeds.
    typical: dict[Hashable, list[Statement]] = field(default_factory=dict)
    # Callouts and scheduled marks that point at no embed.
    unplaced: list[Text] = field(default_factory=list)
    used_labels: set[Text] = field(default_factory=set)
    # The wording at each embed that is in no callout.
    unread: dict[DrawnEmbed, list[Unread]] = field(default_factory=dict)

    def stated_keys(self, embed: DrawnEmbed) -> set[str]:
        """The keys of the facts that are stated of an embed so far."""
        return {key for statement in self.statements[embed] for key in statement.facts}

    def add(self, callout: _Callout, embed: DrawnEmbed) -> None:
        """Records that a callout belongs to an embed."""
        self.statements[embed].append(callout.statement)
        self.used_labels.add(callout.label)
        if _TYPICAL.search(callout.label.text):
            self.typical.setdefault(appearance(embed), []).append(callout.statement)

    def add_ambiguous(self, callout: _Callout, embeds: Sequence[DrawnEmbed]) -> None:
        """Records that a callout may belong to any of several embeds."""
        self.used_labels.add(callout.label)
        message = f"'{callout.label.text}', {callout.statement.where}, is as near to another embed."
        one_line = " ".join(message.split())
        finding = Finding("ambiguous-note", one_line, "incomplete", "give the note a leader")
        for embed in embeds:
            self.statements[embed].append(Statement(facts={}, where="", findings=(finding,)))


def appearance(embed: DrawnEmbed) -> Hashable:
    """A value that is equal for embeds that are drawn alike."""
    diameters = sorted(round(anchor.diameters[0]) for anchor in embed.anchors if anchor.diameters)
    anchors_perimeter = anchor_hull(embed.anchors).length if embed.anchors else 0
    return (
        len(embed.anchors),
        *diameters,
        round(anchors_perimeter / _PERIMETER_STEP),
        round(embed.shape.length / _PERIMETER_STEP),
    )


def annotate_embeds(
    layout: Layout, embeds: Sequence[DrawnEmbed], labels: Sequence[Text], schedules: Schedules
) -> EmbedAnnotations:
    """Gives each embed its blocks' attributes, and the callouts that point at it or stand by it."""
    annotations = EmbedAnnotations(
        {embed: _attribute_statements(embed, layout.metric) for embed in embeds}
    )
    callouts = _CalloutReader(layout, embeds, schedules).read(labels)
    matcher = _CalloutMatcher(embeds, annotations)
    matcher.match(callouts)
    for label in labels:
        if label not in annotations.used_labels and _may_be_about_embed(label, layout.metric):
            for embed in matcher.embeds_meant(label):
                annotations.unread.setdefault(embed, []).append(unread_of_label(label, layout))
    for callout in callouts:
        facts = callout.statement.facts
        is_scheduled = facts.get("mark", "").upper() in schedules.embeds
        is_about_anchors = is_scheduled or "diameter" in facts or "count" in facts
        if is_about_anchors and callout.label not in annotations.used_labels:
            annotations.unplaced.append(callout.label)
    return annotations


def _may_be_about_embed(label: Text, metric: bool) -> bool:
    """Whether a label that is no callout has a leader or speaks of anchors, in any language."""
    if label.tag:
        return False
    if label.tips:
        return not phrases.concrete_note(label.one_line.upper(), metric)
    if LIST_OF_NOTES.search(label.text.upper()) or _TITLE.search(label.text):
        return False
    return phrases.mentions_anchors(label.text) or words.says(words.ANCHOR, label.text)


def _attribute_statements(embed: DrawnEmbed, metric: bool) -> list[Statement]:
    """What the attributes of an embed's blocks state, outermost block first."""
    statements: list[Statement] = []
    for block in reversed(embed.blocks):
        if not block.attributes:
            continue
        where = f"the attributes of block {block.name}, handle {block.handle}"
        statement = read_attributes(block, metric, where)._replace(is_of_one_copy=True)
        # The mark of a bolt within an embed's block is not the embed's.
        has_mark = any("mark" in each.facts and each.where != where for each in statements)
        if has_mark and len(embed.blocks) > len(embed.anchors):
            statement = statement._replace(facts=without_keys(statement.facts, ("mark",)))
        statements.append(statement)
    return statements


class _CalloutReader:
    """Picks out the labels that may be about an embed, and reads them."""

    def __init__(self, layout: Layout, embeds: Sequence[DrawnEmbed], schedules: Schedules) -> None:
        self._layout = layout
        self._schedules = schedules
        # Their attributes are read with their embeds, and not as callouts.
        self._embed_blocks: set[BlockReference] = set()
        for embed in embeds:
            self._embed_blocks.update(block for block in embed.blocks if block.attributes)

    def read(self, labels: Sequence[Text]) -> list[_Callout]:
        callouts = []
        for label in labels:
            statement = self._statement(label)
            if statement is None or not _is_about_one_embed(label, statement):
                continue
            is_certain = self._is_certain(label, statement)
            if is_certain or _may_be_embed_mark(label, statement.facts.get("mark", "")):
                callouts.append(_Callout(label=label, statement=statement, is_certain=is_certain))
        return callouts

    def _statement(self, label: Text) -> Statement | None:
        """What a label would state of an embed. None if it is known to be something else."""
        # A constant attribute may stand in no block, and is then plain text.
        is_attribute = label.tag and label.source.blocks
        if is_attribute and label.source.blocks[0] in self._embed_blocks:
            return None
        if not label.tips and LIST_OF_NOTES.search(label.text.upper()):
            return None
        where = f"the text at {self._layout.place(label.source, label.at)}"
        if is_attribute:
            return self._tag_statement(label, where)
        statement = self._callout_statement(label, where)
        if mark := self._mark(label):
            statement.facts["mark"] = mark
            statement = without_unread_mark(statement, mark)
        return statement

    def _callout_statement(self, label: Text, where: str) -> Statement:
        facts = dict(phrases.callout(label.text, self._layout.metric))
        if not facts and not self._mark(label):
            return Statement(facts=facts, where=where)
        return Statement(facts=facts, where=where, unread=(unread_of_label(label, self._layout),))

    def _tag_statement(self, label: Text, where: str) -> Statement | None:
        """The attribute that holds a mark speaks for its whole block. Any other is a callout."""
        attributes = read_attributes(label.source.blocks[0], self._layout.metric, where)
        if read_heading(label.tag).key != "mark" or "thickness" in attributes.facts:
            return self._callout_statement(label, where)
        if label.text.upper() in self._schedules.concrete:
            return None
        return attributes

    def _mark(self, label: Text) -> str | None:
        """The embed's mark that a label starts with, or None."""
        first_line = label.text.split("\n")[0]
        parts = label.text.replace(":", " ").replace(",", " ").split()
        for start in (first_line, *parts[:1]):
            if start in self._schedules.embeds and not start.isdigit():
                return start
        mark = phrases.leading_mark(label.text)
        if mark and mark.upper() in self._schedules.concrete:
            return None
        return mark

    def _is_certain(self, label: Text, statement: Statement) -> bool:
        mark = statement.facts.get("mark", "")
        return bool(
            statement.facts.keys() & _SIZE_KEYS
            or label.tips
            or mark.upper() in self._schedules.embeds
            or _EMBED_MARK.match(mark)
            or label.source.use in STEEL_USES
            or _EMBED_LAYER.search(label.source.layer.upper())
        )


def _is_about_one_embed(label: Text, statement: Statement) -> bool:
    """Whether a label states something, and is no general note."""
    facts = statement.facts
    if not facts:
        return False
    if label.tips or facts.get("mark"):
        return True
    if phrases.APPLIES_TO_ALL.search(label.text.upper()) or len(label.text) > _MAX_CALLOUT_LENGTH:
        return False
    return bool(facts.keys() & _SIZE_KEYS)


def _may_be_embed_mark(label: Text, mark: str) -> bool:
    if _OTHER_LAYER.search(label.source.layer):
        return False
    return len(label.text) <= len(mark) + _MAX_LETTERS_AFTER_MARK


class _CalloutMatcher:
    """Gives callouts to embeds."""

    def __init__(self, embeds: Sequence[DrawnEmbed], annotations: EmbedAnnotations) -> None:
        self._embeds = embeds
        self._tree = embed_tree(embeds)
        self._annotations = annotations

    def match(self, callouts: Sequence[_Callout]) -> None:
        """Goes from the surest evidence to the weakest: leaders, nearness, then doubtful marks."""
        for callout in callouts:
            for embed in self._pointed_at(callout.label):
                self._annotations.add(callout, embed)
        certain = [each for each in callouts if each.is_certain and not each.label.tips]
        self._match_by_nearness(certain)
        self._match_doubtful_marks([each for each in callouts if not each.is_certain])

    def embeds_meant(self, label: Text) -> list[DrawnEmbed]:
        """The embeds that a label's leaders point at or, if it has none, that it is nearest to."""
        if label.tips:
            return self._pointed_at(label)
        nearby = self._nearby(label)
        return _nearest_embeds(label, nearby) if nearby else []

    def _pointed_at(self, label: Text) -> list[DrawnEmbed]:
        indices = []
        for tip in map(shapely.Point, label.tips):
            indices += self._tree.query_nearest(tip, label.arrow_reach, all_matches=False).tolist()
        return [self._embeds[index] for index in dict.fromkeys(indices)]

    def _nearby(self, label: Text) -> list[_NearbyEmbed]:
        """The embeds within reach of a label, nearest first."""
        reach = max(_REACH, _REACH_IN_HEIGHTS * label.height)
        indices = self._tree.query(label.box, "dwithin", reach)
        shapes = self._tree.geometries[indices]
        from_box = shapely.distance(label.box, shapes)
        from_insertion_point = shapely.distance(shapely.Point(label.at), shapes)
        distances = (from_box + from_insertion_point) / 2
        ordered = sorted(zip(distances.tolist(), indices.tolist(), strict=True))
        return [_NearbyEmbed(distance, self._embeds[index]) for distance, index in ordered]

    def _candidates(self, callouts: Sequence[_Callout]) -> _Candidates:
        """The embeds that each callout may mean. One with none in reach is left out."""
        nearest: _Candidates = {}
        beside: _Candidates = {}
        for callout in callouts:
            if nearby := self._nearby(callout.label):
                nearest[callout] = _nearest_embeds(callout.label, nearby)
                either = nearest[callout] + _embeds_beside(callout.label, nearby)
                beside[callout] = list(dict.fromkeys(either))
        # Two callouts that contradict each other at one embed show that nearness misleads along
        # that row: each would slip to its neighbour. There only elimination is trusted.
        contradicting = _contradicting(nearest)
        for row in _rows_of_callouts(beside):
            if contradicting.intersection(row):
                nearest |= {callout: beside[callout] for callout in row}
        return nearest

    def _match_by_nearness(self, callouts: Sequence[_Callout]) -> None:
        """The clear cases go first, and so rule their embeds out for the others."""
        unmatched = self._candidates(callouts)
        callouts_near: dict[DrawnEmbed, list[_Callout]] = {}
        for callout, embeds in unmatched.items():
            for embed in embeds:
                callouts_near.setdefault(embed, []).append(callout)
        queue = deque(sorted(unmatched, key=lambda callout: len(unmatched[callout])))
        while queue:
            callout = queue.popleft()
            if callout not in unmatched:
                continue
            embeds = self._not_ruled_out(callout, unmatched[callout])
            if len(embeds) == 1:
                del unmatched[callout]
                self._annotations.add(callout, embeds[0])
                queue.extend(callouts_near[embeds[0]])
        for callout, embeds in unmatched.items():
            self._annotations.add_ambiguous(callout, self._not_ruled_out(callout, embeds))

    def _not_ruled_out(self, callout: _Callout, embeds: list[DrawnEmbed]) -> list[DrawnEmbed]:
        """The embeds that still lack what the callout states, or all of them if none does."""
        keys = callout.main_keys
        lacking = [each for each in embeds if keys.isdisjoint(self._annotations.stated_keys(each))]
        return lacking or embeds

    def _match_doubtful_marks(self, callouts: Sequence[_Callout]) -> None:
        """Gives an embed that still has no mark the nearest of what may be one."""
        nearest = {}
        for callout in callouts:
            if nearby := self._nearby(callout.label):
                nearest[callout] = nearby[0]
        for callout in sorted(nearest, key=lambda callout: nearest[callout].distance):
            embed = nearest[callout].embed
            if "mark" not in self._annotations.stated_keys(embed):
                self._annotations.add(callout, embed)


def _nearest_embeds(label: Text, nearby: Sequence[_NearbyEmbed]) -> list[DrawnEmbed]:
    limit = AS_NEAR_RATIO * nearby[0].distance + _DISTANCE_TOLERANCE * label.height
    return [each.embed for each in nearby if each.distance <= limit]


def _embeds_beside(label: Text, nearby: Sequence[_NearbyEmbed]) -> list[DrawnEmbed]:
    limit = label.box.distance(nearby[0].embed.shape) + _BESIDE_REACH * label.height
    return [each.embed for each in nearby if label.box.distance(each.embed.shape) <= limit]


def _contradicting(candidates: _Candidates) -> set[_Callout]:
    """The callouts with one candidate that contradict an earlier such callout at that embed."""
    first_to_state: dict[tuple[DrawnEmbed, str], _Callout] = {}
    found = set()
    for callout, embeds in candidates.items():
        if len(embeds) != 1:
            continue
        for key in callout.main_keys:
            earlier = first_to_state.setdefault((embeds[0], key), callout)
            if not values_agree(earlier.statement.facts[key], callout.statement.facts[key]):
                found.add(callout)
    return found


def _rows_of_callouts(candidates: _Candidates) -> list[list[_Callout]]:
    """Groups the callouts that are linked by stating the same fact beside the same embed."""
    first_to_state: dict[tuple[DrawnEmbed, str], _Callout] = {}
    links = []
    for callout, embeds in candidates.items():
        for embed in embeds:
            for key in callout.main_keys:
                links.append((callout, first_to_state.setdefault((embed, key), callout)))
    return clusters(candidates, links)
