"""Steel strength in tension (D.5.1) and in shear (D.6.1)."""

from functools import lru_cache

import numpy as np

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.loads.forces import Forces
from bimcheck.measure.edges import Members
from bimcheck.model import Array
from bimcheck.specify.embedment import Anchor
from bimcheck.units import KSI

F_UTA = Formula("f_uta", "min(f_u, 1.9 * f_ya, f_limit)", "N_sa")
N_SA = Formula("N_sa", "A_se * f_uta", "N_sa")
V_SA_STUD = Formula("V_sa", "A_se * f_uta", "V_sa", "headed stud")
V_SA_BOLT = Formula("V_sa", "0.6 * A_se * f_uta", "V_sa")
V_SA_GROUTED = Formula("V_sa_grout", "0.8 * V_sa", "grout", "on a grout pad")
V_FRICTION = Formula("V_friction", "phi_c * mu * C_F / n", "friction", "for each anchor in shear")
STAND_OFF = (
    Formula("l_bolt", "l_gap + t_plate / 2 + d_a / 2", "stand_off"),
    Formula("M_0", "1.2 * f_uta * pi * sqrt(4 * A_se / pi) ** 3 / 32", "stand_off"),
    Formula("M_s", "M_0 * max(1 - N_ua / (phi_N * N_sa), 0.01)", "stand_off"),
    Formula("V_M", "alpha * M_s / l_bolt", "stand_off", "bending of a stand-off bolt"),
)
V_SHEAR_FRICTION = Formula(
    "V_n",
    "min(mu * max(A_vf * f_y - N_tension / phi, 0.001), 0.2 * f_c * A_c, f_limit * A_c)",
    "shear_friction",
)
# In diameters: the free length up to which buckling takes nothing from a bolt's strength.
_STOCKY = 4


@lru_cache(maxsize=1024)
def _steel_sheet(anchor: Anchor, units: str, limit: float) -> Calculation:
    calc = Calculation(
        units, A_se=anchor.stress_area, f_u=anchor.futa, f_ya=anchor.fya, f_limit=limit
    )
    calc.run(F_UTA)
    return calc


def tension_sheet(subject: Subject, anchor: Anchor) -> Calculation:
    if anchor.product and anchor.product.nsa:
        calc = subject.calculation()
        calc.cite("N_sa", anchor.product.nsa, "N_sa", "from the product's tests")
    else:
        calc = _steel_sheet(anchor, subject.edition.units, subject.edition.futa_limit).copy()
        calc.run(N_SA)
    return calc


def shear_sheet(subject: Subject, anchor: Anchor) -> Calculation:
    product = anchor.product
    tested = product and ((subject.settings.seismic and product.vsa_seismic) or product.vsa)
    if tested:
        calc = subject.calculation()
        calc.cite("V_sa", tested, "V_sa", "from the product's tests")
    else:
        calc = _steel_sheet(anchor, subject.edition.units, subject.edition.futa_limit).copy()
        calc.run(V_SA_STUD if anchor.kind == "headed-stud" else V_SA_BOLT)
    return calc


def tension_strengths(subject: Subject) -> list[float]:
    strengths = {anchor: tension_sheet(subject, anchor)["N_sa"] for anchor in subject.alike}
    return [strengths[anchor] for anchor in subject.anchors]


def shear_strengths(subject: Subject) -> list[float]:
    """Without the grout factor, as ductility wants them."""
    strengths = {anchor: shear_sheet(subject, anchor)["V_sa"] for anchor in subject.alike}
    return [strengths[anchor] for anchor in subject.anchors]


def in_tension(subject: Subject, tension: Array) -> list[Mode]:
    modes = []
    for anchor, members in subject.alike.items():
        calc, pulled = tension_sheet(subject, anchor), tension[:, members].max(axis=1).clip(min=0)
        phi = subject.steel_phi(anchor, "tension")
        mode = Mode(
            "tension.steel", calc, "N_sa", phi, pulled, "steel", note="the most loaded anchor"
        )
        if subject.stands_off:
            # Stocky bolts have the same strength in compression, but are no fuse in it.
            mode.demand = np.abs(tension[:, members]).max(axis=1)
            mode.fuse = pulled / np.maximum(mode.demand, 1e-9)
        if real := subject.real.get(anchor):
            mode.fuse = mode.fuse * calc["N_sa"] / tension_sheet(subject, real)["N_sa"]
        modes.append(mode)
    return modes


def note_compression(subject: Subject, tension: Array) -> None:
    """What is not checked for the bolts that hold up a plate with no grout."""
    if not subject.stands_off or not (pushed := np.flatnonzero((tension < 0).any(axis=0)).tolist()):
        return
    gap, show = subject.settings.stand_off, subject.units.show
    if gap > _STOCKY * min(subject.anchors[i].diameter for i in pushed) + 0.01:
        subject.note(
            "buckling-not-checked",
            f"Bolts in compression stand {show(gap)} free, over {_STOCKY} diameters; their "
            "buckling was not checked.",
            "incomplete",
        )
    subject.note(
        "punching-not-checked",
        "Bolts are in compression; punching of the concrete under their ends was not checked.",
    )


def in_shear(subject: Subject, forces: Forces, shear: Array, carriers: Members) -> list[Mode]:
    """`shear` is each anchor's force when only the carriers take it."""
    size = np.hypot(shear[..., 0], shear[..., 1])
    note = (
        "the most loaded anchor"
        if carriers == subject.everyone
        else f"all the shear on {numbered(carriers)}"
    )
    modes = []
    for anchor, members in subject.alike.items():
        calc, symbol = shear_sheet(subject, anchor), "V_sa"
        if subject.settings.grout:
            calc.run(V_SA_GROUTED)
            symbol = "V_sa_grout"
        phi = subject.steel_phi(anchor, "shear")
        mode = Mode(
            "shear.steel", calc, symbol, phi, size[:, members].max(axis=1), "steel", note=note
        )
        if subject.settings.friction and subject.edition.friction and not subject.lugs:
            # Friction resists sliding; the part of the anchors' forces that is torsion gets none.
            sliding = np.hypot(*shear.sum(axis=1).T) / np.maximum(size.sum(axis=1), 1e-9)
            compression = forces.reactions.compression * sliding
            calc.give(
                phi_c=subject.shear_phi(False),
                mu=subject.edition.friction,
                C_F=compression,
                n=len(carriers),
            )
            calc.run(V_FRICTION)
            mode.extra = "V_friction"
        if real := subject.real.get(anchor):
            mode.fuse = calc["V_sa"] / shear_sheet(subject, real)["V_sa"]
        modes.append(mode)
        if subject.stands_off:
            acting = size[:, members], np.abs(forces.tension[:, members])
            bending = _in_bending(subject, anchor, *acting)
            if real:
                bending.fuse = bending.nominal / _in_bending(subject, real, *acting).nominal
            modes.append(bending)
    return modes


def _in_bending(subject: Subject, anchor: Anchor, shear: Array, axial: Array) -> Mode:
    settings = subject.settings
    calc = _steel_sheet(anchor, subject.edition.units, subject.edition.futa_limit).copy()
    strength, phi = tension_sheet(subject, anchor)["N_sa"], subject.steel_phi(anchor, "tension")
    worst = (
        np.arange(len(shear)),
        (shear / np.maximum(1 - axial / (phi * strength), 0.01)).argmax(axis=1),
    )
    # A plate on anchors that are not all in one line holds their tops against turning.
    restrained = np.linalg.matrix_rank(subject.points - subject.points.mean(axis=0), tol=1.0) > 1
    calc.give(N_sa=strength, phi_N=phi, N_ua=axial[worst], alpha=2 if restrained else 1)
    calc.give(
        l_gap=settings.stand_off, t_plate=settings.plate_thickness or 0.0, d_a=anchor.diameter
    )
    calc.run(*STAND_OFF)
    note = "bending over the gap under the plate, which has no grout"
    return Mode(
        "shear.steel",
        calc,
        "V_M",
        subject.steel_phi(anchor, "shear"),
        shear[worst],
        "steel",
        note=note,
    )


def in_shear_friction(subject: Subject, forces: Forces, shear: Array, contact: float) -> Mode:
    """D.11.3: the anchors clamp an inset plate, with the steel that tension leaves them."""
    anchors = subject.anchors
    calc = subject.concrete_calculation(anchors[0])
    calc.give(
        mu=0.9,
        A_vf=sum(anchor.stress_area for anchor in anchors),
        # Section 11.7 counts no more than 60 ksi of yield and 800 psi of shear.
        f_y=min(60 * KSI, *(anchor.fya for anchor in anchors)),
        f_limit=0.8 * KSI,
        A_c=contact,
        N_tension=np.maximum(forces.tension, 0).sum(axis=1),
        phi=subject.phi.shear_friction,
    )
    calc.run(V_SHEAR_FRICTION)
    demand = np.hypot(shear[..., 0], shear[..., 1]).max(axis=1) * len(anchors)
    note = "shear friction of the inset plate, for all the anchors"
    return Mode(
        "shear.steel",
        calc,
        "V_n",
        subject.phi.shear_friction,
        demand,
        "steel",
        note=note,
        clause="shear_friction",
    )
