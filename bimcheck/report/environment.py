"""The Jinja environment of the reports."""

import hashlib
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from bimcheck.results import summary
from bimcheck.support.wording import counted
from bimcheck.units import figure

# Status never shows by colour alone.
SIGNS = {"fail": "✕", "incomplete": "?", "non-ductile": "▲", "unloaded": "○", "pass": "✓"}


def anchor(id_: str) -> str:
    """The name in the report of an embedment's sheet."""
    return "e" + hashlib.sha256(id_.encode()).hexdigest()[:12]


def shown(value: object) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return str(value).lower()
    return figure(value if abs(value) > 1e-9 else 0.0) if isinstance(value, float) else str(value)


@cache
def environment() -> Environment:
    env = Environment(
        loader=PackageLoader("bimcheck_templates", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    env.filters.update(
        anchor=anchor,
        shown=shown,
        ratio=summary.ratio_text,
        check_title=summary.title,
        reason=summary.reason,
        counted=counted,
    )
    env.globals.update(SIGNS=SIGNS)
    return env
