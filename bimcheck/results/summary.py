"""Short accounts of the results, for the terminal, the tables and the top of the report."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, cast

from bimcheck.results.records import (
    CURE_PREFIX,
    NO_REMEDY,
    CheckRecord,
    Direction,
    EmbedmentRecord,
    FindingRecord,
    SummaryRecord,
)
from bimcheck.units import ratio_text

TITLES = {
    "tension.steel": "Steel in tension",
    "tension.breakout": "Concrete breakout in tension",
    "tension.pullout": "Pullout",
    "tension.blowout": "Side-face blowout",
    "tension.bond": "Bond",
    "tension.sustained": "Bond under sustained load",
    "shear.steel": "Steel in shear",
    "shear.breakout": "Concrete breakout in shear",
    "shear.pryout": "Pryout",
    "lug.bearing": "Bearing on the lug",
    "lug.between": "Shear between lugs",
    "lug.breakout": "Breakout from a lug or plate edge",
    "lug.steel": "Steel of the lug",
    "lug.weld": "Weld of the lug",
    "lug.detail": "Anchors with a lug",
    "interaction": "Tension with shear",
    "ductility.tension": "Ductility in tension",
    "ductility.shear": "Ductility in shear",
    "detail.spacing": "Minimum spacing",
    "detail.edge": "Minimum edge distance",
    "detail.thickness": "Minimum thickness",
    "plate.bending": "Plate bending",
    "plate.bearing": "Bearing under the plate",
    "plate.welding": "Plate thickness for stud welding",
}


def check_title(check_id: str | None) -> str:
    """A check's name in words. A plugin's check goes by its id, and None gives no text."""
    if check_id is None:
        return ""
    return TITLES.get(check_id, check_id)


def model_position(record: EmbedmentRecord) -> list[float] | None:
    """Where an embedment's origin is in the model; None for one that was typed in."""
    if record["source"] == "typed":
        return None
    return record["axes"]["origin"]


def problem(finding: FindingRecord) -> str:
    """A finding's message without the advice on how to resolve it."""
    return str(finding["message"]).split(CURE_PREFIX)[0]


def reason(record: SummaryRecord) -> str:
    """Why an embedment has its status, in a line; empty for a pass."""
    if "reason" in record:
        return record["reason"]
    return _reason_from_checks(cast(EmbedmentRecord, record))


def _reason_from_checks(record: EmbedmentRecord) -> str:
    status = record["status"]
    if status == "pass":
        return ""
    if status == "unloaded":
        return "No load was given."
    if status == "non-ductile" and (brittle := brittle_directions(record)):
        return f"Not ductile in {brittle}."
    sentences = [problem(finding) for finding in record["findings"] if finding["status"] == status]
    if status == "fail" and (unmet := _unmet_checks(record)):
        sentences.append(unmet)
    return " ".join(sentences)


def is_ductility(check: CheckRecord) -> bool:
    """Whether it is a check of ductility, which gives a status of its own."""
    return check["id"].startswith("ductility.")


def brittle_directions(record: EmbedmentRecord) -> str:
    """Where ductility is lacking, such as "tension and shear"; empty if nowhere."""
    brittle = [check for check in record["checks"] if not check["ok"] and is_ductility(check)]
    return " and ".join(check["id"].split(".")[1] for check in brittle)


def _unmet_checks(record: EmbedmentRecord) -> str:
    """A sentence that lists the checks that are not met, greatest ratio first; or no text."""
    unmet = [check for check in record["checks"] if not check["ok"] and not is_ductility(check)]
    unmet.sort(key=lambda check: -(check["ratio"] or 0))
    phrases = []
    for check in unmet:
        result = ratio_text(check["ratio"]) if check["ratio"] else "not met"
        phrases.append(f"{check_title(check['id'])} {result}")
    if brittle := brittle_directions(record):
        phrases.append(f"not ductile in {brittle}")
    if not phrases:
        return ""
    text = "; ".join(phrase[0].lower() + phrase[1:] for phrase in phrases)
    return f"{text[0].upper()}{text[1:]}."


def check_outcome(check: CheckRecord, record: EmbedmentRecord) -> str:
    """A check's result in words."""
    if not check["ok"]:
        return "not met"
    family, _, direction = check["id"].partition(".")
    if family == "ductility":
        if record["ductile"][cast(Direction, direction)]:
            return "met"
        if check["note"].startswith("not judged"):
            return "not judged"
        return "not required"
    if check["demand"] is not None:
        return "met"
    if family == "interaction":
        return "no load" if record["ratio"] is None else "not required"
    # A check with no strength, such as one of detailing, needs no load.
    return "no load" if check["design"] else "met"


def outcome_depends_on_record(check: CheckRecord) -> bool:
    """Whether `check_outcome` may differ between two records that share this check."""
    return check["id"].startswith(("ductility", "interaction"))


def remedy_texts(record: SummaryRecord) -> list[str]:
    """An embedment's remedies in words, or the finding which says that there is none."""
    texts = [remedy["message"] for remedy in record["remedies"]]
    texts += [finding["message"] for finding in record["findings"] if finding["code"] == NO_REMEDY]
    return texts


class Example(NamedTuple):
    """An embedment, and how many have its mark, status and reason, itself included."""

    record: SummaryRecord
    alike: int


def first_examples(records: Iterable[SummaryRecord], limit: int) -> list[Example]:
    """The first `limit` embedments that differ from each other in mark, status or reason."""
    groups: dict[tuple[str, str, str], list[SummaryRecord]] = {}
    marks = set()
    for record in records:
        is_full = len(groups) >= limit
        # The mark is tried first, to spare working out the reason of every embedment.
        if is_full and record["mark"] not in marks:
            continue
        key = (record["mark"], record["status"], reason(record))
        if is_full and key not in groups:
            continue
        groups.setdefault(key, []).append(record)
        marks.add(record["mark"])
    return [Example(record=group[0], alike=len(group)) for group in groups.values()]


@dataclass
class IncompleteCause:
    """One reason for being incomplete, with all the embedments that it affects."""

    # The different wordings of the problem, in the order met, with the first mark to have each.
    wordings: dict[str, str] = field(default_factory=dict)
    # By id.
    records: dict[str, SummaryRecord] = field(default_factory=dict)

    @property
    def messages(self) -> list[str]:
        """The different wordings. Several are told apart by mark, as their figures differ."""
        if len(self.wordings) == 1:
            return list(self.wordings)
        return [f"{mark}: {wording}" for wording, mark in self.wordings.items()]

    @property
    def marks(self) -> str:
        """The marks of the embedments, with a count where there are several: "A, B (3)"."""
        counts = Counter(record["mark"] for record in self.records.values())
        return ", ".join(
            mark if count == 1 else f"{mark} ({count})" for mark, count in sorted(counts.items())
        )


def incomplete_causes(records: Iterable[SummaryRecord]) -> list[IncompleteCause]:
    """The reasons why embedments are incomplete, the most widespread first."""
    causes: dict[tuple[str, str], IncompleteCause] = {}
    for record in records:
        for finding in record["findings"]:
            if finding["status"] != "incomplete":
                continue
            # Findings that ask for the same setting are one cause, whatever value they suggest.
            setting = finding["cure"].split("=")[0]
            key = (finding["code"], setting)
            if key not in causes:
                causes[key] = IncompleteCause()
            causes[key].wordings.setdefault(problem(finding), record["mark"])
            causes[key].records[record["id"]] = record
    return sorted(causes.values(), key=lambda cause: -len(cause.records))
