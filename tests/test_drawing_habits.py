"""How other drafters call out, mark, schedule and block their embeds."""

import pytest
from pytest import approx

from tests.drawing_helpers import (
    CALLOUT,
    CORNERS,
    DEFAULTS,
    Sketch,
    audit_draft,
    embed_of,
    embeds,
)

# Of CALLOUT: 6 in, less a 3/8 in head and 3/16 in of burn-off.
HEF = 5.4375
HEADED = {**DEFAULTS, "head": "hex"}
STUD = {"KIND": "headed-stud", "DIAMETER": "3/4 in", "HEF": "6 in"}


def depth(record):
    assert record["status"] != "incomplete", record.messages
    return approx(record["anchors"][0]["hef"])


@pytest.mark.parametrize(
    ("callout", "hef"),
    [
        ('(4) A.B. 3/4"Ø x 16" EMBED 9"', 9),
        ('(4) 3/4"Ø A.B. x 16" EMBED 9" PROJ 4"', 9),
        ('(4) 3/4"Ø A.B. PROJ 14" EMBED 9"', 9),
        ('(4) 3/4"Ø A.B. 9" EMBED 4" PROJ', 9),
        ('(4) 3/4"Ø A.B. L=16", EMBED. DEPTH 9"', 9),
        ('(4) 3/4"Ø x 9" EMBED A.B.', 9),
        ('(4) 3/4"Ø A.B. 9" EMBED 16" OVERALL', 9),
        ('3/4"Ø A.B. x 9" EMBED 4 PLCS', 9),
        (f'10"x10" EMBED W/ {CALLOUT}', HEF),
        (f'1/2"x10"x10" EMBED W/ {CALLOUT}', HEF + 0.5),
        (f'10" SQ. EMBED PLATE W/ {CALLOUT}', HEF),
        (f'10"x10" EMBED PL W/ {CALLOUT}', HEF),
    ],
)
def test_a_size_beside_the_word_embed_is_not_always_the_depth(callout, hef):
    assert depth(embed_of(Sketch().embed(60, 60, callout), defaults=HEADED)) == hef


@pytest.mark.parametrize(
    "name", ["DEFORMED BAR ANCHORS", "POST-INSTALLED ANCHORS", "RODS, DRILL & GROUT"]
)
def test_what_is_no_cast_in_bolt_is_not_checked_as_one(name):
    sketch = Sketch().embed(60, 60, f'(4) 3/4"Ø {name}, 9" EMBED')
    assert embed_of(sketch, defaults=HEADED)["status"] == "incomplete"


def test_a_note_for_all_studs_serves_those_with_no_callout():
    sketch = Sketch().embed(60, 60).embed(200, 60, '(4) 3/4"Ø x 8" HEADED STUDS').embed(400, 60)
    sketch.text('ALL STUDS 3/4"Ø x 6" U.N.O.', 0, -50)
    sketch.text("EP-9", 408, 60)
    plain, own, marked = embeds(sketch)
    assert (depth(plain), depth(own)) == (HEF, HEF + 2)
    # Its mark may stand for a row of a schedule that is on another sheet.
    assert marked["status"] == "incomplete"


@pytest.mark.parametrize("shift", [-23, -22, 6, 8])
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (2, 0, 3, 1)])
def test_marks_between_close_plates_do_not_slip_along_the_row(shift, order):
    sketch = Sketch()
    for i in order:
        sketch.embed(60 + 30 * i, 60).text(f"EP-{i}", 60 + 30 * i + shift, 58)
    assert [record["mark"] for record in embeds(sketch)] == ["EP-0", "EP-1", "EP-2", "EP-3"]


@pytest.mark.parametrize(("drawn", "listed"), [("EP1", "EP-1"), ("EP-1", "EP 1"), ("EP-A", "EP-A")])
def test_a_mark_finds_its_row_however_it_is_hyphenated(drawn, listed):
    sketch = Sketch().embed(60, 60, drawn)
    sketch.schedule("EMBED SCHEDULE", "MARK|ANCHORS", f"{listed}|{CALLOUT}")
    record = embed_of(sketch)
    assert (record["mark"], depth(record)) == (drawn, HEF)


def test_a_mark_may_end_in_a_letter():
    sketch = Sketch().embed(60, 60, f"EP-A\\P{CALLOUT}").embed(300, 60, "EP-A")
    assert [(r["mark"], depth(r)) for r in embeds(sketch)] == [("EP-A", HEF)] * 2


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
def test_layouts_of_schedules(rows):
    sketch = Sketch().embed(60, 60, "EP1")
    sketch.schedule("EMBED SCHEDULE", *rows)
    assert depth(embed_of(sketch)) == HEF


def test_a_plates_length_is_not_its_studs():
    sketch = Sketch().embed(60, 60, "EP1")
    sketch.schedule("EMBED SCHEDULE", "MARK|LENGTH|WIDTH|STUDS", 'EP1|10"|10"|(4) 3/4"Ø')
    assert embed_of(sketch)["status"] == "incomplete"


@pytest.mark.parametrize("symbol", ["circle", "cross", "point", "washer"])
@pytest.mark.parametrize("plate_is_block", [False, True])
def test_blocks_of_one_anchor_join_the_plate_that_they_are_on(symbol, plate_is_block):
    sketch = Sketch()
    with sketch.block("X"):
        if symbol == "cross":
            sketch.space.add_line((-1, 0), (1, 0))
            sketch.space.add_line((0, -1), (0, 1))
        elif symbol == "point":
            sketch.space.add_point((0, 0))
        else:
            sketch.circle(0, 0, "0")
        if symbol == "washer":
            sketch.box(-1.25, -1.25, 1.25, 1.25, "0")
    with sketch.block("EMBED"):
        sketch.box(-5, -5, 5, 5, "0")
    if plate_is_block:
        sketch.insert("EMBED", 60, 60)
    else:
        sketch.box(55, 55, 65, 65, "S-EMBD")
    for dx, dy in CORNERS:
        sketch.insert("X", 60 + dx, 60 + dy, **STUD)
    sketch.text("EP-1", 68, 60)
    record = embed_of(sketch)
    assert (record["mark"], len(record["anchors"]), depth(record)) == ("EP-1", 4, 6)


def test_a_block_with_anchor_data_is_never_lost_without_a_word():
    sketch = Sketch()
    with sketch.block("X"):
        sketch.space.add_line((0, 0), (4, 4))
    sketch.insert("X", 60, 60, **STUD)
    results = audit_draft(sketch)
    assert "block X" in results.data["skipped"][0]["reason"]
    assert results.data["warnings"]


def test_a_tag_with_anchor_data_describes_the_embed_beside_it():
    sketch = Sketch().embed(60, 60)
    with sketch.block("X"):
        sketch.space.add_line((0, 0), (4, 4))
    sketch.insert("X", 68, 60, "S-ANNO", MARK="EP-1", **STUD)
    results = audit_draft(sketch)
    assert not results.data["skipped"]
    assert results.records[0]["anchors"][0]["hef"] == approx(6)


@pytest.mark.parametrize(
    "words", [f"{CALLOUT} TYPICAL", "EP-1 TYPICAL", "DETAIL 3/S-501", "SECTION A"]
)
def test_a_callout_beside_a_footing_does_not_make_it_a_detail(words):
    sketch = Sketch(slab=False)
    for x in (0, 300):
        sketch.box(x, 0, x + 72, 72, "S-FNDN")
        sketch.embed(x + 36, 36)
    sketch.text(words, 5, -8)
    assert len(embeds(sketch)) == 2


def test_an_attribute_does_not_swallow_the_mark_below_it():
    sketch = Sketch()
    with sketch.block("EMBED"):
        sketch.embed(0, 0)
    insert = sketch.space.add_blockref("EMBED", (60, 60))
    insert.add_attrib("HEF", "6 in", (68, 66), {"height": 5, "flags": 1})
    sketch.text("EP-1", 68, 58)
    assert embed_of(sketch)["mark"] == "EP-1"


@pytest.mark.parametrize(("centres", "spread"), [((100,), 5), ((100, 124), 1)])
def test_a_count_on_a_leader_groups_anchors_that_have_no_plate(centres, spread):
    sketch = Sketch()
    for row, x in enumerate(centres):
        for dx, dy in CORNERS:
            sketch.circle(x + dx * spread, 100 + dy * spread)
        tip, tail = (x + 3 * spread, 100 + 3 * spread), (150, 170 - 30 * row)
        sketch.space.add_leader([tip, tail], dimstyle="Standard")
        sketch.text('(4) 3/4"Ø A.B., 9" EMBED', *tail)
    found = [(len(r["anchors"]), depth(r)) for r in embeds(sketch, defaults=HEADED)]
    assert found == [(4, 9)] * len(centres)
