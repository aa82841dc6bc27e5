"""Writes docs/validation.md from the data of the tests: `python -m tests.validation.page`."""

import itertools

from bimcheck.results.summary import reason
from bimcheck.units import figure
from tests.helpers import ROOT
from tests.validation import depth_tables
from tests.validation.reinforced import FIGURES
from tests.validation.verdicts import CONCLUSIONS

PATH = ROOT / "docs" / "validation.md"
OPENING = """\
# Validation against print

`python -m tests.validation.page` writes this page from the data of the tests.

Every row runs through the whole product as a typed-in embedment. "Exact" is not a published value:
it is our own reworking of the source's arithmetic without its rounding and slips, done apart from
bimcheck by a model. bimcheck must meet it within 0.5 %. Where only three printed digits are
known, it must meet those within 1 %. A difference with no remark is the source's rounding.
Strengths are nominal, in kips and inches unless the heading says otherwise. Examples A1 to A4,
B1(a), B1(b), B4 and the two commentary figures are also tested as IFC models, in five exporters'
styles. The examples of anchor reinforcement are run only as IFC models, with their bars.
"""
VERDICTS = """\
## Verdicts

The printed verdict is the source's conclusion, put as a status. The examples are those of
ACI 349.2R-07 and of the PDH course. The other sources are run only for single figures, some under
loads of the tests' own, so their verdicts are not compared.

| Example | Printed | bimcheck | Agrees | Why not |
|---|---|---|---|---|"""


def figures_met():
    """The count of printed figures that are met, in the words of this page and of the README."""
    printed = [each for each in FIGURES if each.printed is not None]
    met = sum(each.meets_print for each in printed)
    return f"{met} of the {len(printed)} printed figures within 1 %"


def verdicts_met():
    """The same for the printed verdicts."""
    met = sum(each.agrees for each in CONCLUSIONS)
    return f"{met} of the {len(CONCLUSIONS)} printed verdicts"


def _verdict(status, tension, shear):
    phrases = [f"`{status}`"] if status else []
    for direction, ductile in (("tension", tension), ("shear", shear)):
        if ductile is not None:
            phrases.append(f"{'ductile' if ductile else 'not ductile'} in {direction}")
    return ", ".join(phrases)


def _verdict_row(conclusion):
    result = conclusion.audit()
    printed = _verdict(conclusion.status, conclusion.tension, conclusion.shear)
    found = _verdict(result["status"], **result["ductile"])
    row = f"| {conclusion.example} | {printed} | {found} |"
    if conclusion.agrees:
        return f"{row} yes | |"
    reported = f" bimcheck reports: {reason(result)}" if reason(result) else ""
    return f"{row} **no** | {conclusion.why}{reported} |"


def _cell(value):
    return "" if value is None else figure(value, 5)


def text():
    """The whole page, as Markdown."""
    lines = [
        OPENING,
        f"bimcheck meets {figures_met()}, and reaches {verdicts_met()}.",
        "The depth tables at the end are not in that count.",
        "",
        VERDICTS,
        *map(_verdict_row, CONCLUSIONS),
    ]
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
