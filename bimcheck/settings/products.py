"""Records of post-installed anchors, typed in from their evaluation reports."""

import itertools
import math
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from bimcheck.settings import fields
from bimcheck.settings.fields import (
    ConcreteStrength,
    Flag,
    Force,
    Length,
    Positive,
    SettingsSection,
    Stress,
    Word,
)
from bimcheck.settings.vocabulary import MECHANICAL, Diameter, Kind
from bimcheck.units import PSI

# A drawn size may differ from a stated one by this fraction and still be that size.
SIZE_TOLERANCE = 0.03


def _pullout(value: Any) -> float:
    """A pullout strength in N; infinite where the report says that pullout never governs."""
    if fields.word(value) in ("not-decisive", "n/a", "na"):
        return math.inf
    return fields.quantity("force")(value)


class EdgeAndSpacing(NamedTuple):
    """An edge distance, and the least spacing that a product's tests allow there, in mm."""

    edge_distance: float
    spacing: float


def _edges_and_spacings(value: Any) -> tuple[EdgeAndSpacing, ...]:
    """The pairs of `c_s_min`, the least edge distance first."""
    is_list = isinstance(value, list | tuple) and len(value) > 0
    if not is_list or not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in value):
        raise ValueError(
            f"'{value}' is not a list of pairs. Give each as an edge distance and then a spacing, "
            'such as [["2.5 in", "6 in"], ["4 in", "3 in"]]'
        )
    length = fields.quantity("length")
    pairs = sorted(EdgeAndSpacing(length(c), length(s)) for c, s in value)
    for nearer, farther in itertools.pairwise(pairs):
        if farther.edge_distance == nearer.edge_distance or farther.spacing > nearer.spacing:
            raise ValueError(
                "an edge distance is given twice, or a greater one asks for more spacing. "
                "Give each edge distance once, with the minimum spacing that is allowed there"
            )
    return tuple(pairs)


Pullout = Annotated[float, PlainValidator(_pullout)]
EdgesAndSpacings = Annotated[tuple[EdgeAndSpacing, ...], PlainValidator(_edges_and_spacings)]


class Figures(SettingsSection):
    """The figures of a product or of one of its sizes, in mm, N and MPa. None is not given."""

    diameter: Diameter | None = None
    hef: Length | None = None
    category: Annotated[int, Field(ge=1, le=3)] | None = None
    # In the inch-pound form (17, 24) or the SI form (7.1, 10); the ranges do not overlap.
    kc_cracked: Positive | None = None
    kc_uncracked: Positive | None = None
    nsa: Force | None = None
    vsa: Force | None = None
    vsa_seismic: Force | None = None
    ductile_steel: Flag | None = None
    np_cracked: Pullout | None = None
    np_uncracked: Pullout | None = None
    np_seismic: Pullout | None = None
    np_exponent: Annotated[float, Field(ge=0, le=1)] | None = None
    fc_tested: ConcreteStrength = 2500 * PSI
    tau_cracked: Stress | None = None
    tau_uncracked: Stress | None = None
    tau_seismic: Stress | None = None
    c_min: Length | None = None
    s_min: Length | None = None
    c_s_min: EdgesAndSpacings | None = None
    h_min: Length | None = None
    c_ac: Length | None = None
    le: Length | None = None
    hole_diameter: Length | None = None
    hole_depth: Length | None = None
    distance_sleeve: Flag = False


def _suits_diameter(figures: Figures, diameter: float) -> bool:
    """Whether figures are for this diameter. Those that state none are for any."""
    return abs((figures.diameter or diameter) / diameter - 1) <= SIZE_TOLERANCE


def exceeds(size: float, limit: float) -> bool:
    """Whether a size is larger than another by too much to count as the same size."""
    return size > limit * (1 + SIZE_TOLERANCE)


class Product(Figures):
    """A post-installed anchor: the figures for all its sizes, and `rows` with each size's own."""

    kind: Annotated[Kind, Word] | None = None
    rows: tuple[Figures, ...] = ()

    @model_validator(mode="after")
    def _rows_differ(self) -> "Product":
        sizes = [(round(row.diameter or 0, 2), round(row.hef or 0, 2)) for row in self.rows]
        for number, size in enumerate(sizes, 1):
            first = sizes.index(size) + 1
            if first < number:
                raise ValueError(f"rows {first} and {number} are for the same size. Remove one")
        return self

    @property
    def least_edge_distance(self) -> float:
        """In mm: the greater of `c_min` and the least in `c_s_min`; 0 if neither is given."""
        paired = self.c_s_min[0].edge_distance if self.c_s_min else 0.0
        return max(self.c_min or 0.0, paired)

    def least_spacing_at(self, edge_distance: float) -> float:
        """In mm: the spacing on the straight lines through `c_s_min`, and at least `s_min`."""
        assert self.c_s_min
        edge_distances, spacings = zip(*self.c_s_min, strict=True)
        return max(self.s_min or 0.0, float(np.interp(edge_distance, edge_distances, spacings)))

    def depths(self, diameter: float) -> list[float]:
        """The values of hef that are listed for a diameter, in mm and least first."""
        listed = set()
        for row in self.rows or (self,):
            hef = row.hef or self.hef
            if hef and _suits_diameter(row, diameter):
                listed.add(hef)
        return sorted(listed)

    def sized(self, diameter: float, depth: float) -> "Product | None":
        """The record for one size, from the deepest row that fits; None if no row does."""
        if not self.rows:
            return self
        fitting = [
            row
            for row in self.rows
            if _suits_diameter(row, diameter) and not exceeds(row.hef or 0, depth)
        ]
        if not fitting:
            return None
        deepest = max(fitting, key=lambda row: row.hef or 0)
        return self.model_copy(update={**deepest.given(), "rows": ()})


class AnchorSize(NamedTuple):
    """What a product's record is held against. Lengths are in mm."""

    kind: str
    diameter: float
    depth: float
    # False where `depth` is only that of the anchor's tip.
    depth_is_hef: bool


def _family(kind: str) -> str:
    """A kind without its variety, so that both kinds of expansion anchor are one."""
    return kind.split("-")[0]


def misfit(
    product: Product, sized: Product | None, anchor: AnchorSize, show: Callable[[float], str]
) -> str | None:
    """Why a product, or its record for this size, does not describe an anchor; None if it does."""
    kind, diameter, depth, _ = anchor
    if product.kind and _family(product.kind) != _family(kind):
        return f"is of kind {product.kind}, but the anchor is {kind}"
    if sized is None:
        return f"has no row for a diameter of {show(diameter)} within a depth of {show(depth)}"
    if sized.diameter and not _suits_diameter(sized, diameter):
        return f"is for a diameter of {show(sized.diameter)}, but the anchor is {show(diameter)}"
    return _depth_misfit(sized.hef or depth, anchor, show)


def _depth_misfit(hef: float, anchor: AnchorSize, show: Callable[[float], str]) -> str | None:
    if exceeds(hef, anchor.depth):
        return f"is for hef {show(hef)}, but the anchor is only {show(anchor.depth)} deep"
    if anchor.depth_is_hef and anchor.kind in MECHANICAL and exceeds(anchor.depth, hef):
        return f"is for hef {show(hef)}, but {show(anchor.depth)} is stated"
    return None
