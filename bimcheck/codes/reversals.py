"""Notes the rules by which the code itself scores a deeper anchor or a larger member lower.

Each is noted only where it sets the strength that governs in tension or in shear.
"""

from collections.abc import Iterator, Sequence

from bimcheck.codes.check import Check
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING

# D.5.2.2: at this many times the deep equation's greatest hef, the plain one has caught up with it.
_DEEP_EQUATION_REGAINED = 1.09
# The checks that are built on N_b.
_CONE_CHECKS = ("tension.breakout", "shear.pryout")
# By the key of the rule's clause: what the rule does, and what may then surprise.
_RULES = {
    "three_edges": (
        "With three or more edges within 1.5 hef, a reduced hef counts",
        "A deeper anchor or a larger member can then score lower",
    ),
    "narrow": (
        "In a narrow, thin member, a reduced edge distance counts",
        "A wider or thicker member, or a farther edge, can then score lower",
    ),
    "N_b": (
        "These anchors are just too deep for the equation with hef^(5/3)",
        "A slightly shallower anchor can then score higher",
    ),
    "psi_cm_N": (
        "The compression under the plate raises the breakout strength",
        "A smaller moment, or a deeper anchor whose cone meets an edge, can then score lower",
    ),
    "N_sb": (
        "Side-face blowout applies only where an edge is nearer than 0.4 hef",
        "A shallower anchor, to which it does not apply, can then score higher",
    ),
}


def note_reversals(subject: Subject, checks: Sequence[Check]) -> None:
    """Notes each such rule in the governing one of a direction's checks."""
    governing = _governing(checks)
    if governing is None:
        return
    for clause_key in _rules_in(subject, governing):
        rule, surprise = _RULES[clause_key]
        clause = subject.edition.clause(clause_key)
        subject.note("code-reversal", f"{rule} ({clause}). {surprise}, by the code's own rule.")


def _governing(checks: Sequence[Check]) -> Check | None:
    """The check with the greatest ratio; None if no load bears on any."""
    return max((check for check in checks if check.ratio), key=lambda c: c.ratio or 0, default=None)


def _rules_in(subject: Subject, check: Check) -> Iterator[str]:
    """The keys of those rules that went into a check."""
    applied = {step.clause for step in check.working.steps}
    if "three_edges" in applied:
        yield "three_edges"
    elif check.id in _CONE_CHECKS and "N_b" in applied and _is_just_too_deep(subject):
        yield "N_b"
    if "psi_cm_N" in applied and check.working.values["psi_cm_N"] > 1:
        yield "psi_cm_N"
    if "narrow" in applied:
        yield "narrow"
    if check.id == "tension.blowout":
        yield "N_sb"


def _is_just_too_deep(subject: Subject) -> bool:
    """Whether N_b is less than it would be at the end of the deep equation's range (D.5.2.2)."""
    most = subject.edition.deep_range.most
    return subject.settings.deep_equation and any(
        anchor.headed and most + ROUNDING < anchor.hef < _DEEP_EQUATION_REGAINED * most
        for anchor in subject.alike
    )
