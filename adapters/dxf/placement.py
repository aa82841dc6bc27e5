"""Places the embeds that tags and location tables call for, and that are not drawn."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.findings import Finding, doubt
from bimcheck.model import Array, Point
from bimcheck.model.words import mark_key

from . import phrases
from .callouts import EmbedAnnotations
from .drawn_anchors import DrawnAnchor
from .drawn_embeds import DrawnEmbed, embed_tree
from .layout import Layout, Source, Text
from .linework import Loop
from .locations import Location, Locator
from .outlines import Outlines
from .patterns import Pattern, find_pattern
from .schedules import Schedules
from .sites import Sites, reach, spot
from .spatial import has_match
from .statements import StatedFacts, Statement, merge, without_keys
from .tags import TagReader

# In mm. Two places this close are those of one embed.
_SAME_PLACE = 75.0
# An outline that fills less of the rectangle round it is round, and shows no direction.
_MIN_RECTANGLE_FILL = 0.9

# `COORDINATES ARE MEASURED FROM GRID A/1`
_OTHER_ORIGIN = re.compile(
    r"\bORIGIN\b|\b(COORD\w*|LOCATIONS?|EAST\w*)\b[^.]*\b(FROM|RELATIVE TO|TO (THE )?CORNER)\b"
)
# `TYPICAL BASE PLATE DETAIL`
_TYPICAL = re.compile(r"\bTYP")


class _Request(NamedTuple):
    """A place at which the sheet calls for an embed."""

    mark: str
    at: Point
    # The rows are the directions of the embed's x and y.
    axes: Array
    source: Source
    where: str
    findings: tuple[Finding, ...] = ()


class Placement:
    """The embeds that one layout calls for without drawing them."""

    def __init__(
        self,
        layout: Layout,
        schedules: Schedules,
        embeds: Sequence[DrawnEmbed],
        labels: Sequence[Text],
        outlines: Outlines,
        gap: float,
    ) -> None:
        """Splits the tags among `labels`, and adds the piers that they name to `outlines`."""
        self._layout = layout
        self._schedules = schedules
        self._drawn = list(embeds)
        self._drawn_tree = embed_tree(embeds)
        tags = TagReader(layout, schedules, Sites(layout, outlines.concrete, gap), embeds)
        self.labels = tags.split(labels)
        self.doubts = tags.doubts
        outlines.concrete += dict.fromkeys(tags.concrete)
        # The rows of location tables that place nothing, each with the reason.
        self.unlocated: list[tuple[Location, str]] = []
        self._statements: dict[DrawnEmbed, list[Statement]] = {}
        self._lenders: dict[DrawnEmbed, tuple[DrawnEmbed, StatedFacts]] = {}
        self._tagged: dict[DrawnEmbed, _Request] = {}
        for mark, label, outline in tags.bases:
            where = f"the tag at {layout.place(label.source, label.at)}"
            request = _Request(
                mark, label.tips[0], axes=_axes(outline), source=label.source, where=where
            )
            self._tagged[DrawnEmbed([DrawnAnchor(request.at, (), label.source)])] = request
        self._located = list(self._read_locations(outlines))

    @property
    def stand_ins(self) -> list[DrawnEmbed]:
        """One anchor for each base that is called for, by which plans are told from details."""
        located = [DrawnEmbed([DrawnAnchor(each.at, (), each.source)]) for each in self._located]
        return [*self._tagged, *located]

    def _read_locations(self, outlines: Outlines) -> Iterator[_Request]:
        if not self._schedules.locations:
            return
        locator = Locator(self._layout)
        concrete = shapely.STRtree([loop.polygon for loop in outlines.concrete])
        origin_doubts = self._origin_doubts()
        tagged = self._marks_at_drawn_embeds()
        for location in self._schedules.locations:
            mark = location.mark
            at = locator.point(location)
            if at is None:
                self.unlocated.append((location, "its location is not understood"))
                continue
            point = shapely.Point(at)
            drawn = self._drawn_tree.query_nearest(point, _SAME_PLACE).tolist()
            if drawn:
                statement = Statement({"mark": mark}, location.where)
                self._statements.setdefault(self._drawn[drawn[0]], []).append(statement)
            elif not has_match(concrete, point, "within"):
                self.unlocated.append((location, "its location lies in no concrete"))
            elif mark_key(mark) in tagged and len(self._schedules.embeds.rows(mark)) == 1:
                self.unlocated.append((location, "the plan draws it elsewhere"))
            else:
                findings = () if location.grid else origin_doubts
                yield _Request(
                    mark,
                    at,
                    axes=np.eye(2),
                    source=location.source,
                    where=location.where,
                    findings=findings,
                )

    def _marks_at_drawn_embeds(self) -> set[str]:
        return {
            mark_key(mark)
            for label in self.labels
            if (mark := phrases.leading_mark(label.text))
            and has_match(self._drawn_tree, spot(label), "dwithin", reach(label))
        }

    def _origin_doubts(self) -> tuple[Finding, ...]:
        """A doubt if a note may measure the coordinates from elsewhere than the drawing does."""
        for label in self.labels:
            if _OTHER_ORIGIN.search(label.one_line.upper()):
                message = (
                    f"Its coordinates were taken as the drawing's, despite '{label.one_line}'."
                )
                cure = "give a grid reference with offsets, or draw the embed"
                return (doubt("origin-not-known", message, cure),)
        return ()

    def embeds(self, details: Mapping[DrawnEmbed, Text]) -> list[DrawnEmbed]:
        """The drawn embeds and those that can be laid out. `details` may hold `stand_ins`."""
        drawn_details = {each: details[each] for each in self._drawn if each in details}
        tagged = [request for embed, request in self._tagged.items() if embed not in details]
        places: dict[str, list[Point]] = {}
        placed = []
        for request in (*self._located, *tagged):
            others = places.setdefault(mark_key(request.mark), [])
            if any(math.dist(request.at, other) < _SAME_PLACE for other in others):
                continue
            others.append(request.at)
            facts = merge(self._schedules.embeds.rows(request.mark)).facts
            detail = _detail_for(request.mark, facts, drawn_details, self._schedules)
            if pattern := find_pattern(facts, detail):
                embed = _laid_out(request, pattern)
                self._statements[embed] = [self._statement(request, pattern)]
                if detail:
                    self._lenders[embed] = (detail, facts)
                placed.append(embed)
        return [*self._drawn, *placed]

    def _statement(self, request: _Request, pattern: Pattern) -> Statement:
        note = f"Its anchors are not drawn. It is centred where {request.where} puts it."
        findings = [Finding("placed-by-schedule", note), *request.findings]
        if pattern.is_assumed:
            message = (
                f"Nothing gives the pattern of the anchors of {request.mark}; one was assumed."
            )
            cure = (
                "draw them or their detail to size, or give 2 or 4 anchors a SPACING in a schedule"
            )
            findings.append(doubt("pattern-assumed", message, cure))
        elif pattern.has_direction:
            message = f"Nothing shows which way {request.mark} is turned."
            findings.append(doubt("direction-assumed", message, "draw its anchors on the plan"))
        return Statement({"mark": request.mark}, request.where, tuple(findings))

    def add_statements(self, annotations: EmbedAnnotations) -> None:
        """Gives each embed its mark, and what its detail states and its schedule does not."""
        for embed, statements in self._statements.items():
            annotations.statements[embed] += statements
        for embed, (detail, scheduled) in self._lenders.items():
            for statement in annotations.statements[detail]:
                facts = without_keys(statement.facts, ("mark", *scheduled))
                annotations.statements[embed].append(statement._replace(facts=facts))


def _detail_for(
    mark: str, facts: StatedFacts, details: Mapping[DrawnEmbed, Text], schedules: Schedules
) -> DrawnEmbed | None:
    """The one detail with the right count that names a mark, or else that is typical."""
    own = []
    typical = []
    for embed, title in details.items():
        if not embed.anchors or facts.get("count", len(embed.anchors)) != len(embed.anchors):
            continue
        named = _marks_in(title, schedules)
        if mark_key(mark) in named:
            own.append(embed)
        elif not named and _TYPICAL.search(title.text.upper()):
            typical.append(embed)
    found = own or typical
    return found[0] if len(found) == 1 else None


def _marks_in(title: Text, schedules: Schedules) -> set[str]:
    """The keys of the scheduled embeds that a title names."""
    words = re.split(r"[\s,/&:()]+", title.text.upper())
    return {mark_key(word) for word in words if word in schedules.embeds}


def _axes(outline: Loop) -> Array:
    """The directions of an outline's sides, or the drawing's own for a round one."""
    envelope = shapely.oriented_envelope(outline.polygon)
    if outline.polygon.area < _MIN_RECTANGLE_FILL * envelope.area:
        return np.eye(2)
    first, second, *_ = shapely.get_coordinates(envelope)
    x, y = second - first
    # Of the four ways along its sides, the one nearest to the drawing's x.
    angle = math.remainder(math.atan2(y, x), math.pi / 2)
    return np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])


def _laid_out(request: _Request, pattern: Pattern) -> DrawnEmbed:
    def to_plan(points: Array) -> Array:
        return np.asarray(points @ request.axes + request.at)

    anchors = [DrawnAnchor((x, y), (), request.source) for x, y in to_plan(pattern.points).tolist()]
    if pattern.plate is None:
        return DrawnEmbed(anchors)
    return DrawnEmbed(anchors, Loop(shapely.transform(pattern.plate, to_plan), request.source))
