"""Bars in federated files: each is moved with its file, and counts once. Sizes are in mm."""

import numpy as np
import pytest

from bimcheck.detect.federate import federate
from bimcheck.model import Model, Rebars, UnreadRebar
from sample_models.builder import frame

LEG = [(0, 0, -900), (0, 0, -50), (200, 0, -50)]


def file(name, *lines, diameter=16, id_=None, **more):
    count = len(lines)
    ids = [id_ or f"{name}{number}" for number in range(count)]
    arrays = [np.array(line, dtype=float) for line in lines]
    return Model(name, rebars=Rebars.of(arrays, [diameter] * count, ids, ["Bar"] * count), **more)


def shifted(line, offset):
    return np.add(line, offset)


@pytest.mark.parametrize(
    "copy",
    [
        LEG,
        LEG[::-1],
        shifted(LEG, (0.4, -0.7, 1)),
        # With its bend drawn, and with a point in its straight.
        [(0, 0, -900), (0, 0, -400), (0, 0, -98), (14, 0, -64), (48, 0, -50), (200, 0, -50)],
    ],
)
def test_bar_delivered_twice_counts_once(copy):
    assert federate([file("a", LEG, copy)]).rebars.ids == ("a0",)
    assert federate([file("a", LEG), file("b", copy, copy)]).rebars.ids == ("a0",)


def test_tie_that_starts_at_another_corner_counts_once():
    ring = [(0, 0, 0), (400, 0, 0), (400, 400, 0), (0, 400, 0)]
    assert len(federate([file("a", [*ring, ring[0]], [*ring[2:], *ring[:3]])]).rebars) == 1


def test_bundled_and_crossing_bars_are_kept():
    crossing = [[(0, 0, 0), (500, 500, 0)], [(0, 500, 0), (500, 0, 0)]]
    assert len(federate([file("a", LEG, shifted(LEG, (0, 16, 0)), *crossing)]).rebars) == 4


def test_thinner_of_two_copies_is_kept():
    model = federate([file("a", LEG, diameter=20), file("b", LEG)])
    assert model.rebars.diameters.tolist() == [16]


def test_element_that_two_files_draw_differently_is_a_doubt():
    model = federate([file("a", LEG, id_="X"), file("b", shifted(LEG, (0, 60, 0)), id_="X")])
    assert len(model.rebars) == 1
    assert [(bar.id, bar.file) for bar in model.unread_rebars] == [("X", "b")]


def test_bars_move_with_their_file():
    unread = UnreadRebar("U", "Odd", "b", "why", (0, 0, 0, 10, 20, 30))
    first = file("a", LEG, to_map=(frame((5000, 0, 0)),))
    second = file("b", LEG, to_map=(frame((5300, 0, 0), turn=90),), unread_rebars=(unread,))
    model = federate([first, second])
    assert model.rebars.line(1)[-1] == pytest.approx((300, 200, -50))
    assert model.unread_rebars[0].box == pytest.approx((280, 0, 0, 300, 10, 30))


def test_file_of_bars_that_lies_elsewhere_is_warned_of():
    model = federate([file("a", LEG), file("b", shifted(LEG, (90_000, 0, 0)))])
    assert any(warning.startswith("b does not line up") for warning in model.warnings)
