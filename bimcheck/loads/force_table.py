"""The forces of many embedments side by side."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from bimcheck.loads.forces import Forces
from bimcheck.model import Array, Mask
from bimcheck.support.columns import Column, take

# For each embedment, the names of its load cases.
CaseNames = Sequence[tuple[str, ...]]


def _prying(forces: Forces) -> Array:
    prying = forces.reactions.prying
    return np.zeros_like(forces.tension) if prying is None else prying


class ForceTable:
    """The forces of embedments that have the same number of anchors, in N.

    Every array ends in a load case and an embedment. One with fewer cases than the others has its
    last repeated, which changes nothing, as the first of equal cases is the one reported.
    """

    def __init__(self, forces: Sequence[Forces]) -> None:
        self._forces = forces
        self._padded: dict[int, Forces] = {}
        names = [each.names for each in forces]
        self.case_count = max(map(len, names))
        self._is_ragged = min(map(len, names)) < self.case_count
        self.names: CaseNames = [its + its[-1:] * (self.case_count - len(its)) for its in names]

    def __getitem__(self, owner: int) -> Forces:
        """One embedment's forces, with as many cases as the table."""
        if owner not in self._padded:
            self._padded[owner] = self._forces[owner].padded(self.case_count)
        return self._padded[owner]

    def column(self, array_of: Callable[[Forces], Any]) -> Column:
        """Each embedment's array by case and other axes, as one with all the axes reversed."""
        arrays = [array_of(each) for each in self._forces]
        if not self._is_ragged:
            return np.ascontiguousarray(np.array(arrays).T)
        lengths = np.array(list(map(len, arrays)))
        cases = np.minimum(np.arange(self.case_count)[:, None], lengths - 1)
        return take(np.concatenate(arrays).T, np.cumsum(lengths) - lengths + cases)

    @cached_property
    def tension(self) -> Array:
        """By anchor, case and embedment. It is negative for compression under a stand-off plate."""
        return self.column(lambda forces: forces.tension)

    @cached_property
    def tension_without_prying(self) -> Array:
        """`tension`, less what a flexible plate adds by bearing behind the anchors."""
        if all(each.reactions.prying is None for each in self._forces):
            return self.tension
        return self.tension - self.column(_prying)

    @cached_property
    def shear(self) -> Array:
        """By axis, anchor, case and embedment."""
        return self.column(lambda forces: forces.shear)

    @cached_property
    def axial(self) -> Array:
        """The axial load on the whole embedment."""
        return self.column(lambda forces: forces.axial)

    @cached_property
    def compression(self) -> Array:
        """The resultant of the bearing on the concrete, but for any that pries."""
        return self.column(lambda forces: forces.reactions.compression)

    @cached_property
    def direct(self) -> Mask:
        """True where the table gives each anchor's force."""
        return self.column(lambda forces: forces.direct)
