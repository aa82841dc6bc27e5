"""Runs every check on one embedment, in the order that the code's rules depend on each other."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bimcheck.codes import ductility, interaction
from bimcheck.codes.check import Check
from bimcheck.codes.detailing import detailing, with_reduced_diameter
from bimcheck.codes.ductility import Judgement
from bimcheck.codes.edition import Direction
from bimcheck.codes.load_path import forces_from, unit_shear
from bimcheck.codes.lugs import lug_detailing
from bimcheck.codes.overload import note_overloaded_anchors
from bimcheck.codes.plates import plate_modes, stud_welding
from bimcheck.codes.scope import check_scope, check_size
from bimcheck.codes.shear import Paths, ShearModes
from bimcheck.codes.steel import note_compression
from bimcheck.codes.strength import Strengths, seismic_factor
from bimcheck.codes.subject import Subject
from bimcheck.codes.tension import tension_modes
from bimcheck.findings import Finding, Status, worst
from bimcheck.loads.cases import SUSTAINED, Loads, N
from bimcheck.loads.forces import Forces
from bimcheck.measure.edges import ShearBreakoutSurface

CHECK_ORDER = (
    *("tension.steel", "tension.breakout", "tension.pullout", "tension.blowout", "tension.bond"),
    *("tension.sustained", "shear.steel", "shear.breakout", "shear.pryout"),
    *("lug.bearing", "lug.between", "lug.breakout", "lug.steel", "lug.weld", "interaction"),
    *("ductility.tension", "ductility.shear", "detail.spacing", "detail.edge", "detail.thickness"),
    *("lug.detail", "plate.bending", "plate.bearing", "plate.welding"),
)


@dataclass(frozen=True, eq=False)
class Verdict:
    status: Status
    checks: tuple[Check, ...]
    ductile: dict[Direction, bool | None]
    findings: tuple[Finding, ...]
    forces: Forces | None = None
    # The shear and tension ratios of each load case.
    ratios: tuple[tuple[float, float], ...] = ()

    @property
    def governing_case(self) -> int:
        """The position in `forces` of the case that gives the governing check."""
        name = self.governing and self.governing.case
        cases = [
            i for i, each in enumerate(self.forces.names if self.forces else ()) if each == name
        ]
        return max(cases, key=lambda case: round(self.ratios[case][0], 9), default=0)

    @cached_property
    def governing(self) -> Check | None:
        rated = [check for check in self.checks if check.ratio is not None]
        return max(rated, key=lambda check: round(check.ratio or 0, 9), default=None)


def _tension(
    subject: Subject, forces: Forces, has_loads: bool, at_yield: str = ""
) -> tuple[Strengths, Judgement]:
    acting = np.abs(forces.tension) if subject.stands_off else forces.tension
    loaded = has_loads and bool((acting > 0).any())
    signed = forces.tension if loaded else np.ones((1, len(subject.anchors)))
    modes = tension_modes(subject, forces if loaded else replace(forces, sustained=None), signed)
    names = forces.names if loaded else ("",)
    strengths = Strengths(subject, "tension", modes, names, loaded)
    if loaded and not (signed > 0).any():
        # Bolts that are only pushed need no ductility in tension.
        return strengths, Judgement(
            None, ductility.Comparison(True), reason="exempt: no load case has tension"
        )
    judgement = ductility.judge(
        strengths, "tension", has_loads, forces.earthquake[:, 0], {}, at_yield
    )
    if judgement.penalty < 1:
        strengths = Strengths(subject, "tension", modes, names, loaded, judgement.penalty)
    return strengths, judgement


def _shear(
    subject: Subject, forces: Forces, has_loads: bool, tension: Strengths, at_yield: str = ""
) -> tuple[Strengths, Judgement]:
    loaded = has_loads and bool(forces.shear.any() or forces.lug_shear.any())
    forces = forces if loaded or not has_loads else unit_shear(subject)
    modes = ShearModes(subject, forces)
    reduction = seismic_factor(subject, "shear", "concrete")

    def rated(back_rows: Paths, penalty: float = 1.0) -> Strengths:
        return Strengths(subject, "shear", modes.modes(back_rows), forces.names, loaded, penalty)

    def judged(strengths: Strengths, back_rows: Paths) -> Judgement:
        return ductility.judge(
            strengths, "shear", has_loads, forces.earthquake[:, 1], back_rows, at_yield
        )

    def passes(strengths: Strengths) -> bool:
        return strengths.hold and interaction.holds(subject, tension, strengths)

    back_rows = modes.overloaded_fronts(reduction)
    strengths = rated(back_rows)
    judgement = judged(strengths, back_rows)
    if judgement.penalty == 1:
        return strengths, judgement
    penalised = rated(modes.overloaded_fronts(reduction * judgement.penalty), judgement.penalty)

    # The steel counted for strength must be the steel counted for ductility: try the back row
    # alone.
    if shortfalls := ductility.back_rows_to_try(strengths):
        for row, cases in shortfalls.items():
            back_rows[row] = back_rows.get(row, False) | cases
        alone = rated(back_rows)
        second = judged(alone, back_rows)
        if second.ductile and alone.hold and (passes(alone) or not passes(penalised)):
            return alone, second
    return penalised, judgement


def _status_of(subject: Subject, check: Check) -> Status:
    if check.ok:
        return "pass"
    # D.8 lets a product's tests lower its limits, so without the product a shortfall proves
    # nothing.
    unknown = any(not anchor.cast_in and anchor.product is None for anchor in subject.alike)
    return "incomplete" if unknown and check.id.startswith("detail.") else "fail"


def _note_neighbours(subject: Subject, checks: list[Check]) -> None:
    for check in checks:
        place = check.place.face if isinstance(check.place, ShearBreakoutSurface) else check.place
        if (
            place
            and place.neighbours
            and check.nominal
            and check.id.endswith(".breakout")
            and "A_s" not in (check.working.values or {})
        ):
            alone = check.nominal * place.area_alone / place.area
            strengths = " to ".join(
                subject.units.show(value, "force") for value in (alone, check.nominal)
            )
            direction = check.id.split(".")[0]
            subject.note(
                "neighbour",
                f"It shares concrete with {', '.join(place.neighbours)}, which lowers its "
                f"nominal breakout in {direction} from {strengths}.",
            )


def check_embedment(subject: Subject, loads: Loads | None) -> Verdict:
    """`loads` are in the frame of the subject's site."""
    check_scope(subject)
    if subject.settings.reduced_diameter and subject.edition.reduced_diameter:
        reduced = with_reduced_diameter(subject)
        real = {a: b for a, b in zip(reduced, subject.anchors, strict=True) if a is not b}
        subject = replace(subject, anchors=reduced, real=real)
    has_loads = loads is not None
    forces = forces_from(subject, loads) if loads else unit_shear(subject)
    tension, in_tension = _tension(subject, forces, has_loads)
    shear, in_shear = _shear(subject, forces, has_loads, tension)
    if "yielding" in (in_tension.clause, in_shear.clause) and (
        objection := ductility.objection_at_yield(subject, tension, shear)
    ):
        tension, in_tension = _tension(subject, forces, has_loads, objection)
        shear, in_shear = _shear(subject, forces, has_loads, tension, objection)
    check_size(subject, [each for each in (tension, shear) if each.loaded or not has_loads])
    if tension.loaded:
        note_compression(subject, forces.tension)
        note_overloaded_anchors(tension, forces)
    plate = Strengths(subject, None, plate_modes(subject, forces), forces.names, has_loads)
    if (
        tension.loaded
        and loads
        and np.isnan(loads.values[:, SUSTAINED, N]).any()
        and any(a.kind == "adhesive" for a in subject.alike)
    ):
        subject.note(
            "no-sustained-load",
            "The adhesive was not checked for creep in load cases that give no sustained part.",
            cure="a column 'N sustained'",
        )

    judgements: dict[Direction, Judgement] = {"tension": in_tension, "shear": in_shear}
    checks = [
        *tension.checks(has_loads),
        *shear.checks(has_loads),
        interaction.interaction(subject, tension, shear),
        *detailing(subject),
        *lug_detailing(subject, forces),
        *plate.checks(has_loads),
        *stud_welding(subject),
    ]
    status = worst(
        "pass" if has_loads else "unloaded",
        *(_status_of(subject, check) for check in checks),
        *(judgement.status for judgement in judgements.values()),
        *(finding.status for finding in subject.findings),
    )
    checks += [ductility.as_check(subject, *item) for item in judgements.items()]
    _note_neighbours(subject, checks)
    ratios = np.broadcast_arrays(
        *(each.by_case if each.loaded else np.zeros(len(forces.names)) for each in (shear, tension))
    )
    return Verdict(
        status,
        tuple(sorted(checks, key=lambda check: CHECK_ORDER.index(check.id))),
        {direction: judgement.ductile for direction, judgement in judgements.items()},
        tuple(subject.findings),
        forces if has_loads else None,
        tuple(zip(*(each.tolist() for each in ratios), strict=True)) if has_loads else (),
    )
