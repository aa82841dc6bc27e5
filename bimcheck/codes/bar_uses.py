"""What became of the modelled bars of an embedment, for its sheet."""

from typing import Literal, NamedTuple

Role = Literal["tension", "shear", "edge", "clash"]


class BarUse(NamedTuple):
    """One bar, or one leg of it, that was weighed for a role or that clashes with an anchor."""

    # Its position in `Subject.modelled_bars`.
    bar: int
    role: Role
    # Whether it meets the rules of its role. False for a clash.
    counts: bool
    # In a few words and the report's units: why it does not count, or what it counts with.
    remark: str
