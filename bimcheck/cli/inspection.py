"""`bimcheck inspect`: what the files were taken to hold, without any check."""

from collections import Counter
from collections.abc import Sequence

from bimcheck.cli.terminal import say, show_table
from bimcheck.pipeline.survey import FederatedModel
from bimcheck.reading.files import SourceFile
from bimcheck.specify.embedment import Embedment
from bimcheck.support.wording import counted
from bimcheck.units import UnitSystem


def _described(embedment: Embedment, units: UnitSystem) -> tuple[str, ...]:
    host, plate = embedment.modelled.host, embedment.modelled.plate
    kinds = Counter(
        f"{anchor.kind}{'?' * (anchor.values['kind'].origin == 'assumed')} "
        f"{units.show(anchor.diameter)}" + (f", hef {units.show(anchor.hef)}" if host else "")
        for anchor in embedment.anchors
    )
    return (
        embedment.identity.id,
        "; ".join(f"{count} x {kind}" for kind, count in kinds.items()),
        (units.show(plate.thickness) if plate.thickness else "yes") if plate else "none",
        host.element.name or host.element.id if host else "NO CONCRETE",
        ", ".join(dict.fromkeys(f.code for f in embedment.findings if f.status != "pass")),
    )


def show_inspection(
    source_files: Sequence[SourceFile],
    federated_models: Sequence[FederatedModel],
    units: UnitSystem,
) -> None:
    for source_file in source_files:
        if rows := [row for model in source_file.models for row in model.inventory]:
            say(source_file.path, "bold")
            show_table(("Material, class or layer", "Taken for", "Count"), rows)
    embedments = [each for federated in federated_models for each in federated.embedments]
    anchors = counted(sum(len(each.anchors) for each in embedments), "anchor")
    say(f"{counted(len(embedments), 'embedment')} with {anchors}", "bold")
    if embedments:
        show_table(
            ("Embedment", "Anchors", "Plate", "Concrete", "Open points"),
            (_described(e, units) for e in embedments),
        )
    skipped = Counter(
        (each.reason, each.name) for federated in federated_models for each in federated.skipped
    )
    if skipped:
        say("Left out", "bold")
        show_table(
            ("Why", "Name", "Count"), ((*key, count) for key, count in sorted(skipped.items()))
        )
    if steelwork := sum(federated.steelwork for federated in federated_models):
        say(f"Bolts and bars outside concrete, taken for ordinary steelwork: {steelwork:,}.")
    for federated in federated_models:
        for warning in (
            *federated.model.warnings,
            *dict.fromkeys(d.finding.message for d in federated.model.doubts),
        ):
            say(f"Warning: {warning}", "yellow")
