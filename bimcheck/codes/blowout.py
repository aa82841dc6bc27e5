"""Side-face blowout of headed anchors (D.5.4)."""

from collections.abc import Iterator

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.measure.edges import Edge, Members
from bimcheck.model import Array

N_SB = Formula("N_sb", "k_sb * c_a1 * sqrt(A_brg) * lambda_a * sqrt(f_c)", "N_sb")
N_SB_CORNER = Formula("N_sb_corner", "(1 + max(c_a2 / c_a1, 1)) / 4 * N_sb", "N_sb", "at a corner")
N_SBG = Formula("N_sbg", "(1 + s / (6 * c_a1)) * N_sb", "N_sbg")
N_SB_SHARED = Formula(
    "N_sbg", "(s + s_ends) / (6 * c_a1) * N_sb", "N_sbg", "its share of a row with a neighbour"
)
# Anchors up to this many times as far from an edge as a row can be part of it.
_STAGGER = 1.5


def _single(subject: Subject, group: Members, c_a1: float) -> Calculation:
    calc = subject.concrete_calculation(subject.anchors[group[0]])
    area = min(subject.anchors[i].bearing_area for i in group)
    calc.give(k_sb=subject.edition.k_sb, c_a1=c_a1, A_brg=area)
    calc.run(N_SB)
    return calc


def _close_rows(subject: Subject, members: Members) -> Iterator[tuple[Edge, Members]]:
    anchors = subject.anchors
    if all(subject.site.edge_distances[i] >= 0.4 * anchors[i].hef for i in members):
        return
    for edge in subject.site.edges:
        close = [
            i
            for i in members
            if anchors[i].headed and edge.distance[i] < 0.4 * anchors[i].hef - 1e-6
        ]
        rows = [row for each in edge.rows if (row := tuple(i for i in each if i in close))]
        groups = (
            group
            for row in (*rows, *(_with_staggered(edge, row, close) for row in rows))
            for group in edge.groups(row, 6 * edge.least(row))
        )
        yield from ((edge, group) for group in dict.fromkeys(groups))


def _with_staggered(edge: Edge, row: Members, others: list[int]) -> Members:
    """A row with the anchors that stand a little further in, but beside it and not behind."""
    found, c_a1 = list(row), edge.least(row)
    for i in sorted(others, key=edge.distance.__getitem__):
        back = edge.distance[i] - c_a1
        if 0 <= back < (_STAGGER - 1) * c_a1 and all(
            abs(edge.place[i] - edge.place[j]) > back for j in found
        ):
            found.append(i)
    return tuple(found)


def _beyond_ends(subject: Subject, edge: Edge, group: Members) -> float:
    """D.5.4.2 gives a row 3 c_a1 beyond each end; a neighbour's anchor takes half the gap."""
    c_a1, side = edge.least(group), edge.side
    first, last = edge.place[group[0]], edge.place[group[-1]]
    ends = [3 * c_a1, 3 * c_a1]
    for adjacent in subject.site.adjacent_groups:
        for point in adjacent.points:
            if 0 < side.offset(point)[1] < min(0.4 * adjacent.hef, _STAGGER * c_a1):
                place = side.place(point)
                end = int(place > (first + last) / 2)
                ends[end] = min(ends[end], max(first - place, place - last, c_a1 / 100) / 2)
    return sum(ends)


def in_tension(
    subject: Subject, members: Members, tension: Array, steel: list[float]
) -> list[Mode]:
    """`members` are the anchors in tension; `tension` holds every anchor's force."""
    modes = []
    for edge, group in _close_rows(subject, members):
        c_a1 = edge.least(group)
        calc, symbol = _single(subject, group, c_a1), "N_sb"
        phi = subject.tension_phi(subject.anchors[group[0]])
        forces = tension[:, list(group)]
        if len(group) > 1:
            # However unevenly a row is loaded, none of its anchors is stronger than it is alone.
            note = f"the most loaded of {numbered(group)}"
            modes.append(
                Mode(
                    "tension.blowout",
                    calc.copy(),
                    "N_sb",
                    phi,
                    forces.max(axis=1),
                    note=note,
                    brittle=False,
                )
            )
            calc.give(s=edge.place[group[-1]] - edge.place[group[0]])
            calc.run(N_SBG)
            symbol = "N_sbg"
        else:
            point, side = subject.site.points[group[0]], edge.side
            c_a2 = min(
                subject.site.distance_along(point, (sign * side.dx, sign * side.dy))
                for sign in (1, -1)
            )
            if c_a2 < 3 * c_a1:
                calc.give(c_a2=c_a2)
                calc.run(N_SB_CORNER)
                symbol = "N_sb_corner"
        if (ends := _beyond_ends(subject, edge, group)) < 6 * c_a1 - 0.01:
            shared = _single(subject, group, c_a1)
            shared.give(s=edge.place[group[-1]] - edge.place[group[0]], s_ends=ends)
            if shared.run(N_SB_SHARED) < calc[symbol]:
                calc, symbol = shared, "N_sbg"
        held = sum(steel[i] for i in group)
        modes.append(
            Mode(
                "tension.blowout",
                calc,
                symbol,
                phi,
                forces.sum(axis=1),
                steel=held,
                note=numbered(group),
            )
        )
    return modes
