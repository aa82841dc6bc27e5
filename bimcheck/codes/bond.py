"""Bond of adhesive anchors (ACI 318-11 D.5.5) and their limit under sustained load (D.4.1.2)."""

from bimcheck.codes.breakout import critical_edge, may_split
from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.groups import eccentricity, numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.measure.edges import Members
from bimcheck.model import Array
from bimcheck.specify.embedment import Anchor
from bimcheck.units import PSI

C_NA = Formula("c_Na", "10 * d_a * sqrt(tau_uncr / tau_0)", "tension.bond")
A_NAO = Formula("A_Nao", "(2 * c_Na) ** 2", "tension.bond")
N_BA = Formula("N_ba", "lambda_a * tau * pi * d_a * h_ef", "tension.bond")
PSI_EC = Formula("psi_ec_Na", "1 / (1 + e_Nx / c_Na) / (1 + e_Ny / c_Na)", "tension.bond")
PSI_ED = Formula("psi_ed_Na", "0.7 + 0.3 * c_a_min / c_Na", "tension.bond")
PSI_CP = Formula("psi_cp_Na", "min(max(c_a_min, c_Na) / c_ac, 1)", "tension.bond")
N_A = Formula("N_a", "A_Na / A_Nao * psi_ed_Na * psi_cp_Na * N_ba", "tension.bond")
N_AG = Formula("N_ag", "A_Na / A_Nao * psi_ec_Na * psi_ed_Na * psi_cp_Na * N_ba", "tension.bond")
N_SUSTAINED = Formula("N_sustained", "0.55 * N_ba", "tension.sustained")

# Table D.5.5.2: cracked and uncracked, in psi, and their factors.
_DEFAULT_BOND = {"outdoor": (200, 650), "indoor": (300, 1000)}
_DEFAULT_SUSTAINED = 0.4
_DEFAULT_EARTHQUAKE = (0.8, 0.4)


def uses_default_stresses(anchor: Anchor) -> bool:
    product = anchor.product
    return not product or (product.tau_cracked is None and product.tau_uncracked is None)


def _stresses(subject: Subject, anchor: Anchor, sustained: bool) -> tuple[float, float, str]:
    """The bond stress that applies, the uncracked one, and where they come from."""
    cracked, uncracked = (value * PSI for value in _DEFAULT_BOND[subject.settings.exposure])
    product = anchor.product
    if product and not uses_default_stresses(anchor):
        uncracked = product.tau_uncracked or product.tau_cracked or uncracked
        tested = product.tau_cracked if subject.cracked else uncracked
        tested = (subject.settings.seismic and product.tau_seismic) or tested
        if tested:
            return tested, uncracked, "from the product's tests"
    factors = _DEFAULT_EARTHQUAKE if subject.settings.seismic else (1.0, 1.0)
    lasting = _DEFAULT_SUSTAINED if sustained else 1.0
    cracked, uncracked = cracked * factors[0] * lasting, uncracked * factors[1] * lasting
    return cracked if subject.cracked else uncracked, uncracked, "the code's default"


def _basic(subject: Subject, anchor: Anchor, sustained: bool) -> Calculation:
    calc = subject.concrete_calculation(anchor, "bond")
    tau, uncracked, source = _stresses(subject, anchor, sustained)
    calc.cite("tau", tau, "tension.bond", source)
    calc.give(tau_uncr=uncracked, tau_0=1100 * PSI, d_a=anchor.diameter, h_ef=anchor.hef)
    calc.run(N_BA)
    return calc


def groups_of(subject: Subject, members: Members, sustained: bool) -> list[Members]:
    bonded = tuple(i for i in members if subject.anchors[i].kind == "adhesive")
    if not bonded:
        return []
    reach = {anchor: _basic(subject, anchor, sustained).run(C_NA) for anchor in subject.alike}
    return subject.site.groups(bonded, [reach[anchor] for anchor in subject.anchors])


def basic_sheet(subject: Subject, group: Members, sustained: bool) -> Calculation:
    """A mixed group counts as made wholly of the kind that bonds least."""
    sheets = [_sheet(subject, group, anchor, sustained) for anchor in subject.kinds_in(group)]
    return min(sheets, key=lambda calc: calc.copy().run(N_A))


def _sheet(subject: Subject, group: Members, anchor: Anchor, sustained: bool) -> Calculation:
    calc = _basic(subject, anchor, sustained)
    c_na = calc.run(C_NA)
    calc.run(A_NAO)
    cone = subject.site.cone(group, c_na, anchor.hef, adjacent_reach=c_na)
    calc.cite("A_Na", cone.area, "tension.bond", "measured")
    c_a_min = min(subject.site.edge_distances[i] for i in group)
    if c_a_min < c_na:
        calc.give(c_a_min=c_a_min)
        calc.run(PSI_ED)
    else:
        calc.cite("psi_ed_Na", 1.0, "tension.bond", "no edge within c_Na")
    if may_split(subject, anchor) and c_a_min < critical_edge(anchor):
        calc.give(c_a_min=c_a_min, c_ac=critical_edge(anchor))
        calc.run(PSI_CP)
    else:
        calc.cite("psi_cp_Na", 1.0, "tension.bond", "no splitting")
    return calc


def in_tension(
    subject: Subject, group: Members, tension: Array, steel: float, sustained: bool
) -> Mode:
    calc, total = basic_sheet(subject, group, sustained), tension.sum(axis=1)
    formula = N_A
    if len(group) > 1:
        e_x, e_y = eccentricity(tension, total, subject.points[list(group)])
        calc.give(e_Nx=e_x, e_Ny=e_y)
        calc.run(PSI_EC)
        formula = N_AG
    calc.run(formula)
    phi = min(map(subject.tension_phi, subject.kinds_in(group)))
    return Mode(
        "tension.bond",
        calc,
        formula.symbol,
        phi,
        total,
        steel=steel,
        note=numbered(group),
        group=group,
    )


def under_sustained_load(subject: Subject, tension: Array) -> list[Mode]:
    modes = []
    for anchor, members in subject.alike.items():
        if anchor.kind == "adhesive":
            calc = _basic(subject, anchor, True)
            calc.run(N_SUSTAINED)
            demand = tension[:, members].max(axis=1).clip(min=0)
            modes.append(
                Mode(
                    "tension.sustained",
                    calc,
                    "N_sustained",
                    subject.tension_phi(anchor),
                    demand,
                    "adhesive",
                    note="the most loaded anchor",
                    brittle=False,
                    whole_load=False,
                )
            )
    return modes
