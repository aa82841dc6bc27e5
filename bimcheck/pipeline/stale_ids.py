"""Notices a load or an override that names an id which its embedment lost by moving.

An id holds a place, so without this the load or setting would be dropped without a word.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bimcheck.findings import Finding
from bimcheck.loads.cases import fold
from bimcheck.loads.table import LoadTable
from bimcheck.pipeline.survey import FederatedModel, all_embedments
from bimcheck.settings.project import Project
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.identity import FURTHEST_MOVE

# An id with a place and no wildcard, such as EP-1@305_2540_0~2.
_PLACED_ID = re.compile(r"(?P<mark>[^*?]+)@(?P<x>-?\d+)_(?P<y>-?\d+)_(?P<z>-?\d+)(~\d+)?")


def with_stale_ids(
    federated_models: list[FederatedModel], tables: Sequence[LoadTable], project: Project
) -> list[FederatedModel]:
    """The models, with a finding on each embedment that an id which is gone may have meant."""
    embedments = all_embedments(federated_models)
    keys_by_source = {
        "A load table": [key for table in tables for key in table.keys],
        "An [[override]]": [key for override in project.override for key in override.match.id],
    }
    findings: dict[Embedment, list[Finding]] = {}
    for source, keys in keys_by_source.items():
        for stale_id, embedment in _likely_moved(keys, embedments):
            findings.setdefault(embedment, []).append(_finding(source, stale_id, embedment))

    def with_findings(embedment: Embedment) -> Embedment:
        if embedment not in findings:
            return embedment
        return replace(embedment, findings=(*embedment.findings, *findings[embedment]))

    return [
        replace(federated, embedments=list(map(with_findings, federated.embedments)))
        for federated in federated_models
    ]


def _finding(source: str, stale_id: str, embedment: Embedment) -> Finding:
    return Finding(
        code="stale-id",
        message=(
            f"{source} names {stale_id}, which may be this embedment before it moved; that was "
            "not applied."
        ),
        status="incomplete",
        cure=f"change that id to {embedment.identity.id}, or remove it",
    )


def _placed_ids(keys: Iterable[str]) -> dict[str, re.Match[str]]:
    """The keys that are ids with a place, by their folded text."""
    matches = map(_PLACED_ID.fullmatch, sorted(set(keys)))
    return {fold(match[0]): match for match in matches if match}


def _likely_moved(
    keys: Iterable[str], embedments: Sequence[Embedment]
) -> Iterator[tuple[str, Embedment]]:
    """Each id that no embedment has, with the nearest embedment of its mark that no key names."""
    stale = _placed_ids(keys)
    if not stale:
        return
    unnamed_by_mark: dict[str, list[Embedment]] = {}
    for embedment in embedments:
        is_named = stale.pop(fold(embedment.identity.id), None) is not None
        if not is_named:
            unnamed_by_mark.setdefault(fold(embedment.identity.mark), []).append(embedment)
    for match in stale.values():
        place = [float(value) for value in match.group("x", "y", "z")]
        candidates = unnamed_by_mark.get(fold(match["mark"]), ())
        distances = {each: math.dist(each.axes.origin, place) for each in candidates}
        if distances and min(distances.values()) <= FURTHEST_MOVE:
            yield match[0], min(distances, key=distances.__getitem__)
