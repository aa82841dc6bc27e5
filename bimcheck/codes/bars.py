"""Whether stated bars may take the place of a breakout (RD.4.2.1; ACI 318-08 D.5.2.9, D.6.2.9).

They count only where they are developed and placed as the code asks, and only if they are stronger
than the concrete that they replace, or the anchors are too large for its method. Wherever they do
not count, a note says why. `reinforcement.py` works out what they must carry.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from bimcheck.codes.calculation import Formula
from bimcheck.codes.development import Lengths, development_lengths
from bimcheck.codes.edition import Direction
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.findings import Finding, OtherReading

BAR_STRENGTH: dict[Direction, Formula] = {
    "tension": Formula(
        "N_r", "r_bars * A_s * f_y", "reinforcement_tension", "anchor reinforcement"
    ),
    "shear": Formula("V_r", "r_bars * A_s * f_y", "reinforcement_shear", "anchor reinforcement"),
}

# ACI 318-08 RD.5.2.9 and RD.6.2.9: how far bars may lie from an anchor, in hef or c_a1 and in c_a2.
WITHIN_DEPTH = 0.5
WITHIN_C_A2 = 0.3

# The settings without which bars cannot be counted, besides their area.
_NEEDED_SETTINGS = ("reinforcement_bar", "reinforcement_distance", "reinforcement_length")
_WITHOUT_ROOM = OtherReading(
    "With the bars counted only where they fit", settings=(("reinforcement_runs_on", False),)
)
_ROOM_CURE = (
    'development_length = "...", if the bars need less, or reinforcement_runs_on = true, if they '
    "bend or run on into other concrete"
)


class Bars(NamedTuple):
    """The anchor reinforcement of one direction, as it is stated or counted."""

    direction: Direction
    # That of all the bars together, A_s.
    area: float
    lengths: Lengths
    # What the engineer should know if they are counted.
    findings: tuple[Finding, ...] = ()


class Placing(NamedTuple):
    """The breakout that some bars must cross."""

    # Words that follow "reinforcement" to say which, such as " at the edge 4 in away".
    where: str
    # From the free surface to the breakout's apex: hef, or c_a1.
    depth: float
    # How far from the anchors the bars may lie.
    max_distance: float
    # Measures the concrete beyond the apex, in the line of the bars.
    room: Callable[[], float]
    # How far the breakout surface spreads sideways for each unit that it rises.
    spread: float = 1.5


class Choice(NamedTuple):
    """The breakouts that one set of bars serves, with their greatest load ratio either way."""

    bars: Bars
    placing: Placing
    concrete_ratio: float
    bar_ratio: float


def stated_bars(subject: Subject, direction: Direction) -> Bars | None:
    """A direction's bars; None if there are none, or with a note if they cannot be counted."""
    settings = subject.settings
    edition = subject.edition
    area = getattr(settings, f"{direction}_reinforcement")
    # `unused_settings.py` notes bars that the edition has no rule for.
    if not (area and edition.anchor_reinforcement):
        return None
    missing = [key for key in _NEEDED_SETTINGS if getattr(settings, key) is None]
    if missing:
        clause = edition.clause(BAR_STRENGTH[direction].clause)
        message = (
            f"The anchor reinforcement was not counted: {clause} needs {' and '.join(missing)}."
        )
        subject.note("missing-value", message, "incomplete", f'{missing[0]} = "..."')
        return None
    return Bars(direction=direction, area=area, lengths=development_lengths(subject, direction))


def which_count(subject: Subject, choices: Sequence[Choice]) -> list[bool]:
    """Whether the bars count in each choice, with a doubt if some do that may have no room."""
    runs_on = subject.settings.reinforcement_runs_on
    counts = []
    shortfalls = []
    for choice in choices:
        bars = choice.bars
        placing = choice.placing
        objection = objection_to_strength(subject, choice)
        objection = objection or _objection_to_placing(subject, bars, placing)
        shortfall = "" if runs_on or objection else _lack_of_room(subject, bars, placing)
        if runs_on is False:
            objection = objection or shortfall
        counts.append(not objection)
        if objection:
            note_not_counted(subject, bars.direction, objection, placing.where)
            continue
        if shortfall:
            shortfalls.append(
                f"The {bars.direction} reinforcement{placing.where} may not fit: {shortfall}."
            )
    if shortfalls:
        message = " ".join(dict.fromkeys(shortfalls))
        subject.doubt("reinforcement-room", message, _ROOM_CURE, _WITHOUT_ROOM)
    return counts


def note_not_counted(subject: Subject, direction: Direction, why: str, where: str = "") -> None:
    """Notes why some bars were not used."""
    clause = subject.edition.clause(BAR_STRENGTH[direction].clause)
    subject.note(
        "reinforcement-not-counted",
        f"The {direction} reinforcement{where} was not counted: {why} ({clause}).",
    )


def objection_to_strength(subject: Subject, choice: Choice) -> str:
    """Why the bars are not worth counting; empty if their ratio is lower than the concrete's.

    Beyond the limits of D.4.2.2 the concrete's ratio means nothing, so there they need only hold.
    """
    if choice.bar_ratio < choice.concrete_ratio:
        return ""
    if subject.oversize and choice.bar_ratio <= 1:
        return ""
    return "the bars at the loaded anchors give no more than the concrete, and the two do not add"


def _objection_to_placing(subject: Subject, bars: Bars, placing: Placing) -> str:
    """Why the bars are too far off or too short to hold a breakout; empty if they hold it."""
    settings = subject.settings
    show = subject.units.show
    needed = bars.lengths
    distance = settings.reinforcement_distance or 0.0
    if distance > placing.max_distance + ROUNDING:
        return (
            f"the bars are {show(distance)} from the anchors, and may be "
            f"{show(placing.max_distance)} at most"
        )
    # The bars cross the breakout surface short of its apex, and they stop at their cover.
    inside = placing.depth - distance / placing.spread - settings.cover
    if inside < needed.inside - ROUNDING:
        return (
            f"the bars have {show(max(inside, 0))} inside the breakout, and need "
            f"{show(needed.inside)}"
        )
    beyond = settings.reinforcement_length or 0.0
    if beyond < needed.beyond - ROUNDING:
        return f"the bars have {show(beyond)} beyond the breakout, and need {show(needed.beyond)}"
    return ""


def _lack_of_room(subject: Subject, bars: Bars, placing: Placing) -> str:
    """How the concrete beyond a breakout is too short for straight bars; empty if they fit."""
    settings = subject.settings
    show = subject.units.show
    distance = settings.reinforcement_distance or 0.0
    room = placing.room() + distance / placing.spread - settings.cover
    if room >= bars.lengths.beyond - ROUNDING:
        return ""
    return (
        f"the bars need {show(bars.lengths.beyond)} beyond the breakout, and the concrete has "
        f"{show(max(room, 0))} there inside its cover"
    )
