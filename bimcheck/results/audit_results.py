"""What an audit returns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, cast

from bimcheck.findings import FLAGGED, STATUSES, Status, is_worse
from bimcheck.reading.registry import OverlayBase
from bimcheck.results import tables
from bimcheck.results.exit_codes import EXIT_ERROR, EXIT_GATE_TRIPPED, EXIT_OK
from bimcheck.results.marker import Marker, ViewLine
from bimcheck.results.open_items import OPEN_STATUS
from bimcheck.results.records import (
    EmbedmentRecord,
    InputRecords,
    OpenItemRecord,
    OutlineRecord,
    ResultsRecord,
    SummaryRecord,
)
from bimcheck.results.serialised import RecordBytes, parse
from bimcheck.units import unit_size

if TYPE_CHECKING:
    import pandas

MILDEST_FLAGGED = FLAGGED[-1]
# Ratios that differ only by rounding sort by id, so that the order is the same on any machine.
_SORTED_DECIMALS = 9

# By embedment id, the names that a `match` table is held against.
MatchNames = Mapping[str, Mapping[str, tuple[str, ...]]]


def severity(record: SummaryRecord) -> tuple[int, float, str]:
    """The sort key that puts the worst first: by status, then by ratio."""
    ratio = round(record["ratio"] or 0, _SORTED_DECIMALS)
    return (STATUSES.index(record["status"]), -ratio, record["id"])


class SheetPlace(NamedTuple):
    """Which compressed pack holds an embedment's sheet of the report, and where in it."""

    pack: int
    position: int


@dataclass(eq=False)
class AuditResults:
    """The content of `results.json`, the gate, and what else the reports are made from.

    Whole records are large, so they stay as bytes until `data`, `records` or `flagged` is read.
    From then on `data` is the one source of every output, and a caller may change it. The reports
    use `outline`, `summaries` and `whole`, which are right in either state.
    """

    stored_outline: OutlineRecord = field(repr=False)
    # By embedment id.
    stored_records: dict[str, RecordBytes] = field(repr=False)
    fail_on: Status | None = None
    regressions_only: bool = False
    packs: list[bytes] = field(default_factory=list)
    # These two are by embedment id.
    sheets: dict[str, SheetPlace] = field(default_factory=dict)
    markers: dict[str, Marker] = field(default_factory=dict)
    # The grid lines of each plan that has any, by its name.
    grid_lines: dict[str, list[ViewLine]] = field(default_factory=dict)
    # The files that get a marked-up copy, each with the matrix back to its own coordinates.
    drawings: dict[str, list[list[float]]] = field(default_factory=dict)
    # Empty unless the project has waivers.
    names: MatchNames = field(default_factory=dict)
    # Those of the warnings that only restate open items, for the programs that read them.
    item_warnings: list[str] = field(default_factory=list)
    # None without a 3D model.
    overlay_base: OverlayBase | None = None

    @cached_property
    def data(self) -> ResultsRecord:
        """The content of `results.json`."""
        records = list(map(self.whole, self.summaries))
        return cast(ResultsRecord, {**self.stored_outline, "embedments": records})

    @property
    def is_parsed(self) -> bool:
        """Whether `data` has been read, and has taken the place of what is stored."""
        return "data" in vars(self)

    @property
    def outline(self) -> OutlineRecord:
        """`data`, but of each embedment it may hold only the summary."""
        if self.is_parsed:
            return cast(OutlineRecord, self.data)
        return self.stored_outline

    @property
    def summaries(self) -> list[SummaryRecord]:
        """At least the summary of each embedment, worst first."""
        return self.outline["embedments"]

    @property
    def flagged_summaries(self) -> list[SummaryRecord]:
        """The summaries of the embedments in `flagged`."""
        return [summary for summary in self.summaries if summary["status"] in FLAGGED]

    def whole(self, summary: SummaryRecord) -> EmbedmentRecord:
        """The whole record of one of `summaries`, to read and not to change."""
        if "checks" in summary:
            return cast(EmbedmentRecord, summary)
        return parse(summary, self.stored_records[summary["id"]])

    def anchor_inputs(self, summary: SummaryRecord) -> list[InputRecords]:
        """The inputs of an embedment's anchors, to read. Like anchors may be given only once."""
        if "checks" in summary:
            return [anchor["inputs"] for anchor in self.whole(summary)["anchors"]]
        return self.stored_records[summary["id"]].anchor_inputs()

    def model_elements(self, summary: SummaryRecord) -> list[str]:
        """The ids of an embedment's plate and anchors; none if it is drawn or typed in."""
        if "checks" in summary:
            record = self.whole(summary)
            source = record["source"]
            elements = record["elements"]
        else:
            source, elements = self.stored_records[summary["id"]].source_and_elements()
        return elements if source == "model" else []

    @property
    def records(self) -> list[EmbedmentRecord]:
        """A dictionary for each embedment, worst first."""
        return list(self.data["embedments"])

    @property
    def flagged(self) -> list[EmbedmentRecord]:
        """The embedments that fail, are incomplete or are not ductile, worst first."""
        return [record for record in self.data["embedments"] if record["status"] in FLAGGED]

    @property
    def open_items(self) -> list[OpenItemRecord]:
        """The loads and anchors that reached no embedment."""
        return list(self.outline["open_items"])

    @property
    def other_warnings(self) -> list[str]:
        """The warnings to show beside the open items: those that do not restate one."""
        restated = set(self.item_warnings)
        return [warning for warning in self.outline["warnings"] if warning not in restated]

    @property
    def length_size(self) -> float:
        """The size in mm of the unit that the records' lengths are in."""
        return unit_size(self.outline["units"]["length"], "length") or 1.0

    @cached_property
    def embedments(self) -> "pandas.DataFrame":
        """A row for each embedment, with the columns of `embedments.csv`."""
        return tables.as_frame(tables.embedment_table(self.data))

    @cached_property
    def checks(self) -> "pandas.DataFrame":
        """A row for each check, with the columns of `checks.csv`."""
        return tables.as_frame(tables.check_table(self.data))

    @property
    def counts(self) -> dict[Status, int]:
        """The number of embedments of each status, worst status first."""
        counts = Counter(record["status"] for record in self.summaries)
        return {status: counts[status] for status in STATUSES}

    @property
    def errors(self) -> list[str]:
        """Why files or plugins could not be used."""
        file_errors = [file["error"] for file in self.outline["files"] if file["error"]]
        return [*file_errors, *self.outline["errors"]]

    def trips_gate(self, record: SummaryRecord, otherwise: Status | None = None) -> bool:
        """Whether this embedment fails the run. `otherwise` stands in for an unset `fail_on`."""
        waiver = record.get("waiver")
        if waiver and waiver["state"] == "active":
            return False
        limit = self.fail_on or otherwise
        if self.regressions_only:
            limit = self._regression_limit(record)
        if not limit:
            return False
        return STATUSES.index(record["status"]) <= STATUSES.index(limit)

    def item_trips_gate(self, item: OpenItemRecord, otherwise: Status | None = None) -> bool:
        """Whether this open item fails the run, as an `incomplete` embedment would."""
        limit = self.fail_on or otherwise
        if self.regressions_only:
            if item.get("change") != "new":
                return False
            limit = self.fail_on or MILDEST_FLAGGED
        return limit is not None and not is_worse(limit, than=OPEN_STATUS)

    def _regression_limit(self, record: SummaryRecord) -> Status | None:
        """The mildest status at which this embedment is a regression; None if it cannot be one."""
        change = record.get("change")
        if change == "worse":
            return self.fail_on or "pass"
        # A waiver that has expired or lapsed counts like a new embedment.
        if change == "new" or "waiver" in record:
            return self.fail_on or MILDEST_FLAGGED
        return None

    @property
    def exit_code(self) -> int:
        """0, 1 or 2, as the command would give. Finding no embedment trips any gate."""
        if self.errors:
            return EXIT_ERROR
        has_gate = bool(self.fail_on or self.regressions_only)
        if has_gate and not self.summaries:
            return EXIT_GATE_TRIPPED
        if any(map(self.trips_gate, self.summaries)):
            return EXIT_GATE_TRIPPED
        if any(map(self.item_trips_gate, self.open_items)):
            return EXIT_GATE_TRIPPED
        return EXIT_OK

    def to_dict(self) -> ResultsRecord:
        """The content of `results.json`."""
        return self.data
