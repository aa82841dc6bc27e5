"""Compares each embedment on a drawing with those of the same mark in the model."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from bimcheck.findings import Finding
from bimcheck.model.words import mark_key
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.identity import UNMARKED
from bimcheck.units import UnitSystem

# In mm. Sizes are rounded between inches and mm, and a stud may or may not show its burn-off.
_TOLERANCES = {"anchor size": 0.5, "spacing": 3.0, "embedment": 5.0}


class _Design(NamedTuple):
    """The figures by which two embedments are compared."""

    anchor_count: int
    # Sorted lengths by what they measure; those that were only assumed are left out.
    lengths: tuple[tuple[str, tuple[float, ...]], ...]


def _mark(embedment: Embedment) -> str:
    return mark_key(embedment.identity.mark)


def _is_known(embedment: Embedment, key: str) -> bool:
    return all(anchor.values[key].origin != "assumed" for anchor in embedment.anchors)


def _sorted_lengths(lengths: Iterable[float]) -> tuple[float, ...]:
    return tuple(sorted(round(length, 2) for length in lengths))


def _design(embedment: Embedment) -> _Design:
    points = [shank.point for shank in embedment.modelled.shanks]
    spacings = itertools.starmap(math.dist, itertools.combinations(points, 2))
    lengths = {"spacing": _sorted_lengths(spacings)}
    if _is_known(embedment, "diameter"):
        lengths["anchor size"] = _sorted_lengths(anchor.diameter for anchor in embedment.anchors)
    if _is_known(embedment, "hef") and embedment.modelled.host:
        lengths["embedment"] = _sorted_lengths(anchor.hef for anchor in embedment.anchors)
    return _Design(anchor_count=len(points), lengths=tuple(lengths.items()))


def _differences(drawn: _Design, modelled: _Design, units: UnitSystem) -> list[str]:
    """A phrase for each kind of figure on which two designs disagree."""
    phrases = []
    if drawn.anchor_count != modelled.anchor_count:
        phrases.append(
            f"anchor count {drawn.anchor_count} on the drawing, "
            f"{modelled.anchor_count} in the model"
        )
    modelled_lengths = dict(modelled.lengths)
    for name, lengths in drawn.lengths:
        for on_drawing, in_model in zip(lengths, modelled_lengths.get(name, ()), strict=False):
            if abs(on_drawing - in_model) > _TOLERANCES[name]:
                phrases.append(
                    f"{name} {units.show(on_drawing)} on the drawing, "
                    f"{units.show(in_model)} in the model"
                )
                break
    return phrases


def _disagreement(drawn: Embedment, modelled: Iterable[_Design], units: UnitSystem) -> str | None:
    """How a drawn embedment differs from the closest modelled design; None if it does not."""
    design = _design(drawn)
    closest = min((_differences(design, other, units) for other in modelled), key=len, default=[])
    if not closest:
        return None
    return f"The drawing and the model disagree on {drawn.identity.mark}: {'; '.join(closest)}."


def _findings(embedments: Sequence[Embedment], units: UnitSystem) -> dict[Embedment, Finding]:
    """The finding for each embedment, drawn or modelled, whose mark is in dispute."""
    drawn_by_mark: dict[str, list[Embedment]] = {}
    for embedment in embedments:
        if embedment.identity.source == "drawing" and embedment.identity.mark != UNMARKED:
            drawn_by_mark.setdefault(_mark(embedment), []).append(embedment)
    if not drawn_by_mark:
        return {}
    modelled_by_mark: dict[str, list[Embedment]] = {}
    for embedment in embedments:
        if embedment.identity.source == "model" and _mark(embedment) in drawn_by_mark:
            modelled_by_mark.setdefault(_mark(embedment), []).append(embedment)
    findings: dict[Embedment, Finding] = {}
    for mark, modelled in modelled_by_mark.items():
        findings |= _findings_for_mark(drawn_by_mark[mark], modelled, units)
    return findings


def _findings_for_mark(
    drawn: Sequence[Embedment], modelled: Sequence[Embedment], units: UnitSystem
) -> dict[Embedment, Finding]:
    designs = dict.fromkeys(map(_design, modelled))
    findings = {}
    note = None
    for embedment in drawn:
        if message := _disagreement(embedment, designs, units):
            note = Finding(code="drawing-differs", message=message)
            findings[embedment] = replace(note, status="incomplete", cure="correct one of them")
    if note:
        findings |= dict.fromkeys(modelled, note)
    return findings


def compared(
    federated_models: Sequence[Sequence[Embedment]], units: UnitSystem
) -> list[list[Embedment]]:
    """The same embedments, with a finding on those where drawing and model disagree.

    One of the two is wrong, so the drawing's embedment cannot pass. The model's gets a note.
    """
    findings = _findings(list(itertools.chain.from_iterable(federated_models)), units)

    def with_finding(embedment: Embedment) -> Embedment:
        if embedment not in findings:
            return embedment
        return replace(embedment, findings=(*embedment.findings, findings[embedment]))

    return [list(map(with_finding, embedments)) for embedments in federated_models]
