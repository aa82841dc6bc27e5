"""Applies the neighbours' loads to modes that were worked for an embedment alone.

The code has no rule for separate embedments that share concrete, so they are treated as it treats
a group. `shared_cones.py`, `shared_edges.py` and `shared_rows.py` find the claims, and
`sharing_table.py` weighs them.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import Formula
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.claims import Claimants
from bimcheck.codes.mode_table import Modes, ModeTable
from bimcheck.codes.neighbour_table import neighbours_of
from bimcheck.codes.shared_cones import claims_on_cones
from bimcheck.codes.shared_edges import claims_at_edges
from bimcheck.codes.shared_rows import SharedRows, length_beyond_ends
from bimcheck.codes.sharing_table import Names, Shared, SharingTable, is_pattern
from bimcheck.codes.strength import Strengths
from bimcheck.codes.tolerances import SLACK, TINY
from bimcheck.loads.force_table import CaseNames
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import take

# By the symbol of the projected area. A group has the edge factor of its anchor nearest an edge.
_LEAST_EDGE_FACTOR = "min(psi_ed_alone, psi_ed_neighbours)"
_GROUP_EDGE_FACTORS = {
    "A_Nc": Formula("psi_ed_N", _LEAST_EDGE_FACTOR, "psi_ed_N", "as one group"),
    "A_Na": Formula("psi_ed_Na", _LEAST_EDGE_FACTOR, "tension.bond", "as one group"),
    "A_Vc": Formula("psi_ed_V", _LEAST_EDGE_FACTOR, "psi_ed_V", "as one group"),
}

_ON_CONES = ("tension.breakout", "tension.bond", "shear.pryout")
# These strengths have symbols of their own for what they are without neighbours.
_BREAKOUTS = ("N_cb", "N_cbg", "V_cb", "V_cbg")


def among_neighbours(
    batch: Batch, modes: Modes, case_names: CaseNames, least_reduction: float = 0.0
) -> Modes:
    """The modes with the share of their concrete that they keep, and the shear that they carry.

    Cases without names are only a pattern of load. With a `least_reduction`, it only matters
    whether each mode holds, with its design strength reduced by no lower a factor. Breakouts in
    shear that are sure to hold are then left as they are.
    """
    if not modes or not len(neighbours_of(batch)):
        return modes
    result = []
    for table in modes:
        found = None
        if table.row_at_edge:
            found = _in_rows(batch, table, case_names)
        elif table.check in _ON_CONES:
            found = claims_on_cones(batch, table, case_names)
        elif table.name == "breakout":
            found = claims_at_edges(batch, table, case_names, least_reduction)
        if found is None:
            result.append(table)
        else:
            sharing = replace(found.sharing, is_pattern=is_pattern(case_names))
            result += shared_and_not(table, found.rows, sharing)
    return result


def _in_rows(batch: Batch, table: ModeTable, case_names: CaseNames) -> Shared | None:
    """The claims on rows in blowout."""
    finders: dict[int, SharedRows] = {}
    found = []
    for row, owner in enumerate(table.owner.tolist()):
        if owner not in finders:
            finders[owner] = SharedRows(Claimants(batch.subjects[owner], case_names[owner]))
        mode = table.mode(row)
        assert mode.row_at_edge
        found += [(row, each) for each in finders[owner].sharings(mode, *mode.row_at_edge)]
    return Shared.of(found)


def shared_and_not(table: ModeTable, rows: Indices, sharing: SharingTable) -> Iterator[ModeTable]:
    """A table's modes that the neighbours leave as they are, and then the others."""
    matters = sharing.is_affected()
    stays = np.ones(len(table), dtype=bool)
    stays[rows] = False
    stays[rows[~matters]] = True
    if stays.any():
        yield table if stays.all() else table.take(np.flatnonzero(stays))
    if matters.any():
        yield _with_sharing(table.take(rows[matters]), sharing.take(np.flatnonzero(matters)))


def _with_sharing(table: ModeTable, sharing: SharingTable) -> ModeTable:
    """Some modes under their neighbours' loads."""
    effect = sharing.under_loads
    calc = table.calc.copy()
    _add_part_kept(table, calc, sharing, is_cut=effect.kept.min(axis=0) < 1)
    carries = np.asarray(effect.carried.any(axis=0))
    if not sharing.is_pattern:
        remark = "from the neighbours in line"
        calc.cite("V_carried", effect.carried, table.check, remark, where=carries)
    demand = table.demand + effect.carried
    return replace(table, calc=calc, demand=demand, carries=carries, sharing=sharing)


def _add_part_kept(
    table: ModeTable, calc: CalculationTable, sharing: SharingTable, is_cut: Mask
) -> None:
    """Cuts the area of some modes to the part that they keep, and gives the strength both ways."""
    if not is_cut.any():
        return
    kept = sharing.under_loads.kept
    letter = table.symbol[0]
    symbol = _shared_symbol(table)
    strength_alone = f"{table.symbol}_alone" if table.symbol in _BREAKOUTS else f"{letter}_alone"
    whole = strength_alone if symbol == table.symbol else f"{symbol}_alone"
    calc.give(r_kept=kept, where=is_cut)
    calc.replace(kept_formula(symbol, whole, table.check), old_symbol=whole, where=is_cut)
    if table.row_at_edge:
        _add_length_beyond_ends(table, calc, kept, is_cut)
    if (edge_factor := sharing.edge_factor()) is not None:
        formula = _GROUP_EDGE_FACTORS[symbol]
        is_lower = is_cut & (edge_factor < calc[formula.symbol] - SLACK).any(axis=0)
        calc.give(psi_ed_neighbours=edge_factor, where=is_lower)
        calc.replace(formula, old_symbol="psi_ed_alone", where=is_lower)
    if not sharing.is_pattern:
        calc.give(where=is_cut, **{f"{letter}_neighbours": sharing.loads_beside()})
    if whole != strength_alone:
        calc.cite(strength_alone, table.nominal, table.check, "without the neighbour", is_cut)


def _add_length_beyond_ends(
    table: ModeTable, calc: CalculationTable, kept: Array, is_cut: Mask
) -> None:
    """Adds s_ends for the rows in blowout that run along one straight edge."""
    lengths = np.zeros(kept.shape)
    is_straight = np.zeros(len(table), dtype=bool)
    for row in np.flatnonzero(is_cut).tolist():
        edge, members = (table.row_at_edge and table.row_at_edge[row]) or (None, ())
        if edge:
            is_straight[row] = True
            lengths[:, row] = length_beyond_ends(edge, members, kept[:, row])
    calc.give(s_ends=lengths, where=is_straight)


def kept_formula(symbol: str, whole: str, clause: str) -> Formula:
    """The part of an area, or of a strength in blowout, that the neighbours leave."""
    return Formula(
        symbol, f"r_kept * {whole}", clause, "each overlap is divided by the loads on it"
    )


def _shared_symbol(table: ModeTable) -> str:
    """The symbol of the projected area. Blowout has none, and gives that of its strength."""
    if table.row_at_edge:
        return table.symbol
    if table.check not in _ON_CONES:
        return "A_Vc"
    return "A_Nc" if table.places else "A_Na"


def _shared_tables(strengths: Strengths) -> Iterator[tuple[ModeTable, SharingTable, Indices]]:
    """Each table whose modes share their concrete, with its positions in the strengths."""
    for table, positions in zip(strengths.modes, strengths.positions, strict=True):
        if table.sharing:
            yield table, table.sharing, positions


def at_steel_strength(strengths: Strengths, concrete: Array, steel: Array) -> tuple[Array, Array]:
    """The two strengths that ductility compares (D.3.6.1), with the neighbours as they are then.

    Both are by load case and mode. `concrete` comes with the share that the factored loads leave.
    `steel` is changed in place.
    """
    if not any(table.sharing for table in strengths.modes):
        return concrete, steel
    concrete = concrete.copy()
    is_scaled_demand = strengths.batch.edition.ductility.basis != "anchors"
    for table, sharing, positions in _shared_tables(strengths):
        if not table.counts_for_ductility:
            continue
        loaded = sharing.under_loads
        its_steel = take(steel, positions)
        if is_scaled_demand:
            # The neighbours' shear does not grow with this embedment's.
            its_steel *= 1 - loaded.carried / np.maximum(table.demand, TINY)
        part_of_steel = its_steel / np.maximum(table.steel_strength, TINY)
        effect = sharing.at_steel_strength(its_steel, part_of_steel)
        concrete[:, positions] = take(concrete, positions) * (effect.kept / loaded.kept)
        steel[:, positions] = its_steel + effect.carried
    return concrete, steel


def own_ratios_are_under(strengths: Strengths, limit: float) -> Mask:
    """Whether all an embedment's ratios are so slight that it needs no ductility (RD.3.6.1).

    Shear that a breakout carries for neighbours beyond the group (D.1) is no load on this one.
    """
    is_whole = strengths.flags(lambda table: table.whole_load)
    carries = np.zeros(len(is_whole), dtype=bool)
    for _, sharing, positions in _shared_tables(strengths):
        carries[positions] = sharing.under_loads.carried.any(axis=0)
    are_under = strengths.by_owner.greatest(strengths.greatest * (is_whole & ~carries)) < limit
    # The modes that carry shear can only decide where all the others are under the limit.
    # Less shear gives no greater a ratio, so a mode that is under the limit with all of it is left.
    decides = is_whole & carries & are_under[strengths.owner] & (strengths.greatest >= limit)
    for table, sharing, positions in _shared_tables(strengths):
        if len(rows := np.flatnonzero(decides[positions])):
            chosen = sharing.take(rows)
            own = chosen.for_own_group()
            part = (chosen.load + own.carried) / np.maximum(take(table.demand, rows), TINY)
            multiple = part * chosen.under_loads.kept / own.kept
            ratios = (take(strengths.ratios, positions[rows]) * multiple).max(axis=0)
            are_under[table.owner[rows[~(ratios < limit)]]] = False
    return np.asarray(are_under)


def note_shared_concrete(strengths: Strengths) -> None:
    """Names the neighbours that bear on each check's governing mode, and says what they do."""
    shared: list[tuple[int, int, int, Names]] = []
    for table, rows, cases, positions in strengths.governing:
        if table.sharing:
            ranks = strengths.first_of_check(table.check)[table.owner[rows]].tolist()
            names = table.sharing.names_in(rows, cases)
            shared += zip(ranks, positions.tolist(), cases.tolist(), names, strict=True)
    for _, position, case, its_names in sorted(shared):
        _note_shared(strengths, position, case, its_names)


def _note_shared(strengths: Strengths, position: int, case: int, bearing: Names) -> None:
    table, row = strengths.mode_at(position)
    sharing = table.sharing
    assert sharing
    subject = strengths.batch.subjects[table.owner.item(row)]
    show = subject.units.show
    what = f"{table.name} in {strengths.loading.direction}"
    if lug_at_edge := table.lug_at_edge and table.lug_at_edge[row]:
        what = "breakout of the lug" if lug_at_edge[0] else "breakout of the plate's edge"
    if names := sorted(bearing.beside):
        nominal = strengths.nominal.item(case, position)
        alone = sharing.alone.item(case, row) if sharing.alone.ndim > 1 else sharing.alone.item(row)
        subject.note(
            "neighbour",
            f"It shares concrete with {', '.join(names)}, which lowers its nominal {what} from "
            f"{show(alone, 'force')} to {show(nominal, 'force')}.",
        )
    if names := sorted(bearing.carried):
        message = f"Its {what} also carries the shear of {', '.join(names)}, in line with it"
        if strengths.loaded:
            message += f": {show(sharing.under_loads.carried.item(case, row), 'force')}"
        subject.note("neighbour", f"{message}.")
