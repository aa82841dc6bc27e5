"""Forms are filled with text that stays text, and with figures that read as single ones do."""

import numpy as np
import pytest

from bimcheck.report.figure_table import RATIO, VALUE, WORKING, figure_table
from bimcheck.report.forms import fill
from bimcheck.report.packs import Pack, packed, unpacked
from tests.report.figure_cases import WRITERS, awkward_figures


def pack_of(**fields):
    empty = Pack([], [], [], [0], figure_table(np.array([]), b""), {}, np.array([]))
    return empty._replace(**fields)


def test_figures_written_together_equal_those_written_singly():
    pairs = [(value, style) for value in awkward_figures() for style in WRITERS]
    values, styles = zip(*pairs, strict=True)
    table = figure_table(np.array(values), b"".join(styles))
    texts = list(map(table.text, range(len(pairs))))
    assert texts == [WRITERS[style](value) for value, style in pairs]


def test_ordinary_figures_need_no_text():
    table = figure_table(np.array([0.0, 1e-4, -12.3456, 481379.2]), WORKING * 4)
    assert not table.texts


def test_a_text_that_looks_like_a_slot_stays_text():
    pack = pack_of(
        forms=["<p><?0><?1><?2><?3><+1></p>", "<b><#1></b>", "<i><#0></i>"],
        shared=[[[1, 2]], "<#0>"],
        texts=[[0, 0, "<?1>", [[1, 0]], 0, 1]],
        figures=figure_table(np.array([3.0, 4.0, 5.0, 6.0]), VALUE * 4),
    )
    assert fill(pack, 0) == "<p>&lt;?1&gt;<b>4</b><b>6</b>&lt;#0&gt;<i>3</i></p>"


@pytest.mark.parametrize("coordinate", [2**31 - 1, 2**31, -(2**31) - 1, 1e15])
def test_a_pack_keeps_a_coordinate_of_any_size(coordinate):
    pack = pack_of(
        coordinates=np.array([1.0, coordinate, -3.0]), figures=figure_table(np.array([2.5]), RATIO)
    )
    back = unpacked(packed(pack))
    assert back.coordinates.tolist() == [1, coordinate, -3]
    assert back.figures.text(0) == "2.50"
