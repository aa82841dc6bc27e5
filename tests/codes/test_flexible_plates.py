"""Flexible plates through the whole product: the setting, the doubt and the remedy."""

import pytest

import bimcheck
from bimcheck import InputError
from bimcheck.loads import contact
from tests.helpers import Result, near, typed, write_toml
from tests.validation.flexible_plates import SQUARE_PLATE, greatest_tension

# An M16 of Grade 36 has 0.75 x 157 x 400 = 47.1 kN. Under 160 kN a rigid plate gives it 40 kN, and
# the solid model 160 x 20.3 / 60 = 54.1 kN.
MILD = SQUARE_PLATE | {"steel": "F1554 Gr 36", "hef": "400 mm", "plate_fy": "2400 MPa"}
PRIED = {"N": "160 kN"}
ASSUMED_SPRINGS = {"anchor_stiffness": None, "bed_modulus": None}


def checked(*loads, **keys):
    return typed(MILD, *loads, code="aci318-19", units="si", **keys)


def finding(result, code):
    (found,) = [each for each in result["findings"] if each["code"] == code]
    return found


def test_prying_that_would_fail_the_anchors_does_not_pass_unseen():
    result = checked(PRIED)
    assert result["tension.steel"]["demand"] == near(40)
    assert result["status"] == "incomplete"
    assert "the status would be fail" in finding(result, "flexible-plate")["message"]


def test_prying_that_the_anchors_can_take_is_a_note():
    result = checked({"N": "60 kN"})
    assert result["status"] == "pass"
    assert finding(result, "flexible-plate")["status"] == "pass"


@pytest.mark.parametrize(("method", "status"), [("elastic", "pass"), ("flexible", "fail")])
def test_a_stated_distribution_ends_the_doubt(method, status):
    result = checked(PRIED, distribution=method)
    assert result["status"] == status
    assert "flexible-plate" not in result.codes


def test_a_shear_alone_cannot_pry():
    assert "flexible-plate" not in checked({"Vx": "20 kN"}).codes


def test_prying_does_not_add_to_the_bending_of_the_plate():
    rigid, flexible = (checked(PRIED, distribution=each) for each in ("elastic", "flexible"))
    assert flexible["plate.bending"]["ratio"] == near(rigid["plate.bending"]["ratio"])


def test_with_assumed_springs_a_very_thick_plate_gives_the_elastic_forces():
    keys = {"plate": "300 x 300 x 300 mm", **ASSUMED_SPRINGS}
    moment = {"Mx": "10 kN-m"}
    rigid = greatest_tension(MILD, moment, distribution="elastic", **keys)
    assert greatest_tension(MILD, moment, **keys) == near(rigid, 0.01)


def test_an_open_section_stiffens_the_plate_less_than_a_tube_of_its_size():
    tube, open_section = (
        greatest_tension(MILD, {"Mx": "10 kN-m"}, attachment=sizes)
        for sizes in ("100 x 100 x 6 mm", "100 x 100 x 8 x 6 mm")
    )
    assert open_section > 1.01 * tube


def test_springs_may_be_in_kips_and_inches():
    # 157 kN/mm is 896.5 kip/in, and 400 N/mm3 is 1474 kip/in3.
    keys = {"anchor_stiffness": "896.5 kip/in", "bed_modulus": "1474 kip/in³"}
    assert greatest_tension(MILD, PRIED, **keys) == near(greatest_tension(MILD, PRIED), 0.001)


def test_a_spring_needs_its_unit():
    with pytest.raises(InputError, match="157 kN/mm"):
        checked(PRIED, project={"defaults": {"anchor_stiffness": "157 kN"}})


def test_the_flexible_method_without_an_attachment_is_incomplete():
    result = checked({"N": "10 kN"}, distribution="flexible", attachment=None)
    assert result["status"] == "incomplete"
    assert "attachment = " in finding(result, "missing-value")["message"]


@pytest.mark.parametrize("method", ["flexible", None])
def test_a_plate_that_does_not_converge_is_never_taken_as_rigid_in_silence(monkeypatch, method):
    monkeypatch.setattr(contact, "_MAX_EXCHANGES", 0)
    result = checked({"N": "10 kN"}, distribution=method)
    assert result["status"] == "incomplete"
    assert ("plate-not-analysed" if method else "flexible-plate") in result.codes


def test_a_thicker_plate_is_a_remedy_for_prying(tmp_path):
    embedment = {"mark": "E", **MILD, "distribution": "flexible", "load": [PRIED]}
    path = write_toml(tmp_path / "one.embed.toml", embedment=[embedment])
    result = Result(bimcheck.audit([path], code="aci318-19", units="si").records[0])
    (remedy,) = [each for each in result["remedies"] if each["key"] == "plate_thickness"]
    assert remedy["value"] > 15
    cured = checked(PRIED, distribution="flexible", plate=f"300 x 300 x {remedy['value']} mm")
    assert cured["status"] == "pass"


def test_a_plate_that_only_curls_under_a_thrust_need_not_be_ductile():
    keys = {"hef": "100 mm", "seismic": True}
    result = checked({"N": "-150 kN"}, distribution="flexible", **keys)
    assert result["ductile"]["tension"] is None
    assert result["status"] == checked({"N": "-150 kN"}, **keys)["status"] == "pass"


def test_the_doubt_says_why_where_the_ratio_does_not():
    result = checked({"N": "10 kN"}, attachment="400 x 400 x 6 mm")
    assert "its attachment does not stand on it" in finding(result, "flexible-plate")["message"]


def test_an_attachment_that_overhangs_its_plate_counts_as_far_as_the_plate_goes():
    longer, flush = (
        checked({"My": "3 kN-m"}, attachment=sizes) for sizes in ("400 x 20 mm", "300 x 20 mm")
    )
    assert longer["plate.bearing"]["ratio"] == near(flush["plate.bearing"]["ratio"])
