"""Reports what a drawing holds that was not checked, or cannot be trusted."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from bimcheck.findings import Finding
from bimcheck.model import Doubt, Point, Skipped
from bimcheck.support.wording import counted

from .blocks import hidden_layers
from .concrete import doubt_within
from .document import Document
from .drawn_embeds import DrawnEmbed
from .headings import tags_describe_anchor
from .layout import MAX_COORDINATE, BlockReference, Layout, Source, Stroke, Text
from .options import MODELLED_USES
from .regions import Regions
from .scale import LinearDimension
from .unseen import unseen_concrete

_WHOLE_DRAWING = (-MAX_COORDINATE, -MAX_COORDINATE, MAX_COORDINATE, MAX_COORDINATE)


class Omissions:
    """Collects the skipped items, warnings and doubts for one drawing's model."""

    def __init__(self, layout: Layout, file: str) -> None:
        self._layout = layout
        self._file = file
        self.skipped: list[Skipped] = []
        self.warnings: list[str] = []
        self.doubts: list[Doubt] = []

    def skip(self, source: Source, at: Point, reason: str) -> None:
        """Lists something that was not checked, by its place."""
        name = self._layout.place(source, at)
        self.skipped.append(Skipped(id=source.handle, reason=reason, name=name, file=self._file))

    def _warn(self, message: str) -> None:
        self.warnings.append(f"{self._file}: {message}")

    def add_details(self, details: Mapping[DrawnEmbed, Text]) -> None:
        """Lists the embeds that only illustrate a detail or a legend."""
        for embed, title in details.items():
            reason = f"part of '{title.one_line}', so not a placed embed"
            self.skip(embed.source, embed.centre, reason)

    def add_oversized_circles(self, circles: Sequence[Stroke]) -> None:
        """Lists the circles on anchor layers that were not taken for anchors."""
        reason = "a circle on an anchor layer, too wide to be an anchor"
        for circle in circles:
            self.skip(circle.source, tuple(circle.points[0]), reason)

    def add_unplaced_callouts(self, labels: Sequence[Text]) -> None:
        """Lists the callouts that found no embed."""
        reason = "a callout or mark for anchors that were not found"
        for label in labels:
            name = f"{label.one_line} ({self._layout.place(label.source, label.at)})"
            handle = label.source.handle
            self.skipped.append(Skipped(id=handle, reason=reason, name=name, file=self._file))

    def add_blocks_without_anchors(self, embeds: Sequence[DrawnEmbed], callouts: set[Text]) -> None:
        """Lists the blocks whose attributes describe anchors, but that draw none and tag none."""
        used: set[BlockReference] = set()
        for embed in embeds:
            used.update(embed.all_blocks)
        for label in callouts:
            used.update(label.source.blocks)
        unused = [
            placed
            for placed in self._layout.attributed_blocks
            if placed.block not in used and tags_describe_anchor(tuple(placed.block.attributes))
        ]
        for placed in unused:
            reason = f"block {placed.block.name} has anchor data, but shows no anchor"
            self.skip(placed.source, placed.at, reason)
        if unused:
            self._warn(
                f"no anchors were found in {counted(len(unused), 'block')} with anchor data. "
                "Draw each anchor as a circle."
            )

    def add_unread_entities(self, document: Document) -> None:
        """Puts the whole drawing in doubt for each thing in it that could not be read."""
        problems = list(dict.fromkeys(self._layout.unread))
        if document.repaired:
            problems.append("The file is damaged, and may have lost entities in repair.")
        advice = "supply or redraw it, or list it under [dxf] in ignore_blocks or ignore_layers"
        for problem in problems:
            self._warn(problem)
            finding = Finding("unread-drawing", problem, "incomplete", advice)
            self.doubts.append(doubt_within(_WHOLE_DRAWING, finding))

    def add_wrong_dimensions(self, dimensions: Sequence[LinearDimension], regions: Regions) -> None:
        """Puts the concrete in doubt at the ends of each dimension that is not drawn to size."""
        layout = self._layout
        wrong = [each for each in dimensions if not each.agrees(layout.unit_mm)]
        for dimension in wrong:
            ends = np.array(dimension.ends) * layout.unit_mm
            measured = layout.show(dimension.measured * layout.unit_mm)
            place = layout.place(dimension.source, tuple(ends[0]))
            message = f"A dimension reads {dimension.text} but measures {measured}: {place}."
            finding = Finding("not-to-scale", message, "incomplete", "draw it to size")
            self.doubts += [doubt_within((x, y, x, y), finding) for x, y in ends.tolist()]
            # With no dimension that agrees, the whole outline may be drawn to another scale.
            if len(wrong) == len(dimensions):
                for region in regions.along(shapely.LineString(ends)):
                    self.doubts.append(doubt_within(region.polygon.bounds, finding))

    def add_clipped_blocks(self) -> None:
        """Warns of blocks and xrefs that went into the model whole, although they are clipped."""
        if names := sorted(self._layout.clipped):
            self._warn(
                f"clipped blocks or xrefs were read whole ({', '.join(names)}), so concrete and "
                "anchors that the clip hides were counted. Explode and trim them, or list them "
                "under [dxf] in ignore_blocks."
            )

    def add_unseen_concrete(self, document: Document) -> None:
        """Puts in doubt the concrete that is clipped, frozen or off."""
        hidden = hidden_layers(document) | self._layout.hidden_in_xrefs
        self.doubts += unseen_concrete(self._layout, hidden)

    def add_hidden_layers(self, document: Document) -> None:
        """Warns of layers that went into the model although the drafter does not see them."""
        hidden = hidden_layers(document) | self._layout.hidden_in_xrefs
        modelled = {name for name, use in self._layout.layers if use in MODELLED_USES}
        modelled |= {layer for layer, _ in self._layout.xref_inserts}
        if names := sorted(name for name in modelled if name.upper() in hidden):
            self._warn(
                f"layers that are off or frozen were read all the same ({', '.join(names)}). "
                "To leave them out, list them under [dxf] in ignore_layers."
            )
