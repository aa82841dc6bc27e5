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

from bimcheck.findings import FLAGGED, STATUSES
from bimcheck.reading.adapter import Remark

from .document import open_document

# AutoCAD's colour numbers, in the order of the statuses.
_COLOURS = dict(zip(STATUSES, (1, 6, 30, 5, 3), strict=True))
_LINE_LENGTH = 34


def _as_text(line: str) -> str:
    """Keeps a mark from being taken for one of the format's control codes."""
    line = re.sub(r"[\x00-\x1f]", " ", line).replace("^", "^ ")
    line = re.sub(r"%(?=[%<])|(?<=%)%", "%%%", line)
    return re.sub(r"\\(?=[UM]\+)", r"\\ ", line, flags=re.I)


def _cloud(space: Any, around: shapely.Polygon, arc: float, layer: str) -> None:
    ring = shapely.orient_polygons(around).exterior
    count = min(max(8, math.ceil(ring.length / arc)), 80)
    points = shapely.get_coordinates(ring.interpolate(np.arange(count) / count, normalized=True))
    corners = [(x, y, 0.6) for x, y in points.tolist()]
    add = space.add_lwpolyline if space.doc.dxfversion > "AC1009" else space.add_polyline2d
    add(corners, format="xyb", close=True, dxfattribs={"layer": layer})


def mark_up(path: Path, remarks: Sequence[Remark]) -> bytes:
    drawing = open_document(path).drawing
    space, taken = drawing.modelspace(), set[tuple[int, int]]()
    for status, colour in _COLOURS.items():
        if (layer := f"BIMCHECK-{status.upper()}") not in drawing.layers:
            drawing.layers.add(layer, color=colour)
    for remark in remarks:
        layer, height = f"BIMCHECK-{remark.status.upper()}", 0.4 * remark.clearance
        around = shapely.multipoints(remark.points).convex_hull.buffer(remark.clearance)
        lines = [f"{remark.mark} {remark.status.upper()}"]
        if remark.status in FLAGGED:
            _cloud(space, around, remark.clearance, layer)
            lines += textwrap.wrap(remark.reason, _LINE_LENGTH)
        left, bottom = around.bounds[:2]
        row = math.floor((bottom - height) / (1.5 * height)) - 1
        columns = range(int(left / height), int(left / height + 0.8 * max(map(len, lines))) + 1)
        # Notes of close neighbours go one under the other.
        while taken & (cells := set(itertools.product(range(row - len(lines), row + 1), columns))):
            row -= 1
        taken |= cells
        for line, level in zip(lines, itertools.count(row, -1)):
            space.add_text(
                _as_text(line),
                height=height,
                dxfattribs={"layer": layer, "insert": (left, level * 1.5 * height)},
            )
    stream = io.StringIO()
    drawing.write(stream)
    return bytes(drawing.encode(stream.getvalue()))
