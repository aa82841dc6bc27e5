"""Tension with shear, against arithmetic on paper in kips and inches."""

import math

from tests.codes.helpers import EPOXY_1000_PSI, drilled
from tests.helpers import STUD, load, near, typed


def test_tension_and_shear_of_one_case_interact_by_a_sum_or_a_power_law():
    n, v = 0.75 * 12.763, 0.65 * 12.763
    assert typed(STUD, load(N=0.7 * n, Vx=0.6 * v))["interaction"]["ratio"] == near(1.3 / 1.2)
    assert typed(STUD, load(N=0.99 * n, Vx=0.199 * v))["interaction"]["ratio"] is None
    assert typed(STUD, load(N=0.9 * n), load(Vx=0.9 * v))["status"] == "pass"
    assert typed(STUD, load(N=0.7 * n, Vx=0.6 * v), interaction="5/3")["interaction"][
        "ratio"
    ] == near(0.7 ** (5 / 3) + 0.6 ** (5 / 3))


def test_the_sustained_limit_stays_out_of_the_interaction():
    result = drilled(
        EPOXY_1000_PSI,
        code="aci318-19",
        table="embedment,case,N (kip),N sustained (kip),Vx (kip)\nE,1,4,4,3\n",
    )
    bond, steel = 0.65 * math.pi * 0.5 * 8, 0.65 * 0.6 * 0.1419 * 125
    assert (result["status"], result["interaction"]["ratio"]) == (
        "pass",
        near((4 / bond + 3 / steel) / 1.2),
    )
    assert result["tension.sustained"]["ratio"] == near(4 / (0.55 * bond))
