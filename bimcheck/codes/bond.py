"""Bond of adhesive anchors, and their limit under sustained load.

ACI 349-06 has no adhesive anchors, so the clauses here are those of ACI 318-11.
"""

from typing import NamedTuple

import numpy as np

from bimcheck.codes import anchor_factor, steel
from bimcheck.codes.alike_anchors import AlikeAnchors, alike_anchors
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.breakout_inputs import (
    Anchorages,
    anchorages_of,
    critical_edge_distance,
    may_split,
)
from bimcheck.codes.calculation import Formula
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.carriers import Carriers
from bimcheck.codes.groups import eccentricities, notes_of, sets_loaded
from bimcheck.codes.mode_table import Modes, ModeTable, in_sequence
from bimcheck.codes.subject import Subject
from bimcheck.measure.cone_table import ConeTable
from bimcheck.model import Array, Indices, Mask
from bimcheck.settings.products import Product
from bimcheck.specify.embedment import Anchor
from bimcheck.support.columns import Runs, distinct, take
from bimcheck.units import PSI

N_A = Formula("N_a", "A_Na / A_Nao * psi_ed_Na * psi_cp_Na * N_ba", "tension.bond")
N_AG = Formula("N_ag", "A_Na / A_Nao * psi_ec_Na * psi_ed_Na * psi_cp_Na * N_ba", "tension.bond")
A_NAO = Formula("A_Nao", "(2 * c_Na) ** 2", "tension.bond")
C_NA = Formula("c_Na", "10 * d_a * sqrt(tau_uncr / tau_0)", "tension.bond")
N_BA = Formula("N_ba", "lambda_a * tau * pi * d_a * h_ef", "tension.bond")
PSI_EC = Formula("psi_ec_Na", "1 / (1 + e_Nx / c_Na) / (1 + e_Ny / c_Na)", "tension.bond")
PSI_ED = Formula("psi_ed_Na", "0.7 + 0.3 * c_a_min / c_Na", "tension.bond")
PSI_CP = Formula("psi_cp_Na", "min(max(c_a_min, c_Na) / c_ac, 1)", "tension.bond")
N_SUSTAINED = Formula("N_sustained", "0.55 * N_ba", "tension.sustained")

# The stress under the root in c_Na.
_TAU_0 = 1100 * PSI


class _ByCracking(NamedTuple):
    cracked: float
    uncracked: float


# Table D.5.5.2: the bond stresses without tests, by exposure, and the factors in its footnotes.
_DEFAULT_STRESSES = {
    "outdoor": _ByCracking(cracked=200 * PSI, uncracked=650 * PSI),
    "indoor": _ByCracking(cracked=300 * PSI, uncracked=1000 * PSI),
}
_EARTHQUAKE_FACTORS = _ByCracking(cracked=0.8, uncracked=0.4)
_SUSTAINED_FACTOR = 0.4


class _BondStress(NamedTuple):
    # The stress that applies, for N_ba.
    tau: float
    # The stress in uncracked concrete, for c_Na.
    tau_uncracked: float
    # Whether `tau` is the product's, and not the code's default.
    is_tested: bool


class Bonds(NamedTuple):
    """Some groups' bond, worked as far as it does not depend on the load."""

    # Every term of N_a, but not N_a itself.
    calc: CalculationTable
    cones: ConeTable


class Adhesives:
    """The adhesive anchors of some subjects, whose sets are rows as in `Anchorages`.

    `sustained` says for each subject whether any tension lasts, which lowers the default stresses.
    """

    def __init__(self, anchorages: Anchorages, sustained: Mask) -> None:
        self._plans = anchorages.plans
        self.alike = alike = AlikeAnchors(anchorages.subjects)
        self.is_adhesive = _is_adhesive(alike)
        # By row of `alike`.
        self.basic = _basic_strength(alike, sustained[alike.owner])
        self._c_ac = np.array(list(map(critical_edge_distance, alike.anchors)))
        self._may_split = alike.column(may_split)

    def groups(self, owner: Indices, members: Mask) -> tuple[Indices, Mask]:
        """Divides the adhesive anchors of some sets into groups under 2 c_Na apart (D.5.5).

        Returns each group's set, and its members.
        """
        members = members & self.is_adhesive[take(self.alike.row_of, owner)]
        rows = np.flatnonzero(members.any(axis=0))
        c_na = self.basic.trying(C_NA)[self.alike.row_of]
        source, groups = self._plans.groups(owner[rows], take(members, rows), c_na)
        return rows[source], groups

    def bonds(self, owner: Indices, members: Mask) -> Bonds:
        """The terms of N_a (D.5.5). A mixed group counts as made wholly of its weakest anchor."""
        row, anchor = np.nonzero(members.T)
        kind = self.alike.row_of[anchor, owner[row]]
        first = distinct(row * self.alike.count + kind).first
        row = row[first]
        kind = kind[first]
        if len(row) > len(owner):
            strength = self._as_if_all(kind, owner[row], take(members, row)).calc.trying(N_A)
            kind = kind[np.lexsort((strength, row))[Runs(row, len(owner)).starts]]
        return self._as_if_all(kind, owner, members)

    def _as_if_all(self, kind: Indices, owner: Indices, members: Mask) -> Bonds:
        """A_Nao, A_Na, psi_ed,Na and psi_cp,Na, as if each group were all of one row of `alike`."""
        calc = self.basic.take(kind)
        calc.run(C_NA, A_NAO)
        cones = self._plans.cones(owner, members, calc["c_Na"])
        calc.cite("A_Na", cones.area, "tension.bond", "measured")

        c_a_min = self._plans.least_edge_distance(owner, members)
        is_near = c_a_min < calc["c_Na"]
        calc.give(c_a_min=c_a_min, where=is_near)
        calc.run(PSI_ED, where=is_near)
        calc.cite("psi_ed_Na", 1.0, "tension.bond", "no edge within c_Na", where=~is_near)

        splits = self._may_split[kind] & (c_a_min < self._c_ac[kind])
        calc.give(c_a_min=c_a_min, c_ac=self._c_ac[kind], where=splits)
        calc.run(PSI_CP, where=splits)
        calc.cite("psi_cp_Na", 1.0, "tension.bond", "no splitting", where=~splits)
        return Bonds(calc, cones)


def _is_adhesive(alike: AlikeAnchors) -> Mask:
    return np.array([anchor.kind == "adhesive" for anchor in alike.anchors])


@per_batch
def has_adhesive(batch: Batch) -> bool:
    """Whether any anchor in a batch is adhesive."""
    return bool(_is_adhesive(alike_anchors(batch)).any())


@per_batch
def _sustained_tension(batch: Batch) -> Array:
    """By anchor, load case and embedment; nil where the loads give none."""
    return batch.forces.column(
        lambda each: np.zeros_like(each.tension) if each.sustained is None else each.sustained
    )


def _is_sustained(batch: Batch) -> Mask:
    """For each embedment, whether any anchor has sustained tension in any load case."""
    return np.asarray((_sustained_tension(batch) > 0).any(axis=(0, 1)))


@per_batch
def under_loads(batch: Batch) -> Adhesives:
    """A batch's adhesive anchors, with the stresses that their sustained tension leaves."""
    return Adhesives(anchorages_of(batch), _is_sustained(batch))


def without_sustained_load(anchorages: Anchorages) -> Adhesives:
    """Some subjects' adhesive anchors, as if no tension lasted."""
    return Adhesives(anchorages, np.zeros(len(anchorages.subjects), dtype=bool))


def in_tension(batch: Batch, tension: Array, loaded: bool) -> Modes:
    """The bond of each group in tension (D.5.5), and the limits on sustained tension.

    `tension` is by anchor, load case and embedment. It is only a pattern if not `loaded`.
    """
    if not has_adhesive(batch):
        return []
    adhesives = under_loads(batch) if loaded else without_sustained_load(anchorages_of(batch))
    # Only anchors in tension count in a group, so each set of them has groups of its own.
    sets = Carriers(*sets_loaded(tension > 0))
    source, members = adhesives.groups(sets.owner, sets.members)
    groups = Carriers(sets.owner[source], members, take(sets.cases, source))
    modes = of_groups(batch, adhesives, groups, tension, order=np.arange(len(source)))
    return in_sequence(modes, _under_sustained_load(batch) if loaded else [])


def of_groups(
    batch: Batch, adhesives: Adhesives, groups: Carriers, tension: Array, order: Indices
) -> Modes:
    """N_a of single anchors, and N_ag of groups with their eccentricity (D.5.5).

    `tension` is by anchor, load case and embedment. Each group has it only in its own cases.
    """
    if not len(order):
        return []
    terms = adhesives.bonds(groups.owner, groups.members).calc
    phi = adhesives.alike.column(Subject.tension_phi)[adhesives.alike.row_of]
    is_group = groups.members.sum(axis=0) > 1
    modes = []
    for formula, chosen in ((N_A, ~is_group), (N_AG, is_group)):
        if not len(rows := np.flatnonzero(chosen)):
            continue
        owner, members, cases = groups.where(chosen)
        forces = take(tension, owner) * (members[:, None] & cases)
        calc = terms.take(rows)
        if formula is N_AG:
            e_x, e_y = eccentricities(forces, take(batch.points, owner), members)
            calc.give(e_Nx=e_x, e_Ny=e_y)
            calc.run(PSI_EC)
        calc.run(anchor_factor.add_for_groups(batch, calc, formula, owner, members))
        table = ModeTable(
            check="tension.bond",
            symbol=formula.symbol,
            owner=owner,
            order=order[rows],
            calc=calc,
            phi=np.where(members, take(phi, owner), np.inf).min(axis=0),
            demand=forces.sum(axis=0),
            notes=notes_of(members),
            steel_strength=(take(steel.tension_steel(batch), owner) * members).sum(axis=0),
            group=members,
        )
        modes.append(table)
    return modes


def _under_sustained_load(batch: Batch) -> Modes:
    """The limit on sustained tension (D.4.1.2), for each set of identical adhesive anchors."""
    adhesives = under_loads(batch)
    alike = adhesives.alike
    tension = _sustained_tension(batch)
    rows = np.flatnonzero(adhesives.is_adhesive & _is_sustained(batch)[alike.owner])
    if not len(rows):
        return []
    calc = adhesives.basic.copy()
    calc.run(anchor_factor.add_for_alike(batch, calc, N_SUSTAINED))
    table = ModeTable(
        check="tension.sustained",
        symbol=N_SUSTAINED.symbol,
        material="adhesive",
        whole_load=False,
        counts_for_ductility=False,
        owner=alike.owner,
        order=np.arange(alike.count),
        calc=calc,
        phi=alike.column(Subject.tension_phi),
        demand=np.maximum(alike.greatest(tension), 0),
        notes=alike.noted(steel.MOST_LOADED),
    )
    return [table.take(rows)]


def _basic_strength(alike: AlikeAnchors, sustained: Mask) -> CalculationTable:
    """N_ba of each row (D.5.5.2), with the inputs of c_Na."""
    stresses = list(map(_bond_stress, alike.subjects, alike.anchors, sustained.tolist()))
    tau, tau_uncracked, is_tested = map(np.array, zip(*stresses, strict=True))
    diameter, hef = np.array([(anchor.diameter, anchor.hef) for anchor in alike.anchors]).T
    calc = alike.concrete_calculation(lambda_key="bond")
    calc.cite("tau", tau, "tension.bond", "from the product's tests", where=is_tested)
    calc.cite("tau", tau, "tension.bond", "the code's default", where=~is_tested)
    calc.give(tau_uncr=tau_uncracked, tau_0=_TAU_0, d_a=diameter, h_ef=hef)
    calc.run(N_BA)
    return calc


def has_tested_stresses(product: Product) -> bool:
    """Whether a product gives bond stresses of its own, in place of those of Table D.5.5.2."""
    return product.tau_cracked is not None or product.tau_uncracked is not None


def _bond_stress(subject: Subject, anchor: Anchor, sustained: bool) -> _BondStress:
    """The product's tested bond stress, or else that of Table D.5.5.2.

    Only the table's stresses are reduced for an earthquake and for `sustained` tension.
    """
    product = anchor.product
    cracked, uncracked = _DEFAULT_STRESSES[subject.settings.exposure]
    tested_uncracked = None
    if product and has_tested_stresses(product):
        tested_uncracked = product.tau_uncracked or product.tau_cracked
        if tested := _tested_stress(subject, product):
            return _BondStress(tested, tau_uncracked=tested_uncracked or uncracked, is_tested=True)
    if subject.settings.seismic:
        cracked *= _EARTHQUAKE_FACTORS.cracked
        uncracked *= _EARTHQUAKE_FACTORS.uncracked
    if sustained:
        cracked *= _SUSTAINED_FACTOR
        uncracked *= _SUSTAINED_FACTOR
    tau = cracked if subject.cracked else uncracked
    return _BondStress(tau=tau, tau_uncracked=tested_uncracked or uncracked, is_tested=False)


def _tested_stress(subject: Subject, product: Product) -> float | None:
    """The product's bond stress for the subject's conditions; None if it has none that serves."""
    if subject.settings.seismic and product.tau_seismic:
        return product.tau_seismic
    if subject.cracked:
        return product.tau_cracked
    return product.tau_uncracked or product.tau_cracked
