"""Reads one thing of many entities at a time, which is quicker than asking each in turn.

None stands for an entity that is missing or is not of the class that was expected, and is passed
along. Any other value that is no entity raises TypeError.
"""

from collections.abc import Iterable
from itertools import repeat
from typing import Any, TypeVar

from ifcopenshell.ifcopenshell_wrapper import entity_instance

from .schema import Entity

# These native functions take None for a null pointer, and crash on it.
_attribute = entity_instance.get_argument
_class = entity_instance.is_a
_id = entity_instance.id

_Row = TypeVar("_Row", bound=tuple[Any, ...])


def ids_of(entities: Iterable[Entity | None], missing: int = 0) -> list[int]:
    """The STEP id of each entity; `missing` for None."""
    return [missing if each is None else _id(each) for each in entities]


def classes_of(entities: Iterable[Entity | None]) -> list[str]:
    """The IFC class of each entity; "" for None."""
    return ["" if each is None else _class(each) for each in entities]


def attributes_of(entities: Iterable[Entity | None], position: int) -> list[Any]:
    """One attribute of each entity."""
    return [None if each is None else _attribute(each, position) for each in entities]


def only_of_class(entities: Iterable[Entity | None], category: str) -> list[Entity | None]:
    """The entities, with None for each that is not of exactly this class."""
    return [each if each is not None and _class(each) == category else None for each in entities]


def distinct_wrappers(entities: list[Any]) -> list[Any]:
    """Each Python object once. The objects of one relationship share a wrapper of its target."""
    return list(dict(zip(map(id, entities), entities, strict=True)).values())


def named_tuples(cls: type[_Row], *columns: Iterable[Any]) -> list[_Row]:
    """The rows of some columns, one for each field of `cls`, made without a call into Python."""
    return list(map(tuple.__new__, repeat(cls), zip(*columns, strict=True)))


def sole_members(lists: Iterable[tuple[Entity, ...] | None]) -> list[Entity | None]:
    """The one member of each list; None for a list that has none, or several."""
    return [each[0] if each is not None and len(each) == 1 else None for each in lists]
