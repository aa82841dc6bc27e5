"""Plain tables are read and assigned by short routes, which must agree with the general ones."""

import random

import pytest

from bimcheck.errors import InputError
from bimcheck.loads import assign
from bimcheck.loads.layout import TableLayout
from bimcheck.support.cells import UnsplitRows
from tests.helpers import STUD, typed

HEADER = "embedment,case,N (kip),Vx (kip)"
ODD_LINES = (HEADER, "# A,U,1,2", "Total,,1,2", ",V,1,2", "A,W,,", "A,X,,2", "A,Y,1", "A,Z,1,2,3")
PROJECTS = (
    None,
    {"cases": {"reversible": ["W"], "sustained": ["D"], "factored": ["D", "L", "W"]}},
    {"combination": [{"name": "U1", "factors": {"D": 1.2, "L": 1.6, "W": 1.0}}]},
)


@pytest.mark.parametrize("seed", range(40))
def test_rows_sorted_by_columns_are_those_sorted_one_by_one(read, monkeypatch, seed):
    chance = random.Random(seed)
    lines = [f"E{row % 2},U{row},{chance.random():.3f},1" for row in range(5)]
    lines += chance.sample(ODD_LINES, chance.randrange(3))
    chance.shuffle(lines)

    def outcome():
        try:
            table = read("\n".join([HEADER, *lines]))
        except InputError as error:
            return str(error)
        return table.rows, table.keys, table.values.tobytes(), table.blank_rows, table.warnings

    quick = outcome()
    monkeypatch.setattr(TableLayout, "_are_all_labelled", lambda *_: False)
    assert outcome() == quick


@pytest.mark.parametrize("project", PROJECTS)
@pytest.mark.parametrize("titles", ["N (kip),Vx (kip)", "Fz (kip),Fx (kip)"])
def test_a_plain_table_gives_the_loads_that_an_assembly_does(monkeypatch, project, titles):
    table = f"embedment,case,{titles}\nE,D,1,0.5\nE,L,2,-0.25\nE,W,0.5,1\n"
    quick = typed(STUD, table=table, project=project)
    monkeypatch.setattr(assign, "_is_plain", lambda *_: False)
    general = typed(STUD, table=table, project=project)
    assert quick["checks"] == general["checks"]
    assert quick["status"] == general["status"]
    assert len(quick["findings"]) == len(general["findings"])
    # Each audit has a folder of its own.
    assert quick["load"]["source"].split(".csv")[-1] == general["load"]["source"].split(".csv")[-1]


ODD_CELLS = (
    " 2",
    "2 ",
    "1e3",
    "+.5",
    "1_0",
    "nan",
    "inf",
    "1e30",
    "",
    "-",
    "(2)",
    "٢",
    "0x1",
    "#1",
)
ODD_ROWS = ("", " , ,\t,", " E0, U9,1,2", " # E0,U9,1,2", "Total,U9,1,2", "É 1,,1,2", ",,kip,kip")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("line", [*ODD_LINES, *ODD_ROWS, *(f"A,U,{x},1" for x in ODD_CELLS)])
@pytest.mark.parametrize("position", [0, 2])
def test_unsplit_rows_give_the_table_that_split_ones_do(read, monkeypatch, ending, line, position):
    lines = ["E0,U1,0.1,-7", "E1,U2,2.675,1e-3"]
    lines.insert(position, line)

    def outcome():
        try:
            table = read(ending.join(["Job 7", "", HEADER, *lines]))
        except InputError as error:
            return str(error)
        return table.rows, table.keys, table.cases, table.values.tobytes(), table.blank_rows

    quick = outcome()
    monkeypatch.setattr(UnsplitRows, "of", lambda *_: None)
    assert outcome() == quick
