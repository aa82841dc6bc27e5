"""An id holds a place, so a load or an override that names one is lost when its embedment moves."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bimcheck.findings import Finding
from bimcheck.loads.cases import fold
from bimcheck.loads.table import LoadTable
from bimcheck.pipeline.survey import FederatedModel
from bimcheck.settings.project import Project
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.identity import FURTHEST_MOVE

_ID = re.compile(r"([^*?]+)@(-?\d+)_(-?\d+)_(-?\d+)(~\d+)?")


def _heirs(keys: Iterable[str], embedments: Sequence[Embedment]) -> Iterator[tuple[str, Embedment]]:
    """Each id that is no more, with the nearest embedment of its mark that no key names."""
    ids = {fold(key): found for key in sorted(set(keys)) if (found := _ID.fullmatch(key))}
    unnamed: dict[str, list[Embedment]] = {}
    for each in embedments if ids else ():
        if not ids.pop(fold(each.identity.id), None):
            unnamed.setdefault(fold(each.identity.mark), []).append(each)
    for found in ids.values():
        place = [float(value) for value in found.group(2, 3, 4)]
        apart = {e: math.dist(e.axes.origin, place) for e in unnamed.get(fold(found[1]), ())}
        if apart and min(apart.values()) <= FURTHEST_MOVE:
            yield found[0], min(apart, key=apart.__getitem__)


def with_stale_ids(
    federated_models: list[FederatedModel], tables: Sequence[LoadTable], project: Project
) -> list[FederatedModel]:
    embedments = [each for federated in federated_models for each in federated.embedments]
    findings: dict[Embedment, list[Finding]] = {}
    for source, keys in (
        ("A load table", (key for table in tables for key in table.keys)),
        ("An [[override]]", (key for each in project.override for key in each.match.id)),
    ):
        for key, heir in _heirs(keys, embedments):
            message = (
                f"{source} names {key}, which may be this embedment before it moved; that was "
                "not applied."
            )
            cure = f"change that id to {heir.identity.id}, or remove it"
            findings.setdefault(heir, []).append(Finding("stale-id", message, "incomplete", cure))

    def flagged(each: Embedment) -> Embedment:
        more = findings.get(each)
        return replace(each, findings=(*each.findings, *more)) if more else each

    return [
        replace(federated, embedments=list(map(flagged, federated.embedments)))
        for federated in federated_models
    ]
