"""What a detailed model has beyond anchors and concrete: attachments, and the panels' bars."""

import random
from collections.abc import Iterator, Sequence

import numpy as np

from bimcheck.model import Array, Point, Ring
from bimcheck.model.shapes import rectangle
from sample_models.builder import Builder, frame
from sample_models.embeds import Design
from sample_models.rebars import Bar, Style, add_bars

BARS_PER_PANEL = 2000
_STYLES: tuple[Style, ...] = ("revit", "tekla", "allplan")

# All in mm. Tubes by width and wall; I sections by depth, width, flange and web.
_TUBES = ((76.2, 6.4), (101.6, 6.4), (101.6, 9.5))
_I_SECTIONS = ((105.7, 103.1, 8.8, 7.1), (127.0, 76.2, 8.3, 5.4))
_ATTACHMENT_LENGTH = 600.0
_COVER = 50.0
_MAT_BAR = 20.0
_MAT_SPACING = 200.0
_LAP = 900.0
_U_BAR = 12.0
_U_SPACING = 100.0
_U_LEG = 600.0
_LINK = 10.0
_LINK_TAIL = 90.0
# No link is set this near the middle of an embedment. The mats are not moved, so some clash.
_CLEAR_OF_LINKS = 250.0

# Bars of one shape, with their name and their places in the panel.
_Group = tuple[str, Bar, list[Array]]


def _i_section(depth: float, width: float, flange: float, web: float) -> Ring:
    x, y, inner = depth / 2, width / 2, depth / 2 - flange
    half = [(inner, -web / 2), (inner, -y), (x, -y), (x, y), (inner, y), (inner, web / 2)]
    return (*half, *((-u, -v) for u, v in half))


def add_attachment(b: Builder, design: Design, at: Array, storey: str, rng: random.Random) -> None:
    """Stands a tube or an I section on an embedment's plate."""
    levels = (design.top, design.top + _ATTACHMENT_LENGTH)
    if rng.random() < 0.5:
        width, wall = rng.choice(_TUBES)
        inside = rectangle(width - 2 * wall, width - 2 * wall)
        body = b.prism(rectangle(width, width), *levels, [inside])
    else:
        body = b.prism(_i_section(*rng.choice(_I_SECTIONS)), *levels)
    b.element("IfcMember", "Support", [body], at, "ASTM A36", storey=storey)


def _stations(length: float, spacing: float) -> list[float]:
    """Places at a spacing along a length, within its cover and about its middle."""
    count = int((length - 3 * _COVER) // spacing) + 1
    return [(index - (count - 1) / 2) * spacing for index in range(count)]


def _mats(size: Point, thickness: float) -> Iterator[_Group]:
    """Bars both ways at both faces, each run in two lengths that lap side by side."""
    for layer, (run, across) in enumerate((size, size[::-1])):
        depth = _COVER + (layer + 0.5) * _MAT_BAR
        bar = Bar([(-_LAP / 2, 0, 0), (run / 2 - _COVER, 0, 0)], _MAT_BAR)
        for level in (-depth, depth - thickness):
            for end in (0, 1):
                turn = frame(turn=90 * layer + 180 * end)
                offsets = _stations(across, _MAT_SPACING)
                yield "Mat", bar, [turn @ frame((0, y + _MAT_BAR / 2, level)) for y in offsets]


def _edge_bars(size: Point, thickness: float) -> Iterator[_Group]:
    """At each edge, U-bars with a straight bar in each of their corners."""
    top = -_COVER - 2 * _MAT_BAR - _U_BAR / 2
    bottom = -thickness - top
    corners = [(-_U_LEG, 0, top), (0, 0, top), (0, 0, bottom), (-_U_LEG, 0, bottom)]
    u_bar = Bar(corners, _U_BAR, bend_radius=2.5 * _U_BAR)
    for side in range(4):
        to_edge, length = size[::-1] if side % 2 else size
        edge = frame(turn=90 * side) @ frame((to_edge / 2 - _COVER, 0, 0))
        yield "U-bar", u_bar, [edge @ frame((0, y, 0)) for y in _stations(length, _U_SPACING)]
        straight = Bar([(0, _COVER - length / 2, 0), (0, length / 2 - _COVER, 0)], _MAT_BAR)
        levels = (top - _MAT_BAR, bottom + _MAT_BAR)
        yield "Edge bar", straight, [edge @ frame((-_MAT_BAR, 0, level)) for level in levels]


def _links(size: Point, thickness: float, count: int, embedments: Sequence[Point]) -> _Group:
    """So many hooked shear links between the mats, spread evenly but for the embedments."""
    top = _LINK / 2 - _COVER
    bottom = -thickness - top
    corners = [(_LINK_TAIL, 0, top), (0, 0, top), (0, 0, bottom), (_LINK_TAIL, 0, bottom)]
    xs = _stations(size[0] - 2 * _LINK_TAIL, _MAT_SPACING)
    grid = np.array([(x, y) for x in xs for y in _stations(size[1], _MAT_SPACING / 2)])
    free = grid[np.abs(grid[:, None] - embedments).max(axis=2).min(axis=1) > _CLEAR_OF_LINKS]
    chosen = free[np.arange(count) * len(free) // count]
    return "Link", Bar(corners, _LINK, 2.5 * _LINK), [frame((x, y, 0)) for x, y in chosen]


def reinforce(
    b: Builder, number: int, at: Array, size: Point, thickness: float, embedments: Sequence[Point]
) -> None:
    """Adds the BARS_PER_PANEL of a panel. Floors, walls and soffits each get every style."""
    groups = [*_mats(size, thickness), *_edge_bars(size, thickness)]
    remaining = BARS_PER_PANEL - sum(len(places) for _, _, places in groups)
    name, link, places = _links(size, thickness, remaining, embedments)
    # An exporter's group is about one row.
    groups += [(name, link, places[start : start + 45]) for start in range(0, remaining, 45)]
    style = _STYLES[(number + number // 3) % len(_STYLES)]
    for name, bar, places in groups:
        add_bars(b, bar, style, places, at, name)
