"""Records as the bytes that the output files hold, made by the worker that checked them.

A record's summary goes with its bytes. The fields that are known only when all the results are
together are added to the summary, and they come last both in the JSON and in `embedments.csv`.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple, cast

import orjson

from bimcheck.results import tables
from bimcheck.results.records import (
    NO_REMEDY,
    EmbedmentRecord,
    InputRecords,
    OutlineRecord,
    SummaryRecord,
)
from bimcheck.results.summary import model_position, reason
from bimcheck.support.surrogates import writable

# In the order in which they are added.
_LATE_FIELDS = ("has_loads", "change", "change_cause", "first_id", "waiver")
# Stands for some inputs in a record's JSON. No JSON holds this byte, as a text has it escaped.
_GAP = b"\0"
_GAP_FRAGMENT = orjson.Fragment(_GAP)


class OverlayEntry(NamedTuple):
    """An embedment's part of `results.ifc`, and the shapes that it shares with others."""

    text: bytes
    shapes: tuple[bytes, ...]


NO_ENTRY = OverlayEntry(b"", ())


class RecordBytes(NamedTuple):
    """What one record puts in the output files, without its late fields."""

    # It lacks its closing brace, and has a gap for each of `inputs`.
    json: bytes
    # The cells of its row in `embedments.csv`, and its whole lines of `checks.csv`.
    row: bytes
    check_lines: bytes
    # Its viewpoint in `issues.bcf`, if it is flagged.
    viewpoint: bytes
    # The JSON of each anchor's inputs and then of its own. They are half of a record's bytes, so
    # like records share them.
    inputs: tuple[bytes, ...]
    # The two parts of its `OverlayEntry`, if it is from a 3D model.
    overlay: bytes = b""
    overlay_shapes: tuple[bytes, ...] = ()

    def open_json(self) -> bytes:
        """Its JSON with the gaps filled, but still without the closing brace."""
        pieces = [b""] * (2 * len(self.inputs) + 1)
        # The gaps come early, so the count spares a search of the rest.
        pieces[::2] = self.json.split(_GAP, len(self.inputs))
        pieces[1::2] = self.inputs
        return b"".join(pieces)

    def source_and_elements(self) -> tuple[str, list[str]]:
        """Those two fields, read without the rest. In a text, their quotes would be escaped."""
        start = self.json.index(b'"source":')
        fields = orjson.loads(b"{" + self.json[start : self.json.index(b',"axes":', start)] + b"}")
        return fields["source"], fields["elements"]

    def anchor_inputs(self) -> list[InputRecords]:
        """The inputs of its anchors, those of like anchors once. They must not be changed."""
        return [_parsed_inputs(text) for text in dict.fromkeys(self.inputs[:-1])]


@lru_cache(maxsize=1024)
def _parsed_inputs(text: bytes) -> InputRecords:
    return cast(InputRecords, orjson.loads(text))


def as_json(value: object) -> bytes:
    """Anything that the results hold, as JSON."""
    return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)


class Serialiser:
    """Serialises the records of one job. Inputs that are one object are serialised once."""

    def __init__(self, force_unit: str) -> None:
        self._check_lines = tables.CheckLines(force_unit)
        # By the id() of the inputs, which are kept too so that no other object can take that id.
        self._inputs: dict[int, tuple[InputRecords, bytes]] = {}

    def serialise(
        self, record: EmbedmentRecord, viewpoint: bytes, overlay: OverlayEntry = NO_ENTRY
    ) -> tuple[SummaryRecord, RecordBytes]:
        """The summary and the bytes of a record that has no late fields."""
        try:
            json, inputs = self._json(record)
        except orjson.JSONEncodeError:
            # The name of a file may not be UTF-8.
            record = writable(record)
            json, inputs = self._json(record)
        summary = _summary(record)
        return summary, RecordBytes(
            json=json[:-1],
            row=tables.csv_cells(tables.checked_cells(record, summary["reason"])).encode(),
            check_lines=self._check_lines.of(record),
            viewpoint=viewpoint,
            inputs=inputs,
            overlay=overlay.text,
            overlay_shapes=overlay.shapes,
        )

    def _json(self, record: EmbedmentRecord) -> tuple[bytes, tuple[bytes, ...]]:
        """A record's JSON with gaps, and what fills them. Its anchors come before its inputs."""
        anchors = [{**anchor, "inputs": _GAP_FRAGMENT} for anchor in record["anchors"]]
        inputs = [anchor["inputs"] for anchor in record["anchors"]] + [record["inputs"]]
        json = as_json({**record, "anchors": anchors, "inputs": _GAP_FRAGMENT})
        return json, tuple(map(self._inputs_json, inputs))

    def _inputs_json(self, inputs: InputRecords) -> bytes:
        known = self._inputs.get(id(inputs))
        if known is None:
            known = self._inputs[id(inputs)] = (inputs, as_json(inputs))
        return known[1]


def _summary(record: EmbedmentRecord) -> SummaryRecord:
    return {
        "id": record["id"],
        "mark": record["mark"],
        "status": record["status"],
        "ratio": record["ratio"],
        "governing": record["governing"],
        "file": record["file"],
        "storey": record["storey"],
        "grid": record["grid"],
        "findings": [
            finding
            for finding in record["findings"]
            if finding["status"] != "pass" or finding["code"] == NO_REMEDY
        ],
        "remedies": record["remedies"],
        "reason": reason(record),
        "position": model_position(record),
    }


def _late_fields(summary: Mapping[str, object]) -> dict[str, object]:
    return {name: summary[name] for name in _LATE_FIELDS if name in summary}


def parse(summary: SummaryRecord, stored: RecordBytes) -> EmbedmentRecord:
    """The whole record, with the late fields of its summary."""
    record = orjson.loads(stored.open_json() + b"}")
    record.update(_late_fields(summary))
    return cast(EmbedmentRecord, record)


def results_json(outline: OutlineRecord, stored: Mapping[str, RecordBytes]) -> Iterator[bytes]:
    """The content of `results.json` in pieces. `stored` is by id."""
    separator = b"{"
    for name, value in outline.items():
        yield separator + as_json(name) + b":"
        if name == "embedments":
            yield from _records_json(outline["embedments"], stored)
        else:
            yield as_json(value)
        separator = b","
    yield b"}\n"


def _records_json(
    summaries: Iterable[SummaryRecord], stored: Mapping[str, RecordBytes]
) -> Iterator[bytes]:
    yield b"["
    separator = b""
    for summary in summaries:
        # There is always `has_loads`. The opening brace gives way to a comma.
        late = as_json(_late_fields(summary))[1:]
        yield separator
        yield stored[summary["id"]].open_json()
        yield b"," + late
        separator = b","
    yield b"]"


def embedments_csv(outline: OutlineRecord, stored: Mapping[str, RecordBytes]) -> Iterator[bytes]:
    """The content of `embedments.csv` in pieces."""
    yield tables.csv_heading(tables.embedment_titles(outline["units"]))
    for summary in outline["embedments"]:
        yield stored[summary["id"]].row + tables.row_ending(*tables.late_cells(summary))


def checks_csv(outline: OutlineRecord, stored: Mapping[str, RecordBytes]) -> Iterator[bytes]:
    """The content of `checks.csv` in pieces."""
    yield tables.csv_heading(tables.check_titles(outline["units"]))
    for summary in outline["embedments"]:
        yield stored[summary["id"]].check_lines
