"""Tells the engineer what the modelled bars do, or would do, for psi_c,V (D.6.2.7)."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bimcheck.codes import edge_reinforcement
from bimcheck.codes.bar_uses import BarUse
from bimcheck.codes.edge_reinforcement import CONDITIONS
from bimcheck.codes.mode_table import ModeTable
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.measure.edge_bars import (
    MAX_STIRRUP_SPACING,
    MIN_DIAMETER,
    Breakout,
    EdgeBarFinder,
    EdgeBars,
    Weighed,
)
from bimcheck.measure.edges import ShearBreakoutSurface


class _Found(NamedTuple):
    """A breakout with the modelled bars at it."""

    finder: EdgeBarFinder
    breakout: Breakout
    bars: EdgeBars

    @property
    def factor(self) -> float:
        """The psi_c,V that the bars give."""
        return CONDITIONS[edge_reinforcement.condition_with(self.bars)].factor


def note_edge_bars(shear: Strengths, falls_short: Callable[[int], bool]) -> None:
    """Records the bars at each governing breakout, and notes where they differ from the settings.

    `falls_short` says whether the embedment at a position misses its interaction or its ductility.
    """
    if not (finders := edge_reinforcement.finders_of(shear.batch)):
        return
    for table, rows, _, positions in shear.governing:
        if not _has_cracking_factor(shear, table):
            continue
        for row, position in zip(rows.tolist(), positions.tolist(), strict=True):
            owner = table.owner.item(row)
            subject = shear.batch.subjects[owner]
            if owner not in finders or subject.is_trial:
                continue
            if edge_reinforcement.is_stated(subject):
                _note_less_than_stated(shear, table, owner)
            elif edge_reinforcement.counts_modelled_bars(subject):
                _record(subject, _found_at(shear, table, row))
            elif _is_worth_relieving(shear, position, falls_short(owner)):
                _note_what_bars_would_give(subject, _found_at(shear, table, row))


def _has_cracking_factor(shear: Strengths, table: ModeTable) -> bool:
    """Whether some modes are breakouts of concrete whose strength has psi_c,V."""
    if table.material != "concrete":
        return False
    if table.check == "lug.breakout":
        return shear.batch.edition.lugs == "effective-area"
    return table.check == "shear.breakout"


def _found_at(shear: Strengths, table: ModeTable, row: int) -> _Found:
    owner = table.owner.item(row)
    surface = table.places and table.places[row]
    assert isinstance(surface, ShearBreakoutSurface)
    lug_at_edge = table.lug_at_edge and table.lug_at_edge[row]
    lug = lug_at_edge[0] if lug_at_edge else None
    h_a = table.calc["h_a"].item(row)
    breakout = edge_reinforcement.breakout_at(shear.batch.subjects[owner], surface, h_a, lug)
    finder = edge_reinforcement.finders_of(shear.batch)[owner]
    return _Found(finder, breakout, finder.across(breakout))


def _is_worth_relieving(shear: Strengths, position: int, falls_short: bool) -> bool:
    """Whether a breakout fails, or governs the shear of an embedment that falls short otherwise."""
    if not shear.loaded:
        return False
    ratio = shear.greatest.item(position)
    if ratio > 1 or not falls_short:
        return bool(ratio > 1)
    return bool(ratio >= shear.greatest[shear.owner == shear.owner[position]].max())


def _note_what_bars_would_give(subject: Subject, found: _Found) -> None:
    if not found.bars.has_bar:
        return
    subject.note(
        "edge-bars",
        f"The modelled bars would raise the governing breakout in shear by a factor of "
        f"{found.factor} ({subject.edition.clause('psi_c_V')}). They were not counted.",
        cure='reinforcement = "model"',
    )


def _note_less_than_stated(shear: Strengths, governing: ModeTable, owner: int) -> None:
    """Notes if the breakout that would govern by the modelled bars has less than is stated."""
    subject = shear.batch.subjects[owner]
    stated = CONDITIONS[edge_reinforcement.condition_by_settings(subject)].factor
    if subject.settings.reinforcement != "model" or stated == 1:
        return
    candidates = _at_near_edges(shear, governing.check, owner)
    if not candidates:
        return
    _, found = max(candidates, key=lambda each: each[0] / min(each[1].factor, stated))
    _record(subject, found)
    if found.factor < stated:
        subject.note(
            "edge-bars",
            f'edge_reinforcement = "{subject.settings.edge_reinforcement}" was taken as stated, '
            f"for a factor of {stated} ({subject.edition.clause('psi_c_V')}). At the edge "
            f"{subject.units.show(found.breakout.front)} away, the modelled bars give only "
            f"{found.factor}.",
        )


def _at_near_edges(shear: Strengths, check: str, owner: int) -> list[tuple[float, _Found]]:
    """An embedment's breakouts of one check with their ratios. A far edge's bars are not known."""
    found = [
        (shear.greatest.item(positions[row]), _found_at(shear, table, row))
        for table, positions in zip(shear.modes, shear.positions, strict=True)
        if table.check == check and _has_cracking_factor(shear, table)
        for row in np.flatnonzero(table.owner == owner).tolist()
    ]
    reach = shear.batch.subjects[owner].site.reach
    return [(ratio, each) for ratio, each in found if each.breakout.front <= reach]


# --- The sheet's list of bars


def _record(subject: Subject, found: _Found) -> None:
    """Adds each bar that was weighed, once. One that counts anywhere is listed as counting."""
    uses = {use.bar: use for use in subject.bar_uses if use.role == "edge"}
    for use in _uses(subject, found):
        if use.bar not in uses or use.counts > uses[use.bar].counts:
            uses[use.bar] = use
    others = [use for use in subject.bar_uses if use.role != "edge"]
    subject.bar_uses[:] = [*others, *uses.values()]


def _uses(subject: Subject, found: _Found) -> Iterator[BarUse]:
    show = subject.units.show
    bars = found.bars
    # They come nearest first, so a tie is judged by its side at the edge.
    for each in found.finder.weighed(found.breakout):
        remark = _remark(each, found.breakout, show)
        yield BarUse(each.stretch.bar, "edge", not each.fault, remark)
    for stirrup in bars.stirrups:
        yield BarUse(stirrup.bar, "edge", bars.has_stirrups, _stirrup_remark(bars, show))


def _remark(weighed: Weighed, breakout: Breakout, show: Callable[[float], str]) -> str:
    """Where an edge bar lies, or why a bar is none."""
    stretch, fault, inside, depth = weighed
    if fault == "behind":
        return f"lies {show(inside)} from the edge, behind the front row at {show(breakout.front)}"
    if fault == "outside":
        return "leaves the concrete within the breakout's width"
    if fault == "deep":
        reach = show(breakout.depth_at(inside))
        return f"lies {show(depth)} deep, where the breakout is {reach} deep"
    if fault == "thin":
        return f"is {show(stretch.diameter)} in diameter, under {show(MIN_DIAMETER)}"
    if fault == "short":
        covered = min(stretch.end, breakout.high) - max(stretch.start, breakout.low)
        return f"crosses only {show(covered)} of the {show(breakout.high - breakout.low)} needed"
    return f"runs along the edge, {show(inside)} from it and {show(depth)} deep"


def _stirrup_remark(bars: EdgeBars, show: Callable[[float], str]) -> str:
    """How closely the stirrups enclose the edge bar."""
    if not bars.are_spread:
        return "is the only stirrup round the edge bar within the breakout"
    apart = f"up to {show(bars.widest_gap)} apart"
    if bars.has_stirrups:
        return f"encloses the edge bar, with stirrups {apart}"
    return f"encloses the edge bar, but stirrups are {apart}, over {show(MAX_STIRRUP_SPACING)}"
