"""The lengths that anchor reinforcement needs on each side of a breakout (12.2, 12.5).

A factor that shortens a length is taken only where the geometry proves that it applies.
"""

from typing import NamedTuple

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.edition import Direction
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.units import KSI

L_D = Formula(
    "l_d", "max(psi_t * psi_g * f_y * d_b / (k_d * lambda_a * sqrt(f_c)), l_least)", "development"
)
L_D_STATED = Formula(
    "l_d", "max(l_d_stated, 8 * d_b, l_least_hook)", "development", "no less than any hook needs"
)
L_DH = Formula(
    "l_dh",
    "max(psi_cover * f_y * d_b ** n / (k_dh * lambda_a * sqrt(f_c)), 8 * d_b, l_least_hook)",
    "development",
)
L_DH_318_19 = Formula(
    "l_dh",
    "max(psi_r * psi_o * psi_c * f_y * d_b ** n / (k_dh * lambda_a * sqrt(f_c)), 8 * d_b, "
    "l_least_hook)",
    "development",
)
PSI_C = Formula("psi_c", "min(f_c / f_c_hook + 0.6, 1)", "development")

# A design may count on no more yield strength than this.
_MAX_YIELD = 80 * KSI
# 12.2: the factor on the development length of a top bar.
_PSI_T_TOP_BAR = 1.3
# In mm. No. 11, or No. 36 in SI, is the largest bar whose hook gains from its cover.
_LARGEST_COVERED_BAR = 36.0
# 12.5.3(a): the factor on a hook with enough cover.
_PSI_COVERED = 0.7
# ACI 318-19 25.4.3.2: the factors on a hook that is close to others and has no ties, and on one
# with under 6 d_b of side cover; and the stress in psi_c.
_PSI_R_UNCONFINED = 1.6
_PSI_O_NEAR_SIDE = 1.25
_SIDE_COVER_DIAMETERS = 6
_F_C_HOOK = 15 * KSI


class Lengths(NamedTuple):
    """What the bars need inside the breakout and beyond it, with the working, which holds f_y."""

    calc: Calculation
    inside: float
    beyond: float


def development_lengths(subject: Subject, direction: Direction) -> Lengths:
    """The stated `development_length`, or else l_d (12.2) and for a hook l_dh (12.5)."""
    settings = subject.settings
    f_y = min(settings.reinforcement_fy, _MAX_YIELD)
    d_b = settings.reinforcement_bar or 0.0
    if settings.development_length:
        calc = subject.calculation(
            f_y=f_y, d_b=d_b, l_least_hook=subject.edition.development.least_hooked
        )
        calc.cite("l_d_stated", settings.development_length, "development", "development_length")
        beyond = calc.run(L_D_STATED)
    else:
        calc = subject.concrete_calculation(subject.anchors[0], lambda_key="bars")
        calc.give(f_y=f_y, d_b=d_b)
        beyond = _add_straight_length(subject, calc, direction, d_b)

    inside = beyond
    if settings.reinforcement_hooked and direction == "shear":
        # A hairpin that loops round the anchors needs no length to hold them.
        inside = 0.0
    elif settings.reinforcement_hooked and not settings.development_length:
        inside = _add_hooked_length(subject, calc, d_b)
    return Lengths(calc=calc, inside=inside, beyond=beyond)


def _add_straight_length(
    subject: Subject, calc: Calculation, direction: Direction, d_b: float
) -> float:
    """Adds and returns l_d (12.2), with the factor for its grade from ACI 318-19 25.4.2."""
    rules = subject.edition.development
    calc.give(
        k_d=rules.small_bar if d_b <= rules.largest_small_bar else rules.large_bar,
        l_least=rules.least_straight,
    )
    # Shear bars lie just under the face, so in a thick member they may be top bars.
    if direction == "shear" and max(subject.site.thicknesses) > rules.top_bar_depth + ROUNDING:
        calc.cite("psi_t", _PSI_T_TOP_BAR, "development", "top bar")
    else:
        calc.cite("psi_t", 1.0, "development", "not a top bar")
    if rules.grades:
        f_y = subject.settings.reinforcement_fy
        factors = [grade.psi_g for grade in rules.grades if f_y > grade.over]
        calc.cite("psi_g", max(factors, default=1.0), "development", "grade of the bars")
    else:
        calc.cite("psi_g", 1.0, "development", "no factor for grade")
    return float(calc.run(L_D))


def _add_hooked_length(subject: Subject, calc: Calculation, d_b: float) -> float:
    """Adds and returns l_dh (12.5; ACI 318-19 25.4.3). No setting shows ties, so none count."""
    settings = subject.settings
    rules = subject.edition.development
    calc.give(k_dh=rules.hook, n=rules.hook_power, l_least_hook=rules.least_hooked)
    # The least that a bar can have: it lies on the way from an anchor to the nearest edge.
    to_bar = settings.reinforcement_distance or 0.0
    side_cover = min(subject.site.edge_distances) - to_bar - d_b / 2

    def has_side_cover(least: float) -> bool:
        return d_b <= _LARGEST_COVERED_BAR and side_cover >= least - ROUNDING

    if rules.hook_covers:
        side, tail = rules.hook_covers
        if has_side_cover(side) and settings.cover >= tail - ROUNDING:
            calc.cite("psi_cover", _PSI_COVERED, "development", "enough side and tail cover")
        else:
            calc.cite("psi_cover", 1.0, "development", rules.unshortened_hook)
        return float(calc.run(L_DH))

    calc.cite("psi_r", _PSI_R_UNCONFINED, "development", "spacing and ties not known")
    if has_side_cover(_SIDE_COVER_DIAMETERS * d_b):
        calc.cite("psi_o", 1.0, "development", "side cover of 6 d_b or more")
    else:
        calc.cite("psi_o", _PSI_O_NEAR_SIDE, "development", "side cover may be too little")
    calc.give(f_c_hook=_F_C_HOOK)
    return float(calc.run(PSI_C, L_DH_318_19))
