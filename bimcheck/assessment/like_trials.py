"""Lets the trials of an embedment that differ only in bars or distribution share one measuring."""

import copy
from collections.abc import Hashable
from dataclasses import replace

from bimcheck.assessment.measuring import Measured
from bimcheck.loads.cases import Loads
from bimcheck.specify.embedment import Embedment

# Only the checks read these settings: they enter no anchor, and nothing that is measured.
_CHECK_KEYS = frozenset(
    {
        "distribution",
        "tension_reinforcement",
        "shear_reinforcement",
        "reinforcement_bar",
        "reinforcement_distance",
        "reinforcement_length",
        "reinforcement_hooked",
        "reinforcement_runs_on",
    }
)


class LikeTrials:
    """The measurings of trials that may come again, as they were before the checks."""

    def __init__(self) -> None:
        self._measured: dict[Hashable, Measured] = {}

    def keep(self, measured: Measured, loads: Loads | None) -> None:
        """Remembers an unchecked trial, if a like one may follow. `loads` are its own."""
        embedment = measured.draft.embedment
        # A plate with an attachment may be tried as flexible.
        may_recur = _changes_checks(embedment) or measured.subject.footprint is not None
        # Where the concrete is mixed, the checks add findings to the draft that it was measured on.
        if may_recur and measured.subject.concrete_at is None:
            self._measured[_key(embedment, loads)] = _with_settings_of(embedment, measured)

    def like(self, embedment: Embedment, loads: Loads | None) -> Measured | None:
        """A trial as it would be measured; None unless a like one has been."""
        if not _changes_checks(embedment):
            return None
        measured = self._measured.get(_key(embedment, loads))
        return measured and _with_settings_of(embedment, measured)


def _changes_checks(embedment: Embedment) -> bool:
    return not _CHECK_KEYS.isdisjoint(embedment.changes)


def _key(embedment: Embedment, loads: Loads | None) -> Hashable:
    """All that measuring depends on, among the same concrete and neighbours."""
    changes = tuple(item for item in embedment.changes.items() if item[0] not in _CHECK_KEYS)
    return embedment.identity.id, embedment.modelled, changes, embedment.findings, loads


def _with_settings_of(embedment: Embedment, measured: Measured) -> Measured:
    """A copy with an embedment's settings, and with findings of its own. It shares the site."""
    draft = copy.copy(measured.draft)
    draft.embedment = embedment
    draft.findings = list(draft.findings)
    draft.values = {key: value for key, value in draft.values.items() if key not in _CHECK_KEYS}
    draft.values |= {key: value for key, value in embedment.values.items() if key in _CHECK_KEYS}
    subject = replace(
        measured.subject,
        settings=embedment.settings,
        states_distribution="distribution" in draft.values,
        findings=draft.findings,
        bar_uses=list(measured.subject.bar_uses),
    )
    return measured._replace(draft=draft, subject=subject)
