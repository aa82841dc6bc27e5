"""Small drawings for tests. Sizes are in inches."""

import tempfile
from pathlib import Path

import bimcheck
from bimcheck.model.shapes import rectangle
from sample_models.drafting import Draft
from tests.helpers import Result, design, write_toml

FOUR = design(2, 2, 6, 0.75, 6, (10, 10, 0.5))
ONE = design(1, 1, 0, 0.75, 6, (4, 4, 0.5))
STUDS = {"kind": "headed-stud", "hef": "6 in", "steel": "A108"}
DEFAULTS = {"fc": "4000 psi", "steel": "A108"}


def floor(unit="in", version="R2018", note='18" THK SLAB'):
    """A slab from (0, 0) to (240, 120)."""
    draft = Draft(unit, version)
    draft.outline(rectangle(240, 120, (120, 60)))
    if note:
        draft.text(note, (170, 105))
    return draft


def audit_draft(draft, dxf=None, defaults=DEFAULTS, form="asc", **options):
    with tempfile.TemporaryDirectory() as name:
        config = write_toml(Path(name, "p.toml"), defaults=defaults, dxf=dxf or {})
        return bimcheck.audit(draft.write(Path(name, "plan.dxf"), form), config=config, **options)


def embeds(draft, **options):
    results = audit_draft(draft, **options)
    assert not results.errors
    return sorted(
        map(Result, results.records), key=lambda r: [round(v) for v in r["axes"]["origin"]]
    )


def embed_of(draft, **options):
    (record,) = embeds(draft, **options)
    return record


def refusal(draft, **options):
    results = audit_draft(draft, **options)
    assert results.exit_code == 2
    return results.errors[0]
