"""Makes sure that the kernel really cut each opening out of its concrete."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from bimcheck.findings import Finding, doubt
from bimcheck.geometry.boxes import box_of
from bimcheck.model import Array, Doubt, Mask

from .kernel import MeshedItem, main_body, placement_matrix
from .leftovers import leftovers
from .rebuild import UNREADABLE, Rebuilder, Rebuilt, UnsoundError, corners_of_box, placed_items
from .representations import representations_of, solid_items
from .schema import AGGREGATE_WHOLE, MAX_NESTING, PLACEMENT, VOIDED_ELEMENT, Entity, File, optional

# In mm. An opening that was cut touches what is left of its host, to within this.
_TOUCHING = 5.0
# Each lost shape is tried at each lost placement. With more pairs, all the concrete is in doubt.
_MAX_LOST_PAIRS = 400
CURE = "repair or redraw the cut in the model, and export it again"


@dataclass(frozen=True, eq=False)
class Host:
    """A concrete element as it was meshed, in its own coordinates."""

    entity: Entity
    name: str
    # Those of its items that are concrete.
    items: list[MeshedItem]
    all_items: list[MeshedItem]
    # 4 x 4, from its own coordinates to the model's.
    matrix: Array

    @property
    def points(self) -> Array:
        """The vertices of its concrete, in the model's coordinates."""
        return moved(np.vstack([item.mesh.vertices for item in self.items]), self.matrix)

    @cached_property
    def from_model(self) -> Array:
        """The 3 x 4 matrix from the model's coordinates to its own."""
        return np.asarray(np.linalg.inv(self.matrix)[:3])

    @cached_property
    def bounds(self) -> Array:
        """The lowest and the highest corner of all its items, in its own coordinates."""
        return _bounds(np.vstack([item.mesh.vertices for item in self.all_items]))


def moved(points: Array, matrix: Array) -> Array:
    """Points after a 4 x 4 transformation."""
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def cut_doubt(points: Array, problem: str, cure: str = CURE) -> Doubt:
    """A doubt on the embedments near some points."""
    message = f"{problem}, so an edge may be missing."
    return Doubt(box_of(points), doubt("uncut-opening", message, cure))


class _Voids(NamedTuple):
    """What an opening takes away, in the model's coordinates."""

    sound: list[Rebuilt]
    # The points of each solid that encloses nothing definite.
    unsound: list[Array]
    # False if it could be anywhere.
    is_placed: bool = True


class OpeningChecker:
    """Compares the openings of one file with the concrete that they should have cut."""

    def __init__(self, rebuilder: Rebuilder, hosts: list[Host], ignored: set[int]) -> None:
        self._rebuilder = rebuilder
        self._hosts = hosts
        self._ignored = ignored

    def doubts_in(self, host: Host) -> list[Doubt]:
        """Doubts about an element's own openings, and those of each whole that it is part of."""
        doubts = []
        cuts: list[tuple[Entity, Rebuilt]] = []
        own = _openings_of(host.entity)
        for opening in (*own, *_openings_of_wholes(host.entity)):
            if opening is None or not any(map(solid_items, representations_of(opening))):
                problem = f"An opening in '{host.name}' has no shape"
                doubts.append(self._doubt(opening, host.points, problem))
                continue
            voids = self._voids(main_body(opening), opening[PLACEMENT])
            cuts += [(opening, void) for void in voids.sound]
            problem = f"The opening {opening.GlobalId} in '{host.name}' encloses no definite solid"
            places = voids.unsound if voids.is_placed else [host.points]
            doubts += [self._doubt(opening, points, problem) for points in places]
            if voids.sound and opening in own:
                doubts += self._doubts_if_astray(opening, voids.sound, host)
        for opening, points in _filled(host, cuts):
            problem = f"The opening {opening.GlobalId} could not be cut out of '{host.name}'"
            doubts.append(self._doubt(opening, points, problem))
        return doubts

    def doubts_without_host(self, file: File) -> list[Doubt]:
        """Doubts about openings that name no element, and so may be meant for any concrete."""
        doubts = []
        for opening in file.by_type("IfcOpeningElement"):
            if not any(relation[VOIDED_ELEMENT] for relation in opening.VoidsElements):
                voids = self._voids(main_body(opening), opening[PLACEMENT])
                problem = f"The opening {opening.GlobalId} belongs to no element and was not cut"
                places = self._in_any_concrete(voids)
                doubts += [self._doubt(opening, points, problem) for points in places]
        return doubts

    def doubts_of_lost_shapes(self, file: File) -> list[Doubt]:
        """Doubts about shapes whose elements could not be parsed, and may have been openings."""
        lost = _unused(file, "IfcProductDefinitionShape", "ShapeOfProduct")
        # An element's placement is left over with its shape, unless another element shares it.
        placements = _unused(file, "IfcObjectPlacement", "PlacesObject")
        doubts = []
        for shape in lost:
            readings = [_Voids([], [], is_placed=False)]
            if 0 < len(lost) * len(placements) <= _MAX_LOST_PAIRS:
                pairs = product(shape.Representations or (), placements)
                readings = [self._voids(body, placement) for body, placement in pairs]
            problem = f"The element of shape #{shape.id()} cannot be parsed and may be an opening"
            for voids in readings:
                doubts += [cut_doubt(points, problem) for points in self._in_any_concrete(voids)]
        return doubts

    def _doubt(self, opening: Entity | None, points: Array, problem: str) -> Doubt:
        """A doubt about one opening, which is a mere note if the project file ignores that."""
        if opening is None:
            return cut_doubt(points, problem)
        if opening.id() in self._ignored:
            message = f"{problem}. The project file says to ignore it."
            return Doubt(box_of(points), Finding("uncut-opening", message))
        cure = f'{CURE}, or [[classify]] the id "{opening.GlobalId}" as = "ignore"'
        return cut_doubt(points, problem, cure)

    @cached_property
    def _boxes(self) -> Array:
        """The lowest and the highest corner of each host."""
        return np.reshape([box_of(host.points) for host in self._hosts], (-1, 2, 3))

    def _hosts_at(self, void: Rebuilt) -> list[Host]:
        is_apart = _axes_apart(corners_of_box(void.solid), self._boxes).any(axis=1)
        return [self._hosts[index] for index in np.flatnonzero(~is_apart)]

    def _in_any_concrete(self, voids: _Voids) -> list[Array]:
        """The places at which voids have, or may have, concrete in them."""
        if not voids.is_placed:
            return [self._boxes.reshape(-1, 3)]
        places = list(voids.unsound)
        for void in voids.sound:
            for host in self._hosts_at(void):
                places += [points for _, points in _filled(host, [(None, void)])]
        return places

    def _doubts_if_astray(self, opening: Entity, voids: list[Rebuilt], host: Host) -> list[Doubt]:
        """A doubt if an opening lies clear of its host, on the part of the host that it faces."""
        corners = np.vstack([corners_of_box(_in_host(void, host).solid) for void in voids])
        span = _bounds(corners)
        bounds = host.bounds
        is_clear = _axes_apart(span, bounds)
        if not is_clear.any():
            return []
        # Exporters keep a wall's openings when they trim it, and repeat them in the next wall.
        is_in_plane = not is_clear[(bounds[1] - bounds[0]).argmin()]
        others = (other for void in voids for other in self._hosts_at(void) if other is not host)
        if is_in_plane and (_is_trimmed(host.entity) or any(others)):
            return []
        faced = np.where(is_clear, bounds, np.clip(span, bounds[0], bounds[1]))
        problem = f"The opening {opening.GlobalId} lies clear of '{host.name}' and cuts nothing"
        return [
            self._doubt(opening, moved(np.array(list(product(*faced.T))), host.matrix), problem)
        ]

    def _voids(self, body: Entity | None, placement: Entity | None) -> _Voids:
        voids = _Voids([], [])
        # With a shape only for reference, an opening's host was exported already cut.
        if body is None:
            return voids
        try:
            to_model = placement_matrix(placement)
            solids = solid_items(body)
            for item, matrix in placed_items(body):
                if item.id() in solids:
                    self._add_void(voids, item, to_model @ matrix)
        except UNREADABLE:
            return _Voids([], [], is_placed=False)
        return voids

    def _add_void(self, voids: _Voids, item: Entity, matrix: Array) -> None:
        try:
            solid, tolerance = self._rebuilder.build(item)
        except UnsoundError as error:
            if error.points is None:
                raise
            voids.unsound.append(moved(error.points, matrix))
        else:
            placed = solid.transform(matrix[:3])
            if placed.is_empty():
                raise UnsoundError
            voids.sound.append(Rebuilt(placed, tolerance))


def _unused(file: File, category: str, users: str) -> list[Entity]:
    """The entities of a class for which an inverse attribute is empty."""
    return [entity for entity in file.by_type(category) if not getattr(entity, users)]


def _openings_of(element: Entity) -> list[Entity | None]:
    """An element's own openings, with None for each that is missing from the file."""
    relations = optional(element, "HasOpenings") or ()
    return [relation.RelatedOpeningElement for relation in relations]


def _openings_of_wholes(element: Entity) -> list[Entity | None]:
    openings = []
    for _ in range(MAX_NESTING):
        relations = [each for each in element.Decomposes if each.is_a("IfcRelAggregates")]
        if not relations or not (element := relations[0][AGGREGATE_WHOLE]):
            break
        openings += _openings_of(element)
    return openings


def _filled(host: Host, voids: list[tuple[Entity, Rebuilt]]) -> list[tuple[Entity, Array]]:
    """The owner of each void that has concrete in it, with that concrete's points in the model."""
    if not voids:
        return []
    found = []
    for item in host.items:
        lumps = leftovers(item.mesh, [_in_host(void, host) for _, void in voids])
        for (owner, _), places in zip(voids, lumps, strict=True):
            found += [(owner, moved(points, host.matrix)) for points in places]
    return found


def _in_host(void: Rebuilt, host: Host) -> Rebuilt:
    return void._replace(solid=void.solid.transform(host.from_model))


def _is_trimmed(element: Entity) -> bool:
    body = main_body(element)
    items = solid_items(body).values() if body else ()
    return any(item.is_a("IfcBooleanResult") for item in items)


def _bounds(points: Array) -> Array:
    return np.reshape(box_of(points), (2, 3))


def _axes_apart(bounds: Array, others: Array) -> Mask:
    """Along which axes a box lies clear of another, or of each of several."""
    gaps = np.maximum(bounds[0] - others[..., 1, :], others[..., 0, :] - bounds[1])
    return np.asarray(gaps > _TOUCHING)
