"""Jinja templates of the reports, with their style sheet and script."""
