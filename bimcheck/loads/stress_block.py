"""The stress block of AISC Design Guide 1, for a plate of any shape and moments about both axes.

The concrete bears uniformly on all of the plate that lies beyond one straight line. The line is
moved until the moment about it balances, and turned until the moment square to that does too.
Units are N and mm, and "actions" are rows of N, Σ F x and Σ F y, one for each load case.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bimcheck.geometry.ring_sides import Sides
from bimcheck.loads.elastic import (
    TINY_FORCE,
    Reactions,
    bearing_centre,
    contact_integrals,
    on_anchors_alone,
    on_plate,
)
from bimcheck.loads.simplified import lifts_clear, on_tension_side
from bimcheck.model import Array, Mask, Ring

# This many halvings find the line's place, or its angle, to a ten-millionth of its range.
_BISECTIONS = 24
# The moment that is left over, as a share of the forces times the plate's size, at which the line
# is turned no further, and up to which the case counts as balanced.
_CONVERGED = 1e-5
_MAX_IMBALANCE = 1e-3
# The block may be this many times over its strength, for rounding.
_ROUNDING = 1.0001
# In mm and mm². They keep a division by an empty block, or by no lever arm, finite.
_LEAST_SIZE = 1e-9


class BlockSupport(NamedTuple):
    """What holds a plate: anchors with their E A, and concrete within `rings`."""

    points: Array
    stiffness: Array
    rings: Sequence[Ring]
    # The concrete's design strength in bearing, and its E.
    pressure: float
    modulus: float


class _Block(NamedTuple):
    """By load case, a trial block and the anchors' forces that balance the moment about it."""

    # The plane that is negative within the block.
    contact: Array
    area: Array
    centre: Array
    tension: Array
    compression: Array
    # Whether the search need try no longer block.
    is_long_enough: Mask


def by_stress_block(support: BlockSupport, actions: Array) -> Reactions:
    """The reactions of a plate on one uniform block, at no more than the design strength."""
    linear = on_anchors_alone(support.points, support.stiffness, actions)
    lifts = lifts_clear(linear)
    uniform = np.tile((1.0, 0.0, 0.0), (len(actions), 1))
    reactions = linear._replace(contact=np.zeros_like(uniform), pressure=uniform)
    cases = np.flatnonzero(~lifts)
    if not len(cases):
        return reactions
    block, imbalance = _turned_block(support, actions[cases])
    on_block = Reactions(
        tension=block.tension,
        compression=block.compression,
        area=block.area,
        centre=block.centre,
        balanced=block.compression <= support.pressure * block.area * _ROUNDING,
        contact=block.contact,
        pressure=uniform[cases],
    )
    _overwrite(reactions, cases, on_block)

    # Under much uplift the anchors on the tension side cannot balance the loads by themselves.
    # The others must help, which only the elastic analysis provides for.
    needs_all = on_block.balanced & ((block.compression < 0) | (imbalance > _MAX_IMBALANCE))
    if needs_all.any():
        cases = cases[needs_all]
        points, stiffness, rings, _, modulus = support
        _overwrite(reactions, cases, on_plate(points, stiffness, rings, modulus, actions[cases]))
    return reactions


def _overwrite(reactions: Reactions, cases: NDArray[np.intp], others: Reactions) -> None:
    """Puts `others` in the place of some cases of `reactions`."""
    for values, new_values in zip(reactions, others, strict=True):
        if values is not None:
            values[cases] = new_values


def _turned_block(support: BlockSupport, actions: Array) -> tuple[_Block, Array]:
    """The block that balances both moments, and the share of them that it leaves over."""
    sides = Sides.of(support.rings)
    size = np.abs(sides.starts).max()
    # The first trial is square to the moment. A compression's is taken about the plate's centroid.
    whole_plate = contact_integrals(sides, np.array([[-1.0, 0.0, 0.0]]))[:, 0]
    moments = actions[:, 1:] - np.minimum(actions[:, :1], 0) * bearing_centre(whole_plate)
    angle = np.arctan2(moments[:, 1], moments[:, 0])
    turn = math.pi / 4
    for _ in range(_BISECTIONS):
        towards_tension = np.column_stack([np.cos(angle), np.sin(angle)])
        block = _shortest_block(support, sides, actions, towards_tension)
        resisted = block.tension @ support.points - block.compression[:, None] * block.centre
        along_line = towards_tension[:, ::-1] * (-1, 1)
        left_over = ((actions[:, 1:] - resisted) * along_line).sum(axis=1)
        forces = block.tension.sum(axis=1) + np.abs(block.compression)
        imbalance = np.abs(left_over) / (size * np.maximum(forces, TINY_FORCE))
        is_open = imbalance > _CONVERGED
        if not is_open.any():
            break
        angle = angle + turn * np.sign(left_over) * is_open
        turn /= 2
    return block, imbalance


def _shortest_block(
    support: BlockSupport, sides: Sides, actions: Array, towards_tension: Array
) -> _Block:
    """The shortest block square to a direction that balances N and the moment in that direction."""
    arms = towards_tension @ support.points.T
    counted = support.stiffness * on_tension_side(arms)
    axial = actions[:, 0]
    moment = (actions[:, 1:] * towards_tension).sum(axis=1)

    def block_to(line: Array) -> _Block:
        """The block that ends at these distances from the centroid, towards the tension."""
        contact = np.column_stack([-line, towards_tension])
        integrals = contact_integrals(sides, contact)[:, 0]
        area = np.maximum(integrals[:, 0], _LEAST_SIZE)
        centre = integrals[:, 1:] / area[:, None]
        distance = -(centre * towards_tension).sum(axis=1)
        # Each anchor's tension is in proportion to its distance from the compression.
        levers = np.maximum(arms + distance[:, None], _LEAST_SIZE)
        weights = counted * levers
        about_block = moment + axial * distance
        tension = weights * (np.maximum(about_block, 0) / (weights * levers).sum(axis=1))[:, None]
        compression = tension.sum(axis=1) - axial
        # A block that has passed the anchors gains no moment by growing.
        is_past_anchors = line >= (weights * arms).sum(axis=1) / weights.sum(axis=1)
        holds = (compression <= support.pressure * area) | is_past_anchors
        # With no tension, the block must grow until its centroid is under the load.
        return _Block(
            contact=contact,
            area=area,
            centre=centre,
            tension=tension,
            compression=compression,
            is_long_enough=holds & (about_block >= 0),
        )

    corners = towards_tension @ sides.starts[:, 1:].T
    too_short = corners.min(axis=1)
    long_enough = corners.max(axis=1)
    for _ in range(_BISECTIONS):
        line = (too_short + long_enough) / 2
        is_long_enough = block_to(line).is_long_enough
        too_short = np.where(is_long_enough, too_short, line)
        long_enough = np.where(is_long_enough, line, long_enough)
    return block_to(long_enough)
