"""The published examples of anchor reinforcement, as IFC models with their bars. In mm.

Their figures follow those of `published.py` in FIGURES.
"""

from sample_models.builder import Builder, frame
from sample_models.embeds import Design, embed
from sample_models.rebars import Bar, add_bars
from tests.helpers import only
from tests.validation.figures import example, of
from tests.validation.published import FIGURES as FIGURES

MEMO = "fcocarrascob.github.io, pedestal-traccion-grupo-armadura (an engineer's blog; kN and mm)"
REBAR_GUIDE = "Hilti's guide to post-installed reinforcing bars (quoted at second hand)"
_IN_INCHES = "The print has the SI coefficient 0.24; the inch-pound 0.02 comes to 0.2408."
SI_HEADER = "embedment,case,N (kN),Vx (kN),Vy (kN),Mx (kN-m),My (kN-m),T (kN-m)\n"


def _pedestal(height, concrete):
    """A pedestal of 600 by 600. The memo's anchors are at (±175, 175), with an hef of 450."""
    b = Builder()
    solid = b.box((-300, 300), (-300, 300), (-height, 0))
    b.element("IfcColumn", "Pedestal", [solid], material=concrete)
    anchors = Design(((-175, 0), (175, 0)), 31.75, 450, None, "heavy-hex", "F1554 Gr 55")
    embed(b, "P", anchors, frame((0, 175, 0)))
    return b


def pedestal(style="revit", code="aci318-25"):
    """Twelve bars of 16, 68 from the faces, hooked inwards under a cover of 50."""
    b = _pedestal(1200, "Concrete 25 MPa")
    side = [(x, -232) for x in (-232, -232 / 3, 232 / 3)]
    bar = Bar([(0, 0, -1150), (0, 0, -58), (0, 248, -58)], diameter=16, bend_radius=56)
    places = [frame(turn=turn) @ frame((x, y, 0)) for turn in (0, 90, 180, 270) for x, y in side]
    add_bars(b, bar, style, places)
    project = {
        "defaults": {"reinforcement": "model", "reinforcement_fy": "420 MPa", "hef": "450 mm"}
    }
    table = SI_HEADER + "P,1,377.2,0,0,0,0,0\n"
    return only(b, project=project, table=table, code=code, units="si")


def straight_bar():
    """Straight No. 5 bars of Grade 60 in concrete of 4000 psi, with ample cover and spacing."""
    b = _pedestal(1200, "Concrete 4000 psi")
    bar = Bar([(0, 0, -1150), (0, 0, -30)], diameter=15.875)
    add_bars(b, bar, places=[frame((x, 175, 0)) for x in (-235, -115, 115, 235)])
    project = {"defaults": {"reinforcement": "model"}}
    return only(b, project=project, table="P,1,40,0,0,0,0,0\n", code="aci318-19", units="us")


def _breakout(key):
    return of("tension.breakout", key)


example(
    MEMO, "Pedestal, ACI 318M-25", lambda: pedestal(code="aci318m-25"),
    ("A_s", 1206, 1206.4, _breakout("A_s")), ("ratio", 0.827, 0.8272, _breakout("ratio")),
    ("length inside", 324.6, 324.6, _breakout("l_inside")),
    ("l_dh", 322.6, 322.56, _breakout("l_dh")),
)  # fmt: skip
example(
    MEMO, "Pedestal, ACI 318-25", pedestal,
    ("ratio", None, 0.8272, _breakout("ratio")),
    ("l_dh", None, 323.7, _breakout("l_dh"), _IN_INCHES),
)  # fmt: skip
example(
    MEMO, "Pedestal, ACI 318M-08", lambda: pedestal(code="aci318m-08"),
    ("ratio", None, 0.9926, _breakout("ratio")), ("l_dh", None, 322.56, _breakout("l_dh")),
)  # fmt: skip
example(
    REBAR_GUIDE, "Straight No. 5", straight_bar,
    ("l_d", 14, 14.23, _breakout("l_d"), "The print rounds to a whole inch."),
)  # fmt: skip
