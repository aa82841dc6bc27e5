"""Records of post-installed anchors, typed in from their evaluation reports."""

import math
from collections.abc import Callable
from typing import Annotated, Any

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

# A drawn size may differ from the record's by this much and still be that size.
SIZE_TOLERANCE = 0.03


def _pullout(value: Any) -> float:
    """Reports mark the sizes for which pullout never governs."""
    if fields.word(value) in ("not-decisive", "n/a", "na"):
        return math.inf
    return fields.quantity("force")(value)


Pullout = Annotated[float, PlainValidator(_pullout)]


class Figures(SettingsSection):
    """The figures of a product, or of one of its sizes."""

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
    h_min: Length | None = None
    c_ac: Length | None = None
    le: Length | None = None
    distance_sleeve: Flag = False


class Product(Figures):
    kind: Annotated[Kind, Word] | None = None
    rows: tuple[Figures, ...] = ()

    @model_validator(mode="after")
    def _rows_differ(self) -> "Product":
        sizes = [(round(row.diameter or 0, 2), round(row.hef or 0, 2)) for row in self.rows]
        for number, size in enumerate(sizes, 1):
            if (first := sizes.index(size) + 1) < number:
                raise ValueError(f"rows {first} and {number} are for the same size. Remove one")
        return self

    def depths(self, diameter: float) -> list[float]:
        """The values of hef that are listed for a diameter, least first."""
        return sorted(
            {
                hef
                for row in self.rows or (self,)
                if abs((row.diameter or diameter) / diameter - 1) <= SIZE_TOLERANCE
                and (hef := row.hef or self.hef)
            }
        )

    def sized(self, diameter: float, depth: float) -> "Product | None":
        """The record for one size: the deepest row of that diameter that fits the depth."""
        if not self.rows:
            return self
        fitting = [
            row
            for row in self.rows
            if abs((row.diameter or diameter) / diameter - 1) <= SIZE_TOLERANCE
            and (row.hef or 0) <= depth * (1 + SIZE_TOLERANCE)
        ]
        if not fitting:
            return None
        row = max(fitting, key=lambda row: row.hef or 0)
        return self.model_copy(update={**row.given(), "rows": ()})


def misfit(
    product: Product,
    sized: Product | None,
    kind: str,
    diameter: float,
    depth: float,
    depth_is_hef: bool,
    show: Callable[[float], str],
) -> str:
    """Why a product, and its record for this size, do not describe an anchor; "" if they do."""
    if product.kind and product.kind.split("-")[0] != kind.split("-")[0]:
        return f"is of kind {product.kind}, but the anchor is {kind}"
    if sized is None:
        return f"has no row for a diameter of {show(diameter)} within a depth of {show(depth)}"
    if abs((sized.diameter or diameter) / diameter - 1) > SIZE_TOLERANCE:
        return (
            f"is for a diameter of {show(sized.diameter or 0)}, but the anchor is {show(diameter)}"
        )
    hef = sized.hef or depth
    if hef > depth * (1 + SIZE_TOLERANCE):
        return f"is for hef {show(hef)}, but the anchor is only {show(depth)} deep"
    if depth_is_hef and kind in MECHANICAL and depth > hef * (1 + SIZE_TOLERANCE):
        return f"is for hef {show(hef)}, but {show(depth)} is stated"
    return ""
