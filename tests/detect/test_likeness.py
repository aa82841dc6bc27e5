"""What is worked out once for like rods and embedments is what each would get on its own."""

import itertools
import random
import re
from dataclasses import replace

import numpy as np
import pytest

from bimcheck.detect import assemble
from bimcheck.detect.copies import Copies
from bimcheck.detect.likeness import RodShapes
from bimcheck.model import Collar, Element, Model, Plate, Rod, Solid, Value
from bimcheck.model.shapes import rectangle
from bimcheck.pipeline.survey import survey
from bimcheck.reading.files import SourceFile
from bimcheck.settings.project import Project
from bimcheck.specify.likeness import EmbedmentTypes
from bimcheck.specify.specifier import Specifier
from bimcheck.units import REPORT_UNITS

STUDS = {
    "name": "Stud",
    "material": "A108",
    "role": "",
    "assembly": "Embed",
    "diameter": 16.0,
    "length": 150.0,
    "head": 32.0,
    "hook": 0.0,
    "hollow": False,
    "upside_down": False,
    "lift": 0.0,
    "thickness": 12.0,
    "plate_name": "Plate",
    "plate_material": "A36",
    "count": 2,
    "rod_settings": {},
    "plate_settings": {},
    "assembly_settings": {},
}
VARIATIONS = {
    "name": ["Lifting anchor", "Socket", "Rebar", "Wedge anchor"],
    "material": ["F1554 Gr 105", ""],
    "role": ["steel", "anchor"],
    "assembly": ["Lifting insert", "Adhesive anchor"],
    "diameter": [20.0],
    "length": [20.0, 150.01, 700.0],
    "head": [0.0, 40.0],
    "hook": [60.0],
    "hollow": [True],
    "upside_down": [True],
    "lift": [12.0, 40.0, -60.0, 900.0],
    "thickness": [20.0],
    "plate_name": ["Template"],
    "plate_material": ["S355"],
    "count": [1, 3],
    "rod_settings": [{"hef": Value(100.0)}, {"kind": Value("adhesive")}],
    "plate_settings": [{"cracked": Value(False)}, {"joints": Value("edge")}],
    "assembly_settings": [{"futa": Value(500.0)}],
}


def slab(length):
    """A box of concrete 500 deep, with its top at z = 0."""
    corners = np.array(list(itertools.product((-1000.0, length), (-1e3, 1e3), (-500.0, 0.0))))
    sides = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    triangles = [half for a, b, c, d in sides for half in ((a, b, c), (a, c, d))]
    return Solid(Element("slab", "m.ifc"), corners, np.array(triangles))


def steel(number, design):
    """The plate and the rods of one embedment, a metre on from the one before."""
    x = 1000.0 * number
    back = design["lift"] - design["thickness"]
    assembly = Element(
        f"a{number}", "m.ifc", name=design["assembly"], settings=design["assembly_settings"]
    )
    part = Element(f"p{number}", "m.ifc", assembly=assembly)
    plate = Plate(
        element=replace(
            part,
            name=design["plate_name"],
            material=design["plate_material"],
            settings=design["plate_settings"],
        ),
        origin=(x, 0.0, back),
        x_axis=(1.0, 0.0, 0.0),
        y_axis=(0.0, 1.0, 0.0),
        normal=(0.0, 0.0, 1.0),
        rings=(rectangle(300, 300),),
        thickness=design["thickness"],
        width=300.0,
        area=90_000.0,
    )
    length = design["length"]
    head = 0.0 if design["upside_down"] else length - 8
    collars = (Collar(head, head + 8, design["head"], 0.785 * design["head"] ** 2),)
    rods = []
    for index in range(design["count"]):
        labels = {key: design[key] for key in ("name", "material", "role")}
        element = replace(part, id=f"r{number}-{index}", settings=design["rod_settings"], **labels)
        ends = [(x, 100.0 * index - 100, z) for z in (back, back - length)]
        start, end = reversed(ends) if design["upside_down"] else ends
        sizes = {key: design[key] for key in ("diameter", "hook", "hollow")}
        rods.append(Rod(element, start, end, collars=collars if design["head"] else (), **sizes))
    return plate, rods


def surveyed(designs):
    plates, rods = zip(*itertools.starmap(steel, enumerate(designs)), strict=True)
    model = Model(
        file="m.ifc",
        concrete=(slab(1000.0 * len(designs)),),
        rods=tuple(itertools.chain(*rods)),
        plates=plates,
    )
    specifier = Specifier(Project(), REPORT_UNITS["si"])
    (found,) = survey([SourceFile(path="m.ifc", models=(model,))], specifier)
    return found


def without_noise(number):
    return str(round(float(number[0]), 6) + 0.0)


def described(found):
    embedments = [
        (each.identity, each.modelled.shanks, each.anchors, each.values, each.findings)
        for each in found.embedments
    ]
    texts = [re.sub(r"-?\d+\.\d+(e-\d+)?", without_noise, repr(each)) for each in embedments]
    return [*texts, found.skipped, found.steelwork]


@pytest.mark.parametrize("seed", range(3))
def test_sharing_the_work_changes_no_embedment(seed, monkeypatch):
    chance = random.Random(seed)
    base = STUDS | {key: chance.choice(VARIATIONS[key]) for key in ("count", "head")[:seed]}
    changes = [{key: value} for key, values in VARIATIONS.items() for value in values]
    designs = [base | change for change in ({}, *changes) * 2]
    designs += [base | chance.choice(changes) | chance.choice(changes) for _ in range(100)]
    shared = described(surveyed(designs))

    numbers = itertools.count()
    monkeypatch.setattr(assemble, "place_copies", lambda *_: Copies(placed=[]))
    monkeypatch.setattr(RodShapes, "number", lambda *_: next(numbers))
    monkeypatch.setattr(EmbedmentTypes, "key", lambda *_: next(numbers))
    assert described(surveyed(designs)) == shared


def test_embedments_of_one_type_share_their_anchors_and_settings():
    first, second, deeper = surveyed([STUDS, STUDS, STUDS | {"length": 200.0}]).embedments
    assert first.anchors is second.anchors
    assert first.values is second.values
    assert first.settings is deeper.settings
    # The plate is 12 thick, and the head 8.
    assert (first.hef, deeper.hef) == (12 + 150 - 8, 12 + 200 - 8)
