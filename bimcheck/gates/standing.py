"""What it means for a result to get worse, for baselines and waivers alike."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bimcheck.findings import STATUSES, Status
from bimcheck.results.figures import capacity_and_demand, compares_lengths
from bimcheck.results.records import AcceptedRecord, CheckRecord, EmbedmentRecord

# A ratio must grow by more than this factor to be worse; less is the noise of a new export.
_NOISE = 1.01
_MISSES_CONCRETE = "misses-concrete"


def _excess(check: CheckRecord) -> float | None:
    """A check's ratio; for detailing, the length required over that provided."""
    if not compares_lengths(check):
        return check.get("ratio")
    provided, required = capacity_and_demand(check)
    if provided and required:
        return required / provided
    return None


class Standing(NamedTuple):
    """How good or bad an embedment's result is. `ratio` is None without loads."""

    status: Status
    ratio: float | None
    # The ids of the checks that are not met, and the codes of the findings that fail.
    failing: tuple[str, ...]
    # For those that have a measure, how far each is beyond its limit.
    excess: Mapping[str, float]

    @classmethod
    def checked(
        cls,
        status: Status,
        ratio: float | None,
        failing: Iterable[str],
        excess: Mapping[str, float] | None = None,
    ) -> "Standing":
        """A standing from stored values. Raises ValueError or TypeError if they are unsound."""
        return cls(
            status=STATUSES[STATUSES.index(status)],
            ratio=None if ratio is None else float(ratio),
            failing=tuple(map(str, failing)),
            excess={name: float(value) for name, value in dict(excess or {}).items()},
        )

    @classmethod
    def of(cls, record: EmbedmentRecord) -> "Standing":
        """The standing of an embedment, from this audit or from a baseline."""
        failing = {check["id"]: _excess(check) for check in record["checks"] if not check["ok"]}
        for finding in record["findings"]:
            if finding.get("status") == "fail":
                failing[finding["code"]] = None
        if _MISSES_CONCRETE in failing:
            # Its measure is the number of anchors that miss.
            anchors = record["anchors"]
            failing[_MISSES_CONCRETE] = sum(anchor.get("seated") is False for anchor in anchors)
        excess = {name: value for name, value in failing.items() if value}
        return cls.checked(record["status"], record["ratio"], failing, excess)

    def as_record(self) -> AcceptedRecord:
        """The form in which `results.json` keeps what a waiver has accepted."""
        return {
            "status": self.status,
            "ratio": self.ratio,
            "failing": self.failing,
            "excess": self.excess,
        }

    def risen_since(self, other: "Standing") -> list[str]:
        """The checks and findings that failed in `other`, and fail by more here."""
        return [
            name
            for name, value in self.excess.items()
            if value > _NOISE * other.excess.get(name, value)
        ]

    def is_worse_than(self, other: "Standing") -> bool:
        """Whether the status is worse, something more fails, or a failure has grown."""
        return (
            STATUSES.index(self.status) < STATUSES.index(other.status)
            or not set(self.failing) <= set(other.failing)
            or (self.ratio or 0) > max(1.0, _NOISE * (other.ratio or 0))
            or bool(self.risen_since(other))
        )

    def knows_less_than(self, other: "Standing") -> bool:
        """Whether it has become incomplete or lost its loads, which may hide anything."""
        became_incomplete = self.status == "incomplete" and other.status != "incomplete"
        lost_loads = self.ratio is None and other.ratio is not None
        return became_incomplete or lost_loads

    def is_better_than(self, other: "Standing") -> bool:
        """Whether something is better and nothing worse. A result in doubt is never better."""
        if self.status == "incomplete" or self.knows_less_than(other):
            return False
        return other.is_worse_than(self) and not self.is_worse_than(other)
