"""Decides which bars are anchors, and which end of each is in the concrete."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimcheck.detect.rods import (
    WIDEST_WASHER,
    Bar,
    Passage,
    bar_boxes,
    count_bars,
    ends_of,
    merge_coaxial,
    reach_plates,
    thread_flanges,
    thread_plates,
)
from bimcheck.geometry.concrete import JOINT, Concrete, Span, runs
from bimcheck.model import Model, Plate, Skipped, words
from bimcheck.model.vectors import along, perpendiculars
from bimcheck.units import INCH

# Lengths in diameters.
_LEAST_EMBEDMENT = 2.0
_LONGEST_STEEL_BOLT = 6.0
_LONGEST_PLAIN_ANCHOR = 30.0
_LONGEST_ANCHOR = 45.0
_LONGEST_HOOK = 8.0
# Concrete this far past a rod's ends is looked at, to find the face above a recessed one.
_SEARCH = 300.0


@dataclass(frozen=True, eq=False)
class Recognition:
    """Anchors point into the concrete. `strays` are bars outside it that are no anchors alone."""

    anchors: list[Bar]
    strays: list[Bar]
    skipped: list[Skipped]
    bars_through: Counter[Plate]
    # The nuts, washers and plates of all the bars.
    fittings: set[Plate]
    # The bars that are listed as skipped.
    rejected: list[Bar]


def seat_of(bar: Bar, joints: str = "auto") -> Span | None:
    """The run of concrete that holds most of the bar."""
    seat = bar.spans[0] if bar.spans else None
    if len(bar.spans) > 1:
        found = runs(bar.spans, joints)
        seat = max(found, key=lambda run: (round(run.within(bar.length), 1), run.end))
    return seat if seat and seat.within(bar.length) > JOINT else None


def is_fixture(passage: Passage, bar: Bar, bars_through: Counter[Plate]) -> bool:
    """Whether a plate is more than a nut, a head or a washer."""
    plate, diameter = passage.plate, bar.rod.diameter
    square = len(plate.rings[0]) == 4 and plate.thickness < plate.width / 3
    return bars_through[plate] > 1 or plate.width > (2.2 if square else WIDEST_WASHER) * diameter


def is_named_anchor(bar: Bar) -> bool:
    element = bar.rod.element
    # An assembly's name speaks for its parts only when the assembly is the anchor itself.
    names = element.words + (f" | {element.assembly.name}" if element.assembly else "")
    stated = "kind" in element.settings or "product" in element.settings
    return element.role == "anchor" or stated or words.says(words.ANCHOR, names)


def recognise(model: Model, concrete: Concrete) -> Recognition:
    bars = merge_coaxial(model.rods)
    other_legs = {bar: Bar.of(bar.rod.other_leg) for bar in bars if bar.rod.other_leg}
    thread_plates([*bars, *other_legs.values()], model.plates)
    if model.kind == "model":
        bars = reach_plates(bars, model.plates)
    every = [*bars, *other_legs.values()]
    _cast(every, concrete)
    through = count_bars(every)
    unplated = [
        bar
        for bar in every
        if not any(through[passage.plate] > 1 for passage in bar.passages)
        and (bar.spans or bar.rod.hook or is_named_anchor(bar))
    ]
    thread_flanges(unplated, model.parts)
    through = count_bars(every)

    found = Recognition([], [], [], through, set(through), [])
    for bar in bars:
        options = [bar, other_legs[bar]] if bar in other_legs else [bar]
        options += [] if bar.rod.hook or model.kind != "model" else [bar.reversed()]
        reading = max((_Reading(option, through) for option in options), key=_Reading.merit)
        reason = reading.objection()
        if reason is None:
            found.anchors.append(reading.bar)
        elif reason:
            found.skipped.append(Skipped.of(bar.rod.element, reason))
            found.rejected.append(reading.bar)
        else:
            found.strays.append(reading.bar)
    return found


def _cast(bars: Sequence[Bar], concrete: Concrete) -> None:
    starts, axes, lengths = ends_of(bars)
    for bar, spans in zip(
        bars, concrete.cast(starts, axes, -_SEARCH, lengths + _SEARCH), strict=True
    ):
        bar.spans = spans
    # A bar may lie in a joint, or in a hole cut for it: look just beside it, then past its head.
    for radius in (0.0, 0.75, 1.5):
        missed = [bar for bar in bars if seat_of(bar) is None]
        _cast_beside(missed, concrete, radius)


def _cast_beside(bars: Sequence[Bar], concrete: Concrete, radius: float) -> None:
    """Gives a bar the spans beside it if there is concrete all round, or on both sides of a
    joint.
    """
    near = concrete.index.near(bar_boxes(bars), JOINT)
    bars = [bar for bar, pieces in zip(bars, near, strict=True) if pieces]
    starts, axes, lengths = ends_of(bars)
    offsets = []
    for bar in bars:
        u, v = perpendiculars(bar.axis)
        distance = radius * bar.rod.diameter + JOINT
        for i, j in ((0.8, 0.6), (-0.6, 0.8), (-0.8, -0.6), (0.6, -0.8)):
            offsets.append(along(along((0.0, 0.0, 0.0), u, i * distance), v, j * distance))
    origins = np.repeat(starts, 4, axis=0) + np.reshape(offsets, (-1, 3))
    found = concrete.cast(
        origins, np.repeat(axes, 4, axis=0), -_SEARCH, np.repeat(lengths, 4) + _SEARCH
    )
    for index, bar in enumerate(bars):
        around = found[4 * index : 4 * index + 4]
        if all(any(span.within(bar.length) > JOINT for span in spans) for spans in around):
            bar.spans, bar.probe = around[0], offsets[4 * index]


class _Reading:
    """A bar taken as pointing from its outer end into the concrete."""

    def __init__(self, bar: Bar, bars_through: Counter[Plate]) -> None:
        self.bar, self.seat = bar, seat_of(bar)
        self.diameter = bar.rod.diameter
        self.modelled_embedments = [p for p in bar.passages if is_fixture(p, bar, bars_through)]
        middle = (
            (max(self.seat.start, 0) + min(self.seat.end, bar.length)) / 2
            if self.seat
            else bar.length / 2
        )
        self.plates = [p for p in self.modelled_embedments if p.start < middle]
        self.bars_through = bars_through
        top = min([0.0, *(p.start for p in self.plates)])
        # The concrete over the bar's outer end, or over its plate.
        self.cover = max(0.0, top - self.seat.start) if self.seat else 0.0
        widenings = [(c.start, c.end) for c in bar.collars] + [
            p[:2] for p in bar.passages if p.centred and p not in self.plates
        ]
        inner = [start for start, end in widenings if start + end > 2 * middle]
        self.nut, self.head = len(inner) < len(widenings), bool(inner)
        self.head_start = min(inner, default=bar.length)

    def merit(self) -> tuple[object, ...]:
        bar, exposed = self.bar, self.cover <= INCH
        plate = max((self.bars_through[p.plate] for p in self.plates), default=0)
        widest = max((round(p.plate.area) for p in self.plates), default=0)
        if self.seat is None:
            return (
                False,
                bool(plate),
                widest,
                self.nut if bar.rod.hook else self.head,
                -round(bar.axis[2], 3),
                bar.length,
            )
        return (
            True,
            exposed and bool(plate),
            exposed,
            widest,
            -round(self.cover),
            self.head,
            -round(bar.axis[2], 3),
        )

    def objection(self) -> str | None:
        """None for an anchor, a reason for what is to be listed, "" for ordinary steelwork."""
        bar, element = self.bar, self.bar.rod.element
        if element.role == "anchor":
            return None
        if element.role == "steel":
            return "the project file says that it is not an anchor" if self.seat else ""
        named = is_named_anchor(bar)
        names = " | ".join(each.words for each in element.lineage()[:2])
        # Several studs on a plate are an embedment, whatever is lifted from it.
        grouped = self.head and any(self.bars_through[p.plate] > 1 for p in self.plates)
        if (words.says(words.LIFTING, element.words) and not grouped) or (
            words.says(words.LIFTING, names) and not self.plates
        ):
            return "a lifting anchor, which the codes do not cover"
        if words.says(words.COUPLER, element.words) and not self._is_plainly_a_bolt():
            return "a coupler, which the codes do not cover"
        if bar.rod.looped:
            return (
                "a U-bar, loop or kinked bar, which the codes do not cover"
                if self.seat or named
                else ""
            )
        reason = self._in_concrete(self.seat, named) if self.seat else self._in_air(named)
        if reason is None and self._is_shear_connector():
            return "a shear connector on a steel member, not an embedment"
        return reason

    def _is_plainly_a_bolt(self) -> bool:
        """Solid, with a head in the concrete and a plate at its face, whatever it is called."""
        return bool(self.head and self.plates and self.seat and not self.bar.rod.hollow)

    def _in_concrete(self, seat: Span, named: bool) -> str | None:
        bar, element = self.bar, self.bar.rod.element
        slenderness = bar.length / self.diameter
        if (bar.rod.hollow and not self.head) or (
            words.says(words.SLEEVE, element.name) and not (named or self._is_plainly_a_bolt())
        ):
            return "a sleeve or tube in concrete"
        if words.says(words.REINFORCEMENT, element.words) and not (
            named and (self.head or self.nut)
        ):
            return "reinforcement, which is designed by other chapters"
        bare = not (named or self.nut or self.head)
        if bar.rod.hook:
            is_rebar = bare and not self.plates and slenderness > _LONGEST_ANCHOR
        else:
            embedded = seat.within(bar.length) if self.nut else bar.length
            is_rebar = not (named or self.head) and embedded > _LONGEST_PLAIN_ANCHOR * self.diameter
        if is_rebar:
            return "a long bar with no head, taken for reinforcement or a tie"
        if self.cover > INCH and not self.plates:
            return "a bar wholly inside concrete, with no plate"
        if named:
            return None
        ends = [c for c in bar.collars if c.start < 1 or c.end > bar.length - 1]
        knobs = len(ends) == 2 and all(c.end - c.start <= self.diameter for c in ends)
        if knobs and not bar.passages and -3 * self.diameter < seat.start < JOINT:
            return "a rod with a forged head at each end, taken for a lifting anchor"
        back = max([seat.start, 0.0, *(p.end for p in self.plates)])
        buried_bolt = self.cover > JOINT and self.nut and slenderness < _LONGEST_STEEL_BOLT
        if buried_bolt or min(seat.end, self.head_start) - back < _LEAST_EMBEDMENT * self.diameter:
            welded = any(abs(p.end) <= JOINT for p in self.plates) and self.head
            return None if welded else "a bolt that barely enters concrete, taken for steelwork"
        if seat.start > 0 and seat.end < bar.length and not self.modelled_embedments and bare:
            return "a bar that passes through concrete without bearing on it"
        return None

    def _in_air(self, named: bool) -> str | None:
        bar = self.bar
        if bar.rod.hollow or words.says(words.REINFORCEMENT, bar.rod.element.words):
            return ""
        if named:
            return None
        if bar.rod.hook:
            l_bolt = bar.rod.hook <= min(_LONGEST_HOOK * self.diameter, 0.4 * bar.length)
            l_bolt = l_bolt and bar.length <= _LONGEST_ANCHOR * self.diameter and self.diameter > 9
            return None if self.plates or self.nut or l_bolt else ""
        if not self.plates or words.says(words.OTHER_FASTENER, bar.rod.element.words):
            return ""
        free = (bar.length - max(p.end for p in self.modelled_embedments)) / self.diameter
        if any(abs(p.end) <= JOINT for p in self.plates):
            return None if self.head and not self.nut and free >= 3 else ""
        return None if self.nut and 8 <= free <= (_LONGEST_ANCHOR if self.head else 25) else ""

    def _is_shear_connector(self) -> bool:
        """A stud on a beam's flange: the beam carries the slab, not the slab the beam."""
        welded_to = [p.plate for p in self.plates if abs(p.end) <= JOINT]
        if not welded_to:
            return (
                not self.plates
                and words.says(words.SHEAR_CONNECTOR, self.bar.rod.element.words)
                and not self.seat
            )
        plate = welded_to[0]
        long_member = plate.area / plate.width > 2000 and plate.element.category == "IfcBeam"
        on_top = self.bar.axis[2] > 0.9 and not words.says(words.ANCHOR, plate.element.words)
        # A flange under the slab; the leg of an embedded angle is inside it.
        return long_member and on_top and (self.seat is None or self.seat.start > -JOINT)
