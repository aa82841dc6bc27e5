"""What decides whether a nightly run passes: the baseline and the waivers."""
