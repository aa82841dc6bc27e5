"""Keeps the earlier name of an attribute working, for released plugins."""

from operator import attrgetter


def alias(name: str) -> property:
    """A read-only attribute that gives the attribute, or method, now called `name`."""
    return property(attrgetter(name), doc=f"The same as `{name}`.")
