"""Takes bolt circles and angles out of a callout, so that neither passes for a size."""

import math
import re

from .phrase_parts import EQUALS, LENGTH, length, take
from .statements import StatedFacts

# In degrees: how far rounded angles may fall short of a full turn, or exceed it.
_TURN_TOLERANCE = 3

# `B.C.`, `BOLT CIRCLE`, `PCD`
_CIRCLE = r"(?:\bB\.? ?C\b(?:\.?D\b)?\.?|\b(?:BOLT|PITCH) CIRCLE|\bP\.?C\.?D\b\.?)"
# ` DIA.`, `Ø`, or nothing
_DIAMETER = r"(?: ?(?:Ø|DIA\w*\.?))?"
_CIRCLE_FORMS = (
    re.compile(rf"{_CIRCLE}{_DIAMETER} ?[=:] ?Ø?({LENGTH}){_DIAMETER}"),  # `B.C. = 14"`
    # `ON 14" DIA. B.C.`
    re.compile(rf"(?:@ ?)?(?:Ø ?|(?<![A-Z]))(?<!X )({LENGTH}){_DIAMETER} ?{_CIRCLE}{_DIAMETER}"),
    re.compile(rf"{_CIRCLE}{_DIAMETER}{EQUALS}({LENGTH}){_DIAMETER}"),  # `PCD 400`
)
# `@ 90°`, `AT 22.5 DEG.`, but not the angle of a hook
_ANGLE = re.compile(r"(?:@ ?|\bAT )?(\d+(?:\.\d+)?) ?(?:°|DEG(?:REES?)?\b\.?)(?: APART)?")
# ` HOOK`
_OF_A_HOOK = re.compile(r" ?(?:HOOK|BEND)")


def take_bolt_circle(text: str, metric: bool) -> tuple[StatedFacts, str]:
    """The diameter of the bolt circle, if one is stated, and the callout without it."""
    written, rest = take(text, *_CIRCLE_FORMS)
    if written and (diameter := length(written, metric)):
        return {"bolt_circle": diameter}, rest
    return {}, text


def take_angles(text: str) -> tuple[list[float], str]:
    """The angles in degrees, but for a hook's, and the callout without any."""
    angles = [
        float(match[1])
        for match in _ANGLE.finditer(text)
        if not _OF_A_HOOK.match(text, match.end())
    ]
    return angles, _ANGLE.sub(" ; ", text)


def unexplained_angles(angles: list[float], count: int) -> str:
    """As clauses, the angles that are not simply a full turn shared among the anchors."""
    return "".join(
        f" ; {angle:g}°"
        for angle in angles
        if not math.isclose(angle * count, 360, abs_tol=_TURN_TOLERANCE)
    )
