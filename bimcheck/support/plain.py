"""A base for the frozen records that travel to other processes by the hundred thousand."""

import dataclasses
from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import Any


@cache
def fields_of(cls: Any) -> Callable[[Any], tuple[Any, ...]]:
    """Gets the values of a dataclass of two or more fields, in order."""
    return attrgetter(*(field.name for field in dataclasses.fields(cls)))


class Plain:
    """Pickles as a call of its class, several times as fast as a dataclass with slots does."""

    __slots__ = ()

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        cls: type = type(self)
        return cls, fields_of(cls)(self)
