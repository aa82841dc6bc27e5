"""An embedment with all its settings applied."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bimcheck.detect.axes import Frame
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.findings import Finding
from bimcheck.model import Value
from bimcheck.settings.products import Product
from bimcheck.settings.vocabulary import CAST_IN, HEADED, Settings
from bimcheck.support.plain import Plain

# In mm. The formulas divide by hef, so a depth that is worked out is never taken as less.
MIN_HEF = 1.0


@dataclass(frozen=True, slots=True, eq=False)
class Anchor:
    """The design properties of one anchor, in mm, mm² and MPa. Equal anchors are one object."""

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
    # The record for this size; None for a cast-in anchor, or if no product is named.
    product: Product | None
    # Its settings with their origins, for the report.
    values: Mapping[str, Value]
    findings: tuple[Finding, ...]

    @property
    def cast_in(self) -> bool:
        """Whether it is placed before the concrete, and not post-installed."""
        return self.kind in CAST_IN

    @property
    def headed(self) -> bool:
        """Whether it is a headed stud or a headed bolt."""
        return self.kind in HEADED


# It is never changed, but a frozen class would take five times as long to make and to unpickle.
@dataclass(slots=True)
class Identity(Plain):
    """The names of an embedment, and where it comes from."""

    id: str
    mark: str
    # What `match` tables are held against, by key.
    names: Mapping[str, tuple[str, ...]]
    # The other marks and tags of its parts.
    aliases: tuple[str, ...]
    storey: str
    file: str
    # "model", "drawing" or "typed".
    source: str


# Not frozen, for the same reason as `Identity`.
@dataclass(slots=True, eq=False)
class Embedment(Plain):
    """A modelled embedment with its settings applied, ready to be measured and checked."""

    identity: Identity
    modelled: ModelledEmbedment
    # The local axes, in which its loads are given.
    axes: Frame
    # In the order of `modelled.shanks`.
    anchors: tuple[Anchor, ...]
    settings: Settings
    # The settings that were given or measured for the whole embedment, with their origins.
    values: Mapping[str, Value]
    findings: tuple[Finding, ...]
    # The settings that a trial has put in place of its own.
    changes: Mapping[str, Value] = field(default_factory=dict)

    @property
    def hef(self) -> float:
        """The greatest hef of its anchors, in mm."""
        return max(anchor.hef for anchor in self.anchors)

    @property
    def diameter(self) -> float:
        """The greatest diameter of its anchors, in mm."""
        return max(anchor.diameter for anchor in self.anchors)
