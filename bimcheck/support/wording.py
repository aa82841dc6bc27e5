"""Phrases that messages share."""

import difflib
from collections.abc import Iterable


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them."""
    choices = sorted(known)
    close = difflib.get_close_matches(word.lower(), choices, n=1)
    if close:
        return f"Did you mean '{close[0]}'?"
    if len(choices) > 20:
        return "See docs/settings.md for the list."
    return f"Use one of: {', '.join(choices)}."


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
