"""Joins several files into one model, in the first one's coordinates and with each element once."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import TypeVar

from bimcheck.detect.alignment import aligned, stray_bars
from bimcheck.detect.duplicate_bars import distinct_bars
from bimcheck.detect.duplicates import distinct_concrete, distinct_plates, distinct_rods
from bimcheck.detect.overlaps import doubts_from_overlaps
from bimcheck.geometry.grids import distinct_grids
from bimcheck.model import Model, Plate, Rod

_Shape = TypeVar("_Shape", Rod, Plate)


def federate(models: Sequence[Model]) -> Model:
    """The models as one, with a doubt wherever two copies of something disagree."""
    if len(models) == 1:
        return _without_duplicates(models[0])
    placed, misalignments = aligned(models)
    combined = _combined(placed, misalignments)
    rebars, unread_rebars = distinct_bars(placed)
    concrete, concrete_doubts = distinct_concrete(combined.concrete)
    rods, rod_doubts = distinct_rods(combined.rods)
    return replace(
        combined,
        concrete=concrete,
        grids=distinct_grids(grid for model in placed for grid in model.grids),
        rods=rods,
        plates=distinct_plates(combined.plates),
        doubts=(*concrete_doubts, *doubts_from_overlaps(concrete), *rod_doubts, *combined.doubts),
        open_items=(*combined.open_items, *stray_bars(placed)),
        rebars=rebars,
        unread_rebars=unread_rebars,
    )


def _without_duplicates(model: Model) -> Model:
    """A lone file with each plate and bar once, and doubts where concrete is modelled twice."""
    doubts = list(model.doubts)
    if model.kind == "model":
        doubts += doubts_from_overlaps(model.concrete)
    rebars, unread_rebars = distinct_bars([model])
    return replace(
        model,
        plates=distinct_plates(model.plates),
        doubts=tuple(doubts),
        grids=distinct_grids(model.grids),
        rebars=rebars,
        unread_rebars=unread_rebars,
    )


def _joined(of_each_file: Sequence[Sequence[_Shape]]) -> Sequence[_Shape]:
    """The shapes of all the files. If one file holds them all, they keep their columns."""
    filled = [shapes for shapes in of_each_file if shapes]
    return filled[0] if len(filled) == 1 else tuple(chain.from_iterable(filled))


def _combined(models: Sequence[Model], misalignments: Sequence[str]) -> Model:
    """One model with the shapes of several in the same coordinates, with copies but no bars."""
    skipped = {}
    warnings: list[str] = []
    for model in models:
        skipped.update({entry.id: entry for entry in model.skipped})
        warnings += model.warnings
    return Model(
        file=", ".join(model.file for model in models),
        concrete=tuple(chain.from_iterable(model.concrete for model in models)),
        grout=tuple(chain.from_iterable(model.grout for model in models)),
        rods=_joined([model.rods for model in models]),
        plates=_joined([model.plates for model in models]),
        parts=tuple(chain.from_iterable(model.parts for model in models)),
        doubts=tuple(chain.from_iterable(model.doubts for model in models)),
        skipped=tuple(skipped.values()),
        warnings=(*warnings, *misalignments),
        open_items=tuple(chain.from_iterable(model.open_items for model in models)),
    )
