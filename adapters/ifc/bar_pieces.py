"""Joins the solids of a bar that is written in pieces, end to end."""

import numpy as np

from bimcheck.model import Array, Indices

from .frames import dots, unit
from .polylines import DOUBLED_BACK, Polylines

# In mm. Ends that are further apart belong to separate bars.
MAX_END_GAP = 1.0
# Diameters that differ by less than this share are one size.
_SAME_SIZE = 0.01
# Each end is compared with every other, and no bar is written in more pieces than this.
_MAX_PIECES = 1000


def possibly_in_pieces(lines: Polylines, owners: Indices, gap: float) -> Indices:
    """The owners whose first line has an end at the end of another of theirs. They are sorted."""
    firsts = np.searchsorted(owners, owners)
    later = np.flatnonzero(firsts != np.arange(len(owners)))
    ends = lines.ends
    apart = np.linalg.norm(ends[later, :, None] - ends[firsts[later], None], axis=3)
    return np.unique(owners[later[(apart <= gap).any(axis=(1, 2))]])


def joined_pieces(
    pieces: Polylines, diameters: Array, gap: float
) -> tuple[Polylines, Array] | None:
    """The centre lines and diameters of the bars that some pieces make.

    None if any piece meets no other. Such solids are whole bars, like those of a mat, of which
    the outermost may well meet at the corners.
    """
    if len(pieces) > _MAX_PIECES:
        return None
    pieces = pieces.without_repeats(gap / 100)
    partners = _partners(pieces, diameters, gap)
    if (partners.reshape(-1, 2) < 0).all(axis=1).any():
        return None
    chains = _chains(partners)
    rows, is_reversed = np.divmod(np.concatenate(chains), 2)
    lines = pieces.at(rows).reversed_where(is_reversed == 1).welded(list(map(len, chains)))
    return lines, np.array([diameters[np.array(chain) // 2].min() for chain in chains])


def _partners(pieces: Polylines, diameters: Array, gap: float) -> Indices:
    """The end that carries on from each end, or -1. Piece i has the ends 2 i and 2 i + 1."""
    ends = pieces.ends.reshape(-1, 3)
    numbers = np.arange(len(ends))
    firsts, lasts = pieces.starts[:-1], pieces.starts[1:] - 1
    inner = np.column_stack([np.minimum(firsts + 1, lasts), np.maximum(lasts - 1, firsts)])
    outward = unit(ends - pieces.points[inner.ravel()])
    sizes = np.repeat(diameters, 2)
    meets = np.linalg.norm(ends[:, None] - ends, axis=2) <= gap
    meets &= np.abs(sizes[:, None] - sizes) <= _SAME_SIZE * sizes
    meets &= numbers[:, None] // 2 != numbers // 2
    partners = meets.argmax(axis=1)
    # Where three ends meet, nothing tells which two are one bar.
    is_sole = meets.sum(axis=1) == 1
    goes_on = dots(outward, -outward[partners]) > DOUBLED_BACK
    is_joint = is_sole & is_sole[partners] & (partners[partners] == numbers) & goes_on
    return np.where(is_joint, partners, -1)


def _chains(partners: Indices) -> list[list[int]]:
    """For each bar, the ends by which it enters its pieces. A ring begins at its first piece."""
    chains = []
    used: set[int] = set()
    for end in [*np.flatnonzero(partners < 0).tolist(), *range(0, len(partners), 2)]:
        chain = []
        entry = end
        while entry >= 0 and entry // 2 not in used:
            used.add(entry // 2)
            chain.append(entry)
            entry = int(partners[entry ^ 1])
        if chain:
            chains.append(chain)
    return chains
