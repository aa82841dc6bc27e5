"""Gives subjects the modelled bars near them, and notes those that clash or could not be read."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from bimcheck.assessment.measuring import Measured
from bimcheck.codes.bar_uses import BarUse
from bimcheck.codes.groups import numbered
from bimcheck.codes.subject import Subject
from bimcheck.codes.verdict import Verdict
from bimcheck.findings import FLAGGED, Finding, OtherReading, doubt, worst
from bimcheck.geometry.boxes import BoxIndex, box_round
from bimcheck.measure import embedded_parts
from bimcheck.measure.bar_clashes import TOUCHES_HOLE, Encounter, Gap, clashes_of
from bimcheck.measure.embedded_parts import EmbeddedPart
from bimcheck.measure.near_bars import BarIndex, counts_bars, in_model, zones_of
from bimcheck.model import UnreadRebar
from bimcheck.model.rebars import UNREAD_BARS
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.specifier import Specifier
from bimcheck.support.wording import counted, listed

BAR_CLASH = "bar-clash"
UNREAD_CURE = 'export them as swept disks, or [[classify]] them as "ignore" if they do not matter'

# A finding names no more elements than this.
_MOST_NAMED = 3
# In mm. The place of a bar that was not read is known only roughly.
_UNREAD_MARGIN = 100.0
_WITHOUT_BARS = OtherReading("With no modelled bar counted", (("reinforcement", "stated"),))


def may_change_status(embedment: Embedment) -> bool:
    """Whether modelled bars can give an embedment more than notes."""
    return counts_bars(embedment) or any(map(embedded_parts.may_be_drilled, embedment.anchors))


def add_bars(measured: Sequence[Measured], index: BarIndex, specifier: Specifier) -> None:
    """Sets each subject's `modelled_bars`, and adds the findings about them."""
    if not measured:
        return
    parts = list(map(_parts_of, measured))
    boxes = list(map(embedded_parts.boxes_of, parts))
    zones = [
        zones_of(each.draft.embedment, each.subject.site, box_round(own))
        for each, own in zip(measured, boxes, strict=True)
    ]
    found = index.in_zones(zones)
    encounters = [
        Encounter(parts[at], boxes[at], found[at].bars, each.subject.settings.bar_clearance)
        for at, each in enumerate(measured)
    ]
    for at, clashes in enumerate(clashes_of(encounters)):
        subject = measured[at].subject
        subject.modelled_bars = found[at].bars
        subject.mix_of = partial(specifier.mix, measured[at].draft.embedment)
        if clashes:
            _note_clashes(measured[at], clashes)
        if found[at].unread:
            subject.findings.append(_unread_finding(measured[at], encounters[at], found[at].unread))


def _parts_of(measured: Measured) -> list[EmbeddedPart]:
    """All that an embedment has in the concrete."""
    subject = measured.subject
    embedment = measured.draft.embedment
    parts = []
    for at in measured.seating.seated:
        # The subject's own anchors may count with less than their real depth.
        parts += embedded_parts.anchor_parts(
            at, embedment.anchors[at], embedment.modelled.shanks[at], subject.site.frame
        )
    parts += map(embedded_parts.lug_part, subject.lugs)
    if subject.plate and subject.inset:
        parts.append(embedded_parts.plate_part(subject.plate, subject.inset))
    return parts


def named_bars(names_and_ids: Iterable[tuple[str, str]]) -> str:
    """The first few of some elements, in an order that does not depend on that of the files."""
    labels = [f"'{name}' ({id_})" if name else id_ for name, id_ in sorted(set(names_and_ids))]
    return listed(labels, _MOST_NAMED)


# --- Clashes


def _note_clashes(measured: Measured, clashes: Sequence[Gap]) -> None:
    subject = measured.subject
    bars = subject.modelled_bars
    # By bar, its worst clash.
    worst_of = {gap.bar: gap for gap in sorted(clashes, key=lambda gap: -gap.size)}
    for bar, gap in sorted(worst_of.items()):
        remark = f"{_how_near(gap.size, subject)} {_in_words([gap.part])}"
        subject.bar_uses.append(BarUse(bar=bar, role="clash", counts=False, remark=remark))

    least = min(gap.size for gap in clashes)
    verb = "clashes" if len(worst_of) == 1 else "clash"
    message = (
        f"{counted(len(worst_of), 'bar')} {verb} with {_in_words([gap.part for gap in clashes])}: "
        f"{named_bars((bars.names[bar], bars.ids[bar]) for bar in worst_of)}. "
        f"{_at_worst(least, subject)}"
    )
    anchors = measured.draft.embedment.anchors
    drilled = [
        anchors[gap.part.anchor]
        for gap in clashes
        if gap.part.name == "drilled hole" and gap.part.anchor is not None
    ]
    if not drilled:
        subject.note(BAR_CLASH, message, cure="move the bars or the embedment before the pour")
        return
    cure = 'move or shorten the anchors; or, if a bar may be cut, [[classify]] it as "ignore"'
    if any(anchor.cast_in for anchor in drilled):
        message += " The anchors' kind is not known, so they may be post-installed."
        cure = f"state their kind if they are cast in; otherwise {cure}"
    subject.note(BAR_CLASH, message, "incomplete", cure)


def _how_near(gap: float, subject: Subject) -> str:
    """The words that stand between a bar and the part that it clashes with."""
    if abs(gap) <= TOUCHES_HOLE:
        return "touches"
    if gap < 0:
        return f"runs {subject.units.show(-gap)} into"
    return f"is only {subject.units.show(gap)} clear of"


def _at_worst(gap: float, subject: Subject) -> str:
    """A sentence on the least of the gaps."""
    show = subject.units.show
    if abs(gap) <= TOUCHES_HOLE:
        return "They touch."
    if gap < 0:
        return f"The greatest overlap is {show(-gap)}."
    clearance = show(subject.settings.bar_clearance)
    return f"The smallest gap is {show(gap)}, and bar_clearance is {clearance}."


def _in_words(parts: Sequence[EmbeddedPart]) -> str:
    """Such as "the shanks of anchors 1 and 3 and the lug"."""
    phrases = []
    for name in sorted({part.name for part in parts}):
        anchors = {part.anchor for part in parts if part.name == name and part.anchor is not None}
        phrase = f"the {name}s" if len(anchors) > 1 else f"the {name}"
        if anchors:
            phrase += f" of {numbered(sorted(anchors))}"
        phrases.append(phrase)
    return ", and ".join(phrases)


# --- Unread bars


def _unread_finding(
    measured: Measured, encounter: Encounter, unread: Sequence[UnreadRebar]
) -> Finding:
    """The finding for the bars near an embedment that could not be read."""
    in_the_way = _near_holes(measured.subject, encounter, unread)
    named = in_the_way or unread
    reason = min((bar.name, bar.id, bar.reason) for bar in named)[2]
    message = (
        f"Reinforcement nearby could not be read: "
        f"{named_bars((bar.name, bar.id) for bar in named)}; {reason.rstrip('.')}."
    )
    if in_the_way:
        return doubt(UNREAD_BARS, f"{message} A drilled hole may run into it.", UNREAD_CURE)
    if counts_bars(measured.draft.embedment):
        # It may also crowd the bars that count, and so lengthen their development.
        return doubt(UNREAD_BARS, f"{message} It is not counted.", UNREAD_CURE, _WITHOUT_BARS)
    return Finding(UNREAD_BARS, f"{message} It was not checked for clashes.", cure=UNREAD_CURE)


def _near_holes(
    subject: Subject, encounter: Encounter, unread: Sequence[UnreadRebar]
) -> list[UnreadRebar]:
    """Those of some unread bars that a drilled hole may run into."""
    is_hole = [part.name == "drilled hole" for part in encounter.parts]
    holes = in_model(encounter.boxes[is_hole], subject.site.frame)
    index = BoxIndex([bar.box for bar in unread if bar.box])
    _, found = index.pairs(holes, encounter.clearance + _UNREAD_MARGIN)
    return [unread[position] for position in np.unique(found)]


def with_unread_bars_weighed(verdict: Verdict) -> Verdict:
    """A verdict that is `incomplete` at best, if it is flagged and unread bars might cure it."""

    def might_cure(finding: Finding) -> bool:
        return finding.code == UNREAD_BARS and bool(finding.readings)

    if verdict.status not in FLAGGED or not any(map(might_cure, verdict.findings)):
        return verdict
    findings = tuple(
        doubt(each.code, each.message, each.cure) if might_cure(each) else each
        for each in verdict.findings
    )
    return replace(verdict, status=worst(verdict.status, "incomplete"), findings=findings)
