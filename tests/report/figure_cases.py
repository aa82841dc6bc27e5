"""Figures that are hard to round, and the function that writes each style singly."""

import math
import random

from bimcheck.report.environment import value_text
from bimcheck.report.figure_table import POSITION, RATIO, VALUE, WORKING
from bimcheck.report.notation import number_text
from bimcheck.units import ratio_text

WRITERS = {WORKING: number_text, VALUE: value_text, POSITION: "{:.1f}".format, RATIO: ratio_text}


def awkward_figures():
    """Figures of every size, decimal ties, and both sides of each limit of a code."""
    chance = random.Random(1)
    values = [chance.uniform(0, 1) * 10 ** chance.randint(-12, 12) for _ in range(600)]
    ties = (f"{chance.randrange(10**digits)}5" for digits in (2, 4, 5) for _ in range(100))
    values += [float(f"{tie}e{chance.randint(-9, 0)}") for tie in ties]
    limits = [10.0**power for power in range(-10, 10)]
    limits += [0.05, 0.125, 0.995, 1.000001, 1.005, 9999.5, 99999.5, 9.99995e-5, 2.0**26]
    values += [math.nextafter(limit, to) for limit in limits for to in (0, limit, math.inf)]
    values += [0.0, 1.002, 2.0**26 - 1, 1e308, math.inf, math.nan]
    return values + [-value for value in values]
