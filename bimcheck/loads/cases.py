"""The load cases of one embedment."""

import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from bimcheck.detect.axes import Frame
from bimcheck.model import Array, Indices, Mask

VX, VY, N, MX, MY, T, V = range(7)
# A load is held whole, and as its sustained and its earthquake part. NaN is "not given".
TOTAL, SUSTAINED, EARTHQUAKE = range(3)


def fold(name: str) -> str:
    """Names that differ only in letter case, spacing or Unicode form are one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@dataclass(frozen=True, eq=False)
class Loads:
    """`values` is indexed by case, part and component."""

    names: tuple[str, ...]
    values: Array
    # Forces on single anchors by case, anchor and (Vx, Vy, N); NaN in the cases that have none.
    direct: Array | None = None

    def select(self, cases: Indices) -> "Loads":
        direct = None if self.direct is None else self.direct[cases]
        return Loads(tuple(self.names[i] for i in cases), self.values[cases], direct)

    def turned(self, angle: float) -> "Loads":
        """The same loads in axes turned by an angle."""
        if abs(angle) < 1e-7:
            return self
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        values = self.values.copy()
        values[..., VX : VY + 1] = values[..., VX : VY + 1] @ turn
        values[..., MX : MY + 1] = values[..., MX : MY + 1] @ turn
        direct = self.direct
        if direct is not None:
            direct = np.concatenate([direct[..., :2] @ turn, direct[..., 2:]], axis=-1)
        return replace(self, values=values, direct=direct)


def to_local(values: Array, is_global: Mask, axes: Frame) -> Array:
    if not is_global.any():
        return values
    local = values.copy()
    for first in (VX, MX):
        local[is_global, :, first : first + 3] = (
            values[is_global, :, first : first + 3] @ axes.matrix.T
        )
    return local
