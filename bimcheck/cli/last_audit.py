"""Finds the files and options of an earlier audit again, for `bimcheck explain`."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import orjson

from bimcheck.cli.options import InputOptions
from bimcheck.cli.terminal import warn
from bimcheck.errors import InputError
from bimcheck.reading.digests import digest
from bimcheck.results.records import OptionsRecord, ResultsRecord
from bimcheck.support.decoding import decode, read_bytes


class LastAudit(NamedTuple):
    """What an audit was given, with paths that work from the present folder."""

    paths: list[Path]
    options: InputOptions


def read_last_audit(results_file: Path) -> LastAudit:
    """Reads a `results.json`, and warns of each file that has changed since it was written."""
    try:
        data: ResultsRecord = orjson.loads(decode(read_bytes(results_file)))
        paths = [Path(file["path"]) for file in data["files"]]
        folder = _working_folder(results_file, paths)
        options = _input_options(data["options"], folder)
        changed = [
            file["path"]
            for file in (*data["files"], *data["inputs"])
            if digest(folder / file["path"]) != file["sha256"]
        ]
    except (ValueError, LookupError, TypeError):
        raise InputError(results_file, "not the results of an audit", "Give a PATH.") from None
    for path in changed:
        warn(f"{path} has changed since {results_file} was written.")
    return LastAudit(paths=[folder / path for path in paths], options=options)


def _working_folder(results_file: Path, paths: Sequence[Path]) -> Path:
    """Where the audit was run, which its paths start from: here, or a folder above its reports."""
    for folder in (Path(), *results_file.resolve().parents):
        if all((folder / path).exists() for path in paths):
            return folder
    return Path()


def _input_options(recorded: OptionsRecord, folder: Path) -> InputOptions:
    config = None
    if recorded["config"]:
        config = folder / recorded["config"]
    return InputOptions(
        code=recorded.get("code"),
        config=config,
        units=recorded.get("units"),
        loads=[folder / path for path in recorded["loads"]],
    )
