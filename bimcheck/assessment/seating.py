"""Finds which anchors stand in the concrete, and how thick it is at each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimcheck.assessment.draft import AssessmentDraft
from bimcheck.codes.groups import numbered
from bimcheck.findings import Finding
from bimcheck.geometry.tolerances import CHAMFER
from bimcheck.measure.face import Face
from bimcheck.measure.outline import Outline
from bimcheck.model import Point
from bimcheck.model.vectors import along
from bimcheck.specify.as_drawn import length_doubts
from bimcheck.specify.embedment import Anchor

# All in mm.
# The thickness is measured from just below a pocket's floor.
_BELOW_POCKET = 1
# The plan region is taken just short of the far face, where it would vanish.
_ABOVE_FAR_FACE = 0.1
# Anchors whose depths differ by no more than this are equally deep.
_EQUAL_DEPTH_TOLERANCE = 1
# A tip may pass the far face by this much through rounding.
_PIERCING_TOLERANCE = 0.5


class Seating(NamedTuple):
    """How an embedment's anchors stand in the concrete. Lengths are in mm."""

    # The positions of the anchors that stand in the plan region, and of those that do not.
    seated: list[int]
    missing: list[int]
    # The depth to which the plan region is taken.
    depth: float
    # At every anchor; 0 where there is no concrete.
    thicknesses: list[float]
    thickness_is_stated: bool


def seat_anchors(drafts: Sequence[AssessmentDraft]) -> list[Seating]:
    """Measures the concrete at each anchor of some embedments, and applies any stated thickness."""
    seatings = list(map(_where_there_is_concrete, drafts, _measured_thicknesses(drafts)))
    # The anchors that stand in one plan region are tested together.
    by_outline: dict[Outline, list[int]] = {}
    for index, (draft, seating) in enumerate(zip(drafts, seatings, strict=True)):
        if seating.seated:
            by_outline.setdefault(draft.face.outline(seating.depth), []).append(index)
    for outline, indices in by_outline.items():
        points = [at for i in indices for at in _on_face(drafts[i], seatings[i].seated)]
        inside = outline.contains(points)
        if not all(inside):
            flags = iter(inside)
            for index in indices:
                seatings[index] = _without_those_outside(seatings[index], flags)
    return seatings


def _where_there_is_concrete(draft: AssessmentDraft, measured: list[float]) -> Seating:
    """The seating of all the anchors that have a thickness, in the plan region or not."""
    stated = _settle_stated_thickness(draft)
    thicknesses = measured
    if stated is not None:
        thicknesses = [stated if thickness else 0.0 for thickness in measured]
        _doubt_stated_thickness(draft, stated, measured)
    depths = {}
    missing = []
    for index, anchor in enumerate(draft.embedment.anchors):
        if measured[index]:
            depths[index] = min(anchor.hef, measured[index] - _ABOVE_FAR_FACE, thicknesses[index])
        else:
            missing.append(index)
    return Seating(
        seated=list(depths),
        missing=missing,
        depth=_region_depth(draft, depths),
        thicknesses=thicknesses,
        thickness_is_stated=stated is not None,
    )


def _without_those_outside(seating: Seating, inside: Iterator[bool]) -> Seating:
    """A seating less the anchors outside the region. It takes a flag for each that is seated."""
    seated = [index for index in seating.seated if next(inside)]
    missing = [index for index in range(len(seating.thicknesses)) if index not in seated]
    return seating._replace(seated=seated, missing=missing)


def _measured_thicknesses(drafts: Sequence[AssessmentDraft]) -> list[list[float]]:
    """The thickness that the model shows at each anchor; 0 for one that misses the concrete."""
    # The embedments under which rays are cast together, by face and where the concrete must start.
    probed: dict[tuple[Face, float], list[int]] = {}
    thicknesses: list[list[float]] = []
    for index, draft in enumerate(drafts):
        modelled = draft.embedment.modelled
        hef = draft.embedment.hef
        if draft.face.is_lone_slab(hef):
            thickness = draft.face.even_thickness(hef) or 0.0
            thicknesses.append([thickness * shank.seated for shank in modelled.shanks])
        else:
            start = max(modelled.pocket + _BELOW_POCKET, CHAMFER)
            probed.setdefault((draft.face, start), []).append(index)
            thicknesses.append([])
    for (face, start), indices in probed.items():
        shanks = [(i, shank) for i in indices for shank in drafts[i].embedment.modelled.shanks]
        points = np.array([along(shank.point, shank.probe_offset, 1.0) for _, shank in shanks])
        for (index, shank), depth in zip(shanks, face.depths(points, start), strict=True):
            thicknesses[index].append(depth * shank.seated)
    return thicknesses


def _settle_stated_thickness(draft: AssessmentDraft) -> float | None:
    """The thickness that takes the place of the measured one; None if the measured one holds."""
    stated = draft.values.get("thickness")
    if stated is None:
        return None
    # A project default gives way to what a model shows, but not to a drawing's stand-in.
    if stated.origin == "default" and "thickness" not in draft.face.host.element.settings:
        del draft.values["thickness"]
        return None
    thickness: float = stated.value
    if stated.origin == "assumed":
        # An assumed member is thick enough to hold its anchors.
        cover = draft.embedment.settings.cover
        thickness = max(thickness, *(anchor.tip + cover for anchor in draft.embedment.anchors))
        draft.values["thickness"] = replace(stated, value=thickness)
    return thickness


def _doubt_stated_thickness(draft: AssessmentDraft, stated: float, measured: list[float]) -> None:
    """Adds a doubt if a model shows another thickness at any anchor than the stated one."""
    drawn = [thickness for thickness in measured if thickness]
    if drawn and draft.embedment.identity.source == "model":
        farthest = max(drawn, key=lambda thickness: abs(thickness - stated))
        draft.findings += length_doubts(draft.values, "thickness", farthest, draft.show)


def _on_face(draft: AssessmentDraft, indices: Iterable[int]) -> list[Point]:
    """Where some anchors are, in the frame of the face."""
    shanks = draft.embedment.modelled.shanks
    place = draft.face.frame.place
    return [place(shanks[index].point) for index in indices]


def _region_depth(draft: AssessmentDraft, depths: dict[int, float]) -> float:
    """The deepest anchor's depth, or the shallowest's if the region then holds more anchors."""
    if not depths:
        return 0.0
    deepest = max(depths.values())
    shallowest = min(depths.values())
    if shallowest >= deepest - _EQUAL_DEPTH_TOLERANCE:
        return deepest
    points = _on_face(draft, depths)
    held = sum(draft.face.outline(deepest).contains(points))
    if held == len(points) or sum(draft.face.outline(shallowest).contains(points)) <= held:
        return deepest
    message = (
        f"The edges were taken only to the shallowest anchor's depth, {draft.show(shallowest)}."
    )
    draft.note("uneven-depths", message, "incomplete")
    return shallowest


def lie_beyond_joint(draft: AssessmentDraft, missing: Sequence[int]) -> bool:
    """Whether the anchors outside the plan region are in other concrete, past an open joint."""
    shanks = draft.embedment.modelled.shanks
    return draft.has_finding("spans-joint") and all(shanks[index].seated for index in missing)


def misses_concrete(missing: list[int]) -> Finding:
    """The finding for the anchors that stand outside the concrete."""
    verb = "misses" if len(missing) == 1 else "miss"
    message = f"{numbered(missing).capitalize()} {verb} the concrete."
    return Finding(code="misses-concrete", message=message, status="fail")


def seated_anchors(draft: AssessmentDraft, seating: Seating) -> list[Anchor]:
    """The anchors to check. One that pierces the far face counts only as deep as the concrete."""
    is_through_bolt = draft.has_finding("through-bolt")
    anchors = []
    piercing = []
    for index in seating.seated:
        anchor = draft.embedment.anchors[index]
        thickness = seating.thicknesses[index]
        if anchor.tip > thickness + _PIERCING_TOLERANCE:
            piercing.append(index)
            tip = thickness if is_through_bolt else anchor.tip
            anchor = replace(anchor, hef=min(anchor.hef, thickness), tip=tip)
        anchors.append(anchor)
    if piercing and not is_through_bolt:
        verb = "pierces" if len(piercing) == 1 else "pierce"
        thinnest = draft.show(min(seating.thicknesses[index] for index in piercing))
        message = (
            f"{numbered(piercing).capitalize()} {verb} the far face of concrete {thinnest} thick."
        )
        draft.note("pierces-concrete", message, "fail")
    return anchors
