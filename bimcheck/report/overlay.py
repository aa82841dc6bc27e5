"""The overlay, `results.ifc`: a marker and keep-out zones for each embedment of the 3D models.

An adapter knows the format. The workers make each embedment's entry, and the parent joins them.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from bimcheck.assessment.assessor import Assessment
from bimcheck.codes.editions import find_edition
from bimcheck.detect.axes import Frame
from bimcheck.model import Vector
from bimcheck.reading.overlay import OverlayFormat, PlacedResult
from bimcheck.reading.registry import OverlayBase, is_overlay, load_adapter, load_adapters
from bimcheck.report import overlay_shapes
from bimcheck.results.audit_results import AuditResults
from bimcheck.results.records import EmbedmentRecord
from bimcheck.results.serialised import NO_ENTRY, OverlayEntry
from bimcheck.results.summary import check_title, reason, remedy_texts
from bimcheck.support.surrogates import writable

# The second serves where a file of the user's has the first name.
_STEMS = ("results", "results.bimcheck")
# As many as the sheet shows of a ratio that barely fails.
_RATIO_DECIMALS = 4


def _format(base: OverlayBase) -> OverlayFormat:
    overlay = load_adapter(base.adapter).overlay
    assert overlay
    return overlay


class EntryMaker:
    """Makes the entries of embedments. `length_size` turns a record's lengths into mm."""

    def __init__(self, base: OverlayBase, code: str, length_size: float) -> None:
        self._writer = _format(base).writer(base.text)
        self._shape = cache(self._writer.shape)
        self._code = find_edition(code).title
        self._length_size = length_size

    def entry(self, assessment: Assessment, record: EmbedmentRecord) -> OverlayEntry:
        """An embedment's entry, which is empty unless it is from a 3D model."""
        if record["source"] != "model":
            return NO_ENTRY
        return self.with_zones(record, map(self._shape, overlay_shapes.zones(assessment)))

    def with_zones(self, record: EmbedmentRecord, zones: Iterable[bytes]) -> OverlayEntry:
        """The entry for a record whose zones have been written."""
        size = self._length_size
        given = record["axes"]
        axes = Frame(*map(_vector, (given["origin"], given["x"], given["y"], given["z"])))
        places = [axes.place(_vector(anchor["position"])) for anchor in record["anchors"]]
        marker = overlay_shapes.marker(
            record["status"],
            overlay_shapes.frame_size([x * size for x, _ in places]),
            overlay_shapes.frame_size([y * size for _, y in places]),
        )
        shapes = (self._shape(marker), *zones)
        result = PlacedResult(
            id=writable(record["id"]),
            mark=writable(record["mark"]),
            status=record["status"],
            origin=_vector([value * size for value in axes.origin]),
            x_axis=axes.x_axis,
            normal=axes.normal,
            properties=self._properties(record),
        )
        return OverlayEntry(self._writer.entry(result, shapes), shapes)

    def _properties(self, record: EmbedmentRecord) -> list[tuple[str, str | float | bool | None]]:
        ratio = record["ratio"]
        governing = record["governing"]
        cases = (check["case"] for check in record["checks"] if check["id"] == governing)
        return [
            ("Status", record["status"]),
            ("Ratio", None if ratio is None else round(ratio, _RATIO_DECIMALS)),
            ("GoverningCheck", check_title(governing)),
            ("GoverningCase", next(cases, None)),
            ("Reason", reason(record)),
            ("DuctileInTension", record["ductile"]["tension"]),
            ("DuctileInShear", record["ductile"]["shear"]),
            ("Code", self._code),
            ("Id", record["id"]),
            ("Mark", record["mark"]),
            ("Grid", record["grid"]),
            ("Remedies", " | ".join(remedy_texts(record))),
            ("SourceElements", " ".join(record["elements"])),
        ]


def _vector(values: Sequence[float]) -> Vector:
    return (values[0], values[1], values[2])


def overlay_name(results: AuditResults, folder: Path) -> str | None:
    """The overlay's name in a folder; None if there is to be none.

    It never takes the name of another file, and adds a warning to the results if one is in the way.
    """
    if not results.overlay_base:
        return None
    usual, other = (folder / (stem + _format(results.overlay_base).suffix) for stem in _STEMS)
    if _is_free(usual):
        return usual.name
    name = other.name if _is_free(other) else None
    outcome = f"are in {name}" if name else "were not written: write the report somewhere else"
    warning = writable(
        f"{usual} is not as bimcheck wrote it, and was kept. The results for a model viewer "
        f"{outcome}."
    )
    if warning not in results.outline["warnings"]:
        results.outline["warnings"].append(warning)
    return name


def _is_free(path: Path) -> bool:
    return not path.exists() or is_overlay(path)


def earlier_overlays(folder: Path) -> list[Path]:
    """The overlays that an earlier report has left in its folder."""
    formats = filter(None, (adapter.overlay for adapter in load_adapters().by_name.values()))
    paths = {folder / (stem + each.suffix) for each in formats for stem in _STEMS}
    return list(filter(is_overlay, sorted(paths)))


def overlay_pieces(results: AuditResults) -> Iterable[bytes]:
    """The content of the overlay, for results that have an `overlay_base`."""
    base = results.overlay_base
    assert base
    return _format(base).writer(base.text).file(_entries(results, base))


def _entries(results: AuditResults, base: OverlayBase) -> Iterator[OverlayEntry]:
    maker = EntryMaker(base, results.outline["code"], results.length_size)
    for summary in results.summaries:
        stored = results.stored_records.get(summary["id"])
        shapes = stored.overlay_shapes if stored else ()
        if results.is_parsed:
            # The caller may have changed the record.
            record = results.whole(summary)
            if record["source"] == "model":
                yield maker.with_zones(record, shapes[1:])
        elif stored and stored.overlay:
            yield OverlayEntry(stored.overlay, shapes)
