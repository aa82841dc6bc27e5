"""The tables of strength-reduction factors (D.4.4, D.4.5), which the editions draw on."""

from dataclasses import replace

from bimcheck.codes.edition import AnchorFactors, Conditions, Phi

# D.4.4, for the load combinations of Chapter 9.
CHAPTER_9 = Phi(
    ductile_steel={"tension": 0.75, "shear": 0.65},
    brittle_steel={"tension": 0.65, "shear": 0.60},
    concrete_shear=Conditions(a=0.75, b=0.70),
    cast_in_tension=Conditions(a=0.75, b=0.70),
    post_installed_tension={
        1: Conditions(a=0.75, b=0.65),
        2: Conditions(a=0.65, b=0.55),
        3: Conditions(a=0.55, b=0.45),
    },
    bearing=0.65,
    lug_breakout=0.80,
    shear_friction=0.75,
)

# D.4.5, for the load combinations of Appendix C.
APPENDIX_C = Phi(
    ductile_steel={"tension": 0.80, "shear": 0.75},
    brittle_steel={"tension": 0.70, "shear": 0.65},
    concrete_shear=Conditions(a=0.85, b=0.75),
    cast_in_tension=Conditions(a=0.85, b=0.75),
    post_installed_tension={
        1: Conditions(a=0.85, b=0.75),
        2: Conditions(a=0.75, b=0.65),
        3: Conditions(a=0.65, b=0.55),
    },
    bearing=0.70,
    lug_breakout=0.85,
    shear_friction=0.85,
)

# ACI 318-25 Table 21.2.1. Reinforcement and the product's category are in psi_a instead.
TABLE_21_2_1 = replace(
    CHAPTER_9,
    concrete_shear=Conditions(a=0.75, b=0.75),
    cast_in_tension=Conditions(a=0.65, b=0.65),
    post_installed_tension=dict.fromkeys((1, 2, 3), Conditions(a=0.65, b=0.65)),
    redundant_tension=0.75,
    lug_breakout=0.65,
    reinforcement=0.90,
)

# ACI 318-25 Table 17.5.4.1.
PSI_A = AnchorFactors(
    cast_in_tension=Conditions(a=1.00, b=0.95),
    post_installed_tension={
        1: Conditions(a=1.00, b=0.85),
        2: Conditions(a=0.85, b=0.75),
        3: Conditions(a=0.75, b=0.60),
    },
    shear=Conditions(a=1.00, b=0.95),
)


def without_categories(phi: Phi) -> Phi:
    """A table as ACI 349-06 has it: the row of category 1 serves all post-installed anchors.

    RD.3.3 admits no other category, which `scope.py` reports.
    """
    rows = phi.post_installed_tension
    return replace(phi, post_installed_tension=dict.fromkeys(rows, rows[1]))
