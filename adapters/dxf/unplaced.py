"""Makes open items of the anchors that a schedule, tag or callout speaks of and nothing places."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import shapely

from bimcheck.model import OpenItem, Rod
from bimcheck.model.words import mark_key
from bimcheck.settings.project import glob_matches

from . import phrases
from .callouts import EmbedAnnotations
from .layout import Layout, Text
from .locations import Location
from .placement import Placement
from .regions import Region, Regions
from .schedules import Schedules
from .statements import merge
from .tags import EMBED_MARK

UNPLACED_ANCHORS = "unplaced-anchors"

# In letters. A longer text is a note, and no title.
_MAX_TITLE_LENGTH = 80
# In text heights: how far from its title a detail's callouts may point.
_TITLE_REACH = 40

# `3/4"Ø A325 BOLTS`
_STEELWORK = re.compile(
    r"\b(A ?325|A ?490|F ?3125|H\.?S\.? BOLTS?|ERECTION|SAG|TIE RODS?|PIPE|CONDUIT)"
)
# `SECTION A`, `TYPICAL BASE DETAIL`
_DETAIL_TITLE = re.compile(r"\b(DETAILS?|SECTION|LEGEND)\b")
# `FOUNDATION PLAN`
_PLAN_TITLE = re.compile(r"\b(PLAN|LAYOUT|ELEVATION)\b")
# `SEE DETAIL`, `DETAIL 3/S-501`
_REFERENCE = re.compile(r"\b(SEE|REFER|PER)\b|/ ?[A-Z]{1,2}-?\d")


class Unplaced:
    """Finds the open items of one drawing. `ignored` holds the globs of `ignore_unplaced`."""

    def __init__(
        self, layout: Layout, file: str, schedules: Schedules, ignored: tuple[str, ...]
    ) -> None:
        self._layout = layout
        self._file = file
        self._schedules = schedules
        self._ignored = ignored

    def items(
        self,
        placement: Placement,
        annotations: EmbedAnnotations,
        regions: Regions,
        rods: Iterable[Rod],
    ) -> tuple[OpenItem, ...]:
        """The open items, given the rods that went into the model."""
        assemblies = {each.id: each for rod in rods if (each := rod.element.assembly)}
        placed = Counter(mark_key(assembly.mark) for assembly in assemblies.values())
        found = [
            *self._of_locations(placement.unlocated),
            *self._of_labels(placement.labels, annotations, regions),
        ]
        reported = {mark_key(name) for name, _, _ in found}
        found += [each for each in self._of_rows(placed) if mark_key(each[0]) not in reported]
        return tuple(
            OpenItem(UNPLACED_ANCHORS, self._file, place, _message(name, reason))
            for name, place, reason in found
            if not glob_matches(self._ignored, (name, mark_key(name)))
        )

    def _located_marks(self) -> set[str]:
        return {mark_key(location.mark) for location in self._schedules.locations}

    def _of_locations(
        self, locations: Iterable[tuple[Location, str]]
    ) -> Iterator[tuple[str, str, str]]:
        for location, reason in locations:
            parts = (location.grid, location.x, location.y, location.unread)
            yield location.mark, location.where, f"{reason} ({', '.join(filter(None, parts))})"

    def _of_labels(
        self, labels: Sequence[Text], annotations: EmbedAnnotations, regions: Regions
    ) -> Iterator[tuple[str, str, str]]:
        """The tags and callouts of a plan that reached no embed."""
        unplaced = set(annotations.unplaced)
        located = self._located_marks()
        titles = list(filter(_is_title, labels))
        for label in labels:
            if label in annotations.used_labels or _is_title(label) or label.tag:
                continue
            under = list(filter(None, map(regions.at, label.tips or (label.at,))))
            name = self._name(label, is_unplaced=label in unplaced, is_on_concrete=bool(under))
            if name and mark_key(name) not in located and not _is_in_detail(label, titles, under):
                place = self._layout.place(label.source, label.at)
                yield (
                    name,
                    place,
                    "no anchors are drawn there, and no schedule and column place them",
                )

    def _name(self, label: Text, is_unplaced: bool, is_on_concrete: bool) -> str | None:
        """A tag's mark, or a callout's words. None for a label that calls for no anchors."""
        first_line = label.text.split("\n")[0].upper()
        if EMBED_MARK.fullmatch(first_line):
            return first_line
        if not is_unplaced:
            return None
        for mark in (first_line, phrases.leading_mark(label.text)):
            if mark and mark in self._schedules.embeds:
                return mark
        if (is_on_concrete or label.tips) and self._is_callout(label):
            return label.one_line
        return None

    def _is_callout(self, label: Text) -> bool:
        """Whether a label sizes anchors, and not bars, pipes or the bolts of steelwork."""
        facts = phrases.callout(label.text, self._layout.metric)
        if facts.keys() & {"kind", "hef", "embedment", "product"}:
            return True
        may_be_anchors = phrases.mentions_anchors(label.text) or {"count", "diameter"} <= set(facts)
        return may_be_anchors and not _STEELWORK.search(label.text.upper())

    def _of_rows(self, placed: Counter[str]) -> Iterator[tuple[str, str, str]]:
        """The rows of embed schedules that fewer embeds answer to than they call for."""
        used = set(placed)
        for key in placed:
            used.update(map(mark_key, self._schedules.types_of(key)))
        located = self._located_marks()
        for mark, rows in self._schedules.embeds.items():
            key = mark_key(mark)
            facts = merge(rows).facts
            if key in self._schedules.shared_marks or not (facts or key in located):
                continue
            # Beside a count of anchors, a quantity is that of the embeds.
            wanted = facts.get("quantity", 0) if "count" in facts else 0
            if key not in used:
                yield mark, rows[0].where, "it is scheduled, but is neither drawn nor laid out"
            elif 0 < placed[key] < wanted and wanted != facts["count"]:
                yield (
                    mark,
                    rows[0].where,
                    f"only {placed[key]} of the {wanted} scheduled were found",
                )


def _message(name: str, reason: str) -> str:
    return (
        f"'{name}' was not checked: {reason}. Draw its anchors, name their layer under [dxf] as "
        "anchor_layers, or exclude it there with ignore_unplaced."
    )


def _is_title(label: Text) -> bool:
    text = label.one_line.upper()
    if label.tips or len(text) > _MAX_TITLE_LENGTH or _REFERENCE.search(text):
        return False
    return bool(_DETAIL_TITLE.search(text) or _PLAN_TITLE.search(text))


def _is_in_detail(label: Text, titles: Sequence[Text], under: Sequence[Region]) -> bool:
    """Whether the nearest title is a detail's, and the concrete under the label has no embeds."""
    if not titles or any(region.has_embeds for region in under):
        return False
    place = shapely.Point(label.tips[0] if label.tips else label.at)
    title = min(titles, key=lambda each: each.box.distance(place))
    is_near = title.box.distance(place) <= _TITLE_REACH * title.height
    return is_near and bool(_DETAIL_TITLE.search(title.text.upper()))
