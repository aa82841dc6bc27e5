"""Ductility, reinforcement and scope: results that once passed wrongly, worked on paper."""

import math
from dataclasses import replace

import pytest

from bimcheck.assessment import assessor
from tests.helpers import BOLT, edges, inch_points, load, near, typed

ROOT_FC = 4000**0.5 / 1000
DEEP = {**BOLT, "thickness": "60 in"}
# One 3/4 in bolt of F1554 Grade 36: 0.3345 in2 x 58 ksi.
N_SA, V_SA = 19.40, 0.6 * 19.40
# One anchor 4 in deep.
N_B = 24 * ROOT_FC * 4**1.5
BARS = {
    "reinforcement_bar": "1/2 in",
    "reinforcement_distance": "1 in",
    "reinforcement_length": "30 in",
    "reinforcement_hooked": True,
}
QUAKE = {"code": "aci318-19", "seismic": True}
RAISED = {**DEEP, "grid": [2, 2], "spacing": "8 in", "plate": "12 x 12 x 1 in", "hef": "12 in"}
UNDERCUT = {
    "kind": "undercut",
    "category": 1,
    "nsa": "10 kip",
    "vsa": "6 kip",
    "np_cracked": "20 kip",
    "ductile_steel": True,
}
EPOXY = {"kind": "adhesive", "category": 1, "tau_cracked": "1000 psi", "tau_uncracked": "2000 psi"}
DIRECT = "embedment,case,anchor,N (kip)\n"


def drilled(product, *loads, **keys):
    base = {
        "product": "p",
        "diameter": "1/2 in",
        "hef": "8 in",
        "fc": "4000 psi",
        "thickness": "18 in",
        "steel": "B7",
    }
    return typed(base, *loads, project={"products": {"p": product}}, **keys)


def direct(*forces):
    return DIRECT + "".join(f"E,1,{i + 1},{force}\n" for i, force in enumerate(forces))


@pytest.mark.parametrize("spacing", ["10 in", "8.9 in"])
def test_shear_bars_must_outlast_every_group_at_the_edge(spacing):
    result = typed(
        DEEP,
        load(Vy=-16),
        hef="8 in",
        grid=[4, 1],
        spacing=spacing,
        edges=edges(bottom=3),
        shear_reinforcement="0.4 in2",
        **BARS,
    )
    assert (result["status"], result["ductile"]["shear"]) == ("fail", False)
    assert result["ductility.shear"]["V_sa"] == near(4 * V_SA)
    assert result["shear.breakout"]["ratio"] == near(16 / (0.6 * 0.75 * 0.4 * 60))


def test_shear_bars_must_outlast_the_whole_back_row():
    # 0.85 x 24 kip outlasts one back bolt of 11.64 kip, but not both.
    result = typed(
        DEEP,
        load(Vy=-12),
        hef="8 in",
        anchors=inch_points((-15, 0), (15, 0), (-15, 3), (15, 3)),
        edges=edges(bottom=3),
        shear_reinforcement="0.4 in2",
        **BARS,
    )
    assert (result["ductile"]["shear"], result["shear.breakout"]["design"]) == (
        False,
        near(0.6 * 0.75 * 24),
    )


@pytest.mark.parametrize(("area", "ductile"), [(0.75, False), (0.77, True)])
def test_tension_bars_must_outlast_every_cone(area, ductile):
    # 0.85 x 60 ksi x A reaches 2 x 19.40 kip at 0.761 in2.
    result = typed(
        DEEP,
        load(N=15),
        hef="12 in",
        grid=[2, 1],
        spacing="37 in",
        edges=edges(bottom=5, top=5),
        tension_reinforcement=f"{area} in2",
        **BARS,
    )
    assert (result["ductile"]["tension"], result["ductility.tension"]["N_sa"]) == (
        ductile,
        near(2 * N_SA),
    )


@pytest.mark.parametrize(
    ("gap", "axial", "status", "notes"),
    [
        (24, -56, "incomplete", {"buckling-not-checked", "punching-not-checked"}),
        (3.1, -56, "incomplete", {"buckling-not-checked", "punching-not-checked"}),
        (3, -56, "pass", {"punching-not-checked"}),
        (24, 20, "pass", set()),
    ],
)
def test_bolts_in_compression_may_stand_four_diameters_free(gap, axial, status, notes):
    result = typed(RAISED, load(N=axial), stand_off=f"{gap} in")
    assert (result["status"], set(result.codes) - {"plate-not-checked"}) == (status, notes)


@pytest.mark.parametrize(("multiple", "status"), [(2, "fail"), (1.28, "fail"), (1.26, "pass")])
def test_the_interaction_must_hold_when_the_attachment_yields(multiple, status):
    # The sum is 0.946, which reaches 1.2 at a multiple of 1.268.
    total = 3 / (0.75 * 0.7 * N_B) + 3.6 / (0.65 * V_SA)
    result = typed(
        DEEP,
        load(N=3, Vx=3.6),
        hef="4 in",
        seismic_option="yielding-attachment",
        attachment_yield=multiple,
        **QUAKE,
    )
    assert result["status"] == status
    said = f"yield is {multiple * total / 1.2:.2f}" in result["ductility.tension"]["note"]
    assert said == (status == "fail")


@pytest.mark.parametrize(("multiple", "status"), [(1.08, "pass"), (1.09, "non-ductile")])
def test_under_349_it_must_hold_within_three_quarters(multiple, status):
    # 3 / 8.5 + 3.6 / 7.566 = 0.829, which reaches 0.75 x 1.2 at 1.086.
    assert typed(DEEP, load(N=3, Vx=3.6), hef="4 in", attachment_yield=multiple)["status"] == status


def test_an_attachment_that_yields_too_late_does_not_waive_the_stretch_length():
    # 3 x 5 kip is more than 0.75 x 19.40.
    result = typed(
        DEEP,
        load(N=5),
        hef="12 in",
        stretch_length="1 in",
        seismic_option="yielding-attachment",
        attachment_yield=3,
        **QUAKE,
    )
    assert (result["status"], "not 6 in" in result["ductility.tension"]["note"]) == ("fail", True)


TIGHT = {**DEEP, "grid": [2, 1], "spacing": "2 in", "diameter": "1 in", "reduced_diameter": True}


def test_ductility_is_that_of_the_real_bolts_not_of_the_reduced_ones():
    result = typed(TIGHT, load(N=10), hef="8 in", stretch_length="8 in", **QUAKE)
    assert (result["status"], result["tension.steel"]["nominal"]) == ("fail", near(0.606 * 58 / 4))
    assert result["ductility.tension"]["N_sa"] == near(2 * 0.606 * 58)


def test_so_is_ductility_in_shear():
    result = typed(TIGHT, load(Vx=4), hef="8 in", code="aci318-19")
    assert result["ductility.shear"]["V_sa"] == near(2 * 0.6 * 0.606 * 58)


@pytest.mark.parametrize(("stretch", "status"), [(8, "pass"), (7.9, "fail")])
def test_so_is_the_stretch_length(stretch, status):
    assert (
        typed(TIGHT, load(N=10), hef="20 in", stretch_length=f"{stretch} in", **QUAKE)["status"]
        == status
    )


def test_a_bolt_in_compression_is_no_fuse():
    # -6.25 +- 7.5 kip: two bolts pull 1.25 each, and break at 2 x 19.40.
    result = typed(
        RAISED, load(N=-25, Mx=120), stand_off="2 in", hef="5 in", stretch_length="8 in", **QUAKE
    )
    assert (result["status"], result["ductility.tension"]["N_sa"]) == ("fail", near(2 * N_SA))


@pytest.mark.parametrize(
    ("area", "loads", "keys", "status"),
    [
        (0.01, {"N": 10}, {}, "incomplete"),
        (0.6, {"N": 10}, {}, "pass"),
        (0.6, {"N": 10}, {"reinforcement_length": "10 in"}, "incomplete"),
        # With no edge the bars take no shear, and pryout rests on the breakout method.
        (0.6, {"N": 10, "Vx": 1}, {}, "incomplete"),
        (0.6, {"N": 10, "Vx": 1}, {"edges": edges(right=20)}, "pass"),
    ],
)
def test_only_bars_that_count_lift_the_size_limits(area, loads, keys, status):
    areas = dict.fromkeys(("tension_reinforcement", "shear_reinforcement"), f"{area} in2")
    result = typed(DEEP, load(**loads), hef="40 in", **areas, **{**BARS, **keys})
    assert result["status"] == status
    if status == "pass":
        assert result["tension.breakout"]["design"] == near(0.75 * 0.6 * 60)


def test_post_installed_anchors_in_strong_concrete_need_tests():
    result = drilled(UNDERCUT, load(N=7), fc="12000 psi")
    assert result["tension.breakout"]["nominal"] == near(17 * 8000**0.5 * 8**1.5 / 1000)
    assert "require testing (D.3.5)" in result.messages
    assert "testing" not in typed(BOLT, load(N=1), fc="12000 psi").messages


ROW = {**DEEP, "grid": [3, 1], "spacing": "11 in", "hef": "4 in", "diameter": "1 in"}


@pytest.mark.parametrize(
    ("forces", "status"),
    [
        ((0.01, 22, 0.01), "incomplete"),
        ((1, 8.6, 1), "incomplete"),
        ((1, 8.4, 1), "pass"),
        ((8, 8, 8), "pass"),
    ],
)
def test_an_overloaded_anchor_does_not_hide_in_its_group(forces, status):
    # Alone, 0.7 x 12.14 = 8.5 kip.
    result = typed(ROW, code="aci318-19", table=direct(*forces))
    assert result["tension.breakout"]["design"] == near(0.7 * N_B * 34 / 12)
    assert (result["status"], "anchor 2 carries" in result.messages) == (status, status != "pass")


@pytest.mark.parametrize(("force", "status"), [(8.3, "incomplete"), (8, "pass")])
def test_nor_in_its_groups_bond(force, status):
    # Alone, 0.65 x 1 ksi x pi x 0.5 x 8 = 8.17 kip.
    result = drilled(
        EPOXY, code="aci318-19", grid=[3, 1], spacing="12 in", table=direct(1, force, 1)
    )
    assert (result["status"], "holds in bond" in result.messages) == (status, status != "pass")


def test_bars_are_straight_unless_said_to_be_hooked():
    bars = {**BARS, "reinforcement_hooked": None, "tension_reinforcement": "0.4 in2"}
    result = typed(
        DEEP,
        load(N=12),
        hef="12 in",
        edges=edges(bottom=5, top=5, left=5, right=5),
        code="aci318-14",
        **bars,
    )
    # 60000 x 0.5 / (25 x 63.25)
    assert (result["status"], "need 18.97 in" in result.messages) == ("fail", True)


@pytest.mark.parametrize(
    ("code", "thickness", "fy", "factor"),
    [
        ("aci318-14", 12, "60 ksi", 60),
        ("aci318-14", 13, "60 ksi", 1.3 * 60),
        ("aci318-14", 12, "80 ksi", 80),
        ("aci318-19", 12, "420 MPa", 60.92),
        ("aci318-19", 12, "80 ksi", 1.15 * 80),
        # No more than 80 ksi is counted, so no more need be developed.
        ("aci318-19", 13, "100 ksi", 1.3 * 1.3 * 80),
    ],
)
def test_top_bars_and_strong_bars_need_more_length(code, thickness, fy, factor):
    bars = {**BARS, "reinforcement_length": "48 in", "reinforcement_fy": fy}
    result = typed(
        BOLT,
        load(Vy=-7),
        code=code,
        thickness=f"{thickness} in",
        edges=edges(bottom=3),
        shear_reinforcement="0.4 in2",
        **bars,
    )
    assert result["shear.breakout"]["l_d"] == near(factor * 0.5 / (25 * ROOT_FC))


@pytest.mark.parametrize(
    ("steel", "code", "noted"),
    [
        ("F1554 Gr 105", "aci318-11", True),
        ("F1554 Gr 105", "aci318-08", False),
        ("F1554 Gr 36", "aci318-19", False),
    ],
)
def test_a_thread_that_breaks_before_the_shank_yields(steel, code, noted):
    result = typed(
        DEEP,
        load(N=10),
        steel=steel,
        hef="16 in",
        bearing_area="3 in2",
        code=code,
        seismic=True,
        stretch_length="8 in",
    )
    assert (result["status"], f"fya is {125 / 105:.2f}" in result.messages) == ("pass", noted)


def test_the_sustained_limit_stays_out_of_the_interaction():
    result = drilled(
        EPOXY,
        code="aci318-19",
        table="embedment,case,N (kip),N sustained (kip),Vx (kip)\nE,1,4,4,3\n",
    )
    bond, steel = 0.65 * math.pi * 0.5 * 8, 0.65 * 0.6 * 0.1419 * 125
    assert (result["status"], result["interaction"]["ratio"]) == (
        "pass",
        near((4 / bond + 3 / steel) / 1.2),
    )
    assert result["tension.sustained"]["ratio"] == near(4 / (0.55 * bond))


def test_unused_seismic_figures_are_named_under_349():
    product = {**UNDERCUT, "np_seismic": "4 kip", "vsa_seismic": "6 kip"}
    said = drilled(product, load(N=7)).messages
    assert ("np_seismic = 4 kip" in said, "vsa_seismic" in said) == (True, False)
    shaken = drilled(product, load(N=7), seismic=True)
    assert shaken["tension.pullout"]["design"] == near(0.6 * 0.65 * 4)
    for result in (shaken, drilled(product, load(N=7), code="aci318-19")):
        assert "seismic-figures-not-used" not in result.codes


@pytest.mark.parametrize(("fc", "counted"), [(4000, 4000), (9000, 8000)])
def test_a_mixed_group_takes_the_least_of_its_kinds(monkeypatch, fc, counted):
    check = assessor.check_embedment

    def with_one_drilled(subject, loads):
        first, second = subject.anchors
        return check(replace(subject, anchors=[first, replace(second, kind="undercut")]), loads)

    monkeypatch.setattr(assessor, "check_embedment", with_one_drilled)
    result = typed(DEEP, load(N=5), grid=[2, 1], spacing="6 in", fc=f"{fc} psi")
    assert result["tension.breakout"]["nominal"] == near(
        24 / 18 * 17 * counted**0.5 * 6**1.5 / 1000
    )


def test_a_group_of_two_adhesives_bonds_as_the_weaker(monkeypatch):
    check = assessor.check_embedment

    def with_one_weaker(subject, loads):
        first, second = subject.anchors
        halved = {key: getattr(second.product, key) / 2 for key in ("tau_cracked", "tau_uncracked")}
        weaker = replace(second, product=second.product.model_copy(update=halved))
        return check(replace(subject, anchors=[first, weaker]), loads)

    monkeypatch.setattr(assessor, "check_embedment", with_one_weaker)
    result = drilled(EPOXY, load(N=2), code="aci318-19", grid=[2, 1], spacing="6 in")
    c_na = 10 * 0.5 * (1000 / 1100) ** 0.5
    assert result["tension.bond"]["nominal"] == near((1 + 3 / c_na) * 0.5 * math.pi * 0.5 * 8)
