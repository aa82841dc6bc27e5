"""The tolerances that several modules of this package share. Lengths are in mm.

Those that other packages use too are in `bimcheck.geometry.tolerances`.
"""

# Lengths that differ by less are equal, but for floating-point error.
ROUNDING = 1e-6
# Shapes that overlap by less only touch, as do the squares of anchors exactly 3 hef apart.
TOUCH = 1e-3
# An anchor this near a side's line, or this far past its end, is level with it.
ON_LINE = 0.05
# The sine or cosine below which a line does not approach another at all.
NO_SLOPE = 1e-9
# Heights that differ by less are one level; exporters round coordinates about this finely.
SAME_LEVEL = 0.01
# A probe stops this far short of a surface, so that rounding cannot put it on the far side.
SHORT_OF_SURFACE = 0.1
# A breakout's width is measured this far inside its edge, so that the edge itself is not met.
SHORT_OF_EDGE = 1
# A clipping box is this much larger than its shape, so that their boundaries do not coincide.
CLIP_MARGIN = 1
# In mm². A smaller overlap or loss of area is a sliver left by rounding.
SLIVER_AREA = 1
# In mm². No share of a projected area is smaller, so that no strength is zero.
MIN_SHARED_AREA = 1.0
