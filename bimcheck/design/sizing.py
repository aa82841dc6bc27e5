"""`bimcheck size`: the least sizes for a ductile design, in the order of ACI 349.2R's examples."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import shapely

from bimcheck import catalog
from bimcheck.assessment.assessor import Assessor, Enquiry, Trial
from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.codes.verdict import Verdict
from bimcheck.design.probes import Probe, Search, run, settled_verdict_of, together, verdict_of
from bimcheck.design.search import (
    STEP_TOLERANCE,
    Steps,
    first_passing,
    geometric_series,
    least_passing,
)
from bimcheck.loads.cases import Loads
from bimcheck.model import Array, Solid, Value
from bimcheck.model.schematic import SCHEMATIC_DEPTH
from bimcheck.model.shapes import ENDLESS, prism
from bimcheck.specify.changes import changed
from bimcheck.specify.embedment import Anchor, Embedment
from bimcheck.units import INCH

SIDES = ("left", "bottom", "right", "top")
_NO_EDGES = (ENDLESS,) * len(SIDES)
# Lengths and areas come to two decimals in inches, as the examples print them.
_STEPS = {"us": Steps(length=INCH / 100, area=INCH**2 / 100), "si": Steps(length=1.0, area=1.0)}
# In mm². A head this large never governs, so other sizes can be found before the head's.
_AMPLE_BEARING_AREA = 1e6
# In steps. A bearing area of a single step means that any head will do.
_NEGLIGIBLE_BEARING_STEPS = 1.5
# The ranges searched, in mm, and the number of probes in each. 25 in is the deepest anchor of the
# editions that set a limit.
_SHALLOWEST_HEF = 25.0
_DEEPEST_HEF = 25 * INCH
_HEF_PROBES = 12
_EDGE_RANGE = (10.0, 10_000.0)
_EDGE_PROBES = 10
# In mm. It selects the metric sizes where no diameter is stated.
_ANY_METRIC_DIAMETER = 20.0

# Families of checks, by how their ids begin.
_STEEL_CHECKS = ("tension.steel", "shear.steel", "interaction")
_TENSION_CHECKS = ("tension.", "ductility.tension")
_STRENGTH_CHECKS = ("tension.", "shear.", "interaction", "ductility.")
_EDGE_CHECKS = (*_STRENGTH_CHECKS, "detail.edge")


class Sizes(NamedTuple):
    """The least sizes, in mm and mm². None where no size is enough, or where any will do."""

    diameter: float | None = None
    hef: float | None = None
    bearing_area: float | None = None
    # By side: in shear with no other edge near, in tension with those that were typed in.
    edges: dict[str, float | None] | None = None
    # The depth and the member thickness with which the edge distances were found.
    edges_at: float | None = None
    edges_in: float | None = None
    thickness: float | None = None
    notes: tuple[str, ...] = ()


def _meets(verdict: Verdict, families: tuple[str, ...]) -> bool:
    """Whether there are checks of these families, and all of them are met."""
    checks = [check for check in verdict.checks if check.id.startswith(families)]
    return bool(checks) and all(check.ok for check in checks)


def _unless_assumed(value: Value | None) -> float:
    """A length that the user typed in; 0 if it is missing or was only assumed."""
    if value is None or value.origin == "assumed":
        return 0.0
    length: float = value.value
    return length


def _plan_points(embedment: Embedment) -> Array:
    return np.array([shank.point[:2] for shank in embedment.modelled.shanks])


def _with_edge(edges: Sequence[float], side: int, distance: float) -> list[float]:
    """Four edge distances, with that to one side replaced."""
    return [*edges[:side], distance, *edges[side + 1 :]]


class Sizer:
    """Sizes one typed-in embedment: its diameter, then its depth, head, member and edges."""

    def __init__(
        self,
        embedment: Embedment,
        solids: Sequence[Solid],
        loads: Loads | None,
        criteria: DesignCriteria,
    ) -> None:
        self._embedment = embedment
        self._solids = solids
        self._loads = loads
        self._criteria = criteria
        self._specifier = criteria.specifier()
        self._steps = _STEPS[criteria.units]
        self._deepest = min(criteria.edition.hef_max, _DEEPEST_HEF)
        # The settings that are fixed so far. Every trial has them.
        self._chosen: dict[str, Any] = {"require_ductile": True}
        self._probes: dict[tuple[object, ...], Probe] = {}

    def sizes(self) -> Sizes:
        """Finds each size in turn. Where one cannot be found, a note says why."""
        anchor = self._embedment.anchors[0]
        if not anchor.headed:
            return Sizes(notes=("Only headed studs and bolts are sized.",))
        diameter = run(self._least_diameter())
        if not diameter:
            return Sizes(notes=("No stock diameter carries the loads.",))
        self._chosen["diameter"] = diameter

        hef = run(self._least_hef())
        if not hef:
            note = "No depth is ductile with this steel, these edges and this spacing."
            return Sizes(diameter=diameter, notes=(note,))
        self._chosen["hef"] = hef
        bearing_area = run(self._least_bearing_area())

        # The edges are found for what would be built: what was typed in, where that is enough.
        self._chosen["hef"] = max(hef, _unless_assumed(anchor.values["hef"]))
        built = self._trial({}).anchors[0]
        needed_thickness = self._thickness_for(built, built.hef)
        typed_thickness = _unless_assumed(self._embedment.values.get("thickness"))
        self._chosen["bearing_area"] = max(bearing_area, built.bearing_area)
        self._chosen["thickness"] = max(typed_thickness, needed_thickness)

        notes = self._notes(
            head_is_small=built.bearing_area < bearing_area,
            member_is_thin=0 < typed_thickness < needed_thickness,
        )
        edges = run(together(map(self._least_edge_distance, range(len(SIDES)))))
        head_matters = bearing_area > _NEGLIGIBLE_BEARING_STEPS * self._steps.area
        return Sizes(
            diameter=diameter,
            hef=hef,
            bearing_area=bearing_area if head_matters else None,
            edges=dict(zip(SIDES, edges, strict=True)),
            edges_at=self._chosen["hef"],
            edges_in=self._chosen["thickness"],
            thickness=self._thickness_for(built, hef),
            notes=notes,
        )

    def _trial(self, settings: Mapping[str, Any]) -> Embedment:
        return changed(self._embedment, self._specifier, {**self._chosen, **settings})

    def _check(
        self, edges: Sequence[float] | None, /, tries_doubts: bool = False, **settings: Any
    ) -> Search[Verdict]:
        """The verdict on a trial. No doubt changes a check, so they are tried only on request.

        It stands in a block with these edge distances, in the order of `SIDES`; without any, in
        the member that was typed in.
        """
        settings = {**self._chosen, **settings}
        key = (edges and tuple(edges), *settings.items())
        probe = self._probes.setdefault(key, Probe(partial(self._enquiry, edges, settings)))
        return settled_verdict_of(probe) if tries_doubts else verdict_of(probe)

    def _enquiry(self, edges: Sequence[float] | None, settings: Mapping[str, Any]) -> Enquiry:
        trial, solids = self._placed(self._trial(settings), edges)
        assessor = Assessor(solids, [trial], self._criteria.edition, self._specifier)
        return Enquiry(assessor, Trial(trial, self._loads))

    def _placed(
        self, trial: Embedment, edges: Sequence[float] | None
    ) -> tuple[Embedment, Sequence[Solid]]:
        """A trial and its concrete, which is a block if edge distances are given."""
        host = trial.modelled.host
        if edges is None or not host:
            return trial, self._solids
        points = _plan_points(trial)
        low = points.min(axis=0) - np.array(edges[:2])
        high = points.max(axis=0) + np.array(edges[2:])
        block = prism(host.element, shapely.box(*low, *high), -SCHEMATIC_DEPTH, 0.0)
        return replace(trial, modelled=replace(trial.modelled, host=block)), [block]

    def _concrete_holds(self, **settings: Any) -> Search[bool]:
        """Whether a trial is strong and ductile in a thick member.

        The edges that were typed in cut the tension cone. In shear they are left out, since the
        least edge distances are found later.
        """
        settings["thickness"] = SCHEMATIC_DEPTH
        if not _meets((yield from self._check(_NO_EDGES, **settings)), _STRENGTH_CHECKS):
            return False
        return _meets((yield from self._check(None, **settings)), _TENSION_CHECKS)

    def _least_diameter(self) -> Search[float | None]:
        """The least stock size whose steel carries the loads; without loads, the present one."""
        anchor = self._embedment.anchors[0]
        if self._loads is None:
            return anchor.diameter
        like = anchor.diameter
        if anchor.values["diameter"].origin == "assumed" and self._criteria.units == "si":
            like = _ANY_METRIC_DIAMETER

        def passes(diameter: float) -> Search[bool]:
            verdict = yield from self._check(
                _NO_EDGES,
                diameter=diameter,
                hef=self._deepest,
                bearing_area=_AMPLE_BEARING_AREA,
                thickness=SCHEMATIC_DEPTH,
            )
            return _meets(verdict, _STEEL_CHECKS)

        diameters = list(catalog.stock_diameters(like, anchor.kind == "headed-stud"))
        position = yield from first_passing(passes, diameters)
        if position is None:
            return None
        return diameters[position]

    def _least_hef(self) -> Search[float | None]:
        def passes(hef: float) -> Search[bool]:
            return self._concrete_holds(hef=hef, bearing_area=_AMPLE_BEARING_AREA)

        probes = geometric_series(_SHALLOWEST_HEF, self._deepest, _HEF_PROBES)
        return least_passing(passes, _SHALLOWEST_HEF, probes, self._steps.length)

    def _least_bearing_area(self) -> Search[float]:
        def passes(area: float) -> Search[bool]:
            return self._concrete_holds(bearing_area=area)

        area = yield from least_passing(passes, 0.0, [_AMPLE_BEARING_AREA], self._steps.area)
        return area or 0.0

    def _thickness_for(self, anchor: Anchor, hef: float) -> float:
        """The thickness, rounded up, that holds an anchor at a depth with its head and cover."""
        below_hef = anchor.tip - anchor.hef + self._embedment.settings.cover
        step = self._steps.length
        return math.ceil((hef + below_hef) / step - STEP_TOLERANCE) * step

    def _notes(self, head_is_small: bool, member_is_thin: bool) -> tuple[str, ...]:
        """What the user should know about the design that was chosen."""
        notes = []
        if head_is_small:
            notes.append("The stock head is too small; add a washer.")
        if self._loads is None:
            notes.append("With no loads, the diameter was not sized.")
        if member_is_thin:
            notes.append("The member that was typed in is too thin.")
        return (*notes, *self._open_findings())

    def _open_findings(self) -> list[str]:
        """In words, the findings that would keep the chosen design from passing."""
        findings = run(self._check(_NO_EDGES, tries_doubts=True)).findings
        messages = [finding.message for finding in findings if finding.status != "pass"]
        # A doubt may matter only near the typed edges, as the room for anchor reinforcement does.
        said = {finding.code for finding in findings if finding.status != "pass"}
        for finding in run(self._check(None, tries_doubts=True)).findings:
            if finding.status == "incomplete" and finding.code not in said:
                messages.append(finding.message)
        return messages

    def _typed_edges(self) -> list[float]:
        """The distance from the anchors to each side of the member that was typed in."""
        points = _plan_points(self._embedment)
        corners = np.vstack([solid.vertices[:, :2] for solid in self._solids])
        gaps = (*(points.min(0) - corners.min(0)), *(corners.max(0) - points.max(0)))
        return [float(gap) if gap < ENDLESS / 2 else ENDLESS for gap in gaps]

    def _least_edge_distance(self, side: int) -> Search[float | None]:
        """The least distance to one side, which is given by its position in `SIDES`."""
        typed = self._typed_edges()

        def passes(distance: float) -> Search[bool]:
            alone = _with_edge(_NO_EDGES, side, distance)
            if not _meets((yield from self._check(alone)), _EDGE_CHECKS):
                return False
            among_typed = _with_edge(typed, side, distance)
            if among_typed == alone:
                return True
            return _meets((yield from self._check(among_typed)), _TENSION_CHECKS)

        probes = geometric_series(*_EDGE_RANGE, _EDGE_PROBES)
        return least_passing(passes, 0.0, probes, self._steps.length)
