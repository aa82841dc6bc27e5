"""Which settings each edition uses, and a note for any that was given in vain."""

from collections.abc import Callable
from typing import NamedTuple

from bimcheck.codes import shear_friction
from bimcheck.codes.subject import Subject
from bimcheck.settings.vocabulary import Settings


class _Limited(NamedTuple):
    """Settings that not every edition uses."""

    keys: tuple[str, ...]
    is_used: Callable[[Subject], object]
    # Why they were not used. It follows the edition's title.
    reason: str


def _takes_seismic_option(subject: Subject) -> bool:
    """Whether the option counts (ACI 318 D.3.3). A yielding attachment always does (D.3.6.2)."""
    option = subject.settings.seismic_option
    if option == "yielding-attachment":
        return True
    return subject.earthquake and option in subject.edition.ductility.options


def _takes_seismic(subject: Subject) -> bool:
    """Whether there are rules for earthquakes, or anchors with figures for them (D.3.3)."""
    return subject.earthquake or not all(anchor.cast_in for anchor in subject.alike)


def _takes_exposure(subject: Subject) -> bool:
    """Whether the edition covers bond, or it is checked by ACI 318-11 D.5.5 all the same."""
    return "adhesive" in subject.edition.kinds | {anchor.kind for anchor in subject.alike}


LIMITED = (
    _Limited(
        keys=("friction",),
        # D.4.6.1: friction may not be counted together with a lug's bearing.
        is_used=lambda subject: subject.edition.friction and not subject.lugs,
        reason="does not allow it here",
    ),
    _Limited(
        keys=("shear_friction",),
        is_used=shear_friction.is_allowed,
        reason="does not allow it here",
    ),
    _Limited(
        keys=("reduced_diameter",),
        is_used=lambda subject: subject.edition.reduced_diameter,
        reason="does not let an anchor count as a thinner one",
    ),
    _Limited(
        keys=("seismic",),
        is_used=_takes_seismic,
        reason="has no separate rules for cast-in anchors in earthquakes",
    ),
    _Limited(
        keys=("seismic_option",),
        is_used=_takes_seismic_option,
        reason="does not have that option, or has it only with seismic = true",
    ),
    _Limited(
        keys=("cracked",),
        is_used=lambda subject: not subject.earthquake,
        reason="is applied with cracked concrete in an earthquake",
    ),
    _Limited(
        keys=("stud_wall",),
        is_used=lambda subject: subject.edition.ductility.stud_wall_penalty,
        reason="has no separate penalty for stud walls",
    ),
    _Limited(
        keys=("stretch_length", "full_thread"),
        is_used=lambda subject: subject.edition.ductility.stretch_length,
        reason="sets no conditions on the length that yields",
    ),
    _Limited(
        keys=("redundant",),
        is_used=lambda subject: subject.phi.redundant_tension,
        reason="has no higher phi for a redundant anchorage",
    ),
    _Limited(
        keys=("interaction",),
        is_used=lambda subject: not subject.edition.separate_interaction,
        reason="has one rule for the concrete and one for the steel, and no choice",
    ),
    _Limited(keys=("exposure",), is_used=_takes_exposure, reason="has no bond stresses"),
    _Limited(
        keys=(
            "tension_reinforcement",
            "shear_reinforcement",
            "reinforcement_fy",
            "reinforcement_bar",
            "reinforcement_distance",
            "reinforcement_length",
            "reinforcement_hooked",
            "reinforcement_runs_on",
            "development_length",
        ),
        is_used=lambda subject: subject.edition.anchor_reinforcement,
        reason="has no anchor reinforcement, so the concrete was checked instead",
    ),
    _Limited(
        keys=("lug", "lug_direction", "lug_weld", "weld_strength"),
        is_used=lambda subject: subject.edition.lugs,
        reason="has no rules for shear lugs",
    ),
    _Limited(
        keys=("lug_confinement",),
        is_used=lambda subject: subject.edition.lugs == "confined-bearing",
        reason="adds no confinement to a lug's bearing",
    ),
)

# Every other setting, so that a new one has to be placed in one list or the other. Where an
# edition lacks a value of `kind`, `lambda` or `load_factors`, `scope.py` makes it incomplete.
USED_BY_ALL = frozenset(
    """
    kind product diameter hef hook_length stress_area bearing_area head washer steel fya futa
    ductile_steel welded torqued fc lambda ec thickness cover joints neighbours small_opening
    far_edge supplementary_reinforcement splitting_reinforcement corner_reinforcement
    edge_reinforcement load_factors deep_equation washer_projection require_ductile
    attachment_yield distribution anchor_stiffness bed_modulus lever_arm confinement shear_row
    grout grout_fc stand_off
    plate_thickness plate_fy attachment reinforcement bar_clearance
    """.split()  # noqa: SIM905
)

_BUILT_IN = Settings()


def note_unused_settings(subject: Subject) -> None:
    """Notes the settings that differ from their built-in defaults, but count for nothing here."""
    settings = subject.settings
    for limited in LIMITED:
        given = [key for key in limited.keys if getattr(settings, key) != getattr(_BUILT_IN, key)]
        if not given or limited.is_used(subject):
            continue
        named = f"setting {given[0]} was"
        if len(given) > 1:
            named = f"settings {', '.join(given)} were"
        message = f"The {named} not used: {subject.edition.title} {limited.reason}."
        subject.note("not-in-edition", message)
