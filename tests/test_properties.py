"""Restating a model changes no result, and the anchors' forces balance the loads."""

import itertools
import math
import random

import numpy as np
import pytest
import shapely

from bimcheck.loads.cases import Loads
from bimcheck.loads.elastic import on_plate
from bimcheck.loads.forces import distribute, resultants
from bimcheck.model.shapes import rectangle
from sample_models.builder import Builder, frame, polygon
from sample_models.embeds import STYLES, embed
from tests.helpers import at, audit_models, by_mark, design, mm, only, same_figures, slab

GLOBAL_HEADER = "embedment,case,Fx (kip),Fy (kip),Fz (kip),Mx (kip-in),My (kip-in),Mz (kip-in)\n"


def scene(seed, world=None, schema="IFC4", unit="mm", style="mapped", reverse=False):
    """Three plates among skew edges, an opening and each other, loaded in global axes."""
    rng, b = random.Random(seed), Builder(schema, unit, world)
    world = np.eye(4) if world is None else world
    outline = [
        mm(x + rng.uniform(-3, 3), y + rng.uniform(-3, 3))
        for x, y in ((-20, -22), (75, -20), (70, 50), (-22, 45))
    ]
    host = b.element(
        "IfcSlab",
        "Slab",
        [b.prism(outline, *mm(-rng.uniform(12, 20), 0))],
        material="Concrete C30/37",
    )
    b.opening(host, b.prism(polygon(150, 5, mm(52, 28), rng.uniform(0, 70)), -900, 100))
    plates = [
        ("A", design(2, 2, hef=rng.uniform(5, 9)), at(0, 0, turn=rng.uniform(-40, 40))),
        (
            "B",
            design(3, 2, 5, 0.75, 8, end="hex", steel="F1554 Gr 55"),
            at(22, 3, turn=rng.uniform(-40, 40)),
        ),
        ("C", design(hef=7), at(38, 25)),
    ]
    rows = []
    for mark, _, _ in plates:
        for case in range(3):
            force = [rng.uniform(-4, 4), rng.uniform(-4, 4), rng.uniform(-2, 8)]
            moment = [rng.uniform(-25, 25) * (mark != "C") for _ in range(3)]
            turned = [*world[:3, :3] @ force, *world[:3, :3] @ moment * np.linalg.det(world)]
            rows.append(",".join([mark, str(case), *(f"{value:.12f}" for value in turned)]))
    for mark, embedment, place in plates[:: -1 if reverse else 1]:
        embed(b, mark, embedment, place, style)
    defaults = {"steel": "A108"} if style == "sds2" else {}
    overrides = [{"match": {"mark": "B"}, "steel": "F1554 Gr 55"}]
    return by_mark(
        audit_models(
            b,
            table=GLOBAL_HEADER + "\n".join(rows),
            project={"defaults": defaults, "override": overrides},
        )
    )


def random_frame(seed):
    rng = random.Random(seed)
    return frame(
        [rng.uniform(-1e5, 1e5) for _ in range(3)],
        [rng.gauss(0, 1) for _ in range(3)],
        rng.uniform(0, 360),
    )


def restatements(seed):
    return {
        "moved far": {"world": frame((5e8, 4e9, 2e5))},
        "turned": {"world": random_frame(seed)},
        "on a wall": {"world": frame(z=(0, 1, 0))},
        "on a soffit": {"world": frame(z=(0, 0, -1), turn=20)},
        "mirrored": {"world": random_frame(seed) @ np.diag([-1, 1, 1, 1])},
        "in feet": {"unit": "ft"},
        "in metres, IFC2X3": {"unit": "m", "schema": "IFC2X3"},
        "in inches, IFC4X3": {"unit": "in", "schema": "IFC4X3_ADD2"},
        "in another order": {"reverse": True},
        **{style: {"style": style} for style in STYLES[1:]},
    }


@pytest.mark.parametrize(("seed", "name"), list(itertools.product(range(3), restatements(0))))
def test_restating_a_model_changes_nothing(seed, name):
    original, restated = scene(seed), scene(seed, **restatements(seed)[name])
    assert original.keys() == restated.keys() == {"A", "B", "C"}
    for mark in original:
        same_figures(original[mark], restated[mark])


def test_report_units_change_only_the_numbers():
    b = slab(x=(-9, 200))
    embed(b, "E", design(2, 2))
    us, si = (only(b, table="E,1,5,-3,0,0,9,0\n", units=units) for units in ("us", "si"))
    assert si["ratio"] == us["ratio"]
    assert si["shear.breakout"]["design"] == pytest.approx(
        4.448222 * us["shear.breakout"]["design"]
    )
    assert si["tension.breakout"]["A_Nc"] == pytest.approx(25.4**2 * us["tension.breakout"]["A_Nc"])


def _bearing_by_brute_force(points, stiffness, tension, outline, modulus):
    """Fits the plane of strain to three pulled anchors, and sums the concrete on a fine grid."""
    pulled = tension > 0
    plane = np.linalg.lstsq(
        np.column_stack([np.ones(pulled.sum()), points[pulled]]),
        (tension / stiffness)[pulled],
        rcond=None,
    )[0]
    x, y = (values.ravel() for values in np.meshgrid(*[np.arange(-299.5, 300)] * 2))
    inside = shapely.contains_xy(shapely.Polygon(outline), x, y)
    return -modulus * np.minimum(plane[0] + plane[1] * x + plane[2] * y, 0)[inside].sum()


@pytest.mark.parametrize("seed", range(25))
def test_anchor_forces_are_in_equilibrium(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 9))
    points, stiffness = rng.uniform(-120, 120, (count, 2)), rng.uniform(1e7, 9e7, count)
    if seed % 5 == 0:
        points[:, 1] = 0
    notched = ((-200, -200), (200, -200), (200, 130), (130, 130), (130, 200), (-200, 200))
    outline = (rectangle(300, 420), notched, tuple(polygon(250, 24)))[seed % 3]
    values = np.full((40, 3, 7), np.nan)
    values[:, 0] = (
        rng.normal(size=(40, 7))
        * (2e4, 2e4, 5e4, 1e7, 1e7, 1e6 * (count > 1), 0)
        * rng.choice([0, 0.01, 1, 1], (40, 7))
    )
    forces = distribute(
        Loads(tuple(map(str, range(40))), values),
        points,
        lambda actions: on_plate(points, stiffness, [outline], 25e3, actions),
    )
    tension, compression, _, centre, balanced = forces.reactions
    vx, vy, n, mx, my, t, _ = values[:, 0].T
    assert balanced.all() and (tension >= 0).all() and (compression > -1e-6).all()
    assert tension.sum(axis=1) - compression == pytest.approx(n, abs=1)
    assert tension @ points - compression[:, None] * centre == pytest.approx(
        np.column_stack([-my, mx]), abs=200
    )
    shear, torsion = resultants(points, forces.shear)
    assert shear == pytest.approx(np.column_stack([vx, vy]), abs=1e-3)
    assert count == 1 or torsion == pytest.approx(t, abs=10)
    spread = [
        c for c in range(40) if compression[c] > 1e4 and (tension[c] > 0).sum() > 2 and seed % 5
    ]
    for case in spread[:1]:
        assert compression[case] == pytest.approx(
            _bearing_by_brute_force(points, stiffness, tension[case], outline, 25e3), rel=0.02
        )


@pytest.mark.parametrize("seed", range(6))
def test_no_opening_makes_an_embedment_stronger_in_tension(seed):
    rng, strengths = random.Random(seed), []
    angle = rng.uniform(0, math.tau)
    for cut in (False, True):
        b = Builder()
        host = b.element(
            "IfcSlab",
            "Beam",
            [b.box(mm(-200, 200), mm(-9, 9), mm(-30, 0))],
            material="Concrete 4000 psi",
        )
        if cut:
            b.opening(
                host,
                b.cylinder(
                    40, -900, 10, mm(rng.choice([-1, 1]) * rng.uniform(6, 14), 3 * math.sin(angle))
                ),
            )
        embed(b, "E", design(2, 2, hef=10))
        strengths.append(only(b)["tension.breakout"]["nominal"])
    assert strengths[1] <= strengths[0] * (1 + 1e-9)
