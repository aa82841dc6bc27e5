"""What each published example concludes, in bimcheck's terms, and why bimcheck may differ."""

from collections.abc import Callable
from typing import NamedTuple

from tests.validation import published as p


class Conclusion(NamedTuple):
    """An example's printed verdict. None stands for what the print does not say."""

    example: str
    audit: Callable[[], dict]
    status: str | None
    tension: bool | None = None
    shear: bool | None = None
    # Needed wherever bimcheck's verdict is another.
    why: str = ""

    @property
    def agrees(self):
        """Whether bimcheck says all that the print says."""
        result = self.audit()
        found = (result["status"], result["ductile"]["tension"], result["ductile"]["shear"])
        printed = (self.status, self.tension, self.shear)
        return all(said in (None, ours) for said, ours in zip(printed, found, strict=True))


CONCLUSIONS = [
    Conclusion("A1", p.a1, "pass", tension=True),
    Conclusion("A2", p.a2, "pass", shear=True),
    Conclusion("A3", p.a3, "pass", tension=True, shear=True),
    Conclusion(
        "A4, as calculated, with no edge in tension", p.a4, "pass", tension=True, shear=True
    ),
    Conclusion(
        "A4, with both stated edges",
        p.a4_in_its_corner,
        "pass",
        tension=True,
        shear=True,
        why=(
            "The print states two edges at 24 in, but takes none in tension and one in shear. "
            "With both, the bolt is not ductile, and the 0.60 of D.3.6.3 applies."
        ),
    ),
    Conclusion("B1(a)", p.b1a, "pass", tension=True),
    Conclusion("B1(b), hef 9.06", p.b1b, "pass", tension=True),
    Conclusion("B1(b), trial at hef 8", p.b1b_shallow, None, tension=False),
    Conclusion("B1(c), hef 16", p.b1c, "pass", tension=True),
    Conclusion("B1(c), trial at hef 9", p.b1c_shallow, None, tension=False),
    Conclusion(
        "B2(a)",
        p.b2a,
        "pass",
        tension=True,
        shear=True,
        why=(
            "Ductility needs an Ncbg of 30.0. The print reaches 29.9 by rounding 1.272 to 1.3; "
            "unrounded it is 29.27, so the 0.60 of D.3.6.3 applies."
        ),
    ),
    Conclusion(
        "B2(b)",
        p.b2b,
        "pass",
        tension=True,
        shear=True,
        why=(
            "The print takes friction off the shear, for an interaction sum of 1.11. bimcheck "
            "adds it to the steel's strength (D.6.1.4) and keeps the whole shear, which takes the"
            " sum over 1.2."
        ),
    ),
    Conclusion(
        "B3",
        p.b3,
        "non-ductile",
        tension=True,
        shear=False,
        why=(
            "The print checks interaction on the steel alone and without the 0.60, for a sum of "
            "1.11. D.7 takes the least design strength in each direction, which in shear is the "
            "breakout with the 0.60."
        ),
    ),
    Conclusion(
        "B4(a)",
        p.b4a,
        "pass",
        why=(
            "The print checks only spacing, cover and thickness, and bimcheck finds those met. It"
            " also checks strength: with an hef of 5 in, these studs are not ductile, and the "
            "0.60 of D.3.6.3 applies."
        ),
    ),
    Conclusion(
        "B4(b)",
        p.b4b,
        "pass",
        tension=True,
        why=(
            "The print gives a cast-in stud in cracked concrete a psi_c,N of 1.4. Without it, "
            "Ncbg is just short of what ductility needs, and the 0.60 of D.3.6.3 applies."
        ),
    ),
    Conclusion(
        "PDH 1, lug",
        p.pdh1,
        "pass",
        why=(
            "The course checks the lug alone, by Design Guide 1. bimcheck checks the whole "
            "embedment by ACI 349-06, with anchors that the test supplies, so the verdicts are "
            "not of the same thing."
        ),
    ),
    Conclusion("PDH 2, stud", p.pdh2, "pass"),
    Conclusion("PDH 3, adhesive", p.pdh3, "pass"),
    Conclusion(
        "PDH 4, two bolts",
        p.pdh4,
        "pass",
        tension=True,
        why=(
            "The print uses the equation in hef^(5/3) at 26 in, beyond its limit of 25 in. "
            "Without it, the breakout is weaker than the steel."
        ),
    ),
]
