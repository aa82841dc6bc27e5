"""Writes IFC entities as STEP text, quickly enough for models with a million of them."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.guid


class Raw(str):
    """Text that goes into the file as it is: a reference, an enumeration or a typed value."""


def typed(kind: str, value: Any) -> Raw:
    """A value wrapped in its IFC type, such as IFCLABEL('x')."""
    return Raw(f"{kind.upper()}({encoded(value)})")


def encoded(value: Any) -> str:
    """A Python value as STEP text. None is an attribute left unset."""
    if isinstance(value, Raw):
        return value
    if value is None:
        return "$"
    if isinstance(value, bool):
        return ".T." if value else ".F."
    if isinstance(value, float):
        mantissa, _, exponent = f"{value + 0.0:.13G}".partition("E")
        return mantissa + "." * ("." not in mantissa) + f"E{exponent}" * bool(exponent)
    if isinstance(value, str):
        text = value.replace("\\", "\\\\").replace("'", "''")
        return (
            "'"
            + re.sub(
                r"[^ -~]+", lambda m: f"\\X2\\{m[0].encode('utf-16-be').hex().upper()}\\X0\\", text
            )
            + "'"
        )
    if isinstance(value, list | tuple):
        return f"({','.join(map(encoded, value))})"
    return str(value)


@cache
def _attributes(schema: str, kind: str) -> list[tuple[str, bool]]:
    declaration: Any = ifcopenshell.schema_by_name(schema).declaration_by_name(kind)
    return [
        (each.name(), derived)
        for each, derived in zip(declaration.all_attributes(), declaration.derived(), strict=True)
    ]


class StepFile:
    """An IFC file's entities. `seed` sets the GlobalIds, so the same calls write the same file."""

    def __init__(self, schema: str, seed: str) -> None:
        self.schema = schema
        self.seed = seed
        self.owner: Raw | None = None
        self._lines: list[str] = []
        self._shared: dict[str, Raw] = {}

    def _body(self, kind: str, values: tuple[Any, ...], named: dict[str, Any]) -> str:
        attributes = _attributes(self.schema, kind)
        rest = (
            Raw("*") if derived else named.get(name) for name, derived in attributes[len(values) :]
        )
        return f"{kind.upper()}({','.join(map(encoded, (*values, *rest)))})"

    def _append(self, body: str) -> Raw:
        reference = Raw(f"#{len(self._lines) + 1}")
        self._lines.append(f"{reference}={body};")
        return reference

    def add(self, kind: str, *values: Any, **named: Any) -> Raw:
        """Adds an entity and returns its reference. Attributes the schema lacks are left out."""
        return self._append(self._body(kind, values, named))

    def shared(self, kind: str, *values: Any, **named: Any) -> Raw:
        """Like `add`, but an identical entity that was shared before is used again."""
        body = self._body(kind, values, named)
        if body not in self._shared:
            self._shared[body] = self._append(body)
        return self._shared[body]

    def repeated(self, add_entities: Callable[[], Raw], count: int) -> list[Raw]:
        """What `count` calls of a function would add, by one call and copies of its text."""
        first = len(self._lines) + 1
        shared_before = len(self._shared)
        original = add_entities()
        shared = set(islice(reversed(self._shared.values()), len(self._shared) - shared_before))
        entries = (line.partition("=") for line in self._lines[first - 1 :])
        bodies = {reference: body for reference, _, body in entries if reference not in shared}
        slots = {reference: f"#{{{slot}}}" for slot, reference in enumerate(bodies)}
        text = "\n".join(f"{reference}={body}" for reference, body in bodies.items())
        template = re.sub(r"#\d+", lambda found: slots.get(found[0], found[0]), text)
        results = [original]
        for _ in range(count - 1):
            numbers = range(len(self._lines) + 1, len(self._lines) + 1 + len(slots))
            self._lines += template.format(*numbers).split("\n")
            results.append(Raw(slots[original].format(*numbers)))
        return results

    def rooted(self, kind: str, **named: Any) -> Raw:
        """Adds an entity that has a GlobalId and an owner."""
        digest = hashlib.md5(f"{self.seed} {len(self._lines)}".encode()).hexdigest()
        return self.add(kind, ifcopenshell.guid.compress(digest), self.owner, **named)

    def write(self, path: Path) -> Path:
        """Writes the file, making its folder if need be, and returns its path."""
        header = (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition "
            "[CoordinationView]'),'2;1');\n"
            f"FILE_NAME({encoded(path.name)},'2026-01-01T00:00:00',(''),(''),'bimcheck','bimcheck','');\n"
            f"FILE_SCHEMA(('{self.schema}'));\nENDSEC;\nDATA;\n"
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            (header + "\n".join(self._lines) + "\nENDSEC;\nEND-ISO-10303-21;\n").encode("ascii")
        )
        return path
