"""Statuses, and the findings that explain them."""

from dataclasses import dataclass
from typing import Literal, get_args

Status = Literal["fail", "incomplete", "non-ductile", "unloaded", "pass"]
STATUSES: tuple[Status, ...] = get_args(Status)
FLAGGED: tuple[Status, ...] = STATUSES[:3]


@dataclass(frozen=True, slots=True)
class Finding:
    """Something the engineer should know. `status` is the best that the embedment can then have."""

    code: str
    message: str
    status: Status = "pass"
    cure: str = ""


def assumption(what: str, setting: str) -> Finding:
    return Finding("assumed-value", what, "incomplete", setting)


def worst(*statuses: Status) -> Status:
    return min(statuses, key=STATUSES.index)
