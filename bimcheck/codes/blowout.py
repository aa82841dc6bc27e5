"""Side-face blowout of headed anchors (D.5.4)."""

from collections.abc import Iterator
from typing import NamedTuple

from bimcheck.codes.bent_rows import BentRow, bent_rows, worst_stretches
from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import LENGTH_NOISE
from bimcheck.measure.edges import Edge, Members
from bimcheck.model import Array

N_SB = Formula("N_sb", "k_sb * c_a1 * sqrt(A_brg) * lambda_a * sqrt(f_c)", "N_sb")
N_SB_CORNER = Formula("N_sb_corner", "(1 + max(c_a2 / c_a1, 1)) / 4 * N_sb", "N_sb", "at a corner")
N_SBG = Formula("N_sbg", "(1 + s / (6 * c_a1)) * N_sb", "N_sbg")
N_SBG_RING = Formula(
    "N_sbg", "max(s / (6 * c_a1), 1) * N_sb", "N_sbg", "a closed ring, which has no ends"
)

# D.5.4.1: blowout is checked where c_a1 is under this many times hef.
_CLOSE_TO_EDGE = 0.4
# Anchors up to this many times as far from an edge as a row can be part of it.
_MAX_STAGGER = 1.5


class _Strength(NamedTuple):
    """A calculation, and the symbol of the nominal strength in it."""

    calc: Calculation
    symbol: str


def in_tension(
    subject: Subject, members: Members, tension: Array, steel_strengths: list[float]
) -> list[Mode]:
    """Blowout (D.5.4): a mode for each anchor, or row of them, that is close to an edge.

    `members` are the anchors in tension. `tension` is by load case and anchor, for all anchors.
    """
    modes = []
    for edge, group in _groups_close_to_edges(subject, members):
        phi = subject.tension_phi(subject.anchors[group[0]])
        group_tension = tension[:, list(group)]
        if len(group) > 1:
            # However unevenly a row is loaded, none of its anchors is stronger than it is alone.
            modes.append(
                Mode(
                    check="tension.blowout",
                    calc=_basic_strength(subject, edge, group),
                    symbol=N_SB.symbol,
                    phi=phi,
                    demand=group_tension.max(axis=1),
                    note=f"the most loaded of {numbered(group)}",
                    counts_for_ductility=False,
                )
            )
            strength = _row_strength(subject, edge, group)
        else:
            strength = _single_strength(subject, edge, group[0])
        modes.append(
            Mode(
                check="tension.blowout",
                calc=strength.calc,
                symbol=strength.symbol,
                phi=phi,
                demand=group_tension.sum(axis=1),
                note=numbered(group),
                row_at_edge=(edge, group),
                steel_strength=sum(steel_strengths[i] for i in group),
            )
        )
    for row in _bent_rows(subject, members, tension):
        modes.append(_along_bent_row(subject, row, tension, steel_strengths))
    return modes


def _bent_rows(subject: Subject, members: Members, tension: Array) -> list[BentRow]:
    """Each row that follows a curve or turns a corner, and its most loaded stretches."""
    limits = {}
    for i in members:
        limit = _CLOSE_TO_EDGE * subject.anchors[i].hef - LENGTH_NOISE
        if subject.anchors[i].headed and subject.site.edge_distances[i] < limit:
            limits[i] = limit
    if len(limits) < 2:
        return []
    rows = []
    for row in bent_rows(subject.site, limits):
        rows += [row, *worst_stretches(row, tension)]
    return list(dict.fromkeys(rows))


def _along_bent_row(
    subject: Subject, row: BentRow, tension: Array, steel_strengths: list[float]
) -> Mode:
    """N_sbg of a row that is not straight, as if it were unrolled (D.5.4.2)."""
    calc = _strength_at(subject, row.members, c_a1=min(row.distances))
    length = row.perimeter or row.places[-1] - row.places[0]
    calc.cite("s", length, "N_sbg", "along the row, with 2 c_a1 for each corner")
    calc.run(N_SBG_RING if row.perimeter else N_SBG)
    return Mode(
        check="tension.blowout",
        calc=calc,
        symbol=N_SBG.symbol,
        phi=subject.tension_phi(subject.anchors[row.members[0]]),
        demand=tension[:, list(row.members)].sum(axis=1),
        note=numbered(row.members),
        row_at_edge=(None, row.members),
        steel_strength=sum(steel_strengths[i] for i in row.members),
    )


def _basic_strength(subject: Subject, edge: Edge, group: Members) -> Calculation:
    """N_sb (D.5.4.1), with the least edge distance and the least head of a group."""
    return _strength_at(subject, group, c_a1=edge.least(group))


def _strength_at(subject: Subject, group: Members, c_a1: float) -> Calculation:
    """N_sb (D.5.4.1) at an edge distance, with the least head of a group."""
    calc = subject.concrete_calculation(subject.anchors[group[0]])
    bearing_area = min(subject.anchors[i].bearing_area for i in group)
    calc.give(k_sb=subject.edition.k_sb, c_a1=c_a1, A_brg=bearing_area)
    calc.run(N_SB)
    return calc


def _single_strength(subject: Subject, edge: Edge, member: int) -> _Strength:
    """N_sb of an anchor in no row, reduced where a side edge is within 3 c_a1 (D.5.4.1)."""
    calc = _basic_strength(subject, edge, (member,))
    point = subject.site.points[member]
    side = edge.side
    c_a2 = min(
        subject.site.distance_along(point, (side.dx, side.dy)),
        subject.site.distance_along(point, (-side.dx, -side.dy)),
    )
    if c_a2 >= 3 * edge.distance[member]:
        return _Strength(calc=calc, symbol=N_SB.symbol)
    calc.give(c_a2=c_a2)
    calc.run(N_SB_CORNER)
    return _Strength(calc=calc, symbol=N_SB_CORNER.symbol)


def _row_strength(subject: Subject, edge: Edge, group: Members) -> _Strength:
    """N_sbg of a row, which is in order along the edge (D.5.4.2)."""
    calc = _basic_strength(subject, edge, group)
    calc.give(s=edge.place[group[-1]] - edge.place[group[0]])
    calc.run(N_SBG)
    return _Strength(calc=calc, symbol=N_SBG.symbol)


def _groups_close_to_edges(subject: Subject, members: Members) -> Iterator[tuple[Edge, Members]]:
    """Each edge, with each group of headed anchors that is within 0.4 hef of it (D.5.4.1)."""
    anchors = subject.anchors
    # A quick way out: no anchor is that close to any edge.
    if all(subject.site.edge_distances[i] >= _CLOSE_TO_EDGE * anchors[i].hef for i in members):
        return
    headed = [i for i in members if anchors[i].headed]
    for edge in subject.site.edges:
        close = [
            i for i in headed if edge.distance[i] < _CLOSE_TO_EDGE * anchors[i].hef - LENGTH_NOISE
        ]
        for group in _groups_at(edge, close):
            yield edge, group


def _groups_at(edge: Edge, close: list[int]) -> list[Members]:
    """The anchors that blow out together: in one row, and under 6 c_a1 apart (D.5.4.2).

    Each row is taken both as it is and with the anchors that are staggered beside it.
    `close` are the headed anchors within 0.4 hef of the edge. No group is listed twice.
    """
    rows = []
    for whole_row in edge.rows:
        if row := tuple(i for i in whole_row if i in close):
            rows.append(row)
    staggered_rows = [_with_staggered(edge, row, close) for row in rows]
    groups = []
    for row in rows + staggered_rows:
        groups += edge.groups(row, 6 * edge.least(row))
    return list(dict.fromkeys(groups))


def _with_staggered(edge: Edge, row: Members, candidates: list[int]) -> Members:
    """A row with the anchors that stand a little further in, but beside it and not behind."""
    c_a1 = edge.least(row)
    members = list(row)
    for candidate in sorted(candidates, key=edge.distance.__getitem__):
        # `setback` is measured away from the edge, and `gap` along it.
        setback = edge.distance[candidate] - c_a1
        gap = min(abs(edge.place[candidate] - edge.place[i]) for i in members)
        if 0 <= setback < (_MAX_STAGGER - 1) * c_a1 and gap > setback:
            members.append(candidate)
    return tuple(members)
