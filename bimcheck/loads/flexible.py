"""An elastic plate on anchors that are springs, and on a bed that takes no tension.

It is in mm and N. "Actions" are as in `elastic.py`. See docs/flexible-plates.md.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.loads.contact import Contact
from bimcheck.loads.elastic import (
    MAX_IMBALANCE_WITHOUT_BEARING,
    TINY_FORCE,
    Reactions,
    bearing_centre,
)
from bimcheck.loads.plate_elements import Section
from bimcheck.loads.plate_flexibility import flexibility_of
from bimcheck.loads.plate_mesh import Geometry, axes_of_mesh, crossings, mesh_of
from bimcheck.model import Array, Mask

# In mm². A node with less concrete under it does not bear.
_MIN_BEARING_AREA = 1e-3
# No spring is stiffer than this many times an anchor with the plate, or rounding would decide.
_MAX_STIFFNESS_RATIO = 1e6
# The anchors' tension is slight if all of it is under this share of the thrust on the plate.
_SLIGHT_TENSION = 0.1
# The grid lines each way on which a plate with a turned mesh is pictured.
_PICTURE_LINES = 25
# How many sets of loads keep their reactions.
_REMEMBERED = 200


class Springs(NamedTuple):
    """What holds a plate."""

    # By anchor, in N/mm.
    anchors: Array
    # In N/mm³. It is 0 under a plate that stands off, whose anchors take compression too.
    bed: float


class Deflection(NamedTuple):
    """A plate under one load. Its nodes are by grid line in x and then in y."""

    # By anchor.
    tension: Array
    x: Array
    y: Array
    # Away from the concrete; NaN off the plate.
    lift: Array
    bears: Mask


class FlexiblePlate:
    """One type of plate, set up for any number of loads. Raises MeshError."""

    def __init__(
        self, geometry: Geometry, section: Section, springs: Springs, refinement: float = 1.0
    ) -> None:
        decay = (section.rigidity / springs.bed) ** 0.25 if springs.bed else math.inf
        self._axes = axes_of_mesh(geometry.footprint)
        meshed = geometry if self._axes is None else geometry.turned(self._axes)
        self.mesh = mesh_of(meshed, decay, refinement)
        stations, flexibility, areas = flexibility_of(meshed, self.mesh, section)
        if self._axes is not None:
            stations = stations @ self._axes.T
        self._plate = geometry.plate
        self._anchor_count = count = len(geometry.anchors)
        self._stands_off = not springs.bed
        (self._bearing,) = np.nonzero((areas > _MIN_BEARING_AREA) & (springs.bed > 0))
        self._areas = areas[self._bearing]
        # There is a spring for each anchor, which pulls, and for each node that bears.
        sprung = np.concatenate([np.arange(count), count + self._bearing])
        signs = np.where(sprung < count, 1.0, -1.0)
        self._places = stations[sprung]
        self._divisors = float(np.abs(stations).max()) ** np.array([0, 1, 1])
        planes = np.column_stack([np.ones(len(stations)), stations]) / self._divisors
        self._node_planes = planes[count:]
        self._node_flexibility = (flexibility[count:, sprung] * signs).astype(np.float32)
        self._equilibrium = planes[sprung] * signs[:, None]

        matrix = flexibility[np.ix_(sprung, sprung)] * np.outer(signs, signs)
        own = 1 / np.concatenate([springs.anchors, springs.bed * self._areas])
        typical = float((own + matrix.diagonal())[:count].mean())
        matrix += np.diag(np.maximum(own, typical / _MAX_STIFFNESS_RATIO))
        self._contact = Contact(matrix, self._equilibrium, typical)
        self._behind = _behind_anchors(geometry, self._places[count:])

        self._core = shapely.convex_hull(geometry.footprint & geometry.bearing)
        if self._stands_off:
            self._core = shapely.Polygon()
        self._known: dict[bytes, Reactions] = {}

    @property
    def size(self) -> int:
        """About how many bytes it takes."""
        return self._contact.size + self._node_flexibility.nbytes

    def _solve(self, actions: Array) -> tuple[Array, Array] | None:
        load = actions / self._divisors
        if not self._stands_off:
            return self._contact.solve(load)
        forces, movement = self._contact.solve_two_way(load)
        imbalance = np.abs(forces @ self._equilibrium - load).max()
        is_balanced = imbalance <= MAX_IMBALANCE_WITHOUT_BEARING * np.abs(load).max()
        return (forces, movement) if is_balanced else None

    def reactions(self, actions: Array) -> Reactions:
        """The reactions to rows of actions. A case that finds no equilibrium has no forces."""
        # A remedy's trials, and a plate's neighbours, ask for the same loads many times.
        key = actions.tobytes()
        if (found := self._known.get(key)) is None:
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
            found = self._known[key] = self._reactions(actions)
        return found

    def _reactions(self, actions: Array) -> Reactions:
        forces = np.zeros((len(actions), len(self._places)))
        balanced = np.ones(len(actions), dtype=bool)
        for case, each in enumerate(actions):
            if found := self._solve(each):
                forces[case] = found[0]
            else:
                balanced[case] = False
        tension, bearing = np.hsplit(forces, [self._anchor_count])
        # Bearing behind an anchor is prying as far as that anchor's tension holds it.
        behind = bearing @ self._behind
        prying = np.minimum(behind, np.maximum(tension, 0))
        pressing = bearing * (1 - (prying / np.maximum(behind, TINY_FORCE)) @ self._behind.T)
        resultant = pressing @ -self._equilibrium[self._anchor_count :] * self._divisors
        only_curls = self._only_curls(actions, tension)[:, None]
        resultant = np.where(only_curls, -actions, resultant)
        return Reactions(
            tension=np.where(only_curls, 0.0, tension),
            compression=resultant[:, 0],
            area=(pressing > TINY_FORCE) @ self._areas,
            centre=bearing_centre(resultant),
            balanced=balanced,
            prying=np.where(only_curls, 0.0, prying),
        )

    def _only_curls(self, actions: Array, tension: Array) -> Mask:
        """The cases whose slight tension comes only from the plate's curling up under a thrust.

        The concrete under the attachment can hold such a load alone, so the anchors are not needed.
        """
        compression = -actions[:, 0]
        is_slight = tension.sum(axis=1) < _SLIGHT_TENSION * compression
        if not is_slight.any():
            return np.asarray(is_slight)
        return np.asarray(is_slight & shapely.contains_xy(self._core, *bearing_centre(-actions).T))

    def deflection(self, actions: Array) -> Deflection | None:
        """The plate's shape under one row of actions; None if that finds no equilibrium."""
        if not (found := self._solve(actions)):
            return None
        forces, movement = found
        mesh = self.mesh
        (used,) = np.nonzero(mesh.is_used)
        lift = np.full(len(mesh.nodes), np.nan)
        bending = self._node_flexibility @ forces.astype(np.float32)
        lift[used] = self._node_planes @ movement - bending
        bears = np.zeros(len(mesh.nodes), dtype=bool)
        bears[used[self._bearing]] = forces[self._anchor_count :] > 0
        shape = (len(mesh.x), len(mesh.y))
        tension = forces[None, : self._anchor_count]
        bent = Deflection(
            tension=tension[0] * ~self._only_curls(actions[None], tension),
            x=mesh.x,
            y=mesh.y,
            lift=lift.reshape(shape),
            bears=bears.reshape(shape),
        )
        return bent if self._axes is None else _turned_back(bent, self._axes, self._plate)


def _turned_back(deflection: Deflection, axes: Array, plate: shapely.Geometry) -> Deflection:
    """A deflection that was found on a turned grid, at the nearest nodes to a square one."""
    left, bottom, right, top = plate.bounds
    x, y = np.linspace(left, right, _PICTURE_LINES), np.linspace(bottom, top, _PICTURE_LINES)
    places = crossings(x, y).reshape(len(x), len(y), 2)
    in_x, in_y = np.nonzero(~np.isnan(deflection.lift))
    nodes = np.column_stack([deflection.x[in_x], deflection.y[in_y]]) @ axes.T
    nearest = np.linalg.norm(places[:, :, None] - nodes, axis=-1).argmin(axis=-1)
    at = (in_x[nearest], in_y[nearest])
    return deflection._replace(x=x, y=y, lift=deflection.lift[at], bears=deflection.bears[at])


def _behind_anchors(geometry: Geometry, places: Array) -> Array:
    """By place and anchor: 1 for its nearest anchor, if the attachment is nearer to that one."""
    from_attachment = shapely.distance(geometry.footprint, shapely.points(places))
    anchors_from_attachment = shapely.distance(geometry.footprint, shapely.points(geometry.anchors))
    distances = np.linalg.norm(places[:, None] - geometry.anchors, axis=2).round(6)
    is_nearest = distances == distances.min(axis=1, keepdims=True)
    shares = is_nearest / is_nearest.sum(axis=1, keepdims=True)
    return np.asarray(shares * (from_attachment[:, None] > anchors_from_attachment))
