"""Which rows of a load table each embedment gets. Figures are in kips and inches."""

import pytest

from bimcheck.errors import InputError
from tests.helpers import STUD, audit_models, typed
from tests.loads.helpers import HEADER_KIP, HEADER_KN, combinations, demands, three, warnings


def by_place(tmp_path, rows, **options):
    """Audits the three studs with loads that are placed by coordinates."""
    (tmp_path / "places.csv").write_text("X (ft),Y (in),Fz (kip)\n" + rows)
    return audit_models(three(), loads=tmp_path / "places.csv", **options)


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("EP-1", [2, 2, None]),
        ("ep-2", [None, None, 2]),
        ("ＥＰ-2", [None, None, 2]),
        ("EP-1@1524_254_0", [None, 2, None]),
        ("EP-?", [2, 2, 2]),
        ("*2", [None, None, 2]),
    ],
)
def test_a_row_matches_by_mark_id_or_pattern(key, expected):
    assert demands(audit_models(three(), table=f"{HEADER_KIP}{key},LC1,2,0\n")) == expected


def test_rows_that_give_no_load_are_reported():
    results = audit_models(
        three(), table=HEADER_KIP + "EP,A,2,0\nEP,B,2,0\nEP-2,A,,\nEP-1 A 2 0\nEnd\n"
    )
    assert demands(results) == [None] * 3
    assert "row 2, 3: no embedment matches 'EP'; 2 loads not checked" in warnings(results)
    assert "row 4: no load was read for 'EP-2'" in warnings(results)
    assert "row 5: no load was read" in warnings(results)
    assert "row 6" not in warnings(results)


def test_a_table_with_only_a_header_is_reported():
    assert "the table holds no loads" in warnings(audit_models(three(), table=HEADER_KIP))


def test_a_case_that_arrives_twice_is_named_and_not_summed():
    table = HEADER_KIP + "EP-*,D,2,0\nEP-2,D,3,0\n"
    results = audit_models(three(), table=table)
    assert demands(results) == [2, 2, 3]
    assert "row 3: row 2 also gives case 'D' to EP-2" in warnings(results)
    with pytest.raises(InputError, match="gets case 'D' from two rows"):
        audit_models(three(), table=table, project=combinations(U={"D": 1.4}))


def test_a_row_matches_by_coordinates_within_the_tolerance(tmp_path):
    # The last row is 12 in from EP-2, just beyond the 300 mm allowed.
    results = by_place(tmp_path, "0,10,1\n5.5,12,2\n11,10,3\n")
    assert demands(results) == [1, 2, None]
    assert "row 4: no embedment matches its coordinates" in warnings(results)


def test_coordinates_between_two_embedments_are_refused(tmp_path):
    with pytest.raises(InputError, match="row 2: these coordinates could mean"):
        by_place(tmp_path, "2.4,10,1\n", project={"load_table": {"tolerance": "3 ft"}})


def test_a_row_without_loads_is_not_a_load_of_zero():
    header = "embedment,case,N (kip),Note\n"
    assert typed(STUD, table=header + "E,LC1,,to follow\n")["ratio"] is None
    assert typed(STUD, table=header + "E,LC1,0,\n")["ratio"] == 0


def test_a_duplicate_row_is_named():
    with pytest.raises(InputError, match=r"row 4: case 'dead  load' is a duplicate of row 2"):
        typed(STUD, table=HEADER_KN + "E,Dead Load,1,0\nE,Live,1,0\ne,dead  load,2,0\n")
