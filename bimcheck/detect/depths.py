"""Measures a group of anchors from its concrete face: each anchor's depths, and the plate's gap."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bimcheck.detect import limits
from bimcheck.detect.grouping import Group
from bimcheck.detect.heads import find_bearing, shares_end_plate
from bimcheck.detect.modelled import ModelledEmbedment, Shank
from bimcheck.detect.pockets import Rim, pocket_depth
from bimcheck.detect.rods import FittedRod, RodsPerPlate, is_nut_or_washer, rod_boxes
from bimcheck.detect.sockets import is_socket, is_tube, outside_body
from bimcheck.findings import Finding
from bimcheck.geometry.boxes import box_of, clusters
from bimcheck.geometry.concrete import Concrete, Span, body_of
from bimcheck.geometry.tolerances import JOINT, PARALLEL_COSINE
from bimcheck.model import Plate, Vector
from bimcheck.model.vectors import dot, mean, minus, scaled, unit

# mm. A surface further above an anchor's outer end says nothing of the face that the anchor is in.
_MAX_FACE_DISTANCE = 100.0
# Cosine (60°). An anchor further from square to a surface only grazes it.
_MIN_ENTRY_COSINE = 0.5
# mm. A smaller gap under a plate is rounding.
_MIN_GAP = 0.01

_SEPARATE_BODIES = Finding(
    code="spans-joint",
    message="The anchors are in separate pieces of concrete; they were checked as one.",
    status="incomplete",
    cure='joints = "merge"',
)
_OPEN_JOINT = Finding(
    code="spans-joint",
    message="The anchors are in pieces of concrete with an open joint between them.",
    status="incomplete",
)
_BURIED_PLATE = Finding(
    code="buried-plate",
    message="The plate is buried: depths are measured from its outer face.",
)
_THROUGH_BOLT = Finding(
    code="through-bolt",
    message="These are through-bolts, which the codes exclude (ACI 349-06 D.2.2).",
    status="incomplete",
)
_SHARED_END_PLATE = Finding(
    code="out-of-scope",
    message="Several anchors share one embedded plate, which the codes exclude (ACI 349-06 D.2.2).",
    status="incomplete",
)
_HOLLOW_INSERT = Finding(
    code="hollow-insert",
    message="A hollow insert: its steel strength comes from tests (ACI 349-06 D.10.3).",
    status="incomplete",
    cure='stress_area = "..."',
)

# The concrete that holds each anchor of a group. Anchors that miss the concrete are left out.
_HostSpans = dict[FittedRod, Span]


class _Datum(NamedTuple):
    """A plane parallel to the concrete face, from which heights are measured outwards."""

    origin: Vector
    normal: Vector

    def height(self, rod: FittedRod, distance: float) -> float:
        """The height of the point at a distance along a rod."""
        return dot(minus(rod.at(distance), self.origin), self.normal)


@dataclass(frozen=True, slots=True)
class _Face:
    """The plane from which a group's depths are measured, and how its plate lies to that plane."""

    datum: _Datum
    # The height of the face over the datum.
    level: float
    # As in `ModelledEmbedment`.
    gap: float
    pocket: float
    is_plate_buried: bool

    def cosine(self, rod: FittedRod) -> float:
        """The depth that a rod gains for each mm of its length: 1 if it is square to the face."""
        return -dot(rod.axis, self.datum.normal)

    def distance_along(self, rod: FittedRod) -> float:
        """The distance from a rod's outer end to the face."""
        return (self.datum.height(rod, 0.0) - self.level) / self.cosine(rod)


def measure_group(
    group: Group, rim: Rim, joints: str, concrete: Concrete, rods_per_plate: RodsPerPlate
) -> ModelledEmbedment:
    """The embedment that a group of anchors makes in its concrete.

    `rim` is the concrete round the group's plate, and `joints` the setting that says which
    touching pieces of concrete are one body.
    """
    findings = []
    host_spans = _host_spans(group, joints)
    if len({body_of(span.first, joints) for span in host_spans.values()}) > 1:
        findings.append(_SEPARATE_BODIES)
        joints = "merge"
        host_spans = _host_spans(group, joints)
    elif _spans_open_joint(host_spans, concrete):
        findings.append(_OPEN_JOINT)

    normal = _face_normal(group, host_spans, concrete)
    findings += _tilt_findings(group, normal)
    face = _locate_face(group, normal, host_spans, rim, joints)
    if face.is_plate_buried:
        findings.append(_BURIED_PLATE)

    shanks = []
    for rod in group.rods:
        host_span = host_spans.get(rod)
        shanks.append(_measure_shank(rod, group.plate, face, seated=host_span is not None))
        findings += _scope_findings(rod, group.plate, face, host_span, rods_per_plate)

    hosts = [span.first for span in host_spans.values()]
    return ModelledEmbedment(
        shanks=tuple(shanks),
        normal=normal,
        # Any host would do; choosing by id does not depend on the order of the anchors.
        host=max(hosts, key=lambda solid: solid.element.id, default=None),
        joints=joints,
        plate=group.plate,
        gap=face.gap,
        pocket=face.pocket,
        findings=tuple(dict.fromkeys(findings)),
        is_bare_plate=group.is_stand_in,
        lacks_anchors=group.is_stand_in,
    )


def _host_spans(group: Group, joints: str) -> _HostSpans:
    """The span of each rod in its concrete. A rod that has none is left out.

    `joints` is the setting that says which touching pieces of concrete are one body.
    """
    return {rod: span for rod in group.rods if (span := rod.host_span(joints))}


def _spans_open_joint(host_spans: _HostSpans, concrete: Concrete) -> bool:
    """Whether the anchors' pieces of concrete neither touch, nor are linked by pieces nearby."""
    hosts = {span.first for span in host_spans.values()}
    if len(hosts) < 2:
        return False
    touching = concrete.touching
    # Every piece touches every other.
    if all(hosts <= set(touching[host]) for host in hosts):
        return False
    group_box = box_of(rod_boxes(list(host_spans)).reshape(-1, 3))
    (solid_ids,) = concrete.index.near(np.array([group_box]), JOINT)
    nearby = hosts | {concrete.solids[solid_id] for solid_id in solid_ids}
    links = ((solid, other) for solid in nearby for other in touching[solid] if other in nearby)
    return not any(hosts <= set(connected) for connected in clusters(nearby, links))


def _face_normal(group: Group, host_spans: _HostSpans, concrete: Concrete) -> Vector:
    """The outward normal of the face that the anchors enter.

    On a chamfer, a kink or a tight curve there is no one face, and the anchors' mean axis serves.
    """
    outward = scaled(unit(mean([rod.axis for rod in group.rods])), -1)
    normals = []
    for span in host_spans.values():
        if span.start > -_MAX_FACE_DISTANCE:
            normal = concrete.normal(span.first, span.entry)
            # A mesh's triangles may face either way.
            if dot(normal, outward) <= 0:
                normal = scaled(normal, -1)
            normals.append(normal)
    are_parallel = all(dot(normal, normals[0]) > PARALLEL_COSINE for normal in normals)
    face_the_anchors = all(dot(normal, outward) > _MIN_ENTRY_COSINE for normal in normals)
    if normals and are_parallel and face_the_anchors:
        return unit(mean(normals))
    return outward


def _tilt_findings(group: Group, normal: Vector) -> list[Finding]:
    """A finding if any anchor is too far from square to the face."""
    tilt = max(math.degrees(math.acos(min(1.0, -dot(rod.axis, normal)))) for rod in group.rods)
    if tilt <= limits.MAX_TILT:
        return []
    message = f"The anchors are {tilt:.0f}° from square to the face; the codes cover square ones."
    return [Finding(code="inclined", message=message, status="incomplete")]


def _locate_face(
    group: Group, normal: Vector, host_spans: _HostSpans, rim: Rim, joints: str
) -> _Face:
    """Finds the level from which depths are measured.

    That is where the anchors enter the concrete, or the top of the plate's pocket, or the outer
    face of a buried plate. With no concrete it is the back of the plate, or else the outer end of
    the first anchor.

    `normal` points out of the concrete, and `rim` is the concrete round the plate. `joints` is the
    setting that says which touching pieces of concrete are one body.
    """
    first_rod = group.rods[0]
    datum = _Datum(origin=first_rod.start, normal=normal)
    crossing = first_rod.crossing_of(group.plate)
    plate_top = plate_back = 0.0
    if crossing:
        plate_top = datum.height(first_rod, crossing.start)
        plate_back = datum.height(first_rod, crossing.end)

    # On a step, the lowest face counts for all.
    entry_levels = [datum.height(rod, span.start) for rod, span in host_spans.items()]
    level = min(entry_levels, default=plate_back)
    hosts = [span.first for span in host_spans.values()]
    pocket = pocket_depth(rim, hosts, joints, plate_top - level)
    level += pocket

    is_plate_buried = crossing is not None and level > plate_top + JOINT
    if is_plate_buried:
        level = plate_top
    gap = 0.0
    if crossing and abs(plate_back - level) > _MIN_GAP:
        gap = plate_back - level
    return _Face(datum=datum, level=level, gap=gap, pocket=pocket, is_plate_buried=is_plate_buried)


def _measure_shank(rod: FittedRod, plate: Plate | None, face: _Face, seated: bool) -> Shank:
    """One anchor, with its depths taken square to the face. `seated` if it is in concrete."""
    to_face = face.distance_along(rod)
    cosine = face.cosine(rod)
    bearing = None
    if not rod.core.hook:
        bearing = find_bearing(rod, to_face, plate)
    if bearing:
        bearing = outside_body(bearing, rod)
    if bearing and cosine < 1:
        # The depth was measured along the inclined rod.
        bearing = replace(bearing, depth=bearing.depth * cosine)
    return Shank(
        element=rod.element,
        point=rod.at(to_face),
        diameter=rod.diameter,
        tip=(rod.length - to_face) * cosine,
        bearing=bearing,
        hook=rod.core.hook,
        welded=_is_welded(rod, plate),
        seated=seated,
        probe_offset=rod.probe_offset,
        screw=rod.socket.screw if rod.socket else None,
    )


def _is_welded(rod: FittedRod, plate: Plate | None) -> bool:
    """Whether a rod stops at or in its plate, with no nut or loose head on its outer end.

    A socket also stops at the plate, but is screwed to it.
    """
    # Distances are from the rod's outer end, so `start` is how far it projects past the plate.
    at_plate = rod.crossing_of(plate)
    if at_plate is None or at_plate.start >= limits.MAX_STUD_PROJECTION or is_socket(rod):
        return False
    for crossing in rod.crossings:
        is_nut_sized = crossing.plate.width < limits.MAX_WASHER_WIDTH * rod.diameter
        is_on_outer_end = crossing.centred and crossing.end < limits.END_TOLERANCE
        if crossing is not at_plate and is_nut_sized and is_on_outer_end:
            return False
    return True


def _scope_findings(
    rod: FittedRod,
    plate: Plate | None,
    face: _Face,
    host_span: Span | None,
    rods_per_plate: RodsPerPlate,
) -> list[Finding]:
    """A finding for each thing in an anchor's shape that the codes' formulas do not cover.

    `plate` is the base plate, and `host_span` the rod's concrete; None if it misses the concrete.
    """
    findings = []
    if host_span and _has_plate_on_far_face(rod, host_span, rods_per_plate):
        findings.append(_THROUGH_BOLT)
    elif shares_end_plate(rod, face.distance_along(rod), plate, rods_per_plate):
        findings.append(_SHARED_END_PLATE)
    if is_tube(rod):
        findings.append(_HOLLOW_INSERT)
    return findings


def _has_plate_on_far_face(rod: FittedRod, host_span: Span, rods_per_plate: RodsPerPlate) -> bool:
    """Whether a rod meets a plate, not a nut or washer, at or beyond its concrete's far face."""
    return any(
        crossing.start > host_span.end - JOINT
        and not is_nut_or_washer(crossing.plate, rod, rods_per_plate)
        for crossing in rod.crossings
    )
