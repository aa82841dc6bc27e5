"""Waivers: results that someone has accepted, for as long as they get no worse."""

import datetime
import json
import math
from collections.abc import Mapping, Sequence

from bimcheck.gates.snapshots import Snapshot
from bimcheck.gates.standing import Standing
from bimcheck.results.audit_results import AuditResults
from bimcheck.results.records import SummaryRecord, WaiverRecord, WaiverState
from bimcheck.settings.project import Project, Waiver
from bimcheck.units import ratio_text

# Nobody can have accepted anything of an embedment that the baseline does not have.
_NOTHING_ACCEPTED = Standing(status="pass", ratio=None, failing=(), excess={})


def apply_waivers(
    results: AuditResults, project: Project, earlier: Mapping[str, Snapshot] | None
) -> None:
    """Adds the project's waivers to the records they match, and warns of any that cannot work.

    `earlier` gives the baseline's snapshots by present id, and is None without a baseline.
    """
    today = datetime.date.today()
    data = results.outline
    names = results.names
    for number, waiver in enumerate(project.waiver, 1):
        label = f"[[waiver]] {number} ({waiver.match})"
        matched = [each for each in data["embedments"] if waiver.match.matches(names[each["id"]])]
        if not matched:
            data["warnings"].append(f"{label} matches no embedment.")
        not_passing = [record for record in matched if record["status"] != "pass"]
        for record in not_passing:
            _apply(waiver, record, Standing.of(results.whole(record)), earlier, today)
        if not_passing and earlier is None and not _states_its_limit(waiver, not_passing):
            data["warnings"].append(
                f"{label} cannot tell whether the result has got worse. Use --baseline, or add "
                f"{_keys_to_accept(Standing.of(results.whole(not_passing[0])))}."
            )


def _states_its_limit(waiver: Waiver, records: Sequence[SummaryRecord]) -> bool:
    """Whether the waiver's own keys would show, without a baseline, that these have got worse."""
    if not waiver.status:
        return False
    if waiver.status != "fail" or waiver.ratio:
        return True
    # A list of checks says nothing of how far one of them is overloaded.
    is_overloaded = any((record["ratio"] or 0) > 1 for record in records)
    return bool(waiver.checks) and not is_overloaded


def _apply(
    waiver: Waiver,
    record: SummaryRecord,
    now: Standing,
    earlier: Mapping[str, Snapshot] | None,
    today: datetime.date,
) -> None:
    """Gives the record this waiver, unless an earlier one is in force for it."""
    if "waiver" in record and record["waiver"]["state"] == "active":
        return
    first_seen = now
    if earlier is not None:
        # It belongs to the embedment, so no rewording or second waiver resets it.
        first_seen = _carried_over(earlier.get(record["id"]))
    record["waiver"] = _waiver_record(waiver, now, _accepted(waiver, first_seen, now), today)


def _carried_over(old: Snapshot | None) -> Standing:
    """What was accepted in the baseline or, if its result was better than that, its result."""
    if old is None:
        return _NOTHING_ACCEPTED
    if old.accepted is None or old.standing.is_better_than(old.accepted):
        return old.standing
    return old.accepted


def _accepted(waiver: Waiver, first_seen: Standing, now: Standing) -> Standing:
    """What the waiver states, and for the rest the result when it was first applied."""
    accepted = first_seen
    if waiver.status and waiver.status != first_seen.status:
        # The checks that failed under another status say nothing about this one.
        accepted = accepted._replace(status=waiver.status, failing=now.failing)
    if waiver.ratio is not None:
        accepted = accepted._replace(ratio=waiver.ratio, excess={})
    if waiver.checks is not None:
        accepted = accepted._replace(failing=waiver.checks, excess={})
    return accepted


def _waiver_record(
    waiver: Waiver, now: Standing, accepted: Standing, today: datetime.date
) -> WaiverRecord:
    state: WaiverState
    if waiver.expires and waiver.expires < today:
        state = "expired"
        message = f"The waiver by {waiver.author} expired on {waiver.expires}: {waiver.reason}"
    elif now.is_worse_than(accepted) or now.knows_less_than(accepted):
        state = "lapsed"
        message = (
            f"The waiver by {waiver.author} ({waiver.reason}) has lapsed, as "
            f"{_why_lapsed(accepted)}. To accept this result, give it {_keys_to_accept(now)}."
        )
    else:
        state = "active"
        until = f" until {waiver.expires}" if waiver.expires else ""
        message = f"Waived by {waiver.author}{until}: {waiver.reason}"
    return {
        "state": state,
        "reason": waiver.reason,
        "author": waiver.author,
        "expires": waiver.expires.isoformat() if waiver.expires else None,
        "accepted": accepted.as_record(),
        "message": message,
    }


def _why_lapsed(accepted: Standing) -> str:
    if accepted.status == "pass":
        return "the baseline has no such result"
    result: str = accepted.status
    if accepted.ratio:
        result += f" at {ratio_text(accepted.ratio)}"
    return f"the result is worse or less certain than the {result} accepted"


def _keys_to_accept(standing: Standing) -> str:
    """The keys with which a waiver accepts this result, as they are written in TOML."""
    keys = [f'status = "{standing.status}"']
    if standing.ratio is not None:
        rounded_up = math.ceil(standing.ratio * 100) / 100
        keys.append(f"ratio = {rounded_up}")
    keys.append(f"checks = {json.dumps(standing.failing)}")
    return ", ".join(keys)
