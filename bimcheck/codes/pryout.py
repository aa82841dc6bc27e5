"""Pryout (D.6.3)."""

import numpy as np

from bimcheck.codes import bond, breakout
from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.measure.cones import Cone, share_of
from bimcheck.measure.edges import Members
from bimcheck.model import Array


def _strength(
    subject: Subject, group: Members, calc: Calculation, basis: Formula, name: str
) -> Calculation:
    hef = subject.weakest(group).hef
    calc.run(basis)
    deep = hef >= subject.edition.pryout_depth - 1e-6
    calc.cite(
        "k_cp", 2.0 if deep else 1.0, "shear.pryout", "deep anchor" if deep else "shallow anchor"
    )
    calc.run(Formula(name, f"k_cp * {basis.symbol}", "shear.pryout"))
    return calc


def _bases(
    subject: Subject, carriers: Members, sustained: bool
) -> list[tuple[Members, Calculation, Formula, Cone | None]]:
    """The tensile strengths that pryout rests on: breakout, and for adhesive anchors bond as
    well.
    """
    found: list[tuple[Members, Calculation, Formula, Cone | None]] = []
    for group in breakout.groups_of(subject, carriers):
        calc, cone = breakout.basic_sheet(subject, group)
        found.append(
            (
                group,
                calc,
                breakout.N_CB._replace(symbol="N_cbg") if len(group) > 1 else breakout.N_CB,
                cone,
            )
        )
    for group in bond.groups_of(subject, carriers, sustained):
        basis = bond.N_A._replace(symbol="N_ag") if len(group) > 1 else bond.N_A
        found.append((group, bond.basic_sheet(subject, group, sustained), basis, None))
    return found


def in_shear(
    subject: Subject, shear: Array, carriers: Members, steel: list[float], sustained: bool
) -> list[Mode]:
    phi, modes = subject.shear_phi(reinforceable=False), []
    for group, calc, basis, cone in _bases(subject, carriers, sustained):
        forces = shear[:, list(group)]
        sizes, total = np.hypot(forces[..., 0], forces[..., 1]), np.hypot(*forces.sum(axis=1).T)
        name, greatest = "V_cpg" if len(group) > 1 else "V_cp", sizes.max(axis=1)
        # Under pure torsion the resultant is nil, yet the group is loaded.
        demand = np.maximum(total, 1e-9 * greatest)
        whole = _strength(subject, group, calc.copy(), basis, name)
        modes.append(
            Mode(
                "shear.pryout",
                whole,
                name,
                phi,
                demand,
                steel=sum(steel[i] for i in group),
                note=numbered(group),
                place=cone,
            )
        )

        twisted = np.abs(forces - forces[:, :1]).max(axis=(1, 2)) > 1e-3 * greatest
        most_loaded = (sizes >= greatest[:, None] * (1 - 1e-6)) & twisted[:, None]
        for index in np.flatnonzero(most_loaded.any(axis=0)).tolist():
            single, member = calc.copy(), group[index]
            if cone:
                others = [subject.site.points[i] for i in group if i != member]
                share = share_of(cone, subject.site.points[member], others) / cone.area
            else:
                share = 1 / len(group)
            single.cite("r_share", share, "shear.pryout", "this anchor's share of the area")
            part = Formula("N_share", f"r_share * {basis.expression}", basis.clause)
            note = f"anchor {member + 1} under torsion, on its share of the area"
            force = sizes[:, index] * most_loaded[:, index]
            modes.append(
                Mode(
                    "shear.pryout",
                    _strength(subject, group, single, part, "V_cp"),
                    "V_cp",
                    phi,
                    force,
                    note=note,
                    place=cone,
                    brittle=False,
                )
            )
    return modes
