"""Which bars reach an embedment, and what is said of those that reach none. Sizes are in mm."""

import pytest

import bimcheck
from bimcheck.assessment import modelled_bars
from bimcheck.model import Model, UnreadRebar
from bimcheck.pipeline import survey
from sample_models.builder import Builder, frame
from sample_models.embeds import Design, embed
from sample_models.rebars import Bar, add_bars
from tests.helpers import Result, audit_models, block, by_mark, run, slab

BOLT = Design(diameter=20, hef=200, plate=(200, 200, 20), end="heavy-hex", steel="F1554 Gr 36")
ROD = Design(diameter=20, hef=200, plate=(200, 200, 20), end="plain", steel="F1554 Gr 36")


def bar_file(**lines):
    b = Builder(seed="bars")
    for name, ends in lines.items():
        add_bars(b, Bar([(x, y, -100) for x, y in ends], 16), name=name)
    return b


def anchored(design=BOLT, **settings):
    # Its nearest edge is at x = 100 in, or 2540.
    b = slab(x=(-200, 100))
    embed(b, "E", design, **settings)
    return b


@pytest.fixture
def names_near(monkeypatch):
    """Audits some models, and gives the names of the bars that the checks were given."""
    seen = []
    clashes_of = modelled_bars.clashes_of
    monkeypatch.setattr(
        modelled_bars, "clashes_of", lambda all_: seen.extend(all_) or clashes_of(all_)
    )

    def names(*builders):
        audit_models(*builders, jobs=1)
        return set(seen[0].bars.names)

    return names


BARS = {
    "near": [(-4000, 590), (2000, 590)],
    "askew": [(-4000, -1000), (1000, 4000)],
    "at_edge": [(2480, -4000), (2480, 4000)],
    "stirrup": [(2000, 3000), (2490, 3000)],
}


def test_only_bars_that_pass_near_are_taken(names_near):
    assert names_near(anchored(), bar_file(**BARS)) == {"near"}


def test_bars_at_a_far_edge_are_taken_where_they_count(names_near):
    names = names_near(anchored(reinforcement="model"), bar_file(**BARS))
    assert names >= {"near", "at_edge", "stirrup"}


def test_cache_notices_a_moved_bar(tmp_path):
    paths = [anchored().write(tmp_path / "steel.ifc"), tmp_path / "bars.ifc"]
    for y, clashes in ((300, False), (5, True), (5, True), (300, False)):
        bar_file(B1=[(-900, y), (900, y)]).write(paths[1])
        (record,) = bimcheck.audit(paths, cache=tmp_path / "cache").records
        assert ("bar-clash" in Result(record).codes) == clashes


@pytest.mark.parametrize(("design", "is_open"), [(BOLT, False), (ROD, True)])
def test_unread_bar_with_no_place_is_open_if_it_may_matter(monkeypatch, design, is_open):
    lost = Model("bars.ifc", unread_rebars=(UnreadRebar("U", "Odd", "bars.ifc", "why", None),))
    federate = survey.federate
    monkeypatch.setattr(survey, "federate", lambda models: federate([*models, lost]))
    outline = audit_models(anchored(design)).outline
    assert [item["kind"] for item in outline["open_items"]] == ["unread-bars"] * is_open
    assert is_open or any("'Odd' (U)" in warning for warning in outline["warnings"])


@pytest.mark.parametrize(
    ("shift", "is_open"), [((0, 0, 0), False), ((0, 0, 600), True), ((9e4, 0, 0), True)]
)
def test_file_of_bars_that_misses_the_concrete_is_open(shift, is_open):
    bars = Builder(seed="bars")
    add_bars(bars, Bar([(-900, 300, -100), (900, 300, -100)], 16), at=frame(shift))
    outline = audit_models(anchored(ROD), bars).outline
    assert [item["kind"] for item in outline["open_items"]] == ["unread-bars"] * is_open


def test_file_of_bars_that_misses_the_concrete_is_a_warning_if_no_status_can_change():
    outline = audit_models(anchored(), bar_file(B1=[(3000, 0), (3400, 0)])).outline
    assert not outline["open_items"]
    assert any("None of its bars lies in any concrete" in each for each in outline["warnings"])


def test_bars_of_another_structure_do_not_reach_an_embedment_through_a_job():
    # The breakout at the nearest edge would spread 1.5 x 2540 = 3810 each way, and the slab ends
    # at 2794. F's own concrete brings the unread bar into the job that both share.
    b = slab(x=(-200, 100), y=(-110, 110))
    block(b, x=(-200, 100), y=(120, 400))
    embed(b, "E", BOLT, reinforcement="model")
    embed(b, "F", BOLT, frame((2000, 3500, 0)), reinforcement="model")
    odd = b.box((-50, 50), (-50, 50), (-150, -50))
    b.element("IfcReinforcingBar", "Odd", [odd], frame((2200, 3700, 0)))
    results = by_mark(audit_models(b, jobs=1))
    assert ["unread-bars" in results[mark].codes for mark in "EF"] == [False, True]


def test_inspect_shows_bars_read_and_unread(tmp_path):
    bars = bar_file(**BARS)
    bars.element("IfcReinforcingBar", "Odd", [bars.box((0, 300), (0, 300), (-300, 0))])
    bars.write(tmp_path / "bars.ifc")
    anchored().write(tmp_path / "steel.ifc")
    printed = run("inspect", tmp_path).stdout
    assert "4 reinforcing bars read" in printed
    assert "1 reinforcing element not read" in printed
