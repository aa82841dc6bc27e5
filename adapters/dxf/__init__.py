"""The adapter for DXF drawings. docs/drawings.md says what it understands.

`reader` runs these stages in order:

1. Open the file and explode its blocks: `document`, `scale`, `blocks`, `entities`, `lettering`
   and `flatten`. They fill a `layout`, in which `options` says what each layer is taken for.
   `viewports` adds what is written over it on paper. `sheet_views` splits it into `figures`, and
   redraws its `enlargements` and `elevations`.
2. Find what is drawn: `drawn_anchors`, `drawn_embeds`, `groups`, `linework`, `outlines`,
   `unknown_outlines`, `regions`, `views` and `drawn_sections`.
3. Read what is written, as `statements`: `labels`, `phrases`, `fields`, `headings`, `schedules`
   and `ruled_tables`. Place what is called for and not drawn: `tags`, `sites`, `locations`,
   `patterns` and `placement`.
4. Match the writing to what is drawn: `callouts`, `descriptions`, `region_notes`,
   `concrete_notes` and `sections`.
5. Build the model: `concrete`, `embeds`, `embed_geometry`, `omissions`, `unplaced` and
   `inventory`.

`markup` writes the results onto a copy of the drawing.
"""

from .adapter import ADAPTER

__all__ = ["ADAPTER"]
