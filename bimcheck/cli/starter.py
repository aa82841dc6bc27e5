"""`bimcheck init`: a project file and a load table, made for the models at hand."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence

from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.pipeline.survey import FederatedModel
from bimcheck.results.tables import Table, as_csv
from bimcheck.specify.embedment import Embedment
from bimcheck.units import REPORT_UNITS

LOAD_TABLE = "loads.csv"
_OPENING = """\
# Settings for bimcheck; docs/settings.md lists them all. A line that starts with # is not in force.
code = {code}
loads = ["{loads}"]

# For whatever the models do not say.
[defaults]
# fc = {fc}
# steel = "F1554 Gr 36"
# cracked = true
# supplementary_reinforcement = false
# load_factors = "chapter-9"
"""


def _quoted(value: object) -> str:
    """JSON's strings and lists are TOML's too."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")


def _concretes(
    embedments: Sequence[Embedment], criteria: DesignCriteria, example: str
) -> Iterator[str]:
    specifier = criteria.specifier()
    hosts: dict[tuple[str, str | None], dict[str, None]] = {}
    for embedment in embedments:
        if host := embedment.modelled.host:
            fc = specifier.mix(embedment, host.element).fc
            strength = None if fc.origin == "assumed" else specifier.units.show(fc.value, "stress")
            hosts.setdefault((host.element.material, strength), {})[
                host.element.name or host.element.id
            ] = None
    for (material, strength), names in hosts.items():
        yield f"\n# Concrete {_quoted(material)}: " + (
            f"fc is {strength}." if strength else "its strength is NOT KNOWN."
        )
        yield (
            f"# [[override]]\n# match = {{ host = {_quoted(list(names))} }}\n# fc = "
            f"{_quoted(strength or example)}"
        )


def _marks(embedments: Sequence[Embedment], criteria: DesignCriteria) -> Iterator[str]:
    counts = Counter(each.identity.mark for each in embedments)
    show = REPORT_UNITS[criteria.units].show
    for mark, each in {each.identity.mark: each for each in embedments}.items():
        anchor, material = each.anchors[0], each.modelled.shanks[0].element.material
        made_of = f", material {_quoted(material)}" if material else ""
        yield (
            f"\n# {_quoted(mark)} ({counts[mark]} found): "
            f"{len(each.anchors)} x {anchor.kind} of {show(anchor.diameter)}{made_of}."
        )
        yield f"# [[override]]\n# match = {{ mark = {_quoted(mark)} }}"
        cures = [finding.cure for finding in each.findings if finding.code == "assumed-value"]
        if not anchor.cast_in and not anchor.product:
            cures.append('product = "NAME"')
        yield from (
            (f"# {cure}    # needed" for cure in dict.fromkeys(cures))
            if cures
            else ["# cracked = true"]
        )


def project_text(federated_models: Sequence[FederatedModel], criteria: DesignCriteria) -> bytes:
    embedments = [each for federated in federated_models for each in federated.embedments]
    example = "4000 psi" if criteria.units == "us" else "30 MPa"
    lines = [
        _OPENING.format(
            code=_quoted(criteria.edition.id), loads=LOAD_TABLE, fc=_quoted(example)
        ).rstrip()
    ]
    lines += [*_concretes(embedments, criteria, example), *_marks(embedments, criteria)]
    proposals: dict[str, dict[str, object]] = {}
    for federated in federated_models:
        for table, keys in federated.model.proposals.items():
            for key, value in keys.items():
                earlier = proposals.setdefault(table, {}).get(key)
                proposals[table][key] = (
                    sorted({*earlier, *value}) if isinstance(earlier, list) else value
                )
    for table, keys in proposals.items():
        lines += ["\n# What the drawings were taken to mean.", f"[{table}]"]
        lines += [f"# {key} = {_quoted(value)}" for key, value in keys.items()]
    return ("\n".join(lines) + "\n").encode("utf-8", "replace")


def load_table(federated_models: Sequence[FederatedModel], criteria: DesignCriteria) -> bytes:
    """A row whose loads are left blank is no load, so the embedment stays `unloaded`."""
    labels = REPORT_UNITS[criteria.units].labels
    titles = [f"{name} ({labels['force']})" for name in ("N", "Vx", "Vy")]
    titles += [f"{name} ({labels['moment']})" for name in ("Mx", "My", "T")]
    marks = sorted(
        {each.identity.mark for federated in federated_models for each in federated.embedments}
    )
    return as_csv(
        Table(["embedment", "case", *titles], ([mark, "LC1", *[None] * 6] for mark in marks))
    )
