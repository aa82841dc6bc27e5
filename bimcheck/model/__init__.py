"""What an adapter delivers: plain shapes in mm, each tied to the element it came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from bimcheck.findings import Finding
from bimcheck.plain import Plain

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Point = tuple[float, float]
Vector = tuple[float, float, float]
Ring = tuple[Point, ...]
Box = tuple[float, float, float, float, float, float]

Origin = Literal["override", "model", "measured", "default", "standard", "assumed"]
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
        return f"{self.name} | {self.description} | {self.material}"

    def lineage(self) -> list[Element]:
        """This element and the assemblies that hold it, innermost first."""
        return [self, *self.assembly.lineage()] if self.assembly else [self]


@dataclass(frozen=True, slots=True, eq=False)
class Solid:
    """A closed triangle mesh of concrete or grout. Precast pieces name their `unit`."""

    element: Element
    vertices: Array
    triangles: Indices
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Collar:
    """A widening on a rod, between two distances from the rod's start."""

    start: float
    end: float
    width: float
    area: float


@dataclass(frozen=True, slots=True, eq=False)
class Rod:
    """A slender bar. A hook, if any, is at `end`, which is then the outside of the bend."""

    element: Element
    start: Vector
    end: Vector
    diameter: float
    collars: tuple[Collar, ...] = ()
    # From the inner surface of the shank to the hook's tip.
    hook: float = 0.0
    hollow: bool = False
    # A U, a stirrup or any other bar with more than one hook's worth of bending.
    looped: bool = False
    # An L-shaped bar seen from its other leg: only the concrete shows which leg is the shank.
    other_leg: Rod | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Plate(Plain):
    """A flat part, nuts and washers included: rings about `origin`, raised along `normal`.

    The first ring is the outline and the rest are large openings. A thickness of 0 is unknown.
    """

    element: Element
    origin: Vector
    x_axis: Vector
    y_axis: Vector
    normal: Vector
    rings: tuple[Ring, ...]
    thickness: float
    # The least width and the gross area, those of the true circle where the part is round.
    width: float
    area: float


@dataclass(frozen=True, slots=True, eq=False)
class Part:
    """Any other steel shape. Instances share a mesh; `placement` is a 3 x 4 matrix by rows."""

    element: Element
    vertices: Array
    triangles: Indices
    placement: tuple[float, ...]
    box: Box

    def placed_vertices(self) -> Array:
        matrix = np.reshape(self.placement, (3, 4))
        return np.asarray(self.vertices @ matrix[:, :3].T + matrix[:, 3])


@dataclass(frozen=True, slots=True)
class Doubt:
    """A place where the concrete is not to be trusted; embedments near it get the finding."""

    box: Box
    finding: Finding


@dataclass(frozen=True, slots=True)
class Skipped:
    """Something that looks like an anchor, or lies in concrete, and was not checked."""

    id: str
    reason: str
    name: str = ""
    file: str = ""

    @classmethod
    def of(cls, element: Element, reason: str) -> Skipped:
        return cls(element.id, reason, element.name, element.file)


@dataclass(frozen=True, eq=False)
class Model:
    """The shapes of one file in one system of coordinates."""

    file: str
    concrete: tuple[Solid, ...] = ()
    grout: tuple[Solid, ...] = ()
    rods: tuple[Rod, ...] = ()
    plates: tuple[Plate, ...] = ()
    parts: tuple[Part, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    # Models share one space, except for drawings and typed-in embedments.
    kind: Literal["model", "drawing", "typed"] = "model"
    # 4 x 4 matrices to map coordinates: more than one where the file is ambiguous, best first.
    to_map: tuple[Array, ...] = ()
    # Warnings for the top of the report.
    warnings: tuple[str, ...] = ()
    # Rows of (what, taken for, how many) for `bimcheck inspect`.
    inventory: tuple[tuple[str, str, int], ...] = ()
    # Settings that `bimcheck init` proposes, by table and key.
    proposals: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    # Other files that went into it, such as xrefs. They are not audited again on their own.
    includes: tuple[str, ...] = ()
    # For a marked-up copy: the 3 x 3 matrix that takes a point back to the file's coordinates.
    to_file: Array | None = None
