"""Makes sure that the kernel really cut each opening out of its concrete."""

from itertools import product
from typing import NamedTuple

import numpy as np

from bimcheck.findings import doubt
from bimcheck.geometry.boxes import box_of
from bimcheck.model import Array, Doubt, Mask

from .kernel import MeshedItem, main_body, placement_matrix
from .leftovers import leftovers
from .rebuild import UNREADABLE, Rebuilder, Rebuilt, UnsoundError, corners_of_box, placed_items
from .representations import representations_of, solid_items
from .schema import AGGREGATE_WHOLE, MAX_NESTING, PLACEMENT, VOIDED_ELEMENT, Entity, File

# In mm. An opening that was cut touches what is left of its host, to within this.
_TOUCHING = 5.0
# Each lost shape is tried at each lost placement. With more pairs, all the concrete is in doubt.
_MAX_LOST_PAIRS = 400
_CURE = "repair or redraw the cut in the model, and export it again"


class Host(NamedTuple):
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


def moved(points: Array, matrix: Array) -> Array:
    """Points after a 4 x 4 transformation."""
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def cut_doubt(points: Array, problem: str) -> Doubt:
    """A doubt on the embedments near some points."""
    message = f"{problem}, so an edge may be missing."
    return Doubt(box_of(points), doubt("uncut-opening", message, _CURE))


class OpeningChecker:
    """Compares the openings of one file with the concrete that they should have cut."""

    def __init__(self, rebuilder: Rebuilder, hosts: list[Host]) -> None:
        self._rebuilder = rebuilder
        self._hosts = hosts

    def doubts_in(self, host: Host) -> list[Doubt]:
        """Doubts about an element's own openings, and those of each whole that it is part of."""
        doubts = []
        voids: list[tuple[Entity, Rebuilt]] = []
        own = _openings_of(host.entity)
        for opening in (*own, *_openings_of_wholes(host.entity)):
            if opening is None or not any(map(solid_items, representations_of(opening))):
                doubts.append(cut_doubt(host.points, f"An opening in '{host.name}' has no shape"))
                continue
            sound, unsound = self._voids(opening, host)
            voids += [(opening, void) for void in sound]
            problem = f"The opening {opening.GlobalId} in '{host.name}' encloses no definite solid"
            doubts += [cut_doubt(points, problem) for points in unsound]
            if sound and opening in own:
                doubts += self._doubts_if_astray(opening, sound, host)
        for opening, points in _filled(host, voids):
            problem = f"The opening {opening.GlobalId} could not be cut out of '{host.name}'"
            doubts.append(cut_doubt(points, problem))
        return doubts

    def doubts_without_host(self, file: File) -> list[Doubt]:
        """Doubts about openings that name no element, and so may be meant for any concrete."""
        openings = [
            opening
            for opening in file.by_type("IfcOpeningElement")
            if not any(relation[VOIDED_ELEMENT] for relation in opening.VoidsElements)
        ]
        doubts = []
        for opening, host in product(openings, self._hosts):
            sound, places = self._voids(opening, host)
            places += [points for _, points in _filled(host, [(opening, each) for each in sound])]
            problem = f"The opening {opening.GlobalId} belongs to no element and was not cut"
            doubts += [cut_doubt(points, problem) for points in places]
        return doubts

    def doubts_of_lost_shapes(self, file: File) -> list[Doubt]:
        """Doubts about shapes whose elements could not be parsed, and may have been openings."""
        shapes = [
            shape for shape in file.by_type("IfcProductDefinitionShape") if not shape.ShapeOfProduct
        ]
        # An element's placement is left over with its shape, unless another element shares it.
        placements = [each for each in file.by_type("IfcObjectPlacement") if not each.PlacesObject]
        can_be_placed = 0 < len(shapes) * len(placements) <= _MAX_LOST_PAIRS
        doubts = []
        for shape, host in product(shapes, self._hosts):
            places = [host.points]
            if can_be_placed:
                places = self._places_of_lost_shape(shape, placements, host)
            problem = f"The element of shape #{shape.id()} cannot be parsed and may be an opening"
            doubts += [cut_doubt(points, problem) for points in places]
        return doubts

    def _doubts_if_astray(self, opening: Entity, voids: list[Rebuilt], host: Host) -> list[Doubt]:
        """A doubt if an opening lies clear of its host, on the part of the host that it faces."""
        corners = np.vstack([corners_of_box(void.solid) for void in voids])
        vertices = np.vstack([item.mesh.vertices for item in host.all_items])
        is_clear = _axes_apart(corners, vertices)
        if not is_clear.any():
            return []
        # Exporters repeat a wall's openings in the walls that continue it.
        if not is_clear[np.ptp(vertices, axis=0).argmin()]:
            in_model = moved(_box_corners(corners), host.matrix)
            others = (other for other in self._hosts if other is not host)
            if any(not _axes_apart(in_model, other.points).any() for other in others):
                return []
        bounds = np.array([vertices.min(axis=0), vertices.max(axis=0)])
        faced = np.where(is_clear, bounds, np.clip(np.reshape(box_of(corners), (2, 3)), *bounds))
        problem = f"The opening {opening.GlobalId} lies clear of '{host.name}' and cuts nothing"
        return [cut_doubt(moved(_box_corners(faced), host.matrix), problem)]

    def _places_of_lost_shape(
        self, shape: Entity, placements: list[Entity], host: Host
    ) -> list[Array]:
        places = []
        for body, placement in product(shape.Representations or (), placements):
            sound, unsound = self._placed_voids(body, placement, host)
            places += unsound
            places += [points for _, points in _filled(host, [(shape, each) for each in sound])]
        return places

    def _voids(self, opening: Entity, host: Host) -> tuple[list[Rebuilt], list[Array]]:
        body = main_body(opening)
        # With a shape only for reference, its host was exported already cut.
        if body is None:
            return [], []
        return self._placed_voids(body, opening[PLACEMENT], host)

    def _placed_voids(
        self, body: Entity, placement: Entity | None, host: Host
    ) -> tuple[list[Rebuilt], list[Array]]:
        """A body's solids in the host's coordinates, and the model's points of any unsound ones."""
        sound = []
        unsound = []
        try:
            to_model = placement_matrix(placement)
            to_host = np.linalg.inv(host.matrix) @ to_model
            solids = solid_items(body)
            for item, matrix in placed_items(body):
                if item.id() not in solids:
                    continue
                try:
                    solid, tolerance = self._rebuilder.build(item)
                    sound.append(Rebuilt(solid.transform((to_host @ matrix)[:3]), tolerance))
                except UnsoundError as error:
                    if error.points is None:
                        raise
                    unsound.append(moved(error.points, to_model @ matrix))
        except UNREADABLE:
            # It could be anywhere in its host.
            return [], [host.points]
        return sound, unsound


def _openings_of(element: Entity) -> list[Entity | None]:
    """An element's own openings, with None for each that is missing from the file."""
    relations = getattr(element, "HasOpenings", None) or ()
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
        lumps = leftovers(item.mesh, [void for _, void in voids])
        for (owner, _), places in zip(voids, lumps, strict=True):
            found += [(owner, moved(points, host.matrix)) for points in places]
    return found


def _axes_apart(first: Array, second: Array) -> Mask:
    """Along which axes two sets of points lie clear of each other."""
    gaps = np.maximum(
        first.min(axis=0) - second.max(axis=0), second.min(axis=0) - first.max(axis=0)
    )
    return np.asarray(gaps > _TOUCHING)


def _box_corners(points: Array) -> Array:
    return np.array(list(product(*zip(points.min(axis=0), points.max(axis=0), strict=True))))
