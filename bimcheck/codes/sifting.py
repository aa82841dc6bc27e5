"""Rules out the trials of a search that are sure to miss its aim, so that less is worked for them.

Shear is the larger part of a check, and can only make the rating in tension worse (D.3.6.2). So
some go before their shear is worked, and others once they are rated.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from bimcheck.codes import interaction
from bimcheck.codes.batch import Batch
from bimcheck.codes.rating import tension_alone
from bimcheck.codes.strength import Strengths
from bimcheck.model import Mask

# What a trial is checked for: a whole verdict whatever it is, or only one that meets the checks of
# strength, or those of ductility as well. "each case" is a whole verdict with each case's ratio.
Aim = Literal["verdict", "each case", "strength", "ductility"]
_NARROW_AIMS = ("strength", "ductility")

# A ratio above this fails, however its check rounds it and whichever tied mode is shown.
_SURE_RATIO = 1.001
# The tension of the trials that are left is worked again, which does not pay for the sake of fewer
# than this share of a batch.
_LEAST_SHARE = 0.15


def failed_trials(tension: Strengths, shear: Strengths, aims: Sequence[Aim]) -> Mask:
    """For each embedment, whether it is a trial that its final strengths are sure to fail."""
    is_open = np.array([aim in _NARROW_AIMS for aim in aims])
    if not is_open.any():
        return is_open
    greatest = interaction.greatest_ratios(tension, shear)
    for each in (tension, shear):
        # A lug's steel may fail only for want of a known grade, which leaves it undecided.
        is_sure = each.flags(lambda table: table.check != "lug.steel") & each.loaded
        greatest = np.maximum(greatest, each.by_owner.greatest(each.greatest * is_sure))
    return np.asarray(is_open & (greatest > _SURE_RATIO))


def ruled_out(batch: Batch, aims: Sequence[Aim]) -> Mask:
    """For each embedment, whether it is sure to miss its aim, and worth leaving out."""
    is_open = np.array([aim in _NARROW_AIMS for aim in aims])
    if not is_open.any():
        return is_open
    tension, judgements = tension_alone(batch)
    fails = tension.by_owner.greatest(tension.greatest) * tension.loaded > _SURE_RATIO
    is_brittle = [
        aim == "ductility" and judgement.status != "pass"
        for aim, judgement in zip(aims, judgements, strict=True)
    ]
    is_out = is_open & (fails | is_brittle)
    return np.asarray(is_out & (is_out.mean() >= _LEAST_SHARE))
