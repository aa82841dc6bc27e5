"""The report's summaries: where an embedment is, the schedule by mark, and the skipped items."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, cast

from bimcheck.findings import Status
from bimcheck.results.records import EmbedmentRecord, SkippedRecord, SummaryRecord
from bimcheck.results.summary import model_position

# Coordinates are given to about a millimetre.
_COORDINATE_DECIMALS = {"in": 1, "mm": 0}


def place_text(record: SummaryRecord, length_unit: str, with_storey: bool = True) -> str:
    """The grid reference, or else the storey and coordinates; empty for a typed-in embedment."""
    if grid := record.get("grid"):
        return grid
    storey = record["storey"] if with_storey else ""
    return ", ".join(filter(None, (storey, coordinates_text(record, length_unit))))


def coordinates_text(record: SummaryRecord, length_unit: str) -> str:
    """An embedment's place in the model's coordinates; empty for one that was typed in."""
    if "position" in record:
        position = record["position"]
    else:
        position = model_position(cast(EmbedmentRecord, record))
    if position is None:
        return ""
    decimals = _COORDINATE_DECIMALS[length_unit]
    x, y, z = position
    return f"x {x:z.{decimals}f}, y {y:z.{decimals}f}, z {z:z.{decimals}f} {length_unit}"


class MarkRow(NamedTuple):
    """All the embedments of one mark."""

    # By status, and then by ratio. Its sheet stands for the mark.
    worst: SummaryRecord
    # It has the greatest ratio, which one of a better status may have.
    most_used: SummaryRecord
    total: int
    statuses: Counter[Status]


def mark_schedule(records: Iterable[SummaryRecord]) -> list[MarkRow]:
    """A row for each mark. The records must come worst first, and then the marks do."""
    by_mark: dict[str, list[SummaryRecord]] = {}
    for record in records:
        by_mark.setdefault(record["mark"], []).append(record)
    return [
        MarkRow(
            worst=members[0],
            most_used=max(members, key=_ratio_rank),
            total=len(members),
            statuses=Counter(record["status"] for record in members),
        )
        for members in by_mark.values()
    ]


def _ratio_rank(record: SummaryRecord) -> float:
    """The ratio, without the noise of rounding that would tell like embedments apart."""
    return -1.0 if record["ratio"] is None else round(record["ratio"], 6)


class SkippedKind(NamedTuple):
    """The items that were skipped for one reason."""

    reason: str
    total: int
    # Each name with the ids that bear it, the commonest first.
    names: list[tuple[str, list[str]]]


def skipped_kinds(skipped: Iterable[SkippedRecord]) -> list[SkippedKind]:
    """The skipped items by their reason, the commonest first."""
    by_reason: dict[str, dict[str, list[str]]] = {}
    for item in skipped:
        by_reason.setdefault(item["reason"], {}).setdefault(item["name"], []).append(item["id"])
    kinds = [
        SkippedKind(
            reason=reason,
            total=sum(map(len, ids.values())),
            names=sorted(ids.items(), key=lambda entry: -len(entry[1])),
        )
        for reason, ids in by_reason.items()
    ]
    return sorted(kinds, key=lambda kind: -kind.total)
