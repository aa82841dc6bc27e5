"""An embedment as the model shows it, before any setting is applied."""

from dataclasses import dataclass

from bimcheck.catalog import Head
from bimcheck.findings import Finding
from bimcheck.model import Element, Part, Plate, Solid, Vector
from bimcheck.support.plain import Plain, fields_of


@dataclass(frozen=True, slots=True)
class Bearing(Plain):
    """What bears on the concrete at an anchor's end: a head or nut, perhaps with a washer."""

    # From the concrete face to the side that bears, in mm.
    depth: float
    head: Head
    washer: Head | None = None


# It is never changed, but a frozen class would take five times as long to make and to unpickle.
@dataclass(slots=True, unsafe_hash=True)
class Shank(Plain):
    """One anchor as it is modelled, in mm. Depths are below the concrete face."""

    element: Element
    # Where the axis meets the face.
    point: Vector
    diameter: float
    # The depth of the embedded end.
    tip: float
    # None for a plain or a hooked end.
    bearing: Bearing | None
    # From the inner surface of the shank to the hook's tip; 0 for a straight anchor.
    hook: float
    # True where the anchor stops at its plate and has no nut.
    welded: bool
    # False where the anchor misses the concrete.
    seated: bool
    # The offset from the axis at which concrete was found; not zero in a hole or a joint.
    probe_offset: Vector = (0.0, 0.0, 0.0)
    # The bolt or screw in the anchor, if that is a socket.
    screw: Element | None = None
    # The unit vector from the axis towards the hook's tip. It is found only in a model with bars.
    hook_direction: Vector | None = None


# Not frozen, for the same reason as `Shank`.
@dataclass(slots=True, eq=False)
class ModelledEmbedment(Plain):
    """A group of anchors with its plate and its concrete, as measured in the model, in mm."""

    shanks: tuple[Shank, ...]
    # Points out of the concrete.
    normal: Vector
    # A piece of concrete that the anchors enter; None if they all miss the concrete.
    host: Solid | None
    # Which touching pieces of concrete are one body: "auto", "merge" or "edge".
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
    # True for a plate with no anchors drawn. Its shanks only mark places, and show no sizes.
    is_bare_plate: bool = False
    # True for such a plate until settings place its anchors. It cannot be checked.
    lacks_anchors: bool = False

    def with_shanks(self, shanks: tuple[Shank, ...]) -> "ModelledEmbedment":
        """A copy with these anchors in place of its own."""
        # `shanks` is the first field. This is several times as quick as `dataclasses.replace`.
        return ModelledEmbedment(shanks, *fields_of(ModelledEmbedment)(self)[1:])

    @property
    def elements(self) -> list[Element]:
        """The plate's element, if there is one, and then the anchors'."""
        elements = [shank.element for shank in self.shanks]
        if self.plate:
            elements.insert(0, self.plate.element)
        return list(dict.fromkeys(elements))

    @property
    def states_anything(self) -> bool:
        """Whether any of `elements` or of their assemblies holds settings or loads. Few do."""
        for shape in (*self.shanks, self.plate):
            element = shape.element if shape else None
            while element:
                if element.settings or element.loads:
                    return True
                element = element.assembly
        return False
