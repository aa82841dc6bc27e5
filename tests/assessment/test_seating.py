"""Which anchors stand in the concrete, where several embedments share one plan region."""

import pytest

from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import at, audit_models, block, box, by_mark, design


@pytest.mark.parametrize("undercut", range(3))
def test_an_anchor_outside_the_region_counts_only_against_its_own_embedment(undercut):
    b = Builder()
    host = block(b)
    for row in range(3):
        embed(b, f"E{row}", design(across=3), at(0, 60 * row))
    # The third stud has concrete at the face, but its head stands in a recess from below.
    b.opening(host, box(b, (4, 20), (60 * undercut - 4, 60 * undercut + 4), (-20, -5)))
    found = by_mark(audit_models(b, table="embedment,N (kip)\nE0,1\nE1,1\nE2,1\n"))
    assert [mark for mark in found if "misses-concrete" in found[mark].codes] == [f"E{undercut}"]
    assert "Anchor 3 misses" in found[f"E{undercut}"].messages
