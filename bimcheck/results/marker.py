"""Where an embedment is shown on the report's plans."""

from typing import NamedTuple


class Marker(NamedTuple):
    """An embedment in its view, in mm with y down, and the path of the concrete round it."""

    view: str
    x: float
    y: float
    concrete: str
    bounds: tuple[float, float, float, float]
