"""Moving, turning, mirroring or exporting a model again changes no result."""

import itertools
import random

import numpy as np
import pytest

from sample_models.builder import Builder, frame, polygon
from sample_models.embeds import STYLES, embed
from tests.helpers import at, audit_models, by_mark, design, mm, same_figures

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
    """A placement anywhere within 100 m, turned any way."""
    rng = random.Random(seed)
    return frame(
        [rng.uniform(-1e5, 1e5) for _ in range(3)],
        [rng.gauss(0, 1) for _ in range(3)],
        rng.uniform(0, 360),
    )


def restatements(seed):
    """The arguments of `scene` for each way to state the same model, by name."""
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
