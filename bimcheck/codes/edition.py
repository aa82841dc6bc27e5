"""What an edition of a code consists of. Lengths and stresses are in mm and MPa."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from bimcheck.support.aliases import alias

Direction = Literal["tension", "shear"]
# For Condition A and Condition B.
Conditions = tuple[float, float]


@dataclass(frozen=True)
class Phi:
    """Strength-reduction factors for one set of load factors."""

    ductile_steel: Mapping[Direction, float]
    brittle_steel: Mapping[Direction, float]
    concrete_shear: Conditions
    cast_in_tension: Conditions
    # By the product's category.
    post_installed_tension: Mapping[int, Conditions]
    bearing: float
    lug_breakout: float
    shear_friction: float
    reinforcement: float = 0.75
    plate_bending: float = 0.90
    plate_shear: float = 0.55


@dataclass(frozen=True)
class Ductility:
    # True where the code asks for it always, False where only in earthquakes.
    always: bool
    # What is compared: nominal strengths of the same anchors, or load ratios on design or nominal
    # strengths.
    basis: Literal["anchors", "design-ratio", "nominal-ratio"]
    concrete_factor: float = 1.0
    steel_factor: float = 1.0
    # On the strengths of a direction that is not ductile; None where it then fails.
    penalty: float | None = None
    stud_wall_penalty: float | None = None
    # A direction is exempt below this share of its strength, or of earthquake in its load.
    exempt_ratio: float = 0.0
    exempt_earthquake: float | None = None
    # The share of the design strength within which an attachment must yield.
    yield_limit: float = 1.0
    # In diameters.
    stretch_length: float = 0.0
    # The least futa / fya of a rod that is threaded over part of its length.
    thread_ratio: float = 0.0
    steel_route: tuple[Direction, ...] = ("tension", "shear")
    options: tuple[str, ...] = ("yielding-attachment",)
    # The strengths that an earthquake reduces, by direction and material.
    seismic_factor: float = 0.75
    seismic_reduces: tuple[tuple[Direction, str], ...] = ()


@dataclass(frozen=True)
class Development:
    """Development lengths of anchor reinforcement; the coefficients are in the edition's units."""

    small_bar: float
    large_bar: float
    largest_small_bar: float
    hook: float
    hook_power: float
    least_straight: float
    least_hooked: float
    # With more fresh concrete than this below it, a horizontal bar is a top bar.
    top_bar_depth: float
    # psi_g for bars whose yield is over each limit, in rising order.
    grades: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Edition:
    id: str
    title: str
    units: Literal["us", "si"]
    clauses: Mapping[str, str]
    phi: Mapping[str, Phi]
    ductility: Ductility
    development: Development

    # Scope
    kinds: frozenset[str]
    categories: frozenset[int]
    largest_diameter: float
    hef_max: float
    lightweight: bool
    # Least and greatest hef in diameters, and least hef outright, by kind.
    depth_limits: Mapping[str, tuple[float, float, float]]
    fc_cast_in: float
    fc_post_installed: float
    futa_limit: float
    # lambda_a over lambda in lightweight concrete, by kind and for "bond".
    lambda_factors: Mapping[str, float]

    # Coefficients, in the edition's units
    kc_cast_in: float
    kc_post_installed: float
    kc_deep: float
    deep_range: tuple[float, float]
    k_sb: float
    k_v: float
    k_v_welded: float
    k_cap: float | None
    # The least plate thickness and spacing for the welded coefficient.
    welded_limits: tuple[float, float]
    pryout_depth: float
    thickness_margin: float

    # Rules that only some editions have
    thickness_factor: bool
    close_rows_share_nothing: bool
    friction: float | None
    reduced_diameter: bool
    anchor_reinforcement: bool
    lugs: Literal["confined-bearing", "effective-area"] | None
    # What no model can show, as pairs of clause and matter.
    notes_for_engineer: tuple[tuple[str, str], ...]
    aliases: tuple[str, ...] = ()

    def clause(self, key: str) -> str:
        return self.clauses[key]

    # Released check plugins know these by their earlier names.
    blowout = alias("k_sb")
    deepest = alias("hef_max")
    matters = alias("notes_for_engineer")
    shear = alias("k_v")
    shear_cap = alias("k_cap")
    shear_welded = alias("k_v_welded")
