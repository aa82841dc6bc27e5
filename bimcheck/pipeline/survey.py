"""From the files' models to specified embedments, one space of coordinates at a time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bimcheck.detect.assemble import assemble
from bimcheck.detect.federate import federate
from bimcheck.geometry.boxes import BoxIndex, grown
from bimcheck.geometry.concrete import Concrete
from bimcheck.measure.neighbours import anchor_boxes, edge_reach
from bimcheck.model import Model, Skipped
from bimcheck.specify.comparison import compared
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.identity import identify
from bimcheck.specify.specifier import Specifier


@dataclass(frozen=True, eq=False)
class FederatedModel:
    """All the models together, or one drawing, or one typed-in embedment."""

    model: Model
    concrete: Concrete
    embedments: list[Embedment]
    skipped: list[Skipped]
    steelwork: int


def survey(models: Sequence[Model], specifier: Specifier) -> list[FederatedModel]:
    shared = [model for model in models if model.kind == "model"]
    apart = [model for model in models if model.kind != "model"]
    taken: Counter[str] = Counter()
    models = ([federate(shared)] if shared else []) + apart
    federated_models = [_space(model, specifier, taken) for model in models]
    found = compared([federated.embedments for federated in federated_models], specifier.units)
    return [
        replace(federated, embedments=own)
        for federated, own in zip(federated_models, found, strict=True)
    ]


def _space(model: Model, specifier: Specifier, taken: Counter[str]) -> FederatedModel:
    assembly = assemble(model, partial(specifier.joints, source=model.kind))
    named = [
        (identify(modelled, assembly.cast_units, model.kind), modelled)
        for modelled in assembly.modelled_embedments
    ]
    embedments = []
    for identity, modelled in sorted(named, key=lambda pair: (pair[0].id, pair[1].normal)):
        taken[identity.id] += 1
        if (count := taken[identity.id]) > 1:
            id_ = f"{identity.id}~{count}"
            identity = replace(
                identity, id=id_, names={**identity.names, "id": (id_, *identity.names["id"][1:])}
            )
        embedments.append(specifier.embedment(modelled, identity))
    return FederatedModel(
        model,
        assembly.concrete,
        _with_doubts(embedments, model),
        assembly.skipped,
        assembly.steelwork,
    )


def _with_doubts(embedments: list[Embedment], model: Model) -> list[Embedment]:
    if not (model.doubts and embedments):
        return embedments
    reach = grown(anchor_boxes(embedments), np.array([edge_reach(each) for each in embedments]))
    near = BoxIndex([doubt.box for doubt in model.doubts]).near(reach)
    return [
        replace(
            each,
            findings=tuple(
                dict.fromkeys((*each.findings, *(model.doubts[i].finding for i in found)))
            ),
        )
        for each, found in zip(embedments, near, strict=True)
    ]
