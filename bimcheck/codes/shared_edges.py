"""The neighbours' claims on a shear breakout of anchors, a lug or a plate's rim (RD.6.2.1).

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

from bimcheck.codes.claims import Claimants, is_in_group
from bimcheck.codes.mode import Mode
from bimcheck.codes.shared_edge_loads import (
    ALONG_EDGE,
    LUG_SPREAD,
    LoadedRow,
    has_close_rows,
    lug_row,
    lugs_at,
    rim_at,
    rows_at,
)
from bimcheck.codes.sharing import Claim, Sharing
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import LENGTH_NOISE, ROUNDING
from bimcheck.detect.plate_steel import Lug
from bimcheck.measure.anchor_rows import AnchorRow, is_at_side
from bimcheck.measure.cones import CONE_SPREAD, AdjacentGroup
from bimcheck.measure.edges import Edge, ShearBreakoutSurface, reach_to_edge
from bimcheck.measure.lug_edges import LugEdge
from bimcheck.measure.overlaps import cells_of_rectangles
from bimcheck.measure.rectangles import Rectangle, covered_area


class _Breakout(NamedTuple):
    """Where the checked embedment breaks out."""

    edge: Edge
    row: AnchorRow
    # Its area on the side face, as far as there is concrete.
    patches: Sequence[Rectangle]
    parallel: bool
    thickness: float
    # Where the member narrows this breakout (D.6.2.4), it narrows the neighbours' too.
    greatest_reach: float
    # A first row of anchors takes the shear of rows behind it that are nearer the edge than this.
    close_rows_within: float = 0.0
    # The places along the edge at which side edges lower psi_ed,V.
    corners: tuple[float, float] = (-math.inf, math.inf)


class _AtEdge(NamedTuple):
    """One neighbour at one edge."""

    # Nearest first.
    rows: list[LoadedRow]
    lugs: list[LoadedRow]
    is_opposite: bool
    # The rim of its inset plate, if that bears for shear friction.
    rim: LoadedRow | None = None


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
        others = self._at(own.edge, is_lug=bool(mode.lug_at_edge))
        if mode.lug_at_edge and mode.lug_at_edge[0] is None:
            # Rim meets rim. It has the neighbour's whole shear, which must not count twice.
            others = [
                each._replace(rows=[], lugs=[each.rim]) if each.rim else each for each in others
            ]
        found = [each for other in others for each in _claims(own, other)]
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
                    lugs = list(lugs_at(self._subject, other, edge))
                    # Without loads, a lug that faces the edge is taken to have all the shear.
                    is_on_lugs = lugs and other.neighbour.forces is None
                    rows = [] if is_on_lugs else rows_at(self._subject, other, edge, is_lug)
                    rim = rim_at(self._subject, other, edge) if is_lug else None
                    self._found[edge].append(_AtEdge(rows, lugs, is_opposite, rim))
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
        close_rows_within=_close_rows_within(subject, edge) if is_first_row else 0.0,
        corners=(spans[0][0] - before, spans[-1][1] + after),
    )


def _close_rows_within(subject: Subject, edge: Edge) -> float:
    """The edge distance within which a neighbour's row is a close one (ACI 318-11 D.6.2.1).

    That is c_a1 behind the first row or, if that takes its own rows' shear, behind the last.
    """
    if not subject.edition.close_rows_share_nothing:
        return 0.0
    distances = [edge.least(row) for row in edge.rows]
    last = distances[-1] if has_close_rows(subject, distances) else distances[0]
    return last + distances[0] - LENGTH_NOISE


def _of_lug(subject: Subject, mode: Mode, lug: Lug | None, at: LugEdge) -> _Breakout:
    if lug:
        row = lug_row(subject, lug, at.edge.place, at.distance)
    else:
        row = AnchorRow([at.span], at.distance, spread=LUG_SPREAD, depth=subject.inset)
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


# --- Their claims


def _claims(own: _Breakout, other: _AtEdge) -> Iterator[tuple[Claim, list[Rectangle]]]:
    """A neighbour's claims on a breakout, each with its area on the side face."""
    weights = [*_row_weights(own, other.rows), *[1.0] * len(other.lugs)]
    for (row, claim), weight in zip([*other.rows, *other.lugs], weights, strict=True):
        patches = row.patches(own.thickness, _reach_of_neighbour(own, row))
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


def _reach_of_neighbour(own: _Breakout, row: AnchorRow) -> float:
    """The most that a neighbour's breakout reaches between the same side edges (D.6.2.4).

    Its own check has the same limit, so the two divide the side face alike.
    """
    start, end = own.corners
    if math.inf in (own.greatest_reach, end - start):
        return own.greatest_reach
    places = sorted(itertools.chain(*row.spans))
    widest = max(after - before for before, after in itertools.pairwise(places))
    return max(places[0] - start, end - places[-1], own.thickness, widest / 2)


def _from_far_face(patches: Sequence[Rectangle], thickness: float) -> list[Rectangle]:
    return [(start, thickness - depth, end, thickness) for start, _, end, depth in patches]


def _meet(first: Sequence[Rectangle], second: Sequence[Rectangle]) -> bool:
    """Whether two areas on the side face have some length of the edge in common."""
    return any(a[0] < b[2] and a[2] > b[0] for a, b in itertools.product(first, second))


def _in_same_sense(own: _Breakout, claim: Claim) -> Claim:
    """A claim as a shear along the edge, if this breakout is checked for that (D.6.2.1)."""
    if own.parallel and claim.load is not None:
        return claim._replace(load=ALONG_EDGE * claim.load)
    return claim


def _edge_factor(own: _Breakout, row: AnchorRow) -> float:
    """psi_ed,V of a breakout, if a neighbour's row were part of it (D.6.2.6)."""
    if own.parallel:
        return 1.0
    start, end = own.corners
    c_a2 = max(min(min(low - start, end - high) for low, high in row.spans), 0.0)
    reach = min(own.row.spread * own.row.distance, own.greatest_reach)
    return min(0.7 + 0.3 * c_a2 / reach, 1.0)


def _row_weights(own: _Breakout, rows: Sequence[LoadedRow]) -> list[float]:
    """How far each of a neighbour's rows is the one that breaks out with this one.

    That is the row as far from the edge. Between two rows it is each in proportion.
    """
    distances = [each.row.distance for each in rows]
    return [float(np.interp(own.row.distance, distances, flags)) for flags in np.eye(len(rows))]


def _part_of_close_row(own: _Breakout, other: _AtEdge, row: AnchorRow) -> float:
    """The part of a neighbour's shear that the first row takes from behind (ACI 318-11 D.6.2.1).

    It is counted with the neighbour's last row, which holds all its shear.
    """
    if not (other.rows and row is other.rows[-1].row):
        return 0.0
    first = other.rows[0].row
    if first.distance >= own.close_rows_within:
        return 0.0
    return own.row.part_inside(first)
