"""Keeps a whole audit, for a night on which nothing has changed."""

import orjson

from bimcheck import reading
from bimcheck.inputs import Inputs
from bimcheck.jobs import INTERNAL_ERROR
from bimcheck.nightly.cache import UNREADABLE, Cache
from bimcheck.plugins import CHECKS, installed
from bimcheck.report.overview import Marker
from bimcheck.results import Results


def _key(inputs: Inputs, remedies: str) -> object | None:
    """None where a plugin may depend on something that is not known here."""
    digests = inputs.digests
    files = [
        reading.cache_key(path, digests[path], options)
        for path, options in inputs.read_options.items()
    ]
    if installed(CHECKS) or not all(files):
        return None
    return [
        "audit",
        files,
        inputs.options,
        [digests[path] for path in inputs.others],
        repr(inputs.terms.project),
        remedies,
    ]


def recall(cache: Cache, inputs: Inputs, remedies: str) -> Results | None:
    if not (cache.folder and (key := _key(inputs, remedies)) and (parts := cache.get(key))):
        return None
    try:
        results = _unpacked(parts)
        same = reading.unchanged((each["path"], each["sha256"]) for each in results.data["inputs"])
    except UNREADABLE:
        return None
    return results if same else None


def _unpacked(parts: list[bytes]) -> Results:
    data, sheets, markers, outlines, drawings, names = orjson.loads(parts[0])
    return Results(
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


def remember(cache: Cache, inputs: Inputs, remedies: str, results: Results) -> None:
    if not (cache.folder and (key := _key(inputs, remedies))) or results.errors:
        return
    broke = any(
        f["code"] == INTERNAL_ERROR for record in results.records for f in record["findings"]
    )
    if broke or not all(each["sha256"] for each in results.data["inputs"]):
        return
    if not reading.unchanged((str(path), inputs.digests[path]) for path in inputs.others):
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
