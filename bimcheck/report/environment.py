"""The Jinja environment of the reports, with the filters that the templates use."""

import hashlib
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from bimcheck.results import summary
from bimcheck.support.wording import counted
from bimcheck.units import figure, ratio_text

TEMPLATE_PACKAGE = "bimcheck_templates"
# Status never shows by colour alone.
_STATUS_SIGNS = {"fail": "✕", "incomplete": "?", "non-ductile": "▲", "unloaded": "○", "pass": "✓"}
# A number no greater than this is left over from rounding, and is shown as 0.
_NEGLIGIBLE = 1e-9


def sheet_id(embedment_id: str) -> str:
    """The HTML id of an embedment's sheet, which is safe in a link whatever its mark holds."""
    return "e" + hashlib.sha256(embedment_id.encode()).hexdigest()[:12]


def value_text(value: object) -> str:
    """A number, flag or word as the reports print it; a dash for None."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return figure(value if abs(value) > _NEGLIGIBLE else 0.0)
    return str(value)


@cache
def environment() -> Environment:
    """The one environment of this process. It escapes all text, and refuses unknown names."""
    jinja = Environment(
        loader=PackageLoader(TEMPLATE_PACKAGE, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    jinja.filters.update(
        sheet_id=sheet_id,
        value_text=value_text,
        ratio_text=ratio_text,
        check_title=summary.check_title,
        reason=summary.reason,
        counted=counted,
    )
    jinja.globals.update(STATUS_SIGNS=_STATUS_SIGNS)
    return jinja


def call_macro(template: str, macro: str, *arguments: object) -> str:
    """The text that one macro of a template gives."""
    macros = environment().get_template(template).module
    return str(getattr(macros, macro)(*arguments))


def compile_templates() -> None:
    """Compiles every template now, for a process that has time to spare."""
    for name in environment().list_templates(extensions=["j2"]):
        environment().get_template(name)
