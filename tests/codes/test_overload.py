"""An anchor or a cluster that carries more than it could hold alone, in kips and inches."""

import pytest

from tests.codes.helpers import DEEP, EPOXY_1000_PSI, N_B, drilled
from tests.helpers import STUD, inch_points, load, near, typed

NOTHING_LASTS = {"sustained": []}
DIRECT = "embedment,case,anchor,N (kip)\n"


def direct(*forces):
    """A load table with these tensions on anchors 1, 2 and so on."""
    return DIRECT + "".join(f"E,1,{i + 1},{force}\n" for i, force in enumerate(forces))


ROW = {**DEEP, "grid": [3, 1], "spacing": "11 in", "hef": "4 in", "diameter": "1 in"}


@pytest.mark.parametrize(
    ("forces", "status"),
    [
        ((0.01, 22, 0.01), "incomplete"),
        ((1, 8.6, 1), "incomplete"),
        ((1, 8.4, 1), "pass"),
        ((8, 8, 8), "pass"),
    ],
)
def test_an_overloaded_anchor_does_not_hide_in_its_group(forces, status):
    # Alone, 0.7 x 12.14 = 8.5 kip.
    result = typed(ROW, code="aci318-19", table=direct(*forces))
    assert result["tension.breakout"]["design"] == near(0.7 * N_B * 34 / 12)
    assert (result["status"], "anchor 2 carries" in result.messages) == (status, status != "pass")


@pytest.mark.parametrize(("force", "status"), [(8.3, "incomplete"), (8, "pass")])
def test_an_anchor_overloaded_in_bond_does_not_hide_in_its_group(force, status):
    # Alone, 0.65 x 1 ksi x pi x 0.5 x 8 = 8.17 kip.
    result = drilled(
        EPOXY_1000_PSI,
        cases=NOTHING_LASTS,
        code="aci318-19",
        grid=[3, 1],
        spacing="12 in",
        table=direct(1, force, 1),
    )
    assert (result["status"], "holds in bond" in result.messages) == (status, status != "pass")


def codes(result):
    return {finding["code"] for finding in result["findings"]}


def with_outliers(along_y=False):
    """Four bolts 3 in square, and one on each side whose 15 in square just overlaps theirs."""
    points = [(-1.5, -1.5), (1.5, -1.5), (-1.5, 1.5), (1.5, 1.5), (-16, 0), (16, 0)]
    if along_y:
        points = [(y, x) for x, y in points]
    return {**DEEP, "hef": "5 in", "anchors": inch_points(*points)}


# The four alone: 24 x 63.25 x 5^1.5 x 18^2 / 15^2.
CLUSTER = 24.44


@pytest.mark.parametrize("along_y", [False, True])
@pytest.mark.parametrize(("ratio", "status"), [(0.98, "pass"), (1.02, "incomplete")])
def test_outliers_do_not_hide_an_overloaded_cluster(along_y, ratio, status):
    result = typed(with_outliers(along_y), load(N=ratio * 0.7 * CLUSTER * 6 / 4), code="aci318-14")
    assert result["tension.breakout"]["ratio"] < 0.7
    assert (result["status"], "overloaded-cluster" in codes(result)) == (status, status != "pass")


@pytest.mark.parametrize(("force", "status"), [(7.9, "pass"), (8.4, "incomplete")])
def test_the_most_loaded_anchors_of_an_even_row_are_taken_together(force, status):
    # The middle pair has 0.7 x 12.14 x 23 / 12 = 16.3 kip, though each holds 8.5 kip alone.
    table = direct(1, force, force, 1)
    result = typed(ROW, code="aci318-19", grid=[4, 1], table=table)
    assert (result["status"], "overloaded-cluster" in codes(result)) == (status, status != "pass")


@pytest.mark.parametrize(("shear", "status"), [(0, "pass"), (19, "incomplete")])
def test_a_cluster_must_meet_the_interaction(shear, status):
    # The steel has 6 x 0.65 x 11.64 = 45.4 kip in shear, and 0.9 + 19 / 45.4 is over 1.2.
    loads = load(N=0.9 * 0.7 * CLUSTER * 6 / 4, Vx=shear)
    result = typed(with_outliers(), loads, code="aci318-14")
    assert (result["status"], "interaction ratio" in result.messages) == (status, shear > 0)


def test_a_cluster_must_be_ductile_under_aci_349():
    # Four 3/8 in studs have 28.7 kip against 0.85 x 24.44; all six, 43.1 against 0.85 x 57.3.
    studs = {**with_outliers(), **STUD, "diameter": "3/8 in", "hef": "5 in", "thickness": "30 in"}
    result = typed(studs, load(N=12), code="aci349-06", plate="36 x 8 x 2 in", bearing_area="1 in2")
    assert result["ductility.tension"]["ok"]
    assert "non-ductile-cluster" in codes(result)


@pytest.mark.parametrize(("force", "status"), [(4.9, "pass"), (5.3, "incomplete")])
def test_outliers_do_not_hide_a_cluster_in_bond(force, status):
    # c_Na is 6.74 in, so the pair has 8.17 x (13.48 + 3.5) / 13.48 = 10.3 kip.
    anchors = inch_points((-15, 0), (-1.75, 0), (1.75, 0), (15, 0))
    result = drilled(
        EPOXY_1000_PSI, load(N=4 * force), cases=NOTHING_LASTS, code="aci318-19", anchors=anchors
    )
    assert (result["status"], "holds in bond" in result.messages) == (status, status != "pass")


@pytest.mark.parametrize("spacing", ["5 in", "5 x 7 in", "4 x 11 in"])
def test_a_fully_loaded_grid_has_no_overloaded_part(spacing):
    grid = {**ROW, "diameter": "3/4 in", "grid": [3, 3], "spacing": spacing}
    design = typed(grid, code="aci318-19")["tension.breakout"]["design"]
    assert typed(grid, load(N=0.999 * design), code="aci318-19")["status"] == "pass"


@pytest.mark.parametrize(("ratio", "is_noted"), [(0.1, False), (0.195, False), (0.205, True)])
def test_a_cluster_is_exempt_from_ductility_only_under_a_fifth_of_its_strength(ratio, is_noted):
    # The whole group is exempt in all three. The cluster has four sixths of the load.
    studs = {**with_outliers(), **STUD, "diameter": "3/8 in", "hef": "5 in", "thickness": "30 in"}
    loads = load(N=ratio * 0.7 * CLUSTER * 6 / 4)
    result = typed(studs, loads, code="aci349-06", plate="36 x 8 x 2 in", bearing_area="1 in2")
    assert "exempt" in result["ductility.tension"]["note"]
    assert ("non-ductile-cluster" in codes(result)) == is_noted
