"""The doubt about creep of an adhesive, where the loads do not say how much of them lasts."""

from dataclasses import replace

import numpy as np

from bimcheck.codes.subject import Subject
from bimcheck.findings import OtherReading
from bimcheck.loads.cases import EARTHQUAKE, SUSTAINED, TOTAL, Loads, N


def doubt_missing_sustained_load(subject: Subject, loads: Loads) -> None:
    """Doubts adhesive anchors in load cases that give no sustained part (ACI 318-11 D.4.1.2)."""
    has_adhesive = any(anchor.kind == "adhesive" for anchor in subject.alike)
    if has_adhesive and np.isnan(loads.values[:, SUSTAINED, N]).any():
        subject.doubt(
            "no-sustained-load",
            "The adhesive was not checked for creep in load cases that give no sustained part.",
            "a column 'N sustained', or under [cases] a list sustained, empty if no load lasts",
            OtherReading("With those loads sustained", change_loads=_all_sustained),
        )


def _all_sustained(loads: Loads) -> Loads:
    """The loads with all but the earthquake sustained, in the cases that give no such part."""
    values = loads.values.copy()
    unknown = np.isnan(values[:, SUSTAINED, N])
    values[unknown, SUSTAINED] = values[unknown, TOTAL] - np.nan_to_num(values[unknown, EARTHQUAKE])
    if loads.direct is not None:
        # Forces on single anchors have no parts, so each anchor sustains the greatest of them.
        tension = loads.direct[loads.is_direct, :, N]
        values[loads.is_direct, SUSTAINED] = 0.0
        values[loads.is_direct, SUSTAINED, N] = tension.max(axis=1) * tension.shape[1]
    return replace(loads, values=values)
