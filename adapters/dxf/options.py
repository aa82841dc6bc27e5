"""The `[dxf]` table, and what each layer and block is taken for."""

import re
from pathlib import Path
from typing import Annotated, Literal

from bimcheck.reading.adapter import ReadOptions
from bimcheck.settings.fields import Length, SettingsSection, Texts, Word
from bimcheck.settings.project import LengthUnit, glob_matches, validate

Use = Literal["", "ignore", "notes", "opening", "anchor", "plate", "pedestal", "concrete", "part"]
STEEL = ("anchor", "plate")
CONCRETE = ("concrete", "pedestal")
CONFIGURED: tuple[Use, ...] = ("ignore", "opening", "anchor", "plate", "pedestal", "concrete")

# The first that matches counts.
_LAYERS: tuple[tuple[Use, str], ...] = (
    ("notes", r"\b(IDEN|ANNO\w*|TE?XT|DIMS?|DIMENSIONS?|NOTES?|TAGS?|LABELS?|LEADERS?|SCHD)\b"),
    (
        "notes",
        r"\b(GRID\w*|CNTR|CENTER\w*|CENTRE\w*|CL|R?E?BARS?|REINF(?!\w* CONC)\w*|DEFPOINTS|TTLB)\b",
    ),
    ("notes", r"^BIMCHECK |^A FLOR (?!OTLN|HDLN|EDGE|OPNG|SLAB)|\bC?JO?I?NTS?\b|\bJOIN\b"),
    ("opening", r"OPNG|OPENING|\bVOIDS?\b|SLEEVE|PENETRATION|BLOCKOUT"),
    ("anchor", r"ABLT|(?<!BR)ANCH|ANKER|BOLT|STUD|^S FSTN"),
    ("plate", r"EMBD|EMBED|PLATE"),
    ("notes", r"(SLAB|CONC|FND\w*|FOOT\w*|FTG|FLOR) .*\b(DEMO\w*|OVHD|OVERHEAD)\b"),
    ("pedestal", r"PEDESTAL|PLINTH|\bPIERS?\b|\bPED\b|CONC.*\bCOL|\bCOL.*CONC"),
    ("concrete", r"^S (SLAB|FND|FOOT|FTG)|^A FLOR|CONC|BETON|\b(SLAB|FOOTING|FOUNDATION)S?\b"),
)
_BLOCKS: tuple[tuple[Use, str], ...] = (
    ("anchor", r"ABLT|(?<!BR)ANCH|ANKER|BOLT|STUD(?!I|Y)|^AB ?\d"),
    ("plate", r"EMBD|EMBED|BASE ?PL|^[EB]P ?\d"),
    # Tekla's parts: only their shape tells a plate from a footing.
    ("part", r"^PART\b"),
)


class _Keys(SettingsSection):
    units: LengthUnit | None = None
    view: Annotated[Literal["plan", "elevation", "wall", "wall-elevation"], Word] = "plan"
    gap: Length = 6.5
    schedules: Texts = ()
    concrete_layers: Texts = ()
    pedestal_layers: Texts = ()
    opening_layers: Texts = ()
    plate_layers: Texts = ()
    anchor_layers: Texts = ()
    ignore_layers: Texts = ()
    concrete_blocks: Texts = ()
    pedestal_blocks: Texts = ()
    opening_blocks: Texts = ()
    plate_blocks: Texts = ()
    anchor_blocks: Texts = ()
    ignore_blocks: Texts = ()


class _ForDrawing(_Keys):
    file: Texts


class DrawingOptions(_Keys):
    drawing: tuple[_ForDrawing, ...] = ()

    @classmethod
    def of(cls, path: Path, options: ReadOptions) -> "DrawingOptions":
        table = validate(cls, dict(options.table), options.project_file, "dxf")
        for own in table.drawing:
            if glob_matches(own.file, (path.name, str(path))):
                given = {key: value for key, value in own.given().items() if key != "file"}
                table = table.model_copy(update=given)
        return table

    def layer_use(self, name: str) -> Use:
        return self._use(name, "layers", _LAYERS)

    def block_use(self, name: str) -> Use:
        return self._use(name, "blocks", _BLOCKS)

    def _use(self, name: str, kind: str, patterns: tuple[tuple[Use, str], ...]) -> Use:
        bare = without_xref(name)
        for use in CONFIGURED:
            if glob_matches(getattr(self, f"{use}_{kind}"), (name, bare)):
                return use
        spaced = re.sub(r"[\W_]+", " ", bare.upper()).strip()
        return next((use for use, pattern in patterns if re.search(pattern, spaced)), "")


def without_xref(name: str) -> str:
    return re.split(r"\$\d+\$|\|", name)[-1]
