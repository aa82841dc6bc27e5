"""The pedestal with anchor reinforcement, from an IFC model in each exporter's style."""

import pytest

from sample_models.rebars import STYLES
from tests.helpers import near
from tests.validation.reinforced import pedestal


@pytest.mark.parametrize("style", STYLES)
def test_the_pedestal_gives_its_figures_in_each_style(style):
    check = pedestal(style)["tension.breakout"]
    assert (check["n_legs"], check["A_s"], check["ratio"]) == (6, near(1206), near(0.827))
    # 450 - 113.1 / 1.5 - 50
    assert check["l_inside"] == near(324.6, 2e-4)


@pytest.mark.parametrize(
    ("code", "l_dh"),
    [
        # 0.02 x 60916 x 0.63 / sqrt(3626) = 12.745 in; the side cover of 60 is under 2.5 in.
        ("aci318-14", 323.7),
        ("aci349-06", 323.7),
    ],
)
def test_earlier_editions_count_the_same_legs_with_a_lower_phi(code, l_dh):
    check = pedestal(code=code)["tension.breakout"]
    assert (check["A_s"], check["phi"], check["l_dh"]) == (near(1206), 0.75, near(l_dh))


def test_the_hooks_of_aci_318_19_take_their_measured_spacing_and_cover():
    # 1.0 x 1.25 x 0.8417 x 60916 x 0.63^1.5 / (55 x 60.22) = 9.675 in
    check = pedestal(code="aci318-19")["tension.breakout"]
    assert (check["ratio"], check["l_dh"]) == (near(0.993), near(245.7))
