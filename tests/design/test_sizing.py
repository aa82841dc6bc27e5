"""The least sizes that `bimcheck size` finds, in inches."""

import json

import pytest

import bimcheck
from sample_models.embeds import embed
from tests.cli.helpers import command, typed_file
from tests.helpers import BOLT, STUD, design, edges, load, near, slab

OPEN = {**STUD, "diameter": None, "hef": None, "plate": "3 x 3 x 3/8 in"}
OPEN["load_factors"] = "appendix-c"


def sizes(folder, *loads, **keys):
    """What `size --json` finds for a stud whose diameter and depth are left open."""
    result = command(
        "size", typed_file(folder, {"mark": "E", **OPEN, **keys, "load": loads}), "--json"
    )
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)[0]


def test_size_agrees_with_example_a1_of_aci_349_2r(tmp_path):
    found = sizes(tmp_path, load(N=8))
    assert (found["diameter"], found["hef"]) == (0.5, near(4.60))
    # 0.85 x 8 x 4000 x A = 12763 lb gives 0.469 in2. The head is 0.312 in, and the cover 1.5 in.
    assert found["bearing_area"] == 0.47
    assert found["thickness"] == near(4.60 + 0.312 + 1.5)
    assert found["edges"] == near(dict.fromkeys(("left", "bottom", "right", "top"), 1.5 * 4.60))


def test_size_agrees_with_example_a2_of_aci_349_2r(tmp_path):
    found = sizes(tmp_path, load(Vx=6))
    assert (found["diameter"], found["hef"]) == (0.5, near(2.90))
    # 0.85 x 8 x (2.90 / 0.5)^0.2 x sqrt(0.5 x 4000) x c^1.5 = 12763 lb gives 9.55 in. The print has
    # 9.73 in, from a trial bearing length of 2.5 in.
    assert found["edges"]["right"] == near(9.55)


@pytest.mark.parametrize("thickness", ["18 in", "7 in", None])
def test_a_design_made_to_the_sizes_passes(tmp_path, thickness):
    forces = load(N=8, Vx=6)
    found = sizes(tmp_path, forces, thickness=thickness)
    chosen = {key: f"{found[key]} in" for key in ("diameter", "hef")}
    chosen |= {
        "thickness": f"{found['edges_in']} in",
        "edges": edges(right=found["edges"]["right"]),
    }
    path = typed_file(tmp_path, {"mark": "E", **OPEN, **chosen, "load": [forces]})
    assert bimcheck.audit(path, remedies="none").records[0]["status"] == "pass"
    assert found["edges_in"] == (18 if thickness == "18 in" else found["thickness"])
    assert ("too thin" in " ".join(found["notes"])) == (thickness == "7 in")


def test_size_keeps_the_other_typed_edges_in_tension(tmp_path):
    found = sizes(tmp_path, load(N=8), edges=edges(left=4))
    chosen = {key: f"{found[key]} in" for key in ("diameter", "hef")}
    chosen["edges"] = edges(left=4, right=found["edges"]["right"])
    path = typed_file(tmp_path, {"mark": "E", **OPEN, **chosen, "load": [load(N=8)]})
    assert bimcheck.audit(path, remedies="none").records[0]["status"] == "pass"


def test_what_size_cannot_do_is_said(tmp_path):
    assert "No stock diameter" in sizes(tmp_path, load(N=5000))["notes"][0]
    hook = {**BOLT, "kind": "hooked-bolt", "head": None}
    assert "Only headed" in sizes(tmp_path, load(N=5), **hook)["notes"][0]
    b = slab()
    embed(b, "E", design())
    result = command("size", b.write(tmp_path / "model.ifc"))
    assert result.exit_code == 2
    assert "only typed-in" in result.output
