"""Reads the thickness of the concrete and the depth of the anchors off each section."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from . import phrases
from .figures import Figure
from .layout import Layout, Source, Stroke, Text
from .options import CONCRETE_USES
from .phrase_parts import LENGTH
from .scale import LinearDimension
from .statements import Statement

# In mm. Points this close in y are at one level.
_LEVEL_TOLERANCE = 2.0
# A dimension starts within this share of a section's perimeter from it.
_DIMENSION_REACH = 0.1

# `SECTION A-A`, `TYPICAL FOOTING DETAIL`
_SECTION = re.compile(r"\b(SECTION|SECT|DETAIL|DTL)\b")
# `N.T.S.`
_NOT_TO_SCALE = re.compile(r"\bN\.?T\.?S\b|NOT TO SCALE")
# `HEF`, `H_EF`, `EFF. EMBED`
_HEF = re.compile(r"\bH_?EF\b|\bEFF")
# `EMBED`, `EMB.`
_EMBEDMENT = re.compile(r"\bEMB")
# `PROJ.`, `CLR`: dimensions of something else
_OTHER_DIMENSION = re.compile(r"PROJ|CLR|CLEAR|COVER|THREAD|GROUT|SLEEVE|LAP")
# The first length in a dimension's text.
_LENGTH = re.compile(LENGTH)


class Profile(NamedTuple):
    """One outline of concrete in a section. Its lengths are in mm."""

    source: Source
    width: float
    # Each thickness that it shows, least first.
    thicknesses: tuple[float, ...]
    # Whether it has one thickness, and a dimension gives that.
    is_dimensioned: bool


class Section(NamedTuple):
    """A view that cuts through concrete."""

    figure: Figure
    # The words by which a message refers to it.
    where: str
    profiles: list[Profile]
    # Whether it shows an anchor from the side.
    has_rods: bool
    # What its dimensions and its callouts state of the anchors, and those callouts.
    statements: list[Statement]
    callouts: list[Text]


class _Height(NamedTuple):
    """A vertical dimension, in mm."""

    low: float
    high: float
    length: float
    wording: str


def find_sections(
    layout: Layout,
    figures: Sequence[Figure],
    dimensions: Sequence[LinearDimension],
    labels: Sequence[Text],
) -> Iterator[Section]:
    """The figures that are titled as sections, and show concrete but no anchor end on."""
    for figure in figures:
        if not (figure.title and figure.owns_title and _is_section_title(figure.heading)):
            continue
        if section := _section(layout, figure, figure.title.label, dimensions, labels):
            yield section


def _is_section_title(heading: str) -> bool:
    return bool(_SECTION.search(heading)) and "PLAN" not in heading


def _section(
    layout: Layout,
    figure: Figure,
    title: Text,
    dimensions: Sequence[LinearDimension],
    labels: Sequence[Text],
) -> Section | None:
    concrete = [each for each in figure.strokes if each.source.use in CONCRETE_USES]
    levels = _levels(concrete)
    has_rods = any(_is_rod(each, levels) for each in figure.steel)
    if not levels or (figure.diameters and not has_rods):
        return None
    where = f"'{title.one_line}' ({layout.place(title.source, title.at)})"
    heights = list(_heights(layout, figure, dimensions))
    callouts = _callouts(figure, labels, layout.metric) if has_rods else []
    facts = [dict(phrases.callout(label.text, layout.metric)) for label in callouts]
    facts += filter(None, (_depth(height, levels, figure.steel) for height in heights))
    return Section(
        figure=figure,
        where=where,
        profiles=list(_profiles(concrete, heights, figure.heading)),
        has_rods=has_rods,
        statements=[Statement(each, where) for each in facts],
        callouts=callouts,
    )


def _levels(strokes: Sequence[Stroke]) -> list[float]:
    """The y of each level face among the strokes, from the bottom up."""
    found = sorted(
        float(start[1])
        for stroke in strokes
        for start, end in itertools.pairwise(stroke.points)
        if not stroke.arc and abs(start[1] - end[1]) < _LEVEL_TOLERANCE < abs(start[0] - end[0])
    )
    steps = itertools.pairwise(found)
    return found[:1] + [upper for lower, upper in steps if upper - lower > _LEVEL_TOLERANCE]


def _is_at(y: float, levels: Sequence[float]) -> bool:
    return any(abs(y - level) <= _LEVEL_TOLERANCE for level in levels)


def _is_rod(stroke: Stroke, levels: Sequence[float]) -> bool:
    """Whether a stroke is slender, and runs down into the concrete from one of its faces."""
    width, height = np.ptp(stroke.points, axis=0)
    low = stroke.points[:, 1].min()
    reaches_face = any(low < level <= low + height + _LEVEL_TOLERANCE for level in levels[1:])
    return bool(reaches_face and height > 2 * width)


def _heights(
    layout: Layout, figure: Figure, dimensions: Sequence[LinearDimension]
) -> Iterator[_Height]:
    reach = _DIMENSION_REACH * figure.box.length
    for dimension in dimensions:
        ends = dimension.ends_in_mm(layout.unit_mm)
        low, high = sorted(y for _, y in ends)
        drawn = dimension.measured * layout.unit_mm
        is_vertical = abs(high - low - drawn) <= _LEVEL_TOLERANCE
        if not is_vertical or not shapely.dwithin(figure.box, shapely.points(ends), reach).all():
            continue
        # Text that is typed over rules, as a section is often not drawn to size.
        written = _LENGTH.search(dimension.wording)
        if not dimension.typed_over:
            yield _Height(low, high, drawn, dimension.wording)
        elif written and (length := phrases.length(written[0], layout.metric)):
            yield _Height(low, high, length, dimension.wording)


def _profiles(
    concrete: Sequence[Stroke], heights: Sequence[_Height], heading: str
) -> Iterator[Profile]:
    """A profile for each closed outline, and one for all the loose lines."""
    outlines = [[stroke] for stroke in concrete if stroke.closed]
    outlines.append([stroke for stroke in concrete if not stroke.closed])
    return filter(None, (_profile(strokes, heights, heading) for strokes in outlines))


def _profile(strokes: Sequence[Stroke], heights: Sequence[_Height], heading: str) -> Profile | None:
    levels = _levels(strokes)
    given = {
        round(height.length, 3)
        for height in heights
        if _is_at(height.low, levels) and _is_at(height.high, levels)
    }
    if len(levels) < 2 or (not given and _NOT_TO_SCALE.search(heading)):
        return None
    return Profile(
        source=strokes[0].source,
        width=float(np.ptp(np.concatenate([each.points[:, 0] for each in strokes]))),
        thicknesses=tuple(sorted(given or [levels[-1] - levels[0]])),
        is_dimensioned=len(given) == 1 and len(levels) == 2,
    )


def _depth(height: _Height, levels: Sequence[float], steel: Sequence[Stroke]) -> dict[str, float]:
    """The depth that a dimension gives: by its words, or by running from a face to a rod's end."""
    if _HEF.search(height.wording):
        return {"hef": height.length}
    if _EMBEDMENT.search(height.wording):
        return {"embedment": height.length}
    if _OTHER_DIMENSION.search(height.wording) or _is_at(height.low, levels):
        return {}
    if not _is_at(height.high, levels[1:]):
        return {}
    return _depth_to_rod_end(height, steel)


def _depth_to_rod_end(height: _Height, steel: Sequence[Stroke]) -> dict[str, float]:
    spans = [(each.points[:, 1].min(), each.points[:, 1].max()) for each in steel]
    buried = [span for span in spans if span[0] < height.high - _LEVEL_TOLERANCE]
    if not any(_is_at(height.low, span) for span in buried):
        return {}
    # A head bears on its upper side, wherever the dimension ends.
    middle = (height.low + height.high) / 2
    bearing = max([height.low, *(top for _, top in buried if top < middle)])
    return {"embedment": float(height.length - (bearing - height.low))}


def _callouts(figure: Figure, labels: Sequence[Text], metric: bool) -> list[Text]:
    """The labels about anchors whose leaders end in a figure."""
    return [
        label
        for label in labels
        if any(shapely.intersects_xy(figure.box, *tip) for tip in label.tips)
        and phrases.callout(label.text, metric).keys() & {"diameter", "hef", "embedment"}
    ]
