"""A triangle mesh, and its separate solids."""

from functools import cached_property

import numpy as np

from bimcheck.model import Array, Indices

# Vertices that agree to this many decimals of a mm are one vertex.
_WELD_DECIMALS = 3
# Meshes that agree to this many decimals of a mm are copies.
COPY_DECIMALS = 5
# In mm. An edge this close to another covers it, as at a T-junction.
_SEAM_TOLERANCE = 0.5
# Testing for seams costs the square of the number of loose edges, so only this many are tested.
_MAX_EDGES_TESTED = 200
# In mm. A mesh with less volume than this for each unit of area is a surface, not a solid.
_MIN_VOLUME_TO_AREA = 1e-3
# Each corner's successor round a triangle.
NEXT_CORNER = (1, 2, 0)


def connected_triangles(triangles: Indices) -> list[Indices]:
    """The indices of the triangles, in groups that are joined by shared vertices."""
    # Each vertex takes the lowest label that it can reach, until each triangle has only one.
    labels = np.arange(int(triangles.max(initial=0)) + 1)
    while True:
        corner_labels = labels[triangles]
        lowest = corner_labels.min(axis=1)
        if (corner_labels.max(axis=1) == lowest).all():
            break
        np.minimum.at(labels, corner_labels, lowest[:, None])
        while not np.array_equal(followed := labels[labels], labels):
            labels = followed
    order = np.argsort(lowest, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(lowest[order])) + 1)


class Mesh:
    """Triangles, and only the vertices that they use, in mm."""

    def __init__(self, vertices: Array, triangles: Indices) -> None:
        used, index = np.unique(triangles, return_inverse=True)
        self.vertices = vertices[used]
        self.triangles = index.reshape(-1, 3)

    @classmethod
    def welded(cls, vertices: Array, triangles: Indices) -> "Mesh":
        """A mesh with coincident vertices joined, and single faces if all were drawn twice."""
        mesh = cls(vertices, triangles)
        # Adding zero turns -0.0 into 0.0, so that equal points have equal bytes.
        rounded = np.round(mesh.vertices - mesh.vertices[0], _WELD_DECIMALS) + 0.0
        keys = np.ascontiguousarray(rounded).view("V24")[:, 0]
        _, first, index = np.unique(keys, return_index=True, return_inverse=True)
        triangles = first[index][mesh.triangles]

        ordered = np.sort(triangles, axis=1)
        has_area = (ordered[:, 0] != ordered[:, 1]) & (ordered[:, 1] != ordered[:, 2])
        triangles = triangles[has_area]
        face_keys = ordered[has_area] @ (len(keys) ** 2, len(keys), 1)
        _, first_use, uses = np.unique(face_keys, return_index=True, return_counts=True)
        if (uses == 2).all():
            triangles = triangles[np.sort(first_use)]
        return cls(mesh.vertices, triangles)

    @cached_property
    def corners(self) -> Array:
        """Coordinates by triangle, corner and axis."""
        return self.vertices[self.triangles]

    @cached_property
    def _cross_products(self) -> Array:
        # Written out, because np.cross is slow on small arrays.
        a = self.corners[:, 1] - self.corners[:, 0]
        b = self.corners[:, 2] - self.corners[:, 0]
        return np.asarray(a[:, (1, 2, 0)] * b[:, (2, 0, 1)] - a[:, (2, 0, 1)] * b[:, (1, 2, 0)])

    @cached_property
    def areas(self) -> Array:
        """The area of each triangle."""
        return np.asarray(np.sqrt((self._cross_products**2).sum(axis=1)) / 2)

    @cached_property
    def normals(self) -> Array:
        """The unit normal of each triangle; zero for one that has no area."""
        return np.asarray(self._cross_products / np.maximum(2 * self.areas[:, None], 1e-12))

    @cached_property
    def connected(self) -> list[Indices]:
        """The indices of the triangles, in groups that are joined by shared vertices."""
        return connected_triangles(self.triangles)

    @property
    def surface_area(self) -> float:
        """The area of all the triangles."""
        return float(self.areas.sum())

    @property
    def longest_side(self) -> float:
        """The longest side of the bounding box."""
        return float(np.ptp(self.vertices, axis=0).max())

    @cached_property
    def signed_volume(self) -> float:
        """The enclosed volume, which is negative if the triangles face inwards."""
        return float(((self.corners[:, 0] - self.vertices[0]) * self._cross_products).sum()) / 6

    @property
    def volume(self) -> float:
        """The enclosed volume, whichever way the triangles face."""
        return abs(self.signed_volume)

    @property
    def is_flat(self) -> bool:
        """Whether it encloses next to nothing."""
        return self.volume <= _MIN_VOLUME_TO_AREA * self.surface_area + 1e-9

    @property
    def is_closed(self) -> bool:
        """Whether no face is missing."""
        keys, uses = np.unique(self._edge_keys(), return_counts=True)
        ends = np.column_stack(np.divmod(keys[uses % 2 == 1], len(self.vertices)))
        loose = self.vertices[ends] - self.vertices[0]
        if not len(loose):
            return True
        # Along a T-junction every loose edge is covered by others; round a missing face it is not.
        middles = loose.mean(axis=1)[:_MAX_EDGES_TESTED]
        starts = loose[:, 0]
        runs = loose[:, 1] - starts
        offsets = middles[:, None] - starts
        along = np.clip((offsets * runs).sum(axis=2) / (runs**2).sum(axis=1), 0, 1)
        distances = np.linalg.norm(offsets - along[..., None] * runs, axis=2)
        return bool(((distances < _SEAM_TOLERANCE).sum(axis=1) > 1).all())

    @property
    def is_doubled(self) -> bool:
        """Whether some edge has more than two faces, as when a solid is there twice."""
        edges = np.sort(self._edge_keys())
        return bool((edges[2:] == edges[:-2]).any())

    def _edge_keys(self) -> Indices:
        """A number for each side of each triangle, the same whichever way the side runs."""
        starts = self.triangles
        ends = self.triangles[:, NEXT_CORNER]
        keys = np.minimum(starts, ends) * len(self.vertices) + np.maximum(starts, ends)
        return np.asarray(keys.ravel())

    def shells(self) -> list["Mesh"]:
        """A mesh for each piece that meets the rest only at corners, or along edges of its own."""
        _, edges, uses = np.unique(self._edge_keys(), return_inverse=True, return_counts=True)
        # An edge of more than two faces is where two pieces touch, so it joins none of them.
        edges = np.where(uses[edges] > 2, len(uses) + np.arange(len(edges)), edges)
        groups = connected_triangles(edges.reshape(-1, 3))
        return [Mesh(self.vertices, self.triangles[group]) for group in groups]

    def solids(self) -> list["Mesh"]:
        """A mesh for each piece that shares no vertex with the rest."""
        if len(self.connected) == 1:
            return [self]
        return [Mesh(self.vertices, self.triangles[group]) for group in self.connected]
