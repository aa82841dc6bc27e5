"""Callouts, notes and schedules."""

import openpyxl
import pytest
from bimcheck_adapters.dxf import lettering, phrases
from ezdxf.math import Vec2
from ezdxf.render import mleader

import bimcheck
from bimcheck.model.shapes import rectangle
from bimcheck.units import INCH
from sample_models.drafting import Draft
from tests.drawing_helpers import DEFAULTS, FOUR, STUDS, audit_draft, embed_of, embeds, floor
from tests.helpers import design, near, write_toml

CALLOUT = '(4) 3/4"%%c x 6" HEADED STUDS'
# 6 less a head of 3/8 and a burn-off of 3/16.
HEF = 5.4375


@pytest.mark.parametrize(
    ("text", "metric", "expected"),
    [
        ('(4) 3/4"Ø x 6" HEADED STUDS', False, {"count": 4, "diameter": 19.05, "length": 152.4}),
        (
            '4-3/4" DIA. x 6 1/8" LG. H.S.A.',
            False,
            {"count": 4, "diameter": 19.05, "length": 155.575},
        ),
        ('(4)-1/2"Øx4" STUDS @ 6" O.C.', False, {"count": 4, "diameter": 12.7, "length": 101.6}),
        (
            '(6) 1-1/4"Ø A.B. w/ 1\'-6" EMBED',
            False,
            {"count": 6, "diameter": 31.75, "embedment": 457.2},
        ),
        ('1-1/4" DIA ANCHOR RODS, EMBED 18"', False, {"diameter": 31.75, "embedment": 457.2}),
        (
            '4-1" DIA. ANCHOR BOLTS, 12" MIN. EMBEDMENT',
            False,
            {"count": 4, "diameter": 25.4, "embedment": 304.8},
        ),
        ('4 - 1 1/2"Ø A.B., hef = 20"', False, {"count": 4, "diameter": 38.1, "hef": 508}),
        ('(2) 5/8" x 8" NELSON STUDS', False, {"count": 2, "diameter": 15.875, "length": 203.2}),
        ("4-M20 A.B., 300 EMBED", True, {"count": 4, "diameter": 20, "embedment": 300}),
        (
            "4 NOS. M24x600 LG HD BOLTS, 100 PROJ.",
            True,
            {"count": 4, "diameter": 24, "length": 600, "projection": 100},
        ),
        ("4xM16 anchors, embedment 200mm", True, {"count": 4, "diameter": 16, "embedment": 200}),
        ("4-Ø19x150 HEADED STUDS", True, {"count": 4, "diameter": 19, "length": 150}),
        ("6 Ø16 STUDS L=125", True, {"count": 6, "diameter": 16, "length": 125}),
        (
            'EP-1: PL 1/2x10x0\'-10" W/ (4) 3/4"Ø x 6" STUDS',
            False,
            {"count": 4, "diameter": 19.05, "length": 152.4, "plate_thickness": 12.7},
        ),
        (
            '(4) 3/4"Ø J-BOLTS, 12" EMBED, 3" HOOK',
            False,
            {"count": 4, "diameter": 19.05, "embedment": 304.8, "hook_length": 76.2},
        ),
        ("PL20x300x300", True, {"plate_thickness": 20}),
        ('#5 @ 12" E.W.', False, {}),
    ],
)
def test_callouts(text, metric, expected):
    facts = phrases.callout(text, metric)
    assert {k: v for k, v in facts.items() if type(v) in (int, float)} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("note", "metric", "mm"),
    [
        ('18" THK', False, 457.2),
        ("1'-6\" THK SLAB", False, 457.2),
        ("450 THK.", True, 450),
        ("t=450", True, 450),
        ("F1_1200MM THK", True, 1200),
        ('SLAB THICKNESS = 7 1/2"', False, 190.5),
        ('8" CONC. SLAB ON 4" GRAVEL', False, 203.2),
        ("6'-0\" x 6'-0\" x 2'-0\" DEEP FOOTING", False, 609.6),
        ('2" THK GROUT', False, None),
        ("50 THK BLINDING", True, None),
        ('3" THK PLATE', False, None),
    ],
)
def test_thickness_notes(note, metric, mm):
    (sentence,) = phrases.statements(note)
    assert phrases.concrete_note(sentence, metric).get("thickness") == pytest.approx(mm)


def test_control_codes_and_stacked_fractions():
    assert lettering.mtext_words(r'{\fArial|b0;3{\H0.7x;\S1#2;}"\P%%C \U+2205}') == '3 1/2"\nØ Ø'


@pytest.mark.parametrize("how", ["near", "leader", "line", "multileader", "stacked"])
def test_a_callout_finds_its_embed(how):
    draft = floor()
    draft.exploded(FOUR, (40, 40))
    draft.exploded(FOUR, (140, 40))
    if how == "near":
        draft.text(CALLOUT, (47, 44))
    elif how == "stacked":
        draft.text('(4) 3/4"%%c x 6"', (47, 44))
        draft.text("HEADED STUDS", (47, 40))
    elif how == "leader":
        draft.callout(CALLOUT, (130, 55), (45, 45))
    elif how == "line":
        draft.text(CALLOUT, (130, 55))
        draft.lines([(45, 45), (120, 56), (129, 56)], "S-ANNO")
    else:
        builder = draft.space.add_multileader_mtext("Standard")
        builder.set_content(CALLOUT, char_height=2.5)
        builder.add_leader_line(mleader.ConnectionSide.left, [Vec2(45, 45)])
        builder.build(insert=Vec2(130, 55))
    meant, other = embeds(draft)
    assert (meant["anchors"][0]["kind"], meant["anchors"][0]["hef"]) == ("headed-stud", near(HEF))
    assert meant["status"] != "incomplete"
    assert other["status"] == "incomplete"


def test_typical_and_same_mark_spread_a_callout():
    draft = floor()
    for x in (30, 90, 150):
        draft.exploded(FOUR, (x, 40))
    draft.exploded(design(2, 2, 8, 0.5), (210, 40))
    draft.callout(f"EP-1\\P{CALLOUT} TYP.", (20, 70), (30, 45))
    draft.text("EP-1", (85, 47))
    assert [r["status"] == "incomplete" for r in embeds(draft)] == [False, False, False, True]


def test_a_callout_midway_is_not_guessed():
    draft = floor()
    draft.exploded(FOUR, (40, 25))
    draft.exploded(FOUR, (40, 55))
    draft.text(CALLOUT, (36, 38.75))
    for record in embeds(draft):
        assert "ambiguous-note" in record.codes and "layer S-ANNO, at (" in record.messages


def test_text_wins_over_the_drawn_size():
    draft = floor()
    draft.exploded(FOUR, (40, 40))
    draft.text('PL 1/2x10x10 W/ (4) 1/2"%%c x 6" STUDS @ 5" O.C.', (47, 44))
    record = embed_of(draft)
    assert record["anchors"][0]["diameter"] == near(0.5)
    assert record["anchors"][0]["hef"] == near(6 - 0.312 - 0.125 + 0.5)
    assert record["geometry"]["spacing_min"] == near(5)
    assert record.codes.count("size-differs") == 2


def test_a_wrong_count_or_two_depths_never_pass():
    draft = floor()
    draft.exploded(FOUR, (40, 40))
    draft.text(CALLOUT.replace("(4)", "(6)"), (47, 44))
    draft.insert(FOUR, (140, 40), mark="EP-2", **STUDS)
    draft.schedule("EMBEDS", [["MARK", "HEF"], ["EP-2", '8"']], (300, 100))
    counted, deep = embeds(draft)
    assert (counted["status"], deep["status"]) == ("incomplete", "incomplete")
    assert "count is 6" in counted.messages and "hef differs" in deep.messages


def test_metric_bolts_with_no_plate():
    draft = floor("mm", note="600 THK.")
    for x, y in rectangle(8, 8, (40, 40)):
        draft.circle((x, y), 20 / INCH, "S-COLS-ABLT")
    draft.text("4-M20 A.B., 300 EMBED", (48, 44))
    draft.text("ALL ANCHOR BOLTS GRADE 4.6 WITH HEX HEAD", (300, 0))
    draft.text("CONCRETE C30/37", (300, -30))
    record = embed_of(draft, defaults={}, units="si")
    assert [(a["kind"], a["diameter"], a["hef"]) for a in record["anchors"]] == [
        ("headed-bolt", near(20), near(300))
    ] * 4
    assert (record["geometry"]["thickness"], record["inputs"]["fc"]["value"]) == (
        near(600),
        near(30),
    )
    assert record["status"] == "non-ductile"


ROWS = [
    ["Mark", "Stud dia. (in)", "Stud length (in)", "Plate", "Grade"],
    ["ep-1", "3/4", "6", "1/2 x 10 x 10", "A108"],
]


@pytest.mark.parametrize("form", ["grid", "paper", "csv", "xlsx"])
def test_embed_schedules(form, tmp_path):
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


def test_thickness_from_mark_attribute_and_sheet_note():
    draft = Draft()
    for x in (0, 200, 400, 600):
        draft.outline(rectangle(120, 120, (x, 0)))
        draft.insert(FOUR, (x, 0), **STUDS)
    draft.text("S1", (30, 40))
    draft.schedule("SLAB SCHEDULE", [["MARK", "THK", "f'c"], ["S1", '10"', "5000 psi"]], (0, 200))
    draft.document.blocks.new("TAG")
    draft.space.add_blockref("TAG", (230, 40)).add_attrib("THICKNESS", "1'-2\"", (230, 40))
    draft.text("1'-3\\S1/2;\" THK", (420, 40))
    draft.text('ALL SLABS 20" THK U.N.O.', (0, -100))
    draft.text('ALL WALLS 8" THK U.N.O.', (0, -105))
    found = embeds(draft)
    assert [r["geometry"]["thickness"] for r in found] == [near(10), near(14), near(15.5), near(20)]
    assert found[0]["inputs"]["fc"]["value"] == near(5000)


@pytest.mark.parametrize("notes", [[], ['12" THK', '18" THK']])
def test_a_missing_or_doubtful_thickness_is_incomplete(notes):
    draft = floor(note=None)
    for index, note in enumerate(notes):
        draft.text(note, (100 + 60 * index, 100))
    draft.insert(FOUR, (40, 40), **STUDS)
    record = embed_of(draft)
    assert record["status"] == "incomplete"
    assert "handle" in record.messages and ", at (" in record.messages


def test_a_callout_with_no_anchors_is_reported():
    draft = floor()
    draft.circle((40, 40), 0.75, "MISC")
    draft.text(CALLOUT, (47, 44))
    results = audit_draft(draft)
    assert "HEADED STUDS" in results.data["skipped"][0]["name"]
    assert "anchor_layers" in " ".join(results.data["warnings"])
    assert len(embeds(draft, dxf={"anchor_layers": "misc"})) == 1
