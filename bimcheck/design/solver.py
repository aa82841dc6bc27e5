"""Chooses an embedment's remedies from what the searches find."""

from functools import partial

from bimcheck.assessment.assessment import Assessment
from bimcheck.assessment.assessor import Assessor
from bimcheck.assessment.modelled_bars import BAR_CLASH
from bimcheck.codes.subject import Subject
from bimcheck.design.probes import Search, together
from bimcheck.design.remedies import Searches
from bimcheck.design.trials import Remedy, Trials, incomplete_findings
from bimcheck.loads.cases import Loads
from bimcheck.model.rebars import UNREAD_BARS

_ABOUT_BARS = frozenset({BAR_CLASH, UNREAD_BARS})


class Solver:
    """Searches for the remedies of one embedment."""

    def __init__(
        self,
        assessment: Assessment,
        subject: Subject,
        loads: Loads | None,
        assessor: Assessor,
        units: str,
    ) -> None:
        self._verdict = assessment.verdict
        fails = self._verdict.status == "fail"
        self._trials = Trials(assessment.embedment, loads, assessor, fails=fails)
        self._already_incomplete = {finding.code for finding in incomplete_findings(self._verdict)}
        # A remedy may run into another bar than the present one, so it must always say so.
        self._already_incomplete -= _ABOUT_BARS
        searches = partial(Searches, assessment, subject, assessor.specifier, self._trials, units)
        self._strict = searches(tolerated=self._already_incomplete)
        present = {finding.code for finding in self._verdict.findings}
        self._lenient = searches(tolerated=present | _ABOUT_BARS)

    def ductile_remedies(self) -> Search[list[Remedy]]:
        """The changes after which every check is met, those of ductility among them."""
        return self._remedies(must_be_ductile=True)

    def strength_remedies(self) -> Search[list[Remedy]]:
        """The changes after which a failing embedment meets its loads, though not ductile."""
        if self._verdict.status != "fail":
            return []
        return (yield from self._remedies(must_be_ductile=False))

    def _remedies(self, must_be_ductile: bool) -> Search[list[Remedy]]:
        self._trials.must_be_ductile = must_be_ductile
        found = yield from together(map(self._best_of, self._strict.all(), self._lenient.all()))
        return [remedy for remedy in found if remedy is not None]

    def _best_of(
        self, strict: Search[Remedy | None], lenient: Search[Remedy | None]
    ) -> Search[Remedy | None]:
        """A remedy that leaves nothing newly incomplete, or else one that says what it leaves.

        A doubt is only a note on an embedment that is no better than its other reading. Once that
        is cured the doubt may matter, though the remedy did not cause it.
        """
        if remedy := (yield from strict):
            return remedy
        # The trials are remembered, so searching again costs little.
        remedy = yield from lenient
        if remedy is None:
            return None
        message = remedy.message
        for finding in incomplete_findings((yield from self._trials.verdict_with(remedy))):
            if finding.code not in self._already_incomplete:
                message += f" It would then be incomplete ({finding.code}): {finding.message}"
                if finding.cure:
                    message += f" To resolve that: {finding.cure}."
        return remedy._replace(message=message)
