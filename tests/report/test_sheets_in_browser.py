"""The sheets and pictures that the page makes from data."""

import numpy as np
import pytest
from playwright.sync_api import expect

import bimcheck
from bimcheck.report import page as report_page
from bimcheck.report.figure_table import figure_table
from sample_models.embeds import embed
from tests.helpers import STUD, at, audit_models, design, edges, load, slab, write_toml
from tests.report.figure_cases import WRITERS, awkward_figures
from tests.report.typed_cases import CASES, FOUR, PRODUCTS

SHEETS = "[...document.querySelectorAll('article')].map((each) => each.outerHTML)"


def audit_typed(folder, cases):
    """The results of some typed-in embedments, given as in `CASES`."""
    embedments = [{"mark": mark, **keys, "load": loads} for mark, (keys, *loads) in cases.items()]
    write_toml(folder / "all.embed.toml", embedment=embedments)
    write_toml(folder / "bimcheck.toml", products=PRODUCTS)
    return bimcheck.audit(folder, remedies="none")


def box(page, picture, style):
    """The x, y, width and height in pixels of what a picture draws in a style."""
    shape = page.locator(f"[data-picture={picture}] .{style}:not(span)")
    return shape.evaluate(
        "(it) => { const b = it.getBBox(); return [b.x, b.y, b.width, b.height] }"
    )


def test_a_sheet_filled_in_the_browser_equals_one_filled_in_python(show, tmp_path, monkeypatch):
    results = audit_typed(tmp_path, {**CASES, "<?0>$&<u>'\"": CASES["studs"]})
    in_python = show(results).evaluate(SHEETS)
    assert all('aria-label="Section"' in sheet for sheet in in_python)
    assert not any("NaN" in sheet or "undefined" in sheet for sheet in in_python)
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", 0)
    page = show(results)
    page.click("#open-all")
    expect(page.locator("article")).to_have_count(len(CASES) + 1, timeout=60_000)
    assert page.evaluate(SHEETS) == in_python


def test_the_page_reads_every_figure_as_python_writes_it(show, tmp_path):
    page = show(audit_typed(tmp_path, {"A": CASES["studs"]}))
    values = awkward_figures()
    for style, write in WRITERS.items():
        table = figure_table(np.array(values), style * len(values))
        pack = {"codes": table.codes.tolist(), "written": table.texts}
        texts = page.evaluate("(pack) => pack.codes.map((_, at) => figureText(pack, at))", pack)
        assert texts == list(map(write, values))


def test_the_pictures_are_to_scale(show, tmp_path):
    keys = {**STUD, **FOUR, "hef": "6 in", "thickness": "15 in", "edges": edges(right=5)}
    results = audit_typed(tmp_path, {"A": (keys, load(N=4, Vx=2))})
    page = show(results)
    inch = box(page, "plan", "plate")[2] / 12
    # The cone reaches 1.5 hef from anchors 8 in apart, but for the edge.
    assert box(page, "plan", "cone")[2:] == pytest.approx([22 * inch, 26 * inch], rel=0.01)
    left, _, width, _ = box(page, "plan", "wedge")
    concrete_left, _, concrete_width, _ = box(page, "plan", "concrete")
    assert left + width == pytest.approx(concrete_left + concrete_width, abs=0.2)
    plan_sizes = page.locator("[data-picture=plan] text.size").all_text_contents()
    assert sorted(plan_sizes) == ["5 in", "8 in", "8 in"]
    expect(page.locator("circle.pulled")).to_have_count(4)

    inch = box(page, "section", "concrete")[3] / 15
    assert box(page, "section", "cone")[2:] == pytest.approx([22 * inch, 6 * inch], rel=0.01)
    section_sizes = page.locator("[data-picture=section] text").all_text_contents()
    assert section_sizes == ["hef 6 in", "", "h 15 in", "5 in"]

    left, top, unit, _ = box(page, "diagram", "safe")
    x, y, size, _ = box(page, "diagram", "worst")
    ringed = [(x + size / 2 - left) / unit, 1 - (y + size / 2 - top) / unit]
    greatest = [
        max(
            each["ratio"] or 0
            for each in results.records[0]["checks"]
            if each["id"].startswith(way)
        )
        for way in ("shear.", "tension.")
    ]
    assert ringed == pytest.approx(greatest, abs=0.005)


@pytest.mark.parametrize("top, expected", [(17.9, ["17.9 in", "5 in"]), (18.1, ["5 in"])])
def test_a_second_edge_has_a_dimension_only_within_three_depths(show, tmp_path, top, expected):
    keys = {**STUD, "hef": "6 in", "edges": edges(right=5, top=top)}
    page = show(audit_typed(tmp_path, {"A": (keys, load(N=1, Vx=1))}))
    sizes = page.locator("[data-picture=plan] text.size").all_text_contents()
    assert sorted(size.removesuffix(" to the edge") for size in sizes) == expected


def test_a_neighbour_is_drawn_with_its_mark_as_text(show):
    marks = ["</script><u>A</u>", "<!--<script>"]
    b = slab()
    for i, mark in enumerate(marks):
        embed(b, mark, design(), at(8 * i))
    page = show(audit_models(b))
    assert sorted(page.locator("text.other").all_text_contents()) == sorted(marks)
    expect(page.locator("u")).to_have_count(0)


def test_rectangles_are_joined_and_rings_clipped(show, tmp_path):
    page = show(audit_typed(tmp_path, {"A": CASES["unloaded"]}))

    def areas(rings):
        return sorted(
            sum(ring[i - 1][0] * y - x * ring[i - 1][1] for i, (x, y) in enumerate(ring)) / 2
            for ring in page.evaluate(rings)
        )

    assert areas("unionOf([[0, 0, 2, 2], [1, 1, 3, 3], [5, 0, 6, 1]])") == [1, 7]
    assert areas("unionOf([[0, 0, 3, 1], [0, 2, 3, 3], [0, 0, 1, 3], [2, 0, 3, 3]])") == [-1, 9]
    assert areas("clipped([cornersOf([0, 0, 2, 2])], hull([[0, 0], [0, 3], [1, 1], [3, 0]]))") == [
        3.5
    ]


def test_concrete_and_steel_each_have_a_limit_where_they_interact_apart(show, tmp_path):
    entry = {"mark": "A", **STUD, "hef": "4 in", "load": [load(N=4, Vx=5)]}
    write_toml(tmp_path / "a.embed.toml", embedment=[entry])
    results = bimcheck.audit(tmp_path, code="aci318-25", remedies="none")
    page = show(results)
    [values] = [
        each["values"] for each in results.records[0]["checks"] if each["id"] == "interaction"
    ]
    left, top, unit, _ = box(page, "diagram", "steel-limit")
    for style, symbols in (("case", ("r_V", "r_N")), ("steel-case", ("r_Vs", "r_Ns"))):
        x, y, _, _ = box(page, "diagram", style)
        expected = [values[symbol] for symbol in symbols]
        assert [(x - left) / unit, 1 - (y - top) / unit] == pytest.approx(expected, abs=0.01)
