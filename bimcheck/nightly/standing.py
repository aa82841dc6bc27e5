"""What it means for a result to get worse, for baselines and waivers alike."""

from collections.abc import Iterable
from typing import NamedTuple

from bimcheck.findings import STATUSES, Status
from bimcheck.records import Record

_NOISE = 1.01


class Standing(NamedTuple):
    status: Status
    ratio: float | None
    # The checks that are not met.
    failing: tuple[str, ...]

    @classmethod
    def checked(cls, status: Status, ratio: float | None, failing: Iterable[str]) -> "Standing":
        """Raises ValueError or TypeError for what no audit would have written."""
        return cls(
            STATUSES[STATUSES.index(status)],
            None if ratio is None else float(ratio),
            tuple(map(str, failing)),
        )

    @classmethod
    def of(cls, record: Record) -> "Standing":
        failing = (check["id"] for check in record["checks"] if not check["ok"])
        return cls.checked(record["status"], record["ratio"], failing)

    def is_worse_than(self, other: "Standing") -> bool:
        return (
            STATUSES.index(self.status) < STATUSES.index(other.status)
            or not set(self.failing) <= set(other.failing)
            or (self.ratio or 0) > max(1.0, _NOISE * (other.ratio or 0))
        )

    def knows_less_than(self, other: "Standing") -> bool:
        """Whether it has become incomplete or lost its loads, which may hide anything."""
        return (self.status == "incomplete" and other.status != "incomplete") or (
            self.ratio is None and other.ratio is not None
        )

    def is_better_than(self, other: "Standing") -> bool:
        in_doubt = self.status == "incomplete" or self.knows_less_than(other)
        return not in_doubt and other.is_worse_than(self)
