"""A trial is ruled out only where its whole verdict would fail."""

import pytest

from bimcheck.codes import sifting, verdict
from tests.codes.helpers import FOUR, N_SA, V_SA
from tests.helpers import load, typed

# The bolts are deep enough for their steel to govern.
DEEP = {**FOUR, "hef": "18 in", "thickness": "60 in"}
TENSION = 4 * 0.75 * N_SA
SHEAR = 4 * 0.65 * V_SA


def sifted(monkeypatch, aim, *loads, **keys):
    """The whole result, and whether a trial would go before its shear is worked, and after."""
    found = []

    def ruled_out(batch, aims):
        found.append(sifting.ruled_out(batch, [aim]).item())
        return sifting.ruled_out(batch, aims)

    def failed_trials(tension, shear, aims):
        found.append(sifting.failed_trials(tension, shear, [aim]).item())
        return sifting.failed_trials(tension, shear, aims)

    monkeypatch.setattr(verdict, "ruled_out", ruled_out)
    monkeypatch.setattr(verdict, "failed_trials", failed_trials)
    return typed(DEEP, *loads, code="aci349-06", **keys), tuple(found[:2])


@pytest.mark.parametrize(
    ("in_tension", "in_shear", "goes"),
    [
        (0.995, 0, (False, False)),
        (1.005, 0, (True, True)),
        (0, 0.995, (False, False)),
        (0, 1.005, (False, True)),
        # D.7.3 allows a sum of 1.2.
        (0.595, 0.595, (False, False)),
        (0.605, 0.605, (False, True)),
    ],
)
def test_a_trial_goes_just_over_its_strength(monkeypatch, in_tension, in_shear, goes):
    loads = load(N=in_tension * TENSION, Vx=in_shear * SHEAR)
    result, found = sifted(monkeypatch, "strength", loads)
    assert found == goes
    assert (result["status"] == "fail") == any(goes)


@pytest.mark.parametrize(("aim", "goes"), [("strength", False), ("ductility", True)])
def test_a_brittle_trial_goes_only_if_it_aims_at_ductility(monkeypatch, aim, goes):
    result, (early, _) = sifted(monkeypatch, aim, load(N=12), hef="6 in")
    assert (result["status"], early) == ("non-ductile", goes)


def test_an_embedment_that_needs_its_verdict_never_goes(monkeypatch):
    result, found = sifted(monkeypatch, "verdict", load(N=2 * TENSION))
    assert (result["status"], found) == ("fail", (False, False))
