"""The blocks of "To complete" are pasted, and the audit is run again."""

import os
import shutil
import tomllib

import pytest

from bimcheck import audit
from bimcheck.results.completion import completion_blocks, first_blocks
from bimcheck.results.suggestions import for_one_override, suggestions_for
from bimcheck.settings.project import Classification, role_of
from tests.cli.helpers import command, typed_file
from tests.helpers import PLANT, ROOT, STUD, run

NO_FC = {key: value for key, value in STUD.items() if key != "fc"}
# In mm. None is a thread, so each has its own stress area.
SIZES = (7, 9, 15, 17, 21, 23, 26)


def missing(record):
    return {each["message"] for each in record["findings"] if each["status"] == "incomplete"}


def before_and_after(folder, *paths, edit=lambda text: text, **options):
    """The records by id, the text that was pasted, and the records after that."""
    project = folder / "bimcheck.toml"
    if not project.exists():
        project.write_text("format = 1\n")

    def records():
        results = audit(
            list(paths or [folder]), config=project, out=folder / "o", remedies="none", **options
        )
        assert not results.errors, results.errors
        return {record["id"]: record for record in results.records}

    before = records()
    pasted = (folder / "o" / "to-complete.toml").read_text(encoding="utf-8")
    with project.open("a", encoding="utf-8") as file:
        file.write(edit(pasted))
    return before, pasted, records()


def assert_completed(before, after):
    assert any(map(missing, before.values()))
    assert before.keys() == after.keys()
    for id_, record in before.items():
        if missing(record):
            assert not missing(record) & missing(after[id_])
        else:
            assert after[id_] == record


def only_classify(text):
    table = text[text.index("# [[classify]]") :].split("\n\n")[0]
    return "\n" + "\n".join(line[2:] for line in table.splitlines())


def test_the_plant_is_completed(tmp_path):
    folder = shutil.copytree(PLANT, tmp_path / "plant")
    before, pasted, after = before_and_after(folder)
    assert tomllib.loads(pasted)["override"][0]["match"] == {"mark": "PB-1"}
    assert "UNSAFE unless the anchor is cast in" in pasted
    assert_completed(before, after)


def test_plain_rods_can_be_classified_instead(tmp_path):
    folder = shutil.copytree(PLANT, tmp_path / "plant")
    before, _, after = before_and_after(folder, edit=only_classify)
    assert after == {id_: each for id_, each in before.items() if each["mark"] != "PB-1"}


def test_one_drawn_embedment_of_a_mark_is_completed(tmp_path):
    drawing = ROOT / "sample_models" / "drawings" / "floor_blocks_in.dxf"
    table = tmp_path / "loads.csv"
    table.write_text("embedment,N (kip)\nEP-2@1524_3353_0,50\n")
    before, pasted, after = before_and_after(tmp_path, drawing, loads=[table])
    # The other EP-2 has no load, and so lacks nothing.
    assert tomllib.loads(pasted)["override"][0]["match"] == {"id": "EP-2@1524_3353_0"}
    assert_completed(before, after)


def test_the_tekla_hall_is_completed(tmp_path, third_party):
    hall = third_party / "ifc" / "tekla19_precast_hall.ifc"
    before, pasted, after = before_and_after(tmp_path, hall, code="aci318-19")
    assert tomllib.loads(pasted) == {"override": [{"match": {"mark": "A/9002"}, "fc": "3000 psi"}]}
    assert_completed(before, after)


@pytest.mark.parametrize("mark", ["A*", "A?", "A[1]", 'A"\\ <script>', "A\n[dxf]", "Ä\x85\xa0😀1"])
def test_a_mark_matches_only_itself(tmp_path, mark):
    typed_file(tmp_path, NO_FC | {"mark": "X"}, STUD | {"mark": "A1", "fc": "5000 psi"})
    path = tmp_path / "some.embed.toml"
    spelt = "".join(f"\\U{ord(char):08x}" for char in mark)
    path.write_text(path.read_text().replace('"X"', f'"{spelt}"'))
    before, _, after = before_and_after(tmp_path)
    assert_completed(before, after)
    assert 'A"\\ <script>' not in (tmp_path / "o" / "report.html").read_text(encoding="utf-8")


def test_marks_that_differ_only_in_case_are_told_apart_by_id():
    results = audit([PLANT], remedies="none")
    plain = next(record for record in results.records if record["mark"] == "PB-1")
    results.records[-1]["mark"] = "pb-1"
    (override,) = tomllib.loads("\n".join(completion_blocks(results)))["override"]
    assert override["match"] == {"id": plain["id"]}


def test_the_value_is_the_one_tried_in_the_units_of_the_report(tmp_path):
    plate = {"grid": [2, 2], "spacing": "200 x 100 mm", "plate": "300 x 200 x 6 mm"}
    typed_file(tmp_path, STUD | plate | {"mark": "A", "load": [{"N": "20 kN"}]})
    before, pasted, after = before_and_after(tmp_path, units="si")
    # Half of the pattern.
    assert tomllib.loads(pasted)["override"][0]["attachment"] == "100 mm x 50 mm"
    assert_completed(before, after)
    assert after["A"]["status"] != "pass"


@pytest.mark.parametrize(
    ("code", "cure"),
    [
        ("cones-meet", "neighbours = false, if they are never loaded together"),
        ("missing-value", 'stretch_length = "4 in"'),
        ("assumed-value", 'thickness = "..."'),
        ("missing-product", 'product = "NAME", with its [products.NAME] table'),
        ("anchors-not-drawn", 'grid = [2, 2] and spacing = "6 x 6 in" in an [[override]]'),
    ],
)
def test_an_example_is_not_in_force(code, cure):
    lines = suggestions_for(code, cure)
    assert lines
    assert tomllib.loads("\n".join(map(str, lines))) == {}


@pytest.mark.parametrize(
    "cure",
    [
        "offset_moment = true or false under [load_table]",
        'distribution = "flexible" on the neighbour',
        'plate = "12 x 12 x 1 in"',
        "[products.a] category = ...",
    ],
)
def test_what_belongs_elsewhere_is_in_no_override(cure):
    assert suggestions_for("flexible-plate", cure) == ()


def test_a_value_for_some_anchors_is_not_put_on_all():
    anchors = [{"hef": {"value": 4.0}}, {"hef": {"value": 6.0}}]
    (line,) = for_one_override(suggestions_for("assumed-value", 'hef = "6 in"'), anchors)
    assert not line.in_force


def test_naming_a_steel_keeps_what_is_stated_of_it(tmp_path):
    stud = {key: value for key, value in STUD.items() if key not in ("steel", "fya", "futa")}
    typed_file(tmp_path, stud | {"mark": "A", "ductile_steel": False})
    _, _, after = before_and_after(tmp_path)
    assert after["A"]["anchors"][0]["inputs"]["ductile_steel"]["value"] is False
    assert not missing(after["A"])


def test_another_table_is_a_comment_so_that_it_is_not_declared_twice(tmp_path):
    typed_file(tmp_path, STUD | {"mark": "A", "plate": "8 x 8 x 1 in"})
    (tmp_path / "reactions.csv").write_text("Support reactions\nembedment,N (kip)\nA,-20\n")
    (tmp_path / "bimcheck.toml").write_text('loads = "reactions.csv"\n[load_table]\n')
    _, pasted, _ = before_and_after(tmp_path)
    assert "under [load_table]" in pasted
    assert "load_table" not in tomllib.loads(pasted)


def test_a_global_id_heeds_case():
    rule = Classification.model_validate({"match": {"global_id": "1BZFetCu"}, "as": "steel"})
    assert role_of([rule], {"id": ("1BZFetCu",)}) == "steel"
    assert role_of([rule], {"id": ("1BZFetCU",)}) == ""


def test_only_whole_blocks_are_shown():
    assert first_blocks(["a\nb", "c\nd\ne", "f"], lines=5) == ["a\nb", "f"]


def test_a_terminal_without_a_letter_still_gives_a_block_to_paste(tmp_path):
    mark = "Ω" + "long " * 40 + "1"
    typed_file(tmp_path, NO_FC | {"mark": mark})
    in_ascii = os.environ | {"PYTHONIOENCODING": "ascii"}
    output = run("check", tmp_path, "--out", tmp_path / "o", env=in_ascii).stdout
    block = output.split("each value:")[1].split("Report:")[0]
    assert tomllib.loads(block)["override"] == [{"match": {"mark": mark}, "fc": "3000 psi"}]


def test_many_blocks_are_left_to_the_file(tmp_path):
    rods = [NO_FC | {"mark": f"A{n}", "kind": "headed-bolt", "diameter": f"{n} mm"} for n in SIZES]
    output = command("check", typed_file(tmp_path, *rods), "--out", tmp_path / "o").output
    written = (tmp_path / "o" / "to-complete.toml").read_text(encoding="utf-8")
    assert 0 < output.count("[[override]]") < written.count("[[override]]")
    assert "to-complete.toml" in output
