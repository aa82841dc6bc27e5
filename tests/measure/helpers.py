"""Short ways to set an embedment in modelled concrete and read its measures, in inches."""

from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import block, box, design, only

CONCRETE = "Concrete 4000 psi"


def with_stud(b, embedment=None, place=None, **options):
    """Adds embedment E, a single stud unless given, and returns its result."""
    embed(b, "E", embedment or design(), place)
    return only(b, **options)


def cut_slab(*cuts):
    """A slab with a box cut out for each triple of x, y and z ranges."""
    b = Builder()
    host = block(b)
    for bounds in cuts:
        b.opening(host, box(b, *bounds))
    return b


def edge(result):
    """The least edge distance."""
    return result["geometry"]["edge_min"]


def area(result):
    """The projected area of the breakout in tension, A_Nc."""
    return result["tension.breakout"]["A_Nc"]
