"""Gathers anchors into embedments: those on one plate, or failing that in one assembly."""

import itertools
import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass

from bimcheck.detect.recognise import Recognition, is_fixture, seat_of
from bimcheck.detect.rods import SQUARE, Bar, Passage
from bimcheck.geometry.boxes import clusters
from bimcheck.geometry.concrete import JOINT
from bimcheck.model import Plate, words
from bimcheck.model.vectors import dot

# Bolts of one assembly with no plate are one embedment when they are this close.
_SAME_FIXTURE = 800.0


@dataclass(frozen=True, eq=False)
class Group:
    bars: list[Bar]
    plate: Plate | None


def passage_of(bar: Bar, plate: Plate | None) -> Passage | None:
    return next((passage for passage in bar.passages if passage.plate is plate), None)


def _is_template(plate: Plate) -> bool:
    return words.says(words.TEMPLATE, plate.element.words)


def _own_plate(bar: Bar) -> Plate | None:
    """Where the adapter has said which anchors belong together, as on a drawing."""
    whole = bar.rod.element.assembly
    return next((p.plate for p in bar.passages if p.plate.element.assembly is whole), None)


def _top_plate(bar: Bar, bars_through: Counter[Plate]) -> Plate | None:
    """The plate that loads the anchor; a casting template only where there is no other."""
    seat = seat_of(bar)
    limit = (max(seat.start, 0) + min(seat.end, bar.length)) / 2 if seat else 0.6 * bar.length
    plates = [p for p in bar.passages if p.start < limit and is_fixture(p, bar, bars_through)]
    if len(plates) < 2:
        return plates[0].plate if plates else None
    best = max(
        plates,
        key=lambda p: (
            not _is_template(p.plate),
            bars_through[p.plate] > 1,
            abs(p.end) <= JOINT,
            # A template is cast in; a levelling plate or a shim is thinner than the base plate.
            seat is None or p.end <= seat.start + JOINT,
            round(p.plate.thickness) if bars_through[p.plate] > 1 else round(p.plate.area),
            round(p.plate.area),
            -round(p.start),
        ),
    )
    return best.plate


def group_anchors(found: Recognition, cast_units: set[str], schematic: bool) -> list[Group]:
    """`cast_units` are the assemblies that hold concrete; they do not tie anchors together."""
    on_plate: dict[Plate, list[Bar]] = {}
    loose: dict[Hashable, list[Bar]] = {}
    for bar in found.anchors:
        element = bar.rod.element
        if plate := _own_plate(bar) if schematic else _top_plate(bar, found.bars_through):
            on_plate.setdefault(plate, []).append(bar)
        else:
            holders = [each for each in element.lineage() if each.id not in cast_units]
            # A fastener that only gathers a rod and its nuts is the anchor, not the fixture.
            holders = [each for each in holders[1:] if "Fastener" not in each.category][:1] or [
                element
            ]
            loose.setdefault((element.file, holders[0].id), []).append(bar)
    for bar in found.strays:
        for passage in bar.passages:
            if passage.plate in on_plate and (
                missing := _as_sibling(bar, passage.plate, on_plate[passage.plate][0])
            ):
                on_plate[passage.plate].append(missing)
                break

    groups, reach = [], math.inf if schematic else _SAME_FIXTURE
    for plate, bars in on_plate.items():
        for side in _by_side(bars, plate):
            groups.append(Group(side, None if _is_template(plate) else plate))
    for bars in loose.values():
        links = (
            (a, b)
            for a, b in itertools.combinations(bars, 2)
            if dot(a.axis, b.axis) > SQUARE and math.dist(a.start, b.start) <= reach
        )
        groups += [Group(some, None) for some in clusters(bars, links)]
    return groups


def _by_side(bars: list[Bar], plate: Plate) -> list[list[Bar]]:
    sides: dict[bool, list[Bar]] = {}
    for bar in bars:
        sides.setdefault(dot(bar.axis, plate.normal) > 0, []).append(bar)
    seated = [side for side in sides.values() if any(seat_of(bar) for bar in side)]
    # Threaded studs on the outer side of a plate in concrete belong to its attachment.
    return seated or list(sides.values())


def _as_sibling(bar: Bar, plate: Plate, anchor: Bar) -> Bar | None:
    """The bar, pointing inwards, if it reaches behind the plate as the plate's anchors do."""
    bar = bar if dot(bar.axis, anchor.axis) > 0 else bar.reversed()
    mine, theirs = passage_of(bar, plate), passage_of(anchor, plate)
    assert mine and theirs
    reach = bar.length - mine.end
    return bar if reach > min(0.5 * (anchor.length - theirs.end), 4 * bar.rod.diameter) else None
