"""The BCF file of issues, read back with a reader that is not ours."""

import math

import ifcopenshell
import numpy as np
import pytest

from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import at, audit_models, block, design
from tests.report.helpers import topics

# By mark: the place in inches, and the outward normal.
PLACES = {
    "floor": ((100, 50, 0), (0, 0, 1)),
    "soffit": ((-100, 20, -18), (0, 0, -1)),
    "side": ((200, 0, -9), (1, 0, 0)),
}


def model(hef=2):
    """Three studs too short to be ductile, and one, `fine`, that is deep enough."""
    b = Builder()
    block(b)
    for mark, (place, normal) in PLACES.items():
        embed(b, mark, design(hef=hef), at(*place, normal=normal))
    embed(b, "fine", design(hef=8), at(0, -100))
    return b


def xyz(value):
    """A BCF point or direction as an array."""
    return np.array([value.x, value.y, value.z])


@pytest.mark.parametrize("units", ["us", "si"])
def test_a_topic_selects_and_looks_at_each_flagged_embedment(tmp_path, units):
    b = model()
    audit_models(b, out=tmp_path, units=units)
    found, ifc = topics(tmp_path), ifcopenshell.open(b.write(tmp_path / "model.ifc"))
    assert set(found) == {f"{mark}: non-ductile" for mark in PLACES}
    for mark, (place, normal) in PLACES.items():
        topic, view = found[f"{mark}: non-ductile"]
        assert "Not ductile" in topic.description
        (assembly,) = (each for each in ifc.by_type("IfcElementAssembly") if each.Tag == mark)
        parts = {part.GlobalId for part in assembly.IsDecomposedBy[0].RelatedObjects}
        selected = {component.ifc_guid for component in view.components.selection.component}
        assert parts <= selected <= {*parts, assembly.GlobalId}
        camera = view.perspective_camera
        sight = np.array(place) * 0.0254 - xyz(camera.camera_view_point)
        ahead, up = xyz(camera.camera_direction), xyz(camera.camera_up_vector)
        assert 0.5 < math.hypot(*sight) < 3
        assert sight / math.hypot(*sight) == pytest.approx(ahead, abs=1e-4)
        assert ahead @ normal < -0.7
        assert (ahead @ up, up @ up) == pytest.approx((0, 1), abs=1e-4)
        assert up[2] > 0, "the picture is upside down"


def test_topics_keep_their_guids_when_the_model_changes(tmp_path):
    def guids(hef):
        audit_models(model(hef), out=tmp_path)
        return {title: (topic.guid, view.guid) for title, (topic, view) in topics(tmp_path).items()}

    first = guids(2)
    assert len({guid for pair in first.values() for guid in pair}) == 2 * len(PLACES)
    assert guids(2.5) == first
