"""Finds the modelled bars that lie near an embedment."""

from collections.abc import Sequence

import numpy as np

from bimcheck.detect.axes import Frame
from bimcheck.geometry.boxes import BoxIndex, grown
from bimcheck.measure.neighbours import anchor_boxes
from bimcheck.model import Array
from bimcheck.model.rebars import Rebars
from bimcheck.specify.embedment import Embedment


def bar_boxes(embedments: Sequence[Embedment]) -> Array:
    """For each embedment, the box within which a bar may matter to it."""
    reaches = np.array([max(1.5 * each.hef, 600.0) for each in embedments])
    return grown(anchor_boxes(embedments), reaches)


class BarIndex:
    """Modelled bars to search among."""

    def __init__(self, bars: Rebars) -> None:
        self.bars = bars
        self._index = BoxIndex(bars.boxes)

    def round_all(self, embedments: Sequence[Embedment]) -> Rebars:
        """The bars near any of some embedments, in the model's coordinates."""
        if not len(self.bars):
            return self.bars
        _, found = self._index.pairs(bar_boxes(embedments))
        return self.bars.at(np.unique(found))

    def in_frame(self, embedment: Embedment, frame: Frame) -> Rebars:
        """The bars near an embedment, in a frame on its face."""
        bars = self.round_all([embedment])
        return bars.moved(frame.matrix, -frame.matrix @ frame.origin) if len(bars) else bars
