"""A triangle mesh, and its separate solids."""

from functools import cached_property

import numpy as np

from bimcheck.model import Array, Indices


def components(triangles: Indices) -> list[Indices]:
    """The indices of the triangles, in groups that share vertices."""
    labels = np.arange(int(triangles.max(initial=0)) + 1)
    while True:
        corners = labels[triangles]
        least = corners.min(axis=1)
        if (corners.max(axis=1) == least).all():
            break
        np.minimum.at(labels, corners, least[:, None])
        while not np.array_equal(jumped := labels[labels], labels):
            labels = jumped
    order = np.argsort(least, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(least[order])) + 1)


class Mesh:
    def __init__(self, vertices: Array, triangles: Indices) -> None:
        used, index = np.unique(triangles, return_inverse=True)
        self.vertices, self.triangles = vertices[used], index.reshape(-1, 3)

    @classmethod
    def welded(cls, vertices: Array, triangles: Indices) -> "Mesh":
        """Joins vertices that coincide, and drops the back of faces that are all drawn twice."""
        mesh = cls(vertices, triangles)
        keys = np.ascontiguousarray(np.round(mesh.vertices - mesh.vertices[0], 3) + 0.0).view(
            "V24"
        )[:, 0]
        _, first, index = np.unique(keys, return_index=True, return_inverse=True)
        triangles = first[index][mesh.triangles]
        ordered = np.sort(triangles, axis=1)
        proper = (ordered[:, 0] != ordered[:, 1]) & (ordered[:, 1] != ordered[:, 2])
        triangles, count = triangles[proper], len(keys)
        _, once, uses = np.unique(
            ordered[proper] @ (count**2, count, 1), return_index=True, return_counts=True
        )
        return cls(mesh.vertices, triangles[np.sort(once)] if (uses == 2).all() else triangles)

    @cached_property
    def corners(self) -> Array:
        return self.vertices[self.triangles]

    @cached_property
    def _products(self) -> Array:
        a, b = self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0]
        return np.asarray(a[:, (1, 2, 0)] * b[:, (2, 0, 1)] - a[:, (2, 0, 1)] * b[:, (1, 2, 0)])

    @cached_property
    def areas(self) -> Array:
        return np.asarray(np.sqrt((self._products**2).sum(axis=1)) / 2)

    @cached_property
    def normals(self) -> Array:
        return np.asarray(self._products / np.maximum(2 * self.areas[:, None], 1e-12))

    @property
    def is_closed(self) -> bool:
        """Whether no face is missing."""
        ends = np.sort(np.stack([self.triangles, self.triangles[:, (1, 2, 0)]], axis=2), axis=2)
        edges, uses = np.unique(ends.reshape(-1, 2), axis=0, return_counts=True)
        loose = self.vertices[edges[uses % 2 == 1]] - self.vertices[0]
        if not len(loose):
            return True
        # Along a T-junction every loose edge is covered by others; round a missing face it is not.
        middles, starts, runs = loose.mean(axis=1)[:200], loose[:, 0], loose[:, 1] - loose[:, 0]
        share = np.clip(
            ((middles[:, None] - starts) * runs).sum(axis=2) / (runs**2).sum(axis=1), 0, 1
        )
        apart = np.linalg.norm(middles[:, None] - starts - share[..., None] * runs, axis=2)
        return bool(((apart < 0.5).sum(axis=1) > 1).all())

    @property
    def is_doubled(self) -> bool:
        """Whether some edge has more than two faces, as when a solid is there twice."""
        a, b = self.triangles, self.triangles[:, (1, 2, 0)]
        edges = np.sort(np.minimum(a, b) * len(self.vertices) + np.maximum(a, b), axis=None)
        return bool((edges[2:] == edges[:-2]).any())

    @property
    def signed_volume(self) -> float:
        return float(((self.corners[:, 0] - self.vertices[0]) * self._products).sum()) / 6

    @property
    def volume(self) -> float:
        return abs(self.signed_volume)

    @property
    def is_flat(self) -> bool:
        return self.volume <= 1e-3 * float(self.areas.sum()) + 1e-9

    def solids(self) -> list["Mesh"]:
        parts = components(self.triangles)
        return (
            [self]
            if len(parts) == 1
            else [Mesh(self.vertices, self.triangles[part]) for part in parts]
        )
