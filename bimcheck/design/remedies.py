"""The least single changes that resolve an embedment, each confirmed by checking it in full."""

import math
from collections.abc import Callable, Sequence, Set
from functools import partial

from bimcheck import catalog
from bimcheck.assessment.assessment import Assessment
from bimcheck.codes import shear_friction
from bimcheck.codes.edition import Direction
from bimcheck.codes.subject import Subject
from bimcheck.design.directions import MoveDirection, move_directions
from bimcheck.design.probes import Search, begin_all
from bimcheck.design.search import (
    Steps,
    first_passing,
    geometric_series,
    least_passing,
    probed_values,
)
from bimcheck.design.trials import Remedy, Trials, incomplete_findings
from bimcheck.specify.specifier import Specifier
from bimcheck.units import INCH

_STEPS = {"us": Steps(length=INCH / 20, area=INCH**2 / 100), "si": Steps(length=1.0, area=5.0)}
# Each probe is a full check, so a range is covered with only a few.
_DEPTH_PROBES = 4
_MOVE_PROBES = 5
# In mm. A longer move is a new layout, and not a remedy.
_MOVE_RANGE = (25.0, 1500.0)
# In mm. A listed depth or thickness that exceeds the present one by no more than this is the same.
_SAME_SIZE = 0.1
# In mm: the usual thicknesses of plate.
_PLATE_THICKNESSES = {
    "us": [eighths * INCH / 8 for eighths in (2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 32)],
    "si": [6.0, 8.0, 10.0, 12.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0, 50.0, 60.0, 80.0, 100.0],
}
# From the thinnest plate that meets the checks, this many have their prying tried, at some cost.
_PLATES_IN_DOUBT = 2
# In diameters. A wider head or washer would hardly be stiff.
_MAX_HEAD_WIDTH = 5
# As the logarithm of a ratio: another size, but no more than about double or half.
_MIN_DIAMETER_CHANGE = 0.01
_MAX_DIAMETER_CHANGE = 0.75
# In mm. The bars that are proposed where the settings give none, and how near the anchors they lie.
_BAR_DIAMETERS = {"us": INCH / 2, "si": 12.0}
_BAR_DISTANCES = {"us": 2 * INCH, "si": 50.0}
# Bars are first tried with this length beyond the breakout, in mm, and with up to this many times
# the anchors' strength. Both are then cut to what is needed.
_AMPLE_BAR_LENGTH = 5000.0
_AMPLE_BAR_STRENGTH = 2.5
# A bar's length is rounded up to this many steps: half an inch, or 10 mm.
_STEPS_PER_BAR_LENGTH = 10
# The checks that bars in each direction may replace.
_BREAKOUTS = {"tension": ("tension.breakout",), "shear": ("shear.breakout", "lug.breakout")}


class Searches:
    """A search for each kind of remedy. Findings with `tolerated` codes may be left incomplete."""

    def __init__(
        self,
        assessment: Assessment,
        subject: Subject,
        specifier: Specifier,
        trials: Trials,
        units: str,
        tolerated: Set[str],
    ) -> None:
        self._embedment = assessment.embedment
        self._verdict = assessment.verdict
        self._subject = subject
        self._specifier = specifier
        self._trials = trials
        self._units = units
        self._show = specifier.units.show
        self._steps = _STEPS[units]
        self._tolerated = tolerated

    def all(self) -> list[Search[Remedy | None]]:
        """The searches, not yet begun, in the order in which remedies are reported."""
        return [
            self._deepen(),
            self._enlarge_heads(),
            self._change_diameter(),
            self._thicken_plate(),
            self._move(),
            self._reinforce("tension"),
            self._reinforce("shear"),
        ]

    def _works(self, remedy_for: Callable[[float], Remedy], value: float) -> Search[bool]:
        """Whether a remedy meets the checks, and leaves only what is tolerated incomplete."""
        verdict = yield from self._trials.verdict_with(remedy_for(value))
        if not self._trials.meets_checks(verdict):
            return False
        return all(finding.code in self._tolerated for finding in incomplete_findings(verdict))

    def _meets_checks(self, remedy_for: Callable[[float], Remedy], value: float) -> Search[bool]:
        """Whether a remedy meets the checks, whatever may come of its doubts."""
        verdict = yield from self._trials.verdict_as_read(remedy_for(value))
        return self._trials.meets_checks(verdict)

    def _first_that_works(
        self, remedy_for: Callable[[float], Remedy], values: Sequence[float]
    ) -> Search[Remedy | None]:
        position = yield from first_passing(partial(self._works, remedy_for), values)
        if position is None:
            return None
        return remedy_for(values[position])

    def _least_that_works(
        self, remedy_for: Callable[[float], Remedy], start: float, probes: list[float], step: float
    ) -> Search[Remedy | None]:
        value = yield from least_passing(partial(self._works, remedy_for), start, probes, step)
        if value is None:
            return None
        return remedy_for(value)

    def _fails_whatever_its_tension(self) -> bool:
        """Whether a check in shear fails, which no greater strength in tension can mend.

        That strength enters the shear in three ways: by the confinement of a lug or by friction,
        by a yielding attachment (D.3.6.2), and by the choice of a back row to carry the shear. The
        last looks at the tension only where the shear holds either way.
        """
        subject = self._subject
        settings = subject.settings
        if subject.lugs or shear_friction.is_used(subject):
            return False
        if settings.attachment_yield or settings.seismic_option == "yielding-attachment":
            return False
        return any(not check.ok and check.id.startswith("shear.") for check in self._verdict.checks)

    def _tested_depths(self) -> list[float]:
        """The values of hef that the anchors' product lists; none if there is no product."""
        anchor = self._subject.anchors[0]
        named = anchor.values.get("product")
        if named and (product := self._specifier.project.product(named.value)):
            return product.depths(anchor.diameter)
        return []

    def _deepen(self) -> Search[Remedy | None]:
        subject = self._subject
        present = min(anchor.hef for anchor in subject.anchors)

        def remedy_for(hef: float) -> Remedy:
            message = f"Deepen hef from {self._show(present)} to {self._show(hef)}."
            return Remedy(key="hef", value=hef, dimension="length", message=message)

        # A product's figures hold only at the depths at which it was tested.
        if depths := self._tested_depths():
            deeper = [depth for depth in depths if depth > present + _SAME_SIZE]
            return (yield from self._first_that_works(remedy_for, deeper))
        below_hef = max(anchor.tip - anchor.hef for anchor in subject.anchors)
        below_hef += subject.settings.cover
        deepest = min(min(subject.site.thicknesses) - below_hef, subject.edition.hef_max)
        probes = geometric_series(present, deepest, _DEPTH_PROBES)
        return (yield from self._least_that_works(remedy_for, present, probes, self._steps.length))

    def _enlarge_heads(self) -> Search[Remedy | None]:
        subject = self._subject
        if not all(anchor.headed for anchor in subject.anchors):
            return None
        # A head's area enters only pullout and blowout.
        if self._fails_whatever_its_tension():
            return None
        present = min(anchor.bearing_area for anchor in subject.anchors)
        diameter = self._embedment.diameter

        def remedy_for(area: float) -> Remedy:
            width = math.sqrt(4 * area / math.pi + diameter**2)
            message = (
                f"Enlarge each head's bearing area from {self._show(present, 'area')} to "
                f"{self._show(area, 'area')}, as a stiff round head or washer "
                f"{self._show(width)} wide has."
            )
            return Remedy(key="bearing_area", value=area, dimension="area", message=message)

        spacings = subject.site.spacings
        least_spacing = spacings[0][0] if spacings else math.inf
        within_cover = 2 * (min(subject.site.edge_distances) - subject.settings.cover)
        widest = max(min(_MAX_HEAD_WIDTH * diameter, least_spacing, within_cover), 0.0)
        largest = catalog.circle_area(widest) - catalog.circle_area(diameter)
        return (yield from self._least_that_works(remedy_for, present, [largest], self._steps.area))

    def _change_diameter(self) -> Search[Remedy | None]:
        """The nearest stock size that works. A smaller one may, since it yields sooner."""
        present = self._embedment.diameter

        def remedy_for(diameter: float) -> Remedy:
            message = f"Change the diameter from {self._show(present)} to {self._show(diameter)}."
            return Remedy(key="diameter", value=diameter, dimension="length", message=message)

        stud = self._subject.anchors[0].kind == "headed-stud"
        sizes = [
            size
            for size in catalog.stock_diameters(present, stud)
            if _MIN_DIAMETER_CHANGE < abs(math.log(size / present)) < _MAX_DIAMETER_CHANGE
        ]
        sizes.sort(key=lambda size: abs(size - present))
        return (yield from self._first_that_works(remedy_for, sizes))

    def _thicken_plate(self) -> Search[Remedy | None]:
        """The thinnest stock plate that works, where the plate fails or its bending is analysed."""
        settings = self._subject.settings
        present = settings.plate_thickness
        fails = any(not each.ok and each.id.startswith("plate.") for each in self._verdict.checks)
        if not present or not (fails or settings.distribution == "flexible"):
            return None

        def remedy_for(thickness: float) -> Remedy:
            message = f"Thicken the plate from {self._show(present)} to {self._show(thickness)}."
            return Remedy(
                key="plate_thickness", value=thickness, dimension="length", message=message
            )

        stock = [each for each in _PLATE_THICKNESSES[self._units] if each > present + _SAME_SIZE]
        meets_checks = partial(self._meets_checks, remedy_for)
        # Most failures are not the plate's doing, which the thickest shows at once.
        if not stock or not (yield from meets_checks(stock[-1])):
            return None
        thinnest = (yield from first_passing(meets_checks, stock)) or 0
        return (yield from self._first_that_works(remedy_for, stock[thinnest:][:_PLATES_IN_DOUBT]))

    def _move_by(self, direction: MoveDirection, distance: float) -> Remedy:
        # Adding zero turns -0.0 into 0.0.
        vector = self._subject.site.frame.vector(direction.vector)
        x, y, z = (round(value, 9) + 0.0 for value in vector)
        heading = ", ".join(f"{round(value, 2) + 0.0:g}" for value in (x, y, z))
        message = (
            f"Move it {self._show(distance)} away from {direction.away_from}, "
            f"along X, Y, Z = ({heading})."
        )
        return Remedy(
            key="move", value=distance, dimension="length", message=message, direction=(x, y, z)
        )

    def _move(self) -> Search[Remedy | None]:
        """The shortest move that works, in any of the likely directions."""
        step = self._steps.length
        shortest = None
        probes = geometric_series(*_MOVE_RANGE, _MOVE_PROBES)
        directions = move_directions(self._subject.site, self._verdict.checks)
        moves = [partial(self._move_by, direction) for direction in directions]
        for number, remedy_for in enumerate(moves, 1):
            if remedy := (yield from self._least_that_works(remedy_for, 0.0, probes, step)):
                shortest = remedy
                # From here on, only a shorter move is of interest.
                probes = [remedy.value - step]
            # The other directions will probably fail, so all their probes will be needed.
            distances = probed_values(0.0, probes, step)
            yield from begin_all(
                self._works(move, each) for move in moves[number:] for each in distances
            )
        return shortest

    def _bars(self, direction: Direction, area: float, length: float = _AMPLE_BAR_LENGTH) -> Remedy:
        """Anchor reinforcement of an area, which runs a length past the breakout."""
        settings = self._subject.settings
        show = self._show
        bar = settings.reinforcement_bar or _BAR_DIAMETERS[self._units]
        distance = settings.reinforcement_distance or _BAR_DISTANCES[self._units]
        message = (
            f"Add {show(area, 'area')} of anchor reinforcement in {direction}: "
            f"hooked bars of {show(bar)} with fy {show(settings.reinforcement_fy, 'stress')}, "
            f"within {show(distance)} of the anchors, running {show(length)} past the breakout. "
            "Spread them evenly among the anchors."
        )
        return Remedy(
            key=f"{direction}_reinforcement",
            value=area,
            dimension="area",
            message=message,
            other_settings={
                "reinforcement_bar": bar,
                "reinforcement_distance": distance,
                "reinforcement_length": length,
                "reinforcement_hooked": True,
            },
        )

    def _development_length(self, bars: Remedy) -> Search[float]:
        """The length, in mm and rounded up, that the checks found these bars to need."""
        needed = (yield from self._trials.verdict_with(bars)).development_length
        step = self._steps.length
        return math.ceil(needed / step / _STEPS_PER_BAR_LENGTH) * step * _STEPS_PER_BAR_LENGTH

    def _bars_may_help(self, direction: Direction) -> bool:
        """False if no anchor reinforcement in this direction can be a remedy."""
        subject = self._subject
        has_breakout = any(check.id in _BREAKOUTS[direction] for check in self._verdict.checks)
        if not (subject.edition.anchor_reinforcement and has_breakout):
            return False
        # Bars in tension come with a size and a length, which any bars in shear would take too.
        only_in_tension = direction == "tension" and not subject.settings.shear_reinforcement
        return not (only_in_tension and self._fails_whatever_its_tension())

    def _reinforce(self, direction: Direction) -> Search[Remedy | None]:
        """The least anchor reinforcement that can take the place of the breakout strength."""
        subject = self._subject
        if not self._bars_may_help(direction):
            return None
        present = getattr(subject.settings, f"{direction}_reinforcement") or 0.0
        anchor_strength = sum(anchor.stress_area * anchor.futa for anchor in subject.anchors)
        # A lug may be stronger than all the anchors. None is stronger than its section in yield.
        lug_section = sum(lug.width * lug.thickness for lug in subject.lugs)
        ample = _AMPLE_BAR_STRENGTH * anchor_strength / subject.settings.reinforcement_fy
        ample += lug_section
        remedy_for = partial(self._bars, direction)
        long_bars = yield from self._least_that_works(
            remedy_for, present, [ample], self._steps.area
        )
        if long_bars is None:
            return None
        length = yield from self._development_length(long_bars)
        cut_bars = partial(self._bars, direction, length=length)
        return (yield from self._first_that_works(cut_bars, [long_bars.value]))
