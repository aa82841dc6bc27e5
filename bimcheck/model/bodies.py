"""The shapes of concrete and steel that an adapter delivers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bimcheck.model.elements import Element
from bimcheck.model.types import Array, Box, Indices, Ring, Vector
from bimcheck.support.plain import Plain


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
    """A slender steel shape. A hook, if any, is at `end`, which is then the outside of the bend."""

    element: Element
    start: Vector
    end: Vector
    diameter: float
    collars: tuple[Collar, ...] = ()
    # From the inner surface of the shank to the hook's tip.
    hook: float = 0.0
    hollow: bool = False
    # A U, a stirrup or any other rod with more than one hook's worth of bending.
    looped: bool = False
    # An L-shaped rod seen from its other leg: only the concrete shows which leg is the shank.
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
        """The mesh's vertices in the model's coordinates."""
        matrix = np.reshape(self.placement, (3, 4))
        return np.asarray(self.vertices @ matrix[:, :3].T + matrix[:, 3])
