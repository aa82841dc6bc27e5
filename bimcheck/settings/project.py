"""The project file, `bimcheck.toml`."""

import datetime
import fnmatch
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, Field, ValidationError, model_validator

from bimcheck.errors import InputError
from bimcheck.model import Role
from bimcheck.settings import fields
from bimcheck.settings.fields import Flag, Length, SettingsSection, Texts, Word
from bimcheck.settings.products import Product
from bimcheck.settings.vocabulary import Settings
from bimcheck.support.toml import read_toml
from bimcheck.support.wording import suggestion
from bimcheck.units import Dimension, unit_size

PROJECT_FILE = "bimcheck.toml"
T = TypeVar("T", bound=SettingsSection)


@lru_cache(maxsize=4096)
def _glob(patterns: tuple[str, ...]) -> re.Pattern[str]:
    # A name with brackets in it also matches itself.
    either = (f"{fnmatch.translate(pattern)}|{re.escape(pattern)}\\Z" for pattern in patterns)
    return re.compile("|".join(either), re.I)


def glob_matches(patterns: tuple[str, ...], texts: Iterable[str]) -> bool:
    return bool(patterns) and any(map(_glob(patterns).match, texts))


class Selector(SettingsSection):
    """Globs by key. Every key given must match; a list matches if any of its globs does."""

    def matches(self, names: Mapping[str, tuple[str, ...]]) -> bool:
        return all(glob_matches(getattr(self, key), names[key]) for key in self.model_fields_set)

    def __str__(self) -> str:
        pairs = (f"{key.rstrip('_')} = {' or '.join(globs)}" for key, globs in self.given().items())
        return ", ".join(pairs) or "everything"


class Match(Selector):
    mark: Texts = ()
    id: Texts = ()
    name: Texts = ()
    host: Texts = ()
    storey: Texts = ()
    file: Texts = ()


class ElementMatch(Selector):
    class_: Texts = Field((), alias="class")
    name: Texts = ()
    material: Texts = ()
    id: Texts = ()
    file: Texts = ()


class Override(Settings):
    match: Match


class Classification(SettingsSection):
    match: ElementMatch
    role: Annotated[Literal["anchor", "steel", "concrete", "precast", "grout", "ignore"], Word] = (
        Field(alias="as")
    )


class Waiver(SettingsSection):
    match: Match
    reason: Annotated[str, Field(min_length=1)]
    author: Annotated[str, Field(min_length=1)]
    expires: datetime.date | None = None
    # The result that was accepted; the waiver lapses when it gets worse.
    status: Annotated[Literal["fail", "incomplete", "non-ductile", "unloaded"], Word] | None = None
    ratio: Annotated[float, Field(ge=0)] | None = None
    checks: Texts | None = None


def _unit(dimension: Dimension) -> AfterValidator:
    def known(name: str) -> str:
        if unit_size(name, dimension) is None:
            raise ValueError(f"'{name}' is not a unit of {dimension}. See docs/settings.md")
        return name

    return AfterValidator(known)


LengthUnit = Annotated[str, _unit("length")]


class LoadTableSettings(SettingsSection):
    """How to read the load tables, where they do not say so themselves."""

    force: Annotated[str, _unit("force")] | None = None
    moment: Annotated[str, _unit("moment")] | None = None
    length: LengthUnit | None = None
    decimal: Literal[".", ","] | None = None
    sheet: str | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    ignore: Texts = ()
    reactions: Flag = False
    fill_down: Flag = False
    tolerance: Length = 300.0


class Combination(SettingsSection):
    name: str
    factors: Annotated[dict[str, float], Field(min_length=1)]


class Cases(SettingsSection):
    """What kind of load each named case is; globs are allowed."""

    reversible: Texts = ()
    sustained: Texts = ()
    earthquake: Texts = ()


class Project(SettingsSection):
    format: Literal[1] = 1
    code: str | None = None
    units: Annotated[Literal["us", "si"], Word] | None = None
    loads: Texts = ()
    defaults: Settings = Settings()
    override: tuple[Override, ...] = ()
    products: dict[str, Product] = Field(default_factory=dict)
    classify: tuple[Classification, ...] = ()
    load_table: LoadTableSettings = LoadTableSettings()
    cases: Cases = Cases()
    combination: tuple[Combination, ...] = ()
    waiver: tuple[Waiver, ...] = ()
    # Tables that belong to adapters, which validate them: [dxf], and [adapters.NAME] for plugins.
    dxf: dict[str, Any] = Field(default_factory=dict)
    adapters: dict[str, dict[str, Any]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _products_exist(self) -> "Project":
        for settings in (self.defaults, *self.override):
            if settings.product and not self.product(settings.product):
                cure = suggestion(settings.product, self.products) if self.products else "Add it"
                raise ValueError(f"there is no table [products.{settings.product}]. {cure}")
        return self

    def product(self, name: str) -> Product | None:
        return next((p for key, p in self.products.items() if key.lower() == name.lower()), None)


def role_of(rules: Iterable[Classification], names: Mapping[str, tuple[str, ...]]) -> Role:
    """The role that the last matching rule gives an element."""
    roles = [rule.role for rule in rules if rule.match.matches(names)]
    return roles[-1] if roles else ""


def validate(table: type[T], data: Any, file: object, within: str = "") -> T:
    try:
        return table.model_validate(data)
    except ValidationError as error:
        place, problem, cure = fields.describe(error.errors()[0])
        place = ", ".join(filter(None, (within, place)))
        raise InputError(file, problem, cure, f"at {place}" if place else "") from None


def read_project(path: Path) -> Project:

    return validate(Project, read_toml(path), path)
