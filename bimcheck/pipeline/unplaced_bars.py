"""Accounts for the unread bars that have no known place, and so reach no embedment."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bimcheck.assessment.modelled_bars import (
    UNREAD_BARS,
    UNREAD_CURE,
    may_change_status,
    named_bars,
)
from bimcheck.model import Model, OpenItem, UnreadRebar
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
    if not by_file:
        return model
    items = [_open_item(file, bars) for file, bars in by_file.items()]
    if any(map(may_change_status, embedments)):
        return replace(model, open_items=(*model.open_items, *items))
    warnings = [f"{Path(item.file).name}, {item.place}: {item.message}" for item in items]
    return replace(model, warnings=(*model.warnings, *warnings))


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
