"""Records stay as bytes until they are asked for, and the outputs are the same either way."""

import csv
import io
import re
import uuid
import zipfile

import pytest

import bimcheck
from bimcheck.report.exchange import _named_guid
from bimcheck.results.serialised import Serialiser, as_json
from bimcheck.results.tables import csv_lines
from bimcheck.support import blocks
from tests.helpers import STUD, load, write_toml


@pytest.fixture
def audit(tmp_path):
    """Audits three embedments, of which two fail and one of those is waived."""
    loads = {'A,"1"': 100, "=B": 200, "C": 0.1}
    embedments = [{"mark": mark, **STUD, "load": [load(N=n)]} for mark, n in loads.items()]
    path = write_toml(tmp_path / "some.embed.toml", embedment=embedments)
    waiver = {"match": {"mark": "=B"}, "reason": "Known, and accepted", "author": "Me"}
    config = write_toml(tmp_path / "project.toml", waiver=[waiver])
    return lambda **options: bimcheck.audit(path, config=config, remedies="none", **options)


def outputs(folder):
    """The content of each file, with the BCF archive unpacked and without its dates."""
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    with zipfile.ZipFile(io.BytesIO(files.pop("issues.bcf"))) as archive:
        for name in archive.namelist():
            files[name] = re.sub(b"<CreationDate>.*<", b"", archive.read(name))
    return files


def test_joined_bytes_are_what_whole_records_give(audit, tmp_path):
    audit(out=tmp_path / "old")
    results = audit(out=tmp_path / "joined", baseline=tmp_path / "old" / "results.json")
    assert not results.is_parsed
    assert any("waiver" in record for record in results.records)
    results.write(tmp_path / "parsed")
    assert outputs(tmp_path / "parsed") == outputs(tmp_path / "joined")


def test_the_cache_gives_the_same_files(audit, tmp_path):
    for name in ("cold", "cached"):
        audit(out=tmp_path / name, cache=tmp_path / "cache")
    assert outputs(tmp_path / "cached") == outputs(tmp_path / "cold")


def test_a_callers_change_reaches_the_counts_and_the_files(audit, tmp_path):
    results = audit()
    results.records[0].update(mark="Renamed", status="incomplete")
    results.write(tmp_path / "out")
    assert results.counts["incomplete"] == 1
    files = outputs(tmp_path / "out")
    for name in ("results.json", "embedments.csv", "checks.csv", "junit.xml"):
        assert b"Renamed" in files[name]


def test_a_change_to_one_record_reaches_no_like_record(audit):
    changed, other, _ = audit().records
    before = as_json(other)
    for inputs in (changed["inputs"], changed["anchors"][0]["inputs"]):
        inputs.clear()
    for check in changed["checks"]:
        check["values"].clear()
        check["note"] = "changed"
    assert as_json(other) == before == as_json(audit().records[1])


def test_cells_are_quoted_as_the_csv_module_does():
    rows = [["a,b", 'say "x"', "two\nlines", "x\ry", " pad ", "", None, True, 1, 0, False, "é"]]
    expected = io.StringIO()
    csv.writer(expected).writerows(rows)
    assert csv_lines(rows) == expected.getvalue().encode()


def test_a_text_with_the_byte_that_marks_a_gap_stays_whole(audit):
    results = audit()
    record = {**results.whole(results.summaries[0]), "mark": "A\0B"}
    _, stored = Serialiser("kip").serialise(record, b"")
    assert stored.open_json() + b"}" == as_json(record)


@pytest.mark.parametrize("name", ["A@0_0_0", "é", ""])
def test_guids_are_those_of_the_uuid_module(name):
    for namespace in (uuid.uuid5(uuid.NAMESPACE_URL, str(seed)) for seed in range(20)):
        assert _named_guid(str(namespace), name) == str(uuid.uuid5(namespace, name))


def test_blocks_hold_every_byte_in_order(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 3)
    assert list(blocks.in_blocks([b"a", b"", b"bcd", b"efg", b"h"])) == [b"abcd", b"efg", b"h"]
