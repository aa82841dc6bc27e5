"""The standard library reads our ZIP archives back."""

import io
import time
import zipfile

import pytest

from bimcheck.report.archive import zipped


@pytest.mark.parametrize("count", [0, 3, 0xFFFE, 0x10000])
def test_an_archive_holds_any_number_of_files(count):
    members = {f"folder/{number}": b"%d" % number * (number % 3) for number in range(count)}
    with zipfile.ZipFile(io.BytesIO(zipped(members.items()))) as archive:
        assert archive.namelist() == list(members)
        for name in [*members][:3] + [*members][-3:]:
            assert archive.read(name) == members[name]


def test_a_file_has_the_time_of_writing(monkeypatch):
    moment = (2031, 12, 30, 23, 58, 46)
    monkeypatch.setattr(time, "localtime", lambda: time.struct_time((*moment, 0, 0, 0)))
    with zipfile.ZipFile(io.BytesIO(zipped([("a", b"1")]))) as archive:
        assert archive.getinfo("a").date_time == moment
