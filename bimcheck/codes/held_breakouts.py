"""Breakouts with the strength of anchor reinforcement in place of their own (RD.4.2.1)."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimcheck.codes.bars import BAR_STRENGTH, Bars, Choice, Placing, which_count
from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import Quantity
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.carried_by_bars import CarriedShear
from bimcheck.codes.edition import Direction
from bimcheck.codes.mode_table import Modes, ModeTable, where
from bimcheck.codes.neighbours import shared_and_not
from bimcheck.codes.strength import seismic_factor
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import TINY
from bimcheck.model import Array, Indices
from bimcheck.support.columns import Column, on_demand, take


class Breakouts:
    """The breakouts of the embedments that have bars, table after table. There is at least one."""

    def __init__(self, tables: Modes) -> None:
        self.tables = tables
        starts = itertools.accumulate(map(len, tables), initial=0)
        # For each table, the positions of its modes.
        self.positions = list(itertools.starmap(np.arange, itertools.pairwise(starts)))
        self.owner: Indices = self.joined(lambda table: table.owner)
        # The positions, sorted by embedment and then in the order of its modes.
        self.in_order = np.lexsort((self.joined(lambda table: table.order), self.owner))

    def joined(self, column_of: Callable[[ModeTable], Column]) -> Column:
        """A column of each table, as one."""
        return np.concatenate([column_of(table) for table in self.tables], axis=-1)

    def own_demand(self) -> Array:
        """By load case and breakout, its load without the shear that it carries for neighbours."""
        return self.joined(lambda table: table.sharing.load if table.sharing else table.demand)


class Duty(NamedTuple):
    """What the bars must do in place of each breakout. Arrays are by breakout."""

    # The set of bars that serves it, which stands or falls as one: a position in `placings`.
    choice: Indices
    placings: list[Placing]
    # A number that the breakouts share whose loads fall on those bars together.
    pull: Indices
    # By load case too: the whole load on the bars, and the part of them that counts.
    demand: Array
    share: Array
    # Fields of `ModeTable` that the bars give new figures.
    figures: Mapping[str, Array] = {}
    # The key of the check's clause, if that is not the one for the bars' strength.
    clause: str = ""

    def owners(self, breakouts: Breakouts) -> list[int]:
        """The embedment of each choice."""
        owners = np.empty(len(self.placings), dtype=np.intp)
        owners[self.choice] = breakouts.owner
        return list(owners.tolist())


def bars_or_concrete(
    batch: Batch,
    bars: Sequence[Bars],
    breakouts: Breakouts,
    duty: Duty,
    decide: Callable[[Subject, Sequence[Choice]], list[bool]] = which_count,
) -> Modes:
    """The modes that count: for each choice, the bars' or the concrete's.

    `bars` are by choice. `decide` says in which of one embedment's choices they count.
    """
    # Either way a choice's modes stand together, so an order tells which choice a mode is of.
    rank = np.argsort(breakouts.in_order)
    choice_at = np.sort(duty.choice)
    as_concrete = np.argsort(np.lexsort((rank, duty.choice)))
    as_bars = np.argsort(np.lexsort((rank, duty.pull, duty.choice)))
    concrete = [
        replace(table, order=as_concrete[positions])
        for table, positions in zip(breakouts.tables, breakouts.positions, strict=True)
    ]
    reinforced = list(_held_by_bars(batch, bars, breakouts, duty, order=as_bars))

    direction = bars[0].direction
    choices = map(
        Choice,
        bars,
        duty.placings,
        _greatest_ratios(batch, direction, concrete, choice_at),
        _greatest_ratios(batch, direction, reinforced, choice_at),
    )
    counts: list[bool] = []
    for owner, run in itertools.groupby(duty.owners(breakouts)):
        its_choices = [next(choices) for _ in run]
        counts += decide(batch.subjects[owner], its_choices)
    is_held = np.array(counts)[choice_at]
    unheld = where(concrete, lambda table: ~is_held[table.order])
    return unheld + where(reinforced, lambda table: is_held[table.order])


def _greatest_ratios(
    batch: Batch, direction: Direction, modes: Modes, choice_at: Indices
) -> list[float]:
    """For each choice, the greatest load ratio of its modes in any case, before any penalty."""
    greatest = np.zeros(choice_at[-1] + 1)
    for table in modes:
        factor = table.phi * seismic_factor(batch.subjects[0], direction, table.material)
        ratios = table.demand / np.maximum(factor * table.nominal, TINY)
        np.maximum.at(greatest, choice_at[table.order], ratios.max(axis=0))
    return list(greatest.tolist())


def _workings(batch: Batch, bars: Sequence[Bars]) -> Iterator[tuple[CalculationTable, Indices]]:
    """The bars' lengths and areas, in a table for each working, with each choice's row or -1."""
    by_working: dict[object, list[int]] = {}
    for choice, each in enumerate(bars):
        steps, values = each.lengths.calc.contents()
        by_working.setdefault((steps, tuple(values)), []).append(choice)
    for choices in by_working.values():
        calcs = [bars[choice].lengths.calc for choice in choices]
        calc = CalculationTable.of(calcs, batch.edition.units)
        calc.give(A_s=np.array([bars[choice].area for choice in choices]))
        row_of = np.full(len(bars), -1)
        row_of[choices] = np.arange(len(choices))
        yield calc, row_of


def _held_by_bars(
    batch: Batch, bars: Sequence[Bars], breakouts: Breakouts, duty: Duty, order: Indices
) -> Iterator[ModeTable]:
    """The bars' mode for each breakout, with the shear that it carries for neighbours."""
    formula = BAR_STRENGTH[bars[0].direction]
    beyond = np.array([each.lengths.beyond for each in bars])
    phi = batch.column(lambda subject: subject.phi.reinforcement)
    carried = CarriedShear(breakouts.tables, duty.pull, order)
    for (lengths, row_of), (whole, positions) in itertools.product(
        _workings(batch, bars), zip(breakouts.tables, breakouts.positions, strict=True)
    ):
        rows = np.flatnonzero(row_of[duty.choice[positions]] >= 0)
        if not len(rows):
            continue
        at = positions[rows]
        owner = whole.owner[rows]
        calc = lengths.take(row_of[duty.choice[at]])
        share = take(duty.share, at)
        calc.cite("r_bars", share, formula.clause, "mean over greatest load on the bars")
        calc.run(formula)
        figures: dict[str, Quantity] = {name: take(each, at) for name, each in duty.figures.items()}
        table = whole if len(rows) == len(whole) else replace(whole, sharing=None).take(rows)
        held = replace(
            _as_reinforcement(table),
            symbol=formula.symbol,
            clause=duty.clause or formula.clause,
            order=order[at],
            calc=calc,
            phi=phi[owner],
            demand=take(duty.demand, at) * (table.demand > 0),
            development_length=beyond[duty.choice[at]],
            **figures,
        )
        shared = carried.claims_on(held, duty.pull[at])
        yield from shared_and_not(held, *shared) if shared else [held]


def _as_reinforcement(table: ModeTable) -> ModeTable:
    """Breakouts that are named as the bars', and have no concrete to share."""
    notes = on_demand(lambda row: f"anchor reinforcement; {table.notes[row]}", len(table))
    return replace(table, material="reinforcement", notes=notes, sharing=None, carries=None)
