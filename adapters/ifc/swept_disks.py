"""The centre lines of IfcSweptDiskSolids, whose StartParam and EndParam are often wrong."""

import numpy as np

from bimcheck.model import Array, Mask

from .bulk import attributes_of
from .curves import CONICS, CurveReader, positions_by_class
from .frames import numbers_from
from .polylines import Polylines, filleted
from .project_units import DEGREE
from .schema import Entity, optional

_DIRECTRIX, _RADIUS, _INNER_RADIUS, _START, _END, _FILLET_RADIUS = range(6)
# Parameters that differ by less are one, written to fewer figures.
_SAME_PARAMETER = 2e-3
# A parameter within this share of the length is the length, which chords shorten a little.
_SAME_LENGTH = 3e-3
# A bore of this share of the diameter takes 1 % of the area.
_MAX_BORE = 0.1


def read_swept_disks(disks: list[Entity], curves: CurveReader) -> tuple[Polylines, Array, Mask]:
    """The centre lines and diameters of disks of one class, and whether each one's ends are known.

    Where they are not, the line is the whole directrix.
    """
    directrices = attributes_of(disks, _DIRECTRIX)
    first = numbers_from(disks, _START)
    last = numbers_from(disks, _END)
    lines = curves.read(directrices)
    is_whole = _are_whole(lines, first, last, curves.radians)
    # These have no ends of their own, so the parameters are their trims.
    by_class = positions_by_class(directrices)
    for name in by_class.keys() & {"IfcLine", *CONICS}:
        positions = np.array(by_class[name])
        is_whole[positions] = True
        chosen = positions[np.isfinite(first + last)[positions]]
        if bases := list(map(directrices.__getitem__, chosen)):
            lines = lines.replaced(chosen, curves.between(bases, first[chosen], last[chosen]))
    has_ends = np.ones(len(disks), dtype=bool)
    short = np.flatnonzero(~is_whole & lines.are_read)
    cuts = []
    for i in short.tolist():
        cut = _cut(lines, i, (first[i], last[i]), directrices[i], curves.radians)
        if cut is None:
            has_ends[i] = False
        else:
            cuts.append(cut)
    lines = lines.replaced(short[has_ends[short]], Polylines.of(cuts))
    if disks[0].is_a() == "IfcSweptDiskSolidPolygonal":
        radii = np.nan_to_num(numbers_from(disks, _FILLET_RADIUS))
        lines = filleted(lines.without_repeats(curves.sag / 100), radii, curves.sag)
    return lines, 2 * numbers_from(disks, _RADIUS), has_ends


def are_hollow(disks: list[Entity]) -> Mask:
    """Whether each disk is a pipe, which has less steel than its diameter tells."""
    return numbers_from(disks, _INNER_RADIUS) > _MAX_BORE * numbers_from(disks, _RADIUS)


def _are_whole(lines: Polylines, first: Array, last: Array, radians: float) -> Mask:
    """Whether the parameters span each line, by the standard or by some exporter's habit."""
    first = np.nan_to_num(first)
    span = np.where(np.isnan(last) & (first == 0), np.inf, np.abs(last - first))
    straights, turns = lines.totals(lines.steps).T
    length = lines.totals(lines.chords)
    is_whole = np.isinf(span) | (np.abs(span - length) <= _SAME_LENGTH * length)
    is_whole |= (first == 0) & (span >= np.maximum(length, straights + turns / radians))
    for whole in (straights + turns, straights + turns / DEGREE):
        is_whole |= np.abs(span - whole) <= _SAME_PARAMETER
    # From 0 to 1 stands for all of any curve, and from 0 to 0 for parameters that are not set.
    return np.asarray(is_whole | ((first == 0) & np.isin(last, (0, 1))))


def _cut(
    lines: Polylines, index: int, trims: tuple[float, float], directrix: Entity, radians: float
) -> Array | None:
    """The part of a line between two parameters; None if they lie beyond its own."""
    points = lines.line(index)
    steps = lines.steps[lines.starts[index] : lines.starts[index + 1]]
    parameters = np.cumsum(steps @ (1, 1 / radians)) + _first_parameter(directrix, trims[0])
    first, last = sorted(np.where(np.isnan(trims), parameters[[0, -1]], trims))
    if first == 0 and _counts_segments(last, directrix, steps[:, 1].sum()):
        return points
    # Up to one more is a parameter that was rounded up, or a count of the points.
    if last > parameters[-1] + 1 or first >= parameters[-1]:
        return None
    ends = np.column_stack([np.interp((first, last), parameters, axis) for axis in points.T])
    return np.vstack([ends[0], points[(parameters > first) & (parameters < last)], ends[1]])


def _first_parameter(directrix: Entity, start: float) -> float:
    """The parameter at which a curve begins, as a solid with this StartParam counts it."""
    if knots := optional(directrix, "Knots"):
        return float(knots[0])
    # A trimmed curve keeps the parameters of its basis, but some exporters count from its start.
    for trim in optional(directrix, "Trim1") or ():
        if trim.is_a() == "IfcParameterValue" and directrix.SenseAgreement and trim[0] <= start:
            return float(trim[0])
    return 0.0


def _counts_segments(last: float, directrix: Entity, turns: float) -> bool:
    """Whether an EndParam has 1 for each segment, or for each but the arcs, plus their angles."""
    segments = optional(directrix, "Segments") or ()
    wholes = [float(len(segments))]
    if directrix.is_a() == "IfcCompositeCurve":
        bases = [optional(each.ParentCurve, "BasisCurve") or each.ParentCurve for each in segments]
        others = sum(each.is_a() not in CONICS for each in bases)
        wholes += [others + turns, others + turns / DEGREE]
    return any(abs(last - whole) <= _SAME_PARAMETER for whole in wholes)
