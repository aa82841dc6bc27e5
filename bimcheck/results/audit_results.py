"""What an audit returns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bimcheck.findings import FLAGGED, STATUSES, Status
from bimcheck.results import tables
from bimcheck.results.marker import Marker
from bimcheck.results.records import Record

if TYPE_CHECKING:
    import pandas

FORMAT = 1
CHANGES = ("worse", "new", "better", "changed")


def severity(record: Record) -> tuple[int, float, str]:
    """Sorts the worst first."""
    return (STATUSES.index(record["status"]), -round(record["ratio"] or 0, 9), record["id"])


@dataclass(eq=False)
class AuditResults:
    """`data` is the content of `results.json`, with the embedments worst first."""

    data: dict[str, Any]
    fail_on: Status | None = None
    regressions_only: bool = False
    # The report's sheets in compressed packs, and by id each one's pack and position in it.
    packs: list[bytes] = field(default_factory=list)
    sheets: dict[str, tuple[int, int]] = field(default_factory=dict)
    markers: dict[str, Marker] = field(default_factory=dict)
    # The files that get a marked-up copy, each with the matrix back to its own coordinates.
    drawings: dict[str, list[list[float]]] = field(default_factory=dict)
    # By id, what a waiver's `match` is held against.
    names: dict[str, Mapping[str, tuple[str, ...]]] = field(default_factory=dict)

    @property
    def records(self) -> list[Record]:
        return list(self.data["embedments"])

    @cached_property
    def embedments(self) -> "pandas.DataFrame":
        """A row for each embedment, with the columns of `embedments.csv`."""
        return tables.frame(tables.embedment_table(self.data))

    @cached_property
    def checks(self) -> "pandas.DataFrame":
        """A row for each check, with the columns of `checks.csv`."""
        return tables.frame(tables.check_table(self.data))

    @property
    def counts(self) -> dict[Status, int]:
        found = Counter(record["status"] for record in self.records)
        return {status: found[status] for status in STATUSES}

    @property
    def errors(self) -> list[str]:
        """Why files could not be used."""
        return [file["error"] for file in self.data["files"] if file["error"]] + list(
            self.data["errors"]
        )

    def trips_gate(self, record: Record, otherwise: Status | None = None) -> bool:
        """`otherwise` stands in for `fail_on` where that is not set."""
        waiver, change, limit = (
            record.get("waiver", {}).get("state"),
            record.get("change"),
            self.fail_on,
        )
        if self.regressions_only:
            if change not in ("worse", "new") and not waiver:
                return False
            limit = limit or ("pass" if change == "worse" else FLAGGED[-1])
        limit = limit or otherwise
        return bool(
            limit
            and waiver != "active"
            and STATUSES.index(record["status"]) <= STATUSES.index(limit)
        )

    @property
    def exit_code(self) -> int:
        if self.errors:
            return 2
        found_nothing = bool(self.fail_on or self.regressions_only) and not self.records
        return int(found_nothing or any(map(self.trips_gate, self.records)))

    def to_dict(self) -> dict[str, Any]:
        return self.data
