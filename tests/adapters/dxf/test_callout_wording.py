"""What the words of a callout or a general note say of the anchors."""

import pytest
from bimcheck_adapters.dxf import lettering, phrases

from tests.adapters.dxf.helpers import BOLTS, HEADED, HEF, anchor_of, depth
from tests.drawing_helpers import CALLOUT, DEFAULTS, Sketch, embed_of
from tests.helpers import near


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
def test_counts_and_sizes_are_read_from_inch_and_metric_callouts(text, metric, expected):
    facts = phrases.callout(text, metric)
    assert {k: v for k, v in facts.items() if type(v) in (int, float)} == pytest.approx(expected)


def test_control_codes_and_stacked_fractions_become_plain_text():
    assert lettering.mtext_words(r'{\fArial|b0;3{\H0.7x;\S1#2;}"\P%%C \U+2205}') == '3 1/2"\nØ Ø'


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


@pytest.mark.parametrize(
    ("callout", "kind", "hef"),
    [
        (f'PL 1x10x10 W/ 1 5/16"Ø HOLES\\P{BOLTS}', "headed-bolt", 10),
        (f'2"Ø SLEEVES\\P{BOLTS}', "headed-bolt", 10),
        ('(4) 3/4"Ø A.B. LENGTH 15" EMBED 9"', "headed-bolt", 9),
        (f'{BOLTS} (8" EMBED AT SLAB EDGE)', "headed-bolt", 8),
        (f'{BOLTS}, THREAD LENGTH 4", SEE DETAIL 3 EMBED SCHEDULE', "headed-bolt", 10),
        ('(4) 3/4"Ø A.B. EMBED 9" WITH SLEEVES', "headed-bolt", 9),
        (f'{BOLTS}, 3" HK.', "hooked-bolt", 9.25),
    ],
)
def test_other_sizes_in_a_callout_are_not_the_anchors(callout, kind, hef):
    record = embed_of(Sketch().embed(60, 60, callout), defaults={**DEFAULTS, "head": "hex"})
    first = record["anchors"][0]
    assert (first["kind"], first["diameter"], first["hef"]) == (kind, near(0.75), near(hef))
    assert "assumed-value" not in record.codes


def test_a_makers_anchor_is_not_taken_for_cast_in():
    assert anchor_of(Sketch().embed(60, 60, '(4) 3/4"Ø HILTI ANCHORS 6" EMBED'))[0] == "incomplete"


@pytest.mark.parametrize(
    ("note", "kind"),
    [
        ("ALL ANCHOR BOLTS SHALL BE SET IN EPOXY", "adhesive"),
        ("ALL ANCHOR BOLTS SHALL NOT BE HOOKED", "headed-bolt"),
        ("POST-INSTALLED ANCHORS SHALL BE SET IN EPOXY", "headed-bolt"),
    ],
)
def test_a_general_note_gives_the_kind_only_if_it_speaks_of_all(note, kind):
    sketch = Sketch().embed(60, 60, BOLTS)
    sketch.text(note, 0, -60)
    assert anchor_of(sketch)[1] == kind
