"""Bases that tags and location tables place, and open items for what nothing places."""

import pytest

import bimcheck
from bimcheck.model.shapes import rectangle
from sample_models import foundation_drawing
from sample_models.drafting import Draft
from tests.drawing_helpers import DRAWINGS, FOUR, audit_draft, embed_of, embeds, floor

HEADINGS = ["MARK", "PLATE", "ANCHOR BOLTS", "EMBED", "GAGE"]
BASE = ["BC4", '1" x 12" x 12"', '(4) 3/4"Ø', '9"', '8"']
STUDS = ['1/2" x 10" x 10"', '(4) 3/4"Ø x 6"', '6"']


def footing(tag="BC4 / PD3 / FT2", pier_layer="S-COLS", pier=22, base=BASE, tag_at=(34, 34)):
    """A 6 in column on a 22 in pier, on a 60 in footing, with their schedules."""
    draft = Draft()
    draft.outline(rectangle(60, 60), "S-FNDN")
    if pier:
        draft.outline(rectangle(pier, pier), pier_layer)
    draft.outline(rectangle(6, 6), "S-COLS")
    draft.text(tag, tag_at)
    draft.schedule("BASE PLATE SCHEDULE", [HEADINGS, base], (300, 200))
    piers = [["MARK", "SIZE", "HEIGHT"], ["PD3", '22" x 22"', '40"']]
    draft.schedule("PIER SCHEDULE", piers, (300, 150))
    draft.schedule("FOOTING SCHEDULE", [["MARK", "THICKNESS"], ["FT2", '15"']], (300, 100))
    return draft


def codes(record):
    return {finding["code"] for finding in record["findings"]}


def open_messages(draft, **options):
    return [item["message"] for item in audit_draft(draft, **options).open_items]


@pytest.mark.parametrize("layer", ["S-COLS", "S-FNDN-PIER", "S-FNDN", "LINEWORK"])
@pytest.mark.parametrize("tag", ["BC4 / PD3 / FT2", "FT2, PD3\\PBC4", "W6X20 C4\\PBC4\\PPD3/FT2"])
def test_a_tag_centres_its_base_on_the_scheduled_pier(tag, layer):
    results = audit_draft(footing(tag, layer))
    (record,) = results.records
    assert not results.open_items
    assert (record["mark"], record["host"], len(record["anchors"])) == ("BC4", "PD3", 4)
    assert record["geometry"]["edge_min"] == pytest.approx((22 - 8) / 2)


def test_a_tag_between_two_columns_is_open():
    draft = footing("BC4 / FT2", pier=0, tag_at=(-1, 34))
    draft.outline(rectangle(6, 6, (-9, 0)), "S-COLS")
    results = audit_draft(draft)
    assert not results.records
    assert "'BC4'" in results.open_items[0]["message"]


def test_a_column_schedule_names_the_base():
    draft = footing("K1")
    rows = [["MARK", "BASE PLATE", "PIER", "FOOTING"], ["K1", "BC4", "PD3", "FT2"]]
    draft.schedule("COLUMN SCHEDULE", rows, (300, 50))
    record = embed_of(draft)
    assert (record["mark"], record["host"]) == ("BC4", "PD3")


def test_a_tag_does_not_double_drawn_anchors():
    draft = footing()
    for corner in rectangle(8, 8):
        draft.circle(corner, 0.75, "S-ANCH")
    record = embed_of(draft)
    assert record["mark"] == "BC4" and "placed-by-schedule" not in codes(record)


@pytest.mark.parametrize("pier", [0, 30])
def test_a_pier_that_is_not_drawn_to_size_is_a_doubt(pier):
    record = embed_of(footing(pier=pier))
    assert record["status"] == "incomplete" and "pier-not-found" in codes(record)


@pytest.mark.parametrize(
    ("count", "gage", "code"), [(4, "", "pattern-assumed"), (2, '8"', "direction-assumed")]
)
def test_a_pattern_that_the_sheet_leaves_open_cannot_pass(count, gage, code):
    record = embed_of(footing(base=[*BASE[:2], f'({count}) 3/4"Ø', '9"', gage]))
    assert len(record["anchors"]) == count
    assert record["status"] == "incomplete" and code in codes(record)


def test_a_typical_detail_gives_the_pattern_that_the_schedule_lacks():
    draft = footing(base=[*BASE[:4], ""])
    draft.outline(rectangle(12, 12, (200, -200)), "S-DETL-PLATE")
    for corner in rectangle(7, 7, (200, -200)):
        draft.circle(corner, 0.75, "S-ANCH")
    draft.text("TYPICAL BASE DETAIL", (185, -215))
    record = embed_of(draft)
    assert record["geometry"]["edge_min"] == pytest.approx((22 - 7) / 2)
    assert "pattern-assumed" not in codes(record)


def located(headings, *rows):
    draft = floor()
    draft.lines([(100, -20), (100, 140)], "S-GRID")
    draft.text("4", (99, 143), layer="S-GRID-IDEN")
    draft.lines([(-20, 50), (260, 50)], "S-GRID")
    draft.text("D", (-26, 49), layer="S-GRID-IDEN")
    table = [["MARK", "TYPE", *headings], *([f"E{n}", "T1", *row] for n, row in enumerate(rows))]
    draft.schedule("EMBED LOCATIONS", table, (400, 200))
    types = [["MARK", "PLATE", "STUDS", "SPACING"], ["T1", *STUDS]]
    draft.schedule("EMBED SCHEDULE", types, (400, 100))
    return draft


@pytest.mark.parametrize(
    ("headings", "row", "at"),
    [
        (["X", "Y"], ["2'-6\"", "45"], (30, 45)),
        (["N (ft)", "E (ft)"], ["2", "5"], (60, 24)),
        (["GRID"], ["D/4"], (100, 50)),
        (["GRID", "OFFSET X", "OFFSET Y"], ["4-D", "-1'-6\"", '+7"'], (82, 57)),
    ],
)
def test_a_location_table_places_its_rows(headings, row, at):
    results = audit_draft(located(headings, row))
    (record,) = results.records
    assert record["axes"]["origin"][:2] == pytest.approx(at)
    assert len(record["anchors"]) == 4 and not results.open_items


def test_a_location_names_the_embed_that_is_drawn_there():
    draft = located(["X", "Y"], ["30", "40"])
    draft.exploded(FOUR, (30, 40))
    assert [record["mark"] for record in embeds(draft)] == ["E0"]


@pytest.mark.parametrize("row", [["D/9", "", ""], ["D/4", "900", ""], ["D/4", "", "30"]])
def test_a_location_that_cannot_be_followed_is_open(row):
    draft = located(["GRID", "X", "ROTATION"], ["D/4", "-50", ""], row)
    (message,) = open_messages(draft)
    assert "'E1'" in message


@pytest.mark.parametrize(
    ("words", "name"), [("BP9", "BP9"), ('(2) 5/8"Ø ADHESIVE ANCHORS', "*ADHESIVE*")]
)
def test_a_tag_or_callout_with_no_anchors_is_open_until_excluded(words, name):
    draft = located(["X", "Y"], ["30", "40"])
    draft.callout(words, (170, 30), (160, 20))
    (message,) = open_messages(draft)
    assert words in message
    assert not open_messages(draft, dxf={"ignore_unplaced": [name]})


def test_a_row_that_nothing_places_is_open():
    draft = footing()
    draft.schedule("ANCHOR SCHEDULE", [HEADINGS, ["BC5", *BASE[1:]]], (300, 50))
    (message,) = open_messages(draft)
    assert "'BC5'" in message


def test_bars_and_steelwork_are_not_open():
    draft = footing()
    draft.callout("(8) #6 BARS", (-70, -50), (-25, -25))
    draft.callout('(4) 3/4"Ø A325 BOLTS', (-90, 50), (-25, 25))
    assert not open_messages(draft)


def test_the_sample_foundation(tmp_path):
    foundation_drawing.write(tmp_path)
    for folder in (tmp_path, DRAWINGS / "foundation"):
        results = bimcheck.audit(folder, remedies="none")
        found = [(each["mark"], each["geometry"]["edge_min"]) for each in results.records]
        expected = [("BP1", (24 - 9) / 2)] * 4 + [("BP2", (30 - 12) / 2)] * 2
        assert sorted((mark, round(edge, 3)) for mark, edge in found) == expected
        assert not results.open_items and not results.data["warnings"]
        assert "incomplete" not in {each["status"] for each in results.records}
