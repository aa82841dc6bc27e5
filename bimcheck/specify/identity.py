"""An embedment's mark, its id, and the names by which settings and loads find it."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import PurePath

from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.model import Element
from bimcheck.model.vectors import mean
from bimcheck.settings.layers import with_assemblies
from bimcheck.specify.embedment import Identity

# In mm: an embedment that keeps its mark is still the same one after a move this long.
FURTHEST_MOVE = 3000.0
_GUID = re.compile(r"(ID)?[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.I)


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(filter(None, dict.fromkeys(texts)))


@lru_cache(maxsize=1024)
def file_names(file: str) -> tuple[str, ...]:
    return (file, PurePath(file).name)


def host_names(host: Element) -> tuple[str, ...]:
    return _distinct(
        text for each in host.lineage() for text in (each.name, each.mark, each.tag, each.id)
    )


def identify(modelled: ModelledEmbedment, cast_units: set[str], source: str) -> Identity:
    """The id is the mark and the place in mm, which a new export does not change."""
    parts = modelled.elements
    # A concrete unit's mark is not that of the plates cast into it.
    chains = [[each for each in part.lineage() if each.id not in cast_units] for part in parts]
    owners = [each for chain in chains for each in (*chain[1:2], *chain[:1], *chain[2:])]
    marks = _distinct(owner.mark for owner in owners)
    tags = _distinct(owner.tag for owner in owners if not _GUID.fullmatch(owner.tag))
    names = _distinct(owner.name for owner in owners)
    lead = [each for each in owners if each in chains[0][:2]]
    lead_tags = [each.tag for each in lead if each.tag in tags]
    mark = next(
        iter((*marks, *lead_tags, *_distinct(each.name for each in lead), *tags, *names)),
        "unmarked",
    )

    # Rounding at an odd fraction keeps halves of a millimetre from flipping between exports.
    place = "_".join(
        str(math.floor(value + 0.537)) for value in mean([s.point for s in modelled.shanks])
    )
    id_ = mark if source == "typed" else f"{mark}@{place}"
    hosts = [modelled.host.element] if modelled.host else []
    storeys = _distinct(each.storey for each in with_assemblies([*parts, *hosts]))
    return Identity(
        id_,
        mark,
        {
            "mark": (mark,),
            "id": (id_, *_distinct(owner.id for owner in owners)),
            "name": names,
            "host": host_names(hosts[0]) if hosts else (),
            "storey": storeys[:1],
            "file": _distinct(name for each in (*parts, *hosts) for name in file_names(each.file)),
        },
        (*marks, *tags),
        storeys[0] if storeys else "",
        parts[-1].file,
        source,
    )
