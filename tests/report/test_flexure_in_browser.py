"""A flexible plate on a sheet: its springs, its forces and its pictures."""

import numpy as np
import pytest
from playwright.sync_api import expect

from bimcheck.assessment import assessment
from bimcheck.report import page as report_page
from tests.helpers import BOLT, load
from tests.report.helpers import SHEETS, audit_typed, box, cells

# The plate of 300 x 300 x 15 mm that a model of solid elements has been run on.
PLATE = {
    **BOLT,
    "grid": [2, 2],
    "spacing": "220 mm",
    "plate": "300 x 300 x 15 mm",
    "attachment": "100 x 100 mm",
    "diameter": "16 mm",
    "hef": "200 mm",
    "anchor_stiffness": "157 kN/mm",
}
FLEXIBLE = {**PLATE, "bed_modulus": "400 N/mm3", "distribution": "flexible"}
PULL = {"N": "60 kN"}


@pytest.fixture
def audit(tmp_path):
    return lambda keys, *loads: audit_typed(tmp_path, {"P": (keys, *loads)}, units="si")


def test_rigid_and_flexible_forces_stand_side_by_side(show, audit):
    results = audit(FLEXIBLE, PULL)
    page = show(results)
    assert cells(page, ".springs") == [
        ["Each anchor", "157 kN/mm", "stated with anchor_stiffness"],
        ["Concrete", "400 N/mm³", "stated with bed_modulus"],
    ]
    *anchors, bearing = cells(page, ".forces")
    # Rigid, each anchor takes 60 / 4. The solid elements give 20.3 kN.
    for number, (title, rigid, flexible, ratio) in enumerate(anchors, 1):
        assert (title, rigid) == (f"Anchor {number}", "15")
        assert [float(flexible), float(ratio)] == pytest.approx([20.3, 20.3 / 15], rel=0.04)
    assert (bearing[1], bearing[3]) == ("0", "–")
    assert float(bearing[2]) == pytest.approx(4 * float(flexible) - 60, abs=0.03)
    expect(page.locator(".flexure")).to_contain_text("The checks take the flexible forces")

    (record,) = results.records
    plate = record["flexible_plate"]
    assert (plate["bed_modulus"], plate["bed_modulus_assumed"]) == (400, None)
    checked = [anchor["force"]["N"] for anchor in record["anchors"]]
    assert [anchor["flexible"] for anchor in plate["anchors"]] == pytest.approx(checked)


def test_an_assumed_spring_is_marked_with_the_setting_that_states_it(show, audit):
    page = show(audit(PLATE, PULL))
    expect(page.locator(".flexure")).to_contain_text("The checks take the rigid forces")
    expect(page.locator(".springs tr:has(.assumed) code")).to_have_text(["bed_modulus"])


def test_a_plate_that_stands_off_has_no_bed_and_no_contact(show, audit):
    page = show(audit({**FLEXIBLE, "stand_off": "50 mm"}, PULL))
    assert (len(cells(page, ".springs")), len(cells(page, ".forces"))) == (1, 4)
    expect(page.locator("path.hatch, .flexure .concrete")).to_have_count(0)


@pytest.mark.parametrize(
    "keys, case", [({**PLATE, "distribution": "elastic"}, PULL), (PLATE, load(Vx=1))]
)
def test_a_plate_that_was_not_analysed_has_no_section(show, audit, keys, case):
    results = audit(keys, case)
    expect(show(results).locator(".flexure")).to_have_count(0)
    assert "flexible_plate" not in results.records[0]


def test_the_picture_shades_the_lift_and_hatches_the_contact(show, audit, monkeypatch):
    real = assessment.plate_flexure

    def tilted(*arguments):
        """It lifts evenly from -1 mm at the left to 5 mm at the right, and bears below y = -45."""
        x = y = np.linspace(-150, 150, 31)
        lift, heights = np.meshgrid(2 + x / 50, y, indexing="ij")
        return real(*arguments)._replace(x=x, y=y, lift=lift, bears=(heights < -45) & (lift < 0))

    monkeypatch.setattr(assessment, "plate_flexure", tilted)
    page = show(audit(FLEXIBLE, PULL))
    left, top, width, _ = box(page, "deflection", "outline")
    mm = width / 300
    # Each of the six shades begins 1 mm of lift, and so 50 mm, further to the right.
    starts = page.locator("path.shade").evaluate_all("all => all.map(it => it.getBBox().x)")
    assert starts == pytest.approx([left + 50 * band * mm for band in range(6)], abs=3 * mm)
    # The last nodes that bear are at x = -110 and y = -50, and each stands for 5 mm more.
    expected = [left, top + 195 * mm, 45 * mm, 105 * mm]
    assert box(page, "deflection", "hatch") == pytest.approx(expected, abs=1)
    scale = page.locator("[data-picture=deflection] text.size").all_text_contents()
    assert scale == ["5 mm", "2 mm", "-1 mm"]


def test_a_plate_with_a_corner_cut_away_is_drawn_alike_from_a_pack(show, audit, monkeypatch):
    real = assessment.plate_flexure

    def notched(*arguments):
        flexure = real(*arguments)
        is_off = np.add.outer(flexure.x, flexure.y) > 240
        return flexure._replace(lift=np.where(is_off, np.nan, flexure.lift))

    monkeypatch.setattr(assessment, "plate_flexure", notched)
    results = audit(FLEXIBLE, {**PULL, "case": "<u>up</u>"})
    (in_python,) = show(results).evaluate(SHEETS)
    assert "NaN" not in in_python
    assert "<u>" not in in_python
    assert 'class="profile"' in in_python
    monkeypatch.setattr(report_page, "MAX_OPEN_SHEETS", 0)
    page = show(results)
    page.click("#open-all")
    expect(page.locator("article")).to_have_count(1)
    assert page.evaluate(SHEETS) == [in_python]
