"""Refuses a load that the tables give twice."""

from collections.abc import Iterable

from bimcheck.loads.cases import fold
from bimcheck.loads.matching import RowMatch
from bimcheck.loads.rows import LoadRow, RowGroup, rows_in


class Duplicates:
    """Keeps the rows of each key, to find a second for the same node, case, step and anchor."""

    def __init__(self) -> None:
        # By folded key and the index of the first embedment that it names.
        self._groups: dict[tuple[str, int], list[RowGroup]] = {}

    def refuse(self, match: RowMatch) -> None:
        """Raises InputError if one of these rows repeats another, in this or an earlier table."""
        table, indices = match.rows
        if table.has_inferred_cases:
            # Its repeats are a doubt.
            return
        groups = self._groups.setdefault((fold(match.key_label), match.targets[0]), [])
        groups.append(match.rows)
        if len(groups) > 1 or len(set(match.rows.among(table.folded_cases))) < len(indices):
            _refuse_among(rows_in(groups))


def _refuse_among(rows: Iterable[LoadRow]) -> None:
    first_rows: dict[tuple[str, int, str, tuple[int, ...]], LoadRow] = {}
    for row in rows:
        if not row.names_case:
            continue
        table, index = row
        subject = (fold(row.case), row.anchor, table.step_of(index), table.node_of(index))
        first = first_rows.setdefault(subject, row)
        if first != row:
            raise row.error(
                f"case '{row.case}' is a duplicate of {first.label_beside(row)} for the same "
                "embedment",
                "Remove one row, or give the cases different names.",
            )
