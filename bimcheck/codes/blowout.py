"""Side-face blowout of headed anchors (D.5.4)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from bimcheck.codes import anchor_factor, steel
from bimcheck.codes.alike_anchors import alike_anchors
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.bent_rows import BentRow, bent_rows, worst_stretches
from bimcheck.codes.calculation import Formula
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.carriers import Carriers
from bimcheck.codes.groups import numbered, sets_loaded
from bimcheck.codes.mode_table import Modes, ModeTable
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import LENGTH_NOISE
from bimcheck.measure.edges import Edge, Members
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import (
    Column,
    as_flags,
    flagged,
    listed_in,
    on_demand,
    take,
)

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


class _Blowout(NamedTuple):
    """Some anchors that blow out together, and the lengths that their strength goes by."""

    # "most-loaded" stands for one anchor of a row, taken alone.
    form: Literal["single", "most-loaded", "row", "bent", "ring"]
    members: Members
    # None for a row that is not straight.
    edge: Edge | None
    c_a1: float
    # For a single anchor, the distance to a side edge.
    c_a2: float = math.inf
    # For a row, its length.
    s: float = 0.0


def in_tension(batch: Batch, tension: Array) -> Modes:
    """Blowout (D.5.4): a mode for each anchor, or row of them, that is close to an edge.

    `tension` is by anchor, load case and embedment. Only anchors in tension count in a row, so each
    set of them has modes of its own.
    """
    is_close = _is_close_to_an_edge(batch)
    if not is_close.any():
        return []
    is_loaded = tension > 0
    sets = Carriers(*sets_loaded(is_loaded & (is_loaded & is_close[:, None]).any(axis=0)))
    acting = take(tension, sets.owner) * sets.cases
    finders: dict[int, _Finder] = {}
    blowouts: list[_Blowout] = []
    counts = []
    for row, owner in enumerate(sets.owner.tolist()):
        if owner not in finders:
            finders[owner] = _Finder(batch.subjects[owner])
        found = finders[owner].among(flagged(sets.members, row), acting[..., row].T)
        blowouts += found
        counts.append(len(found))
    if not blowouts:
        return []
    of_set = np.repeat(np.arange(len(counts)), counts)
    return _modes(batch, blowouts, sets.owner[of_set], take(acting, of_set))


@per_batch
def _is_close_to_an_edge(batch: Batch) -> Mask:
    """By anchor and embedment, whether it is within 0.4 hef of an edge, and any is headed."""
    alike = alike_anchors(batch)
    hef = np.array([anchor.hef for anchor in alike.anchors])[alike.row_of]
    is_headed = np.array([anchor.headed for anchor in alike.anchors])[alike.row_of]
    distances = batch.column(lambda subject: subject.site.edge_distances)
    return np.asarray((distances < _CLOSE_TO_EDGE * hef) & is_headed.any(axis=0))


def _modes(batch: Batch, blowouts: Sequence[_Blowout], owner: Indices, tension: Array) -> Modes:
    """A table for each symbol of strength. `tension` is by anchor, load case and blowout."""
    alike = alike_anchors(batch)
    members = as_flags([each.members for each in blowouts], batch.rules.anchor_count)
    # A mixed row has the kind of its first anchor, and the least head of any.
    kind = alike.row_of[[each.members[0] for each in blowouts], owner]
    heads = np.array([anchor.bearing_area for anchor in alike.anchors])[take(alike.row_of, owner)]
    form = np.array([each.form for each in blowouts])
    c_a1, c_a2, s = np.array([(each.c_a1, each.c_a2, each.s) for each in blowouts]).T

    calc = alike.concrete_calculation().take(kind)
    least_head = np.where(members, heads, np.inf).min(axis=0)
    calc.give(k_sb=batch.edition.k_sb, c_a1=c_a1, A_brg=least_head)
    calc.run(anchor_factor.add_for_groups(batch, calc, N_SB, owner, members))
    is_at_corner = c_a2 < 3 * c_a1
    calc.give(c_a2=c_a2, where=is_at_corner)
    calc.run(N_SB_CORNER, where=is_at_corner)
    is_row = _add_row_strength(calc, form, s)

    tension = tension * members[:, None]
    whole = ModeTable(
        check="tension.blowout",
        symbol=N_SB.symbol,
        owner=owner,
        order=np.arange(len(owner)),
        calc=calc,
        phi=alike.column(Subject.tension_phi)[kind],
        demand=tension.sum(axis=0),
        notes=on_demand(lambda row: _note(blowouts[row]), len(owner)),
        row_at_edge=listed_in([(each.edge, each.members) for each in blowouts]),
        steel_strength=(take(steel.tension_steel(batch), owner) * members).sum(axis=0),
    )
    # However unevenly a row is loaded, none of its anchors is stronger than it is alone.
    most_loaded = replace(
        whole,
        demand=tension.max(axis=0),
        counts_for_ductility=False,
        row_at_edge=None,
        steel_strength=0.0,
    )
    parts = (
        (most_loaded, form == "most-loaded"),
        (whole, (form == "single") & ~is_at_corner),
        (replace(whole, symbol=N_SB_CORNER.symbol), is_at_corner),
        (replace(whole, symbol=N_SBG.symbol), is_row),
    )
    return [table.take(np.flatnonzero(rows)) for table, rows in parts if rows.any()]


def _add_row_strength(calc: CalculationTable, form: Column, s: Array) -> Mask:
    """Adds N_sbg (D.5.4.2), and says where. A row that is not straight is taken as if unrolled."""
    is_straight = form == "row"
    is_bent = form == "bent"
    is_ring = form == "ring"
    calc.give(s=s, where=is_straight)
    calc.cite("s", s, "N_sbg", "along the row, with 2 c_a1 for each corner", is_bent | is_ring)
    calc.run(N_SBG, where=is_straight | is_bent)
    calc.run(N_SBG_RING, where=is_ring)
    return np.asarray(is_straight | is_bent | is_ring)


def _note(blowout: _Blowout) -> str:
    if blowout.form == "most-loaded":
        return f"the most loaded of {numbered(blowout.members)}"
    return numbered(blowout.members)


class _Finder:
    """Finds the anchors of one embedment that blow out together."""

    def __init__(self, subject: Subject) -> None:
        self._site = subject.site
        # For each headed anchor, the edge distance under which it is checked (D.5.4.1).
        limits = {
            i: _CLOSE_TO_EDGE * anchor.hef - LENGTH_NOISE
            for i, anchor in enumerate(subject.anchors)
            if anchor.headed
        }
        self._close_to_any = {
            i: limit for i, limit in limits.items() if self._site.edge_distances[i] < limit
        }
        self._close_to = {
            edge: {i for i, limit in limits.items() if edge.distance[i] < limit}
            for edge in self._site.edges
        }
        # Many sets of loaded anchors have the same ones close to an edge.
        self._straight: dict[tuple[Edge, Members], list[_Blowout]] = {}
        self._bent: dict[Members, list[BentRow]] = {}

    def among(self, members: Members, tension: Array) -> list[_Blowout]:
        """The blowouts when `members` are in tension. `tension` is by load case and anchor."""
        found = []
        for edge, all_close in self._close_to.items():
            if close := tuple([i for i in members if i in all_close]):
                if (edge, close) not in self._straight:
                    self._straight[edge, close] = list(self._at_edge(edge, close))
                found += self._straight[edge, close]
        return found + list(self._along_bends(members, tension))

    def _at_edge(self, edge: Edge, close: Members) -> Iterator[_Blowout]:
        """Each single anchor and each straight row, which is in order along the edge."""
        for group in _groups_at(edge, close):
            c_a1 = edge.least(group)
            if len(group) > 1:
                length = edge.place[group[-1]] - edge.place[group[0]]
                yield _Blowout("most-loaded", group, edge, c_a1)
                yield _Blowout("row", group, edge, c_a1, s=length)
                continue
            point = self._site.points[group[0]]
            c_a2 = min(
                self._site.distance_along(point, (edge.side.dx, edge.side.dy)),
                self._site.distance_along(point, (-edge.side.dx, -edge.side.dy)),
            )
            yield _Blowout("single", group, edge, c_a1, c_a2=c_a2)

    def _along_bends(self, members: Members, tension: Array) -> Iterator[_Blowout]:
        """Each row that follows a curve or turns a corner, and its most loaded stretches."""
        close = tuple([i for i in members if i in self._close_to_any])
        if len(close) < 2:
            return
        if close not in self._bent:
            limits = {i: self._close_to_any[i] for i in close}
            self._bent[close] = list(bent_rows(self._site, limits))
        rows = []
        for row in self._bent[close]:
            rows += [row, *worst_stretches(row, tension)]
        for row in dict.fromkeys(rows):
            yield _Blowout(
                form="ring" if row.perimeter else "bent",
                members=row.members,
                edge=None,
                c_a1=min(row.distances),
                s=row.perimeter or row.places[-1] - row.places[0],
            )


def _groups_at(edge: Edge, close: Members) -> list[Members]:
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


def _with_staggered(edge: Edge, row: Members, candidates: Members) -> Members:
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
