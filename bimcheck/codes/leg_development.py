"""Whether a modelled leg is developed on both sides of a breakout surface (12.2, 12.5). In mm."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from bimcheck.codes.calculation import Calculation
from bimcheck.codes.development import Confinement, measured_lengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.findings import Finding
from bimcheck.geometry.tolerances import JOINT
from bimcheck.measure.bar_legs import Hook, Leg
from bimcheck.measure.bar_segments import Beside, segments_of
from bimcheck.measure.leg_cover import Embedded, End, Pour
from bimcheck.model import Element, Vector
from bimcheck.model.vectors import along, dot, minus, unit
from bimcheck.specify.specifier import Mix

# Lengths that agree to this many decimals of a mm share a working.
_DECIMALS = 3
# In diameters. A bar farther off than this does not lengthen the development of a leg.
_SPACING_DIAMETERS = 6

# The working, l_d and l_dh.
_Needs = tuple[Calculation, float, float]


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
    # The working of what it needs. Legs share it.
    calc: Calculation
    # What was assumed of the concrete that it is developed in.
    findings: tuple[Finding, ...] = ()

    @property
    def spare(self) -> float:
        """How much longer it is than it need be."""
        return math.inf if self.kind == "wrapped" else self.provided - self.needed


class Developed(NamedTuple):
    """A leg's lengths on both sides of a breakout surface."""

    crossing: Crossing
    inside: Length
    beyond: Length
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
        calc = min(self.beyond, self.inside, key=lambda length: length.spare).calc.copy()
        inside = "wraps the anchor" if self.is_wrapped else self.inside.kind
        least = "the leg with the smallest margin"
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

    def __init__(self, subject: Subject, force: Vector, surface: float) -> None:
        """`surface` is how far along the force the breakouts end, at the face or at an edge."""
        self._subject = subject
        self._segments = segments_of(subject.modelled_bars)
        self._force = force
        self._surface = surface
        self._needs: dict[tuple[Confinement, float, float], _Needs] = {}
        self._mixes: dict[Element, Mix] = {}

    def developed(
        self, leg: Leg, concrete: Embedded, crossings: Sequence[Crossing]
    ) -> list[Developed]:
        """A leg's lengths from each of some crossings."""
        head = self._short_of_surface(leg, concrete.head)
        confinement = self._confinement(leg, concrete, head)
        beside = list(self._segments.beside(leg, _SPACING_DIAMETERS * leg.diameter))
        length = partial(self._length, confinement, concrete.pours, beside)
        found = []
        for crossing in crossings:
            beyond = length(concrete.foot, crossing.outer, -1)
            if crossing.other_leg >= beyond.needed:
                inside = Length(0.0, 0.0, "wrapped", beyond.calc)
            else:
                inside = length(head, crossing.inner, 1)
            objection = self._objection(leg, confinement, inside, beyond)
            found.append(Developed(crossing, inside, beyond, objection))
        return found

    def _length(
        self,
        bar: Confinement,
        pours: Sequence[Pour],
        beside: Sequence[Beside],
        end: End,
        crossing: float,
        sense: int,
    ) -> Length:
        """From a crossing to one end, with the worst concrete and spacing along what it needs.

        Either may make it need more, and so reach worse.
        """
        fc, lambda_ = self._subject.fc, self._subject.lambda_
        while True:
            key = (bar, fc, lambda_)
            if key not in self._needs:
                self._needs[key] = measured_lengths(self._subject, *key)
            length = _length_to(end, crossing, sense, self._needs[key])
            # A hook bears on the concrete at its end, however little length it needs.
            used = (
                length.provided if length.kind == "hooked" else min(length.provided, length.needed)
            )
            first, last = sorted((crossing, crossing + sense * used))
            mixes = self._mixes_between(pours, first, last)
            fc, lambda_ = _weakest(fc, lambda_, mixes)
            spacings = [each.spacing for each in beside if _overlaps(each, first, last)]
            bar = bar._replace(spacing=round(min([bar.spacing or 0.0, *spacings]), _DECIMALS))
            if key == (bar, fc, lambda_):
                return length._replace(findings=tuple(f for mix in mixes for f in mix.findings))

    def _mixes_between(self, pours: Sequence[Pour], first: float, last: float) -> list[Mix]:
        """The mixes along a leg between two stations; none if they do not bear on its length."""
        mix_of = self._subject.mix_of
        if mix_of is None or self._subject.settings.development_length:
            return []
        met = [pour.element for pour in pours if _overlaps(pour, first, last)]
        self._mixes |= {element: mix_of(element) for element in met if element not in self._mixes}
        return [self._mixes[element] for element in met]

    def _short_of_surface(self, leg: Leg, head: End) -> End:
        """A leg's head, without what runs on past the free surface into other concrete."""
        at = leg.straights[-1]
        piece = leg.pieces[at]
        ahead = self._surface - dot(piece.start, self._force)
        surface = leg.stations[at] + ahead / dot(piece.direction, self._force)
        if head.hook_station is not None and head.hook_station <= surface + ROUNDING:
            return head
        return End(min(head.station, surface))

    def _confinement(self, leg: Leg, concrete: Embedded, head: End) -> Confinement:
        """A leg's own cover, with no bar beside it."""
        covers = [end.tail_cover for end in (concrete.foot, head) if end.hook_station is not None]
        rules = self._subject.edition.development
        return Confinement(
            d_b=round(leg.diameter, _DECIMALS),
            side_cover=round(concrete.cover - leg.diameter / 2, _DECIMALS),
            tail_cover=round(min(covers), _DECIMALS) if covers else None,
            spacing=round(_SPACING_DIAMETERS * round(leg.diameter, _DECIMALS), _DECIMALS),
            is_top_bar=concrete.concrete_below - leg.diameter / 2 > rules.top_bar_depth + ROUNDING,
        )

    def _objection(self, leg: Leg, bar: Confinement, inside: Length, beyond: Length) -> str:
        """Why a leg is not developed; empty if it is."""
        show = self._subject.units.show
        if bar.side_cover <= 0:
            return "breaks the surface of the concrete"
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


def is_too_short(subject: Subject, leg: Leg, crossings: Sequence[Crossing]) -> bool:
    """Whether a leg lacks even the least lengths that the code allows, at all its crossings."""
    rules = subject.edition.development
    is_stated = bool(subject.settings.development_length)

    def falls_short(length: float, hook: Hook | None) -> bool:
        least = rules.least_hooked if hook or is_stated else rules.least_straight
        return length + (hook.reach if hook else 0.0) < least - ROUNDING

    return all(
        falls_short(each.outer, leg.foot_hook)
        or (not each.other_leg and falls_short(leg.stations[-1] - each.inner, leg.head_hook))
        for each in crossings
    )


def _weakest(fc: float, lambda_: float, mixes: Sequence[Mix]) -> tuple[float, float]:
    """The lowest f'c and the lowest lambda of some concrete and some other mixes."""
    return (
        min([fc, *(mix.fc.value for mix in mixes)]),
        min([lambda_, *(mix.lambda_.value for mix in mixes)]),
    )


def _overlaps(stretch: Pour | Beside, first: float, last: float) -> bool:
    """Whether a stretch of a leg lies in part between two stations."""
    return min(stretch.last, last) - max(stretch.first, first) > JOINT


def _length_to(end: End, crossing: float, sense: int, needs: _Needs) -> Length:
    """From a crossing to one end: as a straight bar if that is enough, or else with its hook."""
    calc, straight, hooked = needs
    if not math.isfinite(crossing):
        return Length(0.0, straight, "straight", calc)
    length = Length(max((end.station - crossing) * sense, 0.0), straight, "straight", calc)
    if end.hook_station is None or length.spare >= 0:
        return length
    return Length(max((end.hook_station - crossing) * sense, 0.0), hooked, "hooked", calc)
