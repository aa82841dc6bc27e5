"""Accounts for the outlines on layers of no known use that lie near embeds.

A wall that holds anchors on a footing is their concrete. Any other outline is ruled out, or becomes
a doubt: one round an embed may be its pier or wall, and one beside it may be an opening.
Throughout, `gap` is the distance in mm within which lines count as meeting.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from bimcheck.findings import Finding, OtherReading, PlanChange, doubt
from bimcheck.model import Doubt

from . import linework
from .concrete import doubt_within
from .drawn_embeds import DrawnEmbed
from .layout import ARROW_ON_OUTLINE, Layout, Stroke, Text
from .linework import Loop
from .options import as_words, without_xref
from .regions import FOOTING_NAME, Region, Regions
from .spatial import has_match, point_array
from .statements import StatedFacts

# In mm. An edge further than this from an embed is beyond the breakouts of the deepest anchors.
_REACH = 3000.0
# In mm. An outline that is nowhere this wide is a steel section, an arrowhead or a thick line.
_MIN_WIDTH = 50.0
# In mm. An outline that is anywhere this wide is a room or a building, and not a wall.
_MAX_WALL_WIDTH = 1200.0
# In text heights. An outline that stays this close to the lettering in it is a tag.
_TAG_MARGIN = 1.5
# In gaps. Lines that run on further than this past a corner are a grid or a hatch.
_MAX_OVERSHOOT = 4
# In mm. Points this close to a straight line are no corners.
_STRAIGHT = 0.1

# Layers are matched as words. `S STL COLS`, `A FURN`, `REV CLOUD`
_NEITHER_LAYER = re.compile(r"\b(STEEL|STL|STAHL|FURN\w*|REVS?|REVISIONS?|CLOUDS?|VIEWPORTS?)\b")
# Members that are no openings: `S COLS`
_MEMBER_LAYER = re.compile(r"BEAM|\bCOL(S|UMNS?)?\b|WALL")
# Walls that need not be concrete: `A WALL`, `S WALL CMU`
_OTHER_WALL_LAYER = re.compile(r"^[AI] |CMU|MASON|MSNW|BRICK|BLOCK|WOOD|TIMBER|PRTN|PARTITION")
# `STEM WALL`, `CONC. WALL`
_CONCRETE_WALL = re.compile(r"\b(STEM|CONC(RETE)?|R\.?C|C\.?I\.?P|FOUNDATION|FN?DN)\.? ?WALL")


def unknown_loops(
    layout: Layout, concrete: Sequence[Loop], embed_tree: shapely.STRtree, gap: float
) -> list[Loop]:
    """The distinct outlines near embeds, on layers of no known use, that are wide enough."""
    found: dict[bytes, Loop] = {}
    for layer, strokes in _strokes_by_layer(layout).items():
        name = as_words(without_xref(layer))
        if _NEITHER_LAYER.search(name):
            continue
        lines = [shapely.linestrings(stroke.points) for stroke in strokes]
        if not embed_tree.query(lines, "dwithin", _REACH).size:
            continue
        loops = _closed_by(strokes, gap)
        if "WALL" in name:
            loops = _between_faces(loops, gap) + _ended_by_concrete(strokes, concrete, gap)
        for loop in loops:
            is_near = has_match(embed_tree, loop.polygon.boundary, "dwithin", _REACH)
            if is_near and not _is_narrower(loop, _MIN_WIDTH):
                found.setdefault(loop.polygon.normalize().wkb, loop)
    return list(found.values())


def _strokes_by_layer(layout: Layout) -> dict[str, list[Stroke]]:
    by_layer = defaultdict(list)
    for stroke in layout.strokes_for(""):
        if len(stroke.points) > 1:
            by_layer[stroke.source.layer].append(stroke)
    return by_layer


def _closed_by(strokes: Sequence[Stroke], gap: float) -> list[Loop]:
    """The outlines that strokes close, without the cells between lines that merely cross."""
    loops = [linework.as_loop(each) for each in strokes if linework.is_ring(each)]
    loose = [each for each in strokes if not linework.is_ring(each)]
    if not loose:
        return loops
    drawn = shapely.STRtree(shapely.points(np.concatenate([each.points for each in loose])))
    for loop in linework.join(loose, gap).loops:
        corners = point_array(loop.polygon.simplify(_STRAIGHT).exterior.coords)
        if len(set(drawn.query(corners, "dwithin", _MAX_OVERSHOOT * gap)[0])) == len(corners):
            loops.append(loop)
    return loops


def _between_faces(loops: Sequence[Loop], gap: float) -> list[Loop]:
    """The walls, where those round a room are drawn as one outline within another."""
    faces = [shapely.Polygon(loop.polygon.exterior) for loop in loops]
    tree = shapely.STRtree(faces)
    walls = {}
    rooms = set()
    for index, loop in enumerate(loops):
        inner = tree.query(faces[index].buffer(-gap), "contains").tolist()
        wall = loop._replace(polygon=loop.polygon - shapely.union_all([faces[i] for i in inner]))
        if inner and wall.polygon.geom_type == "Polygon" and _is_narrower(wall, _MAX_WALL_WIDTH):
            walls[index] = wall
            rooms.update(inner)
    return [walls.get(index, loop) for index, loop in enumerate(loops) if index not in rooms]


def _ended_by_concrete(
    strokes: Sequence[Stroke], concrete: Sequence[Loop], gap: float
) -> list[Loop]:
    """The walls that are drawn as two lines, which run to the edges of the concrete."""
    loose = [each for each in strokes if not linework.is_ring(each)]
    lines = shapely.STRtree([shapely.linestrings(each.points) for each in loose])
    edges = [
        Stroke(loop.source, shapely.get_coordinates(loop.polygon.exterior), closed=True)
        for loop in concrete
        if has_match(lines, loop.polygon.exterior, "dwithin", gap)
    ]
    if not edges:
        return []
    walls = []
    for loop in linework.join([*loose, *edges], gap).loops:
        near = lines.query(loop.polygon, "dwithin", gap)
        sides = loop.polygon.exterior & shapely.union_all(lines.geometries[near]).buffer(gap)
        # A strip between a wall and the edge of its footing has the wall along one side only.
        is_between_lines = loop.polygon.exterior.length - sides.length < sides.length / 2
        if is_between_lines and _is_narrower(loop, _MAX_WALL_WIDTH):
            walls.append(loop._replace(source=loose[near.min()].source))
    return walls


def _is_narrower(loop: Loop, width: float) -> bool:
    return bool(loop.polygon.buffer(-width / 2).is_empty)


def _layer_words(loop: Loop) -> str:
    return as_words(without_xref(loop.source.layer))


def _anchor_points(embed: DrawnEmbed) -> shapely.Geometry:
    return shapely.multipoints([anchor.at for anchor in embed.anchors] or [embed.centre])


def stem_walls(
    loops: Sequence[Loop],
    concrete: Sequence[Loop],
    embeds: Sequence[DrawnEmbed],
    labels: Sequence[Text],
) -> list[Loop]:
    """The outlines that are concrete walls with anchors in them, as pedestals."""
    if not loops:
        return []
    anchors = shapely.STRtree(list(map(_anchor_points, embeds)))
    footings = shapely.STRtree(
        [loop.polygon for loop in concrete if FOOTING_NAME.search(_layer_words(loop))]
    )
    naming = [label for label in labels if _CONCRETE_WALL.search(label.text.upper())]
    return [
        loop._replace(source=loop.source._replace(use="pedestal"))
        for loop in loops
        if has_match(anchors, loop.polygon, "contains")
        and _is_concrete_wall(loop, footings, naming)
    ]


def _is_concrete_wall(loop: Loop, footings: shapely.STRtree, naming: Sequence[Text]) -> bool:
    if not _is_narrower(loop, _MAX_WALL_WIDTH):
        return False
    return _stands_on(footings, loop) or any(_is_led_to(label, loop) for label in naming)


def _stands_on(footings: shapely.STRtree, loop: Loop) -> bool:
    """Whether an outline is a structural wall on a footing."""
    name = _layer_words(loop)
    if "WALL" not in name or _OTHER_WALL_LAYER.search(name):
        return False
    return has_match(footings, loop.polygon, "intersects")


def _is_led_to(label: Text, loop: Loop) -> bool:
    """Whether a label's arrow stops on an outline, or within one on a layer of walls."""
    target = loop.polygon if "WALL" in _layer_words(loop) else loop.polygon.boundary
    reach = ARROW_ON_OUTLINE * label.height
    return bool(shapely.dwithin(target, point_array(label.tips), reach).any())


class OutlineDoubts:
    """Makes the doubts about the unknown outlines that were not found to be anything."""

    def __init__(self, layout: Layout, regions: Regions, is_elevation: bool) -> None:
        self._layout = layout
        self._regions = regions
        self._is_elevation = is_elevation
        self._loops = [loop for loop in regions.outlines.unknown if not self._is_known(loop)]
        self._tree = shapely.STRtree([loop.polygon for loop in self._loops])

    def _is_known(self, loop: Loop) -> bool:
        """Whether an outline only repeats one of concrete."""
        gap = self._regions.gap
        near = self._regions.near(loop.polygon, gap)
        return any(_is_same(loop.polygon, region.polygon, gap) for region in near)

    def round_embed(self, embed: DrawnEmbed, host: Region, facts: StatedFacts) -> list[Finding]:
        """The doubts about the outlines that may be an embed's own pier or wall."""
        if not self._loops:
            return []
        around = sorted(self._tree.query(_anchor_points(embed), "within"))
        return [
            self._doubt(loop, keeps_inside=True)
            for loop in (self._loops[index] for index in around)
            if self._makes_an_edge(loop, embed, host) and not self._is_plate(loop, embed, facts)
        ]

    def _makes_an_edge(self, loop: Loop, embed: DrawnEmbed, host: Region) -> bool:
        """Whether an outline runs through the concrete near an embed, as a border does not."""
        gap = self._regions.gap
        joined = [region.polygon for region in self._regions.near(host.polygon, gap)]
        concrete = host.polygon if host.kind == "pedestal" else shapely.union_all(joined)
        edge = loop.polygon.boundary & concrete.buffer(-gap)
        return bool(shapely.dwithin(edge, embed.shape, _REACH))

    def _is_plate(self, loop: Loop, embed: DrawnEmbed, facts: StatedFacts) -> bool:
        """Whether an outline is the embed's plate, as that is drawn or stated, or lies on it."""
        gap = self._regions.gap
        if embed.plate:
            return bool(embed.plate.polygon.buffer(gap).covers(loop.polygon))
        corners = shapely.get_coordinates(loop.polygon.minimum_rotated_rectangle)
        sides = np.hypot(*np.diff(corners[:3], axis=0).T)
        stated = facts.get("plate")
        return bool(stated and np.allclose(sorted(sides), sorted(stated), atol=gap))

    def openings(self, embeds: Sequence[DrawnEmbed], labels: Sequence[Text]) -> Iterator[Doubt]:
        """The doubts about the outlines that may be openings."""
        anchors = shapely.STRtree(list(map(_anchor_points, embeds)))
        steel = shapely.STRtree([embed.shape for embed in embeds])
        lettering = shapely.STRtree([label.box for label in labels])
        for loop in self._loops:
            shape = loop.polygon
            if _MEMBER_LAYER.search(_layer_words(loop)) or has_match(anchors, shape, "intersects"):
                continue
            is_column = has_match(steel, shape.centroid, "intersects")
            within = [labels[index] for index in lettering.query(shape, "intersects")]
            if not (is_column or _is_tag(shape, within)) and self._takes_concrete(shape):
                yield doubt_within(shape.bounds, self._doubt(loop, keeps_inside=False))

    def _takes_concrete(self, shape: shapely.Polygon) -> bool:
        core = self._regions.without_openings(shape.buffer(-self._regions.gap))
        return any(region.kind != "opening" for region in self._regions.near(core, 0.0))

    def _doubt(self, loop: Loop, keeps_inside: bool) -> Finding:
        rings = tuple(
            tuple((x, 0.0, y) if self._is_elevation else (x, y, 0.0) for x, y in ring.coords)
            for ring in shapely.get_rings(loop.polygon)
        )
        what, key = ("its pier or wall", "pedestal") if keeps_inside else ("an opening", "opening")
        place = self._layout.place(loop.source, loop.polygon.exterior.coords[0])
        layers = f'["{without_xref(loop.source.layer)}"]'
        return doubt(
            "unknown-outline",
            f"An outline on a layer of no known use may be {what}: {place}.",
            f"{key}_layers = {layers} or ignore_layers = {layers}, under [dxf]",
            OtherReading(f"Taken as {what}", plan=PlanChange(rings, keeps_inside)),
        )


def _is_tag(shape: shapely.Polygon, labels: Sequence[Text]) -> bool:
    return any(each.box.buffer(_TAG_MARGIN * each.height).covers(shape) for each in labels)


def _is_same(first: shapely.Polygon, second: shapely.Polygon, gap: float) -> bool:
    return bool(shapely.hausdorff_distance(first, second) < gap)
