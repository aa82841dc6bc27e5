"""Bars that are mapped, extruded, faceted, or only an axis."""

import math

import numpy as np
import pytest

from sample_models.builder import Builder, frame, polygon
from sample_models.rebars import swept_bar
from sample_models.step import Raw
from tests.adapters.ifc.bar_models import (
    HOOKED,
    ends_of,
    length_of,
    model_of,
    only_line,
    polyline,
)
from tests.helpers import near


@pytest.fixture
def b():
    return Builder()


def test_nested_maps_turn_mirror_and_scale_a_bar(b):
    inner = b.mapped(b.symbol([swept_bar(b, HOOKED, "revit")]), np.diag([-1.0, 1, 1, 1]))
    outer = b.mapped(b.symbol([inner]), frame((10, 20, 30), turn=90), scale=2.0)
    b.element("IfcReinforcingBar", "Bar", [outer])
    bars = model_of(b).rebars
    assert ends_of(bars.line(0)) == [[10, 20, -1970], [10, -580, 30]]
    assert bars.diameters.tolist() == [32]


def stretched(b, solid):
    operator = b.file.add(
        "IfcCartesianTransformationOperator3DnonUniform", LocalOrigin=b.point((0, 0, 0)), Scale3=3.0
    )
    item = b._item("IfcMappedItem", b.symbol([solid]), operator)
    b.element("IfcReinforcingBar", "Bar", [item])
    return model_of(b)


def test_a_straight_bar_may_be_stretched_along_itself(b):
    bars = stretched(b, b.cylinder(16, 100, 200, at=(5, 7))).rebars
    assert (ends_of(bars.line(0)), bars.diameters.tolist()) == ([[5, 7, 300], [5, 7, 600]], [16])


def test_a_bar_that_is_scaled_out_of_round_is_unread(b):
    model = stretched(b, swept_bar(b, HOOKED, "revit"))
    assert (len(model.rebars), len(model.unread_rebars)) == (0, 1)


def test_an_extruded_polygon_is_a_straight_bar(b):
    b.element("IfcReinforcingBar", "Bar", [b.prism(polygon(8, 9, (5, 7)), 100, 200)])
    bars = model_of(b).rebars
    assert (ends_of(bars.line(0)), bars.diameters.tolist()) == ([[5, 7, 100], [5, 7, 200]], [16])


def mitred_tube(sides):
    """The vertices and faces of a bar of diameter 16 that rises 1000 and runs 300 along x."""
    ring = [(8 * math.cos(a), 8 * math.sin(a)) for a in np.arange(sides) * math.tau / sides]
    vertices = [(u, v, -1000) for u, v in ring] + [(u, v, -u) for u, v in ring]
    vertices += [(300, v, -u) for u, v in ring]
    faces = [
        [k + i, k + (i + 1) % sides, k + sides + (i + 1) % sides, k + sides + i]
        for k in (0, sides)
        for i in range(sides)
    ]
    return vertices, [*faces, list(range(sides))[::-1], list(range(2 * sides, 3 * sides))]


def face_set(b, vertices, faces):
    points = b.file.add("IfcCartesianPointList3D", np.array(vertices, dtype=float).tolist())
    fans = [[f[0] + 1, f[i] + 1, f[i + 1] + 1] for f in faces for i in range(1, len(f) - 1)]
    return b._item("IfcTriangulatedFaceSet", points, None, True, fans, None)


@pytest.mark.parametrize("sides", [6, 24])
@pytest.mark.parametrize("solid", [Builder.brep, face_set])
def test_a_faceted_bar_gives_its_centre_line(b, solid, sides):
    b.element("IfcReinforcingBar", "Bar", [solid(b, *mitred_tube(sides))])
    bars = model_of(b).rebars
    assert sorted(bars.line(0).round(3).tolist()) == [[0, 0, -1000], [0, 0, 0], [300, 0, 0]]
    assert bars.diameters.tolist() == [16]


def test_a_faceted_shape_that_tapers_is_unread_within_its_box(b):
    b.element("IfcReinforcingBar", "Bar", [b.turned([(16, 0), (40, 500)])], frame((100, 0, 0)))
    (unread,) = model_of(b).unread_rebars
    assert unread.box == near((80, -20, 0, 120, 20, 500))


def test_a_bar_of_curved_faces_is_followed_through_its_circular_edges(b):
    add = b.file.add
    up, along = (0, 0, 1), (1, 0, 0)
    sections = [((0, 0, -1000), up), ((0, 0, -100), up), ((100, 0, 0), along), ((300, 0, 0), along)]
    circles = [add("IfcCircle", b.axes(frame(*section)), 8.0) for section in sections]
    edges = [add("IfcEdgeCurve", EdgeGeometry=circle) for circle in circles]
    loops = [add("IfcEdgeLoop", [add("IfcOrientedEdge", EdgeElement=edge)]) for edge in edges]
    faces = [
        add("IfcAdvancedFace", [add("IfcFaceBound", loops[i], True) for i in bounds])
        for bounds in ([0], [2, 3], [1, 2], [0, 1], [3])
    ]
    line = only_line(b, b._item("IfcAdvancedBrep", add("IfcClosedShell", faces)))
    assert length_of(line) == near(1257.08, 0.002)


def with_axis(b, solids, diameter):
    """The model of a bar with an axis 500 long, and a body if there are solids."""
    add = b.file.add
    axis = polyline(b, (0, 0, 0), (0, 0, 500))
    shown = [add("IfcShapeRepresentation", b.context, "Axis", "Curve3D", [axis])]
    if solids:
        shown.append(add("IfcShapeRepresentation", b.context, "Body", "SweptSolid", solids))
    shape = add("IfcProductDefinitionShape", Representations=shown)
    b.file.rooted("IfcReinforcingBar", Representation=shape, NominalDiameter=diameter)
    return model_of(b)


@pytest.mark.parametrize("has_body", [False, True])
def test_an_axis_stands_in_for_a_body_that_is_of_no_use(b, has_body):
    model = with_axis(b, [b.box((-6, 6), (-6, 6), (0, 500))] * has_body, 12.0)
    assert (model.rebars.diameters.tolist(), model.unread_rebars) == ([12], ())


def test_a_body_is_preferred_to_an_axis(b):
    bars = with_axis(b, [b.cylinder(16, 0, 400)], 12.0).rebars
    assert (length_of(bars.line(0)), bars.diameters.tolist()) == (400, [16])


def test_an_axis_without_a_diameter_is_unread(b):
    (unread,) = with_axis(b, [], None).unread_rebars
    assert unread.box == (0, 0, 0, 0, 0, 500)


def test_a_clipped_bar_is_unread_and_its_box_holds_it(b):
    plane = b.file.add("IfcPlane", b.axes(frame((0, 0, -500))))
    operands = swept_bar(b, HOOKED, "allplan"), b.file.add("IfcHalfSpaceSolid", plane, True)
    b.element(
        "IfcReinforcingBar", "Bar", [b._item("IfcBooleanResult", Raw(".DIFFERENCE."), *operands)]
    )
    (unread,) = model_of(b).unread_rebars
    assert unread.box == near((-8, -8, -1008, 308, 8, 8))
