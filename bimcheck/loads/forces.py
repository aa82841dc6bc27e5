"""The force on each anchor in each load case."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bimcheck.loads.cases import MX, MY, N
from bimcheck.loads.elastic import TINY_FORCE, Reactions
from bimcheck.model import Array, Mask

# Forces that differ by less than this share differ only by rounding.
_SAME_FORCE = 1e-9
# In mm²: less than this is no polar moment.
_MIN_POLAR_MOMENT = 1e-6


@dataclass(frozen=True, eq=False)
class Forces:
    """The forces in an embedment, in N. Arrays are by load case, and then by anchor or by lug."""

    names: tuple[str, ...]
    # The axial load on the whole embedment.
    axial: Array
    # N, Σ F x and Σ F y on the plate, with the moment of any lug, and what resists them.
    plate_actions: Array
    reactions: Reactions
    # The x and y shear on each anchor.
    shear: Array
    # The shear on each lug, along its normal.
    lug_shear: Array
    # False where a lone anchor would have to take torsion.
    torsion_carried: Mask
    # The sustained part of each anchor's tension; None where the table does not give it.
    sustained: Array | None
    # The earthquake's share of the tension and of the shear; 1 where the table does not give it.
    earthquake: Array
    # False where the table gives the earthquake's part of the load, and all of that is zero.
    has_earthquake: Mask
    # True where the table gives each anchor's force.
    direct: Mask
    # The load on the whole embedment, from Vx to T, in N and N-mm. Forces on single anchors are
    # there as their resultant, and a shear of unknown direction in the direction that is tried.
    applied: Array
    # The file and the rows of each case; empty for a mere pattern of load.
    sources: Sequence[str]

    @property
    def tension(self) -> Array:
        """The tension in each anchor. It is negative for compression under a stand-off plate."""
        return self.reactions.tension

    def padded(self, case_count: int) -> "Forces":
        """The forces with their last case repeated, until there are as many as asked for."""
        if case_count == len(self.names):
            return self
        cases = np.minimum(np.arange(case_count), len(self.names) - 1)

        def repeated(value: Any) -> Any:
            if isinstance(value, Reactions):
                return Reactions(*map(repeated, value))
            if isinstance(value, tuple):
                return value + value[-1:] * (case_count - len(value))
            return None if value is None else value[cases]

        # The repeats are never reported, so they need no sources.
        values = vars(self) | {"sources": ()}
        return Forces(**{name: repeated(value) for name, value in values.items()})

    def alike_but_for_shear(self, case: int) -> Mask:
        """Which cases have the rows of this one, and load the plate and the lugs as it does."""
        figures = np.column_stack([self.applied[:, [N, MX, MY]], self.tension, self.lug_shear])
        alike = np.isclose(figures, figures[case], rtol=_SAME_FORCE, atol=TINY_FORCE).all(axis=1)
        for labels in filter(None, (self.names, self.sources)):
            alike &= [label == labels[case] for label in labels]
        return np.asarray(alike)


def spread_shear(points: Array, carriers: Mask, shear: Array, torsion: Array) -> Array:
    """The shear on each anchor when only the `carriers` resist a shear and a torsion, elastically.

    Every array ends in a row, and each row is a set of carriers. Before that, `points` is by axis
    and anchor, `carriers` by anchor, `shear` by axis and case, and `torsion`, which is about the
    origin, by case. The result is by axis, anchor, case and row.
    """
    count = carriers.sum(axis=0)
    # One anchor cannot take torsion; the whole group still does.
    is_group = count > 1
    twisted = carriers | ~is_group
    centre = (points * twisted).sum(axis=1) / twisted.sum(axis=0)
    torsion = torsion - (centre[0] * shear[1] - centre[1] * shear[0]) * is_group
    x, y = (points - centre[:, None]) * twisted
    polar_moment = (x * x + y * y).sum(axis=0)
    polar_moment[polar_moment <= _MIN_POLAR_MOMENT] = np.inf
    direct = np.where(carriers[:, None], (shear / count)[:, None], 0.0)
    return np.asarray(direct + torsion * np.array([-y, x])[:, :, None] / polar_moment)


def resultants(points: Array, shear: Array) -> tuple[Array, Array]:
    """The shear and the torsion that anchors' forces add up to: the reverse of `spread_shear`."""
    x, y = points[:, :, None]
    return shear.sum(axis=1), (shear[1] * x).sum(axis=0) - (shear[0] * y).sum(axis=0)
