"""A product with two sizes, and a plate whose parts each have their own properties."""

FIGURES = {"category": 1, "nsa": "9 kip", "vsa": "5 kip", "np_cracked": "not-decisive"}
ROWS = [{"diameter": "1/2 in", "hef": f"{hef} in"} for hef in (4, 6)]
WEDGE = {"kind": "expansion-torque", **FIGURES, "rows": ROWS}


def plated(b, *rods, plate=None, name="Anchor bolt"):
    """A plate with a 12 mm bolt for each dict of property sets."""
    parts = [
        b.element("IfcPlate", "Plate", [b.box((-99, 99), (-50, 50), (0, 20))], None, "A36", plate)
    ]
    for x, sets in zip((-60, 60), rods, strict=False):
        rod = [b.cylinder(12, -200, 40, (x, 0)), b.cylinder(24, -210, -200, (x, 0))]
        parts.append(b.element("IfcMechanicalFastener", name, rod, None, "F1554 Gr 36", sets))
    b.gather(b.element("IfcElementAssembly", "Base", Tag="E"), parts)
    return b
