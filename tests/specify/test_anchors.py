"""An anchor's design properties, from its shape, its settings and its product."""

import pytest

from sample_models.embeds import embed
from tests.detect.helpers import BOLTS
from tests.helpers import BOLT, design, near, only, slab, typed
from tests.specify.helpers import WEDGE


def test_a_threaded_rod_has_its_threads_stress_area():
    b = slab()
    embed(b, "E", BOLTS)
    result = only(b, units="si")
    assert (result["tension.steel"]["A_se"], result["tension.pullout"]["A_brg"]) == (
        near(245),
        near(779.4 - 314.2),
    )


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({}, None),
        ({"hef": "6 in"}, "size-differs"),
        ({"hef": "4.4 in"}, "product-mismatch"),
        ({"kind": "screw"}, "product-mismatch"),
    ],
)
def test_a_product_must_fit_the_anchor_that_is_modelled(keys, code):
    b = slab()
    embed(b, "E", design(hef=4.5, end="plain"))
    project = {"products": {"w": WEDGE}, "override": [{"match": {}, "product": "w", **keys}]}
    record = only(b, project=project, code="aci318-19")
    assert record["status"] == ("incomplete" if code else "unloaded")
    assert code is None or code in record.codes


def test_a_stress_area_cannot_exceed_the_shank():
    result = typed(BOLT, diameter="1/2 in", stress_area="0.334 in2")
    assert (result["status"], result["tension.steel"]["A_se"]) == ("incomplete", near(0.1419))
