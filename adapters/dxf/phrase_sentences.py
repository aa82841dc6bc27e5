"""Splits a note into its sentences."""

import re

from .phrase_concrete import NOT_CONCRETE
from .phrase_parts import THICK

# A note of more lines is a list, and not one sentence that was wrapped.
_MAX_WRAPPED_LINES = 3
# A line that ends with one of these goes on in the next.
_OPEN_ENDINGS = (" BE", ",", "=")

# `U.N.O.`, `UNLESS NOTED`, `ALL SLABS`
APPLIES_TO_ALL = re.compile(r"\bU\.? ?(?:N\.? ?O|O\.? ?N|O\.? ?S|N\.? ?S)\b|\bUNLESS\b|\bALL\b")
# A whole line that only qualifies the one above: `(UNLESS NOTED OTHERWISE)`
_QUALIFYING_LINE = re.compile(rf"\(?(?:{APPLIES_TO_ALL.pattern})[^\d]*")
# `1. `, `(2) `
_ITEM_NUMBER = re.compile(r"^\(?\d{1,2}[.)] ")
# `NOTES:`
_NOTES_HEADING = re.compile(r"NOTES?:?$")
# `THK`
_THICKNESS_WORD = re.compile(THICK)
# What shows that a line says something of its own: `2"`, `JOINT`
_SIZE_OR_JOINT = re.compile(r"\d|JOINT|SAW")


def sentences(text: str) -> list[str]:
    """A note's sentences, in upper case. A short note wrapped over two or three lines is one."""
    lines = text.upper().replace("_", " ").split("\n")
    if _is_one_sentence(lines):
        return [_joined(lines)]
    sentences: list[str] = []
    for line in lines:
        if sentences and _continues(sentences[-1], line):
            sentences[-1] += f" {line}"
        else:
            sentences.append(_ITEM_NUMBER.sub("", line))
    return sentences


def _is_one_sentence(lines: list[str]) -> bool:
    if len(lines) > _MAX_WRAPPED_LINES:
        return False
    if any(_ITEM_NUMBER.match(line) or _NOTES_HEADING.match(line) for line in lines):
        return False
    thickness_lines = [line for line in lines if _THICKNESS_WORD.search(line)]
    return len(thickness_lines) < 2


def _joined(lines: list[str]) -> str:
    sentence = lines[0]
    for line in lines[1:]:
        # A line about something else starts a clause, so that it does not spoil those above.
        # A lone `GROUT` only finishes the line above it.
        if NOT_CONCRETE.search(line) and _SIZE_OR_JOINT.search(line):
            sentence += ";"
        sentence += f" {line}"
    return sentence


def _continues(sentence: str, line: str) -> bool:
    return sentence.endswith(_OPEN_ENDINGS) or bool(_QUALIFYING_LINE.fullmatch(line))
