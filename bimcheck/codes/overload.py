"""Finds an overloaded anchor, or cluster of anchors, that its group's strength hides.

N_cbg (D.5.2.1) gives a group its whole projected area however little its outer anchors carry, and
so does N_ag in bond. The code has no rule against that, so the outcome is a finding, not a check.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.codes import bond, breakout, compression_field, ductility, interaction
from bimcheck.codes.batch import Batch
from bimcheck.codes.breakout_inputs import anchorages_of
from bimcheck.codes.carriers import Carriers
from bimcheck.codes.clusters import most_area_added, parts_of
from bimcheck.codes.ductility import Judgement
from bimcheck.codes.ductility_standing import objections_at_yield
from bimcheck.codes.groups import eccentricities, numbered
from bimcheck.codes.mode_table import Modes, ModeTable, in_sequence, of_owners
from bimcheck.codes.neighbours import among_neighbours, own_ratios_are_under
from bimcheck.codes.strength import Strengths
from bimcheck.codes.tolerances import SLACK, TINY
from bimcheck.findings import Status, is_worse
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import flagged, take


def note_overloaded_anchors(
    tension: Strengths, shear: Strengths, judgements: Sequence[Judgement]
) -> None:
    """Notes the worst part of a group that would not do alone, in breakout or bond.

    It may fail in tension, fail the interaction (D.7), or not be ductile (D.3.6). `judgements` are
    those of the ductility in tension.
    """
    batch = tension.batch
    may_be_ductile = np.array([judgement.ductile is not False for judgement in judgements])
    ductility_at_stake = batch.column(ductility.is_required) & may_be_ductile
    # By load case, a ratio in tension up to which D.7 is met, in any of its forms.
    room = np.ones(tension.ratio_by_case.shape) - (shear.ratio_by_case if shear.loaded else 0.0)
    exempt_under = _exempt_under(tension, ductility_at_stake)
    limits = _Limits(
        harmless=np.maximum(interaction.concrete_ratios(tension), room) * ~ductility_at_stake,
        together=np.minimum(room, exempt_under),
    )
    # A group that fails is reported by its own check.
    parts = _suspect_parts(tension, limits, among=tension.are_adequate & tension.is_reported)
    parts = among_neighbours(batch, parts, batch.forces.names)
    if not parts:
        return
    alone = tension.with_modes(parts)
    has_parts = alone.by_owner.lengths > 0
    stays_exempt = alone.by_owner.greatest(alone.greatest) < exempt_under
    penalty = tension.penalty.copy()
    if (among := ductility_at_stake & has_parts & ~stays_exempt).any():
        for owner, judgement in _judge_with_parts(tension, shear, judgements, parts, among).items():
            penalty[owner] = judgement.penalty
    if (penalty[has_parts] < 1).any():
        alone = tension.with_modes(parts, penalty)
    _note_worst_parts(alone, shear, has_parts)


def _exempt_under(tension: Strengths, among: Mask) -> Array:
    """The ratio under which parts leave an embedment exempt from ductility (RD.3.6.1).

    It is 0 for one that is not exempt as it is, or whose steel is compared even so.
    """
    batch = tension.batch
    limit = batch.edition.ductility.exempt_ratio - SLACK
    is_exempt = among & own_ratios_are_under(tension, limit)
    if batch.rules.earthquake:
        is_exempt &= ~batch.column(lambda subject: subject.settings.require_ductile)
    return np.asarray(limit * is_exempt)


class _Limits(NamedTuple):
    """The ratios of parts that change no outcome, by load case and embedment."""

    # For one part, whatever the others have.
    harmless: Array
    # If all the embedment's parts are under it. If one is not, all count towards its ductility.
    together: Array


class _Groups(NamedTuple):
    """The modes of groups in breakout or bond. Arrays are by mode, or by load case and mode."""

    # In the strengths.
    position: Indices
    members: Mask
    in_bond: Mask
    # That of one anchor's projected area: 2 c_Na in bond, and 3 hef in breakout.
    side: Array
    # The projected area, or 0 where more than area and eccentricity may count against a part.
    area: Array
    psi_ec: Array


def _suspect_parts(strengths: Strengths, limits: _Limits, among: Mask) -> Modes:
    """Each part of a group whose ratio may be over both its group's and the limits, as a mode."""
    batch = strengths.batch
    tables = list(_groups_in(strengths, among))
    if not tables:
        return []
    groups = _Groups(*(np.concatenate(each, axis=-1) for each in zip(*tables, strict=True)))
    in_order = np.argsort(groups.position)
    groups = _Groups(*(take(column, in_order) for column in groups))
    owner = strengths.owner[groups.position]
    tension = batch.forces.tension
    loaded = Carriers(owner, groups.members, take(strengths.demand, groups.position) > 0)
    parts = parts_of(loaded, take(batch.points, owner), tension, groups.side)
    parts = parts.where(_may_matter(strengths, groups, parts, limits))
    if not len(parts.owner):
        return []
    order = np.arange(len(parts.owner))
    parts = parts.in_order(order)
    in_bond = groups.in_bond[parts.owner]
    in_breakout = ~in_bond
    # Each part is worked as if no other anchors were in tension.
    parts = parts._replace(owner=owner[parts.owner])
    z = compression_field.lever_arms(batch)
    return [
        *breakout.of_groups(batch, parts.where(in_breakout), tension, order[in_breakout], z),
        *_in_bond(batch, parts.where(in_bond), order[in_bond]),
    ]


def _groups_in(strengths: Strengths, among: Mask) -> Iterator[_Groups]:
    """From each table, the modes of two or more anchors in concrete, of the chosen embedments."""
    batch = strengths.batch
    anchorages = anchorages_of(batch)
    is_plain = ~anchorages.is_mixed & ~batch.column(lambda each: each.settings.washer_projection)
    for table, positions in zip(strengths.modes, strengths.positions, strict=True):
        if table.group is None or table.material != "concrete":
            continue
        chosen = among[table.owner] & (table.group.sum(axis=0) > 1)
        if not chosen.any():
            continue
        groups = _as_groups(batch, table, positions, is_plain)
        yield _Groups(*(take(column, np.flatnonzero(chosen)) for column in groups))


def _as_groups(batch: Batch, table: ModeTable, positions: Indices, is_plain: Mask) -> _Groups:
    """All a table's modes. `is_plain` flags the embedments with like anchors and no washers."""
    assert table.group is not None
    in_bond = table.check == "tension.bond"
    side = 3 * (take(anchorages_of(batch).hef, table.owner) * table.group).max(axis=0)
    if in_bond:
        side = 2 * table.calc["c_Na"]
    area = np.zeros(len(table))
    psi_ec = np.ones(table.demand.shape)
    if not table.sharing:
        area = table.calc["A_Na" if in_bond else "A_Nc"] * is_plain[table.owner]
        psi_ec *= table.calc["psi_ec_Na" if in_bond else "psi_ec_N"]
    if table.near_three_edges is not None:
        area[table.near_three_edges] = 0
    return _Groups(
        position=positions,
        members=table.group,
        in_bond=np.full(len(table), in_bond),
        side=side,
        area=area,
        psi_ec=psi_ec,
    )


def _may_matter(strengths: Strengths, groups: _Groups, parts: Carriers, limits: _Limits) -> Mask:
    """False for a part whose ratio is known to be no more than its group's, or within the limits.

    With identical anchors and an unreduced hef, only the area and the eccentricity can count
    against the part. A part's `owner` is its row of `groups`.
    """
    batch = strengths.batch
    group = parts.owner
    its_owner = strengths.owner[groups.position[group]]
    points = take(batch.points, its_owner)
    area = groups.area[group]
    added = most_area_added(points, take(groups.members, group), parts.members, groups.side[group])
    least_area = area - added
    is_bounded = (area > 0) & (least_area > 0)
    # Few of a part's load cases are its own, so those are listed as rows.
    case, part = np.nonzero(parts.cases & is_bounded)
    owner = its_owner[part]
    group = group[part]
    position = groups.position[group]
    members = take(parts.members, part)
    forces = batch.forces.tension[:, case, owner] * members
    e_x, e_y = eccentricities(forces[:, None], take(points, part), members)[:, 0]
    side = groups.side[group]
    its_psi_ec = 1 / (1 + 2 * e_x / side) / (1 + 2 * e_y / side)
    share = forces.sum(axis=0) / np.maximum(strengths.demand[case, position], TINY)
    # An upper bound on the part's load ratio over its group's.
    multiple = share * area[part] / least_area[part] * groups.psi_ec[case, group] / its_psi_ec
    ratio = multiple * strengths.ratios[case, position]
    matters = ~is_bounded
    matters[part[(multiple > 1 + SLACK) & (ratio > limits.harmless[case, owner])]] = True

    has_one_over = np.asarray((limits.together <= 0).any(axis=0))
    has_one_over[its_owner[~is_bounded]] = True
    has_one_over[owner[matters[part] & ~(ratio < limits.together[case, owner] - SLACK)]] = True
    return np.asarray(matters & has_one_over[its_owner])


def _in_bond(batch: Batch, parts: Carriers, order: Indices) -> Modes:
    """The bond of some sets of anchors, each in its own load cases."""
    if not len(order):
        return []
    return bond.of_groups(batch, bond.under_loads(batch), parts, batch.forces.tension, order)


def _judge_with_parts(
    tension: Strengths, shear: Strengths, as_checked: Sequence[Judgement], parts: Modes, among: Mask
) -> dict[int, Judgement]:
    """Judges some embedments with their parts too, and notes one that would cost the ductility."""
    with_parts = tension.with_modes(of_owners(in_sequence(tension.modes, parts), among))
    by_attachment = np.array([judgement.by_attachment for judgement in as_checked])
    objections = objections_at_yield(with_parts, shear, among & by_attachment)
    judgements = ductility.judge(with_parts, among, objections)
    for owner, judgement in judgements.items():
        if is_worse(judgement.status, as_checked[owner].status):
            subject = tension.batch.subjects[owner]
            check = ductility.as_check(subject, "tension", judgement)
            status: Status = "incomplete" if judgement.status == "fail" else judgement.status
            subject.note(
                "non-ductile-cluster",
                "With a part of the group taken alone, tension is not ductile in case "
                f"{check.case}: {check.note} ({check.clause}).",
                status,
            )
    return judgements


def _note_worst_parts(parts: Strengths, shear: Strengths, among: Mask) -> None:
    """Notes each part with the greatest ratio, if it fails in tension or with the shear (D.7)."""
    fails = among & ~(parts.are_adequate & interaction.is_met(parts, shear))
    if not fails.any():
        return
    interactions = interaction.as_checks(parts, shear)
    for owner in np.flatnonzero(fails).tolist():
        its = parts.by_owner.of(owner)
        # By mode and load case.
        ratios = parts.ratios[:, its].T
        with_shear = ""
        if parts.are_adequate[owner]:
            combined = interactions[owner]
            ratios = ratios * (np.arange(parts.case_count) == combined.case_position)
            with_shear = f" With the shear, its interaction ratio is {combined.ratio:.2f}."
        index, case = divmod(int(ratios.argmax()), parts.case_count)
        _note_part(parts, its.start + index, case, with_shear)


def _note_part(parts: Strengths, position: int, case: int, with_shear: str) -> None:
    table, row = parts.mode_at(position)
    assert table.group is not None
    owner = table.owner.item(row)
    subject = parts.batch.subjects[owner]
    demand = subject.units.show(parts.demand.item(case, position), "force")
    strength = subject.units.show(parts.design.item(case, position), "force")
    group = flagged(table.group, row)
    code = "overloaded-anchor"
    who = numbered(group)
    if len(group) > 1:
        code = "overloaded-cluster"
        who = f"the cluster of {who}"
    compared = "against" if with_shear else "more than"
    subject.note(
        code,
        f"The group holds in {table.name}, but in case {parts.case_name(owner, case)} {who} "
        f"carries {demand}, {compared} its design strength of {strength} when taken alone "
        f"({subject.edition.clause(table.check)}).{with_shear}",
        "incomplete",
    )
