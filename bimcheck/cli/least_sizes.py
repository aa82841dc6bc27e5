"""`bimcheck size`: the least sizes of a ductile design, as text or JSON."""

from collections.abc import Iterator, Sequence

from bimcheck.cli.terminal import say, show_table
from bimcheck.design.sizing import SIDES, Sizer, Sizes
from bimcheck.errors import InputError
from bimcheck.pipeline.planner import Planner
from bimcheck.results.records import Record
from bimcheck.units import UnitSystem


def sized(planners: Sequence[Planner]) -> Iterator[tuple[str, Sizes]]:
    for planner in planners:
        for embedment, loads in zip(planner.federated.embedments, planner.loads, strict=True):
            if embedment.identity.source != "typed":
                cure = (
                    "Describe it in a .embed.toml file; `bimcheck check` gives remedies for models."
                )
                raise InputError(
                    embedment.identity.file, "only typed-in embedments are sized", cure
                )
            sizer = Sizer(embedment, planner.federated.concrete.solids, loads, planner.criteria)
            yield embedment.identity.mark, sizer.sizes()


def sizes_record(mark: str, sizes: Sizes, units: UnitSystem) -> Record:
    def scaled(value: float | None, size: float = units.sizes["length"]) -> float | None:
        return None if value is None else round(value / size, 6)

    return {
        "mark": mark,
        "unit": units.labels["length"],
        **{
            key: scaled(getattr(sizes, key))
            for key in ("diameter", "hef", "thickness", "edges_at", "edges_in")
        },
        "bearing_area": scaled(sizes.bearing_area, units.sizes["area"]),
        "edges": {side: scaled(distance) for side, distance in (sizes.edges or {}).items()},
        "notes": list(sizes.notes),
    }


def show_sizes(mark: str, sizes: Sizes, units: UnitSystem) -> None:
    rows = [
        (name, units.show(value))
        for name, value in (
            ("diameter", sizes.diameter),
            ("hef", sizes.hef),
            ("member thickness", sizes.thickness),
        )
        if value
    ]
    if sizes.hef:
        rows.append(
            (
                "bearing area",
                units.show(sizes.bearing_area, "area") if sizes.bearing_area else "any",
            )
        )
    for side in SIDES if sizes.edges and sizes.edges_at else ():
        distance = (sizes.edges or {})[side]
        rows.append(
            (f"edge distance, {side}", units.show(distance) if distance else "none is enough")
        )
    say(f"{mark}: least sizes for a ductile design", "bold")
    if rows:
        show_table(("Size", "At least"), rows)
    if sizes.edges_at and sizes.edges_in:
        say(
            "Each edge distance is for that edge alone (in tension, with those typed in), with hef "
            f"{units.show(sizes.edges_at)} and thickness {units.show(sizes.edges_in)}; a "
            "thinner member may need more. Confirm the chosen design with `bimcheck check`."
        )
    for note in sizes.notes:
        say(f"Note: {note}", "yellow")
