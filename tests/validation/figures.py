"""The list of published figures, and ways to read each from a result."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

# A printed figure is met within this, since many have only three digits.
PRINT_TOLERANCE = 0.01


class Figure(NamedTuple):
    """One figure of a published example, and how bimcheck computes it."""

    source: str
    example: str
    name: str
    printed: float | None
    exact: float | None
    compute: Callable[[], float]
    remark: str = ""

    @property
    def target(self):
        """The exact figure, or the printed one where no exact one is known."""
        return self.printed if self.exact is None else self.exact

    @property
    def tolerance(self):
        """The relative difference allowed; more where only the print is known."""
        return PRINT_TOLERANCE if self.exact is None else 0.005

    @property
    def meets_print(self):
        """Whether bimcheck gives the figure as printed. It must have one."""
        return abs(self.compute() - self.printed) <= PRINT_TOLERANCE * abs(self.printed)


FIGURES: list[Figure] = []


def example(source, name, audit, *rows):
    """Adds an example's figures to FIGURES, and returns its audit, cached.

    Each row is a name, the printed and the exact figure, how to read it, and perhaps a remark.
    """
    audit = cache(audit)
    for figure, printed, exact, read, *remark in rows:
        FIGURES.append(
            Figure(source, name, figure, printed, exact, lambda read=read: read(audit()), *remark)
        )
    return audit


def of(check, key="nominal", times=1):
    """A function that reads one value of a check from a result."""
    return lambda result: times * result[check][key]


def ratio(result):
    """A result's governing ratio."""
    return result["ratio"]


def tension(result):
    """The sum of the anchors' tensions."""
    return sum(anchor["force"]["N"] for anchor in result["anchors"] if anchor["force"]["N"] > 0)


def pulled(index, times=1):
    """A function that reads one anchor's tension from a result."""
    return lambda result: times * result["anchors"][index]["force"]["N"]
