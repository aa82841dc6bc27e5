"""Collects the copies of steel shapes, and moves them all to the model's coordinates as arrays."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from bimcheck.model import Array, Element, Indices, Part, Plate, Rod, Vector
from bimcheck.model.columns import Column, Picked, Records, columns_of, shared_runs

from .placement import Matrix, SteelShape


class Piece(NamedTuple):
    """A steel shape that is measured from `origin`, a point in its element's own coordinates."""

    shape: SteelShape
    origin: Vector


class _Copies(NamedTuple):
    """Copies of the shapes of one class."""

    shapes: Sequence[Any]
    # By copy: the position of its shape, its element, and its matrix (copies, 3, 4).
    which: Indices
    elements: list[Element]
    matrices: Array

    def vectors(self, by_shape: list[Vector]) -> Array:
        """The vector (copies, 3) of each copy's shape."""
        return np.asarray(np.reshape(by_shape, (-1, 3))[self.which], dtype=float)

    def select(self, rows: Indices) -> "_Copies":
        elements = list(map(self.elements.__getitem__, rows.tolist()))
        return _Copies(self.shapes, self.which[rows], elements, self.matrices[rows])


class SteelTable:
    """The steel of one file, in the order in which it is added. Its matrices must keep sizes."""

    def __init__(self) -> None:
        self._pieces: list[Piece] = []
        # By copy.
        self._which: list[int] = []
        self._elements: list[Element] = []
        # By placement: its matrix, and how many copies it has.
        self._matrices: list[Matrix] = []
        self._counts: list[int] = []

    def number(self, piece: Piece) -> int:
        """Stores a piece, and returns the number by which to add copies of it."""
        self._pieces.append(piece)
        return len(self._pieces) - 1

    def add(self, numbers: list[int], elements: list[Element], matrix: Matrix) -> None:
        """Adds a copy of each of some pieces, each for its own element, at one placement."""
        self._which += numbers
        self._elements += elements
        self._matrices.append(matrix)
        self._counts.append(len(numbers))

    def placed(self) -> tuple[Records[Rod], Records[Plate], Records[Part]]:
        """All the rods, plates and parts in the model's coordinates."""
        shapes = [piece.shape for piece in self._pieces]
        which = np.array(self._which, dtype=np.intp)
        origins = np.reshape([piece.origin for piece in self._pieces], (-1, 3))
        matrices = np.fromiter(chain.from_iterable(self._matrices), float).reshape(-1, 3, 4)
        matrices = np.repeat(matrices, self._counts, axis=0)
        # An element that is placed at infinity has been reported, and must not stop the rest.
        with np.errstate(all="ignore"):
            matrices[:, :, 3] = _moved(matrices, origins[which])
            copies = _Copies(shapes, which, self._elements, matrices)
            return (
                _placed_rods(_of_class(copies, Rod)),
                _placed_plates(_of_class(copies, Plate)),
                _placed_parts(_of_class(copies, Part)),
            )


def _of_class(copies: _Copies, cls: type) -> _Copies:
    """The copies of those shapes that are of one class."""
    is_wanted = np.array([isinstance(shape, cls) for shape in copies.shapes], dtype=bool)
    wanted = copies.select(np.flatnonzero(is_wanted[copies.which]))
    return wanted._replace(
        shapes=[shape for shape in copies.shapes if isinstance(shape, cls)],
        which=(np.cumsum(is_wanted) - 1)[wanted.which],
    )


def _turned(matrices: Array, vectors: Array) -> Array:
    """Each of the vectors (n, 3) after the rotation of its own matrix (n, 3, 4)."""
    products = matrices[:, :, :3] * vectors[:, None]
    return products[:, :, 0] + products[:, :, 1] + products[:, :, 2]


def _moved(matrices: Array, points: Array) -> Array:
    return _turned(matrices, points) + matrices[:, :, 3]


def _placed_columns(
    copies: _Copies, cls: type, points: tuple[str, ...] = (), directions: tuple[str, ...] = ()
) -> dict[str, Column]:
    """The fields of the copies: their shapes', with the named points and directions placed."""
    columns: dict[str, Column] = {}
    for name, values in columns_of(cls, copies.shapes).items():
        if name in points:
            columns[name] = _moved(copies.matrices, copies.vectors(values))
        elif name in directions:
            columns[name] = shared_runs(_turned(copies.matrices, copies.vectors(values)))
        else:
            columns[name] = Picked(values, copies.which)
    columns["element"] = copies.elements
    return columns


def _placed_rods(copies: _Copies) -> Records[Rod]:
    columns = _placed_columns(copies, Rod, points=("start", "end"))
    legs = [rod.other_leg for rod in copies.shapes]
    if any(legs):
        placed = iter(_placed_rods(_of_class(copies._replace(shapes=legs), Rod)))
        columns["other_leg"] = [next(placed) if legs[each] else None for each in copies.which]
    return Records(Rod, columns)


def _placed_plates(copies: _Copies) -> Records[Plate]:
    axes = ("x_axis", "y_axis", "normal")
    return Records(Plate, _placed_columns(copies, Plate, points=("origin",), directions=axes))


def _placed_parts(copies: _Copies) -> Records[Part]:
    """The meshes are shared. A new box is the one round the turned old box."""
    columns = _placed_columns(copies, Part)
    boxes = np.reshape([part.box for part in copies.shapes], (-1, 2, 3))
    low, high = boxes[copies.which].transpose(1, 0, 2)
    middles = _moved(copies.matrices, (low + high) / 2)
    sizes = _turned(np.abs(copies.matrices), high - low)
    columns["box"] = np.hstack([middles - sizes / 2, middles + sizes / 2])
    columns["placement"] = copies.matrices.reshape(-1, 12)
    return Records(Part, columns)
