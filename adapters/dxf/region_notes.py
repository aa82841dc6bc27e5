"""Decides which region each note about concrete belongs to."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import shapely

from bimcheck.findings import Finding
from bimcheck.model import words

from . import phrases
from .fields import read_attributes
from .layout import ARROW_ON_OUTLINE, AS_NEAR_RATIO, BlockReference, Layout, Note, Text
from .options import STEEL_USES
from .regions import SLAB_NAME, Region, Regions
from .schedules import Schedules
from .statements import StatedFacts, Statement, only_keys, without_keys

# In text heights: how far a note may stand outside its outline, or from the joint that it names.
_NOTE_REACH = 4.0
# In text heights: how far the word PEDESTAL or OPENING may stand from the inner outline it names.
_INNER_OUTLINE_REACH = 8
# In letters. A longer note outside every outline is a general one.
_MAX_OUTSIDE_NOTE_LENGTH = 60
# The facts that a block's attributes may state of concrete.
_CONCRETE_KEYS = (
    *("thickness", "height", "level", "fc", "ec", "lambda_", "lightweight", "cracked", "cover"),
    *("edge_reinforcement", "supplementary_reinforcement", "joints"),
)

# `24" DEEP BEAM`
_OTHER_MEMBER = re.compile(r"\b(BEAMS?|COLUMNS?|PITS?|SUMPS?|TRENCH)\b")
# `24" THK FTG`
_FOOTING = re.compile(r"\b(FOOTINGS?|FTG)\b")
# `8" WALL`
_WALL = re.compile(r"\bWALLS?\b")
# `EXPANSION JOINT`, `E.J.`, `STEP`
_JOINT_OR_STEP = re.compile(r"\b(EXP\w*|ISO\w*|MOVEMENT|SEISMIC)\.? ?(JOINT|JT)|\bE\.J\b|\bSTEP\b")
# What ends a mark at the start of a label: `S1: 8" THK`
_AFTER_MARK = re.compile(r"[\s_:,]")


class _ConcreteNote(NamedTuple):
    """A label that says something of concrete."""

    label: Text
    where: str
    # Its sentences that state facts, with those facts.
    sentences: dict[str, StatedFacts]
    # The mark that it starts with, if a concrete schedule lists that; otherwise None.
    mark: str | None

    @property
    def gives_thickness(self) -> bool:
        if self.mark is not None:
            return True
        return any("thickness" in facts for facts in self.sentences.values())


class RegionAnnotator:
    """Adds to each region what the notes and attributes on a layout state of it."""

    def __init__(
        self, layout: Layout, regions: Regions, schedules: Schedules, is_elevation: bool
    ) -> None:
        self._layout = layout
        self._regions = regions
        self._schedules = schedules
        self._is_elevation = is_elevation
        # The labels that stated something of particular regions, and so are not general notes.
        self.used_labels: set[Text] = set()

    def add_notes(self, labels: Sequence[Text]) -> None:
        """Gives each region the notes in it, led to it or beside it, and its blocks' attributes."""
        outside = []
        for note in filter(None, map(self._as_note, labels)):
            regions = self._regions_meant(note.label)
            for region in regions:
                self._add_note(region, note)
            if not regions and note.gives_thickness:
                outside.append(note)
        self._add_attributes()
        self._add_outside_notes(outside)

    def _as_note(self, label: Text) -> _ConcreteNote | None:
        """What a label says of concrete, or None if it is of no concern to any region."""
        if label.tag:
            return None
        text = label.text.upper()
        names_opening = phrases.OPENING.search(text)
        if names_opening and self._regions.is_in_opening(label.at):
            return None
        sentences = {}
        for sentence in phrases.sentences(label.text):
            if facts := phrases.concrete_note(sentence, self._layout.metric):
                sentences[sentence] = facts
        first_word = _AFTER_MARK.split(text)[0]
        is_scheduled = first_word in self._schedules.concrete
        if not any((sentences, is_scheduled, names_opening, phrases.PEDESTAL.search(text))):
            return None
        return _ConcreteNote(
            label=label,
            where=Note(self._layout, label).where,
            sentences=sentences,
            mark=first_word if is_scheduled else None,
        )

    def _regions_meant(self, label: Text) -> list[Region]:
        """The regions that a label's leaders point at, or else the one that it stands in."""
        pointed_at = []
        for tip in map(shapely.Point, label.tips):
            # An arrow that stops on an outline means that outline, not the one round it.
            pointed_at += self._regions.near(tip, ARROW_ON_OUTLINE * label.height)[-1:]
        if pointed_at:
            return list(dict.fromkeys(pointed_at))
        around = self._regions.at(label.at)
        if around is None:
            return []
        return [self._inner_region_named(label, around) or around]

    def _inner_region_named(self, label: Text, around: Region) -> Region | None:
        """The inner region that the word PEDESTAL or OPENING stands beside, if there is one."""
        text = label.text.upper()
        if not (phrases.PEDESTAL.search(text) or phrases.OPENING.search(text)):
            return None
        near = self._regions.near(label.box, _INNER_OUTLINE_REACH * label.height)
        children = [region for region in near if region.parent is around]
        return min(children, key=lambda child: child.polygon.distance(label.box), default=None)

    def _add_note(self, region: Region, note: _ConcreteNote) -> None:
        is_all_its_own = True
        for sentence, facts in note.sentences.items():
            statement = Statement(facts=facts, where=note.where)
            if self._gives_width_of_wall(sentence):
                statement = statement._replace(facts=without_keys(facts, ("thickness",)))
            if self._is_about_another_member(sentence, region):
                is_all_its_own = False
            elif phrases.APPLIES_TO_ALL.search(sentence):
                is_all_its_own = False
                region.general_notes.append(statement)
            else:
                region.statements.append(statement)
                self.used_labels.add(note.label)
        if is_all_its_own:
            region.words += f" {note.label.text.upper()}"
        if note.mark is not None:
            self._add_schedule_rows(region, note.mark)
            region.mark = note.mark

    def _add_schedule_rows(self, region: Region, mark: str) -> None:
        region.statements += self._schedules.concrete.rows(mark)
        if mark in self._schedules.pedestals:
            region.words += " PEDESTAL"

    def _gives_width_of_wall(self, sentence: str) -> bool:
        """Whether a thickness is that of a wall in plan, and so says nothing of its depth."""
        subject = phrases.concrete_part(sentence)
        if self._is_elevation or SLAB_NAME.search(subject) or _FOOTING.search(subject):
            return False
        return bool(_WALL.search(subject))

    def _is_about_another_member(self, sentence: str, region: Region) -> bool:
        """Whether a note on a slab gives the size of a footing, wall, beam or pit instead."""
        subject = phrases.concrete_part(sentence)
        if region.parent or SLAB_NAME.search(subject):
            return False
        if _FOOTING.search(subject):
            return region.is_on_slab_layer
        if _WALL.search(subject):
            # In plan, a wall's thickness is its width.
            return not self._is_elevation
        return bool(_OTHER_MEMBER.search(subject)) and not region.is_footing

    def _add_attributes(self) -> None:
        """Gives each block's attributes to the region that it draws, or else that it stands in."""
        layout = self._layout
        drawn_by: dict[BlockReference, Region] = {}
        for each in reversed(self._regions.all):
            drawn_by |= dict.fromkeys(each.loop.source.blocks, each)
        for placed in layout.attributed_blocks:
            block = placed.block
            if placed.source.use in STEEL_USES:
                continue
            region = drawn_by.get(block) or self._regions.at(placed.at)
            if region is None:
                continue
            where = f"the attributes at {layout.place(placed.source, placed.at)}"
            statement = read_attributes(block, layout.metric, where)
            if block in drawn_by or self._is_about_concrete(statement.facts):
                self._add_block(region, block, statement)

    def _is_about_concrete(self, facts: StatedFacts) -> bool:
        if facts.get("mark", "").upper() in self._schedules.concrete:
            return True
        return bool(only_keys(facts, _CONCRETE_KEYS)) and "diameter" not in facts

    def _add_block(self, region: Region, block: BlockReference, attributes: Statement) -> None:
        mark = attributes.facts.get("mark", "").upper()
        facts = only_keys(attributes.facts, _CONCRETE_KEYS)
        region.statements.append(attributes._replace(facts=facts))
        region.words += f" {block.name.upper()}"
        self._add_schedule_rows(region, mark)
        region.mark = region.mark or mark

    def _add_outside_notes(self, notes: Sequence[_ConcreteNote]) -> None:
        # A note outside counts only where none inside does, since it may be another view's.
        with_thickness = {region for region in self._regions.all if region.states("thickness")}
        for note in notes:
            beside = self._regions_beside(note.label)
            regions = [region for region in beside if region not in with_thickness]
            for region in regions:
                self._add_note(region, note)
                self.used_labels.add(note.label)
                if len(regions) > 1:
                    message = f"The thickness in {note.where} may be meant for another outline."
                    finding = Finding("ambiguous-note", message, "incomplete", "give it a leader")
                    doubt = Statement(facts={}, where=note.where, findings=(finding,))
                    region.statements.append(doubt)

    def _regions_beside(self, label: Text) -> list[Region]:
        """The region that a short note stands just outside, or several if they are as near."""
        if label.tips or len(label.text) > _MAX_OUTSIDE_NOTE_LENGTH:
            return []
        if phrases.APPLIES_TO_ALL.search(label.text.upper()):
            return []
        near = self._outer_regions_near(label.box, label.height)
        distances = {region: region.polygon.distance(label.box) for region in near}
        limit = AS_NEAR_RATIO * min(distances.values(), default=0) + label.height
        return [region for region in near if distances[region] <= limit]

    def _outer_regions_near(self, shape: shapely.Geometry, text_height: float) -> list[Region]:
        near = self._regions.near(shape, _NOTE_REACH * text_height)
        return [region for region in near if not region.parent]

    def mark_separate_regions(self, labels: Sequence[Text]) -> None:
        """Parts the regions that are precast, or meet at a labelled step or movement joint."""
        for label in labels:
            if not _JOINT_OR_STEP.search(label.text.upper()):
                continue
            for place in list(map(shapely.Point, label.tips)) or [label.box]:
                # The largest stays one with its other neighbours.
                for region in self._outer_regions_near(place, label.height)[1:]:
                    region.is_separate = True
        for region in self._regions.all:
            if words.says(words.PRECAST, region.words):
                region.is_separate = True
