"""Geometric primitives: boxes, meshes and solids. Nothing here knows of anchors."""
