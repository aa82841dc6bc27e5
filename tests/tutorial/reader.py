"""Follows a page of the manual in the present folder, as its reader would.

A block of `sh` is run, and a block of `text` must be in the output of the last command. Any other
block goes into the file that the sentence before it names.
"""

import re
import shlex
import shutil
from collections.abc import Iterator
from pathlib import Path

from click.testing import CliRunner

from bimcheck.cli import main
from tests.helpers import ROOT

DOCS = ROOT / "docs"
_BLOCK = re.compile(r"(?P<prose>.*?)^```(?P<kind>\w*)\n(?P<body>.*?)^```\n", re.M | re.S)
_FOLDER = re.compile(r"[Mm]ake a folder `([^`]+)`(?:, and copy `([^`]+)` into it)?")
_FILE = re.compile(r"([Ss]ave this as|Add this to the end of) `([^`]+)`:$")
# Wide enough that no row of a table is folded.
_TERMINAL = {"COLUMNS": "200"}
_GAP = "..."


def follow(name: str) -> Iterator[str]:
    """Does all that the page says, in order, and yields each command once it has run."""
    output = ""
    for block in _BLOCK.finditer((DOCS / name).read_text(encoding="utf-8")):
        prose = " ".join(block["prose"].split())
        _make_folders(prose)
        if block["kind"] == "sh":
            for command in block["body"].splitlines():
                output = run(command)
                yield command
        elif block["kind"] == "text":
            assert shows(block["body"], output), f"{name} shows:\n{block['body']}\nnot:\n{output}"
        else:
            _write(prose, block["body"])


def shows(shown: str, output: str) -> bool:
    """Whether the output has these whole lines, with others between them only at a `...`."""
    lines = ("(?:.*\n)*?" if line == _GAP else re.escape(line) + "\n" for line in _lines(shown))
    return bool(re.search("^" + "".join(lines), "\n".join(_lines(output)) + "\n", re.M))


def _lines(text: str) -> list[str]:
    """The lines that say something, without padding, and with paths as on the pages."""
    lines = (" ".join(line.split()) for line in text.replace("\\", "/").splitlines())
    return [line for line in lines if line.strip("─")]


def _make_folders(prose: str) -> None:
    for folder, source in _FOLDER.findall(prose):
        Path(folder).mkdir()
        if source:
            shutil.copy(ROOT / source, folder)


def run(command: str) -> str:
    """Runs a command of bimcheck, which must succeed, and returns its output."""
    program, *arguments = shlex.split(command)
    assert program == "bimcheck", command
    result = CliRunner(env=_TERMINAL).invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, f"{command}\n{result.output}"
    return result.output


def _write(prose: str, body: str) -> None:
    order = _FILE.search(prose)
    assert order, f"No sentence says where this goes:\n{body}"
    path = Path(order[2])
    earlier = path.read_text(encoding="utf-8") if order[1].startswith("Add") else ""
    path.write_text(earlier + body, encoding="utf-8")
