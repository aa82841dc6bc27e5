"""Each kind of DXF entity as curves or lettering, in the coordinates of its own block.

Throughout, `sag` is how far a chord may stray from the curve that it stands for, in the block's
unit.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from ezdxf import path as paths
from ezdxf.entities.acad_table import read_acad_table_content
from ezdxf.lldxf import const
from ezdxf.math import Vec3, bulge_to_arc

from bimcheck.model import Array

from . import lettering
from .layout import Arc, Rows
from .lettering import Lettering

# In mm: far less than matters to an edge distance.
_MAX_SAG = 0.25
# A small circle must still look round, and a huge one must not fill the memory.
_MIN_CHORDS_PER_CIRCLE = 24
_MAX_CHORDS_PER_ARC = 720
# An arc within this many radians of a full turn is a circle.
_FULL_TURN_TOLERANCE = 1e-6
# A polyline segment with less bulge is straight.
_MIN_BULGE = 1e-9

# These show neither concrete nor steel. `scale` reads the dimensions by itself.
_IGNORED_KINDS = {
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "TOLERANCE"),
    *("VIEWPORT", "XLINE", "RAY", "WIPEOUT", "IMAGE", "OLE2FRAME", "SHAPE", "LIGHT"),
}


class Curve(NamedTuple):
    """A line, a curve or a lone point, which becomes a `Stroke` when its block is placed."""

    points: Array
    closed: bool = False
    arc: Arc | None = None
    hatched: bool = False


class LeaderEnds(NamedTuple):
    """The tip and the tail of a leader."""

    points: Array


class TableCells(NamedTuple):
    """The text of a table entity."""

    rows: Rows


Shape = Curve | Lettering | LeaderEnds | TableCells


def shapes_of(entity: Any, unit_mm: float) -> Iterator[Shape]:
    """What an entity shows. `unit_mm` is the size in mm of its block's unit.

    Raises NotImplementedError for a kind that cannot be read, such as a region or a 3D solid.
    """
    return _shapes(entity, _MAX_SAG / unit_mm)


def _shapes(entity: Any, sag: float) -> Iterator[Shape]:
    kind = entity.dxftype()
    if kind in _READERS:
        yield from _READERS[kind](entity, sag)
    elif kind not in _IGNORED_KINDS:
        raise NotImplementedError(kind)


def _xy(points: Any) -> Array:
    return np.array([(point[0], point[1]) for point in points], dtype=float).reshape(-1, 2)


def _to_block(entity: Any, points: Array) -> Array:
    """Takes points from the entity's own coordinate system, which may be mirrored."""
    ocs = entity.ocs()
    if not ocs.transform:
        return points
    return np.asarray(points @ _xy([ocs.ux, ocs.uy]))


def _arc_points(centre: Any, radius: float, start: float, sweep: float, sag: float) -> Array:
    step = min(2 * math.sqrt(2 * sag / max(radius, sag)), math.tau / _MIN_CHORDS_PER_CIRCLE)
    # A multiple of four keeps a circle's extremes among its corners.
    count = min(4 * math.ceil(abs(sweep) / step / 4 - 1e-9), _MAX_CHORDS_PER_ARC) or 1
    angles = start + sweep * np.arange(count + 1) / count
    return np.column_stack(
        [centre[0] + radius * np.cos(angles), centre[1] + radius * np.sin(angles)]
    )


def _arc_curve(
    entity: Any, centre: Any, radius: float, start: float, sweep: float, sag: float
) -> Curve:
    points = _to_block(entity, _arc_points(centre, radius, start, sweep, sag))
    x, y = _to_block(entity, _xy([centre]))[0].tolist()
    return Curve(
        points,
        closed=abs(sweep) > math.tau - _FULL_TURN_TOLERANCE,
        arc=Arc(centre=(x, y), radius=radius, sweep=abs(sweep)),
    )


def _polyline_curve(
    entity: Any, vertices: Sequence[Sequence[float]], closed: bool, sag: float
) -> Curve:
    """A polyline, from vertices of x, y and bulge."""
    if closed:
        vertices = [*vertices, vertices[0]]
    pieces = [_xy(vertices[:1])]
    for (x, y, bulge), (*end, _) in itertools.pairwise(vertices):
        if abs(bulge) > _MIN_BULGE and math.dist((x, y), end) > 0:
            centre, _, _, radius = bulge_to_arc((x, y), end, bulge)
            start = math.atan2(y - centre.y, x - centre.x)
            sweep = 4 * math.atan(bulge)
            if len(vertices) == 2:
                return _arc_curve(entity, centre, radius, start, sweep, sag)
            pieces.append(_arc_points(centre, radius, start, sweep, sag)[1:-1])
        pieces.append(_xy([end]))
    return Curve(_to_block(entity, np.concatenate(pieces)), closed=closed)


def _path_curves(path: paths.Path, sag: float, hatched: bool = False) -> Iterator[Curve]:
    for part in path.sub_paths():
        yield Curve(_xy(part.flattening(sag)), closed=part.is_closed, hatched=hatched)


def _line(entity: Any, sag: float) -> Iterator[Shape]:
    yield Curve(_xy([entity.dxf.start, entity.dxf.end]))


def _point(entity: Any, sag: float) -> Iterator[Shape]:
    yield Curve(_xy([entity.dxf.location]))


def _circle(entity: Any, sag: float) -> Iterator[Shape]:
    yield _arc_curve(entity, entity.dxf.center, abs(entity.dxf.radius), 0.0, math.tau, sag)


def _arc(entity: Any, sag: float) -> Iterator[Shape]:
    dxf = entity.dxf
    start = math.radians(dxf.start_angle)
    sweep = math.radians((dxf.end_angle - dxf.start_angle) % 360 or 360)
    yield _arc_curve(entity, dxf.center, abs(dxf.radius), start, sweep, sag)


def _lwpolyline(entity: Any, sag: float) -> Iterator[Shape]:
    if vertices := entity.get_points("xyb"):
        yield _polyline_curve(entity, vertices, entity.closed, sag)


def _polyline(entity: Any, sag: float) -> Iterator[Shape]:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        raise NotImplementedError("a mesh")
    vertices = []
    for vertex in entity.vertices:
        dxf = vertex.dxf
        # A spline-fitted polyline keeps its control frame among its vertices.
        if not dxf.flags & const.VTX_SPLINE_FRAME_CONTROL_POINT:
            vertices.append((dxf.location.x, dxf.location.y, dxf.bulge))
    if vertices:
        yield _polyline_curve(entity, vertices, entity.is_closed, sag)


def _path(entity: Any, sag: float) -> Iterator[Shape]:
    yield from _path_curves(paths.make_path(entity, segments=4), sag)


def _hatch(entity: Any, sag: float) -> Iterator[Shape]:
    for boundary in entity.paths:
        if not boundary.path_type_flags & const.BOUNDARY_PATH_TEXTBOX:
            path = paths.from_hatch_boundary_path(boundary, entity.ocs())
            path.close()
            yield from _path_curves(path, sag, hatched=True)


def _text(entity: Any, sag: float) -> Iterator[Shape]:
    yield lettering.of_text(entity)


def _attribute(entity: Any, sag: float) -> Iterator[Shape]:
    yield lettering.of_text(entity)._replace(tag=entity.dxf.tag)


def _attribute_definition(entity: Any, sag: float) -> Iterator[Shape]:
    # Unless it is constant, each reference to the block has an attribute of its own.
    if entity.is_const:
        yield from _attribute(entity, sag)


def _mtext(entity: Any, sag: float) -> Iterator[Shape]:
    yield lettering.of_mtext(entity)


def _leader(entity: Any, sag: float) -> Iterator[Shape]:
    if entity.vertices:
        yield LeaderEnds(_xy([entity.vertices[0], entity.vertices[-1]]))


def _multileader(entity: Any, sag: float) -> Iterator[Shape]:
    tips = []
    for leader in entity.context.leaders:
        tips += [(line.vertices[0].x, line.vertices[0].y) for line in leader.lines if line.vertices]
    if content := _multileader_content(entity):
        yield content._replace(tips=tuple(tips))


def _multileader_content(entity: Any) -> Lettering | None:
    """A multileader's text, or else the attributes of its block. None if it has neither."""
    context = entity.context
    if mtext := context.mtext:
        along = Vec3(mtext.text_direction).normalize()
        return lettering.lay_out(
            lettering.mtext_words(mtext.default_content),
            at=mtext.insert,
            along=along,
            up=along.orthogonal(),
            height=context.char_height,
            alignment=((mtext.alignment - 1) / 2, 1.0),
        )
    if context.block and (words := " ".join(each.text for each in entity.block_attribs)):
        return lettering.lay_out(
            lettering.text_words(words),
            at=context.block.insert,
            along=Vec3(1, 0, 0),
            up=Vec3(0, 1, 0),
            height=context.char_height,
            alignment=(0.5, 0.5),
        )
    return None


def _table(entity: Any, sag: float) -> Iterator[Shape]:
    rows = read_acad_table_content(entity)
    if any(map(any, rows)):
        yield TableCells([list(map(lettering.mtext_words, row)) for row in rows])
    else:
        yield from _exploded(entity, sag)


def _exploded(entity: Any, sag: float) -> Iterator[Shape]:
    for part in entity.virtual_entities():
        yield from _shapes(part, sag)


_READERS: dict[str, Callable[[Any, float], Iterator[Shape]]] = {
    "LINE": _line,
    "POINT": _point,
    "CIRCLE": _circle,
    "ARC": _arc,
    "LWPOLYLINE": _lwpolyline,
    "POLYLINE": _polyline,
    "ELLIPSE": _path,
    "SPLINE": _path,
    "SOLID": _path,
    "TRACE": _path,
    "HATCH": _hatch,
    "MPOLYGON": _hatch,
    "TEXT": _text,
    "ATTRIB": _attribute,
    "ATTDEF": _attribute_definition,
    "MTEXT": _mtext,
    "LEADER": _leader,
    "MULTILEADER": _multileader,
    "MLEADER": _multileader,
    "ACAD_TABLE": _table,
    "MLINE": _exploded,
}
