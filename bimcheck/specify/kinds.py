"""Settles an anchor's kind and, for a post-installed anchor, its product."""

from bimcheck.findings import assumption
from bimcheck.model import Value
from bimcheck.settings.layers import combine
from bimcheck.settings.products import AnchorSize, Product, misfit
from bimcheck.settings.project import Project
from bimcheck.settings.vocabulary import CAST_IN, MECHANICAL
from bimcheck.specify.draft import AnchorDraft, Measured


def _looks_cast_in(draft: AnchorDraft) -> bool:
    """Whether the anchor shows a head or a hook, or is said to be of a cast-in kind."""
    measured = draft.measured
    if measured.hook or measured.bearing:
        return True
    return (measured.named_kind or draft.get("kind")) in CAST_IN


def settle_product(draft: AnchorDraft, project: Project) -> Product | None:
    """The product that the settings name, with all its sizes; None if none applies."""
    if _looks_cast_in(draft):
        draft.drop_default("product")
    named = draft.values.get("product")
    if named is None:
        return None
    table = f"[products.{named.value}]"
    product = project.product(named.value)
    if product is None:
        message = f"The product '{named.value}' is not in the project file."
        draft.note("missing-product", message, "incomplete", table)
    elif product.kind:
        draft.values = combine(draft.values, {"kind": Value(product.kind, named.origin, table)})
    return product


def _name_is_believed(measured: Measured) -> bool:
    """Whether the anchor's name gives its kind, in spite of any head that is drawn."""
    if not measured.named_kind:
        return False
    # An expansion anchor's cone looks like a head.
    if not measured.bearing or measured.named_kind in MECHANICAL:
        return True
    return measured.named_kind == "headed-stud" and measured.welded


def settle_kind(draft: AnchorDraft, product: Product | None) -> str:
    """The anchor's kind, from the settings, its shape or its name; failing those, a headed one."""
    measured = draft.measured
    headed_kind = "headed-stud" if measured.welded else "headed-bolt"
    if measured.hook:
        draft.offer("kind", "hooked-bolt", "measured")
    elif _name_is_believed(measured):
        # A product tells one mechanical kind from another better than a name does.
        if not (product and product.kind in MECHANICAL and measured.named_kind in MECHANICAL):
            draft.offer("kind", measured.named_kind, "model", "its name")
    elif measured.bearing:
        draft.offer("kind", headed_kind, "measured")
    if measured.schematic:
        doubt = "The anchor's kind is not stated"
    else:
        doubt = "The rod has a plain end: a post-installed anchor, or a head that was not drawn"
    message = f"{doubt}; a {headed_kind.replace('-', ' ')} was assumed."
    return str(draft.assume("kind", headed_kind, message, f'kind = "{headed_kind}"'))


def _depth_for_product(draft: AnchorDraft, product: Product, diameter: float) -> float:
    """The depth by which to choose among a product's sizes."""
    stated: float | None = draft.get("hef")
    if stated is not None:
        return stated
    depths = product.depths(diameter)
    if not (draft.measured.schematic and depths):
        return draft.measured.tip
    if len(depths) > 1:
        message = (
            f"The product '{draft.get('product')}' has several depths; the shallowest was assumed."
        )
        draft.findings.append(assumption(message, f'hef = "{draft.show(depths[0])}"'))
    return depths[0]


def _kind_for_product(draft: AnchorDraft) -> str:
    """The kind that the product must be of. An anchor's name wins over a default product."""
    named_kind = draft.measured.named_kind
    if named_kind and named_kind not in CAST_IN and draft.comes_from("product", "default"):
        return named_kind
    return str(draft.get("kind"))


def settle_product_size(draft: AnchorDraft, product: Product, diameter: float) -> Product:
    """The product's record for this anchor. One that does not fit loses its hef, with a finding."""
    anchor = AnchorSize(
        kind=_kind_for_product(draft),
        diameter=diameter,
        depth=_depth_for_product(draft, product, diameter),
        depth_is_hef="hef" in draft.values,
    )
    sized = product.sized(diameter, anchor.depth)
    problem = misfit(product, sized, anchor, draft.show)
    record = sized or product
    if problem is None:
        return record
    name = draft.get("product")
    message = f"The product '{name}' {problem}."
    draft.note("product-mismatch", message, "incomplete", f"[[products.{name}.rows]]")
    return record.model_copy(update={"hef": None})
