"""The sets of identical anchors in some embedments, which have one strength each."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.concrete import add_concrete, lambda_for_anchors
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import TINY
from bimcheck.model import Array, Indices
from bimcheck.specify.embedment import Anchor
from bimcheck.support.columns import Column, Lookup, Runs, take


class AlikeAnchors:
    """A row for each entry in each subject's `alike`.

    Arrays by anchor are as long as the largest subject needs.
    """

    def __init__(self, subjects: Sequence[Subject]) -> None:
        self._embedments = subjects
        # By row.
        self.anchors = [anchor for subject in subjects for anchor in subject.alike]
        self.subjects = [subject for subject in subjects for _ in subject.alike]
        self.owner = np.repeat(np.arange(len(subjects)), [len(each.alike) for each in subjects])
        self.count = len(self.anchors)
        self._is_mixed = self.count > len(subjects)

    def column(self, figure_of: Callable[[Subject, Anchor], Any]) -> Column:
        """A figure for each row."""
        return np.array(list(map(figure_of, self.subjects, self.anchors)))

    def concrete_calculation(self, lambda_key: str = "") -> CalculationTable:
        """A new table that holds each row's capped f_c (D.3.5) and lambda_a (ACI 318-11 D.3.6).

        `lambda_key` is looked up in `Edition.lambda_factors` in place of the anchor's kind.
        """
        edition = self.subjects[0].edition
        fc, lambda_ = np.array([(subject.fc, subject.lambda_) for subject in self.subjects]).T
        limit = self.column(Subject.fc_limit)
        calc = CalculationTable(edition.units, self.count)
        factors = [
            edition.lambda_factors.get(lambda_key or each.kind, 1.0) for each in self.anchors
        ]
        add_concrete(calc, fc, limit, lambda_for_anchors(lambda_, factors))
        return calc

    def noted(self, note: str) -> Lookup[str]:
        """The same note for each row."""
        return Lookup([note], np.zeros(self.count, dtype=np.intp))

    @cached_property
    def real(self) -> list[Anchor]:
        """By row, the anchor as it is, where it counts with a reduced diameter (ACI 318 D.8.4)."""
        pairs = zip(self.subjects, self.anchors, strict=True)
        return [subject.real.get(anchor, anchor) for subject, anchor in pairs]

    @cached_property
    def row_of(self) -> Indices:
        """By anchor and subject, the row that it is in."""
        firsts = Runs(self.owner, len(self._embedments)).starts
        rows = np.tile(firsts, (max([len(each.anchors) for each in self._embedments]), 1))
        for owner, subject in enumerate(self._embedments if self._is_mixed else ()):
            for rank, members in enumerate(subject.alike.values()):
                if rank:
                    rows[members, owner] += rank
        return rows

    def greatest(self, figures: Column) -> Column:
        """By load case and row, the greatest of figures by anchor, load case and subject."""
        if not self._is_mixed:
            return np.asarray(figures.max(axis=0))
        rows = self.row_of.ravel()
        order = np.argsort(rows, kind="stable")
        by_case = figures.swapaxes(0, 1).reshape(figures.shape[1], -1)
        return Runs(rows[order], self.count).greatest(take(by_case, order))

    def shares(self, figures: Array) -> Array:
        """By anchor, load case and row, each figure over the `greatest`; 0 outside the row."""
        is_member = take(self.row_of, self.owner) == np.arange(self.count)
        its = take(figures, self.owner) * is_member[:, None]
        return np.asarray(its / np.maximum(self.greatest(figures), TINY))

    def first_greatest(self, figures: Array) -> Indices:
        """By load case and row, the first anchor that has the `greatest` figure."""
        is_greatest = figures == self.greatest(figures)[:, self.row_of].swapaxes(0, 1)
        positions = np.arange(len(figures))[:, None, None]
        return -self.greatest(np.where(is_greatest, -positions, -len(figures)))


@per_batch
def alike_anchors(batch: Batch) -> AlikeAnchors:
    """The sets of identical anchors in a batch."""
    return AlikeAnchors(batch.subjects)
