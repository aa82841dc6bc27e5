"""Steel strength of the anchors in tension (D.5.1) and in shear (D.6.1)."""

from functools import lru_cache

import numpy as np

from bimcheck.codes.calculation import Calculation, Formula, Quantity
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.punching import doubt_punching
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING, TINY
from bimcheck.loads.forces import Forces
from bimcheck.measure.edges import Members
from bimcheck.model import Array
from bimcheck.specify.embedment import Anchor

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


@lru_cache(maxsize=1024)
def _shared_futa_calculation(anchor: Anchor, units: str, futa_limit: float) -> Calculation:
    """The cached working of f_uta (D.5.1.2). Copy it before adding to it."""
    calc = Calculation(
        units, A_se=anchor.stress_area, f_u=anchor.futa, f_ya=anchor.fya, f_limit=futa_limit
    )
    calc.run(F_UTA)
    return calc


def _futa_calculation(subject: Subject, anchor: Anchor) -> Calculation:
    """A new calculation that holds A_se and the capped f_uta (D.5.1.2)."""
    edition = subject.edition
    return _shared_futa_calculation(anchor, edition.units, edition.futa_limit).copy()


# --- Tension


def tension_calculation(subject: Subject, anchor: Anchor) -> Calculation:
    """N_sa of one anchor (D.5.1.2), or its product's tested figure."""
    if anchor.product and anchor.product.nsa:
        calc = subject.calculation()
        calc.cite("N_sa", anchor.product.nsa, "N_sa", "from the product's tests")
        return calc
    calc = _futa_calculation(subject, anchor)
    calc.run(N_SA)
    return calc


def tension_strengths(subject: Subject) -> list[float]:
    """N_sa of every anchor, in order (D.5.1.2)."""
    strengths = {anchor: tension_calculation(subject, anchor)["N_sa"] for anchor in subject.alike}
    return [strengths[anchor] for anchor in subject.anchors]


def in_tension(subject: Subject, axial: Array) -> list[Mode]:
    """Steel in tension (D.5.1): a mode for the most loaded of each set of identical anchors.

    `axial` is by load case and anchor, and is negative where a stand-off bolt is in compression.
    """
    modes = []
    for anchor, members in subject.alike.items():
        calc = tension_calculation(subject, anchor)
        tension = axial[:, members].max(axis=1).clip(min=0)
        demand = tension
        yielding_share: Quantity = 1.0
        if subject.stands_off:
            # A stocky bolt has the same strength in compression, but no ductility in it.
            demand = np.abs(axial[:, members]).max(axis=1)
            yielding_share = tension / np.maximum(demand, TINY)
        # With a reduced diameter (ACI 318 D.8.4), the real anchor is further from yielding.
        if real_anchor := subject.real.get(anchor):
            real_strength = tension_calculation(subject, real_anchor)["N_sa"]
            yielding_share = yielding_share * calc["N_sa"] / real_strength
        modes.append(
            Mode(
                check="tension.steel",
                calc=calc,
                symbol="N_sa",
                phi=subject.steel_phi(anchor, "tension"),
                demand=demand,
                material="steel",
                note="the most loaded anchor",
                yielding_share=yielding_share,
            )
        )
    return modes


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


def shear_calculation(subject: Subject, anchor: Anchor) -> Calculation:
    """V_sa of one anchor (D.6.1.2), or its product's tested figure."""
    product = anchor.product
    tested = product and ((subject.settings.seismic and product.vsa_seismic) or product.vsa)
    if tested:
        calc = subject.calculation()
        calc.cite("V_sa", tested, "V_sa", "from the product's tests")
        return calc
    calc = _futa_calculation(subject, anchor)
    calc.run(V_SA_STUD if anchor.kind == "headed-stud" else V_SA_BOLT)
    return calc


def shear_strengths(subject: Subject) -> list[float]:
    """V_sa of every anchor, in order (D.6.1.2). Ductility takes it without the grout factor."""
    strengths = {anchor: shear_calculation(subject, anchor)["V_sa"] for anchor in subject.alike}
    return [strengths[anchor] for anchor in subject.anchors]


def in_shear(subject: Subject, forces: Forces, shear: Array, carriers: Members) -> list[Mode]:
    """Steel in shear (D.6.1): a mode for the most loaded of each set of identical anchors.

    `shear` is by load case, anchor and axis, with only the anchors in `carriers` taking it.
    Stand-off bolts get a second mode, for bending.
    """
    magnitudes = np.hypot(shear[..., 0], shear[..., 1])
    note = "the most loaded anchor"
    if carriers != subject.everyone:
        note = f"all the shear on {numbered(carriers)}"
    modes = []
    for anchor, members in subject.alike.items():
        mode = _plain_shear(subject, anchor, magnitudes[:, members].max(axis=1), note)
        # D.4.6.1: friction may not be counted together with a lug's bearing.
        if subject.settings.friction and subject.edition.friction and not subject.lugs:
            # Friction resists sliding; the part of the anchors' forces that is torsion gets none.
            sliding_share = np.hypot(*shear.sum(axis=1).T) / np.maximum(
                magnitudes.sum(axis=1), TINY
            )
            _add_friction(
                subject, mode, forces.reactions.compression * sliding_share, len(carriers)
            )
        modes.append(mode)
        if subject.stands_off:
            axial = np.abs(forces.tension[:, members])
            modes.append(_in_bending(subject, anchor, magnitudes[:, members], axial))
    return modes


def _plain_shear(subject: Subject, anchor: Anchor, demand: Array, note: str) -> Mode:
    """One anchor in shear with no lever arm (D.6.1.2), reduced on a grout pad (D.6.1.3).

    `demand` is the shear on the most loaded anchor of its kind, by load case.
    """
    calc = shear_calculation(subject, anchor)
    symbol = "V_sa"
    if subject.settings.grout:
        calc.run(V_SA_GROUTED)
        symbol = V_SA_GROUTED.symbol
    yielding_share = 1.0
    # With a reduced diameter (ACI 318 D.8.4), the real anchor is further from yielding.
    if real_anchor := subject.real.get(anchor):
        yielding_share = calc["V_sa"] / shear_calculation(subject, real_anchor)["V_sa"]
    return Mode(
        check="shear.steel",
        calc=calc,
        symbol=symbol,
        phi=subject.steel_phi(anchor, "shear"),
        demand=demand,
        material="steel",
        note=note,
        yielding_share=yielding_share,
    )


def _add_friction(subject: Subject, mode: Mode, compression: Array, anchor_count: int) -> None:
    """Adds to one anchor's design strength its share of the friction under the plate (D.6.1.4).

    `compression` is by load case. The `anchor_count` anchors in shear share its friction equally.
    """
    mode.calc.give(
        phi_c=subject.shear_phi(reinforceable=False),
        mu=subject.edition.friction,
        C_F=compression,
        n=anchor_count,
    )
    mode.calc.run(V_FRICTION)
    mode.added_symbol = V_FRICTION.symbol


def _in_bending(subject: Subject, anchor: Anchor, shear: Array, axial: Array) -> Mode:
    """The worst of some identical bolts that bend over a gap (ETAG 001 Annex C 5.2.3.2).

    `shear` and `axial` are magnitudes, by load case and bolt.
    """
    settings = subject.settings
    n_sa = tension_calculation(subject, anchor)["N_sa"]
    phi_n = subject.steel_phi(anchor, "tension")

    # In each case, the worst bolt has the most shear for the strength that its axial force leaves.
    bending_share = np.maximum(1 - axial / (phi_n * n_sa), _LEAST_BENDING_SHARE)
    worst_bolt = (shear / bending_share).argmax(axis=1)
    cases = np.arange(len(shear))

    calc = _futa_calculation(subject, anchor)
    calc.give(
        N_sa=n_sa,
        phi_N=phi_n,
        N_ua=axial[cases, worst_bolt],
        alpha=_end_restraint(subject.points, anchor.diameter),
        l_gap=settings.stand_off,
        t_plate=settings.plate_thickness or 0.0,
        d_a=anchor.diameter,
    )
    strength = calc.run(L_BOLT, M_0, M_S, V_M)
    yielding_share = 1.0
    # With a reduced diameter (ACI 318 D.8.4), the real anchor is further from yielding.
    if real_anchor := subject.real.get(anchor):
        yielding_share = strength / _in_bending(subject, real_anchor, shear, axial).nominal
    return Mode(
        check="shear.steel",
        calc=calc,
        symbol=V_M.symbol,
        phi=subject.steel_phi(anchor, "shear"),
        demand=shear[cases, worst_bolt],
        material="steel",
        note="bending over the gap under the plate, which has no grout",
        yielding_share=yielding_share,
    )


def _end_restraint(points: Array, diameter: float) -> float:
    """alpha (ETAG 001 Annex C): 1 for bolts in one line, whose plate can turn, and 2 for rows.

    It rises gradually with the pattern's width, so that a bolt a little out of line earns nothing.
    """
    centred = points - points.mean(axis=0)
    across = np.linalg.svd(centred)[2][-1]
    width = np.ptp(centred @ across) / diameter
    return float(np.interp(width, (_FREE_TO_TURN_WIDTH, _RESTRAINED_WIDTH), (1, 2)))
