"""Settles the head, the washer and the bearing area of a headed anchor."""

from bimcheck import catalog
from bimcheck.catalog import Head, circle_area
from bimcheck.detect.heads import effective_washer
from bimcheck.findings import assumption
from bimcheck.model import Value
from bimcheck.settings.products import SIZE_TOLERANCE
from bimcheck.specify.as_drawn import is_unconfirmed, size_doubt
from bimcheck.specify.draft import AnchorDraft

# A head of a size that the catalog lacks is taken as a plain hex head. These are in diameters,
# and diameters squared.
_ASSUMED_HEAD_WIDTH = 1.5
_ASSUMED_HEAD_THICKNESS = 0.6
_ASSUMED_HEAD_AREA = 1.9
# In diameters. A wider head is a plate made for the job, and does not change with the anchor.
_MAX_STOCK_HEAD_WIDTH = 2.2
# A diameter that differs from the drawn one by more than this fraction is another size.
_RESIZE_TOLERANCE = 2 * SIZE_TOLERANCE
# In mm². It keeps the strengths above zero where a head is no wider than its shank.
_MIN_BEARING_AREA = 1.0
# A stated bearing area within this fraction of the drawn one is the same. A head is often drawn
# round, and the shank's area comes off both.
_BEARING_AREA_TOLERANCE = 0.1
# The keys that set the bearing area, the most direct first.
_BEARING_KEYS = ("bearing_area", "washer", "head")
# A bearing area takes the first of these origins that its head or its washer has.
_BEARING_ORIGINS = ("assumed", "override", "model", "measured", "default", "standard")


def _stock_type(kind: str) -> str:
    """The catalog's type of head for an anchor whose head is not known."""
    return "stud" if kind == "headed-stud" else "hex"


def _resized(head: Head, kind: str, diameter: float, drawn_diameter: float) -> Head:
    """The drawn head, or the stock one if the anchor is of another size than was drawn."""
    stock = catalog.find_head(_stock_type(kind), diameter)
    is_other_size = abs(diameter / drawn_diameter - 1) > _RESIZE_TOLERANCE
    if stock and is_other_size and head.width <= _MAX_STOCK_HEAD_WIDTH * drawn_diameter:
        return stock
    return head


def settle_head(draft: AnchorDraft, kind: str, diameter: float) -> Head:
    """The anchor's head or nut: as stated, as drawn, or from the catalog."""
    if drawn := draft.measured.bearing:
        drawn_head = _resized(drawn.head, kind, diameter, draft.measured.diameter)
        draft.offer("head", drawn_head, "measured")
    if kind == "headed-stud":
        # A project's default head is meant for bolts.
        draft.drop_default("head")
        if catalog.find_head("stud", diameter) and not draft.comes_from("kind", "assumed"):
            draft.offer("head", "stud", "standard", "the catalog")
    head: str | Head | None = draft.offer("head", _stock_type(kind), "assumed")
    if isinstance(head, str):
        head = catalog.find_head(head, diameter)
    if head is None:
        head = Head(
            width=_ASSUMED_HEAD_WIDTH * diameter,
            thickness=_ASSUMED_HEAD_THICKNESS * diameter,
            area=_ASSUMED_HEAD_AREA * diameter**2,
        )
        draft.values["head"] = Value(head, "assumed")
    return head


def _catalog_washer(draft: AnchorDraft, name: str, diameter: float) -> Head | None:
    washer = catalog.find_head(name, diameter)
    if washer is None and name != "none":
        message = f"The catalog has no {name} washer of this size; none was counted."
        draft.note("no-washer", message, cure='washer = "2 x 1/4 in"')
    return washer


def settle_washer(draft: AnchorDraft, kind: str, diameter: float, head: Head) -> Head | None:
    """The part of the washer that is stiff enough to bear; None if it adds nothing to the head."""
    drawn = draft.measured.bearing
    if drawn and drawn.washer:
        draft.offer("washer", drawn.washer, "measured")
    if kind == "headed-stud":
        # A project's default washer is meant for bolts.
        draft.drop_default("washer")
    washer = draft.get("washer")
    if isinstance(washer, str):
        washer = _catalog_washer(draft, washer, diameter)
    if washer is None:
        return None
    effective = effective_washer(head.width, washer)
    if effective and effective.area > head.area:
        return effective
    return None


def settle_bearing_area(draft: AnchorDraft, diameter: float, bearing: Head) -> float:
    """A_brg in mm²: as stated, or the net area of the head or washer that bears."""
    parts = [draft.values[key] for key in ("head", "washer") if key in draft.values]
    basis = min(parts, key=lambda value: _BEARING_ORIGINS.index(value.origin))
    net_area = max(bearing.area - circle_area(diameter), _MIN_BEARING_AREA)
    area: float = draft.offer("bearing_area", net_area, basis.origin, basis.source)
    if draft.comes_from("bearing_area", "assumed"):
        message = "The head is not known; a hex head was assumed."
        draft.findings.append(assumption(message, 'head = "hex"'))
    elif draft.comes_from("head", "assumed"):
        # With the area stated, the assumed head is not an input worth reporting.
        del draft.values["head"]
    _doubt_bearing_area(draft, diameter, area)
    return area


def _doubt_bearing_area(draft: AnchorDraft, diameter: float, area: float) -> None:
    """Adds a doubt if a stated head, washer or area gives another A_brg than the drawn head."""
    drawn = draft.measured.bearing
    keys = tuple(key for key in _BEARING_KEYS if is_unconfirmed(draft.values.get(key)))
    if not drawn or not keys or draft.measured.schematic:
        return
    if draft.comes_from("bearing_area", "override"):
        return
    washer = drawn.washer and effective_washer(drawn.head.width, drawn.washer)
    gross_area = max(drawn.head.area, washer.area if washer else 0.0)
    drawn_area = max(gross_area - circle_area(diameter), _MIN_BEARING_AREA)
    if abs(area / drawn_area - 1) > _BEARING_AREA_TOLERANCE:
        draft.findings.append(
            size_doubt(
                "bearing_area",
                draft.values[keys[0]].source,
                stated=draft.show(area, "area"),
                drawn=draft.show(drawn_area, "area"),
                also=keys,
            )
        )
