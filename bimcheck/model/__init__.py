"""What an adapter delivers: plain shapes in mm, each tied to the element it came from."""

from bimcheck.model.bodies import Collar, Part, Plate, Rod, Solid
from bimcheck.model.contents import Doubt, Model, OpenItem, Skipped
from bimcheck.model.elements import Element, Origin, Role, Value
from bimcheck.model.grids import Grid, GridLine
from bimcheck.model.rebars import Rebars, UnreadRebar
from bimcheck.model.types import Array, Box, Indices, Mask, Point, Ring, Vector

__all__ = [
    "Array",
    "Box",
    "Collar",
    "Doubt",
    "Element",
    "Grid",
    "GridLine",
    "Indices",
    "Mask",
    "Model",
    "OpenItem",
    "Origin",
    "Part",
    "Plate",
    "Point",
    "Rebars",
    "Ring",
    "Rod",
    "Role",
    "Skipped",
    "Solid",
    "UnreadRebar",
    "Value",
    "Vector",
]
