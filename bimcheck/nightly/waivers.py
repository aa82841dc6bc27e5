"""Waivers: results that someone has accepted, for as long as they get no worse."""

import datetime
from collections.abc import Mapping

from bimcheck.nightly.baseline import Entry
from bimcheck.nightly.standing import Standing
from bimcheck.records import Record
from bimcheck.report.summary import ratio_text
from bimcheck.settings.project import Project, Waiver

Names = Mapping[str, Mapping[str, tuple[str, ...]]]


def _accepted(waiver: Waiver, record: Record, earlier: Entry | None) -> Standing:
    """What the waiver states; for the rest, the result when it was first applied."""
    first = earlier.standing if earlier else Standing.of(record)
    kept = earlier.waiver if earlier else None
    if kept:
        same = (kept["reason"], kept["author"]) == (waiver.reason, waiver.author)
        first = Standing(**kept["accepted"]) if same else Standing.of(record)
    elif first.status == "pass" or waiver.status == record["status"]:
        first = Standing.of(record) if waiver.status else first
    return Standing(
        waiver.status or first.status,
        first.ratio if waiver.ratio is None else waiver.ratio,
        first.failing if waiver.checks is None else waiver.checks,
    )


def _applied(waiver: Waiver, record: Record, earlier: Entry | None, today: datetime.date) -> Record:
    accepted = _accepted(waiver, record, earlier)
    until = f" until {waiver.expires}" if waiver.expires else ""
    state, message = "active", f"Waived by {waiver.author}{until}: {waiver.reason}"
    if waiver.expires and waiver.expires < today:
        state, message = (
            "expired",
            f"The waiver by {waiver.author} expired on {waiver.expires}: {waiver.reason}",
        )
    elif Standing.of(record).is_worse_than(accepted):
        at = f" at {ratio_text(accepted.ratio)}" if accepted.ratio else ""
        state = "lapsed"
        message = (
            f"The waiver by {waiver.author} has lapsed, as the result is worse than the "
            f"{accepted.status}{at} that was accepted: {waiver.reason}"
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
    today = datetime.date.today()
    for number, waiver in enumerate(project.waiver, 1):
        matched = [r for r in data["embedments"] if waiver.match.matches(names[r["id"]])]
        for record in matched:
            if record["status"] != "pass" and record.get("waiver", {}).get("state") != "active":
                record["waiver"] = _applied(waiver, record, earlier.get(record["id"]), today)
        about = f"[[waiver]] {number} ({waiver.match})"
        if not matched:
            data["warnings"].append(f"{about} matches no embedment.")
        elif "baseline" not in data and not (
            waiver.status and (waiver.ratio or waiver.status != "fail")
        ):
            worst = matched[0]
            ratio = f" and ratio = {worst['ratio'] + 0.005:.2f}" if worst["ratio"] else ""
            data["warnings"].append(
                f"{about} cannot tell whether the result has got worse. Use --baseline, or add "
                f'status = "{worst["status"]}"{ratio}.'
            )
