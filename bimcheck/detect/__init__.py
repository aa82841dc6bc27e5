"""Finds the anchors among a model's shapes, and groups them into embedments."""
