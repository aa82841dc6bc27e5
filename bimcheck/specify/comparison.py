"""Holds each drawing's embedments against the model's of the same mark."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bimcheck.findings import Finding
from bimcheck.model.words import mark_key
from bimcheck.specify.embedment import Embedment
from bimcheck.units import UnitSystem

# In mm. A stud may be modelled with or without its burn-off.
_TOLERANCES = {"anchor size": 0.5, "spacing": 3.0, "embedment": 5.0}


class _Design(NamedTuple):
    anchors: int
    # Sorted lengths by what they measure; those that were only assumed are left out.
    lengths: tuple[tuple[str, tuple[float, ...]], ...]


def _mark(embedment: Embedment) -> str:
    return mark_key(embedment.identity.mark)


def _design(embedment: Embedment) -> _Design:
    points = [shank.point for shank in embedment.modelled.shanks]
    lengths = {"spacing": [math.dist(a, b) for a, b in itertools.combinations(points, 2)]}
    for name, key in (("anchor size", "diameter"), ("embedment", "hef")):
        known = all(anchor.values[key].origin != "assumed" for anchor in embedment.anchors)
        if known and (key == "diameter" or embedment.modelled.host):
            lengths[name] = [getattr(anchor, key) for anchor in embedment.anchors]
    rounded = ((name, tuple(sorted(round(v, 2) for v in found))) for name, found in lengths.items())
    return _Design(len(points), tuple(rounded))


def _differences(drawn: _Design, modelled: _Design, units: UnitSystem) -> Iterator[str]:
    if drawn.anchors != modelled.anchors:
        yield f"anchor count {drawn.anchors} on the drawing, {modelled.anchors} in the model"
    theirs = dict(modelled.lengths)
    for name, lengths in drawn.lengths:
        pairs = zip(lengths, theirs.get(name, ()), strict=False)
        apart = next(((a, b) for a, b in pairs if abs(a - b) > _TOLERANCES[name]), None)
        if apart:
            a, b = map(units.show, apart)
            yield f"{name} {a} on the drawing, {b} in the model"


def compared(
    federated_models: Sequence[Sequence[Embedment]], units: UnitSystem
) -> list[list[Embedment]]:
    """One of the two is wrong, so the drawing's embedment cannot pass; the model's gets a note."""
    everything = [each for federated in federated_models for each in federated]
    drawn = [
        e for e in everything if e.identity.source == "drawing" and e.identity.mark != "unmarked"
    ]
    designs: dict[str, dict[_Design, None]] = {_mark(e): {} for e in drawn}
    for each in everything:
        if each.identity.source == "model" and _mark(each) in designs:
            designs[_mark(each)][_design(each)] = None
    findings: dict[Embedment, Finding] = {}
    notes: dict[str, Finding] = {}
    for each in drawn:
        mark, own = _mark(each), _design(each)
        closest = min(
            (list(_differences(own, d, units)) for d in designs[mark]), key=len, default=[]
        )
        if closest:
            message = (
                f"The drawing and the model disagree on {each.identity.mark}: {'; '.join(closest)}."
            )
            findings[each] = Finding(
                "drawing-differs", message, "incomplete", "correct one of them"
            )
            notes[mark] = Finding("drawing-differs", message)

    def noted(each: Embedment) -> Embedment:
        modelled = each.identity.source == "model"
        finding = notes.get(_mark(each)) if modelled else findings.get(each)
        return replace(each, findings=(*each.findings, finding)) if finding else each

    return [[noted(each) for each in federated] for federated in federated_models]
