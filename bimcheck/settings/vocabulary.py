"""The keys that describe an embedment, wherever they are written."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from bimcheck.catalog import Head, circle_area, find_steel
from bimcheck.findings import Finding
from bimcheck.model import Value
from bimcheck.settings import fields
from bimcheck.settings.fields import (
    Area,
    ConcreteStrength,
    Distance,
    Flag,
    Length,
    SettingsSection,
    SteelStrength,
    Word,
)
from bimcheck.units import INCH, KSI

Kind = Literal[
    "headed-stud",
    "headed-bolt",
    "hooked-bolt",
    "expansion-torque",
    "expansion-displacement",
    "undercut",
    "adhesive",
    "screw",
]
HEADED = ("headed-stud", "headed-bolt")
CAST_IN = (*HEADED, "hooked-bolt")
# These hold somewhere above their tips, so a model does not show their hef.
MECHANICAL = ("expansion-torque", "expansion-displacement", "undercut", "screw")

# In mm and MPa. A value outside its range is a slip of the figure or of the unit.
_DIAMETER_RANGE = (2, 250)
_CONCRETE_MODULUS_RANGE = (3e3, 1e5)
# In N/mm and N/mm³. A lower bed modulus is that of a soil.
_ANCHOR_STIFFNESS_RANGE = (1e3, 1e9)
_MIN_BED_MODULUS = 1.0
# In mm. A wider hole is no sleeve or conduit, and its side is a free edge on any reading.
_MAX_SMALL_OPENING = 24 * INCH
# Anchors along one side of a grid. More are a typing slip.
_MAX_GRID_COUNT = 30

_FLAG = TypeAdapter(bool)


def _known_steel(name: str) -> str:
    if not find_steel(name):
        raise ValueError(
            f"'{name}' is not in the steel catalog. Name one with its grade, such as "
            '"F1554 Gr 36" or "A108", or give fya, futa and ductile_steel'
        )
    return name


def _washer(value: Any) -> str | Head:
    """The name of a washer in the catalog, or a round or square one of the given sizes."""
    name: str = fields.word(str(value))
    if name in ("sae", "us-standard", "none"):
        return name
    try:
        *widths, thickness = fields.sizes(2, 3)(value)
    except ValueError:
        raise ValueError(
            f"'{value}' is not a washer. Write sae, us-standard, none, a round one as "
            '"2 x 1/4 in" or a square one as "3 x 3 x 1/2 in", the thickness last'
        ) from None
    area = circle_area(widths[0]) if len(widths) == 1 else widths[0] * widths[1]
    return Head(width=min(widths), thickness=thickness, area=area)


def _diameter(value: Any) -> float:
    """A diameter in mm, from a length or a metric thread such as M20."""
    text = str(value).strip()
    if text.startswith(("M", "m")) and text[1:].isdigit():
        value = f"{text[1:]} mm"
    return fields.quantity("length", *_DIAMETER_RANGE)(value)


def _small_opening(value: Any) -> float:
    """The width in mm up to which a hole is no free edge."""
    width = fields.quantity("length", low=0)(value)
    if width > _MAX_SMALL_OPENING:
        raise ValueError(f"'{value}' is not a small opening. Give a width from 0 to 24 in (610 mm)")
    return width


def _directions(value: Any) -> bool | str:
    """True or false for both directions, or the name of the one direction that is meant."""
    name = fields.word(value)
    if name in ("tension", "shear"):
        return str(name)
    try:
        return _FLAG.validate_python(name)
    except ValidationError:
        raise ValueError(
            f"'{value}' is not allowed here. Write "
            'true for both directions, false, "tension" or "shear"'
        ) from None


Diameter = Annotated[float, BeforeValidator(_diameter)]
Sizes = tuple[float, ...]
_AnchorStiffness = Annotated[
    float, BeforeValidator(fields.quantity("stiffness", *_ANCHOR_STIFFNESS_RANGE))
]
_BedModulus = Annotated[
    float, BeforeValidator(fields.quantity("bed modulus", low=_MIN_BED_MODULUS))
]
_Count = Annotated[int, Field(ge=1, le=_MAX_GRID_COUNT)]


class Settings(SettingsSection):
    """Every setting with its built-in default, in mm and MPa. None means that none is safe."""

    # The anchor
    kind: Annotated[Kind, Word] | None = None
    product: str | None = None
    diameter: Diameter | None = None
    hef: Length | None = None
    hook_length: Length | None = None
    stress_area: Area | None = None
    bearing_area: Area | None = None
    head: Annotated[Literal["hex", "heavy-hex", "square"], Word] | None = None
    washer: Annotated[str | Head, BeforeValidator(_washer)] | None = None
    steel: Annotated[str, BeforeValidator(str), AfterValidator(_known_steel)] | None = None
    fya: SteelStrength | None = None
    futa: SteelStrength | None = None
    ductile_steel: Flag | None = None
    welded: Flag = False
    torqued: Flag = False
    stretch_length: Distance | None = None
    full_thread: Flag | None = None
    exposure: Annotated[Literal["outdoor", "indoor"], Word] = "outdoor"

    # The concrete
    fc: ConcreteStrength | None = None
    lambda_: Annotated[float, Field(ge=0.5, le=1)] = Field(default=1.0, alias="lambda")
    ec: (
        Annotated[float, BeforeValidator(fields.quantity("stress", *_CONCRETE_MODULUS_RANGE))]
        | None
    ) = None
    thickness: Length | None = None
    cover: Distance = 1.5 * INCH
    cracked: Flag = True
    joints: Annotated[Literal["auto", "merge", "edge"], Word] = "auto"
    neighbours: Flag = True
    small_opening: Annotated[float, BeforeValidator(_small_opening)] = 2 * INCH
    far_edge: Length | None = None

    # Reinforcement
    reinforcement: Annotated[Literal["stated", "model"], Word] = "stated"
    bar_clearance: Distance = 0.0
    supplementary_reinforcement: Annotated[
        bool | Literal["tension", "shear"], BeforeValidator(_directions)
    ] = False
    splitting_reinforcement: Flag = False
    corner_reinforcement: Flag = False
    edge_reinforcement: Annotated[Literal["none", "bar", "bar-and-stirrups"], Word] = "none"
    tension_reinforcement: Area | None = None
    shear_reinforcement: Area | None = None
    reinforcement_fy: SteelStrength = 60 * KSI
    reinforcement_bar: Diameter | None = None
    reinforcement_distance: Distance | None = None
    reinforcement_length: Length | None = None
    reinforcement_hooked: Flag = False
    reinforcement_runs_on: Flag | None = None
    development_length: Length | None = None

    # The code's options
    load_factors: Annotated[Literal["chapter-9", "appendix-c"], Word] = "chapter-9"
    deep_equation: Flag = True
    washer_projection: Flag = False
    reduced_diameter: Flag = False
    interaction: Annotated[Literal["trilinear", "5/3"], Word] = "trilinear"
    require_ductile: Flag = False
    attachment_yield: Annotated[float, Field(ge=1)] | None = None
    seismic: Flag = False
    seismic_option: (
        Annotated[Literal["yielding-attachment", "non-yielding-attachment", "overstrength"], Word]
        | None
    ) = None
    redundant: Flag = False
    stud_wall: Flag = False

    # The load path
    distribution: Annotated[Literal["elastic", "flexible", "lever-arm", "stress-block"], Word] = (
        "elastic"
    )
    anchor_stiffness: _AnchorStiffness | None = None
    bed_modulus: _BedModulus | None = None
    lever_arm: Length | None = None
    confinement: Annotated[float, Field(ge=1, le=2)] | None = None
    shear_row: Annotated[Literal["all", "front", "back"], Word] = "all"
    friction: Flag = False
    shear_friction: Flag = False
    grout: Flag = False
    grout_fc: ConcreteStrength | None = None
    stand_off: Distance = 0.0

    # The plate and its lug
    plate_thickness: Length | None = None
    plate_fy: SteelStrength | None = None
    attachment: Annotated[Sizes, BeforeValidator(fields.sizes(2, 3, 4))] | None = None
    lug: Annotated[Sizes, BeforeValidator(fields.sizes(3))] | None = None
    lug_direction: Annotated[Literal["x", "y"], Word] = "x"
    lug_weld: Length | None = None
    lug_confinement: Flag = False
    weld_strength: SteelStrength = 70 * KSI


class SettingsWithPattern(Settings):
    """The settings, and the pattern of the anchors on a plate that is modelled without them."""

    grid: tuple[_Count, _Count] | None = None
    spacing: Annotated[Sizes, BeforeValidator(fields.sizes(1, 2))] | None = None

    @model_validator(mode="after")
    def _check_pattern(self) -> Self:
        if self.spacing and not self.grid:
            raise ValueError("a spacing needs a grid. Write grid = [2, 2]")
        if self.grid and max(self.grid) > 1 and not self.spacing:
            raise ValueError('a grid needs a spacing. Write spacing = "6 x 6 in"')
        return self


KEYS = frozenset(Settings.keys())


def read_settings(
    texts: Mapping[str, Any], source: str
) -> tuple[dict[str, Value], tuple[Finding, ...]]:
    """The settings written in a model or a drawing, and a finding for each unreadable one."""
    values: dict[str, Value] = {}
    findings = []
    for key, text in texts.items():
        try:
            given = Settings.model_validate({key: text}).given()
        except ValidationError as error:
            why = fields.describe(error.errors()[0])
            message = f"'{key}' in {source} was not used: {why.problem.rstrip('.')}. {why.cure}"
            findings.append(Finding("bad-property", message, "incomplete"))
        else:
            values |= {name: Value(value, "model", source) for name, value in given.items()}
    return values, tuple(findings)
