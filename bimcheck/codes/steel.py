"""Steel strength of the anchors in tension (D.5.1) and in shear (D.6.1)."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bimcheck.codes.alike_anchors import AlikeAnchors, alike_anchors
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.calculation import Formula, Quantity
from bimcheck.codes.calculation_table import CalculationTable, Where
from bimcheck.codes.carriers import Carriers
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode_table import Modes, ModeTable
from bimcheck.codes.punching import doubt_punching
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING, TINY
from bimcheck.model import Array, Mask
from bimcheck.specify.embedment import Anchor
from bimcheck.support.columns import Runs, figures_by_row, flagged, on_demand, take

F_UTA = Formula("f_uta", "min(f_u, 1.9 * f_ya, f_limit)", "N_sa")
N_SA = Formula("N_sa", "A_se * f_uta", "N_sa")

V_SA_STUD = Formula("V_sa", "A_se * f_uta", "V_sa", "headed stud")
V_SA_BOLT = Formula("V_sa", "0.6 * A_se * f_uta", "V_sa")
V_SA_GROUTED = Formula("V_sa_grout", "0.8 * V_sa", "grout", "on a grout pad")
V_FRICTION = Formula("V_friction", "phi_c * mu * C_F / n", "friction", "for each anchor in shear")

# A bolt whose axial force uses up all its strength keeps this share in bending, so that its ratio
# in shear stays finite.
_LEAST_BENDING_SHARE = 0.01
L_BOLT = Formula("l_bolt", "l_gap + t_plate / 2 + d_a / 2", "stand_off")
M_0 = Formula("M_0", "1.2 * f_uta * pi * sqrt(4 * A_se / pi) ** 3 / 32", "stand_off")
M_S = Formula("M_s", f"M_0 * max(1 - N_ua / (phi_N * N_sa), {_LEAST_BENDING_SHARE})", "stand_off")
V_M = Formula("V_M", "alpha * M_s / l_bolt", "stand_off", "bending of a stand-off bolt")

# In diameters: the free length up to which buckling takes nothing from a bolt's strength.
_MAX_STOCKY_LENGTH = 4
# In diameters: the width of a pattern that lets the plate turn about its line, and of one that
# holds it. The second is the least spacing of two real rows (D.8.1).
_FREE_TO_TURN_WIDTH = 1
_RESTRAINED_WIDTH = 4

MOST_LOADED = "the most loaded anchor"
_TESTED = "from the product's tests"


class _Basis(NamedTuple):
    """All of an edition that an anchor's steel strength depends on."""

    units: str
    futa_limit: float

    @classmethod
    def of(cls, subject: Subject) -> "_Basis":
        return cls(subject.edition.units, subject.edition.futa_limit)


def _futa_calculation(
    basis: _Basis, anchors: Sequence[Anchor], where: Where = True
) -> CalculationTable:
    """A new table with a row for each anchor, that holds A_se and the capped f_uta (D.5.1.2)."""
    calc = CalculationTable(basis.units, len(anchors))
    area, f_u, f_ya = figures_by_row(
        [(each.stress_area, each.futa, each.fya) for each in anchors], 3
    )
    calc.give(A_se=area, f_u=f_u, f_ya=f_ya, f_limit=basis.futa_limit, where=where)
    calc.run(F_UTA, where=where)
    return calc


# --- Tension


def _tension_calculation(basis: _Basis, anchors: Sequence[Anchor]) -> CalculationTable:
    """N_sa of each anchor (D.5.1.2), or its product's tested figure."""
    tested = np.array([(each.product and each.product.nsa) or 0.0 for each in anchors])
    calc = _futa_calculation(basis, anchors, where=tested == 0)
    calc.run(N_SA, where=tested == 0)
    calc.cite("N_sa", tested, "N_sa", _TESTED, where=tested != 0)
    return calc


@per_batch
def tension_calculation(batch: Batch) -> CalculationTable:
    """N_sa for each row of `alike_anchors`. Copy it before adding to it."""
    return _tension_calculation(_Basis.of(batch.subjects[0]), alike_anchors(batch).anchors)


@per_batch
def tension_steel(batch: Batch) -> Array:
    """N_sa by anchor and embedment (D.5.1.2)."""
    return tension_calculation(batch)["N_sa"][alike_anchors(batch).row_of]


@lru_cache(maxsize=4096)
def _n_sa(basis: _Basis, anchor: Anchor) -> float:
    return _tension_calculation(basis, [anchor])["N_sa"].item()


def tension_strengths(subject: Subject) -> list[float]:
    """N_sa of every anchor of one embedment, in order (D.5.1.2)."""
    basis = _Basis.of(subject)
    return [_n_sa(basis, anchor) for anchor in subject.anchors]


def in_tension(batch: Batch, axial: Array) -> Modes:
    """Steel in tension (D.5.1): a mode for the most loaded of each set of identical anchors.

    `axial` is by anchor, load case and embedment. It is negative for a bolt in compression.
    """
    alike = alike_anchors(batch)
    calc = tension_calculation(batch).copy()
    tension = np.maximum(alike.greatest(axial), 0)
    demand = tension
    yielding_share: Quantity = 1.0
    if batch.rules.stands_off:
        # A stocky bolt has the same strength in compression, but no ductility in it.
        demand = alike.greatest(np.abs(axial))
        yielding_share = tension / np.maximum(demand, TINY)
    # With a reduced diameter (ACI 318 D.8.4), the real anchor is further from yielding.
    if alike.real != alike.anchors:
        real = _tension_calculation(_Basis.of(batch.subjects[0]), alike.real)
        yielding_share = yielding_share * (calc["N_sa"] / real["N_sa"])
    table = ModeTable(
        check="tension.steel",
        symbol=N_SA.symbol,
        material="steel",
        owner=alike.owner,
        order=np.arange(alike.count),
        calc=calc,
        phi=alike.column(lambda subject, anchor: subject.steel_phi(anchor, "tension")),
        demand=demand,
        notes=alike.noted(MOST_LOADED),
        yielding_share=yielding_share,
    )
    if batch.edition.separate_interaction:
        table.anchor_shares = alike.shares(
            np.abs(axial) if batch.rules.stands_off else axial.clip(0)
        )
    return [table]


def note_compression(subject: Subject, axial: Array) -> None:
    """Notes what is not checked for stand-off bolts in compression: buckling and punching.

    `axial` is by load case and anchor, and is negative in compression.
    """
    if not subject.stands_off:
        return
    in_compression = np.flatnonzero((axial < 0).any(axis=0)).tolist()
    if not in_compression:
        return
    gap = subject.settings.stand_off
    thinnest = min(subject.anchors[i].diameter for i in in_compression)
    if gap > _MAX_STOCKY_LENGTH * thinnest + ROUNDING:
        subject.note(
            "buckling-not-checked",
            f"Bolts in compression stand {subject.units.show(gap)} free, over "
            f"{_MAX_STOCKY_LENGTH} diameters; their buckling was not checked.",
            "incomplete",
        )
    doubt_punching(subject, (-axial).max(axis=0).clip(min=0))


# --- Shear


def _tested_shear(subject: Subject, anchor: Anchor) -> float:
    """V_sa from the product's tests; 0 if there is none."""
    product = anchor.product
    if product is None:
        return 0.0
    return (subject.settings.seismic and product.vsa_seismic) or product.vsa or 0.0


def _shear_calculation(basis: _Basis, anchors: Sequence[Anchor], tested: Array) -> CalculationTable:
    """V_sa of each anchor (D.6.1.2), or the `tested` figure where that is not 0."""
    is_worked = tested == 0
    is_stud = np.array([anchor.kind == "headed-stud" for anchor in anchors])
    calc = _futa_calculation(basis, anchors, where=is_worked)
    calc.run(V_SA_STUD, where=is_worked & is_stud)
    calc.run(V_SA_BOLT, where=is_worked & ~is_stud)
    calc.cite("V_sa", tested, "V_sa", _TESTED, where=~is_worked)
    return calc


class _ShearSteel(NamedTuple):
    """The steel in shear of each row of `alike_anchors`."""

    calc: CalculationTable
    phi: Array


@per_batch
def _shear_steel_of_kinds(batch: Batch) -> _ShearSteel:
    alike = alike_anchors(batch)
    basis = _Basis.of(batch.subjects[0])
    return _ShearSteel(
        calc=_shear_calculation(basis, alike.anchors, alike.column(_tested_shear)),
        phi=alike.column(lambda subject, anchor: subject.steel_phi(anchor, "shear")),
    )


@per_batch
def shear_steel(batch: Batch) -> Array:
    """V_sa by anchor and embedment (D.6.1.2). Ductility takes it without the grout factor."""
    return _shear_steel_of_kinds(batch).calc["V_sa"][alike_anchors(batch).row_of]


@lru_cache(maxsize=4096)
def _v_sa(basis: _Basis, anchor: Anchor, tested: float) -> float:
    return _shear_calculation(basis, [anchor], np.array([tested]))["V_sa"].item()


def shear_strength(subject: Subject, anchor: Anchor) -> float:
    """V_sa of one anchor (D.6.1.2), without the grout factor."""
    return _v_sa(_Basis.of(subject), anchor, _tested_shear(subject, anchor))


def shear_strengths(subject: Subject) -> list[float]:
    """V_sa of every anchor of one embedment, in order."""
    strengths = {anchor: shear_strength(subject, anchor) for anchor in subject.alike}
    return [strengths[anchor] for anchor in subject.anchors]


def in_shear(batch: Batch, carriers: Carriers, shear: Array) -> Modes:
    """Steel in shear (D.6.1): for each set of carriers, the most loaded of each kind of anchor.

    `shear` is by axis, anchor, load case and set. Stand-off bolts get a second mode, for bending.
    A mode's `order` is twice its row among the sets' `AlikeAnchors`, and one more for bending.
    """
    alike = AlikeAnchors([batch.subjects[owner] for owner in carriers.owner.tolist()])
    x, y = shear
    magnitudes = np.sqrt(x * x + y * y)
    plain = _plain_shear(batch, carriers, alike, alike.greatest(magnitudes))
    if batch.edition.separate_interaction:
        # Which row takes all the shear is an assumption, so any anchor may have that row's.
        on_all = carriers.members.all(axis=0)[alike.owner]
        plain.anchor_shares = np.where(on_all, alike.shares(magnitudes), 1.0)

    # D.6.1.3 reduces the strength on a grout pad.
    is_grouted = alike.column(lambda subject, _: subject.settings.grout)
    plain.calc.run(V_SA_GROUTED, where=is_grouted)
    # D.4.6.1: friction may not be counted together with a lug's bearing.
    has_friction = np.zeros(alike.count, dtype=bool)
    if batch.edition.friction and not batch.rules.has_lugs:
        has_friction = alike.column(lambda subject, _: subject.settings.friction)
    if has_friction.any():
        # Friction resists sliding; the part of the anchors' forces that is torsion gets none.
        sliding_share = np.hypot(*shear.sum(axis=1)) / np.maximum(magnitudes.sum(axis=0), TINY)
        compression = take(batch.forces.compression, carriers.owner) * sliding_share
        # D.6.1.4: the anchors in shear share the friction under the plate equally.
        plain.calc.give(
            phi_c=alike.column(lambda subject, _: subject.shear_phi(reinforceable=False)),
            mu=batch.edition.friction,
            C_F=take(compression, alike.owner),
            n=carriers.members.sum(axis=0)[alike.owner],
            where=has_friction,
        )
        plain.calc.run(V_FRICTION, where=has_friction)

    modes = _by_symbols(plain, is_grouted, has_friction)
    if batch.rules.stands_off:
        axial = np.abs(take(batch.forces.tension, carriers.owner))
        modes.append(_in_bending(plain, alike, magnitudes, axial))
    return modes


def _plain_shear(batch: Batch, carriers: Carriers, alike: AlikeAnchors, demand: Array) -> ModeTable:
    """Anchors in shear with no lever arm (D.6.1.2). `demand` is by load case and row of `alike`."""
    kinds = _shear_steel_of_kinds(batch)
    _, kind = Runs(alike_anchors(batch).owner, batch.count).rows_of(carriers.owner)
    calc = kinds.calc.take(kind)
    yielding_share: Quantity = 1.0
    # With a reduced diameter (ACI 318 D.8.4), the real anchor is further from yielding.
    if alike.real != alike.anchors:
        real = list(map(shear_strength, alike.subjects, alike.real))
        is_reduced = alike.column(lambda subject, anchor: anchor in subject.real)
        yielding_share = np.where(is_reduced, calc["V_sa"] / real, 1.0)

    def note(row: int) -> str:
        members = flagged(carriers.members, alike.owner.item(row))
        if len(members) == len(carriers.members):
            return MOST_LOADED
        return f"all the shear on {numbered(members)}"

    return ModeTable(
        check="shear.steel",
        symbol="V_sa",
        material="steel",
        owner=carriers.owner[alike.owner],
        order=2 * np.arange(alike.count),
        calc=calc,
        phi=kinds.phi[kind],
        demand=demand,
        notes=on_demand(note, alike.count),
        yielding_share=yielding_share,
    )


def _by_symbols(plain: ModeTable, is_grouted: Mask, has_friction: Mask) -> Modes:
    """The modes in a table for each pair of symbols that make up their strength."""
    modes = []
    for grouted, friction in sorted(
        {*zip(is_grouted.tolist(), has_friction.tolist(), strict=True)}
    ):
        rows = np.flatnonzero((is_grouted == grouted) & (has_friction == friction))
        table = plain if len(rows) == len(plain) else plain.take(rows)
        if grouted:
            table.symbol = V_SA_GROUTED.symbol
        if friction:
            table.added_symbol = V_FRICTION.symbol
        modes.append(table)
    return modes


def _in_bending(plain: ModeTable, alike: AlikeAnchors, shear: Array, axial: Array) -> ModeTable:
    """The worst of each set of identical bolts that bend over a gap (ETAG 001 Annex C 5.2.3.2).

    `shear` and `axial` are magnitudes, by bolt, load case and set of carriers.
    """
    calc, demand = _bending_calculation(alike, alike.anchors, shear, axial)
    yielding_share: Quantity = 1.0
    # With a reduced diameter (ACI 318 D.8.4), the real anchor is further from yielding.
    if alike.real != alike.anchors:
        real, _ = _bending_calculation(alike, alike.real, shear, axial)
        yielding_share = calc["V_M"] / real["V_M"]
    return ModeTable(
        check="shear.steel",
        symbol=V_M.symbol,
        material="steel",
        owner=plain.owner,
        order=plain.order + 1,
        calc=calc,
        phi=plain.phi,
        demand=demand,
        notes=alike.noted("bending over the gap under the plate, which has no grout"),
        yielding_share=yielding_share,
    )


def _bending_calculation(
    alike: AlikeAnchors, anchors: Sequence[Anchor], shear: Array, axial: Array
) -> tuple[CalculationTable, Array]:
    """V_M of each row's worst bolt if the rows were of `anchors`, and the shear on that bolt."""
    basis = _Basis.of(alike.subjects[0])
    rows = list(zip(alike.subjects, anchors, strict=True))
    n_sa = _tension_calculation(basis, anchors)["N_sa"]
    phi_n = np.array([subject.steel_phi(anchor, "tension") for subject, anchor in rows])

    # In each case, the worst bolt has the most shear for the strength that its axial force leaves.
    axial_strength = (phi_n * n_sa)[alike.row_of][:, None]
    bending_share = np.maximum(1 - axial / axial_strength, _LEAST_BENDING_SHARE)
    cases = np.arange(shear.shape[1])[:, None]
    worst_bolt = (alike.first_greatest(shear / bending_share), cases, alike.owner)

    calc = _futa_calculation(basis, anchors)
    calc.give(
        N_sa=n_sa,
        phi_N=phi_n,
        N_ua=axial[worst_bolt],
        alpha=np.array([_end_restraint(each.points, anchor.diameter) for each, anchor in rows]),
        l_gap=alike.column(lambda subject, _: subject.settings.stand_off),
        t_plate=alike.column(lambda subject, _: subject.settings.plate_thickness or 0.0),
        d_a=np.array([anchor.diameter for anchor in anchors]),
    )
    calc.run(L_BOLT, M_0, M_S, V_M)
    return calc, shear[worst_bolt]


def _end_restraint(points: Array, diameter: float) -> float:
    """alpha (ETAG 001 Annex C): 1 for bolts in one line, whose plate can turn, and 2 for rows.

    It rises gradually with the pattern's width, so that a bolt a little out of line earns nothing.
    """
    centred = points - points.mean(axis=0)
    across = np.linalg.svd(centred)[2][-1]
    width = np.ptp(centred @ across) / diameter
    return float(np.interp(width, (_FREE_TO_TURN_WIDTH, _RESTRAINED_WIDTH), (1, 2)))
