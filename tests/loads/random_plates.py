"""Seeded plates of many shapes, and a survey of how well their meshes have converged.

Run it with `python -m tests.loads.random_plates`.
"""

import math
import random

import numpy as np
import shapely

from bimcheck.detect.attachment import stated_footprint
from bimcheck.loads.flexible import FlexiblePlate, Springs
from bimcheck.loads.plate_elements import Section
from bimcheck.loads.plate_mesh import Geometry

# Rows of N, Σ F x and Σ F y: uplift, each moment, and both moments with uplift or compression.
ACTIONS = np.array([[1e4, 0, 0], [0, 1e6, 0], [0, 0, 1e6], [1e4, 1e6, 5e5], [-1e4, 2e6, 1e6]])
OUTLINES = ("rectangle", "chamfered", "round")
ATTACHMENTS = ("solid", "tube", "I", "blade", "pipe", "turned tube", "turned I")


def _outline_and_anchors(kind, width, height, margin, rng):
    if kind == "round":
        count = rng.choice((4, 6, 8))
        angles = 0.4 + np.arange(count) * math.tau / count
        anchors = (width / 2 - margin) * np.column_stack([np.cos(angles), np.sin(angles)])
        return shapely.Point(0, 0).buffer(width / 2, 8), anchors
    columns = np.linspace(-1, 1, rng.choice((2, 2, 3))) * (width / 2 - margin)
    anchors = np.array([(x, y * (height / 2 - margin)) for x in columns for y in (-1, 1)])
    plate = shapely.box(-width / 2, -height / 2, width / 2, height / 2)
    if kind == "chamfered":
        plate = plate.buffer(-20).buffer(20, join_style="bevel")
    return plate, anchors


def _attachment(kind, x, y, centre):
    if kind == "pipe":
        disc = shapely.Point(centre).buffer(min(x, y) / 2, 8)
        return disc - disc.buffer(-5)
    if kind == "blade":
        return stated_footprint((x, 10), centre, 0)
    walls = {"solid": (), "tube": (6,), "I": (10, 6)}[kind.removeprefix("turned ")]
    if kind.startswith("turned"):
        return stated_footprint((0.8 * x, 0.8 * y, *walls), centre, 0.6)
    return stated_footprint((x, y, *walls), centre, 0)


def random_plate(seed):
    """The geometry, section and springs of a plate. Every 21 seeds cover all the shapes."""
    rng = random.Random(seed)
    outline = OUTLINES[seed % len(OUTLINES)]
    width = rng.uniform(200, 600)
    height = width if outline == "round" else rng.uniform(200, 500)
    margin = rng.uniform(30, 60)
    plate, anchors = _outline_and_anchors(outline, width, height, margin, rng)
    sizes = [(size - 2 * margin) * rng.uniform(0.25, 0.7) for size in (width, height)]
    centre = rng.choice(((0, 0), (rng.uniform(-20, 20), rng.uniform(-20, 20))))
    footprint = _attachment(ATTACHMENTS[seed % len(ATTACHMENTS)], *sizes, centre)
    thickness = rng.choice((8, 10, 12, 16, 20, 25, 40))
    diameters = np.full(len(anchors), rng.choice((12, 16, 20, 24)))
    springs = Springs(2e5 * 0.6 * diameters**2 / (8 * diameters + thickness), rng.uniform(150, 450))
    geometry = Geometry(plate, plate, footprint, anchors, 1.5 * diameters)
    return geometry, Section(thickness, 2e5, 0.3), springs


def change_on_halving(seed):
    """The greatest change of any anchor's force, as a share of the greatest force in its case."""
    coarse, fine = (
        FlexiblePlate(*random_plate(seed), refinement).reactions(ACTIONS).tension
        for refinement in (1, 2)
    )
    return (np.abs(coarse - fine).max(axis=1) / fine.max(axis=1)).max()


if __name__ == "__main__":
    changes = 100 * np.array([change_on_halving(seed) for seed in range(126)])
    print(f"{len(changes)} plates: median {np.median(changes):.1f} %, most {changes.max():.1f} %")
