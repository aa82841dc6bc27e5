"""Joins each socket or insert to the bolt or screw in it, so that the two are one anchor."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bimcheck.catalog import Head, circle_area
from bimcheck.detect import limits
from bimcheck.detect.crossings import PlateTable, add_crossings
from bimcheck.detect.modelled import Bearing
from bimcheck.detect.rods import FittedRod, Socket, rod_boxes, shifted_collars
from bimcheck.geometry.boxes import BoxIndex
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import words
from bimcheck.model.vectors import along, dot, minus

# mm. A screw from the steelworker's file lies up to 7 mm off the precaster's socket.
MAX_SCREW_OFFSET = 7.5
# Diameters. A longer widening at a rod's outer end is a socket; a stud's weld collar is shorter.
_MIN_SOCKET_LENGTH = 1.0
# Diameters. Where no wider mouth is drawn, a rod that overlaps another by more is no screw in it.
_MAX_PLAIN_ENGAGEMENT = 3.0
_SOCKET_NAME = re.compile(
    r"socket|\binsert\b|ferrule|(gewinde|anker)h[uü]lse|h[uü]lsen(anker|d[uü]bel)|schroefhuls"
    r"|douille",
    re.I,
)


def is_named_socket(rod: FittedRod) -> bool:
    """Whether a rod's name is that of a socket or an insert."""
    return words.says(_SOCKET_NAME, rod.element.name)


def is_socket(rod: FittedRod) -> bool:
    """Whether an anchor, pointing into the concrete, takes a screw, be that drawn or not."""
    if rod.socket or rod.core.hollow or is_named_socket(rod):
        return True
    return any(
        collar.start < limits.END_TOLERANCE
        and collar.end - collar.start > _MIN_SOCKET_LENGTH * rod.diameter
        for collar in rod.collars
    )


def is_tube(rod: FittedRod) -> bool:
    """Whether an anchor's body is a tube: drawn as one, or wider than the screw that is in it."""
    if rod.socket is None:
        return rod.core.hollow
    body = rod.socket.body
    return body.hollow or body.diameter > limits.MAX_COPY_DIAMETER * rod.diameter


def outside_body(bearing: Bearing, rod: FittedRod) -> Bearing | None:
    """A foot's bearing less the ring between thread and socket; None if nothing is left of it.

    The checks deduct only the thread's area from that of a head.
    """
    if rod.socket is None:
        return bearing
    body_area = circle_area(rod.socket.body.diameter)
    if bearing.head.area <= body_area:
        return None

    def reduced(head: Head) -> Head:
        return replace(head, area=head.area - body_area + circle_area(rod.diameter))

    washer = bearing.washer and reduced(bearing.washer)
    return replace(bearing, head=reduced(bearing.head), washer=washer)


def join_screws(rods: Sequence[FittedRod], plates: PlateTable) -> list[FittedRod]:
    """The rods, with each socket lengthened by the screw in it, and without those screws."""
    pairs = list(_possible_pairs(rods))
    if not pairs:
        return list(rods)
    # Copies take the crossings, which show the feet that are drawn as loose parts.
    bodies = [replace(body, crossings=[]) for _, _, body in pairs]
    add_crossings(bodies, plates)

    joined: dict[FittedRod, FittedRod] = {}
    screws = set()
    for (screw, socket, _), body in zip(pairs, bodies, strict=True):
        if socket in screws or screw in joined or not _is_anchored(body, screw):
            continue
        screws.add(screw)
        # A further screw in one socket is a copy of the first.
        joined.setdefault(socket, _with_screw(replace(body, crossings=[]), screw))
    return [joined.get(rod, rod) for rod in rods if rod not in screws]


def _possible_pairs(rods: Sequence[FittedRod]) -> Iterator[tuple[FittedRod, FittedRod, FittedRod]]:
    """Each rod that ends inside another, that other, and that other measured from its mouth."""
    boxes = rod_boxes(rods)
    first, second = BoxIndex(boxes).pairs(boxes, MAX_SCREW_OFFSET)
    differ = first != second
    for screw_id, socket_id in zip(first[differ].tolist(), second[differ].tolist(), strict=True):
        screw = rods[screw_id]
        socket = rods[socket_id]
        if screw.core.hook or screw.core.hollow or screw.socket or socket.core.looped:
            continue
        if abs(dot(screw.axis, socket.axis)) < limits.MIN_COAXIAL_COSINE:
            continue
        # A hook is always the inner end.
        ways_round = [socket] if socket.core.hook else [socket, socket.reversed()]
        for body in ways_round:
            if _enters(screw.pointing(body.axis), body):
                yield screw, socket, body


def _reach(screw: FittedRod, body: FittedRod) -> tuple[float, float]:
    """The distances along a socket, from its mouth, to a screw's outer end and to its tip."""
    start = dot(minus(screw.pointing(body.axis).start, body.start), body.axis)
    return start, start + screw.length


def _enters(screw: FittedRod, body: FittedRod) -> bool:
    """Whether a rod's plain tip goes in at another's start and stops inside. Both point one way."""
    start, tip = _reach(screw, body)
    if start > -limits.END_TOLERANCE or not JOINT < tip < body.length + limits.END_TOLERANCE:
        return False
    if any(start + collar.start > -limits.END_TOLERANCE for collar in screw.collars):
        return False
    offset = minus(along(screw.start, screw.axis, -start), body.start)
    if dot(offset, offset) > MAX_SCREW_OFFSET**2:
        return False
    return _fits_mouth(screw, body, tip)


def _fits_mouth(screw: FittedRod, body: FittedRod, tip: float) -> bool:
    """Whether a piece is wide enough to take a screw that enters it by the length `tip`."""
    at_mouth = [collar.width for collar in body.collars if collar.start < tip]
    mouth = max([body.diameter, *at_mouth])
    if mouth > limits.MAX_COPY_DIAMETER * screw.diameter:
        return True
    # With no mouth to go by, the socket is the longer of two separate things of one size.
    return (
        screw.diameter < limits.MAX_COPY_DIAMETER * mouth
        and screw.element is not body.element
        and screw.length < body.length
        and tip < _MAX_PLAIN_ENGAGEMENT * screw.diameter
    )


def _is_anchored(body: FittedRod, screw: FittedRod) -> bool:
    """Whether a piece holds in the concrete by itself, as a sleeve, a duct or mortar does not."""
    _, tip = _reach(screw, body)
    feet = [collar.start for collar in body.collars]
    feet += [crossing.start for crossing in body.crossings if crossing.centred]
    if body.core.hook or any(foot > tip - JOINT for foot in feet):
        return True
    # The name of an element that holds both pieces does not say which is the socket.
    return screw.element is not body.element and is_named_socket(body)


def _with_screw(body: FittedRod, screw: FittedRod) -> FittedRod:
    """The anchor on the socket's axis, from the screw's outer end, and as thin as the thinner."""
    start, _ = _reach(screw, body)
    diameter = min(body.diameter, screw.diameter)
    return FittedRod(
        core=replace(body.core, diameter=diameter, hollow=False, other_leg=None),
        start=body.at(start),
        axis=body.axis,
        length=body.length - start,
        collars=[*screw.pointing(body.axis).collars, *shifted_collars(body.collars, -start)],
        socket=Socket(body=body.core, screw=screw.element),
    )
