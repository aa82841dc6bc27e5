"""Applies the project's settings to what was found."""
