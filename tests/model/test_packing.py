"""Models cross to other processes and into the cache without loss."""

import math
import pickle

import numpy as np
import pytest

from bimcheck.findings import Finding
from bimcheck.model import Doubt, Element, Model, Part, Rod, Value
from bimcheck.model.columns import Picked, Records, columns_of, shared_runs, values_in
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


def test_an_assembly_with_a_shape_of_its_own_stays_one_object():
    whole = Element("0", "a.ifc")
    middle = Element("1", "a.ifc", assembly=whole)
    inner = Element("2", "a.ifc", assembly=middle)
    rods = tuple(
        Rod(each, (0.0, 0.0, 0.0), (0.0, 0.0, 1.0), 1.0) for each in (inner, whole, middle)
    )
    (model,) = unpack_models(pack_models([Model("a.ifc", rods=rods)]))
    inner, whole, middle = (rod.element for rod in model.rods)
    assert inner.lineage() == [inner, middle, whole]


def test_a_column_of_mixed_values_keeps_each_value_and_its_type():
    values = [1, 1.0, True, None, "1", (), (1, 2.0), (1.0, 2.0), [1.0], {"a": {"b": -math.inf}}]
    settings = {str(index): Value(value) for index, value in enumerate(values)}
    element = Element("1", "a.ifc", settings=settings)
    rod = Rod(element, (0, np.float64(0.5), 0.0), (0.0, 0.0, 1.0), 1.0)
    (model,) = unpack_models(pack_models([Model("a.ifc", rods=(rod,))]))
    assert repr(model.rods[0].element.settings) == repr(settings)
    assert repr(model.rods[0].start) == "(0, 0.5, 0.0)"


def test_parts_share_their_mesh_again():
    vertices = np.eye(3)
    triangles = np.array([[0, 1, 2]])
    parts = tuple(
        Part(Element(id_, "a.ifc"), vertices, triangles, (0.0,) * 12, (0.0,) * 6) for id_ in "12"
    )
    (model,) = unpack_models(pack_models([Model("a.ifc", parts=parts)]))
    first, second = model.parts
    assert first.vertices is second.vertices
    assert first.vertices.tolist() == vertices.tolist()
    assert first.triangles.tolist() == [[0, 1, 2]]


def test_a_pickled_element_keeps_its_settings_and_shares_its_assembly():
    whole = Element("0", "a.ifc", mark="EP-1")
    settings = {"hef": Value(200.0, "model", "a property")}
    parts = [Element(id_, "a.ifc", settings=settings, assembly=whole) for id_ in "12"]
    first, second = pickle.loads(pickle.dumps(parts))
    assert (first.id, second.id, first.settings) == ("1", "2", settings)
    assert first.assembly is second.assembly
    assert first.assembly.mark == "EP-1"


def test_repeated_texts_come_back_in_order_and_shared():
    names = ["Stud", "Bolt", "Stud", "", "Bolt"]
    rods = tuple(
        Rod(Element(f"id {number}", "a.ifc", name=name), (0.0, 0.0, 0.0), (0.0, 0.0, 9.0), 16.0)
        for number, name in enumerate(names)
    )
    (model,) = unpack_models(pack_models([Model("a.ifc", rods=rods)]))
    elements = [rod.element for rod in model.rods]
    assert [element.name for element in elements] == names
    assert [element.file for element in elements] == ["a.ifc"] * 5
    assert elements[0].name is elements[2].name


def test_records_are_packed_from_their_columns_and_come_back_as_columns():
    elements = [Element(id_, "a.ifc") for id_ in "123"]
    columns = columns_of(Rod, [Rod(each, (0.0,) * 3, (0.0,) * 3, 0.0) for each in elements])
    starts = np.array([[1.0, 2.0, 3.0], [4.0, 5.0, 6.0], [7.0, 8.0, 9.0]])
    diameters = Picked([12.0, 16.0], np.array([1, 0, 1]))
    rods = Records(Rod, {**columns, "start": starts, "diameter": diameters})
    no_parts = Records(Part, {**columns_of(Part, []), "box": np.empty((0, 6))})
    (model,) = unpack_models(pack_models([Model("a.ifc", rods=rods, parts=no_parts)]))
    expected = [("1", (1, 2, 3), 16), ("2", (4, 5, 6), 12), ("3", (7, 8, 9), 16)]
    for each in (rods, model.rods):
        assert [(rod.element.id, rod.start, rod.diameter) for rod in each] == expected
    assert (type(model.rods), len(model.parts)) == (Records, 0)


def test_only_rows_that_agree_to_the_bit_share_a_tuple():
    rows = np.array([[0.0, 1.0], [0.0, 1.0], [-0.0, 1.0], [0.0, 2.0]])
    values = values_in(shared_runs(rows))
    assert repr(values) == "[(0.0, 1.0), (0.0, 1.0), (-0.0, 1.0), (0.0, 2.0)]"
    assert values[0] is values[1]
