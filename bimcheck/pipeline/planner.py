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
from bimcheck.model import Array, Box, Solid
from bimcheck.pipeline.jobs import Job
from bimcheck.pipeline.survey import FederatedModel
from bimcheck.specify.embedment import Embedment

# Every job carries its concrete and neighbours, so many small jobs would send much twice.
_MIN_JOB_SIZE = 100  # embedments
_MAX_JOBS = 200
# In mm: a large host is cut into strips this wide, which keeps neighbours in one job.
_STRIP_WIDTH = 10_000


class Planner:
    """Makes the jobs for one federated model. `loads` are in the order of its embedments."""

    def __init__(
        self, federated: FederatedModel, loads: Sequence[Loads | None], criteria: DesignCriteria
    ) -> None:
        self.federated = federated
        self.loads = loads
        self.criteria = criteria
        self._solid_order = {solid: index for index, solid in enumerate(federated.concrete.solids)}
        self._influence_boxes = influence_boxes(federated.embedments)
        self._influence_index = BoxIndex(self._influence_boxes)
        self._cone_boxes = cone_boxes(federated.embedments)
        self._concrete_boxes = self._cones_with_concrete()

    def batches(self) -> Iterator[list[int]]:
        """The indices of the embedments of each job. Those in one host stay together."""
        order = sorted(range(len(self.federated.embedments)), key=self._batch_key)
        size = max(_MIN_JOB_SIZE, math.ceil(len(order) / _MAX_JOBS))
        for start in range(0, len(order), size):
            yield order[start : start + size]

    def job(self, members: Sequence[int], with_remedies: bool = False) -> Job:
        """The job that checks the embedments at these indices."""
        embedments = self.federated.embedments
        nearby = self._nearby(members, with_remedies)
        context = [embedments[index] for index in nearby]
        return Job(
            criteria=self.criteria,
            embedments=[embedments[index] for index in members],
            loads={embedments[index].identity.id: self.loads[index] for index in nearby},
            context=context,
            solids=self._concrete_of(context),
            with_remedies=with_remedies,
        )

    def _batch_key(self, index: int) -> tuple[float, ...]:
        embedment = self.federated.embedments[index]
        host = embedment.modelled.host
        host_order = self._solid_order[host] if host else -1
        strips = (value // _STRIP_WIDTH for value in embedment.axes.origin)
        return (host_order, *strips, index)

    def _cones_with_concrete(self) -> Array:
        """For each embedment, the box round its breakout cone and all its connected concrete."""
        concrete = self.federated.concrete
        boxes = self._cone_boxes.copy()
        # By the identity of a group of connected solids, which many embedments share.
        group_boxes: dict[int, Box] = {}
        for box, embedment in zip(boxes, self.federated.embedments, strict=True):
            host = embedment.modelled.host
            if not host:
                continue
            group = concrete.connected_solids[host]
            if id(group) not in group_boxes:
                solid_boxes = concrete.index.boxes[[self._solid_order[solid] for solid in group]]
                group_boxes[id(group)] = box_of(solid_boxes.reshape(-1, 3))
            group_box = group_boxes[id(group)]
            box[:3] = np.minimum(box[:3], group_box[:3])
            box[3:] = np.maximum(box[3:], group_box[3:])
        return boxes

    def _nearby(self, members: Sequence[int], with_remedies: bool) -> list[int]:
        """The indices of the members and of every embedment that may be their neighbour."""
        positions, others = self._influence_index.pairs(self._influence_boxes[list(members)])
        # Only a cone that reaches into a member's concrete can matter, unless a remedy deepens it.
        if not with_remedies:
            own_concrete = self._concrete_boxes[np.array(members)[positions]]
            others = others[meeting(own_concrete, self._cone_boxes[others])]
        nearby: list[int] = np.unique(others).tolist()
        return nearby

    def _concrete_of(self, embedments: Sequence[Embedment]) -> list[Solid]:
        """The hosts of these embedments and all solids connected to them, in the model's order."""
        groups = {}
        for embedment in embedments:
            if host := embedment.modelled.host:
                group = self.federated.concrete.connected_solids[host]
                groups[id(group)] = group
        solids = [solid for group in groups.values() for solid in group]
        return sorted(solids, key=self._solid_order.__getitem__)
