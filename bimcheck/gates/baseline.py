"""Compares an audit with an earlier `results.json`."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import numpy as np
import orjson

from bimcheck.errors import InputError
from bimcheck.findings import STATUSES
from bimcheck.gates.standing import Standing
from bimcheck.geometry.boxes import BoxIndex
from bimcheck.model import Vector
from bimcheck.results.audit_results import FORMAT
from bimcheck.results.records import Record
from bimcheck.results.summary import problem, ratio_text, title
from bimcheck.specify.identity import FURTHEST_MOVE
from bimcheck.support.decoding import decode, read_bytes
from bimcheck.units import UnitSystem, unit_size

# In mm.
_SAME_PLACE, _SAME_LENGTH = 25.0, 0.5
_REPEAT = re.compile(r"~\d+$")
_LENGTHS = {"edge_min": "edge distance", "spacing_min": "spacing", "thickness": "thickness"}


class Entry(NamedTuple):
    """What is compared of one embedment, in mm, N and MPa."""

    id: str
    mark: str
    standing: Standing
    place: Vector
    source: str
    file: str
    elements: tuple[str, ...]
    kinds: tuple[str, ...]
    lengths: dict[str, float | None]
    # Each check's load and nominal strength.
    forces: dict[str, tuple[float | None, float | None]]
    governing: str | None
    findings: dict[str, str]
    settings: dict[str, tuple[Any, str]]
    # What a waiver has accepted of it.
    accepted: Standing | None
    # Its id when it was first seen, before any move.
    first_id: str


def _entries(data: Record) -> Iterator[Entry]:
    units = data["units"]
    length, force = unit_size(units["length"], "length"), unit_size(units["force"], "force")

    if not (length and force):
        raise ValueError("'units'")

    def scaled(value: float | None, size: float) -> float | None:
        return None if value is None else value * size

    for record in data["embedments"]:
        anchors = record["anchors"]
        x, y, z = (sum(a["position"][i] for a in anchors) * length / len(anchors) for i in range(3))
        lengths = {name: record["geometry"].get(key) for key, name in _LENGTHS.items()}
        for key in ("diameter", "hef"):
            lengths[key] = min((a[key] for a in anchors if a[key] is not None), default=None)
        inputs = {**record.get("inputs", {}), **anchors[0].get("inputs", {})}
        yield Entry(
            str(record["id"]),
            str(record["mark"]),
            Standing.of(record),
            (x, y, z),
            str(record.get("source", "model")),
            PureWindowsPath(record.get("file", "")).name,
            tuple(map(str, record.get("elements", ()))),
            tuple(sorted(anchor["kind"] for anchor in anchors)),
            {name: scaled(value, length) for name, value in lengths.items()},
            {
                c["id"]: (scaled(c["demand"], force), scaled(c["nominal"], force))
                for c in record["checks"]
                if c.get("unit", units["force"]) == units["force"]
            },
            record["governing"],
            {
                f["code"]: problem(f)
                for f in record["findings"]
                if f.get("status") != "pass" or f["code"] == "neighbour"
            },
            {
                key: (each["value"], each["unit"])
                for key, each in inputs.items()
                if key not in lengths
            },
            Standing.checked(**record["waiver"]["accepted"]) if "waiver" in record else None,
            str(record.get("first_id", record["id"])),
        )


class Baseline(NamedTuple):
    path: Path
    code: str
    entries: list[Entry]


def read_baseline(path: Path) -> Baseline:
    cure = "Give the results.json of an earlier audit."
    try:
        data = orjson.loads(decode(read_bytes(path)))
        if data["format"] != FORMAT:
            raise InputError(
                path,
                f"its format is {data['format']}, which this release does not know",
                "Upgrade bimcheck.",
            )
        if not isinstance(data["embedments"], list):
            raise TypeError("'embedments'")
        return Baseline(path, data["code"], list(_entries(data)))
    except orjson.JSONDecodeError as error:
        raise InputError(path, "not valid JSON", cure, f"line {error.lineno}") from None
    except (LookupError, TypeError, ValueError, AttributeError, ZeroDivisionError) as error:
        raise InputError(path, f"not the results of an audit (at {error})", cure) from None


def _least_moves(distances: dict[tuple[int, int], float]) -> dict[int, int]:
    """Pairs the nearest first, then uncrosses the pairs, so that a row that has slid keeps its
    order.
    """
    forth: dict[int, int] = {}
    back: dict[int, int] = {}
    for i, j in sorted(distances, key=lambda pair: (distances[pair], pair)):
        if i not in forth and j not in back:
            forth[i], back[j] = j, i

    def cost(*pairs: tuple[int, int]) -> float:
        return sum(distances.get(pair, math.inf) ** 2 for pair in pairs)

    crossed = True
    while crossed:
        crossed = False
        for i, j in distances:
            if i in forth and j in back:
                k, m = back[j], forth[i]
                if cost((i, j), (k, m)) < cost((i, m), (k, j)) - 1:
                    forth[i], back[j], forth[k], back[m] = j, i, m, k
                    crossed = True
    return forth


def _paired(old: Sequence[Entry], new: Sequence[Entry]) -> dict[str, Entry]:
    """The earlier entry of each new id. No rule needs a GlobalId, though one may use it."""
    pairs: dict[str, Entry] = {}
    free = {entry.id: entry for entry in old}

    def by_key(key: Callable[[Entry], object]) -> None:
        waiting = [entry for entry in new if entry.id not in pairs]
        before, now = Counter(map(key, free.values())), Counter(map(key, waiting))
        only = {key(entry): entry for entry in free.values() if before[key(entry)] == 1}
        for entry in waiting:
            if now[key(entry)] == 1 and key(entry) in only:
                pairs[entry.id] = free.pop(only[key(entry)].id)

    def by_place(reach: float, same_mark: bool) -> None:
        # Typed-in embedments have no place, and each drawing has coordinates of its own.
        waiting = [entry for entry in new if entry.id not in pairs and entry.source != "typed"]
        earlier = [entry for entry in free.values() if entry.source != "typed"]
        boxes = (
            np.reshape([(*e.place, *e.place) for e in some], (-1, 6)) for some in (earlier, waiting)
        )
        near = zip(
            *(found.tolist() for found in BoxIndex(next(boxes)).pairs(next(boxes), reach)),
            strict=True,
        )
        distances = {
            (i, j): math.dist(a.place, b.place)
            for i, j in near
            for a, b in [(waiting[i], earlier[j])]
            if a.source == b.source
            and (a.source == "model" or a.file == b.file)
            and (a.mark == b.mark or not same_mark)
        }
        for i, j in _least_moves(distances).items():
            pairs[waiting[i].id] = free.pop(earlier[j].id)

    # Where files repeat an id, its suffix shifts as other files come and go.
    by_key(lambda entry: (_REPEAT.sub("", entry.id), entry.file))
    by_key(lambda entry: entry.id)
    by_place(_SAME_PLACE, True)
    by_key(lambda entry: (entry.mark, entry.elements or entry.id))
    by_place(_SAME_PLACE, False)
    by_place(FURTHEST_MOVE, True)
    return pairs


def _differ(a: float | None, b: float | None, slack: float) -> bool:
    return (a is None) != (b is None) or abs((a or 0) - (b or 0)) > slack


def _shift(name: str, old: str, new: str, rose: bool) -> str:
    unit = f" {new.partition(' ')[2]}"
    return f"{name} {'rose' if rose else 'fell'} from {old.removesuffix(unit)} to {new}"


def _physical_causes(old: Entry, new: Entry, units: UnitSystem) -> Iterator[str]:
    if (moved := math.dist(old.place, new.place)) > 2 * _SAME_LENGTH:
        yield f"moved by {units.show(moved)}"
    if len(old.kinds) != len(new.kinds):
        yield f"anchors went from {len(old.kinds)} to {len(new.kinds)}"
    elif old.kinds != new.kinds:
        yield f"anchors are now {', '.join(dict.fromkeys(new.kinds))}"
    for name, value in new.lengths.items():
        before = old.lengths[name]
        if name in ("diameter", "hef", "spacing") and _differ(before, value, _SAME_LENGTH):
            yield _length_change(name, before, value, units)


def _length_change(name: str, old: float | None, new: float | None, units: UnitSystem) -> str:
    if old is None or new is None:
        return f"{name} is now {'not measured' if new is None else units.show(new)}"
    return _shift(name, units.show(old), units.show(new), new > old)


def _other_causes(old: Entry, new: Entry, units: UnitSystem) -> Iterator[str]:
    for name in ("edge distance", "thickness"):
        if _differ(old.lengths[name], new.lengths[name], _SAME_LENGTH):
            yield _length_change(name, old.lengths[name], new.lengths[name], units)
    for key in ("fc", "steel", "cracked", "supplementary_reinforcement", "edge_reinforcement"):
        (a, unit), (b, new_unit) = (each.settings.get(key, (None, "")) for each in (old, new))
        if a is not None and b is not None and unit == new_unit and a != b:
            if not unit:
                yield f"{key} is now {str(b).lower() if isinstance(b, bool) else b}"
            elif not math.isclose(a, b, rel_tol=1e-3):
                yield _shift(key, f"{a:.5g}", f"{b:.5g} {unit}", b > a)
    yield from (
        words.rstrip(".") for code, words in new.findings.items() if code not in old.findings
    )
    check = new.governing or ""
    for name, a, b in zip(
        ("the load on", "the strength of"),
        old.forces.get(check, ()),
        new.forces.get(check, ()),
        strict=False,
    ):
        if a and b and not math.isclose(a, b, rel_tol=1e-3):
            yield _shift(
                f"{name} {title(check).lower()}",
                units.show(a, "force"),
                units.show(b, "force"),
                b > a,
            )


def _change(old: Entry, new: Entry, units: UnitSystem) -> tuple[str, str]:
    before, now = old.standing, new.standing
    physical = list(_physical_causes(old, new, units))
    ratio_moved = _differ(before.ratio, now.ratio, 1e-3 * max(before.ratio or 0, 1))
    if now.is_worse_than(before):
        change = "worse"
    elif now.is_better_than(before):
        change = "better"
    elif physical or ratio_moved or before.status != now.status:
        change = "changed"
    else:
        return "same", ""
    causes = [*physical, *_other_causes(old, new, units)]
    causes += [
        f"{title(check).lower()} is no longer met"
        for check in now.failing
        if check not in before.failing and check not in new.findings
    ]
    causes += [
        new.findings[name].rstrip(".")
        if name in new.findings
        else f"{title(name).lower()} went from {ratio_text(before.excess[name])} to "
        f"{ratio_text(now.excess[name])}"
        for name in now.risen_since(before)
        if name != new.governing
    ]
    causes += [
        f"the ratio went from {ratio_text(before.ratio)} to {ratio_text(now.ratio)}"
    ] * ratio_moved
    causes += [f"it was {before.status}"] * (before.status != now.status)
    return change, "; ".join(causes)


def compare(data: Record, baseline: Baseline, units: UnitSystem) -> dict[str, Entry]:
    """Adds the changes to `data`, and returns each embedment's earlier entry by its id."""
    entries = list(_entries(data))
    pairs, ids = _paired(baseline.entries, entries), {entry.id for entry in entries}
    for record, entry in zip(data["embedments"], entries, strict=True):
        old = pairs.get(entry.id)
        record["change"], record["change_cause"] = (
            _change(old, entry, units) if old else ("new", "")
        )
        if old and old.first_id != entry.id and old.first_id not in ids:
            record["first_id"] = old.first_id
    kept = {entry.id for entry in pairs.values()}
    data["baseline"] = str(baseline.path)
    data["removed"] = [
        {"id": entry.id, "mark": entry.mark, "status": entry.standing.status}
        for entry in sorted(baseline.entries, key=lambda e: STATUSES.index(e.standing.status))
        if entry.id not in kept
    ]
    if baseline.code != data["code"]:
        data["warnings"].append(
            f"The baseline was checked to {baseline.code}, and this audit to {data['code']}."
        )
    return pairs
