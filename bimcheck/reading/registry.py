"""The installed adapters, and which of them reads a file."""

from functools import cache
from pathlib import Path

from bimcheck.errors import InputError
from bimcheck.reading.adapter import Adapter
from bimcheck.runtime.entry_points import ADAPTERS, installed


@cache
def load_adapters() -> tuple[dict[str, Adapter], list[str]]:
    """The adapters by name, and what went wrong with those that would not load."""
    adapters, problems = {}, []
    for name, point in installed(ADAPTERS).items():
        try:
            adapter = point.load()
            if not isinstance(adapter, Adapter):
                raise TypeError(f"{point.value} is not a bimcheck.plugins.Adapter")
            adapters[name] = adapter
        except (Exception, SystemExit) as error:
            problems.append(
                f"The adapter plugin '{name}' did not load ({error!r}). Mend or uninstall it."
            )
    return adapters, problems


def adapter_for(path: Path, named: bool = True) -> str | None:
    endings = {
        suffix: name
        for name, adapter in load_adapters()[0].items()
        for suffix in adapter.suffixes + (adapter.suffixes_when_named if named else ())
        if path.name.lower().endswith(suffix)
    }
    return endings[max(endings, key=len)] if endings else None


def require_adapter(path: Path) -> str:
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
