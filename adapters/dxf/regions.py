"""Sorts a drawing's outlines into slabs, pedestals and openings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import shapely

from bimcheck.findings import Finding
from bimcheck.model import words

from . import phrases
from .facts import Statement, tagged
from .items import Instance, Sheet, Text
from .linework import Loop
from .outlines import Outlines
from .schedules import Schedules

_OTHER_MEMBER = re.compile(r"\b(BEAMS?|COLUMNS?|PITS?|SUMPS?|TRENCH)\b")
_FOOTING = re.compile(r"\b(FOOTINGS?|FTG)\b")
_PARTING = re.compile(r"\b(EXP\w*|ISO\w*|MOVEMENT|SEISMIC)\.? ?(JOINT|JT)|\bE\.J\b|\bSTEP\b")
_SLAB = re.compile(r"SLAB|FLOOR|FLOR|\bS\.?O\.?G\b")
# How far outside an outline its note may stand, in heights of the text.
_NOTE_REACH = 4.0
_OF_CONCRETE = (
    "thickness",
    "height",
    "fc",
    "lambda_",
    "level",
    "lightweight",
    "cracked",
    "cover",
    "edge_reinforcement",
    "supplementary_reinforcement",
    "ec",
    "joints",
)


@dataclass(eq=False)
class Region:
    loop: Loop
    # A zone lies within other concrete and has its own thickness, but no known level.
    kind: Literal["slab", "pedestal", "zone", "opening"] = "slab"
    parent: "Region | None" = None
    children: list["Region"] = field(default_factory=list)
    said: list[Statement] = field(default_factory=list)
    # Notes within it that end in "unless noted".
    unless_noted: list[Statement] = field(default_factory=list)
    words: str = ""
    name: str = ""
    has_embeds: bool = False
    # An inner outline with embeds in it, of which nothing says what it is.
    unexplained: bool = False
    # It is precast, or ends at a labelled step or movement joint.
    apart: bool = False

    @property
    def polygon(self) -> shapely.Polygon:
        return self.loop.polygon

    @property
    def is_slab(self) -> bool:
        return bool(_SLAB.search(self.loop.source.layer.upper()))

    @property
    def is_footing(self) -> bool:
        return bool(
            re.search(
                r"FND|FOOT|FTG|FOUND|\bMAT\b|RAFT|\bCAP\b",
                f"{self.loop.source.layer} {self.words}".upper(),
            )
        )


def _nested(loops: Sequence[Loop], gap: float) -> list[Region]:
    """One region for each distinct outline, largest first, each knowing the least round it."""
    loops = sorted(loops, key=lambda loop: (-round(loop.polygon.area), loop.hatched))
    polygons = [loop.polygon for loop in loops]
    tree, regions = shapely.STRtree(polygons), dict[int, Region]()
    for index, loop in enumerate(loops):
        core = loop.polygon.buffer(-gap / 2)
        around = [i for i in tree.query(core, "within").tolist() if i < index and i in regions]
        parent = regions[max(around)] if around else None
        if parent and parent.polygon.area - loop.polygon.area < gap * loop.polygon.length / 2:
            if parent.loop.hatched or loop.source.use == "pedestal":
                parent.loop = loop
        elif not core.is_empty:
            regions[index] = Region(loop, parent=parent)
            if parent:
                parent.children.append(regions[index])
    return list(regions.values())


def _mark(label: Text) -> str:
    return re.split(r"[\s_:,]", label.text.upper())[0]


class Regions:
    def __init__(self, outlines: Outlines, gap: float, wall: bool) -> None:
        self.all = _nested(outlines.concrete, gap)
        self.outlines, self.gap, self.wall = outlines, gap, wall
        self._tree = shapely.STRtree([region.polygon for region in self.all])
        self._openings = shapely.STRtree([loop.polygon for loop in outlines.openings])

    def at(self, point: shapely.Point) -> Region | None:
        """The innermost one."""
        found = self._tree.query(point, "within")
        return self.all[found.max()] if len(found) else None

    def along(self, line: shapely.LineString) -> list[Region]:
        """Those whose outline has both ends of a line on it."""
        near = [self.all[i] for i in self._tree.query(line, "dwithin", self.gap)]
        ends = shapely.points(line.coords)
        return [r for r in near if shapely.dwithin(r.polygon.exterior, ends, self.gap).all()]

    def _meant_by(self, label: Text) -> list[Region]:
        found = []
        for tip in map(shapely.Point, label.tips):
            # An arrow that stops on an outline means that outline, not the one round it.
            near = sorted(self._tree.query(tip, "dwithin", 0.5 * label.height))
            found += [self.all[near[-1]]] if near else []
        inner = self.at(shapely.Point(label.at))
        if found or not inner:
            return list(dict.fromkeys(found))
        text = label.text.upper()
        if inner.children and (phrases.PEDESTAL.search(text) or phrases.OPENING.search(text)):
            near = self._tree.query(label.box, "dwithin", 8 * label.height)
            if children := [self.all[i] for i in sorted(near) if self.all[i].parent is inner]:
                return [min(children, key=lambda child: child.polygon.distance(label.box))]
        return [inner]

    def _beside(self, label: Text) -> list[Region]:
        """The outline that a short note stands just outside; several if they are as near."""
        if label.tips or len(label.text) > 60 or phrases.EVERYWHERE.search(label.text.upper()):
            return []
        near = self._tree.query(label.box, "dwithin", _NOTE_REACH * label.height)
        outer = [self.all[i] for i in sorted(near) if not self.all[i].parent]
        distances = [region.polygon.distance(label.box) for region in outer]
        limit = 1.3 * min(distances, default=0) + label.height
        return [r for r, distance in zip(outer, distances, strict=True) if distance <= limit]

    def _is_about_another(self, sentence: str, region: Region) -> bool:
        """Whether a note on a slab gives the size of a wall, beam or pit that is on it."""
        subject = phrases.of_concrete(sentence)
        if region.parent or _SLAB.search(subject):
            return False
        if _FOOTING.search(subject):
            return region.is_slab
        if re.search(r"\bWALLS?\b", subject):
            # In plan, a wall's thickness is its width.
            return not self.wall
        return bool(_OTHER_MEMBER.search(subject)) and not region.is_footing

    def read_notes(self, sheet: Sheet, labels: Sequence[Text], schedules: Schedules) -> set[Text]:
        """Gives each region the notes in it, led to it or beside it; returns those placed."""
        placed, outside = set(), []
        for label in labels:
            text = label.text.upper()
            sentences = phrases.statements(label.text)
            notes = {each: phrases.concrete_note(each, sheet.metric) for each in sentences}
            scheduled, opening = _mark(label) in schedules.concrete, phrases.OPENING.search(text)
            telling = any(notes.values()) or scheduled or opening or phrases.PEDESTAL.search(text)
            if label.tag or not telling:
                continue
            if opening and len(self._openings.query(shapely.Point(label.at), "within")):
                continue
            where = f"the note at {sheet.place(label.source, label.at)}"
            regions = self._meant_by(label)
            for region in regions:
                if self._give(region, label, notes, where, schedules):
                    placed.add(label)
            if not regions and (scheduled or any("thickness" in each for each in notes.values())):
                outside.append((label, notes, where))
        self._read_attributes(sheet, schedules)
        # A note outside counts only where none inside does; it may be another view's.
        sized = {r for r in self.all if any("thickness" in each.facts for each in r.said)}
        for label, notes, where in outside:
            regions = [region for region in self._beside(label) if region not in sized]
            for region in regions:
                self._give(region, label, notes, where, schedules)
                placed.add(label)
                if len(regions) > 1:
                    message = f"The thickness in {where} may be meant for another outline."
                    doubt = Finding("ambiguous-note", message, "incomplete", "give it a leader")
                    region.said.append(Statement({}, where, (doubt,)))
        return placed

    def read_joints(self, labels: Sequence[Text]) -> None:
        """Parts the outlines that meet at a labelled step or movement joint."""
        for label in (each for each in labels if _PARTING.search(each.text.upper())):
            for place in [*map(shapely.Point, label.tips)] or [label.box]:
                near = self._tree.query(place, "dwithin", _NOTE_REACH * label.height)
                # The largest stays one with its other neighbours.
                for region in [self.all[i] for i in sorted(near) if not self.all[i].parent][1:]:
                    region.apart = True
        for region in self.all:
            region.apart |= words.says(words.PRECAST, region.words)

    def _give(
        self,
        region: Region,
        label: Text,
        notes: dict[str, phrases.Facts],
        where: str,
        schedules: Schedules,
    ) -> bool:
        """Returns whether the label stated anything of this region alone."""
        mark, own, general = _mark(label), False, False
        for sentence, facts in notes.items():
            if not facts:
                continue
            if self._is_about_another(sentence, region):
                general = True
            elif phrases.EVERYWHERE.search(sentence):
                general = True
                region.unless_noted.append(Statement(facts, where))
            else:
                own = True
                region.said.append(Statement(facts, where))
        if not general:
            region.words += f" {label.text.upper()}"
        if mark in schedules.concrete:
            region.words += " PEDESTAL" * (mark in schedules.pedestals)
            region.said += schedules.concrete.rows(mark)
            region.name = mark
        return own

    def _read_attributes(self, sheet: Sheet, schedules: Schedules) -> None:
        owners: dict[Instance, Region] = {}
        for region in reversed(self.all):
            owners |= dict.fromkeys(region.loop.source.within, region)
        for source, point in sheet.labelled:
            block = source.within[0]
            if source.use in ("anchor", "plate") or not (
                found := owners.get(block) or self.at(shapely.Point(point))
            ):
                continue
            statement = tagged(
                block.attributes, sheet.metric, f"the attributes at {sheet.place(source, point)}"
            )
            mark = statement.facts.get("mark", "").upper()
            facts = {key: value for key, value in statement.facts.items() if key in _OF_CONCRETE}
            of_concrete = facts and "diameter" not in statement.facts
            if of_concrete or mark in schedules.concrete or block in owners:
                found.said += [statement._replace(facts=facts), *schedules.concrete.rows(mark)]
                found.name = found.name or mark
                found.words += f" {block.name.upper()}" + " PEDESTAL" * (
                    mark in schedules.pedestals
                )

    def _spans(self, cross: shapely.Polygon, outline: shapely.Polygon) -> bool:
        """Whether a cross runs from corner to corner of an outline."""
        short_by = shapely.distance(outline.exterior, shapely.points(cross.exterior.coords)).max()
        return bool(cross.area > 0.55 * outline.area and short_by < self.gap + outline.length / 100)

    def classify(self) -> None:
        crossed = shapely.STRtree([cross.hull for cross in self.outlines.crosses])
        for region in self.all:
            parent, polygon = region.parent, region.polygon
            sized = any(
                each.facts.keys() & {"thickness", "height", "level"} for each in region.said
            )
            hulls = crossed.geometries[crossed.query(polygon.centroid, "within")]
            has_cross = not region.has_embeds and any(self._spans(h, polygon) for h in hulls)
            # A slab within the outline of its foundations does not stand on them.
            on_footing = parent and parent.is_footing and region.has_embeds and not region.is_slab
            if has_cross and (parent or region.loop.loose) and not sized:
                region.kind = "opening"
            elif not parent or parent.kind == "opening":
                standing = phrases.PEDESTAL.search(region.words) and not region.children
                region.kind = (
                    "pedestal" if region.loop.source.use == "pedestal" or standing else "slab"
                )
            elif phrases.OPENING.search(region.words) and not (sized and region.has_embeds):
                region.kind = "opening"
            elif (
                region.loop.source.use == "pedestal"
                or phrases.PEDESTAL.search(region.words)
                or on_footing
            ):
                region.kind = "pedestal"
            elif sized or (region.has_embeds and region.is_slab and not parent.is_slab):
                region.kind = "zone"
            elif region.has_embeds:
                region.kind, region.unexplained = "pedestal", True
            else:
                region.kind = "opening"

    def without_openings(self, shape: shapely.Geometry) -> shapely.Geometry:
        found = self._openings.geometries[self._openings.query(shape, "intersects")]
        return shape - shapely.union_all(found) if len(found) else shape
