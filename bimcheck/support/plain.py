"""A base for the frozen records that travel to other processes by the hundred thousand."""

import dataclasses
from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import Any


@cache
def fields_of(cls: Any) -> Callable[[Any], tuple[Any, ...]]:
    """A function that gives the values, in order, of a dataclass of two or more fields."""
    return attrgetter(*(field.name for field in dataclasses.fields(cls)))


class Plain:
    """A base that makes a dataclass with slots pickle several times as fast.

    The record is pickled as a call of its class with its fields.
    """

    __slots__ = ()

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        cls: type = type(self)
        return cls, fields_of(cls)(self)
