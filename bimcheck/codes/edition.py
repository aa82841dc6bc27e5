"""What an edition of a code consists of. `editions.py` has the values.

Lengths and stresses are in mm and MPa, but empirical coefficients are in the edition's own units.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from bimcheck.support.aliases import alias

Direction = Literal["tension", "shear"]
# What gives way in a failure mode. It decides how earthquakes and ductility treat the mode.
Material = Literal["concrete", "steel", "adhesive", "reinforcement", "plate", "weld"]


class Conditions(NamedTuple):
    """A phi or a psi_a with supplementary reinforcement (Condition A) and without (Condition B)."""

    a: float
    b: float


@dataclass(frozen=True)
class Phi:
    """The strength-reduction factors for one set of load factors (D.4.4, D.4.5)."""

    # An anchor's steel, if it is a ductile steel element and if it is not.
    ductile_steel: Mapping[Direction, float]
    brittle_steel: Mapping[Direction, float]
    # Breakout in shear, and pryout.
    concrete_shear: Conditions
    # Breakout, blowout and pullout of cast-in anchors.
    cast_in_tension: Conditions
    # The same, and bond, for post-installed anchors, by the product's category.
    post_installed_tension: Mapping[int, Conditions]
    # Concrete or grout that bears a plate or a lug.
    bearing: float
    # The breakout of a lug towards an edge (D.11.2).
    lug_breakout: float
    # Shear friction of an inset plate (D.11.3).
    shear_friction: float
    # Anchor reinforcement that replaces a breakout.
    reinforcement: float = 0.75
    # The steel of a plate or a lug in bending (D.10.1).
    plate_bending: float = 0.90
    # The steel of a lug in shear, on its full yield strength (D.10.1).
    plate_shear: float = 0.55
    # Concrete in tension, for any anchor of a redundant anchorage; None where that earns nothing.
    redundant_tension: float | None = None


class AnchorFactors(NamedTuple):
    """psi_a, which stands inside the concrete's nominal strengths (ACI 318-25 Table 17.5.4.1)."""

    cast_in_tension: Conditions
    # By the product's category.
    post_installed_tension: Mapping[int, Conditions]
    shear: Conditions


@dataclass(frozen=True)
class Ductility:
    """An edition's rules for ductile design and earthquakes (D.3.6; ACI 318 D.3.3)."""

    # True where the code always asks for ductility, False where it does only in earthquakes.
    always: bool
    # What is compared. With "anchors", each nominal concrete strength is set against the steel of
    # the anchors that it holds. With the others, the concrete's load ratio is set against the most
    # stressed anchor's, on design or on nominal strengths.
    basis: Literal["anchors", "design-ratio", "nominal-ratio"]
    # Steel governs if concrete_factor times the concrete is at least steel_factor times the steel.
    concrete_factor: float = 1.0
    steel_factor: float = 1.0
    # The factor on the design strengths of a direction that is not ductile; None where it fails.
    penalty: float | None = None
    # The same for the sill of a stud wall; None where `penalty` serves for that too.
    stud_wall_penalty: float | None = None
    # A direction is exempt if its load ratio is below this in every load case.
    exempt_ratio: float = 0.0
    # A load case is exempt if earthquake is at most this share of its load; None if none is.
    exempt_earthquake: float | None = None
    # The share of the anchors' design strength within which an attachment must yield.
    yield_limit: float = 1.0
    # In diameters: the free length over which an anchor must be able to yield; 0 for no rule.
    stretch_length: float = 0.0
    # The least futa / fya of a rod that is threaded over part of its length; 0 for no rule.
    thread_ratio: float = 0.0
    # The directions in which ductile steel is enough to satisfy the rules for earthquakes.
    steel_route: tuple[Direction, ...] = ("tension", "shear")
    # The values of the setting `seismic_option` that the edition allows.
    options: tuple[str, ...] = ("yielding-attachment",)
    # The factor on design strengths in an earthquake, and the strengths that take it.
    seismic_factor: float = 0.75
    seismic_reduces: tuple[tuple[Direction, Material], ...] = ()


class Grade(NamedTuple):
    """The factor on the development length of bars whose yield strength is over a limit."""

    over: float
    psi_g: float


@dataclass(frozen=True)
class Development:
    """The constants in the development lengths of anchor reinforcement (12.2, 12.5)."""

    # k_d, the divisor in l_d, for bars up to the diameter `largest_small_bar` and for larger ones.
    small_bar: float
    large_bar: float
    largest_small_bar: float
    # k_dh, the divisor in l_dh, and the power of the bar's diameter there.
    hook: float
    hook_power: float
    # The minimums for l_d and for l_dh.
    least_straight: float
    least_hooked: float
    # With more fresh concrete than this below it, a horizontal bar is a top bar.
    top_bar_depth: float
    # The cover beside a hook and over its tail that shorten it (12.5.3); None where the factors of
    # ACI 318-19 25.4.3.2 apply instead.
    hook_covers: tuple[float, float] | None
    # In rising order; empty where the edition has no factor for grade.
    grades: tuple[Grade, ...] = ()
    # The remark in the working on a hook that its cover does not shorten.
    unshortened_hook: str = "side or tail cover may be too little"


class DepthLimits(NamedTuple):
    """The range of hef that an edition covers for one kind of anchor (ACI 318-11 D.4.2.3)."""

    least_diameters: float
    most_diameters: float
    least_hef: float = 0.0


class DepthRange(NamedTuple):
    """A range of hef, with both its ends."""

    least: float
    most: float


class WeldedLimits(NamedTuple):
    """The least plate thickness and anchor spacing for the higher V_b of D.6.2.3."""

    plate_thickness: float
    spacing: float


@dataclass(frozen=True)
class Edition:
    """All that differs between the editions of the codes. No check ever tests an edition's id."""

    # The value of `--code`, and the name in reports.
    id: str
    title: str
    # The units that its formulas and coefficients are written in.
    units: Literal["us", "si"]
    # Its clause numbers, by the keys that formulas and checks cite.
    clauses: Mapping[str, str]
    # By the setting `load_factors`: "chapter-9", and "appendix-c" where the edition has it.
    phi: Mapping[str, Phi]
    # Its rules for ductile design and earthquakes.
    ductility: Ductility
    # Its development lengths for anchor reinforcement.
    development: Development

    # --- Scope

    # The kinds of anchor that it covers (D.2.2).
    kinds: frozenset[str]
    # The categories of post-installed product that it admits (RD.3.3).
    categories: frozenset[int]
    # The largest anchor for which the breakout method holds (D.4.2.2).
    largest_diameter: float
    hef_max: float
    # Whether it covers lightweight concrete (D.3.4).
    lightweight: bool
    # By kind of anchor; a kind that is left out has no limits but `hef_max`.
    depth_limits: Mapping[str, DepthLimits]
    # The caps on f'c for cast-in and for post-installed anchors (D.3.5).
    fc_cast_in: float
    fc_post_installed: float
    # The cap on futa (D.5.1.2).
    futa_limit: float
    # lambda_a over lambda in lightweight concrete, by kind of anchor and for "bond"; 1 if left out
    # (ACI 318-11 D.3.6).
    lambda_factors: Mapping[str, float]

    # --- Coefficients, and the limits that go with them

    # k_c in N_b, for cast-in anchors and for post-installed ones without tests (D.5.2.2).
    kc_cast_in: float
    kc_post_installed: float
    # The coefficient of the other equation for N_b, and the depths at which it may be used.
    kc_deep: float
    deep_range: DepthRange
    # The coefficient of N_sb (D.5.4.1).
    k_sb: float
    # The coefficient of V_b (D.6.2.2), and that for anchors welded to a plate (D.6.2.3).
    k_v: float
    k_v_welded: float
    # The coefficient of the cap on V_b (ACI 318-11 D.6.2.2); None where there is no cap.
    k_cap: float | None
    # The conditions for `k_v_welded`.
    welded_limits: WeldedLimits
    # The hef from which k_cp is 2 (D.6.3.1).
    pryout_depth: float
    # This much concrete below hef is enough for an expansion or undercut anchor (D.8.5).
    thickness_margin: float

    # --- Rules that only some editions have

    # Whether breakout in shear has psi_h,V for thin members (ACI 318-08 D.6.2.8).
    thickness_factor: bool
    # Whether a front row of bolts takes all the shear when the next row is nearer to it than the
    # edge is (ACI 318-11 D.6.2.1).
    close_rows_share_nothing: bool
    # The coefficient of friction under a plate (D.6.1.4); None where friction may not be counted.
    friction: float | None
    # Whether anchors that are set too close may count as thinner ones (ACI 318 D.8.4).
    reduced_diameter: bool
    # Whether reinforcement may replace a breakout strength (RD.4.2.1).
    anchor_reinforcement: bool
    # The method for shear lugs: that of D.11, or that of ACI 318-19 17.11. None if it has none.
    lugs: Literal["confined-bearing", "effective-area"] | None

    # What no model can show, and the report leaves to the engineer: pairs of clause and text.
    notes_for_engineer: tuple[tuple[str, str], ...]
    # Other values of `--code` that choose it.
    aliases: tuple[str, ...] = ()

    # --- Rules that begin with ACI 318-25

    # None where phi allows for the kind of anchor and for supplementary bars (17.5.4.1).
    psi_a: AnchorFactors | None = None
    # Whether breakout in tension has psi_cm,N for the compression under a plate (17.6.2.7).
    compression_factor: bool = False
    # Whether the concrete and the steel each have a rule of their own for interaction (17.8).
    separate_interaction: bool = False
    # Whether a post-installed mechanical anchor's V_sa must come from tests (17.7.1.2(c)).
    needs_tested_shear: bool = False

    def clause(self, key: str) -> str:
        """This edition's clause number for a key such as "N_b" or "tension.breakout"."""
        return self.clauses[key]

    # Released check plugins know these by their earlier names.
    blowout = alias("k_sb")
    deepest = alias("hef_max")
    matters = alias("notes_for_engineer")
    shear = alias("k_v")
    shear_cap = alias("k_cap")
    shear_welded = alias("k_v_welded")
