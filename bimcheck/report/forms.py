"""Forms: HTML that Jinja renders once, with slots for all that differs between sheets.

A `Part` is a form with what goes in its slots. `fill` puts the two together for a report whose
sheets are all open, and templates/sheets.js does so for a sheet that is opened in the browser.
"""

import re
from collections.abc import Sequence

from markupsafe import Markup, escape

from bimcheck.report.environment import environment
from bimcheck.report.packs import Pack, Part

# The place in a part of the value for its first slot.
_FIRST_VALUE = 2

# No user's text can look like a slot, as its "<" is escaped.
_SLOT = re.compile(r"<([?#+])(\d+)>")


def figure_slot(position: int) -> Markup:
    """The slot for one of a part's figures."""
    return Markup(f"<#{position}>")


def sequel_slot(position: int) -> Markup:
    """A slot for the same parts as another, each in the form that comes next after its own."""
    return Markup(f"<+{position}>")


def form(macro: str, slots: Sequence[str] = (), /, **fixed: object) -> str:
    """A macro of sheet.html.j2 as a form. `slots` names its arguments that a part gives."""
    blanks = {name: Markup(f"<?{position}>") for position, name in enumerate(slots)}
    macros = environment().get_template("sheet.html.j2").module
    return str(getattr(macros, macro)(**blanks, **fixed))


def fill(pack: Pack, position: int) -> str:
    """The HTML of one of a pack's sheets. Every text is escaped."""
    first_figure = pack.starts[position]

    def html(value: str | int | list[Part], step: int) -> str:
        if isinstance(value, int):
            value = pack.shared[value]
        if isinstance(value, str):
            return escape(value)
        return "".join([filled(part, pack.forms[part[0] + step]) for part in value])

    def filled(part: Part, text: str) -> str:
        def content(slot: re.Match[str]) -> str:
            if slot[1] == "#":
                return pack.figures.text(first_figure + part[1] + int(slot[2]))
            return html(part[_FIRST_VALUE + int(slot[2])], step=int(slot[1] == "+"))

        return _SLOT.sub(content, text)

    return html([pack.texts[position]], step=0)
