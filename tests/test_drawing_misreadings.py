"""Wording and linework that could make an embed seem stronger than it is. In inches."""

import pytest

from tests.drawing_helpers import CALLOUT, CORNERS, DEFAULTS, Sketch, embed_of, refusal
from tests.helpers import near

BOLTS = '(4) 3/4"Ø A.B. 10" EMBED'


def thickness_by(note, unless_noted):
    sketch = Sketch(note).embed(60, 60, CALLOUT)
    sketch.text(f'ALL SLABS {unless_noted}" THK U.N.O.', 0, -60)
    return embed_of(sketch)["geometry"]["thickness"]


def anchor_of(sketch):
    record = embed_of(sketch, defaults={**DEFAULTS, "head": "hex"})
    return record["status"], record["anchors"][0]["kind"]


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


@pytest.mark.parametrize(
    "note",
    [
        '8" STRUCTURAL SLAB',
        '8" TWO-WAY P.T. SLAB',
        "8 IN. THK",
        '8" NW CONC. ON 3" DECK',
        "203 THK",
    ],
)
def test_a_slabs_own_note_wins_over_the_sheets(note):
    assert thickness_by(note, unless_noted=18) == near(8)


@pytest.mark.parametrize(
    "note",
    [
        "F'C = 4000 CONC.",
        "T.O.C. EL. 12'-0\" ROOF SLAB",
        "LEVEL 24 FLOOR SLAB",
        'TYPE 24. DEPTH 8"',
    ],
)
def test_a_level_or_a_strength_is_no_thickness(note):
    assert thickness_by(note, unless_noted=8) == near(8)


def test_an_opening_that_is_to_be_cut_is_an_opening():
    sketch = Sketch().embed(60, 60, CALLOUT)
    sketch.box(20, 40, 50, 80, "S-SLAB-OPNG-DEMO")
    assert embed_of(sketch)["geometry"]["edge_min"] == near(7)


def test_a_low_density_is_lightweight():
    sketch = Sketch().embed(60, 60, CALLOUT)
    sketch.text("SLAB CONCRETE: 110 PCF MAX.", 0, -60)
    assert "lightweight" in embed_of(sketch).messages


@pytest.mark.parametrize(
    ("layer", "note", "distance"),
    [
        ("S-SLAB", "CONTROL JOINT", 57),
        ("S-SLAB", "EXPANSION JOINT", 12),
        ("S-SLAB", "SLAB STEP", 12),
        ("S-SLAB", "T.O.C. EL. -4'-0\"", 12),
        ("S-SLAB", '18" THK PRECAST', 12),
        ("S-SLAB-DEMO", "", 12),
    ],
)
def test_when_the_next_outline_is_not_the_same_concrete(layer, note, distance):
    sketch = Sketch(None).embed(15, 60, CALLOUT)
    sketch.box(-200, 0, 0, 240, layer)
    sketch.text('ALL SLABS 18" THK U.N.O.', 0, -60)
    sketch.text(note, -45, 200)
    assert embed_of(sketch)["geometry"]["edge_min"] == near(distance)


@pytest.mark.parametrize(("layer", "right"), [("S-COLS", 100), ("S-FNDN", 130)])
def test_a_pedestal_on_another_layer_or_overhanging_keeps_its_edges(layer, right):
    sketch = Sketch(slab=False).embed(80, 120, BOLTS)
    sketch.box(0, 0, 120, 240, "S-FNDN")
    sketch.text('18" THK FTG', 5, 5)
    sketch.box(72, 100, right, 140, layer)
    sketch.space.add_leader([(90, 100), (198, 62)], dimstyle="Standard")
    sketch.text('PEDESTAL 30" HIGH', 200, 60)
    geometry = embed_of(sketch)["geometry"]
    assert (geometry["edge_min"], geometry["thickness"]) == (near(5), near(48))


def test_plates_give_a_wrong_unit_away_where_anchors_are_points():
    sketch = Sketch()
    sketch.box(55, 55, 65, 65, "S-EMBD")
    for x, y in CORNERS:
        sketch.space.add_point((60 + x, 60 + y), {"layer": "S-ANCH"})
    sketch.document.units = 2
    assert 'units = "in"' in refusal(sketch)


def test_an_outline_whose_only_dimension_disagrees_is_not_trusted():
    sketch = Sketch().embed(240, 120, CALLOUT)
    sketch.space.add_linear_dim((0, -10), (0, 0), (480, 0), text="20'-0\"").render()
    assert "not-to-scale" in embed_of(sketch).codes
