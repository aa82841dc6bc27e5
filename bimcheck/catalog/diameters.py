"""The diameters in which studs and rods are made."""

from bimcheck.catalog.files import nearest_size
from bimcheck.catalog.heads import heads_of
from bimcheck.catalog.threads import all_threads


def standard_diameter(measured: float, stud: bool) -> float:
    sizes = list(heads_of("stud")) if stud else [thread.diameter for thread in all_threads()]
    return nearest_size(sizes, measured) or measured


def stock_diameters(like: float, stud: bool) -> list[float]:
    """The usual sizes in the same series, inch or metric, as a given diameter."""
    metric = abs(like - round(like)) < 0.01
    if stud:
        return [size for size in heads_of("stud") if (abs(size - round(size)) < 0.01) == metric]
    return [t.diameter for t in all_threads() if t.metric == metric and t.preferred]
