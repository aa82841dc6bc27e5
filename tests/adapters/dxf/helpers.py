"""Callouts and noted slabs, and short ways to read what a drawing gave, in inches."""

from pytest import approx

from tests.drawing_helpers import CALLOUT, DEFAULTS, Sketch, embed_of

# Of CALLOUT: 6 in, less a 3/8 in head and 3/16 in of burn-off.
HEF = 5.4375
HEADED = {**DEFAULTS, "head": "hex"}
BOLTS = '(4) 3/4"Ø A.B. 10" EMBED'


def anchor_of(sketch):
    """The status of a sketch's only embed and the kind of its anchors; heads default to hex."""
    record = embed_of(sketch, defaults={**DEFAULTS, "head": "hex"})
    return record["status"], record["anchors"][0]["kind"]


def noted_slab(note, *general):
    """A slab with one embed, its own note, and general notes below the plan."""
    sketch = Sketch(note).embed(60, 60, CALLOUT)
    for line, text in enumerate(general):
        sketch.text(text, 0, -60 - 20 * line)
    return sketch


def thickness(record):
    """The concrete's thickness, for comparing, at an embed that must not be incomplete."""
    assert record["status"] != "incomplete", record.messages
    return approx(record["geometry"]["thickness"])


def depth(record):
    """The first anchor's hef, for comparing, of an embed that must not be incomplete."""
    assert record["status"] != "incomplete", record.messages
    return approx(record["anchors"][0]["hef"])
