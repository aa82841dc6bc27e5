"""Minimum spacing, edge distance and thickness, against splitting (D.8)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from bimcheck.codes.calculation import Calculation
from bimcheck.codes.check import Check
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.settings.vocabulary import MECHANICAL, Settings
from bimcheck.specify.embedment import Anchor

# D.8.1, in diameters: the spacing of untorqued cast-in anchors, and of all others.
_SPACING_UNTORQUED = 4
_SPACING = 6
# D.8.2, in diameters: the edge distance of torqued cast-in anchors.
_EDGE_DISTANCE_TORQUED = 6
# D.8.3, in diameters: that of post-installed anchors, where the product's tests give none.
_EDGE_DISTANCE_POST_INSTALLED = {
    "undercut": 6,
    "adhesive": 6,
    "screw": 6,
    "expansion-torque": 8,
    "expansion-displacement": 10,
}
# An evaluation report often allows its least edge distance only at a spacing of up to about this
# many times its least spacing, and the other way round.
_NEAR_LEAST = 2.5
# A distance in mm is rounded to this many decimals, which takes off the noise of placing. Like
# embedments then share their checks, of which this many are remembered.
_DECIMALS = 6
_REMEMBERED = 1024


class _Minimum(NamedTuple):
    """A length that the code asks for. Of two, `max` gives the longer."""

    length: float
    # Where it comes from, in the words of the report.
    reason: str


class _Distance(NamedTuple):
    """A measured distance, which may be infinite, and its minimum."""

    provided: float
    minimum: _Minimum


class _Minimums(NamedTuple):
    """The minimums that do not depend on where an embedment stands.

    Each list is by anchor, or has one for all the anchors if they are alike.
    """

    # None if a product's depends on the edge distance.
    spacing: list[_Minimum] | None
    edge: list[_Minimum]
    hole: list[_Minimum]
    thickness: list[_Minimum]
    # The greatest depth of any anchor's end, and the greatest width of a head or a washer.
    deepest: float
    widest: float

    @classmethod
    def of(cls, subject: Subject) -> "_Minimums":
        anchors = subject.anchors[:1] if len(subject.alike) == 1 else subject.anchors
        spacing = None
        if not any(anchor.product and anchor.product.c_s_min for anchor in anchors):
            spacing = [_minimum_spacing(subject, anchor, math.inf) for anchor in anchors]
        return cls(
            spacing=spacing,
            edge=[_minimum_edge_distance(subject, anchor) for anchor in anchors],
            hole=[_minimum_hole_distance(subject, anchor) for anchor in anchors],
            thickness=[_minimum_thickness(subject, anchor) for anchor in anchors],
            deepest=max(anchor.tip for anchor in anchors),
            widest=max(map(_head_width, anchors)),
        )


class Detailing:
    """Checks subjects of one edition. Those with the same anchors and settings share minimums."""

    def __init__(self) -> None:
        # Each entry holds its settings, so that no others can come to have their id.
        self._known: dict[object, tuple[_Minimums, Settings]] = {}

    def checks(self, subject: Subject) -> list[Check]:
        """Spacing, edge distance and thickness (D.8). One with nothing to measure is left out."""
        kind = (id(subject.settings), subject.units, *subject.anchors)
        if kind not in self._known:
            self._known[kind] = (_Minimums.of(subject), subject.settings)
        minimums, _ = self._known[kind]
        if _may_lack_cover(subject, minimums):
            _note_thin_cover(subject)
        _note_both_near_least(subject)
        checks = [
            _check_spacing(subject, minimums.spacing),
            _check_edge_distance(subject, minimums),
            _check_thickness(subject, minimums.thickness),
        ]
        return [check for check in checks if check]


class _Rule(NamedTuple):
    """How one of the limits is reported."""

    check_id: str
    # A key into `Edition.clauses`.
    clause_key: str
    # It begins the symbols of the two lengths.
    letter: str


_SPACING_RULE = _Rule("detail.spacing", "detail.spacing", "s")
_CAST_IN_EDGE_RULE = _Rule("detail.edge", "detail.edge", "c")
_POST_INSTALLED_EDGE_RULE = _Rule("detail.edge", "post_installed_edge", "c")
_THICKNESS_RULE = _Rule("detail.thickness", "detail.thickness", "h")


def _distances(provided: Sequence[float], minimums: Sequence[_Minimum]) -> list[_Distance]:
    """Of the anchors' distances, those that can govern: the least, if all have one minimum."""
    if len(minimums) == 1:
        return [_Distance(min(provided), minimums[0])]
    return list(map(_Distance, provided, minimums))


def _tightest_as_check(
    subject: Subject, distances: Sequence[_Distance], rule: _Rule, cover: float | None = None
) -> Check | None:
    """The distance that is least for its minimum, as a check; None if none is finite.

    A `cover` is listed after the two lengths.
    """
    provided, minimum = min(distances, key=lambda each: each.provided / each.minimum.length)
    if provided == math.inf:
        return None
    edition = subject.edition
    clause = edition.clause(rule.clause_key)
    return _as_check(edition.units, clause, rule, round(provided, _DECIMALS), minimum, cover)


@lru_cache(_REMEMBERED)
def _as_check(
    units: str, clause: str, rule: _Rule, provided: float, minimum: _Minimum, cover: float | None
) -> Check:
    """A distance against its minimum. Embedments share the result, which is immutable."""
    calc = Calculation(units)
    calc.cite(f"{rule.letter}_required", minimum.length, rule.clause_key, minimum.reason)
    calc.cite(f"{rule.letter}_provided", provided, rule.clause_key, "measured")
    if cover is not None:
        calc.give(c_cover=cover)
    return Check(
        id=rule.check_id,
        clause=clause,
        ok=provided >= minimum.length - ROUNDING,
        dimension="length",
        working=calc.working(),
    )


# --- Spacing


def _check_spacing(subject: Subject, minimums: list[_Minimum] | None) -> Check | None:
    """The spacing of the anchors, among themselves and to those of neighbours (D.8.1)."""
    site = subject.site
    minimums = minimums or [
        _minimum_spacing(subject, anchor, edge_distance)
        for anchor, edge_distance in zip(subject.anchors, site.edge_distances, strict=True)
    ]
    if len(minimums) == 1:
        distances = [_Distance(site.least_spacing, minimums[0])]
        minimums = minimums * len(site.points)
    else:
        distances = [
            _Distance(provided=spacing, minimum=max(minimums[i], minimums[j]))
            for spacing, i, j in site.spacings
        ]
    distances += _too_close_to_neighbours(subject, minimums)
    return _tightest_as_check(subject, distances, _SPACING_RULE)


def _too_close_to_neighbours(subject: Subject, minimums: list[_Minimum]) -> list[_Distance]:
    """The spacings to other embedments' anchors that are under the minimum (D.8.1)."""
    site = subject.site
    distances: list[_Distance] = []
    if not site.neighbours.adjacent:
        return distances
    for adjacent in site.adjacent_within(max(minimums).length):
        for point, (length, reason) in zip(site.points, minimums, strict=True):
            spacing = min(math.dist(point, other) for other in adjacent.points)
            if spacing < length:
                minimum = _Minimum(length, f"{reason}, to an anchor of {adjacent.name}")
                distances.append(_Distance(provided=spacing, minimum=minimum))
    return distances


def _minimum_spacing(subject: Subject, anchor: Anchor, edge_distance: float) -> _Minimum:
    """An anchor's minimum spacing (D.8.1; for screw anchors, ACI 318-19 17.9.2)."""
    if subject.settings.splitting_reinforcement:
        # D.8 then sets no limit, but the anchors must not overlap.
        width = max(anchor.diameter, anchor.head_width)
        return _Minimum(length=width, reason="reinforcement controls splitting")
    if anchor.product and anchor.product.c_s_min:
        reason = "from the product's tests"
        if math.isfinite(edge_distance):
            reason += f", at an edge distance of {subject.units.show(edge_distance)}"
        return _Minimum(length=anchor.product.least_spacing_at(edge_distance), reason=reason)
    if anchor.product and anchor.product.s_min:
        return _Minimum(length=anchor.product.s_min, reason="from the product's tests")
    if anchor.kind == "screw" and 0.6 * anchor.hef > _SPACING * anchor.diameter:
        return _Minimum(length=0.6 * anchor.hef, reason="0.6 hef")
    if _is_untorqued_cast_in(subject, anchor):
        return _in_diameters(anchor, _SPACING_UNTORQUED)
    return _in_diameters(anchor, _SPACING)


def _note_both_near_least(subject: Subject) -> None:
    """Notes anchors that are close to a product's c_min and to its s_min at once (D.8.1, D.8.3)."""
    site = subject.site
    if not any(anchor.product for anchor in subject.alike):
        return
    for spacing, *pair in site.spacings:
        for index in pair:
            anchor = subject.anchors[index]
            if _is_near_both_limits(anchor, spacing, site.edge_distances[index]):
                name = anchor.values["product"].value
                subject.note(
                    "edge-and-spacing",
                    f"Anchors are near both c_min and s_min of the product '{name}'. Its report "
                    "may allow each of them only with more of the other.",
                    cure=f'[products.{name}] c_s_min = [["c", "s"], ...]',
                )
                return


def _is_near_both_limits(anchor: Anchor, spacing: float, edge_distance: float) -> bool:
    """Whether it is near two limits of which its product does not say how they go together."""
    product = anchor.product
    if not product or product.c_s_min or not product.c_min or not product.s_min:
        return False
    return spacing < _NEAR_LEAST * product.s_min and edge_distance < _NEAR_LEAST * product.c_min


def _is_untorqued_cast_in(subject: Subject, anchor: Anchor) -> bool:
    """Whether an anchor has the lower limits of D.8.1 and D.8.2."""
    return anchor.cast_in and not subject.settings.torqued


def _in_diameters(anchor: Anchor, count: int) -> _Minimum:
    """A minimum of `count` times the anchor's diameter."""
    return _Minimum(length=count * anchor.diameter, reason=f"{count} diameters")


def with_reduced_diameter(subject: Subject) -> Subject:
    """The subject with anchors that are set too close counted as thinner ones (ACI 318 D.8.4).

    It is unchanged unless the setting `reduced_diameter` is on and the edition has that rule.
    """
    if not (subject.settings.reduced_diameter and subject.edition.reduced_diameter):
        return subject
    # The greatest diameter for which the actual spacing is enough.
    diameter = subject.least_spacing / _SPACING_UNTORQUED
    thinner = {}
    for anchor in subject.alike:
        if _is_untorqued_cast_in(subject, anchor) and diameter < anchor.diameter:
            area = anchor.stress_area * (diameter / anchor.diameter) ** 2
            thinner[anchor] = replace(anchor, diameter=diameter, stress_area=area)
    if thinner:
        subject.note(
            "reduced-diameter",
            f"The anchors count as {subject.units.show(diameter)} in diameter, to suit their "
            f"spacing ({subject.edition.clause('reduced_diameter')}).",
        )
    return replace(
        subject,
        anchors=[thinner.get(anchor, anchor) for anchor in subject.anchors],
        real={counted: real for real, counted in thinner.items()},
    )


# --- Edge distance


def _check_edge_distance(subject: Subject, minimums: _Minimums) -> Check | None:
    """The edge distance of cast-in anchors (D.8.2) or of post-installed ones (D.8.3)."""
    site = subject.site
    distances = _distances(site.edge_distances, minimums.edge)
    if site.has_small_holes:
        distances += _distances(site.hole_distances, minimums.hole)
    rule = _CAST_IN_EDGE_RULE if subject.anchors[0].cast_in else _POST_INSTALLED_EDGE_RULE
    return _tightest_as_check(subject, distances, rule, cover=subject.settings.cover)


def _minimum_hole_distance(subject: Subject, anchor: Anchor) -> _Minimum:
    """The distance to a hole that is too small to be a free edge."""
    length = subject.settings.cover + anchor.diameter / 2
    return _Minimum(length=length, reason="the cover to a small hole, plus half a diameter")


def _minimum_edge_distance(subject: Subject, anchor: Anchor) -> _Minimum:
    """The greater of the cover to the shank and the limit against splitting (D.8.2, D.8.3)."""
    settings = subject.settings
    for_cover = _Minimum(
        length=settings.cover + anchor.diameter / 2, reason="the cover, plus half a diameter"
    )
    if anchor.product and anchor.product.least_edge_distance:
        tested = _Minimum(
            length=anchor.product.least_edge_distance, reason="from the product's tests"
        )
        return max(for_cover, tested)
    if settings.splitting_reinforcement or _is_untorqued_cast_in(subject, anchor):
        return for_cover
    count = _EDGE_DISTANCE_POST_INSTALLED.get(anchor.kind, _EDGE_DISTANCE_TORQUED)
    return max(for_cover, _in_diameters(anchor, count))


def _head_width(anchor: Anchor) -> float:
    """The width of the head, or of a washer that is wider."""
    return max(anchor.head_width, anchor.washer_width)


def _may_lack_cover(subject: Subject, minimums: _Minimums) -> bool:
    """False if the largest anchor would have its cover even in the worst place of any."""
    site = subject.site
    under = min(site.thicknesses) - minimums.deepest
    beside = min(site.edge_distances) - minimums.widest / 2
    return site.has_small_holes or min(under, beside) < subject.settings.cover


def _note_thin_cover(subject: Subject) -> None:
    """Notes less than the specified cover under the ends of cast-in anchors, or beside a head."""
    site = subject.site
    cover = subject.settings.cover
    show = subject.units.show
    # The least cover of any anchor. `anchor.tip` is the depth of its end.
    under = beside = math.inf
    for index, anchor in enumerate(subject.anchors):
        if not anchor.cast_in:
            continue
        under = min(under, site.thicknesses[index] - anchor.tip)
        if width := _head_width(anchor):
            distance = min(site.edge_distances[index], site.hole_distances[index])
            beside = min(beside, distance - width / 2)
    # An anchor that comes out underneath fails the check of thickness instead.
    if 0 <= under < cover - ROUNDING:
        message = f"The cover under the anchors' ends is {show(under)}, less than {show(cover)}."
        subject.note("thin-cover", message)
    if beside < cover - ROUNDING:
        message = f"The cover beside the anchors' heads is {show(beside)}, less than {show(cover)}."
        subject.note("thin-cover", message)


# --- Thickness


def _check_thickness(subject: Subject, minimums: list[_Minimum]) -> Check | None:
    """The member's thickness at each anchor (D.8.5)."""
    distances = _distances(subject.site.thicknesses, minimums)
    return _tightest_as_check(subject, distances, _THICKNESS_RULE)


def _minimum_thickness(subject: Subject, anchor: Anchor) -> _Minimum:
    """The thickness that an anchor needs (D.8.5), which is never less than its own length."""
    if anchor.product and anchor.product.h_min:
        length = max(anchor.product.h_min, anchor.tip)
        return _Minimum(length=length, reason="from the product's tests")
    if anchor.kind in MECHANICAL and not subject.settings.splitting_reinforcement:
        margin = subject.edition.thickness_margin
        length = max(min(1.5 * anchor.hef, anchor.hef + margin), anchor.tip)
        reason = f"the lesser of 1.5 hef and hef + {subject.units.show(margin)}"
        return _Minimum(length=length, reason=reason)
    return _Minimum(length=anchor.tip, reason="the anchor's length; the code sets no other limit")
