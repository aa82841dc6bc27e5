"""The two halves of a plain IFC model: its concrete and its steel. Sizes are in inches."""

from sample_models.embeds import embed
from tests.helpers import block, box, design


def concrete(b, opening=True):
    """Adds a slab, with an opening 8 in from the origin unless told otherwise."""
    host = block(b)
    if opening:
        b.opening(host, box(b, (8, 40), (-30, 30), (-20, 1)))
    return b


def plates(b, mark="E"):
    """Adds a plate with four studs at the origin."""
    embed(b, mark, design(2, 2))
    return b
