"""The neighbours' claims on a breakout in shear, of anchors or of a lug (D.6.2.1, RD.6.2.1).

- A neighbour beside the breakout, or on the member's far face, shares the overlap on the side face.
- A neighbour inside the breakout adds its shear to it, as a front row does to a back row.
- A neighbour behind takes nothing. Only where an edition has a close second row of bolts put all
  its shear on the first (ACI 318-11 D.6.2.1) does it add its shear.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.codes.claims import Claimant, Claimants, is_in_group
from bimcheck.codes.mode import Mode
from bimcheck.codes.sharing import Claim, Sharing
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import LENGTH_NOISE, ROUNDING
from bimcheck.detect.plate_steel import Lug
from bimcheck.measure.anchor_rows import AnchorRow, is_at_side
from bimcheck.measure.cones import CONE_SPREAD, AdjacentGroup
from bimcheck.measure.edges import Edge, Members, ShearBreakoutSurface, reach_to_edge
from bimcheck.measure.lug_edges import LugEdge
from bimcheck.measure.overlaps import cells_of_rectangles
from bimcheck.measure.rectangles import Rectangle, covered_area
from bimcheck.model import Array

# D.6.2.1: an edge holds this many times as much shear along it as towards it.
_ALONG_EDGE = 2
# A component below this share of an anchor's force does not load an edge.
_NEGLIGIBLE_COMPONENT = 1e-3
# Edges whose directions have this cosine between them, about 8°, have the same rows.
_SAME_EDGE_COSINE = 0.99
# D.11.2 projects a lug's breakout at 45°.
_LUG_SPREAD = 1.0


class _Breakout(NamedTuple):
    """Where the checked embedment breaks out."""

    edge: Edge
    row: AnchorRow
    # Its area on the side face, as far as there is concrete.
    patches: Sequence[Rectangle]
    parallel: bool
    thickness: float
    # Where the member narrows this breakout (D.6.2.4), it narrows the neighbours' alike.
    greatest_reach: float
    # Whether it is from the first row of anchors, in an edition that can give it all the shear.
    takes_close_rows: bool = False
    # The places along the edge at which side edges lower psi_ed,V.
    corners: tuple[float, float] = (-math.inf, math.inf)


class _LoadedRow(NamedTuple):
    """A neighbour's row of anchors, with those in front of it, or one of its lugs."""

    row: AnchorRow
    # Its load as a shear towards the edge, spread over an area of 1.
    claim: Claim


class _AtEdge(NamedTuple):
    """One neighbour at one edge."""

    # Nearest first.
    rows: list[_LoadedRow]
    lugs: list[_LoadedRow]
    is_opposite: bool


class SharedEdges:
    """Finds what shares each breakout in shear of one embedment."""

    def __init__(self, claimants: Claimants) -> None:
        self._claimants = claimants
        self._subject = claimants.subject
        self._found: dict[Edge, list[_AtEdge]] = {}

    @cached_property
    def _in_group(self) -> set[str]:
        """The names of the neighbours within 3 hef."""
        site = self._subject.site
        deepest = max((each.hef for each in site.adjacent_groups), default=0.0)
        near = site.adjacent_within(CONE_SPREAD * (site.depth + deepest))
        return {each.name for each in near if is_in_group(self._subject, each)}

    def sharing(self, mode: Mode) -> Sharing | None:
        """The claims on a breakout of anchors or of a lug; None if there are none."""
        subject = self._subject
        if mode.lug_at_edge:
            own = _of_lug(subject, mode, *mode.lug_at_edge)
        elif isinstance(mode.place, ShearBreakoutSurface) and self._is_shared(mode.place):
            own = _of_anchors(subject, mode, mode.place)
        else:
            return None
        found = [
            each
            for other in self._at(own.edge, is_lug=bool(mode.lug_at_edge))
            for each in _claims(own, other)
        ]
        if not found:
            return None
        claims, patches = zip(*found, strict=True)
        return Sharing(
            claims=claims,
            cells=cells_of_rectangles(own.patches, patches),
            load=mode.demand,
            area=covered_area(own.row.patches(own.thickness, own.greatest_reach)),
            alone=mode.nominal,
        )

    def _is_shared(self, surface: ShearBreakoutSurface) -> bool:
        return bool(surface.face.patches and self._at(surface.edge, is_lug=False))

    def _at(self, edge: Edge, is_lug: bool) -> list[_AtEdge]:
        """The neighbours that stand at an edge, on this face or on the far one."""
        if edge not in self._found:
            site = self._subject.site
            self._found[edge] = []
            for groups, is_opposite in ((site.adjacent_groups, False), (site.opposite, True)):
                at_edge = [each for each in groups if self._shares(edge, each, is_lug)]
                for other in self._claimants.among(at_edge):
                    lugs = list(_lugs_at(self._subject, other, edge))
                    # Without loads, a lug that faces the edge is taken to have all the shear.
                    is_on_lugs = lugs and other.neighbour.forces is None
                    rows = [] if is_on_lugs else _rows_at(self._subject, other, edge)
                    self._found[edge].append(_AtEdge(rows, lugs, is_opposite))
        return self._found[edge]

    def _shares(self, edge: Edge, adjacent: AdjacentGroup, is_lug: bool) -> bool:
        """Whether a neighbour shares an edge. One within 3 hef does, however far the edge is."""
        site = self._subject.site
        if adjacent.name in self._in_group:
            return is_at_side(adjacent, edge.side, site.all_sides, reach=math.inf)
        if not is_lug and edge.front_distance() > site.reach:
            return False
        reach = reach_to_edge(adjacent.hef, adjacent.diameter)
        return is_at_side(adjacent, edge.side, site.all_sides, reach)


# --- The checked embedment's breakout


def _of_anchors(subject: Subject, mode: Mode, surface: ShearBreakoutSurface) -> _Breakout:
    edge = surface.edge
    spans = [(edge.place[i], edge.place[i]) for i in surface.group]
    row = AnchorRow(spans=spans, distance=edge.least(surface.group))
    before, after = subject.site.side_distances(edge, surface.group, row.distance)
    is_first_row = row.distance <= edge.front_distance() + LENGTH_NOISE
    return _Breakout(
        edge=edge,
        row=row,
        patches=surface.face.patches,
        parallel=surface.parallel,
        thickness=mode.calc["h_a"],
        greatest_reach=_greatest_reach(mode, row),
        takes_close_rows=is_first_row and subject.edition.close_rows_share_nothing,
        corners=(spans[0][0] - before, spans[-1][1] + after),
    )


def _of_lug(subject: Subject, mode: Mode, lug: Lug, at: LugEdge) -> _Breakout:
    row = _lug_row(subject, lug, at.edge.place, at.distance)
    greatest_reach = _greatest_reach(mode, row)
    [(start, end)] = row.spans
    [(low, top, high, bottom)] = row.patches(at.thickness, greatest_reach)
    return _Breakout(
        edge=at.edge,
        row=row,
        patches=[(max(low, start - at.sides[0]), top, min(high, end + at.sides[1]), bottom)],
        parallel=at.parallel,
        thickness=at.thickness,
        greatest_reach=greatest_reach,
    )


def _greatest_reach(mode: Mode, row: AnchorRow) -> float:
    c_a1 = float(mode.calc["c_a1"])
    return row.spread * c_a1 if c_a1 < row.distance - ROUNDING else math.inf


def _lug_row(subject: Subject, lug: Lug, places: Sequence[float], distance: float) -> AnchorRow:
    """A lug of `subject` whose corners are at these places along an edge."""
    spans = [(min(places), max(places))]
    depth = lug.depth - subject.inset
    if subject.edition.lugs == "confined-bearing":
        return AnchorRow(spans, distance, spread=_LUG_SPREAD, depth=depth)
    return AnchorRow(spans, distance, spread=CONE_SPREAD, depth=min(depth, 2 * lug.thickness))


# --- The neighbours at an edge


def _load_on_edge(edge: Edge, shear: Array) -> Array:
    """By load case, the shear towards an edge that loads it as much as some forces do.

    `shear` is by load case, force and axis. A force that points away gives no relief.
    """
    least = _NEGLIGIBLE_COMPONENT * np.linalg.norm(shear, axis=2)
    towards = shear @ edge.direction
    along = shear @ (edge.side.dx, edge.side.dy) / _ALONG_EDGE
    totals = [(each * (each > least)).sum(axis=1) for each in (towards, along, -along)]
    return np.asarray(np.max(totals, axis=0))


def _rows_at(subject: Subject, other: Claimant, edge: Edge) -> list[_LoadedRow]:
    """A neighbour's rows, nearest first, each with its shear and that of the rows in front."""
    neighbour = other.neighbour
    points = other.points.tolist()
    distances = [edge.side.offset(point)[1] for point in points]
    turn = subject.site.turn_from(neighbour.subject.site)
    rows = _rows_facing(neighbour.subject, turn @ edge.direction)
    # With `shear_row`, one row has all the shear.
    shear_row = neighbour.subject.settings.shear_row
    rows = {"front": rows[:1], "back": rows[-1:]}.get(shear_row, rows)
    found = []
    held: list[int] = []
    for row in rows:
        held += row
        load = None
        if neighbour.forces is not None:
            shear = neighbour.forces.shear @ turn
            load = _load_on_edge(edge, shear[:, held] if shear_row == "all" else shear)
        places = [edge.side.place(points[i]) for i in row]
        geometry = AnchorRow([(at, at) for at in places], min(distances[i] for i in row))
        claim = other.claim(load, neighbour.shear_steel[held].sum(), area=1.0)
        found.append(_LoadedRow(geometry, claim))
    return found


def _rows_facing(subject: Subject, direction: Array) -> Sequence[Members]:
    """An embedment's rows as its own checks have them, at the edge that lies in a direction."""
    for edge in subject.site.edges:
        if edge.direction @ direction > _SAME_EDGE_COSINE:
            return edge.rows
    return [subject.everyone]


def _lugs_at(subject: Subject, other: Claimant, edge: Edge) -> Iterator[_LoadedRow]:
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
        elif abs(normal @ edge.direction) < _NEGLIGIBLE_COMPONENT:
            continue
        if distance > 0:
            row = _lug_row(neighbour.subject, lug, list(map(edge.side.place, corners)), distance)
            yield _LoadedRow(row, other.claim(load, neighbour.lug_steel[index], area=1.0))


# --- Their claims


def _claims(own: _Breakout, other: _AtEdge) -> Iterator[tuple[Claim, list[Rectangle]]]:
    """A neighbour's claims on a breakout, each with its area on the side face."""
    weights = [*_row_weights(own, other.rows), *[1.0] * len(other.lugs)]
    for (row, claim), weight in zip([*other.rows, *other.lugs], weights, strict=True):
        patches = row.patches(own.thickness, own.greatest_reach)
        if other.is_opposite:
            patches = _from_far_face(patches, own.thickness)
            claim = claim._replace(beside=weight)
        else:
            inside = row.part_inside(own.row)
            claim = claim._replace(
                beside=weight * (1 - inside - own.row.part_inside(row)),
                carried=weight * inside + _part_of_close_row(own, other, row),
                edge_factor=_edge_factor(own, row),
            )
        if claim.carried or (claim.beside and _meet(own.patches, patches)):
            yield _in_same_sense(own, claim)._replace(area=covered_area(patches)), patches


def _from_far_face(patches: Sequence[Rectangle], thickness: float) -> list[Rectangle]:
    return [(start, thickness - depth, end, thickness) for start, _, end, depth in patches]


def _meet(first: Sequence[Rectangle], second: Sequence[Rectangle]) -> bool:
    """Whether two areas on the side face have some length of the edge in common."""
    return any(a[0] < b[2] and a[2] > b[0] for a, b in itertools.product(first, second))


def _in_same_sense(own: _Breakout, claim: Claim) -> Claim:
    """A claim as a shear along the edge, if this breakout is checked for that (D.6.2.1)."""
    if own.parallel and claim.load is not None:
        return claim._replace(load=_ALONG_EDGE * claim.load)
    return claim


def _edge_factor(own: _Breakout, row: AnchorRow) -> float:
    """psi_ed,V of a breakout, if a neighbour's row were part of it (D.6.2.6)."""
    if own.parallel:
        return 1.0
    start, end = own.corners
    c_a2 = max(min(min(low - start, end - high) for low, high in row.spans), 0.0)
    reach = min(own.row.spread * own.row.distance, own.greatest_reach)
    return min(0.7 + 0.3 * c_a2 / reach, 1.0)


def _row_weights(own: _Breakout, rows: Sequence[_LoadedRow]) -> list[float]:
    """How far each of a neighbour's rows is the one that breaks out with this one.

    That is the row as far from the edge. Between two rows it is each in proportion.
    """
    distances = [each.row.distance for each in rows]
    return [float(np.interp(own.row.distance, distances, flags)) for flags in np.eye(len(rows))]


def _part_of_close_row(own: _Breakout, other: _AtEdge, row: AnchorRow) -> float:
    """The part of a neighbour's shear that the first row takes from behind (ACI 318-11 D.6.2.1).

    It is counted with the neighbour's last row, which holds all its shear.
    """
    if not (own.takes_close_rows and other.rows and row is other.rows[-1].row):
        return 0.0
    first = other.rows[0].row
    if first.distance - own.row.distance >= own.row.distance - LENGTH_NOISE:
        return 0.0
    return own.row.part_inside(first)
