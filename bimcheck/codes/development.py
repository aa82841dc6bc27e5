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
R_CONFINED = Formula(
    "r_confined", "min(max(c_b / d_b, 1), 2.5)", "development", "ties are not counted"
)
L_D_GENERAL = Formula(
    "l_d",
    "max(psi_t * psi_s * psi_g * f_y * d_b / (k_d * lambda_a * sqrt(f_c) * r_confined), l_least)",
    "development",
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
# 12.2.4 and 12.5.2: the most that lambda may be in any lightweight concrete.
_LAMBDA_LIGHT = 0.75
# 12.2.3: the divisor in the general equation, by the edition's units, and psi_s for small bars.
_K_D_GENERAL = {"us": 40 / 3, "si": 1.1}
_PSI_S_SMALL_BAR = 0.8
# In mm. No. 11, or No. 36 in SI, is the largest bar whose hook gains from its cover.
_LARGEST_COVERED_BAR = 36.0
# 12.5.3(a): the factor on a hook with enough cover.
_PSI_COVERED = 0.7
# ACI 318-19 25.4.3.2: the factors on a hook that is close to others and has no ties, and on one
# with under 6 d_b of side cover; and the stress in psi_c.
_PSI_R_UNCONFINED = 1.6
_PSI_O_NEAR_SIDE = 1.25
_SIDE_COVER_DIAMETERS = 6
_SPACING_DIAMETERS = 6
_F_C_HOOK = 15 * KSI


class Lengths(NamedTuple):
    """What the bars need inside the breakout and beyond it, with the working, which holds f_y."""

    calc: Calculation
    inside: float
    beyond: float


class Confinement(NamedTuple):
    """The size of a bar, and the concrete round it, in mm."""

    d_b: float
    # The clear cover beside it, and over the tail of its hook; None with no hook.
    side_cover: float
    tail_cover: float | None
    # Between centres, to the nearest bar beside it; None if that is not known.
    spacing: float | None = None
    is_top_bar: bool = False


def development_lengths(subject: Subject, direction: Direction) -> Lengths:
    """For stated bars: the `development_length`, or else l_d (12.2.2) and l_dh (12.5)."""
    settings = subject.settings
    rules = subject.edition.development
    d_b = settings.reinforcement_bar or 0.0
    calc = _calculation(subject, d_b)
    if settings.development_length:
        beyond = calc.run(L_D_STATED)
    else:
        calc.give(k_d=rules.small_bar if d_b <= rules.largest_small_bar else rules.large_bar)
        # Shear bars lie just under the face, so in a thick member they may be top bars.
        is_thick = max(subject.site.thicknesses) > rules.top_bar_depth + ROUNDING
        _add_straight_factors(subject, calc, is_top_bar=direction == "shear" and is_thick)
        beyond = float(calc.run(L_D))

    inside = beyond
    if settings.reinforcement_hooked and direction == "shear":
        # A hairpin that loops round the anchors needs no length to hold them.
        inside = 0.0
    elif settings.reinforcement_hooked and not settings.development_length:
        # The least that a bar can have: it lies on the way from an anchor to the nearest edge.
        to_bar = settings.reinforcement_distance or 0.0
        side_cover = min(subject.site.edge_distances) - to_bar - d_b / 2
        inside = _add_hooked_length(subject, calc, Confinement(d_b, side_cover, settings.cover))
    return Lengths(calc=calc, inside=inside, beyond=beyond)


def measured_lengths(
    subject: Subject, bar: Confinement, fc: float, lambda_: float
) -> tuple[Calculation, float, float]:
    """For a modelled bar: the working, l_d (12.2.3), and l_dh (12.5) or with no hook l_d again."""
    calc = _calculation(subject, bar.d_b, (fc, lambda_))
    if subject.settings.development_length:
        stated = calc.run(L_D_STATED)
        return calc, stated, stated
    calc.give(k_d=_K_D_GENERAL[subject.edition.units])
    _add_straight_factors(subject, calc, bar.is_top_bar)
    if bar.d_b <= subject.edition.development.largest_small_bar:
        calc.cite("psi_s", _PSI_S_SMALL_BAR, "development", "No. 6 or smaller")
    else:
        calc.cite("psi_s", 1.0, "development", "larger than No. 6")
    c_b = min(bar.side_cover + bar.d_b / 2, (bar.spacing or 0.0) / 2)
    calc.cite("c_b", c_b, "development", "measured, up to 3 d_b")
    # The lower limit is that of 12.2.2, whose "other cases" need no cover or spacing.
    straight = float(calc.run(R_CONFINED, L_D_GENERAL))
    if bar.tail_cover is None:
        return calc, straight, straight
    return calc, straight, _add_hooked_length(subject, calc, bar)


def _calculation(
    subject: Subject, d_b: float, at: tuple[float, float] | None = None
) -> Calculation:
    """A new working with f_y and d_b, and with the stated length or else the concrete.

    `at` is an fc and a lambda to use in place of the subject's.
    """
    settings = subject.settings
    f_y = min(settings.reinforcement_fy, _MAX_YIELD)
    if settings.development_length:
        calc = subject.calculation(
            f_y=f_y, d_b=d_b, l_least_hook=subject.edition.development.least_hooked
        )
        calc.cite("l_d_stated", settings.development_length, "development", "development_length")
    else:
        fc, lambda_ = at or (subject.fc, subject.lambda_)
        if lambda_ < 1:
            lambda_ = min(lambda_, _LAMBDA_LIGHT)
        calc = subject.concrete_calculation(subject.anchors[0], "bars", at=(fc, lambda_))
        calc.give(f_y=f_y, d_b=d_b)
    return calc


def _add_straight_factors(subject: Subject, calc: Calculation, is_top_bar: bool) -> None:
    """Adds the least l_d and psi_t (12.2), and the factor for grade of ACI 318-19 25.4.2."""
    rules = subject.edition.development
    calc.give(l_least=rules.least_straight)
    if is_top_bar:
        calc.cite("psi_t", _PSI_T_TOP_BAR, "development", "top bar")
    else:
        calc.cite("psi_t", 1.0, "development", "not a top bar")
    if rules.grades:
        f_y = subject.settings.reinforcement_fy
        factors = [grade.psi_g for grade in rules.grades if f_y > grade.over]
        calc.cite("psi_g", max(factors, default=1.0), "development", "grade of the bars")
    else:
        calc.cite("psi_g", 1.0, "development", "no factor for grade")


def _add_hooked_length(subject: Subject, calc: Calculation, bar: Confinement) -> float:
    """Adds and returns l_dh (12.5; ACI 318-19 25.4.3). Ties are not counted."""
    rules = subject.edition.development
    calc.give(k_dh=rules.hook, n=rules.hook_power, l_least_hook=rules.least_hooked)
    d_b = bar.d_b

    def has_side_cover(least: float) -> bool:
        return d_b <= _LARGEST_COVERED_BAR and bar.side_cover >= least - ROUNDING

    if rules.hook_covers:
        side, tail = rules.hook_covers
        if has_side_cover(side) and (bar.tail_cover or 0.0) >= tail - ROUNDING:
            calc.cite("psi_cover", _PSI_COVERED, "development", "enough side and tail cover")
        else:
            calc.cite("psi_cover", 1.0, "development", rules.unshortened_hook)
        return float(calc.run(L_DH))

    if bar.spacing is None:
        calc.cite("psi_r", _PSI_R_UNCONFINED, "development", "spacing and ties not known")
    elif bar.spacing < _SPACING_DIAMETERS * d_b - ROUNDING:
        calc.cite("psi_r", _PSI_R_UNCONFINED, "development", "spacing under 6 d_b")
    else:
        calc.cite("psi_r", 1.0, "development", "spacing of 6 d_b or more")
    if has_side_cover(_SIDE_COVER_DIAMETERS * d_b):
        calc.cite("psi_o", 1.0, "development", "side cover of 6 d_b or more")
    else:
        calc.cite("psi_o", _PSI_O_NEAR_SIDE, "development", "side cover may be too little")
    calc.give(f_c_hook=_F_C_HOOK)
    return float(calc.run(PSI_C, L_DH_318_19))
