"""What the loads say about ductility: exemptions (RD.3.6.1) and yielding attachments (D.3.6.2)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.codes import interaction
from bimcheck.codes.batch import Batch
from bimcheck.codes.carriers import Carriers
from bimcheck.codes.edition import Direction
from bimcheck.codes.neighbours import own_ratios_are_under
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import SLACK
from bimcheck.model import Mask

# The columns of `Forces.earthquake`.
_SHARE_COLUMNS: dict[Direction, int] = {"tension": 0, "shear": 1}


class Standing(NamedTuple):
    """How one direction of one embedment stands, apart from its margin over the steel."""

    subject: Subject
    direction: Direction
    has_loads: bool
    # Why its loads are too slight to need ductility; otherwise empty.
    exemption: str
    # Whether a back row carries the shear alone in any load case.
    on_back_row: bool
    # Whether the anchors hold the loads that yield the attachment, with no objection.
    attachment_yields_first: bool
    # A reason not to count on a yielding attachment; empty if there is none.
    objection_at_yield: str


def standings_of(
    strengths: Strengths, objections: Sequence[str], back_rows: Carriers | None
) -> list[Standing]:
    """Each embedment's standing in one direction."""
    batch = strengths.batch
    direction = strengths.loading.direction
    assert direction
    multiples = batch.column(multiple_at_yield)
    holds = multiples * strengths.ratio_by_case.max(axis=0) <= 1 + SLACK
    yields = (holds & (multiples > 0) & strengths.loaded).tolist()
    on_back_row = set() if back_rows is None else set(back_rows.owner.tolist())
    return [
        Standing(
            subject=batch.subjects[owner],
            direction=direction,
            has_loads=batch.rules.has_loads,
            exemption=exemption,
            on_back_row=owner in on_back_row,
            attachment_yields_first=yields[owner] and not objections[owner],
            objection_at_yield=objections[owner],
        )
        for owner, exemption in enumerate(_exemptions(strengths))
    ]


# --- Exemptions


def cases_under_earthquake(batch: Batch, direction: Direction) -> Mask | None:
    """By load case and embedment, those under the rules for earthquakes; None with no such rules.

    They are all that include earthquake (ACI 318-08 D.3.3) or, from ACI 318-11 on, those with more
    than a share of it in this direction (D.3.3.4.2, D.3.3.5.2).
    """
    if not batch.rules.earthquake:
        return None
    exempt_share = batch.edition.ductility.exempt_earthquake
    if exempt_share is None:
        return batch.forces.column(lambda forces: forces.has_earthquake)
    shares = batch.forces.column(lambda forces: forces.earthquake)
    return np.asarray(shares[_SHARE_COLUMNS[direction]] > exempt_share + SLACK)


def loaded_earthquake_cases(strengths: Strengths) -> Mask | None:
    """The earthquake cases that load this direction; None without rules for earthquakes."""
    if strengths.loading.earthquake_cases is None:
        return None
    return strengths.loading.earthquake_cases & (strengths.ratio_by_case > 0)


def _exemptions(strengths: Strengths) -> list[str]:
    """For each embedment, why its loads are too slight to need ductility (RD.3.6.1), or ""."""
    batch = strengths.batch
    rules = batch.edition.ductility
    direction = strengths.loading.direction
    if not strengths.loaded:
        return [f"no load case has {direction}" if batch.rules.has_loads else ""] * batch.count
    reasons = np.full(batch.count, "", dtype=object)
    if (cases := loaded_earthquake_cases(strengths)) is not None:
        reason = f"no load case with earthquake has {direction}"
        if rules.exempt_earthquake is not None:
            reason = f"at most {rules.exempt_earthquake:.0%} of the load is earthquake"
        reasons[~cases.any(axis=0)] = reason
    is_slight = own_ratios_are_under(strengths, rules.exempt_ratio - SLACK)
    reasons[is_slight] = f"the load is under {rules.exempt_ratio:.0%} of the strength"
    return list(reasons)


# --- Ductile by a yielding attachment (D.3.6.2)


def multiple_at_yield(subject: Subject) -> float:
    """The multiple of the given loads that the design strengths must cover (D.3.6.2).

    It is 0 if no attachment is said to yield.
    """
    settings = subject.settings
    yield_limit = subject.edition.ductility.yield_limit
    if settings.attachment_yield:
        return settings.attachment_yield / yield_limit
    if settings.seismic_option == "yielding-attachment":
        # The given loads are then those at which it yields.
        return 1 / yield_limit
    return 0.0


def objections_at_yield(tension: Strengths, shear: Strengths, among: Mask) -> list[str]:
    """For some embedments, why D.7 is not met when the attachment yields (D.3.6.2); else ""."""
    objections = [""] * len(among)
    if among.any():
        multiples = tension.batch.column(multiple_at_yield)
        ratios = interaction.greatest_ratios(tension, shear, multiples)
        for owner in np.flatnonzero(among & (ratios > 1 + SLACK)).tolist():
            objections[owner] = (
                f"the interaction ratio for the attachment's yield is {ratios[owner]:.2f}"
            )
    return objections
