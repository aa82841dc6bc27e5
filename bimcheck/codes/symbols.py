"""Every symbol that the working can show, with its dimension and its meaning.

A symbol's dimension decides how its value is converted and which unit is printed beside it. The
names are output fields, under `values` in `results.json`, so none may be changed.
"""

from typing import NamedTuple

from bimcheck.units import Dimension


class Symbol(NamedTuple):
    """What a symbol stands for."""

    dimension: Dimension
    meaning: str


_MEANINGS: dict[Dimension, dict[str, str]] = {
    "length": {
        "a_leg": "leg of a fillet weld",
        "b_eff": "effective width of the plate in bending",
        "b_face": "width of a lug's breakout on the side face",
        "b_lug": "width of a lug",
        "c_a1": "distance to the edge that breaks out, as it counts",
        "c_a1_actual": "c_a1 before the rule for narrow, thin members",
        "c_a2": "distance to the edge at right angles to c_a1",
        "c_a2_max": "the greater of the two distances c_a2",
        "c_a_max": "greatest distance to an edge within 1.5 hef",
        "c_a_min": "least distance to an edge",
        "c_ac": "critical edge distance, within which the concrete may split",
        "c_cover": "specified cover",
        "c_lug": "greatest distance from a lug to an anchor in tension",
        "c_Na": "reach of an adhesive anchor's projected area",
        "c_provided": "edge distance, as measured",
        "c_required": "minimum edge distance",
        "d_a": "diameter of an anchor",
        "d_b": "diameter of a reinforcing bar",
        "e_h": "length of a hook, as it counts",
        "e_h_actual": "length of a hook, as given",
        "e_Nx": "eccentricity of a group's tension along x",
        "e_Ny": "eccentricity of a group's tension along y",
        "e_V": "eccentricity of a group's shear along the edge",
        "h_a": "thickness of the member",
        "h_bearing": "depth over which a lug bears",
        "h_ef": "effective embedment depth, as it counts",
        "h_ef_actual": "h_ef before the rule for three or more edges",
        "h_lug": "depth of a lug",
        "h_mean": "mean depth of A_Vc where the thickness varies",
        "h_provided": "thickness of the member, or hef beside a lug, as measured",
        "h_required": "minimum for h_provided",
        "l_arm": "lever arm of the bearing on a lug",
        "l_bearing": "load-bearing length of an anchor in shear, before its cap",
        "l_bolt": "length over which a stand-off bolt bends",
        "l_d": "development length of a straight bar",
        "l_dh": "development length of a hooked bar",
        "l_e": "load-bearing length of an anchor in shear",
        "l_gap": "gap between the plate and the concrete",
        "l_least": "minimum for l_d",
        "l_least_hook": "minimum for l_dh",
        "l_reach": "distance beyond the attachment to which the plate bears",
        "s": "distance between the outer anchors of a row",
        "s_clear": "clear distance between two lugs",
        "s_ends": "length of edge that the neighbours leave beyond both ends of a row",
        "s_max": "greatest spacing within a group",
        "s_provided": "spacing, as measured",
        "s_required": "minimum spacing",
        "t_lug": "thickness of a lug",
        "t_plate": "thickness of the plate",
        "t_provided": "thickness of the plate, for stud welding",
        "t_required": "minimum thickness of the plate",
    },
    "area": {
        "A_1": "area that bears under the plate",
        "A_brg": "bearing area of an anchor's head",
        "A_c": "area of contact in shear friction",
        "A_ef": "bearing area of a lug",
        "A_Na": "projected area in bond",
        "A_Nao": "A_Na of one anchor far from edges",
        "A_Nc": "projected area of a breakout in tension",
        "A_Nc_alone": "A_Nc without the neighbours",
        "A_Nco": "A_Nc of one anchor far from edges",
        "A_plate": "area of the plate",
        "A_s": "area of the anchor reinforcement",
        "A_se": "effective cross-section of an anchor",
        "A_Vc": "projected area of a breakout in shear, on the side face",
        "A_Vc_alone": "A_Vc without the neighbours",
        "A_Vco": "A_Vc of one anchor in a thick member, far from corners",
        "A_vf": "area of the anchors that clamp in shear friction",
    },
    "force": {
        "C_demand": "factored compression on the bearing area",
        "C_design": "design bearing strength",
        "C_F": "compression under the plate that gives friction",
        "C_n": "nominal bearing strength",
        "C_u": "factored axial compression on a plate with a lug",
        "N_a": "bond strength of one anchor",
        "N_ag": "bond strength of a group",
        "N_b": "basic breakout strength in tension",
        "N_ba": "basic bond strength",
        "N_cb": "breakout strength of one anchor in tension",
        "N_cb_alone": "N_cb without the neighbours",
        "N_cbg": "breakout strength of a group in tension",
        "N_cbg_alone": "N_cbg without the neighbours",
        "N_concrete": "concrete's strength in tension, as it is set against the steel's",
        "N_demand": "factored tension",
        "N_design": "design strength in tension",
        "N_p": "pullout strength in cracked concrete, or as tested",
        "N_pn": "nominal pullout strength",
        "N_r": "strength of the anchor reinforcement in tension",
        "N_sa": "steel strength in tension",
        "N_sb": "side-face blowout strength of one anchor",
        "N_sb_corner": "N_sb at a corner",
        "N_sbg": "side-face blowout strength of a row",
        "N_share": "one anchor's share of its group's strength in tension",
        "N_steel": "steel's strength in tension, as ductility counts it",
        "N_sustained": "limit on an adhesive anchor's sustained tension",
        "N_tension": "sum of the anchors' tensions",
        "N_tested": "pullout strength from the product's tests",
        "N_ua": "factored axial force",
        "N_y": "tension with which the anchors can confine a lug",
        "N_yield": "yield strength of all the anchors",
        "V_b": "basic breakout strength in shear",
        "V_b_uncapped": "V_b before its cap",
        "V_between": "shear strength of the concrete between two lugs",
        "V_brg": "bearing strength of a lug",
        "V_cb": "breakout strength of one anchor, or of a lug, in shear",
        "V_cb_alone": "V_cb without the neighbours",
        "V_cbg": "breakout strength of a group in shear",
        "V_cbg_alone": "V_cbg without the neighbours",
        "V_concrete": "concrete's strength in shear, as it is set against the steel's",
        "V_confinement": "design strength that confinement adds to a lug",
        "V_cp": "pryout strength of one anchor",
        "V_cpg": "pryout strength of a group",
        "V_demand": "factored shear",
        "V_design": "design strength in shear",
        "V_friction": "design strength that friction adds to each anchor",
        "V_M": "shear that a stand-off bolt or a lug resists in bending",
        "V_n": "strength in shear friction",
        "V_r": "strength of the anchor reinforcement in shear",
        "V_sa": "steel strength in shear",
        "V_sa_grout": "V_sa on a grout pad",
        "V_steel": "steel's strength in shear, as ductility counts it",
        "V_w": "strength of a lug's weld",
        "V_y": "yield force of a lug's cross-section",
    },
    "stress": {
        "f_c": "compressive strength of the concrete, as it counts",
        "f_c_limit": "cap on f_c",
        "f_c_specified": "f_c before its cap",
        "f_EXX": "strength of the weld metal",
        "f_grout": "compressive strength of the grout",
        "f_limit": "cap on f_uta, or on the stress in shear friction",
        "f_p": "nominal bearing stress under the plate",
        "f_tested": "strength of the concrete in the product's tests",
        "f_u": "f_uta before its caps",
        "f_uta": "tensile strength of an anchor's steel, as it counts",
        "f_y": "yield strength of a plate, a lug, a bar, or anchors in shear friction",
        "f_ya": "yield strength of an anchor's steel",
        "tau": "bond stress that applies",
        "tau_0": "reference bond stress for c_Na, 1100 psi",
        "tau_uncr": "bond stress in uncracked concrete",
    },
    "moment": {
        "M_0": "bending strength of a bolt with no axial force",
        "M_demand": "factored moment",
        "M_design": "design strength in bending",
        "M_n": "plastic moment of the plate",
        "M_s": "bending strength of a bolt under its axial force",
        "M_ua": "factored moment on the plate",
    },
    "number": {
        "alpha": "restraint of a stand-off bolt: 1 if its top can turn, otherwise 2",
        "k_c": "coefficient of N_b",
        "k_cap": "coefficient of the cap on V_b",
        "k_concrete": "factor on the concrete's strength for ductility",
        "k_confine": "gain from confinement, under a plate or at a lug",
        "k_cp": "coefficient of pryout",
        "k_d": "coefficient of l_d",
        "k_deep": "coefficient of N_b for deep headed anchors",
        "k_dh": "coefficient of l_dh",
        "k_penalty": "factor on the strengths of a design that is not ductile",
        "k_sb": "coefficient of N_sb",
        "k_seismic": "factor on a strength in an earthquake",
        "k_steel": "factor on the steel's strength for ductility",
        "k_v": "coefficient of V_b",
        "lambda_a": "factor for lightweight concrete",
        "mu": "coefficient of friction",
        "n": "number of anchors, or an exponent",
        "phi": "strength-reduction factor",
        "phi_c": "phi of concrete in shear",
        "phi_N": "phi of steel in tension",
        "psi_brg": "factor on a lug's bearing for axial load",
        "psi_c_N": "factor on breakout in tension for cracking",
        "psi_c_P": "factor on pullout for cracking",
        "psi_c_V": "factor on breakout in shear for cracking and edge reinforcement",
        "psi_cp_N": "factor on breakout in tension for splitting",
        "psi_cp_Na": "factor on bond for splitting",
        "psi_ec_N": "factor on breakout in tension for eccentricity",
        "psi_ec_Na": "factor on bond for eccentricity",
        "psi_ec_V": "factor on breakout in shear for eccentricity",
        "psi_ed_N": "factor on breakout in tension for an edge",
        "psi_ed_Na": "factor on bond for an edge",
        "psi_ed_V": "factor on breakout in shear for a side edge",
        "psi_g": "factor on l_d for the grade of the bars",
        "psi_h_V": "factor on breakout in shear for a thin member",
        "psi_t": "factor on l_d for top bars",
        "r": "load ratio: demand over design strength",
        "r_margin": "concrete's strength over the steel's, for ductility",
        "r_N": "load ratio in tension",
        "r_share": "share of one anchor in an area, or of one lug in the shear",
        "r_sum": "sum of the load ratios in tension and shear",
        "r_V": "load ratio in shear",
    },
}

SYMBOLS = {
    name: Symbol(dimension=dimension, meaning=meaning)
    for dimension, meanings in _MEANINGS.items()
    for name, meaning in meanings.items()
}

# The codes print these coefficients as plain numbers, but each has the dimension that makes its
# formula balance. That is why they are never converted, and why an SI edition has its own values.
EMPIRICAL_COEFFICIENTS = {
    "k_c": "sqrt(stress) * sqrt(length)",
    "k_cap": "sqrt(stress) * sqrt(length)",
    "k_d": "sqrt(stress)",
    "k_deep": "sqrt(stress) * length ** (1 / 3)",
    "k_dh": "sqrt(stress) * length ** (n - 1)",
    "k_sb": "sqrt(stress)",
    "k_v": "sqrt(stress)",
}

# A check plugin can put symbols of its own into `Subject.calculation`. They go by the part before
# the first underscore, as the codes' notation does: `A_weld` is an area.
_PLUGIN_PREFIXES: dict[str, Dimension] = {
    "A": "area",
    "M": "moment",
    **dict.fromkeys(("N", "V", "C"), "force"),
    **dict.fromkeys(("f", "tau"), "stress"),
    **dict.fromkeys(("a", "b", "c", "d", "e", "h", "l", "s", "t"), "length"),
    **dict.fromkeys(("alpha", "k", "lambda", "mu", "n", "phi", "psi", "r"), "number"),
}


def dimension_of(symbol: str) -> Dimension:
    """The dimension of a symbol. Raises KeyError for a plugin's symbol with no known prefix."""
    if symbol in SYMBOLS:
        return SYMBOLS[symbol].dimension
    prefix = symbol.split("_")[0]
    return _PLUGIN_PREFIXES[prefix]
