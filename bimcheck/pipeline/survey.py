"""Finds the embedments in the files that were read, names them and applies their settings."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bimcheck.detect.assemble import assemble
from bimcheck.detect.federate import federate
from bimcheck.detect.hooks import with_hook_directions
from bimcheck.geometry.boxes import BoxIndex, grown
from bimcheck.geometry.concrete import Concrete
from bimcheck.measure.neighbours import anchor_boxes, edge_reach
from bimcheck.model import Model, OpenItem, Skipped
from bimcheck.pipeline.progress import timed
from bimcheck.pipeline.unplaced_bars import with_unplaced_bars
from bimcheck.reading.files import SourceFile
from bimcheck.specify.comparison import compared
from bimcheck.specify.embedment import Embedment, Identity
from bimcheck.specify.identity import identify
from bimcheck.specify.specifier import Specifier
from bimcheck.support.wording import counted

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class FederatedModel:
    """What shares one set of coordinates: all the models, one drawing or one typed-in embedment."""

    model: Model
    concrete: Concrete
    embedments: list[Embedment]
    skipped: list[Skipped]
    # How many bolts and rods outside concrete were taken for ordinary steelwork.
    steelwork: int


def all_embedments(federated_models: Iterable[FederatedModel]) -> list[Embedment]:
    """The embedments of all the federated models, in order."""
    return [embedment for federated in federated_models for embedment in federated.embedments]


def all_open_items(federated_models: Iterable[FederatedModel]) -> list[OpenItem]:
    """The open items that the adapters delivered, in order."""
    return [item for federated in federated_models for item in federated.model.open_items]


def survey(source_files: Sequence[SourceFile], specifier: Specifier) -> list[FederatedModel]:
    """The federated models of these files, with embedments whose ids are unique among them all."""
    id_counts: Counter[str] = Counter()
    with timed(logger, "Finding embedments"):
        surveyed = [
            _survey_model(model, specifier, id_counts) for model in _federate_models(source_files)
        ]
        # Comparing drawings with models adds findings where the two disagree.
        embedment_lists = compared([each.embedments for each in surveyed], specifier.units)
    logger.info(
        "Found %s, and left out %s",
        counted(sum(map(len, embedment_lists)), "embedment"),
        counted(sum(len(each.skipped) for each in surveyed), "other item"),
    )
    return [
        replace(federated, embedments=embedments)
        for federated, embedments in zip(surveyed, embedment_lists, strict=True)
    ]


def _federate_models(source_files: Sequence[SourceFile]) -> list[Model]:
    """All the 3D models merged into one, then each drawing and typed-in embedment as it is."""
    models = [model for source_file in source_files for model in source_file.models]
    to_merge = [model for model in models if model.kind == "model"]
    separate = [model for model in models if model.kind != "model"]
    if not to_merge:
        return separate
    return [federate(to_merge), *separate]


def _survey_model(model: Model, specifier: Specifier, id_counts: Counter[str]) -> FederatedModel:
    """`id_counts` says how often each id has been met so far, and is brought up to date."""
    detection = assemble(model, partial(specifier.joints, source=model.kind))
    found = detection.modelled_embedments
    if len(model.rebars):
        found = with_hook_directions(found, model.rods)
    identified = [
        (identify(modelled, detection.cast_units, model.kind), modelled) for modelled in found
    ]
    # The order of the file must not decide which repeat of an id gets which number.
    identified.sort(key=lambda pair: (pair[0].id, pair[1].normal))
    embedments = []
    for identity, modelled in identified:
        id_counts[identity.id] += 1
        unique = _numbered(identity, id_counts[identity.id])
        embedments.append(specifier.embedment(modelled, unique))
    return FederatedModel(
        model=with_unplaced_bars(model, embedments),
        concrete=detection.concrete,
        embedments=_with_doubts(embedments, model),
        skipped=detection.skipped,
        steelwork=detection.steelwork,
    )


def _numbered(identity: Identity, occurrence: int) -> Identity:
    """The identity with ~2, ~3 and so on after its id, unless it is the first with that id."""
    if occurrence == 1:
        return identity
    id_ = f"{identity.id}~{occurrence}"
    element_ids = identity.names["id"][1:]
    return replace(identity, id=id_, names={**identity.names, "id": (id_, *element_ids)})


def _with_doubts(embedments: list[Embedment], model: Model) -> list[Embedment]:
    """Gives each embedment the findings of the doubtful parts of the model within its reach."""
    if not (model.doubts and embedments):
        return embedments
    reaches = np.array([edge_reach(embedment) for embedment in embedments])
    doubt_index = BoxIndex([doubt.box for doubt in model.doubts])
    nearby_doubts = doubt_index.near(grown(anchor_boxes(embedments), reaches))
    doubted = []
    for embedment, indices in zip(embedments, nearby_doubts, strict=True):
        if not indices:
            doubted.append(embedment)
            continue
        findings = [*embedment.findings, *(model.doubts[index].finding for index in indices)]
        doubted.append(replace(embedment, findings=tuple(dict.fromkeys(findings))))
    return doubted
