"""Typed-in embedments and products, and figures worked on paper, in kips and inches."""

from tests.helpers import BOLT, STUD, inch_points, typed

# The root of 4000 psi, scaled so that the formulas give kips.
ROOT_FC = 4000**0.5 / 1000
# The basic breakout strength of one anchor 6 in deep.
N_B_6 = 24 * ROOT_FC * 6**1.5
# Eq. (D-23) for a 3/4 in bolt with a bearing length of 8 diameters, without c_a1.
V_B = 7 * 8**0.2 * 0.75**0.5 * ROOT_FC
FOUR = {**BOLT, "grid": [2, 2], "spacing": "6 in", "plate": "10 x 10 x 1 in"}
WELDED = {**STUD, "grid": [2, 2], "spacing": "6 in", "plate": "9 x 9 x 1/2 in", "hef": "10 in"}
BASE = {
    **BOLT,
    "grid": [2, 2],
    "spacing": "10 in",
    "plate": "14 x 14 x 1 in",
    "plate_fy": "36 ksi",
    "hef": "14 in",
    "thickness": "48 in",
}
ROOT_FC_PSI = 4000**0.5
STRONG = {**BOLT, "diameter": "3/4 in", "steel": "F1554 Gr 105", "fc": "4000 psi"}
WEDGE = {
    "kind": "expansion-torque",
    "category": 1,
    "diameter": "1/2 in",
    "hef": "3.25 in",
    "nsa": "10.7 kip",
    "vsa": "5.5 kip",
    "ductile_steel": True,
    "np_cracked": "4.9 kip",
}
EPOXY = {"kind": "adhesive", "category": 1, "tau_cracked": "1100 psi", "tau_uncracked": "2200 psi"}
ROD = {"diameter": "1/2 in", "hef": "6 in", "steel": "F1554 Gr 36"}
DEEP = {**BOLT, "thickness": "60 in"}
RAISED = {**DEEP, "grid": [2, 2], "spacing": "8 in", "plate": "12 x 12 x 1 in", "hef": "12 in"}
# One 3/4 in bolt of F1554 Grade 36: 0.3345 in2 x 58 ksi.
N_SA, V_SA = 19.40, 0.6 * 19.40
# One anchor 4 in deep.
N_B = 24 * ROOT_FC * 4**1.5
UNDERCUT = {
    "kind": "undercut",
    "category": 1,
    "nsa": "10 kip",
    "vsa": "6 kip",
    "np_cracked": "20 kip",
    "ductile_steel": True,
}
EPOXY_1000_PSI = {
    "kind": "adhesive",
    "category": 1,
    "tau_cracked": "1000 psi",
    "tau_uncracked": "2000 psi",
}


def drilled(product, *loads, cases=None, **keys):
    """The result of a 1/2 in B7 rod of this product, 8 in deep."""
    base = {
        "product": "p",
        "diameter": "1/2 in",
        "hef": "8 in",
        "fc": "4000 psi",
        "thickness": "18 in",
        "steel": "B7",
    }
    return typed(base, *loads, project={"products": {"p": product}, "cases": cases or {}}, **keys)


def product(record, *loads, code="aci318-19", **keys):
    """The result of a typed-in anchor of this product, in a slab 18 in thick."""
    base = {"fc": "4000 psi", "thickness": "18 in", "product": "p"}
    return typed(base, *loads, code=code, project={"products": {"p": record}}, **keys)


def sleeve(x, y):
    """A list of one opening, 2 in square, about this point."""
    return [inch_points((x - 1, y - 1), (x + 1, y - 1), (x + 1, y + 1), (x - 1, y + 1))]
