"""The limits that decide what is an anchor, a head, a plate or a lug.

None of them comes from a design code. They describe how steel is commonly made and modelled.
Each comment gives the unit and then the reason; "diameters" are those of the rod in question.
docs/measuring.md quotes many of these figures, so change it with them.
"""

from bimcheck.units import INCH

# --- Pieces of one rod ---

# Cosine (2.6°). Pieces of one rod are parallel but for the noise of an export.
MIN_COAXIAL_COSINE = 0.999
# Share of the smaller radius, plus mm. The axis of a faceted rod is only estimated.
MAX_COAXIAL_OFFSET = 0.2
COAXIAL_OFFSET_ALLOWANCE = 0.5
# Diameters. A wider piece is a sleeve or mortar; a copy of the rod has about the same diameter.
MAX_COPY_DIAMETER = 1.05
# Share of the shorter piece. A sleeve lies round the rod; a wider extension lies beyond its end.
MIN_SLEEVE_OVERLAP = 0.5
# Share of the shorter piece. Rods of two assemblies are one rod only if they all but coincide.
MIN_COPY_OVERLAP = 0.9
# mm. A collar or nut this near a rod's end is at that end, whatever chamfer is drawn.
END_TOLERANCE = 1.0

# --- Plates, nuts and washers on a rod ---

# Cosine (18°). Rods count as parallel, or as square to a plate, within this angle. It is generous,
# so that an inclined anchor is found and reported rather than lost.
MIN_ALIGNED_COSINE = 0.95
# Diameters. A nut or washer is centred on its rod, but for the play in its hole.
MAX_CENTRED_OFFSET = 0.3
# Diameters. Standard round washers are narrower, so anything wider is a plate.
MAX_WASHER_WIDTH = 3.2
# Diameters. A thin four-sided part is a plate sooner, since nuts are thick and most washers round.
MAX_SQUARE_WASHER_WIDTH = 2.2
# Width over thickness. Above this a four-sided part is thin; a square nut or head is stockier.
MIN_THIN_PLATE_RATIO = 3
# Diameters. A stud whose weld is not drawn stops up to this far short of its plate.
MAX_WELD_GAP = 0.5
# mm. A welded stud may be drawn into its plate, but shows no more than this beyond it.
MAX_STUD_PROJECTION = 0.5
# mm. Opposite faces of a shape that are further apart are not the two sides of one flange.
MAX_FLANGE_THICKNESS = 100.0

# --- Heads ---

# Share of the embedded length. A widening nearer the face holds a template or levels a plate.
MIN_HEAD_DEPTH = 0.4
# Diameters. Standard heads and nuts are 1.5 wide or more; an expansion anchor's clip is about 1.2.
MIN_HEAD_WIDTH = 1.38
# Diameters. A thinner loose part is a washer, and holds nothing without a nut behind it.
MIN_LOOSE_HEAD_THICKNESS = 0.3
# Ratio of areas. A washer is larger than what holds it; a part of the same size is a second nut.
MIN_WASHER_AREA_RATIO = 1.05

# --- Rods in concrete ---

# mm. An outer end under less concrete is at the face, as in a let-in plate or a shallow recess.
MAX_EXPOSED_COVER = INCH
# Diameters. A bolt that enters concrete by less is steelwork that clashes with it.
MIN_EMBEDMENT = 2.0
# Diameters. A shorter bolt whose nut is under concrete joins encased steel.
MAX_STEELWORK_BOLT_LENGTH = 6.0
# Diameters. A longer straight rod with no head is developed by bond, as reinforcement is.
MAX_PLAIN_EMBEDMENT = 30.0
# Diameters. Even with a head or a hook, a longer rod is more likely a tie or reinforcement.
MAX_ANCHOR_LENGTH = 45.0
# Diameters. The forged heads of a lifting anchor are no longer than this.
MAX_LIFTING_HEAD_LENGTH = 1.0
# Diameters. The outer head of a lifting anchor lies in a recess no deeper than this.
MAX_LIFTING_RECESS = 3.0
# Diameters. A lifting clutch grips a head about 1.8 wide; a stud's weld collar is about 1.3.
MIN_LIFTING_HEAD_WIDTH = 1.55
# Ratio of widths. A lifting pin's foot is about 1.35 times its head; two nuts are alike.
MIN_LIFTING_FOOT_RATIO = 1.2
# Area over width squared. A circle has 0.785, a hexagon 0.866 and a square 1.
MAX_ROUND_AREA_RATIO = 0.84
# Diameters. A bolt with less concrete between its plate and its head clamps steel, not concrete.
MIN_CLAMPED_CONCRETE = 0.5
# Diameters. A plain end that enters concrete by less is the tail of a steelwork bolt.
MIN_PLAIN_EMBEDMENT = 1.0
# mm, and diameters. A tube that is both wider and longer is a duct: sockets are thin or short.
MIN_DUCT_DIAMETER = 40.0
MIN_DUCT_LENGTH = 10.0

# --- Rods that touch no concrete, as when its file is missing ---

# Diameters beyond the plate. A shorter headed rod is a rivet or a steelwork bolt.
MIN_STUD_FREE_LENGTH = 3.0
# Diameters beyond the plate. A steelwork bolt ends soon after the plates that it clamps.
MIN_BOLT_FREE_LENGTH = 8.0
# Diameters beyond the plate. A longer rod with no head is more likely a hanger or a brace.
MAX_PLAIN_FREE_LENGTH = 25.0
# Diameters, and share of the rod's length. An L-bolt's hook is short; a bent bar's leg is not.
MAX_HOOK_LENGTH = 8.0
MAX_HOOK_SHARE = 0.4
# mm. A thinner bent rod is wire or a tie; the smallest common L-bolt is 3/8 in.
MIN_L_BOLT_DIAMETER = 9.0

# --- Shear connectors ---

# mm. A longer plate that belongs to a beam is its flange, not an embedded plate.
MIN_BEAM_FLANGE_LENGTH = 2000.0
# Cosine (26°). Connectors stand upright on the flange, even on a sloping beam.
MIN_UPRIGHT_COSINE = 0.9

# --- Groups of anchors ---

# Share of the rod's length. With no concrete to go by, a plate further along is an end plate.
MAX_BASE_PLATE_POSITION = 0.6
# mm. Anchors of one assembly with no plate are one embedment up to a large base plate's spacing.
MAX_PLATELESS_SPACING = 800.0
# Share of an anchor's reach behind the plate, or diameters if that is less. Another rod on the
# plate that reaches further is an anchor that misses the concrete, not an attachment's bolt.
MIN_FELLOW_REACH_SHARE = 0.5
MIN_FELLOW_REACH = 4.0

# --- The concrete face ---

# Degrees. The codes cover anchors square to the face; this much passes for inexact modelling.
MAX_TILT = 10.0
# mm on each side. A recess this much wider than its plate is a pocket for it, not a step.
POCKET_CLEARANCE = 30.0
# mm. A shallower pocket is inexact modelling.
MIN_POCKET_DEPTH = 1.0
# Diameters. A wider hollow round an anchor is a step in the face, not a sleeve or recess.
MAX_SLEEVE_WIDTH = 6.0
# mm. A shallower recess changes the depths too little to be worth a note.
MIN_RECESS_DEPTH = INCH

# --- Lugs and other steel in concrete ---

# Cosine of the angle between their normals (about 1° from square). A lug is square to its plate.
MAX_LUG_COSINE = 0.02
# mm. A plate that enters the concrete by less has next to nothing to bear on.
MIN_LUG_DEPTH = 10.0
# Depth over width. A longer, narrower plate is a strap, which anchors in tension.
MAX_LUG_ASPECT = 2.0
# mm. Larger steel in concrete is an encased member, unless its name says otherwise.
MAX_INSERT_SIZE = 1500.0
