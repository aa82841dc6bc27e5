"""Measures one embedment's concrete and has it checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from bimcheck.codes.edition import Edition
from bimcheck.codes.groups import numbered
from bimcheck.codes.subject import Subject
from bimcheck.codes.verdict import Verdict, check_embedment
from bimcheck.detect import steelwork
from bimcheck.findings import Finding, Status, worst
from bimcheck.geometry.concrete import Concrete
from bimcheck.loads.cases import Loads
from bimcheck.measure import neighbours
from bimcheck.measure.face import CHAMFER, Face, faces_of
from bimcheck.measure.neighbours import NeighbourIndex
from bimcheck.measure.site import Site
from bimcheck.model import Element, Solid, Value
from bimcheck.model.vectors import along, turned
from bimcheck.specify.embedment import Anchor, Embedment
from bimcheck.specify.specifier import Mix, Specifier

_PIERCES_BY = 0.5


@dataclass(eq=False)
class Assessment:
    """`subject` is None where there was no concrete to check against."""

    embedment: Embedment
    verdict: Verdict
    subject: Subject | None = None
    values: dict[str, Value] = field(default_factory=dict)
    # The positions in `embedment.anchors` of the subject's anchors.
    seated: tuple[int, ...] = ()


def unchecked(embedment: Embedment, *findings: Finding) -> Assessment:
    findings = (*findings, *embedment.findings)
    status = worst("incomplete", *(finding.status for finding in findings))
    return Assessment(
        embedment,
        Verdict(status, (), {"tension": None, "shear": None}, findings),
        values=dict(embedment.values),
    )


class Assessor:
    """Serves a set of embedments that are near each other, and shares their sections."""

    def __init__(
        self,
        solids: Sequence[Solid],
        embedments: Sequence[Embedment],
        edition: Edition,
        specifier: Specifier,
    ) -> None:
        self.edition, self.specifier = edition, specifier
        faces = faces_of([each.modelled for each in embedments], Concrete(solids))
        self._faces = {each.identity.id: faces.get(each.modelled) for each in embedments}
        self._by_id = {each.identity.id: each for each in embedments}
        self._sites: dict[str, Site] = {}
        self.neighbour_index = NeighbourIndex(embedments)

    def site_of(self, id_: str) -> Site:
        """A neighbour's own view of the concrete, by which its projected area is turned and cut."""
        if id_ not in self._sites:
            other, face = self._by_id[id_], self._faces[id_]
            assert face
            points = [shank.point for shank in other.modelled.shanks]
            self._sites[id_] = Site(
                face,
                other.axes,
                other.modelled.plate,
                points,
                other.hef,
                neighbours.edge_reach(other),
                [],
            )
        return self._sites[id_]

    def assess(self, embedment: Embedment, loads: Loads | None) -> Assessment:
        face = self._faces[embedment.identity.id]
        if face is None:
            message = "No concrete was found round these anchors."
            return unchecked(
                embedment,
                Finding(
                    "no-concrete", message, "incomplete", "add the file that holds the concrete"
                ),
            )
        return _Survey(self, embedment, face).assessment(loads)


class _Survey:
    def __init__(self, assessor: Assessor, embedment: Embedment, face: Face) -> None:
        self.assessor, self.embedment, self.face = assessor, embedment, face
        self.show = assessor.specifier.units.show
        self.findings = list(embedment.findings)
        self.values = dict(embedment.values)

    def note(self, code: str, message: str, status: Status = "pass", cure: str = "") -> None:
        self.findings.append(Finding(code, message, status, cure))

    def assessment(self, loads: Loads | None) -> Assessment:
        embedment, settings = self.embedment, self.embedment.settings
        measured = self._measured_thicknesses()
        thicknesses = self._stated_thicknesses(measured)
        seated, depth = self._seated(measured, thicknesses)
        if missing := [i for i in range(len(measured)) if i not in seated]:
            # Beyond an open joint they are in concrete, but in none that can be checked with this.
            spans_joint = any(finding.code == "spans-joint" for finding in self.findings)
            if spans_joint and all(embedment.modelled.shanks[i].seated for i in missing):
                return unchecked(embedment)
            verb = "misses" if len(missing) == 1 else "miss"
            self.note(
                "misses-concrete", f"{numbered(missing).capitalize()} {verb} the concrete.", "fail"
            )
        if not seated:
            return unchecked(embedment, self.findings[-1])
        anchors = self._within_thickness(seated, thicknesses)
        points = [embedment.modelled.shanks[i].point for i in seated]
        site = Site(
            self.face,
            embedment.axes,
            embedment.modelled.plate,
            points,
            depth,
            neighbours.edge_reach(embedment),
            [thicknesses[i] for i in seated],
            thicknesses is not measured,
        )
        self._meet_neighbours(site)
        fc, lambda_, concrete_at = self._concrete(site, anchors)
        subject = Subject(
            self.assessor.edition,
            settings,
            anchors,
            site,
            self.assessor.specifier.units,
            fc,
            lambda_,
            concrete_at,
            findings=self.findings,
        )
        self._add_steelwork(subject)
        if loads and loads.direct is not None:
            loads = replace(loads, direct=loads.direct[:, seated])
        verdict = check_embedment(subject, loads and loads.turned(site.angle))
        return Assessment(embedment, verdict, subject, self.values, tuple(seated))

    def _measured_thicknesses(self) -> list[float]:
        modelled, face = self.embedment.modelled, self.face
        if face.is_lone_slab(self.embedment.hef):
            found = [face.even_thickness(self.embedment.hef) or 0.0] * len(modelled.shanks)
        else:
            points = np.array([along(shank.point, shank.probe, 1.0) for shank in modelled.shanks])
            found = face.depths(points, max(modelled.pocket + 1, CHAMFER))
        return [depth * shank.seated for depth, shank in zip(found, modelled.shanks, strict=True)]

    def _stated_thicknesses(self, measured: list[float]) -> list[float]:
        """A project default gives way to what a model shows, but not to a drawing's stand-in."""
        stated, host = self.values.get("thickness"), self.face.host.element
        if stated is None or (stated.origin == "default" and "thickness" not in host.settings):
            self.values.pop("thickness", None)
            return measured
        thickness = stated.value
        if stated.origin == "assumed":
            thickness = max(
                thickness, *(a.tip + self.embedment.settings.cover for a in self.embedment.anchors)
            )
            self.values["thickness"] = replace(stated, value=thickness)
        return [thickness if depth else 0.0 for depth in measured]

    def _seated(self, measured: list[float], stated: list[float]) -> tuple[list[int], float]:
        """The anchors that stand in the plan region, and the depth to which it is taken."""
        embedment, face = self.embedment, self.face
        held = [i for i, depth in enumerate(measured) if depth]
        if not held:
            return [], 0.0
        depths = [min(embedment.anchors[i].hef, measured[i] - 0.1, stated[i]) for i in held]
        points = [face.frame.place(embedment.modelled.shanks[i].point) for i in held]
        depth = max(depths)
        inside = face.outline(depth).contains(points)
        if not all(inside) and min(depths) < depth - 1:
            shallower = face.outline(min(depths)).contains(points)
            if sum(shallower) > sum(inside):
                depth, inside = min(depths), shallower
                self.note(
                    "uneven-depths",
                    "The edges were taken only to the shallowest anchor's depth, "
                    f"{self.show(depth)}.",
                    "incomplete",
                )
        return [i for i, is_inside in zip(held, inside, strict=True) if is_inside], depth

    def _within_thickness(self, seated: list[int], thicknesses: list[float]) -> list[Anchor]:
        anchors = [self.embedment.anchors[i] for i in seated]
        piercing = [
            i
            for i, anchor in zip(seated, anchors, strict=True)
            if anchor.tip > thicknesses[i] + _PIERCES_BY
        ]
        if not piercing:
            return anchors
        through = any(finding.code == "through-bolt" for finding in self.findings)
        if not through:
            verb = "pierces" if len(piercing) == 1 else "pierce"
            thinnest = self.show(min(thicknesses[i] for i in piercing))
            self.note(
                "pierces-concrete",
                f"{numbered(piercing).capitalize()} {verb} the far face of concrete "
                f"{thinnest} thick.",
                "fail",
            )
        return [
            replace(a, hef=min(a.hef, thicknesses[i]), tip=thicknesses[i] if through else a.tip)
            if i in piercing
            else a
            for i, a in zip(seated, anchors, strict=True)
        ]

    def _meet_neighbours(self, site: Site) -> None:
        embedment, neighbour_index = self.embedment, self.assessor.neighbour_index
        close, level = neighbour_index.around(embedment)
        for other in (neighbour_index.embedments[i] for i in close):
            if neighbours.clash(embedment, other):
                self.note("clash", f"Its anchors clash with those of {other.identity.id}.", "fail")
        if not embedment.settings.neighbours:
            return
        at_edge = min(site.edge_distances) <= site.reach
        apart = site.add_neighbours(
            [
                neighbour_index.neighbours[i]
                for i in close + (level if at_edge else [])
                if neighbour_index.embedments[i].modelled.host
            ],
            self.assessor.site_of,
        )
        names = {neighbour.name for neighbour in apart}
        for other in (neighbour_index.embedments[i] for i in close):
            if other.identity.id in names and neighbours.cones_meet(embedment, other):
                message = (
                    f"Its breakout cone meets that of {other.identity.id}, from another face; the "
                    "codes give no strength for this."
                )
                self.note(
                    "cones-meet",
                    message,
                    "incomplete",
                    "neighbours = false, if they are never loaded together",
                )

    def _concrete(
        self, site: Site, anchors: list[Anchor]
    ) -> tuple[float, float, Callable[[shapely.Geometry], tuple[float, float]] | None]:
        """The weakest concrete in the cone, and a way to find that in a shear breakout."""
        mixes: dict[Element, Mix] = {}

        def weakest(pieces: Sequence[Solid]) -> tuple[Value, Value]:
            for piece in pieces:
                if piece.element not in mixes:
                    mixes[piece.element] = self.assessor.specifier.mix(
                        self.embedment, piece.element
                    )
            found = [mixes[piece.element] for piece in pieces]
            self.findings += [
                f
                for f in dict.fromkeys(f for mix in found for f in mix.findings)
                if f not in self.findings
            ]
            return min((m.fc for m in found), key=lambda v: v.value), min(
                (m.lambda_ for m in found), key=lambda v: v.value
            )

        pieces = self.face.pieces(site.depth)
        alone = len(pieces) == 1
        if not alone:
            everyone = tuple(range(len(anchors)))
            pieces = site.pieces_within(site.cone(everyone, 1.5 * site.depth, site.depth).unshared)
            if len(names := {piece.element.id: piece.element.name for piece in pieces}) > 1:
                listed = ", ".join(sorted({name or "unnamed" for name in names.values()}))
                self.note(
                    "merged-joint",
                    f"A joint within 1.5 hef was taken as solid concrete ({listed}).",
                    cure='joints = "edge"',
                )
        self.values["fc"], self.values["lambda_"] = fc, lambda_ = weakest(pieces)

        if alone:
            return fc.value, lambda_.value, None
        radius = site.reach + max(map(abs, np.ravel(site.points)))
        reach = shapely.Point(0, 0).buffer(radius, quad_segs=4)
        around = (
            self.assessor.specifier.mix(self.embedment, p.element)
            for p in site.pieces_within(reach)
        )
        if all(
            m.fc.value >= fc.value
            and m.lambda_.value >= lambda_.value
            and set(m.findings) <= set(self.findings)
            for m in around
        ):
            return fc.value, lambda_.value, None

        def at(wedge: shapely.Geometry) -> tuple[float, float]:
            found = weakest(site.pieces_within(wedge & reach))
            return min(found[0].value, fc.value), min(found[1].value, lambda_.value)

        return fc.value, lambda_.value, at

    def _add_steelwork(self, subject: Subject) -> None:
        modelled, settings, site = self.embedment.modelled, subject.settings, subject.site
        centre = (0.0, 0.0)
        if modelled.plate:
            subject.plate, subject.inset = (
                steelwork.plate_rings(modelled.plate, site.frame),
                max(-modelled.gap, 0.0),
            )
            centre = site.frame.place(modelled.plate.origin)
        subject.footprint = steelwork.footprint_of(modelled, site.frame)
        if settings.attachment and (
            subject.footprint is None or self.values["attachment"].origin != "default"
        ):
            subject.footprint = steelwork.stated_footprint(settings.attachment, centre, -site.angle)
        subject.lugs = steelwork.lugs_of(modelled, site.frame)
        if settings.lug and (not subject.lugs or self.values["lug"].origin != "default"):
            normal = turned(
                (1.0, 0.0) if settings.lug_direction == "x" else (0.0, 1.0), -site.angle
            )
            width, depth, thickness = settings.lug
            subject.lugs = (steelwork.Lug(centre, normal, width, thickness, depth + subject.inset),)
        if subject.inset and self._plate_covers_cone(subject):
            lowered = {a: replace(a, hef=max(a.hef - subject.inset, 1.0)) for a in subject.anchors}
            subject.anchors = [lowered[anchor] for anchor in subject.anchors]
            self.note(
                "large-plate",
                "The plate covers the whole projected area, so hef is measured from its back.",
            )

    def _plate_covers_cone(self, subject: Subject) -> bool:
        site, reach = subject.site, 1.5 * (subject.site.depth - subject.inset)
        stated = {a.values["hef"].origin for a in subject.anchors} & {
            "override",
            "model",
            "default",
        }
        corners = np.abs(subject.plate[0]).max()
        if stated or corners < min(reach, *site.edge_distances):
            return False
        cone = site.cone(tuple(range(len(site.points))), reach, site.depth).unshared
        return bool(shapely.Polygon(subject.plate[0]).buffer(0.1).contains(cone))
