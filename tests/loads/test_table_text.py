"""Load tables in text files are read the same, however they were saved."""

import pytest

from tests.loads.helpers import HEADER_KN, assert_clean

CLEAN = HEADER_KN + "Tür-1,LC1,8.5,-2\nEP-2,LC1,1200,0.25\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_table_is_read_in_any_encoding_and_with_any_line_end(read, encoding, ending):
    assert_clean(read(CLEAN.replace("\n", ending).encode(encoding)))


def test_a_stray_byte_does_not_spoil_utf_8(read):
    table = read((HEADER_KN + "Tür-1,Süd,1,2\nTür-2,Süd,1,2\n").encode() + b"T\xfcr-3,A,1,2\n")
    assert table.keys == ["Tür-1", "Tür-2", "Tür-3"]


def test_a_cyrillic_code_page_is_recognised(read):
    text = HEADER_KN + "Закладная деталь,Постоянная нагрузка,1,2\n"
    assert read(text.encode("cp1251")).keys == ["Закладная деталь"]


SAME = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": HEADER_KN + 'Tür-1,LC1,"8,5",-2\nEP-2,LC1,1200,"0,25"\n',
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Anchor loads, rev 3\nJob,1234\n,,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "footer": CLEAN + '\nChecked in 2024\n"Factored, as in Table 9, note b, c"\n',
    "comment": CLEAN + "# EP-3,LC1,9,9\n",
    "repeated header": CLEAN.replace("EP-2", HEADER_KN + "EP-2"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators below the header": HEADER_KN
    + CLEAN[len(HEADER_KN) :].replace("\n", ",\n"),
    "upper case": CLEAN.replace(HEADER_KN, HEADER_KN.upper()),
    "other names": CLEAN.replace(HEADER_KN, "Mark,Load Case,Nu [kN],V_x kN\n"),
    "wrapped titles": CLEAN.replace(HEADER_KN, 'embedment,case,"N\n(kN)","Vx\n(kN)"\n'),
    "second header row": CLEAN.replace(HEADER_KN, "embedment,case,N,Vx\n,,kN,[kN]\n"),
    "notes": HEADER_KN[:-1] + ',Note\nTür-1,LC1,8.5,-2,"two\nlines"\nEP-2,LC1,1200,0.25\n',
    "end of file mark": CLEAN + "\x1a",
}


@pytest.mark.parametrize("form", SAME)
def test_separators_titles_and_footers_do_not_change_a_table(read, form):
    assert_clean(read(SAME[form]))


REFUSED = {
    "the file is empty": " \n",
    "no header row": "E,LC1,8\n",
    "old or password-protected": b"\xd0\xcf\x11\xe0 and so on",
    "not a readable workbook": b"PK\x03\x04 cut short",
    "no column holds a load": "embedment,case\nE,LC1\n",
    "column 'N': the unit is missing": "embedment,N\nE,8\n",
    "'kip' is not a unit of moment": "embedment,T (kip)\nE,8\n",
    "both 'kN' and 'kip'": HEADER_KN + ",,kip,kN\nE,LC1,1,1\n",
    "two columns give N": "embedment,N (kN),Nu (kN)\nE,1,2\n",
    "local columns (N) are mixed": "embedment,N (kN),Fx (kN)\nE,1,2\n",
    "no column gives the whole": "embedment,N sustained (kN)\nE,1\n",
    "column 'Shear': this column holds": "embedment,N (kN),Shear\nE,1,2\n",
    "column 'Uplift': this column holds": "embedment,N (kN),Uplift\nE,1,2 kN\n",
    "column 'Pull': this column holds": "embedment,N (kN),Pull\nE,,2\n",
    "column 'Q (kN)': this column": "embedment,N (kN),Q (kN)\nA,1,n/a\nB,1,tbd\nC,1,5\n",
    "column '-N (kN)': this column": "embedment,case,-N (kN)\nE,LC1,1\n",
    "row 3: the row names no embedment": HEADER_KN + "E,LC1,1,1\n,LC2,1,1\n",
    "row 2: the row has 3 cells": HEADER_KN + "E,LC1,1\n",
    "row 2: the row has 5 cells": HEADER_KN + "E,LC1,10,500,2\n",
    "row 3: the row has 5 cells": HEADER_KN + "E,LC1,1,\nE,LC2,10,500,\n",
    "row 2: this row uses another separator": HEADER_KN + "E;LC1;8,5;2\n",
    "row 3: this row uses another separator": HEADER_KN + 'E,LC1,1,1\n"E,LC2,8,2"\n',
    "quotation mark is not closed": HEADER_KN[:-1] + ',Note\nE,LC1,1,1,"\nE,LC2,99,1,\n',
    "row 1: a load stands above the header": "E,LC1,99,1\n" + HEADER_KN + "F,LC1,1,1\n",
    "column 'Y (m)': the coordinate is missing": "X (m),Y (m),Fz (kN)\n1,,5\n",
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_table_that_cannot_be_trusted_is_refused_with_the_reason(refusal, words):
    assert words in refusal(REFUSED[words])


def test_names_are_filled_down_only_on_request(read, refusal):
    text = HEADER_KN + "A,D,1,0\n,L,2,0\nB,,3,0\n"
    assert "fill_down = true" in refusal(text)
    table = read(text, fill_down=True)
    assert (table.keys, table.cases) == (["A", "A", "B"], ["D", "L", "L"])
