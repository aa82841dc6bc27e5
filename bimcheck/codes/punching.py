"""The doubt about stand-off bolts that push on the concrete under their ends.

Appendix D has no rule for this, so it is no check. It is estimated as two-way shear.
"""

import math

import shapely

from bimcheck.codes.subject import Subject
from bimcheck.findings import OtherReading, Outcome, Status
from bimcheck.model import Array
from bimcheck.units import PSI

# ACI 318-05 11.12.2.1 and 9.3.2.3: the stress in two-way shear, in roots of f'c in psi, and phi.
_TWO_WAY_SHEAR = 4
_PHI = 0.75
# In mm. It keeps the estimate above zero for a bolt that ends at the far face.
_LEAST_DEPTH = 1.0


def doubt_punching(subject: Subject, compression: Array) -> None:
    """Adds the doubt. `compression` is each anchor's greatest in any load case."""
    pattern = float(shapely.MultiPoint(subject.points).convex_hull.buffer(_LEAST_DEPTH).length)
    ratio = max(
        float(force) / _design_strength(subject, index, pattern)
        for index, force in enumerate(compression)
    )
    status: Status = "fail" if ratio > 1 else "pass"
    subject.doubt(
        "punching-not-checked",
        "Bolts are in compression; punching of the concrete under their ends was only estimated.",
        "grout = true, with grout under the plate; or more concrete under the bolts",
        OtherReading("With that estimate of two-way shear", outcome=Outcome(status, ratio)),
    )


def _design_strength(subject: Subject, index: int, pattern: float) -> float:
    """One bolt's strength in two-way shear (ACI 318-05 11.12.2.1), on the depth under its end.

    Its perimeter is a circle within the concrete, or its share of one round all the anchors, whose
    own outline is `pattern` long.
    """
    anchor = subject.anchors[index]
    depth = max(subject.site.thicknesses[index] - anchor.tip, _LEAST_DEPTH)
    width = max(anchor.head_width, anchor.diameter)
    radius = max(min((width + depth) / 2, subject.site.edge_distances[index]), _LEAST_DEPTH)
    circle = 2 * math.pi * radius
    perimeter = min(circle, (pattern + circle) / len(subject.anchors))
    fc = min(subject.fc, subject.fc_limit(anchor))
    stress = _TWO_WAY_SHEAR * subject.lambda_ * math.sqrt(fc / PSI) * PSI
    return _PHI * stress * perimeter * depth
