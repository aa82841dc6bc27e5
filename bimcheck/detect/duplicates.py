"""Drops the second copy of a plate, a rod or a concrete element that the files hold twice."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from bimcheck.detect.alignment import SAME_PLACE_DISTANCE, in_same_place
from bimcheck.findings import Finding, Status
from bimcheck.geometry.boxes import BoxIndex, box_of, grown
from bimcheck.geometry.tolerances import PARALLEL_COSINE
from bimcheck.model import Array, Box, Doubt, Indices, Plate, Rod, Solid
from bimcheck.model.columns import numbers_of, values_of, vectors_of

# Two exports of one plate differ by no more than this: mm between their middles, the cosine between
# their normals (2.6°), and a share of their thickness and area, which faceting changes.
_SAME_PLATE_DISTANCE = 0.5
_SAME_PLATE_SIZE = 0.03
# Two exports of one concrete element differ by no more than this: mm, and a share of the volume.
_SAME_EXTENT = 5.0
_SAME_VOLUME = 1e-4
# Volumes are ranked to the nearest 100,000 mm³, so that rounding does not choose between copies.
_VOLUME_DIGITS = -5
# mm. Rods with one id that are nearer are exact copies, which are merged as coaxial pieces.
_MIN_ROD_SHIFT = 1.0
# mm. Rods with one id that are further apart are different rods, whose id was reused.
_MAX_ROD_SHIFT = 300.0
# Skew, so that no row of plates is square to one. Each one's components add up to less than 1 in
# size, so two points are no further apart along it than along one of the model's axes.
_SIFTING_DIRECTIONS = np.array([[0.47, 0.31, 0.19], [-0.23, 0.43, 0.29], [0.37, -0.17, 0.41]])

_Shape = TypeVar("_Shape", Rod, Solid)


def have_same_extent(box: Array | Box, other: Array | Box) -> bool:
    """Whether two bounding boxes of concrete agree, as those of two exports of it would."""
    return bool(np.allclose(box, other, rtol=0, atol=_SAME_EXTENT))


def have_same_volume(volume: float, other: float) -> bool:
    """Whether two volumes of concrete agree, as those of two exports of it would."""
    return bool(np.isclose(volume, other, rtol=_SAME_VOLUME))


def _versions_by_element(shapes: Sequence[_Shape]) -> list[list[list[_Shape]]]:
    """For each element id, its versions: the shapes that each file holds under that id.

    The lists nest by element, then by file, then by shape.
    """
    by_id: dict[str, dict[str, list[_Shape]]] = {}
    for shape in shapes:
        by_file = by_id.setdefault(shape.element.id, {})
        by_file.setdefault(shape.element.file, []).append(shape)
    return [list(by_file.values()) for by_file in by_id.values()]


def _file_name(version: Sequence[Rod | Solid]) -> str:
    """The name of the file that holds these shapes of one element."""
    return Path(version[0].element.file).name


def distinct_plates(plates: Sequence[Plate]) -> Sequence[Plate]:
    """The plates, without any that repeats an earlier one's place and size."""
    normals = vectors_of(plates, "normal")
    thicknesses = numbers_of(plates, "thickness")
    thicknesses_and_areas = np.column_stack([thicknesses, numbers_of(plates, "area")])

    middles = vectors_of(plates, "origin") + normals * thicknesses[:, None] / 2
    suspects = _not_alone(middles)
    # Boxes of no size, so that the index pairs the plates whose middles are close.
    point_boxes = np.tile(middles[suspects], 2)
    first, second = suspects[
        np.array(BoxIndex(point_boxes).pairs(point_boxes, _SAME_PLATE_DISTANCE))
    ]
    parallel = np.abs((normals[first] * normals[second]).sum(axis=1)) > PARALLEL_COSINE
    same_size = np.isclose(
        thicknesses_and_areas[first], thicknesses_and_areas[second], rtol=_SAME_PLATE_SIZE
    ).all(axis=1)
    # Each pair comes in both orders; the later plate is the copy.
    copies = set(second[(first < second) & parallel & same_size].tolist())
    if not copies:
        return plates
    return tuple(plate for index, plate in enumerate(plates) if index not in copies)


def _not_alone(middles: Array) -> Indices:
    """The indices, in order, of all the middles that are close to another, and of a few more.

    Two that are close are so in any direction, and then so are those that come between them.
    """
    suspects = np.arange(len(middles))
    for direction in _SIFTING_DIRECTIONS:
        distances = middles[suspects] @ direction
        order = np.argsort(distances)
        close = np.flatnonzero(np.diff(distances[order]) <= _SAME_PLATE_DISTANCE)
        is_suspect = np.zeros(len(suspects), dtype=bool)
        is_suspect[order[close]] = is_suspect[order[close + 1]] = True
        suspects = suspects[is_suspect]
    return suspects


def distinct_rods(rods: Sequence[Rod]) -> tuple[Sequence[Rod], list[Doubt]]:
    """The rods to keep, and a doubt for each element that two files hold slightly apart.

    Of such an element, the first file's rods are kept.
    """
    if len({element.file for element in values_of(rods, "element")}) < 2:
        return rods, []
    dropped: set[Rod] = set()
    doubts = []
    for kept, *others in _versions_by_element(rods):
        for other in others:
            kept_box = _box_round_rods(kept)
            shift = np.abs(np.subtract(kept_box, _box_round_rods(other))).max()
            if _MIN_ROD_SHIFT < shift < _MAX_ROD_SHIFT:
                dropped.update(other)
                message = (
                    f"Anchors differ between {_file_name(kept)} and {_file_name(other)}; "
                    f"those in {_file_name(kept)} were used."
                )
                finding = Finding(code="two-versions", message=message, status="incomplete")
                doubts.append(Doubt(box=kept_box, finding=finding))
    return tuple(rod for rod in rods if rod not in dropped), doubts


def _box_round_rods(rods: Sequence[Rod]) -> Box:
    """The bounding box of the rods' centre lines."""
    return box_of([end for rod in rods for end in (rod.start, rod.end)])


@dataclass(frozen=True, eq=False)
class _ConcreteVersion:
    """One concrete element as one file has it."""

    solids: list[Solid]
    box: Box
    volume: float

    @classmethod
    def of(cls, solids: list[Solid]) -> "_ConcreteVersion":
        """The version made of these solids, with their joint bounding box and volume."""
        box = box_of(np.vstack([solid.vertices for solid in solids]))
        return cls(solids=solids, box=box, volume=sum(_volume(solid) for solid in solids))

    def preference(self) -> tuple[float, int]:
        """Sorts the smallest version first, and of equal ones that which states most settings."""
        return (round(self.volume, _VOLUME_DIGITS), -len(self.solids[0].element.settings))

    def overlaps(self, other: "_ConcreteVersion") -> bool:
        """Whether the two boxes overlap by `_SAME_EXTENT` or more, and do not merely touch."""
        # `in_same_place` grows the box by SAME_PLACE_DISTANCE, so that is taken off first.
        shrunk = grown(np.array(self.box), -SAME_PLACE_DISTANCE - _SAME_EXTENT)
        return in_same_place(shrunk, np.array(other.box))


def _volume(solid: Solid) -> float:
    """The volume of a closed mesh, as the sum of the tetrahedra from one vertex to each face."""
    # By triangle, corner and coordinate. Each determinant is six times a signed volume.
    faces = (solid.vertices - solid.vertices[0])[solid.triangles]
    volume: float = abs(np.linalg.det(faces).sum()) / 6
    return volume


def distinct_concrete(solids: Sequence[Solid]) -> tuple[tuple[Solid, ...], list[Doubt]]:
    """The concrete to keep, and a doubt for each element that differs between two files.

    Of two overlapping versions the smaller is kept, so that an old copy fills no new opening.
    """
    kept_solids = []
    doubts = []
    for versions in _versions_by_element(solids):
        if len(versions) == 1:
            kept_solids += versions[0]
            continue
        kept: list[_ConcreteVersion] = []
        for version in sorted(map(_ConcreteVersion.of, versions), key=_ConcreteVersion.preference):
            overlapping = [earlier for earlier in kept if earlier.overlaps(version)]
            if overlapping:
                doubts += _doubts_about_dropping(version, used=overlapping[0])
            else:
                kept.append(version)
                kept_solids += version.solids
    return tuple(kept_solids), doubts


def _doubts_about_dropping(dropped: _ConcreteVersion, used: _ConcreteVersion) -> list[Doubt]:
    """No doubt for an exact copy, a note if only the volume differs, and more if an edge moved."""
    status: Status
    if not have_same_extent(used.box, dropped.box):
        status = "incomplete"
    elif not have_same_volume(used.volume, dropped.volume):
        # A finding with this status is only a note.
        status = "pass"
    else:
        return []
    used_file = _file_name(used.solids)
    message = (
        f"'{dropped.solids[0].element.name}' differs between {used_file} and "
        f"{_file_name(dropped.solids)}; the one in {used_file} was used."
    )
    finding = Finding(code="two-versions", message=message, status=status)
    return [Doubt(box=dropped.box, finding=finding)]
