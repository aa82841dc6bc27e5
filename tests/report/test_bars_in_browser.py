"""The modelled bars on a sheet: in its pictures and in its table."""

import pytest
from playwright.sync_api import expect

from bimcheck.codes.bar_uses import BarUse
from bimcheck.report import page as report_page
from tests.helpers import load
from tests.report.bar_cases import CAGE, PEDESTAL, USES, give_bars, leg, table
from tests.report.helpers import SHEETS, audit_typed, box, cells


@pytest.fixture
def audit(tmp_path, monkeypatch):
    """Audits the pedestal with some bars."""

    def audit(bars=CAGE, uses=USES, **keys):
        give_bars(monkeypatch, bars, uses)
        return audit_typed(tmp_path, {"P": ({**PEDESTAL, **keys}, load(N=5))})

    return audit


def test_the_table_groups_like_bars_under_the_letters_of_the_pictures(show, audit):
    page = show(audit())
    # 20 and 16 mm are 0.7874 and 0.6299 in.
    assert cells(page, ".bars") == [
        ["A", "Stray", "0.7874", "1", "clash", "✕ clashes", "runs into anchors 1 and 2"],
        ["B", "Main", "0.6299", "2", "tension", "✓ counts", "developed"],
        ["C", "Main", "0.6299", "1", "tension", "does not count", "too far from an anchor"],
    ]
    for picture in ("plan", "section"):
        letters = page.locator(f"[data-picture={picture}] text.letter").all_text_contents()
        assert set(letters) == {"A", "B", "C"}
    expect(page.locator(".bar-legend")).to_be_visible()


def test_bars_are_to_scale_and_those_behind_one_another_are_drawn_once(show, audit):
    page = show(audit())
    left, top, width, _ = box(page, "plan", "concrete")
    mm = width / 600
    # The six ties are one square of 492 mm, 54 mm from each face.
    expected = [left + 54 * mm, top + 54 * mm, 492 * mm, 492 * mm]
    assert box(page, "plan", "faint") == pytest.approx(expected, abs=1)
    # The stray bar lies at y = -150, which is 450 mm down the picture.
    expected = [left + 20 * mm, top + 450 * mm, 560 * mm, 0]
    assert box(page, "plan", "clashes") == pytest.approx(expected, abs=1)
    stroke = page.locator("[data-picture=plan] path.clashes").get_attribute("stroke-width")
    assert float(stroke) == pytest.approx(20 * mm, abs=0.1)

    _, top, _, height = box(page, "section", "concrete")
    mm = height / 1200
    assert box(page, "section", "rejected")[1::2] == pytest.approx(
        [top + 50 * mm, 1100 * mm], abs=1
    )
    expect(page.locator("[data-picture=section] path.faint")).to_have_count(6)


def test_the_styles_differ_without_colour(show, audit):
    plan = show(audit()).locator("[data-picture=plan]")
    for style, count in {"counted": 2, "hollow": 1, "stripes": 1}.items():
        expect(plan.locator(f"path.{style}")).to_have_count(count)


def test_names_stay_text_however_the_sheet_is_filled(show, audit, monkeypatch):
    name = "</script><u>A</u><?0>$&"
    results = audit(table((name, 16, leg(232, 0))), [BarUse(0, "edge", True, "<u>near</u>")])
    in_python = show(results).evaluate(SHEETS)
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", 0)
    page = show(results)
    page.click("#open-all")
    expect(page.locator(".bars td").nth(1)).to_have_text(name)
    expect(page.locator("u")).to_have_count(0)
    assert page.evaluate(SHEETS) == in_python


def test_a_long_table_is_cut_short_but_keeps_the_bars_that_count(show, audit):
    bars = table(*((f"V{i}", 12, leg(16 * i - 240, 232)) for i in range(30)))
    page = show(audit(bars, [BarUse(i, "tension", i == 29, "why") for i in range(30)]))
    rows = cells(page, ".bars")
    assert (len(rows), rows[0][1]) == (27, "V29")
    assert rows[-1][1].startswith("And 4 more")


def test_bars_that_were_not_weighed_are_drawn_without_a_table(show, audit):
    page = show(audit(uses=[]))
    expect(page.locator("[data-picture=plan] path.faint")).to_have_count(5)
    expect(page.locator(".bars, text.letter")).to_have_count(0)


def test_a_sheet_without_bars_has_no_trace_of_them(show, tmp_path):
    results = audit_typed(tmp_path, {"P": (PEDESTAL, load(N=5))})
    expect(show(results).locator(".bars, .bar, .bar-legend")).to_have_count(0)
    assert "bars" not in results.records[0]
