"""The types of everything in `results.json`; docs/results.md describes each field.

They are plain dictionaries at run time. Unlike the rest of bimcheck, their numbers are in the
units of the report, which `ResultsRecord["units"]` names.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, NotRequired, TypedDict

from bimcheck.findings import Status
from bimcheck.model import Origin

# Within one format, fields may be added but keep their meaning.
FORMAT = 1
# The code of the finding which says that no single change is enough.
NO_REMEDY = "no-remedy"
# In a finding's message, these words part the problem from how to resolve it.
CURE_PREFIX = " How to resolve: "

Change = Literal["worse", "new", "better", "changed", "same"]
# The changes that reports list, in the order that they list them.
CHANGES: tuple[Change, ...] = ("worse", "new", "better", "changed")

Direction = Literal["tension", "shear"]
WaiverState = Literal["active", "expired", "lapsed"]
InputValue = bool | float | str | None


class InputRecord(TypedDict):
    """A setting's value and where it came from. The unit is empty for words and pure numbers."""

    value: InputValue
    unit: str
    origin: Origin
    source: str


# By the setting's name. Until they are serialised, like anchors and embedments share one.
InputRecords = dict[str, InputRecord]


class ForceRecord(TypedDict):
    """The force on one anchor in the governing load case, in the embedment's local axes."""

    case: str
    N: float
    Vx: float
    Vy: float


class LoadRecord(TypedDict):
    """The governing load case as applied, in local axes. Moments are in force times length."""

    case: str
    N: float
    Vx: float
    Vy: float
    Mx: float
    My: float
    T: float
    # The file and the rows that it comes from.
    source: str


class AllowableRecord(TypedDict):
    """The greatest factored loads, each alone, in local axes and in the units of `LoadRecord`."""

    N: float
    V: float
    Mx: float
    My: float
    greatest_sum: float
    rule: str
    covers_plate: bool
    # Under these loads, and why if that is not `pass`.
    status: Status
    remark: str


class AnchorRecord(TypedDict):
    """One anchor. `hef` is None without concrete, and `seated` is False if it misses it."""

    position: list[float]
    kind: str
    diameter: float
    hef: float | None
    seated: bool
    inputs: InputRecords
    force: NotRequired[ForceRecord]


class AxesRecord(TypedDict):
    """The origin and unit vectors of an embedment's local axes; z points out of the concrete."""

    origin: list[float]
    x: list[float]
    y: list[float]
    z: list[float]


class GeometryRecord(TypedDict):
    """An embedment's smallest distances; None where there is nothing to measure."""

    edge_min: float | None
    spacing_min: float | None
    thickness: float | None


class CheckRecord(TypedDict):
    """One check in its governing load case. `demand` and `ratio` are None without loads."""

    id: str
    clause: str
    case: str | None
    ok: bool
    nominal: float | None
    design: float | None
    demand: float | None
    ratio: float | None
    # That of `nominal`, `design` and `demand`, which is not always a force.
    unit: str
    note: str
    # By the symbols of the working.
    values: dict[str, float]


class BarRecord(TypedDict):
    """Like modelled bars that were weighed for one role, or that clash with an anchor."""

    # Their letter on the sheet.
    key: str
    name: str
    diameter: float
    # How many bars, or legs of bars.
    number: int
    role: Literal["tension", "shear", "edge", "clash"]
    counts: bool
    remark: str
    elements: list[str]


class SprungAnchorRecord(TypedDict):
    """One anchor of a flexible plate: its spring, and its tension under each kind of plate."""

    # Its place among the embedment's anchors, from 1.
    number: int
    stiffness: float
    rigid: float
    flexible: float


class FlexureRecord(TypedDict):
    """A plate in one load case, as rigid and as flexible."""

    case: str
    # Whose forces the checks took.
    checked: Literal["rigid", "flexible"]
    anchors: list[SprungAnchorRecord]
    stiffness_unit: str
    # How a spring was worked out; None if it was stated.
    stiffness_assumed: str | None
    # None under a plate that stands off.
    bed_modulus: float | None
    bed_modulus_unit: str
    bed_modulus_assumed: str | None
    rigid_bearing: float
    flexible_bearing: float
    greatest_lift: float


class FindingRecord(TypedDict):
    """Something the engineer should know, with the best status that it allows."""

    code: str
    message: str
    status: Status
    cure: str


class RemedyRecord(TypedDict):
    """One change that is enough by itself. `direction` is None unless it is a move."""

    key: str
    value: float
    unit: str
    message: str
    # The entries of an [[override]] that applies it.
    settings: dict[str, str | bool]
    direction: list[float] | None


class AcceptedRecord(TypedDict):
    """The result that a waiver has accepted. The first files of format 1 have no `excess`."""

    status: Status
    ratio: float | None
    failing: Sequence[str]
    excess: NotRequired[Mapping[str, float]]


class WaiverRecord(TypedDict):
    """A waiver as it applies to one embedment. `expires` is an ISO date, or None for never."""

    state: WaiverState
    reason: str
    author: str
    expires: str | None
    accepted: AcceptedRecord
    message: str


class SummaryRecord(TypedDict):
    """What lists and gates need of an embedment. `ratio` and `governing` are None without loads.

    A whole record has these fields too, and serves wherever a summary does.
    """

    id: str
    mark: str
    status: Status
    ratio: float | None
    governing: str | None
    file: str
    storey: str
    # Its place by the grid, such as "B/3 + 305 mm towards C, EL +4500 mm"; None without a grid.
    grid: str | None
    # A summary leaves out mere notes.
    findings: list[FindingRecord]
    remedies: list[RemedyRecord]
    # Only a summary has this, in place of the checks. Read it with `summary.reason`.
    reason: NotRequired[str]
    # Only a summary has this, in place of the axes. See `summary.model_position`.
    position: NotRequired[list[float] | None]
    # Whether any load reached it, checked or not. It is added when the results are collected.
    has_loads: NotRequired[bool]
    # The comparison with a baseline adds these; `first_id` only if the id has changed.
    change: NotRequired[Change]
    change_cause: NotRequired[str]
    first_id: NotRequired[str]
    waiver: NotRequired[WaiverRecord]


class EmbedmentRecord(SummaryRecord):
    """The whole result of one embedment."""

    # None where ductility was not judged.
    ductile: dict[Direction, bool | None]
    source: str
    host: str | None
    elements: list[str]
    axes: AxesRecord
    anchors: list[AnchorRecord]
    geometry: GeometryRecord
    inputs: InputRecords
    checks: list[CheckRecord]
    # None without loads, and where the embedment could not be checked.
    load: LoadRecord | None
    # Only without loads, and only if some load is confirmed to hold.
    allowable: NotRequired[AllowableRecord]
    # Only if any modelled bars were weighed.
    bars: NotRequired[list[BarRecord]]
    # Only if the plate was analysed as flexible.
    flexible_plate: NotRequired[FlexureRecord]


class UnitsRecord(TypedDict):
    """The labels of the units that the numbers are in."""

    length: str
    force: str
    stress: str


class OptionsRecord(TypedDict):
    """The options that were in force. `config` is None without a project file."""

    code: str
    config: str | None
    loads: list[str]
    units: str


class FileRecord(TypedDict):
    """A file that went into the audit. The hash is None if it was missing, or changed meanwhile."""

    path: str
    sha256: str | None


class SourceFileRecord(FileRecord):
    """A model, drawing or file of typed-in embedments. `error` is None if it was read."""

    error: str | None


class SkippedRecord(TypedDict):
    """Something that was listed but not checked."""

    id: str
    reason: str
    name: str
    file: str


class OpenItemRecord(TypedDict):
    """Something meant for an embedment that reached none."""

    kind: str
    file: str
    place: str
    message: str
    # The comparison with a baseline adds this.
    change: NotRequired[Literal["new", "same"]]


class NodeRecord(TypedDict):
    """What became of one node of an export, at one embedment or at none."""

    node: str
    matched_by: Literal["map", "tag", "position", "ignored", "unmatched"]
    # The embedment's id.
    embedment: str | None
    # In the model.
    position: list[float] | None
    # These three are None without an embedment; the distance also if either has no place.
    share: float | None
    distance: float | None
    added_moment: float | None
    # Why it has no embedment.
    problem: str


class ReconciliationRecord(TypedDict):
    """What became of one export. Rows read = applied + excluded + unmatched."""

    file: str
    program: str
    rows_read: int
    rows_applied: int
    rows_excluded: int
    rows_unmatched: int
    # The excluded rows by reason.
    excluded: dict[str, int]
    cases_checked: list[str]
    cases_combined: list[str]
    cases_uncombined: list[str]
    cases_left_out: list[str]
    # The cases whose sums were held against the program's totals, and against gravity.
    totals_tested: list[str]
    dead_load_tested: list[str]
    nodes: list[NodeRecord]


class RemovedRecord(TypedDict):
    """An embedment of the baseline that has gone, with the status that it had."""

    id: str
    mark: str
    status: Status


class AuditRecord(TypedDict):
    """All that `results.json` holds besides the embedments."""

    format: int
    version: str
    code: str
    units: UnitsRecord
    options: OptionsRecord
    files: list[SourceFileRecord]
    # The project file, load tables, xrefs and schedules.
    inputs: list[FileRecord]
    # Broken plugins.
    errors: list[str]
    warnings: list[str]
    open_items: list[OpenItemRecord]
    # One for each export of reactions.
    reconciliation: list[ReconciliationRecord]
    # How many embedments no load reached, whatever their status.
    without_loads: int
    remedies_omitted: int
    skipped: list[SkippedRecord]
    # The keys that [report] gives, if it gives any.
    report: NotRequired[dict[str, str]]
    # The comparison with a baseline adds its path, and what has gone since.
    baseline: NotRequired[str]
    removed: NotRequired[list[RemovedRecord]]


class ResultsRecord(AuditRecord):
    """The whole of `results.json`, with the embedments worst first."""

    embedments: list[EmbedmentRecord]


class OutlineRecord(AuditRecord):
    """The same, with a summary in place of each embedment's record."""

    embedments: list[SummaryRecord]
