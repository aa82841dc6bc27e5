"""Measures one embedment's concrete, and has it checked."""
