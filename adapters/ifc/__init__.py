"""Reads IFC2X3, IFC4 and IFC4X3 models. Start reading at `reader.py`.

Each file is read in a new process. What needs pydantic is therefore imported where it is used: it
takes a third of the time to start, and most files state no settings.
"""

from .adapter import ADAPTER

__all__ = ["ADAPTER"]
