"""Field types for settings: quantities with units, and words in any letter case."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic_core import ErrorDetails

from bimcheck.support.wording import suggestion
from bimcheck.units import Dimension, parse_quantity, parse_sizes


def key_of(text: str) -> str:
    """A key as the vocabulary spells it: `Hook Length` is `hook_length`."""
    return re.sub(r"[\s-]+", "_", text.strip().lower()).replace("'", "")


def quantity(dimension: Dimension, low: float = 1e-6, high: float = 1e12) -> Callable[[Any], float]:
    def parse(value: Any) -> float:
        number = parse_quantity(value, dimension)
        if not low <= number <= high:
            raise ValueError(f"'{value}' is not a possible value. Check the figure and its unit")
        return number

    return parse


def sizes(*counts: int) -> Callable[[Any], tuple[float, ...]]:
    def parse(value: Any) -> tuple[float, ...]:
        found = parse_sizes(value)
        if len(found) not in counts or min(found) <= 0:
            wanted = " or ".join(map(str, counts))
            raise ValueError(f"'{value}' should be {wanted} sizes joined by x, then a unit")
        return found

    return parse


def word(value: Any) -> Any:
    return re.sub(r"[\s_]+", "-", value.strip().lower()) if isinstance(value, str) else value


Word = BeforeValidator(word)
Length = Annotated[float, BeforeValidator(quantity("length"))]
Distance = Annotated[float, BeforeValidator(quantity("length", low=0))]
Area = Annotated[float, BeforeValidator(quantity("area"))]
Force = Annotated[float, BeforeValidator(quantity("force"))]
Stress = Annotated[float, BeforeValidator(quantity("stress"))]
ConcreteStrength = Annotated[float, BeforeValidator(quantity("stress", 3, 250))]
SteelStrength = Annotated[float, BeforeValidator(quantity("stress", 100, 2500))]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Flag = Annotated[bool, Word]
Texts = Annotated[
    tuple[str, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
]


class SettingsSection(BaseModel):
    """A TOML table whose keys ignore case and whose unknown keys are errors."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def keys(cls) -> list[str]:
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
        return {name: getattr(self, name) for name in sorted(self.model_fields_set)}


def describe(error: ErrorDetails) -> tuple[str, str, str]:
    """A validation error as its place, its problem and its cure."""
    steps = [f"entry {step + 1}" if isinstance(step, int) else step for step in error["loc"]]
    place = ", ".join(step for step in steps if not re.search(r"\[|^float$", step))
    if error["type"] == "missing":
        return place, "this key is missing", "Add it."
    if error["type"] == "value_error":
        problem, _, cure = str(error["ctx"]["error"]).rpartition(". ")
        cure += "" if cure.endswith((".", "?")) else "."
        return (place, problem, cure) if problem else (place, cure, "Correct the value.")
    wanted = error["msg"].replace("Input should", "It should").split(", unable")[0]
    wanted = re.sub(r"a valid dictionary.*", "a table", wanted).replace("a valid tuple", "a list")
    return (
        place,
        f"'{error['input']}' is not allowed here",
        f"{wanted.replace('a valid boolean', 'true or false')}.",
    )
