"""What each failure mode hands back."""

from dataclasses import dataclass

from bimcheck.codes.calculation import Calculation, Quantity
from bimcheck.codes.edition import Material
from bimcheck.codes.sharing import Sharing
from bimcheck.detect.plate_steel import Lug
from bimcheck.measure.cones import Cone
from bimcheck.measure.edges import Edge, Members, ShearBreakoutSurface
from bimcheck.measure.lug_edges import LugEdge
from bimcheck.model import Array


@dataclass(slots=True, eq=False, kw_only=True)
class Mode:
    """One way in which one part of an embedment can fail, in all the load cases. Forces are in N.

    A check may have many modes, such as a breakout for each row at each edge. The worst is shown.
    """

    # The id of the check that reports it, such as "tension.breakout".
    check: str
    # The working, as far as the nominal strength.
    calc: Calculation
    # The symbol of the nominal strength in `calc`.
    symbol: str
    # The strength-reduction factor.
    phi: float
    # The factored load in each load case; zero in the cases to which the mode does not apply.
    demand: Array
    # What gives way.
    material: Material = "concrete"
    # The symbol in `calc` of a term that is added to the design strength, after phi: friction, or
    # the confinement of a lug. Empty for none.
    added_symbol: str = ""
    # False for a limit on only a part of the load, which stands apart from the interaction.
    whole_load: bool = True
    # True for a strength in shear from which the tension is already taken off (D.11.3). D.7 would
    # count that tension twice.
    deducts_tension: bool = False

    # --- For the report

    # A remark, such as which anchors are meant.
    note: str = ""
    # The key of its clause, if that is not the check's own.
    clause: str = ""
    # The concrete that breaks out; None for a mode that has no sketch.
    place: Cone | ShearBreakoutSurface | None = None

    # --- For neighbours

    # For a blowout: its edge, or None for a bent row, and its anchors. For a lug's breakout: the
    # lug, or None for the rim of an inset plate, and its edge.
    row_at_edge: tuple[Edge | None, Members] | None = None
    lug_at_edge: tuple[Lug | None, LugEdge] | None = None
    # What the neighbours take and add; None for a mode that has its concrete to itself.
    sharing: Sharing | None = None

    # For anchor reinforcement: the length that the bars need beyond the breakout.
    development_length: float = 0.0

    # --- For ductility

    # False for a mode that is not compared with the steel, such as one anchor's part of a group.
    counts_for_ductility: bool = True
    # The nominal steel strength of the anchors, or lugs, that this mode holds.
    steel_strength: Quantity = 0.0
    # For a breakout in shear at an edge with several rows: the row farthest from the edge, which
    # might carry all the shear alone, and the steel strength that then counts. Otherwise empty.
    back_row: Members = ()
    back_row_strength: Quantity = 0.0
    # For an anchor's steel: the part of its load ratio that brings the real anchor towards a
    # ductile failure. It is under 1 for a bolt in compression, and for a reduced diameter.
    yielding_share: Quantity = 1.0

    # --- For finding an overloaded anchor

    # The anchors of a group in breakout in tension, in bond or in pryout. Otherwise empty.
    group: Members = ()
    # Whether the breakout in tension was worked by the rule for three or more edges (D.5.2.3).
    near_three_edges: bool = False

    @property
    def name(self) -> str:
        """The last part of the check's id, such as "breakout"."""
        return self.check.split(".")[1]

    @property
    def nominal(self) -> Quantity:
        """The nominal strength: one number, or one for each load case."""
        return self.calc[self.symbol]

    @property
    def edge(self) -> Edge | None:
        """The edge to which anchors break out in shear; None for any other mode."""
        if isinstance(self.place, ShearBreakoutSurface):
            return self.place.edge
        return None
