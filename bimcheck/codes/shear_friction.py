"""Shear friction of a plate that is set into the concrete (D.11.3)."""

import numpy as np
import shapely

from bimcheck.codes.calculation import Formula
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.loads.forces import Forces
from bimcheck.model import Array
from bimcheck.units import KSI

# The floor of 0.001 is a force. It keeps the ratio finite where tension leaves no steel to clamp.
V_N = Formula(
    "V_n",
    "min(mu * max(A_vf * f_y - N_tension / phi, 0.001), 0.2 * f_c * A_c, f_limit * A_c)",
    "shear_friction",
)

# D.11.3, for an inset plate without lugs.
_FRICTION_COEFFICIENT = 0.9
# Section 11.7 counts no more yield strength, and no more shear stress, than these.
_MAX_YIELD = 60 * KSI
_MAX_SHEAR_STRESS = 0.8 * KSI


def is_allowed(subject: Subject) -> bool:
    """Whether the edition has D.11.3 and the plate is inset, with no lug (D.4.6.1)."""
    return subject.edition.lugs == "confined-bearing" and subject.inset > 0 and not subject.lugs


def is_used(subject: Subject) -> bool:
    """Whether shear friction takes the place of the anchors' steel strength in shear."""
    return subject.settings.shear_friction and is_allowed(subject) and bool(subject.plate)


def in_shear(subject: Subject, forces: Forces, shear: Array) -> Mode:
    """Shear friction (D.11.3): the anchors clamp the plate, with the steel that tension leaves.

    `shear` is by load case, anchor and axis.
    """
    anchors = subject.anchors
    outline, *openings = subject.plate
    calc = subject.concrete_calculation(anchors[0])
    calc.give(
        mu=_FRICTION_COEFFICIENT,
        A_vf=sum(anchor.stress_area for anchor in anchors),
        f_y=min(_MAX_YIELD, *(anchor.fya for anchor in anchors)),
        f_limit=_MAX_SHEAR_STRESS,
        A_c=shapely.Polygon(outline, openings).area,
        N_tension=np.maximum(forces.tension, 0).sum(axis=1),
        phi=subject.phi.shear_friction,
    )
    calc.run(V_N)
    # Every anchor counts with the greatest one's shear, which takes in torsion.
    greatest_shear = np.hypot(shear[..., 0], shear[..., 1]).max(axis=1)
    return Mode(
        check="shear.steel",
        calc=calc,
        symbol=V_N.symbol,
        phi=subject.phi.shear_friction,
        demand=greatest_shear * len(anchors),
        material="steel",
        note="shear friction of the inset plate, for all the anchors",
        clause="shear_friction",
    )
