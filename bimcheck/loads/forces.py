"""The force on each anchor in each load case."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from bimcheck.detect.steelwork import Lug
from bimcheck.loads.cases import EARTHQUAKE, MX, MY, SUSTAINED, TOTAL, VX, VY, Loads, N, T, V
from bimcheck.loads.elastic import Reactions
from bimcheck.model import Array, Mask, Point

# A force below this share of the greatest in its case is rounding, not load.
NEGLIGIBLE = 1e-4
AXES: tuple[Point, ...] = ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))


@dataclass(frozen=True, eq=False)
class Forces:
    """Arrays by load case, then by anchor. Negative tension is compression on a stand-off."""

    names: tuple[str, ...]
    axial: Array
    reactions: Reactions
    shear: Array
    # The shear on each lug, along its normal.
    lug_shear: Array
    # False where a lone anchor would have to take torsion.
    torsion_carried: Mask
    # The sustained part of each anchor's tension; None where the table does not give it.
    sustained: Array | None
    # The earthquake's share of the tension and of the shear; 1 where the table does not give it.
    earthquake: Array
    # True where the table gives each anchor's force.
    direct: Mask

    @property
    def tension(self) -> Array:
        return self.reactions.tension


def spread_shear(points: Array, carriers: Sequence[int], shear: Array, torsion: Array) -> Array:
    """Shear and torsion about the origin, spread elastically over some of the anchors."""
    chosen = list(carriers)
    centre = points[chosen].mean(axis=0)
    forces = np.zeros((len(shear), len(points), 2))
    forces[:, chosen] = shear[:, None] / len(chosen)
    if len(chosen) > 1:
        torsion = torsion - (centre[0] * shear[:, 1] - centre[1] * shear[:, 0])
    else:
        # One anchor cannot take torsion; the whole group still does.
        chosen, centre = list(range(len(points))), points.mean(axis=0)
    arms = points[chosen] - centre
    polar = float((arms**2).sum())
    if polar > 1e-6:
        forces[:, chosen] += torsion[:, None, None] * (arms[:, ::-1] * (-1, 1)) / polar
    return forces


def resultants(points: Array, shear: Array) -> tuple[Array, Array]:
    """The total shear, and the torsion about the origin, of the anchors' forces."""
    return shear.sum(axis=1), shear[..., 1] @ points[:, 0] - shear[..., 0] @ points[:, 1]


def in_every_direction(loads: Loads, directions: Sequence[Point], points: Array) -> Loads:
    """Turns each shear of unknown direction into one case for each direction that could govern."""
    aimless = np.abs(loads.values[:, TOTAL, V]) > 0
    if not aimless.any():
        return loads
    headings = [*directions, *AXES]
    if loads.values[aimless, TOTAL, T].any():
        # With torsion, the worst for an anchor is the way that the torsion already pushes it.
        tangents = [(-y / r, x / r) for x, y in points.tolist() if (r := math.hypot(x, y)) > 1e-6]
        headings += [(sign * x, sign * y) for x, y in tangents for sign in (1, -1)]
    distinct = np.array(list({(round(x, 6), round(y, 6)): (x, y) for x, y in headings}.values()))
    cases = np.repeat(np.arange(len(aimless)), np.where(aimless, len(distinct), 1))
    expanded = loads.select(cases)
    aimed = aimless[cases]
    heading = np.tile(distinct, (int(aimless.sum()), 1))
    expanded.values[aimed, :, VX : VY + 1] += expanded.values[aimed, :, V, None] * heading[:, None]
    return expanded


def _on_lugs(lugs: Sequence[Lug], shear: Array) -> Array:
    """Parallel lugs share the shear along their normal by their stiffness (ACI 349-06 D.11.1)."""
    if not lugs:
        return np.zeros((len(shear), 0))
    normals = np.array([lug.normal for lug in lugs])
    stiffness = np.array([lug.width * lug.thickness / lug.depth for lug in lugs])
    return np.asarray(
        shear
        @ np.linalg.pinv((normals.T * stiffness) @ normals, rcond=1e-4)
        @ normals.T
        * stiffness
    )


def distribute(
    loads: Loads,
    points: Array,
    react: Callable[[Array], Reactions],
    lugs: Sequence[Lug] = (),
    arms: Sequence[float] = (),
) -> Forces:
    """`react` gives the reactions to rows of N, Σ F x and Σ F y. `arms` are the depths at which
    the lugs' bearing acts.
    """

    def actions(values: Array) -> Array:
        found = np.column_stack([values[:, N], -values[:, MY], values[:, MX]])
        # A lug bears below the face, which adds to the moment on the plate.
        for lug, arm, force in zip(
            lugs, arms, _on_lugs(lugs, values[:, VX : VY + 1]).T, strict=True
        ):
            found[:, 1:] -= np.outer(force, lug.normal) * arm
        return found

    total = loads.values[:, TOTAL]
    shear, torsion = total[:, VX : VY + 1].copy(), total[:, T].copy()
    size = np.hypot(*shear.T)
    lug_shear = _on_lugs(lugs, shear)
    for lug, force in zip(lugs, lug_shear.T, strict=True):
        shear -= np.outer(force, lug.normal)
        torsion -= force * (lug.centre[0] * lug.normal[1] - lug.centre[1] * lug.normal[0])
    shear[np.hypot(*shear.T) < NEGLIGIBLE * size] = 0
    torsion[np.abs(torsion) < NEGLIGIBLE * size] = 0
    reactions = react(actions(total))
    on_anchors = spread_shear(points, range(len(points)), shear, torsion)
    axial = total[:, N].copy()
    given = np.zeros(len(total), dtype=bool)
    if loads.direct is not None:
        given = ~np.isnan(loads.direct[:, 0, 0])
        reactions.tension[given] = loads.direct[given, :, 2]
        on_anchors[given] = loads.direct[given, :, :2]
        axial[given] = reactions.tension[given].sum(axis=1)
    greatest = np.maximum(
        np.abs(reactions.tension).max(axis=1), np.maximum(reactions.compression, size)
    )
    reactions.tension[np.abs(reactions.tension) < 1e-6 * greatest[:, None]] = 0

    sustained = None
    if not np.isnan(loads.values[:, SUSTAINED, N]).all():
        sustained = react(actions(np.nan_to_num(loads.values[:, SUSTAINED]))).tension
    earthquake = np.ones((len(total), 2))
    known = ~np.isnan(loads.values[:, EARTHQUAKE, N]) & ~given
    if known.any():
        part = np.nan_to_num(loads.values[:, EARTHQUAKE])
        added = (reactions.tension - react(actions(total - part)).tension).max(axis=1)
        pushed = spread_shear(points, range(len(points)), part[:, VX : VY + 1], part[:, T])
        whole = spread_shear(points, range(len(points)), total[:, VX : VY + 1], total[:, T])
        shares = (
            added / np.maximum(reactions.tension.max(axis=1), 1e-9),
            np.linalg.norm(pushed, axis=2).max(axis=1)
            / np.maximum(np.linalg.norm(whole, axis=2).max(axis=1), 1e-9),
        )
        earthquake[known] = np.column_stack(shares)[known]
    carried = (torsion == 0) | (len(points) > 1)
    return Forces(
        loads.names, axial, reactions, on_anchors, lug_shear, carried, sustained, earthquake, given
    )
