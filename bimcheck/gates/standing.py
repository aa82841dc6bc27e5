"""What it means for a result to get worse, for baselines and waivers alike."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bimcheck.findings import STATUSES, Status
from bimcheck.results.records import Record
from bimcheck.results.tables import limits

_NOISE = 1.01


def _excess(check: Record) -> float | None:
    """A check's ratio; for detailing, the length required over that provided."""
    if check.get("unit") not in ("in", "mm"):
        return check.get("ratio")
    provided, required = limits(check)
    return required / provided if provided and required else None


class Standing(NamedTuple):
    status: Status
    ratio: float | None
    # The checks that are not met, and the codes of the findings that fail.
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
        """Raises ValueError or TypeError for what no audit would have written."""
        return cls(
            STATUSES[STATUSES.index(status)],
            None if ratio is None else float(ratio),
            tuple(map(str, failing)),
            {name: float(value) for name, value in dict(excess or {}).items()},
        )

    @classmethod
    def of(cls, record: Record) -> "Standing":
        faults = {check["id"]: _excess(check) for check in record["checks"] if not check["ok"]}
        faults |= {f["code"]: None for f in record["findings"] if f.get("status") == "fail"}
        if "misses-concrete" in faults:
            faults["misses-concrete"] = sum(a.get("seated") is False for a in record["anchors"])
        excess = {name: value for name, value in faults.items() if value}
        return cls.checked(record["status"], record["ratio"], faults, excess)

    def risen_since(self, other: "Standing") -> list[str]:
        """What failed then, and fails by more now."""
        return [
            name
            for name, value in self.excess.items()
            if value > _NOISE * other.excess.get(name, value)
        ]

    def is_worse_than(self, other: "Standing") -> bool:
        return (
            STATUSES.index(self.status) < STATUSES.index(other.status)
            or not set(self.failing) <= set(other.failing)
            or (self.ratio or 0) > max(1.0, _NOISE * (other.ratio or 0))
            or bool(self.risen_since(other))
        )

    def knows_less_than(self, other: "Standing") -> bool:
        """Whether it has become incomplete or lost its loads, which may hide anything."""
        return (self.status == "incomplete" and other.status != "incomplete") or (
            self.ratio is None and other.ratio is not None
        )

    def is_better_than(self, other: "Standing") -> bool:
        in_doubt = self.status == "incomplete" or self.knows_less_than(other)
        return not in_doubt and other.is_worse_than(self) and not self.is_worse_than(other)
