"""The area on an edge's face (A_Vc) that a group of anchors projects. See docs/measuring.md."""

import itertools
from collections.abc import Sequence

from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.edges import Edge, Members, SideFace, Step
from bimcheck.measure.rectangles import Rectangle, covered_length


def side_face(
    edge: Edge,
    group: Members,
    c_a1: float,
    sides: tuple[float, float],
    thickness: float,
    steps: Sequence[Step],
) -> SideFace:
    """A_Vc of a group, which is in order along the edge. `sides` are c_a2 at its two ends."""
    reach = CONE_SPREAD * c_a1
    depth = min(reach, thickness)
    places = [edge.place[i] for i in group]
    low = places[0] - min(sides[0], reach)
    high = places[-1] + min(sides[1], reach)
    strips = [(max(at - reach, low), min(at + reach, high)) for at in places]
    if steps:
        patches = _stepped(strips, depth, steps)
        area = sum((end - start) * bottom for start, _, end, bottom in patches)
    else:
        patches = [(start, 0.0, end, depth) for start, end in strips]
        area = covered_length(strips) * depth
    return SideFace(area=area, low=low, high=high, patches=patches)


def _stepped(
    strips: list[tuple[float, float]], depth: float, steps: Sequence[Step]
) -> list[Rectangle]:
    """The strips, down to the depth or to a step, as rectangles that do not overlap."""
    cuts = set(itertools.chain(*strips, *[(step.start, step.end) for step in steps]))
    patches = []
    for left, right in itertools.pairwise(sorted(cuts)):
        middle = (left + right) / 2
        if any(start < middle < end for start, end in strips):
            depths = [step.depth for step in steps if step.start < middle < step.end]
            patches.append((left, 0.0, right, min([depth, *depths])))
    return patches
