"""Joins the pieces that lie on one axis, so that copies and sleeves are not counted as anchors."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from bimcheck.detect import limits
from bimcheck.detect.crossings import PlateTable
from bimcheck.detect.rods import FittedRod, RodLines, lines_of, shifted_collars
from bimcheck.detect.sockets import MAX_SCREW_OFFSET, join_screws
from bimcheck.geometry.boxes import BoxIndex, clusters
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Mask, Rod, words
from bimcheck.model.vectors import dot, minus

# mm. Pieces whose lines are further apart are not joined, as parts of a rod or as screw and socket.
JOINING_DISTANCE = max(MAX_SCREW_OFFSET, JOINT)


def are_near_others(lines: RodLines, distance: float) -> Mask:
    """Whether the box of each line comes within a distance of another's."""
    boxes = lines.boxes()
    first, _ = BoxIndex(boxes).pairs(boxes, distance)
    # The index also pairs each with itself.
    return np.bincount(first, minlength=len(boxes)) > 1


def merge_coaxial(rods: Sequence[Rod], plates: PlateTable) -> list[FittedRod]:
    """One rod for each line of touching pieces, without the sleeves and mortar round it.

    `plates` are the flat parts, among which are the loose feet of sockets.
    """
    pieces = [FittedRod.of(rod) for rod in rods]
    if not are_near_others(lines_of(pieces), JOINING_DISTANCE).any():
        return pieces
    # Screws go first, lest their sockets be taken for sleeves.
    pieces = join_screws(pieces, plates)
    merged = _merge_lines(pieces)
    if len(merged) == len(pieces):
        return merged
    # A socket that is drawn in several pieces shows only now.
    return join_screws(merged, plates)


def _merge_lines(pieces: list[FittedRod]) -> list[FittedRod]:
    """The rods that each line of touching pieces makes up."""
    if len(pieces) < 2:
        return pieces
    pairs = list(_coaxial_pairs(pieces))
    if not pairs:
        return pieces
    merged = []
    for line in clusters(range(len(pieces)), pairs):
        if len(line) == 1:
            merged.append(pieces[line[0]])
        else:
            merged += _join([pieces[index] for index in line])
    return merged


def _coaxial_pairs(pieces: Sequence[FittedRod]) -> Iterable[tuple[int, int]]:
    """The indices of each two pieces that lie on one axis, and touch or overlap."""
    # Each array has a row for each piece; `first` and `second` index them, pair by pair.
    lines = lines_of(pieces)
    starts, axes, lengths = lines
    radii = np.array([piece.diameter / 2 for piece in pieces])
    boxes = lines.boxes()
    first, second = BoxIndex(boxes).pairs(boxes, JOINT)
    # The index gives each pair in both orders, and each piece with itself.
    once = first < second
    first = first[once]
    second = second[once]

    # The middle of the second piece, from the start of the first: along its axis, and across it.
    to_middle = starts[second] + axes[second] * lengths[second, None] / 2 - starts[first]
    along_axis = (to_middle * axes[first]).sum(axis=1)
    offset = np.linalg.norm(np.cross(to_middle, axes[first]), axis=1)

    parallel = np.abs((axes[first] * axes[second]).sum(axis=1)) > limits.MIN_COAXIAL_COSINE
    radius = np.minimum(radii[first], radii[second])
    on_axis = offset < limits.MAX_COAXIAL_OFFSET * radius + limits.COAXIAL_OFFSET_ALLOWANCE
    between_middles = np.abs(along_axis - lengths[first] / 2)
    touching = between_middles <= (lengths[first] + lengths[second]) / 2 + JOINT
    coaxial = parallel & on_axis & touching
    return zip(first[coaxial].tolist(), second[coaxial].tolist(), strict=True)


def _join(pieces: list[FittedRod]) -> list[FittedRod]:
    """The rod that coaxial pieces make up, followed by any separate anchors among them."""
    main, *others = sorted(pieces, key=_rank_as_main_piece)
    middle = main.at(main.length / 2)
    others.sort(key=lambda piece: math.dist(piece.at(piece.length / 2), middle))

    # The joined rod grows outwards from the main piece, and is measured from that piece's start.
    joined_start = 0.0
    joined_end = main.length
    collars = list(main.collars)
    socket = main.socket
    separate = []
    for other in others:
        piece = other.pointing(main.axis)
        start = dot(minus(piece.start, main.start), main.axis)
        end = start + piece.length
        overlap = min(end, joined_end) - max(start, joined_start)
        if _is_sleeve_round(piece, main, overlap):
            continue
        if end > joined_end + JOINT:
            # Nothing continues a rod past its hook.
            is_second_anchor = bool(main.core.hook) or _meet_head_to_head(main, piece)
        else:
            is_second_anchor = start < joined_start - JOINT and _meet_head_to_head(piece, main)
        if is_second_anchor or _is_of_another_assembly(piece, main, overlap):
            separate.append(piece)
            continue
        joined_start = min(joined_start, start)
        joined_end = max(joined_end, end)
        collars += shifted_collars(piece.collars, start)
        socket = socket or piece.socket

    joined = FittedRod(
        core=main.core,
        start=main.at(joined_start),
        axis=main.axis,
        length=joined_end - joined_start,
        collars=shifted_collars(collars, -joined_start),
        socket=socket,
    )
    # The pieces that were set aside may be copies or parts of each other.
    return [joined, *_merge_lines(separate)]


def _rank_as_main_piece(piece: FittedRod) -> tuple[bool, bool, int, float]:
    """Sorts the anchor itself first: not a casing, then hooked, then thinnest, then longest."""
    return (_is_casing(piece.core), not piece.core.hook, round(piece.diameter), -piece.length)


def _is_casing(rod: Rod) -> bool:
    """Whether a piece is hollow, or named as a sleeve or the like."""
    return rod.hollow or words.says(words.SLEEVE, rod.element.name)


def _is_sleeve_round(piece: FittedRod, main: FittedRod, overlap: float) -> bool:
    """Whether a piece is a sleeve, mortar or a hole round the `main` piece of a rod.

    `overlap` is the length, in mm, that the piece shares with the rod as joined so far.
    """
    is_wider = piece.diameter > limits.MAX_COPY_DIAMETER * main.diameter
    lies_alongside = overlap > limits.MIN_SLEEVE_OVERLAP * min(piece.length, main.length)
    return lies_alongside and (is_wider or _is_casing(piece.core))


def _meet_head_to_head(first: FittedRod, second: FittedRod) -> bool:
    """Whether one piece ends in a head and the next starts with one, as from opposite faces."""
    return _ends_in_collar(first) and _ends_in_collar(second.reversed())


def _ends_in_collar(piece: FittedRod) -> bool:
    """Whether a piece has a collar at its far end, away from its start."""
    return any(collar.end > piece.length - limits.END_TOLERANCE for collar in piece.collars)


def _is_of_another_assembly(piece: FittedRod, main: FittedRod, overlap: float) -> bool:
    """Whether two pieces belong to different assemblies, and overlap too little to be copies.

    `overlap` is the length, in mm, that the piece shares with the rod as joined so far.
    """
    assembly = piece.element.assembly
    main_assembly = main.element.assembly
    if assembly is None or main_assembly is None or assembly.id == main_assembly.id:
        return False
    return overlap < limits.MIN_COPY_OVERLAP * min(piece.length, main.length)
