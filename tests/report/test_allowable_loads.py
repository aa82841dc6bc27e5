"""The allowable loads on the sheet of an embedment that has none."""

import bimcheck
from tests.assessment.test_allowable import BARE, CODE
from tests.helpers import write_toml


def test_the_sheet_gives_them_rounded_down_with_their_envelopes(tmp_path):
    path = write_toml(tmp_path / "one.embed.toml", embedment=[{"mark": "E", **BARE}])
    bimcheck.audit([path], code=CODE, out=tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    # 4 x 0.65 x 0.6 x 19.40 = 30.26 kip, and 2 x 0.75 x 19.40 x 7.5 = 218.3 kip-in.
    assert "<b>30.2 kip</b>" in page
    assert "<b>218 kip-in</b>" in page
    assert page.count('aria-label="Envelope of tension with') == 2
