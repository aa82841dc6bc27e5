"""The surfaces on which groups of anchors break out in shear, worked as far as V_b (D.6.2).

D.6.2.4 can raise a strength. So where it applies, a side that is only partly closed, as by an
opening, is also read as open, and the weakest reading is used.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from bimcheck.codes import shear_breakout
from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import Quantity
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.concrete import add_concrete, lambda_for_anchors
from bimcheck.codes.edge_reinforcement import conditions_at
from bimcheck.codes.edge_tables import edges_of
from bimcheck.codes.shear_breakout import Surfaces
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.measure.edge_groups import AnchorSets
from bimcheck.measure.edges import ShearBreakoutSurface
from bimcheck.measure.side_face import SideFaces, plan_of, side_faces, spans, thicknesses_towards
from bimcheck.measure.surface_table import SurfaceTable
from bimcheck.model import Array, Indices, Mask
from bimcheck.specify.embedment import Anchor
from bimcheck.support.columns import (
    Column,
    Lookup,
    Pairs,
    Runs,
    distinct,
    distinct_sets,
    figures_by_row,
    take,
)

# In mm: a side is partly open if the concrete at the edge runs on by more than this beyond c_a2.
_PARTLY_OPEN = 1
# By end and reading, whether that side is read as open. The first reading is as measured.
_READ_AS_OPEN = np.array([[False, False, True, True], [False, True, False, True]])


class _Anchors(NamedTuple):
    """What a breakout takes from the anchors of its group, or a column of each for many groups."""

    # Of the anchor that gives the least V_b.
    diameter: Quantity
    bearing_length: Quantity
    # Of the least favoured kind: post-installed, then the lowest lambda_a.
    fc_limit: Quantity
    lambda_factor: Quantity
    # 1 if they are all cast in, otherwise 0.
    cast_in: Quantity
    greatest_diameter: Quantity
    greatest_hef: Quantity


class _Readings(NamedTuple):
    """The readings of some groups' sides, group after group. Mostly a group has one."""

    # Each group's readings.
    runs: Runs
    # c_a2, by end and reading.
    sides: Array


class Chosen(NamedTuple):
    """The surface of each of some breakouts."""

    # Its row in `worked`.
    row: Indices
    worked: Surfaces
    places: Lookup[ShearBreakoutSurface]


def weakest_surfaces(
    batch: Batch, edge: Indices, group: Mask, parallel: Mask, is_welded_back_row: Mask
) -> Chosen:
    """The surface of each of some breakouts, and where it is. Equal ones are measured once.

    `group` is by anchor and breakout. `is_welded_back_row` says that it is in the row of a welded
    plate farthest from the edge, which may earn a higher V_b (D.6.2.3).
    """
    edges = edges_of(batch)
    first, of_breakout = distinct_sets(2 * edge + is_welded_back_row, group)
    groups = AnchorSets(edges, edge[first], take(group, first))
    measured = groups.side_distances(batch.points)
    h_a = thicknesses_towards(groups)

    readings = _readings(batch, groups, measured, h_a)
    of_reading = readings.runs.owner
    has_others = len(of_reading) > len(groups)
    surfaces, faces = _surfaces(
        batch,
        groups.take(of_reading) if has_others else groups,
        readings.sides,
        h_a[of_reading],
        is_welded_back_row[first][of_reading],
    )
    # Which reading is the weakest depends on whether the shear is along the edge.
    used, place = distinct(2 * of_breakout + parallel)
    reading = of_place = of_breakout[used]
    if has_others:
        reading = _weakest(batch, surfaces, readings.runs.rows_of(of_place), parallel[used])

    face, patch = faces.patch_runs.rows_of(reading)
    table = SurfaceTable(
        edges=edges,
        edge=edge[used],
        group=take(group, used),
        parallel=parallel[used],
        c_a1=groups.c_a1[of_place],
        side_distances=take(measured, of_place),
        area=faces.area[reading],
        low=faces.low[reading],
        high=faces.high[reading],
        patches=take(faces.patches, patch),
        patch_runs=Runs(face, len(used)),
    )
    return Chosen(row=reading[place], worked=surfaces, places=Lookup(table, place))


def _readings(batch: Batch, groups: AnchorSets, measured: Array, h_a: Array) -> _Readings:
    """c_a2 as measured, and in a narrow member also with each partly open side read as open."""
    narrow = np.flatnonzero(shear_breakout.is_narrow_and_thin(groups.c_a1, measured, h_a))
    widths = measured.copy()
    if len(narrow):
        widths[:, narrow] = groups.widths_at_edge(batch.points, narrow)
    is_partly_open = widths > measured + _PARTLY_OPEN
    # By reading and group.
    applies = (is_partly_open[:, None] | ~_READ_AS_OPEN[:, :, None]).all(axis=0)
    group, reading = np.divmod(np.flatnonzero(applies.T), len(applies))
    sides = np.where(take(_READ_AS_OPEN, reading), take(widths, group), take(measured, group))
    return _Readings(runs=Runs(group, len(groups)), sides=sides)


def _weakest(batch: Batch, surfaces: Surfaces, choices: Pairs, parallel: Mask) -> Indices:
    """For each of some breakouts, the first of its weakest surfaces. `choices` pairs the two."""
    breakout, surface = choices
    tried = surfaces.take(surface)
    strength = shear_breakout.single_strength(batch.subjects[0], tried, parallel[breakout])["V_cb"]
    return surface[Runs(breakout, len(parallel)).first_least(strength)]


def _surfaces(
    batch: Batch, groups: AnchorSets, sides: Array, h_a: Array, is_welded_back_row: Mask
) -> tuple[Surfaces, SideFaces]:
    """c_a1, A_Vco, A_Vc (D.6.2.1) and V_b of each group, with the side distances given."""
    anchors = _anchors_in(batch, groups)
    calc = _concrete_calculation(batch, groups, anchors, sides)
    s_max = groups.runs.greatest(groups.spacings)
    c_a1 = shear_breakout.effective_edge_distance(calc, groups.c_a1, sides, h_a, s_max)
    faces = side_faces(groups, sides, c_a1, h_a)
    shear_breakout.add_projected_areas(batch.edition, calc, faces)

    c_a2 = sides.min(axis=0)
    welded = is_welded_back_row
    if welded.any():
        welded = welded & _meet_welded_conditions(batch, groups, anchors, c_a2)
    calc.give(d_a=anchors.diameter, l_bearing=anchors.bearing_length)
    shear_breakout.add_basic_strength(batch.edition, calc, welded)
    condition = conditions_at(batch, groups, faces, h_a)
    return Surfaces(calc=calc, c_a2=c_a2, is_uneven=faces.is_uneven, condition=condition), faces


def _concrete_calculation(
    batch: Batch, groups: AnchorSets, anchors: _Anchors, sides: Array
) -> CalculationTable:
    """The capped f_c (D.3.5) and lambda_a (ACI 318-11 D.3.6) of each group's weakest concrete."""
    concrete = figures_by_row([(subject.fc, subject.lambda_) for subject in batch.subjects], 2)
    fc, lambda_ = take(concrete, groups.owner)
    is_mixed = batch.column(lambda subject: subject.concrete_at is not None)
    if is_mixed.any():
        span = spans(groups, sides, groups.c_a1)
        for row in np.flatnonzero(is_mixed[groups.owner]).tolist():
            concrete_at = batch.subjects[groups.owner[row]].concrete_at
            assert concrete_at
            fc[row], lambda_[row] = concrete_at(plan_of(groups, span, row))
    calc = batch.calculation(len(groups))
    add_concrete(calc, fc, anchors.fc_limit, lambda_for_anchors(lambda_, anchors.lambda_factor))
    return calc


def _meet_welded_conditions(
    batch: Batch, groups: AnchorSets, anchors: _Anchors, c_a2: Array
) -> Mask:
    """Whether each group, as the back row of a welded plate, earns the higher V_b (D.6.2.3).

    `c_a2` is the group's distance to the side edge, which shows whether it is at a corner.
    """

    def column(figure_of: Callable[[Subject], Any]) -> Column:
        return batch.column(figure_of)[groups.owner]

    limits = batch.edition.welded_limits
    least_thickness = np.maximum(limits.plate_thickness, anchors.greatest_diameter / 2)
    is_at_corner = c_a2 <= 1.5 * anchors.greatest_hef
    return np.asarray(
        (anchors.cast_in > 0)
        & (column(lambda each: each.settings.plate_thickness or 0) >= least_thickness - ROUNDING)
        & (column(lambda each: each.least_spacing) >= limits.spacing - ROUNDING)
        & (column(_has_corner_bars) | ~is_at_corner)
    )


def _has_corner_bars(subject: Subject) -> bool:
    return bool(subject.settings.corner_reinforcement or subject.has_supplementary_bars("shear"))


def _anchors_in(batch: Batch, groups: AnchorSets) -> _Anchors:
    """The figures of each group's anchors."""
    figures_of = cache(partial(_figures_of, batch.subjects[0]))
    of_first = [figures_of(subject.anchors[0]) for subject in batch.subjects]
    columns = take(figures_by_row(of_first, len(_Anchors._fields)), groups.owner)
    is_mixed = batch.column(lambda subject: len(subject.alike) > 1)
    for row in np.flatnonzero(is_mixed[groups.owner]).tolist():
        _, members = groups[row]
        columns[:, row] = figures_of(*batch.subjects[groups.owner[row]].distinct_anchors(members))
    return _Anchors(*columns)


def _figures_of(subject: Subject, *anchors: Anchor) -> _Anchors:
    """One group's figures, by the subject's edition. Of anchors that tie, the first counts."""

    def lambda_factor(anchor: Anchor) -> float:
        return subject.edition.lambda_factors.get(anchor.kind, 1.0)

    weakest = min(anchors, key=_size_term)
    least_favoured = min(anchors, key=lambda anchor: (anchor.cast_in, lambda_factor(anchor)))
    return _Anchors(
        diameter=weakest.diameter,
        bearing_length=_bearing_length(weakest),
        fc_limit=subject.fc_limit(least_favoured),
        lambda_factor=lambda_factor(least_favoured),
        cast_in=least_favoured.cast_in,
        greatest_diameter=max(anchor.diameter for anchor in anchors),
        greatest_hef=max(anchor.hef for anchor in anchors),
    )


def _size_term(anchor: Anchor) -> float:
    """The part of V_b that differs between anchors, by which to find a mixed group's weakest."""
    slenderness = min(_bearing_length(anchor) / anchor.diameter, 8)
    return math.pow(slenderness, 0.2) * math.sqrt(anchor.diameter)


def _bearing_length(anchor: Anchor) -> float:
    """An anchor's load-bearing length (D.6.2.2): as tested, 2 diameters if sleeved, or hef."""
    product = anchor.product
    length = anchor.hef
    if product and product.le:
        length = product.le
    elif product and product.distance_sleeve:
        length = 2 * anchor.diameter
    return min(length, anchor.hef)
