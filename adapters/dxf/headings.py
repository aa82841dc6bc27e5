"""Works out what a schedule's column heading or an attribute's tag stands for."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from bimcheck.settings.fields import key_of
from bimcheck.settings.vocabulary import KEYS

from .layout import Rows
from .options import as_words

# A text of this many letters or more is not the heading over a schedule's marks.
_MAX_MARK_HEADING_LENGTH = 30

# Any number of words that name the anchors: `ANCHOR BOLT `
_ANCHOR = r"(?:(?:HEADED|ANCHOR|STUD|BOLT|ROD|A B|AB)S? )*"
# The headings that are not keys of the settings. They are matched whole, in upper case and with
# spaces for punctuation. The first that matches counts.
_HEADINGS = {
    # `EMBED MARK`, `PLATE NO`
    "mark": r"(\w+ ){0,2}(MARK|MK|TAG)( NO)?|PIECEMARK|ID|(EMBED|PLATE|SLAB|FOOTING) (NO|ID|TYPE)",
    "plate_thickness": r"(\w+ )?(PL|PLATE) (SIZE )?(T|TP|THK|THICKNESS)|TP",  # `BASE PL THK`
    "plate_fy": r"(\w+ )?(PL|PLATE) (STEEL|GRADE|MATERIAL)",  # `PLATE GRADE`
    "plate": r"(\w+ )?(PL|PLATE)( SIZE.*| DIM\w*)?",  # `PLATE SIZE`
    "diameter": rf"{_ANCHOR}(SIZE )?(DIA|DIAM|DIAMETER|Ø|DA)",  # `STUD DIA`
    "hef": rf"{_ANCHOR}(.* )?(H ?EF|EFF\w* EMBED\w*( DEPTH)?)",  # `EFFECTIVE EMBEDMENT`
    "embedment": rf"{_ANCHOR}(MIN )?(EMBED|EMBEDMENT|EMB)( DEPTH| LENGTH)?",  # `MIN EMBED`
    "length": rf"{_ANCHOR}(LENGTH|LEN|LG)|(ANCHOR|STUD|BOLT|ROD)S? L",  # `STUD LENGTH`
    "hook_length": rf"{_ANCHOR}(HOOK|HK)( LENGTH| LEN)?",  # `HOOK`
    "projection": rf"{_ANCHOR}PROJ\w*",  # `BOLT PROJECTION`
    # `STUD QTY`, `NO OF BOLTS`
    "count": (
        r"(ANCHOR|STUD|BOLT|ROD)S? (QTY|NO|COUNT|NUMBER|QUANTITY)|"
        r"(NO|NUMBER|QTY) (OF )?(ANCHOR|STUD|BOLT|ROD)S"
    ),
    "quantity": r"QTY|NO|N|COUNT|NUMBER|QUANTITY",  # `QTY`
    "spacing": rf"{_ANCHOR}(SPACING|SPA|GAGE|GAUGE)",  # `BOLT GAGE`
    "steel": rf"{_ANCHOR}(STEEL|GRADE|MATERIAL|STEEL GRADE|SPEC)",  # `ROD GRADE`
    "kind": rf"{_ANCHOR}(TYPE|KIND)",  # `ANCHOR TYPE`
    "thickness": r"((SLAB|WALL|CONC\w*|FOOTING) )?(THK|THICK|THICKNESS|DEPTH)|T|D",  # `SLAB THK`
    "height": r"H|HT|HEIGHT",  # `HT`
    "fc": r"F ?C|CONC\w*( STRENGTH| GRADE)?|STRENGTH",  # `CONCRETE GRADE`
    "face": r"FACE|SIDE",  # `FACE`
    # A column that is read as a callout: `ANCHOR BOLTS`, `REMARKS`
    "free_text": (
        rf"{_ANCHOR}(ANCHORS?|STUDS?|BOLTS?|RODS?|SIZE)|HEADED STUDS?|DESC\w*|REMARKS?|NOTES?|"
        r"CALLOUT"
    ),
}
# `(mm)`, `, in.`
UNIT_IN_HEADING = re.compile(
    r"[(\[,] *(mm|cm|m|in|inch|inches|ft|psi|ksi|mpa)\.? *[)\]]?\s*$", re.I
)


class Heading(NamedTuple):
    """The meaning of a column heading or an attribute's tag."""

    # The fact that it gives, or None if it is not understood.
    key: str | None
    # The unit that it names for its values, if any.
    unit: str


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    """What a column heading or an attribute's tag stands for."""
    unit = ""
    if match := UNIT_IN_HEADING.search(text):
        unit = match[1]
        text = text[: match.start()]
    spaced = as_words(text.replace("'", "").replace("#", " NO "))
    if key_of(spaced) in KEYS:
        return Heading(key=key_of(spaced), unit=unit)
    for key, pattern in _HEADINGS.items():
        if re.fullmatch(pattern, spaced):
            return Heading(key=key, unit=unit)
    return Heading(key=None, unit=unit)


@lru_cache(maxsize=4096)
def tags_describe_anchor(tags: tuple[str, ...]) -> bool:
    """Whether a block with attributes of these tags stands for anchors."""
    keys = {read_heading(tag).key for tag in tags}
    return bool(keys & {"hef", "embedment", "product"}) or {"diameter", "kind"} <= keys


def may_head_marks(text: str) -> bool:
    """Whether a text may be the heading over a schedule's marks."""
    if len(text) >= _MAX_MARK_HEADING_LENGTH:
        return False
    return read_heading(text).key == "mark" or text.upper() in ("TYPE", "EMBED")


def mark_column(headings: Sequence[str]) -> int | None:
    """The index of the column that holds the marks, or None if there is none."""
    for column, heading in enumerate(headings):
        if read_heading(heading).key == "mark":
            return column
    if headings and may_head_marks(headings[0]):
        return 0
    return None


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row holds a schedule's headings: one for the marks, and at least one more."""
    return mark_column(cells) is not None and sum(map(bool, cells)) > 1


def with_subheadings(rows: Rows) -> Rows:
    """Joins the second row to the headings if it has no mark. A heading may span columns."""
    if len(rows) < 2 or rows[1][mark_column(rows[0]) or 0]:
        return rows
    joined = []
    spanning = ""
    for heading, subheading in zip(rows[0], rows[1], strict=False):
        spanning = heading or spanning
        joined.append(f"{spanning} {subheading}".strip())
    return [joined, *rows[2:]]
