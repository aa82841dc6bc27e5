"""What names and materials say, in the languages that models come in."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from bimcheck.catalog import find_steel
from bimcheck.model import Value
from bimcheck.units import KSI, PSI

# What something is made of; "" if its name does not say.
Substance = Literal["concrete", "grout", "steel", "other", ""]

# A model repeats a few names many times, so this many answers are kept.
_CACHED_NAMES = 4096
# In a class such as C30/37, the cube strength over the cylinder strength lies between these.
_MIN_CUBE_RATIO = 1.05
_MAX_CUBE_RATIO = 1.4
# Two numbers before one unit are both strengths only if the second is under this times the first.
_MAX_RANGE_RATIO = 1.7
# In MPa. A stress outside these limits is not the strength of a structural concrete.
_MIN_STRENGTH = 7
_MAX_STRENGTH = 150
# A letter with a lower number, such as B05, is a mark and not a grade.
_MIN_GRADE = 10
# The usual cylinder strength, as a share of the cube strength.
_CYLINDER_PER_CUBE = 0.8
# Grades with these letters give the cylinder strength. The others may give the cube strength.
_CYLINDER_GRADES = ("N", "FC")
_MPA_PER_UNIT = {"psi": PSI, "ksi": KSI}


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.I)


# A class such as C30/37.
_STRENGTH_PAIR = re.compile(
    r"(?<![a-z0-9])(?:[LR]?C|B) ?(\d{1,3}) ?[/_-] ?(\d{2,3})(?![\d/])", re.I
)
# Such as 4,000 psi or 32.5 MPa.
_STRENGTH_WITH_UNIT = re.compile(
    r"(?<![\d.,])(\d{1,2},\d{3}|\d+(?:[.,]\d+)?)[ _-]?(psi|ksi|mpa|n/mm)", re.I
)
# A range, or a cylinder and a cube strength.
_TWO_STRENGTHS = re.compile(
    r"(?<![\d.,])(\d{2,5}) ?(?:[/-]|to) ?(\d{2,5})(?=[ _-]?(?:psi|mpa|n/mm))", re.I
)
# Such as N40 or M30.
_STRENGTH_GRADE = re.compile(r"(?<![a-z0-9])(N|C|M|B|FC|H)[ -]?(\d{2})(?![\d/]|[.,]\d| ?x)", re.I)

_CONCRETE = _any_of(
    r"concret|\bconc\b|b[eé]ton|betong|hormig[oó]n|calcestruzzo|\bcls\b|\brcc\b|[żz]elbet",
    "бетон|混凝土|コンクリート|콘크리트|cast.in.(place|situ)|precast",
)
_GROUT = _any_of(
    r"grout|mortar|m[oö]rtel|mortier|mortero|verguss|ondersabel|dry.?pack|non.?shrink|подливк"
)
_SCREED = _any_of(r"screed|estrich|dekvloer|\bchape\b")
# These win over a mention of concrete or steel: "concrete block", "steel fibre screed".
_NOT_STRUCTURAL = _any_of(
    r"masonry|\bcmu\b|blockwork|brick|metselwerk|mauerwerk|ma[cç]onnerie|steen\b",
    r"aerated|autoclaved|(gas|poren|cellen|schuim|schaum)b[eé]ton|cellulaire|asphalt",
    _SCREED.pattern,
    r"gyp|gips|plaster|stucco|\btiles?\b|paver|terrazzo",
    r"insulat|isol[ae]t|isolant|isomo|d[aä]mm|aislam|foam|polystyr|\b[ex]ps\b|\bwool\b",
)
# These win over concrete, but may only say what a steel is for: "timber connector steel".
_OTHER_MATERIAL = _any_of(
    r"wood|timber|lumber|\bhout|\bholz|\bbois\b|madera|formwork|bekisting|schalung",
    r"rubber|neopre+n|membrane|\bpvc\b|plastic(?!i[sz])|polycarb|\bglass\b|\bsoil\b",
    # As fibres, these are part of a concrete.
    r"^(?!.*(fib|faser|vezel)).*(nylon|\b[hl]dpe\b|poly(ethyl|prop|amid))",
)
# Beside a strength class these describe a concrete; otherwise they are something else.
_OTHER_UNLESS_GRADED = _any_of(r"\bblocks?\b|\bair\b(?!.?entrain)|gravel|granite")
# These blocks are cast, and are not masonry.
_CAST_BLOCK = _any_of(r"\b(thrust|anchor(age)?|foundation|footing|inertia|machine).?blocks?\b")
_MEMBER = _any_of(r"slab|wall|beam|column|footing|foundation|pedestal|pile|panel")
STEEL = _any_of(
    r"steel|\bsta+h?l\b|acier|acero|acciaio|\ba[cç]o\b|st[aå]l\b|ter[aä]s\b|сталь|钢(?!筋混)|metal"
)
# The end of a name such as "grout under steel plate".
_ABOUT_SOMETHING_ELSE = re.compile(r"\b(?:over|on|onto|into|to|for|against|under|with|w/) .*", re.I)

PRECAST = _any_of(r"pre.?cast|prefab|fertigteil|pr[eé]fabri|pr[eé].?moldad|сборн|预制|hollow.?core")
IN_PLACE = _any_of(r"in.?situ|in.?place|\bcip\b|ortbeton|\bihw\b|ter plaatse|монолит")
LIGHTWEIGHT = _any_of(
    r"light.?weight|\bs?lw(a?c|t)?\b|\blt\.? ?wt\b",
    r"leichtbeton|lichtbeton|b[eé]ton l[eé]ger|liger[oa]|alleggerit",
    r"керамзит|\bLC ?\d{1,2}[/ -]\d{2}",
)
ANCHOR = _any_of(
    r"anchor|anker|ancr(age|e)|ancla|ancora|chumbador|kotw|ankkuri|анкер|фундаментн|锚|アンカー",
    r"hold(ing)?.?down|\bh\.?d\.? bolt|foundation bolt|\ba\.b\.|\b[jl].?bolt|embed|tirafond",
    r"headed.?stud|kopfbolzen|nelson|\bhsa\b|d[uü]bel",
)
LIFTING = _any_of(
    # A lift on its own is an elevator.
    r"\blift(ing|er)\b|\blift.?(anchor|insert|eye|loop|hook|pin|socket|lug|point|stud)",
    r"\b(swift|qui[ck]+|ring|face|edge|coil).?lift\b",
    r"hijs|transportanker|abheb|kugelkopf|levage|izaje|sollevament|nosto|петл",
    r"kogelkop|spherical.?head",
)
COUPLER = _any_of(r"coupler|koppel|muffe|manchon|lenton|муфт")
REINFORCEMENT = _any_of(
    r"rebar|reinforc(ing|ement)|wapening|bewehrung|armatur|armadura|арматур|dowel|\bstek",
    r"stirrup|hairpin|starter",
)
# Bars that serve anchors are often named after them. A tie rod or a tie-down is an anchor itself.
_BAR_FOR_ANCHORS = _any_of(
    r"(anchor(age|ing)?|bolt|rod|embed(ment)?|plate)s?.?(reinf|rebars?\b)",
    r"(reinf\w*\.?|rebars?) (for|at|to|a?round) ",
    r"stirrup|hair.?pin|\bu.?bars?\b(?!.?anchor\b(?!.?reinf))",
    r"\b(link|tie)s?\b(?!.?(rod|down|back|bar|bolt|anchor|beam|slab|plate|wall|member|bracket))",
    r"(anker|h[aä]nge|zulage)bewehrung|(b[uü]gel|beugel)(?!.?anker)|haarspeld|[eé]trier|estribo|хомут",
)
SLEEVE = _any_of(r"sleeve|\bhole\b|h[uü]lse|\bhuls|\bduct\b|conduit|\bvoid\b|dummy")
# A name that ends so is a duct's. "Duct anchor" and "anchor in a duct" are names of anchors.
_DUCT = _any_of(
    r"(\bducts?|\bgaines?|(grout\w*|corrugated).?(tube|pipe|sleeve)s?|(h[uü]ll|well)rohr)"
    r"([\W\d]|mm|x)*$"
)
CHANNEL = _any_of(r"halfen|jordahl|unistrut|anchor.?(channel|rail)|ankerschiene|cast.in.channel")
TEMPLATE = _any_of(
    r"template|modelplaat|schablone|gabarit|plantilla|\bmal\b|кондуктор|setting plate"
)
OTHER_FASTENER = _any_of(
    r"thr(u|ough).?bolt|screw|schraube|schroef|\blag\b|\bnail|hanger|\bsag\b|brac(e|ing)"
)
BOLT_PART = _any_of(r"\b(stud|bolt|rod|nut|washer)s?\b|bolzen|mutter|scheibe|\bbout|\bmoer")
WELD_OR_GLUE = _any_of(r"\bwelds?\b|schwei(ss|ß)naht|soudure|\blas\b|\bglue\b|\bmortar\b")
SHEAR_CONNECTOR = _any_of(r"shear.?(stud|connector)|deuvel")

# The first that matches decides.
_KINDS = (
    (
        "adhesive",
        _any_of(r"epox|adhesive|chemical|resin|bonded|verbundanker|lijm|chemisch|chimique"),
    ),
    ("undercut", _any_of(r"undercut|hinterschnitt")),
    ("expansion-displacement", _any_of(r"drop.?in|einschlaganker|displacement.controlled")),
    (
        "expansion-torque",
        _any_of(r"wedge|expansion|spreizanker|bolzenanker|keilbout|sleeve anchor"),
    ),
    ("screw", _any_of(r"screw.?anchor|concrete.?screw|betonschr[ao]")),
    ("headed-stud", _any_of(r"(headed|welded|weld|shear).?stud|nelson|kopfbolzen|\bhsa\b")),
    ("hooked-bolt", _any_of(r"\b[jl][ -]?bolt|hooked")),
    ("headed-bolt", _any_of(r"headed.?(anchor.?)?(bolt|rod)")),
)


@lru_cache(maxsize=_CACHED_NAMES)
def says(pattern: re.Pattern[str], text: str) -> bool:
    """Whether a text holds one of this module's patterns. Underscores count as spaces."""
    return bool(pattern.search(text.replace("_", " ")))


@lru_cache(maxsize=_CACHED_NAMES)
def is_bar_for_anchors(names: str) -> bool:
    """Whether names, parted by "|", are of a bar that serves anchors, and not of an anchor.

    "Ties for anchor bolts" is such a bar. "Anchor bolt with ties" is not.
    """
    heads = " | ".join(map(_head_phrase, names.split("|")))
    return says(_BAR_FOR_ANCHORS, heads if says(ANCHOR, heads) else names)


def _head_phrase(text: str) -> str:
    """The part of a name that says what the thing is, before any bracket or preposition."""
    before_bracket = re.sub(r"\(.*", "", text.replace("_", " "))
    return _ABOUT_SOMETHING_ELSE.sub("", before_bracket)


@lru_cache(maxsize=_CACHED_NAMES)
def names_a_duct(name: str) -> bool:
    """Whether a name is that of a duct itself, and not of something in one or for one."""
    return bool(_DUCT.search(re.split(r"(?i) (?:in|im|and|mit|\+|&) ", _head_phrase(name))[0]))


class Bedding(NamedTuple):
    """What an element's name says of grout or screed."""

    # "grout", "other" for screed, or "" if the name says neither.
    substance: Substance
    # False if it is also named as a slab, a wall or another member.
    is_outright: bool


@lru_cache(maxsize=_CACHED_NAMES)
def bedding(name: str) -> Bedding:
    """Whether an element is named as grout or screed."""
    phrase = _head_phrase(name)
    named: Substance = ""
    if _SCREED.search(phrase):
        named = "other"
    elif _GROUT.search(re.sub("grouted", "", phrase, flags=re.I)):
        named = "grout"
    return Bedding(substance=named, is_outright=not _MEMBER.search(phrase))


@lru_cache(maxsize=_CACHED_NAMES)
def substance(material: str) -> Substance:
    """What a material's name says it is, or "" if it does not say."""
    material = _CAST_BLOCK.sub("", material.replace("_", " "))
    return _substance_in(_head_phrase(material)) or _substance_in(material)


def _substance_in(text: str) -> Substance:
    """The substance that a text names. Where it names several, the first rule here wins."""
    if _NOT_STRUCTURAL.search(text):
        return "other"
    if _names_other_material(text):
        is_steel = STEEL.search(text) and not _CONCRETE.search(text)
        return "steel" if is_steel else "other"
    if _GROUT.search(text):
        return "grout"
    if _names_concrete(text):
        return "concrete"
    if _names_steel(text):
        return "steel"
    # A bare M20 is as likely a thread as a grade of concrete.
    if concrete_strength(text) and not re.search(r"\bM ?\d", text, re.I):
        return "concrete"
    return ""


def _names_other_material(text: str) -> bool:
    if _OTHER_MATERIAL.search(text):
        return True
    return bool(_OTHER_UNLESS_GRADED.search(text)) and not _STRENGTH_PAIR.search(text)


def _names_concrete(text: str) -> bool:
    """Whether a text names concrete itself, and not a concrete anchor or a concrete screw."""
    return bool(_CONCRETE.search(text)) and not (ANCHOR.search(text) or "screw" in text.lower())


def _names_steel(text: str) -> bool:
    return bool(STEEL.search(text) or ANCHOR.search(text) or find_steel(text))


@lru_cache(maxsize=_CACHED_NAMES)
def concrete_strength(text: str) -> Value | None:
    """The cylinder strength that a name states, in MPa; None if it states none.

    The value is an assumption where the name may give a cube strength.
    """
    source = f"'{text}'"
    pair = _STRENGTH_PAIR.search(text)
    if pair and _MIN_CUBE_RATIO < _second_over_first(pair) < _MAX_CUBE_RATIO:
        return Value(float(pair[1]), "model", source)
    without_thousands_commas = re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", text)
    text = _TWO_STRENGTHS.sub(_lower_strength, without_thousands_commas)
    return _strength_with_unit(text, source) or _strength_of_grade(text, source)


def _second_over_first(numbers: re.Match[str]) -> float:
    return int(numbers[2]) / max(int(numbers[1]), 1)


def _lower_strength(numbers: re.Match[str]) -> str:
    """The first of two numbers if both are strengths; otherwise the text as it was."""
    if 1 < _second_over_first(numbers) < _MAX_RANGE_RATIO:
        return numbers[1]
    return numbers[0]


def _strength_with_unit(text: str, source: str) -> Value | None:
    stated = _STRENGTH_WITH_UNIT.search(text)
    if not stated:
        return None
    # A comma before three digits marks thousands; any other is a decimal comma.
    number = float(re.sub(r",(?=\d{3})", "", stated[1]).replace(",", "."))
    strength = number * _MPA_PER_UNIT.get(stated[2].lower(), 1.0)
    if not _MIN_STRENGTH <= strength <= _MAX_STRENGTH:
        return None
    if re.search(r"cube|fcu|\brck|\bM ?\d\d\b", text, re.I):
        return Value(_CYLINDER_PER_CUBE * strength, "assumed", source)
    return Value(strength, "model", source)


def _strength_of_grade(text: str, source: str) -> Value | None:
    grade = _STRENGTH_GRADE.search(text)
    if not grade or int(grade[2]) < _MIN_GRADE:
        return None
    if grade[1].upper() in _CYLINDER_GRADES:
        return Value(float(grade[2]), "model", source)
    return Value(_CYLINDER_PER_CUBE * int(grade[2]), "assumed", source)


@lru_cache(maxsize=_CACHED_NAMES)
def anchor_kind(text: str) -> str | None:
    """The kind of anchor that a text names, as the `kind` setting spells it; None if none."""
    # An epoxy coating does not make an adhesive anchor.
    text = re.sub(r"epoxy.?(coat|paint|primer)\w*", "", text.replace("_", " "), flags=re.I)
    return next((kind for kind, pattern in _KINDS if pattern.search(text)), None)


def mark_key(mark: str) -> str:
    """A key for a mark: the same for `EP-1`, `ep1` and `EP 1`, but not for `E1-1` and `E11`."""
    return re.sub(r"(?<=[A-Z])[-_. ]+(?=\d)", "", mark.upper())
