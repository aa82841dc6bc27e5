"""The text that the parser is given."""

import zipfile

import pytest

from adapters.ifc import step_text
from adapters.ifc.step_text import read_step_text

HEADER = "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;\n"
FOOTER = "\nENDSEC;END-ISO-10303-21;"
PLAIN = f"{HEADER}#1=IFCMATERIAL('S355',$,$);{FOOTER}"


@pytest.mark.parametrize(
    ("content", "is_verbatim"),
    [
        (PLAIN.encode(), True),
        (PLAIN.replace("S355", r"D\X\FCbel").encode(), True),
        (PLAIN.replace("S355", r"C:\a").encode(), False),
        (PLAIN.replace("S355", "Dübel").encode("cp1252"), False),
        (PLAIN.replace("IFC4", "ifc4").encode(), False),
        (PLAIN.replace("'S355'", "NaN").encode(), False),
        (PLAIN.encode("utf-8-sig"), False),
        (PLAIN.encode("utf-16-le"), False),
    ],
)
def test_a_file_is_parsed_from_disk_only_if_nothing_was_mended(tmp_path, content, is_verbatim):
    (tmp_path / "a.ifc").write_bytes(content)
    assert read_step_text(tmp_path / "a.ifc").is_verbatim == is_verbatim


def test_an_archive_is_not_its_text(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ifczip", "w") as archive:
        archive.writestr("a.ifc", PLAIN)
    assert read_step_text(tmp_path / "a.ifczip") == (PLAIN, [], False)


@pytest.mark.parametrize("number", ["NaN", "-INF", "1.#IND", "1.E+999", "1.e309"])
@pytest.mark.parametrize("window", [1, 2, 5, 1000])
def test_a_non_finite_number_is_found_across_windows(tmp_path, monkeypatch, number, window):
    monkeypatch.setattr(step_text, "_SEARCH_WINDOW", window)
    (tmp_path / "a.ifc").write_text(f"{HEADER}#7=IFCCARTESIANPOINT((1.,{number},2.));{FOOTER}")
    text, non_finite, _ = read_step_text(tmp_path / "a.ifc")
    assert (non_finite, "((1.,0.,2.))" in text) == ([7], True)


@pytest.mark.parametrize(
    ("number", "expected"), [("1.E+299", []), ("1.E300", [7]), ("1.E-400", [])]
)
def test_a_number_counts_as_infinite_from_an_exponent_of_300(tmp_path, number, expected):
    (tmp_path / "a.ifc").write_text(f"{HEADER}#7=IFCCARTESIANPOINT((1.,2.,{number}));{FOOTER}")
    assert read_step_text(tmp_path / "a.ifc").non_finite == expected
