"""An anchor that carries more than it could hold alone, in kips and inches."""

import pytest

from tests.codes.helpers import DEEP, EPOXY_1000_PSI, N_B, drilled
from tests.helpers import near, typed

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
        EPOXY_1000_PSI, code="aci318-19", grid=[3, 1], spacing="12 in", table=direct(1, force, 1)
    )
    assert (result["status"], "holds in bond" in result.messages) == (status, status != "pass")
