"""Least spacing, edge distance and thickness against splitting (D.8)."""

import math
from dataclasses import replace

from bimcheck.codes.check import Check
from bimcheck.codes.subject import Subject
from bimcheck.settings.vocabulary import MECHANICAL
from bimcheck.specify.embedment import Anchor

# D.8.3, in diameters, where the product's tests give none.
_EDGE = {
    "undercut": 6,
    "adhesive": 6,
    "screw": 6,
    "expansion-torque": 8,
    "expansion-displacement": 10,
}
_ROUNDING = 0.01


def _spacing_needed(subject: Subject, anchor: Anchor) -> tuple[float, str]:
    if subject.settings.splitting_reinforcement:
        return max(anchor.diameter, anchor.head_width), "reinforcement controls splitting"
    if anchor.product and anchor.product.s_min:
        return anchor.product.s_min, "from the product's tests"
    if anchor.kind == "screw" and 0.6 * anchor.hef > 6 * anchor.diameter:
        return 0.6 * anchor.hef, "0.6 hef"
    factor = 4 if anchor.cast_in and not subject.settings.torqued else 6
    return factor * anchor.diameter, f"{factor} diameters"


def _edge_needed(subject: Subject, anchor: Anchor) -> tuple[float, str]:
    settings, product = subject.settings, anchor.product
    limits = [(settings.cover + anchor.diameter / 2, "the cover, plus half a diameter")]
    if product and product.c_min:
        limits.append((product.c_min, "from the product's tests"))
    elif not settings.splitting_reinforcement and (settings.torqued or not anchor.cast_in):
        factor = _EDGE.get(anchor.kind, 6)
        limits.append((factor * anchor.diameter, f"{factor} diameters"))
    return max(limits)


def _thickness_needed(subject: Subject, anchor: Anchor) -> tuple[float, str]:
    if anchor.product and anchor.product.h_min:
        return max(anchor.product.h_min, anchor.tip), "from the product's tests"
    if anchor.kind in MECHANICAL and not subject.settings.splitting_reinforcement:
        margin = subject.edition.thickness_margin
        why = f"the lesser of 1.5 hef and hef + {subject.units.show(margin)}"
        return max(min(1.5 * anchor.hef, anchor.hef + margin), anchor.tip), why
    return anchor.tip, "the anchor's length; the code sets no other limit"


def _check(
    subject: Subject,
    id_: str,
    symbol: str,
    found: list[tuple[float, tuple[float, str]]],
    clause: str = "",
) -> list[Check]:
    """The tightest of some distances, each with what it needs to be and why."""
    if not (found := [entry for entry in found if math.isfinite(entry[0])]):
        return []
    provided, (needed, why) = min(found, key=lambda entry: entry[0] / entry[1][0])
    calc = subject.calculation()
    calc.cite(f"{symbol}_required", needed, clause or id_, why)
    calc.cite(f"{symbol}_provided", provided, clause or id_, "measured")
    if id_ == "detail.edge":
        calc.give(c_cover=subject.settings.cover)
    ok = provided >= needed - _ROUNDING
    return [
        Check(
            id_,
            subject.edition.clause(clause or id_),
            ok,
            dimension="length",
            working=calc.working(),
        )
    ]


def detailing(subject: Subject) -> list[Check]:
    site, anchors = subject.site, subject.anchors
    needs = {anchor: _spacing_needed(subject, anchor) for anchor in subject.alike}
    pairs = site.spacings if len(needs) > 1 else site.spacings[:1]
    spacings = [(spacing, max(needs[anchors[i]], needs[anchors[j]])) for spacing, i, j in pairs]
    for adjacent in site.adjacent_within(max(needs.values())[0]):
        for point, anchor in zip(site.points, anchors, strict=True):
            spacing = min(math.dist(point, other) for other in adjacent.points)
            if spacing < needs[anchor][0]:
                spacings.append(
                    (
                        spacing,
                        (needs[anchor][0], f"{needs[anchor][1]}, to an anchor of {adjacent.name}"),
                    )
                )
    edges = [
        (c, _edge_needed(subject, anchor))
        for c, anchor in zip(site.edge_distances, anchors, strict=True)
    ]
    depths = [
        (h, _thickness_needed(subject, anchor))
        for h, anchor in zip(site.thicknesses, anchors, strict=True)
    ]
    _note_thin_cover(subject)
    return [
        *_check(subject, "detail.spacing", "s", spacings),
        *_check(
            subject, "detail.edge", "c", edges, "" if anchors[0].cast_in else "post_installed_edge"
        ),
        *_check(subject, "detail.thickness", "h", depths),
    ]


def _note_thin_cover(subject: Subject) -> None:
    site, cover, show = subject.site, subject.settings.cover, subject.units.show
    cast_in = [i for i, anchor in enumerate(subject.anchors) if anchor.cast_in]
    under = min((site.thicknesses[i] - subject.anchors[i].tip for i in cast_in), default=math.inf)
    if 0 <= under < cover - _ROUNDING:
        subject.note(
            "thin-cover",
            f"The cover under the anchors' ends is {show(under)}, less than {show(cover)}.",
        )
    widths = [max(anchor.head_width, anchor.washer_width) for anchor in subject.anchors]
    beside = min(
        (site.edge_distances[i] - widths[i] / 2 for i in cast_in if widths[i]), default=math.inf
    )
    if beside < cover - _ROUNDING:
        subject.note(
            "thin-cover",
            f"The cover beside the anchors' heads is {show(beside)}, less than {show(cover)}.",
        )


def with_reduced_diameter(subject: Subject) -> list[Anchor]:
    """ACI 318 D.8.4: anchors that are set too close count as thinner ones that would fit."""
    site, settings = subject.site, subject.settings
    fits = site.spacings[0][0] / 4 if site.spacings else math.inf
    reduced = {}
    for anchor in subject.alike:
        if anchor.cast_in and not settings.torqued and fits < anchor.diameter:
            area = anchor.stress_area * (fits / anchor.diameter) ** 2
            reduced[anchor] = replace(anchor, diameter=fits, stress_area=area)
            clause = subject.edition.clause("reduced_diameter")
            subject.note(
                "reduced-diameter",
                f"The anchors count as {subject.units.show(fits)} in diameter, to suit their "
                f"spacing ({clause}).",
            )
    return [reduced.get(anchor, anchor) for anchor in subject.anchors]
