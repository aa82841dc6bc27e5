"""Holds anchors that are drawn round a circle against the bolt circle that a callout states."""

from collections.abc import Sequence

import numpy as np

from bimcheck.findings import Finding
from bimcheck.model import Point

from .layout import Layout
from .statements import MergedFacts

# Two radii agree within this share.
_TOLERANCE = 0.03


def on_bolt_circle(points: list[Point], stated: MergedFacts, layout: Layout) -> list[Point]:
    """The anchors, moved out or in to the stated circle. A difference is added to the findings."""
    diameter = stated.facts.get("bolt_circle")
    if not diameter or len(points) < 2:
        return points
    centre = np.mean(points, axis=0)
    offsets = np.array(points) - centre
    drawn = 2 * np.hypot(*offsets.T)
    if np.allclose(drawn, diameter, rtol=_TOLERANCE):
        return points
    says = f"Its bolt circle is {layout.show(diameter)} by {stated.sources['bolt_circle']}"
    if "spacing" in stated.facts or not _are_equal(drawn.tolist()):
        message = f"{says}, but its anchors are not spread round such a circle."
        cure = "draw the anchors on that circle"
        stated.findings.append(Finding("size-differs", message, "incomplete", cure))
        return points
    message = f"{says}, but is drawn as {layout.show(float(drawn.mean()))}."
    stated.findings.append(Finding("size-differs", message))
    return [(x, y) for x, y in (centre + offsets * diameter / drawn.mean()).tolist()]


def _are_equal(sizes: Sequence[float]) -> bool:
    return max(sizes) - min(sizes) < _TOLERANCE * max(sizes)
