"""Side-face blowout of headed anchors (D.5.4)."""

from collections.abc import Iterator

from bimcheck.codes.subject import Mode, Subject, numbered
from bimcheck.codes.working import Formula, Sheet
from bimcheck.geometry.edges import Edge, Members
from bimcheck.model import Array

N_SB = Formula("N_sb", "k_sb * c_a1 * sqrt(A_brg) * lambda_a * sqrt(f_c)", "N_sb")
N_SB_CORNER = Formula("N_sb_corner", "(1 + max(c_a2 / c_a1, 1)) / 4 * N_sb", "N_sb", "at a corner")
N_SBG = Formula("N_sbg", "(1 + s / (6 * c_a1)) * N_sb", "N_sbg")


def _single(subject: Subject, group: Members, c_a1: float) -> Sheet:
    sheet = subject.concrete_sheet(subject.anchors[group[0]])
    area = min(subject.anchors[i].bearing_area for i in group)
    sheet.give(k_sb=subject.edition.blowout, c_a1=c_a1, A_brg=area)
    sheet.run(N_SB)
    return sheet


def _close_rows(subject: Subject, members: Members) -> Iterator[tuple[Edge, Members]]:
    anchors = subject.anchors
    if all(subject.site.edge_distances[i] >= 0.4 * anchors[i].hef for i in members):
        return
    for edge in subject.site.edges:
        for row in edge.rows:
            close = tuple(
                i
                for i in row
                if i in members
                and anchors[i].headed
                and edge.distance[i] < 0.4 * anchors[i].hef - 1e-6
            )
            if close:
                yield from ((edge, group) for group in edge.groups(close, 6 * edge.least(close)))


def in_tension(
    subject: Subject, members: Members, tension: Array, steel: list[float]
) -> list[Mode]:
    """`members` are the anchors in tension; `tension` holds every anchor's force."""
    modes = []
    for edge, group in _close_rows(subject, members):
        c_a1 = edge.least(group)
        sheet, symbol = _single(subject, group, c_a1), "N_sb"
        phi = subject.tension_phi(subject.anchors[group[0]])
        forces = tension[:, list(group)]
        if len(group) > 1:
            # However unevenly a row is loaded, none of its anchors is stronger than it is alone.
            note = f"the most loaded of {numbered(group)}"
            modes.append(
                Mode(
                    "tension.blowout",
                    sheet.copy(),
                    "N_sb",
                    phi,
                    forces.max(axis=1),
                    note=note,
                    brittle=False,
                )
            )
            sheet.give(s=edge.place[group[-1]] - edge.place[group[0]])
            sheet.run(N_SBG)
            symbol = "N_sbg"
        else:
            point, side = subject.site.points[group[0]], edge.side
            c_a2 = min(
                subject.site.distance_along(point, (sign * side.dx, sign * side.dy))
                for sign in (1, -1)
            )
            if c_a2 < 3 * c_a1:
                sheet.give(c_a2=c_a2)
                sheet.run(N_SB_CORNER)
                symbol = "N_sb_corner"
        held = sum(steel[i] for i in group)
        modes.append(
            Mode(
                "tension.blowout",
                sheet,
                symbol,
                phi,
                forces.sum(axis=1),
                steel=held,
                note=numbered(group),
            )
        )
    return modes
