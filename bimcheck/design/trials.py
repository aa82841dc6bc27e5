"""A remedy, and the check of an embedment to which one is applied."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from bimcheck.assessment.assessor import Assessor, Enquiry, Trial
from bimcheck.codes.sifting import Aim
from bimcheck.codes.verdict import RULED_OUT, Verdict
from bimcheck.design.probes import Probe, Search, settled_verdict_of, verdict_of
from bimcheck.findings import Finding
from bimcheck.loads.cases import Loads
from bimcheck.model import Vector
from bimcheck.model.vectors import scaled
from bimcheck.specify.changes import changed
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.specifier import Specifier
from bimcheck.units import Dimension


class Remedy(NamedTuple):
    """One change to an embedment: a new value of a setting, or a move."""

    # A setting, or "move".
    key: str
    # In mm or mm².
    value: float
    dimension: Dimension
    message: str
    # The other settings that it needs.
    other_settings: Mapping[str, Any] = {}
    # A unit vector in the model's axes; None unless it is a move.
    direction: Vector | None = None

    def applied(self, embedment: Embedment, specifier: Specifier) -> Embedment:
        """The embedment with this change made."""
        if self.direction:
            return changed(embedment, specifier, {}, scaled(self.direction, self.value))
        return changed(embedment, specifier, {**self.other_settings, self.key: self.value})


def incomplete_findings(verdict: Verdict) -> list[Finding]:
    """The findings that make a verdict incomplete."""
    return [finding for finding in verdict.findings if finding.status == "incomplete"]


def _meets_loads(verdict: Verdict) -> bool:
    """Whether all the checks are met, but perhaps those of ductility."""
    if verdict.status == "fail" or not verdict.checks:
        return False
    return all(check.ok or check.id.startswith("ductility.") for check in verdict.checks)


class Trials:
    """Changed copies of one embedment among its unchanged neighbours, and what came of each."""

    def __init__(
        self, embedment: Embedment, loads: Loads | None, assessor: Assessor, fails: bool
    ) -> None:
        """Only an embedment that `fails` is offered a remedy that is not ductile."""
        self._embedment = embedment
        self._loads = loads
        self._assessor = assessor
        self._fails = fails
        self._probes: dict[tuple[object, ...], Probe] = {}
        # The keys of the remedies of which some value is known to meet the loads.
        self._strong_enough: set[str] = set()
        self.must_be_ductile = True

    def meets_checks(self, verdict: Verdict) -> bool:
        """Whether the checks that count are met. No doubt can change that."""
        if self.must_be_ductile and not all(check.ok for check in verdict.checks):
            return False
        return _meets_loads(verdict)

    def verdict_as_read(self, remedy: Remedy) -> Search[Verdict]:
        """The verdict after a remedy, with its doubts not tried."""
        verdict = yield from verdict_of(self._probe(remedy))
        if _meets_loads(verdict):
            self._strong_enough.add(remedy.key)
        return verdict

    def verdict_with(self, remedy: Remedy) -> Search[Verdict]:
        """The verdict after a remedy. Its doubts are tried only if it meets the checks."""
        verdict = yield from self.verdict_as_read(remedy)
        if not self.meets_checks(verdict):
            return verdict
        return (yield from settled_verdict_of(self._probe(remedy)))

    def _probe(self, remedy: Remedy) -> Probe:
        key = (remedy.key, remedy.value, remedy.direction, *remedy.other_settings.values())
        if key not in self._probes or self._is_wrongly_ruled_out(self._probes[key]):
            self._probes[key] = Probe(partial(self._enquiry, remedy))
        return self._probes[key]

    def _enquiry(self, remedy: Remedy) -> Enquiry:
        trial = Trial(remedy.applied(self._embedment, self._assessor.specifier), self._loads)
        return Enquiry(self._assessor, trial, self._aim(remedy))

    def _aim(self, remedy: Remedy) -> Aim:
        """What a trial is checked for.

        The search for strength comes second, and asks for the same values up to the first that
        meets the loads. So until then the search for ductility has them checked for both.
        """
        may_serve_both = self._fails and remedy.key not in self._strong_enough
        return "strength" if may_serve_both or not self.must_be_ductile else "ductility"

    def _is_wrongly_ruled_out(self, probe: Probe) -> bool:
        """Whether a trial may have been ruled out for its ductility, which has ceased to count."""
        if self.must_be_ductile or probe.outcome is not RULED_OUT:
            return False
        return probe.enquiry.aim == "ductility"
