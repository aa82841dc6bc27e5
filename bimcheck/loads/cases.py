"""The load cases of one embedment."""

import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from bimcheck.detect.axes import Frame
from bimcheck.model import Array, Indices, Mask

# The index of each component of a load, in the order of `model.components.COMPONENTS`.
VX, VY, N, MX, MY, T, V = range(7)
SHEAR_XY = slice(VX, VY + 1)
MOMENT_XY = slice(MX, MY + 1)
FORCE_XYZ = slice(VX, N + 1)
MOMENT_XYZ = slice(MX, T + 1)
# A load is held whole, and as its sustained and its earthquake part. NaN is "not given".
TOTAL, SUSTAINED, EARTHQUAKE = range(3)
# The shape of one load: by part, then by component.
LOAD_SHAPE = (3, 7)

# In radians. A smaller turn is rounding.
_MIN_ANGLE = 1e-7


def fold(name: str) -> str:
    """A name in a form that ignores differences of letter case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@dataclass(frozen=True, eq=False)
class Loads:
    """The load cases of one embedment, in N and N-mm."""

    names: tuple[str, ...]
    # By case, part and component.
    values: Array
    # Forces on single anchors by case, anchor and (Vx, Vy, N). NaN in the cases that have none, and
    # None if no table gives any.
    direct: Array | None = None

    @property
    def is_direct(self) -> Mask:
        """Whether each case is given as forces on single anchors."""
        if self.direct is None:
            return np.zeros(len(self.values), dtype=bool)
        return ~np.isnan(self.direct[:, 0, 0])

    def select(self, cases: Indices) -> "Loads":
        """A copy that holds the cases at these indices, which may repeat."""
        return Loads(
            names=tuple(self.names[case] for case in cases),
            values=self.values[cases],
            direct=None if self.direct is None else self.direct[cases],
        )

    def turned(self, angle: float) -> "Loads":
        """The same loads in axes that are turned about z by an angle in radians."""
        if abs(angle) < _MIN_ANGLE:
            return self
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        values = self.values.copy()
        values[..., SHEAR_XY] = values[..., SHEAR_XY] @ turn
        values[..., MOMENT_XY] = values[..., MOMENT_XY] @ turn
        direct = self.direct
        if direct is not None:
            direct = np.concatenate([direct[..., SHEAR_XY] @ turn, direct[..., N:]], axis=-1)
        return replace(self, values=values, direct=direct)


def to_local(values: Array, is_global: Mask, axes: Frame) -> Array:
    """Loads in an embedment's axes, given which of them are still in the model's axes."""
    if not is_global.any():
        return values
    local = values.copy()
    for vector in (FORCE_XYZ, MOMENT_XYZ):
        local[is_global, :, vector] = values[is_global, :, vector] @ axes.matrix.T
    return local
