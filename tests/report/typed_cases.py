"""Typed-in embedments of many kinds, to reach the formulas of each edition."""

from tests.helpers import BOLT, STUD, edges, load

CODES = (
    "aci349-06",
    "aci318-05",
    "aci318-08",
    "aci318m-08",
    "aci318-11",
    "aci318-14",
    "aci318-19",
    "aci318-25",
    "aci318m-25",
)
FOUR = {"grid": [2, 2], "spacing": "8 in", "plate": "12 x 12 x 1 in"}
BASE = {**BOLT, **FOUR, "hef": "12 in", "plate_fy": "36 ksi", "attachment": "5 x 5 x 1/4 in"}
MIXED = load(N=6, Vx=3, Vy=-2, Mx=-30, My=40, T=10)
BARS = {
    "tension_reinforcement": "1.2 in2",
    "shear_reinforcement": "0.8 in2",
    "reinforcement_bar": "1/2 in",
    "reinforcement_distance": "2 in",
    "reinforcement_length": "30 in",
    "reinforcement_hooked": True,
}
LIMITS = {"category": 1, "c_min": "2 in", "s_min": "2 in", "h_min": "8 in", "c_ac": "12 in"}
LIMITS |= {"kc_cracked": 17, "kc_uncracked": 24}
PRODUCTS = {
    "glue": {**LIMITS, "kind": "adhesive", "tau_cracked": "900 psi", "tau_uncracked": "1800 psi"},
    "wedge": {**LIMITS, "kind": "expansion-torque", "nsa": "9 kip", "vsa": "5 kip"}
    | {"np_cracked": "4 kip", "np_uncracked": "6 kip"},
}
DRILLED = {**BOLT, **FOUR, "kind": None, "head": None, "edges": edges(left=5)}
LUG = {**BASE, "lug": "8 x 2 x 1.5 in", "lug_weld": "5/16 in"}
CASES = {
    "studs": ({**STUD, **FOUR, "edges": edges(right=6, top=7)}, MIXED),
    "unloaded": ({**STUD, "edges": edges(right=6)},),
    "narrow": ({**STUD, "thickness": "8 in", "edges": edges(right=12, top=4, bottom=4)}, MIXED),
    "hook": ({**BOLT, "kind": "hooked-bolt", "head": None, "hook_length": "3 in"}, load(N=2)),
    "blowout": ({**BASE, "hef": "15 in", "edges": edges(left=3, top=4)}, load(N=20)),
    "corner": ({**BOLT, "hef": "15 in", "edges": edges(left=3, top=4)}, load(N=5, V=1)),
    "washer": ({**BOLT, "washer": "3 x 3 x 1/2 in", "lambda": 0.75}, load(N=5)),
    "bars": ({**BASE, **BARS, "edges": edges(right=8)}, load(N=10, Vx=5)),
    "plate": ({**BASE, "friction": True, "interaction": "5/3"}, load(N=-5, Vx=12, My=300)),
    "raised": ({**BASE, "stand_off": "2 in"}, MIXED),
    "quake": ({**BASE, "seismic": True, "stand_off": "1 in", "grout": True}, MIXED),
    "lug": ({**LUG, "edges": edges(right=12)}, load(N=4, Vx=20)),
    "lone-lug": ({**LUG, "lug_confinement": True}, load(N=-10, Vx=30)),
    "glued": ({**DRILLED, "product": "glue", "cracked": False}, MIXED),
    "wedged": ({**DRILLED, "product": "wedge"}, MIXED),
}
