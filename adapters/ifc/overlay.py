"""Writes `results.ifc` as STEP text, without ifcopenshell.

A worker cannot know the numbers of its entities. It writes a control character for the block, and
two digits for the entity within it. No text holds such a character, as `step_values` escapes them.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, count

from bimcheck.model import Vector
from bimcheck.reading.overlay import PlacedResult, Shape

from .overlay_file import (
    BLOCK,
    BODY_CONTEXT,
    BUILDING,
    BUILDING_PLACEMENT,
    ENDING,
    HISTORY,
    LOOKS,
    UNMOVED,
    Base,
    beginning,
    project_guid,
)
from .overlay_solids import representation_map
from .step_values import guid_stem, label, real, reals, text

PROPERTY_SET = "bimcheck_Results"
_KINDS = tuple(LOOKS)
# Stands for an entry's or a shape's own block, and for the block of each of an entry's shapes.
_OWN = b"\0"
_SHAPE_BLOCKS = (b"\1", b"\2", b"\3")
_REF = f"#{_OWN.decode()}"
# Directions are rounded to this many decimals, which is a thousandth of a mm in a kilometre.
_DIRECTION_DECIMALS = 9

# In an entry, the placement is 00 to 03, the properties 04 to 29, and element n is n0 to n4.
_FIRST_PROPERTY = 6
_FIRST_ELEMENT = 3
_PLACEMENT = f"""{_REF}00=IFCCARTESIANPOINT((%.9f,%.9f,%.9f));
{_REF}01=IFCDIRECTION(%s);
{_REF}02=IFCDIRECTION(%s);
{_REF}03=IFCAXIS2PLACEMENT3D({_REF}00,{_REF}01,{_REF}02);
"""
_PROPERTY_REFS = [f"{_REF}{number:02}" for number in range(_FIRST_PROPERTY, 10 * _FIRST_ELEMENT)]


def _element_form(position: int) -> str:
    """An entry's marker or zone, with slots for its GlobalId's stem, name, description and type."""
    ref = f"{_REF}{_FIRST_ELEMENT + position}"
    return f"""{ref}1=IFCMAPPEDITEM(#{_SHAPE_BLOCKS[position].decode()}00,#{UNMOVED});
{ref}2=IFCSHAPEREPRESENTATION(#{BODY_CONTEXT},'Body','MappedRepresentation',({ref}1));
{ref}3=IFCPRODUCTDEFINITIONSHAPE($,$,({ref}2));
{ref}4=IFCLOCALPLACEMENT(#{BUILDING_PLACEMENT},{_REF}03);
{ref}0=IFCBUILDINGELEMENTPROXY('%s%d',#{HISTORY},%s,%s,'%s',{ref}4,{ref}3,$,$);
"""


_ELEMENTS = [_element_form(position) for position in range(len(_SHAPE_BLOCKS))]
_ELEMENT_REFS = [f"{_REF}{_FIRST_ELEMENT + position}0" for position in range(len(_SHAPE_BLOCKS))]


class IfcOverlayWriter:
    """An `OverlayWriter`. A shape's first byte is the position of its kind in `LOOKS`."""

    def __init__(self, base: str) -> None:
        self._base = Base(*json.loads(base)) if base else Base()
        self._direction = lru_cache(maxsize=256)(self._direction_on_site)

    def shape(self, shape: Shape) -> bytes:
        """A representation map, which is entity 00 of its block."""
        lines = representation_map(shape, self._base.mm_per_unit, _REF)
        return f"{_KINDS.index(shape.kind)}{lines}".encode()

    def entry(self, result: PlacedResult, shapes: Sequence[bytes]) -> bytes:
        """An element for each shape, all with one property set."""
        stem = guid_stem(f"embedment {result.id}")
        directions = map(self._direction, (result.normal, result.x_axis))
        lines = [_PLACEMENT % (*self._point_on_site(result.origin), *directions)]
        description = text(result.id)
        for position, shape in enumerate(shapes):
            number = int(shape[:1])
            kind = _KINDS[number]
            name = label(result.mark, f": keep-out zone, {kind}" if position else f": {kind}")
            # A marker keeps its GlobalId when its status changes.
            role = number if position else 0
            values = (stem, role, name, description, LOOKS[kind].object_type)
            lines.append(_ELEMENTS[position] % values)
        properties = [each for name, value in result.properties if (each := _property(name, value))]
        refs = _PROPERTY_REFS[: len(properties)]
        lines += [ref + each for ref, each in zip(refs, properties, strict=True)]
        lines.append(
            f"{_REF}04=IFCPROPERTYSET('{stem}P',#{HISTORY},'{PROPERTY_SET}',$,({','.join(refs)}));\n"
            f"{_REF}05=IFCRELDEFINESBYPROPERTIES('{stem}R',#{HISTORY},$,$,"
            f"({','.join(_ELEMENT_REFS[: len(shapes)])}),{_REF}04);\n"
        )
        return "".join(lines).encode()

    def file(self, entries: Iterable[tuple[bytes, Sequence[bytes]]]) -> Iterator[bytes]:
        """The whole file in pieces. Each shape is written once, before its first use."""
        yield beginning(self._base).encode()
        free = count(2 + len(self._base.entities) // BLOCK)
        shape_blocks: dict[bytes, bytes] = {}
        # By kind, the number of each element without its last digit.
        elements: defaultdict[bytes, list[bytes]] = defaultdict(list)
        for entry, shapes in entries:
            block = b"%d" % next(free)
            numbered = entry
            for position, shape in enumerate(shapes):
                if shape not in shape_blocks:
                    shape_blocks[shape] = b"%d" % next(free)
                    yield shape[1:].replace(_OWN, shape_blocks[shape])
                numbered = numbered.replace(_SHAPE_BLOCKS[position], shape_blocks[shape], 1)
                elements[shape[:1]].append(b"#%b%d" % (block, _FIRST_ELEMENT + position))
            yield numbered.replace(_OWN, block)
        if elements:
            yield self._groups(elements, first=next(free) * BLOCK).encode()
        yield ENDING.encode()

    def _groups(self, elements: Mapping[bytes, list[bytes]], first: int) -> str:
        """Puts the elements in the building, and on their layers."""
        members = b"0,\n".join(chain.from_iterable(elements.values())).decode()
        lines = [
            f"#{first}=IFCRELCONTAINEDINSPATIALSTRUCTURE({project_guid(self._base, 'contents')},"
            f"#{HISTORY},$,$,({members}0),#{BUILDING});\n"
        ]
        for number, (kind, refs) in enumerate(elements.items(), first + 1):
            layer = LOOKS[_KINDS[int(kind)]].layer
            bodies = b"2,\n".join(refs).decode()
            lines.append(f"#{number}=IFCPRESENTATIONLAYERASSIGNMENT('{layer}',$,({bodies}2),$);\n")
        return "".join(lines)

    def _on_site(self, x: float, y: float, z: float) -> list[float]:
        return [x * a + y * b + z * c for a, b, c in self._base.site_axes[1:]]

    def _point_on_site(self, point: Vector) -> list[float]:
        size = self._base.mm_per_unit
        x, y, z = self._base.site_axes[0]
        return self._on_site(point[0] / size - x, point[1] / size - y, point[2] / size - z)

    def _direction_on_site(self, vector: Vector) -> str:
        return reals(*[round(part, _DIRECTION_DECIMALS) + 0.0 for part in self._on_site(*vector)])


# Most values recur from one embedment to the next.
@lru_cache(maxsize=1024, typed=True)
def _property(name: str, value: str | float | bool | None) -> str:
    """A property's line after its number; empty if it has no value."""
    if value is None or value == "":
        return ""
    if isinstance(value, bool):
        typed = f"IFCBOOLEAN(.{'T' if value else 'F'}.)"
    elif isinstance(value, str):
        typed = f"IFCTEXT({text(value)})"
    elif math.isfinite(value):
        typed = f"IFCREAL({real(value)})"
    else:
        return ""
    return f"=IFCPROPERTYSINGLEVALUE('{name}',$,{typed},$);\n"
