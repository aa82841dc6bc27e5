"""Waivers: results that someone has accepted, for as long as they get no worse."""

import datetime
import json
import math
from collections.abc import Mapping

from bimcheck.gates.baseline import Entry
from bimcheck.gates.standing import Standing
from bimcheck.results.records import Record
from bimcheck.results.summary import ratio_text
from bimcheck.settings.project import Project, Waiver

Names = Mapping[str, Mapping[str, tuple[str, ...]]]

# Nobody can have accepted anything of an embedment that the baseline does not have.
_NOTHING = Standing("pass", None, (), {})


def _accepted(waiver: Waiver, seen: Standing, now: Standing) -> Standing:
    """What the waiver states, and for the rest what was `seen` when it was first applied."""
    status = waiver.status or seen.status
    # The checks that failed under another status say nothing about this one.
    failing = seen.failing if status == seen.status else now.failing
    return Standing(
        status,
        seen.ratio if waiver.ratio is None else waiver.ratio,
        failing if waiver.checks is None else waiver.checks,
        seen.excess if waiver.ratio is None and waiver.checks is None else {},
    )


def _handed_on(old: Entry | None) -> Standing:
    """What was accepted last night or, if the result was better than that, the result."""
    if old is None:
        return _NOTHING
    if old.accepted is None or old.standing.is_better_than(old.accepted):
        return old.standing
    return old.accepted


def _terms(now: Standing) -> str:
    """The keys with which a waiver accepts this result."""
    ratio = [] if now.ratio is None else [f"ratio = {math.ceil(now.ratio * 100) / 100}"]
    return ", ".join([f'status = "{now.status}"', *ratio, f"checks = {json.dumps(now.failing)}"])


def _applied(waiver: Waiver, now: Standing, seen: Standing, today: datetime.date) -> Record:
    accepted = _accepted(waiver, seen, now)
    until = f" until {waiver.expires}" if waiver.expires else ""
    state, message = "active", f"Waived by {waiver.author}{until}: {waiver.reason}"
    if waiver.expires and waiver.expires < today:
        state, message = (
            "expired",
            f"The waiver by {waiver.author} expired on {waiver.expires}: {waiver.reason}",
        )
    elif now.is_worse_than(accepted) or now.knows_less_than(accepted):
        at = f" at {ratio_text(accepted.ratio)}" if accepted.ratio else ""
        why = (
            "the baseline has no such result"
            if accepted.status == "pass"
            else f"the result is worse or less certain than the {accepted.status}{at} accepted"
        )
        state = "lapsed"
        message = (
            f"The waiver by {waiver.author} ({waiver.reason}) has lapsed, as {why}. "
            f"To accept this result, give it {_terms(now)}."
        )
    return {
        "state": state,
        "reason": waiver.reason,
        "author": waiver.author,
        "expires": waiver.expires and waiver.expires.isoformat(),
        "accepted": accepted._asdict(),
        "message": message,
    }


def apply_waivers(
    data: Record, project: Project, names: Names, earlier: Mapping[str, Entry]
) -> None:
    today, compared = datetime.date.today(), "baseline" in data
    for number, waiver in enumerate(project.waiver, 1):
        matched = [r for r in data["embedments"] if waiver.match.matches(names[r["id"]])]
        flagged = [record for record in matched if record["status"] != "pass"]
        for record in flagged:
            if record.get("waiver", {}).get("state") != "active":
                seen = now = Standing.of(record)
                if compared:
                    # It belongs to the embedment, so no rewording or second waiver resets it.
                    seen = _handed_on(earlier.get(record["id"]))
                record["waiver"] = _applied(waiver, now, seen, today)
        about = f"[[waiver]] {number} ({waiver.match})"
        rated = any((record["ratio"] or 0) > 1 for record in flagged)
        pinned = waiver.status and (
            waiver.status != "fail" or waiver.ratio or (waiver.checks and not rated)
        )
        if not matched:
            data["warnings"].append(f"{about} matches no embedment.")
        elif flagged and not (compared or pinned):
            data["warnings"].append(
                f"{about} cannot tell whether the result has got worse. Use --baseline, or add "
                f"{_terms(Standing.of(flagged[0]))}."
            )
