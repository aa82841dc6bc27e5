"""The results for other programs: BCF 2.1 for model viewers, and JUnit XML for CI servers."""

import datetime
import hashlib
import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Literal, NamedTuple

from markupsafe import escape

from bimcheck.findings import FLAGGED
from bimcheck.model import Vector
from bimcheck.model.vectors import along, cross, scaled, unit
from bimcheck.report.archive import zipped
from bimcheck.report.environment import environment
from bimcheck.results.audit_results import MILDEST_FLAGGED, AuditResults
from bimcheck.results.records import EmbedmentRecord, OpenItemRecord, SummaryRecord
from bimcheck.results.summary import reason, remedy_texts

# Topics take their GUIDs from this and the embedment's id, so it must never change.
_TOPIC_NAMESPACE = "6f0c1e52-7b1d-4c55-9d0e-3b8a4f6a2c17"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_IFC_GUID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")
_PRIORITIES = {"fail": "High", "incomplete": "Normal", "non-ductile": "Low"}

_VERSION = b"""<?xml version="1.0" encoding="UTF-8"?>
<Version VersionId="2.1"><DetailedVersion>2.1</DetailedVersion></Version>"""
# The view's GUID, the selection, and the three vectors of the camera.
_VIEWPOINT = """<?xml version="1.0" encoding="UTF-8"?>
<VisualizationInfo Guid="%s">
<Components>
%s<Visibility DefaultVisibility="true"/>
</Components>
<PerspectiveCamera>
<CameraViewPoint><X>%.6f</X><Y>%.6f</Y><Z>%.6f</Z></CameraViewPoint>
<CameraDirection><X>%.6f</X><Y>%.6f</Y><Z>%.6f</Z></CameraDirection>
<CameraUpVector><X>%.6f</X><Y>%.6f</Y><Z>%.6f</Z></CameraUpVector>
<FieldOfView>60</FieldOfView>
</PerspectiveCamera>
</VisualizationInfo>"""

# The camera stands off the face's normal by these slopes, so that the anchors show in depth.
_SLOPE_ALONG_X = 0.3
_SLOPE_ALONG_Y_OF_WALL = 0.3
_SLOPE_ALONG_Y_OF_FLOOR = -0.4
# A face is a floor or soffit if its normal rises more than this, which is about 45 degrees.
_MIN_FLOOR_NORMAL_Z = 0.7
# A line of sight steeper than this cannot take global Z as up.
_MAX_SIGHT_Z = 0.99
# The camera's distance: this many metres, plus this many times the anchors' radius.
_MIN_DISTANCE = 1.0
_DISTANCE_IN_RADII = 3


class _JunitCase(NamedTuple):
    """An embedment as a test case. `outcome` is the name of its XML element; None for a pass.

    Its texts are escaped.
    """

    mark: str
    id: str
    outcome: Literal["failure", "skipped"] | None
    message: str = ""
    description: str = ""


def bcf(results: AuditResults) -> bytes:
    """The content of `issues.bcf`: a topic with a viewpoint for each flagged embedment."""
    return zipped(_bcf_members(results))


def _bcf_members(results: AuditResults) -> Iterator[tuple[str, bytes]]:
    now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    yield "bcf.version", _VERSION
    for record in results.flagged_summaries:
        topic, view = _guids(record)
        yield f"{topic}/markup.bcf", _markup(record, topic, view, now)
        if results.is_parsed or "first_id" in record:
            # The record, or its topic, is not as the worker knew it.
            viewpoint = bcf_viewpoint(results.whole(record), results.length_size)
        else:
            viewpoint = results.stored_records[record["id"]].viewpoint
        yield f"{topic}/viewpoint.bcfv", viewpoint


def _markup(record: SummaryRecord, topic: str, view: str, date: str) -> bytes:
    status = record["status"]
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Markup>
<Topic Guid="{topic}" TopicType="Issue" TopicStatus="Open">
<Title>{_xml_text(record["mark"])}: {status}</Title>
<Priority>{_PRIORITIES[status]}</Priority>
<Labels>{status}</Labels>
<CreationDate>{date}</CreationDate>
<CreationAuthor>bimcheck</CreationAuthor>
<Description>{_xml_text(_description(record))}</Description>
</Topic>
<Viewpoints Guid="{view}"><Viewpoint>viewpoint.bcfv</Viewpoint></Viewpoints>
</Markup>""".encode()


def bcf_viewpoint(record: EmbedmentRecord, length_size: float) -> bytes:
    """A topic's viewpoint; empty if it is not flagged. `length_size` is in mm."""
    if record["status"] not in FLAGGED:
        return b""
    _, view = _guids(record)
    # An IFC GUID has nothing to escape.
    guids = filter(_IFC_GUID.fullmatch, record["elements"])
    components = "".join([f'<Component IfcGuid="{guid}"/>' for guid in guids])
    selection = f"<Selection>{components}</Selection>\n" if components else ""
    place, direction, up = _camera(record, 1000 / length_size)
    return (_VIEWPOINT % (view, selection, *place, *direction, *up)).encode()


def _guids(record: SummaryRecord) -> tuple[str, str]:
    """The GUIDs of an embedment's topic and of its viewpoint."""
    topic = _named_guid(_TOPIC_NAMESPACE, record.get("first_id") or record["id"])
    return topic, _named_guid(topic, "view")


def _named_guid(namespace: str, name: str) -> str:
    """What `uuid.uuid5` gives, as text and in a third of the time."""
    content = bytes.fromhex(namespace.replace("-", "")) + name.encode()
    digits = hashlib.sha1(content, usedforsecurity=False).hexdigest()
    variant = "89ab"[int(digits[16], 16) % 4]
    return f"{digits[:8]}-{digits[8:12]}-5{digits[13:16]}-{variant}{digits[17:20]}-{digits[20:32]}"


def junit(results: AuditResults) -> bytes:
    """The content of `junit.xml`: a test case for each embedment, open item and unusable input."""
    # Marks and reasons recur from case to case.
    escaped = cache(escape)
    cases = [_junit_case(results, record, escaped) for record in results.summaries]
    errors = results.errors
    if not cases:
        errors.append("No embedment was found.")
    template = environment().get_template("junit.xml.j2")
    items = [(item, _item_outcome(results, item)) for item in results.open_items]
    outcomes = [case.outcome for case in cases] + [outcome for _, outcome in items]
    text = template.render(
        code=results.outline["code"], cases=cases, items=items, errors=errors, outcomes=outcomes
    )
    return _NOT_IN_XML.sub(" ", text).strip().encode()


def _junit_case(
    results: AuditResults, record: SummaryRecord, escaped: Callable[[str], str]
) -> _JunitCase:
    """A case fails if it trips the gate; with no gate, if it is flagged and not waived."""
    mark, id_ = escaped(record["mark"]), escape(record["id"])
    fails = results.trips_gate(record, otherwise=MILDEST_FLAGGED)
    if not fails and record["status"] == "pass":
        return _JunitCase(mark=mark, id=id_, outcome=None)
    message = escaped(f"{record['status']}: {reason(record)}")
    outcome: Literal["failure", "skipped"] = "failure" if fails else "skipped"
    description = escape(_description(record))
    return _JunitCase(mark=mark, id=id_, outcome=outcome, message=message, description=description)


def _item_outcome(results: AuditResults, item: OpenItemRecord) -> Literal["failure", "skipped"]:
    """An open item's case fails if it trips the gate, or if there is no gate."""
    if results.item_trips_gate(item, otherwise=MILDEST_FLAGGED):
        return "failure"
    return "skipped"


def _description(record: SummaryRecord) -> str:
    lines = [reason(record), record.get("change_cause"), *remedy_texts(record)]
    if "waiver" in record:
        lines.append(record["waiver"]["message"])
    if record["grid"]:
        lines.append(f"Grid {record['grid']}")
    lines.append(f"Embedment {record['id']} in {record['file']}")
    return "\n".join(filter(None, lines))


def _xml_text(text: str) -> str:
    return _NOT_IN_XML.sub(" ", escape(text))


def _vector(values: Sequence[float]) -> Vector:
    return (values[0], values[1], values[2])


def _camera(record: EmbedmentRecord, units_per_metre: float) -> tuple[Vector, Vector, Vector]:
    """The place in metres, direction and up of a camera outside the concrete and to one side."""
    axes = record["axes"]
    origin = _vector(axes["origin"])
    y_axis = _vector(axes["y"])
    normal = _vector(axes["z"])
    radius = max([math.dist(anchor["position"], origin) for anchor in record["anchors"]])
    distance = _MIN_DISTANCE + _DISTANCE_IN_RADII * (radius / units_per_metre)

    is_floor = abs(normal[2]) > _MIN_FLOOR_NORMAL_Z
    slope_along_y = _SLOPE_ALONG_Y_OF_FLOOR if is_floor else _SLOPE_ALONG_Y_OF_WALL
    to_camera = along(normal, _vector(axes["x"]), _SLOPE_ALONG_X)
    to_camera = unit(along(to_camera, y_axis, slope_along_y))
    # Most viewers keep global Z up, and would otherwise turn the picture over.
    up = (0.0, 0.0, 1.0) if abs(to_camera[2]) < _MAX_SIGHT_Z else y_axis
    place = along(scaled(origin, 1 / units_per_metre), to_camera, distance)
    return place, scaled(to_camera, -1), unit(cross(to_camera, cross(up, to_camera)))
