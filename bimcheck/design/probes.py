"""Runs many searches in step, so that the trials of a round are checked as one batch.

A search is a generator. It yields the probes that it waits for, goes on once they have their
outcomes, and returns its result. One search calls another with `yield from`.
"""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple, TypeVar

from bimcheck.assessment.assessor import Enquiry, assess_as_read
from bimcheck.assessment.doubts import settle_doubts
from bimcheck.codes.verdict import Verdict
from bimcheck.findings import OtherReading
from bimcheck.support.rounds import Waiting, attempt, sparing_the_rest

Result = TypeVar("Result")

# A batch has a fixed cost of about ten trials. So a round with fewer than this is filled up with
# trials that may be needed next, which saves rounds.
_FULL_ROUND = 16


class Probe:
    """A trial that is only built if it is to be checked, and what came of it."""

    def __init__(self, build: Callable[[], Enquiry]) -> None:
        self._build = build
        # The verdict as read, with its doubts not tried.
        self.outcome: Verdict | Exception | None = None
        self._others: dict[tuple[OtherReading, ...], Probe] = {}

    @cached_property
    def enquiry(self) -> Enquiry:
        """What is to be checked."""
        return self._build()

    def under(self, readings: tuple[OtherReading, ...]) -> "Probe":
        """The probe of the same trial under some other readings of its doubts."""
        return self._others.setdefault(readings, Probe(partial(self.enquiry.under, readings)))


class Request(NamedTuple):
    """The probes that some searches wait for, and for each search those that may come next."""

    needed: list[Probe]
    ahead: list[Iterator[Probe]]


Search = Generator[Request, None, Result]


def verdict_of(probe: Probe) -> Search[Verdict]:
    """A probe's verdict, with its doubts not tried. Raises whatever error its check has met."""
    while probe.outcome is None:
        yield Request(needed=[probe], ahead=[])
    if isinstance(probe.outcome, Exception):
        raise probe.outcome
    return probe.outcome


def settled_verdict_of(probe: Probe) -> Search[Verdict]:
    """A probe's verdict with its doubts tried. Their other readings join the rounds that follow."""
    verdict = yield from verdict_of(probe)
    # An embedment that could not be checked has no checks, and no reading could alter that.
    if not verdict.checks:
        return verdict
    answers: dict[tuple[OtherReading, ...], Verdict] = {}
    while isinstance(settled := attempt(partial(settle_doubts, verdict), answers), Waiting):
        answers[settled.question] = yield from verdict_of(probe.under(settled.question))
    return settled


def _first_probes(searches: Iterable[Search[object]]) -> Iterator[Probe]:
    for search in searches:
        # An error counts only if the search turns out to be needed, and is raised again then.
        with suppress(Exception):
            yield from next(search).needed


def _amended(search: Search[Result], amend: Callable[[Request], Request]) -> Search[Result]:
    while True:
        try:
            request = next(search)
        except StopIteration as stop:
            result: Result = stop.value
            return result
        yield amend(request)


def looking_ahead(search: Search[Result], later: Iterable[Search[object]]) -> Search[Result]:
    """A search's result. Where a round has room, the `later` ones are begun in it, in order."""
    ahead = _first_probes(later)
    return _amended(search, lambda request: Request(request.needed, [*request.ahead, ahead]))


def begin_all(searches: Iterable[Search[object]]) -> Search[None]:
    """Checks in one round the next probes of some searches that are likely to be needed."""
    if probes := list(_first_probes(searches)):
        yield Request(needed=probes, ahead=[])


def together(searches: Iterable[Search[Result]]) -> Search[list[Result]]:
    """The results of some searches, which advance in the same rounds."""
    running = dict(enumerate(searches))
    results: dict[int, Result] = {}
    while running:
        joint = Request(needed=[], ahead=[])
        for number, search in list(running.items()):
            try:
                request = next(search)
            except StopIteration as stop:
                results[number] = stop.value
                del running[number]
            else:
                joint.needed.extend(request.needed)
                joint.ahead.extend(request.ahead)
        if running:
            yield joint
    return [results[number] for number in range(len(results))]


def or_error(search: Search[Result]) -> Search[Result | Exception]:
    """A search's result or the error that it raises, so that the searches beside it go on."""
    try:
        return (yield from search)
    except MemoryError:
        # It is no fault of this search, and the others would fare no better.
        raise
    except Exception as error:
        return error


def _round(request: Request) -> list[Probe]:
    """The probes to check next. The searches share equally whatever room is left."""
    probes = dict.fromkeys(request.needed)
    share = max(_FULL_ROUND - len(probes), 0) // max(len(request.ahead), 1)
    for ahead in request.ahead:
        probes |= dict.fromkeys(islice(ahead, share))
    return list(probes)


def _verdicts(probes: Sequence[Probe]) -> list[Verdict]:
    return [each.verdict for each in assess_as_read([probe.enquiry for probe in probes])]


def run(search: Search[Result]) -> Result:
    """Runs a search to its end, with one batch of checks in each round."""
    while True:
        try:
            request = next(search)
        except StopIteration as stop:
            result: Result = stop.value
            return result
        probes = _round(request)
        for probe, outcome in zip(probes, sparing_the_rest(_verdicts, probes), strict=True):
            probe.outcome = outcome
