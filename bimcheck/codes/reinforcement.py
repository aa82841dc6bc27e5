"""Anchor reinforcement in place of breakout (RD.4.2.1; ACI 318-08 D.5.2.9 and D.6.2.9).

The bars count only where they are developed and placed as the code asks, and only if they are
stronger than the concrete that they replace, or the anchors are too large for its method.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.edition import Direction
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.measure.edges import Edge, Members, ShearBreakoutSurface
from bimcheck.model import Array
from bimcheck.units import KSI

BAR_STRENGTH: dict[Direction, Formula] = {
    "tension": Formula("N_r", "A_s * f_y", "reinforcement_tension", "anchor reinforcement"),
    "shear": Formula("V_r", "A_s * f_y", "reinforcement_shear", "anchor reinforcement"),
}
L_D = Formula(
    "l_d", "max(psi_t * psi_g * f_y * d_b / (k_d * lambda_a * sqrt(f_c)), l_least)", "development"
)
L_DH = Formula(
    "l_dh",
    "max(f_y * d_b ** n / (k_dh * lambda_a * sqrt(f_c)), 8 * d_b, l_least_hook)",
    "development",
)

# The settings without which bars cannot be counted, besides their area.
_NEEDED_SETTINGS = ("reinforcement_bar", "reinforcement_distance", "reinforcement_length")
# A design may count on no more yield strength than this.
_MAX_YIELD = 80 * KSI
# 12.2: the factor on the development length of a top bar.
_PSI_T_TOP_BAR = 1.3


class _Bars(NamedTuple):
    """The anchor reinforcement for one direction."""

    direction: Direction
    # The working of the development lengths, and of the nominal strength by `formula`.
    calc: Calculation
    formula: Formula
    # The development lengths that the bars need inside the breakout and beyond it.
    length_inside: float
    length_beyond: float


def with_reinforcement(subject: Subject, direction: Direction, breakouts: list[Mode]) -> list[Mode]:
    """A direction's breakout modes, with the bars in place of the concrete wherever they may be."""
    settings = subject.settings
    area = (
        settings.tension_reinforcement if direction == "tension" else settings.shear_reinforcement
    )
    if not area or not _can_be_counted(subject, direction):
        return breakouts
    bars = _bars(subject, direction, area)

    # The stated area serves all the tension, or all the shear at one edge.
    by_edge: dict[Edge | None, list[Mode]] = {}
    for mode in breakouts:
        by_edge.setdefault(mode.edge, []).append(mode)
    modes = []
    for served in by_edge.values():
        modes += _bars_or_concrete(subject, bars, served)
    return modes


def _bars_or_concrete(subject: Subject, bars: _Bars, breakouts: list[Mode]) -> list[Mode]:
    """The breakouts that one set of bars serves: all replaced by the bars, or all as they were."""
    rows = _side_by_side(breakouts)
    # The loads of groups side by side add up. Those of rows behind each other do not.
    row_demands = [np.sum([mode.demand for mode in row], axis=0) for row in rows]
    demand = np.max(row_demands, axis=0)
    if not _are_worth_counting(subject, bars, breakouts, demand):
        return breakouts
    if objection := _objection_to_placing(subject, bars, breakouts):
        subject.note(
            "reinforcement-not-counted",
            f"The {bars.direction} reinforcement was not counted: {objection} "
            f"({subject.edition.clause(bars.formula.clause)}).",
        )
        return breakouts
    if bars.direction == "tension":
        _note_lack_of_room(subject, bars)
    modes = []
    for row in rows:
        modes += _replaced_by_bars(subject, bars, row, demand)
    return modes


def _side_by_side(breakouts: list[Mode]) -> list[list[Mode]]:
    """Sorts breakouts into those that load the bars together.

    In tension that is all of them. In shear it is those from one row, in one sense.
    """
    together: dict[tuple[Members, bool] | None, list[Mode]] = {}
    for mode in breakouts:
        key = None
        surface = mode.place
        if isinstance(surface, ShearBreakoutSurface):
            row = next(row for row in surface.edge.rows if surface.group[0] in row)
            key = (row, surface.parallel)
        together.setdefault(key, []).append(mode)
    return list(together.values())


def _are_worth_counting(
    subject: Subject, bars: _Bars, breakouts: list[Mode], demand: Array
) -> bool:
    """Whether the bars give a lower ratio than the concrete that they would replace.

    Beyond the limits of D.4.2.2 the concrete's ratio means nothing, so there they need only hold.
    `demand` is the whole load on the bars, by load case.
    """
    concrete_ratio = max(
        float((mode.demand / (mode.phi * mode.nominal)).max()) for mode in breakouts
    )
    bar_ratio = demand.max() / (subject.phi.reinforcement * bars.calc[bars.formula.symbol])
    return bool(bar_ratio < concrete_ratio or (subject.oversize and bar_ratio <= 1))


def _replaced_by_bars(subject: Subject, bars: _Bars, row: list[Mode], demand: Array) -> list[Mode]:
    """Breakouts that lie side by side, each with the bars' strength and their whole demand.

    `demand` is the whole load on the bars, by load case.
    """
    # For ductility, the bars must outlast the steel of all the groups that a load case loads.
    steel_of_modes = [
        (mode.steel_strength, mode.back_row_strength if mode.back_row else mode.steel_strength)
        for mode in row
    ]
    is_loaded = np.array([mode.demand > 0 for mode in row])
    # (2, mode) times (mode, load case): both sums, over the modes that each case loads.
    steel_strength, back_row_strength = np.transpose(steel_of_modes) @ is_loaded
    return [
        replace(
            mode,
            calc=bars.calc,
            symbol=bars.formula.symbol,
            phi=subject.phi.reinforcement,
            demand=demand * (mode.demand > 0),
            material="reinforcement",
            note=f"anchor reinforcement; {mode.note}",
            clause=bars.formula.clause,
            sharing=None,
            development_length=bars.length_beyond,
            steel_strength=steel_strength,
            back_row_strength=back_row_strength,
        )
        for mode in row
    ]


# --- The bars' strength and development lengths


def _can_be_counted(subject: Subject, direction: Direction) -> bool:
    """Whether the edition allows the bars and the settings describe them. If not, it notes why."""
    edition = subject.edition
    if not edition.anchor_reinforcement:
        subject.note(
            "not-in-edition",
            f"{edition.title} has no anchor reinforcement; the concrete was checked instead.",
        )
        return False
    missing = [key for key in _NEEDED_SETTINGS if getattr(subject.settings, key) is None]
    if missing:
        clause = edition.clause(BAR_STRENGTH[direction].clause)
        message = (
            f"The anchor reinforcement was not counted: {clause} needs {' and '.join(missing)}."
        )
        subject.note("missing-value", message, "incomplete", f'{missing[0]} = "..."')
        return False
    return True


def _bars(subject: Subject, direction: Direction, area: float) -> _Bars:
    """The bars' development lengths (12.2, 12.5) and nominal strength (RD.4.2.1).

    `area` is that of all the bars together, A_s.
    """
    calc = _straight_development(subject, direction)
    straight_length = calc["l_d"]
    if not subject.settings.reinforcement_hooked:
        length_inside = straight_length
    elif direction == "tension":
        rules = subject.edition.development
        calc.give(k_dh=rules.hook, n=rules.hook_power, l_least_hook=rules.least_hooked)
        length_inside = calc.run(L_DH)
    else:
        # A hairpin that loops round the anchors needs no length to hold them.
        length_inside = 0.0
    calc.give(A_s=area)
    calc.run(BAR_STRENGTH[direction])
    return _Bars(
        direction=direction,
        calc=calc,
        formula=BAR_STRENGTH[direction],
        length_inside=length_inside,
        length_beyond=straight_length,
    )


def _straight_development(subject: Subject, direction: Direction) -> Calculation:
    """l_d of a straight bar (12.2), with the factor for its grade from ACI 318-19 25.4.2."""
    settings = subject.settings
    rules = subject.edition.development
    diameter = settings.reinforcement_bar or 0.0
    calc = subject.concrete_calculation(subject.anchors[0], lambda_key="bars")
    calc.give(
        f_y=min(settings.reinforcement_fy, _MAX_YIELD),
        d_b=diameter,
        k_d=rules.small_bar if diameter <= rules.largest_small_bar else rules.large_bar,
        l_least=rules.least_straight,
    )
    # Shear bars lie just under the face, so in a thick member they may be top bars.
    if direction == "shear" and max(subject.site.thicknesses) > rules.top_bar_depth + ROUNDING:
        calc.cite("psi_t", _PSI_T_TOP_BAR, "development", "top bar")
    else:
        calc.cite("psi_t", 1.0, "development", "not a top bar")
    if rules.grades:
        factors = [grade.psi_g for grade in rules.grades if settings.reinforcement_fy > grade.over]
        calc.cite("psi_g", max(factors, default=1.0), "development", "grade of the bars")
    else:
        calc.cite("psi_g", 1.0, "development", "no factor for grade")
    calc.run(L_D)
    return calc


# --- Where the bars lie


def _objection_to_placing(subject: Subject, bars: _Bars, breakouts: list[Mode]) -> str:
    """Why the bars are too far off or too short to hold the breakouts; empty if they hold.

    They must be within 0.5 hef of the anchors in tension (ACI 318-08 D.5.2.9), and within 0.5 c_a1
    and 0.3 c_a2 in shear (ACI 318-08 D.6.2.9).
    """
    if bars.direction == "tension":
        hef = subject.weakest(subject.everyone).hef
        return _objection(subject, bars, breakout_depth=hef, max_distance=0.5 * hef)
    surfaces = [mode.place for mode in breakouts if isinstance(mode.place, ShearBreakoutSurface)]
    nearest = min(surfaces, key=lambda surface: surface.edge.least(surface.group))
    c_a1 = nearest.edge.least(nearest.edge.rows[0])
    c_a2 = min(subject.site.side_distances(nearest.edge, nearest.group, c_a1))
    return _objection(subject, bars, breakout_depth=c_a1, max_distance=min(0.5 * c_a1, 0.3 * c_a2))


def _objection(subject: Subject, bars: _Bars, breakout_depth: float, max_distance: float) -> str:
    """Why the bars do not hold one breakout; empty if they do.

    `breakout_depth` is from the free surface to the breakout's apex: hef, or c_a1.
    """
    settings = subject.settings
    show = subject.units.show
    distance = settings.reinforcement_distance or 0.0
    if distance > max_distance + ROUNDING:
        return (
            f"the bars are {show(distance)} from the anchors, and may be {show(max_distance)} "
            "at most"
        )
    # The breakout surface rises by 1 in 1.5 from the anchors, and the bars stop at their cover.
    inside = breakout_depth - distance / 1.5 - settings.cover
    if inside < bars.length_inside:
        return (
            f"the bars have {show(max(inside, 0))} inside the breakout, and need "
            f"{show(bars.length_inside)}"
        )
    beyond = settings.reinforcement_length or 0.0
    if beyond < bars.length_beyond - ROUNDING:
        return (
            f"the bars have {show(beyond)} beyond the breakout, and need {show(bars.length_beyond)}"
        )
    return ""


def _note_lack_of_room(subject: Subject, bars: _Bars) -> None:
    """Notes a member that is too thin for straight bars to be developed under the breakout.

    The stated length is still taken on trust, as bars may bend or run on into other concrete.
    """
    show = subject.units.show
    distance = subject.settings.reinforcement_distance or 0.0
    hef = subject.weakest(subject.everyone).hef
    # The bars cross the breakout surface above its apex, as it rises by 1 in 1.5.
    room = min(subject.site.thicknesses) - hef + distance / 1.5
    if room < bars.length_beyond:
        subject.note(
            "reinforcement-room",
            f"The bars need {show(bars.length_beyond)} beyond the breakout, but only {show(room)} "
            "of concrete lies under it. Confirm that they are developed some other way.",
        )
