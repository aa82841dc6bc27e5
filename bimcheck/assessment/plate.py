"""Gives the checks an embedment's plate, the footprint of its attachment, and its lugs."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import shapely

from bimcheck.assessment.draft import AssessmentDraft
from bimcheck.codes.subject import Subject
from bimcheck.detect import attachment, plate_steel
from bimcheck.measure.cones import CONE_SPREAD, bounds_of
from bimcheck.measure.site import Site
from bimcheck.model import Point, Ring
from bimcheck.model.vectors import turned
from bimcheck.specify.as_drawn import differ, is_unconfirmed, size_doubt
from bimcheck.specify.embedment import MIN_HEF

# In mm. A plate that ends at the concrete's edge covers a projected area that ends there too.
_COVERING_TOLERANCE = 0.1
# The cosine of the angle, about 5 degrees, within which two lugs face the same way.
_SAME_DIRECTION = 0.996
# In mm. Steel that is drawn within this of where it is stated is in the same place.
_SAME_PLACE = 3.0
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
        subject.footprint = attachment.footprint_of(modelled, site.frame, subject.plate[0])

    subject.states_distribution = "distribution" in draft.values
    # A stated attachment or lug replaces the modelled one, unless it is only a project default.
    if settings.attachment and (subject.footprint is None or not _is_default(draft, "attachment")):
        footprint = attachment.stated_footprint(settings.attachment, centre, -site.angle)
        _doubt_attachment(draft, footprint, subject.footprint)
        subject.footprint = _on_plate(footprint, subject.plate)
    subject.lugs = plate_steel.lugs_of(modelled, site.frame)
    if settings.lug and (not subject.lugs or not _is_default(draft, "lug")):
        lug = _stated_lug(subject, settings.lug, centre)
        _doubt_lug(draft, lug, subject.lugs)
        subject.lugs = (lug,)

    if subject.inset and _plate_covers_cone(subject):
        _measure_hef_from_plate(draft, subject)


def _on_plate(footprint: shapely.Geometry, plate: Sequence[Ring]) -> shapely.Geometry:
    """The part of a stated attachment that stands on the plate, if any does."""
    outline = shapely.Polygon(plate[0]) if plate else footprint
    if not outline.is_valid or outline.covers(footprint):
        return footprint
    within = (footprint & outline).buffer(0)
    return footprint if within.is_empty else within


def _is_default(draft: AssessmentDraft, key: str) -> bool:
    return draft.values[key].origin == "default"


def _can_be_doubted(draft: AssessmentDraft, key: str) -> bool:
    """Whether a key is stated without an override, on an embedment that has real geometry."""
    return draft.embedment.identity.source == "model" and is_unconfirmed(draft.values[key])


def _doubt_attachment(
    draft: AssessmentDraft, stated: shapely.Geometry, drawn: shapely.Geometry | None
) -> None:
    """Adds a doubt if the modelled attachment has other bounds than the stated one."""
    if drawn is None or not _can_be_doubted(draft, "attachment"):
        return
    if np.abs(shapely.bounds(stated) - shapely.bounds(drawn)).max() <= _SAME_PLACE:
        return

    def in_words(footprint: shapely.Geometry) -> str:
        left, bottom, right, top = shapely.bounds(footprint)
        return " x ".join(map(draft.show, (right - left, top - bottom)))

    source = draft.values["attachment"].source
    draft.findings.append(
        size_doubt(
            "attachment", source, stated=f"{in_words(stated)}, centred,", drawn=in_words(drawn)
        )
    )


def _doubt_lug(
    draft: AssessmentDraft, stated: plate_steel.Lug, drawn: Sequence[plate_steel.Lug]
) -> None:
    """Adds a doubt if the model has lugs, and they are not the one that is stated."""
    if not drawn or not _can_be_doubted(draft, "lug"):
        return
    if len(drawn) == 1 and _is_same_lug(stated, drawn[0]):
        return

    def in_words(lug: plate_steel.Lug) -> str:
        return " x ".join(map(draft.show, (lug.width, lug.depth, lug.thickness)))

    draft.findings.append(
        size_doubt(
            "lug",
            draft.values["lug"].source,
            stated=f"{in_words(stated)}, centred,",
            drawn=f"another size, place or direction ({' and '.join(map(in_words, drawn))})",
        )
    )


def _is_same_lug(first: plate_steel.Lug, second: plate_steel.Lug) -> bool:
    return not (
        differ(first.width, second.width)
        or differ(first.depth, second.depth)
        or differ(first.thickness, second.thickness)
        or math.dist(first.centre, second.centre) > _SAME_PLACE
        or abs(np.dot(first.normal, second.normal)) < _SAME_DIRECTION
    )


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
    if _is_plainly_too_small(outline, site, reach):
        return False
    cone = site.cone(tuple(range(len(site.points))), reach).shape
    return bool(shapely.Polygon(outline).buffer(_COVERING_TOLERANCE).contains(cone))


def _is_plainly_too_small(outline: Ring, site: Site, reach: float) -> bool:
    """A quick test that a plate cannot cover a projected area, which spares working that out."""
    if max(map(abs, chain.from_iterable(outline))) < min(reach, *site.edge_distances):
        return True
    left, bottom, right, top = bounds_of(outline, 2 * _COVERING_TOLERANCE)
    # The area holds all that is nearer to an anchor than its reach and than any edge or hole.
    clear = zip(site.points, site.edge_distances, site.hole_distances, strict=True)
    return reach > 0 and any(
        min(x - left, y - bottom, right - x, top - y) < min(reach, to_edge, to_hole)
        for (x, y), to_edge, to_hole in clear
    )


def _measure_hef_from_plate(draft: AssessmentDraft, subject: Subject) -> None:
    # Anchors that were one object stay one object.
    lowered = {
        anchor: replace(anchor, hef=max(anchor.hef - subject.inset, MIN_HEF))
        for anchor in subject.anchors
    }
    subject.anchors = [lowered[anchor] for anchor in subject.anchors]
    message = "The plate covers the whole projected area, so hef is measured from its back."
    draft.note("large-plate", message)
