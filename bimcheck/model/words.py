"""What names and materials say, in the languages that models come in."""

import re
from functools import lru_cache
from typing import Literal

from bimcheck.model import Value
from bimcheck.units import KSI, PSI

Substance = Literal["concrete", "grout", "steel", "other", ""]


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.I)


_STRENGTH_PAIR = re.compile(
    r"(?<![a-z0-9])(?:[LR]?C|B) ?(\d{1,3}) ?[/_-] ?(\d{2,3})(?![\d/])", re.I
)
_STRENGTH_WITH_UNIT = re.compile(
    r"(?<![\d.,])(\d{1,2},\d{3}|\d+(?:[.,]\d+)?)[ _-]?(psi|ksi|mpa|n/mm)", re.I
)
# A range, or a cylinder and a cube strength.
_TWO_STRENGTHS = re.compile(
    r"(?<![\d.,])(\d{2,5}) ?(?:[/-]|to) ?(\d{2,5})(?=[ _-]?(?:psi|mpa|n/mm))", re.I
)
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
_CAST_BLOCK = _any_of(r"\b(thrust|anchor(age)?|foundation|footing|inertia|machine).?blocks?\b")
_MEMBER = _any_of(r"slab|wall|beam|column|footing|foundation|pedestal|pile|panel")
STEEL = _any_of(
    r"steel|\bsta+h?l\b|acier|acero|acciaio|\ba[cç]o\b|st[aå]l\b|ter[aä]s\b|сталь|钢(?!筋混)|metal"
)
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
)
COUPLER = _any_of(r"coupler|koppel|muffe|manchon|lenton|муфт")
REINFORCEMENT = _any_of(
    r"rebar|reinforc(ing|ement)|wapening|bewehrung|armatur|armadura|арматур|dowel|\bstek",
    r"stirrup|hairpin|starter",
)
SLEEVE = _any_of(r"sleeve|\bhole\b|h[uü]lse|\bhuls|\bduct\b|conduit|\bvoid\b|dummy")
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


@lru_cache(maxsize=4096)
def says(pattern: re.Pattern[str], text: str) -> bool:
    return bool(pattern.search(text.replace("_", " ")))


def _subject(text: str) -> str:
    return _ABOUT_SOMETHING_ELSE.sub("", re.sub(r"\(.*", "", text.replace("_", " ")))


@lru_cache(maxsize=4096)
def bedding(name: str) -> tuple[Substance, bool]:
    """What an element is if it is named as grout or screed; and whether the name says only that."""
    subject = _subject(name)
    found: Substance = "other" if _SCREED.search(subject) else ""
    if _GROUT.search(re.sub("grouted", "", subject, flags=re.I)):
        found = found or "grout"
    return found, not _MEMBER.search(subject)


@lru_cache(maxsize=4096)
def substance(material: str) -> Substance:
    """What a material's name says it is, or "" if it does not say."""
    from bimcheck.catalog import find_steel

    material = _CAST_BLOCK.sub("", material.replace("_", " "))
    for text in (_subject(material), material):
        if _NOT_STRUCTURAL.search(text):
            return "other"
        if _OTHER_MATERIAL.search(text) or (
            _OTHER_UNLESS_GRADED.search(text) and not _STRENGTH_PAIR.search(text)
        ):
            return "steel" if STEEL.search(text) and not _CONCRETE.search(text) else "other"
        if _GROUT.search(text):
            return "grout"
        if _CONCRETE.search(text) and not (ANCHOR.search(text) or "screw" in text.lower()):
            return "concrete"
        if STEEL.search(text) or ANCHOR.search(text) or find_steel(text):
            return "steel"
        strength = concrete_strength(text)
        # A bare M20 is as likely a thread as a grade of concrete.
        if strength and not re.search(r"\bM ?\d", text, re.I):
            return "concrete"
    return ""


@lru_cache(maxsize=4096)
def concrete_strength(text: str) -> Value | None:
    """The cylinder strength that a name states; an assumption where it may be a cube strength."""
    source = f"'{text}'"
    if (pair := _STRENGTH_PAIR.search(text)) and 1.05 < int(pair[2]) / max(int(pair[1]), 1) < 1.4:
        return Value(float(pair[1]), "model", source)
    text = re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", text)
    text = _TWO_STRENGTHS.sub(
        lambda m: m[1] if 1 < int(m[2]) / max(int(m[1]), 1) < 1.7 else m[0], text
    )
    if stated := _STRENGTH_WITH_UNIT.search(text):
        number = float(re.sub(r",(?=\d{3})", "", stated[1]).replace(",", "."))
        strength = number * {"psi": PSI, "ksi": KSI}.get(stated[2].lower(), 1.0)
        if 7 <= strength <= 150:
            cube = re.search(r"cube|fcu|\brck|\bM ?\d\d\b", text, re.I)
            return (
                Value(0.8 * strength, "assumed", source)
                if cube
                else Value(strength, "model", source)
            )
    if (grade := _STRENGTH_GRADE.search(text)) and int(grade[2]) >= 10:
        if grade[1].upper() in ("N", "FC"):
            return Value(float(grade[2]), "model", source)
        return Value(0.8 * int(grade[2]), "assumed", source)
    return None


@lru_cache(maxsize=4096)
def anchor_kind(text: str) -> str | None:
    text = re.sub(r"epoxy.?(coat|paint|primer)\w*", "", text.replace("_", " "), flags=re.I)
    return next((kind for kind, pattern in _KINDS if pattern.search(text)), None)


def mark_key(mark: str) -> str:
    """The same for `EP-1`, `ep1` and `EP 1`, but not for `E1-1` and `E11`."""
    return re.sub(r"(?<=[A-Z])[-_. ]+(?=\d)", "", mark.upper())
