"""Settles each figure of one anchor from its measurements, the settings and the catalog."""

from bimcheck import catalog
from bimcheck.catalog import Head
from bimcheck.findings import Status
from bimcheck.model import Value
from bimcheck.settings.layers import TRIAL, Values, outranks
from bimcheck.settings.products import Product, exceeds
from bimcheck.settings.project import Project
from bimcheck.settings.vocabulary import CAST_IN, HEADED, MECHANICAL
from bimcheck.specify.as_drawn import length_doubts
from bimcheck.specify.draft import ANCHOR_KEYS, AnchorDraft, Measured
from bimcheck.specify.embedment import MIN_HEF, Anchor
from bimcheck.specify.heads import settle_bearing_area, settle_head, settle_washer
from bimcheck.specify.kinds import settle_kind, settle_product, settle_product_size
from bimcheck.specify.steel import settle_steel, settle_stress_area
from bimcheck.units import UnitSystem

_NO_HEAD = Head(width=0, thickness=0, area=0)
# In diameters: the shortest hook for which the codes give a strength (D.5.3.5).
_ASSUMED_HOOK_LENGTH = 3


def specify_anchor(
    measured: Measured, given: Values, project: Project, units: UnitSystem
) -> Anchor:
    """The design properties of an anchor. `given` holds the settings that reach it.

    Each step builds on those before it, and the findings are reported in this order.
    """
    draft = AnchorDraft(measured, given, units)
    product = settle_product(draft, project)
    kind = settle_kind(draft, product)
    stud = kind == "headed-stud"
    diameter = _settle_diameter(draft, stud, product)
    if kind in CAST_IN:
        product = None
    elif product:
        product = settle_product_size(draft, product, diameter)

    head = _NO_HEAD
    washer = None
    if kind in HEADED:
        head = settle_head(draft, kind, diameter)
        washer = settle_washer(draft, kind, diameter, head)
    drawn_hef = _drawn_hef(measured, kind, diameter, head)
    hef = _settle_hef(draft, kind, max(drawn_hef, MIN_HEF), product)
    bearing_area = 0.0
    if kind in HEADED:
        bearing_area = settle_bearing_area(draft, diameter, washer or head)

    stress_area = settle_stress_area(draft, diameter, stud, product)
    steel = settle_steel(draft, diameter, stud, product)
    welded = _settle_welded(draft, stud)
    hook_length = 0.0
    if kind == "hooked-bolt":
        hook_length = _settle_hook_length(draft, diameter)
    return Anchor(
        kind=kind,
        diameter=diameter,
        hef=hef,
        tip=_tip_depth(measured, kind, hef, drawn_hef),
        stress_area=stress_area,
        bearing_area=bearing_area,
        head_width=head.width,
        washer_width=washer.width if washer else 0.0,
        hook_length=hook_length,
        fya=steel.fya,
        futa=steel.futa,
        ductile_steel=steel.ductile,
        welded=welded,
        product=product,
        values=_reported_values(draft, kind),
        findings=tuple(draft.findings),
    )


def _compare_with_drawn(draft: AnchorDraft, key: str, drawn: float) -> None:
    """Adds the doubt or the note for a stated size that the model does not bear out."""
    is_larger = exceeds(draft.get(key), drawn)
    doubts = length_doubts(draft.values, key, drawn, draft.show)
    if doubts and not (is_larger and "product" in draft.values):
        draft.findings += doubts
    elif is_larger:
        _note_larger_than_drawn(draft, key, drawn)


def _note_larger_than_drawn(draft: AnchorDraft, key: str, drawn: float) -> None:
    """Adds the finding for a size that is larger than drawn, where that is not tried both ways."""
    stated = draft.values[key]
    message = (
        f"{key} is {draft.show(stated.value)} by {stated.source}, but the model shows "
        f"{draft.show(drawn)}."
    )
    # A product's figures hold only for the anchor that is really there.
    doubtful = "product" in draft.values or (
        draft.get("kind") in MECHANICAL and stated.origin == "default"
    )
    status: Status = "incomplete" if doubtful and stated.source != TRIAL else "pass"
    draft.note("size-differs", message, status)


def _settle_diameter(draft: AnchorDraft, stud: bool, product: Product | None) -> float:
    drawn = catalog.standard_diameter(draft.measured.diameter, stud)
    if draft.measured.schematic:
        if product and product.diameter:
            draft.offer("diameter", product.diameter, "model", "the product")
        cure = f'diameter = "{draft.show(drawn)}"'
        draft.assume("diameter", drawn, "The anchor's diameter is not stated.", cure)
    else:
        draft.offer("diameter", drawn, "measured")
        _compare_with_drawn(draft, "diameter", drawn)
    diameter: float = draft.get("diameter")
    return diameter


def _drawn_hef(measured: Measured, kind: str, diameter: float, head: Head) -> float:
    """The depth at which the anchor bears as drawn: its head, the inside of its hook or its tip."""
    if kind == "hooked-bolt":
        return measured.tip - diameter
    if kind not in HEADED:
        return measured.tip
    if measured.bearing:
        return measured.bearing.depth
    return measured.tip - head.thickness


def _offer_product_hef(draft: AnchorDraft, hef: float) -> None:
    named = draft.values["product"]
    # Even a default product says more about the depth than a default hef does.
    origin = "model" if named.origin == "default" else named.origin
    draft.offer("hef", hef, origin, f"[products.{named.value}]")


def _settle_hef(draft: AnchorDraft, kind: str, drawn: float, product: Product | None) -> float:
    schematic = draft.measured.schematic
    model_shows_hef = not schematic and kind not in MECHANICAL
    if model_shows_hef:
        draft.offer("hef", drawn, "measured")
    elif product and product.hef:
        _offer_product_hef(draft, product.hef)
    if schematic:
        message = "The depth of the anchor is not stated."
    else:
        message = "An anchor of this kind holds above its tip; its whole depth was taken for hef."
    hef: float = draft.assume("hef", drawn, message, f'hef = "{draft.show(drawn)}"')
    if model_shows_hef:
        _compare_with_drawn(draft, "hef", drawn)
    elif not schematic and exceeds(hef, drawn):
        _note_larger_than_drawn(draft, "hef", drawn)
    return hef


def _tip_depth(measured: Measured, kind: str, hef: float, drawn_hef: float) -> float:
    """The depth of the steel's end. It moves with hef, except on a modelled mechanical anchor."""
    if kind in MECHANICAL and not measured.schematic:
        return max(measured.tip, hef)
    return hef + max(measured.tip - drawn_hef, 0.0)


def _settle_welded(draft: AnchorDraft, stud: bool) -> bool:
    """Whether the anchor is welded to its plate."""
    if draft.measured.schematic:
        return bool(draft.offer("welded", stud, "standard"))
    if draft.measured.welded:
        return bool(draft.offer("welded", True, "measured"))
    # A stud that is one only by default, or by assumption, is not taken to be welded.
    known_stud = stud and outranks(draft.values["kind"], Value(None, "default"))
    return bool(draft.offer("welded", known_stud, "standard"))


def _settle_hook_length(draft: AnchorDraft, diameter: float) -> float:
    if draft.measured.hook:
        draft.offer("hook_length", draft.measured.hook, "measured")
        if not draft.measured.schematic:
            draft.findings += length_doubts(
                draft.values, "hook_length", draft.measured.hook, draft.show
            )
    assumed = _ASSUMED_HOOK_LENGTH * diameter
    message = f"The hook's length is not known; {_ASSUMED_HOOK_LENGTH} diameters were assumed."
    cure = f'hook_length = "{draft.show(assumed)}"'
    return float(draft.assume("hook_length", assumed, message, cure))


def _reported_values(draft: AnchorDraft, kind: str) -> Values:
    """The draft's values in the order of the reports, without those of another kind of anchor."""
    unused = ("hook_length",) if kind in HEADED else ("head", "washer", "bearing_area")
    keys = [key for key in ANCHOR_KEYS if key in draft.values and key not in unused]
    return {key: draft.values[key] for key in keys}
