"""An embedment's record does not depend on which others are checked with it."""

import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import bimcheck
from bimcheck.codes import load_path, verdict
from bimcheck.geometry.transform import transformed
from bimcheck.pipeline import jobs
from bimcheck.pipeline.jobs import INTERNAL_ERROR, assessed, failed
from tests.properties.designs import any_design, any_load_case, models_of, planner_for

SQUARE = ((-4, -4), (-4, 4), (4, -4), (4, 4))
# None of these is among a batch's `Rules`, so designs that differ in them stay together.
OPTIONS = (
    {},
    {"supplementary_reinforcement": True, "far_edge": "12 in"},
    {"require_ductile": True, "attachment_yield": 1.2},
    {"distribution": "stress-block", "attachment": "3 x 3 x 1/4 in"},
    {"friction": True, "lambda": 0.75},
)
# In mm. Slabs this far above each other have nothing in common.
STOREY = 100_000.0


def mixed_designs(code, count, **options):
    """Designs of four bolts that differ in kind, size, concrete, settings and number of cases."""
    chance = random.Random(1)
    designs = []
    while len(designs) < count:
        design = any_design(chance)
        if len(design.points) == 4 and design.kind != "headed-stud":
            cases = [any_load_case(chance, with_moments=True) for _ in range(len(designs) % 4)]
            own = {**OPTIONS[len(designs) % len(OPTIONS)], **options}
            cases = (*cases, {"N": 3, "Vx": 1})
            designs.append(replace(design, code=code, options=own, cases=cases))
    return designs


def on_storeys(*storeys):
    """A planner for one model with a slab for each list of designs, which are neighbours in it."""
    models = iter(models_of([design for designs in storeys for design in designs]))
    rods = plates = concrete = ()
    for level, designs in enumerate(storeys):
        lift = np.eye(4)
        lift[2, 3] = level * STOREY
        lifted = [transformed(next(models), lift) for _ in designs]
        rods += tuple(rod for model in lifted for rod in model.rods)
        plates += tuple(plate for model in lifted for plate in model.plates)
        concrete += lifted[0].concrete
    together = replace(lifted[0], rods=rods, plates=plates, concrete=concrete)
    return planner_for(together, storeys[0][0].code)


def side_by_side(first, second):
    """Two designs whose cones overlap, near one edge of one slab."""
    first = replace(first, points=SQUARE, slab=(-60, -10, 60, 60), hef=6, thickness=20)
    return [first, replace(second, points=tuple((x + 16, y) for x, y in SQUARE), hef=6)]


def records(planner, members=None):
    """The records of one job, by mark. By default it has all the embedments."""
    job = planner.job(members or range(len(planner.federated.embedments)))
    return {each.record["mark"]: each.record for each in assessed(job)}


def but_for_rounding(value):
    """Compares equal to a record whose numbers differ only in their last digits."""
    if isinstance(value, dict):
        return {key: but_for_rounding(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(but_for_rounding, value))
    return pytest.approx(value, rel=1e-6, abs=1e-9) if isinstance(value, float) else value


@pytest.mark.parametrize(
    ("code", "options"),
    [
        ("aci349-06", {}),
        ("aci318-19", {"seismic": True}),
        ("aci318-25", {"supplementary_reinforcement": "tension"}),
    ],
)
def test_a_record_is_the_same_alone_and_in_a_mixed_batch(code, options, monkeypatch):
    """Alone, an embedment also has its neighbour in another job."""
    first, second, *others = mixed_designs(code, 10, **options)
    planner = on_storeys(side_by_side(first, second), *([each] for each in others))
    sizes = []
    check_batch = verdict._check_batch

    def counting(batch, *more):
        sizes.append(batch.count)
        return check_batch(batch, *more)

    monkeypatch.setattr(verdict, "_check_batch", counting)
    together = records(planner)
    assert sizes[0] == 10
    assert "neighbour" in [finding["code"] for finding in together["E0"]["findings"]]
    for index in range(10):
        [(mark, alone)] = records(planner, [index]).items()
        assert together[mark] == but_for_rounding(alone)


@pytest.mark.parametrize(
    ("module", "step", "lost"),
    [
        (verdict, "stud_welding", {"E0"}),
        # Without its forces, its neighbour cannot be checked either.
        (load_path, "_plate_on_concrete", {"E0", "E1"}),
    ],
)
def test_an_error_spares_all_in_the_batch_that_do_not_depend_on_it(monkeypatch, module, step, lost):
    """The fault is in E0. E1 stands beside it, and the others in slabs of their own."""
    first, second, *others = mixed_designs("aci349-06", 5)
    faulty = replace(first, options={"torqued": True})
    planner = on_storeys(side_by_side(faulty, second), *([each] for each in others))
    expected = records(planner)
    original = getattr(module, step)

    def breaking(subject):
        if subject.settings.torqued:
            raise ZeroDivisionError
        return original(subject)

    monkeypatch.setattr(module, step, breaking)
    # The tests' own `failed` raises the error again.
    monkeypatch.setattr(jobs, "failed", failed)
    found = records(planner)
    for mark in lost:
        assert found[mark]["status"] == "incomplete"
        assert found[mark]["findings"][0]["code"] == INTERNAL_ERROR
    for mark in expected.keys() - lost:
        assert found[mark] == but_for_rounding(expected[mark])


def test_a_small_audit_gives_in_one_pass_what_a_large_one_gives_in_two():
    """With "worst", the sample's 30 are checked and remedied at once. With "all" they are not."""
    plant = Path(__file__).parents[2] / "sample_models" / "plant"
    one, two = (bimcheck.audit(plant, remedies=choice).data for choice in ("worst", "all"))
    assert any(record["remedies"] for record in one["embedments"])
    assert one["embedments"] == but_for_rounding(two["embedments"])
