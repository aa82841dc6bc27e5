"""Field types for settings: quantities with units, and words in any letter case."""

import re
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic_core import ErrorDetails

from bimcheck.support.wording import suggestion
from bimcheck.units import Dimension, parse_quantity, parse_sizes, unit_size

# In mm, N and MPa. A value outside its range is a slip of the figure or of the unit.
_MIN_QUANTITY = 1e-6
_MAX_QUANTITY = 1e12
_CONCRETE_STRENGTH_RANGE = (3, 250)
_STEEL_STRENGTH_RANGE = (100, 2500)
# The steps in an error's location that name a member of a union type, and not a key.
_TYPE_STEP = re.compile(r"\[|^float$")


def key_of(text: str) -> str:
    """A key as the vocabulary spells it: `Hook Length` is `hook_length`."""
    return re.sub(r"[\s-]+", "_", text.strip().lower()).replace("'", "")


def quantity(
    dimension: Dimension, low: float = _MIN_QUANTITY, high: float = _MAX_QUANTITY
) -> Callable[[Any], float]:
    """A parser for a value with its unit, which must lie within limits in mm, N and MPa."""

    def parse(value: Any) -> float:
        number = parse_quantity(value, dimension)
        if not low <= number <= high:
            cure = "Check the figure and its unit"
            if number <= 0:
                cure += "; it must be above zero" if low else "; it cannot be negative"
            raise ValueError(f"'{value}' is not a possible value. {cure}")
        return number

    return parse


def sizes(*counts: int) -> Callable[[Any], tuple[float, ...]]:
    """A parser for lengths joined by x, which gives mm. `counts` are how many there may be."""

    def parse(value: Any) -> tuple[float, ...]:
        found = parse_sizes(value)
        if len(found) not in counts or min(found) <= 0:
            wanted = " or ".join(map(str, counts))
            raise ValueError(f"'{value}' should be {wanted} sizes joined by x, then a unit")
        return found

    return parse


def word(value: Any) -> Any:
    """A word as the vocabulary spells it: `Headed Stud` is `headed-stud`. Only text is changed."""
    if not isinstance(value, str):
        return value
    return re.sub(r"[\s_]+", "-", value.strip().lower())


def _as_list(value: Any) -> Any:
    """Lets a single text stand for a list of one."""
    return [value] if isinstance(value, str) else value


def _unit(dimension: Dimension) -> AfterValidator:
    """A validator for the name of a unit of one dimension."""

    def known(name: str) -> str:
        if unit_size(name, dimension) is None:
            raise ValueError(f"'{name}' is not a unit of {dimension}. See `bimcheck help settings`")
        return name

    return AfterValidator(known)


Word = BeforeValidator(word)
ForceUnit = Annotated[str, _unit("force")]
MomentUnit = Annotated[str, _unit("moment")]
LengthUnit = Annotated[str, _unit("length")]
Length = Annotated[float, BeforeValidator(quantity("length"))]
# Unlike a length, it may be zero.
Distance = Annotated[float, BeforeValidator(quantity("length", low=0))]
Area = Annotated[float, BeforeValidator(quantity("area"))]
Force = Annotated[float, BeforeValidator(quantity("force"))]
Stress = Annotated[float, BeforeValidator(quantity("stress"))]
ConcreteStrength = Annotated[float, BeforeValidator(quantity("stress", *_CONCRETE_STRENGTH_RANGE))]
SteelStrength = Annotated[float, BeforeValidator(quantity("stress", *_STEEL_STRENGTH_RANGE))]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Flag = Annotated[bool, Word]
Texts = Annotated[tuple[str, ...], BeforeValidator(_as_list)]


class SettingsSection(BaseModel):
    """A TOML table whose keys ignore case and whose unknown keys are errors."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def keys(cls) -> list[str]:
        """The keys that the table may have, as a user writes them."""
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = cls.keys()
        tidy = {key_of(key): value for key, value in data.items()}
        if len(tidy) < len(data):
            raise ValueError("a key is given twice, in different spellings. Remove one")
        for key in tidy:
            if key not in known:
                raise ValueError(f"unknown key '{key}'. {suggestion(key, known)}")
        return tidy

    def given(self) -> dict[str, Any]:
        """The values that the user wrote, by field name, without the built-in defaults."""
        return {name: getattr(self, name) for name in sorted(self.model_fields_set)}


class ErrorText(NamedTuple):
    """A validation error in the user's words. `place` is "" for the table as a whole."""

    place: str
    problem: str
    cure: str


def _place_of(error: ErrorDetails) -> str:
    steps = []
    for step in error["loc"]:
        if isinstance(step, int):
            steps.append(f"entry {step + 1}")
        elif not _TYPE_STEP.search(step):
            steps.append(step)
    return ", ".join(steps)


def _requirement(error: ErrorDetails) -> str:
    """What pydantic says that the value should be, in the terms of TOML."""
    text = error["msg"].replace("Input should", "It should").split(", unable")[0]
    text = re.sub(r"a valid dictionary.*", "a table", text)
    text = text.replace("a valid tuple", "a list").replace("a valid boolean", "true or false")
    return f"{text}."


def describe(error: ErrorDetails) -> ErrorText:
    """Rewords one of pydantic's validation errors for the user."""
    place = _place_of(error)
    if error["type"] == "missing":
        return ErrorText(place=place, problem="this key is missing", cure="Add it.")
    if error["type"] != "value_error":
        problem = f"'{error['input']}' is not allowed here"
        return ErrorText(place=place, problem=problem, cure=_requirement(error))
    # Our own validators state the problem, and most add a sentence with the cure.
    problem, _, last_sentence = str(error["ctx"]["error"]).rpartition(". ")
    if not last_sentence.endswith((".", "?")):
        last_sentence += "."
    if not problem:
        return ErrorText(place=place, problem=last_sentence, cure="Correct the value.")
    return ErrorText(place=place, problem=problem, cure=last_sentence)
