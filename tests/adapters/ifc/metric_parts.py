"""Parts from which a test puts an IFC model together by hand. Sizes are in mm.

The slab is 400 thick with an edge at x = -300, and the anchors stand at x, y = ±100.
"""

from sample_models.builder import polygon
from tests.helpers import only

C30 = "Concrete C30/37"
POINTS = [(-100, -100), (100, -100), (100, 100), (-100, 100)]
OPTIONS = {"units": "si", "project": {"defaults": {"steel": "F1554 Gr 36"}}}


def body(b, x=(-300, 1500), z=(-400, 0)):
    """The slab's solid."""
    return b.box(x, (-1500, 1500), z)


def metric_slab(b, material=C30, name="Slab", properties=None, **bounds):
    """Adds the slab as an element."""
    return b.element("IfcSlab", name, [body(b, **bounds)], material=material, properties=properties)


def hole(b, x=160):
    """The solid of an opening through the slab, which begins at x."""
    return b.box((x, x + 400), (-300, 300), (-500, 100))


def plate(b, z=(-20, 0)):
    """The solid of a plate 300 square."""
    return b.box((-150, 150), (-150, 150), z)


def stud(b, at, top=-20, hef=160, diameter=19, head=32):
    """The solid of a headed stud."""
    profile = [(head, -hef - 10), (head, -hef), (diameter, -hef), (diameter, top)]
    return b.turned(profile, 16, at)


def nut(b, at, bottom, flats=30):
    """The solid of a hexagonal nut, 16 high."""
    return b.prism(polygon(flats / 3**0.5, 6, at), bottom, bottom + 16)


def steel(b, *items, name="Part", material="Steel"):
    """Adds a steel element for each solid."""
    return [b.element("IfcMember", name, [item], material=material) for item in items]


def studs(b, **sizes):
    """Adds a flush plate with four studs."""
    steel(b, plate(b), *(stud(b, at, **sizes) for at in POINTS))
    return b


def bolt_items(b, gap=0):
    """The solids of four M20 rods with hef 250, each with a nut at both ends."""
    return [
        item
        for at in POINTS
        for item in (b.cylinder(20, -275, gap + 70, at), nut(b, at, -266), nut(b, at, gap + 25))
    ]


def bolts(b, gap=0):
    """Adds a plate with four bolts, `gap` above the slab."""
    steel(b, plate(b, (gap, gap + 25)), *bolt_items(b, gap))
    return b


def checked(*builders, **defaults):
    """The result of the only embedment in these models, under ACI 318-14 and in SI units."""
    project = {"defaults": {**OPTIONS["project"]["defaults"], **defaults}}
    return only(*builders, code="aci318-14", units="si", project=project)


def depths(result):
    """The anchors' hef, sorted."""
    return sorted(round(anchor["hef"], 1) for anchor in result["anchors"])
