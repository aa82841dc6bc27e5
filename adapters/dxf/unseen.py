"""Makes doubts of the concrete that was read although the drafter does not see it."""

from collections.abc import Collection, Iterator

import shapely

from bimcheck.findings import doubt
from bimcheck.model import Doubt

from .concrete import doubt_within
from .layout import Layout, Stroke
from .options import CONCRETE_USES, without_xref

_CURE = "list it under [dxf] in {} or, if the concrete is there, put accept_hidden = true"


def unseen_concrete(layout: Layout, hidden_layers: Collection[str]) -> Iterator[Doubt]:
    """A doubt over all concrete that is frozen, off or clipped. Layers are in upper case."""
    for stroke, clip in layout.clipped_strokes:
        hidden = _shape(stroke) - clip
        if stroke.source.use in CONCRETE_USES and not hidden.is_empty:
            for part in shapely.get_parts(hidden):
                yield _doubt(stroke, part, "that a clip hides", "ignore_blocks")
    xrefs = {handle for layer, handle in layout.xref_inserts if layer.upper() in hidden_layers}
    for stroke in layout.strokes_for(*CONCRETE_USES):
        source = stroke.source
        if without_xref(source.layer).upper() in hidden_layers or source.handle in xrefs:
            yield _doubt(stroke, _shape(stroke), "that is frozen or off", "ignore_layers")


def _shape(stroke: Stroke) -> shapely.Geometry:
    """The area within a closed stroke, or else the stroke itself."""
    if len(stroke.points) == 1:
        return shapely.Point(stroke.points[0])
    line = shapely.LineString(stroke.points)
    area = shapely.build_area(line)
    return line if area.is_empty else area


def _doubt(stroke: Stroke, part: shapely.Geometry, why: str, key: str) -> Doubt:
    source = stroke.source
    message = f"Concrete {why} was counted: handle {source.handle}, layer {source.layer}."
    return doubt_within(part.bounds, doubt("hidden-concrete", message, _CURE.format(key)))
