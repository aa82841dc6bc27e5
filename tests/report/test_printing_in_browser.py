"""What a real, headless Chromium puts on paper."""

import io
import unicodedata

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import bimcheck
from bimcheck.report import page as report_page
from sample_models.embeds import embed
from tests.helpers import PLANT, at, audit_models, design, slab
from tests.report.helpers import cells

TITLES = {"project": "Pump house", "number": "C-1042", "revision": "R7", "prepared_by": "QZ"}
HOSTILE = '"; } </style><script>alert(1)</script><u>\\41 Süd\n{{ 7 }}'
# The three small embedments and all else of their summary take this many pages at most.
SUMMARY_PAGES = 2


@pytest.fixture
def three(browser):
    """Two embedments of mark A and one of mark B, of which only B is flagged."""
    model = slab()
    for place, mark in enumerate("AAB"):
        embed(model, mark, design(), at(40 * place))
    results = audit_models(model, project={"report": TITLES})
    for record in results.summaries:
        record["status"] = "fail" if record["mark"] == "B" else "pass"
    return results


def squeezed(text):
    """A text without its spaces, which a PDF does not keep, or its ligatures."""
    return "".join(unicodedata.normalize("NFKC", text).split())


def printed(page, paper="Letter"):
    """The text of each printed page."""
    return [squeezed(each.extract_text()) for each in pdf_pages(page, paper)]


def pdf_pages(page, paper):
    """The pages that the browser prints."""
    return PdfReader(io.BytesIO(page.pdf(format=paper))).pages


def sheets_on_paper(page):
    """The ids of the sheets that the last print held."""
    return page.locator("article:not(.unprinted)").evaluate_all("all => all.map(it => it.id)")


def test_the_plant_prints_a_short_summary_and_a_page_for_each_embedment(show):
    page = show(bimcheck.audit(PLANT, remedies="none"))
    pages = printed(page)
    assert 30 < len(pages) <= 30 + 5
    # The table of all embedments runs over a page, and its head goes with it.
    assert all("StatusMarkWhere" in text for text in pages[:-30] if "floorsteel.ifc" in text)


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_title_block_stands_on_every_page(show, three, paper):
    pages = printed(show(three), paper)
    assert 3 < len(pages) <= 3 + SUMMARY_PAGES
    wanted = [*TITLES.values(), "Checked by", "ACI 349-06", f"bimcheck {bimcheck.__version__}"]
    for number, text in enumerate(pages, 1):
        assert all(squeezed(each) in text for each in wanted)
        assert f"Page{number}of{len(pages)}" in text
        # The title block alone has about 130 characters.
        assert len(text) > 250


def test_long_and_hostile_titles_stay_text_on_every_page(show, three):
    long = {"number": "9" * 3000, "revision": "W" * 12, "checked_by": "line\n" * 200}
    three.outline["report"] = {"project": HOSTILE, **long}
    page = show(three)
    assert page.text_content(".project dd") == HOSTILE
    expect(page.locator("u")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    pages = printed(page)
    assert len(pages) <= 3 + SUMMARY_PAGES
    assert all(squeezed(HOSTILE) in text for text in pages)


@pytest.mark.parametrize("most_open", [300, 0])
def test_the_panel_chooses_the_sheets_and_the_working(show, three, monkeypatch, most_open):
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", most_open)
    page = show(three)
    page.evaluate("Promise.all(packs.values()).then(() => {})")
    summary = len(pdf_pages(page, "A4")) - 3
    assert len(sheets_on_paper(page)) == 3
    page.click("#print-panel summary")
    for choice, count in (("worst", 2), ("flagged", 1)):
        page.check(f"[name=sheets][value={choice}]")
        assert len(pdf_pages(page, "A4")) == summary + count
        assert f"({count} of 3), without" in page.text_content("#print-scope")
    page.check("[name=working]")
    unfolded = page.locator("details[open]").count()
    pages = printed(page, "A4")
    assert len(pages) > summary + 1
    assert all("C-1042" in text for text in pages)
    expect(page.locator("details[open]")).to_have_count(unfolded)


def test_very_many_sheets_are_printed_only_when_asked_for(show, three, monkeypatch):
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", 0)
    monkeypatch.setattr(report_page, "MOST_PRINTED_UNASKED", 2)
    page = show(three)
    assert "lacks3ofthe3sheets" in printed(page)[0]
    page.evaluate("() => { window.print = () => { document.title = 'printed' } }")
    page.keyboard.press("Control+p")
    page.click("#print")
    expect(page).to_have_title("printed")
    assert "lacks" not in printed(page)[0]
    assert len(sheets_on_paper(page)) == 3


def test_ctrl_p_waits_for_packed_sheets(show, three, monkeypatch):
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", 0)
    page = show(three)
    page.evaluate("() => { window.print = () => { document.title = all('article').length } }")
    page.keyboard.press("Control+p")
    expect(page).to_have_title("3")


def test_skipped_ids_unfold_on_screen_and_are_not_printed(show, three):
    item = {"reason": "a sleeve", "name": "<u>Pipe", "file": "a.ifc"}
    three.outline["skipped"] = [{**item, "id": f"guid{i}"} for i in range(500)]
    page = show(three)
    page.click("#skipped summary")
    expect(page.locator("#skipped code")).to_contain_text("guid499")
    text = "".join(printed(page))
    assert "<u>Pipe(500)" in text
    assert "guid" not in text


def test_a_mark_leads_to_its_rows_whose_ids_can_be_searched_and_shown(show, three):
    page = show(three)
    assert sorted(row[:2] for row in cells(page, "#marks")) == [["A", "2"], ["B", "1"]]
    page.click("[data-mark=A]")
    expect(page.locator("#shown")).to_contain_text("Showing 2 of 2")
    id_ = next(record["id"] for record in three.summaries if record["mark"] == "A")
    page.fill("#search", id_)
    expect(page.locator("#shown")).to_contain_text("Showing 1 of 1")
    expect(page.locator("#table").get_by_text(id_)).to_be_hidden()
    page.check("#with-ids")
    expect(page.locator("#table").get_by_text(id_)).to_be_visible()


def test_a_filtered_print_says_what_it_leaves_out(show, three):
    page = show(three)
    page.select_option("select[data-column=status]", "pass")
    page.click("th[data-column=mark]")
    page.click("#print-panel summary")
    page.check("[name=sheets][value=matching]")
    text = "".join(printed(page))
    assert squeezed("Only 2 of 3 embedments (status: pass), by mark") in text
    assert squeezed("It leaves out 1 of the flagged sheets.") in text
    expect(page.locator("#embedments h2")).to_have_text("All embedments, worst first")


def test_a_sheet_with_no_grid_is_located_by_its_coordinates(show, three):
    page = show(three)
    places = page.locator(".where .position").all_text_contents()
    assert sorted(place.split(",")[0] for place in places) == ["x 0.0", "x 40.0", "x 80.0"]


@pytest.mark.parametrize("most_open", [300, 0])
def test_the_chosen_sheets_alone_get_a_3d_view(show, three, monkeypatch, most_open):
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", most_open)
    page = show(three)
    page.evaluate("Promise.all(packs.values()).then(() => { choices.sheets.value = 'flagged' })")
    painted = page.evaluate(
        """() => {
          for (const view of solidViews.values()) view.release();
          dispatchEvent(new Event("beforeprint"));
          return [...solidViews.values()].filter((view) => view.isPainted)
            .map((view) => view.canvas.closest("article").className);
        }"""
    )
    assert painted == ["sheet"]
