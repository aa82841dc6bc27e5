"""Looks for holes round anchors: those that leave a head free, and those that lower the face."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bimcheck.detect.modelled import ModelledEmbedment, Shank
from bimcheck.findings import Finding
from bimcheck.geometry.concrete import JOINT, Concrete, Span, runs
from bimcheck.model.vectors import perpendiculars
from bimcheck.units import INCH

_AROUND = np.array([(0.8, 0.6), (-0.6, 0.8), (-0.8, -0.6), (0.6, -0.8)])
# In diameters.
_WIDEST_SLEEVE = 6.0

_FREE_HEAD = Finding(
    "head-in-hole",
    "The anchors stand in holes so wide that no concrete lies over their heads.",
    "incomplete",
    "model what fills the holes as concrete, or leave the holes out of the export",
)
_RECESS = Finding(
    "sleeve-recess",
    "The anchors stand in recesses or sleeves. Depths and any stand-off are measured from the "
    "floor of those, and the concrete above it is not counted.",
    cure="model what fills them as concrete, or leave them out of the export",
)

# A shank, and how far from its axis to look.
Ring = tuple[ModelledEmbedment, Shank, float]


def _around(rings: Sequence[Ring], concrete: Concrete) -> list[list[list[Span]]]:
    """The concrete on four lines round each shank, by depth below the face."""
    if not rings:
        return []
    origins = [
        shank.point + radius * _AROUND @ np.array(perpendiculars(modelled.normal))
        for modelled, shank, radius in rings
    ]
    down = np.repeat([np.negative(modelled.normal) for modelled, _, _ in rings], 4, axis=0)
    tips = np.repeat([shank.tip for _, shank, _ in rings], 4)
    found = [runs(spans, "merge") for spans in concrete.cast(np.array(origins), down, -INCH, tips)]
    return [found[i : i + 4] for i in range(0, len(found), 4)]


def with_voids(
    modelled_embedments: Sequence[ModelledEmbedment], concrete: Concrete
) -> list[ModelledEmbedment]:
    heads: list[Ring] = []
    raised: list[Ring] = []
    for modelled in modelled_embedments:
        for shank in modelled.shanks:
            if shank.seated and shank.bearing and any(shank.probe):
                # The middle of the ring that bears.
                width = (shank.bearing.washer or shank.bearing.head).width
                heads.append((modelled, shank, (width + shank.diameter) / 4))
            if shank.seated and (modelled.gap > INCH or not modelled.plate):
                raised.append((modelled, shank, _WIDEST_SLEEVE / 2 * shank.diameter))
    findings: dict[ModelledEmbedment, dict[Finding, None]] = {}
    for (modelled, shank, _), lines in zip(heads, _around(heads, concrete), strict=True):
        depth = shank.bearing.depth - JOINT if shank.bearing else 0.0
        # One of the four may run down a joint.
        if sum(any(s.start < depth < s.end for s in spans) for spans in lines) < 3:
            findings.setdefault(modelled, {})[_FREE_HEAD] = None
    for (modelled, _, _), lines in zip(raised, _around(raised, concrete), strict=True):
        if sum(any(s.start < -INCH and s.end > 0 for s in spans) for spans in lines) >= 3:
            findings.setdefault(modelled, {})[_RECESS] = None
    return [
        replace(f, findings=(*f.findings, *findings[f])) if f in findings else f
        for f in modelled_embedments
    ]
