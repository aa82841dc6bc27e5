"""Each kind of entity as curves or lettering, in the coordinates of its own block."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from ezdxf import path as paths
from ezdxf.entities.acad_table import read_acad_table_content
from ezdxf.math import Vec3, bulge_to_arc

from bimcheck.model import Array, Point

from . import lettering
from .lettering import Lettering

# Curves are drawn with chords that keep within this many mm of them.
_SAG = 0.25


class Curve(NamedTuple):
    points: Array
    closed: bool = False
    arc: tuple[Point, float, float] | None = None
    hatched: bool = False


class Leader(NamedTuple):
    points: Array


class Cells(NamedTuple):
    rows: list[list[str]]


Shape = Curve | Lettering | Leader | Cells


def _flat(points: Any) -> Array:
    return np.array([(point[0], point[1]) for point in points], dtype=float).reshape(-1, 2)


def _arc_points(centre: Any, radius: float, start: float, sweep: float, sag: float) -> Array:
    step = min(2 * math.sqrt(2 * sag / max(radius, sag)), math.tau / 24)
    # A multiple of four keeps a circle's extremes among its corners.
    count = min(4 * math.ceil(abs(sweep) / step / 4 - 1e-9), 720) or 1
    angles = start + sweep * np.arange(count + 1) / count
    return np.column_stack(
        [centre[0] + radius * np.cos(angles), centre[1] + radius * np.sin(angles)]
    )


def _to_block(entity: Any, points: Array) -> Array:
    ocs = entity.ocs()
    return np.asarray(points @ _flat([ocs.ux, ocs.uy])) if ocs.transform else points


def _arc(entity: Any, centre: Any, radius: float, start: float, sweep: float, sag: float) -> Curve:
    points = _to_block(entity, _arc_points(centre, radius, start, sweep, sag))
    x, y = _to_block(entity, _flat([centre]))[0].tolist()
    return Curve(points, abs(sweep) > math.tau - 1e-6, ((x, y), radius, abs(sweep)))


def _polyline(entity: Any, corners: Sequence[Sequence[float]], closed: bool, sag: float) -> Curve:
    corners = [*corners, corners[0]] if closed else corners
    pieces = [_flat(corners[:1])]
    for (x, y, bulge), (*end, _) in itertools.pairwise(corners):
        if abs(bulge) > 1e-9 and math.dist((x, y), end) > 0:
            centre, _, _, radius = bulge_to_arc((x, y), end, bulge)
            start, sweep = math.atan2(y - centre.y, x - centre.x), 4 * math.atan(bulge)
            if len(corners) == 2:
                return _arc(entity, centre, radius, start, sweep, sag)
            pieces.append(_arc_points(centre, radius, start, sweep, sag)[1:-1])
        pieces.append(_flat([end]))
    return Curve(_to_block(entity, np.concatenate(pieces)), closed)


def _traced(path: paths.Path, sag: float, hatched: bool = False) -> Iterator[Curve]:
    for part in path.sub_paths():
        points = _flat(part.flattening(sag))
        yield Curve(points, part.is_closed, hatched=hatched)


def _multileader(entity: Any) -> Iterator[Shape]:
    context = entity.context
    tips = tuple(
        (line.vertices[0].x, line.vertices[0].y)
        for leader in context.leaders
        for line in leader.lines
        if line.vertices
    )
    if content := context.mtext:
        along = Vec3(content.text_direction).normalize()
        yield lettering.lettering(
            lettering.mtext_words(content.default_content),
            content.insert,
            along,
            along.orthogonal(),
            context.char_height,
            ((content.alignment - 1) / 2, 1.0),
        )._replace(tips=tips)
    elif context.block and (words := " ".join(each.text for each in entity.block_attribs)):
        axes = Vec3(1, 0, 0), Vec3(0, 1, 0)
        yield lettering.lettering(
            lettering.text_words(words),
            context.block.insert,
            *axes,
            context.char_height,
            (0.5, 0.5),
        )._replace(tips=tips)


def shapes_of(entity: Any, unit: float) -> Iterator[Shape]:
    """`unit` is the size in mm of the block's unit. Raises NotImplementedError for solids."""
    kind, dxf, sag = entity.dxftype(), entity.dxf, _SAG / unit
    if kind == "LINE":
        yield Curve(_flat([dxf.start, dxf.end]))
    elif kind == "POINT":
        yield Curve(_flat([dxf.location]))
    elif kind == "CIRCLE":
        yield _arc(entity, dxf.center, abs(dxf.radius), 0.0, math.tau, sag)
    elif kind == "ARC":
        sweep = math.radians((dxf.end_angle - dxf.start_angle) % 360 or 360)
        yield _arc(entity, dxf.center, abs(dxf.radius), math.radians(dxf.start_angle), sweep, sag)
    elif kind == "LWPOLYLINE":
        if corners := entity.get_points("xyb"):
            yield _polyline(entity, corners, entity.closed, sag)
    elif kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        # A spline-fitted polyline keeps its control frame among its vertices.
        vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & 16]
        if corners := [(v.location.x, v.location.y, v.bulge) for v in vertices]:
            yield _polyline(entity, corners, entity.is_closed, sag)
    elif kind in ("ELLIPSE", "SPLINE", "SOLID", "TRACE"):
        yield from _traced(paths.make_path(entity, segments=4), sag)
    elif kind in ("HATCH", "MPOLYGON"):
        for boundary in entity.paths:
            if not boundary.path_type_flags & 8:
                traced = paths.from_hatch_boundary_path(boundary, entity.ocs())
                traced.close()
                yield from _traced(traced, sag, hatched=True)
    elif kind in ("TEXT", "ATTRIB") or (kind == "ATTDEF" and entity.is_const):
        yield lettering.of_text(entity)._replace(tag="" if kind == "TEXT" else dxf.tag)
    elif kind == "MTEXT":
        yield lettering.of_mtext(entity)
    elif kind == "LEADER" and entity.vertices:
        yield Leader(_flat([entity.vertices[0], entity.vertices[-1]]))
    elif kind in ("MULTILEADER", "MLEADER"):
        yield from _multileader(entity)
    elif kind == "ACAD_TABLE" and any(map(any, rows := read_acad_table_content(entity))):
        yield Cells([[lettering.mtext_words(cell) for cell in row] for row in rows])
    elif kind in ("ACAD_TABLE", "MLINE"):
        for part in entity.virtual_entities():
            yield from shapes_of(part, unit)
    elif kind not in _SAY_NOTHING:
        raise NotImplementedError(kind)


_SAY_NOTHING = {
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "TOLERANCE", "ATTDEF", "LEADER"),
    *("VIEWPORT", "XLINE", "RAY", "WIPEOUT", "IMAGE", "OLE2FRAME", "SHAPE", "LIGHT"),
}
