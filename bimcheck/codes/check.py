"""A check as it is reported."""

from dataclasses import dataclass

from bimcheck.codes.calculation import Working
from bimcheck.measure.cones import Cone
from bimcheck.measure.edges import ShearBreakoutSurface
from bimcheck.units import Dimension

# Ratios and limits are met within this much rounding.
SLACK = 1e-6


@dataclass(frozen=True, slots=True)
class Check:
    """A check in its governing load case, in mm, N and MPa."""

    id: str
    clause: str
    ok: bool
    case: str | None = None
    nominal: float | None = None
    design: float | None = None
    demand: float | None = None
    ratio: float | None = None
    dimension: Dimension = "force"
    working: Working = Working()
    note: str = ""
    place: Cone | ShearBreakoutSurface | None = None
