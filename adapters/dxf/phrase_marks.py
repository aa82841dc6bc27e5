"""Recognises marks, such as EP-1."""

import re

from bimcheck.catalog import find_steel

# `EP-1`, `F12A`, `BP-A`
_MARK = re.compile(
    r"[A-Z]{1,4}[-_.]?\d{1,5}(?:[-.]\d{1,4})?[A-Z]{0,2}|(?:EP|BP|AB|AR|EMB?)-[A-Z]{1,2}"
)
# A thread or a plate's thickness, which looks like a mark: `M20`, `PL12`
_SIZE_LIKE_A_MARK = re.compile(r"M\d+|PL\d+")
# Captures the first word, after any that introduce a mark: `EMBED TYPE "EP-1"`
_FIRST_WORD = re.compile(r"(?:(?:EMBED|DETAIL|PLATE|TYPE|MARK|MK\.?|BASE) +)*\"?([\w.-]*\w)", re.I)


def is_mark(text: str) -> bool:
    """Whether the whole text is a mark, and not a size or a grade of steel."""
    upper = text.upper()
    if not _MARK.fullmatch(upper):
        return False
    return not (_SIZE_LIKE_A_MARK.fullmatch(upper) or find_steel(text))


def leading_mark(text: str) -> str | None:
    """The mark that a text starts with, or None."""
    match = _FIRST_WORD.match(text)
    if not match:
        return None
    word = match[1]
    for candidate in (word, word.split("_")[0]):
        if is_mark(candidate):
            return candidate
    return None
