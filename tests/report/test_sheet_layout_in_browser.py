"""What a sheet leads with, and that its front fits one printed page."""

import io

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from bimcheck.report import sheet_advice
from bimcheck.report.sheet_advice import Item
from tests.helpers import STUD, edges, load
from tests.report.helpers import audit_typed, cells
from tests.report.typed_cases import BASE, CASES, FOUR, MIXED

# A 1/2 in stud of 65 ksi: 0.75 x 0.19635 x 65 = 9.572 kip.
DEEP_STUD = {**STUD, "diameter": "1/2 in", "hef": "8 in"}
# An adhesive anchor with no product, steel or concrete, too near an edge and its fellows.
UNKNOWN = {"kind": "adhesive", "diameter": "3/4 in", "hef": "20 in", **FOUR, "spacing": "3 in"}
UNKNOWN |= {"lug": "8 x 2 x 1.5 in", "edges": edges(right=2), "stand_off": "1 in"}


def test_a_pass_leads_with_its_verdict_and_what_governs(show, tmp_path):
    page = show(audit_typed(tmp_path, {"A": (DEEP_STUD, load(N=4))}))
    expect(page.locator(".sentence")).to_have_text("The embedment passes every check.")
    expect(page.locator(".governs")).to_contain_text(
        "Steel in tension (D.5.1), case LC1: demand 4 kip against capacity 9.572 kip"
    )
    expect(page.locator(".to-do")).to_have_text("Nothing.")
    assert cells(page, ".strengths")[0][3:] == ["4 kip", "9.572 kip", "0.42", "✓ met"]
    fill, limit = page.locator(".strengths .meter").first.evaluate(
        """(it) => [getComputedStyle(it, '::before').width, getComputedStyle(it, '::after').left]
            .map(parseFloat)"""
    )
    assert fill / limit == pytest.approx(4 / 9.572, abs=0.02)
    expect(page.locator(".inputs tr", has_text="cracked")).to_contain_text("built-in default")
    expect(page.locator(".inputs tr", has_text="futa")).to_contain_text("Tensile strength")
    expect(page.locator(".where .grid")).to_be_hidden()


def test_a_failure_of_detailing_comes_before_a_ratio_that_is_met(show, tmp_path):
    keys = {**DEEP_STUD, **FOUR, "spacing": "1.5 in"}
    page = show(audit_typed(tmp_path, {"A": (keys, load(N=1))}))
    expect(page.locator(".sentence")).to_contain_text("fails 1 check: minimum spacing.")
    # Four diameters.
    expect(page.locator(".governs").first).to_contain_text("required 2 in against provided 1.5 in")
    assert cells(page, ".detailing")[0][2:] == ["2 in", "1.5 in", "✕ not met"]
    expect(page.locator(".essentials")).to_contain_text("12 × 12 in · thickness 1 in")


def test_an_assumed_value_is_marked_and_has_its_resolution(show, tmp_path):
    page = show(audit_typed(tmp_path, {"A": ({**DEEP_STUD, "fc": None}, load(N=1))}))
    expect(page.locator(".sentence")).to_contain_text("incomplete, with 1 finding to resolve")
    expect(page.locator(".to-do")).to_contain_text('How to resolve: fc = "3000 psi"')
    expect(page.locator(".essentials")).to_contain_text("3000 psi (assumed)")


def test_crowded_sheets_fit_a_page_each_and_count_what_they_leave_out(show, tmp_path, monkeypatch):
    findings = [Item("finding", "incomplete", "<u>Doubt</u> " + "of some size " * 15, "a = 1")] * 40
    monkeypatch.setattr(sheet_advice, "_items", lambda _: [*findings, Item("note", "pass", "N")])
    cases = {
        "unknown": (UNKNOWN, {**MIXED, "case": "1.2 D + 1.6 L + " * 8}),
        "bare": (UNKNOWN,),
        "lug": CASES["lug"],
        "twenty": ({**BASE, "grid": [5, 4], "plate": "40 x 32 x 1 in"}, MIXED),
    }
    page = show(audit_typed(tmp_path, cases))
    expect(page.locator("u")).to_have_count(0)
    for sheet in page.locator("article").all():
        left_out = sheet.locator(".further .finding").count()
        assert sheet.locator(".to-do .finding").count() + left_out == 40
        expect(sheet.locator(".more")).to_contain_text(f"And {left_out} more findings")
    for paper in ("A4", "Letter"):
        pages = PdfReader(io.BytesIO(page.pdf(format=paper))).pages[-len(cases) :]
        for text in ("".join(each.extract_text().split()) for each in pages):
            assert "Whattodo" in text
            assert "Distances" in text
    # A4 is the narrower paper: 182 mm.
    page.set_viewport_size({"width": 688, "height": 900})
    page.emulate_media(media="print")
    overflow = "(all) => all.map((it) => it.scrollHeight - it.clientHeight)"
    assert page.locator(".front").evaluate_all(overflow) == [0] * len(cases)
