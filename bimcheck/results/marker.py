"""Where an embedment is shown on the report's plans."""

from collections.abc import Sequence
from typing import NamedTuple

from bimcheck.model import Point

# A grid line's name, and its points in a view.
ViewLine = tuple[str, Sequence[Point]]


class Marker(NamedTuple):
    """An embedment's place in a view of the building, in mm with y down."""

    # Empty for an embedment that is on no plan.
    view: str
    x: float
    y: float
    # The outline of its concrete as an SVG path, or empty, and the bounds of that outline.
    concrete: str
    bounds: tuple[float, float, float, float]
