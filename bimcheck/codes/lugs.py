"""Gathers the checks of shear lugs (D.11; ACI 318-19 17.11), with their steel and detailing."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from bimcheck.codes import shear_friction
from bimcheck.codes.calculation import Formula
from bimcheck.codes.check import Check
from bimcheck.codes.edition import Material
from bimcheck.codes.lug_bearing import bearing_depth, bearing_modes
from bimcheck.codes.lug_breakout import breakout_modes
from bimcheck.codes.lug_plate_edge import plate_edge_modes
from bimcheck.codes.mode import Mode
from bimcheck.codes.plate_bending import plate_yield
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.detect.plate_steel import Lug
from bimcheck.findings import OtherReading
from bimcheck.loads.forces import Forces
from bimcheck.model import Array
from bimcheck.units import INCH

L_ARM = Formula("l_arm", "l_gap + h_bearing / 2", "lug.steel")
V_BENDING = Formula("V_M", "f_y * b_lug * t_lug ** 2 / 4 / l_arm", "lug.steel", "bending")
V_ELASTIC = Formula(
    "V_M", "f_y * b_lug * t_lug ** 2 / 6 / l_arm", "shear_friction", "bending, to stay elastic"
)
V_YIELD = Formula("V_y", "f_y * b_lug * t_lug", "lug.steel", "shear")
S_WELDS = Formula("s_welds", "t_lug + 2 * a_leg / 3", "lug.weld")
# The shear and the couple both act square to the fillets' length, which earns the 1.5.
V_WELD = Formula(
    "V_w",
    "1.5 * 0.6 * f_EXX * a_leg / sqrt(2) * (b_lug - 2 * a_leg)"
    " / sqrt(0.25 + (l_arm / s_welds) ** 2)",
    "lug.weld",
    "a fillet on each face",
)
H_REQUIRED = Formula("h_required", "2.5 * max(h_lug, c_lug)", "lug.detail")

# AISC 360 J2.4.
_PHI_WELD = 0.75
# Steel yields in shear at this share of f_y. V_y leaves it out, as its phi includes it.
_SHEAR_YIELD = 0.6
# A weld's leg counts up to this share of the lug's width, so that some length of weld is left.
_MAX_WELD_LEG = 0.25
# AISC 360 Table J2.4, in inches: the least fillet, where the thinner part is up to each thickness.
_LEAST_FILLETS = {1 / 4: 1 / 8, 1 / 2: 3 / 16, 3 / 4: 1 / 4, math.inf: 5 / 16}
# ACI 318-19 17.11.1.
_LEAST_ANCHOR_COUNT = 4


class _LugSteel(NamedTuple):
    """The modes of a lug itself."""

    modes: list[Mode]
    # The nominal shear at which it yields, for ductility.
    strength: float


def lug_modes(subject: Subject, forces: Forces) -> list[Mode]:
    """Every mode of every lug: bearing, its steel and weld, and breakout (D.11).

    The edge of an inset plate, which bears as a lug does, is among them.
    """
    modes = []
    for lug, shear in zip(subject.lugs, forces.lug_shear.T, strict=True):
        steel = lug_steel(subject, lug, np.abs(shear))
        # D.4.6.1: bearing and shear friction are never counted together.
        if not shear_friction.is_used(subject):
            modes += bearing_modes(subject, forces, lug, np.abs(shear))
        modes += steel.modes
        modes += breakout_modes(subject, forces, lug, shear, steel.strength)
    if subject.lugs and not subject.settings.lug_weld:
        _doubt_weld(subject)
    return modes + plate_edge_modes(subject, forces)


def _doubt_weld(subject: Subject) -> None:
    """Tries a weld of unknown size as the least fillet that is allowed (AISC 360 Table J2.4)."""
    thinnest = min(lug.thickness for lug in subject.lugs)
    thinnest = min(thinnest, subject.settings.plate_thickness or math.inf)
    leg = INCH * min(
        fillet for limit, fillet in _LEAST_FILLETS.items() if thinnest <= limit * INCH + ROUNDING
    )
    label = f"With the minimum fillet that AISC 360 allows, {subject.units.show(leg)} on each face"
    subject.doubt(
        "weld-not-checked",
        "The size of the lug's weld is not known.",
        f'lug_weld = "{subject.units.show(leg)}"',
        OtherReading(label, settings=(("lug_weld", leg),)),
    )


def lug_steel(subject: Subject, lug: Lug, demand: Array) -> _LugSteel:
    """A lug in bending and in shear (D.10.1), and its weld if the size is known (AISC 360 J2.4).

    `demand` is the magnitude of this lug's shear, by load case.
    """
    settings = subject.settings
    inputs = subject.calculation(
        b_lug=lug.width,
        t_lug=lug.thickness,
        f_y=plate_yield(subject),
        l_gap=settings.stand_off,
        h_bearing=bearing_depth(subject, lug),
    )
    inputs.run(L_ARM)
    if settings.lug_weld:
        leg = min(settings.lug_weld, _MAX_WELD_LEG * lug.width)
        inputs.give(a_leg=leg, f_EXX=settings.weld_strength)

    def mode_of(check: str, formula: Formula, phi: float, material: Material) -> Mode:
        """The mode whose nominal strength is `formula`, worked on a copy of the lug's inputs."""
        calc = inputs.copy()
        calc.run(formula)
        return Mode(
            check=check,
            calc=calc,
            symbol=formula.symbol,
            phi=phi,
            demand=demand,
            material=material,
            note=formula.remark,
            counts_for_ductility=False,
        )

    bending = mode_of("lug.steel", V_BENDING, subject.phi.plate_bending, "steel")
    shear = mode_of("lug.steel", V_YIELD, subject.phi.plate_shear, "steel")
    modes = [bending, shear]
    if shear_friction.is_used(subject):
        # D.11.3 gives its higher coefficient only to a lug that stays elastic.
        modes.append(mode_of("lug.steel", V_ELASTIC, subject.phi.plate_bending, "steel"))
    if settings.lug_weld:
        inputs.run(S_WELDS)
        modes.append(mode_of("lug.weld", V_WELD, _PHI_WELD, "weld"))
    return _LugSteel(modes=modes, strength=min(bending.nominal, _SHEAR_YIELD * shear.nominal))


def welded_anchors_share(subject: Subject) -> float:
    """The share of the lugs' shear that welded anchors take as well (ACI 318-19 17.11.1.1.3).

    It goes by bearing areas, with 2 d_a² for each anchor. In the other editions it is 0.
    """
    if subject.edition.lugs != "effective-area" or not subject.lugs:
        return 0.0
    anchor_area = sum(2 * anchor.diameter**2 for anchor in subject.anchors if anchor.welded)
    lug_area = min(lug.width * bearing_depth(subject, lug) for lug in subject.lugs)
    return anchor_area / (anchor_area + lug_area)


def lug_detailing(subject: Subject, forces: Forces) -> list[Check]:
    """Four anchors, deep enough for a lug's breakout not to meet theirs (ACI 318-19 17.11.1).

    The list is empty with no lug, and in the other editions.
    """
    if subject.edition.lugs != "effective-area" or not subject.lugs:
        return []
    # The anchors that are in tension in any load case.
    in_tension = np.flatnonzero((forces.tension > 0).any(axis=0)).tolist()
    distances = [
        abs(np.dot(subject.points[i] - lug.centre, lug.normal))
        for lug, i in itertools.product(subject.lugs, in_tension)
    ]
    calc = subject.calculation(
        h_lug=max(lug.depth for lug in subject.lugs),
        c_lug=max(distances, default=0.0),
        n=len(subject.anchors),
    )
    required = calc.run(H_REQUIRED)
    hef = subject.weakest(subject.everyone).hef
    calc.cite("h_provided", hef, "lug.detail", "hef")
    check = Check(
        id="lug.detail",
        clause=subject.edition.clause("lug.detail"),
        ok=hef >= required - ROUNDING and len(subject.anchors) >= _LEAST_ANCHOR_COUNT,
        dimension="length",
        working=calc.in_case(0).working(),
        note=(
            "at least four anchors, with hef at least 2.5 times the lug's depth and its distance "
            "from those in tension"
        ),
    )
    return [check]
