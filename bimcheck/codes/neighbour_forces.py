"""The forces and the steel with which an embedment bears on its neighbours' concrete."""

import numpy as np

from bimcheck.codes import lugs, steel
from bimcheck.codes.load_path import forces_from
from bimcheck.codes.subject import LoadedNeighbour, Subject
from bimcheck.loads.cases import Loads


def loaded_neighbour(subject: Subject, loads: Loads | None) -> LoadedNeighbour:
    """An embedment as its neighbours see it. `loads` are in the frame of its own site."""
    return LoadedNeighbour(
        subject=subject,
        forces=None if loads is None else forces_from(subject, loads),
        tension_steel=np.array(steel.tension_strengths(subject)),
        shear_steel=np.array(steel.shear_strengths(subject)),
        lug_steel=np.array(
            [lugs.lug_steel(subject, lug, np.ones(1)).strength for lug in subject.lugs]
        ),
    )
