"""Loose steel parts for a model, and what was recognised in them. Sizes are in mm."""

from sample_models.builder import polygon
from sample_models.embeds import Design, grid

BOLTS = Design(grid(2, 2, 200), 20, 250, (300, 300, 20), "hex", "8.8")


def steel(b, name, *items, kind="IfcMember", place=None, material="S235JR", **more):
    """Adds a steel element of these solids."""
    return b.element(kind, name, items, place, material, **more)


def plate(b, z=(-12, 0), size=200, name="Plate"):
    """Adds a square plate at the origin."""
    return steel(b, name, b.box((-size / 2, size / 2), (-size / 2, size / 2), z), kind="IfcPlate")


def nut(b, bottom, top, at=(0, 0), width=30):
    """The solid of a hexagonal nut."""
    return b.prism(polygon(width / 3**0.5, 6, at), bottom, top)


def anchors(result):
    """The distinct kinds, diameters and depths of a result's anchors."""
    return {(a["kind"], round(a["diameter"], 2), round(a["hef"], 1)) for a in result["anchors"]}
