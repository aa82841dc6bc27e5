"""The form of the entries of `results.json`."""

from typing import Any

# The JSON form of one embedment; docs/results.md lists its fields.
Record = dict[str, Any]

NO_REMEDY = "no-remedy"
