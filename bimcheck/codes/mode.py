"""What each failure mode hands back."""

from dataclasses import dataclass

from bimcheck.codes.calculation import Calculation, Quantity
from bimcheck.measure.cones import Cone
from bimcheck.measure.edges import Members, ShearBreakoutSurface
from bimcheck.model import Array


@dataclass(slots=True, eq=False)
class Mode:
    """One way to fail, in all load cases. The demand is zero where it does not apply."""

    check: str
    calc: Calculation
    # The symbol of the nominal strength.
    symbol: str
    phi: float
    demand: Array
    material: str = "concrete"
    # The nominal steel strength of the anchors that this mode holds.
    steel: Quantity = 0.0
    note: str = ""
    clause: str = ""
    # Added to the design strength: friction, or the confinement of a lug.
    extra: str = ""
    place: Cone | ShearBreakoutSurface | None = None
    # For the last of several rows at an edge: that row, and its steel strength.
    back_row: Members = ()
    back_steel: Quantity = 0.0
    # False for a mode that ductility is not judged on.
    brittle: bool = True
    # For steel: the part of its load ratio that brings a real anchor towards a ductile failure.
    fuse: Quantity = 1.0
    # False for a limit on a part of the load, which stands apart from the interaction.
    whole_load: bool = True
    # The anchors of a group in breakout or bond.
    group: Members = ()

    @property
    def nominal(self) -> Quantity:
        return self.calc[self.symbol]
