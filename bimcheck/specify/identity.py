"""An embedment's mark, its id, and the names by which settings and loads find it."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import filterfalse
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


@lru_cache(maxsize=1024)
def _distinct(*texts: str) -> tuple[str, ...]:
    """The texts that are not empty, each once and in order. Equal answers are mostly one object."""
    return tuple(filter(None, dict.fromkeys(texts)))


@lru_cache(maxsize=1024)
def file_names(file: str) -> tuple[str, ...]:
    """The names by which a `match` table finds a file: its path, and its name alone."""
    return (file, PurePath(file).name)


@lru_cache(maxsize=256)
def host_names(host: Element) -> tuple[str, ...]:
    """The names by which a `match` table finds a concrete element, or an assembly that holds it."""
    names: list[str] = []
    for element in host.lineage():
        names += (element.name, element.mark, element.tag, element.id)
    return _distinct(*names)


def _lineage_by_rank(part: Element, cast_units: set[str]) -> list[Element]:
    """The elements that may name a part: its assembly, itself, then outer assemblies."""
    # A concrete unit's mark is not that of the plates cast into it.
    lineage = part.lineage()
    if cast_units:
        lineage = [element for element in lineage if element.id not in cast_units]
    if len(lineage) > 1:
        lineage[0], lineage[1] = lineage[1], lineage[0]
    return lineage


def _name_givers(parts: Sequence[Element], cast_units: set[str]) -> list[Element]:
    """The elements that may name the parts, each once and the best first."""
    givers: list[Element] = []
    shared = None
    for part in parts:
        # Parts mostly share an assembly, which the first of them has brought in with the rest.
        if shared and part.assembly is shared and part.id not in cast_units:
            givers.append(part)
            continue
        shared = part.assembly
        givers += _lineage_by_rank(part, cast_units)
    return list(dict.fromkeys(givers))


def _tags(elements: Iterable[Element]) -> tuple[str, ...]:
    tags = {each.tag: None for each in elements if each.tag}
    return tuple(filterfalse(_GUID.fullmatch, tags))


def _names(elements: Iterable[Element]) -> tuple[str, ...]:
    return _distinct(*[element.name for element in elements])


def _mark_from_labels(
    leading: Sequence[Element], tags: tuple[str, ...], names: tuple[str, ...]
) -> str:
    """The tag or name that serves for want of a mark. Those of the `leading` elements are best."""
    for element in leading:
        if element.tag in tags:
            return element.tag
    return next(iter(_names(leading) or tags or names), UNMARKED)


def _id_of(modelled: ModelledEmbedment, mark: str, source: str) -> str:
    """The mark and the place in mm, which a new export does not change."""
    if source == "typed":
        return mark
    x, y, z = mean([shank.point for shank in modelled.shanks])
    offset = _ROUNDING_OFFSET
    return f"{mark}@{math.floor(x + offset)}_{math.floor(y + offset)}_{math.floor(z + offset)}"


@lru_cache(maxsize=1024)
def _names_of_files(*files: str) -> tuple[str, ...]:
    return _distinct(*[name for file in files for name in file_names(file)])


def _storey_of(elements: Sequence[Element]) -> str:
    """The first storey that the elements name, or else that their assemblies do."""
    for element in elements:
        if element.storey:
            return element.storey
    return next((each.storey for each in with_assemblies(elements) if each.storey), "")


def identify(modelled: ModelledEmbedment, cast_units: set[str], source: str) -> Identity:
    """Names an embedment. `cast_units` are the ids of the assemblies that are concrete units."""
    parts = modelled.elements
    givers = _name_givers(parts, cast_units)
    marks = _distinct(*[element.mark for element in givers])
    tags = _tags(givers)
    names = _names(givers)
    if marks:
        mark = marks[0]
    else:
        # The plate, or the first anchor if there is no plate, and its assembly.
        mark = _mark_from_labels(_lineage_by_rank(parts[0], cast_units)[:2], tags, names)
    id_ = _id_of(modelled, mark, source)

    located = list(parts)
    hosts: tuple[str, ...] = ()
    if modelled.host:
        located.append(modelled.host.element)
        hosts = host_names(modelled.host.element)
    storey = _storey_of(located)
    return Identity(
        id=id_,
        mark=mark,
        names={
            "mark": (mark,),
            "id": (id_, *{element.id: None for element in givers if element.id}),
            "name": names,
            "host": hosts,
            "storey": _distinct(storey),
            "file": _names_of_files(*[element.file for element in located]),
        },
        aliases=marks + tags,
        storey=storey,
        file=parts[-1].file,
        source=source,
    )
