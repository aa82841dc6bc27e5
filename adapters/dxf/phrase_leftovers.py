"""Finds what is left of a callout or a note once its facts and its filler are taken out.

Filler is listed, and all else is left over, so wording that nobody foresaw is never passed over.
"""

import re

from .phrase_marks import is_mark
from .phrase_parts import BOLT, LENGTH, PLATE, STUD


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns))


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SIZES = rf"{LENGTH}(?: ?X ?{LENGTH}){{0,2}}"
_REFERENCE = r"(?:[A-Z]{0,2}-?\d[\w./-]*|[A-Z](?:[-/][\w.-]+)?\b)(?![\"'])"
# Phrases that bear on no strength, with the numbers in them.
_HARMLESS = _any_of(
    # `SEE DETAIL 3/S-501`
    rf"\b(?:DETAILS?|DET|DTL|SECTION|SECT|SHEET|SHT|DWG|DRAWING|NOTES?|REV|SEE)\b\.? ?{_REFERENCE}",
    r"\b\d+/[A-Z]{1,2}-?\d[\d.]*",
    # `4 PLACES`, `TYP. OF 6`
    r"\b\d+\)? ?(?:PLACES|PLCS|PLS|LOCATIONS|LOCS|CORNERS|THUS|REQ'?D|REQUIRED|TOTAL)\b",
    r"\bTYP\w*\.? (?:OF )?\d+\b(?! PL| LOC)(?![\"'/])",
    # The steelwork and its welds: `W12X26`, `1/4" FILLET`
    r"\b(?:W|HSS|WT|MC|HP|L|C|UB|UC|SHS|RHS|CHS) ?\d[\d./]*(?: ?X ?\d[\d./-]*)+",
    r"\b(?:HE[ABM]|IPE|UPN) ?\d+",
    rf"{LENGTH} ?(?:FILLET|WELD)",
    # `A563 GR. DH`, `(2) NUTS`, `THREAD LENGTH 4"`, `1/4X3X3 PL WASHER`
    r"\b(?:A ?(?:563|194|153|123)|F ?(?:436|844|2329))M?\b"
    r"(?:[ -]*(?:GR\w*\.? ?)?(?:DH|2H|[AC])\b)?",
    r"\(?\b[12]\)? (?=(?:A563 )?(?:HEAVY |HVY\.? )?(?:HEX )?(?:NUT|WASHER))",
    rf"\b(?:THREAD|THD)\w*\.?(?: LENGTH)?[ =]*{LENGTH}|{LENGTH} (?:MIN\.? )?(?:THREADS?|THD)\b",
    rf"{_SIZES}(?: THK\.?)?(?: SQ\.?)? (?:(?:{PLATE}) )?WASHER|WASHER (?:(?:{PLATE}) ?)?{_SIZES}",
    r"\b(?:90|180) ?(?:°|DEG\w*)(?= HOOK| BEND)|\b[JL][ -]?BOLTS?|\d+ ?UNC\b",
    # Standards: `AWS D1.1`, `ACI 318`
    r"\b(?:AWS|ACI|AISC|ESR|ETA)[ -]?D?\d[\d./-]*|\bTYPE B\b|\bSUPPLEMENT\w* S1\b",
    # Reinforcement: `#5 @ 12"`, `6X6-W2.9XW2.9`
    rf"(?:\(?\d+\)?[ -]?)?(?:#\d+|\b[THYN]\d\d\b)(?: BARS| TIES)?(?: ?(?:@|AT|-) ?{LENGTH})?",
    r"\d+ ?X ?\d+[ -]+W[\d.]+ ?[X/] ?W[\d.]+",
    r"\bNON.?SHRINK|\bCAST.IN(?:.PLACE|.SITU)?|\bEPOXY.?COAT\w*|\bPOST.(?:INSTALLED|TENSIONED)",
    r"\b(?:NEAR|FAR) (?:SIDE|FACE)|\bNOT SHOWN|\bNOT TO SCALE|\bFOR CLARITY",
    r"\bBOT(?:TOM|\.)? OF SLAB",
    r"\b(?:W|U|C|T)/[SWCO]?(?![A-Z])(?<!W/O)|\b(?:ONE|TWO|EACH).WAY|\bT ?& ?B\b",
    STUD,
    BOLT,
    PLATE,
)
# `F1554 GR. 36`, `CLASS 8.8`. These are filler only where a steel was recognised.
_GRADE = _any_of(
    r"\b(?:S?A|F) ?\d{2,4}M?\b(?:-\d+)?|\bS\d{3}\w*|\bB[78]M?\b|\b(?:4|5|8|10)[.,][689]\b",
    r"\b(?:GR|GRADE|CLASS|CL)\b\.? ?(?:\d+|[A-D])\b(?![.,]\d)|\bGR\d+|\bA[24]-\d0|\b3(?:04|16)L?\b",
)
_COURSE = (
    r"(?:(?:COMPACTED|CRUSHED|GRANULAR|RIGID|CLEAR|CLR|LEAN|CONC\w*|MIN|MAX|THK|THICK|OF)\.? )*"
    r"(?:GRAVEL|SAND|STONE|FILL|SUB.?BASE|BASE|BLINDING|MUD|INSULATION|TOPPING|SCREED|COVER|CLR|"
    r"GROUT|CHAMFER|SLUMP|AGG\w*|VAPOU?R|SAW.?CUT|AIR)\b"
)
# More such phrases, for a note on concrete.
_HARMLESS_OF_CONCRETE = _any_of(
    # What lies on or under it, and its mix: `4" GRAVEL`, `COVER 2"`, `AT 28 DAYS`
    rf"{LENGTH} ?(?:MIL |% ?)?{_COURSE}|\b(?:COVER|SLUMP|W/C(?: RATIO)?)[ =:]*{LENGTH}",
    r"\b(?:28|56)[ -]DAYS?\b|\b1[45]\d ?PCF\b",
    # Its size in plan, which is drawn: `6'-0" X 6'-0" X`
    rf"{LENGTH} ?X ?{LENGTH}(?: ?X)?|{LENGTH} ?(?:SQ\b|WIDE\b|Ø|DIA\b)",
    # Its name and its level: `PUMP PAD`, `LEVEL 2`
    r"\b(?:PUMP|TANK|EQUIP\w*|HOUSEKEEPING|GENERATOR|TRANSFORMER|COMPRESSOR|MACHINE|OPERATING)\b",
    r"\b(?:LEVEL|TYPE) \d+\b|\b\d+(?:ST|ND|RD|TH)\b",
)

# Single words, without their points.
_FILLER = _words("""
    A AN AND ARE AS AT BE BY EA EACH FOR IN IS OF ON OR PER SHALL THE TO WITH X TYP TYPICAL MIN
    MINIMUM NOM NOTED OTHERWISE SHOWN SEE REFER PLAN PLANS DETAIL DETAILS SCHEDULE SCHED NOTE NOTES
    SPEC SPECS DWG DWGS DRAWINGS STRUCT STRUCTURAL ARCH MECH NTS NEW PROVIDE USE TYPE MARK MK REQD
    ALL UNLESS UNO UON UOS UNS
    CONC CONCRETE SLAB SLABS FOOTING FOOTINGS FTG PEDESTAL PEDESTALS PED PIER PIERS WALL WALLS
    FOUNDATION FOUNDATIONS FDN FND OC CC CTRS CRS CENTERS CENTRES EW EF GROUT NS THK THICK SQ CIP
""")
_FILLER_OF_ANCHORS = _words("""
    HEADED HEAD HEADS HEAVY HVY HEX HEXAGON SQUARE HOOK HOOKED WELDED WELD WELDS SHEAR THREADED
    THREAD THREADS NUT NUTS WASHER WASHERS DOUBLE DBL LEVELING LEVELLING LOCK JAM HARDENED FLAT TACK
    GALV GALVANIZED GALVANISED HDG HOT DIP DIPPED ZINC PLATED PAINTED ASTM GR GRADE CLASS STEEL STD
    EMBED EMBEDS EMBEDDED EMBEDMENT BASE HD HOLDING HOLD DOWN DIA Ø LG LONG EQ EQUAL EQUALLY SPACED
    SPA SP SPACING GAGE GAUGE CENTERED CENTRED COLUMN COL BEAM TEMPLATE TEMPLATES SET FLUSH SOFFIT
    UNDERSIDE HOLE HOLES SLEEVE SLEEVES OVERSIZED OVERSIZE EPOXY ADHESIVE CHEMICAL RESIN BONDED
    EXPANSION WEDGE UNDERCUT SCREW DROP CONTRACTOR GC SUPPLIED FURNISHED INSTALLED INSTALL OTHERS
    FABRICATOR SHOP APPROVED CONFORM PATTERN INTO
""")
_FILLER_OF_CONCRETE = _words("""
    MAT MATS RAFT SOG GRADE GROUND FLOOR ROOF BASE PAD PADS PLINTH CURB KERB CAP PILE SPREAD STRIP
    RC REINF REINFORCED REINFORCEMENT REBAR BARS WWF WWR MESH TOP BOT BOTTOM ELEVATED SUSPENDED PT
    FLAT SOLID PRECAST NW LW NORMAL LIGHT WEIGHT NORMALWEIGHT LIGHTWEIGHT SHEAR EXIST EXISTING OVER
    THICKENED THICKNESS DEEP BETON STRENGTH COMPRESSIVE HAVE CLASS GRAVEL SAND STONE FILL COMPACTED
    CRUSHED GRANULAR SUBBASE SUBGRADE SOIL BLINDING VAPOR VAPOUR BARRIER RETARDER MEMBRANE COVER
    INSULATION SAWCUT CONTROL JOINT JOINTS FINISH TROWEL TROWELED BROOM SMOOTH SEALER AIR ENTRAINED
    MAX EL ELEV VARIES
""")
# What makes a whole member less than solid concrete: `HOLLOW-CORE`, `METAL DECK`
NOT_SOLID = _any_of(
    r"\b(?:HOLLOW.?CORE|(?:HOLLOW|H\.?C\.?) (?:SLAB|PLANK)|VOIDED|WAFFLE|RIBBED|HOHL)",
    r"\b(?:METAL|MTL|STEEL|STL|COMPOSITE|COMP|FORM|ON)\.? DECK|\b(?:DOUBLE.TEE|PAN.JOIST)",
)
# What takes concrete away in one place: `RECESS`, `DEPRESSED SLAB`
HOLLOWED = re.compile(
    r"\b(?:RECESS|DEPRESS|POCKET|NOTCH|BLOCK.?OUT|REBATE|SET.?DOWN|SPALL|HONEYCOMB)"
)
# A joint that is an edge: `EXP. JOINT`
FREE_JOINT = re.compile(r"\b(?:EXP\w*|MOVEMENT|SEISMIC)\.? ?(?:JOINT|JT)|\bE\.J\b")
# `SEE ARCH. FOR DEPRESSIONS`
_REFERRAL = re.compile(r"(?:SEE|REFER|COORDINATE)\b\D*$")
# Work that alters an anchor.
_ALTERED = re.compile(r"\b(?:TRIM\w*|BEND|BENT|REMOV\w*|RELOCAT\w*|ABANDON\w*|MISSING|BROKEN)\b")
# What a plan is lettered with: `ROOM 104`, `GRID B`, `EL. 100'-0"`, `SLOPE 1/8" PER FT`, `8" CMU`
_PLAN_LETTERING = _any_of(
    r"\b(?:ROOM|RM|OFFICE|STORAGE|CORRIDOR|LOBBY|GRID|LINE)\b\.? ?[\w.-]+",
    r"\b(?:BAY|AREA|ZONE|UNIT|STAIR|DOOR|COL|COLUMN|POUR|PHASE|NO)\b\.? ?[\w.-]+",
    rf"\b(?:EL|ELEV|[TB]\.?O\.?[A-Z]|F\.?F\.?[EL]?)\b[ .=:EL]*[-+]? ?{LENGTH}",
    r"\b(?:SLOPE|SAW.?CUT)\b.*|\bDO NOT SCALE|\bNOT (?:IN CONTRACT|FOR CONSTRUCTION)",
    rf"(?:{LENGTH} )?(?:CMU|MASONRY)\b|\bHOLLOW METAL",
    # The number of a room, after its name.
    r"(?<=[A-Z] )(?<!\bTO )(?<!\bBY )[1-9]0\d[A-Z]?$",
)
# In prose, the words that limit what was read or change what the concrete is.
LIMITING = _any_of(
    r"\b(?:EXCEPT\w*|ONLY|NOT|OMIT\w*|DELETE\w*|INSTEAD|LIEU|REDUC\w*|SHORT\w*|CUT|LESS|GRIDS?)\b",
    r"\b(?:DECK\w*|HOLLOW\w*|VOIDED|WAFFLE|RIBBED|MASONRY|CMU|TAPER\w*|UNHEADED|DEBOND\w*)\b",
)
# `6"`, but not the figure in `P-101`
_FREE_NUMBER = re.compile(r"(?<![\w./-])\d")
# `DEEP`, but not `MM`
_SPELT_WORD = re.compile(r"[^\W\d_]{3}")
# `O.C.`, `EP-1`, `3/4`
_WORD = re.compile(r"[^\W\d_]+[-_.]?\d[\w.-]*|\d[\d./]*|[^\W\d_]+(?:[.'][^\W\d_]+)*|Ø")
# What stands where a phrase was taken out, or between clauses.
_BETWEEN_CLAUSES = re.compile(r";|, ")


def left_of_callout(rest: str, has_steel: bool) -> tuple[str, ...]:
    """The clauses that are more than filler, in what the reader of a callout did not take."""
    phrases = (_HARMLESS, _GRADE) if has_steel else (_HARMLESS,)
    return _left_over(rest, phrases, _FILLER | _FILLER_OF_ANCHORS)


def left_of_concrete_note(rest: str) -> tuple[str, ...]:
    """The clauses that are more than filler, in what the reader of a note did not take."""
    return _left_over(rest, (_HARMLESS, _HARMLESS_OF_CONCRETE), _FILLER | _FILLER_OF_CONCRETE)


def weighty(clauses: tuple[str, ...]) -> tuple[str, ...]:
    """Those with a number or a limiting word. No list could hold the other words of prose."""
    return tuple(clause for clause in clauses if _is_weighty(clause))


def telling(clauses: tuple[str, ...]) -> tuple[str, ...]:
    """Those that may matter in a text that is not known to be about anchors or concrete."""
    return tuple(clause for clause in clauses if _is_telling(clause))


def _is_telling(clause: str) -> bool:
    if _REFERRAL.match(clause):
        return False
    if any(pattern.search(clause) for pattern in (NOT_SOLID, HOLLOWED, FREE_JOINT, _ALTERED)):
        return True
    rest = _PLAN_LETTERING.sub(" ", clause)
    # A number with no word is a dimension or the name of a grid line.
    return bool(_SPELT_WORD.search(rest)) and _is_weighty(rest)


def _is_weighty(clause: str) -> bool:
    for pattern in (_HARMLESS, _GRADE, _HARMLESS_OF_CONCRETE):
        clause = pattern.sub(" ", clause)
    return any(each.search(clause) for each in (LIMITING, NOT_SOLID, HOLLOWED, _FREE_NUMBER))


def _left_over(
    rest: str, harmless: tuple[re.Pattern[str], ...], filler: frozenset[str]
) -> tuple[str, ...]:
    left = []
    for clause in _BETWEEN_CLAUSES.split(rest):
        bare = clause
        for pattern in harmless:
            bare = pattern.sub(" ", bare)
        if not all(_is_filler(word, filler) for word in _WORD.findall(bare)):
            left.append(" ".join(clause.split()).strip(" .,:()"))
    return tuple(dict.fromkeys(left))


def _is_filler(word: str, filler: frozenset[str]) -> bool:
    return word.replace(".", "").replace("'", "") in filler or is_mark(word.rstrip("."))
