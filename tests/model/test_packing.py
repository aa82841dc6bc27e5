"""Models cross to other processes and into the cache without loss."""

import math
import pickle

import pytest

from bimcheck.findings import Finding
from bimcheck.model import Doubt, Element, Model, Rod, Value
from bimcheck.model.packing import pack_models, unpack_models


@pytest.mark.parametrize("reach", [0.1 + 0.2, math.inf])
@pytest.mark.parametrize("name", ["Dübel", "null", "bad \udcff byte"])
def test_any_number_and_any_name_survive_packing(reach, name):
    element = Element("1", "a.ifc", name=name)
    rods = tuple(Rod(element, (x, 0.0, 0.0), (x, 0.0, -100.0), 12.7) for x in (0.0, 1 / 3))
    doubt = Doubt((-reach, 0.0, 0.0, reach, 1.0, 1.0), Finding("not-meshed", name, "incomplete"))
    (model,) = unpack_models(pack_models([Model("a.ifc", rods=rods, doubts=(doubt,))]))
    assert model.doubts == (doubt,)
    assert [rod.start for rod in model.rods] == [(0, 0, 0), (1 / 3, 0, 0)]
    assert model.rods[0].element is model.rods[1].element
    assert model.rods[0].element.name == name


def test_a_pickled_element_keeps_its_settings_and_shares_its_assembly():
    whole = Element("0", "a.ifc", mark="EP-1")
    settings = {"hef": Value(200.0, "model", "a property")}
    parts = [Element(id_, "a.ifc", settings=settings, assembly=whole) for id_ in "12"]
    first, second = pickle.loads(pickle.dumps(parts))
    assert (first.id, second.id, first.settings) == ("1", "2", settings)
    assert first.assembly is second.assembly
    assert first.assembly.mark == "EP-1"
