"""Finds the files to audit and has each read by its adapter."""

import faulthandler
import gc
import hashlib
import json
import math
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from bimcheck.catalog import find_steel
from bimcheck.errors import InputError
from bimcheck.model import Model, Plate, Rod, Solid
from bimcheck.model.packing import pack_models, unpack_models
from bimcheck.nightly.cache import UNREADABLE, Cache
from bimcheck.plugins import ReadOptions, load_adapters
from bimcheck.settings.project import PROJECT_FILE, Project
from bimcheck.workers import Workers, end_with_parent, killed

# An isolated adapter may be silent for this long, plus a second for each megabyte of the file.
STALL_SECONDS = 30.0
_REPORT_MARKER = "results.json"
MARKED_UP = ".checked"
# By SIGINT, SIGKILL or SIGTERM, which say nothing about the file.
_KILLED = (-2, -9, -15)


@dataclass(frozen=True, eq=False)
class Reading:
    path: Path
    sha256: str | None = None
    models: tuple[Model, ...] = ()
    error: str | None = None
    # The hash of each file that went into it, as it was read.
    included: tuple[tuple[str, str | None], ...] = ()


def adapter_for(path: Path, named: bool = True) -> str | None:
    endings = {
        suffix: name
        for name, adapter in load_adapters()[0].items()
        for suffix in adapter.suffixes + (adapter.suffixes_when_named if named else ())
        if path.name.lower().endswith(suffix)
    }
    return endings[max(endings, key=len)] if endings else None


def _models_in(folder: Path) -> list[Path]:
    found = []
    for parent, folders, files in os.walk(folder):
        # Hidden folders and earlier reports hold copies, not models.
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith((".", "__MACOSX"))
            and not Path(parent, name, _REPORT_MARKER).exists()
        )
        paths = (Path(parent, name) for name in sorted(files) if not name.startswith((".", "~$")))
        found += [
            path
            for path in paths
            if adapter_for(path, named=False) and not path.stem.endswith(MARKED_UP)
        ]
    return found


def discover(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The files to read, each once, and the project files that the folders bring."""
    files: dict[Path, Path] = {}
    projects: dict[Path, Path] = {}
    for path in paths:
        found = [path]
        if path.is_dir():
            found = _models_in(path) or found
            found += [p for p in sorted(path.iterdir()) if p.name.lower() == PROJECT_FILE]
        for each in found:
            (projects if each.name.lower() == PROJECT_FILE else files).setdefault(
                each.resolve(), each
            )
    return list(files.values()), list(projects.values())


def digest(path: Path) -> str | None:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def options_for(path: Path, project: Project, project_file: Path | None) -> ReadOptions:
    name = adapter_for(path) or ""
    table = project.dxf if name == "dxf" else project.adapters.get(name, {})
    return ReadOptions(project.classify, table, str(project_file or ""))


def cache_key(path: Path, sha256: str | None, options: ReadOptions) -> list[object] | None:
    """All that reading a file depends on, but for its `includes`; None if it is never cached."""
    adapter = load_adapters()[0].get(adapter_for(path) or "")
    if not (sha256 and adapter and adapter.cached):
        return None
    beside = sorted(
        each.name
        for each in (path.parent.glob("*") if adapter.looks_beside else ())
        if each.suffix.lower() in adapter.looks_beside
    )
    rules = [(rule.match.given(), rule.role) for rule in options.classify]
    return [str(path), sha256, rules, options.table, options.project_file, beside]


def unchanged(digests: Iterable[tuple[str, str | None]]) -> bool:
    return all(digest(Path(path)) == sha256 for path, sha256 in digests)


def read_packed(path: Path, options: ReadOptions, sha256: str | None) -> bytes | str | None:
    """The file's models, or what is wrong with it; None if another file is at that path here."""
    if sha256 and digest(path) != sha256:
        return None
    try:
        name = _adapter_name(path)
    except InputError as error:
        return str(error)
    return (_isolated if load_adapters()[0][name].isolated else _read)(name, path, options)


def _recalled(cache: Cache, key: object, path: Path, sha256: str | None) -> Reading | None:
    try:
        if key and (kept := cache.get(key)):
            included = tuple((name, hashed) for name, hashed in json.loads(kept[0]))
            if unchanged(included):
                return Reading(path, sha256, unpack_models(kept[1]), included=included)
    except UNREADABLE:
        pass
    return None


def _digest_since(path: Path, started: float) -> str | None:
    """None for a file that was written meanwhile, so that the next audit reads it again."""
    sha256 = digest(path)
    try:
        return sha256 if path.stat().st_ctime <= started else None
    except OSError:
        return None


def _looks_beside(path: Path) -> bool:
    adapter = load_adapters()[0].get(adapter_for(path) or "")
    return bool(adapter and adapter.looks_beside)


def read_files(
    files: Mapping[Path, ReadOptions],
    digests: Mapping[Path, str | None],
    workers: Workers,
    cache: Cache,
    meanwhile: Callable[[], object] = object,
) -> Iterator[Reading]:
    """In any order. A bad file does not raise: its reading has the error, and the rest go on."""
    keys = {path: cache_key(path, digests[path], options) for path, options in files.items()}
    unread = []
    for path, key in keys.items():
        if recalled := _recalled(cache, key, path, digests[path]):
            yield recalled
        else:
            unread.append(path)
    # Another machine may have the same drawing, with other xrefs or schedules beside it.
    here = [path for path in unread if workers.foreign and _looks_beside(path)]
    sent, started = [path for path in unread if path not in here], time.time()
    tasks = ((path, files[path], digests[path]) for path in sent)
    outcomes = workers.map(read_packed, tasks, meanwhile)
    for path, remote in chain(zip(sent, outcomes, strict=True), ((each, None) for each in here)):
        outcome = remote or read_packed(path, files[path], None)
        if not unchanged([(str(path), digests[path])]):
            outcome = f"{path}: the file changed while it was being read. Run the audit again."
        if isinstance(outcome, bytes):
            models = unpack_models(outcome)
            names = dict.fromkeys(name for model in models for name in model.includes)
            included = tuple((name, _digest_since(Path(name), started)) for name in names)
            # A file that was missed may turn up in a place that is not known here.
            if keys[path] and all(sha256 for _, sha256 in included):
                cache.put(keys[path], [json.dumps(included).encode(), outcome])
            yield Reading(path, digests[path], models, included=included)
        else:
            yield Reading(path, digests[path], error=outcome)


def without_included(readings: Sequence[Reading]) -> list[Reading]:
    """A file that another has taken in, such as an xref, is not audited a second time."""
    included = {Path(name).resolve() for r in readings for m in r.models for name in m.includes}
    return [
        Reading(each.path, each.sha256) if each.path.resolve() in included else each
        for each in readings
    ]


def _adapter_name(path: Path) -> str:
    known = ", ".join(
        suffix for adapter in load_adapters()[0].values() for suffix in adapter.suffixes
    )
    if path.is_dir():
        raise InputError(path, "the folder holds no model or drawing", f"bimcheck reads {known}.")
    if not path.exists():
        raise InputError(path, "no such file or folder", "Check the path.")
    if not (name := adapter_for(path)):
        raise InputError(
            path, "not a kind of file that bimcheck reads", f"Export it as one of {known}."
        )
    return name


def _validate(model: Model) -> None:
    """What would otherwise break off the whole audit, long after its file was read."""
    if not isinstance(model, Model):
        raise TypeError("it returned something other than models")
    kinds = ((Solid, (*model.concrete, *model.grout)), (Rod, model.rods), (Plate, model.plates))
    for kind, shapes in kinds:
        if not all(isinstance(shape, kind) for shape in shapes):
            raise TypeError(f"a model holds something other than a {kind.__name__}")
    if not math.isfinite(sum(sum(rod.start) + sum(rod.end) for rod in model.rods)):
        raise ValueError("a rod's coordinates are not numbers")
    for rod in model.rods:
        if (steel := rod.element.settings.get("steel")) and not find_steel(steel.value):
            raise ValueError(f"the catalog has no steel '{steel.value}'")


def _read(name: str, path: Path, options: ReadOptions) -> bytes | str:
    try:
        found = load_adapters()[0][name].read(path, options)
        models = (found,) if isinstance(found, Model) else tuple(found)
        for model in models:
            _validate(model)
        return pack_models(models)
    except InputError as error:
        return str(error)
    except (Exception, SystemExit) as error:
        if os.environ.get("BIMCHECK_TRACEBACK"):
            raise
        return (
            f"{path}: the '{name}' adapter failed on it ({error!r}). Export the file again, or "
            "report this."
        )


def _isolated(name: str, path: Path, options: ReadOptions) -> bytes | str:
    patience = STALL_SECONDS + path.stat().st_size / 1e6
    child = subprocess.run(
        [sys.executable, "-P", "-c", "from bimcheck.reading import serve; serve()"],
        input=pickle.dumps((name, path, options, patience, os.getpid())),
        capture_output=True,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        check=False,
    )
    if child.returncode == 0:
        outcome: bytes | str = pickle.loads(child.stdout)
        return outcome
    if child.returncode in _KILLED:
        raise killed(path)
    what = (
        f"hung for {patience:.0f} s"
        if b"Timeout (" in child.stderr
        else f"crashed (code {child.returncode})"
    )
    return (
        f"{path}: the reader {what} on it. The file's geometry is probably damaged; export it "
        "again."
    )


def serve() -> None:
    """The child's side of `_isolated`."""
    name, path, options, patience, parent = pickle.load(sys.stdin.buffer)
    end_with_parent(parent)
    gc.disable()
    # Native code may print; only the answer goes to the parent.
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    last = -patience

    def still_working() -> None:
        nonlocal last
        if time.monotonic() - last > 0.5:
            last = time.monotonic()
            if os.name == "posix" and os.getppid() != parent:
                os._exit(1)
            # This watchdog is a native thread, so it fires even inside a kernel that never returns.
            faulthandler.dump_traceback_later(patience, exit=True)

    still_working()
    outcome = _read(name, path, replace(options, still_working=still_working))
    faulthandler.cancel_dump_traceback_later()
    pickle.dump(outcome, answer, pickle.HIGHEST_PROTOCOL)
    answer.close()
    os._exit(0)
