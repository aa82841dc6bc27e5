"""A flexible plate's deflection and contact, in few bytes. flexure.js draws them."""

from typing import Any

import numpy as np

from bimcheck.codes.plate_flexure import PlateFlexure

# Deflections are kept on no more grid lines than this each way, which still gives smooth contours.
_MAX_LINES = 21
# A deflection is a letter: one of this many steps above the letter that stands for the least.
_STEPS = 63
_LOWEST_LEVEL = ord("0")
_OFF_PLATE = "."


def plate_picture(flexure: PlateFlexure) -> dict[str, Any]:
    """The picture of a plate. Its section passes through the anchor with the most tension.

    The deflection and the contact are texts with a letter for each node, by line of x and then of
    y: on the `kept` lines for the one, and on all the `lines` for the other.
    """
    x, y, deflection = flexure.x, flexure.y, flexure.lift
    low, high = float(np.nanmin(deflection)), float(np.nanmax(deflection))
    kept = [_kept(len(x)), _kept(len(y))]
    shares = (deflection[kept[0]][:, kept[1]] - low) / (high - low or 1.0)
    levels = np.where(np.isnan(shares), ord(_OFF_PLATE), np.rint(shares * _STEPS) + _LOWEST_LEVEL)
    return {
        "lines": [x.round(1).tolist(), y.round(1).tolist()],
        "kept": kept,
        "low": float(f"{low:.5g}"),
        "high": float(f"{high:.5g}"),
        "levels": levels.astype(np.uint8).tobytes().decode(),
        "contact": (flexure.bears.astype(np.uint8) + ord("0")).tobytes().decode(),
        # Rounding lets the first of equal anchors be taken.
        "anchor": int(flexure.flexible_tension.round().argmax()),
        "standsOff": not flexure.springs.bed,
    }


def _kept(count: int) -> list[int]:
    """The positions of some grid lines, evenly chosen, with the first and the last."""
    kept = min(count, _MAX_LINES)
    return [round(place * (count - 1) / (kept - 1)) for place in range(kept)]
