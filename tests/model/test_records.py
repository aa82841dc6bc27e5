"""Records behave as a list of the same objects does, and make only those that are asked for."""

import pickle

import numpy as np
import pytest

from bimcheck.model import Collar, Element, Rod
from bimcheck.model.columns import (
    Picked,
    Records,
    are_among,
    columns_of,
    numbers_of,
    shared_values_of,
    taken,
    values_in,
    values_of,
    vectors_of,
)

_NUT = (Collar(0.0, 10.0, 24.0, 500.0),)


def _rods():
    elements = [Element(id_, "a.ifc") for id_ in "123"]
    columns = columns_of(Rod, [Rod(each, (0.0,) * 3, (0.0,) * 3, 0.0) for each in elements])
    which = np.array([1, 0, 1])
    columns["start"] = np.arange(9.0).reshape(3, 3)
    columns["end"] = Picked([(0.0, 0.0, 1.0), (0.0, 0.0, 2.0)], which)
    columns["diameter"] = Picked([12.0, 16.0], which)
    columns["collars"] = Picked([(), _NUT], which)
    return Records(Rod, columns)


def test_a_row_is_one_object_however_it_is_reached():
    rods = _rods()
    last, again = taken(rods, np.array([2, 2]))
    assert list(rods.made) == [2]
    assert last is again is rods[-1] is list(rods)[2]
    assert (last.element.id, last.start, last.diameter) == ("3", (6, 7, 8), 16)


def test_a_row_is_still_one_object_after_pickling():
    rods = _rods()
    rods, (middle,) = pickle.loads(pickle.dumps((rods, rods.take([1]))))
    assert rods[1] is middle


@pytest.mark.parametrize("as_list", [False, True])
def test_fields_are_read_alike_from_columns_and_from_objects(as_list):
    rods = list(_rods()) if as_list else _rods()
    assert [element.id for element in values_of(rods, "element")] == ["1", "2", "3"]
    assert numbers_of(rods, "diameter").tolist() == [16, 12, 16]
    assert vectors_of(rods, "start")[:, 0].tolist() == [0, 3, 6]
    assert vectors_of(rods, "end")[:, 2].tolist() == [2, 1, 2]
    collars = shared_values_of(rods, "collars")
    assert (len(collars.values), values_in(collars)) == (2, [_NUT, (), _NUT])
    assert are_among(rods, set(taken(rods, np.array([1])))).tolist() == [False, True, False]
    assert as_list or list(rods.made) == [1]
