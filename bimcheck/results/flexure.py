"""A flexible plate's springs and forces: as a record, and as the sheet and `explain` word them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.codes.plate_flexure import PlateFlexure
from bimcheck.results.records import FlexureRecord
from bimcheck.units import UnitSystem, figure

# A force that is less than this share of the greatest is shown as 0, and gives no ratio.
_MIN_SHARE = 1e-4


class SpringWords(NamedTuple):
    """A kind of spring, how it was assumed (empty if stated), and the key that states it."""

    title: str
    value: str
    assumed: str
    key: str


def flexure_record(
    flexure: PlateFlexure, seated: Sequence[int], units: UnitSystem
) -> FlexureRecord:
    """The record of a plate whose anchors have these positions among those of its embedment."""
    sizes = units.sizes
    springs = flexure.springs
    rigid = (flexure.rigid_tension / sizes["force"] + 0.0).tolist()
    flexible = (flexure.flexible_tension / sizes["force"] + 0.0).tolist()
    return {
        "case": flexure.case,
        "checked": "flexible" if flexure.is_checked else "rigid",
        "anchors": [
            {
                "number": index + 1,
                "stiffness": springs.anchors[place] / sizes["stiffness"],
                "rigid": rigid[place],
                "flexible": flexible[place],
            }
            for place, index in enumerate(seated)
        ],
        "stiffness_unit": units.labels["stiffness"],
        "stiffness_assumed": springs.anchors_assumed or None,
        "bed_modulus": springs.bed / sizes["bed modulus"] or None,
        "bed_modulus_unit": units.labels["bed modulus"],
        "bed_modulus_assumed": springs.bed_assumed or None,
        "rigid_bearing": flexure.rigid_bearing / sizes["force"],
        "flexible_bearing": flexure.flexible_bearing / sizes["force"],
        "greatest_lift": max(float(np.nanmax(flexure.lift)), 0.0) / sizes["length"],
    }


def what_was_checked(record: FlexureRecord) -> str:
    """Which of the two sets of forces the checks took, in a sentence."""
    if record["checked"] == "flexible":
        return "The checks take the flexible forces; the rigid ones are for comparison."
    return "The checks take the rigid forces; the flexible ones are the other reading of a doubt."


def spring_words(record: FlexureRecord) -> list[SpringWords]:
    """The anchors' springs and, unless the plate stands off, the bed."""
    values = sorted(anchor["stiffness"] for anchor in record["anchors"])
    extremes = " to ".join(dict.fromkeys([figure(values[0]), figure(values[-1])]))
    value = f"{extremes} {record['stiffness_unit']}"
    assumed = record["stiffness_assumed"] or ""
    springs = [SpringWords("Each anchor", value, assumed, "anchor_stiffness")]
    if record["bed_modulus"] is not None:
        value = f"{figure(record['bed_modulus'])} {record['bed_modulus_unit']}"
        assumed = record["bed_modulus_assumed"] or ""
        springs.append(SpringWords("Concrete", value, assumed, "bed_modulus"))
    return springs


def force_rows(record: FlexureRecord) -> list[tuple[str, str, str, str]]:
    """For each anchor and then any bearing: a title, the two forces and their ratio."""
    forces = [
        (f"Anchor {anchor['number']}", anchor["rigid"], anchor["flexible"])
        for anchor in record["anchors"]
    ]
    least = _MIN_SHARE * max(max(abs(rigid), abs(flexible)) for _, rigid, flexible in forces)
    if record["bed_modulus"] is not None:
        forces.append(("Bearing", record["rigid_bearing"], record["flexible_bearing"]))

    def text(force: float) -> str:
        return figure(force) if abs(force) > least else "0"

    return [
        (
            title,
            text(rigid),
            text(flexible),
            f"{flexible / rigid:z.2f}" if abs(rigid) > least else "–",
        )
        for title, rigid, flexible in forces
    ]
