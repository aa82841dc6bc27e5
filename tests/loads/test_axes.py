"""Loads are turned into each embedment's own axes. Figures are in kips and inches."""

import pytest

from bimcheck.model.components import COMPONENTS
from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import BOLT, at, block, design, inch_points, load, near, only, typed
from tests.loads.helpers import PAIR, tension

GLOBAL = "embedment,case,Fx (kip),Fy (kip),Fz (kip),Mx (kip-in),My (kip-in),Mz (kip-in)\n"


@pytest.mark.parametrize(
    ("normal", "turn", "expected"),
    [
        # Floor: x = X, y = Y, z = Z, also when the plate is drawn a quarter turn round.
        ((0, 0, 1), 0, (1, 2, 3, 40, 50, 60)),
        ((0, 0, 1), 90, (1, 2, 3, 40, 50, 60)),
        # x = (0.8, 0.6, 0), y = (-0.6, 0.8, 0).
        ((0, 0, 1), 36.86989765, (2, 1, 3, 62, 16, 60)),
        # Soffit: x = X, y = -Y, z = -Z.
        ((0, 0, -1), 0, (1, -2, -3, 40, -50, -60)),
        # Walls: y = Z, and x = y × z.
        ((0, -1, 0), 0, (1, 3, -2, 40, 60, -50)),
        ((0, 1, 0), 0, (-1, 3, 2, -40, 60, 50)),
        ((1, 0, 0), 0, (2, 3, 1, 50, 60, 40)),
    ],
)
def test_global_loads_are_turned_into_local_axes_on_floors_soffits_and_walls(
    given, normal, turn, expected
):
    b = Builder()
    block(b, at=at(normal=normal))
    embed(b, "E", design(2, 2), at(normal=normal, turn=turn))
    only(b, table=GLOBAL + "E,LC1,1,2,3,40,50,60\n")
    assert given()["LC1"] == near(dict(zip(COMPONENTS, expected, strict=False)), 1e-4)


def test_moments_are_right_handed():
    # N = 6 acts 1 in from the centroid of anchors at x = -4, 1, 3, whose Σx² is 26.
    row = {**BOLT, "anchors": inch_points((-4, 0), (1, 0), (3, 0))}
    assert tension(typed(row, load(N=6, My=6))) == near(2 + 6 * 4 / 26)
    column = {**BOLT, "anchors": inch_points((0, -4), (0, 1), (0, 3))}
    assert tension(typed(column, load(N=6, Mx=6))) == near(2 + 6 * 3 / 26)


def test_reactions_under_mapped_columns_change_sign(given):
    table = "embedment label,Output Case,Step,F1,F2,F3,M1,M2,M3\n,,,kip,kip,kip,k-ft,k-ft,k-ft\n"
    columns = {"embedment label": "embedment", "F1": "Fx", "F2": "Fy", "F3": "Fz"}
    columns |= {"M1": "Mx", "M2": "My", "M3": "Mz"}
    project = {"load_table": {"reactions": True, "columns": columns, "ignore": "Step"}}
    typed(PAIR, table=table + "E,U1,1,1,-2,-8,0,0.5,-1\n", project=project)
    assert given() == {"U1": {"Vx": -1, "Vy": 2, "N": 8, "My": -6, "T": 12}}
