"""A setting that the edition does not use draws a note; one that nobody gave draws none."""

import pytest

from bimcheck.codes.editions import EDITIONS
from bimcheck.codes.unused_settings import LIMITED, USED_BY_ALL
from bimcheck.settings.vocabulary import KEYS
from tests.helpers import BOLT, typed


def test_every_setting_is_listed_once():
    listed = [*USED_BY_ALL, *(key for limited in LIMITED for key in limited.keys)]
    assert sorted(listed) == sorted(KEYS)


@pytest.mark.parametrize(
    ("key", "value", "unused_by", "used_by"),
    [
        ("stud_wall", True, "aci318-14", "aci318-08"),
        ("stretch_length", "6 in", "aci349-06", "aci318-11"),
        ("lug_confinement", True, "aci318-19", "aci349-06"),
        ("lug_weld", "1/4 in", "aci318-11", "aci318-19"),
        ("development_length", "14 in", "aci318-05", "aci318-08"),
        ("tension_reinforcement", "1 in2", "aci318-05", "aci318-08"),
        ("exposure", "indoor", "aci318-08", "aci318-11"),
        ("seismic", True, "aci349-06", "aci318-05"),
    ],
)
def test_a_setting_is_noted_only_where_it_is_unused(key, value, unused_by, used_by):
    assert f"{key} was not used" in typed(BOLT, code=unused_by, **{key: value}).messages
    assert "not-in-edition" not in typed(BOLT, code=used_by, **{key: value}).codes


@pytest.mark.parametrize("edition", EDITIONS, ids=lambda edition: edition.id)
def test_settings_left_as_they_are_draw_no_note(edition):
    assert "not-in-edition" not in typed(BOLT, code=edition.id, stud_wall=False).codes
