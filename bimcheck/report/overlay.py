"""The overlay, `results.ifc`: a marker and keep-out zones for each embedment of the 3D models.

An adapter knows the format. The workers make each embedment's entry, and the parent joins them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from bimcheck.assessment.assessment import Assessment
from bimcheck.codes.editions import find_edition
from bimcheck.findings import Status
from bimcheck.reading.overlay import OverlayFormat, OverlayWriter, PlacedResult, Shape
from bimcheck.reading.registry import OverlayBase, is_overlay, load_adapter, load_adapters
from bimcheck.report import overlay_shapes
from bimcheck.report.overlay_shapes import frame_size
from bimcheck.results.audit_results import AuditResults
from bimcheck.results.records import EmbedmentRecord
from bimcheck.results.serialised import NO_ENTRY, OverlayEntry
from bimcheck.results.summary import check_title, reason, remedy_texts
from bimcheck.support.surrogates import writable

# The second serves where a file of the user's has the first name.
_STEMS = ("results", "results.bimcheck")
# As many as the sheet shows of a ratio that barely fails.
_RATIO_DECIMALS = 4
# Each takes a few kilobytes.
_KEPT_SHAPES = 1024


def _format(base: OverlayBase) -> OverlayFormat:
    overlay = load_adapter(base.adapter).overlay
    assert overlay
    return overlay


@lru_cache(maxsize=1)
def _writing(
    base: OverlayBase,
) -> tuple[OverlayWriter, Callable[[Shape], bytes], Callable[[Status, int, int], bytes]]:
    """A writer, and its shapes and markers, which a worker keeps from one job to the next."""
    writer = _format(base).writer(base.text)

    def marker(status: Status, half_x: int, half_y: int) -> bytes:
        return writer.shape(overlay_shapes.marker(status, half_x, half_y))

    return writer, lru_cache(_KEPT_SHAPES)(writer.shape), lru_cache(_KEPT_SHAPES)(marker)


class EntryMaker:
    """Makes the entries of embedments. `length_size` turns a record's lengths into mm."""

    def __init__(self, base: OverlayBase, code: str, length_size: float) -> None:
        self._writer, self._shape, self._marker = _writing(base)
        self._code = find_edition(code).title
        self._length_size = length_size

    def entries(
        self, assessments: Sequence[Assessment], records: Sequence[EmbedmentRecord]
    ) -> list[OverlayEntry]:
        """An entry for each embedment, which is empty unless it is from a 3D model."""
        zones = [
            overlay_shapes.zones(assessment) if record["source"] == "model" else None
            for assessment, record in zip(assessments, records, strict=True)
        ]
        written = [None if each is None else list(map(self._shape, each)) for each in zones]
        return [
            NO_ENTRY if each is None else self.with_zones(record, each)
            for record, each in zip(records, written, strict=True)
        ]

    def with_zones(self, record: EmbedmentRecord, zones: Iterable[bytes]) -> OverlayEntry:
        """The entry for a record whose zones have been written."""
        size = self._length_size
        axes = record["axes"]
        x0, y0, z0 = axes["origin"]
        xx, xy, xz = axes["x"]
        yx, yy, yz = axes["y"]
        zx, zy, zz = axes["z"]
        half_x = half_y = 0.0
        for anchor in record["anchors"]:
            x, y, z = anchor["position"]
            x, y, z = x - x0, y - y0, z - z0
            half_x = max(half_x, abs(x * xx + y * xy + z * xz))
            half_y = max(half_y, abs(x * yx + y * yy + z * yz))
        status = record["status"]
        shapes = (
            self._marker(status, frame_size(half_x * size), frame_size(half_y * size)),
            *zones,
        )
        result = PlacedResult(
            id=record["id"],
            mark=record["mark"],
            status=status,
            origin=(x0 * size, y0 * size, z0 * size),
            x_axis=(xx, xy, xz),
            normal=(zx, zy, zz),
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
