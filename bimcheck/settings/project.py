"""The project file, `bimcheck.toml`."""

import datetime
import fnmatch
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field, ValidationError, model_validator

from bimcheck.errors import InputError
from bimcheck.model import Role
from bimcheck.settings import fields
from bimcheck.settings.fields import (
    Flag,
    ForceUnit,
    Length,
    LengthUnit,
    MomentUnit,
    SettingsSection,
    Texts,
    Word,
)
from bimcheck.settings.products import Product
from bimcheck.settings.reactions import LoadLevel, Reactions
from bimcheck.settings.title_block import TitleBlock
from bimcheck.settings.vocabulary import Settings, SettingsWithPattern
from bimcheck.support.toml import read_toml
from bimcheck.support.wording import suggestion

PROJECT_FILE = "bimcheck.toml"
T = TypeVar("T", bound=SettingsSection)
_WILDCARD = re.compile(r"[*?[]")


@lru_cache(maxsize=4096)
def _glob(patterns: tuple[str, ...]) -> re.Pattern[str]:
    """One regular expression for several globs, which ignores case."""
    # A name with brackets in it also matches itself.
    either = (f"{fnmatch.translate(pattern)}|{re.escape(pattern)}\\Z" for pattern in patterns)
    return re.compile("|".join(either), re.I)


def as_glob(name: str) -> str:
    """The glob that matches a name as it is spelt, whatever wildcards it holds."""
    return _WILDCARD.sub(r"[\g<0>]", name)


def glob_matches(patterns: tuple[str, ...], texts: Iterable[str]) -> bool:
    """Whether any of the globs matches any of the texts, in any letter case."""
    return bool(patterns) and any(map(_glob(patterns).match, texts))


class Selector(SettingsSection):
    """A `match` table. Every key given must match; a list does if any of its globs does."""

    def matches(self, names: Mapping[str, tuple[str, ...]]) -> bool:
        """Whether the table selects the thing that has these names, by key."""
        return all(self._fits(key, names) for key in self.model_fields_set)

    def _fits(self, key: str, names: Mapping[str, tuple[str, ...]]) -> bool:
        return glob_matches(getattr(self, key), names[key])

    def __str__(self) -> str:
        pairs = (f"{key.rstrip('_')} = {' or '.join(globs)}" for key, globs in self.given().items())
        return ", ".join(pairs) or "everything"


class Match(Selector):
    """Selects embedments, for an override or a waiver."""

    mark: Texts = ()
    id: Texts = ()
    name: Texts = ()
    host: Texts = ()
    storey: Texts = ()
    file: Texts = ()


class ElementMatch(Selector):
    """Selects a file's elements, for a classification."""

    class_: Texts = Field((), alias="class")
    name: Texts = ()
    material: Texts = ()
    id: Texts = ()
    # Not globs, as the GlobalIds of one file may differ in letter case alone.
    global_id: Texts = ()
    file: Texts = ()

    def _fits(self, key: str, names: Mapping[str, tuple[str, ...]]) -> bool:
        if key == "global_id":
            return any(name in self.global_id for name in names["id"])
        return super()._fits(key, names)


class Override(SettingsWithPattern):
    """An [[override]] table: settings of the highest rank for the embedments that match."""

    match: Match


class Classification(SettingsSection):
    """A [[classify]] table, which says outright what the matching elements are."""

    match: ElementMatch
    role: Annotated[Literal["anchor", "steel", "concrete", "precast", "grout", "ignore"], Word] = (
        Field(alias="as")
    )


class Waiver(SettingsSection):
    """A [[waiver]] table: an engineer's acceptance of a result, which lets it pass the gate."""

    match: Match
    reason: Annotated[str, Field(min_length=1)]
    author: Annotated[str, Field(min_length=1)]
    expires: datetime.date | None = None
    # The result that was accepted; the waiver lapses when it gets worse.
    status: Annotated[Literal["fail", "incomplete", "non-ductile", "unloaded"], Word] | None = None
    ratio: Annotated[float, Field(ge=0)] | None = None
    checks: Texts | None = None


class LoadTableSettings(SettingsSection):
    """The [load_table] table: how to read load tables that do not say so themselves."""

    force: ForceUnit | None = None
    moment: MomentUnit | None = None
    length: LengthUnit | None = None
    decimal: Literal[".", ","] | None = None
    sheet: str | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    ignore: Texts = ()
    # Globs for the keys of rows that may give no embedment a load.
    ignore_unmatched: Texts = ()
    reactions: Flag = False
    # Globs for the names of the files or sheets that hold reactions, whatever `reactions` says.
    reaction_tables: Texts = ()
    fill_down: Flag = False
    # How far a load that is given by its coordinates may lie from its embedment.
    tolerance: Length = 300.0
    # Whether such a load is moved from there to the anchors. None leaves it, with a doubt.
    offset_moment: Flag | None = None
    at: LoadLevel = "face"


class Combination(SettingsSection):
    """A [[combination]] table: the factor on each load case, by its name."""

    name: str
    factors: Annotated[dict[str, float], Field(min_length=1)]


class Cases(SettingsSection):
    """The [cases] table: what kind of load each case is, by name or glob."""

    reversible: Texts = ()
    sustained: Texts = ()
    earthquake: Texts = ()
    spectrum: Texts = ()
    # Cases that are checked as they stand, although they look like basic ones.
    factored: Texts = ()


class Project(SettingsSection):
    """The whole project file. With no arguments, that of an audit that has none."""

    format: Literal[1] = 1
    code: str | None = None
    units: Annotated[Literal["us", "si"], Word] | None = None
    loads: Texts = ()
    report: TitleBlock = TitleBlock()
    defaults: Settings = Settings()
    override: tuple[Override, ...] = ()
    products: dict[str, Product] = Field(default_factory=dict)
    classify: tuple[Classification, ...] = ()
    load_table: LoadTableSettings = LoadTableSettings()
    reactions: tuple[Reactions, ...] = ()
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
        """The product of a name in any letter case; None if the file has no such table."""
        for key, product in self.products.items():
            if key.lower() == name.lower():
                return product
        return None


def role_of(rules: Iterable[Classification], names: Mapping[str, tuple[str, ...]]) -> Role:
    """The role that the last matching rule gives an element; "" if no rule matches."""
    roles = [rule.role for rule in rules if rule.match.matches(names)]
    return roles[-1] if roles else ""


def validate(table: type[T], data: Any, file: object, within: str = "") -> T:
    """Reads a table's data, or raises InputError. `within` says where it stands in the file."""
    try:
        return table.model_validate(data)
    except ValidationError as error:
        text = fields.describe(error.errors()[0])
        place = ", ".join(filter(None, (within, text.place)))
        raise InputError(file, text.problem, text.cure, f"at {place}" if place else "") from None


def read_project(path: Path) -> Project:
    """Reads and validates a project file. Raises InputError."""
    data = read_toml(path)
    for key in data:
        if fields.key_of(key) == "report":
            # Revision 1.10 is not revision 1.1, so its decimals are taken as they are written.
            data[key] = read_toml(path, parse_float=str).get(key, {})
    return validate(Project, data, path)
