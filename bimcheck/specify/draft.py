"""An anchor while it is being specified: its measurements, and the values settled so far."""

from typing import Any, NamedTuple

from bimcheck.detect.modelled import Bearing
from bimcheck.findings import Finding, Status, assumption
from bimcheck.model import Origin, Value
from bimcheck.settings.layers import Values, outranks
from bimcheck.units import UnitSystem

# The settings that may differ between the anchors of one embedment, in the order of the reports.
ANCHOR_KEYS = (
    "kind",
    "product",
    "diameter",
    "hef",
    "stress_area",
    "head",
    "washer",
    "bearing_area",
    "hook_length",
    "steel",
    "fya",
    "futa",
    "ductile_steel",
    "welded",
)


class Measured(NamedTuple):
    """What the model shows of an anchor, in mm, rounded so that like anchors compare equal."""

    diameter: float
    # The depth of the steel's end.
    tip: float
    # None if no head or nut is drawn.
    bearing: Bearing | None
    # The length of the hook; 0 if none is drawn.
    hook: float
    welded: bool
    material: str
    # The kind that its name suggests, if any.
    named_kind: str | None
    # A drawn or typed-in anchor has no measurements of its own, only statements.
    schematic: bool


class AnchorDraft:
    """The values of one anchor, each with its origin, and the findings about them."""

    def __init__(self, measured: Measured, given: Values, units: UnitSystem) -> None:
        self.measured = measured
        self.show = units.show
        self.values = {key: value for key, value in given.items() if key in ANCHOR_KEYS}
        self.findings: list[Finding] = []

    def get(self, key: str) -> Any:
        """The value that a key has so far; None if it has none."""
        if key not in self.values:
            return None
        return self.values[key].value

    def comes_from(self, key: str, origin: Origin) -> bool:
        """Whether a key has a value, and one of this origin."""
        return key in self.values and self.values[key].origin == origin

    def offer(self, key: str, value: Any, origin: Origin, source: str = "") -> Any:
        """Sets a value unless one of higher or equal rank is there. Returns whichever holds."""
        offered = Value(value, origin, source)
        if outranks(offered, self.values.get(key)):
            self.values[key] = offered
        return self.values[key].value

    def assume(self, key: str, value: Any, message: str, cure: str) -> Any:
        """Offers a last resort, with a finding if nothing is known. Returns whichever holds."""
        self.offer(key, value, "assumed")
        if self.comes_from(key, "assumed"):
            self.findings.append(assumption(message, cure))
        return self.values[key].value

    def drop_default(self, key: str) -> None:
        """Removes a key's value if it is only the project's default."""
        if self.comes_from(key, "default"):
            del self.values[key]

    def note(self, code: str, message: str, status: Status = "pass", cure: str = "") -> None:
        """Adds a finding."""
        self.findings.append(Finding(code=code, message=message, status=status, cure=cure))
