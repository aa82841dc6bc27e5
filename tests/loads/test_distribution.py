"""How a load is shared among the anchors and the concrete under the plate."""

import itertools
import math

import numpy as np
import pytest
import shapely

from bimcheck.loads.cases import Loads
from bimcheck.loads.elastic import on_plate
from bimcheck.loads.forces import distribute, resultants
from bimcheck.loads.simplified import Bending, stress_block
from bimcheck.model.shapes import rectangle
from sample_models.builder import polygon
from tests.codes.helpers import BASE
from tests.helpers import load, near, typed


def test_the_stress_block_balances_a_moment_with_compression():
    # 30.94 kip/in over Y: Y (12 - Y / 2) x 30.94 = 400 + 20 x 5, so Y = 1.432 in.
    result = typed(BASE, load(N=-20, My=400), distribution="stress-block", confinement=1)
    assert 2 * result["anchors"][0]["force"]["N"] == near(30.94 * 1.432 - 20)
    assert (
        typed(BASE, load(N=-400, My=900), distribution="stress-block", confinement=1)["status"]
        == "fail"
    )


def test_the_lever_arm_gives_way_to_plain_sharing_when_nothing_bears():
    forces = [
        a["force"]["N"]
        for a in typed(BASE, load(N=40, My=100), distribution="lever-arm", lever_arm="9 in")[
            "anchors"
        ]
    ]
    assert forces == pytest.approx([15, 5, 15, 5])


def test_a_stress_block_under_a_round_plate_is_a_segment_of_the_circle():
    radius, depth = 200.0, 40.0
    angle = 2 * math.acos(1 - depth / radius)
    area = radius**2 * (angle - math.sin(angle)) / 2
    centre = 4 * radius * math.sin(angle / 2) ** 3 / (3 * (angle - math.sin(angle)))
    pivot = stress_block(20.0, shapely.Point(0, 0).buffer(radius, quad_segs=64))
    for axis, sign in itertools.product((0, 1), (1, -1)):
        bent = Bending(axis, sign, 150.0, 150.0, 0.0, 20 * area * (centre + 150))
        assert pivot(bent) == (near(centre), near(area))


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
