"""Cuts the checking into jobs that can run anywhere.

The cuts depend on the model alone, so the results do not depend on the number of workers.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.geometry.boxes import BoxIndex, box_of, meeting
from bimcheck.loads.cases import Loads
from bimcheck.measure.neighbours import cone_boxes, influence_boxes
from bimcheck.model import Array, Box
from bimcheck.pipeline.jobs import Job
from bimcheck.pipeline.survey import FederatedModel

_LEAST_JOB = 100
_MOST_JOBS = 200


class Planner:
    def __init__(
        self, federated: FederatedModel, loads: Sequence[Loads | None], criteria: DesignCriteria
    ) -> None:
        self.federated, self.loads, self.criteria = federated, loads, criteria
        self._boxes = influence_boxes(federated.embedments)
        self._index = BoxIndex(self._boxes)
        self._order = {solid: position for position, solid in enumerate(federated.concrete.solids)}
        self._cones = cone_boxes(federated.embedments)
        self._homes = self._with_concrete(self._cones)

    def _with_concrete(self, cones: Array) -> Array:
        """Each box widened to hold the embedment's concrete; only what reaches into that is a
        neighbour.
        """
        concrete, homes = self.federated.concrete, cones.copy()
        boxes: dict[int, Box] = {}
        for home, embedment in zip(homes, self.federated.embedments, strict=True):
            if host := embedment.modelled.host:
                lump = concrete.connected_solids[host]
                if id(lump) not in boxes:
                    pieces = concrete.index.boxes[[self._order[piece] for piece in lump]]
                    boxes[id(lump)] = box_of(pieces.reshape(-1, 3))
                box = boxes[id(lump)]
                home[:] = (*np.minimum(home[:3], box[:3]), *np.maximum(home[3:], box[3:]))
        return homes

    def job(self, members: Sequence[int], remedies: bool = False) -> Job:
        embedments = self.federated.embedments
        member, other = self._index.pairs(self._boxes[list(members)])
        if not remedies:
            other = other[meeting(self._homes[np.array(members)[member]], self._cones[other])]
        near = np.unique(other).tolist()
        context = [embedments[i] for i in near]
        connected_solids = {
            id(lump): lump
            for each in context
            if each.modelled.host
            for lump in [self.federated.concrete.connected_solids[each.modelled.host]]
        }
        solids = sorted(
            (solid for lump in connected_solids.values() for solid in lump),
            key=self._order.__getitem__,
        )
        return Job(
            self.criteria,
            [embedments[i] for i in members],
            {embedments[i].identity.id: self.loads[i] for i in (near if remedies else members)},
            context,
            solids,
            remedies,
        )

    def batches(self) -> Iterator[list[int]]:
        """Keeps each host's embedments together, and those of a large host in strips."""

        def place(index: int) -> tuple[object, ...]:
            embedment = self.federated.embedments[index]
            host = embedment.modelled.host
            return (
                self._order[host] if host else -1,
                *(value // 10_000 for value in embedment.axes.origin),
                index,
            )

        order = sorted(range(len(self.federated.embedments)), key=place)
        size = max(_LEAST_JOB, math.ceil(len(order) / _MOST_JOBS))
        for start in range(0, len(order), size):
            yield order[start : start + size]
