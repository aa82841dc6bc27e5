"""Forces that a table gives anchor by anchor, in kips."""

import pytest

from bimcheck.errors import InputError
from tests.helpers import STUD, edges, near, typed
from tests.loads.helpers import DIRECT, PAIR, combinations, tension


def test_forces_on_single_anchors_are_combined_and_summed_for_the_group():
    table = DIRECT + "E,D,1,3,0\nE,D,2,1,0\nE,L,2,2,0\n"
    assert tension(typed(PAIR, table=table)) == near(3)
    record = typed(PAIR, table=table, project=combinations(U={"D": 1.2, "L": 1.6}))
    assert tension(record) == near(4.4)
    assert record["tension.breakout"]["demand"] == near(8)


@pytest.mark.parametrize(
    ("table", "project", "words"),
    [
        (DIRECT + "E,D,3,1,0\n", None, "has 2 anchors, not 3"),
        (DIRECT + "E,D,A,1,0\n", None, "not an anchor's number"),
        (DIRECT + "E,D,1,9,0\nE,D,1,1,0\n", None, "duplicate of row 2"),
        (DIRECT + "E,,1,9,0\nE,,1,1,0\n", None, "row 3: anchor 1 of E gets a second force"),
        (DIRECT + "E,D,1,9,0\nE*,D,1,1,0\n", None, "gets a second force"),
        (DIRECT + "E,D,1,1,0\nE,L,,1,0\n", combinations(U={"D": 1, "L": 1}), "mixed with"),
        (DIRECT + "E,D,1,1,0\nE,D,,1,0\n", combinations(U={"D": 1}), "both on single anchors"),
        (DIRECT + "E,D,1,1,0\n", {"cases": {"sustained": "D"}}, "sustained part"),
        ("embedment,anchor,N (kip),N sustained (kip)\nE,1,2,1\n", None, "sustained part"),
        ("embedment,anchor,Mx (kip-in)\nE,1,2\n", None, "only N, Vx and Vy"),
    ],
)
def test_unclear_forces_on_single_anchors_are_refused(table, project, words):
    with pytest.raises(InputError, match=words):
        typed(PAIR, table=table, project=project)


@pytest.mark.parametrize("more", [{}, {"edges": edges(right=4)}, {"shear_row": "back"}])
def test_forces_on_single_anchors_are_checked_as_given(more):
    rows = "".join(f"E,U,{i},{force}\n" for i, force in enumerate((-8, 4, 1, 4), 1))
    table = "embedment,case,anchor,Vx (kip)\n" + rows
    result = typed(STUD, grid=[2, 2], spacing="8 in", plate="12 x 12 x 1 in", table=table, **more)
    assert result["shear.steel"]["demand"] == near(8)
