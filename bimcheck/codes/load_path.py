"""How the loads reach the anchors (D.3.1)."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from bimcheck.codes.lugs import bearing_depth, welded_anchors_share
from bimcheck.codes.plates import bearing_sheet
from bimcheck.codes.subject import Subject
from bimcheck.loads import elastic, simplified
from bimcheck.loads.cases import TOTAL, Loads, V
from bimcheck.loads.elastic import Reactions
from bimcheck.loads.forces import Forces, distribute, in_every_direction
from bimcheck.model import Array, Ring
from bimcheck.units import KSI, PSI

STEEL_MODULUS = 29_000 * KSI


def _bearing_rings(subject: Subject) -> list[Ring]:
    """The part of the plate that has concrete under it."""
    site, rings = subject.site, subject.plate
    if not rings or subject.stands_off:
        return []
    if max(math.dist(corner, site.points[0]) for corner in rings[0]) <= site.edge_distances[0]:
        return list(rings)
    parts = shapely.get_parts(site.concrete_within(shapely.Polygon(rings[0], rings[1:])))
    polygons = shapely.orient_polygons([part for part in parts if part.area > 1])
    return (
        [tuple(ring.coords)[:-1] for ring in shapely.get_rings(polygons)] if len(polygons) else []
    )


def _without_plate(points: Array, stiffness: Array, actions: Array) -> Reactions:
    """Something that is not drawn takes the compression; moments go to the anchors alone."""
    lifting = actions.copy()
    lifting[:, 0] = np.maximum(actions[:, 0], 0)
    reactions = elastic.on_anchors_alone(points, stiffness, lifting)
    return reactions._replace(tension=np.maximum(reactions.tension, 0))


def _method(subject: Subject) -> Callable[[Array], Reactions]:
    settings, points = subject.settings, subject.points
    stiffness = np.array([STEEL_MODULUS * anchor.stress_area for anchor in subject.anchors])
    rings = _bearing_rings(subject)
    if subject.stands_off:
        return partial(elastic.on_anchors_alone, points, stiffness)
    if not rings:
        return partial(_without_plate, points, stiffness)
    footprint = subject.footprint
    if settings.distribution == "lever-arm" and not settings.lever_arm and footprint is None:
        message = (
            "The lever-arm method needs the attachment's face or a lever arm; the elastic method "
            "was used."
        )
        subject.note("missing-value", message, "incomplete", 'lever_arm = "5 in"')
    elif settings.distribution != "elastic":
        plate = shapely.Polygon(rings[0])
        if settings.distribution == "lever-arm":
            face = None if footprint is None else (footprint & plate).bounds
            pivot = simplified.lever_arm(settings.lever_arm, face, plate.bounds)
        else:
            for hole in rings[1:]:
                plate -= shapely.Polygon(hole)
            pivot = simplified.stress_block(
                subject.phi.bearing * bearing_sheet(subject)["f_p"], plate
            )
        return lambda actions: simplified.about_pivot(points, stiffness, actions, pivot, plate.area)
    modulus = settings.ec or 57_000 * math.sqrt(subject.fc / PSI) * PSI
    return partial(elastic.on_plate, points, stiffness, rings, modulus)


def _directions(subject: Subject) -> list[tuple[float, float]]:
    lugs = [
        (sign * lug.normal[0], sign * lug.normal[1]) for lug in subject.lugs for sign in (1, -1)
    ]
    # One row is worst off under an oblique shear, which twists it; 45° is where the row changes.
    degrees = [*range(0, 90, 15), 44.99, 45.01] if subject.settings.shear_row != "all" else []
    angles = [math.radians(each + quarter) for each in degrees for quarter in range(0, 360, 90)]
    oblique = [(math.cos(angle), math.sin(angle)) for angle in angles]
    return [*(edge.direction for edge in subject.site.edges), *lugs, *oblique]


def _arms(subject: Subject) -> list[float]:
    return [subject.inset + bearing_depth(subject, lug) / 2 for lug in subject.lugs]


def forces_from(subject: Subject, loads: Loads) -> Forces:
    """`loads` are in the frame of the site."""
    if loads.values[:, TOTAL, V].any():
        loads = in_every_direction(loads, _directions(subject), subject.points)
    forces = distribute(loads, subject.points, _method(subject), subject.lugs, _arms(subject))
    if share := welded_anchors_share(subject):
        on_lugs = forces.lug_shear @ np.array([lug.normal for lug in subject.lugs])
        forces = replace(
            forces, shear=forces.shear + (share * on_lugs / len(subject.anchors))[:, None]
        )
    if not forces.reactions.balanced.all():
        case = forces.names[int(forces.reactions.balanced.argmin())]
        if (
            subject.settings.distribution == "stress-block"
            and subject.plate
            and not subject.stands_off
        ):
            subject.note(
                "plate-too-small",
                f"In case {case} the plate is too small for any stress block to balance the loads.",
                "fail",
            )
        else:
            subject.note(
                "unbalanced",
                f"In case {case} the anchors and the plate, as they are known, cannot balance "
                "the moment.",
                "incomplete",
            )
    if not forces.torsion_carried.all():
        case = forces.names[int(forces.torsion_carried.argmin())]
        subject.note(
            "unbalanced",
            f"In case {case} a lone anchor would have to take torsion, which the codes do not "
            "cover.",
            "incomplete",
        )
    return forces


def unit_shear(subject: Subject) -> Forces:
    """A small shear in every direction that could govern, by which to find the weakest."""
    values = np.full((1, 3, 7), np.nan)
    values[0, TOTAL] = 0
    values[0, TOTAL, V] = 1
    loads = in_every_direction(Loads(("",), values), _directions(subject), subject.points)

    def at_rest(actions: Array) -> Reactions:
        return elastic.without_bearing(
            np.zeros((len(actions), len(subject.anchors))), np.ones(len(actions), dtype=bool)
        )

    return distribute(loads, subject.points, at_rest, subject.lugs, _arms(subject))
