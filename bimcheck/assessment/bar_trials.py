"""Lets the trials of an embedment that differ only in their bars share one measuring."""

import copy
from collections.abc import Hashable
from dataclasses import replace

from bimcheck.assessment.measuring import Measured
from bimcheck.loads.cases import Loads
from bimcheck.specify.embedment import Embedment

# The settings of anchor reinforcement. Only the checks read them: they enter no anchor, and
# nothing that is measured.
_BAR_KEYS = frozenset(
    {
        "tension_reinforcement",
        "shear_reinforcement",
        "reinforcement_bar",
        "reinforcement_distance",
        "reinforcement_length",
        "reinforcement_hooked",
        "reinforcement_runs_on",
    }
)


class BarTrials:
    """The measurings of trials with other bars, as they were before the checks added to them."""

    def __init__(self) -> None:
        self._measured: dict[Hashable, Measured] = {}

    def keep(self, measured: Measured, loads: Loads | None) -> None:
        """Remembers a trial that is not yet checked, if it has other bars. `loads` are its own."""
        embedment = measured.draft.embedment
        # Where the concrete is mixed, the checks add findings to the draft that it was measured on.
        if _has_other_bars(embedment) and measured.subject.concrete_at is None:
            self._measured[_key(embedment, loads)] = _with_bars_of(embedment, measured)

    def like(self, embedment: Embedment, loads: Loads | None) -> Measured | None:
        """A trial as it would be measured; None unless one with other bars has been."""
        if not _has_other_bars(embedment):
            return None
        measured = self._measured.get(_key(embedment, loads))
        return measured and _with_bars_of(embedment, measured)


def _has_other_bars(embedment: Embedment) -> bool:
    return not _BAR_KEYS.isdisjoint(embedment.changes)


def _key(embedment: Embedment, loads: Loads | None) -> Hashable:
    """All that measuring depends on, among the same concrete and neighbours."""
    changes = tuple(item for item in embedment.changes.items() if item[0] not in _BAR_KEYS)
    return embedment.identity.id, embedment.modelled, changes, embedment.findings, loads


def _with_bars_of(embedment: Embedment, measured: Measured) -> Measured:
    """A copy with an embedment's bars, and with findings of its own. It shares the site."""
    draft = copy.copy(measured.draft)
    draft.embedment = embedment
    draft.findings = list(draft.findings)
    draft.values = {key: value for key, value in draft.values.items() if key not in _BAR_KEYS}
    draft.values |= {key: value for key, value in embedment.values.items() if key in _BAR_KEYS}
    subject = replace(
        measured.subject,
        settings=embedment.settings,
        findings=draft.findings,
        bar_uses=list(measured.subject.bar_uses),
    )
    return measured._replace(draft=draft, subject=subject)
