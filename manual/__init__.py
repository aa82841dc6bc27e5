"""Makes the generated parts of the manual: `python -m manual`. It is not installed."""

from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
