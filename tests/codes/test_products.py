"""The tested figures of post-installed products, in kips and inches."""

import pytest

from tests.codes.helpers import ROOT_FC, WEDGE, product
from tests.helpers import load, near


def test_a_products_tested_figures_give_its_strengths():
    result = product(WEDGE, load(N=2, Vx=1))
    assert [
        result[key]["nominal"] for key in ("tension.steel", "shear.steel", "tension.pullout")
    ] == [near(10.7), near(5.5), near(4.9)]
    assert (result["tension.breakout"]["nominal"], result["status"]) == (
        near(17 * ROOT_FC * 3.25**1.5),
        "pass",
    )
    assert product({**WEDGE, "np_exponent": 0.5})["tension.pullout"]["nominal"] == near(
        4.9 * 1.6**0.5
    )


@pytest.mark.parametrize(
    ("missing", "keys"), [("np_cracked", {}), ("category", {}), ("vsa_seismic", {"seismic": True})]
)
def test_a_product_that_lacks_a_figure_is_incomplete_and_names_it(missing, keys):
    result = product(
        {**WEDGE, "np_seismic": "4 kip", missing: None},
        load(N=1),
        seismic_option="overstrength",
        **keys,
    )
    assert (
        result["status"],
        f"lacks {missing}, which 17." in result.messages,
        result.has("tension.breakout"),
    ) == ("incomplete", True, True)
    assert result.has("tension.pullout") == (missing != "np_cracked")


def test_a_products_row_is_chosen_by_diameter_and_depth():
    rows = [
        {"diameter": d, "hef": h, "np_cracked": n}
        for d, h, n in (
            ("1/2 in", "2 in", "2 kip"),
            ("1/2 in", "3.25 in", "5 kip"),
            ("5/8 in", "4 in", "7 kip"),
        )
    ]
    record = {**WEDGE, "diameter": None, "hef": None, "rows": rows}
    assert product(record, diameter="1/2 in", hef="3.25 in")["tension.pullout"]["nominal"] == near(
        5
    )
    assert product(record, diameter="1/2 in", hef="2.5 in")["tension.pullout"]["nominal"] == near(2)
    assert "product-mismatch" in product(record, diameter="3/4 in", hef="4 in").codes
    assert product(WEDGE, diameter="5/8 in")["status"] == "incomplete"
