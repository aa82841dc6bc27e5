"""A working's values in the report's units."""

import struct

import pytest

from bimcheck.results.conversion import converter


def test_each_value_takes_the_factor_of_its_symbol():
    values = converter(("h_ef", "phi", "A_Nc"), "us", "si")(struct.pack("3d", 2, 0.7, 10))
    assert list(values) == ["h_ef", "phi", "A_Nc"]
    assert list(values.values()) == pytest.approx([2 * 25.4, 0.7, 10 * 25.4**2])


def test_a_check_without_a_working_has_no_values():
    assert converter((), "us", "us")(b"") == {}
