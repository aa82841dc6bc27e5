"""The published examples: their inputs, their printed figures and the exact ones.

"Exact" is the same arithmetic without the source's rounding and slips, worked apart from bimcheck.
Where a source prints only three digits and nothing exact is known, the print is the target.
"""

import math

from tests.helpers import BOLT, STUD, edges, inch_points, load, typed
from tests.validation.figures import FIGURES as FIGURES
from tests.validation.figures import example, of, pulled, ratio, tension

R349 = (
    "ACI 349.2R-07, Guide to the Concrete Capacity Design (CCD) Method: Embedment Design Examples"
)
C349 = "ACI 349-06, Commentary to Appendix D"
PDH = "PDH course S293 (ACI 318-11)"
BNBC = "S. K. Ghosh Associates and ICC, seminar on BNBC-2020 Appendix K (ACI 318M-08; kN and mm)"
CARRATO = "P. Carrato, on Appendix D of ACI 318-05, STRUCTURE magazine"
HILTI = "Hilti PROFIS reports (quoted at second hand)"
DG1 = "AISC Design Guide 1, third edition (ACI 318-19; quoted at second hand)"
PEDESTAL = (
    "fcocarrascob.github.io, ejemplo-anclajes-pedestal (ACI 318-25; an engineer's blog; kN and mm)"
)

NSA, NCB, NPN = of("tension.steel"), of("tension.breakout"), of("tension.pullout")
VSA, VCB, VCP = of("shear.steel"), of("shear.breakout"), of("shear.pryout")
SUM = of("interaction", "demand")

A = {**STUD, "load_factors": "appendix-c", "plate": "3 x 3 x 3/8 in"}
FOUR = {**A, "grid": [2, 2], "spacing": "6 in", "plate": "8 x 8 x 7/8 in"}

a1 = example(
    R349, "A1", lambda: typed(A, load(N=8), hef="4.688 in", edges=edges(right=12, top=12)),
    ("Nsa", 12.74, 12.76, NSA), ("Ncb", 15.44, 15.42, NCB), ("Npn", 18.88, 18.85, NPN), ("ratio", None, 0.784, ratio),
)  # fmt: skip
a2 = example(
    R349, "A2", lambda: typed(A, load(Vx=6), hef="3.06 in", edges=edges(right=10, top=18)),
    ("Vcb", 15.62, 16.25, VCB, "The print keeps its trial bearing length of 2.5 in."),
    ("Vcp", 16.27, 16.25, VCP), ("ratio", None, 0.627, ratio),
)  # fmt: skip
a3 = example(
    R349, "A3", lambda: typed(A, load(N=8, Vx=6), diameter="5/8 in", hef="6.63 in", edges=edges(right=12, top=20)),
    ("Nsa", 19.96, 19.94, NSA), ("Ncb", 25.95, 25.91, NCB), ("Npn", 29.44, 29.45, NPN),
    ("Vcb", 25.19, 25.20, VCB), ("Vcp", 51.9, 51.83, VCP), ("interaction sum", 0.90, 0.903, SUM),
)  # fmt: skip

A4 = {
    **BOLT, "load_factors": "appendix-c", "steel": "F1554 Gr 105", "diameter": "1-1/8 in", "hef": "17.75 in",
    "washer": "2.25 x 2.25 x 3/8 in", "thickness": "36 in", "deep_equation": False,
}  # fmt: skip
a4 = example(
    R349, "A4, tension as calculated", lambda: typed(A4, load(N=40, Vx=20)),
    ("Nsa", 95.0, 95.41, NSA), ("Ncb", 113.7, 113.5, NCB, "The print takes no edge in tension."),
    ("Npn", 130.2, 130.2, NPN), ("Vsa", 57.0, 57.25, VSA),
)  # fmt: skip
example(
    R349,
    "A4, shear as calculated",
    lambda: typed(A4, load(Vx=20), edges=edges(right=24)),
    ("Vcb", 83.7, 83.68, VCB, "The print takes one edge in shear."),
)
a4_in_its_corner = example(
    R349, "A4, with both stated edges", lambda: typed(A4, load(N=40, Vx=20), edges=edges(right=24, top=24), deep_equation=True),
    ("Ncb", None, 107.2, NCB, "Not ductile in either direction, and so fails in interaction."), ("Vcb", None, 62.76, VCB),
)  # fmt: skip
b1a = example(
    R349, "B1(a)", lambda: typed(FOUR, load(N=28), hef="4.81 in", spacing="15 in", plate="18 x 18 x 1-1/2 in", edges=edges(right=15, top=15)),
    ("Nsa, four studs", 51.0, 51.05, of("tension.steel", times=4)),
    ("Ncbg, four cones", 64.1, 64.05, of("tension.breakout", times=4), "bimcheck reports each separate cone."),
    ("Npn, four studs", 75.6, 75.40, of("tension.pullout", times=4)),
)  # fmt: skip
b1b = example(
    R349,
    "B1(b), hef 9.06",
    lambda: typed(FOUR, load(N=28), hef="9.06 in", edges=edges(right=15, top=15)),
    ("Ncbg", 61.7, 61.69, NCB),
)
b1b_shallow = example(
    R349,
    "B1(b), hef 8",
    lambda: typed(FOUR, load(N=28), hef="8 in", edges=edges(right=15, top=15)),
    ("Ncbg", 53.6, 53.67, NCB),
)


def _undercut(hef):
    product = {"kind": "undercut", "category": 1, "kc_cracked": 24, "np_cracked": "15.5 kip"}
    keys = {
        "kind": None,
        "product": "u",
        "steel": "F1554 Gr 36",
        "diameter": "5/8 in",
        "thickness": "36 in",
    }
    return typed(
        FOUR,
        load(N=28),
        **keys,
        hef=hef,
        edges=edges(right=12, top=12),
        project={"products": {"u": product}},
    )


b1c = example(
    R349, "B1(c), hef 16", lambda: _undercut("16 in"),
    ("Ncbg", 63.7, 63.22, NCB, "The print rounds the ratio of areas to 0.77."),
    ("pullout needed", 15.4, None, of("tension.steel", times=1 / 0.85)),
)  # fmt: skip
b1c_shallow = example(R349, "B1(c), hef 9", lambda: _undercut("9 in"), ("Ncbg", 54.1, 53.92, NCB))

B2 = {
    **FOUR,
    "spacing": "5 in",
    "plate": "7 x 7 x 5/8 in",
    "hef": "6.125 in",
    "edges": edges(right=18, top=35),
    "attachment": "3 x 3 x 1/4 in",
}
B2_LOAD = load(Vx=12.4, My=70)
b2a = example(
    R349, "B2(a)", lambda: typed(B2, B2_LOAD, distribution="lever-arm", lever_arm="5 in", shear_row="back", friction=True, plate_fy="36 ksi"),
    ("T", 14.0, 14.0, tension), ("Ncbg", 29.9, 29.27, NCB, "The print rounds 1.272 to 1.3; exactly, tension just misses ductility."),
    ("Vcbg", 33.5, 33.47, VCB), ("plate, phi Mp", 22.1, None, of("plate.bending", "design")),
    ("friction", 4.2, 4.2, of("shear.steel", "V_friction", 2)),
)  # fmt: skip
example(R349, "B2(a), elastic", lambda: typed(B2, B2_LOAD), ("T", None, 13.06, tension))

B2B = {
    **B2, "kind": "headed-bolt", "steel": "F1554 Gr 105", "futa": "120 ksi", "hef": "8.5 in",
    "bearing_area": f"{math.pi / 4 * (1.167**2 - 0.25)} in2", "plate_fy": "36 ksi",
}  # fmt: skip
b2b = example(
    R349, "B2(b)", lambda: typed(B2B, B2_LOAD, distribution="lever-arm", friction=True),
    ("T", 17.5, 17.5, tension), ("Ncbg", 45.1, 44.99, NCB),
    ("Npn, two rods", 55.9, 55.89, of("tension.pullout", times=2), "The print counts the whole washer, beyond D.5.2.8; its area is given here."),
    ("Vcbg, back row", 29.2, 29.29, VCB), ("plate thickness", 0.55, 0.5556, of("plate.bending", "t_required"), "The print gives only two digits."),
)  # fmt: skip
example(
    R349,
    "B2(b), front row",
    lambda: typed(B2B, B2_LOAD, shear_row="front"),
    ("Vcbg", 26.4, 26.39, VCB),
    ("T, elastic", None, 12.87, tension),
)

B3 = {
    **BOLT, "head": "hex", "washer": "1.468 x 0.136 in", "hef": "12 in", "thickness": "16 in", "grid": [2, 2], "spacing": "8 in",
    "plate": "12 x 12 x 1 in", "plate_fy": "36 ksi", "attachment": "10 x 3.96 x 0.27 x 0.23 in", "grout": True, "edges": edges(right=8),
}  # fmt: skip
B3_LOADS = (load(N=3, Vx=7, My=126), load(N=3, Vx=-7, My=-126))
b3 = example(
    R349, "B3", lambda: typed(B3, *B3_LOADS, distribution="lever-arm", shear_row="front"),
    ("T", 15.5, 15.67, tension, "The print adds half the uplift; equilibrium about the flange gives more."),
    ("Ncbg", 46.8, 46.82, NCB, "The example is worked with c_a1 8 and h_a 16, not the 18 and 18 that it lists."),
    ("Npn, two rods", 70.4, 69.82, of("tension.pullout", times=2)), ("Vcbg, front row", 17.5, 17.53, VCB),
    ("plate, phi Mn", 32.4, None, of("plate.bending", "design")), ("bearing", 59.8, None, of("plate.bearing", "design")),
)  # fmt: skip
example(
    R349,
    "B3, back row",
    lambda: typed(B3, B3_LOADS[0], shear_row="back"),
    ("Vcbg", 28.9, 28.93, VCB),
    ("T, elastic", None, 15.37, tension),
)

B1_PLATE = {**FOUR, "hef": "9.06 in", "attachment": "3 x 3 x 3/16 in", "plate_fy": "36 ksi"}
example(
    R349, "B1(b), plate 3/4 in", lambda: typed(B1_PLATE, load(N=28), plate="8 x 8 x 3/4 in"),
    ("thickness, across the corner", 0.80, None, of("plate.bending", "t_required")),
)  # fmt: skip


def _b1_side():
    """Studs in line with the tube's sides leave no corner to govern; the moment at its side is the same."""
    return typed(B1_PLATE, load(N=28), plate="8 x 8 x 1/2 in", spacing="6 x 3 in")


example(
    R349,
    "B1(b), plate 1/2 in",
    _b1_side,
    ("thickness, at the tube's side", 0.74, None, of("plate.bending", "t_required")),
)

B4 = {**FOUR, "thickness": "7.5 in", "edges": edges(right=10, top=10), "plate": "8 x 8 x 5/8 in"}
b4a = example(
    R349, "B4(a)", lambda: typed(B4, load(N=18), hef="5 in"),
    ("least spacing", 2.0, 2.0, of("detail.spacing", "s_required")),
    ("least cover", 1.5, 1.5, of("detail.edge", "c_cover"), "bimcheck measures it to the shank, so the axis needs 1.75 in."),
)  # fmt: skip
b4b = example(
    R349, "B4(b)", lambda: typed(B4, load(N=18), diameter="3/8 in", hef="5.06 in"),
    ("Ncbg", 47.47, 33.63, NCB, "The print gives a cast-in stud in cracked concrete a psi_c,N of 1.4; exactly, it just misses ductility."),
    ("Npn, four studs", 42.4, 42.41, of("tension.pullout", times=4)),
)  # fmt: skip

PAIR = {**BOLT, "anchors": inch_points((0, 0), (9, 0))}
example(
    C349, "Fig. RD.5.2.3", lambda: typed(PAIR, load(N=5), hef="5.5 in", edges=edges(left=5, top=6, bottom=4)),
    ("h'ef", 4, 4, of("tension.breakout", "h_ef")), ("A_Nc", 200, 200, of("tension.breakout", "A_Nc")),
)  # fmt: skip
example(
    C349, "Fig. RD.6.2.4", lambda: typed(PAIR, load(Vy=5), hef="5 in", thickness="8 in", edges=edges(left=5, right=7, top=12)),
    ("c'a1", 5.33, 5.333, of("shear.breakout", "c_a1")), ("A_Vc", 168, 168, of("shear.breakout", "A_Vc")),
)  # fmt: skip

LUG = {
    **BOLT, "grid": [2, 2], "spacing": "14 in", "plate": "18 x 18 x 2 in", "plate_fy": "36 ksi", "hef": "14 in", "thickness": "48 in",
    "edges": edges(left=5, right=5, top=5, bottom=5), "lug": "9 x 2.5 x 2 in", "stand_off": "1.5 in", "grout": True, "lug_weld": "5/16 in",
}  # fmt: skip
PDH_LUG = "The course uses Design Guide 1, which no ACI edition here has; this is bimcheck's figure put in its terms."
pdh1 = example(
    PDH, "1, lug (by ACI 349-06)", lambda: typed(LUG, load(Vx=36.8)),
    ("projected area", 265.5, 301.5, of("lug.breakout", "A_Vc"), "The print takes half the pier's face; D.11.2 projects at 45 degrees."),
    ("bearing", 49.7, None, of("lug.bearing", times=0.65 * 0.85 / 1.3), PDH_LUG),
    ("breakout", 50.4, None, of("lug.breakout", times=0.75 * 265.5 / 301.5), PDH_LUG),
    ("lug thickness", 1.178, None, lambda r: 2 * math.sqrt(36.8 / (0.9 * r["lug.steel"]["nominal"]))),
    ("weld, in sixteenths", 5, 5, lambda r: next(n for n in range(3, 9) if _weld_holds(n))),
)  # fmt: skip


def _weld_holds(sixteenths):
    """The course does not take the 1.5 for a transverse fillet, so it is taken out again."""
    return (
        0.75 * typed(LUG, load(Vx=36.8), lug_weld=f"{sixteenths}/16 in")["lug.weld"]["nominal"]
        >= 36.8 * 1.5
    )


pdh2 = example(
    PDH, "2, stud",
    lambda: typed(STUD, load(N=8, Vx=6), code="aci318-11", diameter="3/4 in", hef="8 in", plate="3 x 3 x 3/8 in", edges=edges(right=12, top=20)),
    ("Nsa", 21.74, 28.72, NSA, "The print gives a stud a threaded area."), ("Ncb", 34.35, 34.35, NCB), ("Npn", 25.13, 25.13, NPN),
    ("Vcb", 23.66, 23.66, VCB), ("Vcp", 68.69, 68.69, VCP), ("interaction sum", 0.915, 0.817, SUM, "It follows from Nsa."),
)  # fmt: skip


def _adhesive(code, product, *loads, **keys):
    base = {
        "fc": "4000 psi",
        "steel": "F1554 Gr 36",
        "diameter": "1 in",
        "product": "p",
        "thickness": "48 in",
    }
    return typed(base, *loads, code=code, project={"products": {"p": product}}, **keys)


LAMBDA = "The print applies lambda_a to normal-weight concrete"
pdh3 = example(
    PDH, "3, adhesive",
    lambda: _adhesive(
        "aci318-11", {"kind": "adhesive", "category": 2, "tau_cracked": "600 psi", "tau_uncracked": "1365 psi"}, load(Vx=16),
        hef="12 in", grid=[1, 2], spacing="18 in", edges=edges(right=12, left=84, top=15, bottom=15),
    ),
    ("c_Na", 11.14, 11.14, of("tension.bond", "c_Na")), ("Nag", 27.14, 40.89, of("tension.bond"), f"{LAMBDA}, and builds A_Na wrongly."),
    ("Ncbg", 35.8, 46.02, NCB, f"{LAMBDA}, and misses the three-edge rule."),
    ("Vsa, two rods", 70.3, 42.16, of("shear.steel", times=2), "The print leaves out the 0.6."), ("Vcbg", 23.98, 29.97, VCB, f"{LAMBDA}."),
)  # fmt: skip
pdh4 = example(
    PDH, "4, two bolts",
    lambda: typed(
        BOLT, load(N=135), code="aci318-11", diameter="1-3/4 in", hef="26 in", thickness="60 in", grid=[1, 2], spacing="8 in",
        edges=edges(left=39, right=39, top=39, bottom=39),
    ),
    ("phi Ncbg", 178.3, 155.3, of("tension.breakout", "design"), "The equation in hef^(5/3) ends at 25 in."),
    ("phi Nsa", 165.3, 165.3, of("tension.steel", "design", 2)),
)  # fmt: skip

SEMINAR = {
    "kind": "headed-bolt", "diameter": "M12", "hef": "300 mm", "thickness": "460 mm", "fc": "40 MPa", "futa": "400 MPa", "fya": "250 MPa",
    "ductile_steel": True, "stress_area": "79.35 mm2", "bearing_area": "187.74 mm2", "supplementary_reinforcement": True,
    "edge_reinforcement": "bar", "seismic": True, "grid": [2, 3], "spacing": "200 x 150 mm",
    "edges": {"left": "100 mm", "bottom": "100 mm", "right": "500 mm"},
}  # fmt: skip


def _seminar(*forces, **keys):
    """Forces in kN on anchors 1 to 6, which run along x from the corner and then row by row."""
    rows = "".join(
        f"E,LC1,{number},{n},{vx},{vy}\n" for number, (n, vx, vy) in enumerate(forces, 1)
    )
    return typed(
        SEMINAR,
        code="bnbc-2020",
        table=f"embedment,case,anchor,N (kN),Vx (kN),Vy (kN)\n{rows}",
        **keys,
    )


example(
    BNBC, "Tension", lambda: _seminar(*[(15, 0, 0), (5, 0, 0)] * 3),
    ("Nsa", 31.74, 31.74, NSA), ("Npn", 60, 60.08, NPN), ("Vsa", 19.0, 19.04, VSA), ("A_Nc", 637500, 637500, of("tension.breakout", "A_Nc")),
    ("Ncbg", 184.35, 180.08, NCB, "The print takes 5/3 as 1.67."), ("Nsbg, the row of three", 169, 168.98, of("tension.blowout")),
    ("Vcpg", 368.7, 400.2, VCP, "The print carries over the eccentricity of the tension."),
)  # fmt: skip
# Loading one row at a time makes that row's breakout the one that is reported.
for row, printed, exact in ((0, 27.86, 27.67), (1, 62.37, 62.20), (2, 80.42, 80.82)):
    pushes = [(0, 0, -share * (rank == row)) for rank in range(3) for share in (3, 5)]
    example(
        BNBC,
        f"Shear towards y = 0, row {row + 1}",
        lambda pushes=pushes: _seminar(*pushes),
        ("Vcbg", printed, exact, VCB, "The print rounds its factors."),
    )
for column, printed, exact in ((0, 39.6, 39.45), (1, 90.35, 89.96)):
    example(
        BNBC, f"Shear towards x = 0, row {column + 1}",
        lambda column=column: typed(SEMINAR, {"Vx": "-10 kN"}, code="bnbc-2020", shear_row=("front", "back")[column], edges={"left": "100 mm", "bottom": "100 mm", "right": "500 mm"}),
        ("Vcbg", printed, exact, VCB),
    )  # fmt: skip

example(
    CARRATO, "Eccentric uplift",
    lambda: typed(
        STUD, code="aci318-05", hef="3 in", grid=[2, 2], spacing="8 in",
        table="embedment,case,anchor,N (kip)\nE,1,1,3.65\nE,1,2,8.27\nE,1,3,3.65\nE,1,4,8.27\n",
    ),
    ("e'_N", 1.55, None, of("tension.breakout", "e_Nx")), ("psi_ec,N", 0.74, None, of("tension.breakout", "psi_ec_N")),
)  # fmt: skip

WEDGE = {
    "kind": "expansion-torque",
    "category": 1,
    "kc_cracked": 21,
    "np_seismic": "not-decisive",
    "vsa_seismic": "10 kip",
}
example(
    HILTI, "Expansion anchors, ACI 318-19",
    lambda: _adhesive(
        "aci318-19", WEDGE, load(N=4, Vy=2), hef="4 in", thickness="8 in", grid=[2, 2], spacing="12 in", seismic=True,
        seismic_option="overstrength", edges=edges(left=24, right=8, top=24, bottom=24), shear_row="front",
    ),
    ("Ncbg, all four", 42.501, 42.501, of("tension.breakout", times=4), "bimcheck reports each separate cone."),
    ("0.75 phi Ncbg", 20.719, 20.719, of("tension.breakout", "design", 4)), ("Vcpg, all four", 85.002, 85.002, of("shear.pryout", times=4)),
)  # fmt: skip
example(
    HILTI, "The same, towards y = +30",
    lambda: _adhesive(
        "aci318-19", WEDGE, hef="4 in", thickness="8 in", grid=[2, 2], spacing="12 in", edges=edges(left=24, right=8, top=24, bottom=24),
        table="embedment,case,anchor,Vy (kip)\nE,1,3,1\nE,1,4,1\n",
    ),
    ("c_a1", 16, 16, of("shear.breakout", "c_a1")), ("A_Vc", 352, 352, of("shear.breakout", "A_Vc")),
    ("psi_h,V", 1.732, 1.732, of("shear.breakout", "psi_h_V")), ("Vcbg", 15.424, 15.424, VCB),
)  # fmt: skip
example(
    HILTI, "Adhesive anchors, ACI 318-11",
    # The report's moment is about the plate's centre, 2/3 in from the centroid of the anchors.
    lambda: _adhesive(
        "aci318-11", {"kind": "adhesive", "category": 1, "kc_cracked": 17, "tau_cracked": "904 psi", "tau_uncracked": "1880 psi"},
        load(N=30, My=600 + 30 * 2 / 3), hef="15 in", ec="4351200 psi", plate="24 x 12 x 1 in", plate_centre=["0 in", "0 in"],
        anchors=inch_points(*((x, y) for y in (-4, 4) for x in (-10, 2, 10))),
    ),
    ("force, outer anchor", 19.421, 19.421, pulled(0)), ("force, middle anchor", 6.656, 6.656, pulled(1)),
    ("e'_N", 2.937, 2.937, of("tension.breakout", "e_Nx")), ("Ncbg", 82.424, 82.424, NCB),
    ("c_Na", 13.01, 13.07, of("tension.bond", "c_Na"), "The report's c_Na is a little under the code's formula."),
    ("Nag", 66.411, 66.411, of("tension.bond")),
)  # fmt: skip

RODS = {
    **BOLT,
    "diameter": "7/8 in",
    "hef": "15 in",
    "thickness": "48 in",
    "grid": [2, 2],
    "spacing": "4 in",
}
example(
    DG1,
    "4.7-3, headed",
    lambda: typed(RODS, load(N=40), code="aci318-19"),
    ("Ncbg", 109, None, NCB),
)
example(
    DG1,
    "4.7-3, hooked",
    lambda: typed(RODS, load(N=10), code="aci318-19", kind="hooked-bolt", hook_length="2.63 in"),
    ("Np", 8.28, None, NPN),
)
example(
    DG1, "4.7-5, lug",
    lambda: typed(RODS, load(Vx=20), code="aci318-19", spacing="10 in", plate="14 x 14 x 1 in", lug="8 x 2 x 1 in", edges=edges(right=10)),
    ("A_ef", 16, None, of("lug.bearing", "A_ef")), ("bearing", 109, None, of("lug.bearing")),
    ("A_Vc", 1210, None, of("lug.breakout", "A_Vc")), ("breakout", 40.2, None, of("lug.breakout")),
)  # fmt: skip
example(
    DG1, "4.7-9, moment",
    lambda: typed(RODS, load(My=1200), code="aci318-19", hef="12 in", spacing="24 x 6 in", plate="28 x 12 x 2 in", distribution="stress-block", confinement=2),
    ("T", 47.0, None, tension), ("Ncbg", 73.9, None, NCB),
)  # fmt: skip

ON_PEDESTAL = {
    "kind": "headed-bolt", "diameter": "25.4 mm", "hef": "400 mm", "stress_area": "391 mm2", "bearing_area": "968.6 mm2",
    "futa": "517.1 MPa", "fya": "379.2 MPa", "ductile_steel": True, "fc": "24.52 MPa", "thickness": "1200 mm", "grid": [2, 2],
    "spacing": "500 mm", "edges": dict.fromkeys(("left", "right", "top", "bottom"), "250 mm"), "redundant": True, "shear_row": "front",
}  # fmt: skip
# With no plate, 39.225 kN-m over 500 mm puts 78.45 kN on one row.
PEDESTAL_LOAD = {"My": "39.225 kN-m", "Vx": "34.32 kN"}
# N_b = 10 x 4.952 x 166.67^1.5 = 106.55 kN, so phi N_cbg = 0.75 x 0.95 x 2 x 106.55 = 151.83, and
# pryout has four times that. V_b = 3.7 x 4.952 x 250^1.5 = 72.42, so phi V_cbg = 0.75 x 0.95 x
# 4/3 x 0.9 x 72.42 = 61.92. (78.45 / 151.83)^(5/3) + (34.32 / 61.92)^(5/3) = 0.3327 + 0.3740.
example(
    PEDESTAL, "Pedestal, ACI 318M-25", lambda: typed(ON_PEDESTAL, PEDESTAL_LOAD, code="aci318m-25", units="si"),
    ("phi Ncbg", 151.8, 151.83, of("tension.breakout", "design")), ("phi Npn", 135.4, 135.4, of("tension.pullout", "design")),
    ("phi Vcbg", 61.9, 61.92, of("shear.breakout", "design")),
    ("phi Nsa", 151.6, 151.6, of("tension.steel", "design")), ("phi Vsa", 78.9, 78.85, of("shear.steel", "design")),
    ("interaction, concrete", 0.707, 0.7067, of("interaction", "r_concrete")), ("interaction, steel", 0.114, 0.1143, of("interaction", "r_steel")),
)  # fmt: skip
example(
    PEDESTAL, "Pedestal, ACI 318M-25, shear on all four", lambda: typed(ON_PEDESTAL, PEDESTAL_LOAD, code="aci318m-25", units="si", shear_row="all"),
    ("phi Vcpg", 607.3, 607.3, of("shear.pryout", "design"), "The print takes four anchors in pryout, but two in steel and breakout."),
)  # fmt: skip
# The print is in SI, so it has no figures for the inch-pound edition. There k_c comes to 10.04,
# and the cap on V_b to 3.766.
example(
    PEDESTAL, "Pedestal, ACI 318-25", lambda: typed(ON_PEDESTAL, PEDESTAL_LOAD, code="aci318-25", units="si"),
    ("phi Ncbg", None, 152.5, of("tension.breakout", "design"), "The inch-pound k_c of 24 comes to 10.04, against the print's 10."),
    ("phi Vcbg", None, 63.03, of("shear.breakout", "design"), "The inch-pound cap of 9 on V_b comes to 3.766, against the print's 3.7."),
    ("interaction, concrete", None, 0.6934, of("interaction", "r_concrete"), "It is 2 % under the print, mainly because of that cap."),
)  # fmt: skip
