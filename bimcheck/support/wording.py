"""Phrases that messages share."""

import difflib
from collections.abc import Iterable, Sequence

# A longer list would bury the message.
_MAX_LISTED_CHOICES = 20


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them."""
    choices = sorted(known)
    close = difflib.get_close_matches(word.lower(), choices, n=1)
    if close:
        return f"Did you mean '{close[0]}'?"
    if len(choices) > _MAX_LISTED_CHOICES:
        return "See `bimcheck help settings` for the list."
    return f"Use one of: {', '.join(choices)}."


def counted(number: int, noun: str) -> str:
    """A number with its noun, such as "1 file" or "1,200 files"."""
    if number == 1:
        return f"{number:,} {noun}"
    return f"{number:,} {noun}s"


def listed(names: Sequence[str], most: int = 12) -> str:
    """Names with commas between them. Beyond the `most` that are shown, the rest are counted."""
    shown = ", ".join(names[:most])
    if len(names) > most:
        return f"{shown} and {len(names) - most:,} more"
    return shown
