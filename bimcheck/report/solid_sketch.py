"""What the 3D view needs beyond the plan and the section. templates/bodies.js builds it."""

from typing import Any

from bimcheck.assessment.assessment import Assessment
from bimcheck.codes.subject import Check
from bimcheck.detect.axes import Frame
from bimcheck.measure.edges import ShearBreakoutSurface
from bimcheck.model import Vector

# Directions are rounded to this many decimals, which is well within a pixel.
_DIRECTION_DECIMALS = 4


class Orientations:
    """The ways in which the sites of one job stand in the model. Most share a few."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[Vector, Vector], int] = {}

    def number_of(self, frame: Frame) -> int:
        """The place of a frame's directions in `listed`."""
        return self._numbers.setdefault((frame.x_axis, frame.normal), len(self._numbers))

    def listed(self) -> list[list[list[float]]]:
        """The x axis and the normal of each, in the model's coordinates."""
        return [
            [[round(float(value), _DIRECTION_DECIMALS) for value in axis] for axis in axes]
            for axes in self._numbers
        ]


def add_cone_anchors(layout: dict[str, Any], assessment: Assessment, check: Check) -> None:
    """Flags the anchors that pull in the tension breakout's case, if another case governs."""
    forces = assessment.verdict.forces
    case = check.case_position
    if forces and case is not None and case != assessment.verdict.governing_case:
        layout["conePulled"] = [int(tension > 0) for tension in forces.tension[case].tolist()]


def shear_depth(surface: ShearBreakoutSurface) -> int:
    """How deep a shear breakout is on its edge's face, in whole mm."""
    return round(max([bottom for _, _, _, bottom in surface.face.patches], default=0.0))
