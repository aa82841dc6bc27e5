"""Federation, the ordinary spellings of an IFC file, and damaged ones."""

import re
import zipfile

import numpy as np
import pytest

import bimcheck
from bimcheck.reading import isolation
from sample_models.builder import Builder, frame
from sample_models.embeds import embed
from tests.helpers import (
    PLANT,
    at,
    audit_models,
    block,
    box,
    by_mark,
    design,
    near,
    only,
    run,
    same_figures,
    slab,
)

MARK = 'Ø1½" Öl'


def concrete(b, opening=True):
    host = block(b)
    if opening:
        b.opening(host, box(b, (8, 40), (-30, 30), (-20, 1)))
    return b


def plates(b, mark="E"):
    embed(b, mark, design(2, 2))
    return b


def test_anchors_in_one_file_and_concrete_in_another():
    whole = only(plates(concrete(Builder())))
    same_figures(
        whole,
        only(plates(Builder("IFC2X3", "in", seed="steel")), concrete(Builder("IFC4X3_ADD2", "m"))),
    )


@pytest.mark.parametrize(
    "second", ["another conversion", "on the map", "the same local coordinates"]
)
def test_map_conversions(second):
    first = (500_000.0, 4_000_000.0, 100.0, 30.0)
    to_map = frame(np.array(first[:3]) * 1000, turn=first[3])
    other = (500_120.0, 3_999_950.0, 90.0, -75.0)
    world, conversion = {
        "another conversion": (
            np.linalg.inv(frame(np.array(other[:3]) * 1000, turn=other[3])) @ to_map,
            other,
        ),
        "on the map": (to_map, None),
        "the same local coordinates": (None, None),
    }[second]
    result = only(
        plates(Builder(unit="ft", seed="steel", map_conversion=first)),
        concrete(Builder(unit="m", world=world, map_conversion=conversion)),
    )
    assert (result["geometry"]["edge_min"], result["anchors"][0]["position"]) == (
        near(5),
        pytest.approx([-3, -3, 0], abs=1e-3),
    )


def test_files_that_do_not_line_up_are_reported():
    results = audit_models(
        plates(Builder(seed="steel")), concrete(Builder(world=frame((900_000, 0, 0))))
    )
    assert results.records[0]["status"] == "incomplete"
    assert "model0.ifc does not line up" in results.data["warnings"][0]


@pytest.mark.parametrize("seed", ["model", "exported again"])
def test_an_element_delivered_twice_counts_once(seed):
    once = only(plates(concrete(Builder())))
    same_figures(once, only(plates(concrete(Builder())), plates(concrete(Builder(seed=seed)))))


def test_an_old_copy_does_not_fill_a_new_opening():
    result = only(plates(concrete(Builder(), opening=False)), concrete(Builder()))
    assert (result["geometry"]["edge_min"], "two-versions" in result.codes) == (near(5), True)


@pytest.fixture
def text(tmp_path):
    return plates(concrete(Builder()), MARK).write(tmp_path / "clean.ifc").read_text()


def raw(text):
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
def test_every_name_of_ifc4x3(tmp_path, schema):
    path = plates(concrete(Builder("IFC4X3_ADD2"))).write(tmp_path / "model.ifc")
    path.write_text(path.read_text().replace("IFC4X3_ADD2", schema))
    assert bimcheck.audit(path).records[0]["geometry"]["edge_min"] == near(5)


def without(pattern):
    return lambda text: re.sub(rf"#\d+={pattern}.*\n", "", text, count=1)


def circular_map(text):
    item, source = re.search(r"(#\d+)=IFCMAPPEDITEM\((#\d+)", text).groups()
    shape = re.search(rf"{source}=IFCREPRESENTATIONMAP\(#\d+,(#\d+)", text)[1]
    return re.sub(rf"({shape}=IFCSHAPEREPRESENTATION.*,)\(.*?\)\);", rf"\1({item}));", text)


DAMAGE = {
    "cut short": (lambda text: text[: len(text) * 9 // 10], "cut short"),
    "no unit": (without(r"IFCSIUNIT\(\*,.LENGTHUNIT"), "missing"),
    "no placement": (without("IFCLOCALPLACEMENT"), "missing"),
    "no opening": (without("IFCOPENINGELEMENT"), "missing"),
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


def test_archives_that_are_refused(tmp_path, text):
    with zipfile.ZipFile(tmp_path / "two.ifczip", "w") as archive:
        for name in ("a.ifc", "b.ifc"):
            archive.writestr(name, text)
    with zipfile.ZipFile(tmp_path / "huge.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ifc", bytes(120 * 2**20))
    huge, two = bimcheck.audit(tmp_path).errors
    assert ("beyond the limit" in huge, "a.ifc, b.ifc" in two) == (True, True)


@pytest.mark.real
@pytest.mark.parametrize(
    ("action", "says"), [("os.abort()", "crashed"), ("ctypes.PyDLL(None).sleep(60)", "hung")]
)
def test_a_crash_or_a_hang_in_the_kernel(tmp_path, text, monkeypatch, action, says):
    """The child finds a stand-in for ifcopenshell that does what a damaged file can make it do."""
    (tmp_path / "kernel").mkdir()
    (tmp_path / "kernel" / "ifcopenshell.py").write_text(f"import ctypes, os\n{action}\n")
    monkeypatch.syspath_prepend(tmp_path / "kernel")
    monkeypatch.setattr(isolation, "STALL_SECONDS", 3.0)
    (error,) = bimcheck.audit(tmp_path / "clean.ifc").errors
    assert "clean.ifc" in error and says in error


@pytest.mark.parametrize("broken", ["opening", "concrete"])
def test_concrete_that_fails_makes_only_the_embedments_near_it_incomplete(broken):
    b = slab(x=(600, 900))
    host, flat = block(b), b.prism([(100, 0), (200, 0), (300, 0)], -500, 10)
    if broken == "opening":
        b.opening(host, flat)
    else:
        b.element("IfcSlab", "Infill", [flat], material="Concrete")
    embed(b, "near", design())
    embed(b, "far", design(), at(750))
    found = by_mark(audit_models(b))
    assert (found["near"]["status"], found["far"]["status"]) == ("incomplete", "unloaded")


def test_concrete_with_a_face_missing_is_not_trusted():
    b = Builder()
    b.element(
        "IfcSlab",
        "Slab",
        [b.turned([(4000, -400), (4000, 0)], closed=False)],
        frame((0, 0, -400), (0, 0, -1)),
        "Concrete C30/37",
    )
    assert only(plates(b))["status"] == "incomplete"


def test_inspect_shows_what_was_taken_for_what():
    done = run("inspect", PLANT)
    assert done.returncode == 0
    for text in (
        "30 embedments",
        "Concrete 4000 psi",
        "4 x headed-stud 0.5 in, hef 11.38 in",
        "Non-shrink grout",
    ):
        assert text in done.stdout


def test_init_writes_files_that_work_and_overwrites_nothing(tmp_path):
    plates(slab(material='Concrete "mix"\n[7]'), "=EP-1").write(tmp_path / "model.ifc")
    assert run("init", tmp_path).returncode == 0
    project, table = tmp_path / "bimcheck.toml", tmp_path / "loads.csv"
    assert bimcheck.audit(tmp_path).records[0]["status"] == "incomplete"
    project.write_text(
        re.sub(r"# (\[\[override|match|fc)", r"\1", project.read_text(encoding="utf-8")),
        encoding="utf-8",
    )
    assert bimcheck.audit(tmp_path).records[0]["ratio"] is None
    table.write_text(table.read_text(encoding="utf-8-sig").replace("LC1,", "LC1,2"))
    before = project.read_bytes(), table.read_bytes()
    assert bimcheck.audit(tmp_path).records[0]["status"] == "pass"
    assert "already exists" in run("init", tmp_path).stdout
    assert (project.read_bytes(), table.read_bytes()) == before
