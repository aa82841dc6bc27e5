"""Makes reports, measures their pictures, and reads their BCF with a reader that is not ours."""

from bcf.v2.bcfxml import BcfXml

import bimcheck
from tests.helpers import write_toml
from tests.report.typed_cases import PRODUCTS

SHEETS = "[...document.querySelectorAll('article')].map((each) => each.outerHTML)"


def audit_typed(folder, cases, **options):
    """The results of some typed-in embedments, given as in `CASES`."""
    embedments = [{"mark": mark, **keys, "load": loads} for mark, (keys, *loads) in cases.items()]
    write_toml(folder / "all.embed.toml", embedment=embedments)
    write_toml(folder / "bimcheck.toml", products=PRODUCTS)
    return bimcheck.audit(folder, remedies="none", **options)


def cells(page, table):
    """The texts in the body of a table, by row."""
    return page.locator(f"{table} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    )


def box(page, picture, style):
    """The x, y, width and height in pixels of what a picture draws in a style."""
    shape = page.locator(f"[data-picture={picture}] .{style}:not(span)")
    return shape.evaluate(
        "(it) => { const b = it.getBBox(); return [b.x, b.y, b.width, b.height] }"
    )


def topics(folder):
    """Each topic of a folder's BCF file with its viewpoint, by title."""
    with BcfXml.load(folder / "issues.bcf") as bcf:
        assert bcf.version.version_id == "2.1"
        return {
            each.topic.title: (each.topic, next(iter(each.viewpoints.values())).visualization_info)
            for each in bcf.topics.values()
        }
