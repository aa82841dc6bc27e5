"""`bimcheck size`: the least sizes for a ductile design, in the order of ACI 349.2R's examples."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from bimcheck import catalog
from bimcheck.assessment.assessor import Assessor
from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.codes.verdict import Verdict
from bimcheck.design.changes import changed
from bimcheck.design.search import least, spread
from bimcheck.loads.cases import Loads
from bimcheck.model import Solid
from bimcheck.model.schematic import SCHEMATIC_DEPTH
from bimcheck.model.shapes import ENDLESS, prism
from bimcheck.specify.embedment import Embedment
from bimcheck.units import INCH

SIDES = ("left", "bottom", "right", "top")
# Lengths and areas come to two decimals in inches, as the examples print them.
_STEPS = {"us": (INCH / 100, INCH**2 / 100), "si": (1.0, 1.0)}
_AMPLE_BEARING = 1e6
_SHALLOWEST, _WIDEST_EDGE = 25.0, 10_000.0


class Sizes(NamedTuple):
    """In mm and mm². None where no size is enough, or where the key does not apply."""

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


def _met(verdict: Verdict, *families: str) -> bool:
    found = [check for check in verdict.checks if check.id.startswith(families)]
    return bool(found) and all(check.ok for check in found)


class Sizer:
    def __init__(
        self,
        embedment: Embedment,
        solids: Sequence[Solid],
        loads: Loads | None,
        criteria: DesignCriteria,
    ) -> None:
        self.embedment, self.solids, self.loads, self.criteria = embedment, solids, loads, criteria
        self.specifier = criteria.specifier()
        self.chosen: dict[str, Any] = {"require_ductile": True}

    def _verdict(self, edges: Sequence[float] | None = (), /, **settings: Any) -> Verdict:
        """`edges` are the four distances; none at all by default, and None for those typed in."""
        trial = changed(self.embedment, self.specifier, {**self.chosen, **settings})
        solids, host = self.solids, trial.modelled.host
        if edges is not None and host:
            points = np.array([shank.point[:2] for shank in trial.modelled.shanks])
            far = np.array(edges or (ENDLESS,) * 4)
            block = shapely.box(*(points.min(axis=0) - far[:2]), *(points.max(axis=0) + far[2:]))
            solids = [prism(host.element, block, -SCHEMATIC_DEPTH, 0.0)]
            trial = replace(trial, modelled=replace(trial.modelled, host=solids[0]))
        return (
            Assessor(solids, [trial], self.criteria.edition, self.specifier)
            .assess(trial, self.loads)
            .verdict
        )

    def _diameter(self, deepest: float) -> float | None:
        anchor = self.embedment.anchors[0]
        if self.loads is None:
            return anchor.diameter
        assumed = anchor.values["diameter"].origin == "assumed"
        like = 20.0 if assumed and self.criteria.units == "si" else anchor.diameter
        ideal = {"hef": deepest, "bearing_area": _AMPLE_BEARING, "thickness": SCHEMATIC_DEPTH}
        return next(
            (
                size
                for size in catalog.stock_diameters(like, anchor.kind == "headed-stud")
                if _met(
                    self._verdict(diameter=size, **ideal),
                    "tension.steel",
                    "shear.steel",
                    "interaction",
                )
            ),
            None,
        )

    def _typed_edges(self) -> list[float]:
        """The distance from the anchors to each side of the member that was typed in."""
        points = np.array([shank.point[:2] for shank in self.embedment.modelled.shanks])
        corners = np.vstack([solid.vertices[:, :2] for solid in self.solids])
        gaps = (*(points.min(0) - corners.min(0)), *(corners.max(0) - points.max(0)))
        return [float(gap) if gap < ENDLESS / 2 else ENDLESS for gap in gaps]

    def _edge(self, side: int, step: float) -> float | None:
        typed = self._typed_edges()

        def holds(distance: float) -> bool:
            alone, among = (
                [distance if index == side else other for index, other in enumerate(others)]
                for others in ([ENDLESS] * 4, typed)
            )
            everything = ("tension.", "shear.", "interaction", "ductility.", "detail.edge")
            return _met(self._verdict(alone), *everything) and (
                alone == among or _met(self._verdict(among), "tension.", "ductility.tension")
            )

        return least(holds, 0.0, spread(10.0, _WIDEST_EDGE, 10), step)

    def sizes(self) -> Sizes:
        length, area = _STEPS[self.criteria.units]
        deepest, anchor = min(self.criteria.edition.hef_max, 25 * INCH), self.embedment.anchors[0]
        if not anchor.headed:
            return Sizes(notes=("Only headed studs and bolts are sized.",))
        if not (diameter := self._diameter(deepest)):
            return Sizes(notes=("No stock diameter carries the loads.",))
        self.chosen["diameter"] = diameter
        thick = {"thickness": SCHEMATIC_DEPTH}

        def cone_holds(key: str, **more: Any) -> Callable[[float], bool]:
            # The edges that were typed in cut the cone; in shear they are a matter of distance.
            return lambda value: (
                _met(
                    self._verdict(**{key: value}, **more),
                    "tension.",
                    "shear.",
                    "interaction",
                    "ductility.",
                )
                and _met(
                    self._verdict(None, **{key: value}, **more), "tension.", "ductility.tension"
                )
            )

        hef = least(
            cone_holds("hef", bearing_area=_AMPLE_BEARING, **thick),
            _SHALLOWEST,
            spread(_SHALLOWEST, deepest, 12),
            length,
        )
        if not hef:
            return Sizes(
                diameter,
                notes=("No depth is ductile with this steel, these edges and this spacing.",),
            )
        self.chosen["hef"] = hef
        bearing = least(cone_holds("bearing_area", **thick), 0.0, [_AMPLE_BEARING], area) or 0.0
        stated = anchor.hef if anchor.values["hef"].origin != "assumed" else 0.0
        self.chosen["hef"] = max(hef, stated)
        sized = changed(self.embedment, self.specifier, self.chosen).anchors[0]
        notes = ["The stock head is too small; add a washer."] * (sized.bearing_area < bearing)
        notes += ["With no loads, the diameter was not sized."] * (self.loads is None)
        self.chosen["bearing_area"] = max(bearing, sized.bearing_area)
        below = sized.tip - sized.hef + self.embedment.settings.cover
        thickness, needed = (
            math.ceil((depth + below) / length - 1e-6) * length for depth in (hef, sized.hef)
        )
        member = self.embedment.values.get("thickness")
        typed = member.value if member and member.origin != "assumed" else 0.0
        notes += ["The member that was typed in is too thin."] * (0 < typed < needed)
        self.chosen["thickness"] = max(typed, needed)
        verdict = self._verdict()
        notes += [finding.message for finding in verdict.findings if finding.status != "pass"]
        edges = {name: self._edge(index, length) for index, name in enumerate(SIDES)}
        return Sizes(
            diameter,
            hef,
            bearing if bearing > 1.5 * area else None,
            edges,
            self.chosen["hef"],
            self.chosen["thickness"],
            thickness,
            tuple(notes),
        )
