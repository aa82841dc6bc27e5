"""Settles the design strengths in tension and in shear, which depend on ductility (D.3.6).

A direction that is not ductile has its strengths reduced, and that may change which anchors carry
the shear. So each direction is worked, judged, and if need be worked again.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.codes import ductility, interaction
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.carriers import Carriers, one_after_another
from bimcheck.codes.ductility import Judgement
from bimcheck.codes.ductility_margin import (
    NOTHING_TO_COMPARE,
    Comparison,
    back_rows_to_try,
    compare_whole_group,
    greatest_margins,
    margins_of,
    may_hide_whole_group,
)
from bimcheck.codes.ductility_standing import (
    cases_under_earthquake,
    multiple_at_yield,
    objections_at_yield,
)
from bimcheck.codes.load_path import forces_of
from bimcheck.codes.mode_table import Modes, in_sequence, of_owners
from bimcheck.codes.shear import ShearModes
from bimcheck.codes.strength import Loading, Strengths, in_cases, seismic_factor
from bimcheck.codes.tension import under_equal_tension, under_tension
from bimcheck.codes.tolerances import SLACK
from bimcheck.model import Array, Mask
from bimcheck.support.columns import take

# A margin under this is not ductile, whichever tied mode is reported.
_SURE_MARGIN = 0.999

_NO_TENSION = Judgement(
    ductile=None, reason="exempt: no load case has tension", comparison=NOTHING_TO_COMPARE
)


class Rating(NamedTuple):
    """One direction's final design strengths, and each embedment's judgement of ductility."""

    strengths: Strengths
    judgements: list[Judgement]


def rate(batch: Batch) -> tuple[Rating, Rating]:
    """The ratings in tension and in shear."""
    tension = tension_alone(batch)
    shear = _rate_shear(batch, tension.strengths, objections=[""] * batch.count)
    pairs = zip(tension.judgements, shear.judgements, strict=True)
    by_attachment = np.array([one.by_attachment or other.by_attachment for one, other in pairs])
    # D.3.6.2 was met in each direction apart, but it must be met in both at once.
    objections = objections_at_yield(tension.strengths, shear.strengths, by_attachment)
    if any(objections):
        tension = _rate_tension(batch, objections)
        shear = _rate_shear(batch, tension.strengths, objections)
    return tension, shear


@per_batch
def tension_alone(batch: Batch) -> Rating:
    """The rating in tension, before the shear can object to a yielding attachment."""
    return _rate_tension(batch, objections=[""] * batch.count)


def _penalties(judgements: Sequence[Judgement]) -> Array:
    return np.array([judgement.penalty for judgement in judgements])


def _rate_tension(batch: Batch, objections: Sequence[str]) -> Rating:
    """Tension, under the loads or else under equal tension on all the anchors.

    `objections` are the reasons not to count on a yielding attachment; empty where there is none.
    """
    if batch.rules.loads_tension:
        strengths = under_tension(batch, cases_under_earthquake(batch, "tension"))
        # Stand-off bolts may be loaded only in compression.
        is_judged = batch.forces.tension.max(axis=(0, 1)) > 0
        whole_groups = _whole_groups(batch, is_judged & may_hide_whole_group(batch))
    else:
        strengths = under_equal_tension(batch)
        is_judged = np.ones(batch.count, dtype=bool)
        whole_groups = {}
    judged = ductility.judge(strengths, is_judged, objections, whole_groups=whole_groups)
    judgements = [judged.get(owner, _NO_TENSION) for owner in range(batch.count)]
    penalty = _penalties(judgements)
    if (penalty < 1).any():
        strengths = strengths.with_penalty(penalty)
    return Rating(strengths, judgements)


def _whole_groups(batch: Batch, chosen: Mask) -> dict[int, Comparison]:
    """For the chosen embedments, the comparison with all their anchors in tension (RD.3.6.1)."""
    owners = np.flatnonzero(chosen).tolist()
    if not owners:
        return {}
    comparisons = compare_whole_group(under_equal_tension(batch.subset(owners)))
    return dict(zip(owners, comparisons, strict=True))


def _rate_shear(batch: Batch, tension: Strengths, objections: Sequence[str]) -> Rating:
    """Shear, under the loads or else under a unit shear in every direction.

    `tension` is the rated tension, for the interaction.
    """
    loaded = batch.rules.loads_shear
    if batch.rules.has_loads and not loaded:
        batch = Batch(batch.subjects, forces_of(batch.subjects, [None] * batch.count), batch.rules)
    loading = Loading(
        direction="shear",
        case_names=batch.forces.names,
        loaded=loaded,
        earthquake_cases=cases_under_earthquake(batch, "shear") if loaded else None,
    )
    return _ShearRating(batch, loading, tension, objections).settled()


class _ShearRating:
    """The rounds in which a batch's shear is worked, as more of it falls to the back rows."""

    def __init__(
        self, batch: Batch, loading: Loading, tension: Strengths, objections: Sequence[str]
    ) -> None:
        self.batch = batch
        self.loading = loading
        self.tension = tension
        self.objections = objections
        self.modes = ShearModes(batch)
        self.everyone = np.ones(batch.count, dtype=bool)
        # The back rows that are left to carry the shear, each with the load cases in which it is.
        self.back_rows = self._left_alone(penalty=np.ones(batch.count))
        self.on_anchors = self.modes.on_anchors(self.back_rows, self.everyone)

    def settled(self) -> Rating:
        """The final strengths and judgements."""
        first = self._strengths(self.on_anchors, self.modes.at_edges)
        margins = margins_of(first, self.back_rows)
        judged = ductility.judge(
            first, self.everyone, self.objections, self.back_rows, margins=margins
        )
        penalty = _penalties(list(judged.values()))
        if (penalty == 1).all():
            return Rating(first, list(judged.values()))
        # With lower strengths, a front row may break out in more load cases.
        on_anchors = self._on_anchors_with(self._left_alone(penalty))

        # A breakout may outlast the back row's steel, though not all the steel. That is ductile if
        # the back row can carry the shear alone: the steel for ductility is that for strength.
        more = back_rows_to_try(first, margins)
        more = more.where(penalty[more.owner] < 1)
        back_rows = one_after_another([self.back_rows, more]).merged()
        # With no more cases on a back row, the judgement would be the same again.
        is_tried = self._has_other_cases(back_rows)
        if is_tried.any():
            is_tried &= self._edges_allow(first, is_tried)
        if is_tried.any():
            at_edges = of_owners(self.modes.at_edges, is_tried)
            on_back_rows = self.modes.on_anchors(back_rows, is_tried)
            trial = self._strengths(on_back_rows, at_edges)
            retried = ductility.judge(trial, is_tried, self.objections, back_rows)
            is_better = self._is_better(trial, retried, on_anchors, penalty)
            if is_better.any():
                judged |= {owner: retried[owner] for owner in np.flatnonzero(is_better).tolist()}
                on_anchors = of_owners(on_anchors, ~is_better) + of_owners(on_back_rows, is_better)
                penalty = np.where(is_better, 1.0, penalty)
        if on_anchors is self.on_anchors:
            return Rating(first.with_penalty(penalty), list(judged.values()))
        strengths = self._strengths(on_anchors, self.modes.at_edges, penalty)
        return Rating(strengths, list(judged.values()))

    def _edges_allow(self, first: Strengths, among: Mask) -> Mask:
        """For some embedments, whether the modes at edges may hold and be ductile with back rows.

        Their strengths and loads are the same whichever anchors carry the shear. So one that fails,
        or does not outlast even the back row's steel, settles it with no steel or pryout worked.
        `first` has no penalty. Embedments that are not `among` those come out as True.
        """
        # `first` has the tables on anchors, but for any that are empty, and then those at edges.
        is_at_edge = first.table_of >= sum(len(table) > 0 for table in self.on_anchors)
        at = np.flatnonzero(is_at_edge & among[first.owner])
        owner = first.owner[at]
        fails = first.greatest[at] * first.loaded > 1 + SLACK
        is_short = greatest_margins(first, at) < _SURE_MARGIN
        if self.loading.earthquake_cases is not None:
            # Only the earthquake cases that have a ratio of the whole load are judged.
            is_short &= take(self.loading.earthquake_cases, owner)
            is_short &= first.flags(lambda table: table.whole_load)[at]
        # An attachment that yields makes it ductile whatever its margin (D.3.6.2).
        by_steel_alone = self.batch.column(multiple_at_yield) == 0
        is_brittle = is_short.any(axis=0) & by_steel_alone[owner]
        return np.asarray(np.bincount(owner[fails | is_brittle], minlength=len(among)) == 0)

    def _left_alone(self, penalty: Array) -> Carriers:
        seismic = seismic_factor(self.batch.subjects[0], "shear", "concrete")
        reduction = in_cases(seismic * penalty, self.loading.earthquake_cases)
        return self.modes.back_rows_left_alone(reduction)

    def _has_other_cases(self, back_rows: Carriers) -> Mask:
        """For each embedment, whether these add any load case to its first back rows."""
        count = self.batch.count
        return np.asarray(back_rows.case_counts(count) != self.back_rows.case_counts(count))

    def _on_anchors_with(self, back_rows: Carriers) -> Modes:
        """Steel and pryout with back rows in more load cases, worked again only where they are."""
        differs = self._has_other_cases(back_rows)
        if not differs.any():
            return self.on_anchors
        return of_owners(self.on_anchors, ~differs) + self.modes.on_anchors(back_rows, differs)

    def _strengths(
        self, on_anchors: Modes, at_edges: Modes, penalty: Array | None = None
    ) -> Strengths:
        return Strengths(self.batch, self.loading, in_sequence(on_anchors, at_edges), penalty)

    def _is_better(
        self,
        on_back_rows: Strengths,
        judged: dict[int, Judgement],
        on_anchors: Modes,
        penalty: Array,
    ) -> Mask:
        """Where to put the shear on the back row alone, rather than take the penalty of D.3.6.3.

        That row must be ductile and hold. It may fail the interaction only if the other way does,
        which has the modes `on_anchors` and the `penalty`.
        """
        is_ductile = np.zeros(self.batch.count, dtype=bool)
        is_ductile[[owner for owner, judgement in judged.items() if judgement.ductile]] = True
        holds = is_ductile & on_back_rows.are_adequate
        is_in_doubt = holds & ~interaction.is_met(self.tension, on_back_rows)
        if not is_in_doubt.any():
            return holds
        penalised = self._strengths(
            of_owners(on_anchors, is_in_doubt), of_owners(self.modes.at_edges, is_in_doubt), penalty
        )
        otherwise_holds = penalised.are_adequate & interaction.is_met(self.tension, penalised)
        return holds & ~(is_in_doubt & otherwise_holds)
