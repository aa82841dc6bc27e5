"""An embedment as the model shows it, before any setting is applied."""

from dataclasses import dataclass

from bimcheck.catalog import Head
from bimcheck.findings import Finding
from bimcheck.model import Element, Part, Plate, Solid, Vector
from bimcheck.support.plain import Plain


@dataclass(frozen=True, slots=True)
class Bearing(Plain):
    """What bears on the concrete at an anchor's end: a head or nut, perhaps with a washer."""

    depth: float
    head: Head
    washer: Head | None = None


@dataclass(frozen=True, slots=True)
class Shank(Plain):
    """One anchor. Depths are below the concrete face."""

    element: Element
    point: Vector
    diameter: float
    tip: float
    bearing: Bearing | None
    hook: float
    welded: bool
    # False where the anchor misses the concrete.
    seated: bool
    probe: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True, slots=True, eq=False)
class ModelledEmbedment(Plain):
    shanks: tuple[Shank, ...]
    # Points out of the concrete.
    normal: Vector
    host: Solid | None
    joints: str
    plate: Plate | None = None
    # From the concrete face up to the back of the plate; negative where the plate is let in.
    gap: float = 0.0
    # The depth of a pocket that was cut for the plate.
    pocket: float = 0.0
    grouted: bool = False
    # The steel that touches the plate: its attachment and its lugs.
    touching: tuple[Part | Plate, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def elements(self) -> list[Element]:
        """The plate's element, if there is one, and then the anchors'."""
        plate = [self.plate.element] if self.plate else []
        return list(dict.fromkeys([*plate, *(shank.element for shank in self.shanks)]))
