"""What lies outside an edition's scope is incomplete, and says why."""

import pytest

from bimcheck.codes import editions
from bimcheck.units import INCH
from sample_models.embeds import Design, embed, grid
from tests.codes.helpers import EPOXY, RAISED, ROD, UNDERCUT, WEDGE, drilled, product
from tests.detect.helpers import plate, steel
from tests.helpers import BOLT, STUD, at, audit_models, inch_points, load, near, slab, typed


@pytest.mark.parametrize(
    ("keys", "clause"),
    [
        ({"kind": "hooked-bolt", "hook_length": "3 in"}, "D.2.2"),
        ({"lambda": 0.85}, "D.3.4"),
        ({"diameter": "2-1/4 in"}, "D.4.2.2"),
        ({"hef": "26 in", "thickness": "40 in"}, "D.4.2.2"),
    ],
)
def test_an_anchor_outside_the_scope_of_349_is_incomplete_and_names_the_clause(keys, clause):
    result = typed(BOLT, load(N=1), **keys)
    assert (result["status"], clause in result.messages, result.has("tension.breakout")) == (
        "incomplete",
        True,
        True,
    )


def test_a_lone_anchor_cannot_take_torsion_or_an_unbalanced_moment():
    assert typed(STUD, load(T=1))["status"] == "incomplete"
    assert typed(BOLT, load(My=1), anchors=inch_points((0, 0), (0, 6)))["status"] == "incomplete"


CODES = [edition.id for edition in editions.EDITIONS]


@pytest.mark.parametrize(
    ("record", "first"),
    [
        (EPOXY, "aci318-11"),
        ({**WEDGE, "kind": "screw"}, "aci318-19"),
        ({**WEDGE, "category": 2}, "aci318-05"),
    ],
)
def test_each_kind_of_anchor_is_out_of_scope_before_its_first_edition(record, first):
    keys = ROD if record is EPOXY else {}
    outside = [code for code in CODES if "out-of-scope" in product(record, code=code, **keys).codes]
    assert outside == CODES[: CODES.index(first)]


@pytest.mark.parametrize("hef", ["1.9 in", "10.1 in"])
def test_an_adhesive_anchor_outside_its_depth_limits_names_the_clause(hef):
    assert "17.3.3" in product(EPOXY, **{**ROD, "hef": hef}).messages


@pytest.mark.parametrize(
    ("gap", "axial", "status", "notes"),
    [
        (24, -56, "incomplete", {"buckling-not-checked", "punching-not-checked"}),
        (3.1, -56, "incomplete", {"buckling-not-checked", "punching-not-checked"}),
        (3, -56, "pass", {"punching-not-checked"}),
        (24, 20, "pass", set()),
    ],
)
def test_bolts_in_compression_may_stand_four_diameters_free(gap, axial, status, notes):
    result = typed(RAISED, load(N=axial), stand_off=f"{gap} in", plate_thickness="2 in")
    assert (result["status"], set(result.codes) - {"plate-not-checked"}) == (status, notes)


def test_post_installed_anchors_in_strong_concrete_need_tests():
    result = drilled(UNDERCUT, load(N=7), fc="12000 psi")
    assert result["tension.breakout"]["nominal"] == near(17 * 8000**0.5 * 8**1.5 / 1000)
    assert "require testing (D.3.5)" in result.messages
    assert "testing" not in typed(BOLT, load(N=1), fc="12000 psi").messages


def test_through_bolts_and_a_shared_anchor_plate_are_out_of_scope():
    b = slab()
    embed(b, "shared plate", Design(grid(2, 2, 200), 20, 250, (300, 300, 20), "hex", "4.6"))
    plate(b, (-250, -240), 280)
    embed(
        b,
        "through",
        Design(grid(2, 2, 200), 20, 18 * INCH + 20, (300, 300, 20), "hex", "4.6"),
        at(100),
    )
    steel(b, "Back plate", b.box((2400, 2680), (-140, 140), (-18 * INCH - 20, -18 * INCH)))
    results = audit_models(b)
    assert [
        (record["status"], "D.2.2" in str(record["findings"])) for record in results.records
    ] == [("incomplete", True)] * 2
