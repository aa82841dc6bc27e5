"""The editions. Each is the one before it, with its differences; see `edition.py` for fields."""

import math
from dataclasses import replace

from bimcheck.codes.edition import (
    DepthLimits,
    DepthRange,
    Development,
    Ductility,
    Edition,
    Grade,
    WeldedLimits,
)
from bimcheck.codes.engineer_notes import NOTES_349, REINFORCED_BREAKOUT, notes_318
from bimcheck.codes.phi_factors import (
    APPENDIX_C,
    CHAPTER_9,
    PSI_A,
    TABLE_21_2_1,
    without_categories,
)
from bimcheck.codes.si_constants import in_si
from bimcheck.errors import InputError
from bimcheck.units import INCH, KSI, PSI


def _clauses(table: str) -> dict[str, str]:
    """Reads entries such as `N_b D.5.2.2`, a key and its clause, between semicolons or lines."""
    clauses = {}
    for entry in table.replace("\n", ";").split(";"):
        if entry.strip():
            key, clause = entry.strip().split(" ", 1)
            clauses[key] = clause
    return clauses


ACI_349_06 = Edition(
    id="aci349-06",
    title="ACI 349-06 Appendix D",
    units="us",
    clauses=_clauses("""
        scope D.2.2; lightweight D.3.4; fc_limit D.3.5; size D.4.2.2; category RD.3.3
        phi_chapter-9 D.4.4; phi_appendix-c D.4.5; strength D.4.1.1; tension.steel D.5.1
        N_sa D.5.1.2; tension.breakout D.5.2; N_cb D.5.2.1; N_b D.5.2.2; three_edges D.5.2.3
        psi_ec_N D.5.2.4; psi_ed_N D.5.2.5; psi_c_N D.5.2.6; psi_cp_N D.5.2.7; washer D.5.2.8
        tension.pullout D.5.3; N_pn D.5.3.1; N_p_tested D.5.3.2; N_p_head D.5.3.4; psi_c_P D.5.3.5
        N_p_hook ACI 318-05 D.5.3.5; tension.blowout D.5.4; N_sb D.5.4.1; N_sbg D.5.4.2
        tension.bond ACI 318-11 D.5.5; tension.sustained ACI 318-11 D.4.1.2; shear.steel D.6.1
        V_sa D.6.1.2; grout D.6.1.3; friction D.6.1.4; shear.breakout D.6.2; V_cb D.6.2.1
        V_b D.6.2.2; V_b_welded D.6.2.3; narrow D.6.2.4; psi_ec_V D.6.2.5; psi_ed_V D.6.2.6
        psi_c_V D.6.2.7; shear.pryout D.6.3; interaction D.7; power_interaction RD.7
        stand_off ETAG 001 Annex C 5.2.3.2; ductility.tension D.3.6.1; ductility.shear D.3.6.1
        yielding D.3.6.2; penalty D.3.6.3; detail.spacing D.8.1; detail.edge D.8.2
        post_installed_edge D.8.3; detail.thickness D.8.5; reinforcement_tension RD.4.2.1
        reinforcement_shear RD.4.2.1; development 12.2, 12.5; lug.bearing D.4.6.2
        lug.breakout D.11.2; lug.between RD.11.1; lug.steel D.10.1; shear_friction D.11.3
        lug.weld AISC 360 J2.4; plate.bending D.10.1; plate.bearing 10.17.1
        plate.welding ACI 349.2R Example A2; qualified D.3.3
    """),
    phi={"chapter-9": without_categories(CHAPTER_9), "appendix-c": without_categories(APPENDIX_C)},
    ductility=Ductility(
        always=True,
        basis="anchors",
        concrete_factor=0.85,
        penalty=0.60,
        exempt_ratio=0.2,
        yield_limit=0.75,
    ),
    development=Development(
        small_bar=25,
        large_bar=20,
        largest_small_bar=0.76 * INCH,
        hook=50,
        hook_power=1.0,
        least_straight=12 * INCH,
        least_hooked=6 * INCH,
        top_bar_depth=12 * INCH,
        hook_covers=(2.5 * INCH, 2 * INCH),
    ),
    kinds=frozenset(
        {"headed-stud", "headed-bolt", "expansion-torque", "expansion-displacement", "undercut"}
    ),
    categories=frozenset({1}),
    largest_diameter=2 * INCH,
    hef_max=25 * INCH,
    lightweight=False,
    depth_limits={},
    fc_cast_in=10_000 * PSI,
    fc_post_installed=8000 * PSI,
    futa_limit=125 * KSI,
    lambda_factors={},
    kc_cast_in=24,
    kc_post_installed=17,
    kc_deep=16,
    deep_range=DepthRange(least=11 * INCH, most=25 * INCH),
    k_sb=160,
    k_v=7,
    k_v_welded=8,
    k_cap=None,
    welded_limits=WeldedLimits(plate_thickness=0.375 * INCH, spacing=2.5 * INCH),
    pryout_depth=2.5 * INCH,
    thickness_margin=4 * INCH,
    thickness_factor=False,
    close_rows_share_nothing=False,
    friction=0.40,
    reduced_diameter=False,
    anchor_reinforcement=True,
    lugs="confined-bearing",
    notes_for_engineer=NOTES_349,
)

ACI_318_05 = replace(
    ACI_349_06,
    id="aci318-05",
    title="ACI 318-05 Appendix D",
    clauses={
        **ACI_349_06.clauses,
        **_clauses("""
            category D.4.4; N_p_hook D.5.3.5; psi_c_P D.5.3.6; reduced_diameter D.8.4
            ductility.tension D.3.3.4; ductility.shear D.3.3.4; yielding D.3.3.5; seismic D.3.3.3
            plate.bending AISC 360 F11; lug.steel AISC 360 F11
        """),
    },
    phi={"chapter-9": CHAPTER_9, "appendix-c": APPENDIX_C},
    ductility=Ductility(
        always=False,
        basis="design-ratio",
        seismic_reduces=(
            ("tension", "concrete"),
            ("shear", "concrete"),
            ("tension", "steel"),
            ("shear", "steel"),
        ),
    ),
    kinds=ACI_349_06.kinds | {"hooked-bolt"},
    categories=frozenset({1, 2, 3}),
    lightweight=True,
    friction=None,
    reduced_diameter=True,
    anchor_reinforcement=False,
    lugs=None,
    notes_for_engineer=notes_318(
        scope="D.2.4", hinge="D.3.3.1", qualified="D.2.3, D.3.3.2", installation="D.8.7, D.9"
    ),
)

ACI_318_08 = replace(
    ACI_318_05,
    id="aci318-08",
    title="ACI 318-08 Appendix D",
    clauses={
        **ACI_318_05.clauses,
        **_clauses("""
            psi_h_V D.6.2.8; penalty D.3.3.6; reinforcement_tension D.5.2.9
            reinforcement_shear D.6.2.9; plate.bearing 10.14.1
        """),
    },
    ductility=replace(
        ACI_318_05.ductility,
        penalty=0.4,
        stud_wall_penalty=0.5,
        seismic_reduces=(("tension", "concrete"), ("shear", "concrete")),
    ),
    thickness_factor=True,
    anchor_reinforcement=True,
)

ACI_318M_08 = replace(
    in_si(ACI_318_08),
    id="aci318m-08",
    aliases=("bnbc-2020",),
    title="ACI 318M-08 Appendix D (BNBC-2020 Appendix K)",
    largest_diameter=50,
    hef_max=635,
)

ACI_318_11 = replace(
    ACI_318_08,
    id="aci318-11",
    title="ACI 318-11 Appendix D",
    clauses={
        **ACI_318_08.clauses,
        **_clauses("""
            lightweight D.3.6; fc_limit D.3.7; category D.4.3; depth D.4.2.3; phi_chapter-9 D.4.3
            phi_appendix-c D.4.4; tension.bond D.5.5; tension.sustained D.4.1.2
            ductility.tension D.3.3.4.3; ductility.shear D.3.3.5.3; yielding D.3.3.4.3
            seismic D.3.3.4.4
        """),
    },
    ductility=Ductility(
        always=False,
        basis="nominal-ratio",
        steel_factor=1.2,
        exempt_earthquake=0.2,
        stretch_length=8,
        thread_ratio=1.3,
        steel_route=("tension",),
        options=("yielding-attachment", "non-yielding-attachment", "overstrength"),
        seismic_reduces=(("tension", "concrete"),),
    ),
    kinds=ACI_318_08.kinds | {"adhesive"},
    largest_diameter=4 * INCH,
    hef_max=math.inf,
    depth_limits={"adhesive": DepthLimits(least_diameters=4, most_diameters=20)},
    lambda_factors={
        "expansion-torque": 0.8,
        "expansion-displacement": 0.8,
        "screw": 0.8,
        "adhesive": 0.8,
        "bond": 0.6,
    },
    k_cap=9,
    close_rows_share_nothing=True,
    notes_for_engineer=notes_318(
        scope="D.2.4", hinge="D.3.3.2", qualified="D.2.3, D.3.3.3", installation="D.8.7, D.9"
    ),
)

ACI_318_14 = replace(
    ACI_318_11,
    id="aci318-14",
    title="ACI 318-14 Chapter 17",
    clauses={
        **ACI_318_11.clauses,
        **_clauses("""
            scope 17.1.2; lightweight 17.2.6; fc_limit 17.2.7; size 17.3.2.2; depth 17.3.2.3
            category 17.3.3; phi_chapter-9 17.3.3; strength 17.3.1.1; tension.steel 17.4.1
            N_sa 17.4.1.2; tension.breakout 17.4.2; N_cb 17.4.2.1; N_b 17.4.2.2
            three_edges 17.4.2.3; psi_ec_N 17.4.2.4; psi_ed_N 17.4.2.5; psi_c_N 17.4.2.6
            psi_cp_N 17.4.2.7; washer 17.4.2.8; tension.pullout 17.4.3; N_pn 17.4.3.1
            N_p_tested 17.4.3.2; N_p_head 17.4.3.4; N_p_hook 17.4.3.5; psi_c_P 17.4.3.6
            tension.blowout 17.4.4; N_sb 17.4.4.1; N_sbg 17.4.4.2; tension.bond 17.4.5
            tension.sustained 17.3.1.2; shear.steel 17.5.1; V_sa 17.5.1.2; grout 17.5.1.3
            shear.breakout 17.5.2; V_cb 17.5.2.1; V_b 17.5.2.2; V_b_welded 17.5.2.3; narrow 17.5.2.4
            psi_ec_V 17.5.2.5; psi_ed_V 17.5.2.6; psi_c_V 17.5.2.7; psi_h_V 17.5.2.8
            shear.pryout 17.5.3; interaction 17.6; power_interaction R17.6
            ductility.tension 17.2.3.4.3; ductility.shear 17.2.3.5.3; yielding 17.2.3.4.3
            seismic 17.2.3.4.4; detail.spacing 17.7.1; detail.edge 17.7.2
            post_installed_edge 17.7.3; reduced_diameter 17.7.4; detail.thickness 17.7.5
            reinforcement_tension 17.4.2.9; reinforcement_shear 17.5.2.9; development 25.4.2, 25.4.3
            plate.bearing 22.8.3
        """),
    },
    phi={"chapter-9": CHAPTER_9},
    notes_for_engineer=notes_318(
        scope="17.1.4", hinge="17.2.3.2", qualified="17.1.3, 17.2.3.3", installation="17.7.7, 17.8"
    ),
)

ACI_318_19 = replace(
    ACI_318_14,
    id="aci318-19",
    title="ACI 318-19 Chapter 17",
    clauses={
        **ACI_318_14.clauses,
        **_clauses("""
            lightweight 17.2.4; fc_limit 17.3.1; size 17.3.2; depth 17.3.3, 17.3.4; category 17.5.3
            phi_chapter-9 17.5.3; strength 17.5.2; tension.steel 17.6.1; N_sa 17.6.1.2
            tension.breakout 17.6.2; N_cb 17.6.2.1; N_b 17.6.2.2; three_edges 17.6.2.1.2
            psi_ec_N 17.6.2.3; psi_ed_N 17.6.2.4; psi_c_N 17.6.2.5; psi_cp_N 17.6.2.6
            washer 17.6.2.1.3; tension.pullout 17.6.3; N_pn 17.6.3.1; N_p_tested 17.6.3.2.1
            N_p_head 17.6.3.2.2; N_p_hook 17.6.3.2.2; psi_c_P 17.6.3.3; tension.blowout 17.6.4
            N_sb 17.6.4.1; N_sbg 17.6.4.2; tension.bond 17.6.5; tension.sustained 17.5.2.2
            shear.steel 17.7.1; V_sa 17.7.1.2; grout 17.7.1.2.1; shear.breakout 17.7.2
            V_cb 17.7.2.1; V_b 17.7.2.2.1; V_b_welded 17.7.2.2.2; narrow 17.7.2.1.2
            psi_ec_V 17.7.2.3; psi_ed_V 17.7.2.4; psi_c_V 17.7.2.5; psi_h_V 17.7.2.6
            shear.pryout 17.7.3; interaction 17.8; power_interaction R17.8
            ductility.tension 17.10.5.3; ductility.shear 17.10.6.3; yielding 17.10.5.3
            seismic 17.10.5.4; detail.spacing 17.9.2; detail.edge 17.9.2; post_installed_edge 17.9.2
            reduced_diameter 17.9.3; detail.thickness 17.9.4; reinforcement_tension 17.5.2.1
            reinforcement_shear 17.5.2.1; lug.bearing 17.11.2; lug.breakout 17.11.3
            lug.detail 17.11.1
        """),
    },
    phi={"chapter-9": replace(CHAPTER_9, lug_breakout=0.65)},
    # 25.4.3.1, with the factors for an unconfined hook near an edge: 55 / (1.6 x 1.25).
    # The limits of the grades admit their metric twins, 420 and 550 MPa.
    development=replace(
        ACI_318_14.development,
        hook=55,
        hook_covers=None,
        hook_power=1.5,
        grades=(Grade(over=61 * KSI, psi_g=1.15), Grade(over=81 * KSI, psi_g=1.3)),
    ),
    kinds=ACI_318_14.kinds | {"screw"},
    depth_limits={
        **ACI_318_14.depth_limits,
        "screw": DepthLimits(least_diameters=5, most_diameters=10, least_hef=1.5 * INCH),
    },
    lugs="effective-area",
    notes_for_engineer=notes_318(
        scope="17.1.4", hinge="17.10.2", qualified="17.1.2, 17.10.3", installation="26.7, 26.13"
    ),
)

ACI_318_25 = replace(
    ACI_318_19,
    id="aci318-25",
    title="ACI 318-25 Chapter 17",
    clauses={
        **ACI_318_19.clauses,
        **_clauses("""
            scope 17.1.2, 17.1.6; phi_chapter-9 21.2.1; category 17.5.4.1; psi_a 17.5.4.1
            psi_cm_N 17.6.2.7; V_sa_tested 17.7.1.2(c); concrete_interaction 17.8.2, 17.8.3
            steel_interaction 17.8.4; reinforcement_tension 17.5.2.1.1
            reinforcement_shear 17.5.2.1.2
        """),
    },
    phi={"chapter-9": TABLE_21_2_1},
    # 25.4.3 is linear in d_b again. The values of its factors were not found, so the length is
    # that of ACI 318-14 with every factor 1, which no cover shortens.
    development=replace(
        ACI_318_14.development,
        hook_covers=(math.inf, math.inf),
        grades=ACI_318_19.development.grades,
        unshortened_hook="the form of ACI 318-14, with every factor taken as 1",
    ),
    psi_a=PSI_A,
    compression_factor=True,
    separate_interaction=True,
    needs_tested_shear=True,
    notes_for_engineer=(
        *notes_318(
            scope="17.1.5", hinge="17.10.2", qualified="17.1.2, 17.10.3", installation="26.7, 26.13"
        ),
        REINFORCED_BREAKOUT,
    ),
)

ACI_318M_25 = replace(
    in_si(ACI_318_25),
    id="aci318m-25",
    title="ACI 318M-25 Chapter 17",
    largest_diameter=100,
    k_cap=3.7,
    depth_limits={
        **ACI_318_25.depth_limits,
        "screw": ACI_318_25.depth_limits["screw"]._replace(least_hef=40),
    },
)

EDITIONS = (
    ACI_349_06,
    ACI_318_05,
    ACI_318_08,
    ACI_318M_08,
    ACI_318_11,
    ACI_318_14,
    ACI_318_19,
    ACI_318_25,
    ACI_318M_25,
)
DEFAULT_EDITION = ACI_349_06


def find_edition(name: str | None, source: object = "--code") -> Edition:
    """The edition with an id or alias, whatever its letter case, hyphens and spaces.

    None gives the default. An unknown name raises an InputError that blames `source`.
    """
    if name is None:
        return DEFAULT_EDITION
    wanted = name.lower().replace("-", "").replace(" ", "")
    known = {key: edition for edition in EDITIONS for key in (edition.id, *edition.aliases)}
    for key, edition in known.items():
        if key.replace("-", "") == wanted:
            return edition
    raise InputError(source, f"unknown code '{name}'", f"Use one of: {', '.join(known)}.")
