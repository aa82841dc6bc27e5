"""Runs the command for `python -m bimcheck`."""

from bimcheck.cli import main

if __name__ == "__main__":
    main()
