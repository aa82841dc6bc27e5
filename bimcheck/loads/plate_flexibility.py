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
from bimcheck.loads.plate_mesh import Geometry, Mesh, MeshError, areas_within
from bimcheck.model import Array, Indices

# An anchor's grip is sampled at this many points along each side.
_GRIP_SAMPLES = 8
# An anchor that grips the plate over less than this share of its square is not on the plate.
_MIN_GRIP = 0.25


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
    node_places, on_nodes = _node_stations(geometry, mesh)
    weights = np.vstack([_anchor_weights(geometry, mesh), on_nodes])
    (free,) = np.nonzero(mesh.is_used & ~mesh.is_held)
    matrix = np.zeros((len(weights), len(weights)))
    if not mesh.is_held.any():
        raise MeshError("its attachment holds no part of it")
    if len(free):
        on_free = sparse.csr_array(weights[:, free])
        matrix = on_free @ (on_free @ _node_flexibility(mesh, section, free)).T
    return Flexibility(
        stations=np.vstack([geometry.anchors, node_places]),
        matrix=matrix,
        bearing_areas=areas_within(geometry.bearing, _tributary_boxes(mesh)[mesh.is_used]),
    )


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
    cuts = [0, *(np.flatnonzero(np.diff(free // len(mesh.y))) + 1).tolist(), len(free)]
    lines = [slice(*FREEDOMS_PER_NODE * np.array(ends)) for ends in itertools.pairwise(cuts)]
    # For each line: its flexibility with the next one held, and how it moves with the next one.
    steps: list[tuple[Array, Array]] = []
    condensed: Array | float = 0.0
    for line, following in zip(lines, [*lines[1:], slice(0, 0)], strict=True):
        rows = stiffness[line].toarray()
        _, own, failed_at = dposv(rows[:, line] + condensed, np.eye(len(rows)))
        if failed_at:
            raise MeshError("a part of it is not held by the attachment")
        follows = -own @ rows[:, following]
        condensed = rows[:, following].T @ follows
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


def _shares_of_lines(lines: Array, places: Array) -> Array:
    """By place and grid line, the share of a force that goes to the line, by the lever rule."""
    before = np.clip(np.searchsorted(lines, places) - 1, 0, len(lines) - 2)
    beyond = np.clip((places - lines[before]) / np.diff(lines)[before], 0, 1)
    shares = np.zeros((len(places), len(lines)))
    shares[np.arange(len(places)), before] = 1 - beyond
    shares[np.arange(len(places)), before + 1] = beyond
    return shares


def _weights_at(mesh: Mesh, places: Array) -> Array:
    """By place and node, the share of a force there that goes to the node."""
    in_x = _shares_of_lines(mesh.x, places[:, 0])
    in_y = _shares_of_lines(mesh.y, places[:, 1])
    weights = (in_x[:, :, None] * in_y[:, None]).reshape(len(places), -1) * mesh.is_used
    totals = weights.sum(axis=1, keepdims=True)
    return np.asarray(weights / np.where(totals > 0, totals, 1))


def _anchor_weights(geometry: Geometry, mesh: Mesh) -> Array:
    """By anchor and node, the shares of its force. At a point it would deflect without limit."""
    steps = (np.arange(_GRIP_SAMPLES) + 0.5) / _GRIP_SAMPLES - 0.5
    square = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    weights = []
    for number, (centre, grip) in enumerate(zip(geometry.anchors, geometry.grips, strict=True), 1):
        places = centre + square * grip
        is_on_plate = shapely.intersects_xy(geometry.plate, *places.T)
        if is_on_plate.mean() < _MIN_GRIP:
            raise MeshError(f"anchor {number} is not on it")
        weights.append(_weights_at(mesh, places[is_on_plate]).mean(axis=0))
    return np.array(weights)


def _node_stations(geometry: Geometry, mesh: Mesh) -> tuple[Array, Array]:
    """By used node: where it bears, and by node the shares of its force.

    A node that lies beyond a curved or skew edge bears at the nearest point of the edge.
    """
    (used,) = np.nonzero(mesh.is_used)
    places = np.stack(np.meshgrid(mesh.x, mesh.y, indexing="ij"), axis=-1).reshape(-1, 2)[used]
    weights = np.zeros((len(used), len(mesh.nodes)))
    weights[np.arange(len(used)), used] = 1
    shape = geometry.plate if geometry.bearing.is_empty else geometry.bearing
    is_beyond = ~shapely.intersects_xy(shape, *places.T)
    is_beyond &= areas_within(shape, _tributary_boxes(mesh)[used]) > 0
    if is_beyond.any():
        lines = shapely.shortest_line(shape, shapely.points(places[is_beyond]))
        places[is_beyond] = shapely.get_coordinates(lines)[::2]
        weights[is_beyond] = _weights_at(mesh, places[is_beyond])
    return places, weights
