"""Other people's exports, against model-labelled figures from rays cast on their meshes (mm)."""

from collections import Counter

import pytest

import bimcheck


@pytest.fixture
def audit(third_party):
    """Audits the third-party models of these names together."""

    def audit(*names):
        results = bimcheck.audit(
            [third_party / "ifc" / f"{name}.ifc" for name in names], units="si"
        )
        assert not results.errors
        return results

    return audit


def summary(record):
    """Anchor count, kind, diameter, hef, least edge distance, least spacing and thickness."""
    anchor, geometry = record["anchors"][0], record["geometry"]
    figures = (
        anchor["diameter"],
        anchor["hef"],
        geometry["edge_min"],
        geometry["spacing_min"],
        geometry["thickness"],
    )
    return (
        len(record["anchors"]),
        anchor["kind"],
        *(value and round(value, 1) for value in figures),
    )


def rods(records):
    """The number of anchors in all these embedments."""
    return sum(len(record["anchors"]) for record in records)


def test_a_tekla_precast_hall_gives_six_groups_of_hooked_bolts(audit):
    results = audit("tekla19_precast_hall")
    assert Counter(map(summary, results.records)) == {(4, "hooked-bolt", 24, 338, 280, 240, 800): 6}
    assert {(r["status"], round(r["inputs"]["stand_off"]["value"])) for r in results.records} == {
        ("incomplete", 30)
    }
    assert sum("strap" in each["reason"] for each in results.data["skipped"]) >= 182


def test_revit_base_plates_give_their_adhesive_anchors(audit):
    first, second = sorted(
        audit("revit19_epoxy_baseplates_ft").records, key=lambda r: r["host"] is None
    )
    assert summary(first)[:6] == (4, "adhesive", pytest.approx(19.05, abs=0.06), 200, 63.5, 88.9)
    assert (first["status"], second["status"], second["host"]) == ("incomplete", "incomplete", None)


def test_tekla_steel_finds_its_concrete_in_archicad_floors(audit):
    records = audit("tekla18_steel_hooked_anchors", "archicad18_floors").records
    assert Counter(summary(record) for record in records if record["host"]) == {
        (4, "hooked-bolt", 16, 169, 85.5, 120, 230): 1,
        (4, "hooked-bolt", 20, 150, 218.5, 120, 230): 5,
    }
    assert rods(record for record in records if not record["host"]) == 12


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("tekla18_steel_hooked_anchors", 36),
        ("sds2_aisc_sculpture_in", 6),
        ("generator_anchorbolt_hook_ifc4", 1),
    ],
)
def test_hooked_rods_with_no_concrete_are_found_and_incomplete(audit, name, count):
    records = audit(name).records
    assert (
        rods(records),
        {(r["status"], r["host"], r["anchors"][0]["kind"]) for r in records},
    ) == (count, {("incomplete", None, "hooked-bolt")})


def test_lifting_anchors_are_listed_as_skipped(audit):
    results = audit("tekla20_stairs_lifting")
    assert (results.records, ["lifting" in each["reason"] for each in results.data["skipped"]]) == (
        [],
        [True] * 36,
    )


@pytest.mark.parametrize(
    "name",
    [
        "bonsai_stair_screws_in",
        "revit16_wall_details_ft",
        "revit14_structure",
        "sketchup_bridge_georef_ifc4",
    ],
)
def test_models_without_anchors_give_no_embedments(audit, name):
    assert audit(name).records == []
