"""The breakouts that modelled legs must cross, and how near they must lie (R17.5.2.1). In mm."""

import math

from bimcheck.codes.bars import Placing
from bimcheck.codes.legs import WITHIN_DEPTH, Pull, Source
from bimcheck.codes.subject import Subject
from bimcheck.detect.plate_steel import Lug
from bimcheck.measure.edges import Edge
from bimcheck.measure.leg_crossings import Apex
from bimcheck.measure.lug_edges import LugEdge
from bimcheck.model import Vector
from bimcheck.model.vectors import along, dot, scaled

_OUT_OF_FACE = (0.0, 0.0, 1.0)
# D.6.2.2: an anchor bears on the concrete over no more than this many diameters. A leg in shear
# must be close to the surface, which is taken as no deeper than that.
_BEARING_DIAMETERS = 8


def pull_in_tension(subject: Subject) -> Pull:
    """The cones of all the anchors, each from its real hef."""
    sources = []
    for position, ((x, y), anchor) in enumerate(
        zip(subject.site.points, subject.anchors, strict=True)
    ):
        apex = Apex((x, y, -anchor.hef), _OUT_OF_FACE)
        sources.append(Source(position, apex, apex, WITHIN_DEPTH * anchor.hef, math.inf))
    others = tuple(
        Apex((x, y, -group.hef), _OUT_OF_FACE)
        for group in subject.site.adjacent_groups
        for x, y in group.points
    )
    return Pull("tension", tuple(sources), surface=0.0, others=others)


def pull_to_edge(subject: Subject, edge: Edge, placing: Placing) -> Pull:
    """The half-cones towards an edge. At least they start at the face, at most along the shank."""
    force = (*edge.direction, 0.0)
    sources = []
    for position, (point, anchor) in enumerate(
        zip(subject.site.points, subject.anchors, strict=True)
    ):
        if math.isinf(edge.distance[position]):
            continue
        apex = Apex((*point, 0.0), force)
        source = Source(
            position=position,
            least=apex,
            most=apex._replace(depth=math.inf),
            max_distance=placing.max_distance,
            max_depth=min(anchor.hef, subject.inset + _BEARING_DIAMETERS * anchor.diameter),
            can_be_wrapped=True,
        )
        sources.append(source)
    return Pull("shear", tuple(sources), _surface(edge, force), placing.where)


def pull_on_lug(subject: Subject, lug: Lug | None, place: LugEdge, placing: Placing) -> Pull:
    """The wedge in front of a lug, or with none of an inset plate's edge (D.11.2)."""
    edge = place.edge
    force = (*edge.direction, 0.0)
    surface = _surface(edge, force)
    first, last = place.span
    middle = scaled((edge.side.dx, edge.side.dy, 0.0), (first + last) / 2)
    depth = lug.depth if lug else subject.inset
    nearest = Apex(
        point=along(middle, force, surface - place.distance),
        force=force,
        spread=placing.spread,
        half_width=(last - first) / 2,
        depth=depth,
    )
    farthest = max(edge.distance[corner] for corner in place.corners)
    most = nearest._replace(point=along(middle, force, surface - farthest))
    source = Source(0, nearest, most, placing.max_distance, depth + placing.max_distance)
    return Pull("shear", (source,), surface, placing.where, noun="lug" if lug else "plate")


def _surface(edge: Edge, force: Vector) -> float:
    """How far an edge is from the site's origin."""
    return dot((edge.side.ax, edge.side.ay, 0.0), force)
