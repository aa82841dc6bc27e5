"""An embedment's verdict in words, and its findings in the order that they matter."""

from typing import NamedTuple

from bimcheck.findings import STATUSES
from bimcheck.results.records import NO_REMEDY, CheckRecord, EmbedmentRecord, FindingRecord
from bimcheck.results.summary import brittle_directions, check_title, is_ductility
from bimcheck.support.wording import counted

# A sentence that names more checks than this is hard to read, and the table has them all.
_MAX_NAMED_CHECKS = 3


class SortedFindings(NamedTuple):
    """Those that lower the status, worst first; the one that says no remedy was found; the rest."""

    lowering: list[FindingRecord]
    no_remedy: list[FindingRecord]
    notes: list[FindingRecord]


def sorted_findings(record: EmbedmentRecord) -> SortedFindings:
    """An embedment's findings by what they mean for it."""
    findings = SortedFindings([], [], [])
    for finding in record["findings"]:
        if finding["status"] != "pass":
            findings.lowering.append(finding)
        elif finding["code"] == NO_REMEDY:
            findings.no_remedy.append(finding)
        else:
            findings.notes.append(finding)
    findings.lowering.sort(key=lambda finding: STATUSES.index(finding["status"]))
    return findings


def verdict_text(record: EmbedmentRecord) -> str:
    """The verdict in a sentence, followed by any lack of ductility or of loads."""
    status = record["status"]
    if status == "pass":
        return "The embedment passes every check."
    if status == "unloaded":
        return "No load was given, so the embedment's capacities are not checked against a demand."
    brittle = brittle_directions(record)
    has_ratio = record["ratio"] is not None
    if status == "non-ductile":
        strength = "carries its loads, but " if has_ratio else ""
        where = f" in {brittle}" if brittle else ""
        text = f"The embedment {strength}is not ductile{where}."
    else:
        text = _failure(record) if status == "fail" else _incompleteness(record)
        if brittle:
            text += f" It is not ductile in {brittle}."
    if record["checks"] and not has_ratio:
        text += " No load was checked."
    return text


def governing_checks(record: EmbedmentRecord) -> list[CheckRecord]:
    """The check with the greatest ratio. If that is met, one that is not met comes before it."""
    checks = record["checks"]
    greatest = [check for check in checks if check["id"] == record["governing"]][:1]
    if record["status"] == "pass" or (greatest and not greatest[0]["ok"]):
        return greatest
    unmet = sorted([check for check in checks if not check["ok"]], key=is_ductility)
    return unmet[:1] + greatest


def compared_words(check_id: str, *, is_detailing: bool) -> tuple[str, str]:
    """What a check's demand and its capacity are called."""
    if is_detailing:
        return "required", "provided"
    if check_id.startswith("ductility."):
        return "steel strength", "the concrete's"
    return "demand", "capacity"


def _failure(record: EmbedmentRecord) -> str:
    if unmet := _unmet_titles(record):
        return f"The embedment fails {unmet}."
    return "The embedment fails, for the reason given below."


def _incompleteness(record: EmbedmentRecord) -> str:
    text = "The calculation is incomplete"
    if count := sum(finding["status"] == "incomplete" for finding in record["findings"]):
        text += f", with {counted(count, 'finding')} to resolve"
    if unmet := _unmet_titles(record):
        return f"{text}. As it stands, the embedment does not meet {unmet}."
    return f"{text}."


def _unmet_titles(record: EmbedmentRecord) -> str:
    """Counts and names the unmet checks other than ductility, greatest ratio first; or no text."""
    unmet = [check for check in record["checks"] if not check["ok"] and not is_ductility(check)]
    unmet.sort(key=lambda check: -(check["ratio"] or 0))
    titles = [check_title(check["id"]).lower() for check in unmet[:_MAX_NAMED_CHECKS]]
    if len(unmet) > _MAX_NAMED_CHECKS:
        titles.append(f"and {len(unmet) - _MAX_NAMED_CHECKS} more")
    if not unmet:
        return ""
    return f"{counted(len(unmet), 'check')}: {', '.join(titles)}"
