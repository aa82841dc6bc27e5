"""What the checks leave out is a doubt: creep, punching and a product's seismic figures."""

import pytest

from tests.codes.helpers import EPOXY_1000_PSI, RAISED, UNDERCUT, drilled
from tests.helpers import load, typed


# N_ba = 1000 x pi x 0.5 x 8 = 12.57 kip, so 0.65 x 0.55 x 12.57 = 4.49 kip may be sustained.
@pytest.mark.parametrize(("tension", "status"), [(4.3, "pass"), (4.7, "incomplete")])
def test_a_load_that_may_be_sustained(tension, status):
    result = drilled(EPOXY_1000_PSI, load(N=tension), code="aci318-14")
    assert (result["status"], "no-sustained-load" in result.codes) == (status, True)


def test_a_stated_sustained_part_settles_it():
    table = "embedment,case,N (kip),N sustained (kip)\nE,1,4.7,0\n"
    assert drilled(EPOXY_1000_PSI, table=table, code="aci318-14")["status"] == "pass"


# 0.65 x 6 = 3.9 kip, and 0.65 x 4 = 2.6 kip in an earthquake.
@pytest.mark.parametrize(
    ("shear", "seismic", "status"), [(2, None, "pass"), (3, None, "incomplete"), (3, False, "pass")]
)
def test_lower_figures_for_earthquakes(shear, seismic, status):
    record = {**UNDERCUT, "vsa_seismic": "4 kip", "np_seismic": "20 kip"}
    assert drilled(record, load(Vx=shear), seismic=seismic)["status"] == status


# With 1.5 in under a head 1.25 in wide: 0.75 x 4 x 63.2 x pi x 2.75 x 1.5 = 2.5 kip a bolt.
@pytest.mark.parametrize(("thickness", "status"), [("14 in", "incomplete"), ("24 in", "pass")])
def test_bolts_that_push_on_thin_concrete(thickness, status):
    result = typed(RAISED, load(N=-24), stand_off="2 in", thickness=thickness, code="aci318-14")
    assert (result["status"], "punching-not-checked" in result.codes) == (status, True)
