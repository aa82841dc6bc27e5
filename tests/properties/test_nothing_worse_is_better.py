"""A change for the worse never improves a status, and a slight one changes a ratio little.

The exceptions are the code's own; docs/provisions.md lists them.
"""

from dataclasses import replace
from itertools import pairwise

from hypothesis import given

from bimcheck.findings import is_worse
from tests.properties.designs import (
    CHANCES,
    any_design,
    any_load_case,
    check,
    design_near_a_limit,
    in_steps,
)

SHIFT = 0.25


def assert_no_better(before, after):
    assert not is_worse(before["status"], after["status"]), (
        f"{before['status']} {before['ratio']} {before['governing']} -> "
        f"{after['status']} {after['ratio']} {after['governing']}"
    )


@given(CHANCES)
def test_more_load_never_improves_a_status(chance):
    design = design_near_a_limit(chance)
    factor = chance.choice([1.01, 1.1, 1.5, 4])
    assert_no_better(*check(design), *check(design.loaded_by(factor)))


@given(CHANCES)
def test_weaker_concrete_never_improves_a_status(chance):
    design = design_near_a_limit(chance)
    factor = chance.choice([0.98, 0.9, 0.6])
    assert_no_better(*check(design), *check(replace(design, fc=design.fc * factor)))


@given(CHANCES)
def test_a_nearer_edge_never_improves_a_status(chance):
    design = design_near_a_limit(chance)
    side = chance.randrange(4)
    distance = in_steps(chance, 3, 24, 0.5)
    slab = list(design.slab)
    if side < 2:
        slab[side] = max(slab[side] + 0.5, design.bounds[side] - distance)
    else:
        slab[side] = min(slab[side] - 0.5, design.bounds[side] + distance)
    assert_no_better(*check(design), *check(replace(design, slab=tuple(slab))))


@given(CHANCES)
def test_thinner_concrete_never_improves_a_status(chance):
    design = design_near_a_limit(chance)
    share = chance.choice([0.9, 0.5, 0.0])
    least = design.hef + 2.5
    thinner = replace(design, thickness=least + share * (design.thickness - least))
    assert_no_better(*check(design), *check(thinner))


@given(CHANCES)
def test_a_thinner_plate_never_improves_a_status(chance):
    design = design_near_a_limit(chance)
    while design.stands_off:
        # Over a gap the bolts bend as far as the plate's middle (ETAG 001 Annex C).
        design = design_near_a_limit(chance)
    factor = chance.choice([0.95, 0.75, 0.5])
    thinner = replace(design, plate_thickness=design.plate_thickness * factor)
    assert_no_better(*check(design), *check(thinner))


@given(CHANCES)
def test_one_more_neighbour_never_improves_a_status(chance):
    design = design_near_a_limit(chance)
    x0, y0, x1, y1 = design.bounds
    gap = in_steps(chance, 6, 30, 1)
    aside = in_steps(chance, -12, 12, 1)
    dx, dy = chance.choice([(x1 - x0 + gap, aside), (aside, y1 - y0 + gap)])
    # The slab is widened for both, so that the neighbour stands in it.
    left, bottom, right, top = design.slab
    slab = (
        min(left, x0 + dx - 3),
        min(bottom, y0 + dy - 3),
        max(right, x1 + dx + 3),
        max(top, y1 + dy + 3),
    )
    design = replace(design, slab=slab)
    neighbour = replace(
        design,
        points=tuple((x + dx, y + dy) for x, y in design.points),
        cases=chance.choice([design.cases, (), (any_load_case(chance),)]),
    )
    assert_no_better(*check(design), check(design, neighbour)[0])


def is_one_group(design):
    """Whether there are several anchors, in rows that are under 3 hef apart (D.1)."""
    lines = [sorted(set(coordinates)) for coordinates in zip(*design.points, strict=True)]
    gaps = [after - before for line in lines for before, after in pairwise(line)]
    return bool(gaps) and max(gaps) < 3 * design.hef


def greatest_ratio(record):
    """Leaves out the interaction, which sets in with a step (D.7.1, D.7.2)."""
    rated = [
        each["id"] for each in record["checks"] if each["ratio"] and each["id"] != "interaction"
    ]
    return max((unpenalised(record[check_id]) for check_id in rated), default=0)


@given(CHANCES)
def test_shifting_an_anchor_changes_the_ratio_little(chance):
    design = design_near_a_limit(chance)
    points = list(design.points)
    index = chance.randrange(len(points))
    dx, dy = chance.choice([(SHIFT, 0), (-SHIFT, 0), (0, SHIFT), (0, -SHIFT)])
    points[index] = (points[index][0] + dx, points[index][1] + dy)
    (before,) = check(design)
    (after,) = check(replace(design, points=tuple(points)))
    if "unbalanced" in before.codes:
        # Anchors in one line could not hold the moment at all, so there was no true ratio.
        assert not is_worse("incomplete", before["status"])
        return
    # A strength goes with a distance to the power 1.5, and may depend on it twice.
    geometry = before["geometry"]
    shortest = min(geometry["edge_min"] or 6, design.shortest_lever_arm, 6)
    ratios = sorted(map(greatest_ratio, (before, after)))
    assert ratios[1] <= ratios[0] * (1 + 3 * SHIFT / shortest), (
        f"{before['ratio']} {before['governing']} -> {after['ratio']} {after['governing']}"
    )


@given(CHANCES)
def test_splitting_a_group_into_neighbours_does_not_make_it_stronger(chance):
    design = any_design(chance)
    while not is_one_group(design):
        design = any_design(chance)
    case = any_load_case(chance)
    axis = chance.randrange(2)
    # With no plate and no moment, each anchor has the same force either way.
    kept = ("cracked", "supplementary_reinforcement", "edge_reinforcement", "interaction")
    whole = replace(
        design,
        kind="headed-bolt" if design.kind == "headed-stud" else design.kind,
        plate_thickness=0,
        options={key: design.options[key] for key in kept if key in design.options},
        cases=(case,),
    )
    if len({point[axis] for point in whole.points}) == 1:
        axis = 1 - axis
    first = whole.bounds[axis]
    parts = []
    for is_first in (True, False):
        points = tuple(point for point in whole.points if (point[axis] == first) == is_first)
        parts.append(replace(whole, points=points).loaded_by(len(points) / len(whole.points)))
    (together,) = check(whole)
    apart = check(*parts)
    compared = {"tension.breakout", "tension.bond", "tension.blowout", "shear.breakout"}
    # One embedment may leave its shear to the back row (RD.6.2.1); separate ones cannot.
    if "back row alone" not in together["ductility.shear"]["note"]:
        compared.add("shear.pryout")
    # With an anchor left out, only one part may have a close second row (ACI 318-11 D.6.2.1).
    has_gap = len(whole.points) in (5, 8)
    for check_id in filter(together.has, sorted(compared)):
        # Near three edges, each part has a reduced hef of its own (D.5.2.3).
        by_own_rule = "c_a_max" in together[check_id] or (has_gap and check_id == "shear.breakout")
        allowance = 0.9 if by_own_rule else 0.98
        ratios = [unpenalised(part[check_id]) for part in apart if part.has(check_id)]
        assert max(ratios, default=0) >= allowance * unpenalised(together[check_id]), check_id


def unpenalised(check):
    """A check's ratio without the penalty for want of ductility, which is a step (D.3.6.3)."""
    return check["ratio"] * check.get("k_penalty", 1)
