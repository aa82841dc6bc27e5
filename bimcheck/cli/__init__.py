"""The `bimcheck` command.

`app` is the group, and `check`, `explain`, `init`, `inspect` and `size` are its commands. These,
`options` and `verbose` import nothing heavy until a command runs, so that `--help` is instant.
The other modules do the commands' work and printing.
"""

from bimcheck.cli.app import main

__all__ = ["main"]
