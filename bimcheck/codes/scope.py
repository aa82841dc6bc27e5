"""What lies outside an edition's scope, and what a product's record lacks (D.2, D.3, D.4.2.2)."""

import math
from collections.abc import Sequence

from bimcheck.codes import bond
from bimcheck.codes.check import SLACK
from bimcheck.codes.pullout import tested_pullout
from bimcheck.codes.steel import shear_sheet
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.measure.lug_edges import lies_within, thickness_at
from bimcheck.settings.vocabulary import MECHANICAL
from bimcheck.specify.embedment import Anchor
from bimcheck.units import INCH, Dimension

_ROUNDING = 0.01
_THICKEST_GROUT = 2 * INCH


def _outside(subject: Subject, what: str, key: str) -> None:
    edition = subject.edition
    subject.note(
        "out-of-scope",
        f"{what} outside the scope of {edition.title} ({edition.clause(key)}).",
        "incomplete",
    )


def _lacks(subject: Subject, anchor: Anchor, key: str, clause: str) -> None:
    name = anchor.values["product"].value
    message = f"The product '{name}' lacks {key}, which {subject.edition.clause(clause)} needs."
    subject.note("missing-value", message, "incomplete", f"[products.{name}] {key} = ...")


def _anchor_scope(subject: Subject, anchor: Anchor) -> None:
    edition, show = subject.edition, subject.units.show
    if anchor.kind not in edition.kinds:
        _outside(subject, f"An anchor of kind {anchor.kind} is", "scope")
    if limits := edition.depth_limits.get(anchor.kind):
        least, most = max(limits[0] * anchor.diameter, limits[2]), limits[1] * anchor.diameter
        if not least - _ROUNDING <= anchor.hef <= most + _ROUNDING:
            _outside(
                subject, f"An hef that is not between {show(least)} and {show(most)} is", "depth"
            )
    if anchor.kind == "hooked-bolt" and anchor.hook_length < 3 * anchor.diameter - 0.1:
        _outside(subject, "A hook shorter than 3 diameters is", "N_p_hook")
    limit = edition.fc_cast_in if anchor.cast_in else edition.fc_post_installed
    if subject.fc > limit + _ROUNDING:
        tests = (
            ""
            if anchor.cast_in
            else ", and post-installed anchors in stronger concrete require testing"
        )
        subject.note(
            "capped",
            f"fc counts as {show(limit, 'stress')} at most{tests} ({edition.clause('fc_limit')}).",
        )
    usable = min(1.9 * anchor.fya, edition.futa_limit)
    if anchor.futa > usable + _ROUNDING and not (anchor.product and anchor.product.nsa):
        subject.note(
            "capped", f"futa counts as {show(usable, 'stress')} at most ({edition.clause('N_sa')})."
        )


def _product_record(subject: Subject, anchor: Anchor) -> None:
    edition, product, seismic = subject.edition, anchor.product, subject.settings.seismic
    if product is None:
        clause = edition.clause("N_p_tested" if anchor.kind in MECHANICAL else "category")
        message = (
            f"A post-installed anchor needs the figures from its product's tests ({clause}); "
            "category 3 was assumed."
        )
        subject.note(
            "missing-product",
            message,
            "incomplete",
            'product = "NAME", with its [products.NAME] table',
        )
        return
    if product.category is None:
        _lacks(subject, anchor, "category", "category")
    elif product.category not in edition.categories:
        _outside(subject, f"A category {product.category} product is", "category")
    if seismic and product.vsa_seismic is None:
        _lacks(subject, anchor, "vsa_seismic", "V_sa")
    if anchor.kind in MECHANICAL:
        key, value = tested_pullout(subject, anchor)
        if value is None:
            _lacks(subject, anchor, key, "N_p_tested")
    elif not bond.uses_default_stresses(anchor):
        needed = [
            "tau_uncracked",
            *["tau_cracked"] * (subject.cracked and not seismic),
            *["tau_seismic"] * seismic,
        ]
        for key in needed:
            if getattr(product, key) is None:
                _lacks(subject, anchor, key, "tension.bond")


def _note_seismic_figures(subject: Subject, anchor: Anchor) -> None:
    """ACI 349 has no separate rules for earthquakes, so nothing else would prompt `seismic`."""
    product = anchor.product
    if not product or subject.settings.seismic or not subject.edition.ductility.always:
        return
    figures: list[tuple[str, float | None, Dimension]] = [
        ("vsa_seismic", shear_sheet(subject, anchor)["V_sa"], "force"),
        ("np_seismic", tested_pullout(subject, anchor)[1], "force"),
        (
            "tau_seismic",
            product.tau_cracked if subject.cracked else product.tau_uncracked,
            "stress",
        ),
    ]
    lower = [
        f"{key} = {subject.units.show(value, dimension)}"
        for key, used, dimension in figures
        if (value := getattr(product, key)) and value < (used or math.inf) * (1 - SLACK)
    ]
    if lower:
        subject.note(
            "seismic-figures-not-used",
            f"The product's lower figures for earthquakes were not used: {', '.join(lower)}. "
            f"They apply if any load case has earthquake ({subject.edition.clause('qualified')}).",
            cure="seismic = true",
        )


def _lug_scope(subject: Subject) -> None:
    site, settings = subject.site, subject.settings
    for lug in subject.lugs:
        if not lies_within(site, lug):
            subject.note("lug-outside", "A lug lies partly outside the concrete.", "fail")
        elif lug.depth > (thickness := thickness_at(site, lug)) - _ROUNDING:
            show = subject.units.show
            message = f"A lug {show(lug.depth)} deep pierces concrete {show(thickness)} thick."
            subject.note("lug-outside", message, "fail")
    if not subject.edition.lugs:
        _outside(subject, "The anchors were given all the shear, as a shear lug is", "scope")
        subject.lugs = ()
    elif settings.grout and not settings.grout_fc:
        # No grout above the face is counted, but D.4.6.2 asks for the lesser strength regardless.
        needed = subject.edition.lugs == "confined-bearing"
        subject.note(
            "missing-value" if needed else "grout-not-checked",
            "The grout's strength is not known; the lug's bearing takes it to be no weaker than "
            f"the concrete ({subject.edition.clause('lug.bearing')}).",
            "incomplete" if needed else "pass",
            'grout_fc = "5000 psi"',
        )


def check_size(subject: Subject, directions: Sequence[Strengths]) -> None:
    """D.4.2.2. Its limits are lifted where bars took every breakout in the directions given."""
    if not subject.oversize:
        return
    materials = [
        {m.material for m in each.modes if m.check.endswith(".breakout") and m.demand.any()}
        for each in directions
    ]
    if not materials or any(each != {"reinforcement"} for each in materials):
        for what in subject.oversize:
            _outside(subject, f"{what} is", "size")


def check_scope(subject: Subject) -> None:
    edition, settings = subject.edition, subject.settings
    for anchor in subject.alike:
        _anchor_scope(subject, anchor)
        if not anchor.cast_in:
            _product_record(subject, anchor)
            _note_seismic_figures(subject, anchor)
    if subject.lambda_ < 1 and not edition.lightweight:
        _outside(subject, "Lightweight concrete is", "lightweight")
    if subject.lugs:
        _lug_scope(subject)
    if settings.load_factors not in edition.phi:
        message = (
            f"{edition.title} has no {settings.load_factors} load factors; its own phi factors "
            "were used."
        )
        subject.note("not-in-edition", message, "incomplete", 'load_factors = "chapter-9"')
    unused = {
        "friction": not edition.friction or bool(subject.lugs),
        "shear_friction": edition.lugs != "confined-bearing"
        or bool(subject.lugs)
        or not subject.inset,
        "reduced_diameter": not edition.reduced_diameter,
        "seismic_option": settings.seismic_option not in edition.ductility.options,
    }
    for key, is_unused in unused.items():
        if is_unused and getattr(settings, key):
            subject.note(
                "not-in-edition",
                f"The setting {key} was not used: {edition.title} does not allow it here.",
            )
    if settings.grout and settings.stand_off > _THICKEST_GROUT + _ROUNDING:
        show = subject.units.show
        subject.note(
            "thick-grout",
            f"The grout pad is {show(settings.stand_off)} thick; the tests cover "
            f"{show(_THICKEST_GROUT)} (ACI 349-06 RD.6.1.3).",
        )
