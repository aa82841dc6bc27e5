"""An embedment with all its settings applied."""

from collections.abc import Mapping
from dataclasses import dataclass

from bimcheck.detect.axes import Frame
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.findings import Finding
from bimcheck.model import Value
from bimcheck.settings.products import Product
from bimcheck.settings.vocabulary import CAST_IN, HEADED, Settings
from bimcheck.support.plain import Plain


@dataclass(frozen=True, slots=True, eq=False)
class Anchor:
    """Anchors that are alike are one object."""

    kind: str
    diameter: float
    hef: float
    # The depth of the steel's end.
    tip: float
    stress_area: float
    bearing_area: float
    head_width: float
    # The effective width of a washer at the head, or 0.
    washer_width: float
    hook_length: float
    fya: float
    futa: float
    ductile_steel: bool
    welded: bool
    product: Product | None
    values: Mapping[str, Value]
    findings: tuple[Finding, ...]

    @property
    def cast_in(self) -> bool:
        return self.kind in CAST_IN

    @property
    def headed(self) -> bool:
        return self.kind in HEADED


@dataclass(frozen=True, slots=True)
class Identity(Plain):
    id: str
    mark: str
    # What `match` tables are held against, by key.
    names: Mapping[str, tuple[str, ...]]
    # The other marks and tags of its parts.
    aliases: tuple[str, ...]
    storey: str
    file: str
    source: str


@dataclass(frozen=True, slots=True, eq=False)
class Embedment(Plain):
    """`anchors` are in the order of the fixture's shanks."""

    identity: Identity
    modelled: ModelledEmbedment
    axes: Frame
    anchors: tuple[Anchor, ...]
    settings: Settings
    values: Mapping[str, Value]
    findings: tuple[Finding, ...]

    @property
    def hef(self) -> float:
        return max(anchor.hef for anchor in self.anchors)

    @property
    def diameter(self) -> float:
        return max(anchor.diameter for anchor in self.anchors)
