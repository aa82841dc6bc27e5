"""What it means for a result to get worse, for baselines and waivers alike."""

from typing import NamedTuple

from bimcheck.findings import STATUSES, Status
from bimcheck.records import Record

_NOISE = 1.01


class Standing(NamedTuple):
    status: Status
    ratio: float | None
    # The checks that are not met; None where nobody has said.
    failing: tuple[str, ...] | None

    @classmethod
    def of(cls, record: Record) -> "Standing":
        failing = tuple(check["id"] for check in record["checks"] if not check["ok"])
        ratio = None if record["ratio"] is None else float(record["ratio"])
        return cls(STATUSES[STATUSES.index(record["status"])], ratio, failing)

    def is_worse_than(self, other: "Standing") -> bool:
        newly_failing = other.failing is not None and set(self.failing or ()) - set(other.failing)
        rose = other.ratio is not None and (self.ratio or 0) > max(1.0, _NOISE * other.ratio)
        return bool(
            STATUSES.index(self.status) < STATUSES.index(other.status) or newly_failing or rose
        )

    def is_better_than(self, other: "Standing") -> bool:
        """Losing the means to check something is no improvement."""
        lost = self.status != other.status and self.status == "incomplete"
        lost = lost or (self.ratio is None and other.ratio is not None)
        return not lost and other.is_worse_than(self)
