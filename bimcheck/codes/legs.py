"""Which legs of the modelled bars count as anchor reinforcement (ACI 318-25 17.5.2.1).

A leg counts for an anchor if it is near enough, runs along the force, and is developed on both
sides of the breakout surface. Lengths are in mm.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from bimcheck.catalog import circle_area
from bimcheck.codes.bar_uses import BarUse
from bimcheck.codes.bars import WITHIN_DEPTH
from bimcheck.codes.development import Lengths
from bimcheck.codes.edition import Direction
from bimcheck.codes.leg_development import Crossing, Developed, LegDeveloper, is_too_short
from bimcheck.codes.leg_pulls import Pull, Source
from bimcheck.codes.leg_search import is_worth_weighing, near_misses, possible_bars
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.findings import Finding
from bimcheck.measure.bar_legs import Leg, legs_of, way_back
from bimcheck.measure.leg_cover import embedded, is_in_sight
from bimcheck.measure.leg_crossings import nearest_in_plan, touches_in_front
from bimcheck.model import Array, Indices, Mask, Vector
from bimcheck.model.vectors import dot

# R17.5.2.1: No. 5, the largest bar that was tested in tension, with room for rounding.
_LARGEST_TESTED = 16.5


class CountedLeg(NamedTuple):
    """A leg that counts."""

    diameter: float
    # Its component along the force, less any share of the neighbours.
    area: float
    # The positions of the sources that it serves.
    serves: list[int]
    # For the one of them that leaves it the least to spare.
    developed: Developed


class Legs(NamedTuple):
    """The legs that count against one pull, and what became of each bar that was weighed."""

    counted: list[CountedLeg]
    uses: list[BarUse]

    def table(self, source_count: int) -> tuple[Mask, Array]:
        """Whether each leg serves each source, by source and leg, and the legs' areas."""
        serves = np.zeros((source_count, len(self.counted)), dtype=bool)
        for at, leg in enumerate(self.counted):
            serves[leg.serves, at] = True
        return serves, np.array([leg.area for leg in self.counted])


def legs_against(subject: Subject, pull: Pull) -> Legs:
    """The legs that count against a pull. They are weighed once for each subject."""
    if pull not in subject.weighed:
        subject.weighed[pull] = _Weighing(subject, pull).legs()
    legs: Legs = subject.weighed[pull]
    return legs


def uses_to_list(subject: Subject, pull: Pull) -> list[BarUse]:
    """What became of the bars that were weighed against a pull, and of the nearest of the rest."""
    uses = legs_against(subject, pull).uses + _Weighing(subject, pull).misses()
    return sorted(uses, key=lambda use: use.bar)


def lengths_of(subject: Subject, legs: Sequence[CountedLeg]) -> Lengths:
    """The working of the leg with the least length to spare, and the number of legs."""
    tightest = min(legs, key=lambda leg: leg.developed.spare).developed
    calc = tightest.working()
    sizes = [subject.units.show(size) for size in sorted(leg.diameter for leg in legs)]
    listed = ", ".join(f"{sizes.count(size)} of {size}" for size in dict.fromkeys(sizes))
    calc.cite("n_legs", len(legs), "development", f"from the model: {listed}")
    return Lengths(calc, inside=tightest.inside.needed, beyond=tightest.beyond.needed)


def findings_of(
    subject: Subject, direction: Direction, legs: Sequence[CountedLeg]
) -> tuple[Finding, ...]:
    """What was assumed of the concrete round some legs, and a note if they are large."""
    lengths = [length for leg in legs for length in (leg.developed.inside, leg.developed.beyond)]
    findings = [finding for length in lengths for finding in length.findings]
    largest = max(leg.diameter for leg in legs)
    if direction == "tension" and largest > _LARGEST_TESTED:
        message = (
            f"Bars of {subject.units.show(largest)} were counted as anchor reinforcement in "
            "tension. The code sets no limit on their size, but its tests went up to No. 5."
        )
        findings.append(Finding("large-legs", message))
    return tuple(dict.fromkeys(findings))


class _Weighing:
    """Weighs the bars near one embedment against one pull."""

    def __init__(self, subject: Subject, pull: Pull) -> None:
        self.subject = subject
        self.pull = pull
        self.show = subject.units.show
        self.possible = possible_bars(subject, pull)
        self.uses: list[BarUse] = []

    def legs(self) -> Legs:
        """The legs that count, with a use for each leg of the bars that may have any."""
        return Legs(self._weigh(self.possible), self.uses)

    def misses(self) -> list[BarUse]:
        """Why the nearest of the other bars do not count."""
        with_legs, without = near_misses(self.subject, self.pull, self.possible)
        self._weigh(with_legs)
        for bar in without.tolist():
            self._record(bar, "runs across the force")
        return self.uses

    def _weigh(self, chosen: Indices) -> list[CountedLeg]:
        """The legs of some bars that count. Each of their legs gets a use."""
        bars = self.subject.modelled_bars
        placed = []
        for bar in chosen.tolist():
            legs = legs_of(bar, bars.line(bar), bars.diameters.item(bar), self.pull.force)
            for leg in filter(partial(is_worth_weighing, self.subject, self.pull), legs):
                crossings = self._crossings(leg)
                if isinstance(crossings, str):
                    self._record(bar, crossings)
                elif not (self.subject.is_trial and is_too_short(self.subject, leg, crossings)):
                    placed.append((leg, crossings))
        return list(self._developed(placed)) if placed else []

    def _record(self, bar: int, remark: str, counts: bool = False) -> None:
        pull = self.pull
        remark = f"{pull.where.strip()}: {remark}" if pull.where else remark
        self.uses.append(BarUse(bar, pull.direction, counts, remark))

    def _too_far(self, distance: float, limit: float) -> str:
        nearest = "the nearest anchor" if self.pull.noun == "anchor" else f"the {self.pull.noun}"
        return f"{self.show(distance)} from {nearest}; the limit is {self.show(limit)}"

    def _too_deep(self, limit: float) -> str:
        return f"more than {self.show(limit)} under the face"

    def _crossings(self, leg: Leg) -> list[Crossing] | str:
        """Where a leg crosses the breakout of each source that it is near; or why it does not."""
        sources = self.pull.sources
        if -leg.top > self.pull.max_depth + ROUNDING:
            return self._too_deep(self.pull.max_depth)
        outer = [min(source.most.crossing(leg), leg.stations[-1]) for source in sources]
        points = [leg.point_at(max(station, 0.0)) for station in outer]
        near = self._near_sources(leg, points)
        if isinstance(near, str):
            return near
        site = self.subject.site
        seen = [
            sources[at] for at in near if is_in_sight(site, sources[at].least.point, points[at])
        ]
        if not seen:
            return "lies past a free edge"
        beyond = min(outer + [apex.crossing(leg) for apex in self.pull.others])
        return list(self._entries(leg, seen, beyond)) or "does not cross the breakout surface"

    def _near_sources(self, leg: Leg, points: Sequence[Vector]) -> list[int] | str:
        """The sources that a leg may serve, from where it crosses for each; or why none."""
        sources = self.pull.sources
        distances = [each.most.aside(point) for each, point in zip(sources, points, strict=True)]
        near = [
            at for at, each in enumerate(sources) if distances[at] <= each.max_distance + ROUNDING
        ]
        if not near:
            nearest = int(np.argmin(distances))
            return self._too_far(distances[nearest], sources[nearest].max_distance)
        if leg.diameter > self.pull.largest_bar:
            return f"a bar of {self.show(leg.diameter)}; the limit in shear is No. 6"
        shallow = [at for at in near if -points[at][2] <= sources[at].max_depth + ROUNDING]
        if not shallow:
            return self._too_deep(sources[near[0]].max_depth)
        return shallow

    def _entries(self, leg: Leg, sources: Sequence[Source], outer: float) -> Iterator[Crossing]:
        """A leg's crossing for each of some sources whose breakout it enters, or holds."""
        wrapped, other_leg = self._wrapped(leg)
        for source in sources:
            # A hairpin round a front anchor holds the breakouts that the anchor lies in.
            is_held = any(source.most.within(each.most.point) >= -ROUNDING for each in wrapped)
            inner = max(source.least.crossing(leg), 0.0)
            if is_held or math.isfinite(inner):
                yield Crossing(source.position, inner, outer, other_leg if is_held else 0.0)

    def _wrapped(self, leg: Leg) -> tuple[list[Source], float]:
        """The anchors that a hairpin wraps and touches, and the length of its other leg."""
        force = self.pull.force
        candidates = [
            each for each in self.pull.sources if each.can_be_wrapped and self._is_at(leg, each)
        ]
        pieces, other_leg = way_back(leg, force) if candidates else ([], 0.0)
        if not other_leg:
            return [], 0.0
        wrapped = []
        for source in candidates:
            anchor = self.subject.anchors[source.position]
            contact = (self.subject.real.get(anchor, anchor).diameter + leg.diameter) / 2
            if touches_in_front(pieces, source.least.point[:2], force, contact, anchor.hef):
                wrapped.append(source)
        return wrapped, math.inf if leg.is_stirrup else other_leg

    def _is_at(self, leg: Leg, source: Source) -> bool:
        """Whether the box of a leg's bar comes within a diameter of an anchor, in plan."""
        anchor = self.subject.anchors[source.position]
        reach = self.subject.real.get(anchor, anchor).diameter + leg.diameter
        left, front, _, right, back, _ = self.subject.modelled_bars.boxes[leg.bar].tolist()
        x, y, _ = source.least.point
        return bool(left - reach <= x <= right + reach and front - reach <= y <= back + reach)

    def _developed(self, placed: Sequence[tuple[Leg, list[Crossing]]]) -> Iterator[CountedLeg]:
        """Those of some well-placed legs that are developed on both sides."""
        pull = self.pull
        developer = LegDeveloper(self.subject, pull.force, pull.surface)
        legs = [leg for leg, _ in placed]
        stations = [min(crossings[0].inner, leg.stations[-1]) for leg, crossings in placed]
        taken: list[Vector] = []
        for (leg, crossings), station, concrete in zip(
            placed, stations, embedded(self.subject.site, legs, stations), strict=True
        ):
            if concrete is None:
                self._record(leg.bar, "crosses the breakout surface outside the concrete")
                continue
            found = developer.developed(leg, concrete, crossings)
            good = [each for each in found if not each.objection]
            point = leg.point_at(station)
            if not good:
                self._record(leg.bar, max(found, key=lambda each: each.spare).objection)
            elif any(math.dist(point, other) <= leg.diameter / 2 for other in taken):
                self._record(leg.bar, "lies in the place of another leg")
            else:
                taken.append(point)
                yield self._counted(leg, good)

    def _counted(self, leg: Leg, good: Sequence[Developed]) -> CountedLeg:
        """A leg with the area that counts (17.5.2.1.3), and a record of it."""
        force = self.pull.force
        pieces = [
            leg.main if each.is_wrapped else leg.pieces[leg.piece_at(each.crossing.inner)]
            for each in good
        ]
        cosine = min(dot(piece.direction, force) for piece in pieces)
        neighbours = self._neighbours_of(leg)
        area = circle_area(leg.diameter) * cosine / (1 + len(neighbours))
        tightest = min(good, key=lambda each: each.spare)
        parts = [self.show(area, "area"), tightest.summary(self.show)]
        if (angle := round(math.degrees(math.acos(min(cosine, 1.0))))) > 0:
            parts.append(f"{angle}° from the force")
        if neighbours:
            parts.append(f"shared with {', '.join(neighbours)}")
        self._record(leg.bar, "; ".join(parts), counts=True)
        return CountedLeg(leg.diameter, area, [each.crossing.source for each in good], tightest)

    def _neighbours_of(self, leg: Leg) -> list[str]:
        """The neighbours that a leg is near enough to serve, whatever their loads."""
        site = self.subject.site
        pull = self.pull
        straights = [leg.pieces[at] for at in leg.straights]
        names = []
        in_tension = pull.direction == "tension"
        for group in site.adjacent_groups + site.opposite * in_tension:
            for point in group.points:
                depth = group.hef if in_tension else pull.surface - dot((*point, 0.0), pull.force)
                gap = min(math.dist(nearest_in_plan(each, point)[:2], point) for each in straights)
                if gap <= WITHIN_DEPTH * depth + ROUNDING:
                    names.append(group.name)
                    break
        return names
