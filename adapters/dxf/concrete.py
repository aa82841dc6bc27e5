"""Turns a drawing's regions into solids."""

import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from bimcheck.findings import Finding
from bimcheck.model import Box, Doubt, Element, Solid, Value
from bimcheck.model.schematic import SCHEMATIC_DEPTH, UNKNOWN_THICKNESS
from bimcheck.model.shapes import ENDLESS, prism_mesh

from . import phrases
from .facts import Settled, Statement, settle
from .items import Sheet, Text
from .regions import Region, Regions

_SUBJECTS = {
    "footing": re.compile(r"FOOT|FTG|FOUNDATION|FND|\bMATS?\b|RAFT"),
    "wall": re.compile(r"WALL"),
    "pedestal": phrases.PEDESTAL,
    "slab": re.compile(r"SLAB|FLOOR|FLOR|S\.?O\.?G"),
    "other": re.compile(r"BEAM|COLUMN|STAIR|PILE|PAVING|CURB"),
}
_NOT_SETTINGS = ("thickness", "height", "level", "lightweight", "varies")
# A pedestal of unknown height is modelled this high.
_STAND_IN_HEIGHT = 2000.0


@dataclass(frozen=True, eq=False)
class Piece:
    region: Region
    top: float
    # None where the thickness is not known.
    bottom: float | None
    settled: Settled


def everywhere(bounds: Sequence[float] = (-1e12, -1e12, 1e12, 1e12)) -> Box:
    return (bounds[0], bounds[1], -ENDLESS, bounds[2], bounds[3], ENDLESS)


def general_notes(
    labels: Sequence[tuple[Sheet, Text]], placed: set[Text], metric: bool
) -> list[tuple[set[str], Statement]]:
    """What is said of the whole sheet's concrete, each with the kinds of member that it names."""
    found = []
    for sheet, label in labels:
        for sentence in phrases.statements(label.text):
            facts = phrases.concrete_note(sentence, metric)
            if not phrases.EVERYWHERE.search(sentence):
                # A strength stated apart from any outline needs no "unless noted".
                facts = (
                    {}
                    if label in placed
                    else {k: v for k, v in facts.items() if k in ("fc", "lightweight")}
                )
            if facts := {
                key: value for key, value in facts.items() if key not in ("level", "height")
            }:
                subjects = {name for name, pattern in _SUBJECTS.items() if pattern.search(sentence)}
                found.append(
                    (
                        subjects,
                        Statement(facts, f"the note at {sheet.place(label.source, label.at)}"),
                    )
                )
    # A note repeated at every footing is weighed once.
    return list({(frozenset(s), repr(n.facts)): (s, n) for s, n in reversed(found)}.values())[::-1]


def _for_region(
    region: Region, notes: Sequence[tuple[set[str], Statement]], wall: bool
) -> list[Statement]:
    layer = region.loop.source.layer.upper()
    own = next((name for name, pattern in _SUBJECTS.items() if pattern.search(layer)), None)
    own = "pedestal" if region.kind == "pedestal" else "wall" if wall else own
    found = []
    for key in ("thickness", "fc", "lightweight"):
        stating = [
            (subjects, note._replace(facts={key: note.facts[key]}))
            for subjects, note in notes
            if key in note.facts
        ]
        named = [
            note
            for subjects, note in stating
            if own in subjects or (own is None and subjects - {"other", "wall", "pedestal"})
        ]
        unnamed = [
            note
            for subjects, note in stating
            if not subjects and (key != "thickness" or own != "pedestal")
        ]
        # Where the sheet's notes differ, each plan has its own, which stands within it.
        within = [each.facts[key] for each in region.unless_noted if key in each.facts]
        applying = named or unnamed
        found += [note for note in applying if note.facts[key] in within] or applying
    return found


class Builder:
    def __init__(
        self,
        sheet: Sheet,
        file: str,
        regions: Regions,
        notes: Sequence[tuple[set[str], Statement]],
        wall: bool,
    ) -> None:
        self.sheet, self.file, self.regions = sheet, file, regions
        solid = [region for region in regions.all if region.kind != "opening"]
        settled = {
            region: settle(region.said, _for_region(region, notes, wall)) for region in solid
        }
        levels = [
            s.facts["level"] for r, s in settled.items() if "level" in s.facts and not r.parent
        ]
        self.datum = statistics.mode(levels) if levels else None
        self.pieces: dict[Region, Piece] = {}
        self._bases = shapely.STRtree([r.polygon for r in solid if r.kind == "slab"])
        for region in solid:
            self.pieces[region] = self._piece(region, settled[region])

    def _piece(self, region: Region, settled: Settled) -> Piece:
        facts, under = settled.facts, self.pieces.get(region.parent) if region.parent else None
        level = facts["level"] - self.datum if "level" in facts and self.datum is not None else None
        thickness = facts.get("thickness", facts.get("height"))
        if "varies" in facts:
            thickness = None
        if region.kind == "pedestal" and under:
            risen = level - under.top if level is not None and level > under.top else None
            height = facts.get("height", risen or thickness)
            return Piece(
                region,
                under.top + (height or _STAND_IN_HEIGHT),
                under.top if height else None,
                settled,
            )
        top = level if level is not None else under.top if under else 0.0
        if region.kind == "pedestal" and level is None and self._overhangs(region):
            top = facts.get("height", thickness) or _STAND_IN_HEIGHT
        return Piece(region, top, top - thickness if thickness else None, settled)

    def _overhangs(self, region: Region) -> bool:
        return bool(len(self._bases.query(region.polygon.buffer(-self.regions.gap), "overlaps")))

    def _place(self, region: Region) -> str:
        return self.sheet.place(region.loop.source, region.polygon.exterior.coords[0])

    def _unit(self, piece: Piece) -> str:
        """Pieces of one unit are one body where they touch.

        A zone whose level is not known may be a pad or a recess, so its outline is an edge. So is
        the line between an outline that has a level and one that has none.
        """
        region, levelled = piece.region, "level" in piece.settled.facts
        if region.apart or (
            region.kind == "zone" and not levelled and "THICKEN" not in region.words
        ):
            return f"{region.loop.source.handle} {region.polygon.bounds}"
        if region.parent in self.pieces:
            return self._unit(self.pieces[region.parent])
        return "" if levelled or self.datum is None else "no level"

    def _element(self, piece: Piece, number: int) -> Element:
        region, (facts, sources, findings) = piece.region, piece.settled
        settings = {
            key: Value(value, "model", sources[key])
            for key, value in facts.items()
            if key not in _NOT_SETTINGS
        }
        under = (
            self.pieces.get(region.parent) if region.parent and region.kind == "pedestal" else None
        )
        if under and "fc" not in facts and "fc" in under.settled.facts and not region.said:
            settings["fc"] = Value(under.settled.facts["fc"], "assumed", "")
        if "lightweight" in facts:
            settings.setdefault("lambda_", Value(0.75, "assumed", sources["lightweight"]))
        if piece.bottom is None:
            source = f"no note gives it for the outline with {self._place(region)}"
            settings["thickness"] = Value(UNKNOWN_THICKNESS["thickness"].value, "assumed", source)
        elif under and under.bottom is None:
            settings["thickness"] = Value(
                piece.top - piece.bottom, "model", "the pedestal's height"
            )
        findings = list(findings)
        if region.unexplained:
            message = f"The outline with {self._place(region)} may be a pedestal or an opening."
            findings.append(
                Finding(
                    "ambiguous-outline", message, "incomplete", "label it PEDESTAL, with its height"
                )
            )
        name = region.name or f"{region.loop.source.layer} {region.loop.source.handle}"
        return Element(
            f"{region.loop.source.handle}/{number}",
            self.file,
            region.kind,
            name,
            mark=region.name,
            settings=settings,
            findings=tuple(findings),
        )

    def solids(self) -> list[Solid]:
        solids = []
        for number, (region, piece) in enumerate(self.pieces.items()):
            cut = [child.polygon for child in region.children if child.kind != "pedestal"]
            shape = self.regions.without_openings(
                region.polygon - shapely.union_all(cut) if cut else region.polygon
            )
            element = self._element(piece, number)
            bottom = piece.top - SCHEMATIC_DEPTH if piece.bottom is None else piece.bottom
            if region.kind == "pedestal" and region.parent in self.pieces:
                bottom = self.pieces[region.parent].top
            unit = self._unit(piece)
            solids += [
                Solid(element, *prism_mesh(part, bottom, piece.top), unit)
                for part in shapely.get_parts(shape)
                if part.area > 1
            ]
        return solids

    def doubts(self) -> list[Doubt]:
        doubts = []
        for end in self.regions.outlines.ends:
            message = f"An outline does not close: {self.sheet.place(end.source, end.at)}."
            finding = Finding(
                "open-outline",
                message,
                "incomplete",
                "close it, or move the lines to another layer",
            )
            doubts.append(Doubt(everywhere(end.lines.bounds), finding))
        slabs = [piece for piece in self.pieces.values() if piece.region.kind == "slab"]
        known = shapely.STRtree(
            [piece.region.polygon for piece in slabs if piece.bottom is not None]
        )
        for piece in (piece for piece in slabs if piece.bottom is None):
            for other in known.geometries[known.query(piece.region.polygon, "dwithin", 3.0)]:
                message = (
                    f"The neighbouring outline with {self._place(piece.region)} has no thickness."
                )
                finding = Finding(
                    "ambiguous-outline",
                    message,
                    "incomplete",
                    "note its thickness, or cross it if it is an opening",
                )
                doubts.append(
                    Doubt(everywhere((other & piece.region.polygon.buffer(4.0)).bounds), finding)
                )
        return doubts
