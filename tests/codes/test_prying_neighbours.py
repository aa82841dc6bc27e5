"""A plate that pries takes more of the concrete that it shares. In inches and kips."""

from dataclasses import replace

from tests.properties.designs import FAR, Design, check

THIN = Design(
    code="aci318-19",
    kind="headed-bolt",
    diameter=1.0,
    hef=4,
    points=((0, 0), (8, 0), (0, 8), (8, 8)),
    slab=(-FAR, -FAR, FAR, FAR),
    thickness=40,
    fc=4000,
    plate_thickness=0.5,
    options={"attachment": "4 x 4 in", "plate_fy": "300 ksi"},
    cases=({"N": 10},),
)
STIFF = replace(THIN, points=((12, 0), (20, 0), (12, 8), (20, 8)), plate_thickness=2)


def with_distribution(design, method):
    return replace(design, options=design.options | {"distribution": method})


def breakout_ratio(result):
    return result["tension.breakout"]["ratio"]


def test_a_rigid_plate_is_in_doubt_beside_one_that_may_pry():
    rigid = with_distribution(STIFF, "elastic")
    as_rigid, as_flexible = (
        breakout_ratio(check(with_distribution(THIN, method), rigid)[1])
        for method in ("elastic", "flexible")
    )
    assert as_flexible > 1.02 * as_rigid
    # The ratios grow with the load, so this one passes only if the neighbour is rigid.
    factor = 0.99 / as_rigid
    _, result = check(THIN.loaded_by(factor), rigid.loaded_by(factor))
    assert result["status"] == "incomplete"
    assert "flexible-plate" in result.codes
