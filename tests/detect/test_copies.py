"""A copy of a repeated embedment is what detection would find in its place."""

import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from bimcheck.detect import assemble
from bimcheck.detect.copies import Copies
from bimcheck.detect.federate import federate
from bimcheck.geometry.transform import transformed
from bimcheck.model import Collar, Element, Model, Plate, Rod
from bimcheck.model.shapes import prism, rectangle

THICKNESS = 12.0
HEAD = (Collar(142.0, 150.0, 32.0, 800.0),)


def plate_at(x, back, size=300.0, thickness=THICKNESS):
    return Plate(
        element=Element(f"plate {x} {back}", "m.ifc", name="Plate", material="A36"),
        origin=(x, 0.0, back),
        x_axis=(1.0, 0.0, 0.0),
        y_axis=(0.0, 1.0, 0.0),
        normal=(0.0, 0.0, 1.0),
        rings=(rectangle(size, size),),
        thickness=thickness,
        width=size,
        area=size**2,
    )


def stud(x, y, top, length=150.0, collars=HEAD, lean=0.0):
    element = Element(f"stud {x} {y} {top}", "m.ifc", name="Stud")
    return Rod(element, (x, y, top), (x + lean, y, top - length), 16.0, collars)


def block(x0, x1, bottom=-500.0, top=0.0, holes=()):
    outline = shapely.Polygon(shapely.box(x0, -1000, x1, 1000).exterior, holes)
    return prism(Element(f"block {x0} {top}", "m.ifc"), outline, bottom, top)


def four_plates(back=-THICKNESS):
    """Plates with two studs each, a metre apart. The variations below concern that at x = 0."""
    places = (0.0, 1000.0, 2000.0, 3000.0)
    return Model(
        file="m.ifc",
        concrete=(block(-1000, 4000),),
        rods=tuple(stud(x, y, back) for x in places for y in (-100.0, 100.0)),
        plates=tuple(plate_at(x, back) for x in places),
    )


def with_rods(model, *rods):
    return replace(model, rods=(*model.rods, *rods))


def with_first_rod(model, rod):
    return replace(model, rods=(rod, *model.rods[1:]))


def with_concrete(model, *solids):
    return replace(model, concrete=solids)


def turned(model):
    matrix = np.eye(4)
    matrix[:3, :3] = np.linalg.qr([[1, 2, 3], [-2, 1, 0.5], [0.3, -1, 2]])[0]
    matrix[:3, 3] = (5e4, -7e4, 9e3)
    return transformed(model, matrix)


def end_for_end(model):
    head = (Collar(0.0, 8.0, 32.0, 800.0),)
    rods = tuple(replace(rod, start=rod.end, end=rod.start, collars=head) for rod in model.rods)
    return replace(model, rods=rods)


FLUSH = four_plates()
LYING = four_plates(back=0.0)
SLAB = FLUSH.concrete[0]
POCKETED = block(-1000, 400, 0.0, 10.0, holes=[rectangle(320, 320)])
HOLED = block(-1000, 4000, holes=[rectangle(20, 20, (0.0, -100.0))])
# Each model, and how many of its embedments are copies.
MODELS = {
    "flush": (FLUSH, 4),
    "lying on the face": (LYING, 4),
    "standing off": (four_plates(back=30.0), 4),
    "turned": (turned(LYING), 4),
    "read from the head": (turned(end_for_end(FLUSH)), 4),
    "in two pieces": (with_concrete(FLUSH, block(-1000, 1500), block(1500, 4000)), 4),
    "laid out otherwise": (with_first_rod(FLUSH, stud(70.0, -90.0, -THICKNESS)), 4),
    "in a pocket": (with_concrete(LYING, SLAB, POCKETED), 3),
    "thinner": (with_concrete(FLUSH, block(-1000, 500, bottom=-200.0), block(500, 4000)), 3),
    "over other concrete": (with_concrete(FLUSH, SLAB, block(-1000, 500, -700.0, -500.0)), 4),
    "in two layers": (with_concrete(FLUSH, SLAB, block(-1000, 500, 0.0, 50.0)), 3),
    "in a hole": (with_concrete(FLUSH, HOLED), 3),
    "longer": (with_first_rod(FLUSH, stud(0.0, -100.0, -THICKNESS, length=150.001)), 3),
    "leaning": (with_first_rod(FLUSH, stud(0.0, -100.0, -THICKNESS, lean=0.001)), 3),
    "headless": (with_first_rod(FLUSH, stud(0.0, -100.0, -THICKNESS, collars=())), 3),
    "with a rod twice": (with_rods(FLUSH, stud(0.0, 100.0, -THICKNESS)), 3),
    "with a third stud short of it": (with_rods(FLUSH, stud(0.0, 0.0, -THICKNESS - 6)), 3),
    "with a third stud out of reach": (with_rods(FLUSH, stud(0.0, 0.0, -THICKNESS - 20)), 4),
    "with an end plate": (replace(FLUSH, plates=(*FLUSH.plates, plate_at(0.0, -140.0))), 3),
}


def described(model):
    found = assemble.assemble(federate([model]), lambda *_: "edge")
    text = repr([found.modelled_embedments, found.skipped, found.steelwork])
    return re.sub(r"-?\d+\.\d+(e-\d+)?", lambda number: str(round(float(number[0]), 5) + 0.0), text)


@pytest.mark.parametrize(("model", "count"), MODELS.values(), ids=MODELS)
def test_copies_are_what_each_set_of_rods_gives_on_its_own(model, count, monkeypatch):
    copies, _ = assemble._recognise_with_copies(model, assemble.Concrete(model.concrete))
    assert len(copies.placed) == count

    with_copies = described(model)
    monkeypatch.setattr(assemble, "place_copies", lambda *_: Copies(placed=[]))
    assert described(model) == with_copies


@pytest.mark.parametrize(("shift", "count"), [(0.5, 4), (0.51, 5)])
def test_a_plate_is_a_duplicate_within_half_a_millimetre_on_every_axis(shift, count):
    again = replace(FLUSH.plates[0], origin=(shift, shift, shift - THICKNESS))
    assert len(federate([replace(FLUSH, plates=(*FLUSH.plates, again))]).plates) == count
