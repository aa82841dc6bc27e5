"""An embedment's mark, its id, and the names by which settings and loads find it."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import PurePath

from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.model import Element
from bimcheck.model.vectors import mean
from bimcheck.settings.layers import with_assemblies
from bimcheck.specify.embedment import Identity

# In mm: an embedment that keeps its mark is still the same one after a move this long.
FURTHEST_MOVE = 3000.0
# The mark of an embedment that has no mark, tag or name.
UNMARKED = "unmarked"
# Rounding at an odd fraction keeps halves of a millimetre from flipping between exports.
_ROUNDING_OFFSET = 0.537
# Some exporters put one in the tag, where it means nothing to a reader.
_GUID = re.compile(r"(ID)?[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.I)


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    """The texts that are not empty, each once and in order."""
    return tuple(filter(None, dict.fromkeys(texts)))


@lru_cache(maxsize=1024)
def file_names(file: str) -> tuple[str, ...]:
    """The names by which a `match` table finds a file: its path, and its name alone."""
    return (file, PurePath(file).name)


def host_names(host: Element) -> tuple[str, ...]:
    """The names by which a `match` table finds a concrete element, or an assembly that holds it."""
    names: list[str] = []
    for element in host.lineage():
        names += (element.name, element.mark, element.tag, element.id)
    return _distinct(names)


def _name_givers(part: Element, cast_units: set[str]) -> list[Element]:
    """The elements that may name a part, best first: its assembly, itself, then outer ones."""
    # A concrete unit's mark is not that of the plates cast into it.
    lineage = [element for element in part.lineage() if element.id not in cast_units]
    return [*lineage[1:2], *lineage[:1], *lineage[2:]]


def _tags(elements: Iterable[Element]) -> tuple[str, ...]:
    return _distinct(element.tag for element in elements if not _GUID.fullmatch(element.tag))


def _names(elements: Iterable[Element]) -> tuple[str, ...]:
    return _distinct(element.name for element in elements)


def _mark_from_labels(elements: Sequence[Element], leading: Sequence[Element]) -> str:
    """The tag or name that serves for want of a mark. Those of the `leading` elements are best."""
    labels = (*_tags(leading), *_names(leading), *_tags(elements), *_names(elements))
    return next(iter(labels), UNMARKED)


def _id_of(modelled: ModelledEmbedment, mark: str, source: str) -> str:
    """The mark and the place in mm, which a new export does not change."""
    if source == "typed":
        return mark
    centre = mean([shank.point for shank in modelled.shanks])
    place = "_".join(str(math.floor(value + _ROUNDING_OFFSET)) for value in centre)
    return f"{mark}@{place}"


def _file_names_of(elements: Iterable[Element]) -> tuple[str, ...]:
    return _distinct(name for element in elements for name in file_names(element.file))


def identify(modelled: ModelledEmbedment, cast_units: set[str], source: str) -> Identity:
    """Names an embedment. `cast_units` are the ids of the assemblies that are concrete units."""
    parts = modelled.elements
    givers = _name_givers(parts[0], cast_units)
    # The plate, or the first anchor if there is no plate, and its assembly.
    leading = givers[:2]
    for part in parts[1:]:
        givers += _name_givers(part, cast_units)
    marks = _distinct(element.mark for element in givers)
    mark = marks[0] if marks else _mark_from_labels(givers, leading)
    id_ = _id_of(modelled, mark, source)

    located = list(parts)
    hosts: tuple[str, ...] = ()
    if modelled.host:
        located.append(modelled.host.element)
        hosts = host_names(modelled.host.element)
    storeys = _distinct(element.storey for element in with_assemblies(located))
    return Identity(
        id=id_,
        mark=mark,
        names={
            "mark": (mark,),
            "id": (id_, *_distinct(element.id for element in givers)),
            "name": _names(givers),
            "host": hosts,
            "storey": storeys[:1],
            "file": _file_names_of(located),
        },
        aliases=(*marks, *_tags(givers)),
        storey=next(iter(storeys), ""),
        file=parts[-1].file,
        source=source,
    )
