"""A copy of a shape is read as it would be if the kernel meshed it and it stood alone."""

import dataclasses
import random

import ifcopenshell
import numpy as np
import pytest

from adapters.ifc import meshing
from adapters.ifc.copies import Links, find_copies
from adapters.ifc.kernel import placement_matrix
from adapters.ifc.local_placements import LocalPlacements
from adapters.ifc.mapped_items import MappedItems
from adapters.ifc.reader import IfcReader
from adapters.ifc.relations import Relations
from bimcheck.model.columns import Records
from bimcheck.reading.adapter import ReadOptions
from sample_models.builder import Builder, frame
from tests.adapters.ifc.metric_parts import C30, nut, plate, stud

METRES = 0.001


def anywhere(chance):
    """A placement at any place and angle."""
    origin = [chance.uniform(-9000, 9000) for _ in range(3)]
    return frame(origin, [chance.uniform(-1, 1) for _ in range(3)], chance.uniform(0, 360))


def leaves(value):
    """Every number and text in a model, in order."""
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    elif isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, tuple | list | Records | np.ndarray):
        return [leaf for each in value for leaf in leaves(each)]
    return [value]


def group_names(file):
    """The names of the elements in each group of copies."""
    entities = {each.id(): each for each in file.by_type("IfcElement")}
    shapes = {key: each.Representation for key, each in entities.items()}
    categories = {key: each.is_a() for key, each in entities.items()}
    links = Links(Relations(file), LocalPlacements(file), MappedItems(file), categories, shapes)
    groups = find_copies(file, entities, links, METRES, lambda: None)
    return [[entities[key].Name for key in group.ids] for group in groups]


def opened(b, tmp_path):
    return ifcopenshell.open(b.write(tmp_path / "model.ifc"))


@pytest.mark.parametrize(("seed", "schema", "unit"), [(1, "IFC4", "mm"), (2, "IFC2X3", "ft")])
def test_copies_give_the_model_that_each_element_alone_gives(
    tmp_path, monkeypatch, seed, schema, unit
):
    chance = random.Random(seed)
    b = Builder(schema, unit)
    symbols = [
        b.symbol([stud(b, (0, 0)), b.style(nut(b, (0, 0), -60), "A563")]),
        b.symbol([plate(b)]),
        b.symbol([b.box((0, 300), (0, 400), (0, 500))]),
    ]
    for number in range(60):
        if chance.random() < 0.3:
            item = stud(b, (chance.choice([0, 125]), 0), hef=chance.choice([160, 160.1]))
        else:
            item = b.mapped(chance.choice(symbols), chance.choice([None, frame((0, 0, 50))]))
        settings = chance.choice([{}, {}, {"hef": "150 mm"}])
        b.element(
            chance.choice(["IfcMember", "IfcMember", "IfcSlab"]),
            chance.choice(["Part", "Part", "Grout"]),
            [item],
            at=anywhere(chance),
            material=chance.choice(["S355", "S355", "S355", C30, None]),
            properties={"Bimcheck": {"mark": f"E{number}", **settings}},
        )
    path = b.write(tmp_path / "model.ifc")
    assert len(group_names(ifcopenshell.open(path))) > 5
    shared = IfcReader(path, ReadOptions()).model()
    monkeypatch.setattr(IfcReader, "_copies", lambda *_: [])
    monkeypatch.setattr(IfcReader, "_likeness", lambda *_: object())
    alone = IfcReader(path, ReadOptions()).model()
    assert leaves(shared) == pytest.approx(leaves(alone), abs=1e-5)


def mapped_shapes(b, chance):
    symbols = [b.symbol([stud(b, (0, 0)), nut(b, (0, 0), -60)]), b.symbol([plate(b)])]
    for number in range(12):
        item = b.mapped(symbols[number % 2], [None, None, frame((0, 0, 50))][number % 3])
        b.element("IfcMember", f"Part {number}", [item], at=anywhere(chance), material="S355")


def shapes_of_two_materials(b, chance):
    symbols = [b.symbol([plate(b)]), b.symbol([stud(b, (0, 0))])]
    for number in range(12):
        item = b.mapped(symbols[number % 2])
        steel = "S235" if number % 4 == 0 else "S355"
        b.element("IfcMember", f"Part {number}", [item], at=anywhere(chance), material=steel)


def faceted_shapes(b, chance):
    for number in range(6):
        item = stud(b, (25 * number, 0), hef=160 + 10 * (number % 2))
        b.element("IfcMember", f"Stud {number}", [item], at=anywhere(chance), material="S355")


def cut_shapes(b, chance):
    symbol = b.symbol([plate(b)])
    for number in range(4):
        host = b.element("IfcPlate", f"Plate {number}", [b.mapped(symbol)], material="S355")
        if number % 2:
            b.opening(host, b.box((0, 20 * number), (0, 50), (-50, 50)))
    slab = b.element("IfcSlab", "Slab", [b.box((0, 900), (0, 900), (-300, 0))], material=C30)
    b.opening(slab, b.box((400, 500), (400, 500), (-400, 100)))


def mirror_targets(path):
    file = ifcopenshell.open(path)
    for item in file.by_type("IfcMappedItem")[::3]:
        axes = [file.createIfcDirection(each) for each in ((-1.0, 0.0, 0.0), (0.0, 1.0, 0.0))]
        origin = file.createIfcCartesianPoint((40.0, 0.0, 0.0))
        item.MappingTarget = file.createIfcCartesianTransformationOperator3D(*axes, origin)
    file.write(str(path))


@pytest.mark.parametrize(
    ("add_shapes", "is_mirrored"),
    [
        (mapped_shapes, False),
        (mapped_shapes, True),
        (shapes_of_two_materials, False),
        (faceted_shapes, False),
        (cut_shapes, False),
    ],
)
def test_asking_the_kernel_for_each_element_gives_the_model_that_its_iterator_gives(
    tmp_path, monkeypatch, add_shapes, is_mirrored
):
    b = Builder()
    add_shapes(b, random.Random(4))
    path = b.write(tmp_path / "model.ifc")
    if is_mirrored:
        mirror_targets(path)
    monkeypatch.setattr(meshing, "_ELEMENTS_PER_REQUEST", 10**6)
    together = IfcReader(path, ReadOptions()).model()
    monkeypatch.setattr(meshing, "_ELEMENTS_PER_REQUEST", 0)
    each = IfcReader(path, ReadOptions()).model()
    assert len(together.rods) + len(together.plates) >= 4
    assert leaves(each) == pytest.approx(leaves(together), abs=1e-5)


def test_an_element_is_meshed_once_though_a_cut_one_that_is_left_out_shares_its_map(tmp_path):
    b = Builder()
    cut_shapes(b, None)
    file = opened(b, tmp_path)
    uncut = file.by_type("IfcPlate")[0]
    meshed = meshing.mesh_all(file, {uncut.id(): uncut}, [], lambda: None)
    assert [each.entity for each in meshed] == [uncut]


def test_chains_of_placements_multiply_as_the_kernel_has_them(tmp_path):
    chance = random.Random(3)
    file = opened(Builder(), tmp_path)

    def numbers(size):
        return [chance.uniform(-size, size) for _ in range(3)]

    placements = [None]
    for index in range(30):
        # These are neither of unit length nor square to each other.
        directions = [file.createIfcDirection(numbers(5)) for _ in range(2 if index % 5 else 0)]
        point = file.createIfcCartesianPoint(numbers(9000))
        axes = file.createIfcAxis2Placement3D(point, *directions)
        placements.append(file.createIfcLocalPlacement(chance.choice(placements[-3:]), axes))
    ids = [placement.id() for placement in placements[:0:-1]]
    expected = [placement_matrix(placement)[:3] for placement in placements[:0:-1]]
    matrices = LocalPlacements(file).matrices(ids, METRES)
    assert matrices == pytest.approx(np.array(expected), abs=1e-6)


def test_a_chain_with_an_unusual_link_has_no_matrix(tmp_path):
    file = opened(Builder(), tmp_path)
    point = file.createIfcCartesianPoint((1.0, 2.0, 3.0))
    axes = file.createIfcAxis2Placement3D(point)
    only_axis = file.createIfcAxis2Placement3D(point, file.createIfcDirection((0.0, 1.0, 0.0)))
    flat = file.createIfcAxis2Placement2D(file.createIfcCartesianPoint((1.0, 2.0)))
    parents = [file.createIfcLocalPlacement(None, each) for each in (axes, only_axis, flat)]
    parents.append(file.createIfcGridPlacement())
    ids = [file.createIfcLocalPlacement(parent, axes).id() for parent in parents]
    ordinary, *others = LocalPlacements(file).matrices([*ids, 0], METRES)
    assert ordinary[:, 3] == pytest.approx([2, 4, 6])
    assert [np.isnan(each).any() for each in others] == [True] * 4


def test_faceted_solids_are_copies_only_if_they_differ_in_place_alone(tmp_path):
    b = Builder()
    solids = {
        "first": stud(b, (0, 0)),
        "moved": stud(b, (70, 30)),
        "shorter": stud(b, (0, 0), hef=159.999),
        "styled": b.style(stud(b, (0, 0)), "A108"),
    }
    for name, solid in solids.items():
        b.element("IfcMember", name, [solid], material="S355")
    b.element("IfcMember", "other steel", [stud(b, (0, 0))], material="S235")
    assert group_names(opened(b, tmp_path)) == [["first", "moved"]]


def test_extrusions_are_copies_only_if_they_are_written_alike(tmp_path):
    b = Builder()
    for name, (diameter, top) in {"A": (99, 600), "B": (98, 600), "C": (99, 601)}.items():
        for x in (0, 500):
            b.element("IfcMember", name, [b.cylinder(diameter, 0, top)], frame((x, 0, 0)))
    b.element("IfcMember", "aside", [b.cylinder(99, 0, 600, at=(1, 0))])
    assert group_names(opened(b, tmp_path)) == [["A", "A"], ["B", "B"], ["C", "C"]]


def test_an_element_with_an_opening_or_an_indefinite_placement_is_no_copy(tmp_path):
    b = Builder()
    symbol = b.symbol([plate(b)])
    names = ["first", "second", "cut", "part of cut", "parallel axes"]
    elements = {name: b.element("IfcPlate", name, [b.mapped(symbol)]) for name in names}
    b.opening(elements["cut"], b.box((0, 50), (0, 50), (-50, 50)))
    b.gather(elements["cut"], [elements["part of cut"]])
    file = opened(b, tmp_path)
    axes = file.by_type("IfcPlate")[-1].ObjectPlacement.RelativePlacement
    axes.RefDirection = axes.Axis
    assert group_names(file) == [["first", "second"]]


def test_a_part_of_a_damaged_assembly_spares_the_copies_that_are_read_with_it(tmp_path):
    b = Builder()
    symbol = b.symbol([plate(b)])
    names = ["first", "part", "last"]
    elements = {name: b.element("IfcPlate", name, [b.mapped(symbol)]) for name in names}
    b.gather(elements["first"], [elements["part"]])
    path = b.write(tmp_path / "model.ifc")
    whole = f"$,#{ifcopenshell.open(path).by_type('IfcPlate')[0].id()},("
    path.write_text(path.read_text().replace(whole, "$,3,("))
    model = IfcReader(path, ReadOptions()).model()
    assert [each.element.name for each in model.plates] == ["first", "last"]
    assert [each.name for each in model.skipped] == ["part"]
