"""Every import path, parameter and attribute that a released plugin or program may rely on.

Names are only ever added to these tables. If a test here fails, keep an alias for the old name.
"""

import inspect
import re
from pkgutil import resolve_name

import pytest

from bimcheck import plugins
from bimcheck.plugins import __all__
from tests.helpers import ROOT, STUD, environment_with, load, run, write_toml

NAMES = {
    "bimcheck": "audit Results InputError __version__",
    "bimcheck.cli": "main",
    "bimcheck.codes.subject": "Check Subject",
    "bimcheck.codes.verdict": "Verdict",
    "bimcheck.findings": "Finding Status",
    "bimcheck.model": """Array Box Collar Doubt Element Indices Mask Model Origin Part Plate Point
        Ring Rod Role Skipped Solid Value Vector Element.words Element.lineage
        Part.placed_vertices Skipped.of""",
    "bimcheck.model.schematic": "SCHEMATIC_DEPTH UNKNOWN_THICKNESS schematic_rod",
    "bimcheck.model.shapes": """ENDLESS ROUND_CORNERS fit_circle level_plate prism prism_mesh
        rectangle width_and_area""",
    "bimcheck.plugins": """ADAPTERS CHECKS Adapter Check Classification Collar Doubt Element
        Finding InputError Model Part Plate Point ReadOptions Remark Rod Rule Skipped Solid Status
        Subject Value Vector Verdict installed level_plate load_adapters prism rectangle
        schematic_rod""",
}

# In order, since a caller may pass them by position.
PARAMETERS = {
    "bimcheck:audit": """paths code config loads out units fail_on baseline regressions_only
        remedies jobs executor scheduler cache no_cache progress""",
    "bimcheck:InputError": "file problem cure place",
    "bimcheck.codes.subject:Check": """id clause ok case nominal design demand ratio dimension
        working note place""",
    "bimcheck.findings:Finding": "code message status cure",
    "bimcheck.model:Collar": "start end width area",
    "bimcheck.model:Doubt": "box finding",
    "bimcheck.model:Element": """id file category name tag mark material description storey role
        settings findings assembly loads""",
    "bimcheck.model:Model": """file concrete grout rods plates parts doubts skipped kind to_map
        warnings inventory proposals includes to_file""",
    "bimcheck.model:Part": "element vertices triangles placement box",
    "bimcheck.model:Plate": "element origin x_axis y_axis normal rings thickness width area",
    "bimcheck.model:Rod": "element start end diameter collars hook hollow looped other_leg",
    "bimcheck.model:Skipped": "id reason name file",
    "bimcheck.model:Solid": "element vertices triangles unit",
    "bimcheck.model:Value": "value origin source",
    "bimcheck.model.schematic:schematic_rod": "element point top diameter level",
    "bimcheck.model.shapes:fit_circle": "points",
    "bimcheck.model.shapes:level_plate": "element outline bottom thickness",
    "bimcheck.model.shapes:prism": "element outline bottom top",
    "bimcheck.model.shapes:prism_mesh": "outline bottom top",
    "bimcheck.model.shapes:rectangle": "width height centre",
    "bimcheck.model.shapes:width_and_area": "points",
    "bimcheck.plugins:Adapter": """read suffixes suffixes_when_named isolated cached looks_beside
        mark_up""",
    "bimcheck.plugins:ReadOptions": "classify table project_file still_working",
    "bimcheck.plugins:Remark": "mark status reason points clearance",
}

RESULTS = """checks counts data embedments errors exit_code fail_on records regressions_only to_dict
    trips_gate write"""

# By the expression with which a check plugin reaches each object.
ATTRIBUTES = {
    "subject": """alike anchors concrete_at concrete_sheet cracked earthquake edition everyone fc
        findings footprint inset kinds_in lambda_ least_favoured load_factors lugs note oversize
        phi plate points real settings shear_phi sheet site stands_off steel_phi tension_phi
        units weakest""",
    "subject.site": """add_neighbours all_sides angle clearance concrete_within cone depth
        distance_along edge_distances edges face frame frame_distances groups is_even opposite
        outline pieces_within points reach rivals rivals_within section shear_wedge side_distances
        sides spacings thickness_between thickness_towards thicknesses to_face widths_at""",
    "subject.edition": """aliases anchor_reinforcement blowout categories clause clauses
        close_rows_share_nothing deep_range deepest depth_limits development ductility fc_cast_in
        fc_post_installed friction futa_limit id kc_cast_in kc_deep kc_post_installed kinds
        lambda_factors largest_diameter lightweight lugs matters phi pryout_depth reduced_diameter
        shear shear_cap shear_welded thickness_factor thickness_margin title units
        welded_limits""",
    "subject.edition.ductility": """always basis concrete_factor exempt_earthquake exempt_ratio
        options penalty seismic_factor seismic_reduces steel_factor steel_route stretch_length
        stud_wall_penalty thread_ratio yield_limit""",
    "subject.phi": """bearing brittle_steel cast_in_tension concrete_shear ductile_steel
        lug_breakout plate_bending plate_shear post_installed_tension reinforcement
        shear_friction""",
    "subject.anchors[0]": """bearing_area cast_in diameter ductile_steel findings futa fya
        head_width headed hef hook_length kind product stress_area tip values washer_width
        welded""",
    "subject.lugs[0]": "centre depth normal outline thickness width",
    "subject.units": "labels show sizes",
    "verdict": "checks ductile findings forces governing governing_case ratios status",
    "verdict.forces": """axial direct earthquake lug_shear names reactions shear sustained tension
        torsion_carried""",
}


def documented_fields(heading):
    """The first column of the table under a heading of docs/plugins.md."""
    page = (ROOT / "docs/plugins.md").read_text(encoding="utf-8")
    section = page.split(f"### `{heading}`\n")[1].split("\n#")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", section, re.M)
    return re.findall(r"`(.*?)`", " ".join(first_cells))


@pytest.mark.parametrize("module", NAMES)
def test_released_names_can_be_imported(module):
    for name in NAMES[module].split():
        assert resolve_name(f"{module}:{name}") is not None


@pytest.mark.parametrize("path", PARAMETERS)
def test_released_parameters_keep_their_names_and_order(path):
    released = PARAMETERS[path].split()
    parameters = inspect.signature(resolve_name(path)).parameters
    assert list(parameters)[: len(released)] == released
    for added in list(parameters.values())[len(released) :]:
        assert added.default is not inspect.Parameter.empty


def test_the_plugins_module_exports_the_same_objects_as_the_older_paths():
    for module, names in NAMES.items():
        for name in set(names.split()) & set(__all__):
            assert resolve_name(f"{module}:{name}") is getattr(plugins, name)


def test_what_an_audit_returns_has_the_released_members(tmp_path):
    path = write_toml(tmp_path / "one.embed.toml", embedment=[{"mark": "E", **STUD}])
    results = resolve_name("bimcheck:audit")(path)
    assert isinstance(results, resolve_name("bimcheck:Results"))
    assert [name for name in RESULTS.split() if not hasattr(results, name)] == []


@pytest.mark.parametrize("name", ["Model", "Check"])
def test_the_documented_fields_of_records_exist(name):
    documented = documented_fields(name)
    assert documented
    assert set(documented) <= set(inspect.signature(getattr(plugins, name)).parameters)


def test_a_check_plugin_reaches_every_released_and_documented_attribute(tmp_path):
    reached = [f"{owner}.{name}" for owner, names in ATTRIBUTES.items() for name in names.split()]
    reached += [f"subject.{name}" for name in documented_fields("Subject")]
    reached += [f"verdict.{name}" for name in documented_fields("Verdict")]
    (tmp_path / "reach.py").write_text(
        "from bimcheck.plugins import Finding\n"
        "def rule(subject, verdict):\n"
        f"    values = [{', '.join(reached)}]\n"
        "    yield Finding('reached', f'Reached {len(values)} attributes.')\n"
    )
    info = tmp_path / "reach-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: reach\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[bimcheck.checks]\nreach = reach:rule\n")
    lugged = {**STUD, "plate": "10 x 10 x 1 in", "lug": "8 x 2 x 1 in", "load": [load(N=1)]}
    path = write_toml(tmp_path / "one.embed.toml", embedment=[{"mark": "E", **lugged}])

    done = run("check", path, cwd=tmp_path, env=environment_with(tmp_path))

    assert done.returncode == 0, done.stderr
    results = (tmp_path / "bimcheck-report/results.json").read_text(encoding="utf-8")
    assert f"Reached {len(reached)} attributes." in results
