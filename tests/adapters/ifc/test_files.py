"""The ordinary spellings of an IFC file, and damaged ones."""

import re
import zipfile

import pytest
from bimcheck_adapters.ifc.source import open_model

import bimcheck
from sample_models.builder import Builder
from tests.adapters.ifc.helpers import concrete, plates
from tests.helpers import by_mark, near, same_figures

MARK = 'Ø1½" Öl'


@pytest.fixture
def text(tmp_path):
    """The text of a sound model, which is also written to `clean.ifc`."""
    return plates(concrete(Builder()), MARK).write(tmp_path / "clean.ifc").read_text()


def raw(text):
    """The text with STEP's escapes replaced by the characters themselves."""
    return re.sub(
        r"\\X2\\(\w+)\\X0\\", lambda found: bytes.fromhex(found[1]).decode("utf-16-be"), text
    )


SPELLINGS = {
    "bom.ifc": lambda text: text.encode("utf-8-sig"),
    "utf16.ifc": lambda text: raw(text).encode("utf-16"),
    "utf8.ifc": lambda text: raw(text).encode(),
    "latin1.ifc": lambda text: raw(text).encode("latin-1"),
    "WINDOWS.IFC": lambda text: text.replace("\n", "\r\n").encode(),
    "backslash.ifc": lambda text: text.replace("'Plant'", r"'C:\plant\1'").encode(),
    "words.ifc": lambda text: text.replace("'Plant'", "'Plant (nan, inf, 1.#INF)'").encode(),
}


@pytest.mark.parametrize("name", [*SPELLINGS, "packed.ifczip"])
def test_ordinary_spellings_give_the_clean_result(tmp_path, text, name):
    if name in SPELLINGS:
        (tmp_path / name).write_bytes(SPELLINGS[name](text))
    else:
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("__MACOSX/._model.ifc", "junk")
            archive.writestr("model.ifc", text)
    same_figures(*(by_mark(bimcheck.audit(tmp_path / each))[MARK] for each in ("clean.ifc", name)))


@pytest.mark.parametrize("schema", ["IFC4X3", "IFC4X3_ADD1"])
def test_ifc4x3_is_read_under_each_of_its_names(tmp_path, schema):
    path = plates(concrete(Builder("IFC4X3_ADD2"))).write(tmp_path / "model.ifc")
    path.write_text(path.read_text().replace("IFC4X3_ADD2", schema))
    assert bimcheck.audit(path).records[0]["geometry"]["edge_min"] == near(5)


def without(pattern):
    """A function that deletes the first entity that matches the pattern."""
    return lambda text: re.sub(rf"#\d+={pattern}.*\n", "", text, count=1)


def circular_map(text):
    """The text with a mapped item made to contain itself."""
    item, source = re.search(r"(#\d+)=IFCMAPPEDITEM\((#\d+)", text).groups()
    shape = re.search(rf"{source}=IFCREPRESENTATIONMAP\(#\d+,(#\d+)", text)[1]
    return re.sub(rf"({shape}=IFCSHAPEREPRESENTATION.*,)\(.*?\)\);", rf"\1({item}));", text)


DAMAGE = {
    "cut short": (lambda text: text[: len(text) * 9 // 10], "cut short"),
    "no unit": (without(r"IFCSIUNIT\(\*,.LENGTHUNIT"), "missing"),
    "NaN": (lambda text: text.replace("((0.,0.,0.))", "((NaN,0.,0.))"), "NaN"),
    "overflow": (lambda text: text.replace("((0.,0.,0.))", "((1.E999,0.,0.))"), "infinite"),
    "circular placement": (
        lambda text: re.sub(r"(#\d+)=IFCLOCALPLACEMENT\(\$", r"\1=IFCLOCALPLACEMENT(\1", text),
        "circular",
    ),
    "circular map": (circular_map, "circular"),
    "deep lists": (lambda text: text.replace("((0.,0.,0.))", "(" * 99999 + ")" * 99999), "nested"),
    "other schema": (lambda text: text.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "not supported"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_refused_and_the_other_files_are_audited(tmp_path, text, damage):
    spoil, says = DAMAGE[damage]
    (tmp_path / "bad.ifc").write_text(spoil(text))
    results = bimcheck.audit(tmp_path)
    (error,) = results.errors
    assert (results.exit_code, "bad.ifc" in error, says in error, len(results.records)) == (
        2,
        True,
        True,
        1,
    )


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_a_size_in_cp1252_is_not_taken_for_utf8(tmp_path, text, encoding):
    (tmp_path / "size.ifc").write_bytes(raw(text).replace(MARK, "Ø¾-B").encode(encoding))
    assert list(by_mark(bimcheck.audit(tmp_path / "size.ifc"))) == ["Ø¾-B"]


@pytest.mark.parametrize("missing", ["IFCLOCALPLACEMENT", "IFCOPENINGELEMENT"])
def test_damage_to_one_element_is_an_open_item(tmp_path, text, missing):
    (tmp_path / "bad.ifc").write_text(without(missing)(text))
    results = bimcheck.audit(tmp_path / "bad.ifc")
    assert (len(results.errors), len(results.open_items)) == (0, 1)


def test_an_archive_of_two_models_or_of_a_huge_one_is_refused(tmp_path, text):
    with zipfile.ZipFile(tmp_path / "two.ifczip", "w") as archive:
        for name in ("a.ifc", "b.ifc"):
            archive.writestr(name, text)
    with zipfile.ZipFile(tmp_path / "huge.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ifc", bytes(120 * 2**20))
    huge, two = bimcheck.audit(tmp_path).errors
    assert ("beyond the limit" in huge, "a.ifc, b.ifc" in two) == (True, True)


def test_a_parser_error_is_quoted_without_its_code_and_its_time(text, tmp_path):
    path = tmp_path / "enumeration.ifc"
    path.write_text(
        text.replace("ENDSEC;\nEND-ISO", "#99999=IFCSIUNIT(*,.FOO.,$,.METRE.);\nENDSEC;\nEND-ISO")
    )
    (warning,) = open_model(path).warnings
    assert "The first: An enumeration literal 'FOO'" in warning
