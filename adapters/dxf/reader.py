"""Reads one drawing into the common model."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from bimcheck.findings import Finding
from bimcheck.geometry.transform import transformed
from bimcheck.model import Doubt, Model, Skipped
from bimcheck.reading.adapter import ReadOptions
from bimcheck.support.wording import counted
from bimcheck.units import REPORT_UNITS

from . import concrete, phrases, scale
from .callouts import annotate
from .descriptions import Descriptions
from .document import open_document
from .embeds import Built, EmbedBuilder
from .facts import names_an_anchor
from .flatten import Flattener
from .groups import regroup
from .items import Sheet, Text
from .labels import find_labels
from .options import CONFIGURED, DrawingOptions, without_xref
from .outlines import find_outlines, framed_panels, named_openings, named_pedestals
from .regions import Region, Regions
from .schedules import Schedules, files_beside
from .symbols import Symbol, find_symbols
from .views import find_details

_TAKEN_FOR = {"": "nothing but its text", "notes": "annotation", "ignore": "nothing (ignored)"}


def read(path: Path, options: ReadOptions) -> Model:
    return _Reader(path, options).model()


class _Reader:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path, self.file = path, str(path)
        self.options = DrawingOptions.of(path, options)
        self.document = open_document(path)
        self.dimensions = list(scale.dimensions(self.document))
        self.unit = scale.find_unit(self.document, self.options, self.dimensions)
        flattener = Flattener(self.document, self.options, scale.size_of(self.unit))
        layouts = self.document.drawing.layouts
        self.sheet = flattener.sheet(layouts.modelspace())
        # General notes and schedules are often on the paper layouts.
        self.papers = [flattener.sheet(layout) for layout in layouts if layout.is_any_paperspace]
        self.show = REPORT_UNITS["si" if self.sheet.metric else "us"].show
        named = [
            Path(options.project_file).parent / name.replace("\\", "/")
            for name in self.options.schedules
        ]
        self.schedule_files = named or list(files_beside(path))
        self.schedules = Schedules(self.sheet.metric)
        for sheet in (self.sheet, *self.papers):
            self.schedules.add_sheet(sheet)
        for each in self.schedule_files:
            self.schedules.add_file(each, required=bool(named))
        self.skipped: list[Skipped] = []
        self.warnings: list[str] = []

    def _labels(self, sheet: Sheet, embeds: shapely.STRtree) -> list[Text]:
        texts = (text for text in sheet.texts if text not in self.schedules.texts)
        return find_labels(sheet, texts, embeds)

    def model(self) -> Model:
        sheet, gap, wall = self.sheet, self.options.gap, self.options.view != "plan"
        # Sizes are judged before any gap is closed, which at a wrong scale would close them all.
        self._check_sizes()
        symbols, parts, wide = find_symbols(sheet, gap)
        shapes = shapely.STRtree([symbol.shape for symbol in symbols])
        outlines, labels = find_outlines(sheet, gap, shapes), self._labels(sheet, shapes)
        marks = [
            label
            for label in labels
            if label.text.upper() in self.schedules.concrete
            and label.text.upper() not in self.schedules.pedestals
        ]
        symbols = regroup(symbols, labels, sheet.metric)
        outlines.concrete += [*parts, *named_pedestals(sheet, labels, shapes)]
        outlines.openings += named_openings(sheet, outlines, labels, shapes)
        outlines.concrete += framed_panels(sheet, outlines, marks, gap)
        details = find_details(symbols, outlines.concrete, outlines.ends, labels)
        annotation = annotate(sheet, symbols, labels, self.schedules)

        regions = Regions(outlines, gap, wall)
        hosts = {symbol: _host(regions, symbol) for symbol in symbols if symbol not in details}
        for region in filter(None, hosts.values()):
            region.has_embeds = True
        free = [
            label
            for label in labels
            if label not in annotation.used or not phrases.names_anchors(label.text)
        ]
        placed = regions.read_notes(sheet, free, self.schedules)
        regions.read_joints(labels)
        regions.classify()
        everything = [(sheet, label) for label in labels] + [
            (paper, label)
            for paper in self.papers
            for label in self._labels(paper, shapely.STRtree([]))
        ]
        notes = concrete.general_notes(everything, placed, sheet.metric)
        builder = concrete.Builder(sheet, self.file, regions, notes, wall)

        facts = Descriptions(
            annotation,
            self.schedules,
            details,
            [pair for pair in everything if pair[1] not in annotation.used],
            sheet.metric,
        )
        built = []
        for number, (symbol, host) in enumerate(hosts.items()):
            settled = facts.of(symbol)
            if not (symbol.spots or settled.facts):
                self._skip(symbol, "a plate with no anchors, mark or callout")
                continue
            if host is None:
                settled.findings.append(self._no_outline(symbol))
            built.append(
                EmbedBuilder(sheet, self.file, symbol, settled).build(
                    number, builder.pieces.get(host) if host else None
                )
            )
        for symbol, title in details.items():
            self._skip(symbol, f"part of '{' '.join(title.text.split())}', so not a placed embed")
        for stroke in wide:
            self.skipped.append(
                Skipped(
                    stroke.source.handle,
                    "a circle on an anchor layer, too wide to be an anchor",
                    sheet.place(stroke.source, tuple(stroke.points[0])),
                    self.file,
                )
            )
        self._report_unplaced(annotation.unplaced, regions)
        self._report_unshaped(symbols, annotation.used)
        model = self._model(builder, built)
        return _stood_up(model) if wall else model

    def _check_sizes(self) -> None:
        def width(points: Any) -> float:
            return float(np.ptp(points, axis=0).max())

        strokes = self.sheet.strokes
        outlines = [
            stroke.points for stroke in strokes if stroke.source.use in ("concrete", "pedestal")
        ]
        circles = [
            s for s in strokes if s.arc and s.arc[2] > 3 and s.source.use in ("anchor", "plate")
        ]
        sizes = {
            "anchors": [2 * s.arc[1] for s in circles if s.arc and s.source.use == "anchor"]
            or [2 * s.arc[1] for s in circles if s.arc],
            "plates": [
                width(s.points)
                for s in strokes
                if s.source.use == "plate" and s.closed and not s.arc and len(s.points) == 5
            ],
            "concrete": [max(map(width, outlines))] if outlines and circles else [],
        }
        if not self.options.units:
            scale.check_sizes(self.document, self.unit, sizes)

    def _skip(self, symbol: Symbol, reason: str) -> None:
        self.skipped.append(
            Skipped(
                symbol.source.handle,
                reason,
                self.sheet.place(symbol.source, symbol.centre),
                self.file,
            )
        )

    def _no_outline(self, symbol: Symbol) -> Finding:
        message = (
            "It lies within no closed outline of concrete "
            f"({self.sheet.place(symbol.source, symbol.centre)})."
        )
        cure = 'close the outline, or name its layer under [dxf] as concrete_layers = ["..."]'
        return Finding("no-outline", message, "incomplete", cure)

    def _report_unplaced(self, labels: Sequence[Text], regions: Regions) -> None:
        reason = "a callout or mark for anchors that were not found"
        for label in labels:
            name = f"{' '.join(label.text.split())} ({self.sheet.place(label.source, label.at)})"
            self.skipped.append(Skipped(label.source.handle, reason, name, self.file))
        if on_plan := sum(
            any(regions.at(shapely.Point(p)) for p in (*label.tips, label.at)) for label in labels
        ):
            self.warnings.append(
                f"{self.file}: no anchors were found for {counted(on_plan, 'callout')} on the "
                "concrete. "
                "If they are drawn, name their layer under [dxf] as anchor_layers."
            )

    def _report_unshaped(self, symbols: Sequence[Symbol], used: set[Text]) -> None:
        """Blocks whose attributes describe anchors, but which are no embed and tag none."""
        sources = [s for each in symbols for s in (each.source, *(x.source for x in each.spots))]
        sources += [label.source for label in used]
        known = {block for source in sources for block in source.within}
        lost = [
            (source, point)
            for source, point in self.sheet.labelled
            if source.within[0] not in known and names_an_anchor(tuple(source.within[0].attributes))
        ]
        for source, point in lost:
            reason = f"block {source.within[0].name} has anchor data, but shows no anchor"
            self.skipped.append(
                Skipped(source.handle, reason, self.sheet.place(source, point), self.file)
            )
        if lost:
            self.warnings.append(
                f"{self.file}: no anchors were found in {counted(len(lost), 'block')} with anchor "
                "data. Draw each anchor as a circle."
            )

    def _doubts(self, regions: Regions) -> Iterator[Doubt]:
        losses = list(dict.fromkeys(self.sheet.losses))
        losses += [
            "The file is damaged, and may have lost entities in repair."
        ] * self.document.repaired
        for loss in losses:
            self.warnings.append(f"{self.file}: {loss}")
            cure = "supply or redraw it, or list it under [dxf] in ignore_blocks or ignore_layers"
            yield Doubt(concrete.everywhere(), Finding("unread-drawing", loss, "incomplete", cure))
        unit = self.sheet.unit
        wrong = [each for each in self.dimensions if not each.agrees(unit)]
        for dimension in wrong:
            ends = np.array(dimension.ends) * unit
            place = self.sheet.place(dimension.source, tuple(ends[0]))
            message = (
                f"A dimension reads {dimension.text} but measures "
                f"{self.show(dimension.measured * unit)}: {place}."
            )
            finding = Finding("not-to-scale", message, "incomplete", "draw it to size")
            yield from (Doubt(concrete.everywhere((*end, *end)), finding) for end in ends.tolist())
            # With no dimension that agrees, the whole outline may be drawn to another scale.
            if len(wrong) == len(self.dimensions):
                for region in regions.along(shapely.LineString(ends)):
                    yield Doubt(concrete.everywhere(region.polygon.bounds), finding)

    def _inventory(self, builder: concrete.Builder) -> Iterator[tuple[str, str, int]]:
        yield "(unit)", self.unit, 1
        for (layer, use), count in sorted(self.sheet.layers.items()):
            yield layer, _TAKEN_FOR.get(use, use), count
        for mark, rows in self.schedules.concrete.items():
            if size := rows[0].facts.get("thickness", rows[0].facts.get("height")):
                yield f"Schedule: {mark}", f"concrete {self.show(size)} thick", len(rows)
        for mark, rows in self.schedules.embeds.items():
            yield f"Schedule: {mark}", "embed", len(rows)
        pieces = Counter(
            (
                f"Outline: {region.name or region.loop.source.layer}",
                f"{region.kind}, "
                + (
                    "thickness not known"
                    if piece.bottom is None
                    else f"{self.show(piece.top - piece.bottom)} thick"
                ),
            )
            for region, piece in builder.pieces.items()
        )
        yield from ((*key, count) for key, count in sorted(pieces.items()))

    def _proposals(self) -> dict[str, Any]:
        proposed: dict[str, Any] = {"units": self.unit, "view": self.options.view}
        for use in CONFIGURED[1:]:
            proposed[f"{use}_layers"] = sorted(
                {without_xref(name) for name, its in self.sheet.layers if its == use}
            )
        return proposed

    def _model(self, builder: concrete.Builder, built: Sequence[Built]) -> Model:
        doubts = (*builder.doubts(), *self._doubts(builder.regions))
        hidden = {
            layer.dxf.name.upper()
            for layer in self.document.drawing.layers
            if layer.is_off() or layer.is_frozen()
        }
        if unseen := sorted(
            {
                name
                for name, use in self.sheet.layers
                if name.upper() in hidden and use in CONFIGURED[1:]
            }
        ):
            self.warnings.append(
                f"{self.file}: layers that are off or frozen were read all the same "
                f"({', '.join(unseen)}). To leave them out, list them under [dxf] in "
                "ignore_layers."
            )
        return Model(
            self.file,
            tuple(builder.solids()),
            rods=tuple(rod for each in built for rod in each.rods),
            plates=tuple(each.plate for each in built if each.plate),
            doubts=doubts,
            skipped=tuple(self.skipped),
            kind="drawing",
            warnings=tuple(self.warnings),
            inventory=tuple(self._inventory(builder)),
            proposals={"dxf": self._proposals()},
            includes=tuple(map(str, (*self.sheet.xrefs, *self.schedule_files))),
            to_file=np.diag([1 / self.sheet.unit] * 3),
        )


def _host(regions: Regions, symbol: Symbol) -> Region | None:
    """The region that holds the embed's middle, or failing that any of its anchors."""
    points = (symbol.centre, *(spot.at for spot in symbol.spots))
    return next(filter(None, (regions.at(shapely.Point(point)) for point in points)), None)


def _stood_up(model: Model) -> Model:
    """A wall elevation: the drawing's y is up, and the wall faces towards -Y."""

    turn = np.array([[1.0, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
    back = None if model.to_file is None else model.to_file @ turn[:3, :3].T
    return replace(transformed(model, turn), to_file=back)
