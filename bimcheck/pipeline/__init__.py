"""The order of the stages, from the paths that were given to the results."""
