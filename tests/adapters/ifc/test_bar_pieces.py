"""Bars that are written as several solids, and solids that only look like one bar."""

import math

import numpy as np
import pytest

from sample_models.builder import Builder, frame
from tests.adapters.ifc.bar_models import (
    circle,
    composite,
    ends_of,
    length_of,
    model_of,
    only_line,
    polyline,
    trimmed,
)

CORNERS = [(0, 0, -500), (0, 0, 0), (200, 0, 0), (200, 0, -500)]


@pytest.fixture
def b():
    return Builder()


def piece(b, start, end, diameter=16):
    return b.swept_along(polyline(b, start, end), diameter)


def lengths_of(b, *items):
    b.element("IfcReinforcingBar", "Bar", items)
    bars = model_of(b).rebars
    return sorted(round(length_of(bars.line(bar))) for bar in range(len(bars)))


@pytest.mark.parametrize("unit", ["mm", "ft"])
def test_pieces_in_any_order_and_sense_are_one_bar(unit):
    b = Builder(unit=unit)
    first, second, third, last = CORNERS
    pieces = [piece(b, third, second), b.cylinder(16, -500, 0), piece(b, last, third)]
    assert only_line(b, *pieces) == pytest.approx(np.array([first, second, third, last]), abs=1e-3)


def test_a_tie_in_four_pieces_is_a_ring(b):
    assert lengths_of(b, *(piece(b, CORNERS[i - 1], CORNERS[i]) for i in range(4))) == [1400]


@pytest.mark.parametrize("angle", [math.pi / 2, 90.0])
def test_a_bend_may_be_a_revolved_circle(b, angle):
    profile = b.file.add("IfcCircleProfileDef", Radius=8.0)
    axis = b.file.add("IfcAxis1Placement", b.point((100, 0, 0)), b.direction((0, 1, 0)))
    bend = b._item("IfcRevolvedAreaSolid", profile, None, axis, angle)
    line = only_line(b, b.cylinder(16, -900, 0), bend, piece(b, (100, 0, 100), (300, 0, 100)))
    assert ends_of(line) == [[0, 0, -900], [300, 0, 100]]
    # 900 + 100 * pi / 2 + 200
    assert length_of(line) == pytest.approx(1257.08, abs=0.4)


SEPARATE = {
    "a gap": lambda b: [b.cylinder(16, 0, 500), b.cylinder(16, 502, 1002)],
    "two sizes": lambda b: [b.cylinder(16, 0, 500), b.cylinder(20, 500, 1000)],
    "a copy": lambda b: [b.cylinder(16, 0, 500), b.cylinder(16, 0, 500)],
    "a fork": lambda b: [piece(b, (0, 0, 0), end) for end in (np.eye(3) * 500).tolist()],
    "a group": lambda b: [
        b.mapped(b.symbol([b.cylinder(16, 0, 500)]), frame((0, 0, z))) for z in (0, 500)
    ],
    "a mat": lambda b: [
        *(piece(b, (x, 0, 0), (x, 500, 0)) for x in (0, 250, 500)),
        *(piece(b, (0, y, 0), (500, y, 0)) for y in (0, 250, 500)),
    ],
}


@pytest.mark.parametrize("case", SEPARATE)
def test_separate_bars_are_not_joined(b, case):
    items = SEPARATE[case](b)
    assert lengths_of(b, *items) == [500] * len(items)


def test_segments_that_overlap_a_little_make_no_bends(b):
    curve = composite(b, polyline(b, (0, 0), (500, 0)), polyline(b, (498, 0), (900, 0)))
    assert only_line(b, b.swept_along(curve, 16))[:, 0].tolist() == [0, 500, 900]


def test_each_of_several_like_bodies_is_read(b):
    bodies = [b._representation([b.cylinder(16, 0, 500, at=(x, 0))]) for x in (0, 100)]
    shape = b.file.add("IfcProductDefinitionShape", Representations=bodies)
    b.file.rooted("IfcReinforcingBar", Name="Bars", Representation=shape)
    assert len(model_of(b).rebars) == 2


def long_way_round(b):
    bend = trimmed(b, circle(b, 50), 0, math.pi / 2, forwards=False)
    return b.swept_along(composite(b, polyline(b, (50, -500), (50, 0)), bend), 16)


LESS_STEEL_THAN_IT_SEEMS = {
    "a bend the long way round": long_way_round,
    "there and back": lambda b: b.swept_along(polyline(b, (0, 0), (500, 0), (0, 0)), 16),
    "a pipe": lambda b: b._item("IfcSweptDiskSolid", polyline(b, (0, 0), (500, 0)), 8.0, 6.0),
    "oblique": lambda b: b._item(
        "IfcExtrudedAreaSolid",
        b.file.add("IfcCircleProfileDef", Radius=8.0),
        b.axes(frame()),
        b.direction((1, 0, 1)),
        500.0,
    ),
}


@pytest.mark.parametrize("case", LESS_STEEL_THAN_IT_SEEMS)
def test_a_solid_that_would_pass_for_a_longer_or_thicker_bar_is_unread(b, case):
    b.element("IfcReinforcingBar", "Bar", [LESS_STEEL_THAN_IT_SEEMS[case](b)])
    model = model_of(b)
    assert (len(model.rebars), len(model.unread_rebars)) == (0, 1)
