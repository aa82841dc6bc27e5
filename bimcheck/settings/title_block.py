"""The [report] table, which fills the report's title block."""

import datetime
from typing import Annotated, Any

from pydantic import BeforeValidator

from bimcheck.settings.fields import SettingsSection


def _as_text(value: Any) -> str:
    """A text, or a number or date that was written without quotes, as text."""
    if isinstance(value, bool) or not isinstance(
        value, str | int | float | datetime.date | datetime.time
    ):
        raise ValueError("this must be one text, number or date. Put it in straight quotes")
    return str(value).strip()


_Entry = Annotated[str, BeforeValidator(_as_text)]


class TitleBlock(SettingsSection):
    """Whose calculation the report is. No check depends on it."""

    project: _Entry = ""
    number: _Entry = ""
    revision: _Entry = ""
    prepared_by: _Entry = ""
    checked_by: _Entry = ""
