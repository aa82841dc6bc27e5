"""The solver for flexible plates: equilibrium, convergence and its limits."""

import numpy as np
import pytest
import shapely

from bimcheck.loads import contact, elastic
from bimcheck.loads.flexible import FlexiblePlate, Springs
from bimcheck.loads.plate_elements import Section
from bimcheck.loads.plate_mesh import Geometry, MeshError
from bimcheck.measure.plate_shapes import rings_of
from tests.helpers import near
from tests.loads.random_plates import ACTIONS, change_on_halving, random_plate

SEEDS = range(7)
SQUARE = shapely.box(-150, -150, 150, 150)
CORNERS = np.array([(x, y) for x in (-110.0, 110.0) for y in (-110.0, 110.0)])


def square_plate(bed=400.0, **changes):
    geometry = Geometry(SQUARE, SQUARE, shapely.box(-50, -50, 50, 50), CORNERS, np.full(4, 24.0))
    springs = Springs(np.full(4, 157e3), bed)
    return FlexiblePlate(geometry._replace(**changes), Section(15, 2e5, 0.3), springs)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_forces_are_in_equilibrium(seed):
    geometry, section, springs = random_plate(seed)
    found = FlexiblePlate(geometry, section, springs).reactions(ACTIONS)
    assert found.balanced.all()
    assert (found.tension >= 0).all()
    net = (found.tension - found.prying).sum(axis=1) - found.compression
    assert net == pytest.approx(ACTIONS[:, 0], abs=0.1)


def test_the_moments_balance_too():
    # Nothing lies behind anchors at the very corners, so no bearing is set apart as prying.
    anchors = CORNERS * 150 / 110
    found = square_plate(anchors=anchors).reactions(ACTIONS)
    moments = found.tension @ anchors - found.compression[:, None] * found.centre
    assert moments == pytest.approx(ACTIONS[:, 1:], abs=10)


@pytest.mark.parametrize("seed", range(6))
def test_halving_the_mesh_changes_the_forces_by_under_3_per_cent(seed):
    assert change_on_halving(seed) < 0.03


@pytest.mark.parametrize("seed", SEEDS)
def test_a_very_thick_plate_is_rigid(seed):
    geometry, section, springs = random_plate(seed)
    plate = FlexiblePlate(geometry, section._replace(thickness=3000), springs)
    rings = rings_of(geometry.plate)
    rigid = elastic.on_plate(geometry.anchors, springs.anchors, rings, springs.bed, ACTIONS)
    assert plate.reactions(ACTIONS).tension.max(axis=1) == near(rigid.tension.max(axis=1), 0.01)


def test_the_order_of_the_loads_does_not_matter():
    forwards = square_plate().reactions(ACTIONS).tension
    backwards = square_plate().reactions(ACTIONS[::-1]).tension[::-1]
    assert forwards == pytest.approx(backwards, rel=1e-12, abs=1e-9)


def test_the_least_squares_search_finds_the_same_forces(monkeypatch):
    expected = square_plate().reactions(ACTIONS).tension
    monkeypatch.setattr(contact, "_MAX_EXCHANGES", 2)
    assert square_plate().reactions(ACTIONS).tension == pytest.approx(expected, abs=1e-3)


def test_with_no_bed_four_anchors_take_a_moment_as_a_couple():
    # 1e6 N-mm / (4 x 110 mm) on each, by statics and symmetry alone.
    (tension,) = square_plate(bed=0.0).reactions(np.array([[0, 1e6, 0]])).tension
    assert tension == near([-2272.7, -2272.7, 2272.7, 2272.7])


def test_a_plate_cannot_pry_where_it_has_no_concrete_under_it():
    plate = square_plate(bearing=shapely.box(-100, -100, 100, 100))
    assert plate.reactions(np.array([[60e3, 0, 0]])).tension[0] == near([15e3] * 4)


def test_the_anchors_nearer_to_an_attachment_off_centre_take_more():
    # With no bed, 60 kN at x = 55 mm gives 15 ± 60 x 55 / 440 = 22.5 and 7.5 kN.
    plate = square_plate(bed=0.0, footprint=shapely.box(25, -30, 85, 30))
    (tension,) = plate.reactions(np.array([[60e3, 60e3 * 55, 0]])).tension
    assert tension == near([7.5e3, 7.5e3, 22.5e3, 22.5e3])


def test_the_plate_lifts_at_the_attachment_and_bears_at_its_corners():
    shape = square_plate().deflection(np.array([60e3, 0, 0]))
    middle = (len(shape.x) // 2, len(shape.y) // 2)
    assert shape.lift[middle] == near(shape.lift.max())
    assert shape.bears[0, 0]
    assert (shape.bears == (shape.lift < 0)).all()


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"anchors": CORNERS * 2}, "anchor 1 is not on it"),
        ({"footprint": shapely.box(200, 0, 300, 100)}, "does not stand on it"),
        ({"plate": SQUARE - shapely.box(70, -200, 80, 200)}, "not one piece"),
    ],
)
def test_a_plate_that_cannot_be_meshed_says_why(changes, reason):
    with pytest.raises(MeshError, match=reason):
        square_plate(**changes)


def test_a_turned_attachment_gives_the_forces_and_the_shape_of_a_square_one_turned():
    # Turning the whole plate by 30 degrees leaves its anchors' forces in uplift as they were.
    axes = np.array([[0.75**0.5, 0.5], [-0.5, 0.75**0.5]])
    square = Geometry(SQUARE, SQUARE, shapely.box(-70, -30, 70, 30), CORNERS, np.full(4, 24.0))
    uplift = np.array([60e3, 0, 0])
    before, after = (
        square_plate(**each._asdict()).deflection(uplift) for each in (square, square.turned(axes))
    )
    assert after.tension == near(before.tension)
    assert after.lift.max() == near(before.lift.max())
    assert after.x[-1] == near(150 * (0.75**0.5 + 0.5))
