"""Short ways to state an embedment, audit it and read the result. Sizes are in inches and kips."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import bimcheck
from bimcheck.units import INCH
from sample_models.builder import Builder, frame
from sample_models.embeds import Design, grid

ROOT = Path(__file__).resolve().parents[1]
PLANT = ROOT / "sample_models" / "plant"
LOAD_HEADER = "embedment,case,N (kip),Vx (kip),Vy (kip),Mx (kip-in),My (kip-in),T (kip-in)\n"
STUD = {
    "kind": "headed-stud",
    "steel": "A108",
    "fc": "4000 psi",
    "thickness": "18 in",
    "diameter": "1/2 in",
    "hef": "6 in",
}
BOLT = {
    **STUD,
    "kind": "headed-bolt",
    "steel": "F1554 Gr 36",
    "head": "heavy-hex",
    "diameter": "3/4 in",
}


def near(value, rel=0.005):
    """Compares equal to the value within half a per cent, unless told otherwise."""
    return pytest.approx(value, rel=rel, abs=1e-6)


def toml(value):
    """A value as inline TOML. Keys whose value is None are left out."""
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items() if v is not None)
            + "}"
        )
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)


def write_toml(path, **tables):
    """Writes these top-level keys to a TOML file, and returns its path."""
    path.write_text(
        "".join(f"{key} = {toml(value)}\n" for key, value in tables.items()), encoding="utf-8"
    )
    return path


def inch_points(*points):
    """Points in inches, as a typed-in embedment states them."""
    return [[f"{x} in", f"{y} in"] for x, y in points]


def edges(**distances):
    """Edge distances in inches by side, as a typed-in embedment states them."""
    return {side: f"{distance} in" for side, distance in distances.items()}


def load(**components):
    """One typed-in load case, from forces in kips and moments in kip-in."""
    return {
        key: f"{value} {'kip-in' if key[0] in 'MT' else 'kip'}" for key, value in components.items()
    }


class Result(dict):
    """A record; `result["tension.steel"]` is that check, with its values among its keys."""

    def __missing__(self, check_id):
        check = next((check for check in self["checks"] if check["id"] == check_id), None)
        if check is None:
            raise KeyError(check_id)
        return {**check["values"], **check}

    def has(self, check_id):
        """Whether this check was made."""
        return any(check["id"] == check_id for check in self["checks"])

    @property
    def codes(self):
        """The codes of the findings, in order."""
        return [finding["code"] for finding in self["findings"]]

    @property
    def messages(self):
        """The messages of the findings, as one text."""
        return " ".join(finding["message"] for finding in self["findings"])


def _audit(folder, paths, project, table, **options):
    if project:
        options["config"] = write_toml(folder / "project.toml", **project)
    if table:
        options["loads"] = folder / "loads.csv"
        options["loads"].write_text(
            table if table.lower().startswith("embedment") else LOAD_HEADER + table
        )
    results = bimcheck.audit(paths, **{"remedies": "none", **options})
    assert not results.errors
    return results


def typed(base, *loads, code=None, project=None, table=None, units=None, **keys):
    """The result of one typed-in embedment, E: `base` with `keys` laid over it.

    `table` is the text of a load table, which gets LOAD_HEADER unless it has a header of its own.
    """
    with tempfile.TemporaryDirectory() as name:
        path = write_toml(
            Path(name, "one.embed.toml"), embedment=[{"mark": "E", **base, **keys, "load": loads}]
        )
        return Result(_audit(Path(name), path, project, table, code=code, units=units).records[0])


def audit_models(*builders, project=None, table=None, **options):
    """Writes each builder's model to a file, and audits them together."""
    with tempfile.TemporaryDirectory() as name:
        paths = [builder.write(Path(name, f"model{i}.ifc")) for i, builder in enumerate(builders)]
        return _audit(Path(name), paths, project, table, **options)


def by_mark(results):
    """An audit's results by mark. Of those that share a mark, the last is kept."""
    return {record["mark"]: Result(record) for record in results.records}


def only(*builders, **options):
    """The result of the only embedment in these models."""
    (record,) = audit_models(*builders, **options).records
    return Result(record)


def mm(*values):
    """Inches as mm."""
    return tuple(value * INCH for value in values)


def at(x=0, y=0, z=0, normal=(0, 0, 1), turn=0):
    """A placement at a point in inches, with this outward normal and a turn in degrees."""
    return frame(mm(x, y, z), normal, turn)


def box(b, x, y, z):
    """The solid of a box, from its ranges in inches."""
    return b.box(mm(*x), mm(*y), mm(*z))


def block(
    b,
    x=(-200, 200),
    y=(-200, 200),
    z=(-18, 0),
    material="Concrete 4000 psi",
    name="Slab",
    kind="IfcSlab",
    **more,
):
    """Adds a box of concrete: by default a slab 400 in square, with its top at z = 0."""
    return b.element(kind, name, [box(b, x, y, z)], material=material, **more)


def slab(**bounds):
    """A new builder that holds one block of concrete."""
    b = Builder()
    block(b, **bounds)
    return b


def design(across=1, up=1, spacing=6, diameter=0.5, hef=6, plate=None, **more):
    """A grid of anchors on a plate, which by default reaches 1.5 in beyond them."""
    plate = plate or ((across - 1) * spacing + 3, (up - 1) * spacing + 3, 0.375)
    return Design(grid(across, up, spacing * INCH), diameter * INCH, hef * INCH, mm(*plate), **more)


def run(*arguments, cwd=None, **more):
    """Runs the bimcheck command in a process of its own, and captures what it prints."""
    return subprocess.run(
        [sys.executable, "-m", "bimcheck", *map(str, arguments)],
        capture_output=True,
        text=True,
        cwd=cwd,
        timeout=300,
        **more,
    )


def environment_with(site):
    """This process's environment, with one more folder of installed packages."""
    folders = [str(site), os.environ.get("PYTHONPATH", "")]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, folders))}


def figures(record):
    """All that must not change when a model is only restated."""
    found = {"ratio": record["ratio"], **record["ductile"], **record["geometry"]}
    found["anchors"] = len(record["anchors"])
    found["hef"] = sum(anchor["hef"] for anchor in record["anchors"])
    for check in record["checks"]:
        found |= {
            f"{check['id']} {key}": check[key] for key in ("ok", "nominal", "design", "ratio")
        }
    return found


def same_figures(a, b, rel=1e-3):
    """Asserts that two results have the same status, geometry and strengths."""
    assert a["status"] == b["status"]
    first, second = ({k: float(v) for k, v in figures(r).items() if v is not None} for r in (a, b))
    assert first == pytest.approx(second, rel=rel, abs=1e-4)
