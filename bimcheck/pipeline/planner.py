"""Cuts the checking into jobs that can run anywhere.

The cuts depend on the model alone, so the results do not depend on the number of workers.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.geometry.boxes import BoxIndex, meeting, table_of
from bimcheck.loads.cases import Loads
from bimcheck.measure.near_bars import BarIndex, bar_boxes, counts_bars
from bimcheck.measure.neighbours import anchor_boxes, cone_boxes, influence_boxes
from bimcheck.model import Array, Rebars, Solid, UnreadRebar
from bimcheck.model.rebars import NO_REBARS
from bimcheck.pipeline.jobs import Job
from bimcheck.pipeline.survey import FederatedModel
from bimcheck.reading.registry import OverlayBase
from bimcheck.specify.embedment import Embedment

# In embedments. A job is checked as one table, so a larger one costs less for each embedment, but
# takes more memory. Every job also carries its concrete and neighbours.
_MIN_JOB_SIZE = 100
_MAX_JOB_SIZE = 400
# Jobs are made in multiples of this many, so that two or four workers finish together.
_JOBS_PER_ROUND = 4
# In mm: a large host is cut into strips this wide, which keeps neighbours in one job.
_STRIP_WIDTH = 10_000


def job_count(embedments: int) -> int:
    """Into how many jobs of about equal size this many embedments are cut."""
    rounds = math.ceil(embedments / (_MAX_JOB_SIZE * _JOBS_PER_ROUND))
    return min(rounds * _JOBS_PER_ROUND, math.ceil(embedments / _MIN_JOB_SIZE))


def in_bundles(sizes: Sequence[int]) -> list[slice]:
    """Cuts a list of jobs of these sizes into runs that go to a worker together.

    Each typed-in embedment is a model of its own, and would otherwise be a batch of its own.
    """
    cuts = [0]
    total = 0
    for index, size in enumerate(sizes):
        if total and total + size > _MIN_JOB_SIZE:
            cuts.append(index)
            total = 0
        total += size
    return [slice(*ends) for ends in itertools.pairwise([*cuts, len(sizes)]) if sizes]


class Planner:
    """Makes the jobs for one federated model. `loads` are in the order of its embedments."""

    def __init__(
        self,
        federated: FederatedModel,
        loads: Sequence[Loads | None],
        criteria: DesignCriteria,
        overlay_base: OverlayBase | None = None,
    ) -> None:
        self.federated = federated
        self.loads = loads
        self.criteria = criteria
        self._overlay_base = overlay_base
        self._solid_order = {solid: index for index, solid in enumerate(federated.concrete.solids)}
        # The index of each embedment's host among the solids; -1 for one that has none.
        hosts = [each.modelled.host for each in federated.embedments]
        self._hosts = np.array([self._solid_order[host] if host else -1 for host in hosts], int)
        boxes = anchor_boxes(federated.embedments)
        self._influence_boxes = influence_boxes(federated.embedments, boxes)
        self._influence_index = BoxIndex(self._influence_boxes)
        self._cone_boxes = cone_boxes(federated.embedments, boxes)
        self._concrete_boxes = self._cones_with_concrete()
        self._bar_index = BarIndex(federated.model.rebars, federated.model.unread_rebars)

    def batches(self) -> Iterator[list[int]]:
        """The indices of the embedments of each job. Those in one host stay together."""
        embedments = self.federated.embedments
        if not embedments:
            return
        x, y, z = (table_of([each.axes.origin for each in embedments], columns=3) // _STRIP_WIDTH).T
        order = np.lexsort((z, y, x, self._hosts))
        for members in np.array_split(order, job_count(len(embedments))):
            yield members.tolist()

    def job(self, members: Sequence[int], with_remedies: bool = False) -> Job:
        """The job that checks the embedments at these indices."""
        embedments = self.federated.embedments
        nearby = self._nearby(members, with_remedies)
        context = [embedments[index] for index in nearby]
        rebars, unread_rebars = self._bars_round(nearby, with_remedies)
        return Job(
            criteria=self.criteria,
            embedments=[embedments[index] for index in members],
            loads={embedments[index].identity.id: self.loads[index] for index in nearby},
            context=context,
            solids=self._concrete_of(context),
            with_remedies=with_remedies,
            rebars=rebars,
            unread_rebars=unread_rebars,
            grids=self.federated.model.grids,
            overlay_base=self._overlay_base,
        )

    def _bars_round(
        self, indices: list[int], with_remedies: bool
    ) -> tuple[Rebars, list[UnreadRebar]]:
        """The read and the unread bars that may matter to some embedments, or to their trials."""
        if self._bar_index.is_empty:
            return NO_REBARS, []
        embedments = [self.federated.embedments[index] for index in indices]
        # A remedy may move or deepen anchors anywhere in their concrete, and any edge may be far.
        roams = np.array([with_remedies or counts_bars(each) for each in embedments], dtype=bool)
        boxes = np.vstack([bar_boxes(embedments), self._concrete_boxes[indices][roams]])
        return self._bar_index.meeting(boxes)

    def _cones_with_concrete(self) -> Array:
        """For each embedment, the box round its breakout cone and all its connected concrete."""
        concrete = self.federated.concrete
        group_boxes = np.reshape(
            [concrete.connected_boxes[each] for each in concrete.solids], (-1, 6)
        )
        boxes = self._cone_boxes.copy()
        hosted = self._hosts >= 0
        own_concrete = group_boxes[self._hosts[hosted]]
        boxes[hosted, :3] = np.minimum(boxes[hosted, :3], own_concrete[:, :3])
        boxes[hosted, 3:] = np.maximum(boxes[hosted, 3:], own_concrete[:, 3:])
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


class JobOrder(NamedTuple):
    """The indices of the embedments that one job is to check."""

    planner: Planner
    members: list[int]
