"""Reads tags such as `C1 / BP1 / P1 / F1`, and leads each mark in them to what it names.

A tag becomes one label for each scheduled mark, with a leader. Later stages read those as they
would a drafter's.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import shapely

from bimcheck.findings import doubt
from bimcheck.model import Doubt, Point

from . import phrases
from .concrete import doubt_within
from .drawn_embeds import DrawnEmbed, embed_tree
from .layout import Layout, Text
from .linework import Loop
from .schedules import Schedules
from .sites import Sites, clearly_nearest, has_size, reach, spot

# A label with more words that are no marks is a sentence, and not a tag.
_MAX_OTHER_WORDS = 3
# In mm. A steel column's outline is smaller than this, whatever stands round it.
_MIN_PIER_AREA = 150.0**2

# What may be a mark: `BP1`, `EP-2`, `BP-A`
_TOKEN = re.compile(r"\b[A-Z]+(?:[-_.]?\d+(?:[-.]\d+)?[A-Z]{0,2}|-[A-Z]{1,2})\b")
# A word with no digit in it: `PIER`
_WORD = re.compile(r"\b[A-Z]{2,}\b(?![-.]?\d)")
# Labels that refer to a mark without placing it: `SEE BP1`, `BP1 DETAIL`
_REFERS = re.compile(r"\b(SEE|DETAILS?|SECTION|SCHEDULE|NOTES?)\b")
# The mark of a base or an embed, even if no schedule has it: `BP2`, `EP-7`
EMBED_MARK = re.compile(r"(BP|EP)-?\d{1,3}[A-Z]?")


class TaggedBase(NamedTuple):
    """A base that a tag names, where no anchors are drawn."""

    mark: str
    # The mark alone, with a leader to the middle of `outline`.
    label: Text
    # The column, or else the pier or footing, on which it is centred.
    outline: Loop


class TagReader:
    """Splits the tags on one layout."""

    def __init__(
        self, layout: Layout, schedules: Schedules, sites: Sites, embeds: Sequence[DrawnEmbed]
    ) -> None:
        self._layout = layout
        self._schedules = schedules
        self._sites = sites
        self._embeds = embeds
        self._embed_tree = embed_tree(embeds)
        self.bases: list[TaggedBase] = []
        # Outlines that only a schedule shows to be concrete.
        self.concrete: list[Loop] = []
        self.doubts: list[Doubt] = []

    def split(self, labels: Sequence[Text]) -> list[Text]:
        """The labels, with each tag replaced by its marks."""
        result = []
        for label in labels:
            if not (marks := self._marks(label)):
                result.append(label)
                continue
            copies = [replace(label, tips=(tip,)) for tip in label.tips] or [label]
            led = [self._split_tag(copy, marks) for copy in copies]
            is_lone = len(marks) == 1 and marks[0] in _TOKEN.findall(label.text.upper())
            if is_lone and not any(led):
                result.append(label)
                continue
            for copy, tips in zip(copies, led, strict=True):
                result += self._pieces(copy, marks, tips)
        return result

    def _marks(self, label: Text) -> list[str]:
        """The marks of embeds and concrete that a tag gives, itself or by a column schedule."""
        text = label.text.upper()
        tokens = _TOKEN.findall(text)
        marks = [mark for token in tokens for mark in self._schedules.named_by(token)]
        if marks:
            marks += [each for each in tokens if EMBED_MARK.fullmatch(each) and each not in marks]
        if not marks or _REFERS.search(text) or len(_WORD.findall(text)) > _MAX_OTHER_WORDS:
            return []
        return list(dict.fromkeys(marks))

    def _pieces(self, label: Text, marks: Sequence[str], tips: dict[str, Point]) -> list[Text]:
        """A label for each mark. The tag's other words go with the mark that they follow."""
        text = label.text.upper()
        starts = [(each.start(), each[0]) for each in _TOKEN.finditer(text) if each[0] in marks]
        ends = [start for start, _ in starts[1:]] + [len(text)]
        words = {mark: text[start:end] for (start, mark), end in zip(starts, ends, strict=False)}
        if starts:
            start, first = starts[0]
            words[first] += f"\n{text[:start]}"
        pieces = []
        for mark in marks:
            rest = words.get(mark, mark)[len(mark) :]
            lines = [_without_marks(line) for line in rest.split("\n")]
            led = (tips[mark],) if mark in tips else label.tips
            piece_text = "\n".join([mark, *filter(None, lines)])
            pieces.append(replace(label, text=piece_text, tips=led, tag=""))
        return pieces

    def _split_tag(self, label: Text, marks: Sequence[str]) -> dict[str, Point]:
        """The point on what each mark names, for those marks that can be led anywhere."""
        outlines = self._sites.outlines_at(label)
        members: dict[str, Loop] = {}
        for mark in marks:
            if mark not in self._schedules.concrete:
                continue
            if loop := self._member(label, mark, outlines, is_alone=len(marks) == 1):
                members[mark] = loop
        tips = {mark: _own_corner(loop, outlines) for mark, loop in members.items()}
        self.concrete += [loop for loop in members.values() if not self._sites.is_concrete(loop)]
        for mark in marks:
            if mark in self._schedules.concrete:
                continue
            if tip := self._base(label, mark, outlines, list(members.values())):
                tips[mark] = tip
        return tips

    def _member(
        self, label: Text, mark: str, outlines: Sequence[Loop], is_alone: bool
    ) -> Loop | None:
        """The outline of a pier or footing: by its scheduled size, or else by its layer."""
        sides = self._schedules.plan_size(mark)
        sized = [loop for loop in outlines if sides and has_size(loop.polygon, sides)]
        if sized:
            known = list(filter(self._sites.is_concrete, sized))
            return clearly_nearest(label, known or sized)
        if mark in self._schedules.pedestals:
            return self._pier_of_no_size(label, mark, outlines, is_alone)
        if is_alone:
            return None
        footings = [loop for loop in outlines if loop.source.use == "concrete"]
        return max(footings, key=lambda loop: loop.polygon.area, default=None)

    def _pier_of_no_size(
        self, label: Text, mark: str, outlines: Sequence[Loop], is_alone: bool
    ) -> Loop | None:
        """The likeliest outline of a pier that has no scheduled size, or is not drawn to it."""
        concrete = list(filter(self._sites.is_concrete, outlines))
        piers = [loop for loop in concrete if loop.source.use == "pedestal"]
        piers = piers or [loop for loop in outlines if self._stands_on(loop, concrete)]
        pier = clearly_nearest(label, piers)
        if self._schedules.plan_size(mark) or not (pier or is_alone):
            self._doubt_pier(label, mark, [pier] if pier else outlines)
        return pier

    def _doubt_pier(self, label: Text, mark: str, outlines: Sequence[Loop]) -> None:
        place = self._layout.place(label.source, label.at)
        message = f"Pier {mark} ({place}) has no outline of its scheduled size."
        cure = "draw it to size, or name its layer under [dxf] as pedestal_layers"
        shapes = [loop.polygon for loop in outlines] or [spot(label).buffer(reach(label))]
        bounds = shapely.total_bounds(shapes).tolist()
        self.doubts.append(doubt_within(bounds, doubt("pier-not-found", message, cure)))

    def _stands_on(self, loop: Loop, concrete: Sequence[Loop]) -> bool:
        """Whether an outline could be a pier: in other concrete, and round any anchors it meets."""
        polygon = loop.polygon
        if not any(other.polygon.contains_properly(polygon) for other in concrete):
            return False
        if self._sites.is_concrete(loop):
            return True
        return polygon.area > _MIN_PIER_AREA and len(self._embed_tree.query(polygon, "covers")) > 0

    def _base(
        self, label: Text, mark: str, outlines: Sequence[Loop], members: Sequence[Loop]
    ) -> Point | None:
        """The middle of the base that a mark names. None leaves the mark to the callouts' rules."""
        least = min(members, key=lambda loop: loop.polygon.area, default=None)
        outline = self._centred_on(label, mark, outlines, least)
        if outline is None or (not least and self._is_nearer_to_embed(label, outline)):
            return None
        drawn = self._embed_tree.query(outline.polygon, "intersects").tolist()
        if not drawn and least:
            drawn = self._embed_tree.query(least.polygon, "intersects").tolist()
        if drawn:
            return self._embeds[drawn[0]].centre if len(drawn) == 1 else None
        x, y = shapely.oriented_envelope(outline.polygon).centroid.coords[0]
        if mark in self._schedules.embeds:
            self.bases.append(TaggedBase(mark, replace(label, tips=((x, y),)), outline))
        return (x, y)

    def _centred_on(
        self, label: Text, mark: str, outlines: Sequence[Loop], member: Loop | None
    ) -> Loop | None:
        """The column of a base, or else its pier or footing. None if that is not clear."""
        # An embed plate's mark beside a column does not say that the plate is under it.
        if member is None and mark.startswith("E"):
            return None
        if columns := self._sites.columns_at(label, [member] if member else outlines):
            return clearly_nearest(label, columns)
        piers = [loop for loop in outlines if loop.source.use == "pedestal"]
        return member or clearly_nearest(label, piers)

    def _is_nearer_to_embed(self, label: Text, outline: Loop) -> bool:
        """Whether a drawn embed is within a label's reach, and nearer to it than an outline."""
        distance = min(outline.polygon.distance(spot(label)), reach(label))
        return len(self._embed_tree.query(spot(label), "dwithin", distance)) > 0


def _without_marks(line: str) -> str:
    """A line of a tag without its separators, and without a column's mark."""
    line = line.strip(" /,;:|")
    return "" if phrases.is_mark(line) else line


def _own_corner(loop: Loop, outlines: Sequence[Loop]) -> Point:
    """The corner of an outline that is furthest from the lesser ones, so that it means no other."""
    corners = shapely.points(loop.polygon.exterior.coords)
    lesser = [other.polygon for other in outlines if other.polygon.area < loop.polygon.area]
    corner = corners[0]
    if lesser:
        corner = corners[shapely.distance(corners, shapely.union_all(lesser)).argmax()]
    return (corner.x, corner.y)
