"""Breakouts that the legs of the modelled bars hold, with `reinforcement = "model"` (RD.4.2.1).

`legs.py` finds the legs that count. Here they take each breakout's place, as stated bars do.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from bimcheck.codes import steel
from bimcheck.codes.bar_loads import EdgeLoads, loads_at_edges
from bimcheck.codes.bars import Bars, Choice, Placing, note_not_counted, objection_to_strength
from bimcheck.codes.batch import Batch
from bimcheck.codes.edge_tables import edges_of
from bimcheck.codes.edition import Direction
from bimcheck.codes.groups import numbered
from bimcheck.codes.held_breakouts import Breakouts, Duty, bars_or_concrete, share_that_counts
from bimcheck.codes.leg_pulls import Pull, pull_in_tension, pull_on_lug, pull_to_edge
from bimcheck.codes.leg_search import may_all_be_served
from bimcheck.codes.leg_shares import greatest_stress
from bimcheck.codes.legs import findings_of, legs_against, lengths_of, uses_to_list
from bimcheck.codes.mode_table import Modes, of_owners, where
from bimcheck.codes.reinforcement import duty_for_lugs
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import NEGLIGIBLE_COMPONENT, SLACK, TINY
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import side_by_side, take

# A breakout under this ratio holds whatever its penalty, so it is not noted that it has no legs.
_NOTED_RATIO = 0.6


class _Held(NamedTuple):
    """What some legs do in place of one breakout. Arrays are by load case."""

    # The breakouts that stand or fall together have one number.
    choice: int
    bars: Bars
    placing: Placing
    demand: Array
    share: Array
    # Fields of `ModeTable` that the legs give new figures.
    figures: dict[str, Array]


def counts_legs(subject: Subject, direction: Direction) -> bool:
    """Whether the modelled bars are counted in a direction. A stated area takes their place."""
    settings = subject.settings
    return (
        settings.reinforcement == "model"
        and subject.edition.anchor_reinforcement
        and not getattr(settings, f"{direction}_reinforcement")
        and len(subject.modelled_bars) > 0
    )


def _counting(batch: Batch, direction: Direction) -> Mask:
    return np.array([counts_legs(subject, direction) for subject in batch.subjects])


def _list_bars(subject: Subject, pull: Pull) -> None:
    """Records for the sheet what became of the bars against a pull."""
    if not subject.is_trial:
        known = set(subject.bar_uses)
        subject.bar_uses.extend(use for use in uses_to_list(subject, pull) if use not in known)


def _are_loaded(loads: Array) -> Mask:
    """Which anchors have any of some loads, which are by anchor and load case."""
    return np.asarray((loads > NEGLIGIBLE_COMPONENT * loads.max(axis=0)).any(axis=1))


def _is_hopeless(subject: Subject, pull: Pull, loads: Array) -> bool:
    """Whether a trial, which needs no reasons, has a loaded anchor that is sure to have no leg."""
    return subject.is_trial and not may_all_be_served(subject, pull, _are_loaded(loads))


class _Serving:
    """The legs that serve any of some anchors, or a lug."""

    def __init__(self, subject: Subject, pull: Pull, members: Mask) -> None:
        legs = legs_against(subject, pull)
        serves, areas = legs.table(len(members))
        chosen = np.flatnonzero(serves[members].any(axis=0))
        self._subject = subject
        self._pull = pull
        self._legs = [legs.counted[at] for at in chosen]
        self._serves = serves[:, chosen]
        self._areas = areas[chosen]
        self.area = float(self._areas.sum())
        self.is_served: Mask = np.asarray(self._serves.any(axis=1))

    def held(self, choice: int, demand: Array, share: Array, **figures: Array) -> _Held:
        """The legs in place of a breakout."""
        pull = self._pull
        lengths = lengths_of(self._subject, self._legs)
        findings = findings_of(self._subject, pull.direction, self._legs)
        return _Held(
            choice=choice,
            bars=Bars(pull.direction, self.area, lengths, findings),
            # It only names the breakout, as the legs were measured where they lie.
            placing=Placing(where=pull.where, depth=0.0, max_distance=0.0, room=lambda: np.inf),
            demand=demand,
            share=share,
            figures=figures,
        )

    def without_legs(self, loads: Array) -> str:
        """Why loads, by anchor and load case, cannot be carried; empty if they all have legs."""
        if not self.area:
            return "no leg of the modelled bars meets the rules"
        bare = tuple(np.flatnonzero(_are_loaded(loads) & ~self.is_served).tolist())
        return f"no leg serves {numbered(bare)}" if bare else ""

    def if_even(self, loads: Array) -> Array:
        """By load case, what all the legs would carry at the stress of the most loaded."""
        loads = loads * self.is_served[:, None]
        return greatest_stress(loads, self._serves, self._areas) * self.area


def _ratios(breakouts: Breakouts) -> Array:
    """For each breakout, the concrete's greatest load ratio before any penalty."""
    return breakouts.joined(
        lambda table: (table.demand / np.maximum(table.phi * table.nominal, TINY)).max(axis=0)
    )


def _in_place(
    batch: Batch, modes: Modes, breakouts: Breakouts, held: dict[int, _Held], is_noted: bool
) -> Modes:
    """Some modes and breakouts, with the legs in place of those breakouts that they hold better.

    `held` is by position among the breakouts.
    """
    is_held = np.zeros(len(breakouts.owner), dtype=bool)
    is_held[list(held)] = True
    flags = dict(zip(breakouts.tables, breakouts.positions, strict=True))
    modes = modes + where(breakouts.tables, lambda table: ~is_held[flags[table]])
    if not held:
        return modes
    served = Breakouts(where(breakouts.tables, lambda table: is_held[flags[table]]))
    bars, duty = _duty_of([held[position] for position in sorted(held)])
    if served.tables[0].check == "lug.breakout":
        duty = duty._replace(clause="lug.breakout")
    chosen = bars_or_concrete(batch, bars, served, duty, partial(_which_count, is_noted))
    after_others = max((int(table.order.max()) + 1 for table in modes), default=0)
    return modes + [replace(table, order=table.order + after_others) for table in chosen]


def _duty_of(rows: Sequence[_Held]) -> tuple[list[Bars], Duty]:
    """The bars of each choice, and their duty, from what they do for each breakout."""
    numbers = [row.choice for row in rows]
    _, first, choice = np.unique(numbers, return_index=True, return_inverse=True)
    names = rows[0].figures
    duty = Duty(
        choice=choice,
        placings=[rows[at].placing for at in first],
        pull=choice,
        demand=side_by_side([row.demand for row in rows]),
        share=side_by_side([row.share for row in rows]),
        figures={name: side_by_side([row.figures[name] for row in rows]) for name in names},
    )
    return [rows[at].bars for at in first], duty


def _which_count(is_noted: bool, subject: Subject, choices: Sequence[Choice]) -> list[bool]:
    """Whether the legs give more than the concrete in each choice."""
    objections = [objection_to_strength(subject, each) for each in choices]
    for each, objection in zip(choices, objections, strict=True):
        if not objection:
            subject.findings += [new for new in each.bars.findings if new not in subject.findings]
        elif is_noted:
            note_not_counted(subject, each.bars.direction, objection, each.placing.where)
    return [not objection for objection in objections]


# --- Tension


def with_tension_legs(batch: Batch, modes: Modes, tension: Array, is_loaded: bool) -> Modes:
    """The breakouts in tension, each with the legs in its place if they hold it better.

    `tension` is by anchor, load case and embedment. It `is_loaded` unless it is a unit pattern.
    """
    counting = _counting(batch, "tension")
    if not (counting.any() and (served := of_owners(modes, counting))):
        return modes
    breakouts = Breakouts(served)
    groups = breakouts.joined(lambda table: np.asarray(table.group))
    demands = breakouts.own_demand()
    ratios = _ratios(breakouts)
    pulls = _pulls_in_tension(batch, breakouts, is_loaded)
    held = {}
    for choice, row in enumerate(breakouts.in_order.tolist()):
        owner = breakouts.owner.item(row)
        subject = batch.subjects[owner]
        members = groups[:, row]
        demand = demands[:, row]
        loads = tension[..., owner] * np.outer(members, demand > 0)
        if _is_hopeless(subject, pulls[owner], loads):
            continue
        serving = _Serving(subject, pulls[owner], members)
        if why := serving.without_legs(loads):
            if is_loaded and ratios[row] > _NOTED_RATIO:
                note_not_counted(subject, "tension", why)
            continue
        share = np.minimum(share_that_counts(demand, serving.if_even(loads)), 1.0)
        # For ductility each anchor's legs must outlast its steel, so the steel is divided alike.
        strengths = np.array(steel.tension_strengths(subject)) * members
        figures = {"steel_strength": share * serving.if_even(strengths[:, None])}
        held[row] = serving.held(choice, demand, share, **figures)
    return _in_place(batch, of_owners(modes, ~counting), breakouts, held, is_loaded)


def _pulls_in_tension(batch: Batch, breakouts: Breakouts, is_loaded: bool) -> dict[int, Pull]:
    """By owner, the pull of some breakouts. Its bars are listed if it is one to report."""
    pulls = {at: pull_in_tension(batch.subjects[at]) for at in set(breakouts.owner.tolist())}
    if is_loaded or not batch.rules.has_loads:
        for owner, pull in pulls.items():
            _list_bars(batch.subjects[owner], pull)
    return pulls


# --- Shear on the anchors


def with_shear_legs(batch: Batch, modes: Modes, shear: Array) -> Modes:
    """The breakouts in shear, with the legs in place of those towards each edge that they hold.

    `shear` is by axis, anchor, load case and embedment. A leg that crosses to an edge has no
    component along it, so the breakouts under a shear along an edge stay as they are.
    """
    counting = _counting(batch, "shear")
    if not (counting.any() and (served := of_owners(modes, counting))):
        return modes
    breakouts = Breakouts(served)
    loads = loads_at_edges(batch, breakouts, shear)
    ratios = _ratios(breakouts)
    held: dict[int, _Held] = {}
    is_listed = batch.rules.loads_shear or not batch.rules.has_loads
    greatest = np.zeros(batch.count)
    np.maximum.at(greatest, breakouts.owner, ratios * ~loads.parallel)
    for number in np.unique(loads.pull[~loads.parallel]).tolist():
        rows = np.flatnonzero(loads.pull == number)
        owner = breakouts.owner[rows[0]]
        subject = batch.subjects[owner]
        placing = loads.placings[loads.choice[rows[0]]]
        edge = edges_of(batch)[loads.edge.item(rows[0])]
        pull = pull_to_edge(subject, edge, placing.max_distance, placing.where)
        ratio = ratios[rows].max()
        is_noted = batch.rules.loads_shear and ratio > _NOTED_RATIO
        at_edge = dict(_held_at_edge(subject, pull, breakouts, loads, rows, is_noted))
        # Nobody asks why the bars do nothing for an edge that does not need them.
        if is_listed and (at_edge or is_noted or ratio >= greatest[owner] * (1 - SLACK)):
            _list_bars(subject, pull)
        held |= at_edge
    return _in_place(batch, of_owners(modes, ~counting), breakouts, held, batch.rules.loads_shear)


def _held_at_edge(
    subject: Subject,
    pull: Pull,
    breakouts: Breakouts,
    loads: EdgeLoads,
    rows: Indices,
    is_noted: bool,
) -> Iterator[tuple[int, _Held]]:
    """What the legs do for each of the breakouts towards one edge; nothing if they cannot."""
    number = loads.pull.item(rows[0])
    on_anchors = loads.on_anchors[..., number]
    # Each anchor's own shear must be carried, and so must all that a row is taken to have.
    ways = [on_anchors]
    for row, demand in zip(rows, take(breakouts.own_demand(), rows).T, strict=True):
        members = loads.group[:, row, None]
        weights = np.where((on_anchors * members).any(axis=0), on_anchors, 1.0) * members
        ways.append(weights / weights.sum(axis=0) * demand)
    every_way = np.hstack(ways)
    if _is_hopeless(subject, pull, every_way):
        return
    serving = _Serving(subject, pull, every_way.max(axis=1) > 0)
    if why := serving.without_legs(every_way):
        if is_noted:
            note_not_counted(subject, "shear", why, pull.where)
        return
    demand = loads.demand[:, number]
    if_even = serving.if_even(every_way).reshape(len(ways), -1).max(axis=0)
    share = np.minimum(share_that_counts(demand, if_even), 1.0)
    for row in rows.tolist():
        # For ductility each anchor's legs must outlast its steel, so the steel is divided alike.
        figures = {
            name: share * serving.if_even(loads.steel[..., number] * carriers[:, row, None])
            for name, carriers in loads.carriers.items()
        }
        yield row, serving.held(number, demand, share, **figures)


# --- Shear on lugs


def with_lug_legs(batch: Batch, modes: Modes) -> Modes:
    """The lugs' modes, with the legs in place of their breakouts where D.11.2 allows it."""
    if not modes or batch.edition.lugs != "confined-bearing":
        return modes
    counting = _counting(batch, "shear")
    served = of_owners([table for table in modes if table.check == "lug.breakout"], counting)
    if not served:
        return modes
    breakouts = Breakouts(served)
    others = where(modes, lambda table: ~counting[table.owner] | (table.check != "lug.breakout"))
    held = dict(_held_for_lugs(batch, breakouts))
    return _in_place(batch, others, breakouts, held, batch.rules.loads_shear)


def _held_for_lugs(batch: Batch, breakouts: Breakouts) -> Iterator[tuple[int, _Held]]:
    """What the legs do for each breakout of a lug, or of a plate's edge, that has any."""
    duty = duty_for_lugs(batch, breakouts)
    ratios = _ratios(breakouts)
    is_loaded = batch.rules.loads_shear
    modes = [table.mode(at) for table in breakouts.tables for at in range(len(table))]
    for row, mode in enumerate(modes):
        assert mode.lug_at_edge
        subject = batch.subjects[breakouts.owner.item(row)]
        choice = duty.choice.item(row)
        pull = pull_on_lug(subject, *mode.lug_at_edge, duty.placings[choice])
        if is_loaded or not batch.rules.has_loads:
            _list_bars(subject, pull)
        serving = _Serving(subject, pull, np.ones(1, dtype=bool))
        demand = duty.demand[:, row]
        if not (why := serving.without_legs(demand[None])):
            yield row, serving.held(choice, demand, np.ones(len(demand)))
        elif is_loaded and ratios[row] > _NOTED_RATIO:
            note_not_counted(subject, "shear", why, pull.where)
