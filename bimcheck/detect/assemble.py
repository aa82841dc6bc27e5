"""Seats each group of anchors in its concrete: the face, the depths, the plate and its gap."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bimcheck.detect.grouping import Group, group_anchors, passage_of
from bimcheck.detect.heads import find_bearing, shares_end_plate
from bimcheck.detect.leftovers import steel_in_concrete
from bimcheck.detect.modelled import ModelledEmbedment, Shank
from bimcheck.detect.recognise import is_fixture, recognise, seat_of
from bimcheck.detect.rods import Bar, bar_boxes
from bimcheck.detect.voids import with_voids
from bimcheck.findings import Finding
from bimcheck.geometry.boxes import BoxIndex, box_of, clusters, plate_boxes
from bimcheck.geometry.concrete import JOINT, Concrete, Span, body_of, runs
from bimcheck.model import Model, Part, Plate, Skipped, Vector
from bimcheck.model.vectors import along, dot, mean, minus, scaled, unit

# A pocket may be this much wider than its plate on each side.
POCKET_CLEARANCE = 30.0
_GREATEST_TILT = 10.0


@dataclass(frozen=True, eq=False)
class Assembly:
    modelled_embedments: list[ModelledEmbedment]
    skipped: list[Skipped]
    concrete: Concrete
    cast_units: set[str]
    # Bolts and bars that are ordinary steelwork.
    steelwork: int


def assemble(model: Model, joints_of: Callable[[ModelledEmbedment, set[str]], str]) -> Assembly:
    """`joints_of` gives the `joints` setting, which can depend on an embedment's mark and host."""
    concrete = Concrete(model.concrete)
    cast_units = {each.id for solid in model.concrete for each in solid.element.lineage()[1:]}
    found = recognise(model, concrete)
    groups = group_anchors(found, cast_units, model.kind != "model")
    seating = _Seating(concrete, found.bars_through)
    modelled_embedments = []
    for group, rim in zip(groups, _rims(groups, concrete), strict=True):
        modelled = seating.modelled(group, rim, "auto")
        joints = joints_of(modelled, cast_units)
        modelled_embedments.append(
            modelled if joints == "auto" else seating.modelled(group, rim, joints)
        )
    modelled_embedments = _with_grout(
        _with_touching(modelled_embedments, model, found.fittings), model
    )
    placed = {bar.rod for group in groups for bar in group.bars}
    skipped = [*model.skipped, *found.skipped]
    skipped += steel_in_concrete(
        model, concrete, modelled_embedments, found.fittings, {s.id for s in skipped}
    )
    if model.kind == "model":
        modelled_embedments = _with_left_out(
            with_voids(modelled_embedments, concrete), found.rejected, skipped
        )
    steelwork = sum(bar.rod not in placed for bar in (*found.strays, *found.anchors))
    return Assembly(modelled_embedments, skipped, concrete, cast_units, steelwork)


# Points round a plate, level with its back, each with the concrete on a line through it.
Rim = list[tuple[Vector, list[Span]]]


def _rims(groups: Sequence[Group], concrete: Concrete) -> list[Rim]:
    """Looks round each plate that lies on concrete, which may be the floor of a pocket."""
    owners, points, directions = [], [], []
    for index, group in enumerate(groups):
        bar, plate = group.bars[0], group.plate
        passage, seat = passage_of(bar, plate), seat_of(bar)
        if plate and passage and seat and abs(seat.start - passage.end) <= JOINT:
            back = along(
                plate.origin,
                plate.normal,
                dot(minus(bar.at(passage.end), plate.origin), plate.normal),
            )
            xs, ys = zip(*plate.rings[0], strict=True)
            for axis, values in ((plate.x_axis, xs), (plate.y_axis, ys)):
                for reach in (
                    min(values) - POCKET_CLEARANCE + 1,
                    max(values) + POCKET_CLEARANCE - 1,
                ):
                    owners.append(index)
                    points.append(along(back, axis, reach))
                    directions.append(bar.axis)
    rims: list[Rim] = [[] for _ in groups]
    spans = concrete.cast(np.array(points), np.array(directions), -100.0, 100.0)
    for index, point, found in zip(owners, points, spans, strict=True):
        rims[index].append((point, found))
    return rims


class _Seating:
    def __init__(self, concrete: Concrete, bars_through: Counter[Plate]) -> None:
        self.concrete, self.bars_through = concrete, bars_through

    def modelled(self, group: Group, rim: Rim, joints: str) -> ModelledEmbedment:
        findings = []
        seats = {bar: seat for bar in group.bars if (seat := seat_of(bar, joints))}
        if len({body_of(seat.first, joints) for seat in seats.values()}) > 1:
            message = "The anchors are in separate pieces of concrete; they were checked as one."
            findings.append(Finding("spans-joint", message, "incomplete", 'joints = "merge"'))
            joints = "merge"
            seats = {bar: seat for bar in group.bars if (seat := seat_of(bar, joints))}
        elif self._across_gap(seats):
            message = "The anchors are in pieces of concrete with an open joint between them."
            findings.append(Finding("spans-joint", message, "incomplete"))
        outward = scaled(unit(mean([bar.axis for bar in group.bars])), -1)
        normal = self._face_normal(seats, outward)
        tilt = max(math.degrees(math.acos(min(1.0, -dot(bar.axis, normal)))) for bar in group.bars)
        if tilt > _GREATEST_TILT:
            message = (
                f"The anchors are {tilt:.0f}° from square to the face; the codes cover square ones."
            )
            findings.append(Finding("inclined", message, "incomplete"))

        origin = group.bars[0].start

        def height(bar: Bar, distance: float) -> float:
            return dot(minus(bar.at(distance), origin), normal)

        passage = passage_of(group.bars[0], group.plate)
        top, back = (height(group.bars[0], d) for d in passage[:2]) if passage else (0.0, 0.0)
        # On a step, the lowest face counts for all.
        level = min((height(bar, seat.start) for bar, seat in seats.items()), default=back)
        pocket = self._pocket(rim, seats, joints, top - level)
        level += pocket
        if passage and level > top + JOINT:
            message = "The plate is buried: depths are measured from its outer face."
            findings.append(Finding("buried-plate", message))
            level = top

        shanks = []
        for bar in group.bars:
            slope = -dot(bar.axis, normal)
            face = (height(bar, 0.0) - level) / slope
            shanks.append(self._shank(bar, group.plate, face, slope, bar in seats))
            findings += self._outside_scope(bar, group.plate, face, seats.get(bar))
        host = max(seats.values(), key=lambda seat: seat.first.element.id).first if seats else None
        gap = back - level if passage and abs(back - level) > 0.01 else 0.0
        return ModelledEmbedment(
            tuple(shanks),
            normal,
            host,
            joints,
            group.plate,
            gap,
            pocket,
            findings=tuple(dict.fromkeys(findings)),
        )

    def _across_gap(self, seats: dict[Bar, Span]) -> bool:
        hosts = {seat.first for seat in seats.values()}
        touching = self.concrete.touching if len(hosts) > 1 else {}
        if not touching or all(hosts <= set(touching[host]) for host in hosts):
            return False
        box = np.array([box_of(bar_boxes(list(seats)).reshape(-1, 3))])
        near = hosts | {self.concrete.solids[i] for i in self.concrete.index.near(box, JOINT)[0]}
        links = ((a, b) for a in near for b in touching[a] if b in near)
        return not any(hosts <= set(lump) for lump in clusters(near, links))

    def _face_normal(self, seats: dict[Bar, Span], outward: Vector) -> Vector:
        normals = [
            self.concrete.normal(seat.first, seat.entry)
            for seat in seats.values()
            if seat.start > -100
        ]
        normals = [n if dot(n, outward) > 0 else scaled(n, -1) for n in normals]
        # On a chamfer, a kink or a tight curve there is no one face, and the anchors' axis serves.
        if normals and all(dot(n, normals[0]) > 0.999 and dot(n, outward) > 0.5 for n in normals):
            return unit(mean(normals))
        return outward

    def _pocket(self, rim: Rim, seats: dict[Bar, Span], joints: str, plate_top: float) -> float:
        """How far the concrete rises round the plate, up to the plate's outer face."""
        bodies = {body_of(seat.first, joints) for seat in seats.values()}
        rises = [
            -run.start
            for _, spans in rim
            for run in runs(spans, joints)
            if run.start < JOINT < run.end and body_of(run.first, joints) in bodies
        ]
        rises = [rise for rise in rises if rise <= plate_top + JOINT]
        return min(rises) if len(rises) > 1 and min(rises) > 1.0 else 0.0

    def _shank(
        self, bar: Bar, plate: Plate | None, face: float, slope: float, seated: bool
    ) -> Shank:
        passage = passage_of(bar, plate)
        # A stud may be drawn into its plate, but nothing of it shows beyond.
        welded = passage is not None and passage.start < 0.5
        welded = welded and not any(
            p.end < 1 and p is not passage and p.centred and p.plate.width < 3.2 * bar.rod.diameter
            for p in bar.passages
        )
        bearing = None if bar.rod.hook else find_bearing(bar, face, plate)
        if bearing and slope < 1:
            bearing = replace(bearing, depth=bearing.depth * slope)
        tip = (bar.length - face) * slope
        return Shank(
            bar.rod.element,
            bar.at(face),
            bar.rod.diameter,
            tip,
            bearing,
            bar.rod.hook,
            welded,
            seated,
            bar.probe,
        )

    def _outside_scope(
        self, bar: Bar, plate: Plate | None, face: float, seat: Span | None
    ) -> list[Finding]:
        findings = []
        beyond = [p for p in bar.passages if seat and p.start > seat.end - JOINT]
        if any(is_fixture(p, bar, self.bars_through) for p in beyond):
            message = "These are through-bolts, which the codes exclude (ACI 349-06 D.2.2)."
            findings.append(Finding("through-bolt", message, "incomplete"))
        elif shares_end_plate(bar, face, plate, self.bars_through):
            message = (
                "Several anchors share one embedded plate, which the codes exclude (ACI 349-06 "
                "D.2.2)."
            )
            findings.append(Finding("out-of-scope", message, "incomplete"))
        if bar.rod.hollow:
            message = "A hollow insert: its steel strength comes from tests (ACI 349-06 D.10.3)."
            findings.append(Finding("hollow-insert", message, "incomplete", 'stress_area = "..."'))
        return findings


def _with_touching(
    modelled_embedments: list[ModelledEmbedment], model: Model, fittings: set[Plate]
) -> list[ModelledEmbedment]:
    plates = [plate for plate in model.plates if plate not in fittings]
    steel: list[Part | Plate] = [*model.parts, *plates]
    index = BoxIndex(
        np.vstack([np.reshape([p.box for p in model.parts], (-1, 6)), plate_boxes(plates)])
    )
    plated = [modelled for modelled in modelled_embedments if modelled.plate]
    near = index.near(plate_boxes([f.plate for f in plated if f.plate]), JOINT)
    touching = {modelled: found for modelled, found in zip(plated, near, strict=True) if found}
    return [
        replace(f, touching=tuple(steel[i] for i in touching[f])) if f in touching else f
        for f in modelled_embedments
    ]


def _hangs_behind(shape: Part | Plate, modelled: ModelledEmbedment) -> bool:
    """Whether an odd shape, perhaps of the plate's own element, reaches into the concrete."""
    plate = modelled.plate
    if isinstance(shape, Plate) or not plate or not modelled.host:
        return False
    low, high = np.reshape(shape.box, (2, 3))
    middle = along(plate.origin, plate.normal, plate.thickness / 2)
    depth = (modelled.shanks[0].point - (low + high) / 2) @ modelled.normal
    # The angle or channel of which the plate is a leg holds the plate's middle.
    return bool(
        depth > max(-modelled.gap, 0.0) + JOINT and not ((low < middle) & (middle < high)).all()
    )


def _with_left_out(
    modelled_embedments: list[ModelledEmbedment],
    rejected: Sequence[Bar],
    skipped: Sequence[Skipped],
) -> list[ModelledEmbedment]:
    """Says on an embedment's own sheet what else on its plate was skipped."""
    listed = {each.id for each in skipped}
    bars = Counter(passage.plate for bar in rejected for passage in bar.passages)
    found = []
    for modelled in modelled_embedments:
        count = bars[modelled.plate] if modelled.plate else 0
        count += sum(
            s.element.id in listed or _hangs_behind(s, modelled) for s in modelled.touching
        )
        if count:
            message = (
                f"The check leaves out {count} other {'part' if count == 1 else 'parts'} on this "
                "plate, not recognised as anchors."
            )
            modelled = replace(
                modelled, findings=(*modelled.findings, Finding("left-out", message))
            )
        found.append(modelled)
    return found


def _with_grout(
    modelled_embedments: list[ModelledEmbedment], model: Model
) -> list[ModelledEmbedment]:
    """Looks for grout in the middle of each gap, under the middle of the anchors."""
    raised = [modelled for modelled in modelled_embedments if modelled.gap > JOINT and model.grout]
    points = [
        along(
            along(mean([s.point for s in f.shanks]), f.normal, f.gap / 2),
            f.plate.x_axis,
            0.4 * f.plate.width * (len(f.shanks) == 1),
        )
        for f in raised
        if f.plate
    ]
    spans = Concrete(model.grout).cast(
        np.array(points), np.array([f.normal for f in raised]), 0.0, 0.0
    )
    grouted = {
        f for f, found in zip(raised, spans, strict=True) if any(s.start < 0 < s.end for s in found)
    }
    return [replace(f, grouted=True) if f in grouted else f for f in modelled_embedments]
