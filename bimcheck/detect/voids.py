"""Looks for holes round anchors: those that leave a head free, and those that lower the face."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimcheck.detect import limits
from bimcheck.detect.modelled import ModelledEmbedment, Shank
from bimcheck.detect.probing import AROUND
from bimcheck.findings import Finding
from bimcheck.geometry.concrete import Concrete, Span, runs
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model.vectors import perpendiculars

# Of the four lines round an anchor, this many must meet concrete: one may run down a joint.
_MIN_LINES_IN_CONCRETE = 3

_HEAD_IN_HOLE = Finding(
    code="head-in-hole",
    message="The anchors stand in holes so wide that no concrete lies over their heads.",
    status="incomplete",
    cure="model what fills the holes as concrete, or leave the holes out of the export",
)
_IN_RECESS = Finding(
    code="sleeve-recess",
    message=(
        "The anchors stand in recesses or sleeves. Depths and any stand-off are measured from the "
        "floor of those, and the concrete above it is not counted."
    ),
    cure="model what fills them as concrete, or leave them out of the export",
)


class _Circle(NamedTuple):
    """A circle round one anchor of an embedment, on which to look for concrete."""

    modelled: ModelledEmbedment
    shank: Shank
    radius: float


def with_void_findings(
    embedments: Sequence[ModelledEmbedment], concrete: Concrete
) -> list[ModelledEmbedment]:
    """The embedments, each with a finding if its heads lie in holes or it stands in recesses."""
    with_free_heads = _find_heads_in_holes(embedments, concrete)
    recessed = _find_recessed(embedments, concrete)
    updated = []
    for modelled in embedments:
        findings = []
        if modelled in with_free_heads:
            findings.append(_HEAD_IN_HOLE)
        if modelled in recessed:
            findings.append(_IN_RECESS)
        if findings:
            updated.append(replace(modelled, findings=(*modelled.findings, *findings)))
        else:
            updated.append(modelled)
    return updated


def _find_heads_in_holes(
    embedments: Sequence[ModelledEmbedment], concrete: Concrete
) -> set[ModelledEmbedment]:
    """The embedments in which a head has no concrete over the middle of its bearing face."""
    circles = []
    depths_over_heads = []
    for modelled in embedments:
        for shank in modelled.shanks:
            # Only an anchor whose concrete was found off its axis can be in a hole.
            if shank.seated and shank.bearing and any(shank.probe_offset):
                width = (shank.bearing.washer or shank.bearing.head).width
                # Half-way between the shank and the edge of the head.
                circles.append(_Circle(modelled, shank, radius=(width + shank.diameter) / 4))
                depths_over_heads.append(shank.bearing.depth - JOINT)
    found = set()
    surroundings = _concrete_on_circles(circles, concrete)
    for circle, depth, lines in zip(circles, depths_over_heads, surroundings, strict=True):
        if not _is_concrete_all_round(lines, top=depth, bottom=depth):
            found.add(circle.modelled)
    return found


def _find_recessed(
    embedments: Sequence[ModelledEmbedment], concrete: Concrete
) -> set[ModelledEmbedment]:
    """The embedments in which the concrete round an anchor rises well above the measured face."""
    circles = []
    for modelled in embedments:
        # A plate that lies near the face leaves no room for a recess under it.
        if modelled.plate and modelled.gap <= limits.MIN_RECESS_DEPTH:
            continue
        for shank in modelled.shanks:
            if shank.seated:
                radius = limits.MAX_SLEEVE_WIDTH / 2 * shank.diameter
                circles.append(_Circle(modelled, shank, radius))
    found = set()
    for circle, lines in zip(circles, _concrete_on_circles(circles, concrete), strict=True):
        if _is_concrete_all_round(lines, top=-limits.MIN_RECESS_DEPTH, bottom=0.0):
            found.add(circle.modelled)
    return found


def _concrete_on_circles(circles: Sequence[_Circle], concrete: Concrete) -> list[list[list[Span]]]:
    """For each circle, the spans of concrete on four lines round it, by depth below the face.

    The lines are square to the face. Spans are merged across joints, as only a void matters here.
    """
    if not circles:
        return []
    lines_per_circle = len(AROUND)
    directions = np.array(AROUND)
    origins = [
        shank.point + radius * directions @ np.array(perpendiculars(modelled.normal))
        for modelled, shank, radius in circles
    ]
    inward = np.repeat(
        [np.negative(circle.modelled.normal) for circle in circles], lines_per_circle, axis=0
    )
    tips = np.repeat([circle.shank.tip for circle in circles], lines_per_circle)
    lines = concrete.cast(np.array(origins), inward, -limits.MIN_RECESS_DEPTH, tips)
    joined = [runs(spans, "merge") for spans in lines]
    return [
        joined[first : first + lines_per_circle]
        for first in range(0, len(joined), lines_per_circle)
    ]


def _is_concrete_all_round(lines: list[list[Span]], top: float, bottom: float) -> bool:
    """Whether enough of the lines round an anchor are in unbroken concrete between two depths.

    `lines` holds the spans of concrete on each line. Depths are below the face; negative above it.
    """
    count = sum(any(span.start < top and span.end > bottom for span in spans) for spans in lines)
    return count >= _MIN_LINES_IN_CONCRETE
