"""Check figures for flexible plates, in N and mm, and their section of the validation page."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.loads.flexible import FlexiblePlate, Springs
from bimcheck.loads.plate_elements import Section
from bimcheck.loads.plate_mesh import Geometry
from bimcheck.units import figure
from tests.helpers import typed

OPENING = """\
## Flexible plates

No published example with full inputs was found, and none of these figures is in the count above.
The T-stub has m = 60, n = 50 and a width of 100 mm, on a rigid base, with ν = 0 and 157 kN/mm along
each bolt line. Its reference is beam theory. It goes straight to the solver, as no setting changes
ν. The square plate is 300 × 300 × 15 mm, with a 100 mm attachment and M16 anchors at ±110 mm, on
157 kN/mm and 400 N/mm³. Its reference is a model of our own in 20-node solid elements. The thick
plate is 240 × 190 mm with four M12 at (±95, ±65) mm, and its reference is a Hilti PROFIS report for
a rigid plate, quoted at second hand.

| Case | Figure | Reference | bimcheck | Difference | Allowed |
|---|---|--:|--:|--:|--:|"""

SQUARE_PLATE = {
    "kind": "headed-bolt",
    "head": "heavy-hex",
    "steel": "F1554 Gr 105",
    "diameter": "M16",
    "hef": "300 mm",
    "grid": [2, 2],
    "spacing": "220 mm",
    "plate": "300 x 300 x 15 mm",
    "plate_fy": "690 MPa",
    "attachment": "100 x 100 mm",
    "fc": "30 MPa",
    "thickness": "800 mm",
    "anchor_stiffness": "157 kN/mm",
    "bed_modulus": "400 N/mm3",
}
# The springs are E A and E_c over one length of 100 mm: 210,000 x 84.3 and 30,000.
THICK_PLATE = SQUARE_PLATE | {
    "diameter": "M12",
    "spacing": "190 x 130 mm",
    "plate": "240 x 190 x 300 mm",
    "anchor_stiffness": "177.03 kN/mm",
    "bed_modulus": "300 N/mm3",
}


class Case(NamedTuple):
    name: str
    figure: str
    reference: float
    tolerance: float
    compute: Callable[[], float]


def t_stub_by_beam_theory(thickness, m=60, n=50, width=100, spring=157e3, modulus=2e5):
    """(T + Q) / T for a flange that is clamped at the web and bears at its tip."""
    bending = modulus * width * thickness**3 / 12
    shear = 5 / 6 * modulus / 2 * width * thickness
    lift = m**2 * n / 2 - bending / spring
    return 1 + max(lift / (m * n**2 + n**3 / 3 + bending / spring + bending * n / shear), 0)


def t_stub(thickness):
    """(T + Q) / T by the solver. Ten small anchors stand for each bolt line."""
    plate = shapely.box(-120, -50, 120, 50)
    anchors = np.array([(x, y) for x in (-70, 70) for y in np.linspace(-45, 45, 10)])
    geometry = Geometry(plate, plate, shapely.box(-10, -50, 10, 50), anchors, np.ones(20))
    springs = Springs(anchors=np.full(20, 15.7e3), bed=1e9)
    solved = FlexiblePlate(geometry, Section(thickness, 2e5, 0.0), springs)
    return solved.reactions(np.array([[1.0, 0, 0]])).tension.sum()


def greatest_tension(base, load, **keys):
    """In kN, through the whole product."""
    keys = {"distribution": "flexible", **keys}
    return typed(base, load, code="aci318-19", units="si", **keys)["tension.steel"]["demand"]


def _force(name, base, load, reference, tolerance):
    compute = partial(greatest_tension, base, load)
    return Case(name, "Greatest anchor force, kN", reference, tolerance, compute)


CASES = [
    *(
        Case(f"T-stub, {t} mm", "(T + Q) / T", t_stub_by_beam_theory(t), 0.01, partial(t_stub, t))
        for t in (12, 16, 25)
    ),
    _force("Square plate, N = 60 kN", SQUARE_PLATE, {"N": "60 kN"}, 20.3, 0.04),
    _force("Square plate, M = 10 kN·m", SQUARE_PLATE, {"Mx": "10 kN-m"}, 30.6, 0.04),
    _force("Thick plate, M = 5.5 kN·m", THICK_PLATE, {"Mx": "5.5 kN-m"}, 18.542, 0.01),
]


def lines():
    """The section of the page."""
    rows = []
    for case in CASES:
        found = case.compute()
        difference = round(100 * (found / case.reference - 1), 1) + 0.0
        rows.append(
            f"| {case.name} | {case.figure} | {figure(case.reference)} | {figure(found)} | "
            f"{difference:.1f} % | {100 * case.tolerance:g} % |"
        )
    return ["", OPENING, *rows]
