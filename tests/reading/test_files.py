"""A file that cannot be read is reported, and the others are audited."""

import json

import pytest


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("gone.ifc", None, "no such file"),
        ("empty.ifc", b"", "empty"),
        ("photo.ifc", b"\x89PNG\r\n\x1a\n" * 9, "not an IFC file"),
        ("notes.docx", b"x", "not a kind of file"),
    ],
)
def test_a_bad_file_spares_the_others(check, tmp_path, name, content, says):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    result = check(name, "one.embed.toml", "--fail-on", "unloaded")
    assert (result.exit_code, name in result.stderr, says in result.stderr) == (2, True, True)
    data = json.loads((tmp_path / "bimcheck-report" / "results.json").read_text(encoding="utf-8"))
    assert (len(data["embedments"]), says in data["files"][0]["error"]) == (1, True)
    assert "Missing from this audit" in (tmp_path / "bimcheck-report" / "report.html").read_text(
        encoding="utf-8"
    )
