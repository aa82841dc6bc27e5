"""bimcheck finds the embedments in models and drawings, and checks them to ACI Appendix D."""

import logging
from typing import TYPE_CHECKING, Any

from bimcheck.errors import InputError
from bimcheck.support.version import __version__

if TYPE_CHECKING:
    from bimcheck.pipeline.api import Results, audit

__all__ = ["InputError", "Results", "__version__", "audit"]

# Where the log goes is for the calling program to decide; the command does so for --verbose.
logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> Any:
    """Imports `audit` and `Results` on first use, so that `bimcheck --help` is instant."""
    if name in ("audit", "Results"):
        from bimcheck.pipeline import api

        return getattr(api, name)
    raise AttributeError(f"module 'bimcheck' has no attribute {name!r}")
