"""Decides what each section cuts through, and holds what it shows against the notes."""

import math
import re
from collections.abc import Callable, Mapping, Sequence

import shapely

from bimcheck.findings import Finding, OtherReading, doubt
from bimcheck.model.words import mark_key
from bimcheck.units import INCH

from .callouts import appearance
from .concrete_notes import GeneralNote, notes_for_region
from .drawn_embeds import DrawnEmbed
from .drawn_sections import Profile, Section
from .layout import Layout, Text
from .regions import Region
from .statements import MergedFacts, Statement, merge, values_agree, without_keys

# A profile is as wide as an outline in plan within this share.
_WIDTH_TOLERANCE = 0.01
# A stud's depth is less than its length by no more than this, for its head and its burn-off.
_MAX_STUD_LOSS = 0.75 * INCH

# `SECTION A-A`, `SECTION 3`
_SECTION_NAME = re.compile(r"\bSECT(?:ION|\.)? ([A-Z]|\d{1,2})\b")
# `F2`, `EP-1`
_MARK = re.compile(r"\b[A-Z]{1,4}-?\d+[A-Z]?\b")
# `GRADE BEAM SECTION`
_OTHER_MEMBER = re.compile(r"\b(WALL|BEAM|CURB|STAIR|TRENCH|PIT|SUMP|JOINT)S?\b")
# `TYPICAL SECTION`
_TYPICAL = re.compile(r"\bTYP")

_CURE = "make the drawing say one thing, or list the title under [dxf] in ignore_titles"


class Sections:
    """Gives the plan's concrete and embeds what the sections show of them."""

    def __init__(self, layout: Layout, sections: Sequence[Section], labels: Sequence[Text]) -> None:
        self._layout = layout
        self._sections = sections
        self._labels = labels
        self._of_embed: dict[DrawnEmbed, list[tuple[Section, bool]]] = {}

    def without_own(self, labels: Sequence[Text]) -> list[Text]:
        """The labels, less the callouts of each section that was matched to an embed."""
        matched = (section for matches in self._of_embed.values() for section, _ in matches)
        own = {label for section in matched for label in section.callouts}
        return [label for label in labels if label not in own]

    def details(self, embeds: Sequence[DrawnEmbed]) -> dict[DrawnEmbed, Text]:
        """What looks like an embed in a section through anchors, with that section's title."""
        return {
            embed: section.figure.title.label
            for section in self._sections
            if section.has_rods and section.figure.title and not section.figure.diameters
            for embed in embeds
            if section.figure.box.intersects(embed.shape)
        }

    def add_thicknesses(self, regions: Sequence[Region], notes: Sequence[GeneralNote]) -> None:
        """Adds statements to the classified regions of a plan."""
        if not self._sections:
            return
        drawn = shapely.union_all([section.figure.box for section in self._sections])
        noted = {
            region: _noted_thickness(region, notes)
            for region in regions
            if region.kind != "opening" and not drawn.contains(region.polygon)
        }
        for section in self._sections:
            self._add_section(section, noted)

    def _add_section(self, section: Section, noted: Mapping[Region, Statement | None]) -> None:
        named = self._named_regions(section, list(noted))
        for profile in section.profiles:
            cut, is_certain = _regions_cut(section, profile, named, list(noted))
            # A section that may be of several outlines is of the one that it agrees with.
            if is_certain or not any(_shows(profile, noted[region]) for region in cut):
                for region in cut:
                    self._add_thickness(region, noted[region], section, profile, is_certain)

    def _named_regions(self, section: Section, regions: Sequence[Region]) -> list[Region]:
        """The regions whose mark is in a section's title, or that lie between its two letters."""
        marks = _marks(section)
        if marked := [each for each in regions if mark_key(each.mark) in marks]:
            return marked
        line = self._cutting_line(section)
        return [region for region in regions if region.polygon.intersects(line)]

    def _cutting_line(self, section: Section) -> shapely.LineString:
        """The line between a section's two letters on the plan. Empty unless there are two."""
        name = _SECTION_NAME.search(section.figure.heading)
        letters = [
            label.box.centroid
            for label in self._labels
            if name and label.text == name[1] and "GRID" not in label.source.layer.upper()
        ]
        return shapely.LineString(letters if len(letters) == 2 else [])

    def _add_thickness(
        self,
        region: Region,
        noted: Statement | None,
        section: Section,
        profile: Profile,
        is_certain: bool,
    ) -> None:
        shown = profile.thicknesses[0]
        rules = is_certain and profile.is_dimensioned
        if noted is None:
            if rules:
                region.statements.append(Statement({"thickness": shown}, section.where))
        elif rules and shown < noted.facts["thickness"] and not _shows(profile, noted):
            # Side by side, the two are a contradiction, and the lesser counts.
            region.statements += [noted, Statement({"thickness": shown}, section.where)]
        elif not _shows(profile, noted) and (is_certain or shown < noted.facts["thickness"]):
            finding = self._differs("thickness", shown, section, noted.facts["thickness"], noted)
            region.statements.append(Statement({}, section.where, (finding,)))

    def _differs(
        self, key: str, shown: float, section: Section, value: float, noted: Statement
    ) -> Finding:
        show = self._layout.show
        message = (
            f"Its {key} is {show(value)} by {noted.where}, but {section.where} shows {show(shown)}."
        )
        reading = OtherReading(f"With the section's {key}", settings=((key, shown),))
        return doubt("section-differs", message, _CURE, reading)

    def match_embeds(
        self,
        hosts: Mapping[DrawnEmbed, Region | None],
        describe: Callable[[DrawnEmbed], MergedFacts],
    ) -> None:
        """Finds the embeds that each section may show, and whether it surely does."""
        for section in self._sections:
            if not section.statements:
                continue
            stated = {embed: describe(embed) for embed in hosts if embed.anchors}
            embeds = _embeds_named(section, stated)
            is_certain = bool(embeds)
            if not embeds:
                cut = self._embeds_cut(section, {embed: hosts[embed] for embed in stated})
                embeds, is_certain = _embeds_shown(section, {embed: stated[embed] for embed in cut})
            for embed in embeds:
                self._of_embed.setdefault(embed, []).append((section, is_certain))

    def _embeds_cut(
        self, section: Section, hosts: Mapping[DrawnEmbed, Region | None]
    ) -> list[DrawnEmbed]:
        regions = list(filter(None, dict.fromkeys(hosts.values())))
        widths = [each for each in regions if any(_is_as_wide(p, each) for p in section.profiles)]
        cut = self._named_regions(section, regions) or widths or regions
        return [embed for embed, host in hosts.items() if host in cut]

    def complete(self, embed: DrawnEmbed, stated: MergedFacts) -> MergedFacts:
        """Fills the gaps in what is stated of an embed, and doubts a depth that differs."""
        matches = self._of_embed.get(embed, [])
        depth = _depth(stated)
        _fill(stated, [section for section, is_certain in matches if is_certain])
        if depth:
            for section, is_certain in matches:
                self._compare_depth(stated, depth, section, is_certain)
        return stated

    def _compare_depth(
        self, stated: MergedFacts, depth: float, section: Section, is_certain: bool
    ) -> None:
        key = next(key for key in ("hef", "embedment", "length") if key in stated.facts)
        shown = _depth(merge(section.statements))
        is_comparable = is_certain and key != "length"
        if shown and not values_agree(shown, depth) and (is_comparable or shown < depth):
            noted = Statement({}, stated.sources[key])
            stated.findings.append(self._differs("hef", shown, section, depth, noted))


def _fill(stated: MergedFacts, sections: Sequence[Section]) -> None:
    """Adds what the sections state and nothing else does."""
    filling = merge(each for section in sections for each in section.statements)
    left_out = {"mark", *stated.facts}
    if _depth(stated):
        left_out |= {"hef", "embedment"}
    else:
        stated.findings.extend(filling.findings)
    for key, value in without_keys(filling.facts, left_out).items():
        stated.facts[key] = value
        stated.sources[key] = filling.sources[key]


def _embeds_named(section: Section, stated: Mapping[DrawnEmbed, MergedFacts]) -> list[DrawnEmbed]:
    marks = _marks(section)
    return [each for each in stated if mark_key(stated[each].facts.get("mark", "")) in marks]


def _embeds_shown(
    section: Section, cut: Mapping[DrawnEmbed, MergedFacts]
) -> tuple[list[DrawnEmbed], bool]:
    """Of the embeds in the concrete cut, those that it may show, and whether it surely does."""
    kinds = {(appearance(embed), stated.facts.get("mark")) for embed, stated in cut.items()}
    shown = _depth(merge(section.statements))
    agreeing = {embed for embed in cut if shown and values_agree(_depth(cut[embed]), shown)}
    # If it agrees with one embed, it says nothing against the depth of another.
    embeds = [each for each in cut if not agreeing or each in agreeing or not _depth(cut[each])]
    return embeds, len(kinds) == 1 and not _names_other(section)


def _marks(section: Section) -> set[str]:
    """The keys of the marks in a section's title and its callouts."""
    texts = [section.figure.heading, *(label.text.upper() for label in section.callouts)]
    return {mark_key(mark) for text in texts for mark in _MARK.findall(text)}


def _names_other(section: Section) -> bool:
    """Whether a title names a mark or a member, and so is not for just any anchors."""
    heading = section.figure.heading
    return bool(_MARK.search(heading) or _OTHER_MEMBER.search(heading))


def _depth(stated: MergedFacts) -> float | None:
    """The stated depth, or the least that a stud's length gives. None if there is neither."""
    facts = stated.facts
    depth: float | None = facts.get("hef", facts.get("embedment"))
    if depth is None and facts.get("kind") == "headed-stud" and "length" in facts:
        return float(facts["length"] - _MAX_STUD_LOSS)
    return depth


def _noted_thickness(region: Region, notes: Sequence[GeneralNote]) -> Statement | None:
    facts, sources, _ = merge(region.statements, notes_for_region(region, notes, False))
    for key in ("height", "thickness") if region.kind == "pedestal" else ("thickness",):
        if key in facts:
            return Statement({"thickness": facts[key]}, sources[key])
    return None


def _shows(profile: Profile, noted: Statement | None) -> bool:
    if noted is None:
        return False
    return any(values_agree(each, noted.facts["thickness"]) for each in profile.thicknesses)


def _is_as_wide(profile: Profile, region: Region) -> bool:
    corners = shapely.get_coordinates(shapely.oriented_envelope(region.polygon))
    sides = (math.dist(corners[0], corners[1]), math.dist(corners[1], corners[2]))
    return any(math.isclose(side, profile.width, rel_tol=_WIDTH_TOLERANCE) for side in sides)


def _regions_cut(
    section: Section, profile: Profile, named: Sequence[Region], regions: Sequence[Region]
) -> tuple[list[Region], bool]:
    """The regions that a profile may show, and whether it surely shows them all."""
    heading = section.figure.heading
    is_for_others = not named and _names_other(section)
    if as_wide := [region for region in named or regions if _is_as_wide(profile, region)]:
        is_clear = any((named, len(as_wide) == 1, _TYPICAL.search(heading)))
        return as_wide, is_clear and not is_for_others
    if not named and _is_of_other_member(heading):
        return [], False
    # A section that is broken off at its sides shows no width.
    alike, is_only_one = _regions_alike(profile, named or regions)
    return alike, all((is_only_one, len(section.profiles) == 1, not is_for_others))


def _is_of_other_member(heading: str) -> bool:
    return bool(_OTHER_MEMBER.search(heading)) and "SLAB" not in heading


def _regions_alike(profile: Profile, regions: Sequence[Region]) -> tuple[list[Region], bool]:
    """The regions on a profile's layer or else of its kind, and whether the layer has just one."""
    is_pedestal = profile.source.use == "pedestal"
    alike = [region for region in regions if (region.kind == "pedestal") == is_pedestal]
    on_layer = [region for region in alike if region.loop.source.layer == profile.source.layer]
    return on_layer or alike, len(on_layer) == 1
