"""What the checks are given, and what each failure mode hands back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.codes.edition import Direction, Edition, Phi
from bimcheck.codes.working import Formula, Quantity, Sheet, Working
from bimcheck.embedment import Anchor
from bimcheck.findings import Finding, Status
from bimcheck.geometry.cones import Cone
from bimcheck.geometry.edges import Edge, Members, SideFace
from bimcheck.geometry.site import Site
from bimcheck.geometry.steelwork import Lug
from bimcheck.model import Array, Mask, Ring
from bimcheck.settings.vocabulary import Settings
from bimcheck.units import Dimension, UnitSystem

# Ratios and limits are met within this much rounding.
SLACK = 1e-6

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

    def sheet(self, **given: Quantity) -> Sheet:
        return Sheet(self.edition.units, **given)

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
        if any(anchor.hef > edition.deepest + 0.01 for anchor in self.alike):
            found.append(f"An hef over {show(edition.deepest)}")
        return found

    def concrete_sheet(
        self, anchor: Anchor, lambda_key: str = "", at: tuple[float, float] | None = None
    ) -> Sheet:
        """A sheet that starts with the concrete's capped strength and its lambda_a."""
        fc, lambda_ = at or (self.fc, self.lambda_)
        limit = self.edition.fc_cast_in if anchor.cast_in else self.edition.fc_post_installed
        sheet = self.sheet(f_c=fc) if fc <= limit else self.sheet(f_c_specified=fc, f_c_limit=limit)
        if fc > limit:
            sheet.run(_FC)
        factor = (
            self.edition.lambda_factors.get(lambda_key or anchor.kind, 1.0) if lambda_ < 1 else 1.0
        )
        sheet.give(lambda_a=lambda_ * factor)
        return sheet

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


class Wedge(NamedTuple):
    """Where a shear breakout is."""

    edge: Edge
    group: Members
    face: SideFace
    parallel: bool


@dataclass(slots=True, eq=False)
class Mode:
    """One way to fail, in all load cases. The demand is zero where it does not apply."""

    check: str
    sheet: Sheet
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
    place: Cone | Wedge | None = None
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
        return self.sheet[self.symbol]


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
    place: Cone | Wedge | None = None


def patterns(active: Mask) -> Iterator[tuple[Members, Mask]]:
    """Each set of anchors that is active together, with the cases in which it is."""
    if active.all():
        yield tuple(range(active.shape[1])), active[:, 0]
        return
    kinds: dict[tuple[bool, ...], int] = {}
    kind_of = np.array([kinds.setdefault(tuple(row), len(kinds)) for row in active.tolist()])
    for flags, kind in kinds.items():
        if True in flags:
            yield tuple(compress(range(len(flags)), flags)), kind_of == kind


def as_rows(values: Sequence[Quantity], cases: int) -> Array:
    """A row for each value, with a column for each load case."""
    rows = np.empty((len(values), cases))
    if np.ndarray in map(type, values):
        for index, value in enumerate(values):
            rows[index] = value
    else:
        rows.T[:] = values
    return rows


def numbered(members: Sequence[int]) -> str:
    return _numbered(tuple(members))


@lru_cache(maxsize=4096)
def _numbered(members: Members) -> str:
    return ("anchor " if len(members) == 1 else "anchors ") + ", ".join(
        str(i + 1) for i in sorted(members)
    )


def eccentricity(forces: Array, total: Array, places: Array) -> Array:
    """The distance of the forces' resultant from the centroid of their places, without sign."""
    arms = places - np.add.reduce(places) / len(places)
    return np.asarray(np.abs(forces @ arms).T / np.maximum(total, 1e-9))
