"""bimcheck finds the embedments in models and drawings, and checks them to ACI Appendix D."""

from typing import TYPE_CHECKING, Any

from bimcheck.errors import InputError

if TYPE_CHECKING:
    from bimcheck.pipeline import audit
    from bimcheck.results import Results

__version__ = "0.1.0"
__all__ = ["InputError", "Results", "__version__", "audit"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `bimcheck --help` is instant.
    if name in ("audit", "Results"):
        from bimcheck import pipeline

        return getattr(pipeline, name)
    raise AttributeError(f"module 'bimcheck' has no attribute {name!r}")
