"""The [[reactions]] block that `bimcheck init` writes for an export."""

import glob
from collections.abc import Iterator, Sequence

import numpy as np

from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.model import Array
from bimcheck.model.exports import Export, Up
from bimcheck.reactions.choice import Choice, choose_cases
from bimcheck.reactions.proposal import Proposal, propose, zones_of
from bimcheck.reactions.proposal_zones import Zones
from bimcheck.reactions.readers import ReadExport
from bimcheck.reactions.rows import sort_rows
from bimcheck.reactions.ties import has_place
from bimcheck.reactions.transform import rotation_of
from bimcheck.specify.embedment import Embedment
from bimcheck.support.toml import as_toml
from bimcheck.support.wording import counted, listed
from bimcheck.units import REPORT_UNITS, UnitSystem

_USUAL_UPS: tuple[Up, ...] = ("z", "y")
# Any one node fits any plate, so it takes two to say anything.
_LEAST_FIT = 2
_NO_COORDINATES = (
    "# A node without coordinates reaches only an embedment whose mark is its tag or name. For the",
    "# others, give a table headed node,X (m),Y (m),Z (m) or node,embedment.",
    '# nodes = "nodes.csv"',
)


def reactions_block(
    read: ReadExport, file: str, embedments: Sequence[Embedment], criteria: DesignCriteria
) -> list[str]:
    """The lines for one export, whose path from the project file is `file`. Raises InputError."""
    export = read.export
    choice = choose_cases(export, sort_rows(export).cases, read.block, criteria.project)
    nodes = counted(len(set(export.nodes)), "node")
    return [
        f"\n# Reactions at {nodes}; see `bimcheck help reactions`.",
        "[[reactions]]",
        f"file = {as_toml(file)}",
        f"program = {as_toml(read.program)}",
        *_conventions(export),
        *_cases(export, choice),
        *_placement(read, embedments, REPORT_UNITS[criteria.units]),
    ]


def _conventions(export: Export) -> Iterator[str]:
    if export.sign is None:
        yield '# sign = "reaction"    # needed: or "action", if the loads act on the support'
    if export.up is None:
        yield '# up = "z"    # needed: the axis that points up in the analysis, such as "z" or "y"'


def _cases(export: Export, choice: Choice) -> Iterator[str]:
    """The cases, and `cases`. That is in force only where it would put no doubt to rest."""
    yield "# Its cases:"
    for case in dict.fromkeys(export.cases):
        about = export.about(case)
        title = f" {as_toml(about.title)}" if about.title else ""
        yield f"#   {as_toml(case)}{title}: {about.kind.replace('unknown', 'kind not known')}"
    setting = f"cases = {as_toml([glob.escape(case) for case in choice.factored])}"
    if not choice.factored:
        yield "# None is known to be factored. Name those that are, or add a [[combination]]."
        yield f"# {setting}"
    elif choice.uncombined:
        unused = listed([as_toml(case) for case in choice.uncombined])
        yield f"# No combination uses {unused}. Setting `cases` leaves that unchecked."
        yield f"# {setting}"
    elif any(export.about(case).kind != "combination" for case in choice.factored):
        yield "# These are taken to be factored. Strike out any that is not."
        yield f"# {setting}"
    else:
        yield "# Only these are checked. Strike out those for service loads, and add any new ones."
        yield setting


def _placement(
    read: ReadExport, embedments: Sequence[Embedment], units: UnitSystem
) -> Iterator[str]:
    known = {**read.export.coordinates, **read.nodes.coordinates}
    nodes = dict.fromkeys(read.export.nodes)
    points = np.array([known[node] for node in nodes if node in known], dtype=float)
    plates = list(filter(has_place, embedments))
    if len(points) < len(nodes):
        yield f"# It has no coordinates for {counted(len(nodes) - len(points), 'node')}."
        yield from _NO_COORDINATES
    if len(points) and plates:
        zones = zones_of(plates, read.block)
        stated = read.block.up or read.export.up
        up, proposal = _best_upright(points, zones, stated)
        if proposal.best.count >= min(_LEAST_FIT, len(points), len(plates)):
            condition = "" if stated else f' with up = "{up}"'
            yield from _proposed(proposal, f"{counted(len(points), 'node')}{condition}", units)
            return
        yield "# No placement was found that puts its nodes on the embedments."
    yield "# State the turn from its axes to the model's, and where its origin lies in the model."
    yield "# turn = 0"
    yield '# origin = ["0 m", "0 m", "0 m"]'


def _best_upright(points: Array, zones: Zones, stated: Up | None) -> tuple[Up, Proposal]:
    """The proposal for the axis that is stated to be up, or else for the better of the usual."""
    ups = (stated,) if stated else _USUAL_UPS
    proposals = [(up, propose(points @ rotation_of(up, 0).T, zones)) for up in ups]
    return max(proposals, key=lambda each: each[1].best.count)


def _proposed(proposal: Proposal, nodes: str, units: UnitSystem) -> Iterator[str]:
    best, rival = proposal
    yield f"# PROPOSED, and not in force: this placement fits {best.count:,} of {nodes}."
    yield "# Confirm it against the drawings, the level too: it puts the nodes on the faces."
    for setting in best.placement.settings(units):
        yield f"# {setting}"
    if rival is None:
        yield "# No other was found that fits as many."
        return
    yield "# ANOTHER FITS AS WELL, as on a regular grid, so positions alone cannot decide:"
    yield f"#   also {' and '.join(rival.placement.settings(units))}"
