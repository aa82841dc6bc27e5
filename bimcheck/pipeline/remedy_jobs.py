"""Chooses the embedments that need remedies, and shares them out among jobs."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bimcheck.loads.cases import MX, MY, SHEAR_XY, TOTAL, N, T, V
from bimcheck.pipeline.jobs import JobResult, needs_remedy
from bimcheck.pipeline.planner import JobOrder, Planner
from bimcheck.results.audit_results import severity

# The searches of a job share their batches, so a larger job costs less for each embedment. But a
# remedy takes many trials, so even a few embedments are worth sharing between two workers.
_MAX_REMEDIES_PER_JOB = 20
_MIN_REMEDY_JOBS = 2
# Each kind of embedment costs a job a batch in every round, which is as much as this many
# embedments cost.
_COST_OF_A_KIND = 7


class Member(NamedTuple):
    """An embedment, by its position with its planner."""

    planner: Planner
    position: int


class _Kind(NamedTuple):
    """What embedments commonly differ in, if their trials cannot share a batch.

    It foretells a batch's `Rules`, which need the forces. A wrong guess costs only time.
    """

    anchor_count: int
    all_welded: bool
    has_tension: bool
    has_shear: bool
    cracked: bool
    seismic: bool
    shear_row: str


def members_of(orders: Iterable[JobOrder]) -> list[Member]:
    """The embedments of some jobs, in order."""
    return [Member(planner, position) for planner, positions in orders for position in positions]


def needing_remedies(members: Sequence[Member], results: Sequence[JobResult]) -> list[Member]:
    """Those that fail or are not ductile, worst first. The results are in the members' order."""
    records = (record for result in results for record in result.records)
    severities = {
        member: severity(record)
        for member, record in zip(members, records, strict=True)
        if needs_remedy(record["status"])
    }
    return sorted(severities, key=severities.__getitem__)


def _kind_of(member: Member) -> _Kind:
    embedment = member.planner.federated.embedments[member.position]
    settings = embedment.settings
    has_tension = has_shear = False
    if loads := member.planner.loads[member.position]:
        # By case and component.
        total = loads.values[:, TOTAL]
        has_tension = bool((total[:, N] > 0).any() or total[:, [MX, MY]].any())
        has_shear = bool(total[:, SHEAR_XY].any() or total[:, [V, T]].any())
    return _Kind(
        anchor_count=len(embedment.anchors),
        all_welded=all(anchor.welded for anchor in embedment.anchors),
        has_tension=has_tension,
        has_shear=has_shear,
        cracked=settings.cracked,
        seismic=settings.seismic,
        shear_row=settings.shear_row,
    )


def _cuts(kinds: Sequence[object], count: int) -> list[int]:
    """The positions, with both ends, that part some sorted embedments into about equal work."""
    parts_a_kind = np.array([False, *(one == other for one, other in pairwise(kinds)), False])
    work_before = np.cumsum([0, *(1 + _COST_OF_A_KIND * ~parts_a_kind[: len(kinds)])])
    # The jobs on either side of a cut share the cost of a kind that is in both.
    extra = parts_a_kind[: len(work_before)] * _COST_OF_A_KIND / 2
    cuts = {0, len(kinds)}
    for number in range(1, count):
        even = work_before[-1] * number / count + extra
        cuts.add(int(np.argmin(extra + np.abs(work_before - even))))
    return sorted(cuts)


def remedy_bundles(members: Sequence[Member]) -> list[list[JobOrder]]:
    """Bundles of like embedments, those with the most anchors first."""
    in_order = sorted(members, key=_kind_of)
    kinds = list(map(_kind_of, in_order))
    count = max(math.ceil(len(members) / _MAX_REMEDIES_PER_JOB), _MIN_REMEDY_JOBS)
    cuts = set(_cuts(kinds, count))
    # What a kind will cost is hard to foretell. Many are best left to whichever worker is free.
    if len(set(kinds)) > count:
        cuts.update(map(kinds.index, set(kinds)))
    lots = [slice(start, end) for start, end in pairwise(sorted(cuts))]
    lots.sort(key=lambda lot: -sum(kind.anchor_count for kind in kinds[lot]))
    return [_bundle(in_order[lot]) for lot in lots]


def _bundle(members: Iterable[Member]) -> list[JobOrder]:
    by_planner: dict[Planner, list[int]] = {}
    for planner, position in members:
        by_planner.setdefault(planner, []).append(position)
    return [JobOrder(planner, positions) for planner, positions in by_planner.items()]
