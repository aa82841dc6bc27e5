"""Doubts about a stated size that the model's geometry contradicts.

The stated size is checked, and the size as drawn is its other reading. An [[override]] settles it.
"""

from collections.abc import Callable, Mapping

from bimcheck.findings import Finding, OtherReading, doubt
from bimcheck.model import Value
from bimcheck.settings.layers import Values
from bimcheck.settings.products import exceeds

# As the value of a changed setting, it sets aside all that is stated for that key. Each anchor
# then takes its own measurement, which one figure for the whole embedment could not give it.
AS_DRAWN = "as drawn"
# The origins of a statement that was not made with this embedment's geometry in view.
_UNCONFIRMED_ORIGINS = ("model", "default")


def is_unconfirmed(stated: Value | None) -> bool:
    """Whether a value is stated in the model or by default, and not by an override."""
    return stated is not None and stated.origin in _UNCONFIRMED_ORIGINS


def differ(first: float, second: float) -> bool:
    """Whether two sizes are too far apart to be one size, rounded in two ways."""
    return exceeds(first, second) or exceeds(second, first)


def size_doubt(
    key: str, source: str, *, stated: str, drawn: str, also: tuple[str, ...] = ()
) -> Finding:
    """The doubt about one key, from both sizes in words. `also` are keys that go with it."""
    set_aside = tuple((each, AS_DRAWN) for each in dict.fromkeys((key, *also)))
    return doubt(
        "size-differs",
        f"{key} is {stated} by {source}, but the model shows {drawn}.",
        f'{key} = "..." in an [[override]], or correct the model',
        OtherReading(f"With {key} as drawn", settings=set_aside),
    )


def length_doubts(
    values: Mapping[str, Value], key: str, drawn: float, show: Callable[[float], str]
) -> list[Finding]:
    """The doubt about a length, if one is stated that differs from the drawn one."""
    stated = values.get(key)
    if stated is None or not is_unconfirmed(stated) or not differ(stated.value, drawn):
        return []
    return [size_doubt(key, stated.source, stated=show(stated.value), drawn=show(drawn))]


def with_drawn_sizes(given: Values, measured: Mapping[str, Value]) -> Values:
    """The values, with those marked AS_DRAWN replaced by their measurements or left out."""
    values = {}
    for key, value in given.items():
        if value.value != AS_DRAWN:
            values[key] = value
        elif key in measured:
            values[key] = measured[key]
    return values
