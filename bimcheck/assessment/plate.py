"""Gives the checks an embedment's plate, the footprint of its attachment, and its lugs."""

from dataclasses import replace

import numpy as np
import shapely

from bimcheck.assessment.draft import AssessmentDraft
from bimcheck.codes.subject import Subject
from bimcheck.detect import plate_steel
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.model import Point
from bimcheck.model.vectors import turned
from bimcheck.specify.embedment import MIN_HEF

# In mm. A plate that ends at the concrete's edge covers a projected area that ends there too.
_COVERING_TOLERANCE = 0.1
_LUG_NORMALS = {"x": (1.0, 0.0), "y": (0.0, 1.0)}
# An hef of one of these origins is the engineer's own, and is used as it stands.
_STATED_ORIGINS = ("override", "model", "default")


def add_steelwork(draft: AssessmentDraft, subject: Subject) -> None:
    """Sets the subject's plate, footprint and lugs, and lowers hef under a large plate."""
    modelled = draft.embedment.modelled
    settings = subject.settings
    site = subject.site
    centre = (0.0, 0.0)
    if modelled.plate:
        subject.plate = plate_steel.plate_rings(modelled.plate, site.frame)
        subject.inset = max(-modelled.gap, 0.0)
        centre = site.frame.place(modelled.plate.origin)

    # A stated attachment or lug replaces the modelled one, unless it is only a project default.
    subject.footprint = plate_steel.footprint_of(modelled, site.frame)
    if settings.attachment and (subject.footprint is None or not _is_default(draft, "attachment")):
        subject.footprint = plate_steel.stated_footprint(settings.attachment, centre, -site.angle)
    subject.lugs = plate_steel.lugs_of(modelled, site.frame)
    if settings.lug and (not subject.lugs or not _is_default(draft, "lug")):
        subject.lugs = (_stated_lug(subject, settings.lug, centre),)

    if subject.inset and _plate_covers_cone(subject):
        _measure_hef_from_plate(draft, subject)


def _is_default(draft: AssessmentDraft, key: str) -> bool:
    return draft.values[key].origin == "default"


def _stated_lug(subject: Subject, sizes: tuple[float, ...], centre: Point) -> plate_steel.Lug:
    width, depth, thickness = sizes
    return plate_steel.Lug(
        centre=centre,
        normal=turned(_LUG_NORMALS[subject.settings.lug_direction], -subject.site.angle),
        width=width,
        thickness=thickness,
        depth=depth + subject.inset,
    )


def _plate_covers_cone(subject: Subject) -> bool:
    """Whether a plate that is let in covers the projected area of anchors whose hef is measured."""
    if any(anchor.values["hef"].origin in _STATED_ORIGINS for anchor in subject.anchors):
        return False
    site = subject.site
    outline = subject.plate[0]
    reach = CONE_SPREAD * (site.depth - subject.inset)
    # Most plates are plainly too small, which spares working out the cone.
    if np.abs(outline).max() < min(reach, *site.edge_distances):
        return False
    cone = site.cone(tuple(range(len(site.points))), reach, site.depth).unshared
    return bool(shapely.Polygon(outline).buffer(_COVERING_TOLERANCE).contains(cone))


def _measure_hef_from_plate(draft: AssessmentDraft, subject: Subject) -> None:
    # Anchors that were one object stay one object.
    lowered = {
        anchor: replace(anchor, hef=max(anchor.hef - subject.inset, MIN_HEF))
        for anchor in subject.anchors
    }
    subject.anchors = [lowered[anchor] for anchor in subject.anchors]
    message = "The plate covers the whole projected area, so hef is measured from its back."
    draft.note("large-plate", message)
