"""Whether a direction is ductile, and what follows if it is not (D.3.6; ACI 318 D.3.3)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.codes.carriers import Carriers
from bimcheck.codes.check import Check
from bimcheck.codes.ductility_margin import (
    NOTHING_TO_COMPARE,
    Comparison,
    Margins,
    compare,
    margins_of,
)
from bimcheck.codes.ductility_standing import Standing, loaded_earthquake_cases, standings_of
from bimcheck.codes.edition import Direction
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING, SLACK
from bimcheck.findings import OtherReading, Outcome, Status
from bimcheck.model import Mask


class Judgement(NamedTuple):
    """The outcome for ductility in one direction."""

    # None for a direction that is exempt, or that could not be judged.
    ductile: bool | None
    # Why, in the words of the report.
    reason: str
    comparison: Comparison
    # The best status that the embedment can have on this account.
    status: Status = "pass"
    # The factor on the direction's design strengths (D.3.6.3).
    penalty: float = 1.0
    # Whether it is ductile because the attachment yields (D.3.6.2), and not by its own steel.
    by_attachment: bool = False


class _StretchLength(NamedTuple):
    """What is known of the free length over which the anchors can yield."""

    # False if none is stated, and the model does not show enough.
    is_known: bool
    # Why a stated length is not enough; empty if it is.
    shortfall: str = ""


def is_required(subject: Subject) -> bool:
    """Whether a want of ductility can bear on the status."""
    return (
        subject.edition.ductility.always or subject.earthquake or subject.settings.require_ductile
    )


def judge(
    strengths: Strengths,
    among: Mask,
    objections: Sequence[str],
    back_rows: Carriers | None = None,
    whole_groups: Mapping[int, Comparison] | None = None,
    margins: Margins | None = None,
) -> dict[int, Judgement]:
    """Judges one direction of some embedments, by their positions in the batch (D.3.6).

    `objections` are the reasons not to count on a yielding attachment; empty where there is none.
    In the cases of `back_rows`, only that row's steel counts. `whole_groups` are further
    comparisons that the steel must govern (RD.3.6.1). `margins` may be given, if the caller has
    worked them for the same back rows.
    """
    margins = margins or margins_of(strengths, back_rows)
    earthquake_cases = loaded_earthquake_cases(strengths)
    cases = None
    if earthquake_cases is not None:
        # A direction that has none is exempt, but still shows its closest comparison.
        cases = earthquake_cases | ~earthquake_cases.any(axis=0)
    standings = standings_of(strengths, objections, back_rows)
    judgements = {}
    for owner, comparison in compare(strengths, margins, among, cases).items():
        whole_group = (whole_groups or {}).get(owner, NOTHING_TO_COMPARE)
        if comparison.steel_governs and not whole_group.steel_governs:
            comparison = whole_group
        judgements[owner] = _judge_by(standings[owner], comparison)
    if earthquake_cases is not None:
        judgements |= _failing_without_earthquake(strengths, judgements, margins)
    return judgements


def _failing_without_earthquake(
    strengths: Strengths, judgements: Mapping[int, Judgement], margins: Margins
) -> dict[int, Judgement]:
    """Where the engineer asks for ductility in the load cases without earthquake too, in vain."""
    subjects = strengths.batch.subjects
    is_open = np.zeros(len(subjects), dtype=bool)
    for owner, judgement in judgements.items():
        is_settled = judgement.status != "pass" or judgement.by_attachment
        is_open[owner] = subjects[owner].settings.require_ductile and not is_settled
    if not is_open.any():
        return {}
    return {
        owner: Judgement(ductile=False, reason=why, comparison=comparison, status="non-ductile")
        for owner, comparison in compare(strengths, margins, is_open, cases=None).items()
        if (why := _steel_shortfall(subjects[owner], comparison))
    }


def _judge_by(standing: Standing, comparison: Comparison) -> Judgement:
    """What the edition makes of a comparison: exempt, ductile by steel or attachment, or not."""
    subject, direction, has_loads, exemption, on_back_row, _, objection_at_yield = standing
    if exemption:
        return Judgement(ductile=None, reason=f"exempt: {exemption}", comparison=comparison)

    # Why the anchors' own steel does not make it ductile; empty while it does.
    shortfall = _steel_shortfall(subject, comparison)
    if not _steel_can_qualify(subject, direction):
        if not has_loads:
            reason = "earthquake shear will need a seismic_option"
            return Judgement(ductile=not shortfall, reason=reason, comparison=comparison)
        shortfall = shortfall or "ductile steel does not qualify in shear"
    if not shortfall and not _needs_stretch_length(subject):
        return _by_steel(subject, direction, comparison, on_back_row)

    if standing.attachment_yields_first:
        reason = "the attachment yields first"
        return Judgement(ductile=True, reason=reason, comparison=comparison, by_attachment=True)
    if shortfall:
        return _not_ductile(subject, comparison, shortfall, objection_at_yield)
    return _by_stretching(subject, direction, comparison, on_back_row, objection_at_yield)


def _by_stretching(
    subject: Subject,
    direction: Direction,
    comparison: Comparison,
    on_back_row: bool,
    objection_at_yield: str,
) -> Judgement:
    """The judgement where the steel governs, but must also stretch (ACI 318-11 D.3.3.4.3)."""
    stretch_length = _check_stretch_length(subject)
    if weak_threads := _weak_threads(subject):
        shortfall = f"the rods are threaded in part, and {weak_threads}"
        otherwise = _not_ductile(subject, comparison, shortfall, objection_at_yield)
        if subject.settings.full_thread is False:
            return otherwise
        _doubt_threads(subject, weak_threads, otherwise)
    if not stretch_length.is_known:
        reason = "not judged: the stretch length is not known"
        return Judgement(ductile=None, reason=reason, comparison=comparison)
    if stretch_length.shortfall:
        return _not_ductile(subject, comparison, stretch_length.shortfall, objection_at_yield)
    return _by_steel(subject, direction, comparison, on_back_row)


def as_check(subject: Subject, direction: Direction, judgement: Judgement) -> Check:
    """A judgement as it is reported, with the comparison that had the least margin."""
    comparison = judgement.comparison
    check_id = f"ductility.{direction}"
    note = judgement.reason
    if comparison.note:
        note += f" (closest: {comparison.note})"
    return Check(
        id=check_id,
        clause=subject.edition.clause("yielding" if judgement.by_attachment else check_id),
        ok=judgement.status == "pass",
        case=comparison.case,
        nominal=comparison.nominal,
        design=comparison.available,
        working=comparison.working,
        note=note,
    )


# --- Ductile by the anchors' steel (D.3.6.1)


def _steel_shortfall(subject: Subject, comparison: Comparison) -> str:
    """Why ductile steel is not the first to give way (D.3.6.1, D.3.8); empty if it is."""
    if not all(anchor.ductile_steel for anchor in subject.alike):
        return "the steel is brittle"
    if not comparison.steel_governs:
        return "concrete governs"
    return ""


def _steel_can_qualify(subject: Subject, direction: Direction) -> bool:
    """Whether ductile steel can be enough. It is not in earthquake shear (ACI 318-11 D.3.3.5.3)."""
    return not subject.earthquake or direction in subject.edition.ductility.steel_route


def _by_steel(
    subject: Subject, direction: Direction, comparison: Comparison, on_back_row: bool
) -> Judgement:
    """The judgement where nothing speaks against the steel: ductile, if anything was compared.

    `on_back_row` only changes the wording: it says that a back row carries the shear alone.
    """
    if comparison.nominal is None:
        reason = "not judged: no breakout is loaded"
        if subject.lugs and direction == "shear":
            reason += ", and a lug's bearing is not compared with its steel"
        return Judgement(ductile=None, reason=reason, comparison=comparison)
    reason = "steel governs"
    if on_back_row:
        reason += ", counting the back row alone"
    return Judgement(ductile=True, reason=reason, comparison=comparison)


def _needs_stretch_length(subject: Subject) -> bool:
    """Whether the steel qualifies only with a stretch length (ACI 318-11 D.3.3.4.3)."""
    has_rule = subject.earthquake and subject.edition.ductility.stretch_length > 0
    return has_rule and not _has_seismic_option(subject)


def _check_stretch_length(subject: Subject) -> _StretchLength:
    """Sets the stretch length against its minimum (ACI 318-11 D.3.3.4.3), noting a missing one.

    Unless one is stated, it is a bolt's length through the plate and the gap under it.
    """
    settings = subject.settings
    show = subject.units.show
    diameter = max(subject.real.get(anchor, anchor).diameter for anchor in subject.alike)
    needed = subject.edition.ductility.stretch_length * diameter

    stated = settings.stretch_length
    if stated is not None:
        if stated >= needed - ROUNDING:
            return _StretchLength(is_known=True)
        shortfall = f"the stretch length is {show(stated)}, not {show(needed)}"
        return _StretchLength(is_known=True, shortfall=shortfall)

    modelled = 0.0
    if not subject.anchors[0].welded:
        modelled = settings.stand_off + (settings.plate_thickness or 0.0)
    if modelled >= needed - ROUNDING:
        return _StretchLength(is_known=True)
    message = (
        f"Ductility in an earthquake needs a stretch length of {show(needed)}; the model "
        f"shows {show(modelled)}."
    )
    subject.note("missing-value", message, "incomplete", f'stretch_length = "{show(needed)}"')
    return _StretchLength(is_known=False)


def _weak_threads(subject: Subject) -> str:
    """Why a rod's thread may break before its shank yields (ACI 318-11 D.3.3.4.3); else empty."""
    if subject.settings.full_thread:
        return ""
    least_ratio = subject.edition.ductility.thread_ratio
    for anchor in subject.alike:
        is_tested = anchor.product and anchor.product.nsa
        if anchor.kind == "headed-stud" or is_tested:
            continue
        ratio = anchor.futa / anchor.fya
        if ratio < least_ratio - SLACK:
            return f"futa / fya is {ratio:.2f}, under {least_ratio}"
    return ""


def _doubt_threads(subject: Subject, weak_threads: str, otherwise: Judgement) -> None:
    """Asks how the rods are threaded. `otherwise` is the judgement if it is only in part."""
    subject.doubt(
        "thread-ductility",
        f"{weak_threads}: to be ductile in an earthquake the rods must be threaded over their "
        f"whole length, or have upset threads ({subject.edition.clause('ductility.tension')}).",
        "full_thread = false, or true if they are",
        OtherReading("With a thread over part of the length", outcome=Outcome(otherwise.status)),
    )


# --- Not ductile (D.3.6.3)


def _has_seismic_option(subject: Subject) -> bool:
    """Whether the engineer has raised the loads by one of the edition's options (ACI 318 D.3.3).

    That is taken on trust. A stated `attachment_yield` is not such an option, as it is checked.
    """
    settings = subject.settings
    if not subject.earthquake or settings.seismic_option not in subject.edition.ductility.options:
        return False
    return not (settings.seismic_option == "yielding-attachment" and settings.attachment_yield)


def _not_ductile(
    subject: Subject, comparison: Comparison, shortfall: str, objection_at_yield: str
) -> Judgement:
    """What follows for a direction that is not ductile: nothing, a penalty (D.3.6.3) or failure.

    `shortfall` says why the steel does not qualify, and `objection_at_yield` why a yielding
    attachment does not; the second may be empty.
    """
    rules = subject.edition.ductility
    settings = subject.settings
    reasons = [shortfall]
    if objection_at_yield:
        reasons.append(objection_at_yield)
    status: Status = "non-ductile" if settings.require_ductile else "pass"
    penalty = 1.0

    if not (rules.always or subject.earthquake):
        if not settings.require_ductile:
            reasons.append("ductility is not required")
    elif _has_seismic_option(subject):
        reasons.append(f"designed for the {settings.seismic_option} option")
    elif rules.penalty:
        status = "non-ductile"
        penalty = (settings.stud_wall and rules.stud_wall_penalty) or rules.penalty
        reasons.append(f"strengths are multiplied by {penalty}")
    else:
        status = "fail"
        reasons.append("a seismic_option is needed")
    reason = "; ".join(reasons)
    return Judgement(
        ductile=False, reason=reason, comparison=comparison, status=status, penalty=penalty
    )
