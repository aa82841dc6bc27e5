"""Finds the modelled bars that lie near embedments. A bar that comes near is taken whole."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.detect.axes import Frame
from bimcheck.geometry.boxes import BoxIndex, grown
from bimcheck.geometry.segments import passing_through, segments_of
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.edges import Edge
from bimcheck.measure.neighbours import anchor_boxes
from bimcheck.measure.site import Site
from bimcheck.model import Array, Indices, Mask, Rebars, UnreadRebar
from bimcheck.model.rebars import NO_REBARS
from bimcheck.specify.embedment import Embedment

# In mm. Even round a short anchor, bars this near may cross a breakout in shear.
_MIN_REACH = 600.0
# In mm. A bar this far outside a breakout may set the spacing of one inside it.
_ROUND_A_BREAKOUT = 150.0
# Without a far edge, no zone leaves the anchors by more than this many times their reach and size.
_WIDEST_ZONE = 4
# In mm. Zones are rounded outwards to this, so that many trials of an embedment have the same.
_ZONE_STEP = 25.0
# The bars of this many sets of zones are kept for further trials.
_MOST_REMEMBERED = 200


def bar_reach(embedment: Embedment) -> float:
    """How far from its anchors a bar may matter, apart from those at an edge."""
    # A doubt may try the depth as it is drawn.
    depth = max(embedment.hef, *(shank.tip for shank in embedment.modelled.shanks))
    return max(CONE_SPREAD * depth, _MIN_REACH) + embedment.settings.bar_clearance


def counts_bars(embedment: Embedment) -> bool:
    """Whether its strengths are to count the modelled bars."""
    return embedment.settings.reinforcement == "model"


def bar_boxes(embedments: Sequence[Embedment]) -> Array:
    """For each embedment, a box that holds its zones before they are known, but for far edges."""
    boxes = anchor_boxes(embedments)
    sizes = (boxes[:, 3:] - boxes[:, :3]).max(axis=1, initial=0)
    return grown(boxes, _WIDEST_ZONE * (np.array(list(map(bar_reach, embedments))) + sizes))


class Zones(NamedTuple):
    """Where bars matter to one embedment."""

    # In the frame. The first is round the anchors, and the rest are at edges.
    boxes: Array
    frame: Frame
    # In the model's coordinates, the box round all the concrete that is connected with its own.
    concrete: Array

    def queries(self) -> Array:
        """Boxes in the model's coordinates that any such bar meets."""
        boxes = in_model(self.boxes, self.frame)
        # A far edge's breakout may reach other structures, whose bars a job has only by chance.
        corners = boxes[1:].reshape(-1, 3)
        corners.clip(self.concrete[:3], self.concrete[3:], out=corners)
        return boxes


def zones_of(embedment: Embedment, site: Site, steel: Array) -> Zones:
    """Where bars matter to an embedment. `steel` is the box round its parts, in its frame."""
    reach = bar_reach(embedment)
    zones = [grown(steel, reach)]
    if counts_bars(embedment):
        # An edge that is neither near nor the nearest seldom governs, and a whole slab's bars
        # would lie in its breakout.
        zones += [
            _breakout_zone(site, edge)
            if edge is site.edges[0] or edge.front_distance() <= site.reach
            else _zone_at_edge(site, edge, reach)
            for edge in site.edges
        ]
    elif min(site.edge_distances) <= reach:
        zones += [_breakout_zone(site, e) for e in site.edges if e.front_distance() <= reach]
    concrete = site.face.concrete.connected_boxes[site.face.host]
    return Zones(_rounded_outwards(np.array(zones), _ZONE_STEP), site.frame, concrete)


def _rounded_outwards(boxes: Array, step: float) -> Array:
    # A figure that is a whole number of steps but for noise must not go either way.
    steps = (boxes / step).round(6)
    return np.asarray(np.hstack([np.floor(steps[:, :3]), np.ceil(steps[:, 3:])]) * step)


def _facing(site: Site, edge: Edge) -> tuple[Array, Array]:
    """The anchors that face an edge and their feet on it, as rows of x and y."""
    distances = np.array(edge.distance)
    faces_it = np.isfinite(distances)
    points = np.array(site.points)[faces_it]
    return points, points + distances[faces_it, None] * edge.direction


def _box_down_to(points: Array, depth: float) -> Array:
    return np.array([*points.min(axis=0), -depth, *points.max(axis=0), 0.0])


def _breakout_zone(site: Site, edge: Edge) -> Array:
    """The box round the widest breakout in shear towards an edge."""
    points, feet = _facing(site, edge)
    spread = CONE_SPREAD * float(np.linalg.norm(feet - points, axis=1).max())
    sideways = spread * np.array([-edge.direction[1], edge.direction[0]])
    corners = np.vstack([points, feet - sideways, feet + sideways])
    return grown(_box_down_to(corners, min(spread, max(site.thicknesses))), _ROUND_A_BREAKOUT)


def _zone_at_edge(site: Site, edge: Edge, reach: float) -> Array:
    """The box round the stretch of an edge that is straight ahead of the anchors."""
    return grown(_box_down_to(_facing(site, edge)[1], site.depth), reach)


def in_model(boxes: Array, frame: Frame) -> Array:
    """The boxes, square to the model's axes, that hold some that are square to a frame."""
    matrix = frame.matrix
    middles = frame.origin + (boxes[:, :3] + boxes[:, 3:]) / 2 @ matrix
    half_sizes = (boxes[:, 3:] - boxes[:, :3]) / 2 @ np.abs(matrix)
    return np.hstack([middles - half_sizes, middles + half_sizes])


class NearBars(NamedTuple):
    """The bars near one embedment."""

    # In the frame of its site.
    bars: Rebars
    # In the model's coordinates.
    unread: list[UnreadRebar]


class BarIndex:
    """Modelled bars to search among, with the unread ones whose places are known."""

    def __init__(self, bars: Rebars = NO_REBARS, unread: Sequence[UnreadRebar] = ()) -> None:
        self._bars = bars
        self._unread = [each for each in unread if each.box]
        self.is_empty = not (len(bars) or self._unread)
        self._index = BoxIndex(bars.boxes)
        self._unread_index = BoxIndex([each.box for each in unread if each.box])
        self._known: dict[tuple[Frame, bytes], NearBars] = {}

    def meeting(self, boxes: Array) -> tuple[Rebars, list[UnreadRebar]]:
        """The read and the unread bars whose boxes meet any of some, in the model's coordinates."""
        read, unread = (_meeting_any(index, boxes) for index in (self._index, self._unread_index))
        return self._bars.at(read), [self._unread[position] for position in unread]

    def in_zones(self, zones: Sequence[Zones]) -> list[NearBars]:
        """For each of some embedments, the bars in its zones."""
        keys = [(own.frame, own.boxes.tobytes()) for own in zones]
        new = {key: own for key, own in zip(keys, zones, strict=True) if key not in self._known}
        if new:
            self._known.update(zip(new, self._search([*new.values()]), strict=True))
        found = [self._known[key] for key in keys]
        self._known = dict(list(self._known.items())[-_MOST_REMEMBERED:])
        return found

    def _search(self, zones: Sequence[Zones]) -> list[NearBars]:
        queries = np.vstack([own.queries() for own in zones])
        firsts = np.cumsum([0, *(len(own.boxes) for own in zones)])
        read = _by_owner(self._index, queries, firsts)
        unread = _by_owner(self._unread_index, queries, firsts)
        return [
            NearBars(self._within(own, bars), [self._unread[at] for at in others])
            for own, bars, others in zip(zones, read, unread, strict=True)
        ]

    def _within(self, zones: Zones, candidates: Indices) -> Rebars:
        """Those of some bars that pass through any zone, in the zones' frame."""
        if not len(candidates):
            return NO_REBARS
        rotation = zones.frame.matrix
        bars = self._bars.at(candidates).moved(rotation, -rotation @ zones.frame.origin)
        is_near = _pass_through_any(bars, zones.boxes)
        return bars if is_near.all() else bars.at(is_near.nonzero()[0])


def _pass_through_any(bars: Rebars, zones: Array) -> Mask:
    """Whether each bar's centre line passes through any zone."""
    low, high = bars.extents
    # By zone, axis and line.
    overlaps = (low <= zones[:, 3:, None]) & (high >= zones[:, :3, None])
    is_near = np.asarray(overlaps.all(axis=1).any(axis=0))
    # The box of a long bar that lies askew meets many a zone that the bar does not.
    is_askew = (high - low > _MIN_REACH).sum(axis=0) > 1
    if len(askew := np.flatnonzero(is_near & is_askew)):
        rows, positions = segments_of(bars, askew)
        owner, starts, ends = askew[positions], bars.points[rows], bars.points[rows + 1]
        is_near[askew] = False
        for zone in zones:
            is_near[owner[passing_through(starts, ends, zone)]] = True
    return is_near


def _meeting_any(index: BoxIndex, boxes: Array) -> Indices:
    """The positions in an index that meet any of some boxes, which are large and overlap."""
    # Boxes that are rounded outwards fall together, so far fewer pairs are listed.
    rounded = _rounded_outwards(boxes, _WIDEST_ZONE * _MIN_REACH)
    is_met = np.zeros(len(index.boxes), dtype=bool)
    is_met[index.pairs(np.unique(rounded, axis=0))[1]] = True
    return np.flatnonzero(is_met)


def _by_owner(index: BoxIndex, queries: Array, firsts: Indices) -> list[Indices]:
    """What meets each run of queries. `firsts` has the start of each run, and then their end."""
    if not len(index.boxes):
        return [np.empty(0, dtype=np.intp)] * (len(firsts) - 1)
    query, found = index.pairs(queries)
    runs = np.split(found, np.searchsorted(query, firsts[1:-1]))
    # What one query meets is in order already, and has no repeats.
    return [
        run if count == 1 else np.unique(run)
        for run, count in zip(runs, np.diff(firsts), strict=True)
    ]
