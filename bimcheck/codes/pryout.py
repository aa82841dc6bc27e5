"""Pryout (D.6.3): k_cp times the strength in tension of the anchors that carry the shear."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bimcheck.codes import bond, breakout
from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import LENGTH_NOISE, TINY
from bimcheck.measure.cones import Cone, share_of
from bimcheck.measure.edges import Members
from bimcheck.model import Array


class _Formulas(NamedTuple):
    """A strength in tension, and the pryout strength that follows from it."""

    tension: Formula
    pryout: Formula


class _Basis(NamedTuple):
    """The formulas for pryout that rest on one failure mode in tension."""

    single: _Formulas
    # A group has no eccentricity in pryout, so its expression is that of one anchor.
    group: _Formulas
    # For one anchor of a group under torsion.
    share: _Formulas


ON_BREAKOUT = _Basis(
    single=_Formulas(
        tension=breakout.N_CB,
        pryout=Formula("V_cp", "k_cp * N_cb", "shear.pryout"),
    ),
    group=_Formulas(
        tension=Formula("N_cbg", breakout.N_CB.expression, "N_cb"),
        pryout=Formula("V_cpg", "k_cp * N_cbg", "shear.pryout"),
    ),
    share=_Formulas(
        tension=Formula("N_share", f"r_share * {breakout.N_CB.expression}", "N_cb"),
        pryout=Formula("V_cp", "k_cp * N_share", "shear.pryout"),
    ),
)
ON_BOND = _Basis(
    single=_Formulas(
        tension=bond.N_A,
        pryout=Formula("V_cp", "k_cp * N_a", "shear.pryout"),
    ),
    group=_Formulas(
        tension=Formula("N_ag", bond.N_A.expression, "tension.bond"),
        pryout=Formula("V_cpg", "k_cp * N_ag", "shear.pryout"),
    ),
    share=_Formulas(
        tension=Formula("N_share", f"r_share * {bond.N_A.expression}", "tension.bond"),
        pryout=Formula("V_cp", "k_cp * N_share", "shear.pryout"),
    ),
)

V_ON_SHARE = Formula("V_share", "r_share * V_group + V_torsion", "shear.pryout")

# Torsion counts if it adds over this share of the greatest force to an anchor.
_LEAST_TORSION = 1e-3


class _Group(NamedTuple):
    """Anchors that pry out together, with the terms of their strength in tension."""

    members: Members
    calc: Calculation
    basis: _Basis
    # The projected area of a breakout; None for bond.
    cone: Cone | None


def in_shear(
    subject: Subject,
    shear: Array,
    carriers: Members,
    steel_strengths: list[float],
    sustained: bool,
) -> list[Mode]:
    """Pryout (D.6.3.1) of each group, and under torsion of single anchors too.

    `shear` is by load case, anchor and axis, with only the anchors in `carriers` taking it.
    `sustained` says whether any tension lasts, which lowers the default bond stresses.
    """
    modes = []
    for group in _groups(subject, carriers, sustained):
        forces = shear[:, list(group.members)]
        magnitudes = np.hypot(forces[..., 0], forces[..., 1])
        resultant = np.hypot(*forces.sum(axis=1).T)
        formulas = group.basis.group if len(group.members) > 1 else group.basis.single
        calc = group.calc.copy()
        _add_pryout_strength(subject, calc, group.members, formulas)
        modes.append(
            Mode(
                check="shear.pryout",
                calc=calc,
                symbol=formulas.pryout.symbol,
                phi=subject.shear_phi(reinforceable=False),
                # Under pure torsion the resultant is nil, yet the group must count as loaded.
                demand=np.maximum(resultant, TINY * magnitudes.max(axis=1)),
                note=numbered(group.members),
                place=group.cone,
                group=group.members,
                steel_strength=sum(steel_strengths[i] for i in group.members),
            )
        )
        modes += _overloaded_anchors(subject, group, forces, magnitudes)
    return modes


def under_torsion(subject: Subject, shear: Array, sustained: bool) -> list[Mode]:
    """Only the modes of `in_shear` that are for single anchors, with all anchors in shear.

    `shear` is by load case, anchor and axis. `sustained` says whether any tension lasts.
    """
    modes = []
    for group in _groups(subject, subject.everyone, sustained):
        forces = shear[:, list(group.members)]
        magnitudes = np.hypot(forces[..., 0], forces[..., 1])
        modes += _overloaded_anchors(subject, group, forces, magnitudes)
    return modes


def _groups(subject: Subject, carriers: Members, sustained: bool) -> Iterator[_Group]:
    """The groups in breakout, and for adhesive anchors those in bond as well (ACI 318-11 D.6.3).

    `carriers` are the anchors that take the shear. `sustained` says whether any tension lasts.
    """
    for members in breakout.groups_of(subject, carriers):
        calc, cone, _ = breakout.breakout_of(subject, members)
        yield _Group(members=members, calc=calc, basis=ON_BREAKOUT, cone=cone)
    for members in bond.groups_of(subject, carriers, sustained):
        calc = bond.bond_of(subject, members, sustained)
        yield _Group(members=members, calc=calc, basis=ON_BOND, cone=None)


def _add_pryout_strength(
    subject: Subject, calc: Calculation, members: Members, formulas: _Formulas
) -> None:
    """Adds the strength in tension, k_cp by the group's least hef, and V_cp or V_cpg (D.6.3.1)."""
    calc.run(formulas.tension)
    if subject.weakest(members).hef >= subject.edition.pryout_depth - LENGTH_NOISE:
        calc.cite("k_cp", 2.0, "shear.pryout", "deep anchor")
    else:
        calc.cite("k_cp", 1.0, "shear.pryout", "shallow anchor")
    calc.run(formulas.pryout)


def _overloaded_anchors(
    subject: Subject, group: _Group, forces: Array, magnitudes: Array
) -> list[Mode]:
    """V_cp (D.6.3.1) of each anchor whose force is raised by torsion in some load case.

    The code has no rule for torsion. The group's resultant is spread over its whole area, as it is
    without torsion, and what torsion adds to an anchor is carried on that anchor's share alone.
    So the ratio rises steadily from the group's own as the torsion grows.
    `forces` is by load case, member of the group and axis; `magnitudes` by case and member.
    """
    resultant = np.hypot(*forces.sum(axis=1).T)
    added = magnitudes - resultant[:, None] / len(group.members)
    is_overloaded = added > _LEAST_TORSION * magnitudes.max(axis=1, keepdims=True)
    modes = []
    for index in np.flatnonzero(is_overloaded.any(axis=0)).tolist():
        member = group.members[index]
        share = _share_of_area(subject, group, member)
        calc = group.calc.copy()
        calc.cite("r_share", share, "shear.pryout", "this anchor's share of the area")
        _add_pryout_strength(subject, calc, group.members, group.basis.share)
        calc.give(V_group=resultant, V_torsion=added[:, index])
        modes.append(
            Mode(
                check="shear.pryout",
                calc=calc,
                symbol=group.basis.share.pryout.symbol,
                phi=subject.shear_phi(reinforceable=False),
                demand=calc.run(V_ON_SHARE) * is_overloaded[:, index],
                note=f"anchor {member + 1} under torsion, on its share of the area",
                place=group.cone,
                group=group.members,
                counts_for_ductility=False,
            )
        )
    return modes


def _share_of_area(subject: Subject, group: _Group, member: int) -> float:
    """The share of a breakout's area that is nearest to one anchor; in bond, an equal share."""
    if group.cone is None:
        return 1 / len(group.members)
    points = subject.site.points
    others = [points[i] for i in group.members if i != member]
    return share_of(group.cone, points[member], others) / group.cone.area
