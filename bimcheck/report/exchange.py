"""The results for other programs: BCF 2.1 for model viewers, and JUnit XML for CI servers."""

import datetime
import io
import math
import re
import uuid
import zipfile

from bimcheck.findings import FLAGGED
from bimcheck.model.vectors import along, cross, scaled, unit
from bimcheck.report.environment import environment
from bimcheck.results.audit_results import AuditResults
from bimcheck.results.records import Record
from bimcheck.results.summary import reason, remedy_texts
from bimcheck.units import unit_size

# Topics take their GUIDs from this and the embedment's id, so it must never change.
_TOPICS = uuid.UUID("6f0c1e52-7b1d-4c55-9d0e-3b8a4f6a2c17")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_IFC_GUID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")
_PRIORITIES = dict(zip(FLAGGED, ("High", "Normal", "Low"), strict=True))


def _xml(text: object) -> bytes:
    return _NOT_IN_XML.sub(" ", str(text)).strip().encode()


def _camera(record: Record, metre: float) -> list[tuple[str, tuple[float, float, float]]]:
    """Looks at the embedment from outside the concrete and a little to one side."""
    axes = record["axes"]
    size = (
        max(math.dist(anchor["position"], axes["origin"]) for anchor in record["anchors"]) / metre
    )
    back = unit(
        along(along(axes["z"], axes["x"], 0.3), axes["y"], -0.4 if abs(axes["z"][2]) > 0.7 else 0.3)
    )
    # Most viewers keep global Z up, and would otherwise turn the picture over.
    sky = (0.0, 0.0, 1.0) if abs(back[2]) < 0.99 else axes["y"]
    return [
        ("CameraViewPoint", along(scaled(axes["origin"], 1 / metre), back, 1.0 + 3 * size)),
        ("CameraDirection", scaled(back, -1)),
        ("CameraUpVector", unit(cross(back, cross(sky, back)))),
    ]


def _account(record: Record) -> str:
    waiver = [record["waiver"]["message"]] if "waiver" in record else []
    lines = [reason(record), record.get("change_cause"), *remedy_texts(record), *waiver]
    return "\n".join(filter(None, (*lines, f"Embedment {record['id']} in {record['file']}")))


def bcf(results: AuditResults) -> bytes:
    files = environment().get_template("bcf.xml.j2").module
    version, markup, viewpoint = (
        getattr(files, name) for name in ("version", "markup", "viewpoint")
    )
    metre = 1000 / (unit_size(results.data["units"]["length"], "length") or 1.0)
    now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("bcf.version", _xml(version()))
        for record in (record for record in results.records if record["status"] in FLAGGED):
            topic = uuid.uuid5(_TOPICS, record.get("first_id") or record["id"])
            view = uuid.uuid5(topic, "view")
            elements = filter(_IFC_GUID.fullmatch, record["elements"])
            priority = _PRIORITIES[record["status"]]
            archive.writestr(
                f"{topic}/markup.bcf",
                _xml(markup(record, topic, view, priority, now, _account(record))),
            )
            archive.writestr(
                f"{topic}/viewpoint.bcfv",
                _xml(viewpoint(view, list(elements), _camera(record, metre))),
            )
    return content.getvalue()


def junit(results: AuditResults) -> bytes:
    """A case fails if it trips the gate; with no gate, if it is flagged and not waived."""
    cases = []
    for record in results.records:
        if results.trips_gate(record, otherwise=FLAGGED[-1]):
            outcome = "failure"
        else:
            outcome = "" if record["status"] == "pass" else "skipped"
        cases.append((record, outcome, _account(record) if outcome else ""))
    errors = results.errors + ["No embedment was found."] * (not cases)
    outcomes = [outcome for _, outcome, _ in cases]
    return _xml(
        environment()
        .get_template("junit.xml.j2")
        .render(code=results.data["code"], cases=cases, errors=errors, outcomes=outcomes)
    )
