"""What is fixed in `results.ifc`: its signature, its styles, and the entities that all refer to.

Entities are numbered in blocks of 100. Block 0 is written here, and the next blocks hold what is
carried over from the first model. Each shape and each embedment then has a block of its own.
"""

from pathlib import Path
from typing import NamedTuple

from bimcheck.support.version import __version__

from .step_values import guid_stem, label, real, reals

BLOCK = 100
# A program that saves the file again drops the comment, and may have added a real model to it.
_DESCRIPTION = "bimcheck results: an overlay, not a model"
_COMMENT = "/* End of the bimcheck results. */"
ENDING = f"{_COMMENT}\nENDSEC;\nEND-ISO-10303-21;\n"
# In bytes. The description and the comment lie this near to the ends of the file.
_SIGNATURE_WINDOW = 512
# STEP asks for a date. With a fixed one, the same results give the same bytes.
_TIMESTAMP = "1970-01-01T00:00:00"

# The numbers of the entities that others refer to.
HISTORY = 5
ORIGIN = 7
UP = 8
UNMOVED = 9
CONTEXT = 10
BODY_CONTEXT = 11
PROJECT = 13
SITE = 19
BUILDING_PLACEMENT = 20
BUILDING = 21
_FIRST_STYLE = 30

MARKER_TYPE = "bimcheck marker"
_ZONE_TYPE = "bimcheck keep-out zone"


class Look(NamedTuple):
    """How the markers of one status, or the zones of one kind, are shown and told apart."""

    object_type: str
    layer: str
    # As in HTML.
    colour: str
    transparency: float = 0.0


# By the kind of shape. The markers have the colours of the report.
LOOKS = {
    "fail": Look(MARKER_TYPE, "BIMCHECK-FAIL", "b3261e"),
    "incomplete": Look(MARKER_TYPE, "BIMCHECK-INCOMPLETE", "7a3ea1"),
    "non-ductile": Look(MARKER_TYPE, "BIMCHECK-NON-DUCTILE", "a35a00"),
    "unloaded": Look(MARKER_TYPE, "BIMCHECK-UNLOADED", "3d6288"),
    "pass": Look(MARKER_TYPE, "BIMCHECK-PASS", "1d7040"),
    "tension": Look(f"{_ZONE_TYPE}, tension", "BIMCHECK-KEEP-OUT-TENSION", "f2c230", 0.7),
    "shear": Look(f"{_ZONE_TYPE}, shear", "BIMCHECK-KEEP-OUT-SHEAR", "30b8d9", 0.7),
}
OBJECT_TYPES = frozenset(look.object_type for look in LOOKS.values())
# What a styled item refers to. Each look has four numbers.
STYLES = {kind: _FIRST_STYLE + 4 * position for position, kind in enumerate(LOOKS)}


class Base(NamedTuple):
    """What is carried over from the first model. Most fields are STEP values."""

    schema: str = "IFC4"
    project_name: str = ""
    mm_per_unit: float = 1.0
    # The origin in the file's units, and the x, y and z axes, of the site's placement.
    site_axes: tuple[tuple[float, ...], ...] = ((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1))
    length_unit: str = f"#{BLOCK}"
    world: str = f"#{ORIGIN}"
    true_north: str = "$"
    # Its latitude, longitude and elevation.
    site_reference: str = "$,$,$"
    # Whole entities, numbered from `BLOCK`.
    entities: tuple[str, ...] = (f"#{BLOCK}=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);",)


def is_overlay(path: Path) -> bool:
    """Whether a file is a `results.ifc` as it was written, whatever its name."""
    try:
        with path.open("rb") as stream:
            if _DESCRIPTION.encode() not in stream.read(_SIGNATURE_WINDOW):
                return False
            stream.seek(max(path.stat().st_size - _SIGNATURE_WINDOW, 0))
            return _COMMENT.encode() in stream.read()
    except OSError:
        return False


def project_guid(base: Base, role: str) -> str:
    """The GlobalId, in quotes, of something that the file has only one of."""
    return f"'{guid_stem(f'{role} of {base.project_name}')}0'"


def beginning(base: Base) -> str:
    """The file up to its first embedment."""
    origin, x_axis, _, z_axis = base.site_axes

    def root(role: str) -> str:
        return f"{project_guid(base, role)},#{HISTORY}"

    lines = f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [CoordinationView]','{_DESCRIPTION}'),'2;1');
FILE_NAME('results.ifc','{_TIMESTAMP}',(''),(''),'bimcheck {__version__}','bimcheck','');
FILE_SCHEMA(('{base.schema}'));
ENDSEC;
DATA;
#1=IFCORGANIZATION($,'bimcheck',$,$,$);
#2=IFCPERSON($,'bimcheck',$,$,$,$,$,$);
#3=IFCPERSONANDORGANIZATION(#2,#1,$);
#4=IFCAPPLICATION(#1,'{__version__}','bimcheck','bimcheck');
#{HISTORY}=IFCOWNERHISTORY(#3,#4,$,.NOCHANGE.,$,$,$,0);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#{ORIGIN}=IFCAXIS2PLACEMENT3D(#6,$,$);
#{UP}=IFCDIRECTION((0.,0.,1.));
#{UNMOVED}=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#6,$,$);
#{CONTEXT}=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{real(0.001 / base.mm_per_unit)},\
{base.world},{base.true_north});
#{BODY_CONTEXT}=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#{CONTEXT},$,\
.MODEL_VIEW.,$);
#12=IFCUNITASSIGNMENT(({base.length_unit},#24));
#{PROJECT}=IFCPROJECT({root("project")},{label(base.project_name or "bimcheck results")},\
'{_DESCRIPTION}',$,$,$,(#{CONTEXT}),#12);
#14=IFCCARTESIANPOINT({reals(*origin)});
#15=IFCDIRECTION({reals(*z_axis)});
#16=IFCDIRECTION({reals(*x_axis)});
#17=IFCAXIS2PLACEMENT3D(#14,#15,#16);
#18=IFCLOCALPLACEMENT($,#17);
#{SITE}=IFCSITE({root("site")},'Site',$,$,#18,$,$,.ELEMENT.,{base.site_reference},$,$);
#{BUILDING_PLACEMENT}=IFCLOCALPLACEMENT(#18,#{ORIGIN});
#{BUILDING}=IFCBUILDING({root("building")},'bimcheck results',$,$,#{BUILDING_PLACEMENT},$,$,\
.ELEMENT.,$,$,$);
#22=IFCRELAGGREGATES({root("sites")},$,$,#{PROJECT},(#{SITE}));
#23=IFCRELAGGREGATES({root("buildings")},$,$,#{SITE},(#{BUILDING}));
#24=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);"""
    styles = [_style(STYLES[kind], look, base.schema) for kind, look in LOOKS.items()]
    return "\n".join([lines, *styles, *base.entities, ""])


def _style(number: int, look: Look, schema: str) -> str:
    red, green, blue = (f"{part / 255:.3f}" for part in bytes.fromhex(look.colour))
    style = f"IFCSURFACESTYLE('{look.layer}',.BOTH.,(#{number + 2}));"
    if schema == "IFC2X3":
        style = f"IFCPRESENTATIONSTYLEASSIGNMENT((#{number + 3}));\n#{number + 3}={style}"
    return (
        f"#{number + 1}=IFCCOLOURRGB($,{red},{green},{blue});\n"
        f"#{number + 2}=IFCSURFACESTYLERENDERING(#{number + 1},{real(look.transparency)},"
        f"$,$,$,$,$,$,.NOTDEFINED.);\n#{number}={style}"
    )
