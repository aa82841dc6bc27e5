"""Whether steel gives way before concrete, and what follows if it does not (D.3.6)."""

from dataclasses import dataclass, replace

import numpy as np

from bimcheck.codes import interaction
from bimcheck.codes.calculation import Formula, Working
from bimcheck.codes.check import SLACK, Check
from bimcheck.codes.edition import Direction
from bimcheck.codes.groups import as_rows
from bimcheck.codes.shear import Paths
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.findings import Status
from bimcheck.model import Array, Mask


@dataclass(frozen=True)
class Comparison:
    """The closest contest between a concrete strength and the steel that it must outlast."""

    steel_governs: bool
    working: Working = Working()
    case: str | None = None
    note: str = ""
    nominal: float | None = None
    available: float | None = None


@dataclass(frozen=True)
class Judgement:
    """`ductile` is None for a direction that is exempt."""

    ductile: bool | None
    comparison: Comparison
    status: Status = "pass"
    penalty: float = 1.0
    reason: str = ""
    clause: str = ""


def _contest(
    strengths: Strengths, back_rows: Paths, cases: Mask | None = None
) -> tuple[Array, Array, Array]:
    """For each mode and case: the concrete's strength, the steel's, and the margin between them."""
    rule, modes = strengths.subject.edition.ductility, strengths.modes
    concrete = strengths.design if rule.basis == "design-ratio" else strengths.nominal
    if rule.basis == "anchors":
        steel = as_rows([mode.steel for mode in modes], len(strengths.names))
        for index, mode in enumerate(modes):
            if mode.back_row in back_rows:
                np.copyto(steel[index], mode.back_steel, where=back_rows[mode.back_row])
    else:
        # The load on each mode at which the most stressed anchor breaks.
        used = np.zeros(len(strengths.names))
        for mode, strength in zip(modes, concrete, strict=True):
            if mode.material == "steel":
                used = np.maximum(used, mode.fuse * mode.demand / strength)
        steel = strengths.demand / np.maximum(used, 1e-12)
    judged = np.array([mode.brittle and mode.material != "steel" for mode in modes], dtype=bool)
    judged = judged[:, None] & (strengths.demand > 0)
    if cases is not None:
        judged &= cases
    margin = rule.concrete_factor * concrete / np.maximum(rule.steel_factor * steel, 1e-9)
    return concrete, steel, np.where(judged, margin, np.inf)


def back_rows_to_try(strengths: Strengths) -> Paths:
    """The cases in which a back surface falls short of all the steel, and might hold its own
    row's.
    """
    paths: Paths = {}
    if strengths.subject.edition.ductility.basis == "anchors":
        short = _contest(strengths, {})[2] < 1 - SLACK
        for mode, cases in zip(strengths.modes, short, strict=True):
            if mode.back_row and cases.any():
                paths[mode.back_row] = paths.get(mode.back_row, False) | cases
    return paths


def compare(
    strengths: Strengths, direction: Direction, back_rows: Paths, cases: Mask | None = None
) -> Comparison:
    subject, rule = strengths.subject, strengths.subject.edition.ductility
    concrete, steel, margin = _contest(strengths, back_rows, cases)
    if not np.isfinite(margin).any():
        return Comparison(True)
    index, case = np.unravel_index((margin <= margin.min() * (1 + 1e-7)).argmax(), margin.shape)
    mode, clause, letter = (
        strengths.modes[index],
        f"ductility.{direction}",
        "N" if direction == "tension" else "V",
    )
    concrete_symbol = f"{letter}_design" if rule.basis == "design-ratio" else mode.symbol
    calc = subject.calculation(
        **{concrete_symbol: float(concrete[index, case])},
        k_concrete=rule.concrete_factor,
        k_steel=rule.steel_factor,
    )
    held = (
        "of the anchors that it holds"
        if rule.basis == "anchors"
        else "the load on it when the most stressed anchor breaks"
    )
    calc.cite(f"{letter}_sa", float(steel[index, case]), clause, held)
    available = calc.run(Formula(f"{letter}_concrete", f"k_concrete * {concrete_symbol}", clause))
    calc.run(Formula(f"{letter}_steel", f"k_steel * {letter}_sa", clause))
    calc.run(
        Formula("r_margin", f"{letter}_concrete / {letter}_steel", clause, "ductile at 1 or more")
    )
    name = strengths.names[case] if strengths.loaded else None
    note = f"{mode.check.split('.')[1]}, {mode.note}".rstrip(", ")
    return Comparison(
        bool(margin[index, case] >= 1 - SLACK),
        calc.working(),
        name,
        note,
        float(strengths.nominal[index, case]),
        available,
    )


def _to_yield(subject: Subject) -> float:
    """D.3.6.2: the multiple of the given loads that the anchors must hold; 0 if nothing yields."""
    settings = subject.settings
    multiple = settings.attachment_yield or float(settings.seismic_option == "yielding-attachment")
    return multiple / subject.edition.ductility.yield_limit


def _attachment_yields(strengths: Strengths) -> bool:
    multiple = _to_yield(strengths.subject)
    return bool(multiple and strengths.loaded and multiple * strengths.by_case.max() <= 1 + SLACK)


def objection_at_yield(subject: Subject, tension: Strengths, shear: Strengths) -> str:
    """Why anchors that outlast the attachment in each direction do not in both at once."""
    ratio = interaction.greatest(subject, tension, shear, _to_yield(subject))
    if ratio <= 1 + SLACK:
        return ""
    return f"the interaction ratio for the attachment's yield is {ratio:.2f}"


def _note_threads(subject: Subject) -> None:
    """A thread that breaks before the shank yields leaves no stretch."""
    least = subject.edition.ductility.thread_ratio
    for anchor in subject.alike:
        threaded = anchor.kind != "headed-stud" and not (anchor.product and anchor.product.nsa)
        if threaded and (ratio := anchor.futa / anchor.fya) < least - SLACK:
            subject.note(
                "thread-ductility",
                f"futa / fya is {ratio:.2f}, under {least}: to be ductile in an earthquake the "
                "rods must be threaded over their whole length, or have upset threads "
                f"({subject.edition.clause('ductility.tension')}).",
            )


def _stretch_length(subject: Subject) -> tuple[Status, str]:
    """Whether the anchors have the free length over which to yield in an earthquake."""
    settings = subject.settings
    needed = subject.edition.ductility.stretch_length * max(
        subject.real.get(anchor, anchor).diameter for anchor in subject.alike
    )
    through = (
        0.0 if subject.anchors[0].welded else settings.stand_off + (settings.plate_thickness or 0.0)
    )
    length = through if settings.stretch_length is None else settings.stretch_length
    if length >= needed - 0.01:
        return "pass", ""
    show = subject.units.show
    if settings.stretch_length is None:
        message = (
            f"Ductility in an earthquake needs a stretch length of {show(needed)}; the model "
            f"shows {show(length)}."
        )
        subject.note("missing-value", message, "incomplete", f'stretch_length = "{show(needed)}"')
        return "incomplete", ""
    return "fail", f"the stretch length is {show(length)}, not {show(needed)}"


def judge(
    strengths: Strengths,
    direction: Direction,
    has_loads: bool,
    earthquake_share: Array,
    back_rows: Paths,
    at_yield: str = "",
) -> Judgement:
    """`at_yield` is an objection to counting on the attachment."""
    subject = strengths.subject
    rule, settings = subject.edition.ductility, subject.settings
    cases = None
    if subject.earthquake and rule.exempt_earthquake is not None and strengths.loaded:
        cases = (earthquake_share > rule.exempt_earthquake + SLACK) & (strengths.by_case > 0)
    comparison = compare(
        strengths, direction, back_rows, cases if cases is None or cases.any() else None
    )
    if has_loads and not strengths.loaded:
        return Judgement(None, comparison, reason=f"exempt: no load case has {direction}")
    if has_loads and strengths.by_case.max() < rule.exempt_ratio - SLACK:
        return Judgement(
            None,
            comparison,
            reason=f"exempt: the load is under {rule.exempt_ratio:.0%} of the strength",
        )
    if cases is not None and not cases.any():
        return Judgement(
            None,
            comparison,
            reason=f"exempt: at most {rule.exempt_earthquake:.0%} of the load is earthquake",
        )

    reason = ""
    if not all(anchor.ductile_steel for anchor in subject.alike):
        reason = "the steel is brittle"
    elif not comparison.steel_governs:
        reason = "concrete governs"
    if subject.earthquake and direction not in rule.steel_route:
        if not has_loads:
            return Judgement(
                not reason, comparison, reason="earthquake shear will need a seismic_option"
            )
        reason = reason or "ductile steel does not qualify in shear"
    # A stated yield is checked; any other option is taken on the engineer's word.
    has_option = (
        subject.earthquake
        and settings.seismic_option in rule.options
        and not (settings.seismic_option == "yielding-attachment" and settings.attachment_yield)
    )
    must_stretch = subject.earthquake and rule.stretch_length and not has_option
    if (reason or must_stretch) and not at_yield and _attachment_yields(strengths):
        return Judgement(True, comparison, reason="the attachment yields first", clause="yielding")
    if not reason and must_stretch:
        status, reason = _stretch_length(subject)
        _note_threads(subject)
        if status == "incomplete":
            return Judgement(None, comparison, reason="not judged: the stretch length is not known")
    if reason:
        reason += f"; {at_yield}" if at_yield else ""
        return _without_ductility(
            strengths, Judgement(False, comparison, reason=reason), has_option
        )
    if comparison.nominal is None:
        reason = "not judged: no breakout is loaded"
        if subject.lugs and direction == "shear":
            reason += ", and a lug's bearing is not compared with its steel"
        return Judgement(None, comparison, reason=reason)
    reason = "steel governs" + (", counting the back row alone" if back_rows else "")
    return Judgement(True, comparison, reason=reason)


def _without_ductility(strengths: Strengths, judgement: Judgement, has_option: bool) -> Judgement:
    subject = strengths.subject
    rule, settings = subject.edition.ductility, subject.settings
    asked: Status = "non-ductile" if settings.require_ductile else "pass"
    if not (rule.always or subject.earthquake):
        return replace(
            judgement,
            status=asked,
            reason=judgement.reason
            + ("" if settings.require_ductile else "; ductility is not required"),
        )
    # With these options the loads themselves are raised, by the engineer, to what the anchors must
    # take.
    if has_option:
        return replace(
            judgement,
            status=asked,
            reason=f"{judgement.reason}; designed for the {settings.seismic_option} option",
        )
    if rule.penalty:
        penalty = (settings.stud_wall and rule.stud_wall_penalty) or rule.penalty
        return replace(
            judgement,
            status="non-ductile",
            penalty=penalty,
            reason=f"{judgement.reason}; strengths are multiplied by {penalty}",
        )
    return replace(
        judgement, status="fail", reason=f"{judgement.reason}; a seismic_option is needed"
    )


def as_check(subject: Subject, direction: Direction, judgement: Judgement) -> Check:
    comparison = judgement.comparison
    note = judgement.reason + (f" (closest: {comparison.note})" if comparison.note else "")
    clause = subject.edition.clause(judgement.clause or f"ductility.{direction}")
    ok = judgement.status == "pass"
    return Check(
        f"ductility.{direction}",
        clause,
        ok,
        comparison.case,
        comparison.nominal,
        comparison.available,
        working=comparison.working,
        note=note,
    )
