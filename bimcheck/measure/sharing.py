"""What an embedment's neighbours take of an edge's face. See docs/measuring.md."""

from collections.abc import Iterator, Sequence

from bimcheck.measure import edges
from bimcheck.measure.cones import AdjacentGroup
from bimcheck.measure.edges import AnchorRow, Edge, Members, SideFace, Step
from bimcheck.measure.site import Site


def _rows_at(
    site: Site, edge: Edge, adjacent_groups: Sequence[AdjacentGroup]
) -> list[list[AnchorRow]]:
    return [
        rows
        for adjacent in adjacent_groups
        if (rows := edges.adjacent_rows(edge, adjacent, site.all_sides))
    ]


def _from_far_face(own: AnchorRow, claim: AnchorRow, thickness: float) -> Step:
    """The overlap is divided as for neighbours in line: the nearer takes more, up to 2:1."""
    reach = 1.5 * claim.distance
    mine, theirs = min(1.5 * own.distance, thickness), min(reach, thickness)
    lost = min(max(own.distance / (own.distance + claim.distance), 1 / 3), 2 / 3)
    depth = mine - lost * max(mine + theirs - thickness, 0.0)
    return Step(claim.places[0] - reach, claim.places[-1] + reach, depth)


class SideFaces:
    def __init__(self, site: Site) -> None:
        self.site = site
        self._rows: dict[Edge, list[list[list[AnchorRow]]]] = {}

    def _claims(self, edge: Edge, group: Members) -> list[list[AnchorRow]]:
        """Of those on this face and on the far one: front row with front, and back with back."""
        site = self.site
        if edge not in self._rows:
            self._rows[edge] = [
                _rows_at(site, edge, each) for each in (site.adjacent_groups, site.opposite)
            ]
        rank = next(k for k, row in enumerate(edge.rows) if group[0] in row)
        last = rank == len(edge.rows) - 1
        return [
            [rows[-1 if last else min(rank, len(rows) - 1)] for rows in neighbours]
            for neighbours in self._rows[edge]
        ]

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
        """A_Vc of a group, which is in order along the edge."""
        places = [edge.place[i] for i in group]
        own = AnchorRow("", places, edge.least(group), hef)
        limits = (places[0] - sides[0], places[-1] + sides[1])
        claims: list[AnchorRow] = []
        opposite: list[AnchorRow] = []
        if edge.least(edge.rows[0]) <= edges.reach_to_edge(hef, diameter):
            claims, opposite = self._claims(edge, group)
        face = edges.side_face(own, c_a1, limits, thickness, claims, steps)
        if opposite:
            taken = [_from_far_face(own, claim, thickness) for claim in opposite]
            area = edges.side_face(own, c_a1, limits, thickness, claims, [*steps, *taken]).area
            if area < face.area - 1:
                names = (*face.neighbours, *(claim.name for claim in opposite))
                return face._replace(area=area, neighbours=names)
        return face


def room_beside(site: Site, edge: Edge) -> Iterator[tuple[int, float]]:
    """For each neighbour at a lug's edge: its side, -1 or 1, and how far past the lug's end the
    face is still the lug's.
    """
    middle, half = (max(edge.place) + min(edge.place)) / 2, (max(edge.place) - min(edge.place)) / 2
    for rows in _rows_at(site, edge, site.adjacent_groups):
        places = [place for row in rows for place in row.places]
        apart = (max(places) + min(places)) / 2 - middle
        reach = (max(places) - min(places)) / 2 + 1.5 * rows[-1].distance
        # One that stands before or behind the lug is on neither side.
        if abs(apart) > max(half, abs(rows[0].distance - min(edge.distance)) / 1.5):
            yield (
                (1 if apart > 0 else -1),
                max(abs(apart) / 2 - half, abs(apart) - reach - half, 0.0),
            )
