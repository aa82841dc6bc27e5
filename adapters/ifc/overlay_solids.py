"""The solids of `results.ifc`, in forms that every schema and viewer has."""

from bimcheck.reading.overlay import Frustum, Shape

from .overlay_file import BLOCK, BODY_CONTEXT, ORIGIN, STYLES, UP


class _Block:
    """Entities that are numbered from 01 after a prefix."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self.lines: list[str] = []

    def add(self, entity: str) -> str:
        """Adds an entity, and returns the reference to it."""
        ref = f"{self._prefix}{len(self.lines) + 1:02}"
        self.lines.append(f"{ref}={entity};\n")
        return ref


def representation_map(shape: Shape, mm_per_unit: float, prefix: str) -> str:
    """The lines of a shape's map, which is the entity with 00 after the prefix."""
    block = _Block(prefix)
    is_swept = all(solid.lower == solid.upper for solid in shape.solids)
    write = _extrusion if is_swept else _brep
    solids = [write(block, solid, mm_per_unit) for solid in shape.solids]
    for solid in solids:
        block.add(f"IFCSTYLEDITEM({solid},(#{STYLES[shape.kind]}),$)")
    kind = "SweptSolid" if is_swept else "Brep"
    body = block.add(
        f"IFCSHAPEREPRESENTATION(#{BODY_CONTEXT},'Body','{kind}',({','.join(solids)}))"
    )
    assert len(block.lines) < BLOCK
    return "".join(block.lines) + f"{prefix}00=IFCREPRESENTATIONMAP(#{ORIGIN},{body});\n"


def _extrusion(block: _Block, prism: Frustum, size: float) -> str:
    add = block.add
    points = [add(f"IFCCARTESIANPOINT(({x / size:.7f},{y / size:.7f}))") for x, y in prism.lower]
    outline = add(f"IFCPOLYLINE(({','.join(points)},{points[0]}))")
    profile = add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})")
    origin = add(f"IFCCARTESIANPOINT((0.,0.,{prism.bottom / size:.7f}))")
    place = add(f"IFCAXIS2PLACEMENT3D({origin},$,$)")
    height = (prism.top - prism.bottom) / size
    return add(f"IFCEXTRUDEDAREASOLID({profile},{place},#{UP},{height:.7f})")


def _brep(block: _Block, solid: Frustum, size: float) -> str:
    add = block.add
    lower, upper = (
        [add(f"IFCCARTESIANPOINT(({x / size:.7f},{y / size:.7f},{z / size:.7f}))") for x, y in ring]
        for ring, z in ((solid.lower, solid.bottom), (solid.upper, solid.top))
    )
    loops = [lower[::-1], upper]
    for corner in range(len(lower)):
        side = [lower[corner - 1], lower[corner], upper[corner], upper[corner - 1]]
        # Rounded corners may leave a side slightly warped, which two triangles cannot be.
        loops += [side[:3], [side[0], *side[2:]]]
    faces = []
    for points in loops:
        loop = add(f"IFCPOLYLOOP(({','.join(points)}))")
        bound = add(f"IFCFACEOUTERBOUND({loop},.T.)")
        faces.append(add(f"IFCFACE(({bound}))"))
    shell = add(f"IFCCLOSEDSHELL(({','.join(faces)}))")
    return add(f"IFCFACETEDBREP({shell})")
