"""Sections through the concrete, square to its face, for the report's sketches.

A section's x is the distance along a line in plan, and its y is the height above the face. It is
cut off at twice the size of the sketch's window, so that those false edges are out of view.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from bimcheck.detect.axes import Frame
from bimcheck.geometry.boxes import box_of
from bimcheck.geometry.concrete import Concrete
from bimcheck.geometry.meshes import View
from bimcheck.measure.outline import Side, distance_along
from bimcheck.measure.rectangles import Rectangle
from bimcheck.model import Point
from bimcheck.model.vectors import along, cross

# In mm. The cut is made this far off its line, which may run exactly along a joint.
_NUDGE = 0.013
# In mm. Pieces are joined on this grid, so that no hairline is drawn between them.
_GRID = 0.1


def slab_section(
    sides: Sequence[Side], thickness: float, through: Point, heading: Point, window: Rectangle
) -> shapely.Geometry:
    """The section of concrete of one thickness, which follows from its sides alone."""
    x0, y0, x1, _ = window
    ahead = distance_along(sides, through, heading)
    behind = distance_along(sides, through, (-heading[0], -heading[1]))
    return shapely.box(max(-behind, 2 * x0), max(-thickness, 2 * y0), min(ahead, 2 * x1), 0.0)


def cut_section(
    concrete: Concrete, frame: Frame, through: Point, heading: Point, window: Rectangle
) -> shapely.Geometry:
    """The section of all the pieces in the window, cut from their meshes."""
    x0, y0, x1, y1 = window
    origin = along(frame.origin, frame.vector(through), 1.0)
    forward = frame.vector(heading)
    axes = np.array([forward, frame.normal, cross(forward, frame.normal)])
    corners = origin + np.array([(x0, y0), (x0, y1), (x1, y0), (x1, y1)]) @ axes[:2]
    cuts = []
    for index in concrete.index.near(np.array([box_of(corners)]))[0]:
        solid = concrete.solids[index]
        cuts.append(View(solid.vertices, solid.triangles, np.array(origin), axes).section(_NUDGE))
    return shapely.union_all(cuts, grid_size=_GRID) & shapely.box(2 * x0, 2 * y0, 2 * x1, 2 * y1)
