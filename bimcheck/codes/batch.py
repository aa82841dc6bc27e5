"""Embedments that come under the same rules, and so can be checked as one table."""

import functools
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from bimcheck.codes.calculation import Quantity
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.subject import Subject
from bimcheck.loads.force_table import ForceTable
from bimcheck.loads.forces import Forces
from bimcheck.model import Array
from bimcheck.support.columns import Column

T = TypeVar("T")

# Embedments times load cases. Larger tables fall out of the processor's cache, and gain nothing.
_MAX_BATCH_CASES = 6000
# Up to this many load cases, padding costs less than another batch would.
_FEW_CASES = 16


class Rules(NamedTuple):
    """All that switches a rule on or off for a whole batch. Any other setting is a column."""

    anchor_count: int
    # Without loads, the forces are a unit shear in every direction.
    has_loads: bool
    loads_tension: bool
    loads_shear: bool
    cracked: bool
    earthquake: bool
    stands_off: bool
    all_welded: bool
    has_lugs: bool
    shear_row: str
    interaction: str
    load_factors: str
    shear_psi_a: float

    @classmethod
    def of(cls, subject: Subject, forces: Forces, has_loads: bool) -> "Rules":
        """The rules for one embedment."""
        settings = subject.settings
        is_axial = np.count_nonzero(forces.tension if subject.stands_off else forces.tension > 0)
        return cls(
            anchor_count=len(subject.anchors),
            has_loads=has_loads,
            loads_tension=has_loads and bool(is_axial),
            loads_shear=has_loads
            and bool(np.count_nonzero(forces.shear) or np.count_nonzero(forces.lug_shear)),
            cracked=subject.cracked,
            earthquake=subject.earthquake,
            stands_off=subject.stands_off,
            all_welded=all(anchor.welded for anchor in subject.alike),
            has_lugs=bool(subject.lugs),
            shear_row=settings.shear_row,
            interaction=settings.interaction,
            load_factors=subject.load_factors,
            shear_psi_a=subject.shear_psi_a(),
        )


class Batch:
    """Some subjects of one edition with their forces. An `owner` is a position among them."""

    def __init__(self, subjects: Sequence[Subject], forces: Sequence[Forces], rules: Rules) -> None:
        self.subjects = subjects
        self.forces = ForceTable(forces)
        self.rules = rules
        self.edition = subjects[0].edition
        self.count = len(subjects)
        self._known: dict[object, Any] = {}

    def once(self, key: object, work_out: Callable[[], T]) -> T:
        """What a function gives, which is kept under a key that holds all that it depends on."""
        if key not in self._known:
            self._known[key] = work_out()
        result: T = self._known[key]
        return result

    def forget(self) -> None:
        """Drops all that `once` has kept."""
        self._known.clear()

    def column(self, figure_of: Callable[[Subject], Any]) -> Column:
        """A figure for each subject. If that is a list by anchor, it is by anchor and subject."""
        return np.array([figure_of(subject) for subject in self.subjects]).T

    @cached_property
    def points(self) -> Array:
        """The anchors' places, by axis, anchor and subject."""
        return np.ascontiguousarray(self.column(lambda subject: subject.site.points))

    def calculation(self, count: int, **given: Quantity) -> CalculationTable:
        """A new table of calculations in the edition's units, with the inputs given."""
        return CalculationTable(self.edition.units, count, **given)

    def subset(self, owners: Sequence[int]) -> "Batch":
        """A batch of some of the subjects, which may repeat."""
        subjects = [self.subjects[owner] for owner in owners]
        return Batch(subjects, [self.forces[owner] for owner in owners], self.rules)


def per_batch(work_out: Callable[[Batch], T]) -> Callable[[Batch], T]:
    """Has a function of a batch worked out only once for it."""

    @functools.wraps(work_out)
    def remembered(batch: Batch) -> T:
        return batch.once(work_out, lambda: work_out(batch))

    return remembered


def batches_of(
    subjects: Sequence[Subject], forces: Sequence[Forces], have_loads: Sequence[bool]
) -> Iterator[tuple[list[int], Batch]]:
    """Sorts subjects into batches, each with the positions that its subjects had.

    The numbers of load cases in one batch differ by less than a factor of two, or are all few.
    """
    by_key: dict[tuple[Rules, int], list[int]] = {}
    for position, row in enumerate(zip(subjects, forces, have_loads, strict=True)):
        case_bits = max(len(forces[position].names), _FEW_CASES).bit_length()
        by_key.setdefault((Rules.of(*row), case_bits), []).append(position)
    for (rules, _), positions in by_key.items():
        most_cases = max(len(forces[position].names) for position in positions)
        pieces = min(-(-len(positions) * most_cases // _MAX_BATCH_CASES), len(positions))
        for piece in np.array_split(positions, pieces):
            chosen = piece.tolist()
            yield chosen, Batch([subjects[i] for i in chosen], [forces[i] for i in chosen], rules)
