"""The least single changes that cure an embedment, each confirmed by checking it in full."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from bimcheck import catalog
from bimcheck.assessment.assessor import Assessment
from bimcheck.codes.edition import Direction
from bimcheck.codes.subject import Subject
from bimcheck.codes.verdict import Verdict
from bimcheck.design.changes import changed
from bimcheck.design.search import STEPS, least, spread
from bimcheck.measure.edges import ShearBreakoutSurface
from bimcheck.model import Point, Vector
from bimcheck.model.vectors import scaled
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.specifier import Specifier
from bimcheck.units import INCH, Dimension

_FURTHEST_MOVE = 1500.0
# Bars are tried with this much length beyond the breakout, and then with what they need.
_AMPLE_LENGTH = 5000.0


class Remedy(NamedTuple):
    """`value` is in mm or mm². `key` is a setting, or `move` with a `direction`."""

    key: str
    value: float
    dimension: Dimension
    words: str
    # Other settings that it needs.
    also: Mapping[str, Any] = {}
    direction: Vector | None = None

    def applied(self, embedment: Embedment, specifier: Specifier) -> Embedment:
        if self.direction:
            return changed(embedment, specifier, {}, scaled(self.direction, self.value))
        return changed(embedment, specifier, {**self.also, self.key: self.value})


def _open_points(verdict: Verdict) -> set[str]:
    return {finding.code for finding in verdict.findings if finding.status == "incomplete"}


class Solver:
    def __init__(
        self,
        assessment: Assessment,
        subject: Subject,
        specifier: Specifier,
        recheck: Callable[[Embedment], Assessment],
        units: str,
    ) -> None:
        self.embedment, self.verdict, self.subject = (
            assessment.embedment,
            assessment.verdict,
            subject,
        )
        self.specifier, self.show, self.steps = specifier, specifier.units.show, STEPS[units]
        self.metric, self._recheck = units == "si", recheck
        self._verdicts: dict[tuple[object, ...], Verdict] = {}
        self._must_be_ductile = True

    def cures(self) -> list[Remedy]:
        self._must_be_ductile = True
        return list(self._all())

    def reliefs(self) -> list[Remedy]:
        """Changes that meet the loads, but leave it non-ductile."""
        self._must_be_ductile = False
        return list(self._all()) if self.verdict.status == "fail" else []

    def _all(self) -> Iterator[Remedy]:
        found = (self._depth(), self._bearing(), self._diameter(), self._move())
        yield from filter(None, (*found, self._bars("tension"), self._bars("shear")))

    def _verdict(self, remedy: Remedy) -> Verdict:
        key = (remedy.key, remedy.value, remedy.direction, *remedy.also.values())
        if key not in self._verdicts:
            self._verdicts[key] = self._recheck(
                remedy.applied(self.embedment, self.specifier)
            ).verdict
        return self._verdicts[key]

    def _holds(self, remedy: Remedy) -> bool:
        """An assumption that was already there does not count against a remedy."""
        verdict = self._verdict(remedy)
        broken = [
            c
            for c in verdict.checks
            if not c.ok and (self._must_be_ductile or not c.id.startswith("ductility."))
        ]
        same_doubts = _open_points(verdict) <= _open_points(self.verdict)
        return verdict.status != "fail" and bool(verdict.checks) and same_doubts and not broken

    def _least(
        self, make: Callable[[float], Remedy], start: float, probes: list[float], step: float
    ) -> Remedy | None:
        value = least(lambda value: self._holds(make(value)), start, probes, step)
        return None if value is None else make(value)

    def _depth(self) -> Remedy | None:
        subject, now = self.subject, min(anchor.hef for anchor in self.subject.anchors)

        def make(hef: float) -> Remedy:
            return Remedy(
                "hef", hef, "length", f"Deepen hef from {self.show(now)} to {self.show(hef)}."
            )

        anchor = subject.anchors[0]
        named = anchor.values.get("product")
        product = self.specifier.project.product(named.value) if named else None
        if product and (depths := product.depths(anchor.diameter)):
            # A product's figures hold only at the depths at which it was tested.
            return next(filter(self._holds, (make(d) for d in depths if d > now + 0.1)), None)
        below = max(a.tip - a.hef for a in subject.anchors) + subject.settings.cover
        deepest = min(min(subject.site.thicknesses) - below, subject.edition.hef_max)
        return self._least(make, now, spread(now, deepest, 4), self.steps.length)

    def _bearing(self) -> Remedy | None:
        if not all(anchor.headed for anchor in self.subject.anchors):
            return None
        now, diameter = min(a.bearing_area for a in self.subject.anchors), self.embedment.diameter

        def make(area: float) -> Remedy:
            width = math.sqrt(4 * area / math.pi + diameter**2)
            words = (
                f"Enlarge each head's bearing area from {self.show(now, 'area')} to "
                f"{self.show(area, 'area')}, as a stiff round head or washer "
                f"{self.show(width)} wide has."
            )
            return Remedy("bearing_area", area, "area", words)

        spacings = self.subject.site.spacings
        room = 2 * (min(self.subject.site.edge_distances) - self.subject.settings.cover)
        widest = max(min(5 * diameter, spacings[0][0] if spacings else math.inf, room), 0.0)
        largest = catalog.circle_area(widest) - catalog.circle_area(diameter)
        return self._least(make, now, [largest], self.steps.area)

    def _diameter(self) -> Remedy | None:
        anchor, now = self.subject.anchors[0], self.embedment.diameter
        sizes = catalog.stock_diameters(now, anchor.kind == "headed-stud")
        near = sorted(
            (d for d in sizes if 0.01 < abs(math.log(d / now)) < 0.75), key=lambda d: abs(d - now)
        )
        remedies = (
            Remedy(
                "diameter",
                d,
                "length",
                f"Change the diameter from {self.show(now)} to {self.show(d)}.",
            )
            for d in near
        )
        return next(filter(self._holds, remedies), None)

    def _threats(self) -> list[tuple[Point, str]]:
        """Directions away from the edges and neighbours that may matter, nearest first."""
        site, found = self.subject.site, []
        for side in site.sides:
            distance, (x, y), (a, b) = min(
                (math.dist(p, side.nearest(p)), p, side.nearest(p)) for p in site.points
            )
            if 0 < distance < 2 * site.depth:
                found.append((distance, ((x - a) / distance, (y - b) / distance), "the edge"))
        for adjacent in site.adjacent_within(1.5 * site.depth):
            x, y = (sum(values) / len(values) for values in zip(*adjacent.points, strict=True))
            if distance := math.hypot(x, y):
                found.append((distance / 2, (-x / distance, -y / distance), adjacent.name))
        for check in self.verdict.checks:
            if isinstance(check.place, ShearBreakoutSurface):
                (x, y), edge = check.place.edge.direction, check.place.edge
                found.append((edge.least(edge.rows[0]), (-x, -y), "the edge"))
        distinct: list[tuple[Point, str]] = []
        for _, (x, y), name in sorted(found, key=lambda each: (round(each[0], 1), each[1])):
            if all(x * a + y * b < 0.9 for (a, b), _ in distinct):
                distinct.append(((x, y), name))
        if len(distinct) > 1:
            ((x, y), first), ((a, b), second) = distinct[:2]
            if (size := math.hypot(x + a, y + b)) > 0.5:
                both = "the corner" if first == second else f"{first} and {second}"
                distinct.insert(2, (((x + a) / size, (y + b) / size), both))
        return distinct[:3]

    def _move(self) -> Remedy | None:
        best: Remedy | None = None
        for way, threat in self._threats():
            x, y, z = (round(value, 9) + 0.0 for value in self.subject.site.frame.vector(way))

            def make(far: float, along: Vector = (x, y, z), threat: str = threat) -> Remedy:
                heading = ", ".join(f"{round(value, 2) + 0.0:g}" for value in along)
                words = f"Move it {self.show(far)} away from {threat}, along X, Y, Z = ({heading})."
                return Remedy("move", far, "length", words, direction=along)

            probes = [best.value - self.steps.length] if best else spread(25.0, _FURTHEST_MOVE, 5)
            best = self._least(make, 0.0, probes, self.steps.length) or best
        return best

    def _bars(self, direction: Direction) -> Remedy | None:
        subject, settings = self.subject, self.subject.settings
        key, check_id = f"{direction}_reinforcement", f"{direction}.breakout"
        if not subject.edition.anchor_reinforcement or all(
            c.id != check_id for c in self.verdict.checks
        ):
            return None
        bar = settings.reinforcement_bar or (12.0 if self.metric else INCH / 2)
        distance = settings.reinforcement_distance or (50.0 if self.metric else 2 * INCH)

        def make(area: float, length: float = _AMPLE_LENGTH) -> Remedy:
            words = (
                f"Add {self.show(area, 'area')} of anchor reinforcement in {direction}: "
                "hooked bars of "
                f"{self.show(bar)} with fy {self.show(settings.reinforcement_fy, 'stress')}, "
                "within "
                f"{self.show(distance)} of the anchors, running {self.show(length)} past the "
                "breakout. "
                "See that the member has room for them."
            )
            also = {
                "reinforcement_bar": bar,
                "reinforcement_distance": distance,
                "reinforcement_length": length,
                "reinforcement_hooked": True,
            }
            return Remedy(key, area, "area", words, also)

        ample = (
            2.5 * sum(a.stress_area * a.futa for a in subject.anchors) / settings.reinforcement_fy
        )
        if not (
            found := self._least(make, getattr(settings, key) or 0.0, [ample], self.steps.area)
        ):
            return None
        size = 1.0 if subject.edition.units == "si" else INCH
        lengths = [
            (c.working.values or {}).get("l_d", 0.0) * size for c in self._verdict(found).checks
        ]
        found = make(
            found.value, math.ceil(max(lengths) / self.steps.length / 10) * self.steps.length * 10
        )
        return found if self._holds(found) else None
