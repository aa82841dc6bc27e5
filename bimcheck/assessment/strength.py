"""Finds the weakest concrete that an embedment can break out."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.assessment.draft import AssessmentDraft
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.site import Site
from bimcheck.model import Element, Solid
from bimcheck.specify.specifier import Mix, Specifier

# It is quicker to compare the mixes of this many pieces than to find which of them are in reach.
_FEW_PIECES = 16


class ConcreteStrength(NamedTuple):
    """The lowest f'c, in MPa, and the lowest lambda within the tension breakout."""

    fc: float
    lambda_: float
    # Gives both for the plan area of a shear breakout; None if no concrete in reach is worse.
    in_shear_breakout: Callable[[shapely.Geometry], tuple[float, float]] | None = None


class _Mixes:
    """The mixes of the pieces of concrete round one embedment."""

    def __init__(self, draft: AssessmentDraft, specifier: Specifier) -> None:
        self._draft = draft
        self._specifier = specifier
        self._by_element: dict[Element, Mix] = {}

    def _mix_of(self, piece: Solid) -> Mix:
        element = piece.element
        if element not in self._by_element:
            self._by_element[element] = self._specifier.mix(self._draft.embedment, element)
        return self._by_element[element]

    def weakest(self, pieces: Sequence[Solid]) -> Mix:
        """The lowest f'c and the lowest lambda of some pieces, whose findings go to the draft."""
        mixes = [self._mix_of(piece) for piece in pieces]
        for mix in mixes:
            for finding in mix.findings:
                if finding not in self._draft.findings:
                    self._draft.findings.append(finding)
        if len(mixes) == 1:
            return mixes[0]
        return Mix(
            fc=min((mix.fc for mix in mixes), key=lambda fc: fc.value),
            lambda_=min((mix.lambda_ for mix in mixes), key=lambda lambda_: lambda_.value),
            findings=(),
        )

    def is_worse(self, piece: Solid, than: Mix) -> bool:
        """Whether a piece is weaker or lighter than a mix, or would bring a new finding."""
        mix = self._mix_of(piece)
        if mix.fc.value < than.fc.value or mix.lambda_.value < than.lambda_.value:
            return True
        return not set(mix.findings) <= set(self._draft.findings)


def _pieces_in_cone(draft: AssessmentDraft, site: Site) -> Sequence[Solid]:
    """The pieces that the tension breakout cuts, with a finding if it crosses a joint."""
    all_anchors = tuple(range(len(site.points)))
    cone = site.cone(all_anchors, CONE_SPREAD * site.depth)
    pieces = site.pieces_within(cone.shape)
    names = {piece.element.id: piece.element.name for piece in pieces}
    if len(names) > 1:
        listed = ", ".join(sorted({name or "unnamed" for name in names.values()}))
        message = f"A joint within 1.5 hef was taken as solid concrete ({listed})."
        draft.note("merged-joint", message, cure='joints = "edge"')
    return pieces


def settle_strength(draft: AssessmentDraft, site: Site, specifier: Specifier) -> ConcreteStrength:
    """The concrete with which to check an embedment. Its values and findings go to the draft."""
    mixes = _Mixes(draft, specifier)
    pieces = draft.face.pieces(site.depth)
    in_cone = mixes.weakest(pieces if len(pieces) == 1 else _pieces_in_cone(draft, site))
    draft.values["fc"] = in_cone.fc
    draft.values["lambda_"] = in_cone.lambda_
    strength = ConcreteStrength(fc=in_cone.fc.value, lambda_=in_cone.lambda_.value)
    if len(pieces) == 1:
        return strength
    if len(pieces) <= _FEW_PIECES and not any(mixes.is_worse(each, in_cone) for each in pieces):
        return strength

    # A shear breakout can reach pieces that the tension breakout does not.
    radius = site.reach + max(map(abs, np.ravel(site.points)))
    within_reach = shapely.Point(0, 0).buffer(radius, quad_segs=4)
    if not any(mixes.is_worse(piece, in_cone) for piece in site.pieces_within(within_reach)):
        return strength

    def in_shear_breakout(area: shapely.Geometry) -> tuple[float, float]:
        weakest = mixes.weakest(site.pieces_within(area & within_reach))
        return min(weakest.fc.value, strength.fc), min(weakest.lambda_.value, strength.lambda_)

    return strength._replace(in_shear_breakout=in_shear_breakout)
