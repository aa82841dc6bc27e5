"""Marked-up copies of the files whose adapters can make one."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bimcheck.reading.adapter import Remark
from bimcheck.reading.discovery import MARKED_UP
from bimcheck.reading.registry import adapter_for, load_adapters
from bimcheck.results.audit_results import AuditResults
from bimcheck.results.summary import reason
from bimcheck.units import unit_size

# Round the anchors, in mm.
_CLEARANCE = 130.0


def marked_up(results: AuditResults) -> Iterator[tuple[str, bytes]]:
    length, names = unit_size(results.data["units"]["length"], "length") or 1.0, Counter[str]()
    for file, to_file in results.drawings.items():
        path, matrix = Path(file), np.array(to_file)
        mark_up = load_adapters()[0][adapter_for(path) or ""].mark_up
        remarks = [
            Remark(
                record["mark"],
                record["status"],
                reason(record),
                [
                    tuple(p)
                    for p in (
                        np.array([a["position"] for a in record["anchors"]]) * length @ matrix.T
                    )[:, :2].tolist()
                ],
                _CLEARANCE * float(np.abs(matrix).max()),
            )
            for record in results.records
            if record["file"] == file
        ]
        if mark_up:
            names[path.name.lower()] += 1
            count = names[path.name.lower()]
            stem = path.stem + (f"-{count}" if count > 1 else "")
            yield f"{stem}{MARKED_UP}{path.suffix.lower()}", mark_up(path, remarks)
