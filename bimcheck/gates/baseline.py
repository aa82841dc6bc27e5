"""Reads an earlier `results.json`, and compares an audit with it."""

from pathlib import Path
from typing import NamedTuple

import orjson
from pydantic import TypeAdapter, ValidationError

from bimcheck.errors import InputError
from bimcheck.findings import STATUSES
from bimcheck.gates.changes import change_and_cause
from bimcheck.gates.pairing import pair_up
from bimcheck.gates.snapshots import Snapshot, snapshots
from bimcheck.results.records import FORMAT, RemovedRecord, ResultsRecord
from bimcheck.support.decoding import decode, read_bytes
from bimcheck.units import UnitSystem

# What taking snapshots raises when a field is missing or is of the wrong kind.
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ZeroDivisionError)


class Baseline(NamedTuple):
    """An earlier audit: its file, the id of its edition, and its embedments."""

    path: Path
    code: str
    snapshots: list[Snapshot]


def read_baseline(path: Path) -> Baseline:
    """Reads and validates a baseline. Raises InputError unless it is the results of an audit."""
    cure = "Give the results.json of an earlier audit."
    try:
        return _validated(path, orjson.loads(decode(read_bytes(path))))
    except orjson.JSONDecodeError as error:
        raise InputError(path, "not valid JSON", cure, f"line {error.lineno}") from None
    except _MALFORMED as error:
        raise InputError(path, f"not the results of an audit (at {error})", cure) from None


def _validated(path: Path, data: ResultsRecord) -> Baseline:
    """Holds all that is kept of the file to its declared type; raises one of `_MALFORMED`.

    The rest of the file is not looked at, so that fields may be added within a format.
    """
    if data["format"] != FORMAT:
        problem = f"its format is {data['format']}, which this release does not know"
        raise InputError(path, problem, "Upgrade bimcheck.")
    if not isinstance(data["embedments"], list):
        raise TypeError("'embedments'")
    if not isinstance(data["code"], str):
        raise TypeError("'code'")
    validator = TypeAdapter(Snapshot)
    try:
        valid = [validator.validate_python(each._asdict()) for each in snapshots(data)]
    except ValidationError as error:
        field = error.errors()[0]["loc"][0]
        raise TypeError(repr(field)) from None
    return Baseline(path=path, code=data["code"], snapshots=valid)


def compare(data: ResultsRecord, baseline: Baseline, units: UnitSystem) -> dict[str, Snapshot]:
    """Adds the changes to `data`. Returns, by present id, the baseline's snapshot of each."""
    present = snapshots(data)
    present_ids = {snapshot.id for snapshot in present}
    earlier = pair_up(baseline.snapshots, present)
    for record, new in zip(data["embedments"], present, strict=True):
        old = earlier.get(new.id)
        if old is None:
            record["change"] = "new"
            record["change_cause"] = ""
            continue
        record["change"], record["change_cause"] = change_and_cause(old, new, units)
        # The first id keeps a BCF topic the same after a move, unless an embedment has it now.
        if old.first_id not in present_ids:
            record["first_id"] = old.first_id
    data["baseline"] = str(baseline.path)
    data["removed"] = _removed(baseline, {old.id for old in earlier.values()})
    if baseline.code != data["code"]:
        data["warnings"].append(
            f"The baseline was checked to {baseline.code}, and this audit to {data['code']}."
        )
    return earlier


def _removed(baseline: Baseline, paired_ids: set[str]) -> list[RemovedRecord]:
    """The baseline's embedments that have gone, worst status first."""
    gone = [old for old in baseline.snapshots if old.id not in paired_ids]
    gone.sort(key=lambda old: STATUSES.index(old.standing.status))
    return [{"id": old.id, "mark": old.mark, "status": old.standing.status} for old in gone]
