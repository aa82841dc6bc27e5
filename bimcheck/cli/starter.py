"""What `bimcheck init` writes: a project file and a load table, made for the models at hand."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.cli.terminal import say
from bimcheck.pipeline.survey import FederatedModel, all_embedments
from bimcheck.results.tables import Cell, OutputTable, as_csv
from bimcheck.settings.project import PROJECT_FILE
from bimcheck.specify.embedment import Embedment
from bimcheck.support.atomic import write_together
from bimcheck.support.toml import as_toml
from bimcheck.units import REPORT_UNITS, UnitSystem

_LOAD_TABLE = "loads.csv"
_EXAMPLE_STRENGTHS = {"us": "4000 psi", "si": "30 MPa"}
_OPENING = """\
# `bimcheck help settings` lists all the settings. A line that starts with # is not in force.
code = {code}
{units}loads = ["{loads}"]

# The title block of the report. An entry that is left out leaves room to write or sign.
# [report]
# project = ""
# number = ""
# revision = ""
# prepared_by = ""
# checked_by = ""

# For whatever the models do not say.
[defaults]
# fc = {fc}
# steel = "F1554 Gr 36"
# cracked = true
# supplementary_reinforcement = false
{load_factors}"""
_LOAD_FACTORS = '# load_factors = "chapter-9"    # or "appendix-c"\n'
_LOAD_SIGNS = "Enter factored loads, a row for each case. N is positive in tension; T is torsion."


class _ConcreteGrade(NamedTuple):
    """A material of the hosts, and its strength in words; None if that is not known."""

    material: str
    strength: str | None


def write_starter_files(
    folder: Path,
    federated_models: Sequence[FederatedModel],
    criteria: DesignCriteria,
    blocks: Sequence[str],
) -> None:
    """Writes each of the two files, unless the folder has it already or nothing could be read.

    `blocks` are the lines for the exports. They are printed if they cannot be written.
    """
    existing = {path.name.lower() for path in folder.glob("*")}
    project_file = partial(_project_file, blocks=blocks)
    for name, make_content in ((PROJECT_FILE, project_file), (_LOAD_TABLE, _load_table)):
        if name in existing:
            say(f"{folder / name} already exists, and was left as it is.")
        elif federated_models:
            write_together(folder, [(name, make_content(federated_models, criteria))])
            say(f"Wrote {folder / name}")
            if name == _LOAD_TABLE:
                say(_LOAD_SIGNS)
    if blocks and (PROJECT_FILE in existing or not federated_models):
        say(f"Add what {folder / PROJECT_FILE} lacks of this:")
        for line in "\n".join(blocks).split("\n"):
            say(line)


def _project_file(
    federated_models: Sequence[FederatedModel], criteria: DesignCriteria, blocks: Sequence[str]
) -> bytes:
    embedments = all_embedments(federated_models)
    has_own_units = criteria.units != criteria.edition.units
    opening = _OPENING.format(
        code=as_toml(criteria.edition.id),
        units=f"units = {as_toml(criteria.units)}\n" if has_own_units else "",
        loads=_LOAD_TABLE,
        fc=as_toml(_EXAMPLE_STRENGTHS[criteria.units]),
        load_factors=_LOAD_FACTORS if len(criteria.edition.phi) > 1 else "",
    )
    lines = [
        opening.rstrip(),
        *_concrete_overrides(embedments, criteria),
        *_mark_overrides(embedments, REPORT_UNITS[criteria.units]),
        *_proposed_tables(federated_models),
        *blocks,
    ]
    return ("\n".join(lines) + "\n").encode("utf-8", "replace")


def _concrete_overrides(embedments: Sequence[Embedment], criteria: DesignCriteria) -> Iterator[str]:
    """The lines of an override, commented out, for each grade of concrete."""
    for grade, hosts in _hosts_by_grade(embedments, criteria).items():
        heading = f"\n# Concrete {as_toml(grade.material)}:"
        if grade.strength:
            yield f"{heading} fc is {grade.strength}."
        else:
            yield f"{heading} its strength is NOT KNOWN."
        yield "# [[override]]"
        yield f"# match = {{ host = {as_toml(list(dict.fromkeys(hosts)))} }}"
        yield f"# fc = {as_toml(grade.strength or _EXAMPLE_STRENGTHS[criteria.units])}"


def _hosts_by_grade(
    embedments: Sequence[Embedment], criteria: DesignCriteria
) -> dict[_ConcreteGrade, list[str]]:
    specifier = criteria.specifier()
    hosts: dict[_ConcreteGrade, list[str]] = {}
    for embedment in embedments:
        if not embedment.modelled.host:
            continue
        element = embedment.modelled.host.element
        fc = specifier.mix(embedment, element).fc
        strength = None
        if fc.origin != "assumed":
            strength = specifier.units.show(fc.value, "stress")
        grade = _ConcreteGrade(material=element.material, strength=strength)
        hosts.setdefault(grade, []).append(element.name or element.id)
    return hosts


def _mark_overrides(embedments: Sequence[Embedment], units: UnitSystem) -> Iterator[str]:
    """The lines of an override, commented out, for each mark."""
    counts = Counter(embedment.identity.mark for embedment in embedments)
    examples = {embedment.identity.mark: embedment for embedment in embedments}
    for mark, example in examples.items():
        yield f"\n# {as_toml(mark)} ({counts[mark]} found): {_anchors_text(example, units)}."
        yield "# [[override]]"
        yield f"# match = {{ mark = {as_toml(mark)} }}"
        needed = _needed_settings(example)
        for setting in needed:
            yield f"# {setting}    # needed"
        if not needed:
            yield "# cracked = true"
        if example.settings.stand_off and "grout" not in example.values:
            gap = units.show(example.settings.stand_off)
            yield f"# grout = true    # if it is grouted: the model shows an empty gap of {gap}"


def _anchors_text(embedment: Embedment, units: UnitSystem) -> str:
    anchor = embedment.anchors[0]
    text = f"{len(embedment.anchors)} x {anchor.kind} of {units.show(anchor.diameter)}"
    if material := embedment.modelled.shanks[0].element.material:
        text += f", material {as_toml(material)}"
    return text


def _needed_settings(embedment: Embedment) -> list[str]:
    """The settings without which the embedment will be incomplete."""
    settings = [finding.cure for finding in embedment.findings if finding.code == "assumed-value"]
    anchor = embedment.anchors[0]
    if not anchor.cast_in and not anchor.product:
        settings.append('product = "NAME"')
    return list(dict.fromkeys(settings))


def _proposed_tables(federated_models: Sequence[FederatedModel]) -> Iterator[str]:
    """The lines of the tables that the adapters propose, with their keys commented out."""
    for table, keys in _merged_proposals(federated_models).items():
        yield "\n# What the drawings were taken to mean."
        yield f"[{table}]"
        for key, value in keys.items():
            yield f"# {key} = {as_toml(value)}"


def _merged_proposals(federated_models: Sequence[FederatedModel]) -> dict[str, dict[str, object]]:
    """Lists from several drawings are joined; for other values the last drawing counts."""
    merged: dict[str, dict[str, object]] = {}
    for federated in federated_models:
        for table, keys in federated.model.proposals.items():
            for key, value in keys.items():
                earlier = merged.setdefault(table, {}).get(key)
                if isinstance(earlier, list):
                    merged[table][key] = sorted({*earlier, *value})
                else:
                    merged[table][key] = value
    return merged


def _load_table(federated_models: Sequence[FederatedModel], criteria: DesignCriteria) -> bytes:
    """A row for each mark. Its loads are blank, so the embedment stays `unloaded` until filled."""
    labels = REPORT_UNITS[criteria.units].labels
    components = [f"{name} ({labels['force']})" for name in ("N", "Vx", "Vy")]
    components += [f"{name} ({labels['moment']})" for name in ("Mx", "My", "T")]
    marks = {embedment.identity.mark for embedment in all_embedments(federated_models)}
    blanks = [None] * len(components)
    rows: list[list[Cell]] = [[mark, "LC1", *blanks] for mark in sorted(marks)]
    return as_csv(OutputTable(titles=["embedment", "case", *components], rows=rows))
