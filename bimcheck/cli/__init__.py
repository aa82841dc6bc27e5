"""The `bimcheck` command."""

from bimcheck.cli.app import main

__all__ = ["main"]
