"""Whether a modelled leg is developed on both sides of a breakout surface (12.2, 12.5). In mm."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bimcheck.codes.calculation import Calculation
from bimcheck.codes.development import Confinement, measured_lengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.measure.bar_legs import Leg
from bimcheck.measure.bar_segments import BarSegments
from bimcheck.measure.leg_cover import Embedded, End
from bimcheck.model import Vector
from bimcheck.model.vectors import along, dot, minus, unit

# Lengths that agree to this many decimals of a mm share a working.
_DECIMALS = 3


class Crossing(NamedTuple):
    """Where a leg crosses the breakouts that one anchor or lug is part of."""

    source: int
    # The stations at which it enters the least of them, and the greatest.
    inner: float
    outer: float
    # If it wraps an anchor inside them, the length of its other leg; otherwise 0.
    other_leg: float


class Length(NamedTuple):
    """What a leg has on one side of a breakout surface, and what it needs."""

    provided: float
    needed: float
    # "straight", "hooked" or "wrapped".
    kind: str

    @property
    def spare(self) -> float:
        """How much longer it is than it need be."""
        return math.inf if self.kind == "wrapped" else self.provided - self.needed


class Developed(NamedTuple):
    """A leg's lengths on both sides of a breakout surface."""

    crossing: Crossing
    inside: Length
    beyond: Length
    # The working of the lengths that it needs. Legs share it.
    calc: Calculation
    # Why it does not count; empty if it does.
    objection: str

    @property
    def spare(self) -> float:
        """The less of what the two sides have to spare."""
        return min(self.inside.spare, self.beyond.spare)

    @property
    def is_wrapped(self) -> bool:
        """Whether it holds the breakout by wrapping an anchor."""
        return self.inside.kind == "wrapped"

    def working(self) -> Calculation:
        """A new calculation with the lengths that it needs and has."""
        calc = self.calc.copy()
        inside = "wraps the anchor" if self.is_wrapped else self.inside.kind
        least = "the leg with the least to spare"
        calc.cite("l_inside", self.inside.provided, "development", f"{least}; {inside}")
        calc.cite("l_beyond", self.beyond.provided, "development", f"{least}; {self.beyond.kind}")
        return calc

    def summary(self, show: Callable[[float], str]) -> str:
        """Its lengths in a few words."""
        beyond = f"{show(self.beyond.provided)} beyond, {self.beyond.kind}"
        if self.is_wrapped:
            return f"wraps the anchor; {beyond}"
        return f"{show(self.inside.provided)} inside, {self.inside.kind}; {beyond}"


class LegDeveloper:
    """Measures the legs that cross one embedment's breakouts against their development lengths."""

    def __init__(
        self, subject: Subject, segments: BarSegments, force: Vector, surface: float
    ) -> None:
        """`surface` is how far along the force the breakouts end, at the face or at an edge."""
        self._subject = subject
        self._segments = segments
        self._force = force
        self._surface = surface
        self._needs: dict[Confinement, tuple[Calculation, float, float]] = {}

    def developed(
        self, leg: Leg, concrete: Embedded, crossings: Sequence[Crossing]
    ) -> list[Developed]:
        """A leg's lengths from each of some crossings."""
        head = self._short_of_surface(leg, concrete.head)
        calc, straight, hooked = self._needs_of(leg, concrete, head)
        found = []
        for crossing in crossings:
            beyond = _length(concrete.foot, crossing.outer, -1, straight, hooked)
            inside = _length(head, crossing.inner, 1, straight, hooked)
            if crossing.other_leg and crossing.other_leg >= beyond.needed:
                inside = Length(0.0, 0.0, "wrapped")
            objection = self._objection(leg, inside, beyond)
            found.append(Developed(crossing, inside, beyond, calc, objection))
        return found

    def _short_of_surface(self, leg: Leg, head: End) -> End:
        """A leg's head, without what runs on past the free surface into other concrete."""
        at = leg.straights[-1]
        piece = leg.pieces[at]
        ahead = self._surface - dot(piece.start, self._force)
        surface = leg.stations[at] + ahead / dot(piece.direction, self._force)
        if head.hook_station is not None and head.hook_station <= surface + ROUNDING:
            return head
        return End(min(head.station, surface))

    def _needs_of(
        self, leg: Leg, concrete: Embedded, head: End
    ) -> tuple[Calculation, float, float]:
        """The working, l_d and l_dh of a leg, from its own cover and spacing."""
        covers = [end.tail_cover for end in (concrete.foot, head) if end.hook_station is not None]
        rules = self._subject.edition.development
        confinement = Confinement(
            d_b=round(leg.diameter, _DECIMALS),
            side_cover=round(concrete.cover - leg.diameter / 2, _DECIMALS),
            tail_cover=round(min(covers), _DECIMALS) if covers else None,
            spacing=round(self._segments.spacing(leg), _DECIMALS),
            is_top_bar=concrete.concrete_below - leg.diameter / 2 > rules.top_bar_depth + ROUNDING,
        )
        if confinement not in self._needs:
            self._needs[confinement] = measured_lengths(self._subject, confinement)
        return self._needs[confinement]

    def _objection(self, leg: Leg, inside: Length, beyond: Length) -> str:
        """Why a leg is not developed; empty if it is."""
        show = self._subject.units.show
        for length, side in ((inside, "inside"), (beyond, "beyond")):
            if length.spare < -ROUNDING:
                kind = "with its hook" if length.kind == "hooked" else "with no standard hook"
                return (
                    f"{show(length.provided)} {side} the breakout; {kind} it needs "
                    f"{show(length.needed)}"
                )
        in_shear = not self._force[2]
        if in_shear and leg.is_stirrup and inside.kind == "hooked" and not self._encloses_bar(leg):
            return "a stirrup that encloses no edge bar"
        return ""

    def _encloses_bar(self, leg: Leg) -> bool:
        """Whether the hook at a leg's head passes round another bar (R17.5.2.1)."""
        hook = leg.head_hook
        assert hook
        straight = leg.pieces[leg.straights[-1]]
        corner = along(straight.end, straight.direction, hook.reach - leg.diameter / 2)
        return self._segments.is_enclosed_by(leg, corner, unit(minus(hook.tail.end, corner)))


def _length(end: End, crossing: float, sense: int, straight: float, hooked: float) -> Length:
    """From a crossing to one end: as a straight bar if that is enough, or else with its hook."""
    if not math.isfinite(crossing):
        return Length(0.0, straight, "straight")
    length = Length(max((end.station - crossing) * sense, 0.0), straight, "straight")
    if end.hook_station is None or length.spare >= 0:
        return length
    return Length(max((end.hook_station - crossing) * sense, 0.0), hooked, "hooked")
