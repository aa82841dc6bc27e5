"""Recognises a rod in a mesh: a round or faceted shank, with any heads, steps and a hook."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimcheck import catalog
from bimcheck.findings import Finding
from bimcheck.model import Array, Collar, Element, Mask, Rod, Value, Vector
from bimcheck.model.shapes import width_and_area

from .mesh import Mesh
from .placement import NO_ELEMENT
from .shanks import RodSegment, ShankSection, find_shank, section_in_segment, segments_along

# In mm. Anything thinner is wire, and anything thicker is a pipe or a post.
_MIN_DIAMETER = 3.0
_MAX_DIAMETER = 110.0
# In diameters. A stud can be very short; a tube or a bend that is as squat is a nut or a clip.
_MIN_PLAIN_LENGTH = 1.3
_MIN_HOLLOW_OR_BENT_LENGTH = 2.0

# In shank radii. Points farther out than this belong to a head or a bend, not to a rib or a thread.
_MIN_HEAD_RADIUS = 1.12
# A segment thinner than this share of the shank, and this many of its own radii long, is the true
# shank below a socket.
_MAX_STEPPED_RADIUS = 0.8
_MIN_STEPPED_LENGTH = 3
# Below a socket that is drawn with its bore, a stem of this many radii is enough.
_MIN_STEM_LENGTH = 0.5
# In mm. Vertices this close to a segment's ends, or to its radius, belong to it.
_END_TOLERANCE = 0.1
_RADIUS_TOLERANCE = 0.01

# In shank radii. A neck is thinner than a thread's pitch diameter, and thicker than a point.
_MIN_NECK_RADIUS = 0.3
_MAX_NECK_RADIUS = 0.88
# No thread is cut as deep as this, so such a groove is a neck however short it is.
_MIN_THREAD_ROOT_RADIUS = 0.75
# The usual ratio of a thread's stress area to its gross area, for sizes not in the catalog.
_STRESS_AREA_RATIO = 0.75

# In shank radii: the depth of a hook's tip, and the most that a hook strays from its own plane.
_TIP_DEPTH = 0.9
_MAX_HOOK_HALF_WIDTH = 1.3
# How far an end reaches backwards, as a share of how far it reaches forwards. A hook goes one way
# and a head goes both.
_MAX_HOOK_BACK_REACH = 0.5
_MIN_HEAD_BACK_REACH = 0.6
# A U's second leg is this many radii long, and comes back to within this share of the rod's start.
_MIN_RETURN_LEG = 3
_MAX_RETURN_GAP = 0.3
# A hook leaves the axis within this many times its reach of the end. A crank leaves it sooner.
_MAX_BEND_LENGTH = 1.5

# The two legs of an L have radii within this share, and axes whose cosine is no more than this.
_SAME_LEG_RADIUS = 0.1
_MAX_LEG_COSINE = 0.95
# Legs that both point at their bend, with a cosine below this, open too wide to be a hook.
_KINK_COSINE = -0.3


class _Bends(NamedTuple):
    """How far from the axis each end of a rod is bent, in mm; 0 for an end that is straight."""

    lower: float
    upper: float

    @property
    def reach(self) -> float:
        return max(self.lower, self.upper)


def find_rod(mesh: Mesh) -> Rod | None:
    """The rod that a mesh shows, in the mesh's coordinates; None if it shows something else."""
    shank = find_shank(mesh, faces=np.ones(len(mesh.areas), dtype=bool))
    if shank is None:
        return None
    rod = _rod_about(mesh, shank)
    if rod is None or not rod.hook or rod.looped:
        return rod
    leg = _other_leg(mesh, shank)
    if leg is None or not leg.hook:
        return rod
    if _is_kink(rod, leg):
        return replace(rod, looped=True)
    if leg.looped:
        return rod
    return replace(rod, other_leg=leg)


def _other_leg(mesh: Mesh, shank: ShankSection) -> Rod | None:
    """The same bent rod with its hook taken for the shank; None if the hook has no straight run."""
    hook_faces = np.asarray(_beyond_shank(shank)[mesh.triangles].any(axis=1))
    other = find_shank(mesh, hook_faces)
    if other is None:
        return None
    if abs(other.radius / shank.radius - 1) > _SAME_LEG_RADIUS:
        return None
    if abs(other.axis @ shank.axis) > _MAX_LEG_COSINE:
        return None
    return _rod_about(mesh, other)


def _is_kink(rod: Rod, leg: Rod) -> bool:
    first = np.subtract(rod.end, rod.start)
    second = np.subtract(leg.end, leg.start)
    return bool(first @ second < _KINK_COSINE * np.linalg.norm(first) * np.linalg.norm(second))


def _beyond_shank(shank: ShankSection) -> Mask:
    """The vertices of heads and bends."""
    return shank.distances > _MIN_HEAD_RADIUS * shank.radius


def _rod_about(mesh: Mesh, shank: ShankSection) -> Rod | None:
    """The rod that has this shank; None if its ends or its proportions are not a rod's."""
    beyond = _beyond_shank(shank)
    is_upper = shank.local[:, 2] > shank.level
    lower = _bend_reach(shank.local[beyond & ~is_upper], shank.radius)
    upper = _bend_reach(shank.local[beyond & is_upper], shank.radius)
    if lower is None or upper is None:
        return None
    bends = _Bends(lower, upper)
    in_bend = beyond & np.where(is_upper, upper > 0, lower > 0)
    segments = segments_along(shank, mesh.triangles, vertices=~in_bend)
    if not bends.reach and (thinner := _thinner_shank(mesh, shank, segments)):
        return _rod_about(mesh, thinner)
    return _measured_rod(shank, bends, segments, in_heads=beyond & ~in_bend)


def _measured_rod(
    shank: ShankSection, bends: _Bends, segments: list[RodSegment], in_heads: Mask
) -> Rod | None:
    """The rod with all its sizes; None if it is too thin, too thick or too short to be one."""
    low = float(shank.local[:, 2].min())
    high = float(shank.local[:, 2].max())
    diameter = 2 * shank.radius
    is_plain = not (shank.hollow or bends.reach)
    min_length = _MIN_PLAIN_LENGTH if is_plain else _MIN_HOLLOW_OR_BENT_LENGTH
    if not _MIN_DIAMETER <= diameter <= _MAX_DIAMETER or high - low < diameter * min_length:
        return None
    # A rod runs towards its hook.
    runs_down = bends.lower > 0 and not bends.upper
    start = high if runs_down else low
    return Rod(
        element=_element_with_neck(segments, shank.radius) if is_plain else NO_ELEMENT,
        start=_point_on_axis(shank, start),
        end=_point_on_axis(shank, low + high - start),
        diameter=diameter,
        collars=_collars(shank, segments, in_heads, start, sense=-1 if runs_down else 1),
        hook=max(bends.reach - shank.radius, 0.0),
        hollow=shank.hollow,
        looped=_is_looped(shank, bends, start, length=high - low),
    )


def _point_on_axis(shank: ShankSection, level: float) -> Vector:
    x, y, z = (shank.origin + shank.axis * level).tolist()
    return (x, y, z)


def _bend_reach(points: Array, radius: float) -> float | None:
    """How far one end is bent from the axis, given its points that lie beyond the shank.

    This is 0 for a plain or a headed end, and None for an end that no rod has.
    """
    if not len(points):
        return 0.0
    in_plan = points[:, :2]
    distances = np.hypot(*in_plan.T)
    outward = in_plan[distances.argmax()] / distances.max()
    # The farthest point is a corner of the tip; the middle of those near it is on the centre line.
    tip = in_plan[in_plan @ outward > distances.max() - _TIP_DEPTH * radius]
    middle = (tip.max(axis=0) + tip.min(axis=0)) / 2
    outward = middle / np.linalg.norm(middle)
    ahead = in_plan @ outward
    half_width = np.abs(in_plan @ (outward[::-1] * (1, -1))).max()
    reach = float(ahead.max())
    back_reach = -ahead.min()
    if half_width <= _MAX_HOOK_HALF_WIDTH * radius and back_reach < _MAX_HOOK_BACK_REACH * reach:
        return reach
    if back_reach > _MIN_HEAD_BACK_REACH * reach:
        return 0.0
    return None


def _thinner_shank(
    mesh: Mesh, shank: ShankSection, segments: list[RodSegment]
) -> ShankSection | None:
    """The true shank of a stepped socket, which is its thinnest part and may not be its longest."""
    max_radius = _MAX_STEPPED_RADIUS * shank.radius
    min_length = _MIN_STEM_LENGTH if shank.hollow else _MIN_STEPPED_LENGTH
    thinner = [
        segment
        for segment in segments
        if 0 < segment.radius < max_radius and segment.length >= min_length * segment.radius
    ]
    if not thinner:
        return None
    section = section_in_segment(mesh, shank.axis, max(thinner, key=lambda each: each.length))
    if section and section.radius < max_radius:
        return section
    return None


def _collars(
    shank: ShankSection, segments: list[RodSegment], in_heads: Mask, start: float, sense: int
) -> tuple[Collar, ...]:
    """The heads, nuts and sockets on a rod that runs from the level `start` in a sense along z."""
    levels = shank.local[:, 2]
    collars = []
    for segment in segments:
        if segment.radius <= _MIN_HEAD_RADIUS * shank.radius:
            continue
        own = in_heads & (shank.distances <= segment.radius + _RADIUS_TOLERANCE)
        own &= (levels > segment.start - _END_TOLERANCE) & (levels < segment.end + _END_TOLERANCE)
        if own.sum() >= 3:
            near, far = sorted((sense * (segment.start - start), sense * (segment.end - start)))
            width, area = width_and_area(shank.local[own, :2])
            collars.append(Collar(start=near, end=far, width=width, area=area))
    return tuple(collars)


def _is_looped(shank: ShankSection, bends: _Bends, start: float, length: float) -> bool:
    """Whether a rod has more bending than one hook: two bent ends, a U or a crank."""
    if not bends.reach:
        return False
    if bends.lower and bends.upper:
        return True
    radius = shank.radius
    outermost = shank.distances > max(bends.reach - 2 * radius, _MIN_HEAD_RADIUS * radius)
    leg_levels = shank.local[outermost, 2]
    comes_back = np.abs(leg_levels - start).min() < _MAX_RETURN_GAP * length
    if comes_back and np.ptp(leg_levels) > _MIN_RETURN_LEG * radius:
        return True
    length_on_axis = np.abs(shank.local[~_beyond_shank(shank), 2] - start).max(initial=0.0)
    return bool(length - length_on_axis > _MAX_BEND_LENGTH * bends.reach + 2 * radius)


def _is_neck(segment: RodSegment, shank_radius: float, is_at_end: bool) -> bool:
    if not _MIN_NECK_RADIUS * shank_radius < segment.radius < _MAX_NECK_RADIUS * shank_radius:
        return False
    if is_at_end:
        # Anything shorter is a chamfer or a point.
        return segment.length > 2 * segment.radius
    if segment.radius < _MIN_THREAD_ROOT_RADIUS * shank_radius:
        return segment.length > 0
    # Anything shorter is the root of a drawn thread.
    return segment.length > segment.radius


def _element_with_neck(segments: list[RodSegment], shank_radius: float) -> Element:
    """A blank element, with the stress area of the rod's thinnest neck if it is turned down."""
    ends = (0, len(segments) - 1)
    diameters = [
        2 * segment.radius
        for index, segment in enumerate(segments)
        if _is_neck(segment, shank_radius, is_at_end=index in ends)
    ]
    if not diameters:
        return NO_ELEMENT
    neck = catalog.standard_diameter(min(diameters), False)
    # The neck may well be threaded.
    thread = catalog.find_thread(neck)
    area = thread.stress_area if thread else _STRESS_AREA_RATIO * catalog.circle_area(neck)
    message = f"The rod is necked down to {neck:.3g} mm; its stress area was measured there."
    return replace(
        NO_ELEMENT,
        settings={"stress_area": Value(area, "measured", "its neck")},
        findings=(Finding("necked-rod", message, cure='stress_area = "..."'),),
    )
