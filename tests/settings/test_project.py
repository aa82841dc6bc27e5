"""Project files are read however they were saved, and bad ones are refused."""

import pytest

from bimcheck.errors import InputError
from bimcheck.settings.project import read_project
from tests.helpers import BOLT, typed
from tests.specify.helpers import ROWS, WEDGE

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
def test_a_project_file_is_read_in_any_encoding_and_letter_case(tmp_path, encoding, spell):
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


def test_two_rows_of_one_size_in_a_product_are_refused():
    with pytest.raises(InputError, match="rows 1 and 3 are for the same size"):
        typed(BOLT, project={"products": {"w": {**WEDGE, "rows": [*ROWS, ROWS[0]]}}})
