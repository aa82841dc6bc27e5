"""Stand-ins for the depths that a drawing or a typed-in file states but does not show."""

from bimcheck.model import Element, Point, Rod, Value
from bimcheck.units import INCH

# Concrete is modelled this deep when its thickness comes from a setting.
SCHEMATIC_DEPTH = 10_000.0
# The settings of concrete whose thickness nothing states.
UNKNOWN_THICKNESS = {"thickness": Value(12 * INCH, "assumed", "the concrete's is needed")}
# A common anchor's sizes, which serve only to make a rod that is recognised as one.
ASSUMED_DIAMETER = 0.75 * INCH
_ASSUMED_LENGTH = 6 * INCH


def schematic_rod(
    element: Element, point: Point, top: float, diameter: float | None, level: float = 0.0
) -> Rod:
    """A plain rod that marks an anchor's place; the element's settings give its real sizes.

    `level` is the height of the concrete's face, and `top` is how far the rod stands above it.
    A diameter of None is not known.
    """
    return Rod(
        element=element,
        start=(*point, level + top),
        end=(*point, level - _ASSUMED_LENGTH),
        diameter=diameter or ASSUMED_DIAMETER,
    )
