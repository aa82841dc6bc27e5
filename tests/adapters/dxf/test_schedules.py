"""Schedules of embeds, on the drawing or beside it. Sizes are in inches."""

import openpyxl
import pytest

import bimcheck
from tests.adapters.dxf.helpers import BOLTS, HEF, anchor_of, depth
from tests.drawing_helpers import CALLOUT, DEFAULTS, FOUR, Sketch, embed_of, floor
from tests.helpers import near, write_toml

ROWS = [
    ["Mark", "Stud dia. (in)", "Stud length (in)", "Plate", "Grade"],
    ["ep-1", "3/4", "6", "1/2 x 10 x 10", "A108"],
]


@pytest.mark.parametrize("form", ["grid", "paper", "csv", "xlsx"])
def test_a_schedule_is_read_from_a_grid_a_layout_a_csv_file_or_a_workbook(form, tmp_path):
    draft = floor()
    draft.exploded(FOUR, (40, 40))
    draft.text("EP-1", (35, 47))
    if form == "csv":
        (tmp_path / "Embed Schedule.csv").write_text(
            "Title\n\n" + "\n".join(map(";".join, ROWS)), encoding="utf-16"
        )
    elif form == "xlsx":
        book = openpyxl.Workbook()
        for row in ROWS:
            book.active.append(row)
        book.save(tmp_path / "plates.xlsx")
    else:
        draft.space = draft.document.layout("Layout1") if form == "paper" else draft.space
        draft.schedule("EMBED SCHEDULE", ROWS, (300, 100))
    table = {"schedules": ["plates.xlsx"]} if form == "xlsx" else {}
    write_toml(tmp_path / "bimcheck.toml", defaults=DEFAULTS, dxf=table)
    draft.write(tmp_path / "plan.dxf")
    (record,) = bimcheck.audit(tmp_path).records
    assert (record["mark"], record["anchors"][0]["hef"]) == ("EP-1", near(HEF + 0.5))


@pytest.mark.parametrize(("drawn", "listed"), [("EP1", "EP-1"), ("EP-1", "EP 1"), ("EP-A", "EP-A")])
def test_a_mark_finds_its_row_however_it_is_hyphenated(drawn, listed):
    sketch = Sketch().embed(60, 60, drawn)
    sketch.schedule("EMBED SCHEDULE", "MARK|ANCHORS", f"{listed}|{CALLOUT}")
    record = embed_of(sketch)
    assert (record["mark"], depth(record)) == (drawn, HEF)


@pytest.mark.parametrize(
    "rows",
    [
        ("MARK|HEADED STUDS||", "|NO.|DIA|LENGTH", 'EP1|4|3/4"|6"'),
        ("MARK|STUDS|LENGTH", 'EP1|(4) 3/4"Ø|6"'),
        ("MARK|LENGTH|WIDTH|STUDS", f'EP1|10"|10"|{CALLOUT}'),
        ("MARK|WIDTH|LENGTH|STUDS|LENGTH", 'EP1|10"|10"|(4) 3/4"Ø|6"'),
        ("MARK|STUDS|LENGTH|WIDTH|LENGTH", 'EP1|(4) 3/4"Ø|6"|10"|10"'),
    ],
)
def test_the_studs_length_is_found_in_any_layout_of_a_schedule(rows):
    sketch = Sketch().embed(60, 60, "EP1")
    sketch.schedule("EMBED SCHEDULE", *rows)
    assert depth(embed_of(sketch)) == HEF


def test_a_plates_length_is_not_taken_for_its_studs_length():
    sketch = Sketch().embed(60, 60, "EP1")
    sketch.schedule("EMBED SCHEDULE", "MARK|LENGTH|WIDTH|STUDS", 'EP1|10"|10"|(4) 3/4"Ø')
    assert embed_of(sketch)["status"] == "incomplete"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (("MARK|DIA|EMBED|HOOK", 'EP-1|3/4"|10"|3"'), "hooked-bolt"),
        (("MARK|BOLTS|HOOK", f"EP-1|{BOLTS}|NONE"), "headed-bolt"),
        (("MARK|STUDS|HEF", f'EP-1|{CALLOUT}|9"'), "incomplete"),
        (("MARK|STUDS|REMARKS", f'EP-1|{CALLOUT}|USE 4" STUDS AT EDGE'), "incomplete"),
    ],
)
def test_every_column_of_a_schedule_counts(rows, expected):
    sketch = Sketch().embed(60, 60, "EP-1")
    sketch.schedule("EMBED SCHEDULE", *rows)
    assert expected in anchor_of(sketch)


def test_a_grout_column_gives_the_pads_thickness():
    sketch = Sketch().embed(60, 60, "EP-1")
    sketch.schedule("ANCHOR SCHEDULE", "MARK|BOLTS|GROUT", f'EP-1|{BOLTS}|1 1/2"')
    inputs = embed_of(sketch)["inputs"]
    assert (inputs["grout"]["value"], inputs["stand_off"]["value"]) == (True, near(1.5))
