"""The allowances for rounding that the checks share. None of them comes from a code."""

# A ratio meets its limit within this much, so that a load equal to a strength passes.
SLACK = 1e-6

# Two ratios within this share of each other are equal, so that noise does not pick the one shown.
RATIO_TIE = 1e-7

# In mm, or in MPa for a stress. A dimension meets its limit within this much, which covers
# conversions of units and the precision of a model.
ROUNDING = 0.01

# In mm. Two lengths that were measured by different routes are the same within this much.
SAME_LENGTH = 1e-3

# In mm. Floating-point noise, which must not tip a length that is exactly on a step in a rule.
LENGTH_NOISE = 1e-6

# The least value of a divisor that is zero in a load case with no load.
TINY = 1e-9

# A component of shear below this share of the anchors' force does not load an edge.
NEGLIGIBLE_COMPONENT = 1e-3
