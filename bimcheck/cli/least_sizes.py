"""What `bimcheck size` prints: the least sizes of a ductile design, as text or JSON."""

import logging
from collections.abc import Iterator, Sequence
from typing import TypedDict

from bimcheck.cli.terminal import say, show_table
from bimcheck.design.sizing import SIDES, Sizer, Sizes
from bimcheck.errors import InputError
from bimcheck.pipeline.planner import Planner
from bimcheck.pipeline.progress import timed
from bimcheck.units import UnitSystem

logger = logging.getLogger(__name__)

# Enough to keep any real size, and to drop the noise of converting units.
_JSON_DECIMALS = 6


class SizesRecord(TypedDict):
    """One embedment of `size --json`, in `unit`. None where no size is enough, or none applies."""

    mark: str
    unit: str
    diameter: float | None
    hef: float | None
    thickness: float | None
    # The depth and the member thickness with which the edge distances were found.
    edges_at: float | None
    edges_in: float | None
    bearing_area: float | None
    edges: dict[str, float | None]
    notes: list[str]


def least_sizes(planners: Sequence[Planner]) -> Iterator[tuple[str, Sizes]]:
    """The mark and least sizes of each embedment. Raises InputError at one not typed in."""
    for planner in planners:
        for embedment, loads in zip(planner.federated.embedments, planner.loads, strict=True):
            identity = embedment.identity
            if identity.source != "typed":
                raise InputError(
                    identity.file,
                    "only typed-in embedments are sized",
                    "Describe it in a .embed.toml file; `bimcheck check` gives remedies for "
                    "models.",
                )
            with timed(logger, f"Sizing {identity.mark!r}"):
                solids = planner.federated.concrete.solids
                sizes = Sizer(embedment, solids, loads, planner.criteria).sizes()
            yield identity.mark, sizes


def sizes_record(mark: str, sizes: Sizes, units: UnitSystem) -> SizesRecord:
    """An embedment's least sizes in the units of the report, for JSON."""
    length = units.sizes["length"]
    edges = sizes.edges or {}
    return {
        "mark": mark,
        "unit": units.labels["length"],
        "diameter": _in_unit(sizes.diameter, length),
        "hef": _in_unit(sizes.hef, length),
        "thickness": _in_unit(sizes.thickness, length),
        "edges_at": _in_unit(sizes.edges_at, length),
        "edges_in": _in_unit(sizes.edges_in, length),
        "bearing_area": _in_unit(sizes.bearing_area, units.sizes["area"]),
        "edges": {side: _in_unit(distance, length) for side, distance in edges.items()},
        "notes": list(sizes.notes),
    }


def _in_unit(value: float | None, unit_size: float) -> float | None:
    if value is None:
        return None
    return round(value / unit_size, _JSON_DECIMALS)


def show_sizes(mark: str, sizes: Sizes, units: UnitSystem) -> None:
    """Prints an embedment's least sizes as a table, with what they rest on."""
    say(f"{mark}: minimum sizes for a ductile design", "bold")
    if rows := list(_size_rows(sizes, units)):
        show_table(("Size", "Minimum"), rows)
    if sizes.edges_at and sizes.edges_in:
        say(
            "Each edge distance is for that edge alone (in tension, with those typed in), with hef "
            f"{units.show(sizes.edges_at)} and thickness {units.show(sizes.edges_in)}; a "
            "thinner member may need more. Confirm the chosen design with `bimcheck check`."
        )
    for note in sizes.notes:
        say(f"Note: {note}", "yellow")


def _size_rows(sizes: Sizes, units: UnitSystem) -> Iterator[tuple[str, str]]:
    lengths = {"diameter": sizes.diameter, "hef": sizes.hef, "member thickness": sizes.thickness}
    for name, length in lengths.items():
        if length:
            yield name, units.show(length)
    if sizes.hef:
        area = sizes.bearing_area
        yield "bearing area", units.show(area, "area") if area else "any"
    if sizes.edges and sizes.edges_at:
        for side in SIDES:
            distance = sizes.edges[side]
            yield f"edge distance, {side}", units.show(distance) if distance else "none is enough"
