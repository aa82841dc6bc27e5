"""Finds the wall elevations on a sheet, by their titles."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bimcheck.findings import doubt
from bimcheck.model import Doubt

from .concrete import doubt_within
from .figures import Figure, is_wall
from .layout import Layout, Stroke
from .views import is_elevation_title

# `PLAN AT ELEVATION 12`
_PLAN = re.compile(r"\bPLAN\b")


def _is_elevation(figure: Figure) -> bool:
    return is_elevation_title(figure.heading) and not _PLAN.search(figure.heading)


def take_walls_for_concrete(layout: Layout, figures: Sequence[Figure]) -> None:
    """In an elevation, the outline on a wall layer is the concrete, unless another outline is."""
    walls: set[Stroke] = set()
    for figure in filter(_is_elevation, figures):
        if figure.steel and not any(each.source.use == "concrete" for each in figure.strokes):
            walls.update(filter(is_wall, figure.strokes))
    for index, stroke in enumerate(layout.strokes):
        if stroke in walls:
            layout.strokes[index] = replace(stroke, source=stroke.source._replace(use="concrete"))


def _placing_anchors(figures: Sequence[Figure]) -> list[Figure]:
    """The figures that show anchors end on, but for details."""
    return [
        figure
        for figure in figures
        if figure.diameters
        and not (figure.owns_title and figure.title and figure.title.kind == "detail")
    ]


def is_sheet_of_elevations(figures: Sequence[Figure]) -> bool:
    """Whether every figure that places anchors is titled as an elevation."""
    placing = _placing_anchors(figures)
    return any(figure.owns_title for figure in placing) and all(map(_is_elevation, placing))


def doubts_among_plans(figures: Sequence[Figure]) -> Iterator[Doubt]:
    """A doubt for each elevation on a sheet that is read as a plan."""
    placing = _placing_anchors(figures)
    titles = {figure.title for figure in placing if figure.owns_title}
    for figure in placing:
        if figure.title in titles and _is_elevation(figure):
            message = (
                f"'{figure.heading}' shares its sheet with a plan, and was read as lying flat: "
                "its y is not up."
            )
            cure = "give it a file of its own, or list its title under [dxf] in ignore_titles"
            yield doubt_within(figure.box.bounds, doubt("elevation-as-plan", message, cure))
