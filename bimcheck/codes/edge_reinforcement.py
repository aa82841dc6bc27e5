"""The edge reinforcement of each breakout in shear, and the psi_c,V that it gives (D.6.2.7).

It is what `edge_reinforcement` states. Where that is not stated and `reinforcement = "model"`, it
is what the modelled bars show at that edge. `edge_bar_notes.py` tells the engineer of those.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.subject import Subject
from bimcheck.detect.plate_steel import Lug
from bimcheck.measure.edge_bars import Breakout, EdgeBarFinder, EdgeBars
from bimcheck.measure.edge_groups import AnchorSets
from bimcheck.measure.edges import ShearBreakoutSurface
from bimcheck.measure.side_face import SideFaces
from bimcheck.model import Array, Indices, Rebars


class Condition(NamedTuple):
    """A state of the concrete at an edge, with its psi_c,V and the words that cite it."""

    factor: float
    remark: str


# A condition is known by its position here.
CONDITIONS = (
    Condition(1.4, "uncracked"),
    Condition(1.0, "cracked; edge reinforcement: none"),
    Condition(1.2, "cracked; edge reinforcement: bar"),
    Condition(1.4, "cracked; edge reinforcement: bar-and-stirrups"),
    Condition(1.0, "cracked; no modelled bar counts at this edge"),
    Condition(1.2, "cracked; a modelled bar runs along this edge"),
    Condition(1.4, "cracked; a modelled bar in close stirrups runs along this edge"),
)
_UNCRACKED = 0
_STATED = {"none": 1, "bar": 2, "bar-and-stirrups": 3}
_NO_BAR, _BAR, _BAR_IN_STIRRUPS = 4, 5, 6
# How many tables of bars keep what was found at their edges.
_REMEMBERED_FINDERS = 64


def is_stated(subject: Subject) -> bool:
    """Whether the engineer has given `edge_reinforcement`, if only as "none"."""
    return "edge_reinforcement" in subject.settings.model_fields_set


def condition_by_settings(subject: Subject) -> int:
    """The condition of all a subject's edges, before any modelled bar is counted."""
    if not subject.cracked:
        return _UNCRACKED
    if subject.settings.reinforcement == "model" and not is_stated(subject):
        return _NO_BAR
    return _STATED[subject.settings.edge_reinforcement]


def counts_modelled_bars(subject: Subject) -> bool:
    """Whether a subject has modelled bars, and takes psi_c,V from them."""
    return condition_by_settings(subject) == _NO_BAR and len(subject.modelled_bars) > 0


def condition_with(bars: EdgeBars) -> int:
    """The condition that some modelled bars give to cracked concrete."""
    if bars.has_stirrups:
        return _BAR_IN_STIRRUPS
    return _BAR if bars.has_bar else _NO_BAR


def breakout_at(
    subject: Subject, surface: ShearBreakoutSurface, h_a: float, lug: Lug | None = None
) -> Breakout:
    """What an edge bar must pass through, for a breakout of anchors or of a lug."""
    points = lug.outline if lug else subject.site.points
    span = (surface.face.low, surface.face.high)
    return Breakout.of(surface.edge, points, surface.group, span, h_a, subject.settings.cover)


@lru_cache(_REMEMBERED_FINDERS)
def _finder_among(bars: Rebars) -> EdgeBarFinder:
    """A finder that is shared by all the trials which are given one table of bars."""
    return EdgeBarFinder(bars)


def condition_at_lug(subject: Subject, lug: Lug, surface: ShearBreakoutSurface, h_a: float) -> int:
    """The condition of a lug's breakout (ACI 318-19 17.11.3)."""
    if not counts_modelled_bars(subject):
        return condition_by_settings(subject)
    breakout = breakout_at(subject, surface, h_a, lug)
    return condition_with(_finder_among(subject.modelled_bars).across(breakout))


@per_batch
def finders_of(batch: Batch) -> dict[int, EdgeBarFinder]:
    """By position, a finder for each subject that has modelled bars in cracked concrete."""
    return {
        owner: _finder_among(subject.modelled_bars)
        for owner, subject in enumerate(batch.subjects)
        if len(subject.modelled_bars) and subject.cracked
    }


def conditions_at(batch: Batch, groups: AnchorSets, faces: SideFaces, h_a: Array) -> Indices:
    """The condition of each group's breakout, which has one of the `faces`."""
    conditions: Indices = batch.column(condition_by_settings)[groups.owner]
    for row in np.flatnonzero(conditions == _NO_BAR).tolist():
        owner = groups.owner.item(row)
        if finder := finders_of(batch).get(owner):
            subject = batch.subjects[owner]
            edge, group = groups[row]
            span = (faces.low.item(row), faces.high.item(row))
            cover = subject.settings.cover
            breakout = Breakout.of(edge, subject.site.points, group, span, h_a.item(row), cover)
            conditions[row] = condition_with(finder.across(breakout))
    return conditions


def add_cracking_factor(calc: CalculationTable, conditions: Indices) -> None:
    """Adds psi_c,V (D.6.2.7), by the condition of each row."""
    for position in np.flatnonzero(np.bincount(conditions)).tolist():
        factor, remark = CONDITIONS[position]
        calc.cite("psi_c_V", factor, "psi_c_V", remark, where=conditions == position)
