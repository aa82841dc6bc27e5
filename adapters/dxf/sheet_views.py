"""Prepares model space for reading, by what the views on a sheet are."""

from collections.abc import Collection, Sequence

from bimcheck.model import Doubt
from bimcheck.settings.project import glob_matches

from . import elevations
from .drawn_sections import find_sections
from .enlargements import Enlargements, may_be_enlarged
from .figures import Figure, find_figures, find_titles
from .layout import Layout, Text
from .options import DrawingOptions
from .scale import LinearDimension
from .sections import Sections
from .views import is_elevation_title


class SheetViews:
    """Redraws enlarged views and wall elevations in a layout, and finds its sections."""

    def __init__(
        self,
        layout: Layout,
        dimensions: list[LinearDimension],
        options: DrawingOptions,
        in_tables: Collection[Text],
    ) -> None:
        """Changes the layout and its dimensions in place."""
        self._layout = layout
        self._dimensions = dimensions
        self._options = options
        self._in_tables = in_tables
        self.doubts: list[Doubt] = []
        # Whether any view was reduced, and so no longer lies where it is drawn.
        self.has_reduced_views = False
        has_scales = not options.full_size and may_be_enlarged(layout, dimensions)
        self._figures = self._find_figures(has_scales)
        if has_scales and self._figures:
            enlargements = Enlargements(layout, self._figures, dimensions)
            if enlargements.restore(in_tables):
                self.has_reduced_views = True
                self._figures = self._find_figures(False)
            self.doubts += enlargements.doubts
        elevations.take_walls_for_concrete(layout, self._figures)
        self.is_elevation = options.is_elevation or elevations.is_sheet_of_elevations(self._figures)
        if not self.is_elevation:
            self.doubts += elevations.doubts_among_plans(self._figures)

    def _find_figures(self, has_scales: bool) -> list[Figure]:
        """The figures, or none for a plain plan, which is spared the search."""
        ignored = self._options.ignore_titles
        titles = find_titles([text for text in self._layout.texts if text not in self._in_tables])
        titles = [each for each in titles if not glob_matches(ignored, (each.label.one_line,))]
        has_other_views = any(
            title.kind == "detail" or is_elevation_title(title.label.one_line.upper())
            for title in titles
        )
        if has_scales or has_other_views:
            return find_figures(self._layout, titles, self._options.gap)
        return []

    def sections(self, labels: Sequence[Text]) -> Sections:
        """The sections through a plan. In one through a wall, heights are no thicknesses."""
        figures = [] if self.is_elevation else self._figures
        found = list(find_sections(self._layout, figures, self._dimensions, labels))
        return Sections(self._layout, found, labels)
