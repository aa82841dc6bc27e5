"""Records reach a worker as they left."""

import dataclasses
import pickle

import pytest

from bimcheck.model import Element, Value


def test_a_frozen_record_comes_back_whole_shared_and_frozen():
    assembly = Element("a", "m.ifc", settings={"hef": Value(100.0, "override")})
    parts = [Element(name, "m.ifc", assembly=assembly) for name in "12"]
    first, second = pickle.loads(pickle.dumps(parts))
    assert type(first) is Element
    assert repr([first, second]) == repr(parts)
    assert first.assembly is second.assembly
    assert first.assembly.settings["hef"] == Value(100.0, "override")
    with pytest.raises(dataclasses.FrozenInstanceError):
        first.name = "Stud"
