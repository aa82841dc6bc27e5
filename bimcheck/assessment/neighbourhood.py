"""Tells sites of the embedments that share their concrete, and notes those that clash."""

from collections.abc import Sequence

import numpy as np

from bimcheck.assessment.draft import AssessmentDraft
from bimcheck.assessment.measuring import Measured
from bimcheck.codes.subject import Subject
from bimcheck.measure.neighbours import NeighbourIndex, clash, cones_meet
from bimcheck.specify.embedment import Embedment


def add_neighbours(measured: Sequence[Measured], index: NeighbourIndex) -> None:
    """Gives each embedment's site its neighbours among those in an index."""
    near = index.pairs([each.draft.embedment for each in measured])
    if not len(near.owner):
        return
    for pair in np.flatnonzero(near.may_clash).tolist():
        _note_if_clashing(measured[near.owner[pair]].draft, index.embedments[near.other[pair]])

    subjects = [each.subject for each in measured]
    takes_any = np.array([each.settings.neighbours for each in subjects], dtype=bool)
    takes_further = np.array(list(map(_may_share_an_edge, subjects)), dtype=bool)
    is_taken = takes_any[near.owner] & (near.is_close | takes_further[near.owner])
    is_taken &= index.is_in_concrete[near.other]
    owner = near.owner[is_taken]
    other = near.other[is_taken]
    placed = index.anchors.place([each.site.survey for each in subjects], owner, other)
    for subject, neighbours in zip(subjects, placed.by_site, strict=True):
        subject.site.neighbours = neighbours
    for pair in np.flatnonzero(near.is_close[is_taken] & ~placed.is_on_face).tolist():
        _note_if_cones_meet(measured[owner[pair]].draft, index.embedments[other[pair]])


def _may_share_an_edge(subject: Subject) -> bool:
    """Whether neighbours whose cones are out of reach can still share a shear breakout."""
    return bool(subject.lugs) or min(subject.site.edge_distances) <= subject.site.reach


def _note_if_clashing(draft: AssessmentDraft, other: Embedment) -> None:
    if clash(draft.embedment, other):
        draft.note("clash", f"Its anchors clash with those of {other.identity.id}.", "fail")


def _note_if_cones_meet(draft: AssessmentDraft, other: Embedment) -> None:
    if cones_meet(draft.embedment, other):
        message = (
            f"Its breakout cone meets that of {other.identity.id}, from another face; the "
            "codes give no strength for this."
        )
        cure = "neighbours = false, if they are never loaded together"
        draft.note("cones-meet", message, "incomplete", cure)
