"""Finds the files to audit, and has each read by its adapter."""
