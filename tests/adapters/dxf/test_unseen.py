"""Warnings of what the drafter sees otherwise than the reader, and proposed layers."""

import pytest
from ezdxf.xclip import XClip

from adapters.dxf.reader import read
from bimcheck.reading.adapter import ReadOptions
from tests.drawing_helpers import CALLOUT, Sketch, embed_of


def _model(sketch, folder):
    return read(sketch.write(folder / "plan.dxf", "asc"), ReadOptions())


@pytest.mark.parametrize("is_clipped", [True, False])
def test_a_clipped_block_draws_a_warning(tmp_path, is_clipped):
    sketch = Sketch(slab=False).embed(50, 50, CALLOUT)
    with sketch.block("DECK"):
        sketch.box(0, 0, 300, 200, "S-SLAB")
    clip = XClip(sketch.space.add_blockref("DECK", (0, 0)))
    clip.set_block_clipping_path([(0, 0), (60, 200)])
    if not is_clipped:
        clip.disable_clipping()
    warnings = " ".join(_model(sketch, tmp_path).warnings)
    assert ("clipped" in warnings and "DECK" in warnings) == is_clipped


@pytest.mark.parametrize("frozen", ["in the xref", "in the drawing", "under the xref", ""])
def test_a_frozen_layer_of_an_xref_draws_a_warning(tmp_path, frozen):
    base = Sketch()
    top = Sketch(slab=False).embed(50, 50, CALLOUT)
    top.document.add_xref_def("site.dwg", "Site")
    top.insert("Site", 0, 0, layer="LINKS")
    if frozen == "in the xref":
        base.document.layers.add("S-SLAB").freeze()
    elif frozen:
        top.document.layers.add("LINKS" if "under" in frozen else "Site_S-SLAB").freeze()
    base.write(tmp_path / "site.dxf", "asc")
    path = top.write(tmp_path / "plan.dxf", "asc")
    # ezdxf refuses to make a layer with a bar in its name.
    path.write_text(path.read_text().replace("Site_S", "Site|S"))
    assert ("frozen" in " ".join(read(path, ReadOptions()).warnings)) == bool(frozen)


@pytest.mark.parametrize(("seen_to", "is_doubt"), [(56, True), (280, False), (300, False)])
def test_concrete_that_a_clip_hides_near_an_embed_is_a_doubt(seen_to, is_doubt):
    sketch = Sketch(slab=False).embed(1050, 50, CALLOUT)
    sketch.text('18" THK', 1010, 150)
    with sketch.block("BAY"):
        sketch.box(0, 0, 300, 200, "S-SLAB")
    clip = XClip(sketch.space.add_blockref("BAY", (1000, 0)))
    clip.set_block_clipping_path([(0, 0), (seen_to, 200)])
    assert ("hidden-concrete" in embed_of(sketch).codes) == is_doubt
    assert "hidden-concrete" not in embed_of(sketch, dxf={"accept_hidden": True}).codes


def test_concrete_on_a_frozen_layer_is_a_doubt_until_it_is_left_out():
    sketch = Sketch().embed(6, 60, CALLOUT)
    sketch.box(-100, 0, 0, 240, "S-SLAB-OLD")
    sketch.document.layers.add("S-SLAB-OLD").freeze()
    record = embed_of(sketch)
    assert record["status"] == "incomplete" and "hidden-concrete" in record.codes
    assert "hidden-concrete" not in embed_of(sketch, dxf={"ignore_layers": ["*-OLD"]}).codes


def test_layers_with_small_circles_in_the_concrete_are_proposed_for_anchors(tmp_path):
    sketch = Sketch()
    sketch.circle(40, 40, "L-12")
    sketch.circle(-40, 40, "LOGO")
    sketch.space.add_circle((90, 90), 9, {"layer": "BUBBLES"})
    assert _model(sketch, tmp_path).proposals["dxf"]["anchor_layers"] == ["L-12"]
