"""What an embedment's neighbours take of an edge's face. See docs/measuring.md."""

from collections.abc import Sequence

from bimcheck.measure.anchor_rows import GREATEST_ADVANTAGE, AnchorRow, adjacent_rows, side_face
from bimcheck.measure.cones import AdjacentGroup
from bimcheck.measure.edges import Edge, Members, SideFace, Step, reach_to_edge
from bimcheck.measure.site import Site
from bimcheck.measure.tolerances import SLIVER_AREA

# For each neighbour that is at an edge, its rows, nearest first.
_RowsByNeighbour = list[list[AnchorRow]]

# The least and the most of an overlap that goes to an embedment on the far face.
_MIN_SHARE_LOST = 1 / (1 + GREATEST_ADVANTAGE)
_MAX_SHARE_LOST = GREATEST_ADVANTAGE / (1 + GREATEST_ADVANTAGE)


class SideFaces:
    """Measures the side faces (A_Vc) of one embedment, with its neighbours' shares taken off."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self._on_this_face: dict[Edge, _RowsByNeighbour] = {}
        self._on_far_face: dict[Edge, _RowsByNeighbour] = {}

    def of(
        self,
        edge: Edge,
        group: Members,
        c_a1: float,
        sides: tuple[float, float],
        thickness: float,
        hef: float,
        diameter: float,
        steps: Sequence[Step],
    ) -> SideFace:
        """A_Vc of a group, which is in order along the edge. `sides` are c_a2 at its two ends."""
        places = [edge.place[i] for i in group]
        own = AnchorRow(name="", places=places, distance=edge.least(group), hef=hef)
        limits = (places[0] - sides[0], places[-1] + sides[1])
        if edge.front_distance() > reach_to_edge(hef, diameter):
            return side_face(own, c_a1, limits, thickness, [], steps)

        if edge not in self._on_this_face:
            self._on_this_face[edge] = _rows_at(self.site, edge, self.site.adjacent_groups)
            self._on_far_face[edge] = _rows_at(self.site, edge, self.site.opposite)
        beside = _matching_rows(edge, group, self._on_this_face[edge])
        opposite = _matching_rows(edge, group, self._on_far_face[edge])
        face = side_face(own, c_a1, limits, thickness, beside, steps)
        if not opposite:
            return face

        all_steps = [*steps, *(_step_from_far_face(own, row, thickness) for row in opposite)]
        area = side_face(own, c_a1, limits, thickness, beside, all_steps).area
        if area < face.area - SLIVER_AREA:
            names = (*face.neighbours, *(row.name for row in opposite))
            return face._replace(area=area, neighbours=names)
        return face


def _rows_at(site: Site, edge: Edge, adjacent_groups: Sequence[AdjacentGroup]) -> _RowsByNeighbour:
    return [
        rows
        for adjacent in adjacent_groups
        if (rows := adjacent_rows(edge, adjacent, site.all_sides))
    ]


def _matching_rows(edge: Edge, group: Members, neighbours: _RowsByNeighbour) -> list[AnchorRow]:
    """The row of each neighbour that is set against a group: front with front, back with back."""
    if not neighbours:
        return []
    rank = next(rank for rank, row in enumerate(edge.rows) if group[0] in row)
    if rank == len(edge.rows) - 1:
        return [rows[-1] for rows in neighbours]
    return [rows[min(rank, len(rows) - 1)] for rows in neighbours]


def _step_from_far_face(own: AnchorRow, other: AnchorRow, thickness: float) -> Step:
    """The depth that a row on the far face leaves to this one.

    The overlap is divided as for neighbours in line: the nearer to the edge takes more.
    """
    reach = 1.5 * other.distance
    own_depth = min(1.5 * own.distance, thickness)
    other_depth = min(reach, thickness)
    overlap = max(own_depth + other_depth - thickness, 0.0)
    share_lost = own.distance / (own.distance + other.distance)
    share_lost = min(max(share_lost, _MIN_SHARE_LOST), _MAX_SHARE_LOST)
    return Step(
        start=other.places[0] - reach,
        end=other.places[-1] + reach,
        depth=own_depth - share_lost * overlap,
    )


def room_beside(site: Site, edge: Edge, sides: tuple[float, float]) -> tuple[float, float]:
    """How far past each end of a lug the edge's face is its own: `sides`, cut by neighbours."""
    before, after = sides
    middle = (max(edge.place) + min(edge.place)) / 2
    half_width = (max(edge.place) - min(edge.place)) / 2
    for rows in _rows_at(site, edge, site.adjacent_groups):
        places = [place for row in rows for place in row.places]
        offset = (max(places) + min(places)) / 2 - middle
        apart = abs(offset)
        # One that stands before or behind the lug is on neither side.
        if apart <= max(half_width, abs(rows[0].distance - min(edge.distance)) / 1.5):
            continue
        its_reach = (max(places) - min(places)) / 2 + 1.5 * rows[-1].distance
        room = max(apart / 2 - half_width, apart - its_reach - half_width, 0.0)
        if offset > 0:
            after = min(after, room)
        else:
            before = min(before, room)
    return before, after
