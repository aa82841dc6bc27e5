"""Statuses, and the findings that explain them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, get_args

Status = Literal["fail", "incomplete", "non-ductile", "unloaded", "pass"]
# Worst first.
STATUSES: tuple[Status, ...] = get_args(Status)
# The statuses that call for an engineer's attention.
FLAGGED: tuple[Status, ...] = ("fail", "incomplete", "non-ductile")


@dataclass(frozen=True, slots=True)
class Outcome:
    """A status with the governing ratio, which is None if there is none."""

    status: Status
    ratio: float | None = None
    # In a sentence, what gives the status where the ratio does not.
    cause: str = ""

    @property
    def severity(self) -> tuple[int, float]:
        """A key by which `max` gives the worst: by status, then by ratio."""
        return -STATUSES.index(self.status), self.ratio or 0.0


@dataclass(frozen=True, slots=True)
class PlanChange:
    """An outline that bounds the concrete through its whole depth, or is cut out of it."""

    # The corners of the outline and then of each hole in it, in the model's coordinates. They are
    # projected onto the embedment's face.
    rings: tuple[tuple[tuple[float, float, float], ...], ...]
    keeps_inside: bool


@dataclass(frozen=True, slots=True)
class OtherReading:
    """What else may be true, where an input can be read in more than one way.

    The embedment is checked again with the changes given, unless `outcome` is already known.
    """

    # The opening of a sentence about it, such as "With the depth as drawn".
    label: str
    # Pairs of key and value, in mm and MPa, that win over all other settings.
    settings: tuple[tuple[str, Any], ...] = ()
    # Takes the embedment's `Loads`, in its local axes, and returns those of this reading.
    change_loads: Callable[[Any], Any] | None = None
    # For a reading that touches only one check: what that check gives.
    outcome: Outcome | None = None
    plan: PlanChange | None = None
    # Whether the neighbours' plates are taken as flexible, wherever that is in doubt.
    neighbours_bend: bool = False


@dataclass(frozen=True, slots=True)
class Finding:
    """Something that the engineer should know about an embedment.

    `status` is the best that the embedment can then have. `cure` says how to resolve it.
    """

    code: str
    message: str
    status: Status = "pass"
    cure: str = ""
    # A finding with readings is a doubt. `assessment/doubts.py` tries them and sets its status.
    readings: tuple[OtherReading, ...] = ()


def doubt(code: str, message: str, cure: str, *readings: OtherReading) -> Finding:
    """The finding for something that may be otherwise. `cure` is the setting that settles it.

    With no reading that can be tried, it is `incomplete` outright.
    """
    status: Status = "pass" if readings else "incomplete"
    return Finding(code=code, message=message, status=status, cure=cure, readings=readings)


def assumption(message: str, cure: str) -> Finding:
    """The finding for a value that had to be assumed. `cure` is the setting that would state it."""
    return Finding(code="assumed-value", message=message, status="incomplete", cure=cure)


def is_worse(status: Status, than: Status) -> bool:
    """Whether a status is more serious than another."""
    return STATUSES.index(status) < STATUSES.index(than)


def worst(*statuses: Status) -> Status:
    """The most serious of the statuses."""
    return min(statuses, key=STATUSES.index)
