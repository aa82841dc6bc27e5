"""Names for arrays, points and boxes."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Point = tuple[float, float]
Vector = tuple[float, float, float]
# The corners of a polygon. The first is not repeated at the end.
Ring = tuple[Point, ...]
# The lowest x, y and z, then the highest.
Box = tuple[float, float, float, float, float, float]
