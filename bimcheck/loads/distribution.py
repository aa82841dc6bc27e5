"""Shares the loads of many embedments among their anchors, their lugs and the concrete (D.3.1).

The load cases of all the embedments are the rows of one table, along the first axis of each array.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.detect.plate_steel import Lug
from bimcheck.loads.cases import EARTHQUAKE, MX, MY, SHEAR_XY, SUSTAINED, TOTAL, Loads, N, T, V
from bimcheck.loads.elastic import TINY_FORCE, Reactions
from bimcheck.loads.forces import Forces, spread_shear
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Runs, take

# What the lugs leave of a shear is rounding, not load, if it is less than this share of it.
_NEGLIGIBLE_SHEAR = 1e-4
# The same for an anchor's tension, as a share of the greatest force in its case.
_NEGLIGIBLE_TENSION = 1e-6
# Lugs with less than this share of their greatest stiffness in some direction have none in it.
_MIN_LUG_STIFFNESS_RATIO = 1e-4

# Gives the reactions to rows of N, Σ F x and Σ F y, after the embedment that each row belongs to.
Analysis = Callable[[Indices, Array], Reactions]


class Lugs(NamedTuple):
    """The lugs of one embedment."""

    lugs: Sequence[Lug]
    # For each, the depth in mm at which its bearing acts.
    arms: Sequence[float]
    # The share of their shear that the anchors take as well.
    anchors_share: float


class Distribution(NamedTuple):
    """The forces of some embedments."""

    forces: list[Forces]
    # The positions of those that have a case with no equilibrium, in moment or in torsion.
    unbalanced: list[int]


class _LugTable:
    """Equally many lugs for each embedment. Arrays are by embedment and lug, and then by axis."""

    def __init__(self, sets: Sequence[Lugs]) -> None:
        self.normals = np.array([[lug.normal for lug in each.lugs] for each in sets])
        centres = np.array([[lug.centre for lug in each.lugs] for each in sets])
        # The torsion of a unit shear on the lug.
        self.levers = (
            centres[..., 0] * self.normals[..., 1] - centres[..., 1] * self.normals[..., 0]
        )
        self.arms = np.array([each.arms for each in sets])
        self.anchors_share = np.array([each.anchors_share for each in sets])
        stiffness = [[lug.width * lug.thickness / lug.depth for lug in each.lugs] for each in sets]
        weighted = self.normals.swapaxes(1, 2) * np.array(stiffness)[:, None]
        flexibility = np.linalg.pinv(weighted @ self.normals, rcond=_MIN_LUG_STIFFNESS_RATIO)
        self._influence = flexibility @ weighted

    def shears(self, owner: Indices, values: Array) -> Array:
        """By case, the shear along each lug's normal, shared by stiffness (ACI 349-06 D.11.1)."""
        return np.asarray(np.einsum("ci,cil->cl", values[:, SHEAR_XY], self._influence[owner]))

    def resultant(self, owner: Indices, along_normals: Array) -> Array:
        """By case and axis, the sum of figures by case and lug."""
        return np.asarray(np.einsum("cl,cli->ci", along_normals, self.normals[owner]))


class _Table:
    """The load cases of some embedments, with what resists them."""

    def __init__(self, loads: Sequence[Loads], points: Array, lugs: Sequence[Lugs]) -> None:
        lengths = [len(each.values) for each in loads]
        self.owner = np.repeat(np.arange(len(loads)), lengths)
        self.by_owner = Runs(self.owner, len(loads))
        # By case, part and component.
        self.values = np.concatenate([each.values for each in loads])
        self.total = self.values[:, TOTAL]
        self.applied_shear = np.hypot(*self.total[:, SHEAR_XY].T)
        # By axis, anchor and case.
        self.points = take(points.T, self.owner)
        self.lugs = _LugTable(lugs) if lugs else None

    def on_all_anchors(self, shear: Array, torsion: Array) -> Array:
        """By axis, anchor and case, the shares of a torsion and a shear by case and axis."""
        everyone = np.ones(self.points.shape[1:], dtype=bool)
        by_axis = np.ascontiguousarray(shear.T)[:, None]
        return spread_shear(self.points, everyone, by_axis, torsion[None])[:, :, 0]

    def plate_actions(self, owner: Indices, values: Array) -> Array:
        """Rows of N, Σ F x and Σ F y for loads by case and component."""
        actions = np.column_stack([values[:, N], -values[:, MY], values[:, MX]])
        if lugs := self.lugs:
            # A lug bears below the face, which adds to the moment on the plate.
            actions[:, 1:] -= lugs.resultant(owner, lugs.shears(owner, values) * lugs.arms[owner])
        return actions


class _ShearPaths(NamedTuple):
    """By load case: what each lug takes, and the shear and torsion that are left to the anchors."""

    on_lugs: Array
    shear: Array
    torsion: Array


class _PartReactions(NamedTuple):
    """The whole load with its reactions, and by case and anchor the tension under parts of it."""

    actions: Array
    total: Reactions
    sustained: Array
    without_earthquake: Array


def distribute(
    loads: Sequence[Loads], points: Array, analysis: Analysis, lugs: Sequence[Lugs] = ()
) -> Distribution:
    """The forces of embedments that have equally many anchors, and equally many lugs or none.

    `points` is by embedment, anchor and axis. Each `Forces` holds views into shared arrays.
    """
    table = _Table(loads, points, lugs)
    cases = [table.by_owner.of(owner) for owner in range(len(loads))]
    has_sustained = table.by_owner.any(~np.isnan(table.values[:, SUSTAINED, N]))
    is_direct = np.concatenate([each.is_direct for each in loads])
    knows_earthquake = ~np.isnan(table.values[:, EARTHQUAKE, N]) & ~is_direct

    parts = _react(table, analysis, has_sustained[table.owner], knows_earthquake)
    reactions = parts.total
    paths = _shear_paths(table)
    shear = np.ascontiguousarray(table.on_all_anchors(paths.shear, paths.torsion).T)
    applied = table.total[:, :V].copy()
    for owner in np.unique(table.owner[is_direct]).tolist():
        each = loads[owner]
        assert each.direct is not None
        given = each.direct[each.is_direct]
        rows = cases[owner].start + np.flatnonzero(each.is_direct)
        reactions.tension[rows] = given[..., N]
        shear[rows] = given[..., SHEAR_XY]
        applied[rows] = _resultant_loads(points[owner], given)
    _clear_negligible_tension(reactions, table.applied_shear)
    if table.lugs and table.lugs.anchors_share.any():
        share = table.lugs.anchors_share[table.owner, None]
        shear += (share * table.lugs.resultant(table.owner, paths.on_lugs) / shear.shape[1])[
            :, None
        ]

    torsion_carried = (paths.torsion == 0) | (points.shape[1] > 1)
    earthquake = _earthquake_shares(table, parts, knows_earthquake)
    has_earthquake = (table.values[:, EARTHQUAKE] != 0).any(axis=1) | is_direct
    forces = [
        Forces(
            names=each.names,
            axial=applied[its, N],
            plate_actions=parts.actions[its],
            reactions=its_reactions,
            shear=shear[its],
            lug_shear=paths.on_lugs[its],
            torsion_carried=torsion_carried[its],
            sustained=parts.sustained[its] if is_sustained else None,
            earthquake=earthquake[its],
            has_earthquake=has_earthquake[its],
            direct=is_direct[its],
            applied=applied[its],
            sources=each.sources,
        )
        for each, its, its_reactions, is_sustained in zip(
            loads, cases, _divided(reactions, cases), has_sustained.tolist(), strict=True
        )
    ]
    is_unbalanced = table.by_owner.any(~(reactions.balanced & torsion_carried))
    return Distribution(forces, np.flatnonzero(is_unbalanced).tolist())


def _divided(reactions: Reactions, cases: Sequence[slice]) -> Iterator[Reactions]:
    """The reactions in each run of cases."""
    fields = (
        [None] * len(cases) if field is None else [field[its] for its in cases]
        for field in reactions
    )
    return itertools.starmap(Reactions, zip(*fields, strict=True))


def _react(table: _Table, analysis: Analysis, sustained: Mask, earthquake: Mask) -> _PartReactions:
    """Analyses the whole load in every case, and its parts in the cases that are flagged."""
    count = len(table.owner)
    lasting = table.values[sustained, SUSTAINED]
    shaking = table.values[earthquake, EARTHQUAKE]
    values = [table.total, np.nan_to_num(lasting), table.total[earthquake] - np.nan_to_num(shaking)]
    owner = np.concatenate([table.owner, table.owner[sustained], table.owner[earthquake]])
    actions = table.plate_actions(owner, np.concatenate(values))

    # The directions of one shear follow each other, and mostly load the plate alike.
    is_new = np.ones(len(owner), dtype=bool)
    is_new[1:] = (actions[1:] != actions[:-1]).any(axis=1) | (owner[1:] != owner[:-1])
    found = analysis(owner[is_new], actions[is_new])
    of_total, of_sustained, of_rest = np.split(np.cumsum(is_new) - 1, [count, count + len(lasting)])

    total = Reactions._make(None if field is None else field[of_total] for field in found)
    parts = _PartReactions(
        actions=actions[:count],
        total=total,
        sustained=np.zeros_like(total.tension),
        without_earthquake=np.zeros_like(total.tension),
    )
    parts.sustained[sustained] = found.tension[of_sustained]
    parts.without_earthquake[earthquake] = found.tension[of_rest]
    return parts


def _resultant_loads(points: Array, on_anchors: Array) -> Array:
    """By case, Vx to T about the origin, for forces by case, anchor and (Vx, Vy, N)."""
    arms = np.column_stack([points, np.zeros(len(points))])
    return np.hstack([on_anchors.sum(axis=1), np.cross(arms, on_anchors).sum(axis=1)])


def _shear_paths(table: _Table) -> _ShearPaths:
    shear = table.total[:, SHEAR_XY].copy()
    torsion = table.total[:, T].copy()
    on_lugs = np.zeros((len(shear), 0))
    if table.lugs:
        on_lugs = table.lugs.shears(table.owner, table.total)
        shear -= table.lugs.resultant(table.owner, on_lugs)
        torsion -= (on_lugs * table.lugs.levers[table.owner]).sum(axis=1)
    negligible = _NEGLIGIBLE_SHEAR * table.applied_shear
    shear[np.hypot(*shear.T) < negligible] = 0
    torsion[np.abs(torsion) < negligible] = 0
    return _ShearPaths(on_lugs=on_lugs, shear=shear, torsion=torsion)


def _clear_negligible_tension(reactions: Reactions, applied_shear: Array) -> None:
    sizes = np.abs(reactions.tension)
    greatest = np.maximum(sizes.max(axis=1), np.maximum(reactions.compression, applied_shear))
    reactions.tension[sizes < _NEGLIGIBLE_TENSION * greatest[:, None]] = 0


def _earthquake_shares(table: _Table, parts: _PartReactions, is_known: Mask) -> Array:
    """By case, the earthquake's share of the greatest anchor tension and of the greatest shear."""
    shares = np.ones((len(table.owner), 2))
    if not is_known.any():
        return shares
    tension = parts.total.tension
    # Tension is not linear in the load, so the earthquake's part is what it adds to the rest.
    added_tension = (tension - parts.without_earthquake).max(axis=1)
    of_tension = added_tension / np.maximum(tension.max(axis=1), TINY_FORCE)
    total_shear = np.maximum(_greatest_anchor_shear(table, table.total), TINY_FORCE)
    of_shear = _greatest_anchor_shear(table, np.nan_to_num(table.values[:, EARTHQUAKE]))
    shares[is_known] = np.column_stack([of_tension, of_shear / total_shear])[is_known]
    return shares


def _greatest_anchor_shear(table: _Table, values: Array) -> Array:
    """By case, the greatest shear on an anchor if all the anchors share it and no lug helps."""
    shear = table.on_all_anchors(values[:, SHEAR_XY], values[:, T])
    return np.asarray(np.linalg.norm(shear, axis=0).max(axis=0))
