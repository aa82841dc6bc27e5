"""Text entities as plain words, with the room that they take up."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ezdxf.entities.mtext import MText
from ezdxf.entities.text import Text
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Vec3
from ezdxf.tools.text import MTextParser, TokenType, caret_decode

from bimcheck.model import Point
from bimcheck.units import plain

# Fonts are not at hand, so a letter is taken to be this wide for its height.
_LETTER_WIDTH = 0.8
LINE_PITCH = 5 / 3
_CODES = {"c": "Ø", "d": "°", "p": "±", "%": "%", "u": "", "o": "", "k": ""}


class Lettering(NamedTuple):
    text: str
    # A point within the text near its insertion point, then its corners from the lower left.
    points: tuple[Point, ...]
    lines: int
    tips: tuple[Point, ...] = ()
    tag: str = ""


def _special(match: re.Match[str]) -> str:
    return chr(int(match[1])) if match[1].isdigit() else _CODES[match[1].lower()]


@lru_cache(maxsize=4096)
def text_words(raw: str) -> str:
    text = re.sub(r"%%([cdpuok%]|\d{3})", _special, decode_dxf_unicode(raw), flags=re.I)
    text = re.sub("[øΦφϕ∅⌀Ф]", "Ø", text).encode("utf-8", "replace").decode()
    return "\n".join(filter(None, map(plain, text.splitlines())))


@lru_cache(maxsize=4096)
def mtext_words(raw: str) -> str:
    parts = []
    for token in MTextParser(decode_dxf_unicode(raw)):
        if token.type == TokenType.WORD:
            parts.append(token.data)
        elif token.type == TokenType.STACK:
            above, below = token.data[:2]
            # The space keeps 3½ from being read as 31/2.
            parts.append(f" {above.strip()}/{below.strip()}" if above and below else above + below)
        else:
            parts.append(
                "\n" if token.type in (TokenType.NEW_PARAGRAPH, TokenType.NEW_COLUMN) else " "
            )
    return text_words("".join(parts))


def lettering(
    text: str, at: Vec3, along: Vec3, up: Vec3, height: float, anchor: Point, wrap: float = 0.0
) -> Lettering:
    """`anchor` says where `at` lies in the text's box, from (0, 0) at the lower left to (1, 1)."""
    height = height or 1.0
    widths = [max(len(line), 1) * _LETTER_WIDTH * height for line in text.split("\n")]
    lines = sum(math.ceil(width / max(wrap or width, 4 * height)) for width in widths)
    width, tall = min(max(widths), wrap or math.inf), height * (1 + LINE_PITCH * (lines - 1))
    offsets = [(0.6 * height * (0.5 - anchor[0]), height * (0.5 - anchor[1]))]
    offsets += [
        ((i - anchor[0]) * width, (j - anchor[1]) * tall)
        for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))
    ]
    points = (at + along * x + up * y for x, y in offsets)
    return Lettering(text, tuple((point.x, point.y) for point in points), lines)


def of_text(entity: Text) -> Lettering:
    dxf, ocs = entity.dxf, entity.ocs()
    centred = dxf.halign in (1, 2, 4) or (dxf.halign == 0 and dxf.valign)
    at = dxf.align_point if centred and dxf.hasattr("align_point") else dxf.insert
    along, up = (ocs.to_wcs(Vec3.from_deg_angle(dxf.rotation + turn)) for turn in (0, 90))
    across = {1: 0.5, 2: 1.0, 4: 0.5}.get(dxf.halign, 0.0)
    down = 0.5 if dxf.halign == 4 else {2: 0.5, 3: 1.0}.get(dxf.valign, 0.0)
    words = text_words(caret_decode(dxf.text))
    if getattr(entity, "has_embedded_mtext_entity", False):
        words = mtext_words(entity.virtual_mtext_entity().text)  # type: ignore[attr-defined]
    return lettering(words, ocs.to_wcs(at), along, up, dxf.height, (across, down))


def of_mtext(entity: MText) -> Lettering:
    dxf, along = entity.dxf, entity.get_text_direction().normalize()
    row, column = divmod(dxf.attachment_point - 1, 3)
    return lettering(
        mtext_words(entity.all_columns_raw_content() if entity.has_columns else entity.text),
        dxf.insert,
        along,
        Vec3(dxf.extrusion).cross(along).normalize(),
        dxf.char_height,
        (column / 2, 1 - row / 2),
        dxf.get("width", 0.0),
    )
