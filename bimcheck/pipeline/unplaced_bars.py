"""Accounts for the bars that reach no embedment, as their place is unknown or in no concrete."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bimcheck.assessment.modelled_bars import (
    UNREAD_CURE,
    may_change_status,
    named_bars,
)
from bimcheck.model import Model, OpenItem, UnreadRebar
from bimcheck.model.rebars import UNREAD_BARS
from bimcheck.specify.embedment import Embedment
from bimcheck.support.wording import counted


def with_unplaced_bars(model: Model, embedments: Sequence[Embedment]) -> Model:
    """The model with an open item for each file that has such bars.

    It is only a warning where no anchor is drilled and no bar counts, as no status can then change.
    """
    by_file: dict[str, list[UnreadRebar]] = {}
    for bar in model.unread_rebars:
        if bar.box is None:
            by_file.setdefault(bar.file, []).append(bar)
    items = [item for item in model.open_items if item.kind == UNREAD_BARS]
    items += [_open_item(file, bars) for file, bars in by_file.items()]
    if not items:
        return model
    others = tuple(item for item in model.open_items if item.kind != UNREAD_BARS)
    if any(map(may_change_status, embedments)):
        return replace(model, open_items=(*others, *items))
    warnings = [f"{Path(item.file).name}, {item.place}: {item.message}" for item in items]
    return replace(model, open_items=others, warnings=(*model.warnings, *warnings))


def _open_item(file: str, bars: Sequence[UnreadRebar]) -> OpenItem:
    return OpenItem(
        kind=UNREAD_BARS,
        file=file,
        place=named_bars((bar.name, bar.id) for bar in bars),
        message=(
            f"{counted(len(bars), 'reinforcing element')} could be neither read nor placed. "
            f"Such bars are not counted, and not checked for clashes: {UNREAD_CURE}."
        ),
    )
