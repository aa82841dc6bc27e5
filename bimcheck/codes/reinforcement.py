"""Anchor reinforcement in place of breakout (RD.4.2.1; ACI 318-08 D.5.2.9 and D.6.2.9).

The bars count only where they are developed and placed as the code asks, and only if they are
stronger than the concrete that they replace, or the anchors are too large for its method.
"""

from dataclasses import replace

import numpy as np

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.edition import Direction
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.measure.edges import ShearBreakoutSurface
from bimcheck.model import Array
from bimcheck.units import KSI

L_D = Formula(
    "l_d", "max(psi_t * psi_g * f_y * d_b / (k_d * lambda_a * sqrt(f_c)), l_least)", "development"
)
L_DH = Formula(
    "l_dh",
    "max(f_y * d_b ** n / (k_dh * lambda_a * sqrt(f_c)), 8 * d_b, l_least_hook)",
    "development",
)
_NEEDED = ("reinforcement_bar", "reinforcement_distance", "reinforcement_length")
_GREATEST_YIELD = 80 * KSI
_TOP_BAR = 1.3


def _developed(subject: Subject, direction: Direction) -> Calculation | None:
    """A sheet with the development lengths, if the bars are described well enough to count."""
    settings, edition = subject.settings, subject.edition
    if not edition.anchor_reinforcement:
        subject.note(
            "not-in-edition",
            f"{edition.title} has no anchor reinforcement; the concrete was checked instead.",
        )
        return None
    if missing := [key for key in _NEEDED if getattr(settings, key) is None]:
        clause = edition.clause(f"reinforcement_{direction}")
        message = (
            f"The anchor reinforcement was not counted: {clause} needs {' and '.join(missing)}."
        )
        subject.note("missing-value", message, "incomplete", f'{missing[0]} = "..."')
        return None
    rule, bar = edition.development, settings.reinforcement_bar or 0.0
    calc = subject.concrete_calculation(subject.anchors[0], "bars")
    calc.give(
        f_y=min(settings.reinforcement_fy, _GREATEST_YIELD),
        d_b=bar,
        k_d=rule.small_bar if bar <= rule.largest_small_bar else rule.large_bar,
        l_least=rule.least_straight,
    )
    # Shear bars lie just under the face, so in a thick member they may be top bars.
    top = direction == "shear" and max(subject.site.thicknesses) > rule.top_bar_depth + 0.01
    calc.cite(
        "psi_t", _TOP_BAR if top else 1.0, "development", "top bar" if top else "not a top bar"
    )
    grade = max((psi for over, psi in rule.grades if settings.reinforcement_fy > over), default=1.0)
    calc.cite(
        "psi_g", grade, "development", "grade of the bars" if rule.grades else "no factor for grade"
    )
    calc.run(L_D)
    if settings.reinforcement_hooked and direction == "tension":
        calc.give(k_dh=rule.hook, n=rule.hook_power, l_least_hook=rule.least_hooked)
        calc.run(L_DH)
    return calc


def _objection(
    subject: Subject, calc: Calculation, reach: float, furthest: float, enclosing: bool
) -> str:
    """Why the bars do not hold a breakout that reaches a given way from the free surface."""
    settings, show = subject.settings, subject.units.show
    distance, beyond = settings.reinforcement_distance or 0.0, settings.reinforcement_length or 0.0
    within = reach - distance / 1.5 - settings.cover
    needed = 0.0 if enclosing else calc["l_dh" if "l_dh" in calc else "l_d"]
    if distance > furthest + 0.01:
        return (
            f"the bars are {show(distance)} from the anchors, and may be {show(furthest)} at most"
        )
    if within < needed:
        return f"the bars have {show(max(within, 0))} inside the breakout, and need {show(needed)}"
    if beyond < calc["l_d"] - 0.01:
        return f"the bars have {show(beyond)} beyond the breakout, and need {show(calc['l_d'])}"
    return ""


def reinforced(subject: Subject, direction: Direction, modes: list[Mode]) -> list[Mode]:
    """The breakout modes, with the bars in place of the concrete wherever they may be."""
    settings = subject.settings
    area = (
        settings.tension_reinforcement if direction == "tension" else settings.shear_reinforcement
    )
    if not area or not (calc := _developed(subject, direction)):
        return modes
    symbol, clause = ("N_r" if direction == "tension" else "V_r"), f"reinforcement_{direction}"
    calc.give(A_s=area)
    strength = calc.run(Formula(symbol, "A_s * f_y", clause, "anchor reinforcement"))

    # The stated area serves all the tension, or all the shear at one edge.
    sets: dict[object, list[Mode]] = {}
    for mode in modes:
        sets.setdefault(
            mode.place.edge if isinstance(mode.place, ShearBreakoutSurface) else None, []
        ).append(mode)
    kept = []
    for replaced in sets.values():
        rows = _by_row(replaced)
        # Groups side by side add; rows behind each other do not.
        demand = np.max([np.sum([mode.demand for mode in row], axis=0) for row in rows], axis=0)
        concrete = max(float((mode.demand / (mode.phi * mode.nominal)).max()) for mode in replaced)
        bars = demand.max() / (subject.phi.reinforcement * strength)
        # Beyond the method's limits the concrete's figure is no rival to bars that hold.
        if bars >= concrete and not (subject.oversize and bars <= 1):
            kept += replaced
        elif objection := _placing(subject, calc, replaced):
            subject.note(
                "reinforcement-not-counted",
                f"The {direction} reinforcement was not counted: {objection} "
                f"({subject.edition.clause(clause)}).",
            )
            kept += replaced
        else:
            if direction == "tension":
                _note_room(subject, calc)
            kept += [
                replace(
                    mode,
                    calc=calc,
                    symbol=symbol,
                    phi=subject.phi.reinforcement,
                    demand=demand * (mode.demand > 0),
                    material="reinforcement",
                    steel=steel,
                    back_steel=back_steel,
                    clause=clause,
                    note=f"anchor reinforcement; {mode.note}",
                )
                for row in rows
                for steel, back_steel in [_steel_of(row)]
                for mode in row
            ]
    return kept


def _note_room(subject: Subject, calc: Calculation) -> None:
    """The stated length is taken on trust, as bars may bend or run on into other concrete."""
    show, distance = subject.units.show, subject.settings.reinforcement_distance or 0.0
    room = min(subject.site.thicknesses) - subject.weakest(subject.everyone).hef + distance / 1.5
    if room < calc["l_d"]:
        subject.note(
            "reinforcement-room",
            f"The bars need {show(calc['l_d'])} beyond the breakout, but only {show(room)} of "
            "concrete lies under it. Confirm that they are developed some other way.",
        )


def _by_row(modes: list[Mode]) -> list[list[Mode]]:
    """The breakouts that lie side by side, and so load the bars together."""
    by_row: dict[object, list[Mode]] = {}
    for mode in modes:
        wedge = mode.place if isinstance(mode.place, ShearBreakoutSurface) else None
        row = wedge and (
            next(row for row in wedge.edge.rows if wedge.group[0] in row),
            wedge.parallel,
        )
        by_row.setdefault(row, []).append(mode)
    return list(by_row.values())


def _steel_of(row: list[Mode]) -> Array:
    """In each case, all the steel that the bars must outlast, and that of the back row alone."""
    held = [(mode.steel, mode.back_steel if mode.back_row else mode.steel) for mode in row]
    return np.asarray(np.transpose(held) @ np.array([mode.demand > 0 for mode in row]))


def _placing(subject: Subject, calc: Calculation, modes: list[Mode]) -> str:
    wedges = [mode.place for mode in modes if isinstance(mode.place, ShearBreakoutSurface)]
    if not wedges:
        hef = subject.weakest(subject.everyone).hef
        return _objection(subject, calc, hef, 0.5 * hef, False)
    nearest = min(wedges, key=lambda wedge: wedge.edge.least(wedge.group))
    c_a1 = nearest.edge.least(nearest.edge.rows[0])
    c_a2 = min(subject.site.side_distances(nearest.edge, nearest.group, c_a1))
    return _objection(
        subject, calc, c_a1, min(0.5 * c_a1, 0.3 * c_a2), subject.settings.reinforcement_hooked
    )
