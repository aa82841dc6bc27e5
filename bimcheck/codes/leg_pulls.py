"""The breakouts that modelled legs must cross, and how near they must lie (R17.5.2.1). In mm."""

import math
from typing import NamedTuple

from bimcheck.codes.bars import WITHIN_DEPTH, Placing
from bimcheck.codes.edition import Direction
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
# R17.5.2.1: in shear, bars over No. 6 are not recommended. This leaves room for rounding.
_LARGEST_IN_SHEAR = 19.5


class Source(NamedTuple):
    """An anchor or a lug whose breakout the legs must cross."""

    # Its position among the anchors; 0 for a lug.
    position: int
    # The least that may break out, inside which a leg must be developed, and the most.
    least: Apex
    most: Apex
    # How far from it, and how far under the face, a leg may cross.
    max_distance: float
    max_depth: float
    # Whether a hairpin can hold it by wrapping it, as it does an anchor in shear.
    can_be_wrapped: bool = False


class Pull(NamedTuple):
    """A force that breaks concrete out, with all the anchors or the lug that it acts on."""

    direction: Direction
    sources: tuple[Source, ...]
    # How far along the force from the site's origin the free surface is: the face, or an edge.
    surface: float
    # Words that say which edge, such as " at the edge 4 in away"; empty in tension.
    where: str = ""
    # What the sources are called.
    noun: str = "anchor"
    # The neighbours' breakouts, which a leg must be developed beyond as well.
    others: tuple[Apex, ...] = ()

    @property
    def force(self) -> Vector:
        """The unit vector along the force."""
        return self.sources[0].least.force

    @property
    def max_depth(self) -> float:
        """How far under the face a leg may cross for any of the sources."""
        return max(source.max_depth for source in self.sources)

    @property
    def largest_bar(self) -> float:
        """The greatest diameter that counts."""
        return _LARGEST_IN_SHEAR if self.direction == "shear" else math.inf


def pull_in_tension(subject: Subject) -> Pull:
    """The cones of all the anchors, each from its real hef."""
    sources = []
    for position, ((x, y), anchor) in enumerate(
        zip(subject.site.points, subject.anchors, strict=True)
    ):
        apex = Apex((x, y, -anchor.hef), _OUT_OF_FACE)
        # Under a large inset plate, hef is measured from the plate's back.
        deepest = max(min(anchor.hef + subject.inset, anchor.tip), anchor.hef)
        most = apex._replace(point=(x, y, -deepest))
        limit = WITHIN_DEPTH * anchor.hef
        sources.append(Source(position, apex, most, max_distance=limit, max_depth=math.inf))
    others = tuple(
        Apex((x, y, -group.hef), _OUT_OF_FACE)
        for group in subject.site.adjacent_groups
        for x, y in group.points
    )
    return Pull("tension", tuple(sources), surface=0.0, others=others)


def pull_to_edge(subject: Subject, edge: Edge, max_distance: float, where: str = "") -> Pull:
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
            max_distance=max_distance,
            max_depth=min(anchor.hef, subject.inset + _BEARING_DIAMETERS * anchor.diameter),
            can_be_wrapped=True,
        )
        sources.append(source)
    return Pull("shear", tuple(sources), _surface(edge, force), where)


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
    limit = placing.max_distance
    source = Source(0, nearest, most, max_distance=limit, max_depth=depth + limit)
    return Pull("shear", (source,), surface, placing.where, noun="lug" if lug else "plate")


def _surface(edge: Edge, force: Vector) -> float:
    """How far an edge is from the site's origin."""
    return dot((edge.side.ax, edge.side.ay, 0.0), force)
