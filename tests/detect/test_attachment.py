"""The footprint of the steel that stands on a plate. Sizes are in mm."""

from types import SimpleNamespace

import pytest

from bimcheck.detect.attachment import footprint_of
from bimcheck.detect.axes import Frame
from bimcheck.model import Plate
from bimcheck.model.shapes import rectangle

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def block(origin, size, height):
    return Plate(None, origin, X, Y, Z, (rectangle(size, size),), height, size, size**2)


def footprint(x=0.0, aside=0.0, bottom=20.0):
    """That of a post 100 square and 50 high, on a plate 300 square and 20 thick."""
    plate = block((x, 0.0, 0.0), 300, 20)
    post = block((x + aside, 0.0, bottom), 100, 50)
    modelled = SimpleNamespace(plate=plate, gap=0.0, touching=(post,))
    return footprint_of(modelled, Frame(plate.origin, X, Y, Z), plate.rings[0])


def test_like_attachments_share_one_footprint():
    assert footprint(aside=0.1) is footprint(x=48_000.3, aside=0.1)


def test_a_footprint_follows_its_attachment_and_ends_with_the_plate():
    assert footprint().bounds == pytest.approx((-50, -50, 50, 50))
    assert footprint(aside=130).bounds == pytest.approx((80, -50, 150, 50))


def test_steel_under_the_plate_has_no_footprint():
    assert footprint(bottom=-50.0) is None
