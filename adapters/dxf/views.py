"""Tells the plans from the details and legends that share model space with them."""

import re
from collections.abc import Sequence

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters

from . import phrases
from .items import Text
from .linework import Loop, LooseEnd
from .symbols import Symbol

_NOT_A_TITLE = re.compile(r"\b(SEE|REFER|PER|FOR|SHALL|SIM|NOTES?)\b|\b\w{1,2} ?/ ?[A-Z]{1,2}-?\d")
_DETAIL = re.compile(
    r"\b(DETAILS?|DET|DTL|SECTION|SECT|LEGEND|KEY|SYMBOLS|SCHEDULE|N\.?T\.?S)\b|^TYPICAL\b"
)
_PLAN = re.compile(r"\b(PLAN|LAYOUT|ELEVATION)\b")
_SURELY_DETAIL = re.compile(r"\b(DETAILS?|LEGEND|KEY)\b")
_LIST = re.compile(r"LEGEND|SCHEDULE|SYMBOLS")
# How far a title may stand from its view, in heights of its text.
_REACH, _REACH_OF_LEGEND = 12.0, 60.0


def _is_detail(label: Text) -> bool | None:
    """None for a label that is no title."""
    title = " ".join(label.text.upper().split("\n")[:2])
    if label.tips or len(title) > 80 or _NOT_A_TITLE.search(title):
        return None
    if "diameter" in phrases.callout(title, False) and not _SURELY_DETAIL.search(title):
        return None
    if _PLAN.search(title):
        return bool(_SURELY_DETAIL.search(title))
    return True if _DETAIL.search(title) else None


def _is_section(title: Text) -> bool:
    text = title.text.upper()
    return "SECT" in text and not _SURELY_DETAIL.search(text)


def find_details(
    symbols: Sequence[Symbol],
    loops: Sequence[Loop],
    ends: Sequence[LooseEnd],
    labels: Sequence[Text],
) -> dict[Symbol, Text]:
    """The embeds that only illustrate, each with the title of its view."""
    titles = {label: kind for label in labels if (kind := _is_detail(label)) is not None}
    if not (symbols and any(titles.values())):
        return {}
    shapes = [symbol.shape for symbol in symbols] + [loop.polygon for loop in loops]
    shapes += [end.lines.convex_hull for end in ends]
    links = zip(*shapely.STRtree(shapes).query(shapes, "intersects").tolist(), strict=True)
    views = clusters(range(len(shapes)), links)
    extents = [shapely.geometrycollections([shapes[i] for i in view]).convex_hull for view in views]
    tree, names = shapely.STRtree(extents), list(titles)
    # A title within a view, such as a section's mark, does not name it.
    names = [
        n for n in names if not titles[n] or not len(tree.query(shapely.Point(n.at), "within"))
    ]
    boxes = shapely.STRtree([name.box for name in names])
    plans = {int(tree.nearest(name.box)) for name in names if not titles[name]}
    real = [
        extent for view, extent in zip(views, extents, strict=True) if max(view) >= len(symbols)
    ]
    concrete = shapely.STRtree(real)
    details: dict[Symbol, Text] = {}
    for index, (view, extent) in enumerate(zip(views, extents, strict=True)):
        members = [symbols[i] for i in view if i < len(symbols)]
        if not (members and names):
            continue
        title = names[int(boxes.nearest(extent))]
        distance = extent.distance(title.box)
        if max(view) < len(symbols):
            nearest = concrete.query_nearest(extent, return_distance=True)[1].min(initial=np.inf)
            named = distance <= _REACH_OF_LEGEND * title.height and (
                distance < nearest or nearest > 1000
            )
        else:
            its_own = index not in plans and tree.nearest(title.box) == index
            close = distance <= _REACH * title.height + 0.05 * extent.length
            # A view with many embeds is a plan, whatever stands beside it.
            named = close and its_own and len(members) <= 2
            named = named and not _LIST.search(title.text.upper())
        # A section shows no anchors end on, so there the word only marks where it is cut.
        cut_mark = max(view) >= len(symbols) and _is_section(title) and members[0].spots
        if named and titles[title] and not cut_mark:
            details |= dict.fromkeys(members, title)
    # With no placed embed left, a title was more likely given to the wrong view.
    return details if len(details) < len(symbols) or not real else {}
