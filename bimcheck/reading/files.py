"""Has each file read by its adapter, or recalls it from the cache."""

import json
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from bimcheck.errors import InputError
from bimcheck.model import Model
from bimcheck.model.packing import unpack_models
from bimcheck.reading.adapter import ReadOptions
from bimcheck.reading.digests import digest, digest_since, unchanged
from bimcheck.reading.in_process import read_here
from bimcheck.reading.isolation import read_isolated
from bimcheck.reading.registry import adapter_for, load_adapters, require_adapter
from bimcheck.runtime.cache import UNREADABLE, Cache
from bimcheck.runtime.workers import Workers
from bimcheck.settings.project import Project


@dataclass(frozen=True, eq=False)
class SourceFile:
    path: Path
    sha256: str | None = None
    models: tuple[Model, ...] = ()
    error: str | None = None
    # The hash of each file that went into it, as it was read.
    included: tuple[tuple[str, str | None], ...] = ()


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


def read_packed(path: Path, options: ReadOptions, sha256: str | None) -> bytes | str | None:
    """The file's models, or what is wrong with it; None if another file is at that path here."""
    if sha256 and digest(path) != sha256:
        return None
    try:
        name = require_adapter(path)
    except InputError as error:
        return str(error)
    return (read_isolated if load_adapters()[0][name].isolated else read_here)(name, path, options)


def _recalled(cache: Cache, key: object, path: Path, sha256: str | None) -> SourceFile | None:
    try:
        if key and (kept := cache.get(key)):
            included = tuple((name, hashed) for name, hashed in json.loads(kept[0]))
            if unchanged(included):
                return SourceFile(path, sha256, unpack_models(kept[1]), included=included)
    except UNREADABLE:
        pass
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
) -> Iterator[SourceFile]:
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
            included = tuple((name, digest_since(Path(name), started)) for name in names)
            # A file that was missed may turn up in a place that is not known here.
            if keys[path] and all(sha256 for _, sha256 in included):
                cache.put(keys[path], [json.dumps(included).encode(), outcome])
            yield SourceFile(path, digests[path], models, included=included)
        else:
            yield SourceFile(path, digests[path], error=outcome)


def without_included(source_files: Sequence[SourceFile]) -> list[SourceFile]:
    """A file that another has taken in, such as an xref, is not audited a second time."""
    included = {Path(name).resolve() for r in source_files for m in r.models for name in m.includes}
    return [
        SourceFile(each.path, each.sha256) if each.path.resolve() in included else each
        for each in source_files
    ]
