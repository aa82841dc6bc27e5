"""The pieces that callouts and notes are made of: lengths, sizes and the names of things.

The patterns are for text in upper case. Those that are plain strings are built into larger ones.
"""

import re

from bimcheck.units import INCH, NUMBER, parse_number, parse_quantity

# `"`, `MM`
_UNIT = r'(?:"|(?:MM|CM|M|IN|INCH|INCHES|FT)(?![A-WYZ])|\')'
# `1'-6"`, `3/4"`, `450 MM`, `450`
LENGTH = rf"(?<![\d./])(?:\d+ ?' ?-? ?{NUMBER} ?\"|\d+'-{NUMBER}|{NUMBER}(?: ?{_UNIT})?)(?![\d/])"
# Two or three lengths, each of them captured: `12 X 12 X 3/4"`, `1/2" THK X 10" SQ`
SIZES = rf"({LENGTH})(?: ?(?:THK\.?|SQ\.?))? ?[X*] ?({LENGTH})(?: ?[X*] ?({LENGTH}))?"
# What may stand between a name and its value: ` = `, `. (MIN.) SHALL BE `
EQUALS = r"\.? ?(?:\((?:MIN|TYP)\.?\) ?)?(?:=|:|IS|OF|SHALL BE|TO BE|ARE)? ?(?:MIN\.? )?"
# `STUDS`, `H.S.A.`, `NELSON`
STUD = r"(?<!THREADED )\bSTUDS?\b|\bH\.?[SC]\.?A\b|\bH\.?A\.?S\.|\bW\.?H\.?S\b|\bNELSON"
# `A.B.`, `BOLTS`, `RODS`
BOLT = r"\bA\.? ?[BR]\.(?!P)|\bAB'?S?\b(?![- ]?\d)|BOLTS?\b|\bRODS?\b|\bANCHORS?\b|\bANCH\b"
# `PL.`, `PLATE`
PLATE = r"\b(?:PL|PLT|PLATES?|BPL)(?![A-Z])\.?|⅊"
# `THK`, `DEEP`
THICK = r"(?:THICKNESS|THICK|THK|DEEP|DP|DEPTH)\b"

# `450`, `1 1/2`
BARE_NUMBER = re.compile(NUMBER)
# `12 X 12`
_SIZES = re.compile(SIZES)
# `"`, `MM`
_UNIT_OF_SIZES = re.compile(r'"|MM|IN')


def length(text: str, metric: bool) -> float | None:
    """A length in mm, or None if the text is not one.

    A bare number is in mm on a metric drawing and in inches otherwise. A fraction is in inches.
    """
    text = text.strip()
    try:
        if not BARE_NUMBER.fullmatch(text):
            return parse_quantity(text, "length")
        unit_mm = 1.0 if metric and "/" not in text else INCH
        return parse_number(text) * unit_mm
    except ValueError:
        return None


def sizes(text: str, metric: bool) -> tuple[float, ...]:
    """The lengths in the like of `12 x 12 x 3/4"`, in mm. The last unit serves those without."""
    match = _SIZES.search(text.upper())
    if not match:
        return ()
    parts = [part for part in match.groups() if part]
    written = " ".join(parts)
    if units := _UNIT_OF_SIZES.findall(written):
        metric = units[-1] == "MM"
    elif "/" in written:
        metric = False
    return tuple(size for part in parts if (size := length(part, metric)))


def without(match: re.Match[str]) -> str:
    """The searched text with the match cut out. A semicolon keeps its two sides apart."""
    return f"{match.string[: match.start()]} ; {match.string[match.end() :]}"


def take(text: str, *patterns: re.Pattern[str]) -> tuple[str, str]:
    """What the first pattern that matches captures, and the text without that match.

    If none matches, the capture is empty and the text is unchanged.
    """
    for pattern in patterns:
        if match := pattern.search(text):
            return match[1], without(match)
    return "", text
