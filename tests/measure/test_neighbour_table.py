"""Which neighbours a batch sets against each embedment. In inches and kips."""

from dataclasses import replace

import pytest

from bimcheck.pipeline.jobs import assessed
from tests.helpers import Result
from tests.properties.designs import FAR, Design, check, models_of, planner_for

STUD = Design(
    code="aci318-14",
    kind="headed-stud",
    diameter=0.5,
    hef=6,
    points=((0, 0),),
    slab=(-FAR, -FAR, 50, FAR),
    thickness=100,
    fc=4000,
    plate_thickness=0.75,
    options={},
    cases=({"Vx": 1},),
)


@pytest.mark.parametrize(("distance", "is_shared"), [(59.9, True), (60.1, False)])
@pytest.mark.parametrize("order", [1, -1])
def test_the_nearest_anchor_decides_whether_a_neighbour_is_at_an_edge(distance, is_shared, order):
    # An edge is shared within 10 hef. The neighbour's other anchor is well beyond that.
    points = ((50 - distance, 40), (35 - distance, 40))[::order]
    [alone] = check(STUD)
    beside, _ = check(STUD, replace(STUD, points=points))
    assert (beside["shear.breakout"]["nominal"] < alone["shear.breakout"]["nominal"]) == is_shared


def job_of(*designs):
    models = models_of(designs)
    together = replace(
        models[0],
        rods=tuple(rod for model in models for rod in model.rods),
        plates=tuple(plate for model in models for plate in model.plates),
    )
    return planner_for(together, STUD.code).job(range(len(designs)))


def breakouts(*jobs):
    return [Result(each.record)["shear.breakout"]["nominal"] for each in assessed(*jobs)]


def test_neighbours_of_one_name_in_one_batch_keep_their_own_loads():
    neighbour = replace(STUD, points=((0, 40),))
    light = job_of(STUD, neighbour)
    heavy = job_of(STUD, neighbour.loaded_by(3))
    assert breakouts(light) != breakouts(heavy)
    assert breakouts(light, heavy) == breakouts(light) + breakouts(heavy)
