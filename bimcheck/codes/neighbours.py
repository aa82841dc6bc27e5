"""Applies the neighbours' loads to modes that were worked for an embedment alone.

The code has no rule for separate embedments that share concrete, so they are treated as it treats
a group. `shared_cones.py`, `shared_edges.py` and `shared_rows.py` find the claims, and
`sharing.py` weighs them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.claims import Claimants
from bimcheck.codes.mode import Mode
from bimcheck.codes.shared_cones import SharedCones
from bimcheck.codes.shared_edges import SharedEdges
from bimcheck.codes.shared_rows import SharedRows, length_beyond_ends
from bimcheck.codes.sharing import Effect, Sharing, carried_by_any
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import SLACK, TINY
from bimcheck.measure.cones import Cone
from bimcheck.model import Array

# By the symbol of the projected area. A group has the edge factor of its anchor nearest an edge.
_LEAST_EDGE_FACTOR = "min(psi_ed_alone, psi_ed_neighbours)"
_GROUP_EDGE_FACTORS = {
    "A_Nc": Formula("psi_ed_N", _LEAST_EDGE_FACTOR, "psi_ed_N", "as one group"),
    "A_Na": Formula("psi_ed_Na", _LEAST_EDGE_FACTOR, "tension.bond", "as one group"),
    "A_Vc": Formula("psi_ed_V", _LEAST_EDGE_FACTOR, "psi_ed_V", "as one group"),
}

_CARRIES = ", and with the shear of any neighbour in line"
_ON_CONES = ("tension.breakout", "tension.bond", "shear.pryout")
# These strengths have symbols of their own for what they are without neighbours.
_BREAKOUTS = ("N_cb", "N_cbg", "V_cb", "V_cbg")


def among_neighbours(
    subject: Subject, modes: list[Mode], case_names: Sequence[str], shear: Array | None = None
) -> list[Mode]:
    """The modes with the share of their concrete that they keep, and the shear that they carry.

    Cases without names are only a pattern of load. `shear` is the anchors' own, for pryout.
    """
    if not (subject.site.adjacent_groups or subject.site.opposite):
        return modes
    claimants = Claimants(subject, case_names)
    cones = SharedCones(claimants, shear)
    edges = SharedEdges(claimants)
    rows = SharedRows(claimants)

    def sharings_of(mode: Mode) -> list[Sharing]:
        if mode.row_at_edge:
            return rows.sharings(mode, *mode.row_at_edge)
        sharing = cones.sharing(mode) if mode.check in _ON_CONES else edges.sharing(mode)
        return [sharing] if sharing else []

    shared = []
    for mode in modes:
        sharings = [replace(each, is_pattern=not any(case_names)) for each in sharings_of(mode)]
        shared += [_with_sharing(mode, sharing) for sharing in sharings] or [mode]
    return list(dict.fromkeys(shared))


def own_demand(mode: Mode) -> Array:
    """A mode's load by case, without the shear that it carries for neighbours."""
    return mode.sharing.load if mode.sharing else mode.demand


def with_shear_carried(bars: Mode, breakouts: Sequence[Mode]) -> Mode:
    """Bars under their own load, with the shear of the neighbours in any breakout that they hold.

    The bars tie that concrete back, so they carry whatever pushes on it (RD.6.2.1).
    """
    sharings = [mode.sharing for mode in breakouts if mode.sharing]
    sharing = carried_by_any(sharings, load=bars.demand, alone=bars.nominal)
    if sharing is None:
        return bars
    return _with_sharing(replace(bars, note=bars.note.removesuffix(_CARRIES)), sharing)


def _with_sharing(mode: Mode, sharing: Sharing) -> Mode:
    """A mode under its neighbours' loads; the same mode if they make no difference."""
    effect = sharing.under_loads
    if (effect.kept == 1).all() and not effect.carried.any():
        return mode
    calc = mode.calc.copy()
    if (effect.kept < 1).any():
        calc = _with_part_kept(mode, sharing, effect)
    note = mode.note
    if effect.carried.any():
        note += _CARRIES
        if not sharing.is_pattern:
            calc.cite("V_carried", effect.carried, mode.check, "from the neighbours in line")
    return replace(mode, calc=calc, demand=mode.demand + effect.carried, note=note, sharing=sharing)


def _with_part_kept(mode: Mode, sharing: Sharing, effect: Effect) -> Calculation:
    """A mode's working with its area cut to the part that it keeps, and its strength both ways."""
    letter = mode.symbol[0]
    symbol = _shared_symbol(mode)
    strength_alone = f"{mode.symbol}_alone" if mode.symbol in _BREAKOUTS else f"{letter}_alone"
    whole = strength_alone if symbol == mode.symbol else f"{symbol}_alone"
    calc = mode.calc.copy()
    calc.give(r_kept=effect.kept)
    calc = calc.replacing(kept_formula(symbol, whole, mode.check), old_symbol=whole)
    edge, row = mode.row_at_edge or (None, ())
    if edge:
        calc.give(s_ends=length_beyond_ends(edge, row, effect.kept))
    edge_factor = sharing.edge_factor()
    if (edge_factor < 1).any():
        formula = _GROUP_EDGE_FACTORS[symbol]
        if (edge_factor < calc[formula.symbol] - SLACK).any():
            calc.give(psi_ed_neighbours=edge_factor)
            calc = calc.replacing(formula, old_symbol="psi_ed_alone")
    if not sharing.is_pattern:
        calc.give(**{f"{letter}_neighbours": sharing.loads_beside()})
    if whole != strength_alone:
        calc.cite(strength_alone, mode.nominal, mode.check, "without the neighbour")
    return calc


def kept_formula(symbol: str, whole: str, clause: str) -> Formula:
    """The part of an area, or of a strength in blowout, that the neighbours leave."""
    return Formula(
        symbol, f"r_kept * {whole}", clause, "each overlap is divided by the loads on it"
    )


def _shared_symbol(mode: Mode) -> str:
    """The symbol of a mode's projected area. Blowout has none, and gives that of its strength."""
    if mode.row_at_edge:
        return mode.symbol
    if mode.check not in _ON_CONES:
        return "A_Vc"
    return "A_Nc" if isinstance(mode.place, Cone) else "A_Na"


def at_steel_strength(strengths: Strengths, concrete: Array, steel: Array) -> tuple[Array, Array]:
    """The two strengths that ductility compares (D.3.6.1), with the neighbours as they are then.

    Both are by mode and load case. `concrete` comes with the share that the factored loads leave.
    """
    if not any(mode.sharing for mode in strengths.modes):
        return concrete, steel
    concrete = concrete.copy()
    steel = steel.copy()
    is_scaled_demand = strengths.subject.edition.ductility.basis != "anchors"
    for index, mode in enumerate(strengths.modes):
        if mode.sharing is None:
            continue
        loaded = mode.sharing.under_loads
        if is_scaled_demand:
            # The neighbours' shear does not grow with this embedment's.
            steel[index] *= 1 - loaded.carried / np.maximum(mode.demand, TINY)
        part_of_steel = steel[index] / np.maximum(mode.steel_strength, TINY)
        effect = mode.sharing.at_steel_strength(steel[index], part_of_steel)
        concrete[index] *= effect.kept / loaded.kept
        steel[index] += effect.carried
    return concrete, steel


def greatest_own_ratio(strengths: Strengths) -> float:
    """The greatest ratio, by which a load is too slight to need ductility (RD.3.6.1).

    Shear that a breakout carries for neighbours beyond the group (D.1) is no load on this one.
    """
    ratios = strengths.ratios.copy()
    for index, mode in enumerate(strengths.modes):
        if not mode.whole_load:
            ratios[index] = 0
        elif mode.sharing and (loaded := mode.sharing.under_loads).carried.any():
            own = mode.sharing.for_own_group()
            part = (mode.sharing.load + own.carried) / np.maximum(mode.demand, TINY)
            ratios[index] *= part * loaded.kept / own.kept
    return float(ratios.max(initial=0.0))


def note_shared_concrete(strengths: Strengths) -> None:
    """Names the neighbours that bear on each check's governing mode, and says what they do."""
    subject = strengths.subject
    for index, case in strengths.governing:
        mode = strengths.modes[index]
        sharing = mode.sharing
        if sharing is None:
            continue
        what = f"{mode.name} in {strengths.direction}"
        if mode.lug_at_edge:
            what = "breakout of the lug" if mode.lug_at_edge[0] else "breakout of the plate's edge"
        if names := sharing.names_beside(case):
            nominal = strengths.nominal[index, case]
            alone = np.broadcast_to(sharing.alone, len(strengths.case_names))[case]
            subject.note(
                "neighbour",
                f"It shares concrete with {', '.join(names)}, which lowers its nominal {what} from "
                f"{subject.units.show(alone, 'force')} to {subject.units.show(nominal, 'force')}.",
            )
        if names := sharing.names_carried(case):
            message = f"Its {what} also carries the shear of {', '.join(names)}, in line with it"
            if strengths.loaded:
                message += f": {subject.units.show(sharing.under_loads.carried[case], 'force')}"
            subject.note("neighbour", f"{message}.")
