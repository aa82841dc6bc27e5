"""Side faces of concrete that is thinner beside the anchors than under them. In inches."""

import math

import pytest

from sample_models.builder import Builder, frame
from sample_models.embeds import embed
from tests.helpers import at, block, design, mm, near, only, slab
from tests.measure.helpers import edge, with_stud


def side_face(b, turn=0):
    """A_Vc of a stud that is pushed towards the edge at x = 16."""
    embed(b, "E", design())
    force = f"{3 * math.cos(math.radians(turn))},{3 * math.sin(math.radians(turn))}"
    return only(b, table=f"embedment,Fx (kip),Fy (kip)\nE,{force}\n")["shear.breakout"]["A_Vc"]


def test_a_recess_below_the_head_thins_the_member_for_shear():
    b = slab(x=(-200, 20), z=(-10, 0))
    block(b, x=(-200, 8), z=(-30, -10))
    result = with_stud(b, table="E,1,0,3,0,0,0,0\n")
    assert (result["geometry"]["thickness"], edge(result)) == (near(30), near(20))
    assert result["shear.breakout"]["A_Vc"] == near(60 * 10)


@pytest.mark.parametrize("turn", [0, 37])
@pytest.mark.parametrize("edge_beam", [False, True])
def test_the_air_beside_a_downstand_beam_does_not_count(turn, edge_beam):
    b = Builder(world=at(turn=turn))
    block(b, x=(-200, 16), z=(-8, 0))
    block(b, x=(-200, 16), y=(-4, 6), z=(-30, -8))
    if edge_beam:
        block(b, x=(14, 16), z=(-30, -8))
    # The breakout spreads 1.5 to 1, so the slab behind a 2 in edge beam reaches 21 in either way.
    beyond = 2 * 3 * (24 - 8) * edge_beam
    assert side_face(b, turn) == near(48 * 8 + 10 * (24 - 8) + beyond)


def test_an_underside_that_slopes_along_the_edge_is_taken_in_safe_stairs():
    b = Builder()
    # 20 in thick under the stud, and 1 in thinner for every 4 in towards -Y.
    corners = ((-200, -14), (-24, -14), (24, -26), (200, -26), (200, 0), (-200, 0))
    solid = b.prism([mm(*corner) for corner in corners], *mm(-200, 16))
    b.element("IfcSlab", "Slab", [solid], frame(z=(1, 0, 0)), "Concrete 4000 psi")
    assert 24 * 17 / 1.08 + 24 * 20 <= side_face(b) <= 24 * 17 + 24 * 20


def test_a_beam_under_a_slab_does_not_weaken_it():
    b = Builder()
    block(b, x=(-200, 16), z=(-8, 0))
    block(b, x=(-200, 16), y=(-4, 6), z=(-30, -8))
    embed(b, "E", design())
    check = only(b, table="E,1,0,3,0,0,0,0\n", code="aci318-19")["shear.breakout"]
    assert check["psi_h_V"] == near((24 / (8 + 10 * 16 / 48)) ** 0.5)
