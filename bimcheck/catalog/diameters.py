"""The diameters in which studs and rods are made."""

from bimcheck.catalog.files import nearest_size
from bimcheck.catalog.heads import heads_of
from bimcheck.catalog.threads import all_threads

# In mm. A diameter this close to a whole number of millimetres is a metric size.
_WHOLE_MILLIMETRE_TOLERANCE = 0.01


def standard_diameter(measured: float, stud: bool) -> float:
    """The stud or thread size, in mm, that a measured diameter stands for; failing that, itself."""
    sizes = list(heads_of("stud")) if stud else [thread.diameter for thread in all_threads()]
    return nearest_size(sizes, measured) or measured


def _is_metric(diameter: float) -> bool:
    return abs(diameter - round(diameter)) < _WHOLE_MILLIMETRE_TOLERANCE


def stock_diameters(like: float, stud: bool) -> list[float]:
    """The usual sizes, in mm, in the same series (inch or metric) as a given diameter."""
    metric = _is_metric(like)
    if stud:
        return [size for size in heads_of("stud") if _is_metric(size) == metric]
    return [
        thread.diameter for thread in all_threads() if thread.metric == metric and thread.preferred
    ]
