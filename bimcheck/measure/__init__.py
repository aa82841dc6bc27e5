"""Measures the concrete round an embedment: its edges, its thickness and its projected areas."""
