"""Rules out the trials of a search that are sure to miss its aim, before their shear is worked.

Shear is the larger part of a check, and can only make the rating in tension worse (D.3.6.2).
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from bimcheck.codes.batch import Batch
from bimcheck.codes.rating import tension_alone
from bimcheck.model import Mask

# What a trial is checked for: a whole verdict whatever it is, or only one that meets the checks of
# strength, or those of ductility as well.
Aim = Literal["verdict", "strength", "ductility"]

# A ratio above this fails, however its check rounds it and whichever tied mode is shown.
_SURE_RATIO = 1.001
# The tension of the trials that are left is worked again, which does not pay for the sake of fewer
# than this share of a batch.
_LEAST_SHARE = 0.15


def ruled_out(batch: Batch, aims: Sequence[Aim]) -> Mask:
    """For each embedment, whether it is sure to miss its aim, and worth leaving out."""
    is_open = np.array([aim != "verdict" for aim in aims])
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
