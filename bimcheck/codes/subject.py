"""What the checks are given: one embedment in its concrete."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from bimcheck.codes.bar_uses import BarUse
from bimcheck.codes.calculation import Calculation, Formula, Quantity
from bimcheck.codes.check import Check
from bimcheck.codes.edition import Conditions, Direction, Edition, Phi
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.detect.plate_steel import Lug
from bimcheck.findings import Finding, OtherReading, Status, doubt
from bimcheck.loads.forces import Forces
from bimcheck.measure.edges import Members
from bimcheck.measure.plate_shapes import is_clear_of_edges
from bimcheck.measure.site import Site
from bimcheck.model import Array, Element, Ring
from bimcheck.model.rebars import NO_REBARS, Rebars
from bimcheck.settings.vocabulary import Settings
from bimcheck.specify.embedment import Anchor
from bimcheck.specify.specifier import Mix
from bimcheck.support.aliases import alias
from bimcheck.units import UnitSystem

# Released plugins import `Check` from here.
__all__ = ["Check", "Subject"]

F_C = Formula("f_c", "min(f_c_specified, f_c_limit)", "fc_limit")

# The category with the lowest phi, which is assumed where a product's is not known.
WORST_CATEGORY = 3


def _category_of(anchor: Anchor) -> int:
    return (anchor.product and anchor.product.category) or WORST_CATEGORY


@dataclass(eq=False)
class Subject:
    """One embedment in its concrete, in mm and MPa.

    Points are in plan, about the centroid of the anchors, with x and y along their rows. A set of
    anchors (`Members`) is a tuple of positions in `anchors`.
    """

    # The code that is checked to.
    edition: Edition
    # The keys that hold for the whole embedment.
    settings: Settings
    # In the order of `site.points`. Identical anchors share an instance.
    anchors: Sequence[Anchor]
    # The measured concrete: edges, thicknesses and neighbours.
    site: Site
    # The report's units, in which findings are worded.
    units: UnitSystem
    # The concrete's specified strength, before any cap, and its factor for lightweight concrete.
    fc: float
    lambda_: float
    # Gives the lowest fc and lambda within a shape in plan. None where all the concrete is alike.
    concrete_at: Callable[[shapely.Geometry], tuple[float, float]] | None = None
    # The plate's outline and then its openings; empty with no plate.
    plate: tuple[Ring, ...] = ()
    # How far the plate's back lies below the face of the concrete.
    inset: float = 0.0
    # The cross-section of the attachment that stands on the plate; None if it is not known.
    footprint: shapely.Geometry | None = None
    # Whether `distribution` is the engineer's choice, and not the built-in default.
    states_distribution: bool = False
    # The shear lugs under the plate.
    lugs: Sequence[Lug] = ()
    # What the engineer should know. The checks add to it, through `note`.
    findings: list[Finding] = field(default_factory=list)
    # The real anchor behind each one that counts with a reduced diameter (ACI 318 D.8.4).
    real: Mapping[Anchor, Anchor] = field(default_factory=dict)
    # Gives a neighbour by its id, with its forces. None for one that has no anchor in concrete.
    neighbour: Callable[[str], "LoadedNeighbour | None"] = lambda _: None
    # Gives the tension, equal on all anchors, at which the concrete reaches its design strength.
    # It is set for a lug or for shear friction, which may count on that.
    anchorage_strength: Callable[[], float] = lambda: math.nan
    # The modelled bars nearby. Their z runs out of the concrete, and is 0 at the face.
    modelled_bars: Rebars = NO_REBARS
    # Gives the mix of an element of concrete that they run through. It is set with them.
    mix_of: Callable[[Element], Mix] | None = None
    # What became of them. The checks add to it.
    bar_uses: list[BarUse] = field(default_factory=list)
    # Whether it is checked only for a doubt or a remedy, so that its notes are never read.
    is_trial: bool = False
    # The legs that `legs.py` has weighed against each pull. A changed copy starts with none.
    weighed: dict[Hashable, Any] = field(default_factory=dict, init=False)

    def note(self, code: str, message: str, status: Status = "pass", cure: str = "") -> None:
        """Adds a finding, unless it is there already.

        `status` is the best that the embedment can then have; `cure` is a setting that resolves it.
        """
        self._add(Finding(code=code, message=message, status=status, cure=cure))

    def doubt(self, code: str, message: str, cure: str, *readings: OtherReading) -> None:
        """Adds a doubt, which is `incomplete` only if one of its readings gives a worse status."""
        self._add(doubt(code, message, cure, *readings))

    def _add(self, finding: Finding) -> None:
        if finding not in self.findings:
            self.findings.append(finding)

    # --- The anchors

    @cached_property
    def points(self) -> Array:
        """The anchors' places, with a row of x and y for each."""
        return np.array(self.site.points)

    @cached_property
    def everyone(self) -> Members:
        """The set of all the anchors."""
        return tuple(range(len(self.anchors)))

    @cached_property
    def alike(self) -> dict[Anchor, list[int]]:
        """Each distinct anchor, with the positions in `anchors` at which it stands."""
        positions: dict[Anchor, list[int]] = {}
        for index, anchor in enumerate(self.anchors):
            positions.setdefault(anchor, []).append(index)
        return positions

    @property
    def least_spacing(self) -> float:
        """The distance between the two closest anchors; infinite for a single anchor."""
        return self.site.least_spacing

    def distinct_anchors(self, members: Members) -> list[Anchor]:
        """The anchors of a group, with identical ones listed once."""
        if len(self.alike) == 1:
            return [self.anchors[0]]
        return list(dict.fromkeys(self.anchors[i] for i in members))

    def weakest(self, members: Members) -> Anchor:
        """The anchor whose size serves a mixed group: the shallowest, then the thinnest."""
        if len(self.alike) == 1:
            return self.anchors[0]
        anchors = (self.anchors[i] for i in members)
        return min(anchors, key=lambda anchor: (round(anchor.hef, 1), anchor.diameter))

    def least_favoured(self, members: Members) -> Anchor:
        """The anchor whose kind serves a mixed group: the lowest cap on f'c, then on lambda_a."""
        if len(self.alike) == 1:
            return self.anchors[0]
        lambda_factors = self.edition.lambda_factors
        return min(
            self.distinct_anchors(members),
            key=lambda anchor: (anchor.cast_in, lambda_factors.get(anchor.kind, 1.0)),
        )

    @cached_property
    def oversize(self) -> list[str]:
        """In words, each limit of the breakout method that the anchors exceed (D.4.2.2)."""
        edition = self.edition
        diameter = max(self.real.get(anchor, anchor).diameter for anchor in self.alike)
        hef = max(anchor.hef for anchor in self.alike)
        exceeded = []
        if diameter > edition.largest_diameter + ROUNDING:
            exceeded.append(f"A diameter over {self.units.show(edition.largest_diameter)}")
        if hef > edition.hef_max + ROUNDING:
            exceeded.append(f"An hef over {self.units.show(edition.hef_max)}")
        return exceeded

    @cached_property
    def plate_is_clear(self) -> bool:
        """Whether the plate is plainly all on concrete. If not, it may still be."""
        return is_clear_of_edges(self.site, self.plate[0])

    # --- The conditions

    @cached_property
    def earthquake(self) -> bool:
        """Whether an edition's separate rules for earthquakes apply (ACI 318 D.3.3)."""
        return self.settings.seismic and not self.edition.ductility.always

    @cached_property
    def cracked(self) -> bool:
        """Whether the concrete is taken as cracked, as it always is under the earthquake rules."""
        return self.settings.cracked or self.earthquake

    @cached_property
    def stands_off(self) -> bool:
        """Whether the plate stands on its bolts, over a gap with no grout."""
        return self.settings.stand_off > 0 and not self.settings.grout

    # --- Calculations

    def calculation(self, **given: Quantity) -> Calculation:
        """A new calculation in the edition's units, with the inputs given."""
        return Calculation(self.edition.units, **given)

    def fc_limit(self, anchor: Anchor) -> float:
        """The highest f'c that counts for an anchor (D.3.5)."""
        if anchor.cast_in:
            return self.edition.fc_cast_in
        return self.edition.fc_post_installed

    def concrete_calculation(
        self, anchor: Anchor, lambda_key: str = "", at: tuple[float, float] | None = None
    ) -> Calculation:
        """A new calculation that holds the capped f_c (D.3.5) and lambda_a (ACI 318-11 D.3.6).

        `lambda_key` is looked up in `Edition.lambda_factors` in place of the anchor's kind.
        `at` is an fc and a lambda to use in place of the subject's.
        """
        fc, lambda_a = at or (self.fc, self.lambda_)
        limit = self.fc_limit(anchor)
        if fc <= limit:
            calc = self.calculation(f_c=fc)
        else:
            calc = self.calculation(f_c_specified=fc, f_c_limit=limit)
            calc.run(F_C)
        if lambda_a < 1:
            lambda_a *= self.edition.lambda_factors.get(lambda_key or anchor.kind, 1.0)
        calc.give(lambda_a=lambda_a)
        return calc

    # --- Strength-reduction factors

    @cached_property
    def load_factors(self) -> str:
        """The load factors that phi goes with: those of the setting, if the edition has them."""
        if self.settings.load_factors in self.edition.phi:
            return self.settings.load_factors
        return "chapter-9"

    @property
    def phi(self) -> Phi:
        """The table of strength-reduction factors that applies (D.4.4 or D.4.5)."""
        return self.edition.phi[self.load_factors]

    def steel_phi(self, anchor: Anchor, direction: Direction) -> float:
        """phi for an anchor's steel, ductile or brittle (D.4.4)."""
        if anchor.ductile_steel:
            return self.phi.ductile_steel[direction]
        return self.phi.brittle_steel[direction]

    def tension_phi(self, anchor: Anchor, reinforceable: bool = True) -> float:
        """phi for concrete in tension (D.4.4). Pullout is not `reinforceable`."""
        if self.settings.redundant and self.phi.redundant_tension:
            return self.phi.redundant_tension
        if anchor.cast_in:
            return self._in_condition(self.phi.cast_in_tension, "tension", reinforceable)
        phi = self.phi.post_installed_tension[_category_of(anchor)]
        return self._in_condition(phi, "tension", reinforceable)

    def shear_phi(self, reinforceable: bool = True) -> float:
        """phi for concrete in shear (D.4.4). Pryout and friction are not `reinforceable`."""
        return self._in_condition(self.phi.concrete_shear, "shear", reinforceable)

    def tension_psi_a(self, anchor: Anchor) -> float:
        """psi_a for concrete in tension (ACI 318-25 17.5.4.1); 1 in an edition without it."""
        if not (table := self.edition.psi_a):
            return 1.0
        psi_a = table.cast_in_tension
        if not anchor.cast_in:
            psi_a = table.post_installed_tension[_category_of(anchor)]
        return self._in_condition(psi_a, "tension", reinforceable=True)

    def shear_psi_a(self) -> float:
        """psi_a for concrete in shear (ACI 318-25 17.5.4.1); 1 in an edition without it."""
        if not (table := self.edition.psi_a):
            return 1.0
        return self._in_condition(table.shear, "shear", reinforceable=True)

    def has_supplementary_bars(self, direction: Direction) -> bool:
        """Whether supplementary reinforcement ties the breakouts of this direction (D.4.4)."""
        return self.settings.supplementary_reinforcement in (True, direction)

    def _in_condition(self, phi: Conditions, direction: Direction, reinforceable: bool) -> float:
        """Condition A where supplementary reinforcement is there and can help, otherwise B."""
        if reinforceable and self.has_supplementary_bars(direction):
            return phi.a
        return phi.b

    # Released check plugins know these by their earlier names.
    sheet = alias("calculation")
    concrete_sheet = alias("concrete_calculation")
    kinds_in = alias("distinct_anchors")


@dataclass(frozen=True, eq=False)
class LoadedNeighbour:
    """An embedment as its neighbours' checks see it, in its own frame."""

    subject: Subject
    # None if it has no loads.
    forces: Forces | None
    # The nominal strength of the steel: of each anchor in tension and in shear, and of each lug.
    tension_steel: Array
    shear_steel: Array
    lug_steel: Array
