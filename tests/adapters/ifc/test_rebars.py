"""Which elements are read as reinforcement, and what becomes of those that cannot be."""

import re

import pytest

from bimcheck.model.packing import pack_models, unpack_models
from bimcheck.plugins import Classification
from sample_models.builder import Builder, frame, polygon
from sample_models.rebars import STYLES, add_bars, add_mesh, swept_bar
from sample_models.step import Raw
from tests.adapters.ifc.bar_models import (
    HOOKED,
    HOOKED_LENGTH,
    composite,
    ends_of,
    length_of,
    model_of,
    polyline,
)
from tests.adapters.ifc.helpers import concrete, plates
from tests.helpers import audit_models, near


@pytest.fixture
def b():
    return Builder()


@pytest.mark.parametrize(
    ("schema", "unit", "style"),
    [
        *(("IFC2X3", "ft", style) for style in STYLES if style != "indexed"),
        *(("IFC4", "m", style) for style in STYLES),
        *(("IFC4X3_ADD2", "in", style) for style in STYLES),
    ],
)
def test_each_exporters_bars_are_read(schema, unit, style):
    b = Builder(schema, unit, world=frame((5e8, 0, 0)))
    add_bars(b, HOOKED, style, [frame(), frame((0, 50, 0), turn=90)], at=frame((0, 0, 7)))
    model = model_of(b)
    bars = model.rebars
    assert ends_of(bars.line(1)) == [[5e8, 50, -993], [5e8, 350, 7]]
    assert length_of(bars.line(0)) == near(HOOKED_LENGTH, 0.002)
    assert (bars.diameters.tolist(), bars.names) == ([16, 16], ("Rebar", "Rebar"))
    assert model.inventory == (("IfcReinforcingBar", "reinforcing bar", 2),)


def test_each_wire_of_a_mesh_is_a_bar(b):
    add_mesh(b, (600, 300), spacing=150, diameter=8)
    bars = model_of(b).rebars
    assert [length_of(bars.line(i)) for i in range(len(bars))] == [600] * 2 + [300] * 4


def test_bars_in_an_assembly_are_read_once(b):
    cage = b.element("IfcReinforcingBar", "Cage")
    b.gather(cage, add_bars(b, HOOKED, storey=None))
    model = model_of(b)
    assert (len(model.rebars), model.unread_rebars) == (1, ())


def test_a_placement_may_give_only_its_axis(b):
    add_bars(b, HOOKED, "allplan", at=frame((9, 0, 0)))
    model = model_of(b, lambda text: re.sub(r"(PLACEMENT3D\(#\d+,#\d+),#\d+", r"\1,$", text))
    assert ends_of(model.rebars.line(0)) == [[9, 0, -1000], [309, 0, 0]]


def test_bars_survive_packing(b):
    add_bars(b, HOOKED)
    b.element("IfcReinforcingBar", "No shape")
    model = model_of(b)
    (copy,) = unpack_models(pack_models([model]))
    assert copy.rebars.line(0).tolist() == model.rebars.line(0).tolist()
    assert (copy.rebars.ids, copy.unread_rebars) == (model.rebars.ids, model.unread_rebars)


def rods_and_bars(b, name, rules=(), **attributes):
    b.element("IfcReinforcingBar", name, [b.cylinder(20, -400, 50)], material="Steel", **attributes)
    model = model_of(b, rules=rules)
    return len(model.rods), len(model.rebars)


@pytest.mark.parametrize(
    "name",
    [
        "Anchor rod",
        "Rebar Bar:Anchor bolt M24",
        "Tie rod anchor",
        "Anchor bolt at tie beam",
        "Anchor rod (with hairpin)",
        "Anchor bolt with ties",
        "Bügelanker",
    ],
)
def test_a_bar_named_as_an_anchor_is_a_rod(b, name):
    assert rods_and_bars(b, name) == (1, 0)


@pytest.mark.parametrize(
    "name",
    [
        "Anchor reinforcement",
        "Anchor_bolt_ties",
        "Embed hairpin",
        "Ties for anchor bolts",
        "Rebar for anchors",
        "Hairpin (anchor A1)",
    ],
)
def test_a_bar_named_after_its_anchors_is_reinforcement(b, name):
    assert rods_and_bars(b, name) == (0, 1)


def test_a_bar_named_after_anchors_is_a_rod_if_it_has_a_head(b):
    solids = [b.cylinder(20, -400, 50), b.cylinder(40, -412, -400)]
    b.element("IfcReinforcingBar", "Anchor rebar", solids, material="Steel")
    model = model_of(b)
    assert (len(model.rods), len(model.rebars), model.unread_rebars) == (1, 0, ())


@pytest.mark.parametrize(("aside", "found"), [(0, (1, 0)), (40, (0, 1))])
def test_a_bar_named_after_anchors_is_a_rod_if_a_nut_sits_on_it(b, aside, found):
    nut = b.prism(polygon(17, 6, (aside, 0)), -395, -379)
    b.element("IfcMechanicalFastener", "Nut", [nut], material="Steel")
    assert rods_and_bars(b, "Anchor rebar") == found


def test_anchoring_rebar_is_reinforcement(b):
    assert rods_and_bars(b, "Rebar", PredefinedType=Raw(".ANCHORING.")) == (0, 1)


@pytest.mark.parametrize(("role", "found"), [("anchor", (1, 0)), ("ignore", (0, 0))])
def test_a_rule_takes_a_bar_out_of_the_reinforcement(b, role, found):
    rule = Classification.model_validate({"match": {"name": "B1"}, "as": role})
    assert rods_and_bars(b, "B1", (rule,)) == found


def holding_itself(b):
    curve = b.file.add("IfcPolyline", [])
    number = int(curve[1:])
    return composite(b, Raw(f"#{number + 3}"), Raw(f"#{number + 3}"))


BAD_CURVES = {
    "no length": lambda b: polyline(b, (5, 5, 5), (5, 5, 5)),
    "one point": lambda b: polyline(b, (5, 5, 5)),
    "endless": lambda b: polyline(b, (5, 5, 5), (1e200, 5, 5)),
    "no points": polyline,
    "no segments": composite,
    "a gap": lambda b: composite(b, polyline(b, (0, 0), (9, 0)), polyline(b, (90, 0), (99, 0))),
    "unset": lambda b: None,
    "dangling": lambda b: Raw("#99999"),
    "a number": lambda b: 3.0,
    "a point": lambda b: b.point((0, 0, 0)),
    "not points": lambda b: b.file.add("IfcPolyline", [b.context, b.project]),
    "not a number": lambda b: b.file.add(
        "IfcPolyline", [b.point((0, 0, 0)), b.file.add("IfcCartesianPoint", Raw("(NAN,9.,9.)"))]
    ),
    "a lost number": lambda b: b.file.add(
        "IfcPolyline", [b.point((0, 0, 0)), b.file.add("IfcCartesianPoint", Raw("(9.,$,9.)"))]
    ),
    "circular": holding_itself,
    "no radius": lambda b: b.file.add("IfcCircle", b.axes(frame()), 0.0),
    "no place": lambda b: b.file.add("IfcCircle", None, 50.0),
    "no trims": lambda b: b.file.add("IfcTrimmedCurve", b.file.add("IfcLine")),
}


@pytest.mark.parametrize("fault", BAD_CURVES)
def test_a_bad_curve_leaves_only_its_own_bar_unread(b, fault):
    add_bars(b, HOOKED)
    b.element("IfcReinforcingBar", "Bad", [b.swept_along(BAD_CURVES[fault](b), 16)])
    add_bars(b, HOOKED, "tekla")
    model = model_of(b)
    assert (len(model.rebars), [each.name for each in model.unread_rebars]) == (2, ["Bad"])


def test_a_bar_with_no_curve_is_not_put_at_its_origin(b):
    b.element("IfcReinforcingBar", "Bad", [b.swept_along(None, 16)])
    (unread,) = model_of(b).unread_rebars
    assert unread.box is None


def test_a_bar_that_has_lost_a_point_lies_within_a_stock_length(b):
    add_bars(b, HOOKED)
    curve = b.file.add("IfcPolyline", [b.point((0, 0, 0)), b.point((100, 0, 0)), Raw("#99999")])
    b.element("IfcReinforcingBar", "Bad", [b.swept_along(curve, 16)])
    (unread,) = model_of(b).unread_rebars
    assert unread.box == (-18000, -18000, -18000, 18100, 18000, 18000)


@pytest.mark.parametrize(
    "fault", [(r"#\d+=IFCLOCALPLACEMENT.*", ""), (r"(?<=IFCLOCALPLACEMENT\()\$", "0")]
)
def test_a_bar_that_has_lost_its_placement_may_be_anywhere(b, fault):
    add_bars(b, HOOKED, places=[frame(), frame()])
    model = model_of(b, lambda text: re.sub(*fault, text, count=1))
    assert (len(model.rebars), [each.box for each in model.unread_rebars]) == (1, [None])


def test_the_sound_bars_of_a_group_are_kept(b):
    solids = [swept_bar(b, HOOKED, "revit"), b.swept_along(polyline(b, (0, 0), (9, 0)), 16000)]
    b.element("IfcReinforcingBar", "Group", solids)
    model = model_of(b)
    assert (len(model.rebars), len(model.unread_rebars)) == (1, 1)


def test_a_file_of_bars_alone_is_normal(b):
    add_bars(b, HOOKED, at=frame((1500, 0, -100)))
    results = audit_models(plates(concrete(Builder(seed="concrete"))), b)
    assert (len(results.records), results.data["warnings"], results.data["skipped"]) == (1, [], [])
