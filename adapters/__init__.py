"""Readers for each file format, found through the entry-point group `bimcheck.adapters`."""
