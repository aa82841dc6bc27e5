"""Bad input ends `bimcheck check` with exit code 2 and a message that says where it is."""

import pytest

from tests.helpers import LOAD_HEADER, STUD, load, run, write_toml
from tests.loads.helpers import HEADER_KN


def test_a_mistyped_path_does_not_wipe_the_last_report(check, tmp_path):
    check("one.embed.toml")
    before = (tmp_path / "bimcheck-report" / "results.json").read_bytes()
    assert check("on.embed.toml").exit_code == 2
    assert (tmp_path / "bimcheck-report" / "results.json").read_bytes() == before


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("[defaults]\ncraked = true", ["defaults", "craked", "'cracked'"]),
        ("[defaults]\nfc = 4000", ["defaults, fc", "4000 psi"]),
        ('[defaults]\nfc = "4000 ksi"', ["fc", "not a possible value"]),
        ('[defaults]\nhef = "-3 in"', ["hef", "not a possible value"]),
        ("[defaults]\nlambda = nan", ["lambda"]),
        ('[defaults]\nkind = "nail"', ["kind", "headed-stud"]),
        ('[defaults]\nsteel = "cheese"', ["steel", "F1554"]),
        ('[defaults]\nproduct = "x"', ["[products.x]"]),
        ("[[override]]\ncracked = false", ["override, entry 1, match", "missing"]),
        ('[[override]]\nmatch = { marc = "A" }', ["marc", "'mark'"]),
        ('code = "aci-999"', ["aci349-06"]),
        ("fc = ", ["line 1"]),
        ('loads = ["gone.csv"]', ["gone.csv"]),
    ],
)
def test_a_bad_setting_is_named_with_what_would_be_right(check, tmp_path, text, says):
    (tmp_path / "bimcheck.toml").write_text(text + "\n")
    result = check(".")
    assert result.exit_code == 2
    assert [word for word in says if word not in result.stderr] == []
    assert "bimcheck.toml" in result.stderr or "gone.csv" in result.stderr


def test_a_bad_load_is_named_by_row_and_column(check, tmp_path):
    (tmp_path / "loads.csv").write_text(LOAD_HEADER + "E,1,8,0,0,0,0,0\nE,2,eight,0,0,0,0,0\n")
    result = check("one.embed.toml", "--loads", "loads.csv")
    assert result.exit_code == 2
    assert "loads.csv, row 3, column 'N (kip)': 'eight' is not a number" in result.stderr


def test_an_output_folder_that_is_a_file_is_refused(check):
    result = check("one.embed.toml", "--out", "one.embed.toml")
    assert (result.exit_code, "cannot be written" in result.stderr) == (2, True)


def test_a_bad_typed_in_embedment_is_named_by_its_entry(check, tmp_path):
    write_toml(
        tmp_path / "two.toml",
        embedment=[{"mark": "A", **STUD}, {"mark": "B", "grid": [2, 2], "load": [load(N=1)]}],
    )
    result = check("two.toml")
    assert (result.exit_code, "entry 2" in result.stderr, "spacing" in result.stderr) == (
        2,
        True,
        True,
    )


def test_a_bad_load_table_ends_the_process_with_exit_code_2(tmp_path):
    write_toml(tmp_path / "e.embed.toml", embedment=[{"mark": "E", **STUD}])
    (tmp_path / "loads.csv").write_text(HEADER_KN + "E,LC1,8x,0\n")
    done = run("check", "e.embed.toml", "--loads", "loads.csv", cwd=tmp_path)
    assert done.returncode == 2
    assert "loads.csv, row 2, column 'N (kN)': '8x' is not a number" in done.stderr
