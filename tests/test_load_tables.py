"""How load tables and project files are read, however they were saved."""

import datetime

import numpy as np
import openpyxl
import pytest

from bimcheck.errors import InputError
from bimcheck.loads.cases import TOTAL
from bimcheck.loads.table import read_tables
from bimcheck.model.components import COMPONENTS
from bimcheck.settings.project import LoadTableSettings, read_project
from tests.helpers import STUD, near, run, typed, write_toml

KIP = 4448.2216
HEAD = "embedment,case,N (kN),Vx (kN)\n"
CLEAN = HEAD + "Tür-1,LC1,8.5,-2\nEP-2,LC1,1200,0.25\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "loads.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        (table,) = read_tables(path, LoadTableSettings(**options))
        return table

    return read


@pytest.fixture
def refusal(read):
    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        return str(caught.value)

    return refusal


def column(table, name):
    """In N and N-mm."""
    return table.values[:, TOTAL, COMPONENTS.index(name)].tolist()


def assert_clean(table):
    assert (table.keys, table.cases) == (["Tür-1", "EP-2"], ["LC1", "LC1"])
    assert column(table, "N") == [8500, 1_200_000]
    assert column(table, "Vx") == [-2000, 250]
    assert np.count_nonzero(table.values[:, TOTAL]) == 4


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(read, encoding, ending):
    assert_clean(read(CLEAN.replace("\n", ending).encode(encoding)))


def test_a_stray_byte_does_not_spoil_utf_8(read):
    table = read((HEAD + "Tür-1,Süd,1,2\nTür-2,Süd,1,2\n").encode() + b"T\xfcr-3,A,1,2\n")
    assert table.keys == ["Tür-1", "Tür-2", "Tür-3"]


def test_cyrillic_code_page(read):
    text = HEAD + "Закладная деталь,Постоянная нагрузка,1,2\n"
    assert read(text.encode("cp1251")).keys == ["Закладная деталь"]


SAME = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": HEAD + 'Tür-1,LC1,"8,5",-2\nEP-2,LC1,1200,"0,25"\n',
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Anchor loads, rev 3\nJob,1234\n,,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "footer": CLEAN + '\nChecked in 2024\n"Factored, as in Table 9, note b, c"\n',
    "comment": CLEAN + "# EP-3,LC1,9,9\n",
    "repeated header": CLEAN.replace("EP-2", HEAD + "EP-2"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators below the header": HEAD + CLEAN[len(HEAD) :].replace("\n", ",\n"),
    "upper case": CLEAN.replace(HEAD, HEAD.upper()),
    "other names": CLEAN.replace(HEAD, "Mark,Load Case,Nu [kN],V_x kN\n"),
    "wrapped titles": CLEAN.replace(HEAD, 'embedment,case,"N\n(kN)","Vx\n(kN)"\n'),
    "second header row": CLEAN.replace(HEAD, "embedment,case,N,Vx\n,,kN,[kN]\n"),
    "notes": HEAD[:-1] + ',Note\nTür-1,LC1,8.5,-2,"two\nlines"\nEP-2,LC1,1200,0.25\n',
    "end of file mark": CLEAN + "\x1a",
}


@pytest.mark.parametrize("form", SAME)
def test_ways_to_save_one_table(read, form):
    assert_clean(read(SAME[form]))


@pytest.mark.parametrize(
    ("title", "name", "expected"),
    [
        ("N (kip)", "N", 2 * KIP),
        ("n [KIPS]", "N", 2 * KIP),
        ("N (N)", "N", 2),
        ("N_lbf", "N", 2 * KIP / 1000),
        ("Vy/kN", "Vy", 2000),
        ("Mx (kip-in)", "Mx", 2 * KIP * 25.4),
        ("Mx (ft-kips)", "Mx", 2 * KIP * 304.8),
        ("My [kN·m]", "My", 2e6),
        ("T kNm", "T", 2e6),
        ("T (N mm)", "T", 2),
    ],
)
def test_unit_spellings(read, title, name, expected):
    assert column(read(f"embedment,{title}\nE,2\n"), name) == [near(expected, 1e-6)]


def test_the_header_unit_wins_over_the_project_unit(read):
    table = read("embedment,N,Vx (N),F9 kN\nE,2,3,4\n", force="kip", columns={"F9 kN": "Vy"})
    assert column(table, "N") == [near(2 * KIP, 1e-6)]
    assert (column(table, "Vx"), column(table, "Vy")) == ([3], [4000])


def numbers(separator, *texts):
    rows = [f'E{separator}"{text}"{separator}0' for text in texts]
    return "\n".join([separator.join(["embedment", "N (N)", "Vx (N)"]), *rows])


@pytest.mark.parametrize(
    ("separator", "texts", "expected"),
    [
        (",", ["10,500"], [10500]),
        (",", ["1,234,567.5", "1.250"], [1234567.5, 1.25]),
        (",", ["−3", "(4.5)", "6-", "+1.5E+03", ".5", "-", ""], [-3, -4.5, -6, 1500, 0.5, 0, 0]),
        (";", ["10,500"], [10.5]),
        (";", ["10.500", "2,5"], [10500, 2.5]),
        (";", ["10.500", "2.5"], [10.5, 2.5]),
        (";", ["1.234,5", "1 234,5", "1\u202f234", "1'234"], [1234.5, 1234.5, 1234, 1234]),
        ("\t", ["10,500", "0,125"], [10.5, 0.125]),
        ("\t", ["10,500", "0.125"], [10500, 0.125]),
    ],
)
def test_numbers(read, separator, texts, expected):
    assert column(read(numbers(separator, *texts)), "N") == expected


@pytest.mark.parametrize(
    ("separator", "texts"),
    [
        (";", ["10.500"]),
        ("\t", ["10.500"]),
        ("\t", ["10,500"]),
        (",", ["10,500", "2,5"]),
        (";", ["10,500", "2.5"]),
        ("\t", ["10,500", "2.5", "2,5"]),
    ],
)
def test_an_ambiguous_number_is_named(refusal, separator, texts):
    message = refusal(numbers(separator, *texts))
    assert f"row 2, column 'N (N)': '{texts[0]}' could be 10.5 or 10500" in message


def test_a_decimal_comma_in_one_column_casts_doubt_on_a_point_in_another(refusal):
    assert "'10.500' could be" in refusal(HEAD + 'E,LC1,10.500,"2,5"\n')


def test_the_project_can_state_the_decimal_mark(read, refusal):
    assert column(read(numbers("\t", "10.500"), decimal=","), "N") == [10500]
    assert column(read(numbers(";", "10,500"), decimal="."), "N") == [10500]
    assert "does not use the decimal mark ','" in refusal(numbers(",", "2.5"), decimal=",")


@pytest.mark.parametrize(
    "text", ["abc", "8 kip", "1O", "nan", "inf", "1e999", "1e30", "1_000", "#REF!", "1/2", "5\n100"]
)
def test_an_unreadable_cell_is_placed(refusal, text):
    message = refusal(f'Title\n\n{HEAD}E,LC1,1,1\nE,LC2,1,"{text}"\n')
    assert f"loads.csv, row {5 + text.count(chr(10))}, column 'Vx (kN)': '{text}'" in message


REFUSED = {
    "the file is empty": " \n",
    "no header row": "E,LC1,8\n",
    "old or password-protected": b"\xd0\xcf\x11\xe0 and so on",
    "not a readable workbook": b"PK\x03\x04 cut short",
    "no column holds a load": "embedment,case\nE,LC1\n",
    "column 'N': the unit is missing": "embedment,N\nE,8\n",
    "'kip' is not a unit of moment": "embedment,T (kip)\nE,8\n",
    "both 'kN' and 'kip'": HEAD + ",,kip,kN\nE,LC1,1,1\n",
    "two columns give N": "embedment,N (kN),Nu (kN)\nE,1,2\n",
    "local columns (N) are mixed": "embedment,N (kN),Fx (kN)\nE,1,2\n",
    "no column gives the whole": "embedment,N sustained (kN)\nE,1\n",
    "column 'Shear': this column holds": "embedment,N (kN),Shear\nE,1,2\n",
    "column 'Uplift': this column holds": "embedment,N (kN),Uplift\nE,1,2 kN\n",
    "column 'Pull': this column holds": "embedment,N (kN),Pull\nE,,2\n",
    "column 'Q (kN)': this column": "embedment,N (kN),Q (kN)\nA,1,n/a\nB,1,tbd\nC,1,5\n",
    "column '-N (kN)': this column": "embedment,case,-N (kN)\nE,LC1,1\n",
    "row 3: the row names no embedment": HEAD + "E,LC1,1,1\n,LC2,1,1\n",
    "row 2: the row has 3 cells": HEAD + "E,LC1,1\n",
    "row 2: the row has 5 cells": HEAD + "E,LC1,10,500,2\n",
    "row 3: the row has 5 cells": HEAD + "E,LC1,1,\nE,LC2,10,500,\n",
    "row 2: this row uses another separator": HEAD + "E;LC1;8,5;2\n",
    "row 3: this row uses another separator": HEAD + 'E,LC1,1,1\n"E,LC2,8,2"\n',
    "quotation mark is not closed": HEAD[:-1] + ',Note\nE,LC1,1,1,"\nE,LC2,99,1,\n',
    "row 1: a load stands above the header": "E,LC1,99,1\n" + HEAD + "F,LC1,1,1\n",
    "column 'Y (m)': the coordinate is missing": "X (m),Y (m),Fz (kN)\n1,,5\n",
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusals(refusal, words):
    assert words in refusal(REFUSED[words])


def test_a_mapping_cannot_change_a_unit_or_a_sign_quietly(refusal):
    table = "embedment,case,P (kN)\nE,LC1,1\n"
    assert "both 'kip' and 'kN'" in refusal(table, columns={"P": "N (kip)"})
    assert "not understood" in refusal(table.replace("P", "-N"))


def test_ignored_columns(read):
    table = read("embedment,Step No,N (kN),Level (m)\nE,1,2,3\n", ignore=["step*", "Level"])
    assert column(table, "N") == [2000]


def test_a_row_without_loads_is_not_a_load_of_zero():
    header = "embedment,case,N (kip),Note\n"
    assert typed(STUD, table=header + "E,LC1,,to follow\n")["ratio"] is None
    assert typed(STUD, table=header + "E,LC1,0,\n")["ratio"] == 0


def test_a_duplicate_row_is_named():
    with pytest.raises(InputError, match=r"row 4: case 'dead  load' is a duplicate of row 2"):
        typed(STUD, table=HEAD + "E,Dead Load,1,0\nE,Live,1,0\ne,dead  load,2,0\n")


def workbook(path, merge=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(path / "loads.xlsx")
    return path / "loads.xlsx"


TITLES = ["embedment", "case", "N (kN)", "Vx (kN)"]


def test_workbook(tmp_path):
    rows = [["Loads"], [], TITLES, ["Tür-1", "LC1", 8.5, -2], ["EP-2", "LC1", "1200", "0,25"]]
    (table,) = read_tables(workbook(tmp_path, Cover=[["Job A"]], Loads=rows), LoadTableSettings())
    assert_clean(table)
    assert (table.rows, table.warnings) == ([4, 5], ())


def test_every_sheet_is_read_or_reported(tmp_path):
    path = workbook(
        tmp_path,
        A=[TITLES, [101, 1, 1.125]],
        B=[TITLES, [102, 1, 2]],
        C=[["embedmnt", *TITLES[1:]], [103, 1, 3]],
    )
    first, second = read_tables(path, LoadTableSettings())
    assert (first.keys, first.cases, column(first, "N")) == (["101"], ["1"], [1125])
    assert second.keys == ["102"]
    assert "the sheet 'C' has numbers" in first.warnings[0]
    assert [table.keys for table in read_tables(path, LoadTableSettings(sheet="b"))] == [["102"]]
    with pytest.raises(InputError, match="Its sheets are: A, B, C"):
        read_tables(path, LoadTableSettings(sheet="D"))


def test_a_merged_name_belongs_to_each_of_its_rows(tmp_path):
    rows = [TITLES, ["A", "Quake", 7, 1], ["B", None, 5, 2]]
    (table,) = read_tables(workbook(tmp_path, "B2:B3", A=rows), LoadTableSettings())
    assert table.cases == ["Quake", "Quake"]


def test_names_are_filled_down_only_on_request(read, refusal):
    text = HEAD + "A,D,1,0\n,L,2,0\nB,,3,0\n"
    assert "fill_down = true" in refusal(text)
    table = read(text, fill_down=True)
    assert (table.keys, table.cases) == (["A", "A", "B"], ["D", "L", "L"])


def test_a_table_with_y_upwards_is_turned_by_its_mapping(read):
    columns = {"Fy": "Fz", "Fz": "-Fy", "My": "Mz", "Mz": "-My"}
    text = "embedment,Fx,Fy,Fz,Mx,My,Mz\nE,1,2,3,4,5,6\n"
    table = read(text, columns=columns, force="N", moment="N-mm")
    assert table.values[0, TOTAL, :6].tolist() == [1, -3, 2, 4, -6, 5]


def test_forces_titled_x_y_z_are_not_dropped_as_coordinates(refusal):
    text = "embedment,X,Y,Z,MX,MY,MZ\nE,1,2,-30,0,0,0\n"
    assert "forces or coordinates" in refusal(text, force="kip", moment="kip-ft", length="ft")


def test_a_header_is_repeated_with_its_units(read):
    page = "embedment,case,N\n,,kN\n"
    assert column(read(f"{page}A,1,2\n{page}B,1,3\n"), "N") == [2000, 3000]


def test_a_merged_number_belongs_to_each_of_its_rows(tmp_path):
    rows = [TITLES, ["E", "LC1", 7, 1], ["E", "LC2", None, 2], ["E", "LC3", None, 3]]
    (table,) = read_tables(workbook(tmp_path, "C2:C3", A=rows), LoadTableSettings())
    assert column(table, "N") == [7000, 7000, 0]


@pytest.mark.parametrize("cell", ["=1+2", datetime.date(2024, 5, 8), True, "10.500"])
def test_workbook_cells_that_are_not_plainly_numbers(tmp_path, cell):
    with pytest.raises(InputError, match=r"loads.xlsx \[A\], row 2, column 'N \(kN\)'"):
        read_tables(workbook(tmp_path, A=[TITLES, ["E", "LC1", cell, 1]]), LoadTableSettings())


def test_the_command_exits_with_2(tmp_path):
    write_toml(tmp_path / "e.embed.toml", embedment=[{"mark": "E", **STUD}])
    (tmp_path / "loads.csv").write_text(HEAD + "E,LC1,8x,0\n")
    done = run("check", "e.embed.toml", "--loads", "loads.csv", cwd=tmp_path)
    assert done.returncode == 2
    assert "loads.csv, row 2, column 'N (kN)': '8x' is not a number" in done.stderr


PROJECT = """# Geprüft
[load_table]
moment = "kN·m"
reactions = true
[[combination]]
name = "Süd"
factors = { D = 1.2 }
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("spell", [str, str.upper, str.title])
def test_project_file_saved_again(tmp_path, encoding, spell):
    text = PROJECT.replace("\n", "\r\n").replace(" = ", "\xa0= ")
    for key in ("load_table", "moment", "reactions", "combination", "name", "factors"):
        text = text.replace(key, spell(key))
    (tmp_path / "bimcheck.toml").write_bytes(text.encode(encoding))
    project = read_project(tmp_path / "bimcheck.toml")
    assert (project.load_table.moment, project.load_table.reactions) == ("kN·m", True)
    assert [(c.name, c.factors) for c in project.combination] == [("Süd", {"D": 1.2})]


@pytest.mark.parametrize(
    "text", ["code = “aci349-06”", "code = " + "[" * 5000, "a = " + "1" * 5000]
)
def test_bad_toml_is_refused(tmp_path, text):
    (tmp_path / "bimcheck.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match="not valid TOML"):
        read_project(tmp_path / "bimcheck.toml")
