"""Small drawings for tests. Sizes are in inches."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

import ezdxf

import bimcheck
from bimcheck.model.shapes import rectangle
from sample_models.drafting import Draft
from tests.helpers import ROOT, Result, design, write_toml

DRAWINGS = ROOT / "sample_models" / "drawings"
FOUR = design(2, 2, 6, 0.75, 6, (10, 10, 0.5))
ONE = design(1, 1, 0, 0.75, 6, (4, 4, 0.5))
STUDS = {"kind": "headed-stud", "hef": "6 in", "steel": "A108"}
DEFAULTS = {"fc": "4000 psi", "steel": "A108"}
CALLOUT = '(4) 3/4"Ø x 6" HEADED STUDS'
CORNERS = [(-3, -3), (3, -3), (-3, 3), (3, 3)]


def floor(unit="in", version="R2018", note='18" THK SLAB'):
    """A slab from (0, 0) to (240, 120)."""
    draft = Draft(unit, version)
    draft.outline(rectangle(240, 120, (120, 60)))
    if note:
        draft.text(note, (170, 105))
    return draft


def audit_draft(draft, dxf=None, defaults=DEFAULTS, form="asc", **options):
    """Writes a draft or a sketch and audits it; `dxf` is the project's table of that name."""
    with tempfile.TemporaryDirectory() as name:
        config = write_toml(Path(name, "p.toml"), defaults=defaults, dxf=dxf or {})
        # Searching for remedies is slow, and no concern of the adapter.
        options.setdefault("remedies", "none")
        return bimcheck.audit(draft.write(Path(name, "plan.dxf"), form), config=config, **options)


def embeds(draft, **options):
    """The results of a drawing that must be readable, from left to right."""
    results = audit_draft(draft, **options)
    assert not results.errors
    return sorted(
        map(Result, results.records), key=lambda r: [round(v) for v in r["axes"]["origin"]]
    )


def embed_of(draft, **options):
    """The result of a drawing's only embed."""
    (record,) = embeds(draft, **options)
    return record


def refusal(draft, **options):
    """The message with which a drawing is refused."""
    results = audit_draft(draft, **options)
    assert results.exit_code == 2
    return results.errors[0]


class Sketch:
    """Bare ezdxf entities, placed and lettered as other drafters do at 1/4" = 1'-0"."""

    def __init__(self, note='18" THK SLAB', slab=True):
        self.document = ezdxf.new(units=1)
        self.space = self.document.modelspace()
        if slab:
            self.box(0, 0, 480, 240, "S-SLAB")
        if slab and note:
            self.text(note, 300, 200)

    def write(self, path, form):
        """Saves the drawing as `asc` or `bin`, and returns its path."""
        self.document.saveas(path, fmt=form)
        return path

    @contextmanager
    def block(self, name):
        """Within this context, entities are drawn into a new block."""
        self.space = self.document.blocks.new(name)
        yield
        self.space = self.document.modelspace()

    def insert(self, name, x, y, layer="0", **attributes):
        """Places a block, with these attributes."""
        insert = self.space.add_blockref(name, (x, y), {"layer": layer})
        for tag, text in attributes.items():
            insert.add_attrib(tag, text, (x, y))

    def box(self, x0, y0, x1, y1, layer):
        """Draws a closed rectangle between two corners."""
        corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
        self.space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    def circle(self, x, y, layer="S-ANCH"):
        """Draws a 3/4 in anchor."""
        self.space.add_circle((x, y), 0.375, {"layer": layer})

    def text(self, text, x, y):
        """Letters a note, with its bottom left corner at the point."""
        self.space.add_mtext(text, {"insert": (x, y), "char_height": 5, "attachment_point": 7})

    def embed(self, x, y, callout=None):
        """Four anchors at 6 in on a 10 in plate, with the callout on a leader."""
        self.box(x - 5, y - 5, x + 5, y + 5, "S-EMBD")
        for dx, dy in CORNERS:
            self.circle(x + dx, y + dy)
        if callout:
            self.space.add_leader([(x + 5, y + 5), (x + 38, y + 42)], dimstyle="Standard")
            self.text(callout, x + 40, y + 40)
        return self

    def schedule(self, title, *rows):
        """Draws a schedule beside the plan. Rows are written with `|` between their cells."""
        self.text(title, 600, 244)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row.split("|")):
                x, y = 600 + 150 * across, 228 - 12 * down
                self.box(x, y, x + 150, y + 12, "S-ANNO")
                self.text(cell, x + 3, y + 3)
