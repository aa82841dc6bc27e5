"""Tells the plans from the details and legends that share model space with them."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters

from . import phrases
from .drawn_embeds import DrawnEmbed
from .layout import Text
from .outlines import Outlines
from .spatial import has_match, matching_pairs

# In letters. A longer text is a note.
_MAX_TITLE_LENGTH = 80
# A title stands within this many text heights of its view, plus this share of its perimeter.
_TITLE_REACH = 12.0
_TITLE_REACH_PER_PERIMETER = 0.05
# In text heights. A legend's entries run on a long way below its title.
_LEGEND_REACH = 60.0
# In mm. An embed further than this from any concrete was not meant to lie in it.
_CLEAR_OF_CONCRETE = 1000
# Concrete with more embeds is a plan, whatever title stands beside it.
_MAX_DETAIL_EMBEDS = 2

# `SEE DETAIL`, `DETAIL 3/S-501`
_REFERENCE = re.compile(r"\b(SEE|REFER|PER|FOR|SHALL|SIM|NOTES?)\b|\b\w{1,2} ?/ ?[A-Z]{1,2}-?\d")
# `SECTION A`, `TYPICAL EMBED`
_DETAIL_TITLE = re.compile(
    r"\b(DETAILS?|DET|DTL|SECTION|SECT|LEGEND|KEY|SYMBOLS|SCHEDULE|N\.?T\.?S)\b|^TYPICAL\b"
)
# `FOUNDATION PLAN`
_PLAN_TITLE = re.compile(r"\b(PLAN|LAYOUT|ELEVATION)\b")
# `TOP OF SLAB ELEVATION`, `ELEVATION = 100'-0"`, `ELEVATIONS ARE IN FEET`
_LEVEL = re.compile(
    r"\b(TOP|BOTTOM|[TB]\.?O\.?[A-Z]|FINISH\w*|FLOOR|SLAB|DATUM|GRADE|BEARING)\b.*ELEVATION|\b[TB]/"
    r"|ELEVATIONS? ?([=:+]|-?\d+['.,]\S|\d{3}|ARE\b|IS\b|VARIES)"
)
# Words that outweigh any other in a title: `PLAN DETAIL`, `KEY PLAN`
_SURE_DETAIL_TITLE = re.compile(r"\b(DETAILS?|LEGEND|KEY)\b")
# `EMBED LEGEND`
_LEGEND_TITLE = re.compile(r"LEGEND|SCHEDULE|SYMBOLS")


class Title(NamedTuple):
    """A label that names a view. An elevation places embeds, and so counts as a plan."""

    label: Text
    kind: Literal["plan", "detail"]


class _DrawnView(NamedTuple):
    """Embeds and outlines that touch each other."""

    embeds: list[DrawnEmbed]
    has_concrete: bool
    hull: shapely.Geometry


def find_details(
    embeds: Sequence[DrawnEmbed], outlines: Outlines, labels: Sequence[Text]
) -> dict[DrawnEmbed, Text]:
    """The embeds that only illustrate, each with the title of its detail or legend."""
    titles = list(filter(None, map(as_title, labels)))
    if not embeds or not any(title.kind == "detail" for title in titles):
        return {}
    views = _views(embeds, outlines)
    matcher = _TitleMatcher(views, titles)
    details: dict[DrawnEmbed, Text] = {}
    for index, view in enumerate(views):
        if label := matcher.detail_title(index):
            details |= dict.fromkeys(view.embeds, label)
    # With no placed embed left, a title was more likely given to the wrong view.
    if len(details) == len(embeds) and any(view.has_concrete for view in views):
        return {}
    return details


def as_title(label: Text) -> Title | None:
    """A label as the title of a view, or None if it is no title."""
    text = " ".join(label.text.upper().split("\n")[:2])
    if label.tips or len(text) > _MAX_TITLE_LENGTH or _REFERENCE.search(text):
        return None
    if _SURE_DETAIL_TITLE.search(text):
        return Title(label, "detail")
    if "diameter" in phrases.callout(text, False):
        return None
    if _PLAN_TITLE.search(text):
        return Title(label, "plan")
    if _DETAIL_TITLE.search(text):
        return Title(label, "detail")
    return None


def is_elevation_title(text: str) -> bool:
    """Whether a title in upper case is that of an elevation, and does not just give a level."""
    return "ELEVATION" in text and not _LEVEL.search(text)


def title_reach(label: Text, view: shapely.Geometry) -> float:
    """How far from a view its title may stand."""
    return float(_TITLE_REACH * label.height + _TITLE_REACH_PER_PERIMETER * view.length)


def _views(embeds: Sequence[DrawnEmbed], outlines: Outlines) -> list[_DrawnView]:
    shapes = [embed.shape for embed in embeds]
    shapes += [loop.polygon for loop in outlines.concrete]
    shapes += [chain.lines.convex_hull for chain in outlines.open_chains]
    links = matching_pairs(shapely.STRtree(shapes), shapes, "intersects")
    views = []
    for group in clusters(range(len(shapes)), links):
        view = _DrawnView(
            embeds=[embeds[i] for i in group if i < len(embeds)],
            has_concrete=max(group) >= len(embeds),
            hull=shapely.geometrycollections([shapes[i] for i in group]).convex_hull,
        )
        views.append(view)
    return views


class _TitleMatcher:
    """Decides which views the titles of details belong to."""

    def __init__(self, views: Sequence[_DrawnView], titles: Sequence[Title]) -> None:
        self._views = views
        self._view_tree = shapely.STRtree([view.hull for view in views])
        self._concrete_tree = shapely.STRtree([view.hull for view in views if view.has_concrete])
        self._titles = []
        self._plan_indices = set()
        for title in titles:
            if title.kind == "plan":
                self._plan_indices.add(int(self._view_tree.nearest(title.label.box)))
            elif has_match(self._view_tree, shapely.Point(title.label.at), "within"):
                # A title within a view, such as a section's mark, does not name it.
                continue
            self._titles.append(title)
        self._title_tree = shapely.STRtree([title.label.box for title in self._titles])

    def detail_title(self, index: int) -> Text | None:
        """The title that makes the view with this index a detail, or None if it is no detail."""
        view = self._views[index]
        if not view.embeds or not self._titles:
            return None
        label, kind = self._titles[int(self._title_tree.nearest(view.hull))]
        if kind == "plan":
            return None
        if view.has_concrete:
            is_its_title = self._titles_concrete(label, index)
        else:
            is_its_title = self._titles_lone_embeds(label, view)
        return label if is_its_title else None

    def _titles_lone_embeds(self, label: Text, view: _DrawnView) -> bool:
        to_title = view.hull.distance(label.box)
        if to_title > _LEGEND_REACH * label.height:
            return False
        _, distances = self._concrete_tree.query_nearest(view.hull, return_distance=True)
        to_concrete = distances.min(initial=np.inf)
        return bool(to_title < to_concrete or to_concrete > _CLEAR_OF_CONCRETE)

    def _titles_concrete(self, label: Text, index: int) -> bool:
        view = self._views[index]
        text = label.text.upper()
        if len(view.embeds) > _MAX_DETAIL_EMBEDS or _LEGEND_TITLE.search(text):
            return False
        if index in self._plan_indices or self._view_tree.nearest(label.box) != index:
            return False
        # A section shows no anchors end on, so here the word only marks where one is cut.
        if "SECT" in text and not _SURE_DETAIL_TITLE.search(text) and view.embeds[0].anchors:
            return False
        return bool(view.hull.distance(label.box) <= title_reach(label, view.hull))
