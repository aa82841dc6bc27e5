"""Anchor reinforcement in place of breakout (RD.4.2.1, D.11.2; ACI 318-08 D.5.2.9 and D.6.2.9).

The stated area is taken as spread evenly among the anchors. The bars at the most loaded anchor
yield first, so under an uneven load only a share of the area counts. `bars.py` decides whether the
bars or the concrete are checked.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from bimcheck.codes import steel
from bimcheck.codes.bars import Bars, Placing, note_not_counted, stated_bars
from bimcheck.codes.batch import Batch
from bimcheck.codes.edge_tables import edges_of, surfaces_of
from bimcheck.codes.held_breakouts import Breakouts, Duty, bars_or_concrete
from bimcheck.codes.mode_table import Modes, ModeTable, of_owners, where
from bimcheck.codes.shared_edge_loads import LUG_SPREAD
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING, TINY
from bimcheck.loads.forces import Forces
from bimcheck.measure.bar_room import depths_for_bars, room_behind
from bimcheck.measure.edge_groups import AnchorSets
from bimcheck.model import Array, Indices, Mask, Point
from bimcheck.support.columns import Runs, distinct, flagged, side_by_side, take

# ACI 318-08 RD.5.2.9 and RD.6.2.9: how far bars may lie from an anchor, in hef, c_a1 and c_a2.
_WITHIN_HEF = 0.5
_WITHIN_C_A1 = 0.5
_WITHIN_C_A2 = 0.3
# A force under this share of the greatest in its load case is rounding.
_NEGLIGIBLE_FORCE = 1e-3


def _share(total: Array, if_even: Array) -> Array:
    """By load case, a load over what it would be with every anchor at the peak; 1 with no load."""
    return np.where(total > 0, total / np.maximum(if_even, TINY), 1.0)


def _bars_by_owner(batch: Batch, bars_of: Callable[[Subject], Bars | None]) -> dict[int, Bars]:
    """The bars of those embedments that have some which can be counted."""
    found = enumerate(map(bars_of, batch.subjects))
    return {owner: bars for owner, bars in found if bars}


def _having(batch: Batch, bars: dict[int, Bars]) -> Mask:
    """For each embedment, whether it has some of the bars."""
    return np.array([owner in bars for owner in range(batch.count)])


def _without_any(bars: dict[int, Bars], breakouts: Modes) -> list[int]:
    """The embedments that have bars, but none of the breakouts."""
    owners = {owner for table in breakouts for owner in table.owner.tolist()}
    return [owner for owner in bars if owner not in owners]


def _stated_or_concrete(
    batch: Batch, bars: dict[int, Bars], breakouts: Breakouts, duty: Duty
) -> Modes:
    """`bars_or_concrete` where all the choices of an embedment have the same bars."""
    by_choice = [bars[owner] for owner in duty.owners(breakouts)]
    return bars_or_concrete(batch, by_choice, breakouts, duty)


# --- Tension


def with_tension_bars(batch: Batch, modes: Modes, tension: Array) -> Modes:
    """The breakouts in tension, or the bars in their place (RD.4.2.1; ACI 318-08 D.5.2.9).

    `tension` is by anchor, load case and embedment, and is never negative.
    """
    bars = _bars_by_owner(batch, partial(stated_bars, direction="tension"))
    if not bars:
        return modes
    has_bars = _having(batch, bars)
    if not (served := of_owners(modes, has_bars)):
        return modes
    breakouts = Breakouts(served)
    owners, choice = np.unique(breakouts.owner, return_inverse=True)
    subjects = [batch.subjects[owner] for owner in owners.tolist()]
    placings = list(map(_placing_in_tension, subjects))
    peaks = [
        _peak_on_bars(subject, bars[owner], placing, tension[..., owner].T)
        for owner, subject, placing in zip(owners.tolist(), subjects, placings, strict=True)
    ]
    count = batch.rules.anchor_count
    total = take(tension, owners).sum(axis=0)
    share = _share(total, count * side_by_side(peaks))
    # For ductility each anchor's bars must outlast its steel, so the steel takes the same share.
    strongest = np.array([max(steel.tension_strengths(subject)) for subject in subjects])
    duty = Duty(
        choice=choice,
        placings=placings,
        pull=choice,
        demand=take(total, choice),
        share=take(share, choice),
        figures={"steel_strength": take(share * count * strongest, choice)},
    )
    return of_owners(modes, ~has_bars) + _stated_or_concrete(batch, bars, breakouts, duty)


def _placing_in_tension(subject: Subject) -> Placing:
    def room() -> float:
        depths = zip(depths_for_bars(subject.site), subject.anchors, strict=True)
        return min(depth - anchor.hef for depth, anchor in depths)

    hef = subject.weakest(subject.everyone).hef
    return Placing(where="", depth=hef, max_distance=_WITHIN_HEF * hef, room=room)


def _peak_on_bars(subject: Subject, bars: Bars, placing: Placing, tension: Array) -> Array:
    """By load case, the greatest tension on the bars of any one anchor.

    An anchor may share its tension evenly with the bars of other anchors, if those are sure to be
    near enough to it, and developed inside its own breakout, on whichever side they lie.
    """
    settings = subject.settings
    developed_within = placing.spread * (placing.depth - settings.cover - bars.lengths.inside)
    reach = min(placing.max_distance, developed_within) - (settings.reinforcement_distance or 0.0)
    spacings = np.linalg.norm(subject.points[:, None] - subject.points, axis=2)
    # By anchor, and by the anchor whose bars it loads.
    is_served = spacings <= max(reach, 0.0) + ROUNDING
    shared = tension @ (is_served / is_served.sum(axis=1, keepdims=True))
    return np.asarray(np.minimum(tension.max(axis=1), shared.max(axis=1)))


# --- Shear on the anchors


def with_shear_bars(batch: Batch, modes: Modes, shear: Array) -> Modes:
    """The breakouts in shear, or at each edge the bars (RD.4.2.1; ACI 318-08 D.6.2.9).

    `shear` is by axis, anchor, load case and embedment. The stated area serves all the shear at
    one edge.
    """
    bars = _bars_by_owner(batch, partial(stated_bars, direction="shear"))
    if not bars:
        return modes
    if not batch.rules.has_lugs:
        why = "the shear loads no edge, so there is no breakout"
        for owner in _without_any(bars, modes):
            note_not_counted(batch.subjects[owner], "shear", why)
    has_bars = _having(batch, bars)
    if not (served := of_owners(modes, has_bars)):
        return modes
    breakouts = Breakouts(served)
    duty = _duty_at_edges(loads_at_edges(batch, breakouts, shear))
    return of_owners(modes, ~has_bars) + _stated_or_concrete(batch, bars, breakouts, duty)


def unless_held(batch: Batch, front_rows: Modes, breakouts: Modes) -> Modes:
    """The front rows that are left: reinforcement that carries an edge holds its front rows too.

    Modelled legs hold only the shear towards an edge, and leave that along it to the concrete.
    """
    held = [table for table in breakouts if table.material == "reinforcement"]
    if not (held and front_rows):
        return front_rows
    edges = edges_of(batch)
    is_stated = batch.column(lambda subject: bool(subject.settings.shear_reinforcement))
    # By whether the shear is along the edge, and by edge.
    is_free = np.ones((2, len(edges)), dtype=bool)
    for table in held:
        is_free[0, _pull_of(batch, table)[1]] = False
    is_free[1] = is_free[0] | ~is_stated[edges.owner]
    return where(front_rows, lambda table: is_free[_pull_of(batch, table)])


def _pull_of(batch: Batch, breakouts: ModeTable) -> tuple[Indices, Indices]:
    """For each breakout, 1 if its shear is along the edge or else 0, and its row in the edges."""
    surfaces, rows = surfaces_of(batch, breakouts)
    return surfaces.parallel[rows].astype(np.intp), surfaces.edge[rows]


class EdgeLoads(NamedTuple):
    """The shear that bars at some edges would carry. A pull is towards one edge, or along it."""

    # By breakout: its row in the batch's edges, its anchors, and the fields of `Duty`.
    edge: Indices
    parallel: Mask
    group: Mask
    choice: Indices
    pull: Indices
    placings: list[Placing]
    # By anchor, load case and pull: the shear, and the steel's strength where there is any.
    on_anchors: Array
    steel: Array
    # By load case and pull: the whole shear, and the share of a stated area that counts.
    demand: Array
    share: Array
    # For each strength of steel in `ModeTable`, the anchors that make it up, by breakout.
    carriers: dict[str, Mask]


def loads_at_edges(batch: Batch, breakouts: Breakouts, shear: Array) -> EdgeLoads:
    """Each edge is a choice. Its bars have one pull towards it, and one along it."""
    edges = edges_of(batch)
    found = [surfaces_of(batch, table) for table in breakouts.tables]
    edge = np.concatenate([surfaces.edge[rows] for surfaces, rows in found])
    parallel = np.concatenate([surfaces.parallel[rows] for surfaces, rows in found])
    group = np.hstack([take(surfaces.group, rows) for surfaces, rows in found])
    choice = np.empty_like(edge)
    choice[breakouts.in_order] = distinct(edge[breakouts.in_order]).number
    _, first, pull = np.unique(2 * choice + parallel, return_index=True, return_inverse=True)

    # These are by pull.
    owner = breakouts.owner[first]
    rank = take(edges.rank, edge[first])
    its_shear = take(shear, owner)
    senses = _components(batch, its_shear, edge[first], parallel[first]) * (rank >= 0)[:, None]
    # The same bars pass all the rows, so they carry the shear of every anchor that loads the edge.
    demand = senses.sum(axis=1).max(axis=0)
    np.maximum.at(demand.T, pull, breakouts.own_demand().T)
    # Where the shear differs from row to row by its nature, only its spread along each row counts.
    by_row = parallel[first] | (batch.rules.shear_row == "back")
    on_anchors = senses.sum(axis=0)
    strengths = take(batch.column(steel.shear_strengths), owner)

    carriers = take(rank == 0 if batch.rules.shear_row == "front" else rank >= 0, pull)
    back_row = breakouts.joined(partial(_back_row, batch))
    left_alone = np.where(back_row.any(axis=0), back_row, carriers)
    return EdgeLoads(
        edge=edge,
        parallel=parallel,
        group=group,
        choice=choice,
        pull=pull,
        placings=_placings_at_edges(batch, AnchorSets(edges, edge, group), choice),
        on_anchors=on_anchors,
        steel=its_shear.any(axis=0) * strengths[:, None],
        demand=demand,
        share=_share_in_shear(on_anchors, np.where(by_row, rank, np.minimum(rank, 0))),
        carriers={"steel_strength": carriers, "back_row_strength": left_alone},
    )


def _duty_at_edges(loads: EdgeLoads) -> Duty:
    """What stated bars must do at each edge."""
    # For ductility each anchor's bars must outlast its steel, so the steel takes the same share.
    held_steel = take(loads.steel * loads.share, loads.pull)
    return Duty(
        choice=loads.choice,
        placings=loads.placings,
        pull=loads.pull,
        demand=take(loads.demand, loads.pull),
        share=take(loads.share, loads.pull),
        figures={
            name: (held_steel * carriers[:, None]).sum(axis=0)
            for name, carriers in loads.carriers.items()
        },
    )


def _back_row(batch: Batch, table: ModeTable) -> Mask:
    if table.back_row is None:
        return np.zeros((batch.rules.anchor_count, len(table)), dtype=bool)
    return table.back_row


def _components(batch: Batch, shear: Array, edge: Indices, parallel: Mask) -> Array:
    """By sense, anchor, load case and pull: the shear towards an edge, or both ways along it."""
    edges = edges_of(batch)
    x, y = np.where(parallel, take(edges.along, edge), take(edges.direction, edge))
    forward = shear[0] * x + shear[1] * y
    return np.maximum([forward, -forward * parallel], 0)


def _share_in_shear(on_anchors: Array, sets: Indices) -> Array:
    """By load case and pull, the share of the bars that counts, from the spread within each set.

    `on_anchors` is by anchor, load case and pull. `sets` numbers each anchor's set, or is -1.
    """
    if_even = np.zeros(on_anchors.shape[1:])
    for number in range(sets.max() + 1):
        members = sets == number
        if_even += (on_anchors * members[:, None]).max(axis=0) * members.sum(axis=0)
    return _share(on_anchors.sum(axis=0), if_even)


def _placings_at_edges(batch: Batch, groups: AnchorSets, choice: Indices) -> list[Placing]:
    """The bars must be developed inside the nearest breakout, and beyond the farthest."""
    edges = groups.edges
    rows = np.argsort(choice, kind="stable")
    by_choice = Runs(choice[rows], choice.max() + 1)
    edge = groups.edge[rows[by_choice.starts]].tolist()
    fronts = np.array([edges[each].front_distance() for each in edge])
    flanks = groups.flanks(batch.points, rows)._replace(c_a1=np.tile(fronts[choice[rows]], 2))
    sides = by_choice.least(edges.boundaries.side_distances(flanks).reshape(2, -1).min(axis=0))
    anchors = by_choice.any(take(groups.flags, rows))
    placings = []
    for at, (row, c_a1, c_a2) in enumerate(zip(edge, fronts.tolist(), sides.tolist(), strict=True)):
        subject = batch.subjects[edges.owner.item(row)]
        points = [subject.site.points[anchor] for anchor in flagged(anchors, at)]
        placing = Placing(
            where=f" at the edge {subject.units.show(c_a1)} away",
            depth=c_a1,
            max_distance=min(_WITHIN_C_A1 * c_a1, _WITHIN_C_A2 * c_a2),
            room=partial(room_behind, subject.site, points, edges[row].direction),
        )
        placings.append(placing)
    return placings


# --- Shear on lugs


def with_lug_bars(batch: Batch, modes: Modes) -> Modes:
    """The lugs' modes, with the shear bars in place of their breakouts where D.11.2 allows it."""
    candidates = [table for table in modes if table.check == "lug.breakout"]
    bars = _lug_bars_by_owner(batch, candidates)
    if not bars:
        return modes
    why = "the lug loads no edge, so there is no breakout"
    for owner in _without_any(bars, candidates):
        note_not_counted(batch.subjects[owner], "shear", why, " for the lug")
    has_bars = _having(batch, bars)
    if not (served := of_owners(candidates, has_bars)):
        return modes
    breakouts = Breakouts(served)
    chosen = _stated_or_concrete(batch, bars, breakouts, duty_for_lugs(batch, breakouts))
    others = where(modes, lambda table: ~has_bars[table.owner] | (table not in candidates))
    after_others = max(int(table.order.max()) + 1 for table in modes)
    return others + [replace(table, order=table.order + after_others) for table in chosen]


def _lug_bars_by_owner(batch: Batch, breakouts: Modes) -> dict[int, Bars]:
    """The bars of the embedments that have lugs, or some of the breakouts of a plate's edge."""
    bears = np.full(batch.count, batch.rules.has_lugs)
    for table in breakouts:
        bears[table.owner] = True
    stated = {at: _bars_for_lugs(batch.subjects[at]) for at in np.flatnonzero(bears).tolist()}
    return {owner: bars for owner, bars in stated.items() if bars}


def _bars_for_lugs(subject: Subject) -> Bars | None:
    """The shear bars; None if there are none, or with a note if the edition lacks D.11.2."""
    if subject.edition.lugs == "confined-bearing":
        return stated_bars(subject, "shear")
    if subject.settings.shear_reinforcement:
        subject.note(
            "not-in-edition",
            f"{subject.edition.title} has no anchor reinforcement for a lug, so "
            "shear_reinforcement was not used for the lug's breakout.",
        )
    return None


def duty_for_lugs(batch: Batch, breakouts: Breakouts) -> Duty:
    """Bars that carry the whole shear past each breakout of a lug or of a plate's edge (D.11.2).

    The code sets no limit on their distance, so that for anchors is taken.
    """
    demand = breakouts.own_demand()
    is_loaded = breakouts.joined(lambda table: table.demand > 0)
    distances = breakouts.joined(lambda table: np.atleast_2d(table.calc["c_a1"]).min(axis=0))
    placings = []
    for row in breakouts.in_order.tolist():
        owner = breakouts.owner.item(row)
        subject = batch.subjects[owner]
        resultant = _resultant(subject, batch.forces[owner])
        demand[:, row] = np.maximum(demand[:, row], np.linalg.norm(resultant, axis=1))
        c_a1 = distances.item(row)
        placing = Placing(
            where=f" for bearing {subject.units.show(c_a1)} from an edge",
            depth=c_a1,
            max_distance=_WITHIN_C_A1 * c_a1,
            room=partial(_room_behind_bearing, subject, resultant[is_loaded[:, row]]),
            spread=LUG_SPREAD,
        )
        placings.append(placing)
    choice = np.argsort(breakouts.in_order)
    return Duty(
        choice=choice,
        placings=placings,
        pull=choice,
        demand=demand,
        share=np.ones(len(choice)),
        clause="lug.breakout",
    )


def _resultant(subject: Subject, forces: Forces) -> Array:
    """By load case and axis, the shear on the anchors and the lugs together."""
    resultant: Array = forces.shear.sum(axis=1)
    for lug, shear in zip(subject.lugs, forces.lug_shear.T, strict=True):
        resultant = resultant + np.outer(shear, lug.normal)
    return resultant


def _room_behind_bearing(subject: Subject, resultants: Array) -> float:
    """The least concrete behind the lugs, or with none the anchors, against some shears."""
    bearings: list[tuple[Sequence[Point], Point]] = []
    for lug in subject.lugs:
        x, y = lug.normal
        bearings += [([lug.centre], (x, y)), ([lug.centre], (-x, -y))]
    if not bearings:
        bearings = [(subject.site.points, edge.direction) for edge in subject.site.edges]
    least = _NEGLIGIBLE_FORCE * np.linalg.norm(resultants, axis=1)
    rooms = [
        room_behind(subject.site, points, direction)
        for points, direction in bearings
        if (resultants @ direction > least).any()
    ]
    return min(rooms, default=np.inf)
