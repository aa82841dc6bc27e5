"""Breakouts that the legs of the modelled bars hold, with `reinforcement = "model"` (RD.4.2.1).

`legs.py` finds the legs that count. Here they take each breakout's place, as stated bars do.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimcheck.codes import steel
from bimcheck.codes.bars import Bars, Choice, Placing, note_not_counted, objection_to_strength
from bimcheck.codes.batch import Batch
from bimcheck.codes.edge_tables import edges_of
from bimcheck.codes.edition import Direction
from bimcheck.codes.groups import numbered
from bimcheck.codes.held_breakouts import Breakouts, Duty, bars_or_concrete
from bimcheck.codes.leg_pulls import pull_in_tension, pull_on_lug, pull_to_edge
from bimcheck.codes.leg_shares import greatest_stress
from bimcheck.codes.legs import Legs, Pull, legs_against, lengths_of
from bimcheck.codes.mode_table import Modes, of_owners, where
from bimcheck.codes.reinforcement import EdgeLoads, duty_for_lugs, loads_at_edges
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import NEGLIGIBLE_COMPONENT, TINY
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


def _weighed(subject: Subject, pull: Pull, is_shown: bool) -> Legs:
    """The legs against a pull. Their uses are recorded if the pull is one to report."""
    legs = legs_against(subject, pull)
    if is_shown and legs.uses and legs.uses[0] not in subject.bar_uses:
        subject.bar_uses.extend(legs.uses)
    return legs


class _Serving:
    """The legs that serve any of some anchors, or a lug."""

    def __init__(self, subject: Subject, pull: Pull, legs: Legs, members: Mask) -> None:
        serves, areas = legs.table(len(members))
        chosen = serves[members].any(axis=0)
        self._subject = subject
        self._pull = pull
        self._legs = [leg for leg, serving in zip(legs.counted, chosen, strict=True) if serving]
        self._serves = serves[:, chosen]
        self._areas = areas[chosen]
        self.area = float(self._areas.sum())
        self.is_served: Mask = self._serves.any(axis=1)

    def bars(self) -> Bars:
        """The legs as anchor reinforcement."""
        return Bars(self._pull.direction, self.area, lengths_of(self._subject, self._legs))

    def without_legs(self, loads: Array) -> str:
        """Why loads, by anchor and load case, cannot be carried; empty if they all have legs."""
        is_loaded = (loads > NEGLIGIBLE_COMPONENT * loads.max(axis=0)).any(axis=1)
        if not self.area:
            return "no leg of the modelled bars meets the rules"
        bare = tuple(np.flatnonzero(is_loaded & ~self.is_served).tolist())
        return f"no leg serves {numbered(bare)}" if bare else ""

    def if_even(self, loads: Array) -> Array:
        """By load case, what all the legs would carry at the stress of the most loaded."""
        loads = loads * self.is_served[:, None]
        return greatest_stress(loads, self._serves, self._areas) * self.area


def _share(total: Array, if_even: Array) -> Array:
    """By load case, the share of the legs' area that counts; 1 with no load."""
    return np.where(if_even > 0, np.minimum(total / np.maximum(if_even, TINY), 1.0), 1.0)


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
    rows = [held[position] for position in sorted(held)]
    _, first, choice = np.unique(
        [row.choice for row in rows], return_index=True, return_inverse=True
    )
    duty = Duty(
        choice=choice,
        placings=[rows[at].placing for at in first],
        pull=choice,
        demand=side_by_side([row.demand for row in rows]),
        share=side_by_side([row.share for row in rows]),
        figures={
            name: side_by_side([row.figures[name] for row in rows]) for name in rows[0].figures
        },
        clause="lug.breakout" if breakouts.tables[0].check == "lug.breakout" else "",
    )

    def which_count(subject: Subject, choices: Sequence[Choice]) -> list[bool]:
        objections = [objection_to_strength(subject, each) for each in choices]
        for each, objection in zip(choices, objections, strict=True):
            if objection and is_noted:
                note_not_counted(subject, each.bars.direction, objection, each.placing.where)
        return [not objection for objection in objections]

    served = Breakouts(where(breakouts.tables, lambda table: is_held[flags[table]]))
    chosen = bars_or_concrete(batch, [rows[at].bars for at in first], served, duty, which_count)
    after_others = max((int(table.order.max()) + 1 for table in modes), default=0)
    return modes + [replace(table, order=table.order + after_others) for table in chosen]


def _placing(pull: Pull) -> Placing:
    """A placing that only names its breakout, as the legs were measured where they lie."""
    return Placing(where=pull.where, depth=0.0, max_distance=0.0, room=lambda: np.inf)


# --- Tension


def with_tension_legs(batch: Batch, modes: Modes, tension: Array, is_loaded: bool) -> Modes:
    """The breakouts in tension, each with the legs in its place if they hold it better.

    `tension` is by anchor, load case and embedment. It `is_loaded` unless it is a unit pattern.
    """
    counting = _counting(batch, "tension")
    if not (counting.any() and (served := of_owners(modes, counting))):
        return modes
    breakouts = Breakouts(served)
    groups = breakouts.joined(lambda table: table.group)
    demands = breakouts.own_demand()
    ratios = _ratios(breakouts)
    is_shown = is_loaded or not batch.rules.has_loads
    held = {}
    for choice, row in enumerate(breakouts.in_order.tolist()):
        owner = breakouts.owner.item(row)
        subject = batch.subjects[owner]
        pull = pull_in_tension(subject)
        members = groups[:, row]
        demand = demands[:, row]
        serving = _Serving(subject, pull, _weighed(subject, pull, is_shown), members)
        loads = tension[..., owner] * np.outer(members, demand > 0)
        if why := serving.without_legs(loads):
            if is_loaded and ratios[row] > _NOTED_RATIO:
                note_not_counted(subject, "tension", why)
            continue
        share = _share(demand, serving.if_even(loads))
        # For ductility each anchor's legs must outlast its steel, so the steel is divided alike.
        strengths = np.array(steel.tension_strengths(subject)) * members
        figures = {"steel_strength": share * serving.if_even(strengths[:, None])}
        held[row] = _Held(choice, serving.bars(), _placing(pull), demand, share, figures)
    return _in_place(batch, of_owners(modes, ~counting), breakouts, held, is_loaded)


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
    for number in np.unique(loads.pull[~loads.parallel]).tolist():
        rows = np.flatnonzero(loads.pull == number)
        is_noted = batch.rules.loads_shear and ratios[rows].max() > _NOTED_RATIO
        held.update(_held_at_edge(batch, breakouts, loads, rows, is_noted))
    return _in_place(batch, of_owners(modes, ~counting), breakouts, held, batch.rules.loads_shear)


def _held_at_edge(
    batch: Batch, breakouts: Breakouts, loads: EdgeLoads, rows: Indices, is_noted: bool
) -> Iterator[tuple[int, _Held]]:
    """What the legs do for each of the breakouts towards one edge; nothing if they cannot."""
    first = rows.item(0)
    number = loads.pull.item(first)
    subject = batch.subjects[breakouts.owner.item(first)]
    edge = edges_of(batch)[loads.edge.item(first)]
    pull = pull_to_edge(subject, edge, loads.placings[loads.choice[first]])
    legs = _weighed(subject, pull, batch.rules.loads_shear or not batch.rules.has_loads)
    on_anchors = loads.on_anchors[..., number]
    # Each anchor's own shear must be carried, and so must all that a row is taken to have.
    ways = [on_anchors]
    for row, demand in zip(rows, take(breakouts.own_demand(), rows).T, strict=True):
        members = loads.group[:, row, None]
        weights = np.where((on_anchors * members).any(axis=0), on_anchors, 1.0) * members
        ways.append(weights / weights.sum(axis=0) * demand)
    every_way = np.hstack(ways)
    serving = _Serving(subject, pull, legs, every_way.any(axis=1))
    if why := serving.without_legs(every_way):
        if is_noted:
            note_not_counted(subject, "shear", why, pull.where)
        return
    demand = loads.demand[:, number]
    share = _share(demand, serving.if_even(every_way).reshape(len(ways), -1).max(axis=0))
    bars = serving.bars()
    for row in rows.tolist():
        # For ductility each anchor's legs must outlast its steel, so the steel is divided alike.
        figures = {
            name: share * serving.if_even(loads.steel[..., number] * carriers[:, row, None])
            for name, carriers in loads.carriers.items()
        }
        yield row, _Held(number, bars, _placing(pull), demand, share, figures)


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
    duty = duty_for_lugs(batch, breakouts)
    ratios = _ratios(breakouts)
    places = [
        table.lug_at_edge and table.lug_at_edge[at] for table in served for at in range(len(table))
    ]
    is_loaded = batch.rules.loads_shear
    held = {}
    for row, place in enumerate(places):
        assert place
        subject = batch.subjects[breakouts.owner.item(row)]
        choice = duty.choice.item(row)
        pull = pull_on_lug(subject, *place, duty.placings[choice])
        legs = _weighed(subject, pull, is_loaded or not batch.rules.has_loads)
        serving = _Serving(subject, pull, legs, np.ones(1, dtype=bool))
        demand = duty.demand[:, row]
        if not (why := serving.without_legs(demand[None])):
            held[row] = _Held(
                choice, serving.bars(), _placing(pull), demand, np.ones(len(demand)), {}
            )
        elif is_loaded and ratios[row] > _NOTED_RATIO:
            note_not_counted(subject, "shear", why, pull.where)
    others = where(modes, lambda table: ~counting[table.owner] | (table.check != "lug.breakout"))
    return _in_place(batch, others, breakouts, held, is_loaded)
