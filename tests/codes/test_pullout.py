"""Pullout of heads, washers and hooks, against arithmetic on paper in kips and inches."""

from tests.helpers import BOLT, edges, near, typed


def test_a_washer_bears_one_thickness_beyond_the_head():
    thin, thick = (
        typed(BOLT, washer=f"3 x 3 x {t} in")["tension.pullout"]["A_brg"] for t in ("1/4", "1")
    )
    assert (thin, thick) == (near(1.75**2 - 0.4418), near(9 - 0.4418))


def test_a_hook_bears_within_its_limits_of_length_and_has_no_blowout():
    hooked = {**BOLT, "kind": "hooked-bolt"}
    assert typed(hooked, code="aci318-14", hook_length="6 in")["tension.pullout"][
        "nominal"
    ] == near(0.9 * 4 * 4.5 * 0.75**2)
    assert typed(hooked, code="aci318-14", hook_length="2 in")["status"] == "incomplete"
    assert not typed(
        hooked, code="aci318-14", hook_length="3 in", hef="12 in", edges=edges(right=3)
    ).has("tension.blowout")
