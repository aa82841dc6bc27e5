"""Inputs and outputs for comparing two audits of one job."""

from tests.drawing_helpers import FOUR, floor
from tests.nightly_helpers import audit, contents


def reports(job, **options):
    """Audits a job, and returns the report files that do not hold the time of day."""
    audit(job, out=job.parent / "out", **options)
    return {
        name: content
        for name, content in contents(job.parent / "out").items()
        if not name.endswith((".bcf", ".dxf"))
    }


def drawing(path, **keys):
    """Writes a drawing of one embed, D1, with these attributes."""
    draft = floor()
    draft.insert(FOUR, (40, 40), mark="D1", **keys)
    return draft.write(path)
