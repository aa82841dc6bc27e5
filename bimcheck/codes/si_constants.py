"""The rounded constants, in mm and MPa, that the editions of ACI 318M share."""

import math
from dataclasses import replace

from bimcheck.codes.edition import DepthRange, Development, Edition, WeldedLimits


def in_si(edition: Edition) -> Edition:
    """An inch-pound edition with those constants. It keeps its limits on an anchor's size."""
    return replace(
        edition,
        units="si",
        development=_development_in_si(edition.development),
        fc_cast_in=70,
        fc_post_installed=55,
        futa_limit=860,
        kc_cast_in=10,
        kc_post_installed=7,
        kc_deep=3.9,
        deep_range=DepthRange(least=280, most=635),
        k_sb=13,
        k_v=0.6,
        k_v_welded=0.66,
        welded_limits=WeldedLimits(plate_thickness=10, spacing=65),
        pryout_depth=65,
        thickness_margin=100,
    )


def _development_in_si(rules: Development) -> Development:
    """The constants of 12.2 and 12.5. They serve only hooks whose length is linear in d_b."""
    assert rules.hook_covers
    assert rules.hook_power == 1
    cover_shortens_hooks = math.isfinite(rules.hook_covers[0])
    return replace(
        rules,
        small_bar=2.1,
        large_bar=1.7,
        largest_small_bar=19.5,
        hook=1 / 0.24,
        least_straight=300,
        least_hooked=150,
        top_bar_depth=300,
        hook_covers=(65, 50) if cover_shortens_hooks else rules.hook_covers,
    )
