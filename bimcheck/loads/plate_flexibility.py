"""How far a plate deflects at each anchor and node, under a force at any other, in mm and N.

The attachment is a rigid body, and all deflections are measured from it.
"""

import itertools
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.linalg.lapack import dposv

from bimcheck.loads.plate_elements import FREEDOMS_PER_NODE, Section, stiffness_matrices
from bimcheck.loads.plate_mesh import Geometry, Mesh, MeshError, areas_within, crossings
from bimcheck.model import Array, Indices

# An anchor's grip is sampled at this many points along each side.
_GRIP_SAMPLES = 8
# An anchor that grips the plate over less than this share of its square is not on the plate.
_MIN_GRIP = 0.25
# Springs at the nodes would overstate a lever arm about as much as springs at the centroids of
# their areas would understate it. So they stand this share of the way from one to the other.
_TOWARDS_CENTROID = 0.42


class Flexibility(NamedTuple):
    """A plate's stations, at which springs may hold it: its anchors, and then its used nodes."""

    # By station and axis.
    stations: Array
    # By station and station.
    matrix: Array
    # By used node, the area for which it bears on the concrete.
    bearing_areas: Array


def flexibility_of(geometry: Geometry, mesh: Mesh, section: Section) -> Flexibility:
    """The flexibility of a meshed plate. Raises MeshError."""
    if not mesh.is_held.any():
        raise MeshError("its attachment holds no part of it")
    grips, anchor_of = _grips(geometry)
    places, areas = _bearing_places(geometry, mesh)
    stations = np.vstack([geometry.anchors, places])
    station_of = np.concatenate([anchor_of, np.arange(len(geometry.anchors), len(stations))])
    matrix = np.zeros((len(stations), len(stations)))
    (free,) = np.nonzero(mesh.is_used & ~mesh.is_held)
    if len(free):
        weights = _weights(mesh, np.vstack([grips, places]), station_of)[:, free]
        weights.eliminate_zeros()
        matrix = weights @ (weights @ _node_flexibility(mesh, section, free)).T
    return Flexibility(stations=stations, matrix=matrix, bearing_areas=areas)


def _stiffness(mesh: Mesh, section: Section, free: Indices) -> sparse.csr_array:
    """The stiffness matrix of the free nodes."""
    bends = ~mesh.is_held[mesh.cells].all(axis=1)
    cells = mesh.cells[bends]
    matrices = stiffness_matrices(mesh.nodes[cells], section) * mesh.fill[bends, None, None]
    numbers = np.full((len(mesh.nodes), FREEDOMS_PER_NODE), -1)
    count = FREEDOMS_PER_NODE * len(free)
    numbers[free] = np.arange(count).reshape(-1, FREEDOMS_PER_NODE)
    freedoms = numbers[cells].reshape(len(cells), -1)
    rows, columns = np.broadcast_arrays(freedoms[:, :, None], freedoms[:, None])
    is_kept = (rows >= 0) & (columns >= 0)
    entries = (matrices[is_kept], (rows[is_kept], columns[is_kept]))
    return sparse.csr_array(entries, shape=(count, count))


def _node_flexibility(mesh: Mesh, section: Section, free: Indices) -> Array:
    """By free node, its deflection under a unit force at each. Raises MeshError.

    A grid line's nodes are joined only to those of the next lines. So the lines are eliminated one
    after another, and the inverse is then built from the last line back to the first.
    """
    stiffness = _stiffness(mesh, section, free)
    count = FREEDOMS_PER_NODE * len(free)
    cuts = [0, *(np.flatnonzero(np.diff(free // len(mesh.y))) + 1).tolist(), len(free)]
    lines = [slice(*FREEDOMS_PER_NODE * np.array(ends)) for ends in itertools.pairwise(cuts)]
    # For each line: its flexibility with the next one held, and how it moves with the next one.
    steps: list[tuple[Array, Array]] = []
    condensed: Array | float = 0.0
    for line, following in zip(lines, [*lines[1:], slice(count, count)], strict=True):
        rows = stiffness[line, line.start : following.stop].toarray()
        within, onwards = np.hsplit(rows, [len(rows)])
        _, own, failed_at = dposv(within + condensed, np.eye(len(rows)))
        if failed_at:
            raise MeshError("a part of it is not held by the attachment")
        follows = -own @ onwards
        condensed = onwards.T @ follows
        steps.append((own, follows))

    deflections = slice(None, None, FREEDOMS_PER_NODE)
    flexibility = np.zeros((len(free), len(free)))
    # The movements of the line in hand: under its own loads, and under forces from there onwards.
    under_own = under_forces = np.empty((0, 0))
    for (own, follows), (start, end) in zip(
        steps[::-1], list(itertools.pairwise(cuts))[::-1], strict=True
    ):
        under_own = own + follows @ under_own @ follows.T
        under_forces = np.hstack([under_own[:, deflections], follows @ under_forces])
        flexibility[start:end, start:] = under_forces[deflections]
        flexibility[start:, start:end] = under_forces[deflections].T
    return flexibility


def _tributary_boxes(mesh: Mesh) -> Array:
    """By node, the box that reaches half way to the next grid lines."""
    x, y = (
        np.concatenate([lines[:1], (lines[:-1] + lines[1:]) / 2, lines[-1:]])
        for lines in (mesh.x, mesh.y)
    )
    sides = [*np.meshgrid(x[:-1], y[:-1], indexing="ij"), *np.meshgrid(x[1:], y[1:], indexing="ij")]
    return np.stack(sides, axis=-1).reshape(-1, 4)


def _lever_rule(lines: Array, places: Array) -> tuple[Indices, Array]:
    """By place, the grid lines on either side of it and their shares of a force there."""
    before = np.clip(np.searchsorted(lines, places) - 1, 0, len(lines) - 2)
    beyond = np.clip((places - lines[before]) / np.diff(lines)[before], 0, 1)
    return np.column_stack([before, before + 1]), np.column_stack([1 - beyond, beyond])


def _weights(mesh: Mesh, places: Array, stations: Indices) -> sparse.csr_array:
    """By station and node, the shares of a force that is spread over the station's places."""
    x_lines, in_x = _lever_rule(mesh.x, places[:, 0])
    y_lines, in_y = _lever_rule(mesh.y, places[:, 1])
    nodes = (x_lines[:, :, None] * len(mesh.y) + y_lines[:, None]).reshape(-1)
    shares = (in_x[:, :, None] * in_y[:, None]).reshape(-1) * mesh.is_used[nodes]
    rows = np.repeat(stations, 4)
    totals = np.bincount(rows, shares)
    shares /= np.where(totals > 0, totals, 1)[rows]
    return sparse.csr_array((shares, (rows, nodes)), shape=(len(totals), len(mesh.nodes)))


def _grips(geometry: Geometry) -> tuple[Array, Indices]:
    """The places over which the anchors pull, and the anchor of each. Raises MeshError.

    Under a force at one point, a Mindlin plate would deflect without limit.
    """
    steps = (np.arange(_GRIP_SAMPLES) + 0.5) / _GRIP_SAMPLES - 0.5
    square = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    # By anchor, sample and axis.
    places = geometry.anchors[:, None] + square * geometry.grips[:, None, None]
    is_on_plate = shapely.intersects_xy(geometry.plate, places[..., 0], places[..., 1])
    gripped = is_on_plate.mean(axis=1)
    if gripped.min() < _MIN_GRIP:
        raise MeshError(f"anchor {gripped.argmin() + 1} is not on it")
    return places[is_on_plate], np.nonzero(is_on_plate)[0]


def _bearing_places(geometry: Geometry, mesh: Mesh) -> tuple[Array, Array]:
    """By used node: where it bears on the concrete, and for what area."""
    places = crossings(mesh.x, mesh.y)[mesh.is_used]
    areas, centroids = areas_within(geometry.bearing, _tributary_boxes(mesh)[mesh.is_used])
    bears = areas > 0
    # A node beyond a curved or skew edge stands for the nearest point of the edge.
    is_beyond = bears & ~shapely.intersects_xy(geometry.bearing, *places.T)
    lines = shapely.shortest_line(geometry.bearing, shapely.points(places[is_beyond]))
    places[is_beyond] = shapely.get_coordinates(lines)[::2]
    places[bears] += _TOWARDS_CENTROID * (centroids - places)[bears]
    return places, areas
