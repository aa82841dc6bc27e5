"""Writes docs/validation.md from the data of the tests: `python -m tests.validation.page`."""

import itertools

from bimcheck.units import figure
from tests.helpers import ROOT
from tests.validation import depth_tables
from tests.validation.published import FIGURES

PATH = ROOT / "docs" / "validation.md"
OPENING = """\
# Validation against print

`python -m tests.validation.page` writes this page from the data of the tests.

Every row runs through the whole product as a typed-in embedment. "Exact" is the source's own
arithmetic without its rounding and slips, worked apart from bimcheck by a model; bimcheck must meet
it within 0.5 %. Where only three printed digits are known, it must meet those within 1 %. A
difference with no remark is the source's rounding. Strengths are nominal, in kips and inches unless
the heading says otherwise. Examples A1 to A4, B1(a), B1(b), B4 and the two commentary figures are
also tested as IFC models, in five exporters' styles.
"""


def _cell(value):
    return "" if value is None else figure(value, 5)


def text():
    """The whole page, as Markdown."""
    lines = [OPENING.rstrip()]
    for source, figures in itertools.groupby(FIGURES, key=lambda each: each.source):
        lines += [
            "",
            f"## {source}",
            "",
            "| Example | Figure | Printed | Exact | bimcheck | Remark |",
            "|---|---|--:|--:|--:|---|",
        ]
        lines += [
            f"| {f.example} | {f.name} | {_cell(f.printed)} | {_cell(f.exact)} | "
            f"{figure(f.compute())} | {f.remark} |"
            for f in figures
        ]
    lines += [
        "",
        "## ACI 349.2R-07, Tables 3(a) to (c)",
        "",
        "The tables give the depth at which a lone anchor becomes ductile, to 0.1 in, by Eq. "
        "(D-7) alone.",
        "Table 3(b) takes 105 ksi for a steel whose futa is 125 ksi; the test does the same.",
        "",
        "| Table | Depths | Greatest difference (in) |",
        "|---|--:|--:|",
    ]
    for table in depth_tables.ANCHORS:
        errors = [
            abs(e)
            for key in depth_tables.DEPTHS
            if key[0] == table
            for e in depth_tables.errors(*key)
        ]
        lines.append(f"| {table} | {len(errors)} | {max(errors):.2f} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PATH.write_text(text(), encoding="utf-8")
