"""Minimum spacing, edge distance and thickness, against splitting (D.8)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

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
    """By anchor, the minimums that do not depend on where an embedment stands."""

    # None if a product's depends on the edge distance.
    spacing: list[_Minimum] | None
    edge: list[_Minimum]
    hole: list[_Minimum]
    thickness: list[_Minimum]

    @classmethod
    def of(cls, subject: Subject) -> "_Minimums":
        anchors = subject.anchors
        spacing = None
        if not any(anchor.product and anchor.product.c_s_min for anchor in anchors):
            spacing = [_minimum_spacing(subject, anchor, math.inf) for anchor in anchors]
        return cls(
            spacing=spacing,
            edge=[_minimum_edge_distance(subject, anchor) for anchor in anchors],
            hole=[_minimum_hole_distance(subject, anchor) for anchor in anchors],
            thickness=[_minimum_thickness(subject, anchor) for anchor in anchors],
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
        _note_thin_cover(subject)
        _note_both_near_least(subject)
        checks = [
            _check_spacing(subject, minimums.spacing),
            _check_edge_distance(subject, minimums),
            _check_thickness(subject, minimums.thickness),
        ]
        return [check for check in checks if check]


def _tightest_as_check(
    subject: Subject,
    provided: Sequence[float],
    minimums: Sequence[_Minimum],
    *,
    check_id: str,
    clause_key: str,
    letter: str,
    cover: float | None = None,
) -> Check | None:
    """The distance that is least for its minimum, as a check; None if none is finite.

    `letter` begins the symbols of the two lengths. A `cover` is listed after them.
    """
    shares = [each / minimum.length for each, minimum in zip(provided, minimums, strict=True)]
    least = min(shares, default=math.inf)
    if not math.isfinite(least):
        return None
    tightest = shares.index(least)
    minimum = minimums[tightest]
    calc = subject.calculation()
    calc.cite(f"{letter}_required", minimum.length, clause_key, minimum.reason)
    calc.cite(f"{letter}_provided", provided[tightest], clause_key, "measured")
    if cover is not None:
        calc.give(c_cover=cover)
    return Check(
        id=check_id,
        clause=subject.edition.clause(clause_key),
        ok=provided[tightest] >= minimum.length - ROUNDING,
        dimension="length",
        working=calc.working(),
    )


# --- Spacing


def _check_spacing(subject: Subject, minimums: list[_Minimum] | None) -> Check | None:
    """The spacing of the anchors, among themselves and to those of neighbours (D.8.1)."""
    minimums = minimums or [
        _minimum_spacing(subject, anchor, edge_distance)
        for anchor, edge_distance in zip(subject.anchors, subject.site.edge_distances, strict=True)
    ]
    # Each is a spacing and the positions of its two anchors, the closest pair first.
    pairs = subject.site.spacings
    if len(set(minimums)) == 1:
        # With one minimum for all, only the closest pair can govern.
        pairs = pairs[:1]
    distances = [
        _Distance(provided=spacing, minimum=max(minimums[i], minimums[j]))
        for spacing, i, j in pairs
    ]
    distances += _too_close_to_neighbours(subject, minimums)
    return _tightest_as_check(
        subject,
        [each.provided for each in distances],
        [each.minimum for each in distances],
        check_id="detail.spacing",
        clause_key="detail.spacing",
        letter="s",
    )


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
    return _tightest_as_check(
        subject,
        [*subject.site.edge_distances, *subject.site.hole_distances],
        minimums.edge + minimums.hole,
        check_id="detail.edge",
        clause_key="detail.edge" if subject.anchors[0].cast_in else "post_installed_edge",
        letter="c",
        cover=subject.settings.cover,
    )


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
        if width := max(anchor.head_width, anchor.washer_width):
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
    return _tightest_as_check(
        subject,
        subject.site.thicknesses,
        minimums,
        check_id="detail.thickness",
        clause_key="detail.thickness",
        letter="h",
    )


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
