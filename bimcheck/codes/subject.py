"""What the checks are given: one embedment in its concrete."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from bimcheck.codes.calculation import Calculation, Formula, Quantity
from bimcheck.codes.check import Check
from bimcheck.codes.edition import Direction, Edition, Phi
from bimcheck.detect.steelwork import Lug
from bimcheck.findings import Finding, Status
from bimcheck.measure.edges import Members
from bimcheck.measure.site import Site
from bimcheck.model import Array, Ring
from bimcheck.settings.vocabulary import Settings
from bimcheck.specify.embedment import Anchor
from bimcheck.support.aliases import alias
from bimcheck.units import UnitSystem

# Released plugins import `Check` from here.
__all__ = ["Check", "Subject"]

_FC = Formula("f_c", "min(f_c_specified, f_c_limit)", "fc_limit")


@dataclass(eq=False)
class Subject:
    """One embedment in its concrete. The checks add to `findings`."""

    edition: Edition
    settings: Settings
    anchors: Sequence[Anchor]
    site: Site
    units: UnitSystem
    fc: float
    lambda_: float
    # The lowest strength and lambda within a shear breakout, where the pieces differ.
    concrete_at: Callable[[shapely.Geometry], tuple[float, float]] | None = None
    plate: tuple[Ring, ...] = ()
    # How far the plate's back lies below the face.
    inset: float = 0.0
    footprint: shapely.Geometry | None = None
    lugs: Sequence[Lug] = ()
    findings: list[Finding] = field(default_factory=list)
    # The real anchor behind each one that counts with a reduced diameter.
    real: Mapping[Anchor, Anchor] = field(default_factory=dict)

    def note(self, code: str, message: str, status: Status = "pass", cure: str = "") -> None:
        finding = Finding(code, message, status, cure)
        if finding not in self.findings:
            self.findings.append(finding)

    def calculation(self, **given: Quantity) -> Calculation:
        return Calculation(self.edition.units, **given)

    @cached_property
    def points(self) -> Array:
        return np.array(self.site.points)

    @cached_property
    def everyone(self) -> Members:
        return tuple(range(len(self.anchors)))

    @cached_property
    def alike(self) -> dict[Anchor, list[int]]:
        found: dict[Anchor, list[int]] = {}
        for index, anchor in enumerate(self.anchors):
            found.setdefault(anchor, []).append(index)
        return found

    @cached_property
    def load_factors(self) -> str:
        wanted = self.settings.load_factors
        return wanted if wanted in self.edition.phi else "chapter-9"

    @property
    def phi(self) -> Phi:
        return self.edition.phi[self.load_factors]

    @cached_property
    def earthquake(self) -> bool:
        """Whether an edition's separate rules for earthquakes apply."""
        return self.settings.seismic and not self.edition.ductility.always

    @cached_property
    def cracked(self) -> bool:
        return self.settings.cracked or self.earthquake

    @cached_property
    def stands_off(self) -> bool:
        return self.settings.stand_off > 0 and not self.settings.grout

    def weakest(self, members: Members) -> Anchor:
        """The anchor whose figures serve a group: the shallowest, then the thinnest."""
        if len(self.alike) == 1:
            return self.anchors[0]
        return min((self.anchors[i] for i in members), key=lambda a: (round(a.hef, 1), a.diameter))

    def kinds_in(self, members: Members) -> list[Anchor]:
        if len(self.alike) == 1:
            return [self.anchors[0]]
        return list(dict.fromkeys(self.anchors[i] for i in members))

    def least_favoured(self, members: Members) -> Anchor:
        """The anchor of a group whose kind lets the concrete count for least."""
        if len(self.alike) == 1:
            return self.anchors[0]
        factors = self.edition.lambda_factors
        return min(self.kinds_in(members), key=lambda a: (a.cast_in, factors.get(a.kind, 1.0)))

    @cached_property
    def oversize(self) -> list[str]:
        """The limits of the breakout method that the anchors exceed (D.4.2.2)."""
        edition, show, found = self.edition, self.units.show, []
        if any(self.real.get(a, a).diameter > edition.largest_diameter + 0.01 for a in self.alike):
            found.append(f"A diameter over {show(edition.largest_diameter)}")
        if any(anchor.hef > edition.hef_max + 0.01 for anchor in self.alike):
            found.append(f"An hef over {show(edition.hef_max)}")
        return found

    def concrete_calculation(
        self, anchor: Anchor, lambda_key: str = "", at: tuple[float, float] | None = None
    ) -> Calculation:
        """A sheet that starts with the concrete's capped strength and its lambda_a."""
        fc, lambda_ = at or (self.fc, self.lambda_)
        limit = self.edition.fc_cast_in if anchor.cast_in else self.edition.fc_post_installed
        calc = (
            self.calculation(f_c=fc)
            if fc <= limit
            else self.calculation(f_c_specified=fc, f_c_limit=limit)
        )
        if fc > limit:
            calc.run(_FC)
        factor = (
            self.edition.lambda_factors.get(lambda_key or anchor.kind, 1.0) if lambda_ < 1 else 1.0
        )
        calc.give(lambda_a=lambda_ * factor)
        return calc

    def steel_phi(self, anchor: Anchor, direction: Direction) -> float:
        return (self.phi.ductile_steel if anchor.ductile_steel else self.phi.brittle_steel)[
            direction
        ]

    def tension_phi(self, anchor: Anchor, reinforceable: bool = True) -> float:
        category = (anchor.product and anchor.product.category) or 3
        phi = (
            self.phi.cast_in_tension
            if anchor.cast_in
            else self.phi.post_installed_tension[category]
        )
        return phi[0 if reinforceable and self.settings.supplementary_reinforcement else 1]

    def shear_phi(self, reinforceable: bool = True) -> float:
        return self.phi.concrete_shear[
            0 if reinforceable and self.settings.supplementary_reinforcement else 1
        ]

    # Released check plugins know these by their earlier names.
    sheet = alias("calculation")
    concrete_sheet = alias("concrete_calculation")
