"""The HTML report in a real, headless Chromium."""

import pytest
from playwright.sync_api import expect

import bimcheck
from bimcheck.report import page as report_page
from sample_models.embeds import embed
from tests.helpers import PLANT, at, audit_models, design, slab

ROWS = "#table tbody tr:not([hidden])"
PLAN = "figure.plan:not([hidden]) svg"


@pytest.fixture(scope="module")
def plant(browser):
    """The results of the sample plant."""
    return bimcheck.audit(PLANT, remedies="none")


def column(page, number):
    """The texts of one column of the table's visible rows, counting from 1."""
    return [
        text.strip() for text in page.locator(f"{ROWS} td:nth-child({number})").all_inner_texts()
    ]


def test_the_table_is_searched_filtered_and_sorted(show, plant, monkeypatch):
    # With no sheets to lay out, each step is quicker.
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", 0)
    page, records = show(plant), plant.records

    def ids(**wanted):
        return [r["id"] for r in records if all(r[k] == v for k, v in wanted.items())]

    assert column(page, 3) == ids()
    page.fill("#search", "hp-1 PASS")
    assert column(page, 3) == ids(mark="HP-1", status="pass") != []
    page.fill("#search", "no such thing")
    expect(page.locator("#shown")).to_contain_text("Showing 0 of 0")
    page.fill("#search", "")
    for name, label, wanted in (
        ("status", "fail", ids(status="fail")),
        ("mark", "EP-1", ids(mark="EP-1")),
        ("storey", "Grade", ids(storey="Grade")),
        ("file", "steel.ifc", ids()),
        ("governing", "Tension with shear", ids(governing="interaction")),
    ):
        page.select_option(f"select[data-column={name}]", label)
        assert column(page, 3) == wanted != []
        page.select_option(f"select[data-column={name}]", "")
    for descending in (False, True):
        page.click("th[data-column=ratio] button")
        ratios = [-1 if text == "–" else float(text) for text in column(page, 7)]
        assert ratios == sorted(ratios, reverse=descending)
    page.click("th[data-column=mark] button")
    marks = column(page, 2)
    assert marks.index("EP-2") < marks.index("EP-10")
    page.click(".counts a.unloaded")
    assert sorted(column(page, 3)) == sorted(ids(status="unloaded"))


def test_the_plan_zooms_and_leads_to_a_sheet(show, plant):
    page = show(plant)

    def width():
        return float(page.get_attribute(PLAN, "viewBox").split()[2])

    whole, fitted = width(), page.get_attribute(PLAN, "viewBox")
    page.locator("#plans").get_by_label("Zoom in").click()
    assert width() < whole
    page.get_by_role("button", name="Fit").click()
    assert width() == whole
    page.hover(PLAN)
    page.mouse.wheel(0, 100)
    expect(page.locator(PLAN)).not_to_have_attribute("viewBox", fitted)
    assert width() > whole
    page.get_by_role("button", name="Fit").click()
    page.select_option("#view", index=1)
    pin = page.locator(f"{PLAN} a").last
    mark = pin.locator("text").text_content()
    pin.locator("use").click()
    expect(page.locator("article:target h2")).to_be_in_viewport()
    expect(page.locator("article:target h2")).to_contain_text(mark)


def test_the_printed_page_shows_every_row_and_whole_plans(show, plant, monkeypatch):
    monkeypatch.setattr(report_page, "ROWS_AT_ONCE", 4)
    page = show(plant)
    whole = page.get_attribute(PLAN, "viewBox")
    assert len(column(page, 3)) == 4
    page.click("#more")
    assert 4 < len(column(page, 3)) < len(plant.records)
    page.locator("#plans").get_by_label("Zoom in").click()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    # The width of A4 within the margins.
    page.set_viewport_size({"width": 688, "height": 1000})
    assert len(column(page, 3)) == len(plant.records)
    assert page.get_attribute(PLAN, "viewBox") == whole
    assert page.evaluate("document.documentElement.scrollWidth") <= 688


def test_packed_calculation_sheets_open_on_demand(show, plant, monkeypatch):
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", 5)
    page = show(plant)
    expect(page.locator("article")).to_have_count(0)
    page.locator("#table").get_by_role("link", name="EP-9").click()
    expect(page.locator("article h2")).to_contain_text("EP-9")
    expect(page.locator("article h2")).to_be_in_viewport()
    page.reload()
    expect(page.locator("article h2")).to_be_in_viewport()
    page.select_option("#view", index=1)
    expect(page.locator(f"{PLAN} a").first).to_be_visible()
    page.click("#open-all")
    expect(page.locator("article")).to_have_count(len(plant.records))


@pytest.mark.parametrize("most_open", [300, 0])
def test_marks_with_markup_stay_text(show, monkeypatch, most_open):
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", most_open)
    marks = ['</script><u id="x">A</u>', '"><u>{N}&amp;\u00a0B', "LONG" * 40]
    b = slab()
    for i, mark in enumerate(marks):
        embed(b, mark, design(), at(12 * i))
    page = show(audit_models(b))
    for mark in marks:
        page.select_option("select[data-column=mark]", mark)
        assert column(page, 2) == [mark]
        page.click(f"{ROWS} a")
        expect(page.locator("article h2", has_text=mark)).to_be_in_viewport()
    assert sorted(page.locator(f"{PLAN} text").all_text_contents()) == sorted(marks)
    expect(page.locator("u")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
