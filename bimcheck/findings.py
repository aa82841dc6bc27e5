"""Statuses, and the findings that explain them."""

from dataclasses import dataclass
from typing import Literal, get_args

Status = Literal["fail", "incomplete", "non-ductile", "unloaded", "pass"]
# Worst first.
STATUSES: tuple[Status, ...] = get_args(Status)
# The statuses that call for an engineer's attention.
FLAGGED: tuple[Status, ...] = ("fail", "incomplete", "non-ductile")


@dataclass(frozen=True, slots=True)
class Finding:
    """Something that the engineer should know about an embedment.

    `status` is the best that the embedment can then have. `cure` says how to resolve it.
    """

    code: str
    message: str
    status: Status = "pass"
    cure: str = ""


def assumption(message: str, cure: str) -> Finding:
    """The finding for a value that had to be assumed. `cure` is the setting that would state it."""
    return Finding(code="assumed-value", message=message, status="incomplete", cure=cure)


def worst(*statuses: Status) -> Status:
    """The most serious of the statuses."""
    return min(statuses, key=STATUSES.index)
