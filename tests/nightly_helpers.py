"""Small projects that change from night to night. Sizes are in inches and kips."""

import bimcheck
from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import STUD, at, block, box, design, load, write_toml

# Its steel in tension has a design strength of 0.75 x 0.1963 in2 x 65 ksi, and governs.
STRENGTH = 9.572


def stud(mark, ratio=0.5, **keys):
    """A typed-in stud that is loaded to this ratio; None leaves it unloaded."""
    loads = [] if ratio is None else [load(N=round(ratio * STRENGTH, 4))]
    return {"mark": mark, **STUD, "load": loads, **keys}


def studs(folder, *embedments, name="job"):
    """Writes a file of these typed-in embedments, and returns its path."""
    return write_toml(folder / f"{name}.embed.toml", embedment=list(embedments))


def bay(path, places=None, opening=False, **export):
    """A slab with a stud 12 in from its edge, and two more; the opening is 4 in from the first."""
    b = Builder(**export)
    host = block(b, x=(0, 400), y=(0, 200))
    if opening:
        b.opening(host, box(b, (16, 40), (80, 120), (-19, 1)))
    for mark, x, y in places or [("A", 12, 100), ("B", 150, 100), ("B", 300, 100)]:
        embed(b, mark, design(), at(x, y))
    return b.write(path)


def audit(paths, **options):
    """Audits without the slow search for remedies, unless it is asked for."""
    return bimcheck.audit(paths, **{"remedies": "none", **options})


def contents(folder):
    """The bytes of each file in a folder, by name."""
    return {path.name: path.read_bytes() for path in folder.iterdir()}
