"""A copy of the drawing with a cloud and a note at each embed that needs attention."""

import io
import itertools
import math
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from bimcheck.findings import FLAGGED, STATUSES, Status
from bimcheck.reading.adapter import Remark

from .document import open_document
from .lettering import LETTER_WIDTH

# AutoCAD's numbers for red, magenta, orange, blue and green, in the order of the statuses.
_COLOURS = dict(zip(STATUSES, (1, 6, 30, 5, 3), strict=True))
# In letters.
_LINE_LENGTH = 34
# As a share of the clearance between the anchors and their cloud.
_TEXT_HEIGHT = 0.4
# In text heights.
_LINE_SPACING = 1.5
# Enough arcs to look like a revision cloud, and not so many that they blur.
_MIN_CLOUD_ARCS = 8
_MAX_CLOUD_ARCS = 80
_CLOUD_BULGE = 0.6
# R12 has no lightweight polylines.
_R12 = "AC1009"

# `\t`
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f]")
# A per cent sign that would start a control code or a field: `%%c`, `%<`
_SPECIAL_PERCENT = re.compile(r"%(?=[%<])|(?<=%)%")
# A backslash that would start the code of a character: `\U+2205`
_SPECIAL_BACKSLASH = re.compile(r"\\(?=[UM]\+)", re.I)


def mark_up(path: Path, remarks: Sequence[Remark]) -> bytes:
    """The drawing's file, with each remark added on the BIMCHECK layer for its status."""
    drawing = open_document(path).drawing
    model_space = drawing.modelspace()
    for status, colour in _COLOURS.items():
        if _layer(status) not in drawing.layers:
            drawing.layers.add(_layer(status), color=colour)
    occupied: set[tuple[int, int]] = set()
    for remark in remarks:
        boundary = shapely.multipoints(remark.points).convex_hull.buffer(remark.clearance)
        lines = [f"{remark.mark} {remark.status.upper()}"]
        if remark.status in FLAGGED:
            _add_cloud(model_space, remark, boundary)
            lines += textwrap.wrap(remark.reason, _LINE_LENGTH)
        _add_note(model_space, remark, lines, boundary, occupied)
    stream = io.StringIO()
    drawing.write(stream)
    return bytes(drawing.encode(stream.getvalue()))


def _layer(status: Status) -> str:
    return f"BIMCHECK-{status.upper()}"


def _add_cloud(model_space: Any, remark: Remark, boundary: shapely.Polygon) -> None:
    ring = shapely.orient_polygons(boundary).exterior
    count = min(max(_MIN_CLOUD_ARCS, math.ceil(ring.length / remark.clearance)), _MAX_CLOUD_ARCS)
    points = shapely.get_coordinates(ring.interpolate(np.arange(count) / count, normalized=True))
    vertices = [(x, y, _CLOUD_BULGE) for x, y in points.tolist()]
    if model_space.doc.dxfversion > _R12:
        add_polyline = model_space.add_lwpolyline
    else:
        add_polyline = model_space.add_polyline2d
    add_polyline(vertices, format="xyb", close=True, dxfattribs={"layer": _layer(remark.status)})


def _add_note(
    model_space: Any,
    remark: Remark,
    lines: list[str],
    boundary: shapely.Polygon,
    occupied: set[tuple[int, int]],
) -> None:
    """Writes the lines under the boundary, and under any note that is already there.

    `occupied` holds the row and column of each cell of a grid that notes cover so far.
    """
    height = _TEXT_HEIGHT * remark.clearance
    left, bottom = boundary.bounds[:2]
    width = LETTER_WIDTH * max(map(len, lines))
    columns = range(int(left / height), int(left / height + width) + 1)
    top_row = math.floor((bottom - height) / (_LINE_SPACING * height)) - 1
    while True:
        cells = set(itertools.product(range(top_row - len(lines), top_row + 1), columns))
        if occupied.isdisjoint(cells):
            break
        top_row -= 1
    occupied.update(cells)
    for number, line in enumerate(lines):
        at = (left, (top_row - number) * _LINE_SPACING * height)
        properties = {"layer": _layer(remark.status), "insert": at}
        model_space.add_text(_escaped(line), height=height, dxfattribs=properties)


def _escaped(line: str) -> str:
    """A line of text in which nothing can be taken for one of the format's control codes."""
    line = _CONTROL_CHARACTER.sub(" ", line).replace("^", "^ ")
    line = _SPECIAL_PERCENT.sub("%%%", line)
    return _SPECIAL_BACKSLASH.sub(r"\\ ", line)
