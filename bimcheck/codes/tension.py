"""Gathers the ways in which the embedments of a batch can fail in tension (D.4.1)."""

import numpy as np

from bimcheck.codes import blowout, bond, breakout, compression_field, pullout, steel
from bimcheck.codes.batch import Batch
from bimcheck.codes.held_by_legs import with_tension_legs
from bimcheck.codes.mode_table import Modes, in_sequence
from bimcheck.codes.neighbours import among_neighbours
from bimcheck.codes.reinforcement import with_tension_bars
from bimcheck.codes.strength import ONE_UNNAMED_CASE, Loading, Strengths
from bimcheck.model import Array, Mask


def under_tension(batch: Batch, earthquake_cases: Mask | None) -> Strengths:
    """The strengths in tension under the loads."""
    loading = Loading(
        direction="tension",
        case_names=batch.forces.names,
        loaded=True,
        earthquake_cases=earthquake_cases,
    )
    return Strengths(batch, loading, _modes(batch, batch.forces.tension, loading))


def under_equal_tension(batch: Batch) -> Strengths:
    """The strengths with 1 N on every anchor, by which to find the weakest mode."""
    loading = Loading(
        direction="tension", case_names=[ONE_UNNAMED_CASE] * batch.count, loaded=False
    )
    axial = np.ones((batch.rules.anchor_count, 1, batch.count))
    return Strengths(batch, loading, _modes(batch, axial, loading))


def anchorage_strength(batch: Batch, owner: int) -> float:
    """The tension, equal on all anchors, at which one embedment's concrete reaches its limit."""
    equal = under_equal_tension(batch.subset([owner]))
    of_concrete = equal.flags(lambda table: table.whole_load and table.material != "steel")
    # The ratio is that under 1 N on each anchor, so the total load over it is the strength.
    return batch.rules.anchor_count / equal.greatest_by_case(of_concrete).item()


def _modes(batch: Batch, axial: Array, loading: Loading) -> Modes:
    """Every mode in tension: steel, breakout, pullout, bond and blowout (D.5).

    `axial` is by anchor, load case and embedment. It is negative for a bolt in compression.
    """
    tension = np.maximum(axial, 0)
    names = loading.case_names
    z = compression_field.lever_arms(batch) if loading.loaded else None
    breakouts = among_neighbours(batch, breakout.in_tension(batch, tension, z), names)
    breakouts = with_tension_bars(batch, breakouts, tension)
    return in_sequence(
        steel.in_tension(batch, axial),
        with_tension_legs(batch, breakouts, tension, loading.loaded),
        pullout.in_tension(batch, tension),
        among_neighbours(batch, bond.in_tension(batch, tension, loading.loaded), names),
        among_neighbours(batch, blowout.in_tension(batch, tension), names),
    )
