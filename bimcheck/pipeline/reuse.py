"""Keeps a whole audit, for a night on which nothing has changed."""

import orjson

from bimcheck.pipeline.inputs import Inputs
from bimcheck.pipeline.jobs import INTERNAL_ERROR
from bimcheck.reading.digests import unchanged
from bimcheck.reading.files import cache_key
from bimcheck.results.audit_results import AuditResults
from bimcheck.results.marker import Marker
from bimcheck.runtime.cache import UNREADABLE, Cache
from bimcheck.runtime.entry_points import CHECKS, installed


def _key(inputs: Inputs, remedies: str) -> object | None:
    """None where a plugin may depend on something that is not known here."""
    digests = inputs.digests
    files = [
        cache_key(path, digests[path], options) for path, options in inputs.read_options.items()
    ]
    if installed(CHECKS) or not all(files):
        return None
    return [
        "audit",
        files,
        inputs.options,
        [digests[path] for path in inputs.others],
        repr(inputs.criteria.project),
        remedies,
    ]


def recall(cache: Cache, inputs: Inputs, remedies: str) -> AuditResults | None:
    if not (cache.folder and (key := _key(inputs, remedies)) and (parts := cache.get(key))):
        return None
    try:
        results = _unpacked(parts)
        same = unchanged((each["path"], each["sha256"]) for each in results.data["inputs"])
    except UNREADABLE:
        return None
    return results if same else None


def _unpacked(parts: list[bytes]) -> AuditResults:
    data, sheets, markers, outlines, drawings, names = orjson.loads(parts[0])
    return AuditResults(
        data,
        packs=parts[1:],
        sheets={id_: (pack, position) for id_, (pack, position) in sheets.items()},
        markers={
            id_: Marker(view, x, y, outlines[outline], tuple(bounds))
            for id_, (view, x, y, outline, bounds) in markers.items()
        },
        drawings=drawings,
        names=names,
    )


def remember(cache: Cache, inputs: Inputs, remedies: str, results: AuditResults) -> None:
    if not (cache.folder and (key := _key(inputs, remedies))) or results.errors:
        return
    broke = any(
        f["code"] == INTERNAL_ERROR for record in results.records for f in record["findings"]
    )
    if broke or not all(each["sha256"] for each in results.data["inputs"]):
        return
    if not unchanged((str(path), inputs.digests[path]) for path in inputs.others):
        return
    outlines: dict[str, int] = {}
    markers = {
        id_: (m.view, m.x, m.y, outlines.setdefault(m.concrete, len(outlines)), m.bounds)
        for id_, m in results.markers.items()
    }
    content = [
        results.data,
        results.sheets,
        markers,
        list(outlines),
        results.drawings,
        results.names,
    ]
    cache.put(key, [orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY), *results.packs])
