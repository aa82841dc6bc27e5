"""The neighbours that stand at some edges, and their rows, lugs and rims there (RD.6.2.1).

None of this depends on the load. `shared_edge_loads.py` gives the shear that each row brings.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.codes import shear_friction
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.neighbour_table import NeighbourTable, Placement, neighbours_of
from bimcheck.codes.shared_edge_loads import LUG_SPREAD, Stances
from bimcheck.codes.subject import LoadedNeighbour, Subject
from bimcheck.codes.tolerances import LENGTH_NOISE, NEGLIGIBLE_COMPONENT
from bimcheck.detect.plate_steel import Lug
from bimcheck.measure.anchor_rows import (
    AnchorRows,
    Bearing,
    Extents,
    distances_by_rank,
    nearest_at_side,
    offsets,
    rows_facing,
)
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.edges import Edge, reach_to_edge
from bimcheck.measure.lug_edges import LEAST_PLATE_COVER
from bimcheck.measure.outline import nearest_on, sees
from bimcheck.measure.side_distances import Boundaries
from bimcheck.measure.surface_table import ranks_of
from bimcheck.measure.tolerances import SHORT_OF_SURFACE
from bimcheck.model import Array, Indices, Mask, Ring
from bimcheck.support.columns import Runs, Table, distinct, take


class CheckedEdges(NamedTuple):
    """A table of edges at which the embedments of a batch are checked."""

    edges: Table[Edge]
    owner: Indices
    # By field of `Side` and edge.
    side: Array
    # The stretch that holds every breakout that is checked there.
    extents: Extents
    # Whether it is too far from the anchors to be shared with any but their own group (D.1).
    is_far: Mask
    # Whether the first row of the embedment's own bolts takes all their shear.
    has_close_rows: Mask
    # Whether it is the rim of a plate that breaks it out.
    is_at_rim: Mask


class NeighboursAtEdges(NamedTuple):
    """A table with a row for each edge and each neighbour there, and a table of their rows."""

    # Each edge's neighbours.
    by_edge: Runs
    # A row of the batch's `NeighbourTable`.
    pair: Indices
    # A position in `stances`.
    stance: Indices
    stances: Stances
    extents: Extents
    # Of the rows of anchors: how many there are, and their distances by rank and neighbour.
    row_count: Indices
    distances: Array

    # Each neighbour's rows of anchors, nearest first, and then its lugs or its rim.
    by_neighbour: Runs
    rows: AnchorRows
    # The forces that each row holds, by force and row. `shared_edge_loads.py` numbers them.
    held: Mask


class _Standing(NamedTuple):
    """Edges, each with a neighbour that stands at it."""

    edge: Indices
    pair: Indices
    placement: Placement
    # Of the neighbour's anchors, by anchor and row: along the edge, and from it. Else NaN.
    place: Array
    distance: Array
    extents: Extents


def has_close_rows(rule_applies: Mask | bool, distances: Array) -> Mask:
    """Whether the first of some rows of bolts takes all their shear (ACI 318-11 D.6.2.1).

    `distances` is by rank and list of rows.
    """
    return np.asarray(rule_applies & (distances[1] < 2 * distances[0] - LENGTH_NOISE))


def lug_bearing(subject: Subject, lug: Lug, places: Sequence[float], distance: float) -> Bearing:
    """A lug of `subject` whose corners are at these places along an edge."""
    depth = lug.depth - subject.inset
    spread = LUG_SPREAD
    if subject.edition.lugs != "confined-bearing":
        depth = min(depth, 2 * lug.thickness)
        spread = CONE_SPREAD
    return Bearing(min(places), max(places), distance, spread=spread, depth=depth)


def rim_bearing(subject: Subject, places: Sequence[float], distance: float) -> Bearing:
    """The rim of the inset plate of `subject`, whose corners are at these places along an edge."""
    return Bearing(min(places), max(places), distance, spread=LUG_SPREAD, depth=subject.inset)


def neighbours_at(batch: Batch, edges: CheckedEdges) -> NeighboursAtEdges | None:
    """The neighbours at each edge, on this face or on the far one; None if there are none."""
    neighbours = neighbours_of(batch)
    standing = _standing(batch, edges)
    if not len(standing.edge):
        return None
    dx, dy = take(edges.side[2:4], standing.edge)
    turn = standing.placement.turn
    directions = np.array([turn[:, 0] * dy - turn[:, 1] * dx, turn[:, 0] * dx + turn[:, 1] * dy])
    stances, stance = Stances.of(neighbours.other[standing.pair], directions)

    bearings, without_rows = _bearings(batch, edges, standing)
    rank = take(_ranks(neighbours, stances, len(standing.place)), stance)
    rank[:, without_rows] = -1
    distances = distances_by_rank(standing.distance, rank)
    row_count = rank.max(axis=0) + 1
    at, its_rank = np.nonzero(np.arange(len(distances)) < row_count[:, None])
    ranks = take(rank, at)
    rows = AnchorRows.of_anchors(
        take(standing.place, at), ranks == its_rank, distances[its_rank, at]
    )
    # A row holds its own shear and that of the rows in front, or as a close first row, all.
    holds_all = _are_close(batch, edges, standing, distances)[at] & (its_rank == 0)
    held = (ranks >= 0) & ((ranks <= its_rank) | holds_all)

    if bearings:
        their_neighbours, forces, shapes = zip(*bearings, strict=True)
        at = np.concatenate([at, their_neighbours])
        held = np.pad(held, ((0, max(max(forces) + 1 - len(held), 0)), (0, len(bearings))))
        held[forces, np.arange(-len(bearings), 0)] = True
        order = np.argsort(at, kind="stable")
        at = at[order]
        rows = rows.followed_by(shapes).take(order)
        held = take(held, order)
    return NeighboursAtEdges(
        by_edge=Runs(standing.edge, len(edges.owner)),
        pair=standing.pair,
        stance=stance,
        stances=stances,
        extents=standing.extents,
        row_count=row_count,
        distances=distances,
        by_neighbour=Runs(at, len(standing.pair)),
        rows=rows,
        held=held,
    )


def _standing(batch: Batch, edges: CheckedEdges) -> _Standing:
    """The neighbours that share each edge. One within 3 hef does, however far the edge is."""
    neighbours = neighbours_of(batch)
    edge, pair, nearest = _at_sides(neighbours, edges)
    side = take(edges.side, edge)
    placement = neighbours.placement(pair)
    points = neighbours.points(pair, placement)
    place = points[0] * side[2] + points[1] * side[3]
    _, distance = offsets(side, points)
    # A lug or a rim may lie anywhere about the anchors.
    bears = _may_bear(batch)[neighbours.other[pair]]
    its_reach = np.where(bears, np.inf, CONE_SPREAD * np.fmax.reduce(distance))
    extents = Extents(np.fmin.reduce(place), np.fmax.reduce(place), its_reach)

    kept = np.flatnonzero(edges.extents.take(edge).may_meet(extents))
    kept = kept[_are_seen(batch, edges, edge[kept], take(nearest, kept))]
    return _Standing(
        edge=edge[kept],
        pair=pair[kept],
        placement=placement.take(kept),
        place=take(place, kept),
        distance=take(distance, kept),
        extents=extents.take(kept),
    )


def _at_sides(neighbours: NeighbourTable, edges: CheckedEdges) -> tuple[Indices, Indices, Array]:
    """Edges, each with a pair whose neighbour is within reach of it, and its nearest anchor."""
    # A neighbour's sizes are the same beside every embedment, so any one pair gives them.
    sizes = np.zeros((2, len(neighbours.others)))
    sizes[:, neighbours.other] = neighbours.hef, neighbours.diameter
    reach = np.array(list(map(reach_to_edge, *sizes.tolist())))[neighbours.other]
    reach[neighbours.is_in_group & ~neighbours.is_opposite] = np.inf
    has_group = neighbours.by_owner.any(np.isinf(reach))
    shared = np.flatnonzero(~edges.is_far | has_group[edges.owner])
    at, pair = neighbours.by_owner.rows_of(edges.owner[shared])
    edge = shared[at]
    # No anchor is nearer to the side's line than the first, less the size of their bounds.
    _, inside = offsets(take(edges.side[:4], edge), neighbours.first_modelled_points(pair))
    width, height = neighbours.bounds[2:] - neighbours.bounds[:2]
    may_reach = (inside > 0) & (inside <= (reach + width + height + LENGTH_NOISE)[pair])
    kept = np.flatnonzero(may_reach & (~edges.is_far[edge] | np.isinf(reach)[pair]))
    edge = edge[kept]
    pair = pair[kept]

    points = neighbours.modelled_points(pair)
    is_at_side, nearest = nearest_at_side(take(edges.side, edge), points, reach[pair])
    kept = np.flatnonzero(is_at_side)
    return edge[kept], pair[kept], points[:, nearest[kept], kept]


def _are_seen(batch: Batch, edges: CheckedEdges, edge: Indices, points: Array) -> Mask:
    """Whether each of some edges is in sight from a point inside it."""
    owner = edges.owner[edge]
    first, site = distinct(owner)
    sides = [batch.subjects[at].site.all_sides for at in owner[first].tolist()]
    ahead = nearest_on(take(edges.side, edge), points) - points
    distance = np.hypot(*ahead)
    is_seen = Boundaries(sides).rays(site, points, ahead / distance) > distance - SHORT_OF_SURFACE
    # Few are hidden straight ahead, and those may yet be seen at a slant.
    for at in np.flatnonzero(~is_seen).tolist():
        x, y = points[:, at].tolist()
        is_seen[at] = sees(sides[site[at]], (x, y), edges.edges[edge.item(at)].side)
    return np.asarray(is_seen)


# --- Rows of anchors


def _ranks(neighbours: NeighbourTable, stances: Stances, anchor_count: int) -> Indices:
    """By anchor and stance, the position of the anchor's row from the edge; -1 for none.

    The rows are those that the neighbour's own checks have at its edge in that direction.
    """
    subjects = [neighbours.others[other].subject for other in stances.other.tolist()]
    layouts = [
        rows_facing(subject.site.edges, x, y) or (subject.everyone,)
        for subject, x, y in zip(subjects, *stances.directions[0].tolist(), strict=True)
    ]
    rank = ranks_of(layouts, anchor_count)
    # With `shear_row`, one row has all the shear.
    shear_row = np.array([subject.settings.shear_row for subject in subjects])
    only_rank = np.where(shear_row == "back", rank.max(axis=0), 0)
    return np.where(shear_row == "all", rank, np.where(rank == only_rank, 0, -1))


def _are_close(batch: Batch, edges: CheckedEdges, standing: _Standing, distances: Array) -> Mask:
    """Whether a neighbour's first row takes all its shear (ACI 318-11 D.6.2.1).

    As one group, a close second row in either embedment would put all the shear on the front.
    """
    if not batch.edition.close_rows_share_nothing:
        return np.zeros(len(standing.pair), dtype=bool)
    neighbours = neighbours_of(batch)
    is_welded = [all(each.welded for each in other.subject.alike) for other in neighbours.others]
    is_bolted = ~np.array(is_welded)[neighbours.other[standing.pair]]
    in_either = has_close_rows(True, distances) | edges.has_close_rows[standing.edge]
    return np.asarray(is_bolted & in_either)


# --- Lugs and rims


@per_batch
def _may_bear(batch: Batch) -> Mask:
    """For each neighbour of a batch, whether it has a lug, or a rim that bears."""
    subjects = [other.subject for other in neighbours_of(batch).others]
    return np.array([bool(each.lugs) or shear_friction.is_used(each) for each in subjects])


def _bearings(
    batch: Batch, edges: CheckedEdges, standing: _Standing
) -> tuple[list[tuple[int, int, Bearing]], list[int]]:
    """Lugs and rims, each after its row of `standing` and its force, and the rows that they fill.

    In those, they have all the neighbour's shear, and its anchors have none.
    """
    neighbours = neighbours_of(batch)
    others = neighbours.other[standing.pair]
    found = []
    without_rows = []
    for at in np.flatnonzero(_may_bear(batch)[others]).tolist():
        edge = standing.edge.item(at)
        subject = batch.subjects[edges.owner.item(edge)]
        other = neighbours.others[others.item(at)]
        its = other.subject
        if edges.is_at_rim[edge] and shear_friction.is_used(its):
            # Rim meets rim (RD.11.1). It has the whole shear, which must not count twice.
            places, distance = _outline_at(subject, its, its.plate[0], edges.edges[edge])
            rim = rim_bearing(its, places, max(distance, LEAST_PLATE_COVER))
            found.append((at, len(its.anchors) + len(its.lugs), rim))
            without_rows.append(at)
        elif lugs := list(_lugs_at(subject, other, edges.edges[edge])):
            found += [(at, len(its.anchors) + index, lug) for index, lug in lugs]
            # Without loads, a lug that faces the edge is taken to have all the shear.
            if other.forces is None:
                without_rows.append(at)
    return found, without_rows


def _lugs_at(subject: Subject, other: LoadedNeighbour, edge: Edge) -> Iterator[tuple[int, Bearing]]:
    """A neighbour's lugs, each after its index. Without loads, only those that face the edge."""
    its = other.subject
    for index, lug in enumerate(its.lugs):
        if other.forces is None:
            normal = lug.normal @ subject.site.turn_from(its.site)
            if abs(normal @ edge.direction) < NEGLIGIBLE_COMPONENT:
                continue
        places, distance = _outline_at(subject, its, lug.outline, edge)
        if distance > 0:
            yield index, lug_bearing(its, lug, places, distance)


def _outline_at(
    subject: Subject, other: Subject, outline: Ring, edge: Edge
) -> tuple[list[float], float]:
    """The places along an edge of the corners of a neighbour's outline, and its distance."""
    corners = subject.site.placed(other.site, np.array(outline)).tolist()
    distance = min(edge.side.offset(corner)[1] for corner in corners)
    return list(map(edge.side.place, corners)), distance
