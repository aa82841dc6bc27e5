"""The installed adapters, and which of them reads a file."""

import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bimcheck.errors import InputError
from bimcheck.reading.adapter import Adapter
from bimcheck.runtime.entry_points import ADAPTERS, installed


class LoadedAdapters(NamedTuple):
    """The adapters that loaded, and a message for each that did not."""

    by_name: dict[str, Adapter]
    problems: list[str]


class OverlayBase(NamedTuple):
    """The name of the adapter that writes an audit's overlay, and what its writer is given."""

    adapter: str
    text: str


def load_adapter(name: str) -> Adapter:
    """Loads one installed adapter, without importing the others."""
    entry_point = installed(ADAPTERS)[name]
    adapter = entry_point.load()
    if not isinstance(adapter, Adapter):
        raise TypeError(f"{entry_point.value} is not a bimcheck.plugins.Adapter")
    return adapter


@cache
def load_adapters() -> LoadedAdapters:
    """Loads every installed adapter, once in each process."""
    adapters = {}
    problems = []
    for name in installed(ADAPTERS):
        try:
            adapters[name] = load_adapter(name)
        except (Exception, SystemExit) as error:
            problems.append(
                f"The adapter plugin '{name}' did not load ({error!r}). Mend or uninstall it."
            )
    return LoadedAdapters(by_name=adapters, problems=problems)


def adapter_for(path: Path, named: bool = True) -> str | None:
    """The name of the adapter with the longest ending that fits a file; None if none fits.

    `named` is False for a file that was only found in a folder.
    """
    file_name = path.name.lower()
    name_by_suffix = {}
    for name, adapter in load_adapters().by_name.items():
        suffixes = adapter.suffixes
        if named:
            suffixes = suffixes + adapter.suffixes_when_named
        for suffix in suffixes:
            if file_name.endswith(suffix):
                name_by_suffix[suffix] = name
    if not name_by_suffix:
        return None
    return name_by_suffix[max(name_by_suffix, key=len)]


def is_overlay(path: Path) -> bool:
    """Whether a file holds the results of an audit as a model, whatever its name."""
    adapters = load_adapters().by_name.values()
    # A pipe must not be opened, and `Path.is_file` raises where permission is lacking.
    return os.path.isfile(path) and any(
        adapter.overlay.recognises(path) for adapter in adapters if adapter.overlay
    )


def exceeded_limit(path: Path) -> int | None:
    """The size limit of a file's adapter, in bytes, if the file is over it."""
    adapter = load_adapters().by_name.get(adapter_for(path) or "")
    if adapter and adapter.max_bytes and path.is_file() and path.stat().st_size > adapter.max_bytes:
        return adapter.max_bytes
    return None


def require_adapter(path: Path) -> str:
    """The name of the adapter that reads a file. Raises InputError if none does."""
    adapters = load_adapters().by_name.values()
    known = ", ".join(suffix for adapter in adapters for suffix in adapter.suffixes)
    if path.is_dir():
        raise InputError(path, "the folder holds no model or drawing", f"bimcheck reads {known}.")
    if not path.exists():
        raise InputError(path, "no such file or folder", "Check the path.")
    if not (name := adapter_for(path)):
        raise InputError(
            path, "not a kind of file that bimcheck reads", f"Export it as one of {known}."
        )
    if limit := exceeded_limit(path):
        problem = f"the file is larger than {limit / 2**30:.3g} GB"
        raise InputError(path, problem, "Split it, by area, by discipline or by sheet.")
    return name
