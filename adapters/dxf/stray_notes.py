"""Accounts for the notes that gave no fact, but stand by an embed or say what its concrete is."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

import shapely

from . import phrases
from .callouts import LIST_OF_NOTES
from .drawn_embeds import DrawnEmbed, embed_tree
from .layout import Layout, Note, Text
from .options import as_words
from .phrase_concrete import unread_in_concrete_note
from .phrase_leftovers import HOLLOWED, NOT_SOLID, telling
from .regions import SLAB_NAME, Region, Regions
from .statements import Unread

# A text this near to an embed stands by it: in mm, or in text heights.
_REACH = 300.0
_REACH_IN_HEIGHTS = 4.0
# In mm. A recess that is named further from an embed than this is clear of the usual breakouts.
_RECESS_REACH = 1200.0
# Layers whose texts name other things, as words: `S GRID IDEN`, `A AREA`, `S REBAR`
_OTHER_LAYER = re.compile(r"\b(GRID\w*|DIMS?|DOORS?|ROOMS?|AREA|FURN\w*|R?E?BARS?|REINF\w*|TTLB)\b")
# `ENLARGED PLAN 2`, `SCALE 1:20`
_TITLE = re.compile(r"^(?:\S+ ){0,3}(?:PLAN|SECTION|ELEVATION|DETAIL)(?: \S+)?$|^SCALE\b", re.M)


class StrayNotes:
    """Finds the embeds that such notes may bear on."""

    def __init__(
        self, layout: Layout, hosts: Mapping[DrawnEmbed, Region | None], regions: Regions
    ) -> None:
        self._layout = layout
        self._hosts = hosts
        self._regions = regions
        self._embeds = list(hosts)
        self._tree = embed_tree(self._embeds)

    def add_to(
        self, unread: dict[DrawnEmbed, list[Unread]], notes: Sequence[Note], used: Collection[Text]
    ) -> None:
        """Adds to each embed's unread wording what is left of the notes that were not `used`."""
        quoted = {each.text for at_embed in unread.values() for each in at_embed}
        for note in notes:
            label = note.label
            if label in used or label.tag or label.one_line in quoted:
                continue
            for embed, clauses in self._bearings(note).items():
                unread.setdefault(embed, []).append(Unread.of(label, note.where, clauses))

    def _bearings(self, note: Note) -> dict[DrawnEmbed, tuple[str, ...]]:
        """The clauses of a note that may matter, by the embed that they may matter to."""
        found: dict[DrawnEmbed, tuple[str, ...]] = {}
        beside = self._beside(note)
        for sentence in phrases.sentences(note.label.text):
            embeds = [*beside, *self._in_concrete_named(note, sentence)]
            if embeds and (left := telling(unread_in_concrete_note(sentence, note.layout.metric))):
                for embed in dict.fromkeys(embeds):
                    found[embed] = (*found.get(embed, ()), *left)
        return found

    def _is_general(self, note: Note) -> bool:
        is_list = LIST_OF_NOTES.search(note.label.text.upper())
        return note.layout is not self._layout or bool(is_list and not note.label.tips)

    def _beside(self, note: Note) -> list[DrawnEmbed]:
        label = note.label
        embeds = self._near(label, max(_REACH, _REACH_IN_HEIGHTS * label.height))
        if not embeds or self._is_general(note) or _TITLE.search(label.text.upper()):
            return []
        return [] if _OTHER_LAYER.search(as_words(label.source.layer)) else embeds

    def _near(self, label: Text, reach: float) -> list[DrawnEmbed]:
        """The embeds near the tips of a label's leaders or, if it has none, near its lettering."""
        place = shapely.multipoints(label.tips) if label.tips else label.box
        embeds = [self._embeds[index] for index in self._tree.query(place, "dwithin", reach)]
        # The name of an opening has been understood, since its outline is measured.
        return embeds if embeds and not self._names_opening(label) else []

    def _names_opening(self, label: Text) -> bool:
        at = (*label.tips, label.at)[0]
        region = self._regions.at(at)
        is_within = self._regions.is_in_opening(at) or (region and region.kind == "opening")
        return bool(is_within and phrases.OPENING.search(label.text.upper()))

    def _in_concrete_named(self, note: Note, sentence: str) -> Iterator[DrawnEmbed]:
        """The embeds in concrete that a sentence calls hollow, or near a recess that it names."""
        if HOLLOWED.search(sentence) and not self._is_general(note):
            yield from self._near(note.label, _RECESS_REACH)
        if NOT_SOLID.search(sentence):
            meant = self._regions_meant(note, sentence)
            yield from (embed for embed, host in self._hosts.items() if host in meant)

    def _regions_meant(self, note: Note, sentence: str) -> list[Region]:
        label = note.label
        if not self._is_general(note):
            places = list(map(shapely.Point, label.tips)) or [label.box]
            reach = _REACH_IN_HEIGHTS * label.height
            within = [self._regions.at(point) for point in label.tips or (label.at,)]
            near = [each for place in places for each in self._regions.near(place, reach)]
            if meant := list(filter(None, within)) or near:
                return meant
        # A general note that gives a thickness is quoted wherever that thickness is used.
        has_thickness = "thickness" in phrases.concrete_note(sentence, note.layout.metric)
        if has_thickness or not SLAB_NAME.search(sentence):
            return []
        slabs = (each for each in self._regions.all if each.kind != "pedestal")
        return [each for each in slabs if not each.is_footing]
