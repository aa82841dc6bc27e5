"""Reads extruded solids from their own numbers, to tell which are written alike."""

from collections.abc import Hashable
from typing import Any

from ifcopenshell.ifcopenshell_wrapper import entity_instance

from .schema import Entity, UnusualError

EXTRUSION = "IfcExtrudedAreaSolid"
# A profile of trimmed curves nests about half as deep. Anything deeper may be circular.
_MAX_DEPTH = 24


class Extrusions:
    """Numbers the extrusions of one file, and their parts, so that equal ones have one number."""

    def __init__(self) -> None:
        self._by_id: dict[int, int] = {}
        self._by_attributes: dict[Hashable, int] = {}

    def number_of(self, entity: Entity, depth: int = 0) -> int:
        """An entity's number. Raises one of MALFORMED if it is made of itself."""
        key = entity.id()
        if key in self._by_id:
            return self._by_id[key]
        if depth > _MAX_DEPTH:
            raise UnusualError
        attributes = tuple(map(entity.get_argument, range(len(entity))))
        written = (entity.is_a(), self._written(attributes, depth + 1))
        number = self._by_attributes.setdefault(written, len(self._by_attributes))
        # A typed value, such as a trim's parameter, has no id.
        if key:
            self._by_id[key] = number
        return number

    def _written(self, attribute: Any, depth: int) -> Hashable:
        """An attribute, with each entity in it replaced by its number."""
        if isinstance(attribute, entity_instance):
            return ("#", self.number_of(attribute, depth))
        if isinstance(attribute, tuple):
            return tuple(self._written(each, depth + 1) for each in attribute)
        plain: Hashable = attribute
        return plain
