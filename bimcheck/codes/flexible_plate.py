"""An embedment's plate as a flexible one (RD.3.1). The mechanics are in `bimcheck.loads`."""

from __future__ import annotations

import threading
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from bimcheck.codes.moduli import STEEL_MODULUS
from bimcheck.codes.plate_springs import springs_of
from bimcheck.codes.subject import Subject
from bimcheck.loads.plate_elements import Section
from bimcheck.loads.plate_mesh import Geometry, MeshError
from bimcheck.model import Array, Ring

if TYPE_CHECKING:
    from bimcheck.loads.flexible import FlexiblePlate

_POISSON = 0.3
# In diameters: the side of the square over which a nut or a stud's weld grips the plate.
_GRIP = 1.5
# Plates whose sizes agree to these decimals of a mm, and springs to these digits, are one type.
_DECIMALS = 2
_SPRING_DIGITS = 6
# In mm. A corner that is less far off a straight side is only the trace of a mesh.
_STRAIGHT = 0.05
# In bytes: what the types of plate that keep their set-up may take, at a few megabytes each.
_MEMORY = 250_000_000
# How many shapes keep their canonical form.
_REMEMBERED_SHAPES = 1024


class _PlateType(NamedTuple):
    """All that a plate's set-up depends on. Shapes are in well-known binary."""

    plate: bytes
    # None if all of the plate has concrete under it.
    bearing: bytes | None
    footprint: bytes
    thickness: float
    # For each anchor: x, y, its diameter and its spring.
    anchors: tuple[tuple[float, ...], ...]
    bed: float


def flexible_plate(subject: Subject, thickness: float) -> FlexiblePlate | str:
    """A subject's plate, ready for loads; or why it cannot be analysed.

    It must have a plate and an attachment.
    """
    springs = springs_of(subject, thickness)
    plate, canonical_plate = _plate_of(subject.plate)
    if canonical_plate is None:
        return "its outline crosses itself"
    bearing = None
    if not (subject.stands_off or subject.plate_is_clear):
        bearing = _canonical(subject.site.concrete_within(plate))
    diameters = [subject.real.get(anchor, anchor).diameter for anchor in subject.anchors]
    sizes = _rounded(np.column_stack([subject.points, diameters])).tolist()
    return _remembered(
        _PlateType(
            plate=canonical_plate,
            bearing=bearing,
            footprint=_canonical(subject.footprint),
            thickness=round(thickness, _DECIMALS),
            anchors=tuple(
                (*its, _spring(spring)) for its, spring in zip(sizes, springs.anchors, strict=True)
            ),
            bed=_spring(springs.bed),
        )
    )


@lru_cache(_REMEMBERED_SHAPES)
def _plate_of(rings: tuple[Ring, ...]) -> tuple[shapely.Polygon, bytes | None]:
    """A plate's shape, with its canonical form if it is valid."""
    plate = shapely.Polygon(rings[0], rings[1:])
    return plate, _canonical(plate) if plate.is_valid else None


def _rounded(sizes: Array) -> Array:
    # The nudge keeps sizes in sixteenths of an inch off the halves, where noise would decide.
    return np.asarray((sizes * (1 + 1e-7)).round(_DECIMALS) + 0.0)


def _spring(value: float) -> float:
    return float(f"{value:.{_SPRING_DIGITS}g}")


def _canonical(shape: shapely.Geometry) -> bytes:
    """A shape in a form that its copies elsewhere in the model share."""
    return _rounded_and_simplified(shapely.to_wkb(shape))


@lru_cache(_REMEMBERED_SHAPES)
def _rounded_and_simplified(shape: bytes) -> bytes:
    return _simplified(shapely.to_wkb(shapely.transform(shapely.from_wkb(shape), _rounded)))


@lru_cache(_REMEMBERED_SHAPES)
def _simplified(shape: bytes) -> bytes:
    plain = shapely.simplify(shapely.normalize(shapely.from_wkb(shape)), _STRAIGHT)
    return bytes(shapely.to_wkb(shapely.normalize(plain)))


def _areas(shape: shapely.Geometry) -> shapely.Geometry:
    """A valid shape of only the polygons in one."""
    return shapely.make_valid(shape, method="structure", keep_collapsed=False).buffer(0)


# The latest used is last. Each has its size in bytes.
_SET_UP: dict[_PlateType, tuple[FlexiblePlate | str, int]] = {}
_SET_UP_LOCK = threading.Lock()


def _remembered(kind: _PlateType) -> FlexiblePlate | str:
    """The set-up that the plates of a type share. The longest unused make room for a new one."""
    with _SET_UP_LOCK:
        if kind in _SET_UP:
            _SET_UP[kind] = _SET_UP.pop(kind)
            return _SET_UP[kind][0]
        plate = _set_up(kind)
        size = len(plate) if isinstance(plate, str) else plate.size
        while _SET_UP and size + sum(its for _, its in _SET_UP.values()) > _MEMORY:
            del _SET_UP[next(iter(_SET_UP))]
        _SET_UP[kind] = (plate, size)
        return plate


def _set_up(kind: _PlateType) -> FlexiblePlate | str:
    # Importing scipy takes longer than a small audit that has no need of it.
    from bimcheck.loads.flexible import FlexiblePlate, Springs

    anchors = np.array(kind.anchors)
    plate = _areas(shapely.from_wkb(kind.plate))
    geometry = Geometry(
        plate=_without_bolt_holes(plate, anchors[:, :2]),
        bearing=plate if kind.bearing is None else _areas(shapely.from_wkb(kind.bearing)),
        footprint=_areas(_areas(shapely.from_wkb(kind.footprint)) & plate),
        anchors=anchors[:, :2],
        grips=_GRIP * anchors[:, 2],
    )
    section = Section(thickness=kind.thickness, modulus=STEEL_MODULUS, poisson=_POISSON)
    try:
        return FlexiblePlate(geometry, section, Springs(anchors=anchors[:, 3], bed=kind.bed))
    except MeshError as error:
        return str(error)


def _without_bolt_holes(plate: shapely.Geometry, anchors: Array) -> shapely.Geometry:
    """A plate with each opening that has an anchor in it filled, as a washer spans it."""
    if plate.geom_type != "Polygon":
        return plate
    openings = [
        ring
        for ring in plate.interiors
        if not shapely.contains_xy(shapely.Polygon(ring), *anchors.T).any()
    ]
    return shapely.Polygon(plate.exterior, openings)
