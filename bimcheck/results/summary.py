"""Short accounts of the results, for the terminal, the tables and the top of the report."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bimcheck.results.records import NO_REMEDY, Record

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
    "lug.breakout": "Breakout from the lug",
    "lug.steel": "Steel of the lug",
    "lug.weld": "Weld of the lug",
    "lug.detail": "Anchors with a lug",
    "interaction": "Tension with shear",
    "ductility.tension": "Ductility in tension",
    "ductility.shear": "Ductility in shear",
    "detail.spacing": "Least spacing",
    "detail.edge": "Least edge distance",
    "detail.thickness": "Least thickness",
    "plate.bending": "Plate bending",
    "plate.bearing": "Bearing under the plate",
    "plate.welding": "Plate thickness for stud welding",
}


def title(check_id: str | None) -> str:
    return TITLES.get(check_id or "", check_id or "")


def ratio_text(ratio: float | None) -> str:
    """Two decimals, or more where two would make a failure read as 1.00."""
    if ratio is None:
        return "–"
    return f"{ratio:.4f}" if 1.000001 < ratio < 1.005 else f"{ratio:.2f}"


def problem(finding: Record) -> str:
    return str(finding["message"]).split(" To settle it: ")[0]


def reason(record: Record) -> str:
    """Why an embedment has its status, in a line."""
    status = record["status"]
    findings = [problem(finding) for finding in record["findings"] if finding["status"] == status]
    broken = [check for check in record["checks"] if not check["ok"]]
    brittle = " and ".join(
        check["id"].split(".")[1] for check in broken if check["id"].startswith("ductility.")
    )
    if status == "fail":
        failing = sorted(
            (c for c in broken if not c["id"].startswith("ductility.")),
            key=lambda c: -(c["ratio"] or 0),
        )
        said = [
            f"{title(c['id'])} {ratio_text(c['ratio'])}"
            if c["ratio"]
            else f"{title(c['id'])} not met"
            for c in failing
        ]
        said += [f"not ductile in {brittle}"] if brittle else []
        text = "; ".join(part[0].lower() + part[1:] for part in said)
        return " ".join([*findings, *([f"{text[0].upper()}{text[1:]}."] if text else [])])
    if status == "non-ductile" and brittle:
        return f"Not ductile in {brittle}."
    if status == "unloaded":
        return "No load was given."
    return " ".join(findings) if status != "pass" else ""


def worst_kinds(records: Sequence[Record], most: int) -> list[tuple[Record, int]]:
    """The first few that differ in mark, status or reason, each with how many are like it."""
    found: dict[tuple[str, str, str], list[Record]] = {}
    marks = set()
    for record in records:
        if len(found) < most or record["mark"] in marks:
            key = (record["mark"], record["status"], reason(record))
            if len(found) < most or key in found:
                found.setdefault(key, []).append(record)
                marks.add(record["mark"])
    return [(alike[0], len(alike)) for alike in found.values()]


def outcome(check: Record, record: Record) -> str:
    """A check's result in words. For speed, sheet.html.j2 has the same rule written out."""
    family, _, direction = check["id"].partition(".")
    if not check["ok"]:
        return "not met"
    if family == "ductility":
        if record["ductile"][direction]:
            return "met"
        return "not judged" if check["note"].startswith("not judged") else "not required"
    if check["demand"] is None and family == "interaction":
        return "no load" if record["ratio"] is None else "not required"
    return "no load" if check["design"] and check["demand"] is None else "met"


def remedy_texts(record: Record) -> list[str]:
    none = [finding for finding in record["findings"] if finding["code"] == NO_REMEDY]
    return [each["message"] for each in (*record["remedies"], *none)]


class Cause(NamedTuple):
    """One reason for incompleteness, with all the embedments that it touches."""

    messages: list[str]
    cure: str
    records: list[Record]

    @property
    def marks(self) -> str:
        counts = Counter(record["mark"] for record in self.records)
        return ", ".join(
            mark if count == 1 else f"{mark} ({count})" for mark, count in sorted(counts.items())
        )


def causes(records: Sequence[Record]) -> list[Cause]:
    found: dict[tuple[str, str], tuple[dict[str, None], str, dict[str, Record]]] = {}
    for record in records:
        for finding in record["findings"]:
            if finding["status"] == "incomplete":
                key = (finding["code"], finding["cure"].split("=")[0])
                messages, _, touched = found.setdefault(key, ({}, finding["cure"], {}))
                messages[problem(finding)], touched[record["id"]] = None, record
    every = [
        Cause(list(messages), cure, list(touched.values()))
        for messages, cure, touched in found.values()
    ]
    return sorted(every, key=lambda cause: -len(cause.records))
