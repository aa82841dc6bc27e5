"""The shear that anchor reinforcement carries at each edge, and where it must lie (RD.6.2.9)."""

from functools import partial
from typing import NamedTuple

import numpy as np

from bimcheck.codes import steel
from bimcheck.codes.bars import (
    WITHIN_C_A2,
    WITHIN_DEPTH,
    Placing,
)
from bimcheck.codes.batch import Batch
from bimcheck.codes.edge_tables import edges_of, surfaces_of
from bimcheck.codes.held_breakouts import Breakouts, share_that_counts
from bimcheck.codes.mode_table import ModeTable
from bimcheck.measure.bar_room import room_behind
from bimcheck.measure.edge_groups import AnchorSets
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Runs, distinct, flagged, take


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
        steel=np.where(its_shear.any(axis=0), strengths[:, None], 0.0),
        demand=demand,
        share=_share_in_shear(on_anchors, np.where(by_row, rank, np.minimum(rank, 0))),
        carriers={"steel_strength": carriers, "back_row_strength": left_alone},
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
    return share_that_counts(on_anchors.sum(axis=0), if_even)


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
            max_distance=min(WITHIN_DEPTH * c_a1, WITHIN_C_A2 * c_a2),
            room=partial(room_behind, subject.site, points, edges[row].direction),
        )
        placings.append(placing)
    return placings
