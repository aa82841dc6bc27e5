"""Settles an anchor's stress area, and the strength and ductility of its steel."""

from bimcheck import catalog
from bimcheck.catalog import Steel, circle_area
from bimcheck.model import Origin, Value
from bimcheck.settings.layers import STRENGTHS, outranks
from bimcheck.settings.products import Product
from bimcheck.specify.draft import AnchorDraft

# As shares of the gross area: a coarse thread keeps at least the first, and a stated stress area
# may come to the second through rounding.
_MIN_STRESS_AREA_SHARE = 0.65
_MAX_STRESS_AREA_SHARE = 1.05
# The codes count futa up to this many times fya (D.5.1.2).
_MAX_FUTA_OVER_FYA = 1.9
# The usual grades, for an anchor whose steel is not known.
_ASSUMED_STUD_GRADE = "A108"
_ASSUMED_ROD_GRADE = "F1554 Gr 36"
# The origin of a stud's stress area, where it is not that of the diameter.
_SHANK_AREA_ORIGINS: dict[Origin, Origin] = {
    "override": "measured",
    "model": "measured",
    "assumed": "standard",
}


def _has_tested_strengths(product: Product | None) -> bool:
    """Whether a product gives Nsa and Vsa, so that they need not be calculated."""
    return bool(product and product.nsa and product.vsa)


def _offer_nominal_area(draft: AnchorDraft, diameter: float, stud: bool) -> None:
    """Offers the area of a stud's shank, or the stress area of a standard thread."""
    if stud:
        origin = draft.values["diameter"].origin
        origin = _SHANK_AREA_ORIGINS.get(origin, origin)
        draft.offer("stress_area", circle_area(diameter), origin, "the shank")
    elif thread := catalog.find_thread(diameter):
        draft.offer("stress_area", thread.stress_area, "standard", f"the {thread.name} thread")


def settle_stress_area(
    draft: AnchorDraft, diameter: float, stud: bool, product: Product | None
) -> float:
    """A_se in mm²: as stated, from the shank or the thread, or else a low estimate."""
    gross_area = circle_area(diameter)
    _offer_nominal_area(draft, diameter, stud)
    if (draft.get("stress_area") or 0) > _MAX_STRESS_AREA_SHARE * gross_area:
        refused = draft.show(draft.values.pop("stress_area").value, "area")
        message = f"The stress area of {refused} is more than the shank has; it was not used."
        draft.note("size-differs", message, "incomplete")
        _offer_nominal_area(draft, diameter, stud)
    estimate = _MIN_STRESS_AREA_SHARE * gross_area
    if _has_tested_strengths(product):
        return float(draft.offer("stress_area", estimate, "standard"))
    message = (
        f"A diameter of {draft.show(diameter)} is no standard thread; its stress area "
        "was estimated."
    )
    cure = f'stress_area = "{draft.show(estimate, "area")}"'
    return float(draft.assume("stress_area", estimate, message, cure))


def _settle_grade(draft: AnchorDraft, product: Product | None, usual_grade: str) -> None:
    """Leaves a grade in the draft, unless the strengths are given in another way."""
    material = draft.measured.material
    if catalog.find_steel(material):
        draft.offer("steel", material, "model", "its material")
    # A default grade says nothing about the ductility of strengths that come from elsewhere.
    if _has_tested_strengths(product):
        draft.drop_default("steel")
    elif all(key in draft.values for key in STRENGTHS):
        if outranks(draft.values["futa"], draft.values.get("steel")):
            draft.drop_default("steel")
    elif "futa" in draft.values and "steel" not in draft.values:
        message = "fya is not known, so futa could not be held to 1.9 fya."
        fya = draft.get("futa") / _MAX_FUTA_OVER_FYA
        draft.assume("fya", fya, message, f'fya = "{draft.show(fya, "stress")}"')
    else:
        from_material = f" from '{material}'" if material else ""
        message = f"The anchor's steel is not known{from_material}; {usual_grade} was assumed."
        draft.assume("steel", usual_grade, message, f'steel = "{usual_grade}"')


def settle_steel(draft: AnchorDraft, diameter: float, stud: bool, product: Product | None) -> Steel:
    """The anchor's steel: a grade from the catalog, with any figures that outrank the grade's."""
    if product and product.ductile_steel is not None:
        draft.offer("ductile_steel", product.ductile_steel, "model", "the product")
    usual_grade = _ASSUMED_STUD_GRADE if stud else _ASSUMED_ROD_GRADE
    _settle_grade(draft, product, usual_grade)
    named = draft.values.get("steel")
    grade = catalog.find_steel(named.value if named else usual_grade, diameter)
    assert grade
    if named:
        draft.values["steel"] = Value(grade.name, named.origin, named.source)
        draft.offer("fya", grade.fya, named.origin, grade.name)
        draft.offer("futa", grade.futa, named.origin, grade.name)
        draft.offer("ductile_steel", grade.ductile, named.origin, grade.name)
    elif "ductile_steel" not in draft.values:
        message = "Nothing says that the steel is ductile, so it was taken as brittle."
        draft.note("brittle-steel", message, cure="ductile_steel = true")
    ductile = draft.offer("ductile_steel", False, "standard")
    return Steel(
        name=grade.name,
        fya=draft.get("fya") or grade.fya,
        futa=draft.get("futa") or grade.futa,
        ductile=ductile,
    )
