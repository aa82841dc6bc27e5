"""Finds the concrete along each rod, by casting lines on its axis or just beside it."""

from collections.abc import Sequence

import numpy as np

from bimcheck.detect.rods import FittedRod, RodLines, lines_of, rod_boxes
from bimcheck.geometry.concrete import Concrete, Span, SpanTable
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Vector
from bimcheck.model.vectors import along, perpendiculars

# Four unit directions round an axis. They are skew, so as not to lie in a joint through the axis.
AROUND = ((0.8, 0.6), (-0.6, 0.8), (-0.8, -0.6), (0.6, -0.8))
# mm. Concrete is looked for this far past a rod's ends, to find the face above a recessed rod.
_SEARCH_PAST_ENDS = 300.0
# Diameters from the axis: clear of a joint, then of a hole for the shank, then of one for the head.
_PROBE_RADII = (0.0, 0.75, 1.5)


def spans_on_axes(lines: RodLines, concrete: Concrete) -> SpanTable:
    """The concrete on the rods' centre lines, and a little way past their ends."""
    starts, axes, lengths = lines
    return concrete.span_table(starts, axes, -_SEARCH_PAST_ENDS, lengths + _SEARCH_PAST_ENDS)


def add_concrete_spans(rods: Sequence[FittedRod], concrete: Concrete) -> None:
    """Sets each rod's `spans`, and its `probe_offset` if the concrete was found beside its axis."""
    on_axes = concrete.by_line(spans_on_axes(lines_of(rods), concrete), len(rods))
    for rod, spans in zip(rods, on_axes, strict=True):
        rod.spans = spans
    # A rod whose axis meets no concrete may lie in a joint, or in a hole that was cut for it.
    without_host = rods
    for radius in _PROBE_RADII:
        without_host = [rod for rod in without_host if rod.host_span() is None]
        if not without_host:
            return
        _probe_beside(without_host, concrete, radius)


def _probe_beside(rods: Sequence[FittedRod], concrete: Concrete, radius: float) -> None:
    """Gives a rod the spans beside it if it has concrete all round, `radius` diameters out."""
    nearby = concrete.index.near(rod_boxes(rods), JOINT)
    rods = [rod for rod, solids in zip(rods, nearby, strict=True) if solids]
    offsets = [_offsets_around(rod, radius * rod.diameter + JOINT) for rod in rods]

    starts, axes, lengths = lines_of(rods)
    count = len(AROUND)
    # One line for each rod and direction, with each rod's lines together.
    lines = concrete.cast(
        np.repeat(starts, count, axis=0) + np.reshape(offsets, (-1, 3)),
        np.repeat(axes, count, axis=0),
        -_SEARCH_PAST_ENDS,
        np.repeat(lengths, count) + _SEARCH_PAST_ENDS,
    )
    for index, rod in enumerate(rods):
        around = lines[count * index : count * (index + 1)]
        if all(_runs_beside(spans, rod) for spans in around):
            rod.spans = around[0]
            rod.probe_offset = offsets[index][0]


def _offsets_around(rod: FittedRod, distance: float) -> list[Vector]:
    """Vectors of a given length from the rod's axis, one in each direction of `AROUND`."""
    x_axis, y_axis = perpendiculars(rod.axis)
    zero = (0.0, 0.0, 0.0)
    return [along(along(zero, x_axis, x * distance), y_axis, y * distance) for x, y in AROUND]


def _runs_beside(spans: Sequence[Span], rod: FittedRod) -> bool:
    """Whether any of the concrete on a line lies between the rod's two ends.

    `spans` are on a line parallel to the rod, and measured from the level of its start.
    """
    return any(span.within(rod.length) > JOINT for span in spans)
