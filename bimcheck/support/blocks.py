"""Joins many small pieces of bytes into blocks, for writing and hashing."""

from collections.abc import Iterable, Iterator

# Each write to a network share is slow, and after each a thread may wait 5 ms for its turn.
BLOCK_BYTES = 8 * 2**20


def in_blocks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes in a few large blocks, made one at a time."""
    held = []
    size = 0
    for piece in pieces:
        held.append(piece)
        size += len(piece)
        if size >= BLOCK_BYTES:
            yield b"".join(held)
            held.clear()
            size = 0
    if held:
        yield b"".join(held)
