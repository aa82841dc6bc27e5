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
from .phrase_leftovers import FREE_JOINT, HOLLOWED, NOT_SOLID, telling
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
_ANCHORS = r"\b(?:(?<!METAL )(?<!WOOD )STUDS?|ANCHORS?|ANCHOR (?:BOLTS?|RODS?)|EMBEDS?)\b"
_SOMEWHERE = r"\b(?:AT|NEAR|ALONG|BETWEEN) (?:THE )?(?:GRID|LINE|EDGE|CORNER|PERIMETER|STAIR|DRAIN)"
# `OMIT TWO STUDS`, `EMBEDS ARE RECESSED`, `STUDS AT GRID A ARE 3" LONG`
_ANCHORS_ALTERED = re.compile(
    rf"\b(?:OMIT|DELETE|SHORTEN|TRIM|RECESS) (?:\S+ ){{0,3}}{_ANCHORS}|"
    rf"{_ANCHORS} (?:\S+ ){{0,6}}(?:OMITTED|DELETED|SHORTENED|TRIMMED|RECESSED)\b|"
    rf"^(?=.*{_ANCHORS})(?=.*{_SOMEWHERE}).*\d[\"M ]*(?:LONG|LG|Ø|DIA|EMBED)"
)
# `SLAB THINS TO 6"`, `SLAB IS 6" THK AT GRID A`
_SLAB_THINNED = re.compile(
    r"^(?=.*\bSLAB)(?!.*THICKEN)"
    rf"(?:.*\b(?:THIN|REDUC|TAPER)\w* .*\d|(?=.*{_SOMEWHERE}).*\d[\"M ]*(?:THK|THICK)\b)"
)
# `DO NOT OMIT`
_PROHIBITION = re.compile(r"\b(?:NOT|NO|NEVER)\b(?!\.)")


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
            clauses = {}
            if embeds and (left := telling(unread_in_concrete_note(sentence, note.layout.metric))):
                clauses = dict.fromkeys(embeds, left)
            clauses |= dict.fromkeys(self._excepted(note, sentence), (sentence.strip(" ."),))
            for embed, left in clauses.items():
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
        place = _place(label)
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
        if not self._is_general(note) and self._takes_concrete(note.label, sentence):
            yield from self._near(note.label, _RECESS_REACH)
        if NOT_SOLID.search(sentence):
            yield from self._in(self._regions_meant(note, sentence))

    def _takes_concrete(self, label: Text, sentence: str) -> bool:
        """Whether a sentence names a recess, or a joint at which no outline ends."""
        if not FREE_JOINT.search(sentence):
            return bool(HOLLOWED.search(sentence))
        place, reach = _place(label), _REACH_IN_HEIGHTS * label.height
        near = self._regions.near(place, reach)
        return not any(each.polygon.exterior.distance(place) <= reach for each in near)

    def _in(self, regions: Collection[Region]) -> list[DrawnEmbed]:
        return [embed for embed, host in self._hosts.items() if host in regions]

    def _excepted(self, note: Note, sentence: str) -> list[DrawnEmbed]:
        """The embeds that a sentence may alter, though it does not say in a known way which."""
        if note.label.tips or _PROHIBITION.search(sentence):
            return []
        if _ANCHORS_ALTERED.search(sentence):
            return self._embeds
        if _SLAB_THINNED.search(sentence):
            return self._in(self._regions_under(note) or self._slabs())
        return []

    def _regions_meant(self, note: Note, sentence: str) -> list[Region]:
        # A general note that gives a thickness is quoted wherever that thickness is used.
        has_thickness = "thickness" in phrases.concrete_note(sentence, note.layout.metric)
        is_of_all_slabs = SLAB_NAME.search(sentence) and not has_thickness
        return self._regions_under(note) or (self._slabs() if is_of_all_slabs else [])

    def _regions_under(self, note: Note) -> list[Region]:
        """The regions that a note is led to or stands in, or else those that it stands by."""
        if self._is_general(note):
            return []
        label = note.label
        within = list(filter(None, map(self._regions.at, label.tips or (label.at,))))
        return within or self._regions.near(_place(label), _REACH_IN_HEIGHTS * label.height)

    def _slabs(self) -> list[Region]:
        return [
            each for each in self._regions.all if not (each.kind == "pedestal" or each.is_footing)
        ]


def _place(label: Text) -> shapely.Geometry:
    """The tips of a label's leaders or, if it has none, its lettering."""
    return shapely.multipoints(label.tips) if label.tips else label.box
