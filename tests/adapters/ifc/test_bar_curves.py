"""The centre line of a swept bar, along every kind of directrix."""

import math

import numpy as np
import pytest

from sample_models.builder import Builder
from sample_models.step import Raw, typed
from tests.adapters.ifc.bar_models import (
    circle,
    composite,
    ends_of,
    in_degrees,
    length_of,
    model_of,
    only_line,
    polyline,
    trimmed,
)
from tests.helpers import near

QUARTER = math.pi / 2


@pytest.fixture
def b():
    return Builder()


def swept(b, curve, start=None, end=None, **options):
    return only_line(b, b.swept_along(curve, 16, start, end), **options)


def line_along_x(b, magnitude):
    vector = b.file.add("IfcVector", b.direction((2, 0, 0)), float(magnitude))
    return b.file.add("IfcLine", b.point((0, 0, 0)), vector)


@pytest.mark.parametrize(
    ("first", "last", "forwards", "quarters"),
    [
        (0, QUARTER, True, 1),
        (0, QUARTER, False, 3),
        (4 * QUARTER, QUARTER, True, 1),
        (0, -3 * QUARTER, False, 3),
        (0, 90, True, 1),
        ((100, 0, 0), (0, 100, 0), True, 1),
        ((100, 0, 0), (0, 100, 0), False, 3),
    ],
)
def test_an_arc_follows_its_trims_and_its_sense(b, first, last, forwards, quarters):
    line = swept(b, trimmed(b, circle(b, 100), first, last, forwards))
    assert ends_of(line) == [[100, 0, 0], [0, 100, 0]]
    assert length_of(line) == near(quarters * 157.08, 0.002)


def test_an_arc_in_degrees_may_pass_through_zero(b):
    line = swept(b, trimmed(b, circle(b, 100), 270, 45), 0.0, 135.0, edit=in_degrees)
    assert ends_of(line) == [[0, -100, 0], [70.7, 70.7, 0]]
    assert length_of(line) == near(235.62, 0.002)


def test_radians_in_a_file_of_degrees_are_told_by_the_segments_meeting(b):
    bend = trimmed(b, circle(b, 100), 0, QUARTER)
    curve = composite(b, bend, polyline(b, (0, 100, 0), (-50, 100, 0)))
    assert length_of(swept(b, curve, edit=in_degrees)) == near(207.08, 0.002)


def test_a_bend_has_no_more_chords_than_it_needs(b):
    # 90 / 12.5 = 7.2, so there are 8 chords.
    assert len(swept(b, trimmed(b, circle(b, 50), 0, QUARTER))) == 9


@pytest.mark.parametrize("is_trimmed", [False, True])
def test_the_chords_of_a_large_ring_stay_on_it(b, is_trimmed):
    ring = circle(b, 5000)
    line = swept(b, trimmed(b, ring, 0, math.tau) if is_trimmed else ring)
    assert length_of(line) == near(31416, 0.002)
    assert np.linalg.norm((line[1:] + line[:-1]) / 2, axis=1).min() >= 4999.5


def test_an_ellipse_is_read(b):
    axes = b.file.add("IfcAxis2Placement2D", b.point((0, 0)), b.direction((0, 1)))
    line = swept(b, trimmed(b, b.file.add("IfcEllipse", axes, 200.0, 100.0), 0, (-100, 0)))
    assert ends_of(line) == [[0, 200, 0], [-100, 0, 0]]
    # Ramanujan: pi * (900 - sqrt(700 * 500)) / 4
    assert length_of(line) == near(242.21, 0.002)


@pytest.mark.parametrize(("first", "last"), [(1, 5), ((10, 0, 0), (50, 0, 0))])
def test_a_line_is_measured_in_its_vector(b, first, last):
    assert ends_of(swept(b, trimmed(b, line_along_x(b, 10), first, last))) == [
        [10, 0, 0],
        [50, 0, 0],
    ]


def test_a_bare_line_or_circle_is_trimmed_by_the_solid():
    b = Builder()
    assert ends_of(swept(b, line_along_x(b, 500), 0.0, 1.0)) == [[0, 0, 0], [500, 0, 0]]
    b = Builder()
    assert length_of(swept(b, circle(b, 100), 0.0, QUARTER)) == near(157.08, 0.002)


@pytest.mark.parametrize("backwards", [(1,), (), (0, 1)])
def test_segments_are_turned_to_meet_whatever_their_stated_sense(b, backwards):
    parts = polyline(b, (0, 0), (100, 0)), polyline(b, (100, 300), (100, 0))
    line = swept(b, composite(b, *parts, backwards=backwards))
    assert line.tolist() == [[0, 0, 0], [100, 0, 0], [100, 300, 0]]


def test_a_bend_of_no_angle_is_no_ring(b):
    nothing = trimmed(b, circle(b, 100), 0, 0)
    assert length_of(swept(b, composite(b, polyline(b, (100, -50), (100, 0)), nothing))) == 50


@pytest.mark.parametrize(
    ("segments", "length"),
    [
        (None, 341.42),
        ([("Line", [1, 2, 3])], 241.42),
        # 100 + half a circle of radius 100 sin 45
        ([("Line", [1, 2]), ("Arc", [2, 4, 3])], 322.14),
    ],
)
def test_an_indexed_curve_is_read(b, segments, length):
    corners = [[0.0, -100.0], [0.0, 0.0], [100.0, 100.0], [100.0, 0.0]]
    listed = segments and [typed(f"Ifc{kind}Index", numbers) for kind, numbers in segments]
    curve = b.file.add(
        "IfcIndexedPolyCurve", b.file.add("IfcCartesianPointList2D", corners), listed
    )
    assert length_of(swept(b, curve)) == near(length, 0.002)


def test_an_arc_through_points_in_line_is_straight(b):
    line = only_line(b, b.swept_disk(16, [(0, 0, 0), (50, 0, 0), (100, 0, 0)], arcs=[1]))
    assert length_of(line) == 100


def test_a_rational_spline_is_read(b):
    # These weights make it a quarter of a circle.
    curve = b.file.add(
        "IfcRationalBSplineCurveWithKnots",
        2,
        [b.point(each) for each in ((100, 0, 0), (100, 100, 0), (0, 100, 0))],
        Raw(".UNSPECIFIED."),
        KnotMultiplicities=[3, 3],
        Knots=[2.0, 5.0],
        WeightsData=[1.0, math.sqrt(0.5), 1.0],
    )
    assert length_of(swept(b, curve, 2.0, 5.0)) == near(157.08, 0.002)


# Without room for 1000, the radius is that of the shorter leg: 700 + 300 * pi / 2.
@pytest.mark.parametrize(("radius", "length"), [(None, 1300), (100.0, 1257.08), (1e3, 1171.24)])
def test_a_polygonal_disk_has_its_corners_rounded(b, radius, length):
    curve = polyline(b, (0, 0, -1000), (0, 0, 0), (0, 0, 0), (300, 0, 0))
    line = only_line(b, b._item("IfcSweptDiskSolidPolygonal", curve, 8.0, None, None, None, radius))
    assert ends_of(line) == [[0, 0, -1000], [300, 0, 0]]
    assert length_of(line) == near(length, 0.002)


def zigzag(b):
    return polyline(b, (0, 0, 0), (400, 0, 0), (400, 200, 0), (1000, 200, 0))


@pytest.mark.parametrize(
    ("start", "end", "length"),
    [
        (0.0, 1.0, 1200),
        (0.0, 3.0, 1200),
        (0.0, 4.0, 1200),
        (0.0, 1200.0, 1200),
        (0.0, 5000.0, 1200),
        (0.0, 2.0, 600),
        (0.0, 2.5, 900),
        (0.5, 1.5, 300),
        (1.0, None, 800),
        (None, 2.0, 600),
    ],
)
def test_parameters_cut_a_bar_unless_they_are_an_exporters_habit(b, start, end, length):
    assert length_of(swept(b, zigzag(b), start, end)) == near(length)


@pytest.mark.parametrize(("start", "end"), [(0.0, 400.0), (100.0, 500.0)])
def test_parameters_cut_a_trimmed_line(b, start, end):
    line = swept(b, trimmed(b, line_along_x(b, 1), 100, 900), start, end)
    assert ends_of(line) == [[100, 0, 0], [500, 0, 0]]


@pytest.mark.parametrize("end", [2.0, 91.0, 93.0])
def test_a_polyline_within_a_composite_may_count_as_one(b, end):
    straight = polyline(b, (100, -300), (100, -200), (100, -100), (100, 0))
    curve = composite(b, straight, trimmed(b, circle(b, 100), 0, 90))
    assert length_of(swept(b, curve, 0.0, end, edit=in_degrees)) == near(457.08, 0.002)


def test_an_end_that_may_be_a_shorter_length_leaves_the_bar_unread(b):
    b.element("IfcReinforcingBar", "Bar", [b.swept_along(zigzag(b), 16, 0.0, 700.0)])
    model = model_of(b)
    (unread,) = model.unread_rebars
    assert (len(model.rebars), unread.box) == (0, (-8, -8, -8, 1008, 208, 8))
