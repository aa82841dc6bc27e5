"""How other drafters note their concrete."""

import pytest
from pytest import approx

from tests.drawing_helpers import CALLOUT, Sketch, embed_of, embeds


def slab(note, *general):
    sketch = Sketch(note).embed(60, 60, CALLOUT)
    for line, text in enumerate(general):
        sketch.text(text, 0, -60 - 20 * line)
    return sketch


def footings(*xs):
    sketch = Sketch(slab=False)
    for x in xs:
        sketch.box(x, 0, x + 120, 120, "S-FNDN")
        sketch.embed(x + 30, 30, CALLOUT)
    return sketch


def thickness(record):
    assert record["status"] != "incomplete", record.messages
    return approx(record["geometry"]["thickness"])


@pytest.mark.parametrize(
    "note", ['24" THK WALL', '36" DEEP GRADE BEAM', '24" DEEP PIT', '30" THK FOOTING BELOW']
)
def test_another_members_thickness_is_not_the_slabs(note):
    assert embed_of(slab(note))["status"] == "incomplete"
    assert thickness(embed_of(slab(note, 'ALL SLABS 10" THK U.N.O.'))) == 10


@pytest.mark.parametrize(
    "note",
    ['10" THK SLAB, 2" COVER', '10" THK SLAB\\P2" THK TOPPING', '10" THK SLAB\\PSAWCUT JOINTS'],
)
def test_a_note_that_goes_on_to_other_matters_still_counts(note):
    assert thickness(embed_of(slab(note, 'ALL SLABS 18" THK U.N.O.'))) == 10


@pytest.mark.parametrize("note", ['GROUT, 2" THK', 'GRAVEL BASE\\P12" THK'])
def test_a_thickness_that_follows_another_material_is_that_materials(note):
    assert thickness(embed_of(slab(note, 'ALL SLABS 18" THK U.N.O.'))) == 18


@pytest.mark.parametrize(
    "note", ["CONCRETE f'c = 3,000 PSI, 2\" COVER", "CONCRETE f'c = 3000 PSI, 3/4\" CRUSHED STONE"]
)
def test_strength_beside_other_matters(note):
    assert embed_of(slab('18" THK', note))["inputs"]["fc"]["value"] == approx(3000)


def test_sand_lightweight_is_lightweight():
    record = embed_of(slab('18" THK', "ALL CONCRETE IS SAND-LIGHTWEIGHT"))
    assert record["status"] == "incomplete"
    assert "lambda" in record.messages


def test_a_note_just_outside_a_footing_beats_the_sheets():
    sketch = footings(0, 300)
    sketch.text('F1 - 14" THK', 10, -9)
    sketch.text('ALL FOOTINGS 24" THK U.N.O.', 300, -12)
    assert [thickness(record) for record in embeds(sketch)] == [14, 24]


def test_a_note_midway_between_footings_leaves_both_in_doubt():
    sketch = footings(0, 160)
    sketch.text('14" THK', 126, 10)
    sketch.text('ALL FOOTINGS 24" THK U.N.O.', 0, -100)
    assert all("ambiguous-note" in record.codes for record in embeds(sketch))


def test_a_mark_just_outside_a_footing_finds_its_row():
    sketch = footings(0)
    sketch.text("F1", 122, -6)
    sketch.schedule("FOOTING SCHEDULE", "MARK|SIZE", "F1|10'-0\" x 10'-0\" x 1'-6\"")
    assert thickness(embed_of(sketch)) == 18


def test_each_plan_may_have_its_own_unless_noted():
    sketch = slab('12" THK SLAB U.N.O.')
    sketch.box(600, 0, 900, 240, "S-SLAB")
    sketch.embed(660, 60, CALLOUT).text('10" THK SLAB U.N.O.', 700, 200)
    assert [thickness(record) for record in embeds(sketch)] == [12, 10]


def test_a_slab_within_its_foundations_does_not_stand_on_them():
    sketch = slab('8" THK')
    sketch.box(-24, -24, 504, 264, "S-FNDN")
    sketch.text('24" THK FTG', 0, -15)
    assert thickness(embed_of(sketch)) == 8


@pytest.mark.parametrize("note", ['SLAB 10" TO 18" THK', '2" TOPPING ON 10" THK SLAB'])
def test_the_least_structural_thickness_counts(note):
    assert thickness(embed_of(slab(note, 'ALL SLABS 18" THK U.N.O.'))) == 10


def test_a_thickness_that_varies_is_not_the_sheets():
    record = embed_of(slab("SLAB THK VARIES", 'ALL SLABS 18" THK U.N.O.'))
    assert record["status"] == "incomplete"


def test_a_box_that_says_opening_is_one_on_any_layer():
    sketch = slab('18" THK')
    sketch.box(70, 30, 110, 70, "0")
    sketch.text("OPENING", 74, 45)
    assert embed_of(sketch)["geometry"]["edge_min"] == approx(7)
