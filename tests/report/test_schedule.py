"""Places, the schedule by mark and the kinds of skipped item."""

from bimcheck.report.schedule import mark_schedule, place_text, skipped_kinds


def test_a_place_is_the_grid_reference_or_else_the_storey_and_coordinates():
    record = {"grid": None, "storey": "Roof", "position": [180.04, -0.01, 96.26]}
    assert place_text({**record, "grid": "B/3"}, "in") == "B/3"
    assert place_text(record, "in") == "Roof, x 180.0, y 0.0, z 96.3 in"
    assert place_text(record, "mm", with_storey=False) == "x 180, y 0, z 96 mm"
    assert place_text({"grid": None, "storey": "", "position": None}, "mm") == ""


def test_a_marks_greatest_ratio_need_not_be_that_of_its_worst_embedment():
    given = [("A", "incomplete", 0.3), ("B", "unloaded", None), ("A", "pass", 0.9)]
    given.append(("A", "pass", 0.2))
    records = [{"mark": mark, "status": status, "ratio": ratio} for mark, status, ratio in given]
    first, second = mark_schedule(records)
    assert first == (records[0], records[2], 3, {"incomplete": 1, "pass": 2})
    assert second == (records[1], records[1], 1, {"unloaded": 1})


def test_skipped_items_are_counted_with_the_commonest_first():
    given = [("sleeve", "S"), ("strap", "P"), ("strap", "Q"), ("strap", "Q")]
    items = [{"id": str(i), "reason": why, "name": name} for i, (why, name) in enumerate(given)]
    assert skipped_kinds(items) == [
        ("strap", 3, [("Q", ["2", "3"]), ("P", ["1"])]),
        ("sleeve", 1, [("S", ["0"])]),
    ]
