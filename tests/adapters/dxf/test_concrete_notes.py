"""Notes on the thickness and strength of drawn concrete. Sizes are in inches."""

import pytest
from bimcheck_adapters.dxf import phrases
from pytest import approx

from bimcheck.model.shapes import rectangle
from sample_models.drafting import Draft
from tests.adapters.dxf.helpers import noted_slab, thickness
from tests.drawing_helpers import CALLOUT, FOUR, STUDS, Sketch, embed_of, embeds, floor
from tests.helpers import near


def footings(*xs):
    """A footing 120 in square at each x, with an embed on it."""
    sketch = Sketch(slab=False)
    for x in xs:
        sketch.box(x, 0, x + 120, 120, "S-FNDN")
        sketch.embed(x + 30, 30, CALLOUT)
    return sketch


def thickness_by(note, unless_noted):
    """The thickness of a slab that has this note, under a general note of another thickness."""
    sketch = Sketch(note).embed(60, 60, CALLOUT)
    sketch.text(f'ALL SLABS {unless_noted}" THK U.N.O.', 0, -60)
    return embed_of(sketch)["geometry"]["thickness"]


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
def test_a_thickness_is_read_only_from_a_note_on_concrete(note, metric, mm):
    (sentence,) = phrases.sentences(note)
    assert phrases.concrete_note(sentence, metric).get("thickness") == pytest.approx(mm)


def test_a_thickness_comes_from_a_mark_an_attribute_a_note_or_a_general_note():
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


@pytest.mark.parametrize(
    "note", ['24" THK WALL', '36" DEEP GRADE BEAM', '24" DEEP PIT', '30" THK FOOTING BELOW']
)
def test_another_members_thickness_is_not_the_slabs(note):
    assert embed_of(noted_slab(note))["status"] == "incomplete"
    assert thickness(embed_of(noted_slab(note, 'ALL SLABS 10" THK U.N.O.'))) == 10


@pytest.mark.parametrize(
    "note",
    ['10" THK SLAB, 2" COVER', '10" THK SLAB\\P2" THK TOPPING', '10" THK SLAB\\PSAWCUT JOINTS'],
)
def test_a_note_that_goes_on_to_other_matters_still_counts(note):
    assert thickness(embed_of(noted_slab(note, 'ALL SLABS 18" THK U.N.O.'))) == 10


@pytest.mark.parametrize("note", ['GROUT, 2" THK', 'GRAVEL BASE\\P12" THK'])
def test_a_thickness_that_follows_another_material_is_that_materials(note):
    assert thickness(embed_of(noted_slab(note, 'ALL SLABS 18" THK U.N.O.'))) == 18


@pytest.mark.parametrize(
    "note", ["CONCRETE f'c = 3,000 PSI, 2\" COVER", "CONCRETE f'c = 3000 PSI, 3/4\" CRUSHED STONE"]
)
def test_a_strength_is_read_from_a_note_that_goes_on_to_other_matters(note):
    assert embed_of(noted_slab('18" THK', note))["inputs"]["fc"]["value"] == approx(3000)


def test_sand_lightweight_is_lightweight():
    record = embed_of(noted_slab('18" THK', "ALL CONCRETE IS SAND-LIGHTWEIGHT"))
    assert record["status"] == "incomplete"
    assert "lambda" in record.messages


def test_a_note_just_outside_a_footing_wins_over_the_general_note():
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


def test_each_plan_may_have_its_own_general_note():
    sketch = noted_slab('12" THK SLAB U.N.O.')
    sketch.box(600, 0, 900, 240, "S-SLAB")
    sketch.embed(660, 60, CALLOUT).text('10" THK SLAB U.N.O.', 700, 200)
    assert [thickness(record) for record in embeds(sketch)] == [12, 10]


@pytest.mark.parametrize("note", ['SLAB 10" TO 18" THK', '2" TOPPING ON 10" THK SLAB'])
def test_the_least_structural_thickness_counts(note):
    assert thickness(embed_of(noted_slab(note, 'ALL SLABS 18" THK U.N.O.'))) == 10


def test_a_thickness_that_varies_is_not_taken_from_the_general_note():
    record = embed_of(noted_slab("SLAB THK VARIES", 'ALL SLABS 18" THK U.N.O.'))
    assert record["status"] == "incomplete"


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
def test_a_slabs_own_note_wins_over_the_general_note(note):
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


def test_a_low_density_is_lightweight():
    sketch = Sketch().embed(60, 60, CALLOUT)
    sketch.text("SLAB CONCRETE: 110 PCF MAX.", 0, -60)
    assert "lightweight" in embed_of(sketch).messages
