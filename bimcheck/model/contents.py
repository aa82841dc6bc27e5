"""All that an adapter found in one file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from bimcheck.findings import Finding
from bimcheck.model.bodies import Part, Plate, Rod, Solid
from bimcheck.model.elements import Element
from bimcheck.model.grids import Grid
from bimcheck.model.rebars import NO_REBARS, Rebars, UnreadRebar
from bimcheck.model.types import Array, Box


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
        """The record for an element that is passed over for a reason."""
        return cls(element.id, reason, element.name, element.file)


@dataclass(frozen=True, slots=True)
class OpenItem:
    """Something meant for an embedment that reached none, such as a load or a callout's anchors.

    It counts as `incomplete` for the gates. A baseline knows it by its kind, its file's name and
    its message, so whatever may change from one save to the next belongs in `place`.
    """

    # A short code, such as "unmatched-load".
    kind: str
    file: str
    # Where in the file, such as "row 7".
    place: str
    message: str


@dataclass(frozen=True, eq=False)
class Model:
    """The shapes of one file in one system of coordinates."""

    file: str
    concrete: tuple[Solid, ...] = ()
    grout: tuple[Solid, ...] = ()
    rods: Sequence[Rod] = ()
    plates: Sequence[Plate] = ()
    parts: Sequence[Part] = ()
    doubts: tuple[Doubt, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    # Files of the kind "model" are federated. Drawings and typed-in embedments stay apart.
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
    # Anchors that the file speaks of, but that could not be placed.
    open_items: tuple[OpenItem, ...] = ()
    # The positions, in `ReadOptions.classify`, of the rules that fit any of its elements.
    fitted_rules: tuple[int, ...] = ()
    # The reinforcement, and those bars of it that could not be read.
    rebars: Rebars = NO_REBARS
    unread_rebars: tuple[UnreadRebar, ...] = ()
    # The building's grids, which serve only to say where things are.
    grids: tuple[Grid, ...] = ()
    # What its adapter needs to write an overlay in this file's coordinates. Only that reads it.
    overlay_base: str = ""
