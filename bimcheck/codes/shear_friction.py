"""Shear friction of a plate that is set into the concrete (D.11.3)."""

import numpy as np
import shapely

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.lug_bearing import add_anchorage_strength
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import TINY
from bimcheck.loads.forces import Forces
from bimcheck.model import Array
from bimcheck.units import KSI

# 11.7.8: the anchors clamp only with what they can develop. N_concrete is a design strength.
N_Y = Formula("N_y", "min(A_vf * f_y, N_concrete / phi)", "shear_friction")
# The floor of 0.001 is a force. It keeps the ratio finite where tension leaves no steel to clamp.
V_N = Formula(
    "V_n",
    "min(mu * max(N_y - N_tension / phi, 0.001), 0.2 * f_c * A_c, f_limit * A_c)",
    "shear_friction",
)

# D.11.3, for an inset plate without lugs, and for one with lugs that stay elastic.
_MU_PLAIN = 0.9
_MU_WITH_LUGS = 1.4
# Section 11.7 counts no more yield strength, and no more shear stress, than these.
_MAX_YIELD = 60 * KSI
_MAX_SHEAR_STRESS = 0.8 * KSI


def is_allowed(subject: Subject) -> bool:
    """Whether the edition has D.11.3 and the plate is inset."""
    return subject.edition.lugs == "confined-bearing" and subject.inset > 0


def is_used(subject: Subject) -> bool:
    """Whether shear friction takes the place of the anchors' steel strength in shear.

    It then takes the place of the lugs' bearing too, as the two may not be added (D.4.6.1).
    """
    return subject.settings.shear_friction and is_allowed(subject) and bool(subject.plate)


def in_shear(subject: Subject, forces: Forces, shear: Array) -> Mode:
    """Shear friction (D.11.3): the anchors clamp the plate, with the steel that tension leaves.

    `shear` is by load case, anchor and axis.
    """
    anchors = subject.anchors
    outline, *openings = subject.plate
    calc = subject.concrete_calculation(anchors[0])
    calc.give(
        A_vf=sum(anchor.stress_area for anchor in anchors),
        f_y=min(_MAX_YIELD, *(anchor.fya for anchor in anchors)),
        f_limit=_MAX_SHEAR_STRESS,
        A_c=shapely.Polygon(outline, openings).area,
        N_tension=np.maximum(forces.tension, 0).sum(axis=1),
        phi=subject.phi.shear_friction,
    )
    # The lugs' shear, shared equally among the anchors that clamp them.
    normals = np.array([lug.normal for lug in subject.lugs]).reshape(-1, 2)
    on_lugs = (forces.lug_shear @ normals)[:, None] / len(anchors)
    _add_coefficient(subject, calc, shear, on_lugs)
    add_anchorage_strength(subject, calc, "shear_friction")
    calc.run(N_Y, V_N)
    return Mode(
        check="shear.steel",
        calc=calc,
        symbol=V_N.symbol,
        phi=subject.phi.shear_friction,
        # Every anchor counts with the greatest one's shear, which takes in torsion.
        demand=_greatest(shear + on_lugs) * len(anchors),
        material="steel",
        deducts_tension=True,
        note="shear friction of the inset plate, for all the anchors",
        clause="shear_friction",
    )


def _greatest(shear: Array) -> Array:
    """By load case, the greatest of shears that are given by load case, anchor and axis."""
    return np.asarray(np.hypot(shear[..., 0], shear[..., 1]).max(axis=1))


def _add_coefficient(subject: Subject, calc: Calculation, shear: Array, on_lugs: Array) -> None:
    """Adds mu (D.11.3). Only the shear that the lugs bear, `on_lugs`, earns the higher value."""
    if not subject.lugs:
        calc.give(mu=_MU_PLAIN)
        return
    clamping = _greatest(shear / _MU_PLAIN + on_lugs / _MU_WITH_LUGS)
    mu = _greatest(shear + on_lugs) / np.maximum(clamping, TINY)
    remark = f"{_MU_WITH_LUGS} for the shear that the lugs bear, and {_MU_PLAIN} for the rest"
    calc.cite("mu", np.clip(mu, _MU_PLAIN, _MU_WITH_LUGS), "shear_friction", remark)
