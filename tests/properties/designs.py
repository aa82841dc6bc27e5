"""Generated embedments of every kind and edition, and a quick way to check them.

Sizes are in inches and kips. Several designs can stand in one slab, as neighbours.
"""

import itertools
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from bimcheck_adapters import typed
from hypothesis import currently_in_test_context, note
from hypothesis import strategies as st

from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.codes.editions import find_edition
from bimcheck.pipeline.inputs import Inputs
from bimcheck.pipeline.jobs import assessed
from bimcheck.pipeline.loading import LoadSources
from bimcheck.pipeline.stages import plan
from bimcheck.reading.adapter import ReadOptions
from bimcheck.reading.files import SourceFile
from bimcheck.settings.project import Project
from tests.helpers import Result, inch_points, load, write_toml
from tests.report.typed_cases import CODES

# Farther off than any breakout reaches.
FAR = 2000.0
# One seed makes a whole example. Drawn field by field, most would be near copies of another.
CHANCES = st.randoms(use_true_random=True)

_TESTED = {"category": 1, "c_min": "2 in", "s_min": "2 in", "h_min": "4 in", "c_ac": "12 in"}
_TESTED |= {"kc_cracked": 17, "kc_uncracked": 24, "vsa_seismic": "4 kip", "ductile_steel": True}
_BOND = {"tau_cracked": "1100 psi", "tau_uncracked": "2000 psi", "tau_seismic": "900 psi"}
_PULLOUT = {"np_cracked": "9 kip", "np_uncracked": "12 kip", "np_seismic": "8 kip"}
_MECHANICAL = ("expansion-torque", "expansion-displacement", "undercut", "screw")
_PROJECT = Project.model_validate(
    {
        "products": {
            "adhesive": {**_TESTED, **_BOND, "kind": "adhesive"},
            **{kind: {**_TESTED, **_PULLOUT, "kind": kind} for kind in _MECHANICAL},
        }
    }
)
_ANCHORS = {
    "headed-stud": {"steel": "A108"},
    "headed-bolt": {"steel": "F1554 Gr 36", "head": "heavy-hex"},
    "hooked-bolt": {"steel": "F1554 Gr 36", "hook_length": "4 in"},
    **{kind: {"steel": "F1554 Gr 55", "product": kind} for kind in ("adhesive", *_MECHANICAL)},
}
_BARS = {
    "reinforcement_bar": "3/8 in",
    "reinforcement_distance": "1 in",
    "reinforcement_length": "30 in",
    "reinforcement_hooked": True,
}
# A design takes a few of these.
_OPTIONS = (
    {"cracked": False},
    {"supplementary_reinforcement": True},
    {"edge_reinforcement": "bar"},
    {"interaction": "5/3"},
    {"redundant": True},
    {"require_ductile": True},
    {"seismic": True, "stretch_length": "10 in"},
    {"seismic": True, "seismic_option": "yielding-attachment"},
    {"distribution": "stress-block"},
    {"shear_row": "front"},
    {"shear_row": "back"},
    {"friction": True},
    {"shear_friction": True},
    {"stand_off": "1 in", "flush": False},
    {"stand_off": "1 in", "flush": False, "grout": True, "grout_fc": "8000 psi"},
    {"attachment": "3 x 3 x 1/4 in"},
    {"lug": "4 x 1.5 x 1 in", "lug_weld": "1/2 in"},
    {**_BARS, "tension_reinforcement": "1.3 in2"},
    {**_BARS, "shear_reinforcement": "0.9 in2"},
)


@dataclass(frozen=True)
class Design:
    """One embedment, with the slab that it stands in."""

    code: str
    kind: str
    diameter: float
    hef: float
    points: tuple
    # The left, bottom, right and top of the concrete.
    slab: tuple
    thickness: float
    fc: float
    # A thickness of 0 means no plate.
    plate_thickness: float
    options: dict
    # The components of each load case.
    cases: tuple

    @property
    def bounds(self):
        """The left, bottom, right and top of the anchors."""
        xs, ys = zip(*self.points, strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    @property
    def stands_off(self):
        """Whether the plate stands on its bolts, over a gap with no grout."""
        return "stand_off" in self.options and "grout" not in self.options

    @property
    def plate_size(self):
        """The plate's width and height."""
        x0, y0, x1, y1 = self.bounds
        return max(x1 - x0, 2) + 3, max(y1 - y0, 2) + 3

    @property
    def shortest_lever_arm(self):
        """From the plate's middle to its nearest side."""
        return min(self.plate_size) / 2

    def loaded_by(self, factor):
        """The same design with every load multiplied."""
        cases = [{key: value * factor for key, value in case.items()} for case in self.cases]
        return replace(self, cases=tuple(cases))

    def as_typed(self, mark):
        """Its entry in a file of typed-in embedments."""
        left, bottom, right, top = self.slab
        entry = {
            "mark": mark,
            "kind": self.kind,
            **_ANCHORS[self.kind],
            "diameter": f"{self.diameter} in",
            "hef": f"{self.hef} in",
            "anchors": inch_points(*self.points),
            "outline": inch_points((left, bottom), (right, bottom), (right, top), (left, top)),
            "thickness": f"{self.thickness} in",
            "fc": f"{self.fc} psi",
            "load": [load(**{k: f"{v:.6f}" for k, v in case.items()}) for case in self.cases],
            **self.options,
        }
        if self.plate_thickness:
            width, height = self.plate_size
            entry["plate"] = f"{width} x {height} x {self.plate_thickness} in"
            entry["plate_fy"] = "50 ksi"
        return entry


def models_of(designs):
    """A model of each design, with the marks E0, E1 and so on."""
    with tempfile.TemporaryDirectory() as folder:
        entries = [design.as_typed(f"E{number}") for number, design in enumerate(designs)]
        path = write_toml(Path(folder, "designs.embed.toml"), embedment=entries)
        return typed.read(path, ReadOptions())


def planner_for(model, code):
    """The planner of the jobs that check one model."""
    criteria = DesignCriteria(_PROJECT, find_edition(code), "us")
    inputs = Inputs(files=[], project_file=None, load_files=[], criteria=criteria)
    source = SourceFile(Path(model.file), models=(model,))
    (planner,) = plan(inputs, [source], LoadSources()).planners
    return planner


def check(*designs):
    """The record of each design, when all stand in the first one's slab."""
    if currently_in_test_context():
        note(designs)
    models = models_of(designs)
    together = replace(
        models[0],
        rods=tuple(rod for model in models for rod in model.rods),
        plates=tuple(plate for model in models for plate in model.plates),
    )
    planner = planner_for(together, designs[0].code)
    job = planner.job(range(len(planner.federated.embedments)))
    records = {each.record["mark"]: Result(each.record) for each in assessed(job)}
    return [records[f"E{number}"] for number in range(len(designs))]


def in_steps(chance, low, high, step):
    """A number in even steps, as a designer would choose it."""
    return chance.randint(round(low / step), round(high / step)) * step


def _pattern(chance):
    """A grid about the origin, perhaps with one anchor left out."""
    columns, rows = chance.choice([(2, 2), (2, 2), (1, 1), (2, 1), (1, 2), (3, 1), (2, 3), (3, 3)])
    across = in_steps(chance, 6, 16, 0.5)
    up = in_steps(chance, 6, 16, 0.5)
    xs = [(column - (columns - 1) / 2) * across for column in range(columns)]
    ys = [(row - (rows - 1) / 2) * up for row in range(rows)]
    points = list(itertools.product(xs, ys))
    if len(points) > 4 and chance.random() < 0.5:
        points.remove(chance.choice(points))
    return tuple(points)


def any_load_case(chance, with_moments=False):
    """One load case of a few components, of no particular size."""
    ranges = {"N": (-4, 8, 0.5), "Vx": (-4, 4, 0.5), "Vy": (-4, 4, 0.5)}
    if with_moments:
        ranges |= dict.fromkeys(("Mx", "My", "T"), (-40, 40, 5))
    keys = chance.sample(list(ranges), chance.randint(1, min(len(ranges), 4)))
    return {key: in_steps(chance, *ranges[key]) or 1.0 for key in keys}


def any_design(chance):
    """An embedment of any kind under any edition, with up to four edges near it."""
    kind = chance.choice(["headed-stud", "headed-stud", "headed-bolt", "headed-bolt", *_ANCHORS])
    diameter = chance.choice([0.5, 0.625, 0.75, 1.0])
    hef = diameter * chance.randint(5, 10 if kind in _MECHANICAL else 20)
    points = _pattern(chance)
    xs, ys = zip(*points, strict=True)
    left, bottom, right, top = (
        chance.choice([FAR, in_steps(chance, 3, 30, 0.5)]) for _ in range(4)
    )
    options = {}
    for option in chance.sample(_OPTIONS, chance.randint(0, 3)):
        options |= option
    cases = [any_load_case(chance, len(points) > 1) for _ in range(chance.randint(1, 2))]
    return Design(
        code=chance.choice(["aci349-06", "aci349-06", "aci318-19", "aci318-25", *CODES]),
        kind=kind,
        diameter=diameter,
        hef=hef,
        points=points,
        slab=(min(xs) - left, min(ys) - bottom, max(xs) + right, max(ys) + top),
        thickness=hef + chance.randint(3, 30),
        fc=in_steps(chance, 3000, 8000, 500),
        plate_thickness=in_steps(chance, 0.5, 2, 0.25),
        options=options,
        cases=tuple(cases),
    )


def design_near_a_limit(chance):
    """A design whose loads bring it close to a change of status, where a fault would show."""
    design = any_design(chance)
    (record,) = check(design)
    wanted = chance.choice([1.03, 1.03, 0.97, 0.7, 0.22])
    return design.loaded_by(wanted / max(record["ratio"] or 1, 0.01))
