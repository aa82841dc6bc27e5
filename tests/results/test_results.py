"""What an audit returns, and in which units."""

import pytest

import bimcheck
from sample_models.embeds import embed
from tests.helpers import design, only, slab


def test_the_api_returns_frames_and_writes_nothing(check, tmp_path):
    results = bimcheck.audit("one.embed.toml", units="si")
    assert results.embedments.loc[0, "hef (mm)"] == pytest.approx(152.4)
    assert "tension.breakout" in set(results.checks["check"])
    assert [path.name for path in tmp_path.iterdir()] == ["one.embed.toml"]


def test_report_units_change_only_the_numbers():
    b = slab(x=(-9, 200))
    embed(b, "E", design(2, 2))
    us, si = (only(b, table="E,1,5,-3,0,0,9,0\n", units=units) for units in ("us", "si"))
    assert si["ratio"] == us["ratio"]
    assert si["shear.breakout"]["design"] == pytest.approx(
        4.448222 * us["shear.breakout"]["design"]
    )
    assert si["tension.breakout"]["A_Nc"] == pytest.approx(25.4**2 * us["tension.breakout"]["A_Nc"])
