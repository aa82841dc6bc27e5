"""Reads one drawing into the common model, by running the adapter's stages in order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from bimcheck.findings import Finding
from bimcheck.geometry.transform import transformed
from bimcheck.model import Model
from bimcheck.reading.adapter import ReadOptions

from . import phrases, scale
from .callouts import annotate_embeds
from .concrete import ConcreteBuilder, ConcretePiece
from .concrete_notes import read_general_notes
from .descriptions import Descriptions
from .document import open_document
from .drawn_embeds import DrawnEmbed, embed_tree, find_embeds
from .embeds import EmbedBuilder, EmbedShapes
from .flatten import Flattener
from .grid_lines import drawn_grids
from .groups import regroup
from .inventory import inventory_rows, proposed_options
from .labels import find_labels
from .layout import Layout, Note, Text
from .linework import Loop
from .omissions import Omissions
from .options import DrawingOptions
from .outlines import Outlines, find_outlines, framed_panels, labelled_openings, labelled_pedestals
from .placement import Placement
from .region_notes import RegionAnnotator
from .regions import Region, Regions
from .schedules import Schedules, files_beside
from .sections import Sections
from .sheet_views import SheetViews
from .stray_notes import StrayNotes
from .unknown_outlines import OutlineDoubts, stem_walls, unknown_loops
from .unplaced import Unplaced
from .unread import add_unread_concrete_notes
from .viewports import project_paper
from .views import find_details

# Each placed embed with the region that it lies in, or None if it lies in none.
_Hosts = Mapping[DrawnEmbed, Region | None]


def read(path: Path, options: ReadOptions) -> Model:
    """The concrete and embeds in a DXF file. Raises InputError if it cannot be read safely."""
    return _DrawingReader(path, options).model()


class _DrawingReader:
    """One opened drawing, with its layouts exploded and its schedules read."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self._file = str(path)
        self._options = DrawingOptions.for_file(path, options)
        self._document = open_document(path)
        self._dimensions = list(scale.read_dimensions(self._document.drawing.modelspace()))
        self._unit = self._options.units or scale.find_unit(self._document, self._dimensions)

        flattener = Flattener(self._document, self._options, scale.size_of(self._unit))
        layouts = self._document.drawing.layouts
        self._model_space = flattener.flatten(layouts.modelspace())
        # General notes and schedules are often on the paper layouts.
        self._papers = [flattener.flatten(each) for each in layouts if each.is_any_paperspace]

        project_folder = Path(options.project_file).parent
        named = [project_folder / name.replace("\\", "/") for name in self._options.schedules]
        self._schedule_files = named or list(files_beside(path))
        self._schedules = Schedules(metric=self._model_space.metric)
        for layout in (self._model_space, *self._papers):
            self._schedules.add_layout(layout)
        for schedule_file in self._schedule_files:
            self._schedules.add_file(schedule_file, required=bool(named))
        self._schedules.link()
        self._omissions = Omissions(self._model_space, self._file)

        self._views = self._prepare_views()
        self._omissions.doubts += self._views.doubts

    def _prepare_views(self) -> SheetViews:
        """Brings labels in from the paper layouts, and enlarged views back to full size."""
        layouts = self._document.drawing.layouts
        in_tables = self._schedules.texts
        spaces = (each for each in layouts if each.is_any_paperspace)
        for space, paper in zip(spaces, self._papers, strict=True):
            self._dimensions += project_paper(space, paper, self._model_space, in_tables)
        return SheetViews(self._model_space, self._dimensions, self._options, in_tables)

    def model(self) -> Model:
        layout = self._model_space
        # Sizes are judged before any gap is closed, which at a wrong scale would close them all.
        if not self._options.units:
            scale.check_sizes(self._document, layout, self._unit)

        # What is drawn.
        steel = find_embeds(layout, self._options.gap)
        tree = embed_tree(steel.embeds)
        labels = self._labels(layout, tree)
        embeds = regroup(steel.embeds, labels, layout.metric)
        outlines = self._outlines(steel.concrete_parts, labels, tree)
        placement = Placement(layout, self._schedules, embeds, labels, outlines, self._options.gap)
        labels = placement.labels
        sections = self._views.sections(labels)
        drawn = [*embeds, *placement.stand_ins]
        details = find_details(drawn, outlines, labels) | sections.details(drawn)
        embeds = placement.embeds(details)
        outlines.unknown = unknown_loops(layout, outlines.concrete, tree, self._options.gap)
        if not self._views.is_elevation:
            outlines.concrete += stem_walls(outlines.unknown, outlines.concrete, embeds, labels)
        regions = Regions(outlines, self._options.gap)
        hosts = _find_hosts([embed for embed in embeds if embed not in details], regions)

        # What is written of it.
        notes = self._notes(labels)
        annotations = annotate_embeds(layout, embeds, labels, self._schedules)
        placement.add_statements(annotations)
        concrete, used = self._concrete(regions, labels, notes, annotations.used_labels, sections)
        used |= annotations.used_labels
        StrayNotes(layout, hosts, regions).add_to(annotations.unread, notes, used)
        descriptions = Descriptions(annotations, self._schedules, details, notes, self._options)
        unknown = OutlineDoubts(layout, regions, self._views.is_elevation)
        sections.match_embeds(hosts, descriptions.describe)
        shapes = self._embed_shapes(hosts, descriptions, concrete.pieces, unknown, sections)

        # What was left out.
        omissions = self._omissions
        omissions.add_details(details)
        omissions.add_oversized_circles(steel.oversized_circles)
        annotations.unplaced[:] = sections.without_own(annotations.unplaced)
        omissions.add_unplaced_callouts(annotations.unplaced)
        omissions.add_blocks_without_anchors(embeds, annotations.used_labels)
        omissions.add_unread_entities(self._document)
        omissions.add_wrong_dimensions(self._dimensions, regions)
        omissions.add_hidden_layers(self._document)
        omissions.add_clipped_blocks()
        if not self._options.accept_hidden:
            omissions.add_unseen_concrete(self._document)
        omissions.doubts += unknown.openings(embeds, labels)
        omissions.doubts += placement.doubts

        model = self._assemble(concrete, shapes, regions)
        unplaced = Unplaced(layout, self._file, self._schedules, self._options.ignore_unplaced)
        open_items = unplaced.items(placement, annotations, regions, model.rods)
        model = replace(model, open_items=open_items)
        if self._views.is_elevation:
            return _upright(model)
        if self._views.has_reduced_views:
            return model
        return replace(model, grids=drawn_grids(layout, self._file))

    def _labels(self, layout: Layout, tree: shapely.STRtree) -> list[Text]:
        texts = (text for text in layout.texts if text not in self._schedules.texts)
        return find_labels(layout, texts, tree)

    def _notes(self, labels: Sequence[Text]) -> list[Note]:
        """The labels of model space, followed by those of each paper layout."""
        notes = [Note(self._model_space, label) for label in labels]
        for paper in self._papers:
            notes += [Note(paper, label) for label in self._labels(paper, embed_tree([]))]
        return notes

    def _outlines(
        self, concrete_parts: Sequence[Loop], labels: Sequence[Text], tree: shapely.STRtree
    ) -> Outlines:
        """The outlines that layers show to be concrete or openings, and those that labels do."""
        layout = self._model_space
        outlines = find_outlines(layout, self._options.gap, tree)
        outlines.concrete += concrete_parts
        outlines.concrete += labelled_pedestals(layout, labels, tree)
        outlines.openings += labelled_openings(layout, outlines, labels, tree)
        slab_marks = [
            label
            for label in labels
            if label.text.upper() in self._schedules.concrete
            and label.text.upper() not in self._schedules.pedestals
        ]
        outlines.concrete += framed_panels(layout, outlines, slab_marks, self._options.gap)
        return outlines

    def _concrete(
        self,
        regions: Regions,
        labels: Sequence[Text],
        notes: Sequence[Note],
        callouts: set[Text],
        sections: Sections,
    ) -> tuple[ConcreteBuilder, set[Text]]:
        """Classifies the regions by the notes about concrete. Also gives the labels it used."""
        layout = self._model_space
        is_elevation = self._views.is_elevation
        anchor_callouts = {label for label in callouts if phrases.mentions_anchors(label.text)}
        annotator = RegionAnnotator(layout, regions, self._schedules, is_elevation)
        annotator.add_notes([label for label in labels if label not in anchor_callouts])
        annotator.mark_separate_regions(labels)
        regions.classify()
        add_unread_concrete_notes(regions.all, notes, annotator.used_labels, self._options)
        general_notes = read_general_notes(notes, annotator.used_labels, self._options)
        sections.add_thicknesses(regions.all, general_notes)
        builder = ConcreteBuilder(
            layout=layout,
            file=self._file,
            regions=regions,
            notes=general_notes,
            is_elevation=is_elevation,
        )
        return builder, annotator.used_labels

    def _embed_shapes(
        self,
        hosts: _Hosts,
        descriptions: Descriptions,
        pieces: Mapping[Region, ConcretePiece],
        unknown: OutlineDoubts,
        sections: Sections,
    ) -> list[EmbedShapes]:
        shapes = []
        for number, (embed, host) in enumerate(hosts.items()):
            stated = sections.complete(embed, descriptions.describe(embed))
            if not embed.anchors and not stated.facts:
                reason = "a plate with no anchors, mark or callout"
                self._omissions.skip(embed.source, embed.centre, reason)
                continue
            piece = None
            if host is None:
                stated.findings.append(self._no_outline(embed))
            else:
                piece = pieces.get(host)
                stated.findings.extend(unknown.round_embed(embed, host, stated.facts))
            builder = EmbedBuilder(self._model_space, self._file, embed, stated)
            shapes.append(builder.build(number, piece))
        return shapes

    def _no_outline(self, embed: DrawnEmbed) -> Finding:
        place = self._model_space.place(embed.source, embed.centre)
        message = f"It lies within no closed outline of concrete ({place})."
        advice = 'close the outline, or name its layer under [dxf] as concrete_layers = ["..."]'
        return Finding("no-outline", message, "incomplete", advice)

    def _assemble(
        self, concrete: ConcreteBuilder, shapes: Sequence[EmbedShapes], regions: Regions
    ) -> Model:
        layout = self._model_space
        inventory = inventory_rows(layout, self._unit, self._schedules, concrete.pieces.values())
        return Model(
            file=self._file,
            concrete=tuple(concrete.solids()),
            rods=tuple(rod for embed in shapes for rod in embed.rods),
            plates=tuple(embed.plate for embed in shapes if embed.plate),
            doubts=(*concrete.doubts(), *self._omissions.doubts),
            skipped=tuple(self._omissions.skipped),
            kind="drawing",
            warnings=tuple(self._omissions.warnings),
            inventory=tuple(inventory),
            proposals={"dxf": proposed_options(layout, self._unit, self._options.view, regions)},
            includes=tuple(map(str, (*layout.xrefs, *self._schedule_files))),
            to_file=np.diag([1 / layout.unit_mm] * 3),
        )


def _find_hosts(embeds: Sequence[DrawnEmbed], regions: Regions) -> _Hosts:
    """Finds the region round each embed's middle, or else round one of its anchors.

    Each such region is marked as having embeds.
    """
    hosts = {}
    for embed in embeds:
        points = (embed.centre, *(anchor.at for anchor in embed.anchors))
        host = next(filter(None, map(regions.at, points)), None)
        hosts[embed] = host
        if host:
            host.has_embeds = True
    return hosts


def _upright(model: Model) -> Model:
    """The model of a wall elevation: the drawing's y becomes up, and the wall faces towards -Y."""
    turn = np.array([[1.0, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
    to_file = None if model.to_file is None else model.to_file @ turn[:3, :3].T
    return replace(transformed(model, turn), to_file=to_file)
