"""The moduli of elasticity by which loads are shared between anchors and concrete."""

import math

from bimcheck.codes.subject import Subject
from bimcheck.units import KSI, PSI

STEEL_MODULUS = 29_000 * KSI


def concrete_modulus(subject: Subject) -> float:
    """The stated E_c, or else that of Section 8.5.1 for normalweight concrete."""
    return subject.settings.ec or 57_000 * math.sqrt(subject.fc / PSI) * PSI
