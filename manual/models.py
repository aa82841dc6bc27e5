"""One IFC model with a small case for each measuring rule. Sizes are in inches, loads in kips."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bimcheck
from bimcheck.model import Array, Point
from bimcheck.units import INCH
from sample_models.builder import Builder, frame, polygon
from sample_models.cages import add_cage
from sample_models.embeds import Design, embed, grid

# Between the cases, so that none touches another.
_APART = 1000
# An edge this far off is out of every picture.
_FAR = 200
_LOAD_HEADER = "embedment,case,N (kip),Vx (kip),Vy (kip),Mx (kip-in),My (kip-in)"


def _mm(*inches: float) -> Any:
    return tuple(value * INCH for value in inches)


def _rectangle(
    left: float = -_FAR, right: float = _FAR, bottom: float = -_FAR, top: float = _FAR
) -> list[Point]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _studs(across: int = 1, up: int = 1, spacing: float = 6) -> Design:
    """Half-inch studs with an hef of 6, on a flush plate."""
    plate = _mm((across - 1) * spacing + 3, (up - 1) * spacing + 3, 0.5)
    return Design(grid(across, up, spacing * INCH), plate=plate)


def _bolts(points: Sequence[Point], side: float, hef: float = 6, **more: Any) -> Design:
    """Three-quarter-inch bolts through a square plate."""
    return Design(
        points=tuple(_mm(*point) for point in points),
        diameter=0.75 * INCH,
        hef=hef * INCH,
        plate=_mm(side, side, 0.75),
        end="heavy-hex",
        steel="F1554 Gr 36",
        **more,
    )


class Cases:
    """The model and its loads. `begin` starts a case, in a place of its own."""

    def __init__(self) -> None:
        self.builder = Builder()
        self.rows = [_LOAD_HEADER]
        self.origin: Array = frame()

    def begin(self, *outline: Point, **concrete: Any) -> None:
        """Starts a case with its first piece of concrete."""
        self.origin = self.origin @ frame(_mm(_APART, 0, 0))
        self.concrete(outline or _rectangle(), **concrete)

    def concrete(
        self,
        outline: Sequence[Point],
        levels: Point = (-18, 0),
        openings: Sequence[Sequence[Point]] = (),
    ) -> None:
        """Adds a piece of concrete, with openings through it."""
        builder = self.builder
        solid = builder.prism([_mm(*corner) for corner in outline], *_mm(*levels))
        host = builder.element("IfcSlab", "Slab", [solid], self.origin, "Concrete 4000 psi")
        for opening in openings:
            cut = builder.prism([_mm(*corner) for corner in opening], *_mm(levels[0] - 1, 1))
            builder.opening(host, cut, self.origin)

    def embed(
        self, mark: str, design: Design, load: str, at: Point = (0, 0), **settings: Any
    ) -> None:
        """Adds an embedment. `load` is N, Vx, Vy, Mx and My, as in a load table."""
        embed(self.builder, mark, design, self.origin @ frame(_mm(*at, 0)), **settings)
        self.rows.append(f"{mark},U,{load}")


_PULL = "4,0,0,0,0"
_PUSH = "0,2,0,0,0"
_SQUARE = [(-3, -3), (3, -3), (-3, 3), (3, 3)]


def _add_depths(cases: Cases) -> None:
    cases.begin(levels=(-12, 0))
    cases.embed("flush", _studs(2), _PULL)
    cases.begin(levels=(-12, 0))
    cases.embed("grouted", _bolts([(-3, 0), (3, 0)], 10, gap=1.5 * INCH, grout=True), _PULL)
    cases.begin(*_rectangle(right=16), levels=(-10, 0))
    cases.concrete(_rectangle(right=5), levels=(-16, -10))
    cases.embed("thinner", _studs(), _PUSH)
    for mark, joints in (("merged", "auto"), ("jointed", "edge")):
        cases.begin(*_rectangle(right=5))
        cases.concrete(_rectangle(left=5))
        cases.embed(mark, _studs(), _PULL, joints=joints)


def _add_edges(cases: Cases) -> None:
    cases.begin(*_rectangle(right=8, top=7))
    cases.embed("corner", _studs(2, 2), _PULL)
    cases.begin((-_FAR, -_FAR), (112, -_FAR), (-88, _FAR), (-_FAR, _FAR))
    cases.embed("skew", _studs(2, 2), "4,2,1,0,0")
    cases.begin(*polygon(13, 24, start=7.5))
    cases.embed("round", _studs(2, 2), "4,2,0,0,0")
    cases.begin(openings=[_rectangle(4, 8, -2, 2)])
    cases.embed("opening", _studs(), _PULL)
    cases.begin(openings=[_rectangle(4, 5.5, -0.75, 0.75)])
    cases.embed("hole", _studs(), _PULL)


def _add_areas(cases: Cases) -> None:
    cases.begin()
    cases.embed("group", _studs(2, 2), _PULL)
    cases.begin()
    cases.embed("triangle", _bolts([(-4, -3), (4, -3), (4, 3)], 12), _PULL)
    cases.begin(*_rectangle(right=9, bottom=-9, top=9), levels=(-24, 0))
    cases.embed("three-edges", _bolts(_SQUARE, 9, hef=12), _PULL)
    cases.begin(*_rectangle(right=9))
    cases.embed("welded-rows", _studs(2, 2), _PUSH)
    cases.begin(*_rectangle(right=9))
    cases.embed("front-row", _bolts(_SQUARE, 9), _PUSH, shear_row="front")


def _add_neighbours(cases: Cases) -> None:
    cases.begin()
    cases.embed("A", _studs(), _PULL)
    cases.embed("B", _studs(), _PULL, at=(6, 0))
    cases.begin(*_rectangle(right=10))
    cases.embed("C", _studs(), _PUSH)
    cases.embed("D", _studs(), _PUSH, at=(0, 12))


def _add_plate_and_bars(cases: Cases) -> None:
    cases.begin()
    plate = Design(grid(2, 2, 8 * INCH), plate=_mm(12, 12, 0.5), tube=_mm(4, 0.25))
    cases.embed("flexible", plate, "0,0,0,0,30", distribution="flexible")
    cases.begin(*_rectangle(-24, 24, -24, 24), levels=(-24, 0))
    cases.concrete(_rectangle(), levels=(-60, -24))
    add_cage(cases.builder, "Pedestal", cases.origin, is_octagonal=False)
    corners = polygon(15 * math.sqrt(2), 4, start=45)
    cases.embed("caged", _bolts(corners, 34, hef=22), "50,0,0,0,0", reinforcement="model")


def audit_cases(folder: Path) -> bimcheck.Results:
    """Writes the model and its loads into a folder, and audits them."""
    cases = Cases()
    for add in (_add_depths, _add_edges, _add_areas, _add_neighbours, _add_plate_and_bars):
        add(cases)
    loads = folder / "loads.csv"
    loads.write_text("\n".join(cases.rows), encoding="utf-8")
    model = cases.builder.write(folder / "cases.ifc")
    return bimcheck.audit(model, loads=loads, code="aci318-19", units="us", remedies="none")
