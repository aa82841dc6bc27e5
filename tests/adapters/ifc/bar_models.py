"""Small models of bars, and what is read from them. Sizes are in mm."""

import tempfile
from pathlib import Path

import numpy as np
from bimcheck_adapters.ifc.adapter import read

from bimcheck.reading.adapter import ReadOptions
from sample_models.builder import frame
from sample_models.rebars import Bar
from sample_models.step import Raw, typed

HOOKED = Bar([(0, 0, -1000), (0, 0, 0), (300, 0, 0)], diameter=16, bend_radius=100)
# 900 + 100 * pi / 2 + 200
HOOKED_LENGTH = 1257.08


def model_of(b, edit=lambda text: text, rules=()):
    """What the adapter reads from a builder's file, after any change to its text."""
    with tempfile.TemporaryDirectory() as folder:
        path = b.write(Path(folder, "bars.ifc"))
        path.write_text(edit(path.read_text()))
        return read(path, ReadOptions(classify=rules))


def length_of(line):
    """The length of a polyline."""
    return np.linalg.norm(np.diff(line, axis=0), axis=1).sum()


def ends_of(line):
    """A line's first and last points, to a tenth of a mm."""
    return line[[0, -1]].round(1).tolist()


def only_line(b, *items, **options):
    """The centre line that is read from one new bar with these items."""
    b.element("IfcReinforcingBar", "Bar", items)
    model = model_of(b, **options)
    assert (len(model.rebars), model.unread_rebars) == (1, ())
    return model.rebars.line(0)


def polyline(b, *points):
    """Adds a polyline."""
    return b.file.add("IfcPolyline", list(map(b.point, points)))


def circle(b, radius, centre=(0, 0, 0)):
    """Adds a level circle."""
    return b.file.add("IfcCircle", b.axes(frame(centre)), radius * b.scale)


def trimmed(b, basis, first, last, forwards=True):
    """Adds a curve that is trimmed by numbers or by points."""
    trims = [
        [b.point(trim) if isinstance(trim, tuple) else typed("IfcParameterValue", float(trim))]
        for trim in (first, last)
    ]
    return b.file.add("IfcTrimmedCurve", basis, *trims, forwards, Raw(".UNSPECIFIED."))


def composite(b, *curves, backwards=()):
    """Adds a composite curve. `backwards` are the positions of curves without SameSense."""
    segments = [
        b.file.add("IfcCompositeCurveSegment", Raw(".CONTINUOUS."), i not in backwards, curve)
        for i, curve in enumerate(curves)
    ]
    return b.file.add("IfcCompositeCurve", segments, False)


def in_degrees(text):
    """A file's text with the degree for its unit of angles."""
    return text.replace(
        "IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);",
        "IFCCONVERSIONBASEDUNIT(#9001,.PLANEANGLEUNIT.,'DEGREE',#9002);\n"
        "#9001=IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0);\n"
        "#9002=IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.01745),#9003);\n"
        "#9003=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);",
    )
