"""Each figure is on a page, and its model measures what the text under it says. In inches."""

import re
from xml.etree import ElementTree

import pytest

from manual import DOCS
from manual.models import audit_cases
from tests.helpers import by_mark, near

FIGURES = pytest.importorskip("manual.figures").FIGURES


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    return by_mark(audit_cases(tmp_path_factory.mktemp("figures")))


def test_each_figure_is_saved_and_shown():
    pages = " ".join(path.read_text(encoding="utf-8") for path in DOCS.glob("*.md"))
    assert set(re.findall(r"\(figures/([\w-]+)\.svg\)", pages)) == set(FIGURES)
    for name, panels in FIGURES.items():
        texts = set(ElementTree.parse(DOCS / "figures" / f"{name}.svg").getroot().itertext())
        assert {panel.title for panel in panels} <= texts


@pytest.mark.parametrize(
    ("mark", "area"),
    [
        ("merged", 18 * 18),
        ("jointed", (9 + 5) * 18),
        ("corner", (9 + 6 + 5) * (9 + 6 + 4)),
        # What is hidden is a trapezium, 4 wide at the opening and 9 wide at the square's side.
        ("opening", 18 * 18 - 5 * (4 + 9) / 2),
        ("hole", 18 * 18 - 1.5 * 1.5),
        ("group", 24 * 24),
        ("triangle", 26 * 24 - 8 * 6),
        ("three-edges", 18 * 18),
    ],
)
def test_the_projected_areas_in_tension(cases, mark, area):
    assert cases[mark]["tension.breakout"]["A_Nc"] == near(area)


@pytest.mark.parametrize(
    ("mark", "area"),
    [("thinner", 48 * 10), ("front-row", (18 + 6) * 9), ("welded-rows", (36 + 6) * 18)],
)
def test_the_projected_areas_in_shear(cases, mark, area):
    assert cases[mark]["shear.breakout"]["A_Vc"] == near(area)


def test_neighbours_halve_their_overlaps(cases):
    assert cases["A"]["tension.breakout"]["r_kept"] == near(1 - 12 / 18 / 2)
    assert cases["C"]["shear.breakout"]["r_kept"] == near(1 - 18 / 30 / 2)


def test_grout_adds_nothing_to_the_depth(cases):
    assert cases["grouted"]["anchors"][0]["hef"] == near(6)
