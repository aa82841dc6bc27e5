"""Headers of load tables, things to load, and short ways to read what they were given."""

import numpy as np

from bimcheck.loads.cases import TOTAL
from bimcheck.model.components import COMPONENTS
from sample_models.embeds import embed
from tests.helpers import BOLT, at, design, inch_points, slab

HEADER_KIP = "embedment,case,N (kip),Vx (kip)\n"
DIRECT = "embedment,case,anchor,N (kip),Vx (kip)\n"
PAIR = {**BOLT, "anchors": inch_points((-3, 0), (3, 0))}
HEADER_KN = "embedment,case,N (kN),Vx (kN)\n"


def three():
    """A slab with three studs in a row: EP-1, EP-1 and EP-2."""
    b = slab()
    for mark, x in (("EP-1", 0), ("EP-1", 60), ("EP-2", 120)):
        embed(b, mark, design(), at(x, 10))
    return b


def combinations(cases=None, **named):
    """A project with these combinations, each given as its factors by case."""
    listed = [{"name": name, "factors": factors} for name, factors in named.items()]
    return {"combination": listed, "cases": cases or {}}


def tension(record):
    """The tension in the most loaded anchor."""
    return record["tension.steel"]["demand"]


def demands(results):
    """The tension in each embedment's most loaded anchor, from left to right."""
    records = sorted(results.records, key=lambda record: record["anchors"][0]["position"][0])
    steel = [next(c for c in r["checks"] if c["id"] == "tension.steel") for r in records]
    return [check["demand"] and round(check["demand"], 6) for check in steel]


def warnings(results):
    """An audit's warnings as one text."""
    return " ".join(results.data["warnings"])


def column(table, name):
    """One component of a table's loads, in N or N-mm."""
    return table.values[:, TOTAL, COMPONENTS.index(name)].tolist()


def assert_clean(table):
    """Asserts that a table holds the two rows that the tests save in many ways."""
    assert (table.keys, table.cases) == (["Tür-1", "EP-2"], ["LC1", "LC1"])
    assert column(table, "N") == [8500, 1_200_000]
    assert column(table, "Vx") == [-2000, 250]
    assert np.count_nonzero(table.values[:, TOTAL]) == 4
