"""What the columns of a load table mean."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bimcheck.loads.cases import EARTHQUAKE, SUSTAINED, TOTAL
from bimcheck.model.components import COMPONENTS
from bimcheck.settings.project import LoadTableSettings, glob_matches
from bimcheck.units import Dimension, plain, unit_size

_ALIASES = {
    "embedment": "embedment embedments embed mark id embedmentid embedmentmark platemark",
    "case": "case loadcase lc combination loadcombination combo loadcombo outputcase casename",
    "anchor": "anchor",
    "N": "n nu nua",
    "V": "v vu vua",
    "Vx": "vx vux",
    "Vy": "vy vuy",
    "Mx": "mx mux",
    "My": "my muy",
    "T": "t tu",
    **{name: name.lower() for name in ("Fx", "Fy", "Fz", "Mz", "X", "Y", "Z")},
}
_MEANINGS = {alias: name for name, aliases in _ALIASES.items() for alias in aliases.split()}
_PARTS = {"sustained": SUSTAINED, "earthquake": EARTHQUAKE, "seismic": EARTHQUAKE}
GLOBAL = {"Fx": 0, "Fy": 1, "Fz": 2, "Mz": 5}
SLOTS = {**{name: slot for slot, name in enumerate(COMPONENTS)}, **GLOBAL}
COORDINATES = ("X", "Y", "Z")
_BRACKETED = re.compile(r"(.*?) *[(\[{](.*)[)\]}] *")


class Column(NamedTuple):
    title: str
    # "" where the column is not understood, "ignore" where the project says to pass over it.
    name: str
    part: int = TOTAL
    unit: str = ""
    # A second statement of the unit, which must agree with the first.
    unit_again: str = ""
    sign: int = 1

    @property
    def dimension(self) -> Dimension:
        if self.name in COORDINATES:
            return "length"
        return "moment" if self.name[0] in "MT" else "force"

    @property
    def is_numeric(self) -> bool:
        return self.name in SLOTS or self.name in COORDINATES


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_/.-]", "", text.lower())


def meaning(label: str) -> tuple[str, int] | None:
    if "-" in (label.strip()[:1], label.strip()[-1:]):
        # `-Fz` is not Fz.
        return None
    label = _squeezed(label)
    for word, part in _PARTS.items():
        if (name := _MEANINGS.get(label.replace(word, "", 1))) in SLOTS and word in label:
            return name, part
    return (_MEANINGS[label], TOTAL) if label in _MEANINGS else None


def _splits(title: str) -> tuple[list[tuple[str, str]], bool]:
    """The ways to read a title as a label and a unit, and whether it ends in brackets."""
    text = plain(title).lstrip("#").strip()
    splits = [(text, "")]
    if bracketed := _BRACKETED.fullmatch(text):
        splits.append((bracketed[1], bracketed[2]))
    splits += [(text[: m.start()], text[m.end() :]) for m in re.finditer(r"[ ,_/]+", text)]
    return splits, bool(bracketed)


def is_load_unit(text: str) -> bool:
    return bool(unit_size(text, "force") or unit_size(text, "moment"))


def has_load_unit(column: Column) -> bool:
    units = [column.unit, *(unit for _, unit in _splits(column.title)[0])]
    return any(map(is_load_unit, units))


def read_column(title: str, options: LoadTableSettings) -> Column:
    splits, bracketed = _splits(title)
    mapped = {_squeezed(key): value for key, value in options.columns.items()}
    for index, (label, unit) in enumerate(splits):
        loose = index > bracketed
        if not loose and glob_matches(options.ignore, [label]):
            return Column(title, "ignore")
        if (target := mapped.get(_squeezed(label))) is not None:
            column = read_column(target.removeprefix("-"), LoadTableSettings())
            sign = -1 if target.startswith("-") else 1
            units = (u for _, u in splits if column.is_numeric and unit_size(u, column.dimension))
            own = splits[1][1] if bracketed else unit or next(units, "")
            if not loose or (column.is_numeric and unit_size(unit, column.dimension)):
                return Column(title, column.name, column.part, column.unit or own, own, sign)
        elif found := meaning(label):
            column = Column(title, *found, unit)
            if not loose or (column.is_numeric and unit_size(unit, column.dimension)):
                return column
    return Column(title, "")


def is_header(titles: Sequence[str], options: LoadTableSettings) -> bool:
    names = {read_column(title, options).name for title in titles if 0 < len(title) < 200}
    return (
        ("embedment" in names or {"X", "Y"} <= names)
        and len(titles) > 1
        and (bool(names & SLOTS.keys()) or "case" in names)
    )


def as_unit(text: str) -> str:
    return text.strip().strip("()[]{}").strip()
