"""The files for other programs, read back with readers that are not ours."""

import csv
import math
from html.parser import HTMLParser
from xml.etree import ElementTree

import ifcopenshell
import numpy as np
import pytest
from bcf.v2.bcfxml import BcfXml

from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import at, audit_models, block, design

# By mark: the place in inches, and the outward normal.
PLACES = {
    "floor": ((100, 50, 0), (0, 0, 1)),
    "soffit": ((-100, 20, -18), (0, 0, -1)),
    "side": ((200, 0, -9), (1, 0, 0)),
}
MARKS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "</script><u>x</u>", "]]><!-- &amp; \"'", "a,b;é→"]


def model(hef=2):
    """Studs this short are not ductile; `fine` is deep enough."""
    b = Builder()
    block(b)
    for mark, (place, normal) in PLACES.items():
        embed(b, mark, design(hef=hef), at(*place, normal=normal))
    embed(b, "fine", design(hef=8), at(0, -100))
    return b


def topics(folder):
    """By title: the topic and its viewpoint."""
    with BcfXml.load(folder / "issues.bcf") as bcf:
        assert bcf.version.version_id == "2.1"
        return {
            each.topic.title: (each.topic, next(iter(each.viewpoints.values())).visualization_info)
            for each in bcf.topics.values()
        }


def xyz(value):
    return np.array([value.x, value.y, value.z])


@pytest.mark.parametrize("units", ["us", "si"])
def test_a_topic_selects_and_looks_at_each_flagged_embedment(tmp_path, units):
    b = model()
    audit_models(b, out=tmp_path, units=units)
    found, ifc = topics(tmp_path), ifcopenshell.open(b.write(tmp_path / "model.ifc"))
    assert set(found) == {f"{mark}: non-ductile" for mark in PLACES}
    for mark, (place, normal) in PLACES.items():
        topic, view = found[f"{mark}: non-ductile"]
        assert "Not ductile" in topic.description
        (assembly,) = (each for each in ifc.by_type("IfcElementAssembly") if each.Tag == mark)
        parts = {part.GlobalId for part in assembly.IsDecomposedBy[0].RelatedObjects}
        selected = {component.ifc_guid for component in view.components.selection.component}
        assert parts <= selected <= {*parts, assembly.GlobalId}
        camera = view.perspective_camera
        sight = np.array(place) * 0.0254 - xyz(camera.camera_view_point)
        ahead, up = xyz(camera.camera_direction), xyz(camera.camera_up_vector)
        assert 0.5 < math.hypot(*sight) < 3
        assert sight / math.hypot(*sight) == pytest.approx(ahead, abs=1e-4)
        assert ahead @ normal < -0.7
        assert (ahead @ up, up @ up) == pytest.approx((0, 1), abs=1e-4)
        assert up[2] > 0, "the picture is upside down"


def test_topics_keep_their_guids(tmp_path):
    def guids(hef):
        audit_models(model(hef), out=tmp_path)
        return {title: (topic.guid, view.guid) for title, (topic, view) in topics(tmp_path).items()}

    first = guids(2)
    assert len({guid for pair in first.values() for guid in pair}) == 2 * len(PLACES)
    assert guids(2.5) == first


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    """Reports in which marks, the host and a load case all look like code."""
    folder, b = tmp_path_factory.mktemp("odd"), Builder()
    block(b, name="=<u>host</u>")
    for i, mark in enumerate(MARKS):
        embed(b, mark, design(hef=2), at(5 * i))
    audit_models(b, out=folder, table="embedment,case,N (kip)\n=1+1,=<u>case</u>,50\n")
    return folder


def test_marks_stay_text_in_bcf_and_junit(odd):
    assert {title.rpartition(": ")[0] for title in topics(odd)} == set(MARKS)
    cases = list(ElementTree.parse(odd / "junit.xml").iter("testcase"))
    assert sorted(case.get("classname") for case in cases) == sorted(MARKS)
    assert all([child.tag for child in case] == ["failure"] for case in cases)


def test_marks_stay_text_in_html_and_svg(odd):
    tags, texts = [], set()

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append(tag)

        def handle_data(self, data):
            texts.add((tags[-1] if tags else "", data.strip()))

    Reader().feed((odd / "report.html").read_text(encoding="utf-8"))
    assert "u" not in tags
    assert tags.count("script") == 1
    assert texts >= {(tag, mark) for mark in MARKS for tag in ("a", "h2", "text")}


@pytest.mark.parametrize("name", ["embedments.csv", "checks.csv"])
def test_csv_holds_no_live_formula(odd, name):
    assert (odd / name).read_bytes().startswith(b"\xef\xbb\xbf")
    with (odd / name).open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["mark"].removeprefix("'") for row in rows} == set(MARKS)
    assert {"hef (in)", "design (kip)"} & set(rows[0])
    for cell in (cell for row in rows for cell in row.values()):
        if cell.lstrip().startswith(("=", "+", "-", "@")):
            assert math.isfinite(float(cell))
