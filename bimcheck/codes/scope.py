"""What lies outside an edition's scope, and what a product's record lacks (D.2, D.3, D.4.2.2).

Nothing here is a check with a ratio. Each function adds findings to the subject.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from bimcheck.codes import bond
from bimcheck.codes.batch import Batch
from bimcheck.codes.lug_bearing import WEAKEST_GROUT
from bimcheck.codes.pullout import tested_pullout
from bimcheck.codes.steel import shear_strength
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import WORST_CATEGORY, Subject
from bimcheck.codes.tolerances import ROUNDING, SLACK
from bimcheck.codes.unused_settings import note_unused_settings
from bimcheck.findings import Finding, OtherReading
from bimcheck.measure.lug_edges import lies_within, thickness_at
from bimcheck.settings.products import Product
from bimcheck.settings.vocabulary import MECHANICAL
from bimcheck.specify.embedment import Anchor
from bimcheck.units import INCH, Dimension

# RD.6.1.3: the thickest grout pad in the tests behind the factor of D.6.1.3.
_MAX_GROUT_THICKNESS = 2 * INCH
# ACI 318-05 D.5.3.5, in diameters.
_MIN_HOOK_LENGTH = 3
# In mm. A hook is measured round a bend, and so less exactly than other lengths.
_HOOK_ROUNDING = 0.1


class _SeismicFigure(NamedTuple):
    """A product's figure for earthquakes, beside the one that was used in its place."""

    key: str
    dimension: Dimension
    # Either is None if the product's record lacks it.
    seismic: float | None
    used: float | None


def check_scope(subjects: Sequence[Subject]) -> None:
    """Notes all that the edition does not cover, or caps, or needs and was not given.

    If the edition has no rules for lugs, they are taken off the subject.
    """
    by_kind: dict[object, list[Finding]] = {}
    for subject in subjects:
        if subject.lugs:
            _check_scope(subject)
            continue
        # Without lugs, the findings depend on nothing else.
        shared = (id(subject.edition), id(subject.settings), id(subject.units))
        kind = (shared, *subject.anchors, subject.fc, subject.lambda_, subject.inset > 0)
        if kind not in by_kind:
            blank = replace(subject, findings=[])
            _check_scope(blank)
            by_kind[kind] = blank.findings
        subject.findings += [each for each in by_kind[kind] if each not in subject.findings]


def _check_scope(subject: Subject) -> None:
    for anchor in subject.alike:
        _check_anchor(subject, anchor)
        _note_caps(subject, anchor)
        if not anchor.cast_in:
            _check_product(subject, anchor)
    if subject.lambda_ < 1 and not subject.edition.lightweight:
        _note_out_of_scope(subject, "Lightweight concrete", "lightweight")
    if subject.lugs:
        _check_lugs_fit(subject)
        _check_lugs_are_covered(subject)
    _check_load_factors(subject)
    note_unused_settings(subject)
    _note_thick_grout(subject)


def check_size(batch: Batch, directions: Sequence[Strengths]) -> None:
    """Notes anchors too large for the breakout method (D.4.2.2).

    The limits are lifted if there are `directions` to go by, and bars replace every breakout there.
    """
    for owner, subject in enumerate(batch.subjects):
        if not subject.oversize:
            continue
        if directions and all(_is_wholly_reinforced(each, owner) for each in directions):
            continue
        for limit in subject.oversize:
            _note_out_of_scope(subject, limit, "size")


def _is_wholly_reinforced(strengths: Strengths, owner: int) -> bool:
    """Whether a direction has loaded breakouts, and anchor reinforcement replaces them all."""
    materials = {
        table.material
        for table in strengths.modes
        if table.name == "breakout" and table.demand[:, table.owner == owner].any()
    }
    return materials == {"reinforcement"}


def _note_out_of_scope(subject: Subject, what: str, clause_key: str) -> None:
    """Notes that `what`, which begins the sentence, is not covered. The result is incomplete."""
    edition = subject.edition
    message = f"{what} is outside the scope of {edition.title} ({edition.clause(clause_key)})."
    subject.note("out-of-scope", message, "incomplete")


# --- Anchors


def _check_anchor(subject: Subject, anchor: Anchor) -> None:
    """An anchor's kind (D.2.2), its depth (ACI 318-11 D.4.2.3) and its hook (318-05 D.5.3.5)."""
    edition = subject.edition
    show = subject.units.show
    if anchor.kind not in edition.kinds:
        _note_out_of_scope(subject, f"An anchor of kind {anchor.kind}", "scope")
    if limits := edition.depth_limits.get(anchor.kind):
        least = max(limits.least_diameters * anchor.diameter, limits.least_hef)
        most = limits.most_diameters * anchor.diameter
        if not least - ROUNDING <= anchor.hef <= most + ROUNDING:
            what = f"An hef that is not between {show(least)} and {show(most)}"
            _note_out_of_scope(subject, what, "depth")
    least_hook = _MIN_HOOK_LENGTH * anchor.diameter
    if anchor.kind == "hooked-bolt" and anchor.hook_length < least_hook - _HOOK_ROUNDING:
        _note_out_of_scope(subject, f"A hook shorter than {_MIN_HOOK_LENGTH} diameters", "N_p_hook")


def _note_caps(subject: Subject, anchor: Anchor) -> None:
    """Notes an f'c (D.3.5) or an futa (D.5.1.2) that counts for less than was given."""
    edition = subject.edition
    show = subject.units.show
    fc_limit = subject.fc_limit(anchor)
    if subject.fc > fc_limit + ROUNDING:
        message = f"fc counts as {show(fc_limit, 'stress')} at most"
        if not anchor.cast_in:
            message += ", and post-installed anchors in stronger concrete require testing"
        subject.note("capped", f"{message} ({edition.clause('fc_limit')}).")
    futa_limit = min(1.9 * anchor.fya, edition.futa_limit)
    is_tested = anchor.product and anchor.product.nsa
    if anchor.futa > futa_limit + ROUNDING and not is_tested:
        message = f"futa counts as {show(futa_limit, 'stress')} at most"
        subject.note("capped", f"{message} ({edition.clause('N_sa')}).")


# --- Products


def _check_product(subject: Subject, anchor: Anchor) -> None:
    """Whether a post-installed anchor has a product, with the figures that it needs (D.3.3)."""
    product = anchor.product
    if product is None:
        _note_missing_product(subject, anchor)
        return
    if product.category is not None and product.category not in subject.edition.categories:
        _note_out_of_scope(subject, f"A category {product.category} product", "category")
    for key, clause_key in _missing_figures(subject, anchor, product).items():
        name = anchor.values["product"].value
        clause = subject.edition.clause(clause_key)
        message = f"The product '{name}' lacks {key}, which {clause} needs."
        subject.note("missing-value", message, "incomplete", f"[products.{name}] {key} = ...")
    _doubt_seismic_figures(subject, anchor, product)


def _note_missing_product(subject: Subject, anchor: Anchor) -> None:
    """Notes a post-installed anchor that has no product. The result is incomplete."""
    clause = subject.edition.clause("N_p_tested" if anchor.kind in MECHANICAL else "category")
    message = (
        f"A post-installed anchor needs the figures from its product's tests ({clause}); "
        f"category {WORST_CATEGORY} was assumed."
    )
    cure = 'product = "NAME", with its [products.NAME] table'
    subject.note("missing-product", message, "incomplete", cure)


def _missing_figures(subject: Subject, anchor: Anchor, product: Product) -> dict[str, str]:
    """The keys that the checks need and a product's record lacks, each with its clause's key."""
    missing = {}
    if product.category is None:
        missing["category"] = "category"
    missing |= _missing_in_shear(subject, anchor, product)
    if anchor.kind in MECHANICAL:
        pullout = tested_pullout(subject, product)
        if pullout.strength is None:
            missing[pullout.key] = "N_p_tested"
    elif bond.has_tested_stresses(product):
        for key in _needed_bond_stresses(subject):
            if getattr(product, key) is None:
                missing[key] = "tension.bond"
    return missing


def _missing_in_shear(subject: Subject, anchor: Anchor, product: Product) -> dict[str, str]:
    """The key of a tested V_sa, if one is needed and missing (D.3.3; ACI 318-25 17.7.1.2(c))."""
    if subject.settings.seismic:
        return {"vsa_seismic": "V_sa"} if product.vsa_seismic is None else {}
    is_needed = subject.edition.needs_tested_shear and anchor.kind in MECHANICAL
    return {"vsa": "V_sa_tested"} if is_needed and product.vsa is None else {}


def _needed_bond_stresses(subject: Subject) -> list[str]:
    """The keys of the stresses for c_Na, always the uncracked, and for N_ba (ACI 318-11 D.5.5)."""
    if subject.settings.seismic:
        return ["tau_uncracked", "tau_seismic"]
    if subject.cracked:
        return ["tau_uncracked", "tau_cracked"]
    return ["tau_uncracked"]


def _doubt_seismic_figures(subject: Subject, anchor: Anchor, product: Product) -> None:
    """Doubts a product whose figures for earthquakes are lower than those used (D.3.3).

    ACI 349 has no separate rules for earthquakes, so nothing else would prompt `seismic = true`.
    A stated `seismic` settles it either way.
    """
    if "seismic" in subject.settings.model_fields_set or not subject.edition.ductility.always:
        return
    v_sa = shear_strength(subject, anchor)
    n_p = tested_pullout(subject, product).strength
    tau = product.tau_cracked if subject.cracked else product.tau_uncracked
    figures = [
        _SeismicFigure(
            key="vsa_seismic", dimension="force", seismic=product.vsa_seismic, used=v_sa
        ),
        _SeismicFigure(key="np_seismic", dimension="force", seismic=product.np_seismic, used=n_p),
        _SeismicFigure(
            key="tau_seismic", dimension="stress", seismic=product.tau_seismic, used=tau
        ),
    ]
    lower = []
    for figure in figures:
        if figure.seismic and figure.seismic < (figure.used or math.inf) * (1 - SLACK):
            lower.append(f"{figure.key} = {subject.units.show(figure.seismic, figure.dimension)}")
    if lower:
        subject.doubt(
            "seismic-figures-not-used",
            f"The product's lower figures for earthquakes were not used: {', '.join(lower)}. "
            f"They apply if any load case has earthquake ({subject.edition.clause('qualified')}).",
            "seismic = true, or seismic = false if no load case has earthquake",
            OtherReading("With those figures", settings=(("seismic", True),)),
        )


# --- Lugs


def _check_lugs_fit(subject: Subject) -> None:
    """Fails a lug that lies partly outside the concrete, or that reaches its far face."""
    show = subject.units.show
    for lug in subject.lugs:
        if not lies_within(subject.site, lug):
            subject.note("lug-outside", "A lug lies partly outside the concrete.", "fail")
            continue
        thickness = thickness_at(subject.site, lug)
        if lug.depth > thickness - ROUNDING:
            message = f"A lug {show(lug.depth)} deep pierces concrete {show(thickness)} thick."
            subject.note("lug-outside", message, "fail")


def _check_lugs_are_covered(subject: Subject) -> None:
    """Takes the lugs off if the edition has none. Otherwise asks for the grout's strength."""
    edition = subject.edition
    if not edition.lugs:
        _note_out_of_scope(subject, "The anchors were given all the shear, as a shear lug", "scope")
        subject.lugs = ()
        return
    if not subject.settings.grout or subject.settings.grout_fc:
        return
    message = (
        "The grout's strength is not known; the lug's bearing takes it to be no weaker than "
        f"the concrete ({edition.clause('lug.bearing')})."
    )
    weakest = dict(WEAKEST_GROUT.settings)["grout_fc"]
    cure = f'grout_fc = "{subject.units.show(weakest, "stress")}"'
    # No grout above the face is counted, but D.4.6.2 asks for the lesser strength regardless.
    if edition.lugs == "confined-bearing":
        subject.note("missing-value", message, "incomplete", cure)
    else:
        subject.doubt("grout-not-checked", message, cure, WEAKEST_GROUT)


# --- Settings


def _check_load_factors(subject: Subject) -> None:
    """Whether the edition has phi factors for the load factors that were used (D.4.4, D.4.5)."""
    edition = subject.edition
    wanted = subject.settings.load_factors
    if wanted not in edition.phi:
        message = f"{edition.title} has no {wanted} load factors; its own phi factors were used."
        subject.note("not-in-edition", message, "incomplete", 'load_factors = "chapter-9"')


def _note_thick_grout(subject: Subject) -> None:
    """Notes a grout pad that is thicker than those tested (RD.6.1.3)."""
    settings = subject.settings
    show = subject.units.show
    if settings.grout and settings.stand_off > _MAX_GROUT_THICKNESS + ROUNDING:
        subject.note(
            "thick-grout",
            f"The grout pad is {show(settings.stand_off)} thick; the tests cover "
            f"{show(_MAX_GROUT_THICKNESS)} (ACI 349-06 RD.6.1.3).",
        )
