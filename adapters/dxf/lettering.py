"""Text entities as plain words, with the room that they take up."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ezdxf.entities.mtext import MText
from ezdxf.entities.text import Text
from ezdxf.enums import TextHAlign
from ezdxf.lldxf import const
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Vec3
from ezdxf.tools.text import MTextParser, TokenType, caret_decode

from bimcheck.model import Point
from bimcheck.units import plain

# These are in text heights. Fonts are not at hand, so every letter is taken to be as wide.
LETTER_WIDTH = 0.8
# AutoCAD's default spacing of lines.
_LINE_PITCH = 5 / 3
# Words are not broken, so a narrower column makes no more lines.
_MIN_WRAP_WIDTH = 4

# `%%c`, `%%176`
_CONTROL_CODE = re.compile(r"%%([cdpuok%]|\d{3})", re.I)
_CONTROL_CHARACTERS = {"c": "Ø", "d": "°", "p": "±", "%": "%", "u": "", "o": "", "k": ""}
# A character of an Asian code page, by the page's number and two bytes: `\M+5A6B5`
_MULTIBYTE_ESCAPE = re.compile(r"\\M\+([1-5])([0-9A-F]{4})", re.I)
_MULTIBYTE_PAGES = {"1": "cp932", "2": "cp950", "3": "cp949", "4": "johab", "5": "gbk"}
# What drafters type for a diameter sign: `ø`, `⌀`
_DIAMETER_SIGN = re.compile("[øΦφϕ∅⌀Ф]")

# Where a TEXT's alignment point lies in its box, as a share of the width and of the height.
_SHARE_OF_WIDTH = {TextHAlign.CENTER: 0.5, TextHAlign.RIGHT: 1.0, TextHAlign.MIDDLE: 0.5}
_SHARE_OF_HEIGHT = {const.MIDDLE: 0.5, const.TOP: 1.0}
_BOX_CORNERS = ((0, 0), (1, 0), (1, 1), (0, 1))


class Lettering(NamedTuple):
    """A text in the coordinates of its own block."""

    text: str
    # A point within the text near its insertion point, then its corners from the lower left.
    points: tuple[Point, ...]
    line_count: int
    # Where its leaders point.
    tips: tuple[Point, ...] = ()
    # The tag, if it is an attribute.
    tag: str = ""


def _multibyte_character(match: re.Match[str]) -> str:
    return bytes.fromhex(match[2]).decode(_MULTIBYTE_PAGES[match[1]], errors="replace")


def _unescaped(raw: str) -> str:
    return decode_dxf_unicode(_MULTIBYTE_ESCAPE.sub(_multibyte_character, raw))


def _control_character(match: re.Match[str]) -> str:
    code = match[1]
    if code.isdigit():
        return chr(int(code))
    return _CONTROL_CHARACTERS[code.lower()]


@lru_cache(maxsize=4096)
def text_words(raw: str) -> str:
    """A TEXT's content or a name, with its control codes decoded and blank lines dropped."""
    text = _CONTROL_CODE.sub(_control_character, _unescaped(raw))
    text = _DIAMETER_SIGN.sub("Ø", text)
    text = text.encode("utf-8", "replace").decode()
    return "\n".join(filter(None, map(plain, text.splitlines())))


@lru_cache(maxsize=4096)
def mtext_words(raw: str) -> str:
    """An MTEXT's content without its formatting, and with stacked fractions written out."""
    parts = []
    for token in MTextParser(_unescaped(raw)):
        if token.type == TokenType.WORD:
            parts.append(token.data)
        elif token.type == TokenType.STACK:
            parts.append(_unstacked(*token.data[:2]))
        elif token.type in (TokenType.NEW_PARAGRAPH, TokenType.NEW_COLUMN):
            parts.append("\n")
        else:
            parts.append(" ")
    return text_words("".join(parts))


def _unstacked(above: str, below: str) -> str:
    if above and below:
        # The space keeps 3½ from being read as 31/2.
        return f" {above.strip()}/{below.strip()}"
    return above + below


def box_height(line_count: int) -> float:
    """The height of some lines of text, in heights of one letter."""
    return 1 + _LINE_PITCH * (line_count - 1)


def lay_out(
    text: str,
    *,
    at: Vec3,
    along: Vec3,
    up: Vec3,
    height: float,
    alignment: Point,
    wrap_width: float = 0.0,
) -> Lettering:
    """Estimates the box that a text takes up.

    `alignment` says where `at` lies in the box, from (0, 0) at the lower left to (1, 1).
    A `wrap_width` of 0 leaves the lines as they are.
    """
    height = height or 1.0
    line_widths = [max(len(line), 1) * LETTER_WIDTH * height for line in text.split("\n")]
    line_count = 0
    for line_width in line_widths:
        column_width = max(wrap_width or line_width, _MIN_WRAP_WIDTH * height)
        line_count += math.ceil(line_width / column_width)
    full_width = min(max(line_widths), wrap_width or math.inf)
    full_height = height * box_height(line_count)

    align_x, align_y = alignment
    inner_point = (0.6 * height * (0.5 - align_x), height * (0.5 - align_y))
    corners = [((x - align_x) * full_width, (y - align_y) * full_height) for x, y in _BOX_CORNERS]
    points = [at + along * x + up * y for x, y in (inner_point, *corners)]
    return Lettering(
        text=text, points=tuple((point.x, point.y) for point in points), line_count=line_count
    )


def of_text(entity: Text) -> Lettering:
    """The lettering of a TEXT, ATTRIB or ATTDEF entity."""
    dxf = entity.dxf
    ocs = entity.ocs()
    at = dxf.insert
    is_aligned = dxf.halign in _SHARE_OF_WIDTH or (dxf.halign == TextHAlign.LEFT and dxf.valign)
    if is_aligned and dxf.hasattr("align_point"):
        at = dxf.align_point
    align_x = _SHARE_OF_WIDTH.get(dxf.halign, 0.0)
    align_y = _SHARE_OF_HEIGHT.get(dxf.valign, 0.0)
    if dxf.halign == TextHAlign.MIDDLE:
        align_y = 0.5
    along, up = (ocs.to_wcs(Vec3.from_deg_angle(dxf.rotation + turn)) for turn in (0, 90))
    words = text_words(caret_decode(dxf.text))
    if getattr(entity, "has_embedded_mtext_entity", False):
        words = mtext_words(entity.virtual_mtext_entity().text)  # type: ignore[attr-defined]
    return lay_out(
        words,
        at=ocs.to_wcs(at),
        along=along,
        up=up,
        height=dxf.height,
        alignment=(align_x, align_y),
    )


def of_mtext(entity: MText) -> Lettering:
    """The lettering of an MTEXT entity."""
    dxf = entity.dxf
    along = entity.get_text_direction().normalize()
    # The attachment points are numbered 1 to 9, in rows from the upper left.
    row, column = divmod(dxf.attachment_point - 1, 3)
    raw = entity.all_columns_raw_content() if entity.has_columns else entity.text
    return lay_out(
        mtext_words(raw),
        at=dxf.insert,
        along=along,
        up=Vec3(dxf.extrusion).cross(along).normalize(),
        height=dxf.char_height,
        alignment=(column / 2, 1 - row / 2),
        wrap_width=dxf.get("width", 0.0),
    )
