"""Wording that is not understood is quoted, and keeps an embed from passing. Sizes in inches."""

import math
import random
import string

import pytest
from bimcheck_adapters.dxf import document, fields, lettering, phrases
from bimcheck_adapters.dxf.phrase_anchors import unread_in_callout
from bimcheck_adapters.dxf.phrase_concrete import unread_in_concrete_note

from tests.adapters.dxf.helpers import BOLTS, HEADED, depth, noted_slab
from tests.drawing_helpers import CALLOUT, DEFAULTS, Sketch, embed_of, embeds
from tests.helpers import LOAD_HEADER, near


@pytest.mark.parametrize(
    "text",
    [
        'EP-7: PL 1/2x9x9 A36 W/ (4) 5/8"Ø x 5" LG. H.S.A. @ 6" O.C. E.W., TYP. 8 PLACES',
        '(4) 7/8"Ø ASTM F1554 GR. 55 HDG ANCHOR RODS W/ (2) A563 HVY. HEX NUTS, 14" MIN. EMBED',
        '(4) 7/8"Ø A.B., 14" EMBED, 5" PROJ., 1 1/2" NON-SHRINK GROUT (SEE DETAIL 4/S-502)',
        '(4) 7/8"Ø J-BOLTS AT 4 CORNERS OF W10x33 COLUMN, 14" EMBED, U.N.O.',
        '(8) 7/8"Ø A.B. EQ. SPACED AT 45° ON A 20"Ø BOLT CIRCLE, 14" EMBED',
        "4 No. M20 GRADE 8.8 H.D. BOLTS x 450 LG, 75 PROJ.",
    ],
)
def test_an_ordinary_callout_leaves_nothing_over(text):
    assert unread_in_callout(text, metric="M20" in text) == ()


@pytest.mark.parametrize(
    "text",
    [
        '9" THK CONC. SLAB ON GRADE W/ #4 @ 12" O.C. E.W. OVER 6" COMPACTED GRAVEL',
        "F3 - 6'-0\" X 6'-0\" X 2'-0\" DEEP FOOTING, T.O.F. EL. 98'-0\"",
        'EQUIPMENT PAD 14" THK, F\'C = 4,500 PSI AT 28 DAYS, 2" CLR. COVER',
    ],
)
def test_an_ordinary_note_on_concrete_leaves_nothing_over(text):
    assert unread_in_concrete_note(text, metric=False) == ()


@pytest.mark.parametrize(
    "phrase", ['7" AT LINE 4', "Cut to suit", "W/O NUTS", "30°", "NOT WELDED", "ASTM X99 ALLOY"]
)
def test_what_is_left_in_a_callout_is_quoted_until_it_is_accepted(phrase):
    sketch = Sketch().embed(60, 60, f"{BOLTS}, {phrase}")
    record = embed_of(sketch, defaults=HEADED)
    assert record["status"] == "incomplete" and f": '{phrase}'" in record.messages
    for table in ({"accept_phrases": [phrase]}, {"accept_text_layers": ["0"]}):
        assert depth(embed_of(sketch, defaults=HEADED, dxf=table)) == 10


def test_a_doubt_follows_the_mark_and_spares_other_embeds():
    sketch = Sketch().embed(60, 60, f"EP-3\\P{CALLOUT} BENT OVER").embed(200, 60, "EP-3")
    sketch.embed(400, 60, CALLOUT)
    assert ["unread-text" in record.codes for record in embeds(sketch)] == [True, True, False]


@pytest.mark.parametrize(
    ("own", "general", "is_doubt"),
    [
        ('10" THK HOLLOWCORE PLANK', "SEE ARCH. FOR FINISHES", True),
        ('10" THK SLAB (7" AT DRAINS)', "SEE ARCH. FOR FINISHES", True),
        (None, 'ALL SLABS 10" THK ON 2" STEEL DECK', True),
        ('10" THK', 'ALL SLABS 7" THK ON 2" STEEL DECK U.N.O.', False),
        ('10" THK', "STUDS ARE ASTM A108 EXCEPT AT STAIRS", True),
        ('10" THK', 'NOTES:\\P1. REDUCE EMBEDMENT TO 3" AT STAIRS.', True),
        ('10" THK', "STUDS SHALL BE ASTM A108, AUTOMATICALLY END WELDED PER AWS D1.1", False),
        ('10" THK', "CONCRETE SHALL ATTAIN f'c = 5000 PSI AT 28 DAYS", False),
    ],
)
def test_notes_on_the_concrete_and_general_notes_are_accounted_for(own, general, is_doubt):
    assert ("unread-text" in embed_of(noted_slab(own, general)).codes) == is_doubt


def test_a_remark_in_a_schedule_is_accounted_for():
    sketch = Sketch().embed(60, 60, "EP-1").embed(300, 60, "EP-2")
    rows = (f"EP-1|{CALLOUT}|OMIT 2 AT CORNER", f"EP-2|{CALLOUT}|PIPE SUPPORT")
    sketch.schedule("EMBED SCHEDULE", "MARK|STUDS|REMARKS", *rows)
    assert ["unread-text" in record.codes for record in embeds(sketch)] == [True, False]


def _under_tension(sketch, kips, folder):
    loads = folder / "loads.csv"
    loads.write_text(LOAD_HEADER + f"*,D,{kips},0,0,0,0,0\n")
    defaults = {**DEFAULTS, "attachment": "8 x 8 x 3/8 in", "plate_thickness": "1 in"}
    return embed_of(sketch, loads=loads, defaults=defaults, code="aci318-19")


# Four 3/4 in studs break at 4 x 0.442 x 65 = 115 kip, whatever the concrete.
TOO_MUCH = 120


def test_the_plain_embed_passes_a_light_load_and_fails_a_heavy_one(tmp_path):
    sketch = Sketch().embed(60, 60, CALLOUT)
    assert _under_tension(sketch, 2, tmp_path)["status"] == "pass"
    assert _under_tension(sketch, TOO_MUCH, tmp_path)["status"] == "fail"


@pytest.mark.parametrize("seed", range(14))
def test_an_unknown_phrase_never_gives_a_pass_or_loses_an_anchor(seed, tmp_path):
    chance = random.Random(seed)
    word = "".join(chance.choices(string.ascii_uppercase, k=7))
    size = chance.randint(2, 30)
    phrase = chance.choice([word, f'{size}" {word}', f"{word} @ {size}", f"ALL {word} X {size}"])
    parts = ["(4)", '3/4"Ø x 6"', "HEADED STUDS"]
    note = '18" THK'
    place = seed % 7
    if place < 4:
        parts.insert(place, phrase)
    elif place == 4:
        note += f" {phrase}"
    sketch = Sketch(note).embed(60, 60, " ".join(parts))
    if place > 4:
        sketch.text(f"ANCHORS {phrase}" if place == 5 else f'{phrase} {size}"', 52, 46)
    for kips in (TOO_MUCH, 2):
        record = _under_tension(sketch, kips, tmp_path)
        assert record["status"] in ("fail", "incomplete")
        assert len(record["anchors"]) == 4 and word in record.messages


def _with_text(text, x, y):
    sketch = Sketch().embed(60, 60, CALLOUT)
    sketch.text(text, x, y)
    return sketch


@pytest.mark.parametrize(
    ("text", "x", "y"),
    [
        ("RECESS 3 DEEP", 52, 46),
        ("DEPRESSED AREA", 52, 20),
        ('FIELD CUT TO 4"', 52, 46),
        ("OMIT THIS SIDE", 52, 46),
        ("EXPANSION JOINT", 52, 46),
        ('SLAB THINS TO 7" AT EDGE', 200, 100),
        ('STUDS ALONG LINE 4 ARE 4" LONG', 0, -90),
        ("NOTES:\\P1. OMIT ONE STUD AT CORNERS.", 0, -90),
        ('NOTES:\\P1. ALL EMBEDS ARE RECESSED 1".', 0, -90),
        ('NOTES:\\P1. SLAB IS 7" THK AT GRID C.', 0, -90),
        ("HOLLOWCORE", 300, 60),
        ("SLAB ON METAL DECK", 300, 60),
        ("NOTES:\\P1. FLOORS ARE HOLLOW-CORE PLANKS.", 0, -90),
    ],
)
def test_a_note_with_no_fact_is_a_doubt_by_an_embed_or_on_its_concrete(text, x, y):
    sketch = _with_text(text, x, y)
    record = embed_of(sketch)
    assert record["status"] == "incomplete" and "unread-text" in record.codes
    assert "unread-text" not in embed_of(sketch, dxf={"accept_text_layers": ["0"]}).codes


def test_an_ordinary_sheet_passes(tmp_path):
    sketch = Sketch().embed(60, 60, CALLOUT)
    sketch.space.add_line((60, -20), (60, 260), {"layer": "S-GRID"})
    sketch.space.add_line((-20, 60), (500, 60), {"layer": "S-GRID"})
    sketch.box(57, 57, 63, 63, "S-COLS")
    sketch.text("HSS6X6X3/8", 52, 46)
    notes = (
        "GENERAL NOTES:",
        "1. VERIFY ALL DIMENSIONS IN THE FIELD. DO NOT SCALE DRAWINGS.",
        '2. CHAMFER EXPOSED EDGES 3/4".',
        "3. SET ANCHOR RODS WITH TEMPLATES. DO NOT CUT OR BEND THEM.",
        '4. THICKEN SLAB TO 24" AT EDGES.',
        '5. ROOF DECK IS 1 1/2" METAL DECK, 20 GA.',
        "6. SEE ARCH. FOR SLAB RECESSES, SLOPES AND DRAINS.",
        '7. LAP BARS 48 DIAMETERS. PROVIDE 3" COVER AGAINST EARTH.',
    )
    sketch.text("\\P".join(notes), 0, -150)
    record = _under_tension(sketch, 2, tmp_path)
    assert record["status"] == "pass" and "unread-text" not in record.codes


def test_a_recess_far_from_an_embed_is_no_doubt():
    assert "unread-text" not in embed_of(_with_text("RECESS 3 DEEP", 300, 60)).codes


@pytest.mark.parametrize(
    "text",
    [
        *("PUMP ROOM", "STORAGE 104", "3", "12'-6\"", "W12X26", "HSS6X6X1/4 COL.", "GRID B"),
        *("SEE DETAIL 3/S-501", "T.O.S. EL. 112'-0\"", 'SLOPE 1/8" PER FT', '#5 @ 12" O.C. E.W.'),
        *("OFFICE 215", 'SAWCUT 1" DEEP', "SEE ARCH. FOR SLAB DEPRESSIONS"),
        'NOTES:\\P1. ANCHORS SHALL NOT BE TRIMMED.\\P2. SET ANCHOR RODS WITHIN 1/8".',
        *("FOUNDATION PLAN", "HOLLOW METAL DOOR", '8" CMU WALL', "TYP. 4 PLACES", "C.J."),
    ],
)
def test_the_usual_lettering_by_an_embed_is_no_doubt(text):
    assert "unread-text" not in embed_of(_with_text(text, 52, 46)).codes


@pytest.mark.parametrize(
    "circle", ['ON 11" B.C.', '11"Ø BOLT CIRCLE', 'B.C. = 11"', '@ 90° ON Ø11" PCD']
)
def test_a_bolt_circle_places_the_anchors_and_is_no_other_size(circle):
    record = embed_of(Sketch().embed(60, 60, f"{CALLOUT} {circle}"))
    assert record["anchors"][0]["diameter"] == near(0.75)
    assert record["geometry"]["spacing_min"] == near(11 / math.sqrt(2))
    assert "unread-text" not in record.codes


@pytest.mark.parametrize(
    "text", ['11" EMBED (INCLUDING 1 1/2" GROUT)', 'EMBED 11" INCL 1.5" GROUT']
)
def test_grout_that_a_depth_includes_is_taken_off(text):
    facts = phrases.callout(f'(4) 3/4"Ø A.B. {text}', False)
    assert facts["embedment"] == pytest.approx(9.5 * 25.4)


def test_grout_does_not_depend_on_the_name_of_the_layer():
    sketch = Sketch().embed(60, 60)
    place = {"insert": (68, 60), "height": 2, "layer": "arrows"}
    sketch.space.add_text(f'{BOLTS}, 1" GROUT', dxfattribs=place)
    assert embed_of(sketch, defaults=HEADED)["inputs"]["grout"]["value"] is True


def test_a_constant_attribute_outside_any_block_is_plain_text():
    sketch = Sketch().embed(60, 60)
    sketch.space.add_attdef("NOTE", (68, 60), CALLOUT, dxfattribs={"flags": 2, "height": 2})
    assert embed_of(sketch)["anchors"][0]["kind"] == "headed-stud"


def test_a_fields_finding_keeps_its_cure():
    cells = (("CRACKED", "perhaps"),)
    cures = [finding.cure for finding in fields.read_settings({"cracked": "perhaps"}, "")[1]]
    assert [finding.cure for finding in fields.read_fields(cells, False, "a row").findings] == cures


@pytest.mark.parametrize("escape", [r"\M+183B3", r"\M+2A358", r"\M+5A6B5"])
def test_asian_escapes_give_their_characters(escape):
    assert lettering.text_words(f"{escape}16") == lettering.mtext_words(f"{escape}16") == "Ø16"


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_a_sign_before_a_fraction_is_read_in_either_encoding(encoding):
    text = '$DWGCODEPAGE\n3\nANSI_1252\n1\nØ½"×¼\n'
    assert document._decoded(text.encode(encoding)) == text
