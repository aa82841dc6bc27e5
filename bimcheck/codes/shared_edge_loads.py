"""A neighbour's rows, lugs and rim at an edge, each with the shear that it puts on that edge."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.codes import shear_friction
from bimcheck.codes.claims import Claimant
from bimcheck.codes.sharing import Claim
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import LENGTH_NOISE, NEGLIGIBLE_COMPONENT
from bimcheck.detect.plate_steel import Lug
from bimcheck.measure.anchor_rows import AnchorRow
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.edges import Edge, Members
from bimcheck.measure.lug_edges import LEAST_PLATE_COVER
from bimcheck.model import Array

# D.6.2.1: an edge holds this many times as much shear along it as towards it.
ALONG_EDGE = 2
# Edges whose directions have this cosine between them, about 8°, have the same rows.
_SAME_EDGE_COSINE = 0.99
# D.11.2 projects a lug's breakout at 45°.
LUG_SPREAD = 1.0


class LoadedRow(NamedTuple):
    """A neighbour's row of anchors, with those in front of it, or one of its lugs."""

    row: AnchorRow
    # Its load as a shear towards the edge, spread over an area of 1.
    claim: Claim


def has_close_rows(subject: Subject, distances: Sequence[float]) -> bool:
    """Whether the first of some rows of bolts takes all their shear (ACI 318-11 D.6.2.1)."""
    if not subject.edition.close_rows_share_nothing or len(distances) < 2:
        return False
    return not _is_welded(subject) and distances[1] < 2 * distances[0] - LENGTH_NOISE


def _is_welded(subject: Subject) -> bool:
    return all(anchor.welded for anchor in subject.anchors)


def lug_row(subject: Subject, lug: Lug, places: Sequence[float], distance: float) -> AnchorRow:
    """A lug of `subject` whose corners are at these places along an edge."""
    spans = [(min(places), max(places))]
    depth = lug.depth - subject.inset
    if subject.edition.lugs == "confined-bearing":
        return AnchorRow(spans, distance, spread=LUG_SPREAD, depth=depth)
    return AnchorRow(spans, distance, spread=CONE_SPREAD, depth=min(depth, 2 * lug.thickness))


def _load_on_edge(edge: Edge, shear: Array) -> Array:
    """By load case, the shear towards an edge that loads it as much as some forces do.

    `shear` is by load case, force and axis. A force that points away gives no relief.
    """
    least = NEGLIGIBLE_COMPONENT * np.linalg.norm(shear, axis=2)
    towards = shear @ edge.direction
    along = shear @ (edge.side.dx, edge.side.dy) / ALONG_EDGE
    totals = [(each * (each > least)).sum(axis=1) for each in (towards, along, -along)]
    return np.asarray(np.max(totals, axis=0))


def rows_at(subject: Subject, other: Claimant, edge: Edge, is_lug: bool) -> list[LoadedRow]:
    """A neighbour's rows, nearest first, each with its shear and that of the rows in front."""
    neighbour = other.neighbour
    points = other.points.tolist()
    distances = [edge.side.offset(point)[1] for point in points]
    turn = subject.site.turn_from(neighbour.subject.site)
    rows = _rows_facing(neighbour.subject, turn @ edge.direction)
    # With `shear_row`, one row has all the shear.
    shear_row = neighbour.subject.settings.shear_row
    rows = {"front": rows[:1], "back": rows[-1:]}.get(shear_row, rows)
    # As one group, a close second row in either would put all the shear on the front.
    its_distances = [min(distances[i] for i in row) for row in rows]
    is_close = has_close_rows(neighbour.subject, its_distances) or (
        not (is_lug or _is_welded(neighbour.subject))
        and has_close_rows(subject, [edge.least(row) for row in edge.rows])
    )
    found = []
    for rank, row in enumerate(rows):
        held = list(itertools.chain(*(rows if is_close and rank == 0 else rows[: rank + 1])))
        load = None
        if neighbour.forces is not None:
            shear = neighbour.forces.shear @ turn
            load = _load_on_edge(edge, shear[:, held] if shear_row == "all" else shear)
        places = [edge.side.place(points[i]) for i in row]
        geometry = AnchorRow([(at, at) for at in places], min(distances[i] for i in row))
        claim = other.claim(load, neighbour.shear_steel[held].sum(), area=1.0)
        found.append(LoadedRow(geometry, claim))
    return found


def _rows_facing(subject: Subject, direction: Array) -> Sequence[Members]:
    """An embedment's rows as its own checks have them, at the edge that lies in a direction."""
    for edge in subject.site.edges:
        if edge.direction @ direction > _SAME_EDGE_COSINE:
            return edge.rows
    return [subject.everyone]


def lugs_at(subject: Subject, other: Claimant, edge: Edge) -> Iterator[LoadedRow]:
    """A neighbour's lugs, each with its own shear. Without loads, only those that face the edge."""
    neighbour = other.neighbour
    its_site = neighbour.subject.site
    for index, lug in enumerate(neighbour.subject.lugs):
        normal = lug.normal @ subject.site.turn_from(its_site)
        corners = subject.site.placed(its_site, np.array(lug.outline)).tolist()
        distance = min(edge.side.offset(corner)[1] for corner in corners)
        load = None
        if neighbour.forces is not None:
            load = _load_on_edge(edge, neighbour.forces.lug_shear[:, index, None, None] * normal)
        elif abs(normal @ edge.direction) < NEGLIGIBLE_COMPONENT:
            continue
        if distance > 0:
            row = lug_row(neighbour.subject, lug, list(map(edge.side.place, corners)), distance)
            yield LoadedRow(row, other.claim(load, neighbour.lug_steel[index], area=1.0))


def rim_at(subject: Subject, other: Claimant, edge: Edge) -> LoadedRow | None:
    """The rim of a neighbour's inset plate with its whole shear, if that bears (RD.11.1)."""
    neighbour = other.neighbour
    its = neighbour.subject
    if not shear_friction.is_used(its):
        return None
    corners = subject.site.placed(its.site, np.array(its.plate[0])).tolist()
    places = list(map(edge.side.place, corners))
    distance = max(min(edge.side.offset(corner)[1] for corner in corners), LEAST_PLATE_COVER)
    load = None
    if neighbour.forces is not None:
        normals = np.array([lug.normal for lug in its.lugs]).reshape(-1, 2)
        shear = neighbour.forces.shear.sum(axis=1) + neighbour.forces.lug_shear @ normals
        load = _load_on_edge(edge, (shear @ subject.site.turn_from(its.site))[:, None])
    row = AnchorRow([(min(places), max(places))], distance, spread=LUG_SPREAD, depth=its.inset)
    return LoadedRow(row, other.claim(load, neighbour.shear_steel.sum(), area=1.0))
