"""Turns a drawing's regions into solids."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import shapely

from bimcheck.findings import Finding
from bimcheck.model import Doubt, Element, Solid, Value
from bimcheck.model.schematic import SCHEMATIC_DEPTH, UNKNOWN_THICKNESS
from bimcheck.model.shapes import ENDLESS, prism_mesh

from .concrete_notes import GeneralNote, notes_for_region
from .layout import Layout
from .regions import Region, Regions
from .spatial import has_match
from .statements import MergedFacts, merge, without_keys

# Facts that shape the solid, and are not passed on as settings.
_SHAPE_KEYS = ("thickness", "height", "level", "lightweight", "varies")
# In mm. A pedestal of unknown height is modelled this high.
_ASSUMED_PEDESTAL_HEIGHT = 2000.0
# λ for all-lightweight concrete, the lesser of the two that the code gives.
_LIGHTWEIGHT_LAMBDA = 0.75
# In mm². A smaller part is a sliver that cutting has left.
_MIN_AREA = 1
# In mm: slabs this close adjoin, and the doubt about one reaches a little further into the other.
_ADJOINING_DISTANCE = 3.0
_ADJOINING_STRIP = 4.0


@dataclass(frozen=True, eq=False)
class ConcretePiece:
    """A region of concrete with the levels of its two faces, in mm."""

    region: Region
    top: float
    # None where the thickness is not known.
    bottom: float | None
    stated: MergedFacts

    @property
    def modelled_bottom(self) -> float:
        """The level of its underside in the model, even where its thickness is not known."""
        if self.bottom is None:
            return self.top - SCHEMATIC_DEPTH
        return self.bottom


def doubt_within(bounds: Sequence[float], finding: Finding) -> Doubt:
    """A doubt about all concrete, at any level, within some bounds in plan."""
    x_min, y_min, x_max, y_max = bounds
    return Doubt(box=(x_min, y_min, -ENDLESS, x_max, y_max, ENDLESS), finding=finding)


class ConcreteBuilder:
    """Gives each classified region its levels, and makes the model's solids of them."""

    def __init__(
        self,
        layout: Layout,
        file: str,
        regions: Regions,
        notes: Sequence[GeneralNote],
        is_elevation: bool,
    ) -> None:
        self._layout = layout
        self._file = file
        self._regions = regions
        stated = {
            region: merge(region.statements, notes_for_region(region, notes, is_elevation))
            for region in regions.all
            if region.kind != "opening"
        }
        self._datum = _commonest_level(stated)
        self._slabs = shapely.STRtree([each.polygon for each in stated if each.kind == "slab"])
        self.pieces: dict[Region, ConcretePiece] = {}
        # The largest come first, so each piece finds the one round it already made.
        for region, facts in stated.items():
            self.pieces[region] = self._piece(region, facts)

    def _parent(self, region: Region) -> ConcretePiece | None:
        """The piece round a region. None if there is none, or only an opening."""
        return self.pieces.get(region.parent) if region.parent else None

    def _base(self, region: Region) -> ConcretePiece | None:
        """The piece that a pedestal stands on. None for any other kind of region."""
        return self._parent(region) if region.kind == "pedestal" else None

    def _level(self, stated: MergedFacts) -> float | None:
        """A stated level as a height above the datum. None if either is missing."""
        if "level" not in stated.facts or self._datum is None:
            return None
        return float(stated.facts["level"] - self._datum)

    def _piece(self, region: Region, stated: MergedFacts) -> ConcretePiece:
        if base := self._base(region):
            height = self._pedestal_height(stated, base)
            top = base.top + (height or _ASSUMED_PEDESTAL_HEIGHT)
            bottom = base.top if height else None
        else:
            top = self._top(region, stated)
            thickness = _thickness(stated)
            bottom = top - thickness if thickness else None
        return ConcretePiece(region=region, top=top, bottom=bottom, stated=stated)

    def _pedestal_height(self, stated: MergedFacts, base: ConcretePiece) -> float | None:
        if "height" in stated.facts:
            return float(stated.facts["height"])
        level = self._level(stated)
        if level is not None and level > base.top:
            return level - base.top
        return _thickness(stated)

    def _top(self, region: Region, stated: MergedFacts) -> float:
        """The level of the top of a region that is not a pedestal wholly on other concrete."""
        level = self._level(stated)
        if level is not None:
            return level
        if region.kind == "pedestal" and self._overhangs_slab(region):
            return stated.facts.get("height", _thickness(stated)) or _ASSUMED_PEDESTAL_HEIGHT
        if parent := self._parent(region):
            return parent.top
        return 0.0

    def _overhangs_slab(self, region: Region) -> bool:
        return has_match(self._slabs, region.polygon.buffer(-self._regions.gap), "overlaps")

    def _place(self, region: Region) -> str:
        return self._layout.place(region.loop.source, region.polygon.exterior.coords[0])

    def solids(self) -> list[Solid]:
        """The concrete, with its openings cut out."""
        solids = []
        for number, (region, piece) in enumerate(self.pieces.items()):
            element = self._element(piece, number)
            base = self._base(region)
            bottom = base.top if base else piece.modelled_bottom
            unit = self._casting_unit(piece)
            for part in shapely.get_parts(self._plan_shape(region)):
                if part.area > _MIN_AREA:
                    solids.append(Solid(element, *prism_mesh(part, bottom, piece.top), unit=unit))
        return solids

    def _plan_shape(self, region: Region) -> shapely.Geometry:
        shape = region.polygon
        if cut_out := [child.polygon for child in region.children if child.kind != "pedestal"]:
            shape = shape - shapely.union_all(cut_out)
        return self._regions.without_openings(shape)

    def _casting_unit(self, piece: ConcretePiece) -> str:
        """A name that is equal for pieces that are one body where they touch.

        A zone whose level is not known may be a pad or a recess, so its outline is an edge. So is
        the line between an outline that has a level and one that has none.
        """
        region = piece.region
        has_level = "level" in piece.stated.facts
        may_step = region.kind == "zone" and not has_level and "THICKEN" not in region.words
        if region.is_separate or may_step:
            return f"{region.loop.source.handle} {region.polygon.bounds}"
        if parent := self._parent(region):
            return self._casting_unit(parent)
        if has_level or self._datum is None:
            return ""
        return "no level"

    def _element(self, piece: ConcretePiece, number: int) -> Element:
        region = piece.region
        source = region.loop.source
        findings = list(piece.stated.findings)
        if region.is_unexplained:
            message = f"The outline with {self._place(region)} may be a pedestal or an opening."
            advice = "label it PEDESTAL, with its height"
            findings.append(Finding("ambiguous-outline", message, "incomplete", advice))
        return Element(
            id=f"{source.handle}/{number}",
            file=self._file,
            category=region.kind,
            name=region.mark or f"{source.layer} {source.handle}",
            mark=region.mark,
            settings=self._settings(piece),
            findings=tuple(findings),
        )

    def _settings(self, piece: ConcretePiece) -> dict[str, Value]:
        region = piece.region
        facts, sources, _ = piece.stated
        settings = {
            key: Value(value, "model", sources[key])
            for key, value in without_keys(facts, _SHAPE_KEYS).items()
        }
        base = self._base(region)
        if base and not region.statements and "fc" in base.stated.facts:
            settings.setdefault("fc", Value(base.stated.facts["fc"], "assumed", ""))
        if "lightweight" in facts:
            assumed = Value(_LIGHTWEIGHT_LAMBDA, "assumed", sources["lightweight"])
            settings.setdefault("lambda_", assumed)
        if piece.bottom is None:
            source = f"no note gives it for the outline with {self._place(region)}"
            settings["thickness"] = Value(UNKNOWN_THICKNESS["thickness"].value, "assumed", source)
        elif base and base.bottom is None:
            height = piece.top - piece.bottom
            settings["thickness"] = Value(height, "model", "the pedestal's height")
        return settings

    def doubts(self) -> Iterator[Doubt]:
        """Where an outline does not close, and where a slab adjoins one of unknown thickness."""
        for chain in self._regions.outlines.open_chains:
            message = f"An outline does not close: {self._layout.place(chain.source, chain.at)}."
            advice = "close it, or move the lines to another layer"
            finding = Finding("open-outline", message, "incomplete", advice)
            yield doubt_within(chain.lines.bounds, finding)
        slabs = [piece for piece in self.pieces.values() if piece.region.kind == "slab"]
        known = shapely.STRtree([each.region.polygon for each in slabs if each.bottom is not None])
        for slab in slabs:
            if slab.bottom is None:
                yield from self._doubts_beside(slab.region, known)

    def _doubts_beside(self, region: Region, slabs: shapely.STRtree) -> Iterator[Doubt]:
        message = f"The neighbouring outline with {self._place(region)} has no thickness."
        advice = "note its thickness, or cross it if it is an opening"
        finding = Finding("ambiguous-outline", message, "incomplete", advice)
        for slab in slabs.geometries[slabs.query(region.polygon, "dwithin", _ADJOINING_DISTANCE)]:
            strip = slab & region.polygon.buffer(_ADJOINING_STRIP)
            yield doubt_within(strip.bounds, finding)


def _commonest_level(stated: dict[Region, MergedFacts]) -> float | None:
    """The level that most outer regions state, which becomes z = 0. None if none states one."""
    levels: list[float] = [
        merged.facts["level"]
        for region, merged in stated.items()
        if "level" in merged.facts and not region.parent
    ]
    return statistics.mode(levels) if levels else None


def _thickness(stated: MergedFacts) -> float | None:
    """The stated thickness, or else the height. None if there is neither, or if it varies."""
    if "varies" in stated.facts:
        return None
    thickness: float | None = stated.facts.get("thickness", stated.facts.get("height"))
    return thickness
