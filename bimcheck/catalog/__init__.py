"""Steels, threads, heads and washers. docs/settings.md names the source of each table."""

from bimcheck.catalog.diameters import standard_diameter, stock_diameters
from bimcheck.catalog.heads import Head, find_head
from bimcheck.catalog.steels import Steel, find_steel
from bimcheck.catalog.threads import Thread, all_threads, circle_area, find_thread

__all__ = [
    "Head",
    "Steel",
    "Thread",
    "all_threads",
    "circle_area",
    "find_head",
    "find_steel",
    "find_thread",
    "standard_diameter",
    "stock_diameters",
]
