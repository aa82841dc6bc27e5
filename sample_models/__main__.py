"""Writes the samples again: `python -m sample_models`."""

from pathlib import Path

from sample_models import foundation_drawing, plant_drawings, plant_models, tutorial_model

plant_models.write(Path(__file__).parent / "plant")
plant_drawings.write(Path(__file__).parent / "drawings")
foundation_drawing.write(Path(__file__).parent / "drawings" / "foundation")
tutorial_model.write(Path(__file__).parent / "tutorial")
