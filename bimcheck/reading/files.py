"""Has each file read by its adapter, or takes its models from the cache."""

import json
import logging
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bimcheck.errors import InputError
from bimcheck.model import Model
from bimcheck.model.packing import unpack_models
from bimcheck.reading.adapter import Adapter, ReadOptions
from bimcheck.reading.digests import digest, digest_since, unchanged
from bimcheck.reading.in_process import read_here
from bimcheck.reading.isolation import read_isolated
from bimcheck.reading.registry import OverlayBase, adapter_for, load_adapters, require_adapter
from bimcheck.runtime.cache import UNREADABLE, Cache
from bimcheck.runtime.workers import Workers
from bimcheck.settings.project import Project
from bimcheck.support.wording import counted

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class SourceFile:
    """One input file, with the models that were read from it or the error that prevented it."""

    path: Path
    # None if the file could not be opened.
    sha256: str | None = None
    models: tuple[Model, ...] = ()
    error: str | None = None
    # The path and hash of each other file that went into it, such as an xref, as it was read.
    included: tuple[tuple[str, str | None], ...] = ()


class _InputFile(NamedTuple):
    """A file that is still to be read, or found in the cache."""

    path: Path
    options: ReadOptions
    sha256: str | None
    # None if it is never cached.
    cache_key: list[object] | None


def options_for(path: Path, project: Project, project_file: Path | None) -> ReadOptions:
    """The parts of the project file that concern a file's adapter."""
    name = adapter_for(path) or ""
    table = project.dxf if name == "dxf" else project.adapters.get(name, {})
    return ReadOptions(classify=project.classify, table=table, project_file=str(project_file or ""))


def _adapter_of(path: Path) -> Adapter | None:
    return load_adapters().by_name.get(adapter_for(path) or "")


def _looks_beside(path: Path) -> bool:
    """Whether a file's adapter may also read other files in its folder."""
    adapter = _adapter_of(path)
    return bool(adapter and adapter.looks_beside)


def _names_beside(path: Path, suffixes: tuple[str, ...]) -> list[str]:
    if not suffixes:
        return []
    return sorted(each.name for each in path.parent.glob("*") if each.suffix.lower() in suffixes)


def cache_key(path: Path, sha256: str | None, options: ReadOptions) -> list[object] | None:
    """All that reading a file depends on, but for its `includes`; None if it is never cached."""
    adapter = _adapter_of(path)
    if not (sha256 and adapter and adapter.cached):
        return None
    rules = [(rule.match.given(), rule.role) for rule in options.classify]
    beside = _names_beside(path, adapter.looks_beside)
    return [str(path), sha256, rules, options.table, options.project_file, beside]


def read_packed(path: Path, options: ReadOptions, sha256: str | None) -> bytes | str | None:
    """A worker's task: gives a file's packed models, or an error message.

    None if the file at that path lacks the given hash, as it may on another machine.
    """
    if sha256 and digest(path) != sha256:
        return None
    try:
        name = require_adapter(path)
    except InputError as error:
        return str(error)
    if load_adapters().by_name[name].isolated:
        return read_isolated(name, path, options)
    return read_here(name, path, options)


def _from_cache(file: _InputFile, cache: Cache) -> SourceFile | None:
    """The file as an earlier audit read it; None if it has to be read again."""
    if not (cache.folder and file.cache_key):
        return None
    try:
        parts = cache.get(file.cache_key)
        if not parts:
            logger.info("%s is not in the cache", file.path)
            return None
        included = tuple((name, sha256) for name, sha256 in json.loads(parts[0]))
        if not unchanged(included):
            logger.info("%s is in the cache, but a file that it includes has changed", file.path)
            return None
        models = unpack_models(parts[1])
    except UNREADABLE as error:
        logger.info("The cache entry for %s could not be used (%r)", file.path, error)
        return None
    logger.info("Took %s from the cache", file.path)
    return SourceFile(path=file.path, sha256=file.sha256, models=models, included=included)


def _tasks(
    files: Sequence[_InputFile], foreign: bool
) -> Iterator[tuple[Path, ReadOptions, str | None]]:
    """The arguments of `read_packed` for each file, logged as it is handed out."""
    for file in files:
        logger.info("Reading %s", file.path)
        # A worker on this machine sees the same file, which `_accept` hashes again.
        yield file.path, file.options, file.sha256 if foreign else None


def _size_of(path: Path) -> int:
    """A file's size in bytes; 0 if it cannot be found, which its reader will report."""
    try:
        return path.stat().st_size
    except OSError:
        return 0


def _read_locally(file: _InputFile) -> bytes | str | None:
    logger.info("Reading %s in the main process, as a worker may have other files", file.path)
    return read_packed(file.path, file.options, None)


def _accept(
    file: _InputFile, outcome: bytes | str | None, cache: Cache, started: float
) -> SourceFile:
    """Unpacks what an adapter gave, and caches it if no file has changed since `started`."""
    if not unchanged([(str(file.path), file.sha256)]):
        outcome = f"{file.path}: the file changed while it was being read. Run the audit again."
    if not isinstance(outcome, bytes):
        logger.info("Could not read %s", file.path)
        return SourceFile(path=file.path, sha256=file.sha256, error=outcome)
    models = unpack_models(outcome)
    logger.info("Read %s: %s", file.path, counted(len(models), "model"))
    names = dict.fromkeys(name for model in models for name in model.includes)
    included = tuple((name, digest_since(Path(name), started)) for name in names)
    # An included file that is missing may turn up in a place that is not known here.
    if file.cache_key and all(sha256 for _, sha256 in included):
        cache.put(file.cache_key, [json.dumps(included).encode(), outcome])
    return SourceFile(path=file.path, sha256=file.sha256, models=models, included=included)


def read_files(
    files: Mapping[Path, ReadOptions],
    digests: Mapping[Path, str | None],
    workers: Workers,
    cache: Cache,
    meanwhile: Callable[[], object] = object,
) -> Iterator[SourceFile]:
    """Reads the files, in any order. A bad one comes back with its error, and the rest go on.

    `meanwhile` is called once in this process, while the workers read.
    """
    local = []
    for_workers = []
    for path, options in files.items():
        file = _InputFile(
            path=path,
            options=options,
            sha256=digests[path],
            cache_key=cache_key(path, digests[path], options),
        )
        if cached := _from_cache(file, cache):
            yield cached
        elif workers.foreign and _looks_beside(path):
            # Another machine may have the same drawing, with other xrefs or schedules beside it.
            local.append(file)
        else:
            for_workers.append(file)

    # The largest takes longest, so the others are best read beside it.
    for_workers.sort(key=lambda file: _size_of(file.path), reverse=True)
    started = time.time()
    outcomes = workers.map(read_packed, _tasks(for_workers, workers.foreign), meanwhile)
    for file, outcome in zip(for_workers, outcomes, strict=True):
        yield _accept(file, outcome or _read_locally(file), cache, started)
    for file in local:
        yield _accept(file, _read_locally(file), cache, started)


def unused_rule_warnings(
    source_files: Sequence[SourceFile], project: Project, project_file: Path | None
) -> list[str]:
    """A warning for each [[classify]] rule that fits no element in any of the files."""
    if any(file.error for file in source_files):
        # The rule may be meant for the file that could not be read.
        return []
    models = [model for file in source_files for model in file.models]
    fitted = {position for model in models for position in model.fitted_rules}
    return [
        f"{project_file}: [[classify]] {position + 1} ({rule.match}) matches no element."
        for position, rule in enumerate(project.classify)
        if position not in fitted
    ]


def overlay_base_of(source_files: Sequence[SourceFile]) -> OverlayBase | None:
    """How to write an overlay for the first 3D model; None without one, or without a writer."""
    writers = [name for name, adapter in load_adapters().by_name.items() if adapter.overlay]
    for file in source_files:
        for model in file.models:
            if model.kind != "model" or not writers:
                continue
            name = adapter_for(file.path) or ""
            if name in writers:
                return OverlayBase(name, model.overlay_base)
            return OverlayBase(writers[0], "")
    return None


def without_included(source_files: Sequence[SourceFile]) -> list[SourceFile]:
    """The files, with any that another includes (an xref, say) emptied so that it counts once."""
    included: set[Path] = set()
    for file in source_files:
        for model in file.models:
            included.update(Path(name).resolve() for name in model.includes)
    result = []
    for file in source_files:
        if file.path.resolve() in included:
            logger.info("%s is audited only as part of the file that includes it", file.path)
            result.append(SourceFile(path=file.path, sha256=file.sha256))
        else:
            result.append(file)
    return result
