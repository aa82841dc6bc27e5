"""The objects of a file, and the settings that they state."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from bimcheck.findings import Finding
from bimcheck.support.plain import Plain

# Where a setting's value came from. "standard" is the built-in default.
Origin = Literal["override", "model", "measured", "default", "standard", "assumed"]
# What an element is said to be; "" if nothing says.
Role = Literal["", "anchor", "steel", "concrete", "precast", "grout", "ignore"]


@dataclass(frozen=True, slots=True)
class Value(Plain):
    """A setting's value with its origin; `source` says where, in words."""

    value: Any
    origin: Origin = "model"
    source: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Element(Plain):
    """The object in the file that a shape belongs to."""

    id: str
    file: str
    category: str = ""
    name: str = ""
    tag: str = ""
    mark: str = ""
    material: str = ""
    description: str = ""
    storey: str = ""
    # Empty unless the file or the project says outright what the element is.
    role: Role = ""
    settings: Mapping[str, Value] = field(default_factory=dict)
    # These pass on to every embedment that the element is part of, or host to.
    findings: tuple[Finding, ...] = ()
    assembly: Element | None = None
    # Factored loads held in the model: components by case name, in N and N-mm.
    loads: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    @property
    def words(self) -> str:
        """Its name, description and material as one text, to be searched for keywords."""
        return f"{self.name} | {self.description} | {self.material}"

    def lineage(self) -> list[Element]:
        """This element and the assemblies that hold it, innermost first."""
        if self.assembly is None:
            return [self]
        return [self, *self.assembly.lineage()]
