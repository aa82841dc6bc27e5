"""Loads that stand in a model's property sets, in kips."""

import pytest

import bimcheck
from bimcheck.errors import InputError
from sample_models.embeds import embed
from tests.helpers import audit_models, by_mark, design, load, near, only, slab
from tests.loads.helpers import HEADER_KIP, combinations, tension

SETS = {"Bimcheck Load D": load(N=2), "Bimcheck Load Wind X": load(N=1, Vy=-3)}


def holding(on_assembly, on_plate=None):
    """A model of one stud, with these property sets on its assembly and on its plate."""
    b, d = slab(), design()
    plate = b.box((-40, 40), (-40, 40), (d.back, 0))
    rod = [b.cylinder(d.diameter, -d.hef, d.back), b.cylinder(25.4, -d.hef - 8, -d.hef)]
    parts = [
        b.element("IfcPlate", "Plate", [plate], None, "ASTM A36", on_plate),
        b.element("IfcMechanicalFastener", "Stud", rod, None, "ASTM A108"),
    ]
    b.gather(b.element("IfcElementAssembly", "Embed", properties=on_assembly, Tag="E"), parts)
    return b


def test_each_property_set_of_loads_is_a_case(given):
    record = only(holding({"Bimcheck": {"n": "4448.2216 N"}}, SETS))
    assert given() == {"model": {"N": 1}, "D": {"N": 2}, "Wind X": {"N": 1, "Vy": -3}}
    assert tension(record) == near(2)


def test_the_load_sets_of_one_element_join_property_by_property(given):
    only(holding({"Bimcheck": load(N=4), "Bimcheck Loads": load(Vx=1), "Bimcheck Wind": load(N=2)}))
    assert given() == {"model": {"N": 4, "Vx": 1}, "Wind": {"N": 2}}
    record = only(holding({"Bimcheck": load(N=4), "Bimcheck Loads": load(N=1)}))
    assert record["status"] == "incomplete"


def test_a_list_of_loads_in_the_model_never_passes(tmp_path):
    path = holding({"Bimcheck": load(N=40, Vx=1)}).write(tmp_path / "model.ifc")
    single = "IFCPROPERTYSINGLEVALUE('N',$,IFCLABEL('40 kip'),$)"
    text = path.read_text()
    assert single in text
    path.write_text(text.replace(single, "IFCPROPERTYLISTVALUE('N',$,(IFCLABEL('40 kip')),$)"))
    assert bimcheck.audit(path).records[0]["status"] == "incomplete"


def test_a_table_replaces_a_model_case_and_combines_with_the_rest(given):
    only(
        holding(SETS), table=HEADER_KIP + "E,d,3,0\n", project=combinations(U={"D": 1, "Wind X": 2})
    )
    assert given() == {"U": {"N": 5, "Vy": -6}}


def test_a_model_with_two_different_loads_of_one_name_is_refused(given):
    only(holding(SETS, SETS))
    assert len(given()) == 2
    with pytest.raises(InputError, match="two different loads named"):
        only(holding(SETS, {"Bimcheck Load d": load(N=9)}))


@pytest.mark.parametrize("properties", [{"N": 5.0}, {"N": "five"}, {"Fz": "5 kip"}])
def test_an_unreadable_model_load_never_passes(properties):
    b = slab()
    embed(b, "E", design(), Vx="1 kip", **properties)
    assert by_mark(audit_models(b))["E"]["status"] == "incomplete"
