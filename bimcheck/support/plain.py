"""A base for the records that travel to other processes by the hundred thousand."""

import copyreg
import dataclasses
from collections.abc import Callable, Iterable
from functools import cache, partial
from operator import attrgetter
from typing import Any, ClassVar


@cache
def fields_of(cls: Any) -> Callable[[Any], tuple[Any, ...]]:
    """A function that gives the values, in order, of a dataclass of two or more fields."""
    return attrgetter(*(field.name for field in dataclasses.fields(cls)))


@cache
def _thawed(cls: type) -> Any:
    """A class that has the slots of a frozen dataclass, and is not frozen."""
    names = [field.name for field in dataclasses.fields(cls)]
    return dataclasses.make_dataclass(cls.__name__, names, bases=(Plain,), slots=True, eq=False)


def _frozen_record(cls: type, *values: Any) -> Any:
    """`cls(*values)`, without the call by which a frozen class sets each of its fields."""
    record = _thawed(cls)(*values)
    record.__class__ = cls
    return record


def frozen_records(cls: type, columns: Iterable[Iterable[Any]]) -> list[Any]:
    """`_frozen_record` for each row of some columns."""
    records = list(map(_thawed(cls), *columns))
    for record in records:
        record.__class__ = cls
    return records


class Plain:
    """A direct base that makes a dataclass with slots pickle several times as fast.

    The record is pickled as a call with its fields.
    """

    __slots__ = ()
    _maker: ClassVar[Any]
    _field_values: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        # `dataclass` makes the class a second time to give it slots, and by then it has its fields.
        if not dataclasses.is_dataclass(cls):
            return
        is_frozen = "__setattr__" in vars(cls)
        cls._maker = staticmethod(partial(_frozen_record, cls) if is_frozen else cls)
        cls._field_values = property(fields_of(cls))
        # Unlike a `__reduce__` method, this runs no Python code for each record.
        copyreg.pickle(cls, attrgetter("_maker", "_field_values"))
