"""Tests that follow the pages of the manual as a reader would."""
