"""Runs every check on batches of embedments, in the order that the code's rules require."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.codes import ductility, interaction
from bimcheck.codes.batch import Batch, batches_of
from bimcheck.codes.check import Check
from bimcheck.codes.detailing import Detailing, with_reduced_diameter
from bimcheck.codes.ductility import Judgement
from bimcheck.codes.edge_bar_notes import note_edge_bars
from bimcheck.codes.edition import Direction
from bimcheck.codes.leg_notes import note_legs_on_offer, note_uncounted_legs
from bimcheck.codes.load_path import doubt_plastic_analysis, forces_of
from bimcheck.codes.lugs import lug_detailing
from bimcheck.codes.neighbours import note_shared_concrete
from bimcheck.codes.overload import note_overloaded_anchors
from bimcheck.codes.plate_flexure import doubt_rigid_plate
from bimcheck.codes.plates import open_for_want_of_steel, plate_modes, stud_welding
from bimcheck.codes.rating import Rating, rate
from bimcheck.codes.reversals import note_reversals
from bimcheck.codes.scope import check_scope, check_size
from bimcheck.codes.sifting import Aim, failed_trials, ruled_out
from bimcheck.codes.steel import note_compression
from bimcheck.codes.strength import Loading, Strengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.sustained import doubt_missing_sustained_load
from bimcheck.findings import Finding, Outcome, Status, worst
from bimcheck.loads.cases import Loads
from bimcheck.loads.forces import Forces
from bimcheck.model import Array, Mask

# Every check's id, in the order of the reports.
CHECK_ORDER = (
    "tension.steel",
    "tension.breakout",
    "tension.pullout",
    "tension.blowout",
    "tension.bond",
    "tension.sustained",
    "shear.steel",
    "shear.breakout",
    "shear.pryout",
    "lug.bearing",
    "lug.between",
    "lug.breakout",
    "lug.steel",
    "lug.weld",
    "interaction",
    "ductility.tension",
    "ductility.shear",
    "detail.spacing",
    "detail.edge",
    "detail.thickness",
    "lug.detail",
    "plate.bending",
    "plate.bearing",
    "plate.welding",
)

_RANKS = {check_id: rank for rank, check_id in enumerate(CHECK_ORDER)}

# Ratios are rounded to this many decimals to find the greatest, so that noise breaks no tie.
_RATIO_DECIMALS = 9
# Rounding moves a ratio by half a last decimal at most, so ratios further apart cannot tie.
_ROUNDING_REACH = 2 * 10.0**-_RATIO_DECIMALS
# The ids of the checks that the shear on the anchors does not enter begin with these.
_BLIND_TO_SHEAR = ("tension.", "plate.")


@dataclass(frozen=True, eq=False)
class Verdict:
    """All that the checks found for one embedment."""

    # The worst that any check or finding gives.
    status: Status
    checks: tuple[Check, ...]
    # None for a direction that is exempt, or that could not be judged.
    ductile: dict[Direction, bool | None]
    findings: tuple[Finding, ...]
    # The force on each anchor in each load case; None without loads.
    forces: Forces | None = None
    # For each load case in `forces`, its greatest ratio in shear and then in tension.
    ratios: tuple[tuple[float, float], ...] = ()
    # The length beyond the breakout that the governing anchor reinforcement needs; 0 with none.
    development_length: float = 0.0
    # For each load case, the greatest ratio of any check. Only the aim "each case" gives it.
    greatest_by_case: tuple[float, ...] = ()
    # Where the concrete and the steel interact apart: for each load case, the concrete's ratios in
    # shear and in tension, and then the steel's. Otherwise empty.
    ratios_by_rule: Sequence[Sequence[float]] = ()

    @cached_property
    def governing(self) -> Check | None:
        """The check with the greatest ratio; None if no check has one."""
        rated = [(check.ratio, check) for check in self.checks if check.ratio is not None]
        if not rated:
            return None
        least = max([ratio for ratio, _ in rated]) - _ROUNDING_REACH
        near = [check for ratio, check in rated if not ratio < least]
        if len(near) == 1:
            return near[0]
        return max(near, key=lambda check: round(check.ratio or 0, _RATIO_DECIMALS))

    @property
    def outcome(self) -> Outcome:
        """The status with the governing ratio."""
        return Outcome(self.status, self.governing.ratio if self.governing else None, self._cause)

    @property
    def _cause(self) -> str:
        """What gives the status, unless a ratio shows that."""
        if self.status == "pass" or (self.governing and not self.governing.ok):
            return ""
        for finding in self.findings:
            if finding.status == self.status:
                return finding.message
        brittle = [
            direction for direction, is_ductile in self.ductile.items() if is_ductile is False
        ]
        return f"It would not be ductile in {' and '.join(brittle)}." if brittle else ""

    @cached_property
    def governing_case(self) -> int:
        """The position in `forces` of the governing check's load case; 0 if there is none.

        Where shear has no bearing on that check, the cases that differ from its own only in shear
        govern equally. Of those, the one with the greatest ratio in shear is taken.
        """
        check = self.governing
        if check is None or check.case_position is None or self.forces is None:
            return 0
        names = self.forces.names
        if not check.id.startswith(_BLIND_TO_SHEAR) or names.count(names[check.case_position]) == 1:
            return check.case_position
        ratios = np.round(self.ratios, _RATIO_DECIMALS)
        equals = self.forces.alike_but_for_shear(check.case_position)
        equals &= ratios[:, 1] == ratios[check.case_position, 1]
        return int(np.where(equals, ratios[:, 0], -np.inf).argmax())


# Stands for the verdict on a trial that is sure to miss its aim.
RULED_OUT = Verdict(status="fail", checks=(), ductile={}, findings=())


class Loaded(NamedTuple):
    """A subject as the checks count it, with its loads in the frame of its site, and its forces."""

    subject: Subject
    loads: Loads | None
    # With no loads, those of a unit shear in every direction.
    forces: Forces


def with_forces(subjects: Sequence[Subject], loads: Sequence[Loads | None]) -> list[Loaded]:
    """Checks each subject's scope and shares out its loads, which its neighbours need too."""
    check_scope(subjects)
    counted = [with_reduced_diameter(subject) for subject in subjects]
    return list(map(Loaded, counted, loads, forces_of(counted, loads)))


def check_embedments(embedments: Sequence[Loaded], aims: Sequence[Aim] = ()) -> list[Verdict]:
    """Checks some embedments of one edition, in batches.

    One without loads gets its strengths under equal tension on all the anchors, and in the weakest
    direction of shear. One with a narrower aim than its verdict may get `RULED_OUT`.
    """
    aims = aims or ["verdict"] * len(embedments)
    verdicts = [RULED_OUT] * len(embedments)
    for positions, batch in batches_of(
        [each.subject for each in embedments],
        [each.forces for each in embedments],
        [each.loads is not None for each in embedments],
    ):
        # A formula is worked for all rows, even those that it does not apply to.
        with np.errstate(all="ignore"):
            found = _check_unless_ruled_out(
                batch, [embedments[at] for at in positions], [aims[at] for at in positions]
            )
        for owner, verdict in found.items():
            verdicts[positions[owner]] = verdict
    return verdicts


def _check_unless_ruled_out(
    batch: Batch, embedments: Sequence[Loaded], aims: Sequence[Aim]
) -> dict[int, Verdict]:
    """By position in the batch, the verdicts on the embedments that may reach their aims."""
    owners = np.flatnonzero(~ruled_out(batch, aims)).tolist()
    rest = batch.subset(owners) if 0 < len(owners) < batch.count else batch
    left = [embedments[at] for at in owners]
    found = _check_batch(rest, left, [aims[at] for at in owners]) if owners else {}
    # Their tables refer back to them, and a cycle would have to wait for the collector.
    for each in (batch, rest):
        each.forget()
    return {owners[at]: verdict for at, verdict in found.items()}


def _check_batch(
    batch: Batch, embedments: Sequence[Loaded], aims: Sequence[Aim]
) -> dict[int, Verdict]:
    """By position, the verdicts on all but the trials that their final strengths fail."""
    tension, shear = rate(batch)
    has_failed = failed_trials(tension.strengths, shear.strengths, aims)
    if has_failed.all():
        return {}
    tension, shear = (
        Rating(strengths.reporting(~has_failed), judgements)
        for strengths, judgements in (tension, shear)
    )
    plates = _plate_strengths(batch, ~has_failed)
    verdicts = _verdicts(tension, shear, plates, embedments)
    if "each case" not in aims:
        return verdicts
    ratios = _greatest_by_case(tension.strengths, shear.strengths, plates).T.tolist()
    return {
        owner: replace(each, greatest_by_case=tuple(ratios[owner][: len(each.ratios)]))
        for owner, each in verdicts.items()
    }


def _verdicts(
    in_tension: Rating, in_shear: Rating, plates: Strengths | None, embedments: Sequence[Loaded]
) -> dict[int, Verdict]:
    """By position, the verdicts on the embedments that the strengths report."""
    # Each direction has its `Strengths`, and for each embedment a `Judgement` of its ductility.
    (tension, ductile_in_tension), (shear, ductile_in_shear) = in_tension, in_shear
    batch = tension.batch
    has_loads = batch.rules.has_loads
    owners = np.flatnonzero(tension.is_reported).tolist()
    combined = interaction.as_checks(tension, shear)
    # A direction that the loads leave unloaded has no say in lifting the limits on size.
    check_size(batch, [each for each in (tension, shear) if each.loaded or not has_loads])
    if tension.loaded:
        for owner in owners:
            note_compression(embedments[owner].subject, embedments[owner].forces.tension)
        note_overloaded_anchors(tension, shear, ductile_in_tension)
    doubt_plastic_analysis(tension)
    plate_checks = plates.checks() if plates else [[]] * batch.count

    tension_checks = tension.checks()
    shear_checks = shear.checks()
    detailing = Detailing()
    checks: list[list[Check]] = [[] for _ in embedments]
    for owner in owners:
        checks[owner] = [
            *tension_checks[owner],
            *shear_checks[owner],
            combined[owner],
            *plate_checks[owner],
            *_other_checks(embedments[owner], detailing, tension.loaded),
        ]
    note_shared_concrete(tension)
    note_shared_concrete(shear)
    note_legs_on_offer(batch, {owner: checks[owner] for owner in owners})
    note_edge_bars(shear, lambda at: not combined[at].ok or ductile_in_shear[at].status != "pass")

    development_lengths = np.maximum(_development_lengths(tension), _development_lengths(shear))
    ratios = _ratios_by_case(batch, tension, shear)
    by_rule = interaction.ratios_by_rule(tension, shear).tolist()
    for owner in owners:
        if has_loads:
            doubt_rigid_plate(batch.subjects[owner], embedments[owner].forces)
        note_uncounted_legs(batch.subjects[owner])
        note_reversals(batch.subjects[owner], tension_checks[owner])
        note_reversals(batch.subjects[owner], shear_checks[owner])
    undecided = open_for_want_of_steel(batch, checks)
    return {
        owner: _verdict(
            embedments[owner],
            checks[owner],
            undecided[owner],
            {"tension": ductile_in_tension[owner], "shear": ductile_in_shear[owner]},
            ratios[owner],
            by_rule[owner],
            development_lengths.item(owner),
        )
        for owner in owners
    }


def _plate_strengths(batch: Batch, among: Mask) -> Strengths | None:
    """The strengths of the plates of the embedments that are flagged; None if none is loaded."""
    if not (modes := plate_modes(batch, among)):
        return None
    loading = Loading(direction=None, case_names=batch.forces.names, loaded=batch.rules.has_loads)
    return Strengths(batch, loading, modes)


def _greatest_by_case(tension: Strengths, shear: Strengths, plates: Strengths | None) -> Array:
    """By load case and embedment, the greatest ratio of any check."""
    greatest = interaction.ratios_by_case(tension, shear)
    for each in (tension, shear, plates):
        if each and each.loaded:
            np.maximum.at(greatest.T, each.owner, each.ratios.T)
    return greatest


def _other_checks(embedment: Loaded, detailing: Detailing, has_tension: bool) -> list[Check]:
    """The checks of sizes and places, which have no ratio."""
    subject, loads, forces = embedment
    if has_tension and loads is not None:
        doubt_missing_sustained_load(subject, loads)
    return [*detailing.checks(subject), *lug_detailing(subject, forces), *stud_welding(subject)]


def _verdict(
    embedment: Loaded,
    checks: list[Check],
    undecided: set[str],
    judgements: dict[Direction, Judgement],
    ratios: list[tuple[float, float]],
    ratios_by_rule: list[list[float]],
    development_length: float,
) -> Verdict:
    subject, loads, forces = embedment
    unmet = [check for check in checks if not check.ok and check.id not in undecided]
    # Ductility gives a status of its own, so its checks join the others only after this.
    status = worst(
        "pass", *_statuses(subject, unmet), *[each.status for each in judgements.values()]
    )
    checks += [ductility.as_check(subject, *each) for each in judgements.items()]
    checks.sort(key=lambda check: _RANKS[check.id])
    return Verdict(
        status=worst(status, "unloaded") if loads is None else status,
        checks=tuple(checks),
        ductile={direction: each.ductile for direction, each in judgements.items()},
        findings=tuple(subject.findings),
        forces=None if loads is None else forces,
        ratios=tuple(ratios[: len(forces.names)]),
        development_length=development_length,
        ratios_by_rule=tuple(ratios_by_rule[: len(forces.names)]),
    )


def _development_lengths(strengths: Strengths) -> Array:
    """For each embedment, the most that the bars of a governing mode need beyond the breakout."""
    lengths = np.zeros(strengths.batch.count)
    for table, rows, _, _ in strengths.governing:
        if table.material == "reinforcement":
            np.maximum.at(lengths, table.owner[rows], table.development_length[rows])
    return lengths


def _statuses(subject: Subject, unmet: Sequence[Check]) -> Iterator[Status]:
    """The statuses that the subject's findings give, and the checks that are not met."""
    for finding in subject.findings:
        yield finding.status
    for check in unmet:
        # A product's tests may lower the limits of D.8, so without one a shortfall proves nothing.
        is_unproven = check.id.startswith("detail.") and any(
            not anchor.cast_in and anchor.product is None for anchor in subject.alike
        )
        yield "incomplete" if is_unproven else "fail"


def _ratios_by_case(
    batch: Batch, tension: Strengths, shear: Strengths
) -> list[list[tuple[float, float]]]:
    """For each embedment and load case, the greatest ratio in shear and then in tension."""
    if not batch.rules.has_loads:
        return [[]] * batch.count
    unloaded = np.zeros((batch.forces.case_count, batch.count))
    in_shear, in_tension = (
        (each.ratio_by_case if each.loaded else unloaded).T.tolist() for each in (shear, tension)
    )
    return [list(zip(*pair, strict=True)) for pair in zip(in_shear, in_tension, strict=True)]
