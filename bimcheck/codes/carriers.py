"""Sets of anchors that act together, each in some load cases."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.codes.batch import Batch
from bimcheck.model import Indices, Mask
from bimcheck.support.columns import Runs, distinct_sets, take


class Carriers(NamedTuple):
    """A table of sets of anchors, such as the rows that carry all of a shear."""

    # The position in the batch of each set's embedment.
    owner: Indices
    # By anchor and set.
    members: Mask
    # By load case and set.
    cases: Mask

    @classmethod
    def none(cls, batch: Batch) -> "Carriers":
        """An empty table."""
        return cls.everyone(batch).where(np.zeros(batch.count, dtype=bool))

    @classmethod
    def everyone(cls, batch: Batch) -> "Carriers":
        """All the anchors of each embedment, in all the load cases."""
        return cls(
            owner=np.arange(batch.count),
            members=np.ones((batch.rules.anchor_count, batch.count), dtype=bool),
            cases=np.ones((batch.forces.case_count, batch.count), dtype=bool),
        )

    def where(self, kept: Mask) -> "Carriers":
        """The sets that are flagged."""
        rows = np.flatnonzero(kept)
        return Carriers(*(take(column, rows) for column in self))

    def in_order(self, order: Indices) -> "Carriers":
        """The sets sorted by embedment, and then by a number that each has."""
        rows = np.lexsort((order, self.owner))
        return Carriers(*(take(column, rows) for column in self))

    def merged(self) -> "Carriers":
        """Each set once, with all its load cases. One that has none is left out."""
        loaded = self.where(np.asarray(self.cases.any(axis=0)))
        first, number = distinct_sets(loaded.owner, loaded.members)
        case, row = np.divmod(np.flatnonzero(loaded.cases), len(number))
        cases = np.zeros((len(self.cases), len(first)), dtype=bool)
        cases[case, number[row]] = True
        return Carriers(loaded.owner[first], take(loaded.members, first), cases)

    def cases_by_owner(self, count: int) -> Mask:
        """By load case and embedment, whether any of its sets has that case."""
        order = np.argsort(self.owner, kind="stable")
        return Runs(self.owner[order], count).any(take(self.cases, order))

    def case_counts(self, count: int) -> Indices:
        """For each embedment, the number of load cases of all its sets together."""
        return np.bincount(self.owner, self.cases.sum(axis=0), minlength=count).astype(np.intp)

    def cases_of(self, owner: Indices, members: Mask) -> Mask:
        """By load case, the cases that this table has for each of some sets. It must be merged."""
        count = len(self.owner)
        number = distinct_sets(
            np.concatenate([self.owner, owner]), np.hstack([self.members, members])
        ).number
        with_none = np.hstack([self.cases, np.zeros((len(self.cases), 1), dtype=bool)])
        return take(with_none, np.minimum(number[count:], count))


def one_after_another(tables: Sequence[Carriers]) -> Carriers:
    """Several tables as one."""
    return Carriers(*(np.concatenate(columns, axis=-1) for columns in zip(*tables, strict=True)))
