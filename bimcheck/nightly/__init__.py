"""What a nightly job needs: a baseline, waivers and a cache."""
