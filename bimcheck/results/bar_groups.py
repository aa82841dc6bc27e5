"""The modelled bars that the checks weighed, with like ones grouped under a letter."""

import re
from collections import defaultdict
from functools import lru_cache
from string import ascii_uppercase
from typing import NamedTuple, get_args

from bimcheck.codes.bar_uses import Role
from bimcheck.codes.subject import Subject
from bimcheck.results.records import BarRecord
from bimcheck.units import UnitSystem

# Some exporters end each element's name with its own number, as in "Rebar Bar:16M:351207".
_SERIAL_NUMBER = re.compile(r"(?<=.):\d{4,}$")
_ROLES = get_args(Role)


class BarKind(NamedTuple):
    """All that like bars have in common. The diameter is in mm."""

    name: str
    diameter: float
    role: Role
    counts: bool
    remark: str


class BarGroup(NamedTuple):
    """Like bars, by their positions in `Subject.modelled_bars`: one for each leg weighed."""

    key: str
    kind: BarKind
    bars: list[int]


def bar_groups(subject: Subject) -> list[BarGroup]:
    """The clashes, then the bars that count, then the rest; each by role."""
    bars = subject.modelled_bars
    diameters = bars.diameters.round(3).tolist()
    names = bars.names
    # By the fields of a `BarKind`, as a plain tuple is quicker to make.
    members: dict[tuple[str, float, Role, bool, str], list[int]] = defaultdict(list)
    for bar, role, counts, remark in subject.bar_uses:
        members[_common_name(names[bar]), diameters[bar], role, bool(counts), remark].append(bar)
    kinds = sorted(map(BarKind._make, members), key=_rank)
    return [BarGroup(_letters(place), kind, members[kind]) for place, kind in enumerate(kinds)]


@lru_cache(maxsize=4096)
def _common_name(name: str) -> str:
    return _SERIAL_NUMBER.sub("", name)


def _rank(kind: BarKind) -> tuple[bool, bool, int]:
    return kind.role != "clash", not kind.counts, _ROLES.index(kind.role)


def _letters(place: int) -> str:
    """A to Z, and then AA, AB and so on. Numbers would be taken for those of the anchors."""
    before, last = divmod(place, len(ascii_uppercase))
    return (_letters(before - 1) if before else "") + ascii_uppercase[last]


def bar_records(subject: Subject, units: UnitSystem) -> list[BarRecord]:
    """A record for each group of like bars."""
    ids = subject.modelled_bars.ids
    return [
        {
            "key": key,
            "name": kind.name,
            "diameter": kind.diameter / units.sizes["length"],
            "number": len(bars),
            "role": kind.role,
            "counts": kind.counts,
            "remark": kind.remark,
            "elements": list({ids[bar]: None for bar in bars}),
        }
        for key, kind, bars in bar_groups(subject)
    ]


def bar_outcome(bars: BarRecord) -> str:
    """What became of some like bars, in a word or three."""
    if bars["role"] == "clash":
        return "clashes"
    return "counts" if bars["counts"] else "does not count"
