"""What `bimcheck inspect` prints: how each file was read, what was found and what left out."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

from bimcheck.cli.open_items import show_open_items
from bimcheck.cli.terminal import say, show_table, warn
from bimcheck.errors import InputError
from bimcheck.model import Model, Plate
from bimcheck.pipeline.inputs import Inputs
from bimcheck.pipeline.loading import load_embedments, read_loads
from bimcheck.pipeline.survey import FederatedModel, all_embedments, all_open_items
from bimcheck.reading.files import SourceFile
from bimcheck.results.grid_references import elevation_text
from bimcheck.results.open_items import open_item_records
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.specifier import Specifier
from bimcheck.support.wording import counted
from bimcheck.units import UnitSystem


def show_inspection(
    source_files: Sequence[SourceFile],
    federated_models: Sequence[FederatedModel],
    specifier: Specifier,
) -> None:
    """Prints the inventory of each file, the embedments, what was left out, and any warnings."""
    for source_file in source_files:
        _show_inventory(source_file)
    _show_embedments(all_embedments(federated_models), specifier)
    _show_bars(federated_models, specifier.units)
    _show_grids(federated_models, specifier.units)
    _show_left_out(federated_models)
    for federated in federated_models:
        _show_warnings(federated.model)


def show_what_is_open(inputs: Inputs, federated_models: Sequence[FederatedModel]) -> None:
    """Prints the open items of the files and of the load tables."""
    items = all_open_items(federated_models)
    embedments = all_embedments(federated_models)
    try:
        loading = load_embedments(read_loads(inputs), embedments, inputs.criteria)
    except InputError as error:
        # Models are inspected before their load tables are ready.
        warn(f"The loads were not matched. {error}")
    else:
        items += loading.open_items
        for warning in loading.unused.exclusion_warnings():
            warn(warning)
    show_open_items(open_item_records(items))


def _show_inventory(source_file: SourceFile) -> None:
    rows = [row for model in source_file.models for row in model.inventory]
    if rows:
        say(source_file.path, "bold")
        show_table(("Material, class or layer", "Taken for", "Count"), rows)


def _show_embedments(embedments: Sequence[Embedment], specifier: Specifier) -> None:
    anchor_count = sum(len(embedment.anchors) for embedment in embedments)
    say(f"{counted(len(embedments), 'embedment')} with {counted(anchor_count, 'anchor')}", "bold")
    if not embedments:
        return
    points = [_open_points(embedment, specifier) for embedment in embedments]
    rows = [
        (*_embedment_row(embedment, specifier.units), ", ".join(codes))
        for embedment, codes in zip(embedments, points, strict=True)
    ]
    show_table(("Embedment", "Anchors", "Plate", "Concrete", "Open points"), rows)
    if example := next((code for codes in points for code in codes), None):
        say(f"`bimcheck check` says how to resolve each open point; see `bimcheck help {example}`.")


def _open_points(embedment: Embedment, specifier: Specifier) -> list[str]:
    """The codes of what is assumed or amiss in an embedment and in the concrete that holds it."""
    findings = list(embedment.findings)
    if host := embedment.modelled.host:
        findings += specifier.mix(embedment, host.element).findings
    return list(dict.fromkeys(finding.code for finding in findings if finding.status != "pass"))


def _embedment_row(embedment: Embedment, units: UnitSystem) -> tuple[str, ...]:
    concrete = "NO CONCRETE"
    if host := embedment.modelled.host:
        concrete = host.element.name or host.element.id
    return (
        embedment.identity.id,
        _anchors_text(embedment, units),
        _plate_text(embedment.modelled.plate, units),
        concrete,
    )


def _anchors_text(embedment: Embedment, units: UnitSystem) -> str:
    """Such as "4 x headed-stud 0.5 in, hef 6 in". A kind that was assumed gets a question mark."""
    counts: Counter[str] = Counter()
    for anchor in embedment.anchors:
        text: str = anchor.kind
        if anchor.values["kind"].origin == "assumed":
            text += "?"
        text += f" {units.show(anchor.diameter)}"
        if embedment.modelled.host:
            text += f", hef {units.show(anchor.hef)}"
        counts[text] += 1
    return "; ".join(f"{count} x {text}" for text, count in counts.items())


def _plate_text(plate: Plate | None, units: UnitSystem) -> str:
    if not plate:
        return "none"
    if not plate.thickness:
        return "yes"
    return units.show(plate.thickness)


def _show_bars(federated_models: Sequence[FederatedModel], units: UnitSystem) -> None:
    """Prints the bars by size, each once however often it was delivered, and those not read."""
    models = [federated.model for federated in federated_models]
    counts = Counter(size for model in models for size in model.rebars.diameters.tolist())
    sizes: Counter[str] = Counter()
    for size, count in sorted(counts.items()):
        sizes[units.show(size)] += count
    if sizes:
        say(f"{counted(sizes.total(), 'reinforcing bar')} read", "bold")
        show_table(("Diameter", "Count"), list(sizes.items()))
    unread = Counter((bar.reason, bar.name) for model in models for bar in model.unread_rebars)
    if unread:
        say(f"{counted(unread.total(), 'reinforcing element')} not read", "bold")
        rows = [(reason, name, count) for (reason, name), count in sorted(unread.items())]
        show_table(("Reason", "Name", "Count"), rows)


def _show_grids(federated_models: Sequence[FederatedModel], units: UnitSystem) -> None:
    """Prints each grid once, however many storeys and files repeat it."""
    rows = [
        (
            grid.name,
            PurePath(grid.file).name,
            " / ".join(", ".join(line.name for line in family) for family in grid.families),
            ", ".join(dict.fromkeys(elevation_text(level, units) for level in grid.elevations)),
        )
        for federated in federated_models
        for grid in federated.model.grids
    ]
    if rows:
        say(counted(len(rows), "grid"), "bold")
        show_table(("Grid", "File", "Lines", "Levels"), rows)


def _show_left_out(federated_models: Sequence[FederatedModel]) -> None:
    counts = Counter(
        (item.reason, item.name) for federated in federated_models for item in federated.skipped
    )
    if counts:
        say("Left out", "bold")
        rows = [(reason, name, count) for (reason, name), count in sorted(counts.items())]
        show_table(("Reason", "Name", "Count"), rows)
    if steelwork := sum(federated.steelwork for federated in federated_models):
        say(f"Bolts and bars outside concrete, taken for ordinary steelwork: {steelwork:,}.")


def _show_warnings(model: Model) -> None:
    doubts = dict.fromkeys(doubt.finding.message for doubt in model.doubts)
    for warning in (*model.warnings, *doubts):
        warn(warning)
