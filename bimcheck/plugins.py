"""All that a plugin may import. See docs/plugins.md."""

from bimcheck.assessment.plugin_checks import Rule
from bimcheck.codes.check import Check
from bimcheck.codes.subject import Subject
from bimcheck.codes.verdict import Verdict
from bimcheck.errors import InputError
from bimcheck.findings import Finding, Status
from bimcheck.model import (
    Collar,
    Doubt,
    Element,
    Grid,
    GridLine,
    Model,
    OpenItem,
    Part,
    Plate,
    Point,
    Rebars,
    Rod,
    Skipped,
    Solid,
    UnreadRebar,
    Value,
    Vector,
)
from bimcheck.model.exports import Export, ExportCase
from bimcheck.model.schematic import schematic_rod
from bimcheck.model.shapes import level_plate, prism, rectangle
from bimcheck.reading.adapter import Adapter, ReadOptions, Remark
from bimcheck.reading.export_reader import ExportFile, ExportReader
from bimcheck.reading.overlay import OverlayFormat, OverlayWriter
from bimcheck.reading.registry import load_adapters
from bimcheck.runtime.entry_points import ADAPTERS, CHECKS, REACTIONS, installed
from bimcheck.settings.project import Classification
from bimcheck.settings.reactions import Reactions

__all__ = [
    "ADAPTERS",
    "CHECKS",
    "REACTIONS",
    "Adapter",
    "Check",
    "Classification",
    "Collar",
    "Doubt",
    "Element",
    "Export",
    "ExportCase",
    "ExportFile",
    "ExportReader",
    "Finding",
    "Grid",
    "GridLine",
    "InputError",
    "Model",
    "OpenItem",
    "OverlayFormat",
    "OverlayWriter",
    "Part",
    "Plate",
    "Point",
    "Reactions",
    "ReadOptions",
    "Rebars",
    "Remark",
    "Rod",
    "Rule",
    "Skipped",
    "Solid",
    "Status",
    "Subject",
    "UnreadRebar",
    "Value",
    "Vector",
    "Verdict",
    "installed",
    "level_plate",
    "load_adapters",
    "prism",
    "rectangle",
    "schematic_rod",
]
