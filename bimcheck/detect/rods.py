"""Puts each rod together with what is on it: its other pieces, its nuts and its plates."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import BoxIndex, clusters, plate_boxes, plate_frames, segment_boxes
from bimcheck.geometry.concrete import JOINT, Span
from bimcheck.geometry.meshes import View, frame_about
from bimcheck.model import Array, Collar, Part, Plate, Rod, Vector, words
from bimcheck.model.shapes import width_and_area
from bimcheck.model.vectors import along, dot, encloses, minus, scaled, unit

# The cosine of the angle within which a rod counts as square to a plate.
SQUARE = 0.95
# In diameters.
WIDEST_WASHER = 3.2


class Passage(NamedTuple):
    """A plate that a bar passes through or ends at, by distance along the bar."""

    start: float
    end: float
    plate: Plate
    centred: bool


@dataclass(slots=True, eq=False)
class Bar:
    """A rod with everything on it. Distances run from `start` along `axis`."""

    rod: Rod
    start: Vector
    axis: Vector
    length: float
    collars: list[Collar]
    passages: list[Passage] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    # Where the spans were measured, if beside the axis: some hosts have holes for their anchors.
    probe: Vector = (0.0, 0.0, 0.0)

    @classmethod
    def of(cls, rod: Rod) -> "Bar":
        run = minus(rod.end, rod.start)
        return cls(rod, rod.start, unit(run), math.hypot(*run), list(rod.collars))

    def at(self, distance: float) -> Vector:
        return along(self.start, self.axis, distance)

    def reversed(self) -> "Bar":
        n = self.length
        return Bar(
            self.rod,
            self.at(n),
            scaled(self.axis, -1),
            n,
            [Collar(n - c.end, n - c.start, c.width, c.area) for c in self.collars],
            [Passage(n - p.end, n - p.start, p.plate, p.centred) for p in self.passages],
            [span.reversed(n) for span in self.spans],
            self.probe,
        )


def ends_of(bars: Sequence[Bar]) -> tuple[Array, Array, Array]:
    """The bars' starts, axes and lengths."""
    rows = np.array([(*b.start, *b.axis, b.length) for b in bars], dtype=float).reshape(-1, 7)
    return rows[:, :3], rows[:, 3:6], rows[:, 6]


def bar_boxes(bars: Sequence[Bar]) -> Array:
    starts, axes, lengths = ends_of(bars)
    return segment_boxes(starts, starts + axes * lengths[:, None])


def merge_coaxial(rods: Sequence[Rod]) -> list[Bar]:
    """One bar for each line of rods: copies, sleeves, mortar and holes are not second anchors."""
    bars = [Bar.of(rod) for rod in rods]
    starts, axes, lengths = ends_of(bars)
    boxes = bar_boxes(bars)
    a, b = BoxIndex(boxes).pairs(boxes, JOINT)
    a, b = a[a < b], b[a < b]
    radii = np.array([rod.diameter / 2 for rod in rods])
    apart = starts[b] + axes[b] * lengths[b, None] / 2 - starts[a]
    middle = (apart * axes[a]).sum(axis=1)
    in_line = (
        (np.abs((axes[a] * axes[b]).sum(axis=1)) > 0.999)
        & (
            np.linalg.norm(np.cross(apart, axes[a]), axis=1)
            < 0.2 * np.minimum(radii[a], radii[b]) + 0.5
        )
        & (np.abs(middle - lengths[a] / 2) <= (lengths[a] + lengths[b]) / 2 + JOINT)
    )
    links = zip(a[in_line].tolist(), b[in_line].tolist(), strict=True)
    return [
        bar
        for group in clusters(range(len(bars)), links)
        for bar in (_joined([bars[i] for i in group]) if len(group) > 1 else [bars[group[0]]])
    ]


def _is_casing(rod: Rod) -> bool:
    return rod.hollow or words.says(words.SLEEVE, rod.element.name)


def _joined(pieces: list[Bar]) -> list[Bar]:
    pieces = sorted(
        pieces, key=lambda b: (_is_casing(b.rod), not b.rod.hook, round(b.rod.diameter), -b.length)
    )
    core, apart = pieces[0], []
    low, high, collars = 0.0, core.length, list(core.collars)
    for piece in sorted(pieces[1:], key=lambda b: math.dist(b.at(b.length / 2), core.at(high / 2))):
        piece = piece if dot(piece.axis, core.axis) > 0 else piece.reversed()
        start = dot(minus(piece.start, core.start), core.axis)
        end = start + piece.length
        overlap = min(end, high) - max(start, low)
        wider = piece.rod.diameter > 1.05 * core.rod.diameter or _is_casing(piece.rod)
        if wider and overlap > 0.5 * min(piece.length, core.length):
            continue
        # Two anchors that meet head to head are still two anchors.
        headed = (any(c.end > b.length - 1 for c in b.collars) for b in (core, piece.reversed()))
        footed = (any(c.end > b.length - 1 for c in b.collars) for b in (core.reversed(), piece))
        beyond = (
            all(headed) or core.rod.hook
            if end > high + JOINT
            else start < low - JOINT and all(footed)
        )
        if beyond or (piece.rod.element.assembly and _foreign(piece, core, overlap)):
            apart.append(piece)
            continue
        low, high = min(low, start), max(high, end)
        collars += [replace(c, start=c.start + start, end=c.end + start) for c in piece.collars]
    collars = [replace(c, start=c.start - low, end=c.end - low) for c in collars]
    return [Bar(core.rod, core.at(low), core.axis, high - low, collars), *apart]


def _foreign(piece: Bar, core: Bar, overlap: float) -> bool:
    """Whether two rods that only partly overlap belong to different assemblies."""
    mine, theirs = core.rod.element.assembly, piece.rod.element.assembly
    partly = overlap < 0.9 * min(piece.length, core.length)
    return partly and mine is not None and theirs is not None and mine.id != theirs.id


def thread_plates(bars: Sequence[Bar], plates: Sequence[Plate]) -> None:
    """Adds to each bar the plates on it."""
    starts, axes, lengths = ends_of(bars)
    bar, plate = BoxIndex(plate_boxes(plates)).pairs(bar_boxes(bars), JOINT)
    frames = plate_frames(plates)[plate]
    origin = np.einsum("pak,pk->pa", frames[:, 1:], starts[bar] - frames[:, 0])
    direction = np.einsum("pak,pk->pa", frames[:, 1:], axes[bar])
    square = np.abs(direction[:, 2]) > SQUARE
    bar, plate, origin, direction = bar[square], plate[square], origin[square], direction[square]
    thickness = np.array([p.thickness for p in plates])[plate]
    faces = np.stack([-origin[:, 2], thickness - origin[:, 2]]) / direction[:, 2]
    points = origin[:, :2] + direction[:, :2] * faces[0, :, None]
    rows = np.column_stack([faces.min(axis=0), faces.max(axis=0), points, lengths[bar]])
    for i, j, (start, end, x, y, length) in zip(
        bar.tolist(), plate.tolist(), rows.tolist(), strict=True
    ):
        if end >= -JOINT and start <= length + JOINT:
            centred = math.hypot(x, y) < 0.3 * bars[i].rod.diameter
            if centred or encloses(plates[j].rings[0], x, y):
                bars[i].passages.append(Passage(start, end, plates[j], centred))


def reach_plates(bars: Sequence[Bar], plates: Sequence[Plate]) -> list[Bar]:
    """Lengthens each stud that stops just short of a plate, as when its weld is not drawn."""
    stubs: dict[Bar, tuple[Bar, Bar]] = {}
    for bar in bars:
        diameter = bar.rod.diameter
        if bar.rod.hook or any(p.plate.width > WIDEST_WASHER * diameter for p in bar.passages):
            continue
        widenings = [(c.start, c.end) for c in bar.collars] + [p[:2] for p in bar.passages]
        ends = {start + end > bar.length for start, end in widenings}
        # Only the end without a head: a plate beyond the tip must not become a head.
        if len(ends) == 1:
            stud, reach = bar if True in ends else bar.reversed(), max(diameter / 2 - JOINT, 0.0)
            stubs[bar] = stud, Bar(bar.rod, stud.at(-reach), stud.axis, reach, [])
    if not stubs:
        return list(bars)
    thread_plates([stub for _, stub in stubs.values()], plates)
    longer = {}
    for bar, (stud, stub) in stubs.items():
        wide = [p for p in stub.passages if p.plate.width > WIDEST_WASHER * bar.rod.diameter]
        if met := max(wide, key=lambda p: p.end, default=None):
            gap = stub.length - met.end
            collars = [replace(c, start=c.start + gap, end=c.end + gap) for c in stud.collars]
            passages = [p._replace(start=p.start + gap, end=p.end + gap) for p in stud.passages]
            passages.append(met._replace(start=met.start - met.end, end=0.0))
            longer[bar] = Bar(
                bar.rod, stud.at(-gap), stud.axis, stud.length + gap, collars, passages
            )
    return [longer.get(bar, bar) for bar in bars]


def thread_flanges(bars: Sequence[Bar], parts: Sequence[Part]) -> None:
    """Adds to each bar the flat legs of angles, channels and other shapes that it meets."""
    near = BoxIndex([part.box for part in parts]).near(bar_boxes(bars), JOINT)
    found: dict[tuple[int, tuple[float, ...]], list[Plate]] = {}
    meetings: dict[Plate, list[Bar]] = {}
    for bar, indices in zip(bars, near, strict=True):
        axis = max(bar.axis, scaled(bar.axis, -1), key=lambda v: dot(v, (0.53, 0.29, 0.79)))
        for index in indices:
            key = (index, tuple(round(value, 2) + 0.0 for value in axis))
            if key not in found:
                found[key] = _flanges(parts[index], axis)
            for flange in found[key]:
                meetings.setdefault(flange, []).append(bar)
    thread_plates(
        list(dict.fromkeys(b for some in meetings.values() for b in some)), list(meetings)
    )


def _flanges(part: Part, normal: Vector) -> list[Plate]:
    vertices, frame = part.placed_vertices(), frame_about(normal)
    view = View(vertices, part.triangles, vertices[0], frame)
    flat = np.flatnonzero((view.flatness > 0.9999) & (view.areas > 0.01))
    flat = flat[np.argsort(view.low[flat])]
    layers = np.split(flat, np.flatnonzero(np.diff(view.low[flat]) > 0.5) + 1) if len(flat) else []
    faces = [(float(view.low[i].mean()), shapely.union_all(view.shadows(i))) for i in layers]
    flanges = []
    for index, (low, face) in enumerate(faces):
        beyond = (
            f
            for f in faces[index + 1 :]
            if f[1].intersection(face).area > 0.2 * min(face.area, f[1].area)
        )
        high, other = next(beyond, (math.inf, face))
        if high - low > 100 or not view.section((low + high) / 2).intersection(
            face
        ).area > 0.5 * min(face.area, other.area):
            continue
        outline = max(face, other, key=lambda shape: shape.area).convex_hull
        corners, centre = shapely.get_coordinates(outline)[:-1], outline.centroid.coords[0]
        x_axis, y_axis, _ = (tuple(row) for row in frame.tolist())
        origin = tuple((vertices[0] + np.array([*centre, low]) @ frame).tolist())
        ring = tuple(map(tuple, (corners - centre).tolist()))
        flanges.append(
            Plate(
                part.element,
                origin,
                x_axis,
                y_axis,
                normal,
                (ring,),
                high - low,
                *width_and_area(corners),
            )
        )
    return flanges


def count_bars(bars: Sequence[Bar]) -> Counter[Plate]:
    return Counter(passage.plate for bar in bars for passage in bar.passages)
