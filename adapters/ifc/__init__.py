"""Reads IFC2X3, IFC4 and IFC4X3 models. Start reading at `reader.py`."""

from .adapter import ADAPTER

__all__ = ["ADAPTER"]
