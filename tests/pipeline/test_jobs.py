"""An internal error stays within the embedment that raised it."""

import pytest

from bimcheck.assessment.assessor import Assessor
from bimcheck.report.sheet import SheetWriter
from tests.helpers import by_mark, near
from tests.nightly_helpers import audit, bay


@pytest.mark.real
@pytest.mark.parametrize(("owner", "step"), [(Assessor, "_draft"), (SheetWriter, "sheet")])
def test_an_error_in_one_embedment_spares_the_rest(tmp_path, monkeypatch, owner, step):
    original = getattr(owner, step)

    def breaking(self, subject, *more):
        # The sheet that reports the error must still be written.
        is_reported = owner is SheetWriter and subject.verdict.status == "incomplete"
        if getattr(subject, "embedment", subject).identity.mark == "A" and not is_reported:
            raise ZeroDivisionError
        return original(self, subject, *more)

    monkeypatch.setattr(owner, step, breaking)
    (tmp_path / "loads.csv").write_text("embedment,case,N (kip)\nA,LC1,4\nB,LC1,4\n")
    model = bay(tmp_path / "bay.ifc")
    options = {
        "loads": tmp_path / "loads.csv",
        "cache": tmp_path / "cache",
        "out": tmp_path / "out",
    }
    results = audit(model, **options)
    found = by_mark(results)
    assert found["A"]["status"] == "incomplete" and "internal-error" in found["A"].codes
    assert results.counts["pass"] == 2 and found["B"]["ratio"] == near(4 / 9.572)
    # The error is not kept in the cache.
    monkeypatch.setattr(owner, step, original)
    assert audit(model, **options).counts["pass"] == 3
