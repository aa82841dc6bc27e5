"""Threads and heads, against published tables."""

from bimcheck.catalog import find_head, find_thread
from bimcheck.units import INCH
from tests.helpers import near


def test_threads_and_heads_agree_with_the_tables_of_aci_349_2r_and_iso_898():
    sizes = (0.25, 0.5, 0.75, 1.125, 1.5, 2)
    assert [find_thread(d * INCH).stress_area / INCH**2 for d in sizes] == [
        near(a, 0.01) for a in (0.032, 0.142, 0.334, 0.763, 1.41, 2.50)
    ]
    assert [find_thread(d).stress_area for d in (12, 20, 24, 36)] == [
        near(a) for a in (84.3, 245, 353, 817)
    ]
    gross = [
        find_head(kind, INCH).area / INCH**2
        for kind in ("square", "hex", "heavy-hex", "sae", "us-standard")
    ]
    assert gross == [near(a) for a in (2.25, 1.95, 2.29, 3.14, 4.91)]
