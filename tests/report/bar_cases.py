"""A pedestal whose bars, and what became of them, are handed straight to the outputs."""

import numpy as np

from bimcheck.assessment import assessor
from bimcheck.codes.bar_uses import BarUse
from bimcheck.model.rebars import Rebars
from tests.helpers import BOLT

# 600 x 600 x 1200 mm, with anchors at (+-150, +-150).
PEDESTAL = {
    **BOLT,
    "grid": [2, 2],
    "spacing": "300 mm",
    "plate": "400 x 400 x 25 mm",
    "hef": "450 mm",
    "thickness": "1200 mm",
    "edges": dict.fromkeys(("left", "right", "top", "bottom"), "150 mm"),
}


def tie(z, half=246, radius=25):
    """A square tie, with each bend cut into six chords."""
    points = []
    for quarter, signs in enumerate([(1, 1), (-1, 1), (-1, -1), (1, -1)]):
        angles = np.linspace(quarter, quarter + 1, 7) * np.pi / 2
        centre = np.multiply(signs, half - radius)
        points += [(*(centre + radius * np.array([np.cos(a), np.sin(a)])), z) for a in angles]
    return np.array([*points, points[0]])


def leg(x, y):
    """A straight upright bar."""
    return np.array([(x, y, -1150.0), (x, y, -50.0)])


def table(*bars):
    """Some bars, each given as its name, its diameter and its centre line."""
    names, diameters, lines = zip(*bars, strict=True)
    return Rebars.of(
        list(map(np.array, lines)), diameters, [f"id{i}" for i in range(len(bars))], names
    )


CAGE = table(
    ("Main:351207", 16, leg(232, 232)),
    ("Main:351208", 16, leg(-232, 232)),
    ("Main:351209", 16, leg(0, -232)),
    ("Stray", 20, [(-280, -150, -200), (280, -150, -200)]),
    *(("Tie", 10, tie(z)) for z in range(-60, -1200, -200)),
)
USES = [
    BarUse(2, "tension", False, "too far from an anchor"),
    BarUse(0, "tension", True, "developed"),
    BarUse(1, "tension", True, "developed"),
    BarUse(3, "clash", False, "runs into anchors 1 and 2"),
]


def give_bars(monkeypatch, bars, uses):
    """Gives each embedment these bars once it has been checked."""
    assessment = assessor._assessment

    def with_bars(measured, verdict):
        measured.subject.modelled_bars = bars
        measured.subject.bar_uses = uses
        return assessment(measured, verdict)

    monkeypatch.setattr(assessor, "_assessment", with_bars)
