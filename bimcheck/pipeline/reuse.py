"""Keeps a whole audit in the cache, for a night on which nothing has changed."""

from functools import partial
from itertools import chain
from operator import attrgetter

import orjson

from bimcheck.pipeline.collect import set_title_block
from bimcheck.pipeline.inputs import Inputs
from bimcheck.pipeline.jobs import INTERNAL_ERROR
from bimcheck.reading.digests import unchanged
from bimcheck.reading.files import cache_key
from bimcheck.reading.registry import OverlayBase
from bimcheck.results.audit_results import AuditResults, SheetPlace
from bimcheck.results.marker import Marker
from bimcheck.results.serialised import RecordBytes, as_json
from bimcheck.runtime.cache import UNREADABLE, Cache
from bimcheck.runtime.entry_points import CHECKS, installed
from bimcheck.support.background import Background

# The fields of a record's bytes that are its own. Records share their inputs and their shapes.
_OWN_FIELDS = ("json", "row", "check_lines", "viewpoint", "overlay")
_OWN_PARTS = len(_OWN_FIELDS)
_own_parts = attrgetter(*_OWN_FIELDS)


def recall(cache: Cache, inputs: Inputs, remedies: str) -> AuditResults | None:
    """The results of an earlier audit of the very same inputs; None if the cache has none."""
    key = _key(cache, inputs, remedies)
    if key is None:
        return None
    parts = cache.get(key)
    if not parts:
        return None
    try:
        results = _unpack(parts)
        _renew_project_file(results, inputs)
        # Xrefs and schedules are known only after reading, so the key cannot hold them.
        if unchanged((file["path"], file["sha256"]) for file in results.outline["inputs"]):
            return results
    except UNREADABLE:
        pass
    return None


def _renew_project_file(results: AuditResults, inputs: Inputs) -> None:
    """Updates what the key leaves out: the title block, and with it the project file's hash."""
    set_title_block(results.outline, inputs)
    if inputs.project_file is None:
        return
    for file in results.outline["inputs"]:
        if file["path"] == str(inputs.project_file):
            file["sha256"] = inputs.digests[inputs.project_file]


def remember(
    cache: Cache, inputs: Inputs, remedies: str, results: AuditResults, background: Background
) -> None:
    """Starts to cache the results as they stand, if the same inputs are sure to give them again."""
    key = _key(cache, inputs, remedies)
    if key is not None and _is_repeatable(inputs, results):
        background.start(partial(cache.put, key, _pack(results)))


def _key(cache: Cache, inputs: Inputs, remedies: str) -> list[object] | None:
    """All that the results depend on; None without a cache, or if a plugin may depend on more."""
    if not cache.folder or installed(CHECKS):
        return None
    # The results hold such names only in a readable form, by which no file can be found again.
    if inputs.has_undecodable_names:
        return None
    digests = inputs.digests
    file_keys = [
        cache_key(path, digests[path], options) for path, options in inputs.read_options.items()
    ]
    if not all(file_keys):
        return None
    # A value that is stated differs from the same value by default, in its origin.
    stated = inputs.criteria.project.model_dump(
        exclude={"report"}, exclude_unset=True, warnings=False
    )
    return [
        "audit",
        file_keys,
        inputs.options,
        [digests[path] for path in inputs.supporting_files if path != inputs.project_file],
        repr(stated),
        remedies,
    ]


def _is_repeatable(inputs: Inputs, results: AuditResults) -> bool:
    """Whether nothing went wrong, and no file was missing or saved during the audit."""
    if results.errors:
        return False
    for record in results.summaries:
        if any(finding["code"] == INTERNAL_ERROR for finding in record["findings"]):
            return False
    if not all(file["sha256"] for file in results.outline["inputs"]):
        return False
    return unchanged((str(path), inputs.digests[path]) for path in inputs.supporting_files)


def _pack(results: AuditResults) -> list[bytes]:
    """The parts of a cache entry: one of JSON, each record's bytes, and the packs of sheets."""
    # Many markers share one long outline, so each outline is stored once and given a number.
    outlines: dict[str, int] = {}
    markers = {}
    for id_, marker in results.markers.items():
        number = outlines.setdefault(marker.concrete, len(outlines))
        markers[id_] = (marker.view, marker.x, marker.y, number, marker.bounds)
    sheets = {id_: tuple(place) for id_, place in results.sheets.items()}
    records = [results.stored_records[summary["id"]] for summary in results.summaries]
    # So is each text of inputs, and each shape.
    texts: dict[bytes, int] = {}
    inputs = [[texts.setdefault(text, len(texts)) for text in each.inputs] for each in records]
    shapes = [
        [texts.setdefault(text, len(texts)) for text in each.overlay_shapes] for each in records
    ]
    content = [
        results.stored_outline,
        sheets,
        markers,
        list(outlines),
        results.drawings,
        results.names,
        results.item_warnings,
        results.grid_lines,
        results.overlay_base and tuple(results.overlay_base),
        shapes,
        inputs,
        [text.decode() for text in texts],
    ]
    own_bytes = chain.from_iterable(map(_own_parts, records))
    return [as_json(content), *own_bytes, *results.packs]


def _unpack(parts: list[bytes]) -> AuditResults:
    *content, base, shapes, inputs, texts = orjson.loads(parts[0])
    data, sheets, markers, outlines, drawings, names, item_warnings, grid_lines = content
    ids = [summary["id"] for summary in data["embedments"]]
    end = 1 + _OWN_PARTS * len(ids)
    texts = [text.encode() for text in texts]
    json, rows, check_lines, viewpoints, entries = (
        parts[first:end:_OWN_PARTS] for first in range(1, 1 + _OWN_PARTS)
    )
    inputs, shapes = (
        [tuple(map(texts.__getitem__, numbers)) for numbers in shared]
        for shared in (inputs, shapes)
    )
    records = map(RecordBytes, json, rows, check_lines, viewpoints, inputs, entries, shapes)
    return AuditResults(
        stored_outline=data,
        stored_records=dict(zip(ids, records, strict=True)),
        packs=parts[end:],
        sheets={id_: SheetPlace(*place) for id_, place in sheets.items()},
        markers={
            id_: Marker(view=view, x=x, y=y, concrete=outlines[number], bounds=tuple(bounds))
            for id_, (view, x, y, number, bounds) in markers.items()
        },
        drawings=drawings,
        names=names,
        item_warnings=item_warnings,
        grid_lines=grid_lines,
        overlay_base=OverlayBase(*base) if base else None,
    )
