"""Measures one embedment of each type that `repeats` finds, and places copies at all its sets."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import compress, cycle, repeat
from typing import NamedTuple

import numpy as np

from bimcheck.detect.crossings import PlateTable
from bimcheck.detect.depths import measure_group
from bimcheck.detect.ends import EndFinder
from bimcheck.detect.grouping import Group, group_anchors
from bimcheck.detect.modelled import ModelledEmbedment, Shank
from bimcheck.detect.pockets import back_of_plate, rims_round, rises_anywhere
from bimcheck.detect.recognise import Recognition, recognise
from bimcheck.detect.repeats import Repeats, find_repeats
from bimcheck.geometry.concrete import Concrete
from bimcheck.model import Array, Indices, Model, Plate, Rod, Vector
from bimcheck.model.columns import are_among, taken, values_of
from bimcheck.model.vectors import scaled


class Copy(NamedTuple):
    """An embedment that was placed, and the indices of its rods in the model."""

    rod_ids: list[int]
    modelled: ModelledEmbedment
    # As `back_of_plate` gives it.
    back: Vector | None


class Copies(NamedTuple):
    """The embedments of a model that need no detection of their own."""

    placed: list[Copy]
    # For each crossing in the whole model, the index of its rod and that of its plate.
    crossing_rods: Indices = np.empty(0, dtype=np.intp)
    crossed_plates: Indices = np.empty(0, dtype=np.intp)

    def remainder(self, model: Model) -> Model:
        """The model without the rods and plates of the copies."""
        if not self.placed:
            return model
        is_rod_left = np.ones(len(model.rods), dtype=bool)
        is_rod_left[[rod_id for copy in self.placed for rod_id in copy.rod_ids]] = False
        is_plate_left = np.ones(len(model.plates), dtype=bool)
        is_plate_left[self.crossed_plates[~is_rod_left[self.crossing_rods]]] = False
        return replace(
            model,
            rods=taken(model.rods, np.flatnonzero(is_rod_left)),
            plates=taken(model.plates, np.flatnonzero(is_plate_left)),
        )

    def clear_of(self, plates: Collection[Plate], model: Model) -> "Copies":
        """Those of the copies that have none of these plates."""
        if not (plates and self.placed):
            return self
        is_among = are_among(model.plates, plates)
        rod_ids = set(self.crossing_rods[is_among[self.crossed_plates]].tolist())
        clear = [copy for copy in self.placed if rod_ids.isdisjoint(copy.rod_ids)]
        return self._replace(placed=clear)


class _Original(NamedTuple):
    """The embedment that the first set of a type makes, if there is no pocket round it."""

    modelled: ModelledEmbedment
    # As `back_of_plate` gives it.
    back: Vector | None


def place_copies(model: Model, plates: PlateTable, concrete: Concrete) -> Copies:
    """The embedments that a model repeats, in the order of their rods, with `joints` "auto"."""
    # What is drawn or typed in is grouped by its assemblies, which the types do not tell apart.
    if model.kind != "model" or not (model.rods and model.plates and model.concrete):
        return Copies(placed=[])
    repeats = find_repeats(model.rods, plates, concrete)
    originals = _originals(model, repeats, concrete)
    placer = _Placer(model, repeats, concrete)
    placed: list[Copy] = []
    for rod_ids, original in zip(repeats.types, originals, strict=True):
        if original:
            placed += placer.copies(original, rod_ids)
    placed = _clear_of_pockets(placed, concrete)
    placed.sort(key=lambda copy: copy.rod_ids[0])
    return Copies(placed, repeats.crossings.rods, repeats.crossings.plates)


def _clear_of_pockets(copies: list[Copy], concrete: Concrete) -> list[Copy]:
    """The copies, but for those whose plate lies on concrete that rises beside it."""
    lying = {copy.modelled: copy.back for copy in copies if copy.back}
    plates = [modelled.plate for modelled in lying if modelled.plate]
    inwards = [scaled(modelled.normal, -1) for modelled in lying]
    rims = rims_round(plates, list(lying.values()), inwards, concrete)
    walled = set(compress(lying, map(rises_anywhere, rims)))
    return [copy for copy in copies if copy.modelled not in walled]


def _originals(model: Model, repeats: Repeats, concrete: Concrete) -> Iterator[_Original | None]:
    """For each type, its original; None unless its rods are the anchors of one base plate."""
    if not repeats.types:
        return
    first_sets = [rod_ids[0] for rod_ids in repeats.types]
    recognition = _recognise_apart(np.concatenate(first_sets), model, repeats, concrete)
    groups = _seated_groups(recognition)
    end_finder = EndFinder(recognition.rods_per_plate)
    for rod_ids in first_sets:
        group = groups.get(tuple(taken(model.rods, rod_ids)))
        if group and group.plate:
            modelled = measure_group(group, [], "auto", concrete, end_finder)
            yield _Original(modelled, back_of_plate(group))
        else:
            yield None


def _recognise_apart(
    rod_ids: Indices, model: Model, repeats: Repeats, concrete: Concrete
) -> Recognition:
    """What some rods are, as if the model had no others and only the flat parts on these."""
    plate_ids = repeats.crossings.plates[np.isin(repeats.crossings.rods, rod_ids)]
    # `np.unique` would import numpy.ma, which is slow.
    crossed = np.flatnonzero(np.bincount(plate_ids))
    plates = PlateTable(taken(model.plates, crossed))
    return recognise(model, taken(model.rods, rod_ids), plates, concrete)


def _seated_groups(recognition: Recognition) -> dict[tuple[Rod, ...], Group]:
    """The groups in which every rod is an anchor with concrete on its axis, by their rods."""
    # Where concrete is found only beside a rod, its line does not show what a like rod would find.
    seated = {rod for rod in recognition.anchors if rod.host_span() and not any(rod.probe_offset)}
    return {
        tuple(rod.core for rod in group.rods): group
        for group in group_anchors(recognition, cast_units=set(), schematic=False)
        if seated.issuperset(group.rods)
    }


class _Placer:
    """Puts an original where the other sets of its type are.

    Each `rod_ids` has a row for each set, starting with the original's, and a column for each rod.
    """

    def __init__(self, model: Model, repeats: Repeats, concrete: Concrete) -> None:
        self._plates = model.plates
        self._rod_elements = values_of(model.rods, "element")
        self._repeats = repeats
        self._concrete = concrete
        # Equal normals are one object, which is pickled once.
        self._normals: dict[Vector, Vector] = {}

    def copies(self, original: _Original, rod_ids: Indices) -> Iterator[Copy]:
        """A copy at each set."""
        modelled = original.modelled
        leaders = rod_ids[:, 0]
        plates = self._base_plates(modelled, leaders)
        normals = self._face_normals(modelled, leaders)
        shanks = self._shanks(modelled.shanks, rod_ids)
        pieces = self._repeats.passages.pieces[leaders].tolist()
        embedments = (
            ModelledEmbedment(
                shanks=own_shanks,
                normal=normal,
                host=self._concrete.solids[piece],
                joints=modelled.joints,
                plate=plate,
                gap=modelled.gap,
                findings=modelled.findings,
            )
            for own_shanks, normal, piece, plate in zip(
                shanks, normals, pieces, plates, strict=True
            )
        )
        backs = (
            self._like_points([original.back], rod_ids[:, :1]) if original.back else repeat(None)
        )
        return map(Copy, rod_ids.tolist(), embedments, backs)

    def _like_points(self, points: Sequence[Vector], rod_ids: Indices) -> Iterator[Vector]:
        """Set by set, a point on each rod's line as far along it as the original's `points` are."""
        starts = self._repeats.lines.starts[rod_ids]
        axes = self._repeats.lines.axes[rod_ids]
        distances = ((np.array(points) - starts[0]) * axes[0]).sum(axis=1, keepdims=True)
        return _vectors(starts + axes * distances)

    def _shanks(self, originals: Sequence[Shank], rod_ids: Indices) -> Iterator[tuple[Shank, ...]]:
        """The shanks of each set."""
        elements = self._rod_elements
        points = self._like_points([shank.point for shank in originals], rod_ids)
        # The fields go by position, since names are slower and this runs for every anchor.
        shanks = (
            Shank(
                elements[index],
                point,
                like.diameter,
                like.tip,
                like.bearing,
                like.hook,
                like.welded,
                like.seated,
            )
            for index, point, like in zip(rod_ids.ravel().tolist(), points, cycle(originals))
        )
        return zip(*[shanks] * len(originals), strict=True)

    def _base_plates(self, modelled: ModelledEmbedment, leaders: Indices) -> Sequence[Plate]:
        """The plate that comes at the same place among the crossings of each set's first rod."""
        assert modelled.plate, "an original has a base plate"
        crossings = self._repeats.crossings
        firsts = np.searchsorted(crossings.rods, leaders)
        end = np.searchsorted(crossings.rods, leaders[0], side="right")
        position = taken(self._plates, crossings.plates[firsts[0] : end]).index(modelled.plate)
        return taken(self._plates, crossings.plates[firsts + position])

    def _face_normals(self, modelled: ModelledEmbedment, leaders: Indices) -> list[Vector]:
        """The outward normal of the surface where each set's first rod enters the concrete."""
        passages = self._repeats.passages
        outwards = self._repeats.lines.axes[leaders]
        if outwards[0] @ modelled.normal > 0:
            normals = passages.exit_normals[leaders]
        else:
            normals = passages.entry_normals[leaders]
            outwards = -outwards
        signs = np.sign((normals * outwards).sum(axis=1, keepdims=True))
        # Adding zero turns -0.0 into 0.0.
        return [self._normals.setdefault(each, each) for each in _vectors(normals * signs + 0.0)]


def _vectors(rows: Array) -> Iterator[Vector]:
    """The vectors along the last axis of an array, as tuples."""
    # Taken in this order, the figures of one embedment lie together in memory.
    figures = iter(rows.ravel().tolist())
    return zip(figures, figures, figures, strict=True)
