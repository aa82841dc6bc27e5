"""Takes what is written over a viewport on a paper layout into model space."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import shapely
from ezdxf.lldxf import const

from .enlargements import SCALE_NOTE
from .figures import Move, stroke_boxes
from .labels import find_labels
from .layout import Layout, Leader, Text
from .options import STEEL_USES
from .scale import LinearDimension, read_dimensions
from .views import as_title

# The id of the viewport that stands for the sheet of paper itself.
_SHEET_VIEWPORT = 1
# In text heights: how far under its viewport a title may stand.
_TITLE_REACH = 8.0
# A text with more lines and no leader is a general note, wherever it stands.
_MAX_LABEL_LINES = 3


class _Viewport(NamedTuple):
    # From the paper to model space.
    move: Move
    # What it shows of model space.
    window: shapely.Polygon
    # Its edges on the paper: left, bottom, right and top.
    frame: tuple[float, float, float, float]

    def shows(self, point: tuple[float, float]) -> bool:
        return bool(shapely.intersects_xy(self.window, *point))


def project_paper(
    space: Any, paper: Layout, model_space: Layout, in_tables: Collection[Text]
) -> list[LinearDimension]:
    """Moves the labels that belong to viewports from `paper` to `model_space`.

    `space` is the layout in the file. Returns its dimensions, as if drawn in model space.
    """
    viewports = list(_viewports(space, paper.unit_mm))
    texts = [text for text in paper.texts if text not in in_tables]
    if viewports and texts:
        steel = shapely.STRtree(stroke_boxes(model_space.strokes_for(*STEEL_USES)))
        taken: set[Text] = set()
        for viewport in viewports:
            taken |= _project_labels(viewport, paper, texts, model_space, steel)
        paper.texts[:] = [text for text in paper.texts if text not in taken]
    return [each for view in viewports for each in _dimensions(space, view, paper.unit_mm)]


def _project_labels(
    viewport: _Viewport,
    paper: Layout,
    texts: list[Text],
    model_space: Layout,
    steel: shapely.STRtree,
) -> set[Text]:
    """Adds one viewport's labels to model space, and returns the texts that they are made of."""
    moved = {text: viewport.move.text(text) for text in texts}
    labels = find_labels(_leaders_through(viewport, paper), moved.values(), steel)
    shown = list(filter(None, (_as_shown(label, viewport) for label in labels)))
    model_space.texts += shown
    boxes = shapely.STRtree([label.box for label in shown])
    return {
        text
        for text, line in moved.items()
        if any(line.text in shown[i].text for i in boxes.query(line.box, "intersects"))
    }


def _viewports(space: Any, unit_mm: float) -> Iterator[_Viewport]:
    """The viewports that are on, and look straight down on model space."""
    for entity in space.query("VIEWPORT"):
        dxf = entity.dxf
        direction = dxf.view_direction_vector
        is_from_above = direction.z > 0 and math.hypot(direction.x, direction.y) < 1e-6
        is_sheet = dxf.id == _SHEET_VIEWPORT or (
            dxf.id < _SHEET_VIEWPORT and entity is space.query("VIEWPORT").first
        )
        sizes = (dxf.width, dxf.height, dxf.view_height)
        if is_sheet or not is_from_above or dxf.flags & const.VSF_TURN_VIEWPORT_OFF:
            continue
        if all(0 < size < math.inf for size in sizes):
            yield _viewport(dxf, unit_mm)


def _viewport(dxf: Any, unit_mm: float) -> _Viewport:
    angle = -math.radians(dxf.view_twist_angle)
    # The centre of the view is measured from its target, along the twisted axes.
    centre = (dxf.view_target_point.vec2 + dxf.view_center_point.vec2.rotate(angle)) * unit_mm
    x, y = dxf.center.vec2 * unit_mm
    move = Move((x, y), (centre.x, centre.y), scale=dxf.view_height / dxf.height, angle=angle)
    across = dxf.width * unit_mm / 2
    up = dxf.height * unit_mm / 2
    frame = (x - across, y - up, x + across, y + up)
    corners = map(move.point, shapely.box(*frame).exterior.coords)
    return _Viewport(move=move, window=shapely.Polygon(corners), frame=frame)


def _leaders_through(viewport: _Viewport, paper: Layout) -> Layout:
    """A layout with the paper's leaders, and the lines that may be some, in model space."""
    move = viewport.move
    lines = [each for each in paper.strokes_for("", "notes") if not (each.closed or each.arc)]
    return Layout(
        unit_mm=paper.unit_mm,
        strokes=list(map(move.stroke, lines)),
        leaders=[Leader(move.point(each.tip), move.point(each.tail)) for each in paper.leaders],
    )


def _as_shown(label: Text, viewport: _Viewport) -> Text | None:
    """A label as it bears on what a viewport shows. None if it belongs to the sheet."""
    if label.tips:
        tips = tuple(filter(viewport.shows, label.tips))
        return replace(label, tips=tips) if tips else None
    # On paper, a scale tells how a view is plotted, and not how it is drawn.
    plain = replace(label, text=SCALE_NOTE.sub("", label.text).strip())
    if not plain.text or plain.text.count("\n") >= _MAX_LABEL_LINES:
        return None
    if viewport.shows(label.at) or (as_title(plain) and _stands_under(label, viewport)):
        return plain
    return None


def _stands_under(label: Text, viewport: _Viewport) -> bool:
    move = viewport.move
    back = Move(start=move.end, end=move.start, scale=1 / move.scale, angle=-move.angle)
    on_paper = back.text(label)
    left, bottom, right, _ = viewport.frame
    strip = shapely.box(left, bottom - _TITLE_REACH * on_paper.height, right, bottom)
    return bool(strip.intersects(on_paper.box))


def _dimensions(space: Any, viewport: _Viewport, unit_mm: float) -> Iterator[LinearDimension]:
    for dimension in read_dimensions(space):
        moved = dimension.moved(viewport.move.point, viewport.move.scale, unit_mm)
        if all(map(viewport.shows, moved.ends_in_mm(unit_mm))):
            yield moved
